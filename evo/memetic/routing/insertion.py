"""Recreate: find where a drop costs least, in constant time for each position, and put it there."""

import math

import numpy as np

from dairy.support.jit import helper, inlined
from evo.memetic.data.fleet import Fleet
from evo.memetic.data.records import NONE, Records
from evo.memetic.data.segments import Segment, duty, join, loading, positive, service
from evo.memetic.routing.state import MOST_OFFERS, Routing
from evo.memetic.routing.tours import HEAD, TAIL, make_room, put, stored, truck_of, update

_FARTHEST = 64


@inlined
def insert_cheapest(fleet: Fleet, routing: Routing, rng: np.random.Generator, index: int) -> None:
    """Insert a loose drop, unless that costs more than it is worth."""
    drop = routing.drops[index]
    if seek_offers(fleet, routing, rng, index, drop.weight, drop.weight, drop.worth):
        take_offer(fleet, routing, index, routing.offers[drop.day, 0])


@inlined
def take_offer(fleet: Fleet, routing: Routing, index: int, offer: Records) -> None:
    make_room(routing, offer.tour, offer.at, 1 + offer.new_trip)
    if offer.new_trip:
        put(routing, offer.tour, offer.at, 0)
        if routing.state[0].subsidised_day == routing.drops[index].day:
            routing.state[0].subsidised_day = NONE
    put(routing, offer.tour, offer.at + offer.new_trip, index)
    update(fleet, routing, offer.tour)


@inlined
def offer_cost(offer: Records, weight: float, penalty: float) -> float:
    return offer.cost + offer.unit_cost * weight + penalty * positive(weight - offer.room)


@helper
def seek_offers(
    fleet: Fleet,
    routing: Routing,
    rng: np.random.Generator,
    index: int,
    least: float,
    most: float,
    bound: float,
) -> int:
    """List the positions below `bound` that may be cheapest for some weight. Returns their number."""
    drop, state = routing.drops[index], routing.state[0]
    request = routing.requests[drop.day]
    request.drop, request.least, request.most, request.bound = index, least, most, bound
    request.offers, request.fits = 0, False
    if not fleet.sites[drop.day, drop.place].visits:
        return 0
    state.stamp += 1
    count, asked, widened = _list_near_tours(fleet, routing, index), 0, False
    while asked < count or not widened:
        if asked == count:
            everywhere = not request.fits or rng.random() < routing.parameters.all_tours
            count, widened = _list_other_tours(fleet, routing, request, count, everywhere), True
        else:
            _ask_tour(fleet, routing, rng, request, routing.candidates[asked])
            asked += 1
    return request.offers


@inlined
def _list_near_tours(fleet: Fleet, routing: Routing, index: int) -> int:
    """Those of the drop's neighbours, and those that the move has touched."""
    drop, state, count = routing.drops[index], routing.state[0], 0
    first, places = drop.day * state.parts, fleet.nearest[0, drop.place]
    for rank in range(min(routing.parameters.neighbours, len(places))):
        count = _list_tour(routing, routing.drops[first + places[rank]].tour, count)
    for item in range(state.touched):
        if routing.tours[routing.touched[item]].day == drop.day and count < routing.parameters.most_tours:
            count = _list_tour(routing, routing.touched[item], count)
    return count


@inlined
def _list_other_tours(fleet: Fleet, routing: Routing, request: Records, count: int, everywhere: bool) -> int:
    """An idle truck of each kind. Before those, if it is `everywhere`, some tours that have room."""
    drop, vehicles = routing.drops[request.drop], fleet.trucks.shape[1]
    day, places, most = drop.day, fleet.nearest[0, drop.place], count + routing.parameters.most_tours
    # Among many tours, those of the next neighbours come first, and then others in turn.
    for rank in range(min(_FARTHEST, len(places)) if everywhere and vehicles > most else 0):
        number = routing.drops[day * routing.state[0].parts + places[rank]].tour
        if number != NONE and count < most and routing.tours[number].room >= request.least:
            count = _list_tour(routing, number, count)
    first = routing.state[0].move % vehicles
    for step in range(vehicles * everywhere):
        number = day * vehicles + (first + step if first + step < vehicles else first + step - vehicles)
        if count < most and routing.tours[number].room >= request.least:
            count = _list_tour(routing, number, count)
    for kind in range(routing.spares.shape[1]):
        count = _list_tour(routing, routing.spares[day, kind], count)
    return count


