"""How `exact=highs` shares its time among the methods."""

from exact.benders.master import solve_root
from exact.branch_price.master import SUPPORTED_RULES, RouteLp
from exact.branch_price.tree import Tree
from exact.core import clock
from exact.core.incumbent import Board
from exact.model.relaxations import Layers
from exact.runtime.benders import BendersSolver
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
            BendersSolver(board, layers, board.seconds_left).solve()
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
