"""Compiled ruin and recreate for one day's fixed loads (Schrimpf et al., 2000), under every rule of the road.

A vehicle's day is a sequence of jobs, in which `PLANT` ends a trip. A job may stay undone, at its prize.
"""

from typing import NamedTuple

import numpy as np

from dairy.support.jit import helper, kernel

PLANT = -1
MOST_REMOVED = 10
LOAD, PRIZE, OPENS, CLOSES, PICKED, SERVICE = range(6)
MIN_LOAD, MAX_LOAD, FIXED, MINUTE_COST, DUTY, RELOAD, START, END, TRIPS = range(9)
NOW, ACCEPTED, BEST = range(3)


class DayOfJobs(NamedTuple):
    jobs: np.ndarray  # [job, LOAD .. SERVICE]
    place: np.ndarray  # [job]
    nearest: np.ndarray  # [job, rank], the job itself first
    fleet: np.ndarray  # [vehicle, MIN_LOAD .. TRIPS]
    network: np.ndarray  # [vehicle]
    serves: np.ndarray  # [vehicle, job]
    trip: np.ndarray  # [network, place, place]
    haul: np.ndarray
    minutes: np.ndarray
    underload: float  # The penalty on each unit below a minimum load.


class Schedule(NamedTuple):
    sequence: np.ndarray  # [NOW / ACCEPTED / BEST, vehicle, position], after its length
    cost: np.ndarray  # [NOW / ACCEPTED / BEST, vehicle]
    vehicle: np.ndarray  # [job] now, or -1
    trial: np.ndarray  # Room for one sequence.
    waiting: np.ndarray  # Room for all jobs.
    random: np.ndarray  # The state of a linear congruential generator.


@helper
def _random(schedule: Schedule) -> float:
    schedule.random[0] = (schedule.random[0] * 48271) % 2147483647
    return schedule.random[0] / 2147483647


@helper
def _cost(day: DayOfJobs, vehicle: int, sequence: np.ndarray) -> float:
    """Infinite if the sequence breaks a rule other than the minimum load."""
    truck, jobs, network = day.fleet[vehicle], day.jobs, day.network[vehicle]
    cost, clock, left, slack, waited, trips, first = 0.0, truck[START], 0.0, np.inf, 0.0, 0, 1
    while first <= sequence[0]:
        end, load, picked = first, 0.0, 0.0
        while end <= sequence[0] and sequence[end] != PLANT:
            load, picked = load + jobs[sequence[end], LOAD], max(picked, jobs[sequence[end], PICKED])
            end += 1
        if end > first:
            trips += 1
            if load > truck[MAX_LOAD] or trips > truck[TRIPS]:
                return np.inf
            cost += day.underload * max(truck[MIN_LOAD] - load, 0.0)
            if trips == 1:
                clock = left = max(clock, picked)
            else:
                waited += max(picked - clock - truck[RELOAD], 0.0)
                clock = max(clock + truck[RELOAD], picked)
            here = 0
            for at in range(first, end):
                job = sequence[at]
                there = day.place[job]
                clock += day.minutes[here, there]
                waited += max(jobs[job, OPENS] - clock, 0.0)
                clock = max(clock, jobs[job, OPENS])
                if clock > jobs[job, CLOSES] or not day.serves[vehicle, job]:
                    return np.inf
                slack = min(slack, jobs[job, CLOSES] - clock + waited)
                cost += day.trip[network, here, there] + load * day.haul[network, here, there]
                clock, load, here = clock + jobs[job, SERVICE], load - jobs[job, LOAD], there
            cost, clock = cost + day.trip[network, here, 0], clock + day.minutes[here, 0]
        first = end + 1
    if trips == 0:
        return 0.0
    duty = clock - left - min(slack, waited)
    if clock > truck[END] or duty > truck[DUTY]:
        return np.inf
    return cost + truck[FIXED] + duty * truck[MINUTE_COST]


@helper
def _copy(source: np.ndarray, target: np.ndarray) -> None:
    for at in range(source[0] + 1):
        target[at] = source[at]


@helper
def _rewrite(day: DayOfJobs, schedule: Schedule, vehicle: int, source: np.ndarray) -> None:
    """Give the vehicle those of these jobs that are its own, with room for a new trip around each trip."""
    target, length = schedule.sequence[NOW, vehicle], 0
    for at in range(1, source[0] + 2):
        job = source[at] if at <= source[0] else PLANT
        in_trip = length > 0 and target[length] != PLANT
        if job != PLANT and schedule.vehicle[job] == vehicle:
            if not in_trip:
                length += 1
                target[length] = PLANT
            length += 1
            target[length] = job
        elif job == PLANT and in_trip:
            length += 1
            target[length] = PLANT
    target[0] = length
    schedule.cost[NOW, vehicle] = _cost(day, vehicle, target)


@helper
def _put(source: np.ndarray, position: int, job: int, target: np.ndarray) -> None:
    for at in range(1, source[0] + 1):
        target[at + (at >= position)] = source[at]
    target[0], target[position] = source[0] + 1, job


