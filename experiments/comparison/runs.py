"""Logged runs as a table, with the columns `params.KEY`, `tags.KEY` and `metrics.KEY`."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

import pandas as pd

from dairy import InputError
from experiments.comparison import gaps
from experiments.comparison import sweeps as sweep_tags
from experiments.runs.folder import FRONT
from experiments.runs.remeasuring import stored_best
from experiments.tracking.upload import CURVES

if TYPE_CHECKING:
    from mlflow import MlflowClient

PAGE_SIZE = 1000


def fetch_latest_sweep(client: "MlflowClient") -> pd.DataFrame:
    """The runs of the sweep in which a run started last, without those of another sweep of its name."""
    newest = next(_search(client, "tags.sweep LIKE '%'", page_size=1), None)
    if newest is None:
        raise InputError("the store holds no sweep; run one with -m, or choose runs with --filter")
    runs = fetch_runs(client, [newest.data.tags["sweep"]])
    identities = sweep_tags.identities(runs)
    return runs[identities == identities.get(newest.info.run_id, identities.iloc[0])]


def fetch_runs(
    client: "MlflowClient", sweeps: Sequence[str] = (), studies: Sequence[str] = (), query: str = ""
) -> pd.DataFrame:
    """The runs of any of the sweeps and studies that match the MLflow filter, by id. Parents are left out.

    A sweep is given by its name, its `sweep_id` or its folder.
    """
    tables = [_sweep_runs(client, sweep, query) for sweep in sweeps]
    tables += [_table(_tagged(client, "study", name, query)) for name in studies]
    runs = pd.concat(tables) if tables else _table(_search(client, query))
    if runs.empty:
        asked = [f"sweep {name!r}" for name in sweeps] + [f"study {name!r}" for name in studies]
        raise InputError(f"no run matches {', '.join(asked + [f'the filter {query}'] * bool(query))}")
    return runs[~runs.index.duplicated()]


def with_best_known(client: "MlflowClient", runs: pd.DataFrame) -> pd.DataFrame:
    """The runs with the lowest cost of their instance in the whole store and in the caches that they name."""
    best = gaps.lowest_costs(runs)
    for fingerprint, members in runs[best.notna()].groupby(gaps.SOLVED):
        lowest = best[members.index].iloc[0]
        for metric in gaps.CHECKED_COSTS:
            cheaper = f"{gaps.SOLVED} = '{fingerprint}' AND {metric} < {lowest:f}"
            if run := next(_search(client, cheaper, page_size=1, order_by=[metric]), None):
                lowest = min(lowest, _row(run)[metric])
        best[members.index] = min(lowest, _cached_cost(members, fingerprint))
    return runs.assign(**{gaps.BEST_COST: best})


def fetch_curve(client: "MlflowClient", run_id: str) -> pd.DataFrame:
    """A run's `best` cost, `seconds` and `evaluations`, by generation. Release 1.0 did not log the last."""
    columns = {
        column: {point.step: point.value for point in client.get_metric_history(run_id, CURVES[column])}
        for column in ("best", "seconds", "evaluations")
    }
    return pd.DataFrame(columns, dtype=float).sort_index()


def fetch_fronts(client: "MlflowClient", runs: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """For each finished run that has a front, a column for each objective."""
    chosen = runs.index[runs["finished"] & runs.reindex(columns=["metrics.hypervolume"]).iloc[:, 0].notna()]
    with TemporaryDirectory() as scratch:
        return {
            run_id: pd.read_csv(client.download_artifacts(run_id, FRONT, scratch)).iloc[:, :-1]
            for run_id in chosen
        }


def _cached_cost(members: pd.DataFrame, fingerprint: str) -> float:
    """The cache can be checked only against the instance, which takes a run's folder on this machine."""
    tags = members.reindex(columns=[sweep_tags.FOLDER, "params.cache"])
    folders, caches = (tags[name].dropna().unique() for name in tags)
    folder = next(filter(Path.is_dir, map(Path, folders)), None)
    cost = stored_best(folder, fingerprint, set(caches) - {"null"}).cost if folder else None
    return math.inf if cost is None else cost


def _sweep_runs(client: "MlflowClient", sweep: str, query: str) -> pd.DataFrame:
    for tag in ("sweep", "sweep_id"):
        if len(runs := _table(_tagged(client, tag, sweep, query))):
            return runs
    folder = Path(sweep).resolve()
    runs = _table(_tagged(client, "sweep", folder.name, query))
    return runs[sweep_tags.folders(runs) == str(folder)]


def _table(found: Iterable[Any]) -> pd.DataFrame:
    rows = {run.info.run_id: _row(run) for run in found if "instance_hash" in run.data.tags}
    return pd.DataFrame.from_dict(rows, orient="index")


def _tagged(client: "MlflowClient", tag: str, name: str, query: str) -> Iterator[Any]:
    # MLflow's filters cannot escape a quote, so such characters become wildcards and the match is made here.
    pattern = "".join(letter if letter.isalnum() else "_" for letter in name)
    narrowed = " AND ".join(filter(None, (f"tags.{tag} LIKE '{pattern}'", query)))
    return (run for run in _search(client, narrowed) if run.data.tags[tag] == name)


def _search(client: "MlflowClient", query: str, page_size: int = PAGE_SIZE, **options: Any) -> Iterator[Any]:
    from mlflow.exceptions import MlflowException

    experiments = [found.experiment_id for found in _all_pages(client.search_experiments)]
    try:
        yield from _all_pages(
            client.search_runs,
            experiment_ids=experiments,
            filter_string=query,
            max_results=page_size,
            **options,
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
