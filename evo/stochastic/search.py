"""The search for a plan of low replay cost: propose a layout, tune it, and rank it on common samples."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

import numpy as np

import dairy
from dairy import Instance, NoPlanError, Plan
from dairy.evaluation.checker import known_part
from dairy.instance import Floats
from dairy.scenarios.forecast import Forecast, Purpose
from dairy.scenarios.outlook import SAMPLES
from dairy.scenarios.replay import TAIL, Replay, replay
from dairy.scenarios.reservations import as_reserved, with_buffers, with_orders
from dairy.support.ranges import require_count
from evo.engine import Observer
from evo.solving import Result, solve
from evo.stochastic.layout import Layout
from evo.stochastic.program import Program
from evo.stochastic.rerouting import rerouted
from evo.stochastic.simulation import Simulation
from evo.stochastic.stages import Stages
from evo.stochastic.stand_ins import marked_up, plant_alone, safety_factor
from evo.stochastic.tuning import Effort, tuned
from evo.stopping import Limits
from evo.variant import Variant
from evo.warming import warm_up

_FIRST_SHARE, _LEAST_SHARE, _LEAST_COUNTED_SHARE = 0.08, 0.03, 0.15
_TUNING_SHARE, _REROUTING_SHARE, _PROPOSALS_SHARE, _PROPOSALS_END = 0.12, 0.04, 0.75, 0.96
_VISITS_A_SECOND, _PRODUCT_DAYS_A_SECOND = 6, 4
"""How long a run on the whole instance, or on the plant alone, is worth making."""
_USUAL_SECONDS = 60
_MARK_UPS = (0.65, 0.85, 0.45, 0.0, 1.1, 0.75, 0.25, 0.55)
_BUFFERS = (1.0, 0.75, 0.5, 1.25)
_TAIL_CAUTION = 4.0
"""By how much more a shortage counts in the proposals, at a risk of 1."""
_RANKED_ORDERS, _STEP_ORDERS, _LEAST_RANKED, _LEAST_IN_A_STEP = 3_000_000, 150_000, 100, 20
"""Samples times orders, of the common samples and of a step of tuning; and the fewest samples."""
_FEW_SAMPLES = 256
_MOVES = 2000
_POLISHING = 0.7
"""Of the time that is left. The rest is for the last check."""


def solve_stochastic(
    instance: Instance,
    variant: Variant,
    forecast: Forecast,
    *,
    risk: float = 0.0,
    samples: int = SAMPLES,
    as_ordered: bool = False,
    seed: int = 0,
    start: Plan | None = None,
    observer: Observer | None = None,
    interrupted: Callable[[], bool] | None = None,
) -> tuple[Instance, Result]:
    """Search for a plan whose replay is cheap.

    Args:
        instance: The problem, with the orders as given.
        variant: The algorithm that proposes lots and routes. Its limits hold for the whole search.
        forecast: What the orders may turn out to be.
        risk: From 0, for the mean cost, to 1, for the mean of the dearest 5% of the samples.
        samples: The most on which plans are ranked. A large instance gets fewer.
        as_ordered: Plan deliveries of the orders as given, so that the plan is valid for `instance`.
        seed: Seeds the search. Without a time limit, a seed repeats exactly.
        start: A plan to begin from. It need not be valid.
        observer: Is given each row of the history, whose `best` is the cost on the common samples.
        interrupted: Is polled. When it returns true, the best plan so far is the answer.

    Returns:
        The instance with the orders that the plan reserves goods for, and the result for that instance.

    Raises:
        InputError: As `solve`.
        NoPlanError: If no plan is found for the orders as given.
    """
    if forecast.is_certain and not (as_ordered and (forecast.mean != instance.centers.demand).any()):
        certain = with_orders(instance, forecast.scenarios[0])
        return certain, solve(
            certain, variant, seed=seed, start=start, observer=observer, interrupted=interrupted
        )
    require_count("seed", seed, least=0)
    variant.require_supported(instance)
    warm_up(variant)
    warm_up_simulation()
    rng = Purpose.SEARCH.rng(seed)
    return _Search(
        instance, forecast, risk, samples, as_ordered, rng, Stages(variant, rng, observer, interrupted)
    ).run(start)


def retuned(
    instance: Instance,
    forecast: Forecast,
    risk: float,
    seed: int,
    interrupted: Callable[[], bool],
    settled: Sequence[Plan],
    others: Sequence[Plan],
) -> list[tuple[Plan, float]]:
    """The plans that are valid, and the `others` with new buffers too, each with its replay's cost."""
    rng = Purpose.SEARCH.rng(seed)
    search = _Search(
        instance, forecast, risk, SAMPLES, True, rng, Stages(Limits(generations=0), rng, None, interrupted)
    )
    found = [*map(search.offer, settled), *(each for plan in others for each in search.consider(plan))]
    return [(dairy.certify(instance, each.plan), each.cost) for each in found if each]


