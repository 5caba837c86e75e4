"""A day's lots put on the lines by simulated annealing. Rounding an LP packs full lines badly."""

import functools
import itertools
import math
import random
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from exact.core.preprocessing import Index, Preprocessed

MOVES_A_JOB = 700
MOST_ORDERED_EXACTLY = 4


class _Job(NamedTuple):
    """Lots that share a line: one, or a whole family's if it may not be split."""

    family: int
    products: tuple[int, ...]
    minutes: list[float]  # [line], infinite where it cannot run


def pack_lines(
    data: Preprocessed, day: int, output: dict[int, float], lost_share: float = 0.25
) -> list[Index]:
    """The day, line and product of lots for this output of each product, in running order.

    A line may be left with more than fits, for an LP to cut down. Of that excess, `lost_share` is priced as
    a shortage, and the rest is expected to be made on another day.
    """
    packer = _Packer(data, day, _jobs(data, day, output), lost_share)
    lots: dict[Index, None] = {}
    for line, jobs in enumerate(packer.anneal()):
        order = packer.sequence(line, frozenset(job.family for job in jobs))[0]
        for job in sorted(jobs, key=lambda job: order.index(job.family)):
            lots |= dict.fromkeys((day, line, product) for product in job.products)
    return list(lots)


def _jobs(data: Preprocessed, day: int, output: dict[int, float]) -> list[_Job]:
    instance, jobs = data.instance, list[_Job]()
    for product, quantity in output.items():
        limit, parts = data.lot_limit[day, :, product], 1
        if instance.split_lots and instance.split_families and limit.max() > 0:
            most = min(quantity / max(instance.products.min_lot[product], 1e-9), (limit > 0).sum())
            parts = max(int(min(math.ceil(quantity / limit.max() - 1e-6), most)), 1)
        filling = quantity / parts / np.where(limit >= 0, instance.lines.rate[:, product], 1)
        minutes = np.where(limit >= 0, instance.lines.setup_minutes[:, product] + filling, np.inf)
        jobs += [
            _Job(int(instance.family_of_product[product]), (product,), minutes.tolist()) for _ in range(parts)
        ]
    if not instance.split_families:
        families = [[job for job in jobs if job.family == family] for family in {job.family for job in jobs}]
        jobs = [
            _Job(
                own[0].family,
                tuple(job.products[0] for job in own),
                np.sum([job.minutes for job in own], 0).tolist(),
            )
            for own in families
        ]
    return [job for job in jobs if min(job.minutes) < math.inf]


class _Packer:
    def __init__(self, data: Preprocessed, day: int, jobs: list[_Job], lost_share: float) -> None:
        instance = self._instance = data.instance
        self._day, self._jobs = day, jobs
        self._deadline, self._fixed = (
            instance.line_deadline[day].tolist(),
            instance.line_day_cost[day].tolist(),
        )
        self._regular, self._overtime = (
            instance.calendar.regular_minutes[day],
            instance.calendar.overtime_cost[day],
        )
        self._lost_minute = float(
            instance.lines.rate.mean() * instance.centers.shortage_cost.mean() * lost_share
        )
        self.sequence = functools.cache(self._sequence)

    def _sequence(self, line: int, families: frozenset[int]) -> tuple[tuple[int, ...], float, float]:
        """A good order of these families, its minutes outside the lots, and its cost."""
        instance = self._instance
        minutes, cost = (
            instance.lines.changeover_minutes[line],
            instance.lines.changeover_cost[self._day, line],
        )
        ready = instance.ready_minute[self._day, line, instance.recipe_of_family]

        def measured(order: tuple[int, ...]) -> tuple[tuple[int, ...], float, float]:
            pairs = list(itertools.pairwise(order))
            spent = sum(ready[first] for first in order[:1]) + sum(minutes[pair] for pair in pairs)
            return order, float(spent), float(sum(cost[pair] for pair in pairs))

        def best(orders: Iterable[tuple[int, ...]]) -> tuple[int, ...]:
            return min(map(measured, orders), key=lambda each: each[1] * (self._overtime + 1e-6) + each[2])[0]

        listed = sorted(families)
        order = best(itertools.permutations(listed[:MOST_ORDERED_EXACTLY]))
        for family in listed[MOST_ORDERED_EXACTLY:]:
            order = best([(*order[:at], family, *order[at:]) for at in range(len(order) + 1)])
        return measured(order)

    def _line(self, line: int, jobs: list[_Job]) -> tuple[float, float]:
        """Its cost without overtime, and when it ends."""
        if not jobs:
            return 0.0, 0.0
        _, minutes, cost = self.sequence(line, frozenset(job.family for job in jobs))
        end = minutes + sum(job.minutes[line] for job in jobs)
        late = max(end - self._deadline[line], 0)
        return self._fixed[line] + cost + late * (self._lost_minute + 1e-6), end - late

    def _total(self, lines: list[tuple[float, float]]) -> float:
        costs, ends = zip(*lines, strict=True)
        return float(sum(costs) + self._overtime * max(max(ends) - self._regular, 0))

    def anneal(self) -> list[list[_Job]]:
        """Each line's jobs. A move shifts or swaps a job, or a family's block of them."""
        rng, count = random.Random(self._day), len(self._deadline)
        on: list[list[_Job]] = [[] for _ in range(count)]
        for job in self._jobs:
            on[int(np.argmin(job.minutes))].append(job)
        lines = [self._line(line, jobs) for line, jobs in enumerate(on)]
        least = total = self._total(lines)
        best, moves = list(on), MOVES_A_JOB * len(self._jobs) * (count > 1)
        hottest = 10 * self._lost_minute + max(self._fixed) / 4

        def part(line: int, chance: float) -> tuple[list[_Job], list[_Job]]:
            """The jobs that leave the line, and those that stay."""
            if not on[line] or rng.random() > chance:
                return [], on[line]
            chosen, block = rng.choice(on[line]), rng.random() < 0.3
            leaves = [job is chosen or (block and job.family == chosen.family) for job in on[line]]
            return list(itertools.compress(on[line], leaves)), [
                job for job, go in zip(on[line], leaves, strict=True) if not go
            ]

        for move in range(moves):
            one, other = rng.sample(range(count), 2)
            (out, kept), (back, stay) = part(one, 1), part(other, 0.6)
            if any(
                job.minutes[line] == math.inf for jobs, line in ((out, other), (back, one)) for job in jobs
            ):
                continue
            trial = list(lines)
            trial[one], trial[other] = self._line(one, kept + back), self._line(other, stay + out)
            cost = self._total(trial)
            if cost < total - hottest * 0.002 ** (move / moves) * math.log(1 - rng.random()):
                on[one], on[other], lines, total = kept + back, stay + out, trial, cost
                if total < least:
                    least, best = total, list(on)
        return best
