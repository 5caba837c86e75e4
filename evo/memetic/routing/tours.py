"""Editing a tour, working out what it costs, and taking back only what a move has touched."""

from dairy.support.jit import helper, inlined
from evo.memetic.data.fleet import Fleet
from evo.memetic.data.records import NONE, Records
from evo.memetic.data.segments import Segment, duty, join, last_return, loading, service
from evo.memetic.routing.state import BEFORE, BEST, Routing

HEAD, TAIL = 0, 4
"""Where `Routing.times` holds the segment up to a position, and the segment from it on."""


@inlined
def truck_of(fleet: Fleet, tour: Records) -> Records:
    return fleet.trucks[tour.day, tour.vehicle]


@inlined
def touch(routing: Routing, number: int) -> Records:
    """The tour, ready to be edited."""
    tour, state = routing.tours[number], routing.state[0]
    if not tour.touched:
        tour.touched, tour.old_length = True, tour.length
        tour.old_cost, tour.old_misfit, tour.old_lateness = tour.cost, tour.misfit, tour.lateness
        for at in range(tour.length):
            routing.saved[BEFORE, number, at] = routing.stops[number, at].drop
        routing.touched[state.touched] = number
        state.touched += 1
    return tour


@inlined
def loosen(routing: Routing, index: int) -> None:
    """Mark a drop as off its tour; `close_gaps` then takes it out."""
    drop, state = routing.drops[index], routing.state[0]
    if not drop.noted:
        entry = routing.journal[state.noted]
        entry.drop, entry.weight, entry.worth = index, drop.weight, drop.worth
        entry.lost = drop.worth if drop.tour == NONE else 0.0
        drop.noted = True
        state.noted += 1
        state.hope += entry.lost
    if drop.tour != NONE:
        touch(routing, drop.tour)
        drop.tour = NONE


@helper
def close_gaps(fleet: Fleet, routing: Routing) -> None:
    """Take loose drops and empty trips out of the touched tours, and update those."""
    for item in range(routing.state[0].touched):
        number = routing.touched[item]
        tour, stops, size = routing.tours[number], routing.stops[number], 1
        for at in range(1, tour.length):
            index, place = stops[at].drop, stops[at].place
            if routing.drops[index].tour != NONE if place else stops[size - 1].place != 0:
                stops[size].drop, stops[size].place = index, place
                size += 1
        tour.length = size
        update(fleet, routing, number)


@inlined
def put(routing: Routing, number: int, at: int, index: int) -> None:
    """Write a drop, or with 0 the plant, at a position."""
    stop = routing.stops[number, at]
    stop.drop, stop.place = index, routing.drops[index].place


@inlined
def make_room(routing: Routing, number: int, at: int, count: int) -> None:
    tour, stops = touch(routing, number), routing.stops[number]
    for later in range(tour.length - 1, at - 1, -1):
        stops[later + count].drop, stops[later + count].place = stops[later].drop, stops[later].place
    tour.length += count


@helper
def update(fleet: Fleet, routing: Routing, number: int) -> None:
    """Derive all else from a tour's drops: their positions, its trips, its times and its cost."""
    tour, stops, trips = routing.tours[number], routing.stops[number], routing.trips[number]
    truck = truck_of(fleet, tour)
    legs, here, count = fleet.trip[truck.network], 0, 0
    cost = load = haul = overload = underload = room = 0.0
    for at in range(1, tour.length):
        stop = stops[at]
        stop.leg = legs[here, stop.place]
        cost += stop.leg
        if stop.place:
            drop = routing.drops[stop.drop]
            drop.tour, drop.at, drop.trip = number, at, count
            load += drop.weight
            if fleet.hauled:
                haul += fleet.haul[truck.network, here, stop.place]
                cost += haul * drop.weight
        else:
            overload += _beyond(load, truck.max_load)
            underload += _beyond(truck.min_load, load)
            room = max(room, truck.max_load - load)
            trips[count].load, trips[count + 1].start = load, at
            load, haul, count = 0.0, 0.0, count + 1
        here = stop.place
    for at in range(1, tour.length if len(fleet.visit_costs) else 0):
        cost += fleet.visit_costs[tour.day, tour.vehicle, stops[at].place]
    tour.trips, tour.misfit, tour.underload = count, overload + underload, underload
    tour.room = -1.0 if not count else truck.max_load if count < truck.trips else room
    if fleet.timed:
        _update_times(fleet, routing, number)
    tour.cost = cost + truck.fixed_cost + tour.driver if count else 0.0
    _update_spare(fleet, routing, number)


@helper
def _beyond(amount: float, limit: float) -> float:
    return amount - limit if amount > limit * (1 + 1e-11) else 0.0


