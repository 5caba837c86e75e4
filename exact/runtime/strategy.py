"""Which methods `exact=highs` runs, on which instances, and with how much of the time."""

from functools import cached_property

from dairy import Plan
from exact.benders.master import solve_root
from exact.branch_price.master import SUPPORTED_RULES as ELEMENTARY_ROUTE_RULES
from exact.branch_price.master import RouteLp
from exact.branch_price.tree import Tree
from exact.core import clock
from exact.core.routes import tours_of
from exact.core.state import SolverState
from exact.core.user_rules import ON_THE_ROAD
from exact.core.warm_start import binaries_of_lots
from exact.heuristics.repair import repair
from exact.lagrangian.loads import SUPPORTED_RULES as LAGRANGIAN_RULES
from exact.model.relaxations import Relaxations
from exact.runtime.benders import BendersSolver
from exact.runtime.lagrangian import LagrangianSolver, prove_surcharge
from exact.runtime.plain import solve_tightened, solve_with_highs
from exact.runtime.schedule import Step, run_schedule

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
LOT_SECONDS = 20
"""In these first seconds, moving lots closes more of the gap than the Benders master would."""


class Methods:
    """The main methods, and the conditions under which each suits the instance."""

    def __init__(self, state: SolverState) -> None:
        self.state, data = state, state.data
        self.arcs, arcs_fit = data.arc_count, not data.too_large(with_arcs=True)
        self.by_elementary_routes = (
            data.rules <= ELEMENTARY_ROUTE_RULES
            and data.instance.size["centers"] <= FEW_CENTERS
            # These routes only relax a price or a limit on the road, so the arc MILP goes first if it can.
            and self.arcs > (SOME_ARCS if data.user_rules.quantities & ON_THE_ROAD else FEW_ARCS)
            and not (state.ill_conditioned or data.too_large(with_arcs=False))
        )
        self.by_lagrangian = (
            data.rules <= LAGRANGIAN_RULES
            and not self.by_elementary_routes
            and (self.arcs > FEW_ARCS_WITH_RULES or not arcs_fit)
        )
        self.by_arcs = arcs_fit and not (self.by_lagrangian and self.arcs > MANY_ARCS)
        self.mostly_by_arcs = self.by_arcs and self.arcs <= SOME_ARCS

    @cached_property
    def relaxations(self) -> Relaxations:
        relaxations = Relaxations(self.state.data)
        self.state.set_core(relaxations.core)
        return relaxations

    def has_few_binaries(self) -> bool:
        return self.by_elementary_routes and self.arcs + self.relaxations.core.integer.sum() <= FEW_BINARIES

    def waits_for_a_bound(self) -> bool:
        """The other methods need seconds for their first. The Lagrangian one begins with the radial bound."""
        return self.arcs > FEW_ARCS and not self.by_lagrangian

    def lacks_a_plan(self) -> bool:
        """The idle plan breaks a rule, and only the arc MILP can prove that every other plan does too."""
        worthwhile = self.by_elementary_routes and self.mostly_by_arcs
        return worthwhile and bool(self.relaxations) and self.state.best is None

    def prove_surcharge(self, seconds: float) -> None:
        prove_surcharge(self.state, seconds)

    def radial_bound(self, _seconds: float) -> None:
        LagrangianSolver(self.state).prove_unit_costs()

    def lagrangian(self, seconds: float) -> None:
        run_schedule(LAGRANGIAN, LagrangianSolver(self.state, self._repair), seconds)

    def _repair(self, attempt: Plan) -> None:
        if not self.state.data.too_large(with_arcs=False):
            instance, core = self.state.instance, self.relaxations.core
            repair(self.state, binaries_of_lots(instance, attempt, core), tours_of(instance, attempt))

    def benders(self, seconds: float) -> None:
        run_schedule(BENDERS, BendersSolver(self.state, self.relaxations, seconds), seconds)

    def branch_and_price(self, seconds: float) -> None:
        state, deadline = self.state, clock.now() + seconds
        lp = RouteLp(self.relaxations.core, state.data, range(state.instance.days))
        solve_root(state, lp, seconds / 4, 1e-3)
        tree = Tree(lp, lambda: state.cutoff, state.offer, probes=4)
        while not (tree.exhausted or state.done) and (left := deadline - clock.now()) > 0:
            tree.step(left)
            state.prove(tree.bound, "branch and price")

    def any_plan(self, seconds: float) -> None:
        solve_with_highs(self.state, self.relaxations.full, seconds, mip_max_improving_sols=1)

    def arc_milp(self, _seconds: float) -> None:
        solve = solve_with_highs if self.state.ill_conditioned else solve_tightened
        solve(self.state, self.relaxations.full)


