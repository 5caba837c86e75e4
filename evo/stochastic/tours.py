"""Simulated annealing of one day's tours, in which a trip pays for the goods that it expects not to hold.

A tour is a row: its length, and then its stops from 1, with a 0 between two trips. An empty trip is none.
"""

from typing import NamedTuple

import numpy as np

from dairy.instance import Floats, Ints
from dairy.support.jit import helper, inlined, kernel

_RELOCATE, _SWAP, _TAILS, _NEW_TRIP = 0.45, 0.7, 0.86, 0.93
"""The cumulative shares of the moves. The rest exchange two trucks."""
_LONGEST_STRING = 3
_LATE = 1e-7


class Stops(NamedTuple):
    """Row 0 is the plant."""

    place: Ints
    loads: Floats  # [stops, samples]
    mean_load: Floats
    peak_load: Floats
    price: Floats  # of a unit of load that stays behind
    opens: Floats
    closes: Floats
    picked: Floats
    service: Floats
    neighbours: Ints


class Trucks(NamedTuple):
    network: Ints
    trip_cost: Floats  # [networks, places, places]
    haul_cost: Floats
    minutes: Floats  # [places, places]
    serves: Floats  # [trucks, centers]
    trips: Floats
    fixed_cost: Floats
    min_load: Floats
    max_load: Floats
    minute_cost: Floats
    reload: Floats
    start: Floats
    end: Floats
    max_duty: Floats


@helper
def _load_cost(stops: Stops, trucks: Trucks, truck: int, trip: Ints, totals: Floats) -> float:
    mean, peak, price = 0.0, 0.0, np.inf
    for stop in trip:
        mean, peak, price = (
            mean + stops.mean_load[stop],
            peak + stops.peak_load[stop],
            min(price, stops.price[stop]),
        )
    missed, capacity = max(trucks.min_load[truck] - mean, 0.0), trucks.max_load[truck]
    if peak > capacity:
        for sample in range(len(totals)):
            totals[sample] = -capacity
        for stop in trip:
            for sample in range(len(totals)):
                totals[sample] += stops.loads[stop, sample]
        overflow = 0.0
        for total in totals:
            overflow += max(total, 0.0)
        missed += overflow / len(totals)
    return price * missed


@helper
def _tour_cost(stops: Stops, trucks: Trucks, truck: int, tour: Ints, totals: Floats) -> float:
    """Infinite if it breaks a rule of the road. The duty begins as late as the windows allow."""
    network, cost, trips, first = trucks.network[truck], 0.0, 0, 1
    clock, departure, waiting, slack = trucks.start[truck], 0.0, 0.0, np.inf
    for last in range(1, tour[0] + 2):
        if last <= tour[0] and tour[last]:
            continue
        trip, first = tour[first:last], last + 1
        if not len(trip):
            continue
        ready = clock = clock + trucks.reload[truck] * (trips > 0)
        for stop in trip:
            clock = max(clock, stops.picked[stop])
        departure, waiting = (departure, waiting + clock - ready) if trips else (clock, 0.0)
        here, haul, trips = 0, 0.0, trips + 1
        for at, stop in enumerate(trip):
            place = stops.place[stop]
            arrival = clock + trucks.minutes[here, place]
            clock = max(arrival, stops.opens[stop])
            if clock > stops.closes[stop] + _LATE or _is_barred(stops, trucks, truck, trip, at):
                return np.inf
            waiting += clock - arrival
            slack = min(slack, stops.closes[stop] - clock + waiting)
            haul += trucks.haul_cost[network, here, place]
            cost += trucks.trip_cost[network, here, place] + haul * stops.mean_load[stop]
            here, clock = place, clock + stops.service[stop]
        clock += trucks.minutes[here, 0]
        cost += trucks.trip_cost[network, here, 0] + _load_cost(stops, trucks, truck, trip, totals)
    duty = clock - departure - min(slack, waiting)
    if (
        trips > trucks.trips[truck]
        or clock > trucks.end[truck] + _LATE
        or duty > trucks.max_duty[truck] + _LATE
    ):
        return np.inf if trips else 0.0
    return cost + trucks.fixed_cost[truck] + trucks.minute_cost[truck] * duty if trips else 0.0


@inlined
def _is_barred(stops: Stops, trucks: Trucks, truck: int, trip: Ints, at: int) -> bool:
    place, is_barred = stops.place[trip[at]], not trucks.serves[truck, stops.place[trip[at]] - 1]
    for before in range(at):
        is_barred |= stops.place[trip[before]] == place
    return is_barred


@helper
def _append(tour: Ints, source: Ints, first: int, last: int, step: int) -> None:
    """Add `source[first:last]`, backwards if `step` is -1, and leave out empty trips."""
    for at in range(last - first):
        stop = source[first + at if step > 0 else last - 1 - at]
        if stop or (tour[0] and tour[tour[0]]):
            tour[0] += 1
            tour[tour[0]] = stop