@inlined
def _update_times(fleet: Fleet, routing: Routing, number: int) -> None:
    tour, stops, trips = routing.tours[number], routing.stops[number], routing.trips[number]
    truck, sites, last = truck_of(fleet, tour), fleet.sites[tour.day], tour.length - 1
    tail, trip, picked = last_return(truck), tour.trips, 0.0
    _store(routing, number, last, TAIL, tail)
    for at in range(last - 1, -1, -1):
        place = stops[at].place
        if place:
            picked, segment = max(picked, sites[place].picked), service(sites[place])
        else:
            trip -= 1
            trips[trip].picked, segment, picked = picked, loading(truck, picked), 0.0
        tail = join(segment, fleet.minutes[place, stops[at + 1].place], tail)
        _store(routing, number, at, TAIL, tail)
    tour.driver, tour.lateness = duty(truck, tail) if last else (0.0, 0.0)
    head = loading(truck, trips[0].picked)
    _store(routing, number, 0, HEAD, head)
    for at in range(1, last):
        place = stops[at].place
        trip += place == 0
        segment = service(sites[place]) if place else loading(truck, trips[trip].picked)
        head = join(head, fleet.minutes[stops[at - 1].place, place], segment)
        _store(routing, number, at, HEAD, head)


@inlined
def _store(routing: Routing, number: int, at: int, side: int, segment: Segment) -> None:
    times = routing.times[number, at]
    times[side], times[side + 1], times[side + 2], times[side + 3] = segment


@inlined
def stored(routing: Routing, number: int, at: int, side: int) -> Segment:
    times = routing.times[number, at]
    return times[side], times[side + 1], times[side + 2], times[side + 3]


@inlined
def _update_spare(fleet: Fleet, routing: Routing, number: int) -> None:
    tour = routing.tours[number]
    truck, first = truck_of(fleet, tour), number - tour.vehicle
    if not tour.trips:
        routing.spares[tour.day, truck.kind] = number
    elif routing.spares[tour.day, truck.kind] == number:
        twin = truck.twin
        while twin != tour.vehicle and routing.tours[first + twin].length > 1:
            twin = fleet.trucks[tour.day, twin].twin
        routing.spares[tour.day, truck.kind] = NONE if twin == tour.vehicle else first + twin


@helper
def is_legal(fleet: Fleet, routing: Routing, number: int) -> bool:
    """Whether the truck may make so many trips, and may stop where it does."""
    tour = routing.tours[number]
    for at in range(1, tour.length):
        if not fleet.serves[tour.vehicle, routing.stops[number, at].place]:
            return False
    return tour.trips <= truck_of(fleet, tour).trips


@inlined
def penalised_change(routing: Routing) -> tuple[float, float]:
    """What the touched tours cost more than before the move, and the part of it that is for underloads."""
    state, change, underload = routing.state[0], 0.0, 0.0
    for item in range(state.touched):
        tour = routing.tours[routing.touched[item]]
        change += tour.cost - tour.old_cost + state.load_penalty * (tour.misfit - tour.old_misfit)
        change += state.time_penalty * (tour.lateness - tour.old_lateness)
        change += tour.tax * (tour.length - tour.old_length)
        underload += tour.underload
    return change, state.load_penalty * underload


@inlined
def lost_worth(routing: Routing) -> float:
    """How much more is lost on drops that no truck makes than before the move."""
    change = 0.0
    for item in range(routing.state[0].noted):
        drop = routing.drops[routing.journal[item].drop]
        change += (drop.worth if drop.tour == NONE else 0.0) - routing.journal[item].lost
    return change


@helper
def keep_move(routing: Routing) -> None:
    state = routing.state[0]
    state.cost += lost_worth(routing) + state.schedule_change
    for item in range(state.touched):
        tour = routing.tours[routing.touched[item]]
        tour.touched, tour.unsaved = False, True
        state.cost += tour.cost - tour.old_cost
        state.misfit += tour.misfit - tour.old_misfit
        state.misfit_tours += int(tour.misfit > 0) - int(tour.old_misfit > 0)
        state.late_tours += int(tour.lateness > 0) - int(tour.old_lateness > 0)
    if not state.misfit_tours:
        state.misfit = 0.0
    for item in range(state.noted):
        routing.drops[routing.journal[item].drop].noted = False
    _end_move(state)


@helper
def undo_move(fleet: Fleet, routing: Routing) -> None:
    state = routing.state[0]
    for item in range(state.noted):
        entry = routing.journal[item]
        drop = routing.drops[entry.drop]
        drop.weight, drop.worth, drop.tour, drop.noted = entry.weight, entry.worth, NONE, False
    for item in range(state.touched):
        number = routing.touched[item]
        tour = routing.tours[number]
        tour.length, tour.touched = tour.old_length, False
        for at in range(tour.length):
            put(routing, number, at, routing.saved[BEFORE, number, at])
        update(fleet, routing, number)
    _end_move(state)


@helper
def _end_move(state: Records) -> None:
    state.touched = state.noted = 0
    state.hope = state.schedule_change = 0.0
    state.subsidised_day = NONE


@helper
def save_if_best(routing: Routing) -> None:
    """An overloaded truck leaves goods behind, at a price. A late one is no answer at all."""
    state = routing.state[0]
    cost = state.cost + state.load_price * state.misfit
    if state.late_tours or cost >= state.best:
        return
    state.best = cost
    for number in range(len(routing.tours)):
        tour = routing.tours[number]
        if tour.unsaved:
            tour.unsaved, tour.best_length = False, tour.length
            for at in range(tour.length):
                index = routing.saved[BEST, number, at] = routing.stops[number, at].drop
                routing.drops[index].best_weight = routing.drops[index].weight
