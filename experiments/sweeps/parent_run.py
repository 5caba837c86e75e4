"""The MLflow run above the jobs of a sweep, study or tuning, and the identity that they share."""

import uuid
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Self

from experiments.console.exit_status import explain
from experiments.job import earlier_manifest
from experiments.runs.manifest import Manifest
from experiments.sweeps.jobs import JobReport, was_interrupted
from experiments.tracking.provenance import provenance_tags
from experiments.tracking.upload import track


class ParentRun:
    """Use it in a `with` block, whose end closes the run if `start` has opened it.

    Attributes:
        folder: That of the jobs.
        sweep_id: Tells this folder's jobs from those of any other, and stays when they are resumed.
        manifest: As it was last logged. Tags added to it are logged at the end.
        error: Set it to mark the run as failed.
    """

    def __init__(
        self,
        folder: Path,
        kind: str,
        name: str,
        artifacts: Sequence[str] = (),
        settings: Mapping[str, Any] | None = None,
    ) -> None:
        self.folder = self.own_folder = folder
        self._earlier = earlier_manifest(folder)
        if self._earlier and "instance_hash" in self._earlier.tags:  # A single run's files must stay whole.
            self.own_folder = folder / kind
            self._earlier = earlier_manifest(self.own_folder)
        self.sweep_id = (self._earlier and self._earlier.tags.get("sweep_id")) or uuid.uuid4().hex
        tags = {"kind": kind, "sweep_id": self.sweep_id} | provenance_tags("run" if kind == "sweep" else kind)
        self.manifest = Manifest(
            name=name, settings=dict(settings or {}), tags=tags, artifacts=list(artifacts)
        )
        self.error: str | None = None
        self._killed = False

    @property
    def started(self) -> bool:
        """Whether the run has been opened."""
        return self.manifest.status == "running"

    def start(self, experiment: str) -> None:
        """Open the run, unless it is open. An earlier one of the folder goes on if its settings are equal."""
        if self.started:
            return
        manifest, earlier = self.manifest.changed(status="running", experiment=experiment), self._earlier
        if earlier and (earlier.settings, earlier.experiment) == (manifest.settings, experiment):
            manifest = manifest.changed(
                started=earlier.started, key=earlier.key, mlflow_run_id=earlier.mlflow_run_id
            )
        self.manifest = track(self.own_folder, manifest)

    def adopted(self, child: Manifest) -> Manifest:
        """The manifest under this run. MLflow nests runs only within one experiment."""
        nested = child.experiment == self.manifest.experiment
        return child.changed(parent_run_id=self.manifest.mlflow_run_id if nested else None)

    def tag(self, tags: Mapping[str, str]) -> None:
        """Add tags, which are logged at the end."""
        self.manifest = self.manifest.changed(tags={**self.manifest.tags, **tags})

    def note_unfinished(self, reports: Sequence[JobReport]) -> None:
        """Mark the run as failed or killed if any of the jobs did not finish."""
        if unfinished := sum(report.status != "finished" for report in reports):
            self.error = f"{unfinished} of {len(reports)} runs did not finish"
            self._killed = was_interrupted(reports)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, _kind: object, error: BaseException | None, _traceback: object) -> None:
        if not self.started:
            return
        message = explain(error) if error else self.error
        if self._killed or isinstance(error, KeyboardInterrupt):
            self.manifest = self.manifest.closed("killed", message)
        else:
            self.manifest = self.manifest.closed("failed" if message else "finished", message)
        self.manifest = track(self.own_folder, self.manifest)
