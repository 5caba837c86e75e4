"""What a study and a tuning share: a command line, their cases, and a folder under a parent run."""

import copy
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self, TypeVar

import pydantic
from filelock import FileLock, Timeout
from omegaconf import DictConfig, read_write

from dairy import InputError
from experiments import suites
from experiments.config.grid import globbed_instances, instance_files
from experiments.config.hydra_app import RUN_CONFIG, CommandLine, output_folder, store_environment
from experiments.config.overrides import key_of, overrides_for, quoted, root_key
from experiments.config.settings import RunSettings, Seed, Text, read_settings, resolved
from experiments.console.exit_status import CommandError
from experiments.console.secrets import without_nested_secrets
from experiments.runs.keys import flattened, listed_problems
from experiments.sweeps.jobs import Job, JobReport, was_interrupted
from experiments.sweeps.launch import launch
from experiments.sweeps.parent_run import ParentRun

Definition = TypeVar("Definition", bound=pydantic.BaseModel)

LIMITS = ("generations", "stall", "evaluations", "time_limit")
LIMIT_KEYS = tuple(f"ga.{limit}" for limit in LIMITS)


def if_given(empty: Any) -> Any:
    """A field that is left out of a dump while it is empty, so that folders from before it still match."""
    return pydantic.Field(empty, exclude_if=lambda value: not value)


class EqualBudget(pydantic.BaseModel, extra="forbid", frozen=True):
    """One budget for every run. Generations are no fair one, as their size is among the settings."""

    evaluations: int | None = None
    time_limit: float | None = None

    @pydantic.model_validator(mode="after")
    def _given(self) -> Self:
        if self.evaluations is None and self.time_limit is None:
            raise ValueError("give evaluations or time_limit")
        return self

    @property
    def overrides(self) -> list[str]:
        """Every limit is set, so that none of the variant's own cuts a run short."""
        return overrides_for("++ga", dict.fromkeys(LIMITS) | self.model_dump())


class Cases(pydantic.BaseModel, extra="forbid", frozen=True):
    """Every instance is run with every search seed. Files in `instances` replace the `instance_seeds`."""

    instance_seeds: list[Seed] = pydantic.Field([0], min_length=1)
    instances: list[Text] = if_given([])
    seeds: list[Seed] = pydantic.Field([0], min_length=1)

    @pydantic.field_validator("instance_seeds", "seeds")
    @classmethod
    def _without_repeats(cls, seeds: list[int]) -> list[int]:
        if len(set(seeds)) < len(seeds):
            raise ValueError("each seed must stand once")
        return seeds

    @pydantic.field_validator("instances", mode="before")
    @classmethod
    def _listed(cls, given: Any) -> Any:
        return [given] if isinstance(given, str) else given

    def sources(self) -> list[int | str]:
        """The instance files, or without any the generator's seeds. Raises InputError if none matches."""
        if self.instances and not (files := instance_files(self.instances)):
            raise InputError(f"instances: {', '.join(self.instances)} matches no instance file")
        return [*files] if self.instances else [*self.instance_seeds]


def source_override(source: int | str) -> str:
    """The override that chooses one of `Cases.sources`."""
    return f"instance={quoted(source)}" if isinstance(source, str) else f"instance_seed={source}"


@dataclass(frozen=True)
class Campaign:
    """A command line of `study` or `tune`, which is its `kind`. Keys that are not its own go to each run.

    `instances` are the files that `instance=glob(...)` or `suite` names there.
    """

    command: CommandLine
    config: DictConfig
    kind: str
    name: str
    folder: Path
    node: dict[str, Any]
    run_overrides: tuple[str, ...]
    instances: tuple[str, ...] = ()
    _composed: dict[tuple[str, ...], RunSettings] = field(default_factory=dict)
    """Hydra takes a fifth of a second to compose a config, and the rows of a field share one."""

    @classmethod
    def read(cls, command: CommandLine, kind: str) -> Self:
        """Compose the campaign's own config. Raises InputError."""
        own = [text for text in command.overrides if root_key(text) in (kind, "name", "quick", "hydra")]
        config = command.compose(own)
        if not isinstance(config.quick, bool):
            raise InputError(f"quick must be true or false, not {config.quick!r}")
        if config.name is None:
            config.name = config.hydra.runtime.choices[kind] + "-quick" * config.quick
        folder = output_folder(config)
        node = resolved(config)[kind]
        quick = node.pop("quick", None) or {}
        if config.quick:
            node |= quick | {"overrides": [*node.get("overrides", ()), *quick.get("overrides", ())]}
        others, files = list[str](), list[str]()
        for override in command.parsed([text for text in command.overrides if text not in own]):
            if override.key_or_group == "suite" and override.value() is not None:
                files = suites.members(override.get_value_element_as_str().strip("'\""))
            elif (found := globbed_instances(override)) is None:
                others.append(str(override.input_line))
            elif not (files := found):
                raise InputError(f"{override.input_line} leaves no instance file")
        return cls(command, config, kind, str(config.name), folder, node, tuple(others), tuple(files))

    def definition(self, model: type[Definition], **replaced: Any) -> Definition:
        """The chosen file's content with some keys replaced, checked."""
        try:
            return model.model_validate(self.node | replaced)
        except pydantic.ValidationError as error:
            raise InputError(*(f"{self.kind}.{problem}" for problem in listed_problems(error))) from None

    def refuse_overrides_of(self, keys: Sequence[str]) -> None:
        """An override of a key that the campaign sets itself would be ignored."""
        if clashes := [text for text in self.run_overrides if key_of(text) in keys]:
            raise InputError(*(f"{text}: this key is set by the {self.kind} file" for text in clashes))

    def settings(self, overrides: Sequence[str]) -> RunSettings:
        """The checked settings of one run, as those of the first job."""
        if (key := tuple(overrides)) not in self._composed:
            config = self.command.compose_job(self._jobs_root(), overrides, 0, self.folder)
            self._composed[key] = read_settings(config)
        return self._composed[key]

    def launch(self, jobs: Sequence[Job], parent: ParentRun, first_number: int = 0) -> list[JobReport]:
        """Run the jobs that have not finished before as children of the parent run; list the failures."""
        reports = launch(self.command, self._jobs_root(), jobs, parent, first_number)
        if was_interrupted(reports):
            raise KeyboardInterrupt
        for report in reports:
            if report.status != "finished":
                print(f"{report.job.name}: {report.status}: {report.error}", file=sys.stderr)
        return reports

    @contextmanager
    def parent_run(
        self, settings: Mapping[str, Any], experiment: str, artifacts: list[str]
    ) -> Iterator[ParentRun]:
        """Hold the folder for this process, and keep its MLflow run, which goes on if settings are equal."""
        params = flattened({self.kind: settings, "overrides": list(self.run_overrides)})
        self.folder.mkdir(parents=True, exist_ok=True)
        try:
            lock = FileLock(self.folder / ".lock").acquire(blocking=False)
        except Timeout:
            raise CommandError(
                f"{self.folder} is in use by another process; wait, or set another name"
            ) from None
        parent = ParentRun(
            self.folder, self.kind, f"{self.kind} {self.name}", artifacts, without_nested_secrets(params)
        )
        with lock, store_environment(self.config), parent:
            try:
                parent.start(experiment)
                yield parent
            except BaseException:
                print("to resume, run the same command again", file=sys.stderr)
                raise

    def _jobs_root(self) -> DictConfig:
        """The campaign's launcher and callbacks, for jobs that are composed from the config of a run."""
        root = copy.deepcopy(self.config)
        with read_write(root.hydra):
            root.hydra.job.config_name = RUN_CONFIG
        return root
