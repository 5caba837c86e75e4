"""The `checkpoint/3` format: a search between two generations, as JSON.

Version 1 lacks the state of the global random generators, which then start from the seed. Versions 1 and 2
lack violations, objectives and the archive, and have an older form of the memetic GA's genomes.
"""

import json
import logging
import math
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple
from zlib import crc32

import numpy as np
from deap import base

from dairy import InputError, Instance, Plan, require_objectives
from dairy.io.files import FilePath, require_format, write_atomically
from evo.engine import Search
from evo.global_random import GlobalRandom
from evo.identity import LIMITS, Identity
from evo.individual import Individual
from evo.stopping import Budget
from evo.variant import Variant

FORMAT = "checkpoint/3"
SECONDS_BETWEEN_WRITES = 5.0

log = logging.getLogger(__name__)


class _Snapshot(NamedTuple):
    """What a checkpoint holds, cheap to take: genomes are turned into data only for a write."""

    individuals: list[Individual]
    archive: list[Individual]
    rows: int
    stalled: int
    rng: Mapping[str, Any]
    global_random: list[Any]
    state: Any


@dataclass
class Checkpoint:
    """Saves one search to a file now and then, and resumes it from there."""

    path: Path
    identity: Identity
    search: Search
    toolbox: base.Toolbox
    budget: Budget
    rng: np.random.Generator
    global_random: GlobalRandom

    def __post_init__(self) -> None:
        self._unwritten: _Snapshot | None = None
        self._written_at = time.monotonic()
        self._warned = False

    def resume(self) -> None:
        """Put the search where the file left it. With no file, or a damaged one, it starts afresh.

        Raises:
            InputError: If the file is of another search, or of a newer format.
        """
        if not self.path.exists():
            return
        if (saved := _read(self.path)) is None:
            log.warning("%s: the checkpoint is damaged, so the search starts afresh", self.path)
            return
        if reason := _mismatch(saved, self.identity):
            raise InputError(f"{self.path}: {reason}; delete it or use another folder")
        self._restore(saved)
        if any(saved["identity"][limit] != self.identity.data[limit] for limit in LIMITS):
            self._announce_new_limits()

    def note_generation(self) -> None:
        """Remember the generation that has just ended, and write it if a write is due."""
        if self.budget.interrupted():
            return  # It may have been cut short, and an unbroken search would not pass through it.
        self._unwritten = _Snapshot(
            [self.search.hall_of_fame[0], *self.search.population],
            self.search.archive.members if self.search.archive else [],
            len(self.search.logbook),
            self.budget.stalled,
            self.rng.bit_generator.state,
            self.global_random.dump(),
            self.toolbox.dump_state() if hasattr(self.toolbox, "dump_state") else None,
        )
        if time.monotonic() - self._written_at >= SECONDS_BETWEEN_WRITES:
            self.write()

    def write(self) -> None:
        """Write the last whole generation. A failure is a warning, as the search matters more."""
        if self._unwritten is None:
            return
        saved = self._as_data(self._unwritten)
        try:
            write_atomically(self.path, json.dumps({"format": FORMAT, "crc32": _crc(saved), "search": saved}))
        except OSError as error:
            if not self._warned:
                log.warning("%s: the checkpoint cannot be written: %s", self.path, error.strerror)
            self._warned = True
        self._unwritten, self._written_at = None, time.monotonic()

    def _as_data(self, snapshot: _Snapshot) -> dict[str, Any]:
        return {
            "identity": self.identity.data,
            "individuals": list(map(self._dumped, snapshot.individuals)),
            "archive": list(map(self._dumped, snapshot.archive)),
            "logbook": [
                {key: _to_json(value) for key, value in row.items()}
                for row in self.search.logbook[: snapshot.rows]
            ],
            "stalled": snapshot.stalled,
            "rng": snapshot.rng,
            "global_random": snapshot.global_random,
            "state": json.loads(json.dumps(snapshot.state, default=_plain)),
        }

    def _dumped(self, member: Individual) -> dict[str, Any]:
        entry = {"cost": _to_json(member.cost), "genome": self.toolbox.dump(member.genome)}
        further = {
            "violation": member.violation,
            "objectives": list(map(_to_json, member.objectives)),
            "operator": member.operator,
            "gain": _to_json(member.gain),
        }
        return entry | {key: value for key, value in further.items() if value not in (0, "", [])}

    def _loaded(self, entry: dict[str, Any]) -> Individual:
        objectives = tuple(map(_from_json, entry.get("objectives", ())))
        genome, cost = self.toolbox.load(entry["genome"]), _from_json(entry["cost"])
        member = Individual(genome, cost, entry.get("violation", 0.0), objectives)
        member.operator, member.gain = entry.get("operator", ""), _from_json(entry.get("gain", 0.0))
        return member

    def _restore(self, saved: dict[str, Any]) -> None:
        best, *self.search.population = map(self._loaded, saved["individuals"])
        if self.search.archive:
            self.search.archive.update(map(self._loaded, saved["archive"]))
        self.search.hall_of_fame.insert(best)
        for row in saved["logbook"]:
            self.search.logbook.record(**{key: _from_json(value) for key, value in row.items()})
        last = self.search.logbook[-1]
        self.budget.generation, self.budget.evaluations = last["generation"], last["evaluations"]
        self.budget.stalled = saved["stalled"]
        self.budget.backdate(last["seconds"])
        self.rng.bit_generator.state = saved["rng"]
        if "global_random" in saved:
            self.global_random.load(saved["global_random"])
        if saved["state"] is not None:
            self.toolbox.load_state(saved["state"])

    def _announce_new_limits(self) -> None:
        generation = self.budget.generation
        if (limit := self.budget.stop_reason()) in LIMITS:
            log.warning(
                "the saved search has met its limit `%s` at generation %d; raise that to go on",
                limit,
                generation,
            )
        elif len(getattr(self.identity.variant, "schedule", ())) > 1:
            log.warning(
                "the search goes on from generation %d; its stages are shares of the limit, so it will "
                "not end as one that had this limit from the start",
                generation,
            )
        else:
            log.info("the search goes on from generation %d", generation)


