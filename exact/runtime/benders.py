"""How the Benders decomposition and the search for its plans share their time."""

import math
from concurrent.futures import ThreadPoolExecutor

from exact.benders.master import Decomposition
from exact.core import clock
from exact.core.incumbent import Board
from exact.dantzig_wolfe.column_generation import PeriodDecomposition
from exact.heuristics.fix_and_optimise import Planner
from exact.heuristics.relax_and_fix import relax_and_fix
from exact.model.relaxations import Layers

MASTER_GAP = 2e-4
LOT_SECONDS = 20
"""While moving lots still pays, these first seconds close more of the gap than the master's would."""


class BendersSolver:
    """First plans, rounds of cuts, fix-and-optimise, and the rest of the time for the master's bound.

    With a start plan, the search for plans waits until the master is solved. Otherwise a second core runs it.
    """

    def __init__(self, board: Board, layers: Layers, seconds: float) -> None:
        self._board, self._started, self._seconds = board, clock.now(), seconds
        self._decomposition = Decomposition(board, layers, 0.15 * seconds)
        self._planner = Planner(board, layers, self._decomposition.cuts.tours_if_goods_abound(0.05 * seconds))

    def _until(self, share: float) -> float:
        return 0.0 if self._board.done else self._started + share * self._seconds - clock.now()

    def solve(self) -> None:
        board = self._board
        if not board.started:
            self._round_master(0)  # In haste, so that there is a plan early.
        with ThreadPoolExecutor(1) as pool:
            beside = pool.submit(self._plan_beside) if board.cores > 1 and not board.started else None
            by_turns = not (beside or board.started)
            (self._with_lines if self._decomposition.has_lines else self._without_lines)(by_turns)
            if beside:
                beside.result()
        self._planner.improve(self._until(1))

    def _plan_beside(self) -> None:
        self._round_master(0.2 * self._seconds)
        if self._decomposition.has_lines:
            self._planner.move_lots(self._until(1))
        self._planner.improve(self._until(1))

    def _with_lines(self, by_turns: bool) -> None:
        if by_turns:
            if self._until(0.42) > LOT_SECONDS:
                self._round_master(0.2 * self._seconds)
            self._planner.move_lots(max(self._until(0.5), min(self._until(1), LOT_SECONDS)))
            self._planner.improve(self._until(0.5))
        # Where the days are few or easy it soon settles, and the master's tree then has the rest.
        board, master = self._board, self._decomposition.master
        periods = PeriodDecomposition(
            master, board.prove, self._until(1), board.cores if board.started else 1
        )
        periods.solve(board.best.values if board.best else None)
        self._cut_in_rounds(self._until(1))

    def _without_lines(self, by_turns: bool) -> None:
        """Such a master is quick to solve, so it is the cuts that hold the bound back."""
        if self._until(0.5) > 0:
            self._decomposition.tighten_root(0.15 * self._seconds)
        if by_turns:
            self._round_master(0.2 * self._seconds)
        self._cut_in_rounds(self._until(0.5), 0.12 * self._seconds)
        if by_turns:
            self._planner.improve(self._until(0.62))
        self._cut_in_rounds(self._until(1))
        if self._until(0.8) > 0:
            self._decomposition.add_lines()
            self._cut_in_rounds(self._until(1))

    def _round_master(self, patience: float) -> None:
        master = self._decomposition.master
        packing = self._board.scope if "lot_runs" in master.columns else None
        if self._until(1) > 0 and (values := relax_and_fix(master, patience, packing)) is not None:
            self._planner.realise(values, master.cost_of(values), patience / 8)

    def _cut_in_rounds(self, seconds: float, a_round: float = math.inf) -> None:
        """Solve the master and cut its solution off, until that changes nothing. The best becomes a plan."""
        board, decomposition, deadline = self._board, self._decomposition, clock.now() + seconds
        if board.best and not decomposition.has_lines and seconds > 0:
            decomposition.cut_off(board.best.values, seconds / 4)
        while (left := deadline - clock.now()) > 0 and not board.done:
            # While more rounds are to come, their cuts are worth more than this one's proof.
            open_gap = 1 - board.bound / min(decomposition.cheapest.bound, board.cost)
            gap = MASTER_GAP if math.isinf(a_round) else max(MASTER_GAP, open_gap / 4)
            began = clock.now()
            found = decomposition.branch(min(left, a_round), gap)
            unfinished = clock.now() - began > 0.95 * a_round
            for values in found[:-5:-1]:
                decomposition.cut_off(values, min(seconds / 4, deadline - clock.now()))
            if unfinished:  # Further rounds would hardly leave the root either.
                decomposition.cut_at_root(min(2 * a_round, board.seconds_left))
                break
            if not found or decomposition.cheapest.bound <= board.bound * (1 + 1.5 * MASTER_GAP):
                break
        production, cost = decomposition.cheapest
        if production is not None and cost < board.cost and not board.done:
            self._planner.realise(production, cost, seconds / 16)
