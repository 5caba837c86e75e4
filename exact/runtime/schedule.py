"""A schedule is a table of steps: a method, the condition under which it runs, and its share of the time."""

import logging
from collections.abc import Callable, Collection, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import Any

from dairy import Rule
from exact.core import clock
from exact.core.modelled_rules import MODELLED_RULES
from exact.core.state import SolverState

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Step:
    """One row of a schedule.

    Attributes:
        name: The method, as the docs and the benchmark call it.
        run: Is given the schedule's solver and its seconds. It may end sooner.
        when: Is asked once the step's turn has come.
        share: The most that it gets of the time that is left.
        until: The share of the schedule's whole time by which it must end.
        at_least: Seconds that it gets despite `share` and `until`, if so many are left.
        plans_only: Such a step is left out if there is a start plan, and moves to a second core if there
            is one.
        rules: The optional rules that the method supports. It is skipped on an instance that uses another.
    """

    name: str
    run: Callable[[Any, float], object]
    when: Callable[[Any], object] = lambda _: True
    share: float = 1.0
    until: float = 1.0
    at_least: float = 0.0
    plans_only: bool = False
    rules: Collection[Rule] = MODELLED_RULES

    def applies(self, solver: Any) -> bool:
        return solver.state.data.rules.issubset(self.rules) and bool(self.when(solver))

    def seconds(self, left: float, total: float) -> float:
        allowed = min(self.share * left, left - (1 - self.until) * total)
        return max(allowed, min(self.at_least, left))


def run_schedule(steps: Sequence[Step], solver: Any, seconds: float) -> None:
    """Take the steps in order, until there is a proof or the time is up. `solver.state` gets the results."""
    state: SolverState = solver.state
    deadline = clock.now() + seconds

    def take(*chosen: Step) -> None:
        for step in chosen:
            if state.done or clock.now() >= deadline or not step.applies(solver):
                continue
            if (allowed := step.seconds(deadline - (began := clock.now()), seconds)) > 0:
                step.run(solver, allowed)
                cost, bound = state.cost * state.units.money, state.bound * state.units.money
                log.debug(
                    "%s took %.1f s: cost %.2f, bound %.2f", step.name, clock.now() - began, cost, bound
                )

    with ThreadPoolExecutor(1) as second_core:
        planning = None
        for step in steps:
            if not step.plans_only or not (state.has_start_plan or state.cores > 1):
                take(step)
            elif not (state.has_start_plan or planning):
                # On a core of their own, these steps need leave no time for the bound.
                planning = second_core.submit(take, *(replace(s, until=1.0) for s in steps if s.plans_only))
        if planning:
            planning.result()
