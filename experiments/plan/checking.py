"""`experiments.plan check`: the cost and the broken rules of a plan."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import dairy
from dairy import NoticeKind, Plan, Verdict, Violation
from dairy.evaluation.checker import known_part, states_its_cost
from dairy.replanning.freezing import split
from dairy.replanning.past import Now, Past, settle
from dairy.replanning.pins import PREFIX, open_pins, with_pins
from experiments.console.exit_status import DONE, FAILED
from experiments.console.summary import RARE_COMPONENTS
from experiments.console.tables import table_text
from experiments.plan.plan_files import read_dated_plan

_log = logging.getLogger(__name__)


def check(source: str, plan_path: Path, rounding: str | None = None) -> int:
    """Print the verdict, and return the exit status. What the plan records as past breaks no rule."""
    loaded = dairy.load_input(source, rounding=rounding)
    loaded = replace(loaded, instance=dairy.with_distances(loaded.instance))
    stored = read_dated_plan(plan_path, loaded.instance)
    plan, now = stored.plan, stored.annotations.now.within(loaded.instance)
    if known_part(loaded.instance, plan)[1]:
        now = Now()
    past = settle(loaded.instance, plan, now, times=stored.annotations.times)
    instance = with_pins(past.instance, open_pins(loaded.pins, past))
    verdict = dairy.check(instance, plan)
    broken = _not_of_the_past(replace(past, instance=instance), plan, verdict)
    if plan.instance != instance.name:
        _log.warning("the plan was made for %r, and the data is called %r", plan.instance, instance.name)
    if not broken and not states_its_cost(plan, verdict):
        _log.warning("the plan states a cost of %.2f, which is out of date", plan.cost)
    if stored.annotations.made:
        _log.warning("the figures under Made count in solve and roll; this is the plan without them")
    _print_costs(verdict)
    if any(notice.kind is NoticeKind.NOT_READ for notice in stored.notices):
        print("\nThis is the plan without the ignored parts that the warnings name.")
    if facts := [each.message for each in verdict.violations if each not in broken]:
        print("\n  ".join([f"\nOutside the limits, but a fact up to {now.text(instance)}:", *facts]))
    if not broken:
        print("\nThe plan obeys every rule.")
        return DONE
    dated = f" (day 1 is {instance.start_date})" if instance.start_date else ""
    print("\n  ".join([f"\nBroken rules: {len(broken)}{dated}", *map(str, broken)]))
    return FAILED


def _not_of_the_past(past: Past, plan: Plan, verdict: Verdict) -> Sequence[Violation]:
    return split(past).broken(plan, verdict) if verdict.violations else ()


def _print_costs(verdict: Verdict) -> None:
    costs = [
        (f"  {name}", cost)
        for name, cost in verdict.costs.as_dict().items()
        if cost or name not in RARE_COMPONENTS
    ]
    values = {name: value for name, value in verdict.expressions.items() if not name.startswith(PREFIX)}
    if values:
        print(
            "Expressions\n"
            + table_text(((f"  {name}", f"{value:,.2f}") for name, value in values.items()), "<>"),
            end="\n\n",
        )
    if uses := [f"  {use}" for use in verdict.constraints if not use.row.expression.startswith(PREFIX)]:
        print("Constraints", *uses, "", sep="\n")
    print(table_text(((name, f"{cost:,.2f}") for name, cost in (*costs, ("cost", verdict.cost))), "<>"))
