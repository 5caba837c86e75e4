"""Whether a plan leads into the next: goods that must cool cannot be made on the day that they ship."""

import numpy as np

from dairy.evaluation.outcome import Outcome
from dairy.instance import Floats

# Orders vary from day to day, so stock for this share of the usual ones counts as enough.
_ENOUGH = 0.9
_MOST_NAMED = 4


def closing_stock_warning(outcome: Outcome) -> str | None:
    """What is wrong, and the remedy, if the plan leaves too little for the orders that follow it."""
    instance = outcome.instance
    demand = instance.centers.demand
    if not instance.cooling_days or not demand.any():
        return None
    usual = demand[demand.any(axis=(1, 2))].mean(axis=0) * (instance.center_max_age >= instance.cooling_days)
    return _too_little(outcome, usual.sum(axis=0) * instance.cooling_days) or _too_old(outcome, usual)


def _too_little(outcome: Outcome, needed: Floats) -> str | None:
    instance, products = outcome.instance, outcome.instance.products
    left = outcome.kept[-1] + outcome.center_stock.held[-1].sum(axis=0)
    covered, total = np.minimum(left, needed).sum(), needed.sum()
    if covered >= _ENOUGH * total:
        return None
    if np.minimum(products.safety_stock[-1], needed).sum() < _ENOUGH * total:
        busiest = np.ceil(instance.centers.demand.sum(axis=1).max(axis=0) * instance.cooling_days)
        lacking = [at for at in np.argsort(left - needed, kind="stable") if left[at] < needed[at]]
        targets = _listed([f"{busiest[at]:,.0f} of {products.name[at]}" for at in lacking])
        remedy = f"Give the products a closing_stock (a safety_stock on the last day), such as {targets}"
    else:
        remedy = "It misses the closing_stock that is asked for: raise safety_cost, or add time on the lines"
    state = f"with stock for only {covered:,.0f} of" if covered >= 1 else "empty, with no stock for"
    span = "a usual day" if instance.cooling_days == 1 else f"{instance.cooling_days} usual days"
    return (
        f"The plan ends {state} the {total:,.0f} units ordered on {span}. New goods must cool, so the first "
        f"orders after it will be short. {remedy}."
    )


def _too_old(outcome: Outcome, usual: Floats) -> str | None:
    """A closing stock is met by any goods that the plant may keep, but a center may want fresher ones."""
    instance, refused = outcome.instance, []
    wanted = np.maximum(usual - outcome.center_stock.held[-1], 0)
    last = [row for row in outcome.ledger if row.day == instance.days]
    for product, name in enumerate(instance.products.name):
        oldest = instance.center_max_age[:, product]
        for limit in np.unique(oldest[(oldest < instance.max_age[product]) & (wanted[:, product] > 0)]):
            fresh = sum(row.kept for row in last if row.product == name and row.age < limit)
            if fresh < _ENOUGH * min(wanted[oldest <= limit, product].sum(), outcome.kept[-1, product]):
                center = np.argmax(wanted[:, product] * (oldest == limit))
                refused.append(f"{name} for {instance.centers.name[center]}")
                break
    if not refused:
        return None
    return (
        f"The plan ends with stock that will be too old on the next day: {_listed(refused)}. Raise the "
        "product's critical_rate to the center's, or let the plan reach into the next week."
    )


def _listed(items: list[str]) -> str:
    more = f", and so on for {len(items) - _MOST_NAMED} more" * (len(items) > _MOST_NAMED)
    return ", ".join(items[:_MOST_NAMED]) + more
