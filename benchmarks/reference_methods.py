"""What each of the reference's methods contributes: solve with all of them, and then with one switched off.

    python -m benchmarks.reference_methods tests/data/instances/*-medium-* --without insertion "moving lots"

It measures the checkout that it is run in. The run with all methods is repeated, which shows the noise.
With `--start`, the best plan of the earlier runs is the start plan, so that the time goes to the bound.
Results are added to a CSV file as they come, and `--repeats 0` prints its table again.
"""

import argparse
import contextlib
import logging
import math
import multiprocessing
import os
import threading
import time
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any
from unittest import mock

import pandas as pd

import dairy
import exact
from benchmarks.reference import load, name_of
from exact.core import clock
from exact.reference import BestSoFar
from exact.runtime import strategy
from exact.runtime.process import WorkerTask
from exact.runtime.rounds import solve_in_rounds
from exact.runtime.schedule import Step

STEPS = {step.name for step in (*strategy.MAIN, *strategy.BENDERS, *strategy.LAGRANGIAN)}
PARTS: dict[str, tuple[str, Any]] = {
    "insertion": ("exact.heuristics.fix_and_optimise.tours_by_insertion", lambda *_: []),
    "repacking": ("exact.heuristics.fix_and_optimise.repack", lambda *_: None),
    "routing all days": ("exact.heuristics.fix_and_optimise.route_all_days", lambda *_: []),
    "rerouting a day": ("exact.heuristics.fix_and_optimise.reroute_day", lambda *_: None),
    "line packing": ("exact.heuristics.relax_and_fix._pack_window", lambda *_: None),
    "relax-and-fix": ("exact.runtime.benders.relax_and_fix", lambda *_: None),
    "ruin and recreate": ("exact.heuristics.dispatch.COOLING_STEPS", 0),
    "subtour cuts": ("exact.runtime.plain.with_subtour_cuts", lambda full, *_: full),
}
"""The methods that steps call, each with what takes its place."""
ALL = "nothing"


def switched_off(method: str) -> contextlib.AbstractContextManager[Any]:
    if method in PARTS:
        return mock.patch(*PARTS[method])
    applies = Step.applies
    return mock.patch.object(
        Step, "applies", lambda step, solver: step.name != method and applies(step, solver)
    )


def _solve(task: WorkerTask, method: str, results: Connection) -> None:
    """In a process of its own, which ends itself at the deadline."""
    record, started = BestSoFar(math.inf), clock.now()
    deadline = started + task.settings.time_limit
    clock.stop_while_compiling(lambda _: None)
    for plan in filter(None, (task.start, dairy.idle_plan(task.instance))):
        record.add(plan)
    arguments = task, strategy.solve_by_all_means, deadline, record.add
    with switched_off(method):
        (solver := threading.Thread(target=solve_in_rounds, args=arguments)).start()
        while solver.is_alive() and clock.now() < deadline:
            time.sleep(0.05)
        results.send((record.close(""), clock.now() - started, time.process_time()))
        os._exit(0)


def measure(source: str, method: str, args: argparse.Namespace) -> None:
    instance, best = load(source), args.out.with_suffix("") / f"{name_of(source)}.json"
    known = dairy.read_plan(best) if best.exists() else None
    if args.start and not known:
        raise SystemExit(f"--start needs an earlier run on {source} without it")
    task = WorkerTask(
        dairy.snap_limits(instance), exact.Highs(args.time_limit), known if args.start else None, 1
    )
    receiver, sender = multiprocessing.Pipe(duplex=False)
    (
        process := multiprocessing.get_context("fork").Process(target=_solve, args=(task, method, sender))
    ).start()
    sender.close()
    result, seconds, cpu_seconds = receiver.recv()
    process.join()
    if not known or result.cost < known.cost:
        dairy.write_plan(result.plan, best)
    row = {"instance": name_of(source), "limit": args.time_limit, "start": args.start, "without": method}
    row |= {key: getattr(result, key) for key in ("cost", "bound", "bound_method")} | {
        "seconds": seconds,
        "cpu_seconds": cpu_seconds,
    }
    pd.DataFrame([row]).to_csv(args.out, mode="a", header=not args.out.exists(), index=False)
    print(*row.values(), flush=True)


def table(results: pd.DataFrame, known: list[Path]) -> pd.DataFrame:
    """Percentages are of the least known cost. `noise` is the range of the runs with all methods."""
    costs = pd.concat([results, *map(pd.read_csv, known)]).groupby("instance")["cost"].min()
    best = results["instance"].map(costs)
    results = results.assign(
        plan=100 * (results["cost"] / best - 1), bound=100 * (1 - results["bound"] / best)
    )
    runs = results.groupby(["instance", "limit", "start", "without"])[["plan", "bound", "seconds"]]
    means = runs.mean()
    whole, noise = (each.xs(ALL, level="without") for each in (means, runs.max() - runs.min()))
    return (
        means.join(whole.add_suffix(" with all")).join(noise.add_suffix(" noise")).drop(ALL, level="without")
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("instances", nargs="+")
    parser.add_argument("--without", nargs="*", choices=sorted(STEPS | PARTS.keys()), default=[])
    parser.add_argument("--repeats", type=int, default=2, help="runs with all methods")
    parser.add_argument("--time-limit", type=float, default=30)
    parser.add_argument("--start", action="store_true")
    parser.add_argument("--steps", action="store_true", help="print each step's seconds, cost and bound")
    parser.add_argument("--known", nargs="*", type=Path, default=[], help="CSV files of instance,cost")
    parser.add_argument("--out", type=Path, default=Path("outputs/reference-methods.csv"))
    args = parser.parse_args()
    logging.basicConfig(format="    %(message)s")
    logging.getLogger("exact").setLevel(logging.DEBUG if args.steps else logging.WARNING)

    args.out.with_suffix("").mkdir(parents=True, exist_ok=True)
    for source in args.instances:
        for method in [ALL] * args.repeats + args.without:
            measure(source, method, args)
    print(table(pd.read_csv(args.out), args.known).round(2).to_string())


if __name__ == "__main__":
    main()
