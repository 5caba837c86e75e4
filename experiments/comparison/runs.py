"""Logged runs as a table, with the columns `params.KEY`, `tags.KEY` and `metrics.KEY`."""

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

import pandas as pd

from dairy import InputError
from experiments.tracking.upload import CURVES

if TYPE_CHECKING:
    from mlflow import MlflowClient

PAGE_SIZE = 1000


def latest_sweep(client: "MlflowClient") -> str:
    """The name of the sweep in which a run started last."""
    newest = next(_search(client, "tags.sweep LIKE '%'", page_size=1), None)
    if newest is None:
        raise InputError("the store holds no sweep; run one with -m, or choose runs with --filter")
    return newest.data.tags["sweep"]


def fetch_runs(
    client: "MlflowClient", sweeps: Sequence[str] = (), studies: Sequence[str] = (), query: str = ""
) -> pd.DataFrame:
    """The runs of any of the sweeps and studies that match the MLflow filter, by id. Parents are left out."""
    wanted = [("sweep", name) for name in sweeps] + [("study", name) for name in studies]
    found = (
        (run for tag in wanted for run in _tagged(client, *tag, query)) if wanted else _search(client, query)
    )
    rows = {run.info.run_id: _row(run) for run in found if "instance_hash" in run.data.tags}
    if not rows:
        asked = [f"{tag} {name!r}" for tag, name in wanted] + ([f"the filter {query}"] if query else [])
        raise InputError(f"no run matches {', '.join(asked)}")
    return pd.DataFrame.from_dict(rows, orient="index")


def fetch_curve(client: "MlflowClient", run_id: str) -> pd.Series:
    """A run's best cost, by the seconds of its search."""
    best, seconds = (
        {point.step: point.value for point in client.get_metric_history(run_id, CURVES[column])}
        for column in ("best", "seconds")
    )
    steps = sorted(best.keys() & seconds.keys())
    return pd.Series([best[step] for step in steps], [seconds[step] for step in steps], dtype=float)


def _tagged(client: "MlflowClient", tag: str, name: str, query: str) -> Iterator[Any]:
    # MLflow's filters cannot escape a quote, so such characters become wildcards and the match is made here.
    pattern = "".join(letter if letter.isalnum() else "_" for letter in name)
    narrowed = " AND ".join(filter(None, (f"tags.{tag} LIKE '{pattern}'", query)))
    return (run for run in _search(client, narrowed) if run.data.tags[tag] == name)


def _search(client: "MlflowClient", query: str, page_size: int = PAGE_SIZE) -> Iterator[Any]:
    from mlflow.exceptions import MlflowException

    experiments = [found.experiment_id for found in _all_pages(client.search_experiments)]
    try:
        yield from _all_pages(
            client.search_runs, experiment_ids=experiments, filter_string=query, max_results=page_size
        )
    except MlflowException as error:
        if error.error_code != "INVALID_PARAMETER_VALUE":
            raise
        raise InputError(f"--filter: {error.message}") from None


def _all_pages(search: Callable[..., Any], **arguments: Any) -> Iterator[Any]:
    page = search(**arguments)
    yield from page
    while page.token:
        page = search(**arguments, page_token=page.token)
        yield from page


def _row(run: Any) -> dict[str, Any]:
    row = {"finished": run.info.status == "FINISHED"}
    for kind in ("params", "tags", "metrics"):
        row |= {f"{kind}.{key}": value for key, value in getattr(run.data, kind).items()}
    return row
