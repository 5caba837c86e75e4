"""Logging a folder to MLflow. The folder is the original, so a run never depends on the store."""

import json
import logging
import math
import re
import shlex
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dairy.io.files import write_json
from experiments.console.invocation import command
from experiments.console.secrets import without_secrets
from experiments.runs import folder as files
from experiments.runs.keys import flattened
from experiments.runs.manifest import Manifest, read_manifest, write_manifest
from experiments.runs.own_code import CODE, OWN_TAGS
from experiments.tracking.store import StoreError, experiment_id, open_store, store_errors
from experiments.tracking.uploader import with_mlflow

if TYPE_CHECKING:
    from mlflow import MlflowClient
    from mlflow.entities import Metric

log = logging.getLogger(__name__)

STATUSES = {
    "waiting": "SCHEDULED",
    "running": "RUNNING",
    "finished": "FINISHED",
    "failed": "FAILED",
    "killed": "KILLED",
}
MAX_KEY_LENGTH, MAX_VALUE_LENGTH = 250, 6000  # MLflow's own limits
MAX_CURVE_POINTS = 1000  # More would delay the end of an interrupted run; history.csv has them all.
CURVES = {
    "best": "best",
    "mean": "mean",
    "diversity": "diversity",
    "seconds": "elapsed",
    "evaluations": "evaluated",
}
"""The metrics of the columns that every history has. A user's own statistic gets the prefix below."""
OWN_CURVE = "search."  # Or one named `cost` would take the place of the checked cost.
REFERENCE_CURVES = {"cost": "reference_incumbent", "bound": "reference_bound"}
UNTAGGED = ("format", "instance", "mlflow_run_id")  # The result's other texts become tags.

Row = Mapping[str, float]


def track(folder: Path, manifest: Manifest) -> Manifest:
    """As `log_folder`, but a failure of the store is only a warning."""
    try:
        return with_mlflow(log_folder, folder, manifest)
    except StoreError as error:
        log.warning("%s\n  Log this run later with: %s %s", error, command("log"), shlex.quote(str(folder)))
        return read_manifest(folder) or manifest


def log_folder(folder: Path, manifest: Manifest) -> Manifest:
    """Bring the manifest's MLflow run up to date, creating it if need be, and save the manifest.

    A run that has ended also gets the numbers of `result.json`, the histories, and the folder's files as
    artifacts. Any folder will do, a study's for instance, whose run is then the parent of its cells.
    """
    manifest = manifest.changed(logged=False)
    try:
        with store_errors():
            client = open_store()
            manifest = manifest.changed(
                mlflow_run_id=_find_run(client, manifest) or _adopt_or_create_run(client, manifest)
            )
            _upload(client, folder, manifest)
        manifest = manifest.changed(logged=True)
    finally:
        write_manifest(folder, manifest)
    return manifest


def log_metrics(manifest: Manifest, steps: Sequence[Mapping[str, float | None]]) -> None:
    """Add numbers to a logged run, a mapping for each step. Logging the same ones again changes nothing."""
    if not manifest.logged:
        return
    try:
        with_mlflow(_log_steps, str(manifest.mlflow_run_id), steps)
    except StoreError as error:
        log.warning("The numbers of %s are not logged: %s", manifest.name, error)


def log_curves(manifest: Manifest, rows: Sequence[Row]) -> None:
    """Add rows of a search's history to its curves. Raises StoreError."""
    with store_errors():
        client = open_store()
        client.log_batch(
            str(manifest.mlflow_run_id), _curve_metrics(rows, manifest.started), synchronous=True
        )


def thinned(rows: Sequence[Row], count: int = MAX_CURVE_POINTS) -> list[Row]:
    """At most `count` evenly spaced rows, and the last."""
    stride = max(math.ceil(len(rows) / count), 1)
    return [*rows[:-1:stride], *rows[-1:]]


