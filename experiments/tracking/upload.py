"""Logging a folder to MLflow. The folder is the original, so a run never depends on the store."""

import json
import logging
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dairy.io.files import write_json
from experiments.runs import folder as files
from experiments.runs.keys import flattened
from experiments.runs.manifest import Manifest, read_manifest, write_manifest
from experiments.tracking.store import StoreError, experiment_id, open_store, store_errors

if TYPE_CHECKING:
    from mlflow import MlflowClient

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
CURVES = {"best": "best", "mean": "mean", "diversity": "diversity", "seconds": "elapsed"}
REFERENCE_CURVES = {"cost": "reference_incumbent", "bound": "reference_bound"}
UNTAGGED = ("format", "instance", "mlflow_run_id")  # The result's other texts become tags.

Point = tuple[str, float, int, int]
"""A metric's name, value, time in milliseconds and step."""


def track(folder: Path, manifest: Manifest) -> Manifest:
    """As `log_folder`, but a failure of the store is only a warning."""
    try:
        return log_folder(folder, manifest)
    except StoreError as error:
        log.warning("%s\n  Log this run later with: python -m experiments.log %s", error, folder)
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


def log_metrics(manifest: Manifest, steps: Sequence[Mapping[str, float]]) -> None:
    """Add numbers to a logged run, a mapping for each step. Logging the same ones again changes nothing."""
    if not manifest.logged:
        return
    try:
        with store_errors():
            client = open_store()
            from mlflow.entities import Metric  # After `open_store`, which sets MLflow's environment.

            metrics = [
                Metric(re.sub(r"[^\w\- ]", "_", name), float(value), _milliseconds(manifest.started), step)
                for step, numbers in enumerate(steps)
                for name, value in numbers.items()
                if math.isfinite(value)
            ]
            client.log_batch(str(manifest.mlflow_run_id), metrics, synchronous=True)
    except StoreError as error:
        log.warning("The numbers of %s are not logged: %s", manifest.name, error)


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
    from mlflow.entities import Metric, Param, RunTag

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
    points = _points(client, folder, manifest, result) if ended else []
    client.log_batch(
        run_id,
        metrics=[Metric(_key(name), value, time, step) for name, value, time, step in points],
        params=[Param(_key(key), _text(value)) for key, value in manifest.settings.items()],
        tags=[RunTag(_key(key), _text(value)) for key, value in tags.items()],
        synchronous=True,
    )
    if not manifest.error and "error" in client.get_run(run_id).data.tags:
        client.delete_tag(run_id, "error")  # of an earlier try
    if not ended:
        client.update_run(run_id, STATUSES[manifest.status])
        return
    patterns = (*files.INPUTS, *files.PRODUCTS, *manifest.artifacts)
    for path in sorted({path for pattern in patterns for path in folder.glob(pattern) if path.is_file()}):
        client.log_artifact(run_id, str(path))
    client.set_terminated(
        run_id, STATUSES[manifest.status], _milliseconds(manifest.ended or manifest.started)
    )


def _stamped_result(folder: Path, run_id: str) -> dict[str, Any]:
    result = files.read_result(folder)
    if result and result.get("mlflow_run_id") != run_id:
        write_json(folder / files.RESULT, result | {"mlflow_run_id": run_id})
    return flattened(result or {})


def _points(client: "MlflowClient", folder: Path, manifest: Manifest, result: dict[str, Any]) -> list[Point]:
    end = _milliseconds(manifest.ended or manifest.started)
    points = [(key, float(value), end, 0) for key, value in result.items() if type(value) in (int, float)]
    search = files.read_history(folder / files.HISTORY)
    reference = files.read_history(folder / files.REFERENCE_HISTORY)
    # A resumed run has logged the start of its curve already.
    logged = client.get_metric_history(str(manifest.mlflow_run_id), CURVES["seconds"])
    last_logged = max((metric.step for metric in logged), default=-1)
    for row in _thinned(search):
        if row["generation"] > last_logged:
            points += _row_points(row, CURVES, manifest.started, step=int(row["generation"]))
    for row in _thinned(reference):
        points += _row_points(row, REFERENCE_CURVES, manifest.started, step=_milliseconds(row["seconds"]))
    # MLflow would store infinity as 1.8e308, which wrecks every mean and axis.
    return [point for point in points if math.isfinite(point[1])]


def _row_points(row: dict[str, float], names: dict[str, str], start: float, step: int) -> Iterator[Point]:
    time = _milliseconds(start + row["seconds"])
    return ((name, row[column], time, step) for column, name in names.items() if column in row)


def _thinned(rows: list[dict[str, float]]) -> list[dict[str, float]]:
    stride = max(math.ceil(len(rows) / MAX_CURVE_POINTS), 1)
    return [*rows[:-1:stride], *rows[-1:]]


def _milliseconds(seconds: float) -> int:
    return round(1000 * seconds)


def _key(name: str) -> str:
    return re.sub(r"[^\w./\- ]", "_", name)[:MAX_KEY_LENGTH]


def _text(value: Any) -> str:
    return (value if isinstance(value, str) else json.dumps(value, ensure_ascii=False))[:MAX_VALUE_LENGTH]
