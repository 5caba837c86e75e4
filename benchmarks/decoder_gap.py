"""`python -m benchmarks.decoder_gap FOLDER`: how much of the paper GA's gap is due to its decoders.

Each instance of the folder's `reference.csv` is searched three times with one seed: by `ga=paper`, by the
same with `ga/decoder=lp`, and by a longer search with the paper's decoders. No clock decides any figure.
"""

import argparse
import csv
from collections import defaultdict
from pathlib import Path
from statistics import fmean

import dairy
import evo
from experiments.console.summary import shown
from experiments.console.tables import table_text

SEARCHES = {
    "paper": evo.PaperGA(),
    "lp": evo.PaperGA(decoder=evo.LPDecoder),
    "longer": evo.PaperGA(npop=300, pmut=1, stall=None, schedule=[evo.Stage(1, "both", "both")]),
}
HEADINGS = ("instances", "gap", "with the LP", "longer search", "closed by the LP", "by the longer search")


def gaps(path: Path, best_known: float, seed: int) -> list[float]:
    """Each search's distance from the best known cost, as a share of the cost of `ga=paper`."""
    instance = dairy.read_instance(path)
    costs = [evo.solve(instance, variant, seed=seed).plan.cost for variant in SEARCHES.values()]
    return [(cost - best_known) / costs[0] for cost in costs]


def row(name: str, paper: float, *others: float) -> list[str]:
    closed = [1 - gap / paper if paper > 1e-6 else None for gap in others]
    return [
        name,
        *(shown(gap, ".2%") for gap in (paper, *others)),
        *(shown(share, ".0%") for share in closed),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--names", nargs="+", default=["*-small-*", "*-medium-*"], help="patterns")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    lines = (arguments.folder / "reference.csv").read_text().splitlines()
    best_known = {entry["instance"]: float(entry["cost"]) for entry in csv.DictReader(lines)}
    groups = defaultdict(list)
    for path in (
        path for names in arguments.names for path in sorted(arguments.folder.glob(f"{names}.json"))
    ):
        found = gaps(path, best_known[path.stem], arguments.seed)
        groups[path.stem.rpartition("-")[0]].append(found)
        print(*row(path.stem, *found), sep="\t", flush=True)
    rows = [
        row(f"{name} ({len(found)})", *map(fmean, zip(*found, strict=True))) for name, found in groups.items()
    ]
    print(table_text([HEADINGS, *rows], "<" + ">" * (len(HEADINGS) - 1)))


if __name__ == "__main__":
    main()
