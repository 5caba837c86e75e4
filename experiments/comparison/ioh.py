"""The runs in the format of IOHexperimenter, which IOHanalyzer and iohinspector read."""

import json
import re
from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from dairy.support.atomic import write_atomically
from experiments.comparison import gaps
from experiments.comparison.curves import Curve

VERSION = "0.3.15"
"""Of IOHexperimenter, whose format this is."""
COLUMNS = ["evaluations", "raw_y"]


def write_ioh(runs: pd.DataFrame, curves: Mapping[str, Curve], folder: Path) -> None:
    """A group is an algorithm, an instance a function, and `raw_y` the checked cost, by evaluations."""
    chosen = runs.loc[list(curves)]
    functions = {name: number for number, name in enumerate(sorted(set(chosen["instance"])), 1)}
    for place, (group, members) in enumerate(chosen.groupby("short"), 1):
        subfolder = folder / f"{place}_{re.sub(r'[^A-Za-z0-9=-]', '_', group)[:60]}"
        for instance, own in members.groupby("instance"):
            costs = [_improvements(run, curves[run_id]) for run_id, run in own.iterrows()]
            _write_function(subfolder, group, functions[instance], instance, costs)


def _improvements(run: pd.Series, curve: Curve) -> pd.Series:
    """Each gain, and the last evaluation. A run starts at evaluation 1, when its answer is the idle plan."""
    costs = (curve.checked + 1) * run[gaps.BEST_COST]
    start = pd.Series([max(run["metrics.idle_cost"], costs.iloc[0])], [1])
    costs = pd.concat([start, costs]).groupby(level=0).min()
    return costs[(costs.diff() != 0) | (costs.index == costs.index[-1])]


def _write_function(folder: Path, algorithm: str, number: int, name: str, runs: list[pd.Series]) -> None:
    path = f"data_f{number}/IOHprofiler_f{number}_DIM1.dat"
    rows = ([" ".join(COLUMNS), *(f"{at:.0f} {cost:.6f}" for at, cost in costs.items())] for costs in runs)
    write_atomically(folder / path, "".join(f"{line}\n" for lines in rows for line in lines))
    summaries = [
        {
            "instance": 1,
            "evals": int(costs.index[-1]),
            "best": {"evals": int(costs.idxmin()), "y": costs.min(), "x": []},
        }
        for costs in runs
    ]
    document = {
        "version": VERSION,
        "suite": "yogurt-evo",
        "function_id": number,
        "function_name": name,
        "maximization": False,
        "algorithm": {"name": algorithm, "info": ""},
        "attributes": COLUMNS,
        "scenarios": [{"dimension": 1, "path": path, "runs": summaries}],
    }
    write_atomically(folder / f"IOHprofiler_f{number}.json", json.dumps(document, indent=1))
