"""What it would cost to bring more to a center, on top of a plan."""

from collections.abc import Collection, Iterator, Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from dairy.diagnosis.causes import Cause
from dairy.diagnosis.headroom import Headroom, Limit
from dairy.diagnosis.insertion_times import insertion_times
from dairy.diagnosis.reach import Mask
from dairy.evaluation.duty import routes_by_vehicle
from dairy.evaluation.outcome import Outcome
from dairy.evaluation.stock import stop_loads
from dairy.instance import TOLERANCE, Floats, Rule, Weights, rules_in_use

_CLOCK_RULES = {Rule.TIME_WINDOWS, Rule.DUTY_LIMIT, Rule.DRIVER_COST}
# Whether the windows, and whether the limits on duty, are lifted. Each pair has its best place for a stop.
_LIFTS = tuple(product((False, True), repeat=2))
_BARS = Cause.CENTER_CLOSED, Cause.NO_VISIT_LEFT, Cause.NO_ACCESS, Cause.TRUCK_OFF, Cause.NO_TRIP_LEFT
_COUNTED = "km", "load_km", "duty", "visits", "trips", "vehicles"


class _Way(NamedTuple):
    """A trip of the plan or a new one, as a way to bring more to each center. A day's ways are stacked."""

    fixed_cost: Floats  # [lifts, centers]; infinite where the clock forbids it
    load_cost: Floats  # [lifts, centers]
    barred: Mask  # [bars, centers]
    room: Floats  # [1]
    min_load: Floats  # [1]
    vehicle: Any  # An index, or one for each of the stacked ways.
    adds: Floats  # [lifts, centers, quantities]: what it adds to each of `_COUNTED`, whatever it brings
    km_to_stop: Floats  # [lifts, centers]


class _Stop(NamedTuple):
    """The best place for a new stop on one trip, with arrays as in `_Way`."""

    fixed_cost: Floats
    load_cost: Floats
    adds: Floats
    km_to_stop: Floats


class _VehicleDay(NamedTuple):
    vehicle: int
    trips: list[list[int]]
    loads: list[Floats]
    duty_minutes: float


