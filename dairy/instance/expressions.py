"""A user's own costs and constraints: weighted sums of what a plan does, with prices and limits."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from dairy.instance.fields import Floats, Names, Unit


class Quantity(NamedTuple):
    """Something that a term can count.

    Attributes:
        axes: Its axes, which begin with the days.
        unit: What it is measured in, as far as a change of units is concerned.
        allows_min: Whether a constraint may ask for a minimum of it.
        meaning: What it counts, for the user.
    """

    axes: tuple[str, ...]
    unit: Unit
    allows_min: bool
    meaning: str


def _quantity(axes: str, unit: Unit, meaning: str, *, allows_min: bool = False) -> Quantity:
    return Quantity(("days", *axes.split()), unit, allows_min, meaning)


QUANTITIES: dict[str, Quantity] = {
    "made": _quantity("lines products", Unit.QUANTITY, "Units made.", allows_min=True),
    "lots": _quantity("lines products", Unit.COUNT, "Lots that run.", allows_min=True),
    "lines": _quantity("lines", Unit.COUNT, "Lines that run.", allows_min=True),
    "batches": _quantity("recipes", Unit.COUNT, "Recipes that are used.", allows_min=True),
    "overtime": _quantity("", Unit.MINUTES, "Minutes of overtime."),
    "stock": _quantity("products", Unit.QUANTITY, "Units at the plant in the evening.", allows_min=True),
    "waste": _quantity("products", Unit.QUANTITY, "Units written off."),
    "age": _quantity("products", Unit.QUANTITY, "Units shipped, times their age in days."),
    "delivered": _quantity("centers products", Unit.QUANTITY, "Units delivered.", allows_min=True),
    "short": _quantity("centers products", Unit.QUANTITY, "Units short, on the day of the order."),
    "vehicles": _quantity("vehicles", Unit.COUNT, "Vehicles that go out.", allows_min=True),
    "trips": _quantity("vehicles", Unit.COUNT, "Trips.", allows_min=True),
    "visits": _quantity("vehicles centers", Unit.COUNT, "Stops at centers.", allows_min=True),
    "km": _quantity("vehicles", Unit.KM, "Kilometres driven."),
    "load_km": _quantity("vehicles", Unit.LOAD, "Kilometres driven, times the load on board."),
    "duty": _quantity("vehicles", Unit.MINUTES, "Minutes of duty."),
}
BY_THE_KM = frozenset({"km", "load_km"})
KEY_OF_AXIS = {
    "days": "day",
    "lines": "line",
    "products": "product",
    "recipes": "recipe",
    "centers": "center",
    "vehicles": "vehicle",
}
"""The key by which a term chooses members of each axis."""
SPANS = ("plan", "day", "so_far")

Weights = dict[str, Floats]
"""For each quantity that is counted, a read-only array over its axes. It may be a broadcast view."""
Limit = float | tuple[float | None, ...] | None


@dataclass(frozen=True)
class Term:
    """One quantity times a weight. An axis that is None counts in full.

    Attributes:
        of: The quantity, such as `made` or `km`.
        weight: What each unit of it counts for; never negative.
        day: The days that count, from 1.
        line: The names of the lines that count.
        product: Those of the products.
        recipe: Those of the recipes.
        center: Those of the centers.
        vehicle: Those of the vehicles.
    """

    of: str
    weight: float = 1.0
    day: tuple[int, ...] | None = None
    line: Names | None = None
    product: Names | None = None
    recipe: Names | None = None
    center: Names | None = None
    vehicle: Names | None = None

    def chosen(self, position: Mapping[str, Mapping[str, int]]) -> dict[str, list[int]]:
        """The indices that count, for each axis that the term names. `position` is `Instance.position`."""
        return {
            axis: [member - 1 if axis == "days" else position[axis][member] for member in members]
            for axis in QUANTITIES[self.of].axes
            if (members := getattr(self, KEY_OF_AXIS[axis])) is not None
        }


@dataclass(frozen=True)
class Expression:
    """A named sum of terms.

    Attributes:
        name: What constraints and objectives call it.
        terms: What it adds up.
        price: The cost of each unit of it.
        unit: A label for its values, such as `kg`.
    """

    name: str
    terms: tuple[Term, ...]
    price: float = 0.0
    unit: str = ""

    @property
    def quantities(self) -> frozenset[str]:
        """The quantities that its terms count."""
        return frozenset(term.of for term in self.terms)


@dataclass(frozen=True)
class ConstraintRow:
    """One test of a constraint: the sum of its expression over some days must be within two limits.

    Attributes:
        constraint: The constraint's index in `Instance.constraints`.
        expression: The expression's name.
        over: `plan`, `day` or `so_far`.
        days: The indices of the days that are summed, from 0.
        min: The lower limit; minus infinity if there is none.
        max: The upper limit; infinity if there is none.
        excess_cost: The cost of each unit outside the limits; infinity for a hard constraint.
    """

    constraint: int
    expression: str
    over: str
    days: range
    min: float
    max: float
    excess_cost: float

    @property
    def hard(self) -> bool:
        """Whether a valid plan must keep the limits."""
        return self.excess_cost == math.inf

    @property
    def label(self) -> str:
        """Such as `co2 over the plan`, `lines on day 2` or `milk up to day 3`."""
        when = {"plan": "over the plan", "day": "on day {}", "so_far": "up to day {}"}[self.over]
        return f"{self.expression} {when.format(self.days.stop)}"


@dataclass(frozen=True)
class Constraint:
    """Limits on an expression.

    Attributes:
        expression: The name of a declared expression, or of a quantity.
        over: `plan` for its total, `day` for each day's value, or `so_far` for each day's running total.
        min: A number, or None for no limit. Unless `over` is `plan`, it may be one of these for each day.
        max: Likewise.
        excess_cost: The cost of each unit outside the limits, each time that they are tested. With None, a
            plan that is outside them is not valid.
    """

    expression: str
    over: str = "plan"
    min: Limit = None
    max: Limit = None
    excess_cost: float | None = None

    def rows(self, index: int, days: int) -> Iterator[ConstraintRow]:
        """Its tests in a horizon of `days`, without those that every plan passes for want of a limit."""
        cost = math.inf if self.excess_cost is None else self.excess_cost
        for day in [days - 1] if self.over == "plan" else range(days):
            least, most = limit_on(self.min, day) or -math.inf, limit_on(self.max, day)
            if least > 0 or most is not None:
                summed = range(day if self.over == "day" else 0, day + 1)
                most = math.inf if most is None else most
                yield ConstraintRow(index, self.expression, self.over, summed, least, most, cost)

    def rescaled(self, money: float, size: float) -> Self:
        """The same constraint where `size` of its expression makes one, and so does `money` of the money."""

        def divided(limit: Any) -> Any:
            return tuple(map(divided, limit)) if isinstance(limit, tuple) else limit and limit / size

        cost = self.excess_cost and self.excess_cost * size / money
        return replace(self, min=divided(self.min), max=divided(self.max), excess_cost=cost)


def limit_on(limit: Limit, day: int) -> float | None:
    """A constraint's `min` or `max` on the day of that index."""
    return limit[day] if isinstance(limit, tuple) else limit


def weights_of(
    terms: Iterable[Term], size: Mapping[str, int], position: Mapping[str, Mapping[str, int]]
) -> Weights:
    """The sum of terms as arrays. An axis that no term names is stored once."""
    sums: dict[str, Floats] = {}
    for term in terms:
        if term.weight:
            axes, chosen = QUANTITIES[term.of].axes, term.chosen(position)
            weights = np.zeros([size[axis] if axis in chosen else 1 for axis in axes])
            weights[np.ix_(*(chosen.get(axis, [0]) for axis in axes))] = term.weight
            sums[term.of] = weights + sums.get(term.of, 0.0)
    return {
        name: np.broadcast_to(weights, [size[axis] for axis in QUANTITIES[name].axes])
        for name, weights in sums.items()
    }