@inlined
def _list_tour(routing: Routing, number: int, count: int) -> int:
    if number == NONE or routing.tours[number].seen == routing.state[0].stamp:
        return count
    routing.tours[number].seen, routing.candidates[count] = routing.state[0].stamp, number
    return count + 1


@inlined
def _ask_tour(
    fleet: Fleet, routing: Routing, rng: np.random.Generator, request: Records, number: int
) -> None:
    state, tour = routing.state[0], routing.tours[number]
    truck = truck_of(fleet, tour)
    if not fleet.serves[tour.vehicle, routing.drops[request.drop].place]:
        return
    for trip in range(tour.trips):
        room = positive(truck.max_load - routing.trips[number, trip].load)
        if state.load_penalty * (request.least - room) < request.bound:
            _ask_trip(fleet, routing, rng, request, number, trip)
    if tour.trips < truck.trips:
        _ask_new_trip(fleet, routing, request, number)


@inlined
def _ask_trip(
    fleet: Fleet, routing: Routing, rng: np.random.Generator, request: Records, number: int, trip: int
) -> None:
    tour, stops, trips = routing.tours[number], routing.stops[number], routing.trips[number]
    truck, place, penalty = (
        truck_of(fleet, tour),
        routing.drops[request.drop].place,
        routing.state[0].load_penalty,
    )
    on_board = trips[trip].load
    room = positive(truck.max_load - on_board)
    relief = penalty * min(positive(truck.min_load - on_board), request.least)
    relief -= _visit_cost(fleet, tour, place)
    least = request.bound + relief - penalty * positive(request.least - room)
    into, out, hauls = (
        fleet.trip_into[truck.network, place],
        fleet.trip[truck.network, place],
        fleet.haul[truck.network],
    )
    best, haul, unit_cost, best_unit_cost, punctual = 0, 0.0, 0.0, 0.0, True
    for at in range(trips[trip].start + 1, trips[trip + 1].start + 1):
        here, there = stops[at - 1].place, stops[at].place
        cost, on_time = into[here] + out[there] - stops[at].leg, True
        if fleet.hauled:
            unit_cost = haul + hauls[here, place]
            detour = hauls[here, place] + hauls[place, there] - hauls[here, there]
            cost += request.least * unit_cost + on_board * detour
            haul, on_board = haul + hauls[here, there], on_board - routing.drops[stops[at].drop].weight
        if cost >= least:
            continue
        if fleet.timed:
            extra, on_time = _time_cost(
                fleet, routing, number, stored(routing, number, at - 1, HEAD), here, place, at
            )
            picked = fleet.sites[tour.day, place].picked
            if cost + extra < least and picked > trips[trip].picked:
                extra, on_time = _time_cost(
                    fleet,
                    routing,
                    number,
                    _head(fleet, routing, number, trip, at - 1, picked),
                    here,
                    place,
                    at,
                )
            cost += extra
        if cost < least and rng.random() >= routing.parameters.blink:
            best, least, best_unit_cost, punctual = at, cost, unit_cost, on_time
    if best:
        cost = least - relief - request.least * best_unit_cost
        if request.least < request.most:
            best_unit_cost += routing.state[0].rent * (1 - room / truck.max_load) ** 2
        _note_offer(routing, request, number, best, False, cost, best_unit_cost, room)
        request.fits = punctual and room >= request.least


