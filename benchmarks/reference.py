"""The reference's bounds and plans against the best known costs, with any other checkout beside them.

    python -m benchmarks.reference tests/data/instances/*-medium-* balanced:40,12,8:1 --released CHECKOUT

An instance is a file, or `balanced:CENTERS,PRODUCTS,VEHICLES:SEED` for six days of that generator. The method
`memetic` is a run of the search, and `search` is `exact.start=search` from its plan. Each result is added
to a CSV file as it comes. `--table-only` prints the table again from that file, as against better costs.
"""

import argparse
import contextlib
import json
import os
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd
import psutil

import dairy
import exact

METHODS = ("memetic", "highs", "search", "plain", "released")
IN_RELEASE = """
import json, sys, dairy, exact
result = exact.solve(dairy.read_instance(sys.argv[1]), exact.Highs(float(sys.argv[2])))
print(json.dumps({key: getattr(result, key) for key in ("status", "cost", "bound", "bound_method")}))
"""


@contextlib.contextmanager
def watching_memory() -> Iterator[list[float]]:
    """Collects the megabytes of the largest process that this one has started, four times a second."""
    samples, finished, me = [0.0], threading.Event(), psutil.Process()

    def watch() -> None:
        while not finished.wait(0.25):
            with contextlib.suppress(psutil.Error):
                samples.extend(each.memory_info().rss / 1e6 for each in me.children(recursive=True))

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield samples
    finally:
        finished.set()


def load(source: str) -> dairy.Instance:
    if not source.startswith("balanced:"):
        return dairy.load_instance(source)
    _, size, seed = source.split(":")
    centers, products, vehicles = map(int, size.split(","))
    quarter = max(3, products // 4)
    plant = {"recipes": quarter, "families": max(4, products // 3), "products": products, "lines": quarter}
    return dairy.generate(
        dairy.Dimensions(days=6, centers=centers, vehicles=vehicles, **plant), "balanced", seed=int(seed)
    )


def in_release(instance: dairy.Instance, args: argparse.Namespace) -> dict[str, Any]:
    path = args.out.with_suffix(".instance.json").resolve()
    dairy.write_instance(instance, path)
    command = [sys.executable, "-c", IN_RELEASE, str(path), str(args.time_limit)]
    environment = os.environ | {
        "PYTHONPATH": str(args.released.resolve()),
        "NUMBA_CACHE_DIR": str(path.parent / "released-kernels"),
    }
    done = subprocess.run(
        command, cwd=args.released, env=environment, capture_output=True, text=True, check=False
    )
    return json.loads(done.stdout) if done.returncode == 0 else {"status": "refused"}


def measure(source: str, args: argparse.Namespace) -> None:
    instance, start = load(source), None
    for method in (each for each in METHODS if each in args.methods):
        row: dict[str, Any] = dict.fromkeys(("status", "cost", "bound", "bound_method", "production"))
        started, cpu_before, plan = time.monotonic(), sum(os.times()[:4]), None
        with watching_memory() as megabytes:
            if method == "memetic":
                import evo

                plan = start = evo.solve(instance, evo.Memetic(time_limit=args.search_seconds)).plan
            elif method == "released":
                row |= in_release(instance, args)
            else:
                settings = (exact.Plain if method == "plain" else exact.Highs)(time_limit=args.time_limit)
                result = exact.solve(
                    instance, settings, start=start if method == "search" else None, cores=args.cores
                )
                row |= {key: getattr(result, key) for key in ("status", "bound", "bound_method")}
                plan = result.plan
        row |= {
            "seconds": time.monotonic() - started,
            "cpu_seconds": sum(os.times()[:4]) - cpu_before,
            "megabytes": round(max(megabytes)),
            "cores": args.cores,
        }
        if plan:
            row |= {"cost": plan.cost, "production": dairy.check(instance, plan).costs.production}
            dairy.write_plan(plan, args.out.with_suffix("") / f"{name_of(source)}.{method}.json")
        row = {"instance": name_of(source), "method": method} | row
        pd.DataFrame([row]).to_csv(args.out, mode="a", header=not args.out.exists(), index=False)
        print(*row.values(), flush=True)


def name_of(source: str) -> str:
    return source.replace(":", "-").replace(",", "x") if source.startswith("balanced:") else Path(source).stem


def table(results: pd.DataFrame, known: list[Path]) -> pd.DataFrame:
    """Percentages are of the least cost in `known` and in the results. A bound above that is a fault."""
    costs = pd.concat([results, *map(pd.read_csv, known)])
    results = results.drop_duplicates(["instance", "method"], keep="last")
    best = results["instance"].map(costs.groupby("instance")["cost"].min())
    production = results["instance"].map(
        results.sort_values("cost").groupby("instance")["production"].first()
    )
    results = results.assign(
        best=best,
        bound_below=100 * (1 - results["bound"] / best),
        without_production=100 * (best - results["bound"]) / (best - production),
        plan_above=100 * (results["cost"] / best - 1),
    )
    figures = ["bound_below", "without_production", "plan_above", "seconds", "megabytes"]
    wide = results.pivot_table(index=["instance", "best"], columns="method", values=figures)
    wide.loc[("mean", ""), :] = wide.mean()
    return wide


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("instances", nargs="+")
    parser.add_argument("--methods", nargs="+", choices=METHODS, default=["memetic", "highs"])
    parser.add_argument("--time-limit", type=float, default=120)
    parser.add_argument("--search-seconds", type=float, default=30)
    parser.add_argument("--cores", type=int, default=1)
    parser.add_argument("--released", type=Path, help="any other checkout; adds the method `released`")
    parser.add_argument("--known", nargs="*", type=Path, default=[], help="CSV files of instance,cost")
    parser.add_argument("--out", type=Path, default=Path("outputs/reference-benchmark.csv"))
    parser.add_argument("--table-only", action="store_true")
    args = parser.parse_args()
    args.methods += ["released"] * bool(args.released) + ["memetic"] * ("search" in args.methods)
    if "released" in args.methods and not args.released:
        parser.error("the method `released` needs --released")

    args.out.parent.mkdir(parents=True, exist_ok=True)
    for source in [] if args.table_only else args.instances:
        measure(source, args)
    results = pd.read_csv(args.out)
    results = results[results["instance"].isin(list(map(name_of, args.instances)))]
    print(table(results, args.known).round(2).to_string())


if __name__ == "__main__":
    main()