def obstacle(
    path: FilePath,
    instance: Instance,
    variant: Variant,
    seed: int = 0,
    start: Plan | None = None,
    objectives: Sequence[str] = ("cost",),
) -> str | None:
    """Why `evo.solve` with these arguments would not go on from a checkpoint, or None if it would."""
    try:
        saved = _read(Path(path))
    except InputError as error:
        return str(error)
    if saved is None:
        return "the checkpoint is missing or damaged"
    return _mismatch(
        saved, Identity(instance, variant, seed, start, require_objectives(instance, objectives))
    )


def _mismatch(saved: dict[str, Any], identity: Identity) -> str | None:
    if changed := identity.differences(saved["identity"]):
        return f"this checkpoint is of a search with another {', '.join(changed)}"
    last = saved["logbook"][-1]
    spent = {
        "generations": last["generation"],
        "evaluations": last["evaluations"],
        "time_limit": last["seconds"],
    }
    for name, amount in spent.items():
        limit = identity.data[name]
        # A search overshoots its own time limit a little, and may be resumed with that limit all the same.
        if limit is not None and limit < min(amount, saved["identity"][name] or math.inf):
            return f"this checkpoint's search has already gone beyond {name}={limit}"
    return None


def _read(path: Path) -> dict[str, Any] | None:
    """The saved search, or None if the file cannot be read or is damaged."""
    try:
        document = json.loads(path.read_bytes())
        require_format(document, FORMAT)
        # Kernels do not check their indices, so a changed gene must never reach them.
        return document["search"] if document["crc32"] == _crc(document["search"]) else None
    except InputError as error:
        raise error.within(path) from None
    except (OSError, ValueError, KeyError, RecursionError):
        return None


def _crc(data: Any) -> int:
    return crc32(json.dumps(data).encode())


def _plain(value: Any) -> Any:
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    raise InputError(f"a checkpoint holds numbers, text, lists and mappings, and not {value!r:.60}")


def _to_json(number: float) -> float | str | None:
    """JSON has only finite numbers. Infinity is null, and any other is its name."""
    return number if math.isfinite(number) else None if number > 0 else str(number)


def _from_json(number: float | str | None) -> float:
    return math.inf if number is None else float(number) if isinstance(number, str) else number