@cache
def warm_up_simulation() -> None:
    """Compile the kernels, or load them from the cache."""
    count = dairy.Dimensions(centers=1, products=1, families=1, recipes=1, lines=1, vehicles=1, days=1)
    instance = dairy.generate(count, "regional")
    trip = dairy.Route(1, instance.vehicles.name[0], (dairy.Stop(instance.centers.name[0], {}),))
    layout = Layout(instance, Plan("", 0.0, routes=(trip,)), instance.max_delivery)
    rerouted(layout, layout.planned(), instance.centers.demand[None], 1.0, 1, np.random.default_rng(0), bool)


class _Candidate(NamedTuple):
    plan: Plan
    replayed: Replay
    cost: float


class _Tuned(NamedTuple):
    candidate: _Candidate
    layout: Layout
    values: Floats


class _Search:
    def __init__(
        self,
        instance: Instance,
        forecast: Forecast,
        risk: float,
        samples: int,
        as_ordered: bool,
        rng: np.random.Generator,
        stages: Stages,
    ) -> None:
        self._given, self._instance = instance, dairy.fold_prices(dairy.snap_limits(instance))
        self._forecast, self._risk, self._as_ordered, self._rng, self._stages = (
            forecast,
            risk,
            as_ordered,
            rng,
            stages,
        )
        self._caution, orders = 1 + _TAIL_CAUTION * risk, forecast.mean.size
        self._common = forecast.sample(
            min(samples, max(_RANKED_ORDERS // orders, _LEAST_RANKED)), rng, stratified=True
        )
        self._deviation = self._common.std(axis=0) + np.abs(forecast.mean - instance.centers.demand) / 10
        in_a_step = min(max(_STEP_ORDERS // orders, _LEAST_IN_A_STEP), 256) * (1 + 2 * (risk > 0))
        self._in_a_step = round(round(in_a_step * TAIL) / TAIL)
        highest = with_orders(instance, np.maximum(forecast.highest, instance.centers.demand))
        self._most = (instance if as_ordered else highest).max_delivery
        self._best: _Candidate | None = None
        self._best_tuned: _Tuned | None = None
        self._tuning = 0.0
        """The share of the time that the latest tuning took."""
        self._steps: dict[str, dict[str, float]] = {}

    def run(self, start: Plan | None) -> tuple[Instance, Result]:
        stages = self._stages
        with self._step("as_given"):
            first = stages.run(self._given, _FIRST_SHARE, start, briefly=True).plan
            self.offer(first)
        if start and not stages.budget.expired():
            with self._step("start"):
                self.consider(start)
        (whole, plant), factor = self._shares(first), safety_factor(self._instance, first, self._caution)
        mark_ups, buffers = itertools.cycle(_MARK_UPS), itertools.cycle(_BUFFERS)
        while share := self._affordable(whole):
            self._propose_whole(next(mark_ups) * factor, share, start)
            while self._best_tuned and (share := self._affordable(plant)):
                self._propose_lots(self._best_tuned, next(buffers), share)
                if self._steps["plant"]["calls"] % 2 == 0 and self._affordable(whole) == whole:
                    break
        if self._best_tuned and not stages.budget.expired():
            with self._step("polishing"):
                self._polish(self._best_tuned)
        plan, budget = self.best.plan, stages.budget
        instance = self._given if self._as_ordered else as_reserved(self._given, plan)
        details: dict[str, Any] = {"source": "search", "steps": self._steps, "samples": len(self._common)}
        counts = budget.seconds, budget.generation, budget.evaluations, stages.stop_reason
        return instance, Result(dairy.certify(instance, plan), tuple(stages.history), *counts, details)

    def consider(self, plan: Plan) -> list[_Candidate]:
        """Offer a plan as it is and tuned. Returns those of the two that are valid."""
        plan = known_part(self._given, plan)[0]
        own = self.offer(plan)
        found = self._tune(plan) if own else None
        return [each for each in (own, found and found.candidate) if each]

    @property
    def best(self) -> _Candidate:
        assert self._best
        return self._best

    def _shares(self, plan: Plan) -> tuple[float, float]:
        """Of a run on the whole instance and of one on the plant, by their sizes and their costs."""
        costs, ordered = dairy.check(self._given, plan).costs, self._forecast.mean > 0
        road = costs.vehicle + costs.transport + costs.driver + costs.shortage
        lots = costs.line + costs.batch + costs.changeover + costs.overtime + costs.holding
        odds, seconds = (road + 1e-9) / (road + lots + 2e-9), self._stages.seconds
        whole = odds * ordered.any(axis=2).sum() / _VISITS_A_SECOND / (seconds or _USUAL_SECONDS)
        plant = (1 - odds) * ordered.any(axis=1).sum() / _PRODUCT_DAYS_A_SECOND / (seconds or _USUAL_SECONDS)
        rounds = _PROPOSALS_SHARE / (whole + 2 * plant)
        fit = rounds / max(int(rounds), 1)
        least = _LEAST_SHARE if seconds else _LEAST_COUNTED_SHARE
        return float(max(whole * fit, least)), float(max(plant * fit, least))

    def _affordable(self, share: float) -> float:
        """That share, or what is left of it beside its tuning and the polishing; 0 if that is too little."""
        left = _PROPOSALS_END - self._stages.spent - 2.5 * self._tuning
        return min(share, left) if left >= max(share / 4, _LEAST_SHARE / 2) else 0.0

    def _propose_whole(self, factor: float, share: float, start: Plan | None) -> None:
        stand_in, found = (
            marked_up(self._given, self._forecast, self._common, factor, as_ordered=self._as_ordered),
            None,
        )
        with self._step("mark_up"), suppress(NoPlanError):
            plan = self._stages.run(stand_in, share, start).plan
            if (found := self._tune(plan)) is None:
                self.offer(plan)
        if found and not self._stages.budget.expired():
            with self._step("rerouting"):
                self._reroute(found)

    def _reroute(self, base: _Tuned) -> None:
        timer, demands = self._stages.timer(_REROUTING_SHARE), self._common[:_FEW_SAMPLES]
        plan = rerouted(
            base.layout, base.values, demands, self._caution, _MOVES, self._rng, lambda: timer() >= 1
        )
        if plan.routes != base.candidate.plan.routes:
            self._tune(plan, reach=0.5)

    def _propose_lots(self, base: _Tuned, size: float, share: float) -> None:
        (plan, replayed, _), layout, values = base
        visited = np.zeros(replayed.short.shape[:2])
        visited[layout.visit_day, layout.visit_center] = 1
        needs = Simulation(layout).run(values, self._common[:_FEW_SAMPLES]).delivered.mean(axis=0)
        needs += np.einsum("dc,dcp->dp", visited, replayed.short)
        with self._step("plant"), suppress(NoPlanError):
            stand_in = plant_alone(self._instance, plan, needs, self._common, size, self._caution)
            lots = self._stages.run(stand_in, share, Plan(stand_in.name, 0.0, plan.lots)).plan.lots
            if [replace(lot, quantity=0) for lot in lots] != [replace(lot, quantity=0) for lot in plan.lots]:
                self._tune(replace(plan, lots=lots))

    def _polish(self, base: _Tuned) -> None:
        """It sees far more samples than the common ones, so it stands unless those are clearly against it."""
        effort, left = Effort(120, 3 * self._in_a_step, 0.4, 0.004), 1 - self._stages.spent
        share = _POLISHING * left if self._stages.seconds else 1.0
        if found := self._improve(base.layout, self._program(base.layout), base.values, effort, share):
            differences = found.candidate.replayed.costs - self.best.replayed.costs
            error = differences.std() / np.sqrt(len(differences) * (TAIL if self._risk else 1))
            if found.candidate.cost < self.best.cost + 2 * error:
                self._best = found.candidate

    def _tune(self, plan: Plan, reach: float = 1.0) -> _Tuned | None:
        """Set a plan's quantities anew and offer it. None if no valid ones are found."""
        if self._stages.budget.expired():
            return None
        started = self._stages.spent
        program = self._program(layout := Layout(self._instance, plan, self._most))
        if (values := program.nearest(layout.planned())) is None:
            return None
        found = self._improve(layout, program, values, Effort(40, self._in_a_step, reach), _TUNING_SHARE)
        self._tuning = self._stages.spent - started
        return found

    def _program(self, layout: Layout) -> Program:
        return Program(layout, as_ordered=self._as_ordered, seconds=self._stages.seconds_left)

    def _improve(
        self, layout: Layout, program: Program, values: Floats, effort: Effort, share: float
    ) -> _Tuned | None:
        timer = self._stages.timer(share)
        values = tuned(
            layout, program, values, self._forecast, self._deviation, self._risk, effort, self._rng, timer
        )
        if (candidate := self.offer(layout.plan(values))) is None:
            return None
        found = _Tuned(candidate, layout, values)
        if self._best_tuned is None or candidate.cost < self._best_tuned.candidate.cost:
            self._best_tuned = found
        return found

    def offer(self, plan: Plan) -> _Candidate | None:
        """Check and rank a plan, and keep it if it is the best. None if it is not valid."""
        instance = self._given if self._as_ordered else with_buffers(self._given, plan)
        if not dairy.check(instance, plan).valid:
            return None
        replayed = replay(self._given, plan, self._common)
        candidate = _Candidate(plan, replayed, replayed.cost_at(self._risk))
        if self._best is None or candidate.cost < self._best.cost:
            self._best, self._stages.best = candidate, candidate.cost
            self._stages.record()
        return candidate

    @contextmanager
    def _step(self, name: str) -> Iterator[None]:
        """Count a step's calls, seconds and fall in the best cost."""
        before, started = self._best, self._stages.budget.seconds
        yield
        counts = self._steps.setdefault(name, {"calls": 0, "gain": 0.0, "seconds": 0.0})
        counts["calls"] += 1
        counts["gain"] += before.cost - self.best.cost if before else 0.0
        counts["seconds"] += self._stages.budget.seconds - started
