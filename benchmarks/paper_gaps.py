"""`python -m benchmarks.paper_gaps FOLDER`: the paper's GA against the folder's `reference.csv`."""

import argparse
import csv
from pathlib import Path
from statistics import fmean

import dairy
import evo
from experiments.console.summary import shown
from experiments.console.tables import table_text

HEADINGS = ("instance", "GA", "best known", "proven", "idle", "gap", "saving gap")


def compared(path: Path, reference: dict[str, str], seeds: int) -> list[str]:
    instance, best, idle = dairy.read_instance(path), float(reference["cost"]), float(reference["idle_cost"])
    cost = fmean(evo.solve(instance, evo.PaperGA(), seed=seed).plan.cost for seed in range(seeds))
    gaps = (shown((cost - best) / whole if whole else None, ".2%") for whole in (cost, idle - best))
    return [path.stem, f"{cost:,.0f}", f"{best:,.0f}", reference["optimal"], f"{idle:,.0f}", *gaps]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument(
        "--names", default="*-*-[0-9][0-9]", help="a pattern; by default the generated instances"
    )
    parser.add_argument("--seeds", type=int, default=3)
    arguments = parser.parse_args()
    lines = (arguments.folder / "reference.csv").read_text().splitlines()
    references = {row["instance"]: row for row in csv.DictReader(lines)}
    paths = sorted(arguments.folder.glob(f"{arguments.names}.json"))
    rows = [compared(path, references[path.stem], arguments.seeds) for path in paths]
    print(table_text([HEADINGS, *rows], "<" + ">" * (len(HEADINGS) - 1)))


if __name__ == "__main__":
    main()
