"""Logged runs as the tables that `compare` reads, made up without a store."""

import numpy as np
import pandas as pd


def runs_of(ga, costs, instance="A", first_seed=0, **columns):
    """A table as `fetch_runs` gives it. `params_x` stands for the column `params.x`."""
    table = {
        "finished": True,
        "metrics.cost": np.asarray(costs, dtype=float),
        "metrics.idle_cost": 1000.0,
        "params.ga": ga,
        "params.seed": [str(first_seed + number) for number in range(len(costs))],
        **dict.fromkeys(("tags.source_hash", "tags.instance_hash"), instance),
        "tags.code_version": "1",
    }
    return pd.DataFrame(table | {key.replace("_", ".", 1): value for key, value in columns.items()})


def joined(*tables):
    return pd.concat(tables, ignore_index=True)
