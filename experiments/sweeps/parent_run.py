"""What a study and a tuning share: a command line, and a folder that is the parent of their runs."""

import re
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

import pydantic
from filelock import FileLock, Timeout
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from dairy import InputError
from experiments.config.hydra_app import RUN_CONFIG, CommandLine
from experiments.config.overrides import key_of
from experiments.config.settings import RunSettings, Seed, read_settings
from experiments.console.exit_status import CommandError, explain
from experiments.job import earlier_manifest
from experiments.runs.keys import flattened, listed_problems
from experiments.runs.manifest import Manifest
from experiments.sweeps.launch import Job, JobReport, launch
from experiments.tracking.provenance import provenance_tags
from experiments.tracking.upload import track

Definition = TypeVar("Definition", bound=pydantic.BaseModel)


class Cases(pydantic.BaseModel, extra="forbid", frozen=True):
    """Every instance seed is run with every search seed."""

    instance_seeds: list[Seed] = pydantic.Field([0], min_length=1)
    seeds: list[Seed] = pydantic.Field([0], min_length=1)

    @pydantic.field_validator("instance_seeds", "seeds")
    @classmethod
    def _without_repeats(cls, seeds: list[int]) -> list[int]:
        if len(set(seeds)) < len(seeds):
            raise ValueError("each seed must stand once")
        return seeds


@dataclass(frozen=True)
class Campaign:
    """A command line of `study` or `tune`, which is its `kind`. Keys that are not its own go to each run."""

    command: CommandLine
    kind: str
    name: str
    folder: Path
    node: dict[str, Any]
    run_overrides: tuple[str, ...]
    _composed: dict[tuple[str, ...], RunSettings] = field(default_factory=dict)
    """Hydra takes a fifth of a second to compose a config, and the rows of a field share one."""

    @classmethod
    def read(cls, command: CommandLine, kind: str) -> "Campaign":
        own = [
            text
            for text in command.overrides
            if re.split(r"[./@]", key_of(text))[0] in (kind, "name", "quick", "hydra")
        ]
        config = command.compose(own)
        if not isinstance(config.quick, bool):
            raise InputError(f"quick must be true or false, not {config.quick!r}")
        if config.name is None:
            config.name = config.hydra.runtime.choices[kind] + "-quick" * config.quick
        try:
            node: Any = OmegaConf.to_container(config[kind], resolve=True, throw_on_missing=True)
        except OmegaConfBaseException as error:
            raise InputError(f"{error.full_key}: {str(error).splitlines()[0]}") from error
        quick = node.pop("quick", None) or {}
        if config.quick:
            node |= quick | {"overrides": [*node.get("overrides", ()), *quick.get("overrides", ())]}
        others = tuple(text for text in command.overrides if text not in own)
        return cls(command, kind, str(config.name), Path(config.hydra.run.dir), node, others)

    def definition(self, model: type[Definition]) -> Definition:
        """The chosen file's content, checked."""
        try:
            return model.model_validate(self.node)
        except pydantic.ValidationError as error:
            raise InputError(*(f"{self.kind}.{problem}" for problem in listed_problems(error))) from None

    def refuse_overrides_of(self, keys: Sequence[str]) -> None:
        """An override of a key that the campaign sets itself would be ignored."""
        if clashes := [text for text in self.run_overrides if key_of(text) in keys]:
            raise InputError(*(f"{text}: this key is set by the {self.kind} file" for text in clashes))

    def settings(self, overrides: Sequence[str]) -> RunSettings:
        """The checked settings of one run."""
        if (key := tuple(overrides)) not in self._composed:
            self._composed[key] = read_settings(self.command.compose(overrides, RUN_CONFIG))
        return self._composed[key]

    def launch(self, jobs: Sequence[Job], parent: "Parent") -> list[JobReport]:
        """Run the jobs that have not finished before as children of the parent run; list the failures."""
        reports = launch(self.command, jobs, self.folder, parent_run_id=parent.manifest.mlflow_run_id)
        failures = [report for report in reports if report.status != "finished"]
        if any(
            report.status == "waiting" or report.error == explain(KeyboardInterrupt()) for report in failures
        ):
            raise KeyboardInterrupt
        for report in failures:
            print(f"{report.job.name}: {report.status}: {report.error}", file=sys.stderr)
        if failures:
            parent.error = f"{len(failures)} of {len(jobs)} runs did not finish"
        return reports

    @contextmanager
    def parent_run(
        self, settings: Mapping[str, Any], experiment: str, artifacts: list[str]
    ) -> Iterator["Parent"]:
        """Hold the folder for this process, and keep its MLflow run, which goes on if settings are equal."""
        params = flattened({self.kind: settings, "overrides": list(self.run_overrides)})
        tags = {"kind": self.kind} | provenance_tags(self.kind)
        manifest = Manifest(
            name=f"{self.kind} {self.name}", experiment=experiment, settings=params, tags=tags
        )
        self.folder.mkdir(parents=True, exist_ok=True)
        try:
            lock = FileLock(self.folder / ".lock").acquire(blocking=False)
        except Timeout:
            raise CommandError(
                f"{self.folder} is in use by another process; wait, or set another name"
            ) from None
        with lock:
            earlier = earlier_manifest(self.folder)
            if earlier and (earlier.settings, earlier.experiment) == (params, experiment):
                manifest = manifest.changed(started=earlier.started, mlflow_run_id=earlier.mlflow_run_id)
            parent = Parent(track(self.folder, manifest.changed(status="running", artifacts=artifacts)))
            try:
                yield parent
            except BaseException as error:
                killed = isinstance(error, KeyboardInterrupt)
                track(self.folder, parent.manifest.closed("killed" if killed else "failed", explain(error)))
                print("to resume, run the same command again", file=sys.stderr)
                raise
            track(self.folder, parent.manifest.closed("failed" if parent.error else "finished", parent.error))


@dataclass
class Parent:
    """The manifest of a campaign under way. Setting `error` marks it failed when it ends."""

    manifest: Manifest
    error: str | None = None
