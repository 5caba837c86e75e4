"""`python -m benchmarks.first_run BASELINE`: how long a user waits, beside a checkout of any other commit.

Each round copies both trees without any cache, and times three things in each copy. The planner's first
solve compiles the search. The main job's first run compiles its kernels, creates its store and solves its
reference. Its repeats take turns in the two trees. Both use this interpreter's libraries.
"""

import argparse
import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from pathlib import Path

from experiments.console.tables import table_text

ROOT = Path(__file__).parents[1]
COPIED = ("conf", "dairy", "evo", "exact", "experiments", "examples")
MAIN_JOB = ("experiments.run", "ga.pcross=0.8", "size=large")
PLANNERS_SOLVE = ("experiments.plan", "solve", "examples/regional.xlsx", "--time-limit", "2", "--out", "week")
SHARED_STATE = ("MLFLOW_TRACKING_URI", "PYTHONPATH", "PYTHONDONTWRITEBYTECODE", "PYTHONSAFEPATH")


def timed(clone: Path, *command: str, kernels: str = "kernels") -> float:
    environment = {name: value for name, value in os.environ.items() if name not in SHARED_STATE}
    # A new installation has no list of fonts either.
    environment |= {"NUMBA_CACHE_DIR": str(clone / kernels), "MPLCONFIGDIR": str(clone / "matplotlib")}
    started = time.monotonic()
    ended = subprocess.run(
        [sys.executable, "-m", *command],
        cwd=clone,
        env=environment,
        capture_output=True,
        text=True,
        check=False,
    )
    if ended.returncode:
        sys.exit(f"{' '.join(command)} failed:\n{ended.stderr}")
    return time.monotonic() - started


def one_round(checkouts: dict[str, Path], options: argparse.Namespace) -> list[tuple[str, str, float]]:
    """Each figure with its tree and its name."""
    figures, job = [], (*MAIN_JOB, *options.overrides)
    with tempfile.TemporaryDirectory() as folder:
        clones = {name: Path(folder, str(number)) for number, name in enumerate(checkouts)}
        for name, clone in clones.items():
            for part in COPIED:
                shutil.copytree(
                    checkouts[name] / part, clone / part, ignore=shutil.ignore_patterns("__pycache__")
                )
            if not options.no_planner:
                figures.append(
                    (name, "planner's first solve, s", timed(clone, *PLANNERS_SOLVE, kernels="planner"))
                )
            figures.append((name, "main job, first run, s", timed(clone, *job, "hydra.run.dir=first")))
            figures.append(
                (name, "its cost", json.loads((clone / "first" / "result.json").read_text())["cost"])
            )
        for _ in range(options.repeats):
            figures += [(name, "main job, repeat, s", timed(clone, *job)) for name, clone in clones.items()]
    return figures


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("baseline", type=Path, help="a checkout to compare with")
    parser.add_argument("overrides", nargs="*", help="added to the main job in both trees")
    parser.add_argument("--rounds", type=int, default=1, help="installations of each tree")
    parser.add_argument("--repeats", type=int, default=5, help="runs after each first run")
    parser.add_argument("--no-planner", action="store_true", help="time only the main job")
    options = parser.parse_intermixed_args()
    checkouts = {"baseline": options.baseline, "this tree": ROOT}
    measured: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    for _ in range(options.rounds):
        for tree, figure, value in one_round(checkouts, options):
            measured[figure][tree].append(value)
    rows = [("median", *checkouts, "ratio")]
    for figure, by_tree in measured.items():
        baseline, own = (statistics.median(by_tree[tree]) for tree in checkouts)
        rows.append((figure, f"{baseline:,.2f}", f"{own:,.2f}", f"{own / baseline:.2f}"))
    print(table_text(rows, "<>>>"))


if __name__ == "__main__":
    main()
