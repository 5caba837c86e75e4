"""An individual of the memetic algorithm."""

import base64
import math
import zlib
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from dairy.instance import Floats, Ints
from evo.individual import feasibility_order
from evo.memetic.data.sequences import as_lists, from_lists, occupied


class Quantities(NamedTuple):
    lot_sizes: Floats
    """`[days, lines, products]`"""
    shipments: Floats
    """In the order of `Supply.shipping`."""
    deliveries: Floats
    """`[days, centers, products]`"""
    loads: Floats
    """What each of the layout's `Visits` takes off its truck."""


@dataclass(frozen=True, eq=False)
class Genome:
    """A layout with its quantities and cost."""

    lots: Ints
    """`[days, lines]` lists of products, in running order."""
    stops: Ints
    """`[days, vehicles]` lists of places, in visiting order."""
    basis: Ints
    """That of the joint program, which then needs few pivots. It is empty if the pooled one was used."""
    cost: float = math.inf
    quantities: Quantities | None = None
    """None only in a checkpoint of version 1 or 2."""
    violation: float = 0.0
    """By how much it misses a user's hard constraints. If it breaks another rule, its `cost` is infinite."""

    @property
    def order(self) -> tuple[float, float]:
        """A key that sorts the best first."""
        return feasibility_order(self.cost, self.violation)

    @property
    def valid_cost(self) -> float:
        return math.inf if self.violation else self.cost

    @cached_property
    def traits(self) -> tuple[frozenset[tuple[int, ...]], ...]:
        """The products made on each day, and the arcs driven on each day."""
        day, line, at = np.nonzero(occupied(self.lots))
        made = zip(day.tolist(), self.lots[day, line, at + 1].tolist(), strict=True)
        day, vehicle, at = np.nonzero(occupied(self.stops))
        origin = np.where(at, self.stops[day, vehicle, at], 0)
        driven = zip(day.tolist(), origin.tolist(), self.stops[day, vehicle, at + 1].tolist(), strict=True)
        return frozenset(made), frozenset(driven)

    def distance(self, other: Self) -> float:
        """The share of traits that only one of the two has: 0 for twins, 1 for nothing in common."""
        pairs = zip(self.traits, other.traits, strict=True)
        shares = [len(mine ^ theirs) / len(mine | theirs) for mine, theirs in pairs if mine or theirs]
        return sum(shares) / len(shares) if shares else 0.0

    def dump(self) -> dict[str, Any]:
        return self._data

    @cached_property
    def _data(self) -> dict[str, Any]:
        return {
            "lots": as_lists(self.lots),
            "stops": as_lists(self.stops),
            "basis": self.basis.tolist(),
            "cost": self.cost if self.cost < math.inf else None,
            "violation": self.violation,
            "quantities": self.quantities and [dump_array(array) for array in self.quantities],
        }

    def load(self, data: dict[str, Any]) -> Self:
        """The genome of `dump`, in the shape of this one."""
        return type(self)(
            from_lists(data["lots"], self.lots.shape),
            from_lists(data["stops"], self.stops.shape),
            np.array(data["basis"], np.int64),
            math.inf if data["cost"] is None else data["cost"],
            Quantities(*map(load_array, data["quantities"])) if data.get("quantities") else None,
            data.get("violation", 0.0),
        )


def dump_array(array: np.ndarray) -> list[Any]:
    """For JSON, which would take seconds for a large plant's million numbers as a list."""
    return [array.dtype.str, list(array.shape), base64.b64encode(zlib.compress(array.tobytes(), 1)).decode()]


def load_array(data: list[Any]) -> np.ndarray:
    dtype, shape, text = data
    return np.frombuffer(zlib.decompress(base64.b64decode(text)), dtype).reshape(shape).copy()