@helper
def _splice(
    new: Ints, old: Ints, first: int, last: int, other: Ints, since: int, until: int, step: int
) -> None:
    """`old` with `other[since:until]` in place of `old[first:last]`."""
    new[0] = 0
    _append(new, old, 1, first, 1)
    _append(new, other, since, until, step)
    _append(new, old, last, old[0] + 1, 1)


@helper
def _position(tour: Ints, stop: int) -> int:
    at = 1
    while at <= tour[0] and tour[at] != stop:
        at += 1
    return at


@helper
def _propose(stops: Stops, tours: Ints, owner: Ints, new: Ints, draws: Floats) -> tuple[int, int]:
    """Two trucks, whose changed tours are `new[0]` and `new[1]`. If they are one, it is `new[1]`."""
    stop = 1 + int(draws[0] * (len(owner) - 1))
    near, kind = stops.neighbours[stop, int(draws[1] * stops.neighbours.shape[1])], draws[2]
    one, other = owner[stop], owner[near] if kind < _TAILS else int(draws[1] * len(tours))
    ours, theirs, flip = tours[one], tours[other], 1 if draws[3] < 0.5 else -1
    at, there, our_end, their_end = _position(ours, stop), _position(theirs, near), ours[0] + 1, theirs[0] + 1
    until = min(at + 1 + int(draws[4] ** 3 * _LONGEST_STRING), our_end)
    if kind < _RELOCATE or _TAILS <= kind < _NEW_TRIP:
        _splice(new[0], ours, at, until, ours, 0, 0, 1)
        theirs = new[0] if one == other else theirs
        if kind < _RELOCATE:
            there = min(_position(theirs, near) + (flip > 0), theirs[0] + 1)
            _splice(new[1], theirs, there, there, ours, at, until, flip)
        else:
            new[2, 0] = 0
            _append(new[2], ours, at, until, 1)
            first, second = (theirs, new[2]) if flip > 0 else (new[2], theirs)
            _splice(new[1], first, first[0] + 1, first[0] + 1, new[3], 0, 1, 1)
            _append(new[1], second, 1, second[0] + 1, 1)
    elif one == other:
        first_at, last_at = min(at, there), min(max(at, there) + 1, our_end)
        _splice(new[1], ours, first_at, last_at, ours, first_at, last_at, -1)
    elif kind < _SWAP:
        their_until = min(there + 1 + int(draws[5] ** 3 * _LONGEST_STRING), their_end)
        _splice(new[0], ours, at, until, theirs, there, their_until, 1)
        _splice(new[1], theirs, there, their_until, ours, at, until, flip)
    else:
        at, there = (at + 1, there) if kind < _TAILS else (1, 1)
        _splice(new[0], ours, at, our_end, theirs, there, their_end, 1)
        _splice(new[1], theirs, there, their_end, ours, at, our_end, 1)
    return one, other


@kernel
def anneal(
    stops: Stops, trucks: Trucks, best: Ints, temperatures: Floats, draws: Floats, tours: Ints
) -> float:
    """Go on from `tours` with a move for each temperature and row of `draws`, and keep the `best` seen."""
    totals, new = np.zeros(stops.loads.shape[1]), np.zeros((4, tours.shape[1]), np.int64)
    owner, costs, record = np.zeros(len(stops.place), np.int64), np.zeros(len(tours)), 0.0
    for truck in range(len(tours)):
        record += _tour_cost(stops, trucks, truck, best[truck], totals)
        costs[truck] = _take(
            tours, owner, truck, tours[truck], _tour_cost(stops, trucks, truck, tours[truck], totals)
        )
    total = costs.sum()
    for move, temperature in enumerate(temperatures):
        one, other = _propose(stops, tours, owner, new, draws[move])
        before = costs[other] + (costs[one] if one != other else 0.0)
        limit, theirs = (
            before - temperature * np.log(1 - draws[move, 6]),
            _tour_cost(stops, trucks, other, new[1], totals),
        )
        ours = _tour_cost(stops, trucks, one, new[0], totals) if one != other and theirs < limit else 0.0
        if ours + theirs < limit:
            if one != other:
                costs[one] = _take(tours, owner, one, new[0], ours)
            costs[other] = _take(tours, owner, other, new[1], theirs)
            total += ours + theirs - before
            if total < record - 1e-9 * abs(total):
                record = total
                for truck in range(len(tours)):
                    _take(best, owner, truck, tours[truck], 0.0)
    return record


@helper
def _take(tours: Ints, owner: Ints, truck: int, tour: Ints, cost: float) -> float:
    tours[truck, 0] = tour[0]
    for at in range(1, tour[0] + 1):
        tours[truck, at], owner[tour[at]] = tour[at], truck
    return cost