class Haulage:
    """Each way to deliver more: a larger drop, one more stop, or a new trip. Quantities are loads.

    A new stop goes where it suits all that the center is `short` of. Less than `least` does not count as
    more. Both are `[days, centers]`, by the day of delivery.
    """

    def __init__(
        self,
        outcome: Outcome,
        short: Floats,
        least: Floats,
        frozen_days: int,
        constraints: Sequence[Headroom],
    ) -> None:
        instance = self.instance = outcome.instance
        self.short, self.least, self.frozen_days = short, least, frozen_days
        self.constraints = [each for each in constraints if each.weights.keys() & _COUNTED]
        counts_duty = any("duty" in each for each in (instance.prices, *(c.weights for c in constraints)))
        self.has_clock = counts_duty or bool(rules_in_use(instance) & _CLOCK_RULES)
        self.centers = {day: np.flatnonzero(row) for day, row in enumerate(short) if row.any()}
        self.visits = np.zeros(short.shape)
        index, routes = instance.position["centers"], routes_by_vehicle(instance, outcome.plan)
        out = {}
        for ((day, vehicle), tour), duty in zip(sorted(routes.items()), outcome.duties, strict=True):
            trips = [[index[stop.center] for stop in route.stops] for route in tour]
            loads = [stop_loads(instance, route) for route in tour]
            out[day, vehicle] = _VehicleDay(vehicle, trips, loads, duty.minutes)
            for trip in trips:
                self.visits[day, trip] += 1
        self.ways = {}
        for day in self.centers:
            fleet = [
                out.get((day, at), _VehicleDay(at, [], [], 0.0)) for at in range(instance.size["vehicles"])
            ]
            ways = [way for work in fleet for way in self._ways(day, work)]
            self.ways[day] = _Way(*map(np.array, zip(*ways, strict=True)))
        self.priced = {day: self._usage(instance.prices, day) for day in self.ways}
        self.rooms = {
            day: {each.row: each.room(*self._usage(each.weights, day)) for each in self.constraints}
            for day in self.ways
        }

    def load_cost(self, wanted: Floats, lifted: Collection[Limit]) -> Floats:
        """`[days, centers]`: the cheapest way within the limits that are not lifted; infinite if none.

        A stop's fixed costs are spread over all of `wanted`, `[days, centers]`, that fits on the truck.
        """
        lift = _LIFTS.index((Cause.WINDOW in lifted, Cause.NO_DUTY_TIME in lifted))
        bars = [at for at, cause in enumerate(_BARS) if cause not in lifted]
        cost = np.full(wanted.shape, np.inf)
        for day, ways in self.ways.items():
            if day >= self.frozen_days or Cause.FROZEN in lifted:
                centers = self.centers[day]
                load, least = wanted[day, centers], self.least[day, centers]
                served = np.minimum(np.inf if Cause.TRUCK_FULL in lifted else ways.room, load)
                for row in self.rooms[day].keys() - lifted:
                    served = np.minimum(served, self.rooms[day][row][:, lift])
                fits = (served >= least) & ~ways.barred[:, bars].any(axis=1)
                if Cause.MIN_LOAD not in lifted:
                    fits &= load >= ways.min_load
                once, per_load = (part[:, lift] for part in self.priced[day])
                each = (ways.fixed_cost[:, lift] + once) / np.maximum(served, least)
                each += ways.load_cost[:, lift] + per_load
                cost[day, centers] = np.where(fits, each, np.inf).min(axis=0)
        return cost

    def _usage(self, weights: Weights, day: int) -> tuple[Floats, Floats]:
        """`[ways, lifts, centers]`: what each way adds to an expression, once and for each unit of load."""
        ways = self.ways[day]
        fixed, per_load = np.zeros((2, *ways.fixed_cost.shape))
        for at, name in enumerate(_COUNTED):
            if name in weights:
                weight = weights[name][day, ways.vehicle]
                weight = weight[:, None, self.centers[day]] if name == "visits" else weight[:, None, None]
                fixed += weight * ways.adds[..., at]
                per_load += weight * ways.km_to_stop * (name == "load_km")
        return fixed, per_load

    def _ways(self, day: int, work: _VehicleDay) -> Iterator[_Way]:
        fleet, vehicle, trips, centers = self.instance.vehicles, work.vehicle, work.trips, self.centers[day]
        most_visits, most_trips = (
            self.instance.centers.max_visits[day, centers],
            fleet.max_trips[day, vehicle],
        )
        visits_used = (most_visits > 0) & (self.visits[day, centers] >= most_visits)
        barred = np.zeros((len(_BARS), len(centers)), dtype=bool)
        barred[:3] = most_visits == 0, visits_used, fleet.serves[vehicle, centers] == 0
        for at, (trip, loads) in enumerate(zip(trips, work.loads, strict=True)):
            stop, places = self._new_stop(day, work, trips, at, loads), np.add([-1, *trip], 1)
            to_stop, km_to_stop = np.zeros((2, self.instance.size["centers"]))
            km_to_stop[trip] = self.instance.roads.km[places[:-1], places[1:]].cumsum()
            to_stop[trip] = self.instance.trip_prices(vehicle, trip)[1]
            own, room = np.isin(centers, trip), fleet.max_load[[vehicle]] - loads.sum()
            yield _Way(
                np.where(own, 0, stop.fixed_cost),
                np.where(own, to_stop[centers], stop.load_cost),
                barred & ~own,
                room,
                np.zeros(1),
                vehicle,
                stop.adds * ~own[:, None],
                np.where(own, km_to_stop[centers], stop.km_to_stop),
            )
        barred[3:] = [[most_trips == 0], [len(trips) >= most_trips > 0]]
        for at in range(len(trips) + 1 if self.has_clock else 1):
            fixed, haul, *use = self._new_stop(day, work, [*trips[:at], [], *trips[at:]], at, np.zeros(0))
            fixed += 0 if trips else fleet.fixed_cost[vehicle]
            yield _Way(
                fixed, haul, barred, fleet.max_load[[vehicle]], fleet.min_load[[vehicle]], vehicle, *use
            )

    def _new_stop(
        self, day: int, work: _VehicleDay, trips: Sequence[list[int]], changed: int, loads: Floats
    ) -> _Stop:
        """The best place in `trips[changed]`."""
        places, stops = self.centers[day] + 1, np.array(trips[changed], dtype=np.int64) + 1
        before, after = np.append(0, stops)[:, None], np.append(stops, 0)[:, None]
        on_board = loads.sum() - np.append(0, loads.cumsum())[:, None]
        (trip_in, haul_in), (trip_out, haul_out), (trip_old, haul_old) = (
            self.instance.leg_costs(work.vehicle, *leg)
            for leg in ((before, places), (places, after), (before, after))
        )
        detour = trip_in + trip_out - trip_old * bool(len(stops)) + (haul_in + haul_out - haul_old) * on_board
        per_load = np.append(0, haul_old.cumsum()[:-1])[:, None] + haul_in
        longer = self._longer_duty(day, work, trips, changed)
        minutes = np.where(longer < np.inf, longer, 0.0)
        fixed = detour + np.where(
            longer < np.inf, self.instance.vehicles.minute_cost[work.vehicle] * minutes, np.inf
        )
        best = np.argmin(fixed + per_load * self.short[day, places - 1], axis=1)
        columns, km = np.arange(len(places)), self.instance.roads.km
        chosen = np.arange(len(_LIFTS))[:, None], best, columns
        more_km = km[before, places] + km[places, after] - km[before, after] * bool(len(stops))
        km_to_stop = np.append(0, km[before, after].cumsum()[:-1])[:, None] + km[before, places]
        adds = (
            more_km[best, columns],
            (more_km * on_board)[best, columns],
            np.broadcast_to(minutes, fixed.shape)[chosen],
            *(1, not len(stops), not work.trips),
        )
        stacked = np.stack(np.broadcast_arrays(*adds), axis=-1)
        return _Stop(fixed[chosen], per_load[best, columns], stacked, km_to_stop[best, columns])

    def _longer_duty(self, day: int, work: _VehicleDay, trips: Sequence[list[int]], changed: int) -> Floats:
        """`[lifts, positions, centers]`: the further minutes of duty; infinite if the clock forbids it."""
        if not self.has_clock:
            return np.zeros((len(_LIFTS), 1, 1))
        fleet, vehicle, gains = self.instance.vehicles, work.vehicle, []
        times = insertion_times(self.instance, day, vehicle, trips, changed, self.centers[day])
        for no_windows, no_limit in _LIFTS:
            duty = times.busy if no_windows else times.duty
            back = fleet.start_minute[day, vehicle] + times.busy if no_windows else times.back
            in_limits = (duty <= fleet.max_duty_minutes[vehicle] + TOLERANCE) & (
                back <= fleet.end_minute[day, vehicle] + TOLERANCE
            )
            allowed = (duty < np.inf) & (in_limits | no_limit)
            longer = np.where(allowed, duty - work.duty_minutes, 0).clip(0)
            gains.append(np.where(allowed, longer, np.inf))
        return np.array(gains)
