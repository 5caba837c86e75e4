"""`python -m benchmarks.suite_records [NAME ...]`: try to better the records that the suites ship.

The search starts from the stored plan, and the reference from the search's. A record is rewritten only with a
cheaper checked plan or a higher bound. Without names, every instance whose optimum is not proven is tried.
"""

import argparse
from pathlib import Path

import dairy
import evo
import exact
from dairy.io.files import read_json, write_json
from dairy.io.plan_format import plan_to_dict
from experiments import suites
from experiments.runs.best_known import BestKnown
from experiments.runs.gaps import below


def refresh(file: Path, options: argparse.Namespace) -> None:
    instance, path = dairy.read_instance(file), suites.record_file(file)
    stored = (path.exists() and suites.read_record(file, instance)) or BestKnown()
    source = read_json(path)["bound_source"] if stored.bound else None
    if _is_proven(stored):
        return
    found = [
        stored.plan,
        *(dairy.read_plan(folder / file.name) for folder in options.plans if (folder / file.name).exists()),
    ]
    plan = min((dairy.certify(instance, it) for it in found if it), key=lambda it: it.cost, default=None)
    if options.search:
        plan = evo.solve(instance, evo.Memetic(time_limit=options.search), seed=options.seed, start=plan).plan
    if plan and stored.bound and below(plan.cost, stored.bound):
        raise exact.WrongBoundError(f"{file.stem}: a plan costs {plan.cost}, below the bound of {source}")
    best = stored.merged(BestKnown(plan))
    if options.bound and not _is_proven(best):
        reference = exact.solve(instance, exact.Highs(time_limit=options.bound), start=best.plan)
        if (reference.bound or 0) > (best.bound or 0):
            source = f"exact.Highs in {options.bound:g} s, by {reference.bound_method}"
        best = best.merged(BestKnown(reference.plan, reference.bound))
    if best != stored and best.plan:
        record = {"format": suites.RECORD_FORMAT, "fingerprint": dairy.fingerprint(instance)}
        write_json(
            path, record | {"bound": best.bound, "bound_source": source, "plan": plan_to_dict(best.plan)}
        )
    print(f"{file.stem}: cost {stored.cost} -> {best.cost}, bound {stored.bound} -> {best.bound}", flush=True)


def _is_proven(best: BestKnown) -> bool:
    return best.cost is not None and best.bound is not None and not below(best.bound, best.cost)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=["*"], metavar="NAME", help="of instances, or patterns")
    parser.add_argument("--search", type=float, default=60, help="seconds for ga=memetic; 0 for none")
    parser.add_argument("--bound", type=float, default=120, help="seconds for the reference; 0 for none")
    parser.add_argument("--seed", type=int, default=1000, help="of the search, apart from those of users")
    parser.add_argument("--plans", type=Path, nargs="*", default=[], help="folders with plans as NAME.json")
    options = parser.parse_args()
    for pattern in options.names:
        for file in sorted(suites.FOLDER.glob(f"*/{pattern}.json")):
            refresh(file, options)


if __name__ == "__main__":
    main()
