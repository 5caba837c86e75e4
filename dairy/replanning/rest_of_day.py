"""The rest of a day that is under way, stated with the model's own fields so that any solver can plan it.

Rates, changeovers and a truck's fixed cost cannot differ by day. So each line that has started and each truck
that has left gets a stand-in, which works on that day alone. A stand-in line begins with a placeholder lot.
It takes up the time that has gone, and the next family pays the changeover from the one that really ran last.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from dairy.evaluation.outcome import Outcome
from dairy.evaluation.quantities import Tally
from dairy.evaluation.timetable import Slot
from dairy.instance import (
    QUANTITIES,
    Constraint,
    Expression,
    Floats,
    Instance,
    OpeningStock,
    Term,
    array_fields,
    compact,
)
from dairy.instance.expressions import Limit, limit_on
from dairy.io.instance_format import with_fields
from dairy.io.labels import clock_minutes
from dairy.plan import Lot, Plan

_STAND_IN = " (rest of the day)"
_PLACEHOLDER = "time gone"
_OF_THE_EVENING = ("stock", "waste", "short")
"""The quantities that are settled only once the day is over."""


@dataclass(frozen=True)
class RestOfDay:
    """The problem that remains.

    Attributes:
        instance: Its first day is the rest of the day under way. Its opening stock has the goods that were
            made earlier that day, with a `made_day` of 1, which no instance file may have.
        lines: The stand-in of each line that has one.
        vehicles: Likewise for the trucks.
        placeholders: The lots with which the stand-in lines begin.
    """

    instance: Instance
    lines: Mapping[str, str]
    vehicles: Mapping[str, str]
    placeholders: tuple[Lot, ...]

    def with_stand_ins(self, plan: Plan) -> Plan:
        """A plan for what remains, in the real names, as one for `instance`."""
        renamed = _renamed(plan, self.lines, self.vehicles)
        return replace(renamed, lots=self.placeholders + renamed.lots)

    def with_real_names(self, plan: Plan) -> Plan:
        """The reverse of `with_stand_ins`."""
        placeholders = {lot.product for lot in self.placeholders}
        plan = replace(plan, lots=tuple(lot for lot in plan.lots if lot.product not in placeholders))
        lines, vehicles = ({new: old for old, new in names.items()} for names in (self.lines, self.vehicles))
        return _renamed(plan, lines, vehicles)


def _renamed(plan: Plan, lines: Mapping[str, str], vehicles: Mapping[str, str]) -> Plan:
    lots = (replace(lot, line=lines.get(lot.line, lot.line)) if lot.day == 1 else lot for lot in plan.lots)
    routes = (
        replace(route, vehicle=vehicles.get(route.vehicle, route.vehicle)) if route.day == 1 else route
        for route in plan.routes
    )
    return replace(plan, lots=tuple(lots), routes=tuple(routes))


def rest_of_day(started: Outcome, minute: float, busy_until: Mapping[str, float]) -> RestOfDay:
    """Pose the rest of an instance's first day, and its later days.

    Args:
        started: The instance, with a plan of the lots and trips of its first day that have begun.
        minute: The present, in minutes from midnight.
        busy_until: When each line ends its running lot, in minutes from the start of the shift.
    """
    instance, draft = started.instance, _Draft(started.instance)
    lines, placeholders = _continue_lines(draft, started, minute - clock_minutes(instance, 0), busy_until)
    vehicles = _continue_trucks(draft, started, minute)
    _use_up_limits(draft, started, len(placeholders))
    _fill_orders(draft, started)
    rules = _remaining_rules(started, lines, vehicles, {lot.line for lot in placeholders})
    if (
        instance.constraints and placeholders
    ):  # A constraint is worth any cost, so a cost would not hold them.
        terms = tuple(
            Term("lots", day=(1,), line=(lot.line,), product=(lot.product,)) for lot in placeholders
        )
        names = [f"{lot.product} ({_PLACEHOLDER})" for lot in placeholders]
        rules["expressions"] += [Expression(name, (term,)) for name, term in zip(names, terms, strict=True)]
        rules["constraints"] += [Constraint(name, min=1) for name in names]
    rest = with_fields(instance, draft.fields() | rules | {"opening_stock": []})
    stock = (
        OpeningStock(row.product, row.made_day, row.on_hand - row.shipped)
        for row in started.ledger
        if row.day == 1 and row.on_hand - row.shipped > 1e-9
    )
    return RestOfDay(replace(rest, opening_stock=tuple(stock)), lines, vehicles, placeholders)


class _Draft:
    """The fields of an instance while they are changed, with members that are added to its groups."""

    def __init__(self, instance: Instance) -> None:
        self._axes = {f"{group}.{key}": spec.axes for group, key, spec in array_fields()}
        self._absent = {f"{group}.{key}": spec.absent or 0.0 for group, key, spec in array_fields()}
        self._size = dict(instance.size)
        self._arrays = {path: compact(instance.array(path)) for path in self._axes}
        self._writable: set[str] = set()
        self.names = {f"{group}.name": list(names) for group, names in instance.position.items()} | {
            "families.recipe": list(instance.families.recipe),
            "products.family": list(instance.products.family),
            "products.description": list(instance.products.description),
        }

    def __getitem__(self, path: str) -> Floats:
        """A field at its full shape, to be changed in place."""
        if path not in self._writable:
            shape = [self._size[axis] for axis in self._axes[path]]
            self._arrays[path] = np.array(np.broadcast_to(self._arrays[path], shape))
            self._writable.add(path)
        return self._arrays[path]

    def add(self, group: str, name: str, like: int | None = None) -> tuple[int, str]:
        """Add a copy of a member, or one with the fields' defaults. Returns its index and its unique name."""
        names, count = self.names[f"{group}.name"], self._size[group]
        while name in names:
            name += "'"
        names.append(name)
        for path, axes in self._axes.items():
            for axis in (at for at, along in enumerate(axes) if along == group):
                values = self._arrays[path]
                if values.shape[axis] < count and (like is not None or (values == self._absent[path]).all()):
                    continue  # It is the same for all members, and stays so.
                stored = values.shape[axis] - 1
                values = values.take(np.minimum([*range(count), like or 0], stored), axis=axis)
                if like is None:
                    values.swapaxes(0, axis)[-1] = self._absent[path]
                self._arrays[path] = values
        self._size[group] += 1
        return count, name

    def fields(self) -> dict[str, Any]:
        shapes = {path: [self._size[axis] for axis in axes] for path, axes in self._axes.items()}
        return {path: np.broadcast_to(self._arrays[path], shapes[path]) for path in shapes} | self.names


