"""`python -m benchmarks.first_run BASELINE`: the main job after installation, and again, beside a baseline.

BASELINE is a checkout of another commit. Each round copies both trees without any cache, so that the first
run compiles its kernels, creates its store and solves its reference. Both use this interpreter's libraries.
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
from pathlib import Path
from typing import NamedTuple

from experiments.console.tables import table_text

ROOT = Path(__file__).parents[1]
PACKAGES = ("conf", "dairy", "evo", "exact", "experiments")
MAIN_JOB = ("ga.pcross=0.8", "size=large")
SHARED_STATE = ("NUMBA_CACHE_DIR", "MLFLOW_TRACKING_URI", "PYTHONPATH")


class Timing(NamedTuple):
    first: float
    repeat: float
    cost: float
    reference_seconds: float


def timed_run(clone: Path, overrides: list[str]) -> float:
    command = [sys.executable, "-m", "experiments.run", *MAIN_JOB, *overrides]
    environment = {name: value for name, value in os.environ.items() if name not in SHARED_STATE}
    environment["MPLCONFIGDIR"] = str(clone / "matplotlib")  # A new installation has no list of fonts.
    started = time.monotonic()
    ended = subprocess.run(command, cwd=clone, env=environment, capture_output=True, text=True, check=False)
    if ended.returncode:
        sys.exit(f"the run failed:\n{ended.stderr}")
    return time.monotonic() - started


def time_checkout(checkout: Path, repeats: int, overrides: list[str]) -> Timing:
    with tempfile.TemporaryDirectory() as name:
        clone = Path(name)
        for package in PACKAGES:
            shutil.copytree(checkout / package, clone / package, ignore=shutil.ignore_patterns("__pycache__"))
        first = timed_run(clone, [*overrides, "hydra.run.dir=first"])
        repeat = statistics.median(timed_run(clone, overrides) for _ in range(repeats))
        result = json.loads((clone / "first" / "result.json").read_text())
        return Timing(first, repeat, result["cost"], result["reference"]["seconds"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("baseline", type=Path, help="a checkout to compare with")
    parser.add_argument("overrides", nargs="*", help="added to the main job in both trees")
    parser.add_argument("--rounds", type=int, default=1, help="installations of each tree")
    parser.add_argument("--repeats", type=int, default=3, help="runs after each first run")
    options = parser.parse_intermixed_args()
    timings: dict[str, list[Timing]] = {"baseline": [], "this tree": []}
    for _ in range(options.rounds):
        for name, checkout in zip(timings, (options.baseline, ROOT), strict=True):
            timings[name].append(time_checkout(checkout, options.repeats, options.overrides))
    medians = {
        name: Timing(*map(statistics.median, zip(*rounds, strict=True))) for name, rounds in timings.items()
    }
    rows = [("", "first run, s", "repeat, s", "cost", "reference, s")]
    rows += [
        (name, f"{it.first:.1f}", f"{it.repeat:.1f}", f"{it.cost:,.2f}", f"{it.reference_seconds:.1f}")
        for name, it in medians.items()
    ]
    baseline, own = medians.values()
    rows.append(("ratio", f"{own.first / baseline.first:.2f}", f"{own.repeat / baseline.repeat:.2f}"))
    print(table_text(rows, "<>>>>"))


if __name__ == "__main__":
    main()