@helper
def _insert(day: DayOfJobs, schedule: Schedule, job: int, limit: float) -> None:
    """Put the job where it adds least, if that is below the limit, and never on a trip to its own place."""
    place, chosen, position = day.place[job], -1, 0
    for vehicle in range(len(day.fleet)):
        sequence, trip = schedule.sequence[NOW, vehicle], day.trip[day.network[vehicle]]
        before, barred = 0, False
        for at in range(1, sequence[0] + 2 if day.serves[vehicle, job] else 0):
            after = day.place[sequence[at]] if at <= sequence[0] and sequence[at] != PLANT else 0
            if before == 0:
                end, load, barred = at, day.jobs[job, LOAD], False
                while end <= sequence[0] and sequence[end] != PLANT:
                    load, barred = (
                        load + day.jobs[sequence[end], LOAD],
                        barred or day.place[sequence[end]] == place,
                    )
                    end += 1
                barred = barred or load > day.fleet[vehicle, MAX_LOAD]
                relief = day.underload * max(day.fleet[vehicle, MIN_LOAD] - load + day.jobs[job, LOAD], 0.0)
            if not barred and trip[before, place] + trip[place, after] - trip[before, after] - relief < limit:
                _put(sequence, at, job, schedule.trial)
                added = _cost(day, vehicle, schedule.trial) - schedule.cost[NOW, vehicle]
                if added < limit and _random(schedule) > 0.02:
                    limit, chosen, position = added, vehicle, at
            before = after
    if chosen >= 0:
        schedule.vehicle[job] = chosen
        _put(schedule.sequence[NOW, chosen], position, job, schedule.trial)
        _rewrite(day, schedule, chosen, schedule.trial)


@helper
def _ruin(day: DayOfJobs, schedule: Schedule) -> None:
    """Take out the jobs near one. Now and then its vehicle loses all, or swaps its day with another."""
    jobs, vehicles = len(day.jobs), len(day.fleet)
    seed, kind = int(_random(schedule) * jobs), _random(schedule)
    own, other = schedule.vehicle[seed], int(_random(schedule) * vehicles)
    swap = kind < 0.1 and own >= 0
    for job in range(jobs if kind < 0.15 and own >= 0 else 0):
        if schedule.vehicle[job] == own:
            schedule.vehicle[job] = other if swap else -1
        elif schedule.vehicle[job] == other and swap:
            schedule.vehicle[job] = own
    for rank in range(int(_random(schedule) * min(MOST_REMOVED, jobs)) + 1):
        schedule.vehicle[day.nearest[seed, rank]] = -1
    for vehicle in range(vehicles):
        source = own + other - vehicle if swap and vehicle in (own, other) else vehicle
        before, changed = schedule.sequence[ACCEPTED, source], source != vehicle
        for at in range(1, before[0] + 1):
            changed = changed or (before[at] != PLANT and schedule.vehicle[before[at]] != vehicle)
        if changed:
            _rewrite(day, schedule, vehicle, before)


@helper
def _recreate(day: DayOfJobs, schedule: Schedule) -> None:
    """Insert in random order, or the heavier jobs first. A new trip may need several jobs to pay."""
    count, by_load, hopeful = 0, _random(schedule) < 0.5, _random(schedule) < 0.3
    for job in range(len(day.jobs)):
        if schedule.vehicle[job] < 0:
            at = int(_random(schedule) * (count + 1))
            schedule.waiting[count], schedule.waiting[at] = schedule.waiting[at], job
            count += 1
    for left in range(count, 0, -1):
        at = left - 1
        for other in range(left if by_load else 0):
            if day.jobs[schedule.waiting[other], LOAD] > day.jobs[schedule.waiting[at], LOAD]:
                at = other
        job, schedule.waiting[at] = schedule.waiting[at], schedule.waiting[left - 1]
        _insert(day, schedule, job, np.inf if hopeful else day.jobs[job, PRIZE])


@helper
def _take(day: DayOfJobs, schedule: Schedule, source: np.int64, target: np.int64) -> float:
    """Copy one state over another, and return its cost with the prizes that it misses."""
    total = 0.0
    for job in range(len(day.jobs)):
        schedule.vehicle[job] = -1
    for vehicle in range(len(day.fleet)):
        sequence = schedule.sequence[source, vehicle]
        _copy(sequence, schedule.sequence[target, vehicle])
        schedule.cost[target, vehicle] = schedule.cost[source, vehicle]
        total += schedule.cost[source, vehicle]
        for at in range(1, sequence[0] + 1):
            if sequence[at] != PLANT:
                schedule.vehicle[sequence[at]] = vehicle
    for job in range(len(day.jobs)):
        total += day.jobs[job, PRIZE] if schedule.vehicle[job] < 0 else 0.0
    return total


@kernel(_nrt=False, error_model="numpy")
def anneal(day: DayOfJobs, schedule: Schedule, iterations: int, temperature: float) -> None:
    """Go on from the accepted state. At the end the present state is the best one."""
    now, accepted, best = np.int64(NOW), np.int64(ACCEPTED), np.int64(BEST)  # Or each is compiled apart.
    for state in range(ACCEPTED, BEST + 1):  # The penalty may have changed.
        for vehicle in range(len(day.fleet)):
            schedule.cost[state, vehicle] = _cost(day, vehicle, schedule.sequence[state, vehicle])
    least, current = _take(day, schedule, best, now), _take(day, schedule, accepted, now)
    for _ in range(iterations):
        _ruin(day, schedule)
        _recreate(day, schedule)
        cost = _take(day, schedule, now, now)
        if cost < current - temperature * np.log(_random(schedule)):
            current = _take(day, schedule, now, accepted)
            if cost < least:
                least = _take(day, schedule, now, best)
        else:
            _take(day, schedule, accepted, now)
    _take(day, schedule, best, now)
