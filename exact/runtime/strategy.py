"""How `exact=highs` shares its time among the methods."""

import math

from exact.benders.master import Decomposition, solve_root
from exact.branch_price.master import RouteLp
from exact.branch_price.subproblem import MANY_CENTERS
from exact.branch_price.tree import Tree
from exact.core import clock
from exact.core.incumbent import Board
from exact.heuristics.fix_and_optimise import Planner
from exact.heuristics.relax_and_fix import relax_and_fix
from exact.model.relaxations import Layers
from exact.runtime.plain import solve_tightened, solve_with_highs

FEW_ARCS = 50
"""Up to here routing is no obstacle to the arc MILP, which needs no compiled code."""
FEW_BINARIES = 900
"""Up to here, arcs included, branch and price can be expected to end with a proof."""
MASTER_GAP = 2e-4


def solve_by_all_means(board: Board) -> None:
    scope, layers = board.scope, Layers(board.scope)
    board.start_idle(layers.core)
    arcs_fit = not scope.too_large(with_arcs=True)
    if arcs_fit and board.best is None:
        # The store overflows unless something ships, and only the arc MILP can prove that nothing helps.
        solve_with_highs(board, layers.full, mip_max_improving_sols=1)
    # The route columns and the cuts know none of the optional rules.
    if scope.arc_count > FEW_ARCS and not scope.rules and not board.done:
        if scope.arc_count + layers.core.integer.sum() <= FEW_BINARIES:
            branch_and_price(board, layers, 0.7 * board.seconds_left)
        many = len(scope.instance.centers.name) > MANY_CENTERS
        if not board.done:
            decompose(board, layers, board.seconds_left * (0.5 if many and arcs_fit else 1))
        if not board.done and not (many and arcs_fit):
            branch_and_price(board, layers, board.seconds_left)
    if arcs_fit and not board.done:
        solve_tightened(board, layers.full)


def branch_and_price(board: Board, layers: Layers, seconds: float) -> None:
    deadline = clock.now() + seconds
    lp = RouteLp(layers.core, board.scope, range(board.scope.instance.days))
    solve_root(board, lp, seconds / 4, 1e-3)
    tree = Tree(lp, lambda: board.cutoff, board.offer, probes=4)
    while not (tree.exhausted or board.done) and (left := deadline - clock.now()) > 0:
        tree.step(left)
        board.prove(tree.bound, "branch and price")


def decompose(board: Board, layers: Layers, seconds: float) -> None:
    """First plans, rounds of cuts, fix-and-optimise, and the rest of the time for the master's bound."""
    started = clock.now()

    def until(share: float) -> float:
        return 0.0 if board.done else started + share * seconds - clock.now()

    decomposition = Decomposition(board, layers, 0.15 * seconds)
    planner = Planner(board, layers, decomposition.cuts.tours_if_goods_abound(0.05 * seconds))

    def round_master(patience: float) -> None:
        master = decomposition.master
        if until(1) > 0 and (values := relax_and_fix(master, patience)) is not None:
            planner.realise(values, master.cost_of(values), patience / 8)

    round_master(0)  # In haste, so that there is a plan early.
    # A master without lines is quick to solve, so there it is the cuts that hold the bound back.
    if not decomposition.has_lines and until(0.5) > 0:
        decomposition.tighten_root(0.15 * seconds)
    round_master(0.2 * seconds)
    if not decomposition.has_lines:
        _cut_in_rounds(board, decomposition, planner, until(0.5), 0.06 * seconds)
    planner.improve(until(0.62))
    _cut_in_rounds(board, decomposition, planner, until(1), math.inf)
    planner.improve(until(1))


def _cut_in_rounds(
    board: Board, decomposition: Decomposition, planner: Planner, seconds: float, a_round: float
) -> None:
    """Solve the master and cut its solution off, until that changes nothing. The best becomes a plan."""
    deadline, cheapest, production = clock.now() + seconds, math.inf, None
    while (left := deadline - clock.now()) > 0 and not board.done:
        found = decomposition.branch(min(left, a_round), MASTER_GAP)
        for values in found[-2:]:
            if (cost := decomposition.cut_off(values, seconds / 10)) < cheapest:
                cheapest, production = cost, values
        if not found or cheapest <= board.bound * (1 + 1.5 * MASTER_GAP):
            break
    if production is not None and not board.done:
        planner.realise(production, cheapest, seconds / 16)
