"""Plan cost of several methods on the same instances, seeds and time limit.

    python -m benchmarks.quality tests/data/instances/*-medium-*.json --time-limit 30

Writes every plan, `runs.csv`, `curves.csv` and `table.md`. Excess is over the best known cost, from
`--known` or the `reference.csv` beside an instance, or else over the cheapest plan of this benchmark.
"""

import argparse
import resource
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import joblib
import pandas as pd
import yaml

import dairy
from benchmarks.contenders import attempt, is_optimal
from benchmarks.scaling import SCALES
from dairy import Instance

_SHAPES = {"scale": SCALES[10], "long": replace(SCALES[1], days=42)}
_SUFFIXES = {".json", ".vrp", ".prp"}

Row = dict[str, Any]


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("instances", nargs="+", help="files, folders, or draws such as balanced:large:7")
    parser.add_argument("--methods", nargs="+", default=["memetic", "paper"], help="as in memetic,pcross=0")
    parser.add_argument("--seeds", nargs="+", type=int, default=[0, 1, 2])
    parser.add_argument("--time-limit", type=float, default=30, help="seconds of search")
    parser.add_argument("--known", type=Path, help="a CSV file with the columns instance, cost and optimal")
    parser.add_argument(
        "--set", nargs="+", default=[], metavar="FIELD=VALUE", help="as in centers.early_days=0"
    )
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time")
    parser.add_argument("--out", type=Path, default=Path("outputs/quality"))
    options = parser.parse_args(arguments)
    jobs = (
        joblib.delayed(_run)(instance, known, method, seed, options)
        for instance, known in _instances(options)
        for method in options.methods
        for seed in options.seeds
    )
    runs, curves = [], []
    for run, curve in filter(None, joblib.Parallel(options.jobs, return_as="generator", batch_size=1)(jobs)):
        runs.append(run)
        curves += curve
        print(*run.values(), flush=True)
        pd.DataFrame(runs).to_csv(options.out / "runs.csv", index=False)
    pd.DataFrame(curves).to_csv(options.out / "curves.csv", index=False)
    table = summary(pd.DataFrame(runs))
    (options.out / "table.md").write_text(table)
    print(table)


def _run(
    instance: Instance, known: Row, method: str, seed: int, options: argparse.Namespace
) -> tuple[Row, list[Row]] | None:
    optimum = known["cost"] if known.get("optimal") == "yes" else None
    if not (found := attempt(method, instance, seed, options.time_limit, optimum)):
        print(instance.name, method, seed, "gave no plan", flush=True)
        return None
    run = {"instance": instance.name, "method": method, "seed": seed}
    plan = dairy.certify(instance, found.plan)
    dairy.write_plan(plan, options.out / "plans" / f"{instance.name}+{method}+{seed}.json")
    figures = {
        "cost": plan.cost,
        "production": dairy.check(instance, plan).costs.production,
        "seconds": found.seconds,
        "peak_mb": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024,
        "best_known": known.get("cost"),
    }
    return run | figures, [run | {"seconds": seconds, "cost": cost} for seconds, cost in found.curve]


def _instances(options: argparse.Namespace) -> Iterator[tuple[Instance, Row]]:
    """Each instance with its row of the best known costs, if it has one."""
    changes = {field: yaml.safe_load(value) for field, value in (pair.split("=") for pair in options.set)}
    for source in options.instances:
        for instance, beside in _read(source):
            table = options.known or beside
            known = (
                pd.read_csv(table, index_col="instance").to_dict("index") if table and table.exists() else {}
            )
            changed = dairy.with_fields(instance, changes) if changes else instance
            dairy.write_instance(changed, options.out / "instances" / f"{instance.name}.json")
            yield changed, known.get(instance.name, {})


def _read(source: str) -> Iterator[tuple[Instance, Path | None]]:
    path = Path(source)
    if not path.exists() and source.count(":") == 2:
        profile, size, seed = source.split(":")
        yield dairy.generate(_SHAPES.get(size, size), profile, int(seed)), None
        return
    for file in (
        sorted(file for file in path.iterdir() if file.suffix in _SUFFIXES) if path.is_dir() else [path]
    ):
        yield dairy.load_instance(file), file.with_name("reference.csv")


def summary(runs: pd.DataFrame) -> str:
    """A Markdown table with a row for each instance and method, then one for each method."""
    best = runs["best_known"].astype(float).fillna(runs.groupby("instance")["cost"].transform("min"))
    runs = runs.assign(
        excess=((runs["cost"] - best) / best.where(best > 0)).fillna(0),
        matched=list(map(is_optimal, runs["cost"], best)),
    )
    lines = [
        "| Instance | Method | Mean cost | Mean excess | Worst excess | Best known met | Seconds |",
        "| --- | --- | ---: | ---: | ---: | ---: | ---: |",
    ]
    for (name, method), rows in pd.concat([runs, runs.assign(instance="all")]).groupby(
        ["instance", "method"], sort=False
    ):
        lines.append(
            f"| {name} | {method} | {rows['cost'].mean():,.2f} | {rows['excess'].mean():+.3%} "
            f"| {rows['excess'].max():+.3%} | {rows['matched'].sum()} of {len(rows)} "
            f"| {rows['seconds'].mean():.1f} |"
        )
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    main()
