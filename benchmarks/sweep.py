"""`python -m benchmarks.sweep [OVERRIDE ...]`: sixteen jobs one after another, and on two workers.

Each time is that of the whole command on a new store, start-up, plots and logging included. The two
take turns for several rounds, because a shared machine's speed drifts.
"""

import multiprocessing
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import dairy
import evo
from experiments.console.tables import table_text

JOBS = ["-m", "seed=range(16)", "size=large", "profile=balanced", "ga.stall=null", "exact=none"]
TWO_WORKERS = ["hydra/launcher=joblib", "hydra.launcher.n_jobs=2"]
ROUNDS = 5


def timed_sweep(overrides: list[str]) -> tuple[float, dict[str, bytes]]:
    """The sweep's seconds, and each job's plan."""
    command = [sys.executable, "-m", "experiments.run", *JOBS, *overrides, "hydra.sweep.dir=sweep"]
    with tempfile.TemporaryDirectory() as folder:
        started = time.monotonic()
        subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
        seconds = time.monotonic() - started
        plans = Path(folder).glob("sweep/*/plan.json")
        return seconds, {plan.parent.name: plan.read_bytes() for plan in plans}


def search(seed: int) -> None:
    evo.solve(dairy.generate("large", "balanced"), evo.PaperGA(stall=None), seed=seed)


def machine_share() -> float:
    """The same share for bare searches in forked processes: 0.5 on two cores that nobody else uses."""
    seconds = []
    for processes in (1, 2):
        with multiprocessing.get_context("fork").Pool(processes) as pool:
            started = time.monotonic()
            pool.map(search, range(8), chunksize=1)
            seconds.append(time.monotonic() - started)
    return seconds[1] / seconds[0]


def main() -> None:
    evo.warm_up(evo.PaperGA())
    rows = [("serial seconds", "on two workers", "share", "of bare searches", "same plans")]
    shares = []
    for _ in range(ROUNDS):
        serial, serial_plans = timed_sweep(sys.argv[1:])
        parallel, plans = timed_sweep([*TWO_WORKERS, *sys.argv[1:]])
        shares.append(parallel / serial)
        same = sum(serial_plans[job] == plan for job, plan in plans.items())
        figures = f"{serial:.1f}", f"{parallel:.1f}", f"{shares[-1]:.2f}", f"{machine_share():.2f}"
        rows.append((*figures, f"{same} of {len(serial_plans)}"))
    print(table_text(rows, ">>>>>"))
    print(f"median share: {statistics.median(shares):.2f}")


if __name__ == "__main__":
    main()
