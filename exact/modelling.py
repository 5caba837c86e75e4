"""The Pyomo model for a user to add to, and the way back from its solution to a plan."""

from typing import Any

from dairy import Instance, Plan


def build(instance: Instance) -> Any:
    """The MILP of an instance as a Pyomo `ConcreteModel`, in the instance's own units.

    Every valid plan is a solution of it, so no constraint or objective that is added has its optimum cut off.
    The objective is `model.cost`. `model.total(term)` is the linear expression of a term, such as
    `{"of": "made", "day": 1}`, or of an expression by its name. The totals of `overtime` and `duty` may be
    above the plan's own unless something presses them down, so they suit costs and upper limits only.

    Args:
        instance: The problem. Its own prices and constraints are part of the model.

    Returns:
        The model, for any solver that Pyomo knows.

    Raises:
        InputError: If the model would be too large.
    """
    from exact.model.public import build_for_users  # Pyomo is slow to import.

    return build_for_users(instance)


def to_plan(model: Any) -> Plan:
    """The plan of the solution that a solver has loaded into a model from `build`.

    Args:
        model: The model, with any additions.

    Returns:
        The checked plan. Its cost is the instance's, whatever the model's objective has become.

    Raises:
        InputError: If the model is not from `build`, or holds no solution.
        BrokenPlanError: If the solution breaks a rule, as when one of the model's constraints was taken out.
    """
    from exact.model.public import plan_of

    return plan_of(model)
