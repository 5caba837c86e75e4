"""Trips for given deliveries, day by day, with early deliveries where they save a visit."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from exact.core import clock
from exact.core.preprocessing import Preprocessed
from exact.core.routes import Tour
from exact.heuristics.ruin_and_recreate import (
    ACCEPTED,
    BEST,
    LOAD,
    MIN_LOAD,
    PLANT,
    PRIZE,
    DayOfJobs,
    Schedule,
    anneal,
)

FEWEST_ITERATIONS_A_JOB, MOST_ITERATIONS_A_JOB = 4, 2000
COOLING_STEPS = 12
SHRINKING = (1.0, 0.8, 0.6, 0.4, 0.2)
"""The shares of its own day's order that a job is tried with, if it did not fit."""
LIKELY_VISIT = 0.75


class Delivery(NamedTuple):
    tour: Tour
    drops: np.ndarray  # [stop, product]


def dispatch(
    data: Preprocessed, wanted: np.ndarray, seconds: float, visits: np.ndarray | None = None
) -> list[Delivery]:
    """Trips that obey every rule and bring as much of `wanted[day of the order, center, product]` as pays.

    A visit also brings later orders, where the center takes them, unless `visits[day, center]` of a
    relaxation expects another visit then.
    """
    deadline, left, room, deliveries = clock.now() + seconds, wanted.copy(), data.center_room.copy(), []
    load_per_unit = data.instance.products.load_per_unit
    for done, day in enumerate(data.driving_days):
        due, early = _orders_to_bring(data, day, left, room[day], visits)
        trips = _DayRouter(data, day, due.sum(axis=0), (due + early).sum(axis=0))
        trips.improve((deadline - clock.now()) / (len(data.driving_days) - done))
        for tour, shares, whole in trips.tours():
            centers = list(tour.centers)
            brought = (due[:, centers] + early[:, centers] * whole[:, None]) * shares[:, None]
            left[day:, centers] = np.maximum(left[day:, centers] - brought, 0)
            held = (brought @ load_per_unit)[::-1].cumsum(axis=0)[::-1]
            room[day:-1, centers] -= held[1:]
            deliveries.append(Delivery(tour, brought.sum(axis=0)))
        left[left < 1e-9 * wanted] = 0
    return deliveries


def _orders_to_bring(
    data: Preprocessed, day: int, left: np.ndarray, room: np.ndarray, visits: np.ndarray | None
) -> tuple[np.ndarray, np.ndarray]:
    """`[days ahead, center, product]` twice: what no later visit can bring, and what else may come now."""
    instance, ahead = data.instance, left[day:] * (data.orders[day] > 0)
    due, early = np.zeros((2, *ahead.shape))
    due[0], room = ahead[0], np.maximum(room, 0)
    last_chance, together = np.ones((2, ahead.shape[1]), bool)
    for later in range(1, min(len(ahead), int(instance.centers.early_days.max()) + 1)):
        orders = ahead[later] * (instance.centers.early_days >= later)[:, None]
        load = orders @ instance.products.load_per_unit
        last_chance &= ~data.orders[day + later].any(axis=1)
        together &= last_chance | ((load <= room) & due.any(axis=(0, 2)))
        if visits is not None:
            together &= last_chance | (visits[day + later] < LIKELY_VISIT)
        share = np.minimum(room / np.where(load > 0, load, 1), 1) * together
        due[later], early[later] = (orders * (share * now)[:, None] for now in (last_chance, ~last_chance))
        room = np.maximum(room - share * load, 0)
    if not (data.fresh[:, day] & data.can_make).any():
        # Only the opening stock can ship, and the day's own orders come first.
        spare = -due.sum(axis=(0, 1))
        for (made, product), quantity in data.opening_stock.items():
            spare[product] += quantity * (day in instance.shipping_days(made, product))
        early *= (early.sum(axis=0).cumsum(axis=0) <= np.maximum(spare, 0)).all(axis=1)[:, None] * (day == 0)
    return due, early