def _continue_lines(
    draft: _Draft, started: Outcome, minute: float, busy_until: Mapping[str, float]
) -> tuple[dict[str, str], tuple[Lot, ...]]:
    instance, runs = started.instance, defaultdict[str, list[Slot]](list)
    for slot in started.slots:
        runs[slot.lot.line].append(slot)
    stand_ins, placeholders, recipe = {}, [], ""
    latest_end = max((slot.end for slot in started.slots), default=0.0)
    for line, name in enumerate(instance.lines.name):
        run, allowed = runs[name], (instance.lines.rate[line] > 0) & ~_barred(started, name)
        free = max(minute, busy_until.get(name, 0.0), *(slot.end for slot in run[-1:]))
        if not allowed.any() or free >= instance.line_deadline[0, line]:
            draft["lines.available_minutes"][0, line] = 0
            continue
        if not run:
            ready = instance.ready_minute[0, line, instance.recipe_of_product[allowed]].min()
            draft["lines.opening_minutes"][0, line] += max(minute - ready, 0)
            if (allowed == (instance.lines.rate[line] > 0)).all():
                continue
        copy, stand_ins[name] = draft.add("lines", name + _STAND_IN, like=line)
        draft["lines.available_minutes"][0, line] = draft["lines.available_minutes"][1:, copy] = 0
        draft["lines.rate"][copy, : len(allowed)] *= allowed
        draft["lines.rate"][copy, len(allowed) :] = 0
        if run:
            recipe = recipe or draft.add("recipes", _PLACEHOLDER)[1]
            product = _add_placeholder(draft, instance, (line, copy), recipe, run[-1].family, free)
            placeholders.append(Lot(1, stand_ins[name], product, 1.0))
            latest_end = max(latest_end, free)
    draft["calendar.regular_minutes"][0] = max(instance.calendar.regular_minutes[0], latest_end)
    return stand_ins, tuple(placeholders)


