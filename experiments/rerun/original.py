"""The run to repeat, read from its folder or from the MLflow store."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Self

import yaml

import dairy
from dairy import InputError, Instance, Plan
from experiments.runs import folder as files
from experiments.runs.keys import flattened
from experiments.runs.manifest import MANIFEST, Manifest, read_manifest
from experiments.tracking.store import reading_store, shown_uri

_NEEDED = (*files.INPUTS, files.PLAN, files.RESULT)


@dataclass(frozen=True)
class Original:
    """What a run stored.

    Attributes:
        manifest: Its name, tags and settings.
        values: Its resolved config.
        given: The instance from before uncertainty. Release 1.0 did not store it.
        solved: The instance after uncertainty, if the run got that far.
        start: The plan that the search started from, if any.
        plan: The plan that it found, if any.
        result: Its `result.json`, if any.
    """

    manifest: Manifest
    values: dict[str, Any]
    given: Instance | None
    solved: Instance | None
    start: Plan | None
    plan: Plan | None
    result: dict[str, Any] | None

    @classmethod
    def find(cls, run: str) -> Self:
        """The run of a folder, or else of an MLflow id. Raises InputError or StoreError."""
        if not (folder := Path(run)).is_dir():
            if not re.fullmatch("[0-9a-f]{32}", run):
                raise InputError(
                    f"{run}: expected a run's folder, or an MLflow run id of 32 hexadecimal digits"
                )
            return cls._download(run)
        if manifest := read_manifest(folder):
            return cls._read(run, folder, manifest)
        if run_id := (files.read_result(folder) or {}).get("mlflow_run_id"):  # A folder of artifacts
            return cls._download(run_id)
        raise InputError(f"{run}: has no {MANIFEST}, so it is not the folder of a run of experiments.run")

    @property
    def choices(self) -> dict[str, str]:
        """The choice of each config group, such as `ga`. The resolved config has only their content."""
        plain = flattened(self.values)
        return {key: str(value) for key, value in self.manifest.settings.items() if key not in plain}

    @classmethod
    def _download(cls, run_id: str) -> Self:
        with TemporaryDirectory() as scratch:
            with reading_store() as client:
                from mlflow.exceptions import MlflowException

                try:
                    run = client.get_run(run_id)
                except MlflowException as error:
                    if error.error_code != "RESOURCE_DOES_NOT_EXIST":
                        raise
                    raise InputError(f"{run_id}: the store at {shown_uri()} has no such run") from None
                for artifact in client.list_artifacts(run_id):
                    if artifact.path in _NEEDED:
                        client.download_artifacts(run_id, artifact.path, scratch)
            manifest = Manifest(
                name=run.info.run_name, settings=run.data.params, tags=run.data.tags, mlflow_run_id=run_id
            )
            return cls._read(run_id, Path(scratch), manifest)

    @classmethod
    def _read(cls, run: str, folder: Path, manifest: Manifest) -> Self:
        if kind := "instance_hash" not in manifest.tags and manifest.tags.get("kind"):
            raise InputError(f"{run}: this is a whole {kind}; name one of its runs")
        if not (folder / files.CONFIG).exists():
            raise InputError(f"{run}: has no {files.CONFIG}; only a run of experiments.run can be repeated")
        given, solved = (
            dairy.read_instance(path) if (path := folder / name).exists() else None
            for name in (files.GIVEN_INSTANCE, files.INSTANCE)
        )
        start, plan = (
            dairy.read_plan(path) if (path := folder / name).exists() else None
            for name in (files.START_PLAN, files.PLAN)
        )
        values = _read_config(folder / files.CONFIG)
        return cls(manifest, values, given, solved, start, plan, files.read_result(folder))


def _read_config(path: Path) -> dict[str, Any]:
    try:
        values = yaml.safe_load(path.read_bytes())
    except yaml.YAMLError as error:
        raise InputError(f"{path}: is not valid YAML: {error}") from None
    if not isinstance(values, Mapping) or not isinstance(values.get("tracking"), Mapping):
        raise InputError(f"{path}: expected the settings of a run")
    return dict(values)
