"""What it would cost to bring more to a center, on top of a plan."""

from collections.abc import Collection, Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from dairy.diagnosis.causes import Cause
from dairy.diagnosis.insertion_times import insertion_times
from dairy.diagnosis.reach import Mask
from dairy.evaluation.duty import routes_by_vehicle
from dairy.evaluation.outcome import Outcome
from dairy.evaluation.stock import stop_loads
from dairy.instance import TOLERANCE, Floats, Rule, rules_in_use

_CLOCK_RULES = {Rule.TIME_WINDOWS, Rule.DUTY_LIMIT, Rule.DRIVER_COST}
# Whether the windows, and whether the limits on duty, are lifted. Each pair has its best place for a stop.
_LIFTS = tuple(product((False, True), repeat=2))
_BARS = Cause.CENTER_CLOSED, Cause.NO_VISIT_LEFT, Cause.NO_ACCESS, Cause.TRUCK_OFF, Cause.NO_TRIP_LEFT


class _Way(NamedTuple):
    """A trip of the plan or a new one, as a way to bring more to each center. A day's ways are stacked."""

    fixed_cost: Floats  # [lifts, centers]; infinite where the clock forbids it
    load_cost: Floats  # [lifts, centers]
    barred: Mask  # [bars, centers]
    room: Floats  # [1]
    min_load: Floats  # [1]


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

    def __init__(self, outcome: Outcome, short: Floats, least: Floats, frozen_days: int) -> None:
        instance = self.instance = outcome.instance
        self.short, self.least, self.frozen_days = short, least, frozen_days
        self.has_clock = bool(rules_in_use(instance) & _CLOCK_RULES)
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

    def load_cost(self, wanted: Floats, lifted: Collection[Cause]) -> Floats:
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
                fits = (served >= least) & ~ways.barred[:, bars].any(axis=1)
                if Cause.MIN_LOAD not in lifted:
                    fits &= load >= ways.min_load
                each = ways.fixed_cost[:, lift] / np.maximum(served, least) + ways.load_cost[:, lift]
                cost[day, centers] = np.where(fits, each, np.inf).min(axis=0)
        return cost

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
            fixed, haul = self._new_stop(day, work, trips, at, loads)
            to_stop = np.zeros(self.instance.size["centers"])
            to_stop[trip] = self.instance.trip_prices(vehicle, trip)[1]
            own, room = np.isin(centers, trip), fleet.max_load[[vehicle]] - loads.sum()
            yield _Way(
                np.where(own, 0, fixed),
                np.where(own, to_stop[centers], haul),
                barred & ~own,
                room,
                np.zeros(1),
            )
        barred[3:] = [[most_trips == 0], [len(trips) >= most_trips > 0]]
        for at in range(len(trips) + 1 if self.has_clock else 1):
            fixed, haul = self._new_stop(day, work, [*trips[:at], [], *trips[at:]], at, np.zeros(0))
            fixed += 0 if trips else fleet.fixed_cost[vehicle]
            yield _Way(fixed, haul, barred, fleet.max_load[[vehicle]], fleet.min_load[[vehicle]])

    def _new_stop(
        self, day: int, work: _VehicleDay, trips: Sequence[list[int]], changed: int, loads: Floats
    ) -> tuple[Floats, Floats]:
        """`[lifts, centers]`: the fixed cost of the best place in `trips[changed]`, and its cost per load."""
        places, stops = self.centers[day] + 1, np.array(trips[changed], dtype=np.int64) + 1
        before, after = np.append(0, stops)[:, None], np.append(stops, 0)[:, None]
        on_board = loads.sum() - np.append(0, loads.cumsum())[:, None]
        (trip_in, haul_in), (trip_out, haul_out), (trip_old, haul_old) = (
            self.instance.leg_costs(work.vehicle, *leg)
            for leg in ((before, places), (places, after), (before, after))
        )
        detour = trip_in + trip_out - trip_old * bool(len(stops)) + (haul_in + haul_out - haul_old) * on_board
        per_load = np.append(0, haul_old.cumsum()[:-1])[:, None] + haul_in
        fixed = detour + self._driver_cost(day, work, trips, changed)
        best = np.argmin(fixed + per_load * self.short[day, places - 1], axis=1)
        columns = np.arange(len(places))
        return fixed[np.arange(len(_LIFTS))[:, None], best, columns], per_load[best, columns]

    def _driver_cost(self, day: int, work: _VehicleDay, trips: Sequence[list[int]], changed: int) -> Floats:
        """`[lifts, positions, centers]`: the cost of the longer duty; infinite where the clock forbids it."""
        if not self.has_clock:
            return np.zeros((len(_LIFTS), 1, 1))
        fleet, vehicle, costs = self.instance.vehicles, work.vehicle, []
        times = insertion_times(self.instance, day, vehicle, trips, changed, self.centers[day])
        for no_windows, no_limit in _LIFTS:
            duty = times.busy if no_windows else times.duty
            back = fleet.start_minute[day, vehicle] + times.busy if no_windows else times.back
            in_limits = (duty <= fleet.max_duty_minutes[vehicle] + TOLERANCE) & (
                back <= fleet.end_minute[day, vehicle] + TOLERANCE
            )
            allowed = (duty < np.inf) & (in_limits | no_limit)
            longer = np.where(allowed, duty - work.duty_minutes, 0).clip(0)
            costs.append(np.where(allowed, fleet.minute_cost[vehicle] * longer, np.inf))
        return np.array(costs)