def _barred(started: Outcome, line: str) -> np.ndarray:
    """`[products]`: what a line may not make any more today, given the lots that have run on all lines."""
    instance, own = started.instance, [slot for slot in started.slots if slot.lot.line == line]
    others = [slot for slot in started.slots if slot.lot.line != line]
    products = {slot.lot.product for slot in own + others * (not instance.split_lots)}
    families = {slot.family for slot in own if slot.family != own[-1].family}
    families |= {slot.family for slot in others if not instance.split_families}
    members = zip(instance.products.name, instance.products.family, strict=True)
    return np.array([product in products or family in families for product, family in members])


def _add_placeholder(
    draft: _Draft, instance: Instance, lines: tuple[int, int], recipe: str, last_family: str, free: float
) -> str:
    """A product of which the stand-in makes one unit, before all else and ending at `free`."""
    (line, copy), last, real = lines, instance.position["families"][last_family], instance.size["families"]
    family, name = draft.add("families", f"{_PLACEHOLDER} on {instance.lines.name[line]}")
    product, product_name = draft.add("products", name)
    for path, value in (("families.recipe", recipe), ("products.family", name), ("products.description", "")):
        draft.names[path].append(value)
    span = max(free - instance.lines.opening_minutes[0, line] - instance.lines.prep_minutes[0, line], 0.01)
    draft["lines.rate"][copy, product] = 1 / min(span, 1)
    draft["lines.setup_minutes"][copy, product] = span - min(span, 1)
    draft["lines.fixed_cost"][0, copy] = draft["lines.operating_cost"][0, copy] = 0
    minutes, costs = draft["lines.changeover_minutes"][copy], draft["lines.changeover_cost"][0, copy]
    others = np.arange(real) != last
    minutes[family, :real], costs[family, :real] = minutes[last, :real] * others, costs[last, :real] * others
    # Nothing fits before the placeholder, and the family that ran last can only go on at once.
    minutes[:real, family] = minutes[np.flatnonzero(others), last] = instance.line_deadline[0, line]
    # Leaving the placeholder out must cost more than the line could earn in the time that this would win.
    margin = instance.lines.rate[line] * instance.centers.shortage_cost.max(axis=0)
    won = instance.line_deadline[0, line] * (margin.max() + instance.calendar.overtime_cost[0])
    draft["products.safety_cost"][product] = 1 + 2 * (won + costs[family].max())
    draft["products.safety_stock"][0, product] = 1
    draft["products.min_lot"][product] = draft["products.max_lot"][product] = 1
    draft["products.shelf_life_days"][product] = instance.cooling_days + 2
    return product_name


def _continue_trucks(draft: _Draft, started: Outcome, minute: float) -> dict[str, str]:
    instance, fleet, stand_ins = started.instance, started.instance.vehicles, {}
    for duty in started.duties:
        vehicle = instance.position["vehicles"][duty.vehicle]
        trips, start = (
            fleet.max_trips[0, vehicle] - len(duty.trips),
            duty.back + fleet.reload_minutes[vehicle],
        )
        end = min(fleet.end_minute[0, vehicle], duty.departure + fleet.max_duty_minutes[vehicle])
        draft["vehicles.max_trips"][0, vehicle] = 0
        if trips > 0 and max(start, minute) <= end:
            copy, stand_ins[duty.vehicle] = draft.add("vehicles", duty.vehicle + _STAND_IN, like=vehicle)
            draft["vehicles.max_trips"][:, copy] = [trips] + [0] * (instance.days - 1)
            draft["vehicles.fixed_cost"][copy] = 0
            draft["vehicles.start_minute"][0, copy], draft["vehicles.end_minute"][0, copy] = start, end
    starts, ends = draft["vehicles.start_minute"][0], draft["vehicles.end_minute"][0]
    draft["vehicles.max_trips"][0, ends < minute] = 0
    starts[:] = np.minimum(np.maximum(starts, minute), ends)
    return stand_ins


