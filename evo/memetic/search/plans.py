"""From a genome to a plan, which `evo.solve` checks, and from a given plan to a layout."""

import math

import numpy as np

from dairy import Instance, Plan
from dairy.evaluation.assemble import assemble_plan
from dairy.evaluation.checker import known_part
from dairy.evaluation.stock import delivered
from dairy.instance import Floats, Ints
from evo.memetic.data.context import Context
from evo.memetic.data.fleet import Fleet
from evo.memetic.data.genome import Genome
from evo.memetic.data.sequences import as_lists, from_lists
from evo.memetic.data.visits import Routes, Visits
from evo.memetic.quantities.model import Model
from evo.memetic.quantities.route_updates import driver_cost


def plan_of(instance: Instance, model: Model, genome: Genome) -> Plan:
    """The visits of one center and day all bring the same mix of products."""
    assert genome.quantities
    sizes, shipments, deliveries, loads = genome.quantities
    visits, (cohort, product, day) = Visits(model.fleet, genome.stops), model.supply.shipping.T
    goods = deliveries[visits.day, visits.center] * visits.shares(loads)[:, None]
    centers, drops = (np.split(array, visits.first)[1:] for array in (visits.center, goods))
    return assemble_plan(
        instance,
        [
            (made, line, item, sizes[made, line, item])
            for made, runs in enumerate(as_lists(genome.lots))
            for line, run in enumerate(runs)
            for item in run
        ],
        zip(visits.day[visits.first], visits.vehicle[visits.first], map(list, centers), drops, strict=True),
        shipments=zip(day, product, model.cohorts.made[cohort], shipments, strict=True),
        checked=False,
    )


def layout_of(context: Context, limits: Floats, plan: Plan) -> tuple[Ints, Routes]:
    """A plan's lots and routes. It may be out of date: stops and lots that cannot run are left out."""
    instance, (known, _) = context.instance, known_part(context.instance, plan)
    stops = _stops(context, known)
    visits, loads = Visits(context.fleet, stops), delivered(instance, known) @ instance.products.load_per_unit
    shares = visits.shares(np.ones(len(visits.day)))
    return _lots(context, limits, known), Routes(
        stops, shares * np.maximum(loads[visits.day, visits.center], 0)
    )


def _lots(context: Context, limits: Floats, plan: Plan) -> Ints:
    instance = context.instance
    position, family = instance.position, instance.family_of_product
    runs: list[list[list[int]]] = [[[] for _ in instance.lines.name] for _ in range(instance.days)]
    for lot in plan.lots:
        line, product = position["lines"][lot.line], position["products"][lot.product]
        run = runs[lot.day - 1][line]
        if product not in run and limits[lot.day - 1, line, product] >= 0:
            siblings = [at for at, other in enumerate(run, start=1) if family[other] == family[product]]
            run.insert(max(siblings, default=len(run)), product)
    return from_lists(runs, context.idle.lots.shape)


def _stops(context: Context, plan: Plan) -> Ints:
    fleet, position = context.fleet, context.instance.position
    routes: list[list[list[int]]] = [[[] for _ in range(len(fleet.serves))] for _ in fleet.sites]
    visits_left = fleet.sites["visits"].copy()
    for trip in plan.routes:
        day, vehicle = trip.day - 1, position["vehicles"][trip.vehicle]
        places = dict.fromkeys(position["centers"][stop.center] + 1 for stop in trip.stops)
        allowed = [place for place in places if visits_left[day, place] and fleet.serves[vehicle, place]]
        route = routes[day][vehicle]
        if bool(route) + route.count(0) < fleet.trucks["trips"][day, vehicle]:
            before = [*route, 0] if route else []
            if kept := _drivable(fleet, day, vehicle, before, allowed):
                routes[day][vehicle] = before + kept
                visits_left[day, kept] -= 1
    return from_lists(routes, context.idle.stops.shape)


def _drivable(fleet: Fleet, day: int, vehicle: int, before: list[int], trip: list[int]) -> list[int]:
    """The trip, or if it is late after the trips `before`, those of its stops that keep it in time."""

    def in_time(places: list[int]) -> bool:
        route = np.array([len(before) + len(places), *before, *places])
        return not fleet.timed or driver_cost(fleet, day, vehicle, route) < math.inf

    if in_time(trip):
        return trip
    kept: list[int] = []
    for place in trip:
        if in_time([*kept, place]):
            kept.append(place)
    return kept