def _log_steps(run_id: str, steps: Sequence[Mapping[str, float | None]]) -> None:
    with store_errors():
        client, now, metrics = open_store(), time.time(), []
        for step, row in enumerate(steps):
            numbers = {re.sub(r"[^\w\- ]", "_", key): it for key, it in row.items() if it is not None}
            metrics += _finite_metrics(numbers, now, step)
        client.log_batch(run_id, _corrections(client, run_id, metrics), synchronous=True)


def _corrections(client: "MlflowClient", run_id: str, metrics: Sequence["Metric"]) -> list["Metric"]:
    """What to log so that the run shows these points, whatever it has already.

    A point cannot be deleted, and MLflow shows the one with the highest step, then time, then value.
    """
    from mlflow.entities import Metric

    last = {metric.key: metric for metric in sorted(metrics, key=lambda metric: metric.step)}
    known = client.get_run(run_id).data.metrics.keys() & last.keys()
    earlier = [point for key in known for point in client.get_metric_history(run_id, key)]
    shown = {(it.key, it.step): it for it in sorted(earlier, key=lambda it: (it.timestamp, it.value))}
    # Where an earlier curve was longer, the new one stays level to its end.
    level = [
        Metric(key, last[key].value, last[key].timestamp, step)
        for key, step in shown
        if step > last[key].step
    ]
    corrections = []
    for new in [*metrics, *level]:
        if (old := shown.get((new.key, new.step))) is None:
            corrections.append(new)
        elif old.value != new.value:
            corrections.append(Metric(new.key, new.value, max(new.timestamp, old.timestamp + 1), new.step))
    return corrections


def _find_run(client: "MlflowClient", manifest: Manifest) -> str | None:
    from mlflow.exceptions import MlflowException

    if manifest.mlflow_run_id is None:
        return None
    try:
        active = client.get_run(manifest.mlflow_run_id).info.lifecycle_stage == "active"
    except MlflowException as error:
        if error.error_code != "RESOURCE_DOES_NOT_EXIST":
            raise
        return None
    return manifest.mlflow_run_id if active else None


def _adopt_or_create_run(client: "MlflowClient", manifest: Manifest) -> str:
    experiment = experiment_id(client, manifest.experiment)
    if orphans := client.search_runs([experiment], f"tags.run_key = '{manifest.key}'", max_results=1):
        return orphans[0].info.run_id
    tags, name = {"run_key": manifest.key}, manifest.name[:MAX_KEY_LENGTH]
    return client.create_run(experiment, _milliseconds(manifest.started), tags, name).info.run_id


def _upload(client: "MlflowClient", folder: Path, manifest: Manifest) -> None:
    from mlflow.entities import Param, RunTag

    run_id = str(manifest.mlflow_run_id)
    ended = manifest.status not in ("waiting", "running")
    result = _stamped_result(folder, run_id) if ended else {}
    tags = manifest.tags | {"status": manifest.status, "folder": str(folder.resolve())}
    tags |= {
        key: value
        for key, value in result.items()
        if isinstance(value, str) and value and key not in UNTAGGED
    }
    tags |= {"mlflow.parentRunId": manifest.parent_run_id} if manifest.parent_run_id else {}
    tags |= {"error": manifest.error[-MAX_VALUE_LENGTH:]} if manifest.error else {}
    client.log_batch(
        run_id,
        metrics=_metrics(client, folder, manifest, result) if ended else [],
        params=[Param(_key(key), _text(value)) for key, value in manifest.settings.items()],
        tags=[RunTag(_key(key), _text(value)) for key, value in tags.items()],
        synchronous=True,
    )
    logged = client.get_run(run_id)
    for stale in ({"error", *result} - tags.keys()) & logged.data.tags.keys():  # of an earlier try
        client.delete_tag(run_id, stale)
    if "instance_hash" in manifest.tags and not (logged.inputs and logged.inputs.dataset_inputs):
        _log_dataset(client, manifest)
    if not ended:
        client.update_run(run_id, STATUSES[manifest.status], manifest.name[:MAX_KEY_LENGTH])
        return
    patterns = (*files.INPUTS, *files.PRODUCTS, *manifest.artifacts)
    for path in sorted({path for pattern in patterns for path in folder.glob(pattern) if path.is_file()}):
        client.log_artifact(run_id, str(path))
    if (folder / CODE).is_dir() and OWN_TAGS & manifest.tags.keys():
        client.log_artifacts(run_id, str(folder / CODE), CODE)
    client.set_terminated(
        run_id, STATUSES[manifest.status], _milliseconds(manifest.ended or manifest.started)
    )


