"""Planning again: the past stands, and the rest is a problem of its own."""

from collections import Counter, defaultdict
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from dairy.errors import BrokenPlanError
from dairy.evaluation.checker import Verdict, Violation, check, known_part
from dairy.evaluation.outcome import Outcome
from dairy.instance import Instance, OpeningStock, array_fields
from dairy.io.instance_format import with_fields
from dairy.plan import Plan, Shipment
from dairy.replanning.alignment import between, shifted
from dairy.replanning.past import Now, Past, is_of_day, joined, settle
from dairy.replanning.remaining import remaining_rules
from dairy.replanning.rest_of_day import RestOfDay, rest_of_day
from dairy.replanning.times import TimedOutcome, Times, times_of, unlike_the_model

_DUST = 1e-9


@dataclass(frozen=True)
class Freeze:
    """A horizon that is split at the present.

    Attributes:
        past: What has happened.
        rest: The problem that remains, if any time does. It opens with the stock that the past leaves, so any
            solver can take it.
        today: How `rest` stands for the remainder of a day that is under way, if one is.
    """

    past: Past
    rest: Instance | None
    today: RestOfDay | None = None

    @property
    def instance(self) -> Instance:
        """The whole horizon."""
        return self.past.instance

    @property
    def days(self) -> int:
        """How many days are over. Day 1 of `rest` follows them."""
        return self.past.now.days_over

    @cached_property
    def frozen(self) -> Plan:
        """The past, at the cost that it adds to that of a plan for `rest`."""
        if not self.past.now.day:
            return self.past.plan
        idle = check(self.rest, self.rest_of(self.past.plan)).cost if self.rest else 0.0
        return replace(self.past.plan, cost=check(self.instance, self.past.plan).cost - idle)

    def rest_of(self, plan: Plan) -> Plan:
        """What a plan of the whole horizon has besides the past, as a plan for `rest`."""
        later = between(plan, self.days + 1, self.instance.days)
        if not self.today:
            return shifted(later, -self.days)
        return self.today.with_stand_ins(shifted(_without(later, self.past), -self.days))

    def joined(self, rest: Plan | None) -> Plan:
        """The past and a plan for `rest` as one plan, which is not checked."""
        rest = rest or Plan("", 0.0)
        plan = joined(
            self.past.plan, shifted(self.today.with_real_names(rest) if self.today else rest, self.days)
        )
        return replace(plan, shipments=_summed(plan.shipments)) if self.today else plan

    def whole(self, rest: Plan | None) -> Plan:
        """The past and a plan for `rest` as one checked plan."""
        return self.certify(self.instance, self.joined(rest))

    def certify(self, instance: Instance, plan: Plan) -> Plan:
        """As `dairy.certify`, but only the past may break a rule."""
        verdict = check(instance, plan)
        if broken := self.broken(plan, verdict):
            raise BrokenPlanError("\n".join(map(str, broken)))
        return replace(plan, instance=instance.name, cost=verdict.cost)

    def broken(self, plan: Plan, verdict: Verdict) -> list[Violation]:
        """Of the violations of a plan that begins with the past, those that the past does not account for."""
        if verdict.valid or not self.past.now.day:
            return list(verdict.violations)
        of_the_rest = (
            {each.rule for each in check(self.rest, self.rest_of(plan)).violations} if self.rest else set()
        )
        return [
            each
            for each in verdict.violations
            if _place(each) not in self._past_violations
            or (each.rule in of_the_rest and not is_of_day(each, self.days))
        ]

    @cached_property
    def _past_violations(self) -> set[tuple[str, str]]:
        return set(map(_place, check(self.instance, self.past.plan).violations))

    def times(self, plan: Plan) -> Times:
        """The times of a whole plan's lots and trips, where they are not those that the model gives it."""
        lots, trips = dict(self.past.times.lots), dict(self.past.times.trips)
        if self.today:
            rest, today = times_of(Outcome(self.today.instance, self.rest_of(plan))), self.past.now.day
            real = {new: old for old, new in (*self.today.lines.items(), *self.today.vehicles.items())}
            gone = Counter(route.vehicle for route in self.past.plan.routes if route.day == today)
            for (day, line, product), minute in rest.lots.items():
                if day == 1:
                    lots[today, real.get(line, line), product] = minute
            for (day, name, number), minute in rest.trips.items():
                if day == 1:
                    vehicle = real.get(name, name)
                    trips[today, vehicle, gone[vehicle] + number] = minute
        return unlike_the_model(Outcome(self.instance, plan), Times(lots, trips))


def _place(violation: Violation) -> tuple[str, str]:
    return violation.rule, violation.message.rpartition(": ")[0]


def _summed(shipments: tuple[Shipment, ...]) -> tuple[Shipment, ...]:
    sums: dict[tuple[int, str, int], float] = defaultdict(float)
    for row in shipments:
        sums[row.day, row.product, row.made_day] += row.quantity
    return tuple(Shipment(*key, quantity) for key, quantity in sums.items() if quantity > _DUST)


def _without(plan: Plan, past: Past) -> Plan:
    """The plan without the lots, trips and shipments of the day under way that have begun."""
    begun = between(past.plan, past.now.day, past.now.day)
    made = {(lot.day, lot.line, lot.product) for lot in begun.lots}
    gone, routes = Counter((route.day, route.vehicle) for route in begun.routes), []
    for route in plan.routes:
        gone[route.day, route.vehicle] -= 1
        if gone[route.day, route.vehicle] < 0:
            routes.append(route)
    return replace(
        plan,
        lots=tuple(lot for lot in plan.lots if (lot.day, lot.line, lot.product) not in made),
        routes=tuple(routes),
        shipments=_summed(
            (*plan.shipments, *(replace(row, quantity=-row.quantity) for row in begun.shipments))
        ),
    )


def freeze(instance: Instance, plan: Plan, days: int) -> Freeze:
    """Keep the first `days` of a plan, and pose the problem that remains. `settle` says what is raised."""
    return split(settle(instance, plan, Now(days)))


def split(past: Past) -> Freeze:
    """Pose the problem that remains after the past."""
    instance, days = past.instance, past.now.days_over
    if days == instance.days:
        return Freeze(past, None)
    rest = _later_days(instance, between(past.plan, 1, days), days) if days else instance
    if not past.now.under_way:
        return Freeze(past, rest)
    begun = known_part(rest, shifted(between(past.plan, days + 1, days + 1), -days))[0]
    today = rest_of_day(
        TimedOutcome(rest, begun, past.times.shifted(-days)), past.now.minute, past.busy_until
    )
    return Freeze(past, today.instance, today)


def _later_days(instance: Instance, plan: Plan, days: int) -> Instance:
    outcome = Outcome(instance, plan)
    held = outcome.center_stock.held[days - 1]
    changes: dict[str, Any] = {
        f"{group}.{key}": instance.array(f"{group}.{key}")[days:]
        for group, key, spec in array_fields()
        if spec.axes[0] == "days"
    }
    changes |= remaining_rules(instance, plan, days).fields | {
        "days": instance.days - days,
        "start_date": None,
        "opening_stock": [
            asdict(OpeningStock(row.product, row.made_day - days, row.kept))
            for row in outcome.ledger
            if row.day == days and row.kept > 0
        ],
        "centers.opening_stock": held * (held > _DUST),
        # The past may have left a center with more than it has room for.
        "centers.storage_capacity": np.maximum(
            instance.centers.storage_capacity,
            (held - instance.centers.demand[days]).clip(0) @ instance.products.load_per_unit,
        ),
    }
    return with_fields(instance, changes)
