"""The reason for each shortage of a plan.

Each order is priced as an addition to the plan: once within all limits, then with each limit lifted.
A limit is named only if serving the order does not pay as things are, and does once that limit is gone.
"""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from dairy.diagnosis.causes import FACTS, LIMITS, Cause
from dairy.diagnosis.haulage import Haulage
from dairy.diagnosis.supply import Supply, spare_stock
from dairy.evaluation.outcome import Outcome
from dairy.evaluation.rules import TOLERANCE
from dairy.instance import Floats, Instance
from dairy.plan import Plan

Mask = NDArray[np.bool_]

# A limit that leaves room for less than this share of a shortage counts as reached.
_SLIVER = 0.05
_ROUNDS = 5


@dataclass(frozen=True)
class Shortage:
    """An order that is not met in full. `cost` is what the missing `quantity` costs."""

    day: int
    center: str
    product: str
    ordered: float
    quantity: float
    cost: float
    cause: Cause
    reason: str


def explain_shortages(instance: Instance, plan: Plan, frozen_days: int = 0) -> tuple[Shortage, ...]:
    """Every shortage of a valid plan with its cause. The first `frozen_days` could not be changed."""
    outcome = Outcome(instance, plan)
    cells = np.nonzero(outcome.unmet > TOLERANCE)
    if not cells[0].size:
        return ()
    evidence = _Evidence(outcome, frozen_days)
    demand, price = instance.centers.demand, instance.centers.shortage_cost
    return tuple(
        Shortage(
            day + 1,
            instance.centers.name[center],
            instance.products.name[product],
            float(demand[day, center, product]),
            quantity,
            quantity * float(price[center, product]),
            *evidence.judge((day, center, product)),
        )
        for (day, center, product), quantity in zip(
            np.transpose(cells).tolist(), outcome.unmet[cells].tolist(), strict=True
        )
    )


class _Evidence:
    """Masks over `[days, centers, products]` that say which causes apply."""

    def __init__(self, outcome: Outcome, frozen_days: int) -> None:
        instance, unmet = outcome.instance, outcome.unmet
        self.price = np.broadcast_to(instance.centers.shortage_cost, unmet.shape)
        quantities = np.append(outcome.produced, outcome.delivered)
        whole = bool(quantities.any() and (quantities == quantities.round()).all())
        least_of_product, least_at_center = (_least(unmet, axis, whole) for axis in (1, 2))
        self.facts = _facts(outcome, least_of_product, whole)
        self.wanted = unmet * ~np.any(list(self.facts.values()), axis=0)
        self.supply = Supply(outcome, least_of_product, frozen_days)
        self.haulage = Haulage(outcome, least_at_center, frozen_days)
        self.pays_now = self._pays(())
        self.suffices = {limit: self._pays([limit]) for limit in LIMITS}
        self.least_cost = self._cost(self.wanted, LIMITS)
        self.needed = {
            limit: self._cost(self.wanted, LIMITS.keys() - {limit}) >= self.price for limit in LIMITS
        }

    def _cost(self, orders: Floats, lifted: Collection[Cause]) -> Floats:
        """The cost of a unit when `orders` share the lots and stops that they need."""
        supply = self.supply.unit_cost(orders.sum(axis=1), lifted)
        return supply[:, None, :] + self.haulage.unit_cost(orders.sum(axis=2), lifted)[:, :, None]

    def _pays(self, lifted: Collection[Cause]) -> Mask:
        """The orders that are worth serving, when only such orders share the fixed costs."""
        pays = self.wanted > 0
        for _ in range(_ROUNDS):
            before, pays = pays, pays & (self._cost(self.wanted * pays, lifted) < self.price)
            if (pays == before).all():
                break
        return pays

    def judge(self, cell: tuple[int, int, int]) -> tuple[Cause, str]:
        for cause, applies in self.facts.items():
            if applies[cell]:
                return cause, FACTS[cause]
        if self.pays_now[cell]:
            return Cause.UNCLEAR, "No limit is shown to stand in the way. A longer search may serve it."
        if limits := [limit for limit in LIMITS if self.suffices[limit][cell]]:
            remedies = ", or with ".join(LIMITS[limit] for limit in limits)
            return limits[0], f"It would be worth serving with {remedies}."
        if self.price[cell] <= self.least_cost[cell] < np.inf:
            return Cause.DEARER, (
                f"Adding it to this plan costs about {self.least_cost[cell]:,.2f} a unit even with no "
                f"limit in the way, and missing it costs {self.price[cell]:,.2f}."
            )
        needed = [LIMITS[limit] for limit in LIMITS if self.needed[limit][cell]]
        also = f" Serving it takes at least {' and '.join(needed)}." if 0 < len(needed) < len(LIMITS) else ""
        return Cause.UNCLEAR, f"No one limit is shown to be the cause.{also}"


def _least(unmet: Floats, axis: int, whole: bool) -> Floats:
    """The smallest addition that counts, for the shortages along `axis`."""
    typical = unmet.sum(axis=axis) / np.maximum((unmet > TOLERANCE).sum(axis=axis), 1)
    return np.maximum(_SLIVER * typical, np.minimum(typical, 1) * 0.999 if whole else 0).clip(TOLERANCE / 2)


def _facts(outcome: Outcome, least: Floats, whole: bool) -> dict[Cause, Mask]:
    instance, days = outcome.instance, np.arange(outcome.instance.days)[:, None]
    can_make = (instance.line_deadline > 0) @ (instance.lines.rate > 0)
    last_open = np.maximum.accumulate(np.where(can_make, days, -np.inf))
    last_cooled = np.full(can_make.shape, -np.inf)
    last_cooled[instance.cooling_days :] = last_open[: max(instance.days - instance.cooling_days, 0)]
    none_left = spare_stock(outcome)[0] < least
    by_product = {
        Cause.NEVER_FRESH: instance.max_age < instance.cooling_days,
        Cause.NO_LINE: none_left & ~instance.lines.rate.any(axis=0),
        Cause.LINES_CLOSED: none_left & (last_open < 0) & (days >= instance.cooling_days),
        Cause.NOT_COOLED: none_left & (last_cooled < 0),
        Cause.NOT_FRESH: none_left & (days - last_cooled > instance.max_age),
    }
    facts = {
        cause: np.broadcast_to(mask[..., None, :], outcome.unmet.shape) for cause, mask in by_product.items()
    }
    return facts | {Cause.PART_OF_A_UNIT: (outcome.unmet < 1 - TOLERANCE) & (outcome.delivered > 0) & whole}