@inlined
def _ask_new_trip(fleet: Fleet, routing: Routing, request: Records, number: int) -> None:
    tour, state, place = routing.tours[number], routing.state[0], routing.drops[request.drop].place
    truck = truck_of(fleet, tour)
    cost = fleet.trip[truck.network, 0, place] + fleet.trip_into[truck.network, 0, place]
    cost += 0.0 if tour.trips else truck.fixed_cost
    subsidised = tour.day == state.subsidised_day and truck.kind == state.subsidised_kind
    share = 1.0 - state.subsidy if subsidised else 1.0
    cost = share * cost + _visit_cost(fleet, tour, place)
    if cost >= request.bound:
        return
    best, least = 0, 0.0
    if fleet.timed:
        least = math.inf
        for trip in range(tour.trips + 1):
            at = routing.trips[number, trip].start
            head = _loaded(fleet, routing, number, at, fleet.sites[tour.day, place].picked)
            extra, on_time = _time_cost(fleet, routing, number, head, 0, place, at)
            extra *= share if on_time else 1.0
            if extra < least:
                best, least = at, extra
    unit_cost = fleet.haul[truck.network, 0, place]
    _note_offer(routing, request, number, best, True, cost + least, unit_cost, truck.max_load)


@inlined
def _visit_cost(fleet: Fleet, tour: Records, place: int) -> float:
    return tour.tax + (fleet.visit_costs[tour.day, tour.vehicle, place] if len(fleet.visit_costs) else 0.0)


@inlined
def _loaded(fleet: Fleet, routing: Routing, number: int, at: int, picked: float) -> Segment:
    """The tour up to a departure from the plant at position `at`, with goods that are ready at `picked`."""
    segment = loading(truck_of(fleet, routing.tours[number]), picked)
    if not at:
        return segment
    return join(
        stored(routing, number, at - 1, HEAD), fleet.minutes[routing.stops[number, at - 1].place, 0], segment
    )


@inlined
def _head(fleet: Fleet, routing: Routing, number: int, trip: int, last: int, picked: float) -> Segment:
    """The tour up to position `last`, if its trip must wait for goods that are `picked` later."""
    stops, start = routing.stops[number], routing.trips[number, trip].start
    head, sites = _loaded(fleet, routing, number, start, picked), fleet.sites[routing.tours[number].day]
    for at in range(start + 1, last + 1):
        head = join(
            head, fleet.minutes[stops[at - 1].place, stops[at].place], service(sites[stops[at].place])
        )
    return head


@inlined
def _time_cost(
    fleet: Fleet, routing: Routing, number: int, head: Segment, here: int, place: int, at: int
) -> tuple[float, bool]:
    """What a stop between `head` and position `at` adds in driver and penalty, and if it is in time."""
    tour = routing.tours[number]
    head = join(head, fleet.minutes[here, place], service(fleet.sites[tour.day, place]))
    whole = join(
        head, fleet.minutes[place, routing.stops[number, at].place], stored(routing, number, at, TAIL)
    )
    driver, lateness = duty(truck_of(fleet, tour), whole)
    later = lateness - tour.lateness
    return driver - tour.driver + routing.state[0].time_penalty * later, later <= 0


@inlined
def _note_offer(
    routing: Routing,
    request: Records,
    number: int,
    at: int,
    new_trip: bool,
    cost: float,
    unit_cost: float,
    room: float,
) -> None:
    penalty = routing.state[0].load_penalty
    if cost + unit_cost * request.least + penalty * positive(request.least - room) >= request.bound:
        return
    offers, slot, room = routing.offers[routing.tours[number].day], 0, min(room, request.most)
    while slot < request.offers and request.least < request.most:
        other = offers[slot]
        dearer = cost - other.cost
        if dearer >= penalty * positive(room - other.room) and unit_cost >= other.unit_cost:
            return
        if -dearer >= penalty * positive(other.room - room) and unit_cost <= other.unit_cost:
            break
        slot += 1
    slot = min(slot, MOST_OFFERS - 1)
    offer = offers[slot]
    offer.cost, offer.unit_cost, offer.room = cost, unit_cost, room
    offer.tour, offer.at, offer.new_trip = number, at, new_trip
    request.offers, request.bound = (
        max(request.offers, slot + 1),
        min(request.bound, offer_cost(offer, request.most, penalty)),
    )