def _use_up_limits(draft: _Draft, started: Outcome, placeholders: int) -> None:
    """A batch that has begun is paid for, and has less room left. So has the plant."""
    for (_, recipe), size in started.batches.items():
        draft["recipes.batch_cost"][0, recipe] = 0
        for limit in (draft["recipes.min_batch"], draft["recipes.max_batch"]):
            limit[0, recipe] = max(limit[0, recipe] - size, 0)
    capacity = draft["calendar.plant_capacity"]
    capacity[0] = max(capacity[0] - started.produced[0].sum(), 0) + placeholders


def _fill_orders(draft: _Draft, started: Outcome) -> None:
    """What a center holds or has got fills its order of the day, and the remainder is its opening stock."""
    instance, real = started.instance, slice(started.instance.size["products"])
    for route in started.plan.routes:
        for stop in route.stops:
            visits, center = draft["centers.max_visits"][0], instance.position["centers"][stop.center]
            visits[center] = max(visits[center] - 1, 0)
    held = started.center_stock.held[0]
    draft["centers.demand"][0, :, real] = started.unmet[0] * (started.unmet[0] > 1e-9)
    draft["centers.opening_stock"][:, real] = held * (held > 1e-9)
    room = draft["centers.storage_capacity"]
    room[:] = np.maximum(room, held @ instance.products.load_per_unit)


def _remaining_rules(
    started: Outcome, lines: Mapping[str, str], vehicles: Mapping[str, str], running: Collection[str]
) -> dict[str, Any]:
    """The user's expressions over the stand-ins too, and their limits less what the day has used."""
    instance = started.instance
    expressions = {each.name: each for each in instance.expressions}
    constraints = []
    for constraint in instance.constraints:
        expression = instance.expression(constraint.expression)
        if expression.name in QUANTITIES:  # A quantity by itself would count the placeholders.
            expression = replace(expression, name=f"all {expression.name}{_STAND_IN}")
            expressions[expression.name] = expression
        terms = tuple(term for term in expression.terms if term.of not in _OF_THE_EVENING)
        counting = replace(instance, expressions=(Expression("used", terms),), constraints=())
        used = Tally(replace(started, instance=counting)).by_day("used")[0]
        least, most = (
            _less(limit, used, constraint, instance.days) for limit in (constraint.min, constraint.max)
        )
        constraints.append(replace(constraint, expression=expression.name, min=least, max=most))
    idle_lines = {line: copy for line, copy in lines.items() if copy not in running}
    return {
        "expressions": [
            replace(each, terms=tuple(_over_stand_ins(started, each.terms, lines, idle_lines, vehicles)))
            for each in expressions.values()
        ],
        "constraints": constraints,
    }


def _less(limit: Limit, used: float, constraint: Constraint, days: int) -> Limit:
    def left(day: int) -> float | None:
        given = limit_on(limit, day)
        return given if given is None or (day and constraint.over == "day") else max(given - float(used), 0.0)

    return left(0) if limit is None or constraint.over == "plan" else tuple(map(left, range(days)))


def _over_stand_ins(
    started: Outcome,
    terms: Sequence[Term],
    lines: Mapping[str, str],
    idle_lines: Mapping[str, str],
    vehicles: Mapping[str, str],
) -> Iterator[Term]:
    """A line, truck or batch that has started was counted then, and is not counted again."""
    instance = started.instance
    begun = {instance.recipes.name[recipe] for _, recipe in started.batches}
    for term in terms:
        chosen: dict[str, Any] = {}
        stand_ins = {
            "lines": idle_lines if term.of == "lines" else lines,
            "vehicles": {} if term.of == "vehicles" else vehicles,
        }
        for axis in set(QUANTITIES[term.of].axes) - {"days", "centers"}:
            names, copies = getattr(term, axis[:-1]) or getattr(instance, axis).name, stand_ins.get(axis, {})
            chosen[axis[:-1]] = (*names, *(copies[name] for name in names if name in copies))
        days = term.day or tuple(range(1, instance.days + 1))
        if term.of != "batches" or 1 not in days:
            yield replace(term, **chosen)
            continue
        today = tuple(name for name in chosen["recipe"] if name not in begun)
        yield replace(term, day=(1,), recipe=today or None, weight=term.weight * bool(today))
        if later := tuple(day for day in days if day > 1):
            yield replace(term, day=later, **chosen)
