"""From a layout and its quantities to a checked plan, and from a given plan to a layout."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from dairy import Plan
from dairy.evaluation.assemble import Trip, assemble_plan
from dairy.evaluation.checker import known_part
from dairy.instance import Ints
from evo.memetic.data.genome import Genome
from evo.memetic.data.sequences import as_lists, from_lists
from evo.memetic.quantities.route_updates import driver_cost
from evo.memetic.search.state import SearchState


def plan_of(state: SearchState, genome: Genome | None = None) -> Plan:
    """The checked plan of `genome`, or of the current layout."""
    if genome is not None:
        state.load(genome)
    model, supply = state.model, state.model.supply
    sizes, (cohort, product, day) = model.lot_sizes(), supply.shipping.T
    return assemble_plan(
        state.instance,
        [
            (made, line, item, sizes[made, line, item])
            for made, runs in enumerate(as_lists(state.lots))
            for line, run in enumerate(runs)
            for item in run
        ],
        _trips(state),
        shipments=zip(day, product, model.cohorts.made[cohort], model.values(supply.shipments), strict=True),
    )


def _trips(state: SearchState) -> Iterator[Trip]:
    """The visits of one center and day all bring the same mix of products."""
    model, deliveries = state.model, state.model.deliveries()
    for day, routes in enumerate(as_lists(state.stops)):
        drops = np.maximum(model.values(model.trips.drops[day]), 0)
        shares = drops / np.maximum(drops.sum(axis=1, keepdims=True), 1e-300)
        for vehicle, route in enumerate(routes):
            trips = (list(trip) for is_stop, trip in itertools.groupby(route, bool) if is_stop)
            for slot, places in enumerate(trips, start=model.trips.first_slot[vehicle]):
                centers = [place - 1 for place in places]
                yield day, vehicle, centers, deliveries[day, centers] * shares[centers, slot, None]


def adopt(state: SearchState, plan: Plan) -> None:
    """Take over a plan's layout, which may be out of date: stops and lines that cannot run are left out."""
    known, _ = known_part(state.instance, plan)
    state.offer(state.lots, _stops(state, known), math.inf)
    state.adopt_lots(_lots(state, known))


def _lots(state: SearchState, plan: Plan) -> Ints:
    instance = state.instance
    position, family = instance.position, instance.family_of_product
    runs: list[list[list[int]]] = [[[] for _ in instance.lines.name] for _ in range(instance.days)]
    for lot in plan.lots:
        line, product = position["lines"][lot.line], position["products"][lot.product]
        run = runs[lot.day - 1][line]
        if product not in run and state.model.production.limits[lot.day - 1, line, product] >= 0:
            siblings = [at for at, other in enumerate(run, start=1) if family[other] == family[product]]
            run.insert(max(siblings, default=len(run)), product)
    return from_lists(runs, state.lots.shape)


def _stops(state: SearchState, plan: Plan) -> Ints:
    fleet, position = state.fleet, state.instance.position
    routes: list[list[list[int]]] = [[[] for _ in range(len(fleet.serves))] for _ in fleet.sites]
    visits_left = fleet.sites["visits"].copy()
    for trip in plan.routes:
        day, vehicle = trip.day - 1, position["vehicles"][trip.vehicle]
        places = dict.fromkeys(position["centers"][stop.center] + 1 for stop in trip.stops)
        allowed = [place for place in places if visits_left[day, place] and fleet.serves[vehicle, place]]
        route = routes[day][vehicle]
        if bool(route) + route.count(0) < fleet.trucks["trips"][day, vehicle]:
            before = [*route, 0] if route else []
            if kept := _drivable(state, day, vehicle, before, allowed):
                routes[day][vehicle] = before + kept
                visits_left[day, kept] -= 1
    return from_lists(routes, state.stops.shape)


def _drivable(state: SearchState, day: int, vehicle: int, before: list[int], trip: list[int]) -> list[int]:
    """The trip, or if it is late after the trips `before`, those of its stops that keep it in time."""

    def in_time(places: list[int]) -> bool:
        route = np.array([len(before) + len(places), *before, *places])
        return not state.fleet.timed or driver_cost(state.fleet, day, vehicle, route) < math.inf

    if in_time(trip):
        return trip
    kept: list[int] = []
    for place in trip:
        if in_time([*kept, place]):
            kept.append(place)
    return kept
