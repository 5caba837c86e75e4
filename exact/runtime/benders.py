"""The steps of the Benders decomposition and of the search for its plans."""

import math

from exact.benders.master import BendersMaster
from exact.core import clock
from exact.core.state import SolverState
from exact.dantzig_wolfe.column_generation import PeriodDecomposition
from exact.heuristics.fix_and_optimise import FixAndOptimise
from exact.heuristics.relax_and_fix import relax_and_fix
from exact.model.relaxations import Relaxations

MASTER_GAP = 2e-4
SHORT_ROUND = 0.12
"""A master without lines is quick to solve, so its cuts hold the bound back. A round gets this share."""


class BendersSolver:
    """Each public method is a step of a schedule of `seconds` in all. `first_cuts` must come first."""

    master: BendersMaster

    def __init__(self, state: SolverState, relaxations: Relaxations, seconds: float) -> None:
        self.state, self._relaxations, self._short_round = state, relaxations, SHORT_ROUND * seconds

    def first_cuts(self, seconds: float) -> None:
        self.master = BendersMaster(self.state, self._relaxations, 0.75 * seconds)
        usual_tours = self.master.cuts.tours_if_goods_abound(0.25 * seconds)
        self._plans = FixAndOptimise(self.state, self._relaxations, usual_tours)

    def first_plan(self, _seconds: float) -> None:
        """Rounds in haste and routes by insertion alone, so that there is a plan early."""
        self.relax_and_fix(0)

    def relax_and_fix(self, seconds: float) -> None:
        problem = self.master.problem
        packing = self.state.data if "lot_runs" in problem.columns else None
        if (values := relax_and_fix(problem, seconds, packing)) is not None:
            self._plans.to_plan(values, problem.cost_of(values), seconds / 8)

    def setup_cuts(self, seconds: float) -> None:
        self.master.tighten_root(seconds)

    def move_lots(self, seconds: float) -> None:
        self._plans.move_lots(seconds)

    def fix_and_optimise(self, seconds: float) -> None:
        self._plans.improve(seconds)

    def period_decomposition(self, seconds: float) -> None:
        """Where the days are few or easy it soon converges, and leaves its time to the master's tree."""
        state = self.state
        cores = state.cores if state.has_start_plan else 1
        periods = PeriodDecomposition(self.master.problem, state.prove, seconds, cores)
        periods.solve(state.best.values if state.best else None)

    def short_rounds(self, seconds: float) -> None:
        self.rounds(seconds, self._short_round)

    def rounds_with_lines(self, seconds: float) -> None:
        self.master.add_lines()
        self.rounds(seconds)

    def rounds(self, seconds: float, a_round: float = math.inf) -> None:
        """Solve the master and cut its solution off, until that changes nothing. The best becomes a plan."""
        state, master, deadline = self.state, self.master, clock.now() + seconds
        if state.best and not master.has_lines:
            master.cut_off(state.best.values, seconds / 4)
        while (left := deadline - clock.now()) > 0 and not state.done:
            # While more rounds are to come, their cuts are worth more than this one's proof.
            cheapest = min(master.cheapest.bound, state.cost)
            open_gap = 1 - state.bound / cheapest if cheapest > 0 else 0.0
            gap = MASTER_GAP if math.isinf(a_round) else max(MASTER_GAP, open_gap / 4)
            began = clock.now()
            found = master.branch(min(left, a_round), gap)
            unfinished = clock.now() - began > 0.95 * a_round
            for values in found[:-5:-1]:
                master.cut_off(values, min(seconds / 4, deadline - clock.now()))
            if unfinished:  # Further rounds would hardly leave the root either.
                master.cut_at_root(min(2 * a_round, state.seconds_left))
                break
            if not found or master.cheapest.bound <= state.bound * (1 + 1.5 * MASTER_GAP):
                break
        production, cost = master.cheapest
        if production is not None and cost < state.cost and not state.done:
            self._plans.to_plan(production, cost, seconds / 16)
