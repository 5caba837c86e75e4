"""The outcome of a solve that has no valid plan, which all solvers and commands report alike."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from dairy.errors import InfeasibleError
from dairy.evaluation.checker import check
from dairy.evaluation.quantities import ConstraintUse
from dairy.instance import Instance
from dairy.plan import Plan

_MOST_SHOWN = 20


class NoPlanError(InfeasibleError):
    """No valid plan was found. `no_plan` builds it.

    Attributes:
        proven: Whether it is proven that there is none. Only then does the message say "infeasible".
        unmet: The hard constraints that `closest` misses, each with its value, limits and excess.
        closest: The plan that came nearest and breaks no other rule, or None. It is not a valid plan.
    """

    def __init__(
        self,
        message: str,
        proven: bool = False,
        unmet: tuple[ConstraintUse, ...] = (),
        closest: Plan | None = None,
    ) -> None:
        super().__init__(message)
        self.proven, self.unmet, self.closest = proven, unmet, closest

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (str(self), self.proven, self.unmet, self.closest)


def no_plan(instance: Instance, attempts: Iterable[Plan | None] = (), *, proven: bool = False) -> NoPlanError:
    """Say why a solve has no plan: which constraints could not be met, and by how much.

    Args:
        instance: The problem.
        attempts: The solver's best plans, none of them valid. The idle plan is always one.
        proven: Whether the solver has proven that no valid plan exists.

    Returns:
        The error to raise. It describes the attempt with the least `Verdict.violation`.
    """
    judged = [(check(instance, plan), plan) for plan in (*attempts, Plan(instance.name, 0.0)) if plan]
    near = [(verdict, plan) for verdict, plan in judged if len(verdict.violations) == len(verdict.unmet)]
    start = "The problem is infeasible" if proven else "No valid plan was found"
    if not near:
        # Apart from the constraints, the idle plan can only break the limit of the store.
        others = " and meets the constraints" * any(row.hard for row in instance.constraint_rows)
        return NoPlanError(
            f"{start}: opening stock overfills the store (storage_capacity is {instance.storage_capacity:g} "
            f"pallets), and no plan {'ships' if proven else 'that was tried ships'} enough of it{others}.",
            proven,
        )
    verdict, plan = min(near, key=lambda pair: (pair[0].violation, pair[0].cost))
    lines = [f"{start}: no plan {'meets' if proven else 'that was tried meets'} all constraints."]
    lines[0] += " The closest plan that was found misses these:"
    lines += [f"  {use}" for use in verdict.unmet[:_MOST_SHOWN]]
    if len(verdict.unmet) > _MOST_SHOWN:
        lines.append(f"  and {len(verdict.unmet) - _MOST_SHOWN} more")
    remedy = "Relax a limit, or give its constraint an excess_cost."
    lines.append(remedy if proven else f"{remedy} A longer search may also find a plan.")
    closest = replace(plan, instance=instance.name, cost=verdict.cost)
    return NoPlanError("\n".join(lines), proven, verdict.unmet, closest)
