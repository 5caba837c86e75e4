"""What decides the course of a search, as data that is the same in every process."""

import functools
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import MISSING, fields, is_dataclass
from typing import Any

import numpy as np

import dairy
from dairy import Instance, Plan
from evo.stopping import Limits
from evo.variant import Variant

LIMITS = tuple(item.name for item in fields(Limits))
_MAY_DIFFER = {*LIMITS, "workers", "statistics"}


class Identity:
    """The instance, start plan, seed, objectives and settings of a search."""

    def __init__(
        self,
        instance: Instance,
        variant: Variant,
        seed: int,
        start: Plan | None,
        objectives: Sequence[str] = ("cost",),
    ) -> None:
        self.variant = variant
        problem: dict[str, Any] = {"instance": dairy.fingerprint(instance), "start plan": start, "seed": seed}
        problem |= {"variant": type(variant).__name__, "list of objectives": objectives}
        self.data: dict[str, Any] = describe(problem) | describe(variant)

    def differences(self, saved: Mapping[str, Any]) -> list[str]:
        """What makes this another search than the one whose `data` was saved."""
        if saved["variant"] != self.data["variant"]:
            return ["variant"]
        # A setting that is newer than the saved search then behaved as its default does.
        earlier = {
            item.name: describe(item.default) for item in fields(self.variant) if item.default is not MISSING
        } | {"list of objectives": ["cost"], **saved}
        return [
            key
            for key, value in self.data.items()
            if key not in _MAY_DIFFER and earlier.get(key, value) != value
        ]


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
