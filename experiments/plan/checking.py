"""`experiments.plan check`: the cost and the broken rules of a plan."""

import logging
from pathlib import Path

import dairy
from dairy.evaluation.checker import states_its_cost
from dairy.tables.parsing.notices import NoticeKind
from experiments.console.exit_status import DONE, FAILED
from experiments.console.summary import aligned
from experiments.plan.plan_files import read_dated_plan

_log = logging.getLogger(__name__)


def check(source: str, plan_path: Path) -> int:
    """Print the verdict, and return the exit status."""
    instance = dairy.load_instance(source)
    loaded = read_dated_plan(plan_path, instance)
    plan = loaded.plan
    verdict = dairy.check(instance, plan)
    if plan.instance != instance.name:
        _log.warning("the plan was made for %r, and the data is called %r", plan.instance, instance.name)
    if verdict.valid and not states_its_cost(plan, verdict):
        _log.warning("the plan states a cost of %.2f, which is out of date", plan.cost)
    costs = [*((f"  {name}", cost) for name, cost in verdict.costs.as_dict().items()), ("cost", verdict.cost)]
    print(aligned(((name, f"{cost:,.2f}") for name, cost in costs), "<>"))
    if any(notice.kind is NoticeKind.NOT_READ for notice in loaded.notices):
        print("\nThis is the plan without the ignored parts that the warnings name.")
    if verdict.valid:
        print("\nThe plan obeys every rule.")
        return DONE
    dated = f" (day 1 is {instance.start_date})" if instance.start_date else ""
    print(f"\nBroken rules: {len(verdict.violations)}{dated}")
    for violation in verdict.violations:
        print(f"  {violation}")
    return FAILED
