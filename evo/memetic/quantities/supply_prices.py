"""What the program's solution says of goods on other days: their price, and how many more there could be."""

import numpy as np

from dairy.instance import Floats
from evo.memetic.quantities.model import Model


def supply_prices(model: Model) -> Floats:
    """`[days, centers, products]`: the cost of one more unit that the center accepts; infinite if none.

    A cohort's dual holds only for a small change, so it is kept between the unit cost and that with overtime.
    """
    instance, cohorts, variables = model.instance, model.cohorts, np.asarray(model.program.variables)
    unit_cost = instance.products.unit_cost
    overtime = instance.calendar.overtime_cost.max() * model.production.minutes.max(axis=0)
    duals = np.clip(-variables["reduced"][model.supply.rows], unit_cost, unit_cost + overtime)
    exists = cohorts.opening > 0
    exists[: instance.days] = variables["high"][model.production.lots].any(axis=(1, 3))
    cohort, product, day = np.ix_(*map(np.arange, cohorts.in_window.shape))
    cost = duals[:, :, None] + cohorts.holding(cohort, product, day)
    cost[~(cohorts.in_window & exists[:, :, None])] = np.inf
    ages, rank = np.unique(instance.center_max_age, return_inverse=True)
    by_age = np.array([np.where(cohorts.age <= age, cost, np.inf).min(axis=0) for age in ages])
    return by_age[rank, np.arange(len(unit_cost))].transpose(2, 0, 1)


def headroom(model: Model) -> Floats:
    """`[days, products]`: the most that the centers could hold each evening, were the lots larger."""
    instance, early = model.instance, model.early
    room = np.einsum("cp,cpd->dp", _spare_output(model), model.cohorts.in_window[: instance.days])
    ahead = model.values(early.columns)
    for evening in range(instance.days):
        columns, product = model.supply.in_store(evening, instance.cooling_days)
        np.add.at(room[evening], product, model.values(columns))
        room[evening] += ahead[(early.day <= evening) & (evening < early.due)].sum(axis=0)
    return room


def _spare_output(model: Model) -> Floats:
    """`[days, products]`. Lots that share a limit share what is left of it in the ratio of their orders."""
    instance, production, variables = model.instance, model.production, np.asarray(model.program.variables)
    left = np.maximum(variables["high"] - variables["value"], 0)
    share = variables["high"][production.lots].any(axis=3) * instance.net_demand.sum(axis=(0, 1))
    of_recipe = instance.recipe_of_product
    used = (
        (
            left[production.deadline_rows].min(axis=2) / production.pace,
            (share * production.minutes).sum(axis=2),
        ),
        (left[production.plant_rows][:, None], share.sum(axis=(1, 2))[:, None]),
    )
    growth = np.minimum(*(spare / np.maximum(taken, 1e-12) for spare, taken in used))[:, :, None]
    siblings = share.sum(axis=1) @ (of_recipe[:, None] == of_recipe)
    growth = np.minimum(
        growth, (left[production.batch_rows][:, of_recipe] / np.maximum(siblings, 1e-12))[:, None]
    )
    return np.minimum(share * growth, left[production.lots].sum(axis=3)).sum(axis=1)
