"""Pins: lots and stops that a planner has decided on, as constraints of the instance."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from dairy.errors import InputError
from dairy.evaluation.checker import check
from dairy.instance import Constraint, Expression, Instance, Term
from dairy.io.instance_format import with_rules
from dairy.io.labels import amount_text
from dairy.plan import Lot, Plan, Route, Stop
from dairy.replanning.entries import Entry
from dairy.replanning.past import Past

PREFIX = "pin: "
"""The names of the pins' expressions begin with this."""

# More lots and stops never mend these rules, so the pins break them in every plan.
_CERTAIN = {
    *("line_makes_product", "lot_size", "product_on_one_line", "family_on_one_line", "line_hours"),
    *("plant_capacity", "batch_size", "trips_per_vehicle", "vehicle_access"),
    *("one_visit_per_center", "visits_per_center"),
}
_OF_THE_CLOCK = {"time_window", "back_in_time", "duty_limit"}


def describe(pin: Entry) -> str:
    """Such as `3,000 of Natural on Filler, day 2`."""
    if pin.vehicle:
        return f"{pin.vehicle} serves {pin.center}, day {pin.day}"
    size = "a lot" if pin.quantity is None else amount_text(pin.quantity) if pin.quantity else "no lot"
    return f"{size} of {pin.product} on {pin.line}, day {pin.day}"


def open_pins(pins: Iterable[Entry], past: Past) -> list[Entry]:
    """The pins that a new plan can still honour, each once.

    Raises:
        InputError: If a row is neither a lot nor a stop, or two rows give one lot different sizes.
    """
    done = {(lot.day, lot.line, lot.product, None, None) for lot in past.plan.lots}
    served = {(route.day, stop.center) for route in past.plan.routes for stop in route.stops}
    kept: dict[tuple[object, ...], Entry] = {}
    problems = []
    for pin in pins:
        key = pin.day, pin.line, pin.product, pin.vehicle, pin.center
        given = tuple(value is not None for value in (*key[1:], pin.quantity))
        if given[:4] != (True, True, False, False) and given != (False, False, True, True, False):
            cause = (
                "expected either a line and a product, with or without a quantity, or a vehicle and a center"
            )
            problems.append(f"{pin.place}: {cause}")
        elif (
            past.now.days_over < pin.day <= past.instance.days
            and key not in done
            and (pin.day, pin.center) not in served
        ):
            other = kept.setdefault(key, pin)
            sizes = {pin.quantity, other.quantity}
            if len(sizes) > 1 and (None not in sizes or 0 in sizes):
                problems.append(
                    f"{pin.place}: pins {describe(pin)}, but {other.place} pins {describe(other)}"
                )
            kept[key] = other if pin.quantity is None else pin
    if problems:
        raise InputError(*problems)
    return list(kept.values())


def with_pins(instance: Instance, pins: Iterable[Entry]) -> Instance:
    """The instance with constraints that hold it to the pins."""
    expressions, constraints = [], []
    for pin in pins:
        for suffix, term, least, most in _limits(instance, pin):
            name = f"{PREFIX}{describe(pin)}{suffix}"
            expressions.append(Expression(name, (term,)))
            constraints.append(Constraint(name, min=least, max=most))
    return with_rules(instance, expressions, constraints)


def _limits(instance: Instance, pin: Entry) -> Iterator[tuple[str, Term, float | None, float | None]]:
    if pin.vehicle and pin.center:
        yield "", Term("visits", day=(pin.day,), vehicle=(pin.vehicle,), center=(pin.center,)), 1, None
    elif pin.line and pin.product:
        lots = Term("lots", day=(pin.day,), line=(pin.line,), product=(pin.product,))
        if pin.quantity == 0:
            yield "", lots, None, 0
        else:
            yield "", lots, 1, None
            yield " (units)", replace(lots, of="made"), _least_size(instance, pin), pin.quantity


def _least_size(instance: Instance, pin: Entry) -> float:
    """An empty lot is legal where `min_lot` is 0, but is not what a planner means."""
    products, at = instance.products, instance.position["products"][pin.product or ""]
    return pin.quantity or float(max(products.min_lot[at], min(products.case_size[at], products.max_lot[at])))


def with_pinned_lots(instance: Instance, plan: Plan, pins: Sequence[Entry]) -> Plan:
    """A start for the search: the plan with the pinned lots, and without the forbidden ones."""
    lots, family = list(plan.lots), dict(zip(instance.products.name, instance.products.family, strict=True))
    for pin in pins:
        if not (pin.line and pin.product):
            continue
        run = [at for at, lot in enumerate(lots) if (lot.day, lot.line) == (pin.day, pin.line)]
        own = [at for at in run if lots[at].product == pin.product]
        if pin.quantity == 0:
            lots = [lot for at, lot in enumerate(lots) if at not in own]
        elif not own:
            alike = [at for at in run if family.get(lots[at].product) == family[pin.product]]
            after = max(alike or run, default=len(lots))
            lots.insert(after + 1, Lot(pin.day, pin.line, pin.product, _least_size(instance, pin)))
    return replace(plan, lots=tuple(lots))


def clashes(instance: Instance, pins: Sequence[Entry], *, certain: bool) -> list[str]:
    """The pins that break a rule even with nothing else in the plan, each with that rule.

    Args:
        instance: The problem.
        pins: Complete pins.
        certain: Name only what no plan can avoid. Otherwise a stop that a direct trip misses is named too.
    """
    no_changeovers = np.broadcast_to(0.0, instance.lines.changeover_minutes.shape)
    no_minimum = np.broadcast_to(0.0, instance.recipes.min_batch.shape)
    relaxed = replace(
        instance,
        lines=replace(instance.lines, changeover_minutes=no_changeovers),
        recipes=replace(instance.recipes, min_batch=no_minimum),
        expressions=(),
        constraints=(),
    )

    def broken(some: Sequence[Entry]) -> list[str]:
        rules = _CERTAIN if certain or len(some) > 1 else _CERTAIN | _OF_THE_CLOCK
        return [
            str(each) for each in check(relaxed, _plan_of(relaxed, some)).violations if each.rule in rules
        ]

    found = []
    for day in sorted({pin.day for pin in pins}):
        own = [pin for pin in pins if pin.day == day and pin.quantity != 0]
        if certain and not broken(own):
            continue
        alone = [f"{pin.place}: {describe(pin)} breaks {rule}" for pin in own for rule in broken([pin])]
        places = "; ".join(pin.place for pin in own)
        found += alone or [f"{places}: together they break {rule}" for rule in broken(own)]
    return found


def _plan_of(instance: Instance, pins: Sequence[Entry]) -> Plan:
    """Just the pinned lots, the one that is ready first in front, and one trip for each truck."""
    at = instance.position
    lots = [
        Lot(pin.day, pin.line, pin.product, _least_size(instance, pin))
        for pin in pins
        if pin.line and pin.product
    ]
    recipe = dict(zip(instance.products.name, instance.recipe_of_product.tolist(), strict=True))
    lots.sort(key=lambda lot: instance.ready_minute[lot.day - 1, at["lines"][lot.line], recipe[lot.product]])
    trips: dict[tuple[int, str], list[Stop]] = {}
    for pin in pins:
        if pin.vehicle and pin.center:
            trips.setdefault((pin.day, pin.vehicle), []).append(Stop(pin.center, {}))
    return Plan("", 0.0, tuple(lots), tuple(Route(*key, tuple(stops)) for key, stops in trips.items()))