def _stamped_result(folder: Path, run_id: str) -> dict[str, Any]:
    result = files.read_result(folder)
    if result and result.get("mlflow_run_id") != run_id:
        write_json(folder / files.RESULT, result | {"mlflow_run_id": run_id})
    return flattened(result or {})


def _log_dataset(client: "MlflowClient", manifest: Manifest) -> None:
    from mlflow.entities import Dataset, DatasetInput, InputTag
    from mlflow.exceptions import MlflowException

    if path := manifest.settings.get("instance"):
        kind, source = "local", {"uri": path}
    else:
        drawn = {key: str(manifest.settings.get(key)) for key in ("size", "profile", "instance_seed")}
        kind, source = "code", {"tags": {"mlflow.source.name": "dairy.generate", **drawn}}
    name = manifest.tags.get("instance_name", "instance")[:MAX_KEY_LENGTH]
    dataset = Dataset(name, manifest.tags["instance_hash"][:16], kind, json.dumps(source))
    inputs = [DatasetInput(dataset, [InputTag("mlflow.data.context", "instance")])]
    try:
        client.log_inputs(str(manifest.mlflow_run_id), inputs)
    except MlflowException:  # A parallel job has entered the same dataset meanwhile.
        client.log_inputs(str(manifest.mlflow_run_id), inputs)


def _metrics(
    client: "MlflowClient", folder: Path, manifest: Manifest, result: dict[str, Any]
) -> list["Metric"]:
    numbers = {
        key.removeprefix("details.") if key.startswith("details.steps.") else key: value
        for key, value in result.items()
        if type(value) in (int, float)
    }
    metrics = _finite_metrics(numbers, manifest.ended or manifest.started, step=0)
    metrics += _curve_metrics(thinned(files.read_history(folder / files.HISTORY)), manifest.started)
    for row in thinned(files.read_history(folder / files.REFERENCE_HISTORY)):
        metrics += _row_metrics(row, REFERENCE_CURVES, manifest.started, _milliseconds(row["seconds"]))
    # Some points are there already if the run was resumed, logged before, or sent them as it went.
    return _corrections(client, str(manifest.mlflow_run_id), metrics)


def _curve_metrics(rows: Sequence[Row], started: float) -> list["Metric"]:
    metrics = []
    for row in rows:
        names = {
            column: CURVES.get(column, f"{OWN_CURVE}{column}") for column in row if column != "generation"
        }
        metrics += _row_metrics(row, names, started, int(row["generation"]))
    return metrics


def _row_metrics(row: Row, names: Mapping[str, str], started: float, step: int) -> list["Metric"]:
    numbers = {name: row[column] for column, name in names.items() if column in row}
    return _finite_metrics(numbers, started + row["seconds"], step)


def _finite_metrics(numbers: Row, seconds: float, step: int) -> list["Metric"]:
    """MLflow would store infinity as 1.8e308, which wrecks every mean and axis."""
    from mlflow.entities import Metric  # Only after `open_store`, which sets MLflow's environment.

    return [
        Metric(_key(name), float(value), _milliseconds(seconds), step)
        for name, value in numbers.items()
        if math.isfinite(value)
    ]


def _milliseconds(seconds: float) -> int:
    return round(1000 * seconds)


def _key(name: str) -> str:
    """MLflow refuses most signs, and whatever reads as another path, such as `a/../b` or `a/`."""
    return re.sub(r"[^\w./\- ]|/(?=[./]|$)|^[./]", "_", name)[:MAX_KEY_LENGTH]


def _text(value: Any) -> str:
    text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
    return without_secrets(text)[:MAX_VALUE_LENGTH]
