"""Whether a plan leads into the next: goods that must cool cannot be made on the day that they ship."""

import numpy as np

from dairy.evaluation.outcome import Outcome
from dairy.io.labels import amount_text

# Orders vary from day to day, so stock for this share of the usual ones counts as enough.
_ENOUGH = 0.9
_MOST_NAMED = 4


def closing_stock_warning(outcome: Outcome) -> str | None:
    """What is wrong, and the remedy, if the plan leaves too little for the orders that follow it."""
    instance = outcome.instance
    products, daily = instance.products, instance.centers.demand.sum(axis=1)
    if not instance.cooling_days or not daily.any():
        return None
    usual = daily[daily.any(axis=1)].mean(axis=0) * instance.cooling_days
    usual = usual * (instance.max_age >= instance.cooling_days)
    left = outcome.kept[-1] + outcome.center_stock.held[-1].sum(axis=0)
    covered = np.minimum(left, usual).sum()
    if covered >= _ENOUGH * usual.sum():
        return None
    lacking = [at for at in np.argsort(left - usual, kind="stable") if left[at] < usual[at]]
    busiest = np.ceil(daily.max(axis=0) * instance.cooling_days)
    targets = ", ".join(f"{busiest[at]:,.0f} of {products.name[at]}" for at in lacking[:_MOST_NAMED])
    targets += f", and so on for {len(lacking) - _MOST_NAMED} more" * (len(lacking) > _MOST_NAMED)
    span = "a usual day" if instance.cooling_days == 1 else f"{instance.cooling_days} usual days"
    state = (
        f"ends with stock for only {amount_text(float(np.floor(covered)))} of the {usual.sum():,.0f} units"
        if covered >= 1
        else f"ends empty, with no stock for the {usual.sum():,.0f} units"
    )
    if np.minimum(products.safety_stock[-1], usual).sum() < _ENOUGH * usual.sum():
        remedy = f"Give the products a closing_stock (a safety_stock on the last day), such as {targets}"
    else:
        remedy = "It misses the closing_stock that is asked for: raise safety_cost, or add time on the lines"
    return (
        f"The plan {state} ordered on {span}. New goods must cool, so the first orders after it will be "
        f"short. {remedy}."
    )
