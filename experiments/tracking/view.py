"""The view on which MLflow's UI opens: cost, gaps, time and the settings that vary.

By itself the UI shows no metric or setting. A view is saved as the UI's own Share button saves one, in a tag
of the experiment.
"""

import json
from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from experiments.tracking.store import default_experiment, experiment_id

if TYPE_CHECKING:
    from mlflow import MlflowClient

VIEW = "yogurt-evo"
RUNS_READ = 200
METRICS = ("cost", "gap", "gap_to_bound", "gap_to_best", "seconds")
CASES = ("instance", "instance_seed", "seed")
MAX_SETTINGS = 8
LETTER, MARGIN, WIDEST = 8.2, 26, 420  # pixels
ROOM = 860
"""Pixels for the columns, on a screen of 1600 on which MLflow has opened its assistant."""
NARROWEST_NAME, CREATED = 100, 150  # The column Created keeps its width.
_NAME = "attributes.`Run Name`"
_NOT_SHOWN = ("cache", "report", "_target_", "_partial_", "path")


def latest_experiment(client: "MlflowClient") -> str:
    """The id of the experiment that holds this project's newest run, or else of the default one."""
    active = [found.experiment_id for found in client.search_experiments()]
    newest = active and client.search_runs(active, "tags.run_key LIKE '%'", max_results=1)
    return newest[0].info.experiment_id if newest else experiment_id(client, default_experiment())


def save_view(client: "MlflowClient", experiment: str) -> str:
    """Save a view of the experiment's newest runs, and return its address within the UI."""
    runs = client.search_runs([experiment], max_results=RUNS_READ)
    jobs = [run for run in runs if "instance_hash" in run.data.tags]
    swept = [key for run in runs for key in run.data.tags.get("varied", "").split()]
    settings = sorted(varying_settings([run.data.params for run in jobs]), key=[*swept, *_keys(jobs)].index)

    def logged(kind: str, keys: Sequence[str]) -> list[str]:
        return [key for key in keys if any(getattr(run.data, kind).get(key, "") != "" for run in runs)]

    # The seed and the instance explain a cost, so they stand before it however many settings vary.
    cases = [key for key in settings if key in CASES]
    others = [key for key in settings if key not in CASES]
    metrics = [("metrics", key) for key in logged("metrics", METRICS) or METRICS]

    def width(kind: str, key: str) -> int:
        return _width(key, [getattr(run.data, kind).get(key, "") for run in runs])

    # Where room is short, the winner is shown by its values alone, and then settings move behind the cost.
    for winner, count in [("best", len(others)), *(("best_values", n) for n in range(len(others), -1, -1))]:
        first = [("tags", key) for key in logged("tags", [winner])]
        first += [("params", key) for key in (*others[:count], *cases)]
        spare = ROOM - CREATED - sum(width(*column) for column in (*first, metrics[0]))
        if spare >= NARROWEST_NAME:
            break
    columns = [
        *first,
        metrics[0],
        *(("params", key) for key in settings[:MAX_SETTINGS]),
        *metrics[1:],
        # Only an optimal reference makes `gap` the distance from the optimum.
        *(("tags", key) for key in logged("tags", ["reference.status", "best"])),
    ]
    widths = {f"{kind}.`{key}`": width(kind, key) for kind, key in columns}
    names = [*widths, "attributes.`Dataset`"]
    widths |= {_NAME: min(max(spare, NARROWEST_NAME), WIDEST)}
    state = {"selectedColumns": names, "columnOrder": [_NAME, *names], "columnWidths": widths}
    client.set_experiment_tag(experiment, f"mlflow.sharedViewState.{VIEW}", json.dumps(state))
    return f"#/experiments/{experiment}/runs?workflowType=machine_learning&viewStateShareKey={VIEW}"


def varying_settings(runs: Sequence[dict[str, str]]) -> list[str]:
    """The keys whose values differ between runs that made the same choice in the key's config group."""
    values = defaultdict(set)
    for params in runs:
        for key, value in params.items():
            group = key.replace("/", ".").partition(".")[0]
            values[key, params.get(group) if group != key else None].add(value)
    varying = (key for (key, _), seen in values.items() if len(seen) > 1)
    return [key for key in dict.fromkeys(varying) if key.rpartition(".")[2] not in _NOT_SHOWN]


def _width(heading: str, values: Sequence[object]) -> int:
    """Enough for the longest value, which the UI shows with all its digits."""
    letters = max([len(heading) + 1, *(len(str(value)) for value in values)])
    return round(min(MARGIN + LETTER * letters, WIDEST))


def _keys(jobs: Sequence[Any]) -> list[str]:
    return sorted({key for run in jobs for key in run.data.params}, key=lambda key: (key.count("."), key))
