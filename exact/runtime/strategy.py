"""How `exact=highs` shares its time among the methods."""

import math
from concurrent.futures import ThreadPoolExecutor

from exact.benders.master import Decomposition, solve_root
from exact.branch_price.master import SUPPORTED_RULES, RouteLp
from exact.branch_price.tree import Tree
from exact.core import clock
from exact.core.incumbent import Board
from exact.heuristics.fix_and_optimise import Planner
from exact.heuristics.relax_and_fix import relax_and_fix
from exact.model.relaxations import Layers
from exact.runtime.lagrangian import LagrangianSolver, prove_surcharge
from exact.runtime.plain import solve_tightened, solve_with_highs

FEW_ARCS = 50
"""Up to here routing is no obstacle to the arc MILP, which needs no compiled code."""
FEW_BINARIES = 900
"""Up to here, arcs included, branch and price can be expected to end with a proof."""
FEW_CENTERS = 20
"""Up to here the search over elementary routes is complete."""
FEW_ARCS_WITH_RULES, SOME_ARCS = 600, 2500
"""Where that search does not apply, the arc MILP has all the time up to the first, and then most."""
MANY_ARCS = 20_000
"""Past this the arc MILP adds nothing to the Lagrangian bound in any usual time."""
MASTER_GAP = 2e-4
POOR_PLAN, SHORT_LIMIT = 0.07, 60
"""With a limit of fewer seconds, a plan that is this share above the bound needs them more than the bound."""


def solve_by_all_means(board: Board) -> str | None:
    """Returns why it has ended early without a proof, if that is for the instance's size."""
    scope = board.scope
    prove_surcharge(board)
    arcs_fit = not scope.too_large(with_arcs=True)
    by_columns = scope.rules <= SUPPORTED_RULES and len(scope.instance.centers.name) <= FEW_CENTERS
    by_columns &= not (board.delicate or scope.too_large(with_arcs=False))
    if not by_columns and (scope.arc_count > FEW_ARCS_WITH_RULES or not arcs_fit):
        share = 0.1 if arcs_fit and scope.arc_count <= SOME_ARCS else 1.0
        solver = LagrangianSolver(board, share * board.seconds_left)
        solver.solve()
        if scope.arc_count > MANY_ARCS or not arcs_fit:
            solver.plan_again()
            return (
                "its relaxation is solved, and the instance is too large for a method that could prove more"
            )
    elif scope.arc_count > FEW_ARCS:  # The other methods need seconds for their first bound.
        LagrangianSolver(board, 0).prove_unit_costs()
    if board.done:
        return None
    layers = Layers(scope)
    board.start_idle(layers.core)
    if arcs_fit and board.best is None:
        # The store overflows unless something ships, and only the arc MILP can prove that nothing helps.
        solve_with_highs(board, layers.full, mip_max_improving_sols=1)
    if by_columns and scope.arc_count > FEW_ARCS and not board.done:
        if scope.arc_count + layers.core.integer.sum() <= FEW_BINARIES:
            branch_and_price(board, layers, 0.7 * board.seconds_left)
        if not board.done:
            decompose(board, layers, board.seconds_left)
        if not board.done:
            branch_and_price(board, layers, board.seconds_left)
    if arcs_fit and not board.done:
        (solve_with_highs if board.delicate else solve_tightened)(board, layers.full)
    return None


def branch_and_price(board: Board, layers: Layers, seconds: float) -> None:
    deadline = clock.now() + seconds
    lp = RouteLp(layers.core, board.scope, range(board.scope.instance.days))
    solve_root(board, lp, seconds / 4, 1e-3)
    tree = Tree(lp, lambda: board.cutoff, board.offer, probes=4)
    while not (tree.exhausted or board.done) and (left := deadline - clock.now()) > 0:
        tree.step(left)
        board.prove(tree.bound, "branch and price")


def decompose(board: Board, layers: Layers, seconds: float) -> None:
    """First plans, rounds of cuts, fix-and-optimise, and the rest of the time for the master's bound.

    With a start plan, the search for plans waits until the master is solved. Otherwise a second core runs it.
    """
    started = clock.now()

    def until(share: float) -> float:
        return 0.0 if board.done else started + share * seconds - clock.now()

    decomposition = Decomposition(board, layers, 0.15 * seconds)
    planner = Planner(board, layers, decomposition.cuts.tours_if_goods_abound(0.05 * seconds))
    by_turns = board.cores == 1 and not board.started

    def round_master(patience: float) -> None:
        master, packing = decomposition.master, board.scope if decomposition.has_lines else None
        if until(1) > 0 and (values := relax_and_fix(master, patience, packing)) is not None:
            planner.realise(values, master.cost_of(values), patience / 8)

    def plan_beside() -> None:
        round_master(0.2 * seconds)
        planner.improve(until(1))

    if not board.started:
        round_master(0)  # In haste, so that there is a plan early.
    with ThreadPoolExecutor(1) as pool:
        beside = pool.submit(plan_beside) if board.cores > 1 and not board.started else None
        # A master without lines is quick to solve, so there it is the cuts that hold the bound back.
        if not decomposition.has_lines and until(0.5) > 0:
            decomposition.tighten_root(0.15 * seconds)
        if by_turns:
            round_master(0.2 * seconds)
        if not decomposition.has_lines:
            _cut_in_rounds(board, decomposition, planner, until(0.5), 0.12 * seconds)
        if by_turns:
            poor = board.bound < board.cost * (1 - POOR_PLAN)
            planner.improve(until(0.9 if poor and seconds < SHORT_LIMIT else 0.62))
        _cut_in_rounds(board, decomposition, planner, until(1), math.inf)
        if not decomposition.has_lines and until(0.8) > 0:
            decomposition.add_lines()
            _cut_in_rounds(board, decomposition, planner, until(1), math.inf)
        if beside:
            beside.result()
    planner.improve(until(1))


def _cut_in_rounds(
    board: Board, decomposition: Decomposition, planner: Planner, seconds: float, a_round: float
) -> None:
    """Solve the master and cut its solution off, until that changes nothing. The best becomes a plan."""
    deadline = clock.now() + seconds
    if board.best and not decomposition.has_lines and seconds > 0:
        decomposition.cut_off(board.best.values, seconds / 4)
    while (left := deadline - clock.now()) > 0 and not board.done:
        # While more rounds are to come, their cuts are worth more than this one's proof.
        open_gap = 1 - board.bound / min(decomposition.cheapest.bound, board.cost)
        gap = MASTER_GAP if math.isinf(a_round) else max(MASTER_GAP, open_gap / 4)
        found = decomposition.branch(min(left, a_round), gap)
        for values in found[:-5:-1]:
            decomposition.cut_off(values, min(seconds / 4, deadline - clock.now()))
        if not found or decomposition.cheapest.bound <= board.bound * (1 + 1.5 * MASTER_GAP):
            break
    production, cost = decomposition.cheapest
    if production is not None and cost < board.cost and not board.done:
        planner.realise(production, cost, seconds / 16)
