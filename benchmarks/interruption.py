"""`python -m benchmarks.interruption`: how long a run takes to end after Ctrl-C or SIGTERM."""

import argparse
import json
import os
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import dairy
from benchmarks.scaling import SCALES
from dairy.scenarios.generators import PAPER_PROFILES
from experiments.console.tables import table_text

RUN = [sys.executable, "-m", "experiments.run", "instance=instance.json", "cache=null"]
ENDLESS = ["ga.generations=1000000", "ga.stall=null", "exact=none"]
SWEEP = ["-m", "seed=0,1,2", "hydra/launcher=joblib", "hydra.launcher.n_jobs=2"]
# The overrides, the files that show that the work is under way, and the signal.
CASES = {
    "paper": (ENDLESS, ["run/checkpoint.json"], signal.SIGINT),
    "memetic": (["ga=memetic", "ga.time_limit=600", "exact=none"], ["run/checkpoint.json"], signal.SIGTERM),
    "reference": (["ga.generations=5", "exact.time_limit=600"], ["run/result.json"], signal.SIGTERM),
    "sweep": ([*ENDLESS, *SWEEP], ["run/0/checkpoint.json", "run/1/checkpoint.json"], signal.SIGINT),
}
SECONDS_UNDER_WAY = 3
ROUNDS = 3


def interrupt(
    instance: dairy.Instance, overrides: list[str], signs: list[str], number: signal.Signals
) -> tuple[float, bool]:
    """The seconds from the signal to the exit, and whether the first run has a plan and is logged killed."""
    command = [*RUN, *overrides, "hydra.run.dir=run", "hydra.sweep.dir=run"]
    quiet = subprocess.DEVNULL
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        dairy.write_instance(instance, folder / "instance.json")
        process = subprocess.Popen(command, cwd=folder, stdout=quiet, stderr=quiet, process_group=0)
        while process.poll() is None and not all((folder / sign).exists() for sign in signs):
            time.sleep(0.1)
        time.sleep(SECONDS_UNDER_WAY)
        signalled = time.monotonic()
        (os.killpg if number == signal.SIGINT else os.kill)(process.pid, number)  # Ctrl-C hits the group.
        process.wait()
        seconds = time.monotonic() - signalled
        run = (folder / signs[0]).parent
        manifest = json.loads((run / "run.json").read_text())
        logged = manifest["status"] == "killed" and manifest["logged"]
        return seconds, logged and (run / "plan.json").exists()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scale", type=int, choices=SCALES, default=1, help="times size=large")
    parser.add_argument("--profile", choices=PAPER_PROFILES, default="balanced")
    options = parser.parse_args()
    instance = dairy.generate(SCALES[options.scale], options.profile)
    rows = [("during", "signal", "median seconds", "slowest", "saved and logged")]
    for name, case in CASES.items():
        seconds, kept = zip(*(interrupt(instance, *case) for _ in range(ROUNDS)), strict=True)
        times = f"{statistics.median(seconds):.2f}", f"{max(seconds):.2f}"
        rows.append((name, case[2].name, *times, f"{sum(kept)} of {ROUNDS}"))
    print(table_text(rows, "<<>>>"))


if __name__ == "__main__":
    main()
