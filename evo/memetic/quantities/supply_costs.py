"""What it would cost the plant to deliver on other days, as the router needs it.

With its lots fixed, a product's cost is convex in the stock that all centers hold each evening. Goods that
wait at the plant can wait at a center instead. More than those must come from an earlier lot, which costs
holding, and past that lot's capacity there are none.
"""

from typing import NamedTuple

import numpy as np

from dairy.instance import Floats
from evo.memetic.quantities.model import Model


class SupplyCosts(NamedTuple):
    prices: Floats
    """`[days, centers, products]`: the cost of one more unit that the center accepts; infinite if none."""
    limits: Floats
    """`[days, 2, products]`: two amounts of stock at the centers, beyond each of which it costs more."""
    surcharges: Floats
    """Like `limits`, for each unit beyond."""


def supply_costs(model: Model, held: Floats) -> SupplyCosts:
    """`held` is `[days, products]`: what the centers hold each evening in the program's solution."""
    instance, products = model.instance, model.instance.products
    cost, days = _cohort_costs(model), instance.days
    prices = cost.min(axis=0).T
    is_known = np.isfinite(prices[:-1]) & np.isfinite(prices[1:])
    earlier_lot = np.zeros(held.shape)
    np.subtract(prices[:-1] + products.holding_cost[:-1], prices[1:], out=earlier_lot[:-1], where=is_known)

    in_store, spare, window = _cooled_stock(model), _spare_output(model), model.cohorts.in_window[:days]
    is_open = model.variables["high"][model.production.lots].any(axis=3)
    surplus = (model.lot_sizes() - products.min_lot * is_open).sum(axis=1)
    made_next = np.arange(days) + 1 - instance.cooling_days
    can_wait = np.minimum(
        spare[np.clip(made_next, 0, days - 1)], np.einsum("cp,cpd->dp", surplus, window)
    ) * (in_store <= model.tolerance)
    free = held + in_store - can_wait
    most = held + in_store + np.einsum("cp,cpd->dp", spare, window)

    # Where some stock is free, the earlier lot's holding moves out of the prices and into a surcharge.
    surcharge = np.where(
        (free > model.tolerance) & (earlier_lot > 1e-9 * products.holding_cost), earlier_lot, 0
    )
    cost += (surcharge.cumsum(axis=0) - surcharge).T
    ages, rank = np.unique(instance.center_max_age, return_inverse=True)
    by_age = np.array([np.where(model.cohorts.age <= age, cost, np.inf).min(axis=0) for age in ages])
    return SupplyCosts(
        by_age[rank, np.arange(held.shape[1])].transpose(2, 0, 1),
        np.stack([free, most], axis=1) + model.tolerance,
        np.stack(np.broadcast_arrays(surcharge, model.shortage_cost.mean(axis=0)), axis=1),
    )


def _cohort_costs(model: Model) -> Floats:
    """`[cohorts, products, days]`: the cost of shipping one more unit; infinite where there is none to ship.

    A cohort's dual holds only for a small change, so it is kept between the unit cost and that with
    overtime. Goods that no lot would replace are worth less: shipping them may save holding and waste.
    """
    instance, cohorts, variables, supply = model.instance, model.cohorts, model.variables, model.supply
    unit_cost, left_over = instance.products.unit_cost, variables[supply.leftovers]
    overtime = instance.calendar.overtime_cost.max() * model.production.minutes.max(axis=0)
    exists = cohorts.opening > 0
    exists[: instance.days] = variables["high"][model.production.lots].any(axis=(1, 3))
    is_spare = (left_over["value"] > model.tolerance) | ~exists[: instance.days].any(axis=0)
    least = np.where(is_spare, -left_over["cost"], unit_cost)
    values = np.clip(-variables["reduced"][supply.rows], least, unit_cost + overtime)
    cost = values[:, :, None] + cohorts.holding(*np.ix_(*map(np.arange, cohorts.in_window.shape)))
    return np.where(cohorts.in_window & exists[:, :, None], cost, np.inf)


def _cooled_stock(model: Model) -> Floats:
    """`[days, products]`: what is at the plant each evening and could have left."""
    instance, stock = model.instance, np.zeros(model.cohorts.wanted.shape)
    for evening in range(instance.days):
        columns, product = model.supply.in_store(evening, instance.cooling_days)
        stock[evening] = np.bincount(product, model.values(columns), stock.shape[1])
    return stock


def _spare_output(model: Model) -> Floats:
    """`[days, products]`. Lots that share a limit share what is left of it in the ratio of their orders."""
    instance, production, variables = model.instance, model.production, model.variables
    left = np.maximum(variables["high"] - variables["value"], 0)
    share = variables["high"][production.lots].any(axis=3) * model.cohorts.ordered
    of_recipe, base = instance.recipe_of_product, production.base_per_unit
    used = (
        (
            left[production.deadline_rows].min(axis=2) / production.pace,
            (share * production.minutes).sum(axis=2),
        ),
        (left[production.plant_rows][:, None], share.sum(axis=(1, 2))[:, None]),
    )
    growth = np.minimum(*(spare / np.maximum(taken, 1e-12) for spare, taken in used))[:, :, None]
    siblings = (share.sum(axis=1) * base) @ (of_recipe[:, None] == of_recipe)
    growth = np.minimum(
        growth, (left[production.batch_rows][:, of_recipe] / np.maximum(siblings, 1e-12))[:, None]
    )
    return np.minimum(share * growth, left[production.lots].sum(axis=3)).sum(axis=1)
