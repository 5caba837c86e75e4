"""`experiments.plan solve`: the command round `make_plan`, with its progress, signals and files."""

import logging
from contextlib import ExitStack

from experiments.console.exit_status import DONE, FAILED
from experiments.plan.folder import PlanFolder, claimed, require_apart
from experiments.plan.output import hand_over, print_result
from experiments.plan.planning import make_plan
from experiments.plan.problem import Problem
from experiments.plan.request import Request as Request
from experiments.plan.terminal import Terminal
from experiments.runs.solution import Solution

_log = logging.getLogger(__name__)


def solve(request: Request) -> int:
    """Make a plan and hand it over. Returns the exit status."""
    require_apart(request.out, [request.input])
    with ExitStack() as claim:
        with _Saving(claim) as terminal:
            result = make_plan(request, terminal, terminal.interrupted)
            saved = terminal.folder.save(result.solution)
        if result.interrupted:
            kept = "" if saved.parent == terminal.folder.path else ". The earlier plan's files are unchanged"
            _log.warning(
                "interrupted; the best plan so far is %s, and --start goes on from it%s", saved, kept
            )
            return FAILED
        hand_over(terminal.folder, result)
    print_result(result, terminal.folder.path)
    return FAILED if result.lacks_whole_units else DONE


class _Saving(Terminal):
    """Claims the folder before the search, and saves the search's plan as soon as there is one."""

    folder: PlanFolder

    def __init__(self, claim: ExitStack) -> None:
        super().__init__()
        self._claim = claim

    def accepted(self, problem: Problem) -> None:
        self.folder = PlanFolder(self._claim.enter_context(claimed(problem.request.out, "plan")), problem)

    def plan_found(self, solution: Solution) -> None:
        self.folder.save(solution)
