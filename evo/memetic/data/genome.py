"""An individual of the memetic algorithm."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from dairy.instance import Ints
from evo.memetic.data.sequences import as_lists, from_lists, occupied


@dataclass(frozen=True, eq=False)
class Genome:
    """A layout with its cost, and the basis from which its quantities follow in a few pivots."""

    lots: Ints
    """`[days, lines]` lists of products, in running order."""
    stops: Ints
    """`[days, vehicles]` lists of places, in visiting order."""
    basis: Ints
    cost: float = math.inf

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
        return {
            "lots": as_lists(self.lots),
            "stops": as_lists(self.stops),
            "basis": self.basis.tolist(),
            "cost": self.cost if self.cost < math.inf else None,
        }

    def load(self, data: dict[str, Any]) -> Self:
        """The genome of `dump`, in the shape of this one."""
        return type(self)(
            from_lists(data["lots"], self.lots.shape),
            from_lists(data["stops"], self.stops.shape),
            np.array(data["basis"], np.int64),
            math.inf if data["cost"] is None else data["cost"],
        )
