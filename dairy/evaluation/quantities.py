"""What a plan does, counted as expressions count it, and its use of each constraint."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from dairy.evaluation.outcome import Outcome
from dairy.instance import QUANTITIES, TOLERANCE, ConstraintRow, Floats, Term

RELATIVE_TOLERANCE = 1e-8


@dataclass(frozen=True)
class ConstraintUse:
    """A plan's value of a constraint's expression, against the limits of one of its tests.

    Attributes:
        row: The test, with its `label`, `days`, `min`, `max` and `excess_cost`.
        value: The expression's sum over those days.
        unit: The expression's unit, or "".
    """

    row: ConstraintRow
    value: float
    unit: str = ""

    @property
    def excess(self) -> float:
        """By how much the value is outside the limits; 0 if it is within them."""
        return max(self.row.min - self.value, self.value - self.row.max, 0.0)

    @property
    def relative_excess(self) -> float:
        """The excess as a share of the limit that it misses. A limit below 1 counts as 1."""
        return self.excess / max(self.row.min if self.value < self.row.min else self.row.max, 1.0)

    @property
    def met(self) -> bool:
        """Whether it is within the limits, to within 0.0001 and one part in 1e8."""
        return self.excess <= TOLERANCE + RELATIVE_TOLERANCE * self.value

    @property
    def cost(self) -> float:
        """What the excess costs. A hard constraint costs nothing, and is broken instead."""
        return 0.0 if self.row.hard else self.row.excess_cost * self.excess

    def __str__(self) -> str:
        start = f"{self.row.label}: {self.value:.10g} {self.unit}".rstrip()
        if self.met:
            limits = (("minimum", self.row.min), ("maximum", self.row.max))
            shown = (f"a {name} of {limit:.10g}" for name, limit in limits if math.isfinite(limit))
            return f"{start}, with {' and '.join(shown)}"
        if self.value < self.row.min:
            return f"{start} is {self.excess:.6g} below the minimum of {self.row.min:.10g}"
        return f"{start} is {self.excess:.6g} above the maximum of {self.row.max:.10g}"


class Tally:
    """The quantities and expressions of one plan. Each is worked out when it is first asked for."""

    def __init__(self, outcome: Outcome) -> None:
        self.outcome, self.instance = outcome, outcome.instance
        self._counted: dict[str, Floats] = {}
        self._by_day: dict[str, Floats] = {}

    def quantity(self, name: str) -> Floats:
        """One of `QUANTITIES`, over its axes."""
        if name not in self._counted:
            self._counted[name] = np.zeros([self.instance.size[axis] for axis in QUANTITIES[name].axes])
            _COUNT[name](self.outcome, self._counted[name])
        return self._counted[name]

    def by_day(self, expression: str) -> Floats:
        """`[days]`: the value of a declared expression, or of a quantity, on each day."""
        if expression not in self._by_day:
            terms = self.instance.expression(expression).terms
            self._by_day[expression] = sum(map(self._term_by_day, terms), np.zeros(self.instance.days))
        return self._by_day[expression]

    def total(self, expression: str) -> float:
        return float(self.by_day(expression).sum())

    @cached_property
    def uses(self) -> tuple[ConstraintUse, ...]:
        """One for each of `Instance.constraint_rows`."""
        return tuple(
            ConstraintUse(
                row,
                float(self.by_day(row.expression)[row.days.start : row.days.stop].sum()),
                self.instance.expression(row.expression).unit,
            )
            for row in self.instance.constraint_rows
        )

    def _term_by_day(self, term: Term) -> Floats:
        counted, chosen = self.quantity(term.of), term.chosen(self.instance.position)
        for at, axis in enumerate(QUANTITIES[term.of].axes):
            if at and axis in chosen:
                counted = counted.take(chosen[axis], axis=at)
        daily, days = np.zeros(self.instance.days), chosen.get("days", slice(None))
        daily[days] = term.weight * counted.reshape(len(daily), -1).sum(axis=1)[days]
        return daily


def _by_lot(outcome: Outcome, counted: Floats, *, units: bool) -> None:
    lines, products = outcome.instance.position["lines"], outcome.instance.position["products"]
    for lot in outcome.plan.lots:
        counted[lot.day - 1, lines[lot.line], products[lot.product]] += lot.quantity if units else 1


def _used(attribute: str, outcome: Outcome, counted: Floats) -> None:
    for cell in getattr(outcome, attribute):
        counted[cell] = 1


def _copied(attribute: str, outcome: Outcome, counted: Floats) -> None:
    counted[:] = getattr(outcome, attribute)


def _age(outcome: Outcome, counted: Floats) -> None:
    products = outcome.instance.position["products"]
    for row in outcome.plan.shipments:
        counted[row.day - 1, products[row.product]] += row.quantity * (row.day - row.made_day)


def _by_duty(measure: Callable[..., float], outcome: Outcome, counted: Floats) -> None:
    for duty in outcome.duties:
        counted[duty.day - 1, outcome.instance.position["vehicles"][duty.vehicle]] = measure(duty)


def _visits(outcome: Outcome, counted: Floats) -> None:
    vehicles, centers = outcome.instance.position["vehicles"], outcome.instance.position["centers"]
    for route in outcome.plan.routes:
        for stop in route.stops:
            counted[route.day - 1, vehicles[route.vehicle], centers[stop.center]] += 1


def _by_leg(outcome: Outcome, counted: Floats, *, loaded: bool) -> None:
    position = outcome.instance.position
    for route, loads in zip(outcome.plan.routes, outcome.stop_loads, strict=True):
        places = [0, *(position["centers"][stop.center] + 1 for stop in route.stops), 0]
        reached = outcome.instance.roads.km[places[:-1], places[1:]].cumsum()
        km = reached[:-1] @ loads if loaded else reached[-1]
        counted[route.day - 1, position["vehicles"][route.vehicle]] += km


_COUNT: dict[str, Callable[[Outcome, Floats], None]] = {
    "made": partial(_by_lot, units=True),
    "lots": partial(_by_lot, units=False),
    "lines": partial(_used, "line_ends"),
    "batches": partial(_used, "batches"),
    "overtime": partial(_copied, "overtime_minutes"),
    "stock": partial(_copied, "kept"),
    "waste": partial(_copied, "written_off"),
    "age": _age,
    "delivered": partial(_copied, "delivered"),
    "short": partial(_copied, "unmet"),
    "vehicles": partial(_by_duty, lambda duty: 1),
    "trips": partial(_by_duty, lambda duty: len(duty.trips)),
    "visits": _visits,
    "km": partial(_by_leg, loaded=False),
    "load_km": partial(_by_leg, loaded=True),
    "duty": partial(_by_duty, lambda duty: duty.minutes),
}
