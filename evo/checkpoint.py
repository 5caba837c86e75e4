"""The `checkpoint/1` format: a search between two generations, as JSON."""

import functools
import json
import logging
import math
import time
from collections.abc import Iterable, Mapping
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any, NamedTuple
from zlib import crc32

import numpy as np
from deap import base

from dairy import InputError
from dairy.io.files import FilePath, require_format, write_atomically
from evo.engine import Search
from evo.individual import Individual
from evo.stopping import Budget

FORMAT = "checkpoint/1"
SECONDS_BETWEEN_WRITES = 5.0

log = logging.getLogger(__name__)


class _Moment(NamedTuple):
    """What a checkpoint holds, cheap to take: genomes are turned into data only for a write."""

    individuals: list[Individual]
    rows: int
    stalled: int
    rng: Mapping[str, Any]
    state: Any


class Checkpoint:
    """Saves one search to a file now and then, and resumes it from there.

    `identity` names all that decides the search's course; a file with another one is refused.
    """

    def __init__(
        self,
        path: FilePath,
        identity: Mapping[str, Any],
        search: Search,
        toolbox: base.Toolbox,
        budget: Budget,
        rng: np.random.Generator,
    ) -> None:
        self._path = Path(path)
        self._identity = describe(identity)
        self._search, self._toolbox, self._budget, self._rng = search, toolbox, budget, rng
        self._unwritten: _Moment | None = None
        self._written_at = time.monotonic()
        self._warned = False

    def resume(self) -> None:
        """Put the search where the file left it. With no file, or a damaged one, it starts afresh."""
        if (saved := self._read()) is None:
            return
        if changed := _differences(saved["identity"], self._identity):
            raise InputError(
                f"{self._path}: this checkpoint is of a search with another {', '.join(changed)}; "
                "delete it or use another folder"
            )
        best, *self._search.population = (
            Individual(self._toolbox.load(entry["genome"]), _from_json(entry["cost"]))
            for entry in saved["individuals"]
        )
        self._search.hall_of_fame.insert(best)
        for row in saved["logbook"]:
            self._search.logbook.record(**{key: _from_json(value) for key, value in row.items()})
        last = self._search.logbook[-1]
        self._budget.generation, self._budget.evaluations = last["generation"], last["evaluations"]
        self._budget.stalled = saved["stalled"]
        self._budget.backdate(last["seconds"])
        self._rng.bit_generator.state = saved["rng"]
        if saved["state"] is not None:
            self._toolbox.load_state(saved["state"])

    def note_generation(self) -> None:
        """Remember the generation that has just ended, and write it if a write is due."""
        if self._budget.expired():
            return  # It may have been cut short, and an unbroken search would not pass through it.
        self._unwritten = _Moment(
            [self._search.hall_of_fame[0], *self._search.population],
            len(self._search.logbook),
            self._budget.stalled,
            self._rng.bit_generator.state,
            self._toolbox.dump_state() if hasattr(self._toolbox, "dump_state") else None,
        )
        if time.monotonic() - self._written_at >= SECONDS_BETWEEN_WRITES:
            self.write()

    def write(self) -> None:
        """Write the last whole generation. A failure is a warning, as the search matters more."""
        if self._unwritten is None:
            return
        saved = self._as_data(self._unwritten)
        try:
            write_atomically(
                self._path, json.dumps({"format": FORMAT, "crc32": _crc(saved), "search": saved})
            )
        except OSError as error:
            if not self._warned:
                log.warning("%s: the checkpoint cannot be written: %s", self._path, error.strerror)
            self._warned = True
        self._unwritten, self._written_at = None, time.monotonic()

    def _as_data(self, moment: _Moment) -> dict[str, Any]:
        return {
            "identity": self._identity,
            "individuals": [
                {"cost": _to_json(member.cost), "genome": self._toolbox.dump(member.genome)}
                for member in moment.individuals
            ],
            "logbook": [
                {key: _to_json(value) for key, value in row.items()}
                for row in self._search.logbook[: moment.rows]
            ],
            "stalled": moment.stalled,
            "rng": moment.rng,
            "state": moment.state,
        }

    def _read(self) -> dict[str, Any] | None:
        if not self._path.exists():
            return None
        try:
            document = json.loads(self._path.read_bytes())
            require_format(document, FORMAT)
            # Kernels do not check their indices, so a changed gene must never reach them.
            if document["crc32"] == _crc(document["search"]):
                return document["search"]
        except InputError as error:
            raise error.within(self._path) from None
        except (OSError, ValueError, KeyError, RecursionError):
            pass
        log.warning("%s: the checkpoint is damaged, so the search starts afresh", self._path)
        return None


def describe(value: Any) -> Any:
    """Settings as JSON data that is the same in every process; a function stands as its name."""
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, functools.partial):
        bound = [describe(part) for part in (value.args, value.keywords) if part]
        return [describe(value.func), *bound] if bound else describe(value.func)
    if is_dataclass(value) and not isinstance(value, type):
        return {item.name: describe(getattr(value, item.name)) for item in fields(value)}
    if isinstance(value, Mapping):
        return {str(key): describe(item) for key, item in value.items()}
    if isinstance(value, Iterable):
        return [describe(item) for item in value]
    named = value if hasattr(value, "__qualname__") else type(value)
    return f"{named.__module__}.{named.__qualname__}"


def _differences(saved: dict[str, Any], current: dict[str, Any]) -> list[str]:
    return [key for key in current if key in saved and saved[key] != current[key]]


def _crc(data: Any) -> int:
    return crc32(json.dumps(data).encode())


def _to_json(number: float) -> float | None:
    return number if math.isfinite(number) else None


def _from_json(number: float | None) -> float:
    return math.inf if number is None else number
