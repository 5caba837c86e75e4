"""`run.json`: what a run was asked to do and how far it got. With it, a folder can be resumed or logged."""

import math
import re
import time
import uuid
from pathlib import Path
from typing import Any, Literal, Self

import pydantic

from dairy import InputError
from dairy.io.files import write_json
from experiments.runs.added_settings import is_implied
from experiments.runs.folder import read_document
from experiments.runs.keys import listed_problems
from experiments.runs.own_code import MODULES, changed_files

MANIFEST = "run.json"
MANIFEST_FORMAT = "run/1"
DEFAULT_EXPERIMENT = "yogurt-evo"
LIMITS = ("ga.generations", "ga.stall", "ga.evaluations", "ga.time_limit")
_DATA_TAGS = ("instance_hash", "source_hash", "start_hash")
_BESIDE_THE_SEARCH = re.compile(r"exact(\..*)?|cache|report|ga\.workers")

Status = Literal["waiting", "running", "finished", "failed", "killed"]


class Manifest(pydantic.BaseModel, frozen=True, extra="forbid"):
    """A run's name, settings under their Hydra keys, tags and state. Times are seconds since 1970."""

    format: str = MANIFEST_FORMAT
    name: str
    status: Status = "waiting"
    error: str | None = None
    started: float = pydantic.Field(default_factory=time.time)
    ended: float | None = None
    experiment: str = DEFAULT_EXPERIMENT
    settings: dict[str, Any] = {}
    tags: dict[str, str] = {}
    artifacts: list[str] = []
    """Patterns such as `*.csv` for files to log besides those that every run has."""
    key: str = pydantic.Field(default_factory=lambda: uuid.uuid4().hex, pattern="^[0-9a-f]+$")
    """Tags the MLflow run from its creation, to find it again if the process dies before saving its id."""
    parent_run_id: str | None = None
    mlflow_run_id: str | None = None
    logged: bool = False
    """Whether MLflow has the run as it stands here."""

    def changed(self, **fields: Any) -> Self:
        """A copy with other values."""
        return self.model_copy(update=fields)

    def closed(self, status: Status, error: str | None = None) -> Self:
        """A copy that ends now."""
        return self.changed(status=status, error=error, ended=time.time())

    def same_job(self, other: "Manifest") -> bool:
        """Whether both stand for the same settings on the same data, with the user's modules unchanged."""
        return self._same_data(other) and not self._differing_keys(other)

    def extends(self, earlier: "Manifest") -> bool:
        """Whether this is the earlier run's search with some limit raised and none lowered."""
        keys = {key for key in self._differing_keys(earlier) if not _BESIDE_THE_SEARCH.fullmatch(key)}
        return (
            self._same_data(earlier)
            and bool(keys)
            and all(key in LIMITS and self._limit(key) > earlier._limit(key) for key in keys)
        )

    def _same_data(self, other: "Manifest") -> bool:
        edited = changed_files(other.tags.get(MODULES, "{}"), self.tags.get(MODULES, "{}"))
        return not edited and all(self.tags.get(tag) == other.tags.get(tag) for tag in _DATA_TAGS)

    def _differing_keys(self, other: "Manifest") -> set[str]:
        own, others = (
            {key: value for key, value in side.settings.items() if not is_implied(key, value)}
            for side in (self, other)
        )
        return own.keys() ^ others.keys() | {
            key for key in own.keys() & others.keys() if own[key] != others[key]
        }

    def _limit(self, key: str) -> float:
        limit = self.settings.get(key)
        return limit if isinstance(limit, int | float) else math.inf


def read_manifest(folder: Path) -> Manifest | None:
    """The folder's manifest, or None if it has none."""
    document = read_document(folder / MANIFEST, MANIFEST_FORMAT)
    try:
        return Manifest.model_validate(document) if document else None
    except pydantic.ValidationError as error:
        raise InputError(*listed_problems(error)).within(folder / MANIFEST) from None


def write_manifest(folder: Path, manifest: Manifest) -> None:
    """Save the manifest in the folder."""
    write_json(folder / MANIFEST, manifest.model_dump())
