"""What each generation of a search for a front does: first seek the cheapest plan, and then spread out."""

import math
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from dairy import Plan
from dairy.evaluation.fronts import hypervolume
from dairy.instance import Floats
from evo.archive import Archive
from evo.individual import Individual, Score
from evo.memetic.data.context import Context, Counts, OutOfTimeError, add_counts
from evo.memetic.data.genome import Genome
from evo.memetic.fronts.episodes import Episode
from evo.memetic.fronts.first_stage import FirstStage
from evo.memetic.fronts.pacing import CAPPED_CHILDREN, FILLING, PRICED_COOLING, Pace
from evo.memetic.fronts.subproblems import Point, Subproblems
from evo.memetic.fronts.targets import random_charge, random_gaps
from evo.memetic.fronts.tracing import Tracer

_GAPS = 16
"""That one generation fills."""
_LEAST_WORK = 1e-3


class FrontGenerations:
    """The population stays that of the cheapest plans. All others live in the engine's archive."""

    archive: Archive

    def __init__(self, context: Context, first: FirstStage, subproblems: Subproblems, pace: Pace) -> None:
        self._context, self._first, self._subproblems, self._pace = context, first, subproblems, pace
        self._spent = dict.fromkeys(pace.shares, 0.0)
        self._counts: Counts = {}
        self._values: dict[Genome, Floats] = {}
        """Of the genomes that are yet to be evaluated."""

    def use_archive(self, archive: Archive) -> None:
        self.archive = archive

    def populate(self, start: Plan | None) -> list[Genome]:
        return self._with_best_measured(self._first.generations.populate(start), math.inf)

    def breed(self, population: list[Individual]) -> list[Genome]:
        best = min(population, key=lambda member: member.order).genome
        if not self._first.is_over():
            return self._with_best_measured(self._first.generations.breed(population), best.valid_cost)
        step = min(self._spent, key=lambda step: self._spent[step] / self._pace.shares[step])
        tracing, points, started = self._tracer.context, list[Point](), time.monotonic()
        tracing.rng, tracing.moves, tracing.deadline = self._new_rng(), 0.0, math.inf
        work = tracing.work()
        with suppress(OutOfTimeError):
            points.extend(self._filled() if step == FILLING else self._searched(step, population, best))
        self._spent[step] += max(tracing.work() - work, _LEAST_WORK)
        self._count(step, points, time.monotonic() - started)
        self._values = dict(points)
        return list(self._values) or [best]

    def evaluate(self, genomes: list[Genome]) -> list[Score]:
        values = (tuple(map(float, self._values.get(genome, ()))) for genome in genomes)
        return [Score(each.cost, each.violation, own) for each, own in zip(genomes, values, strict=True)]

    def details(self, genome: Genome) -> dict[str, Any]:
        return {"steps": self._first.generations.details(genome)["steps"] | self._counts}

    def dump_state(self) -> dict[str, Any]:
        return {"first": self._first.dump(), "spent": dict(self._spent), "counts": dict(self._counts)}

    def load_state(self, data: dict[str, Any]) -> None:
        self._first.load(data["first"])
        self._spent = {step: data["spent"].get(step, 0.0) for step in self._spent}
        self._counts = data["counts"]

    @cached_property
    def _tracer(self) -> Tracer:
        return Tracer(self._subproblems, self._pace.is_joint, self._pace.descent)

    def _with_best_measured(self, genomes: list[Genome], rival: float) -> list[Genome]:
        """Only a plan that is the cheapest so far joins the archive, since measuring all would take long."""
        self._values = {}
        for best in sorted(genomes, key=lambda genome: genome.valid_cost)[:1]:
            if best.valid_cost < rival and (point := self._subproblems.measured(best)):
                self._values[best] = point.values
        return genomes

    def _filled(self) -> Iterator[Point]:
        """Points in gaps, each with the layout of one end and what pays of the other's."""
        rng, owners = self._context.rng, {each.objectives: each.genome for each in self.archive.members}
        for ends in random_gaps(self._front(), _GAPS, rng):
            levels = (ends[0] + rng.uniform(0.1, 0.9) * (ends[1] - ends[0]))[1:]
            genomes = [owners[key] for key in map(tuple, rng.permutation(ends).tolist()) if key in owners]
            if genomes and not self._context.expired():
                self._tracer.load(self._with_basis(genomes[0]))
                yield from filter(None, [self._tracer.within(levels, *genomes[1:])])

    def _searched(self, step: str, population: list[Individual], best: Genome) -> Iterator[Point]:
        """The points of an episode on each worker, and then their layouts at the levels around them."""
        episodes = [self._episode(step, population, best) for _ in range(self._pace.parallel)]
        with ThreadPoolExecutor(len(episodes), "memetic") as pool:
            outcomes = list((pool.map if episodes[1:] else map)(Episode.run, episodes))
        tracing = self._tracer.context
        tracing.moves += sum(outcome.moves for outcome in outcomes)
        yield from (point for outcome in outcomes for point in outcome.points)
        if tracing.by_clock:
            tracing.deadline = tracing.budget.seconds + self._pace.seconds
        for outcome in outcomes:
            for point in outcome.points[:1]:
                yield from self._tracer.offered(point, self.archive.values)

    def _episode(self, step: str, population: list[Individual], best: Genome) -> Episode:
        """It starts from the archive's best layout for its subproblem."""
        members, rng, count = self.archive.members, self._new_rng(), len(self._subproblems.rows)
        # While the search has no plan on the front, it goes on for the cost alone.
        front = self._front() if members else np.zeros((1, count + 1))
        charge, slopes = random_charge(front, step == CAPPED_CHILDREN, rng)
        if members:
            best = members[int(charge.on(np.array([each.objectives for each in members])).argmin())].genome
        mates = [] if step == PRICED_COOLING else [each.genome for each in (*members, *population)]
        parent = self._with_basis(best)
        return Episode(self._subproblems, charge, parent, mates, slopes, self._pace.seconds, rng)

    def _front(self) -> Floats:
        """Unless the front ends at 0, as with a valid idle plan, a made-up end there draws the search on."""
        values, end = self.archive.values, np.zeros(len(self.archive.corner))
        end[0] = max(self.archive.corner[0], 1.1 * values[:, 0].max(initial=0))
        return np.vstack([values, end]) if values[:, 1:].any(axis=1).all() else values

    def _with_basis(self, genome: Genome) -> Genome:
        """The first stage's program has another shape, so its genomes borrow the basis of a cheap member."""
        rows = len(self._tracer.state.model.program.rows)
        bases = (each.basis for each in (genome, *(member.genome for member in self.archive.members)))
        return replace(genome, basis=next((each for each in bases if len(each) == rows), genome.basis[:0]))

    def _count(self, step: str, points: list[Point], seconds: float) -> None:
        """The gain is in hypervolume."""
        values = np.vstack([self.archive.values, *(point.values for point in points)])
        gain = max(hypervolume(values, self.archive.corner) - self.archive.hypervolume, 0.0)
        add_counts(self._counts, {step: {"calls": 1, "gain": gain, "seconds": seconds}})

    def _new_rng(self) -> np.random.Generator:
        return np.random.default_rng(self._context.rng.integers(2**63))
