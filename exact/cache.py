"""Results on disk, keyed by the instance's content, the settings and the source of `exact` and `dairy`."""

import contextlib
import functools
import hashlib
import json
import logging
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import filelock

import dairy
from dairy import Instance, Plan
from dairy.io.files import FilePath, read_json, require_format, write_json
from dairy.io.plan_format import plan_from_dict, plan_to_dict
from exact.reference import Moment, Reference, contradicts
from exact.settings import ReferenceSettings

FORMAT = "reference/1"
_FIELDS = ("status", "bound", "seconds", "bound_method", "note")

log = logging.getLogger(__name__)


class Entry:
    """One result's place in the cache. A cache that fails costs time, never a result."""

    def __init__(
        self, folder: FilePath, instance: Instance, settings: ReferenceSettings, start: Plan | None = None
    ) -> None:
        choices = vars(replace(settings, export=None)) | {"start": start and plan_to_dict(start)}
        choices = {key: float(value) if isinstance(value, int) else value for key, value in choices.items()}
        key = _digest([type(settings).__name__, choices, source_digest()])
        self._path = Path(folder) / f"{_prefix(instance)}{key[:24]}.json"
        self._instance, self._start = instance, "search" if start else "none"

    @contextlib.contextmanager
    def locked(self, interrupted: Callable[[], bool]) -> Iterator[None]:
        """Wait for any other job that is solving the same thing."""
        lock = filelock.FileLock(self._path.with_suffix(".lock"))
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            while not lock.is_locked and not interrupted():
                with contextlib.suppress(filelock.Timeout):
                    lock.acquire(timeout=0.2)
        except (OSError, NotImplementedError) as error:
            log.warning("The reference's cache cannot be locked, so jobs may repeat its work: %s", error)
        try:
            yield
        finally:
            lock.release()

    def read(self) -> Reference | None:
        if not self._path.is_file():
            return None
        try:
            document = read_json(self._path)
            require_format(document, FORMAT)
            if document.pop("checksum", None) != _digest(document):
                raise dairy.InputError("its checksum does not match")
            plan = document["plan"] and dairy.certify(self._instance, plan_from_dict(document["plan"]))
        except (ValueError, dairy.BrokenPlanError) as error:
            log.warning("The cached reference %s is damaged, so it is solved again: %s", self._path, error)
            return None
        history = tuple(Moment(*moment) for moment in document["history"])
        fields = {key: document[key] for key in _FIELDS}
        return Reference(plan=plan, history=history, cached=True, start=self._start, **fields)

    def write(self, reference: Reference) -> None:
        document = {"format": FORMAT, **{key: getattr(reference, key) for key in _FIELDS}}
        document |= {"history": reference.history, "plan": reference.plan and plan_to_dict(reference.plan)}
        try:
            write_json(self._path, document | {"checksum": _digest(document)})
        except OSError as error:
            log.warning("The reference could not be cached in %s: %s", self._path.parent, error)


def drop_contradicted(cache: FilePath, instance: Instance, plan: Plan) -> int:
    """Drop the instance's cached results, under any settings, whose bound is above a plan's cost.

    Args:
        cache: The folder that `solve` was given.
        instance: The instance.
        plan: A plan of it, which is checked again.

    Returns:
        The number of results dropped.

    Raises:
        BrokenPlanError: If the plan breaks a rule.
    """
    cost, dropped = dairy.certify(instance, plan).cost, 0
    for path in Path(cache).glob(f"{_prefix(instance)}*.json"):
        # A damaged file is reported when it is next read.
        with contextlib.suppress(OSError, ValueError, KeyError, TypeError):
            if contradicts(cost, read_json(path)["bound"]):
                path.unlink()
                dropped += 1
                log.warning("The cached reference %s is dropped, as a plan costs less than its bound.", path)
    return dropped


def _prefix(instance: Instance) -> str:
    return _digest(dairy.fingerprint(instance))[:24] + "-"


def _digest(content: Any) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True, default=float).encode()).hexdigest()


@functools.cache
def source_digest() -> str:
    """A release that mends a bound, or a rule or cost that it rests on, must not serve the old bound."""
    sources = [
        path for file in (__file__, dairy.__file__) for path in sorted(Path(file).parent.rglob("*.py"))
    ]
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()
