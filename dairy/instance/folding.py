"""Folds the prices of expressions into the costs that an instance already has, which every solver knows."""

import math
from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from dairy.instance.expressions import QUANTITIES, Expression, Term
from dairy.instance.fields import Floats, compact
from dairy.instance.groups import array_specs
from dairy.instance.problem import Instance

UNFOLDED = "cost"
"""The expression that holds the prices which remain. No user's expression can have this name."""

COST_FIELD = {
    "made": "products.unit_cost",
    "lines": "lines.fixed_cost",
    "batches": "recipes.batch_cost",
    "overtime": "calendar.overtime_cost",
    "stock": "products.holding_cost",
    "waste": "products.waste_cost",
    "short": "centers.shortage_cost",
    "vehicles": "vehicles.fixed_cost",
    "trips": "vehicles.trip_cost",
    "visits": "vehicles.trip_cost",
    "km": "vehicles.cost_per_km",
    "load_km": "vehicles.cost_per_unit_km",
    "duty": "vehicles.minute_cost",
}
"""The field that charges for each quantity. None charges for `lots`, `age` or `delivered`."""

_MOST_LEGS = 50_000_000


def fold_prices(instance: Instance, keep: Collection[str] = ()) -> Instance:
    """An instance on which every plan has the same total cost, with as few prices as possible.

    A priced term folds unless it chooses along an axis that its cost field lacks: `made` of a product adds to
    that product's `unit_cost`, but `made` on one line does not fold.

    Args:
        instance: The problem.
        keep: Quantities whose prices are not to fold, since the solver lacks their cost field.

    Returns:
        A copy for solvers, which is not meant to be written to a file. Its `prices` are those that remain, so
        `Rule.PRICES` is no longer in use if all have folded. Its constraints are unchanged.
    """
    if not instance.prices:
        return instance
    folding: dict[str, list[Term]] = defaultdict(list)
    remaining: list[Term] = []
    for term in instance.priced_terms:
        (folding[term.of] if term.of not in keep and _folds(instance, term) else remaining).append(term)
    unpriced = tuple(replace(each, price=0.0) for each in instance.expressions if each.name != UNFOLDED)
    rest = (Expression(UNFOLDED, tuple(remaining), 1.0),) if remaining else ()
    instance = replace(instance, expressions=unpriced + rest)
    for quantity, terms in folding.items():
        group, key = COST_FIELD[quantity].split(".")
        costs, extra = instance.array(COST_FIELD[quantity]), _on_cost_axes(instance, terms)
        raised = np.broadcast_to(compact(costs) + compact(extra), costs.shape)
        instance = replace(instance, **{group: replace(getattr(instance, group), **{key: raised})})
    return instance


def _cost_axes(quantity: str) -> tuple[str, ...]:
    group, key = COST_FIELD[quantity].split(".")
    return array_specs(group)[key].axes


def _folds(instance: Instance, term: Term) -> bool:
    if term.of not in COST_FIELD:
        return False
    chosen = term.chosen(instance.position)
    narrowed = {axis for axis, indices in chosen.items() if len(indices) < instance.size[axis]}
    if "places" not in (axes := _cost_axes(term.of)):
        return narrowed <= set(axes)
    # A price for some vehicles gives each vehicle a matrix of its own.
    too_large = "vehicles" in chosen and math.prod(instance.vehicles.trip_cost.shape) > _MOST_LEGS
    return "days" not in narrowed and not too_large


def _on_cost_axes(instance: Instance, terms: list[Term]) -> Floats:
    """The weights of terms of one quantity, shaped like its cost field."""
    ((quantity, weights),) = instance.weights(terms).items()
    axes = _cost_axes(quantity)
    if "places" not in axes:
        return weights[tuple(slice(None) if axis in axes else 0 for axis in QUANTITIES[quantity].axes)]
    prices, places = compact(weights[0]), instance.size["places"]
    legs = np.zeros((len(prices), places, places))
    if quantity == "trips":
        legs[:, 0, 1:] = prices[:, None]
    else:
        legs[:, :, 1:] = prices[:, None, :]
    return legs
