"""Several objectives: the plans that no other plan beats in all of them, and the measures of such a front."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dairy.errors import BrokenPlanError, InputError
from dairy.evaluation.checker import check, expression_values
from dairy.evaluation.reference_point import reference_point
from dairy.instance import QUANTITIES, Floats, Instance
from dairy.plan import Plan

MOST_OBJECTIVES = 3
_SIGNIFICANT_BITS = 30
_NEAR = 0.05
"""Up to about this share of extra cost, all points count alike."""


def require_objectives(instance: Instance, names: Iterable[str]) -> tuple[str, ...]:
    """Check the objectives of a search, which are all to be made small.

    Args:
        instance: The problem.
        names: `cost`, and up to two declared expressions or quantities.

    Returns:
        The names, with `cost` first.

    Raises:
        InputError: If one is unknown or repeated, if there are too many, or if `cost` is not among them.
    """
    if isinstance(names, str) or not isinstance(names, Iterable):
        raise InputError(f"objectives must be a list such as [cost,waste], not {names!r}")
    names, known = list(names), ["cost", *(each.name for each in instance.expressions), *QUANTITIES]
    problems = [
        f"objectives: {name!r} is unknown; declare it as an expression, or choose from {', '.join(known)}"
        for name in names
        if name not in known
    ]
    problems += [f"objectives: {name!r} is repeated" for name in known if names.count(name) > 1]
    if "cost" not in names:
        problems.append("objectives: one of them must be cost, since the idle plan is best by most others")
    if len(names) > MOST_OBJECTIVES:
        problems.append(f"objectives: at most {MOST_OBJECTIVES} are supported, not {len(names)}")
    if problems:
        raise InputError(*problems)
    return "cost", *(name for name in names if name != "cost")


@dataclass(frozen=True, eq=False)
class Front:
    """Valid plans, none of which is at least as good as another in every objective. `front_of` builds one.

    Attributes:
        objectives: Their names, with `cost` first.
        plans: The plans, cheapest first.
        values: `[plans, objectives]`, as the checker finds them.
        reference_point: The corner from which the hypervolume is measured. It depends on the instance alone.
    """

    objectives: tuple[str, ...]
    plans: tuple[Plan, ...]
    values: Floats
    reference_point: tuple[float, ...]

    @property
    def hypervolume(self) -> float:
        """The volume between the front and the reference point. More is better."""
        return hypervolume(self.values, self.reference_point)

    def measures_against(self, points: Any) -> dict[str, float]:
        """How far this front is from another. Less is better, and 0 is as good as the other.

        Args:
            points: `[points, objectives]`, such as an exact front or a set of bounds.

        Returns:
            `hypervolume_gap`, the share of the other's hypervolume that this front lacks; `igd_plus`; and
            `epsilon`, the additive indicator. For the last two, each objective is divided by its value at the
            reference point.
        """
        import moocore

        other, corner = np.asarray(points, dtype=np.float64), np.array(self.reference_point)
        whole = hypervolume(other, self.reference_point)
        return {
            "hypervolume_gap": 1 - self.hypervolume / whole if whole else 0.0,
            "igd_plus": float(moocore.igd_plus(self.values / corner, ref=other / corner)),
            "epsilon": float(moocore.epsilon_additive(self.values / corner, ref=other / corner)),
        }


def front_of(instance: Instance, objectives: Iterable[str], plans: Iterable[Plan]) -> Front:
    """Check some plans, and keep those that no other dominates.

    Args:
        instance: The problem.
        objectives: As for `require_objectives`.
        plans: Any plans. Those that are not valid are left out, and so are later ones with the same values.

    Returns:
        The front, with its plans at the checker's cost.

    Raises:
        InputError: If the objectives are wrong.
        BrokenPlanError: If none of the plans is valid.
    """
    names = require_objectives(instance, objectives)
    valid = [
        replace(plan, instance=instance.name, cost=verdict.cost)
        for plan in plans
        if (verdict := check(instance, plan)).valid
    ]
    if not valid:
        raise BrokenPlanError("a front needs at least one valid plan")
    values = np.array([[plan.cost, *expression_values(instance, plan, names[1:]).values()] for plan in valid])
    kept = nondominated(values)
    return Front(names, tuple(valid[at] for at in kept), values[kept], reference_point(instance, names))


def nondominated(values: Floats) -> NDArray[np.intp]:
    """The indices of the rows that no other dominates, by rising values. Of equal rows, the first counts.

    Values that agree to six decimals or nine digits are equal, or rounding errors would look like trade-offs.
    """
    import moocore

    mantissas, exponents = np.frexp(values.round(6))
    rounded = np.ldexp(np.ldexp(mantissas, _SIGNIFICANT_BITS).round(), exponents - _SIGNIFICANT_BITS)
    distinct, first = np.unique(rounded, axis=0, return_index=True)
    return first[moocore.is_nondominated(distinct)]


def thinned(values: Floats, corner: Iterable[float], most: int) -> NDArray[np.intp]:
    """As `nondominated`, but at most so many: those that add most to the `emphasised` volume."""
    import moocore

    kept, scaled = nondominated(values), emphasised(np.vstack([values, list(corner)]))
    while len(kept) > most:
        # The cheapest plan is the answer, so it always stays.
        kept = np.delete(kept, 1 + moocore.hv_contributions(scaled[kept], ref=scaled[-1])[1:].argmin())
    return kept


def emphasised(values: Floats) -> Floats:
    """The points with the logarithm of their extra cost, as the plans near the cheapest matter most."""
    cheapest = values[:, 0].min()
    return np.column_stack([np.log(values[:, 0] - cheapest + (_NEAR * cheapest or 1.0)), values[:, 1:]])


def merged(fronts: Sequence[Front], most: int) -> Front:
    """The non-dominated plans of some fronts with the same objectives, thinned to at most so many."""
    plans, values = [plan for each in fronts for plan in each.plans], np.vstack([it.values for it in fronts])
    kept = thinned(values, fronts[0].reference_point, most)
    return replace(fronts[0], plans=tuple(plans[at] for at in kept), values=values[kept])


def hypervolume(values: Floats, corner: Iterable[float]) -> float:
    """The volume that the rows of `values` dominate up to `corner`."""
    import moocore

    return float(moocore.hypervolume(values, ref=list(corner))) if len(values) else 0.0
