"""The memetic GA's fronts: against the exact costs at stored levels, or against other uses of the same time.

    python -m benchmarks.fronts levels tests/data/instances/fronts.csv --time-limit 20
    python -m benchmarks.fronts rivals FILE --time-limit 60

`rivals` sets the cost against the CO2 of `rules=co2`. Its methods are one run for the `front`, one for the
`cost` alone, ten runs at ten `prices` that share the time, and `nsga2`.
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

import dairy
import evo
from dairy.instance.scalarising import priced
from experiments.runs.front_numbers import front_numbers

CO2 = {"name": "co2", "terms": [{"of": "km", "weight": 0.59}, {"of": "made", "weight": 1.43}]}
OBJECTIVES = ["cost", "co2"]
METHODS = ("front", "cost", "prices", "nsga2")


def at_levels(options: argparse.Namespace) -> None:
    print("instance expression plans mean_gap worst_gap")
    gaps = []
    for (name, expression), rows in pd.read_csv(options.file).groupby(["instance", "expression"]):
        instance = dairy.read_instance(options.file.with_name(f"{name}.json"))
        variant = evo.Memetic(time_limit=options.time_limit)
        front = evo.solve(instance, variant, seed=options.seed, objectives=["cost", str(expression)]).front
        assert front
        save(instance, front, options.out / f"{name}-{expression}")
        costs = [front.values[front.values[:, 1] <= level + 1e-4, 0].min() for level in rows["max"]]
        gaps.append(costs / rows["cost"].to_numpy() - 1)
        print(name, expression, len(front.plans), f"{gaps[-1].mean():.3%} {gaps[-1].max():.3%}", flush=True)
    print(f"mean gap {np.mean(gaps):.3%}")


def against_rivals(options: argparse.Namespace) -> None:
    instance = dairy.with_distances(dairy.with_rules(dairy.load_instance(options.file), [CO2], []))
    print("instance method plans hypervolume cheapest cut_for_1 cut_for_2 cut_for_5")
    for method in options.methods:
        try:
            plans = plans_by(method, instance, options.time_limit, options.seed)
        except dairy.InputError as error:
            print(instance.name, method, "declines:", error.problems[0])
            continue
        front = dairy.front_of(instance, OBJECTIVES, [*plans, dairy.idle_plan(instance)])
        save(instance, front, options.out / f"{instance.name}-{method}")
        share = front.hypervolume / np.prod(front.reference_point)
        cuts = (f"{cut:.2%}" for cut in front_numbers(front, None, None, None)["cuts"]["co2"].values())
        print(
            instance.name,
            method,
            len(front.plans),
            f"{share:.4f} {front.plans[0].cost:.1f}",
            *cuts,
            flush=True,
        )


def plans_by(method: str, instance: dairy.Instance, seconds: float, seed: int) -> list[dairy.Plan]:
    if method == "cost":
        return [evo.solve(instance, evo.Memetic(time_limit=seconds), seed=seed).plan]
    if method == "prices":
        return at_ten_prices(instance, evo.Memetic(time_limit=seconds / 10), seed)
    kind = evo.Memetic if method == "front" else evo.NSGA2
    variant = kind(time_limit=seconds, generations=None, stall=None)
    front = evo.solve(instance, variant, seed=seed, objectives=OBJECTIVES).front
    assert front
    return list(front.plans)


def at_ten_prices(instance: dairy.Instance, variant: evo.Variant, seed: int) -> list[dairy.Plan]:
    """After 0, each is the slope of the widest gap so far (Aneja and Nair, 1979), so that none is wasted."""
    plans, tried = [evo.solve(instance, variant, seed=seed).plan, dairy.idle_plan(instance)], set()
    for _ in range(9):
        more, less = np.abs(np.diff(dairy.front_of(instance, OBJECTIVES, plans).values, axis=0)).T
        slopes = (more / less)[np.argsort(-more * less)].tolist()
        price = next((slope for slope in slopes if slope not in tried), slopes[0] / (1 + len(tried)))
        tried.add(price)
        plans.append(evo.solve(priced(instance, ["co2"], [price]), variant, seed=seed).plan)
    return plans


def save(instance: dairy.Instance, front: dairy.Front, folder: Path) -> None:
    dairy.write_instance(instance, folder / "instance.json")
    for old in folder.glob("plan-*.json"):
        old.unlink()
    for number, plan in enumerate(front.plans, 1):
        dairy.write_plan(plan, folder / f"plan-{number:03}.json")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("comparison", choices=("levels", "rivals"))
    parser.add_argument("file", type=Path)
    parser.add_argument("--methods", nargs="+", choices=METHODS, default=METHODS)
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--out", type=Path, default=Path("outputs/fronts"))
    options = parser.parse_args()
    (at_levels if options.comparison == "levels" else against_rivals)(options)


if __name__ == "__main__":
    main()
