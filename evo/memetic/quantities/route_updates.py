"""Carry a day's edited routes into the program, and add up the costs that quantities do not change."""

import math

from dairy.instance import Floats, Ints
from dairy.support.jit import helper, kernel
from evo.memetic.data.fleet import Fleet
from evo.memetic.data.records import NONE
from evo.memetic.data.segments import Segment, duty, join, last_return, loading, service
from evo.memetic.data.sequences import differ, place_at
from evo.memetic.data.tables import Dispatch
from evo.memetic.simplex.journal import set_bounds, set_cost
from evo.memetic.simplex.program import Program
from evo.memetic.simplex.row_lists import set_entry


@helper
def update_routes(
    fleet: Fleet, dispatch: Dispatch, distances: Floats, lp: Program, day: int, before: Ints, after: Ints
) -> float:
    """The day's vehicle, driver and trip costs; infinite if its routes break a rule whatever they carry."""
    visits, cost = dispatch.visits[day], 0.0
    for place in range(len(visits)):
        visits[place].count = visits[place].gained = visits[place].last_trip = 0
    for vehicle in range(len(after)):
        if after[vehicle, 0]:
            cost += _tour_cost(fleet, dispatch, day, vehicle, after[vehicle])
    if cost == math.inf:
        return cost
    for vehicle in range(len(after)):
        if differ(before[vehicle], after[vehicle]):
            _close_tour(dispatch, lp, day, vehicle, before[vehicle])
            if not _open_tour(fleet, dispatch, distances, lp, day, vehicle, after[vehicle]):
                return math.inf
    for place in range(1, len(visits)):
        if (visits[place].count > 0) != (visits[place].count > visits[place].gained):
            _open_orders(dispatch, lp, day, place)
    return cost


@helper
def _tour_cost(fleet: Fleet, dispatch: Dispatch, day: int, vehicle: int, route: Ints) -> float:
    """It also counts the visits of each center."""
    truck, slot = fleet.trucks[day, vehicle], dispatch.tours[day, vehicle].slot
    cost, here, trips = truck.fixed_cost, 0, 0
    for at in range(1, route[0] + 2):
        there = place_at(route, at)
        cost, trips = cost + fleet.trip[truck.network, here, there], trips + (here == 0)
        visit, here = dispatch.visits[day, there], there
        if there:
            visit.count += 1
            if visit.count > fleet.sites[day, there].visits or visit.last_trip == slot + trips:
                return math.inf
            visit.last_trip = slot + trips
        if trips > truck.trips or not fleet.serves[vehicle, there]:
            return math.inf
    return cost + driver_cost(fleet, day, vehicle, route) if fleet.timed else cost


@kernel
def duty_minutes(fleet: Fleet, stops: Ints, minutes: Floats) -> None:
    """Fill `minutes`, `[days, vehicles]`."""
    for day in range(stops.shape[0]):
        for vehicle in range(stops.shape[1]):
            if stops[day, vehicle, 0]:
                whole = whole_day(fleet, day, vehicle, stops[day, vehicle])
                minutes[day, vehicle] = whole[0] - fleet.trucks[day, vehicle].reload


@helper
def driver_cost(fleet: Fleet, day: int, vehicle: int, route: Ints) -> float:
    """Infinite if the route cannot be driven in time."""
    cost, lateness = duty(fleet.trucks[day, vehicle], whole_day(fleet, day, vehicle, route))
    return math.inf if lateness else cost


@helper
def whole_day(fleet: Fleet, day: int, vehicle: int, route: Ints) -> Segment:
    truck, sites = fleet.trucks[day, vehicle], fleet.sites[day]
    rest, picked = last_return(truck), 0.0
    for at in range(route[0], -1, -1):
        place = place_at(route, at)
        segment = service(sites[place]) if place else loading(truck, picked)
        picked = max(picked, sites[place].picked) if place else 0.0
        rest = join(segment, fleet.minutes[place, place_at(route, at + 1)], rest)
    return rest


@helper
def _close_tour(dispatch: Dispatch, lp: Program, day: int, vehicle: int, route: Ints) -> None:
    tour, trip = dispatch.tours[day, vehicle], 0
    for at in range(1, route[0] + 2 if route[0] else 0):
        place = place_at(route, at)
        if place:
            first = dispatch.visits[day, place].drop + (tour.slot + trip) * dispatch.spares
            for column in range(first, first + dispatch.spares):
                set_bounds(lp, column, 0.0, 0.0)
            dispatch.visits[day, place].gained -= 1
        else:
            set_bounds(lp, tour.row + trip, 0.0, tour.most)
            trip += 1


@helper
def _open_tour(
    fleet: Fleet, dispatch: Dispatch, distances: Floats, lp: Program, day: int, vehicle: int, route: Ints
) -> bool:
    """What a unit of load costs to haul to a stop becomes the cost of its drop."""
    tour, truck = dispatch.tours[day, vehicle], fleet.trucks[day, vehicle]
    here, haul, km, trip = 0, 0.0, 0.0, 0
    for at in range(1, route[0] + 2 if route[0] else 0):
        there = place_at(route, at)
        if there:
            visit, haul = dispatch.visits[day, there], haul + fleet.haul[truck.network, here, there]
            column = visit.drop + (tour.slot + trip) * dispatch.spares
            if dispatch.spares > 1:
                km += distances[here, there]
                column = _weighed_drop(dispatch, lp, column, km)
                if column == NONE:
                    return False
            set_bounds(lp, column, 0.0, visit.most)
            set_cost(lp, column, haul)
            visit.gained += 1
        else:
            set_bounds(lp, tour.row + trip, truck.min_load, tour.most)
            haul, km, trip = 0.0, 0.0, trip + 1
        here = there
    return True


@helper
def _weighed_drop(dispatch: Dispatch, lp: Program, first: int, km: float) -> int:
    """A column of the drop that counts its load over so many km, or NONE.

    The matrix can change only in a column that is closed and outside the basis, also if the move is taken
    back. So a drop has spare columns, and takes one of those when its distance changes.
    """
    free = NONE
    for column in range(first, first + dispatch.spares):
        variable, fits = lp.variables[column], True
        for at in range(variable.start, variable.end):
            fits &= not dispatch.km_rows[at] or lp.by_column[at].value == km * dispatch.km_rows[at]
        if fits:
            return column
        if variable.row == NONE and not variable.noted:
            free = column
    for at in range(lp.variables[free].start, lp.variables[free].end if free != NONE else 0):
        if dispatch.km_rows[at]:
            set_entry(lp, at, km * dispatch.km_rows[at])
    return free


@helper
def _open_orders(dispatch: Dispatch, lp: Program, day: int, place: int) -> None:
    """Free the orders that a new visit can bring. Fixing the others keeps them out of every pivot."""
    visit = dispatch.visits[day, place]
    for column in range(visit.first_shortage, visit.end_shortage):
        ordered = lp.variables[column].high
        set_bounds(lp, column, 0.0 if visit.count else ordered, ordered)
    for nights in range(1, dispatch.early.shape[2]):
        first = dispatch.early[day, place, nights]
        for product in range(visit.end_shortage - visit.first_shortage if first != NONE else 0):
            ordered = lp.variables[dispatch.visits[day + nights, place].first_shortage + product].high
            set_bounds(lp, first + product, 0.0, ordered if visit.count else 0.0)
