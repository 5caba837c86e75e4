"""The integer programme over the quantities of a plan's lots and routes."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from typing import Any

import numpy as np
import pyomo.environ as pyo

import dairy
from dairy import InfeasibleError, Instance, Plan, Shipment, Stop
from dairy.evaluation.stock import arrivals

_SLACK = 1e-6


class Programme:
    """Variables are numbered along `plan.lots`, `plan.routes`, `batches`, `drops` and `picks`."""

    def __init__(self, instance: Instance, plan: Plan) -> None:
        self.instance, self.plan = instance, plan
        self.product = product = instance.position["products"]
        recipe = instance.recipe_of_product
        self.batch_of = [(lot.day - 1, int(recipe[product[lot.product]])) for lot in plan.lots]
        self.batches = sorted(set(self.batch_of))
        self.drops = [
            (trip, stop.center, name, math.floor(ordered + _SLACK))
            for trip, route in enumerate(plan.routes)
            for stop in route.stops
            for name, ordered in zip(
                product,
                instance.centers.demand[route.day - 1, instance.position["centers"][stop.center]],
                strict=True,
            )
            if ordered >= 1 - _SLACK
        ]
        self.picks = [
            (day, name, made)
            for name, made in arrivals(instance, plan)
            for day in range(max(1, made + instance.cooling_days), instance.days + 1)
            if day - made <= instance.max_age[product[name]]
        ]
        self.model = model = pyo.ConcreteModel()
        for name, count, domain in (
            ("size", len(plan.lots), pyo.NonNegativeIntegers),
            ("drop", len(self.drops), pyo.NonNegativeIntegers),
            ("pick", len(self.picks), pyo.NonNegativeIntegers),
            ("runs", len(plan.lots), pyo.Binary),
            ("mixed", len(self.batches), pyo.Binary),
            ("drives", len(plan.routes), pyo.Binary),
            ("end", len(plan.lots), pyo.NonNegativeReals),
            ("overtime", instance.days, pyo.NonNegativeReals),
        ):
            model.add_component(name, pyo.Var(range(count), domain=domain, doc="index"))
        self.costs = [cost * model.overtime[day] for day, cost in enumerate(instance.calendar.overtime_cost)]
        model.rules = pyo.ConstraintList()
        for rule in (
            self._lot_sizes,
            self._batch_sizes,
            self._line_hours,
            self._loads,
            self._picks,
            self._stock,
        ):
            for relation in rule():
                if not isinstance(relation, bool | np.bool_):  # One without variables holds as it did.
                    model.rules.add(relation)
        model.cost = pyo.Objective(expr=pyo.quicksum(self.costs))

    def _lot_sizes(self) -> Iterator[Any]:
        model, products = self.model, self.instance.products
        for at, lot in enumerate(self.plan.lots):
            product = self.product[lot.product]
            most = math.floor(min(products.max_lot[product] + _SLACK, 2 * lot.quantity + 10))
            yield model.size[at] >= math.ceil(products.min_lot[product] - _SLACK) * model.runs[at]
            yield model.size[at] <= most * model.runs[at]
            self.costs.append(products.unit_cost[product] * model.size[at])

    def _batch_sizes(self) -> Iterator[Any]:
        model, recipes = self.model, self.instance.recipes
        for at, batch in enumerate(self.batches):
            lots = [lot for lot, own in enumerate(self.batch_of) if own == batch]
            total = pyo.quicksum(model.size[lot] for lot in lots)
            yield from (model.runs[lot] <= model.mixed[at] for lot in lots)
            yield total >= math.ceil(recipes.min_batch[batch] - _SLACK) * model.mixed[at]
            yield from _at_most(total, np.floor(recipes.max_batch[batch] + _SLACK))
        for day, capacity in enumerate(self.instance.calendar.plant_capacity):
            output = sum(model.size[lot] for lot, own in enumerate(self.batch_of) if own[0] == day)
            yield from _at_most(output, np.floor(capacity + _SLACK))

    def _line_hours(self) -> Iterator[Any]:
        instance, model, lots = self.instance, self.model, self.plan.lots
        family = [instance.family_of_product[self.product[lot.product]] for lot in lots]
        run_of = [(lot.day - 1, instance.position["lines"][lot.line]) for lot in lots]
        for (day, line), members in groupby(
            sorted(range(len(lots)), key=run_of.__getitem__), run_of.__getitem__
        ):
            run = list(members)
            for place, at in enumerate(run):
                cell = line, self.product[lots[at].product]
                work = (
                    instance.lines.setup_minutes[cell] * model.runs[at]
                    + model.size[at] / instance.lines.rate[cell]
                )
                start = model.end[at] - work
                ready = instance.ready_minute[day, line, self.batch_of[at][1]] * model.runs[at]
                yield start >= ready
                yield from (start >= model.end[before] for before in run[:place][-1:])
                # Any earlier lot comes next to this one if those between them are dropped.
                for back, before in enumerate(run[:place]):
                    if family[before] != family[at]:
                        between = sum(model.runs[other] for other in run[back + 1 : place])
                        adjacent = model.runs[before] + model.runs[at] - 1 - between
                        changeover = (
                            instance.lines.changeover_minutes[line, family[before], family[at]] * adjacent
                        )
                        yield from (start >= earliest + changeover for earliest in (ready, model.end[before]))
            yield model.end[run[-1]] <= instance.line_deadline[day, line]
            yield model.overtime[day] >= model.end[run[-1]] - instance.calendar.regular_minutes[day]

    def _loads(self) -> Iterator[Any]:
        instance, model, vehicles = self.instance, self.model, self.instance.vehicles
        on_trip = defaultdict(list)
        for at, (trip, *_, ordered) in enumerate(self.drops):
            model.drop[at].setub(ordered)
            on_trip[trip].append(at)
        for trip, route in enumerate(self.plan.routes):
            vehicle = instance.position["vehicles"][route.vehicle]
            path = [0, *(instance.position["centers"][stop.center] + 1 for stop in route.stops)]
            haul = dict(zip(path[1:], vehicles.load_cost[vehicle, path[:-1], path[1:]].cumsum(), strict=True))
            for at in on_trip[trip]:
                center = instance.position["centers"][self.drops[at][1]]
                product = self.product[self.drops[at][2]]
                self.costs.append(
                    (haul[center + 1] - instance.centers.shortage_cost[center, product]) * model.drop[at]
                )
            load = sum(model.drop[at] for at in on_trip[trip])
            most = min(
                math.floor(vehicles.max_load[vehicle] + _SLACK),
                sum(self.drops[at][3] for at in on_trip[trip]),
            )
            yield load >= math.ceil(vehicles.min_load[vehicle] - _SLACK) * model.drives[trip]
            yield load <= most * model.drives[trip]
        # With the shortage of the idle plan, the objective is close to the plan's cost, and so is the gap.
        self.costs.append(float((instance.centers.demand * instance.centers.shortage_cost).sum()))

    def _picks(self) -> Iterator[Any]:
        balance = defaultdict(list)
        for at, (day, name, _) in enumerate(self.picks):
            balance[day, name].append(self.model.pick[at])
        for at, (trip, _, name, _) in enumerate(self.drops):
            balance[self.plan.routes[trip].day, name].append(-self.model.drop[at])
        return (pyo.quicksum(terms) == 0 for terms in balance.values())

    def _stock(self) -> Iterator[Any]:
        instance, model, products = self.instance, self.model, self.instance.products
        goods: dict[tuple[str, int], Any] = defaultdict(
            float, arrivals(instance, replace(self.plan, lots=()))
        )
        for at, lot in enumerate(self.plan.lots):
            goods[lot.product, lot.day] = goods[lot.product, lot.day] + model.size[at]
        picked = {key: model.pick[at] for at, key in enumerate(self.picks)}
        pallets = defaultdict(list)
        for (name, made), left in goods.items():
            product = self.product[name]
            for day in range(max(made, 1), instance.days + 1):
                left = left - picked.get((day, name, made), 0)  # noqa: PLW2901
                if day - made >= instance.max_age[product]:
                    self.costs.append(products.waste_cost[product] * left)
                    break
                self.costs.append(products.holding_cost[day - 1, product] * left)
                pallets[day].append(products.pallets_per_unit[product] * left)
            yield left >= -_SLACK
        for terms in pallets.values():
            yield from _at_most(pyo.quicksum(terms), instance.storage_capacity)

    def plan_from(self, values: dict[str, list[float]]) -> Plan:
        left: dict[tuple[int, str], dict[str, float]] = defaultdict(dict)
        for (trip, center, name, _), units in zip(self.drops, values["drop"], strict=True):
            if units:
                left[trip, center][name] = units
        sized = zip(self.plan.lots, values["size"], values["runs"], strict=True)
        lots = tuple(replace(lot, quantity=units + 0.0) for lot, units, runs in sized if runs)
        routes = tuple(
            replace(route, stops=tuple(Stop(stop.center, left[trip, stop.center]) for stop in route.stops))
            for trip, route in enumerate(self.plan.routes)
        )
        shipments = tuple(
            Shipment(*key, units) for key, units in zip(self.picks, values["pick"], strict=True) if units
        )
        plan = Plan("", 0.0, lots, tuple(route for route in routes if route.load), shipments)
        # An empty lot is of use only where it shortens a changeover.
        leaner = replace(plan, lots=tuple(lot for lot in lots if lot.quantity))
        valid = [draft for draft in (leaner, plan) if dairy.check(self.instance, draft).valid]
        if not valid:
            raise InfeasibleError("no plan in whole units was found for these routes")
        return min((dairy.certify(self.instance, draft) for draft in valid), key=lambda priced: priced.cost)


def _at_most(expression: Any, limit: float) -> Iterator[Any]:
    if limit < math.inf:
        yield expression <= float(limit)