class _DayRouter:
    """A center's load is one job, or several equal ones if no truck takes it and it allows more visits."""

    def __init__(self, data: Preprocessed, day: int, due: np.ndarray, whole: np.ndarray) -> None:
        instance, self._day = data.instance, day
        centers, fleet, networks = instance.centers, instance.vehicles, instance.networks
        self._vehicles = vehicles = np.flatnonzero(data.loaded_trips[day])
        can_visit = data.can_visit[day, vehicles]
        largest = (can_visit * fleet.max_load[vehicles, None]).max(axis=0)
        due_load, load = due @ instance.products.load_per_unit, whole @ instance.products.load_per_unit
        parts = np.minimum(
            np.ceil(due_load / np.where(largest > 0, largest, np.inf)), centers.max_visits[day]
        )
        self._center = at = np.repeat(np.arange(len(load)), parts.astype(np.int64))
        self._whole = load[at] <= largest[at]
        self._due, self._all = due_load[at], load[at]
        self._due_share = np.minimum(1 / parts[at], largest[at] / self._due * (1 - 1e-12))
        self._share = np.where(self._whole, 1.0, self._due_share)
        self._worth = (due * np.maximum(centers.shortage_cost - instance.products.unit_cost, 0)).sum(axis=1)[
            at
        ]
        clocks = centers.opens_minute[day], centers.closes_minute[day], centers.picked_minute[day]
        jobs = np.column_stack([load, load, *clocks, centers.service_minutes])[at]
        trucks = (
            *(fleet.min_load, fleet.max_load, fleet.fixed_cost, fleet.minute_cost, fleet.max_duty_minutes),
            *(fleet.reload_minutes, fleet.start_minute[day], fleet.end_minute[day], data.loaded_trips[day]),
        )
        apart = (networks.trip[0] + 1e-3 * instance.roads.minutes + networks.haul[0])[np.ix_(at + 1, at + 1)]
        np.fill_diagonal(apart, -1)
        self._problem = DayOfJobs(
            jobs,
            at + 1,
            np.ascontiguousarray(np.argsort(apart, axis=1)),
            np.column_stack(trucks)[vehicles],
            networks.of_vehicle[vehicles],
            np.ascontiguousarray(can_visit[:, at]),
            np.array(networks.trip, order="C"),
            np.array(networks.haul, order="C"),
            np.array(instance.roads.minutes, order="C"),
            float(self._worth.sum() / max(self._due.sum(), 1e-300)),
        )
        self._weigh()
        self._schedule = Schedule(
            np.zeros((3, len(vehicles), 3 * len(at) + 3), np.int64),
            np.zeros((3, len(vehicles))),
            np.full(len(at), -1),
            np.zeros(3 * len(at) + 3, np.int64),
            np.zeros(len(at), np.int64),
            np.array([20_240 + day]),
        )

    def _weigh(self) -> None:
        self._problem.jobs[:, LOAD] = np.where(self._whole, self._all, self._due) * self._share
        self._problem.jobs[:, PRIZE] = self._worth * self._share

    def improve(self, seconds: float) -> None:
        """Anneal for most of the time, then fit in less of each job that is left over."""
        problem, schedule, jobs, started = self._problem, self._schedule, len(self._center), clock.now()
        if not jobs:
            return
        # With the full penalty on light trips, one truck after another would be filled from all over the map.
        iterations = few = FEWEST_ITERATIONS_A_JOB * jobs + 30
        anneal(problem._replace(underload=0.0), schedule, few, 0.0)
        a_job = schedule.cost[BEST].sum() / jobs
        took = clock.now() - started
        for step in range(COOLING_STEPS):
            if (left := started + seconds - (before := clock.now())) <= 0:
                break
            fitting = iterations * left / (COOLING_STEPS - step) / max(took, 1e-6)
            iterations = int(min(fitting, MOST_ITERATIONS_A_JOB * jobs / COOLING_STEPS)) + 1
            eased = problem._replace(underload=problem.underload * 0.5 ** (COOLING_STEPS - 1 - step))
            anneal(eased, schedule, iterations, 0.3 * a_job * 0.7**step)
            took = clock.now() - before
        anneal(problem, schedule, few, 0.0)
        for share in SHRINKING:
            if not (undone := schedule.vehicle < 0).any():
                break
            schedule.sequence[ACCEPTED], schedule.cost[ACCEPTED] = (
                schedule.sequence[BEST],
                schedule.cost[BEST],
            )
            self._whole[undone], self._share[undone] = False, share * self._due_share[undone]
            self._weigh()
            anneal(problem, schedule, few, 0.0)

    def tours(self) -> Iterator[tuple[Tour, np.ndarray, np.ndarray]]:
        """Each trip that has its minimum load, its stops' shares, and whether early orders come too."""
        for vehicle, truck, sequence in zip(
            self._vehicles.tolist(), self._problem.fleet, self._schedule.sequence[BEST], strict=True
        ):
            jobs = sequence[1 : sequence[0] + 1]
            for trip in (part[part != PLANT] for part in np.split(jobs, np.flatnonzero(jobs == PLANT))):
                if len(trip) and self._problem.jobs[trip, LOAD].sum() >= truck[MIN_LOAD] * (1 - 1e-12):
                    tour = Tour(self._day, vehicle, tuple(self._center[trip].tolist()))
                    yield tour, self._share[trip], self._whole[trip]