def _has_lines(solver: BendersSolver) -> bool:
    return solver.master.has_lines


def _lacks_lines(solver: BendersSolver) -> bool:
    return not solver.master.has_lines


def _has_no_start_plan(solver: BendersSolver | LagrangianSolver) -> bool:
    return not solver.state.has_start_plan


def _can_round_again(solver: BendersSolver) -> bool:
    return _lacks_lines(solver) or solver.state.cores > 1 or solver.state.seconds_left > 3 * LOT_SECONDS


M, B, L = Methods, BendersSolver, LagrangianSolver
MAIN = (
    Step("unavoidable shortages", M.prove_surcharge, share=0.1, rules=LAGRANGIAN_RULES),
    Step("radial bound", M.radial_bound, M.waits_for_a_bound, rules=LAGRANGIAN_RULES),
    Step("Lagrangian", M.lagrangian, lambda m: m.by_lagrangian and m.mostly_by_arcs, share=0.1),
    Step("Lagrangian", M.lagrangian, lambda m: m.by_lagrangian and not m.mostly_by_arcs),
    Step("arc MILP", M.any_plan, M.lacks_a_plan, share=0.25),
    Step("branch and price", M.branch_and_price, M.has_few_binaries, share=0.7),
    Step("Benders", M.benders, lambda m: m.by_elementary_routes),
    Step("branch and price", M.branch_and_price, lambda m: m.by_elementary_routes),
    Step("arc MILP", M.arc_milp, lambda m: m.by_arcs),
)
BENDERS = (
    Step("first cuts", B.first_cuts, share=0.2),
    Step("first plan", B.first_plan, _has_no_start_plan),
    Step("setup cuts", B.setup_cuts, _lacks_lines, share=0.18),
    Step("second plan", B.relax_and_fix, _can_round_again, share=0.25, plans_only=True),
    Step("moving lots", B.move_lots, _has_lines, until=0.5, at_least=LOT_SECONDS, plans_only=True),
    Step("Benders master", B.short_rounds, _lacks_lines, until=0.5),
    Step("fix-and-optimise", B.fix_and_optimise, _has_lines, until=0.5, plans_only=True),
    Step("fix-and-optimise", B.fix_and_optimise, _lacks_lines, until=0.75, plans_only=True),
    Step("period decomposition", B.period_decomposition, _has_lines),
    Step("Benders master", B.rounds),
    Step("Benders master", B.rounds_with_lines, _lacks_lines),
    Step("fix-and-optimise", B.fix_and_optimise),
)
LAGRANGIAN = (
    Step("production LP", L.production_lp, share=1 / 3),
    Step("two-phase heuristic", L.first_plan, _has_no_start_plan, share=0.02),
    Step("ng-route LP", L.ng_route_lp, L.has_routes, share=0.45),
    Step("production LP", L.production_lp, L.has_routes, share=1 / 3),
    Step("two-phase heuristic", L.plan, lambda s: s.state.cores == 1, share=2 / 3, plans_only=True),
    Step("two-phase heuristic", L.plan, lambda s: s.state.cores > 1, share=0.95, plans_only=True),
    Step("production MILP", L.production_milp),
    Step("two-phase heuristic", L.plan_again, lambda s: not Methods(s.state).by_arcs, until=0.97),
)


def solve_by_all_means(state: SolverState) -> str | None:
    """Returns why it has ended early without a proof, if that is for the instance's size."""
    methods = Methods(state)
    run_schedule(MAIN, methods, state.seconds_left)
    if methods.by_arcs or methods.by_elementary_routes:
        return None
    return "its relaxation is solved, and the instance is too large for a method that could prove more"
