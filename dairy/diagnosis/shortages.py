"""The reason for each shortage of a plan.

Each order is priced as an addition to the plan: once within all limits, then with each limit lifted.
A limit is named only if serving the order does not pay as things are, and does once that limit is gone.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import groupby
from operator import attrgetter

import numpy as np

from dairy.diagnosis.causes import FACTS, LIMITS, SUFFICIENT, Cause
from dairy.diagnosis.haulage import Haulage
from dairy.diagnosis.headroom import Limit, headrooms, remedy
from dairy.diagnosis.reach import Mask, early_centers, on_every_delivery_day, out_of_reach
from dairy.diagnosis.stock_on_hand import replaceable_stock, spare_stock
from dairy.diagnosis.supply import Supply
from dairy.evaluation.outcome import Outcome
from dairy.evaluation.rules import TOLERANCE
from dairy.instance import Floats, Instance, fold_prices
from dairy.plan import Plan

# A limit that leaves room for less than this share of a shortage counts as reached.
_SLIVER = 0.05
_ROUNDS = 5


@dataclass(frozen=True)
class Shortage:
    """An order that is not met in full.

    Attributes:
        day: The day of the order, counted from 1.
        center: Who ordered.
        product: What was ordered.
        ordered: The whole order.
        quantity: The part that is missing.
        cost: What the missing part costs.
        cause: The kind of reason.
        reason: The reason in a sentence, with the fields that would change it.
    """

    day: int
    center: str
    product: str
    ordered: float
    quantity: float
    cost: float
    cause: Cause
    reason: str


def explain_shortages(instance: Instance, plan: Plan, frozen_days: int = 0) -> tuple[Shortage, ...]:
    """Say why each order is short.

    Args:
        instance: The problem.
        plan: A valid plan.
        frozen_days: How many of the first days could not be changed.

    Returns:
        Every shortage with its cause, by day, center and product.
    """
    outcome = Outcome(fold_prices(instance), plan)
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
        self.price = np.broadcast_to(
            instance.centers.shortage_cost + instance.prices.get("short", 0), unmet.shape
        )
        self.instance, self.load = instance, instance.products.load_per_unit
        unit = _whole_unit(outcome)
        least_of_product = _least(instance, unmet, 1, unit)
        self.least_load = _least(instance, unmet * self.load, 2, (unit * self.load).min())
        self.center_room = instance.centers.storage_capacity - outcome.center_stock.held @ self.load
        self.facts = _facts(outcome, least_of_product, unit)
        self.wanted = unmet * ~np.any(list(self.facts.values()), axis=0)
        constraints = list(headrooms(outcome))
        self.supply = Supply(outcome, least_of_product, frozen_days, constraints)
        self._supply_costs: dict[tuple[bytes, frozenset[Limit]], Floats] = {}
        self.no_delivery = {
            each.row: each.room(np.zeros(()), each.weights["delivered"]) < least_of_product[:, None]
            for each in constraints
            if "delivered" in each.weights
        }
        self.haulage = Haulage(
            outcome, _in_reach(instance, unmet) @ self.load, self.least_load, frozen_days, constraints
        )
        self.pays_now = self._pays(())
        self.rows = [each.row for each in constraints]
        self.without_constraints = self._pays(self.rows) & ~self.pays_now
        self.remedies = [
            *self._looser_constraints(),
            *((limit, how, self._pays([limit])) for limit, how in LIMITS.items()),
        ]
        everything: set[Limit] = {*SUFFICIENT, *self.rows}
        self.least_cost = self._cost(self.wanted, everything)
        self.needed = {
            limit: self._cost(self.wanted, everything - {limit}) >= self.price for limit in SUFFICIENT
        }
        self.needs_constraints = self._cost(self.wanted, SUFFICIENT) >= self.price

    def _cost(self, orders: Floats, lifted: Collection[Limit]) -> Floats:
        """The cost of a unit on its best day of delivery, when `orders` share their lots and stops."""
        instance, in_reach = self.instance, _in_reach(self.instance, orders)
        room = np.full_like(self.center_room, np.inf) if Cause.CENTER_FULL in lifted else self.center_room
        carried = np.minimum(in_reach @ self.load, orders @ self.load + room.clip(0))
        delivery = self._supply_cost(orders.sum(axis=1), in_reach.sum(axis=1), lifted)
        delivery = delivery + self.haulage.load_cost(carried, lifted)[:, :, None] * self.load
        delivery += instance.prices.get("delivered", 0)
        for row in self.no_delivery.keys() - lifted:
            delivery[self.no_delivery[row]] = np.inf
        cost, fits = delivery.copy(), np.ones(room.shape, dtype=bool)
        for ahead, centers in early_centers(instance):
            fits[:-ahead] &= centers & (room[ahead - 1 : -1] >= self.least_load[:-ahead])
            early = delivery[:-ahead] + ahead * instance.centers.holding_cost
            cost[ahead:] = np.minimum(cost[ahead:], np.where(fits[:-ahead, :, None], early, np.inf))
        return cost

    def _supply_cost(self, wanted: Floats, in_reach: Floats, lifted: Collection[Limit]) -> Floats:
        """Most limits are those of the road, and leave this the same."""
        key = wanted.tobytes() + in_reach.tobytes(), frozenset(self.supply.limits.intersection(lifted))
        if key not in self._supply_costs:
            self._supply_costs[key] = self.supply.unit_cost(wanted, in_reach, key[1])
        return self.supply.by_center(self._supply_costs[key])

    def _pays(self, lifted: Collection[Limit]) -> Mask:
        """The orders that are worth serving, when only such orders share the fixed costs."""
        pays = self.wanted > 0
        for _ in range(_ROUNDS):
            before, pays = pays, pays & (self._cost(self.wanted * pays, lifted) < self.price)
            if (pays == before).all():
                break
        return pays

    def _looser_constraints(self) -> Iterator[tuple[Cause, str, Mask]]:
        """The orders that each constraint holds back: by one of its tests, or else by several together."""
        if not self.without_constraints.any():
            return  # There may be hundreds of constraints, and none is to blame.
        for _, tests in groupby(self.rows, attrgetter("constraint")):
            rows = list(tests)
            by_all = self._pays(rows) & ~self.pays_now
            for row in rows if by_all.any() else ():
                yield Cause.CONSTRAINT, remedy(row), (by_one := self._pays([row]))
                by_all = by_all & ~by_one
            yield Cause.CONSTRAINT, f"a looser constraint on {rows[0].expression} on several days", by_all

    def judge(self, cell: tuple[int, int, int]) -> tuple[Cause, str]:
        for cause, applies in self.facts.items():
            if applies[cell]:
                early = (
                    cell[0]
                    and self.instance.centers.early_days[cell[1]]
                    and cause is not Cause.PART_OF_A_UNIT
                )
                return cause, FACTS[cause] + (" Nor can it come on an earlier day." if early else "")
        if self.pays_now[cell]:
            return Cause.UNCLEAR, "No limit is shown to stand in the way. A longer search may serve it."
        if found := [(cause, how) for cause, how, pays in self.remedies if pays[cell]]:
            return found[0][
                0
            ], f"It would be worth serving with {', or with '.join(how for _, how in found)}."
        if self.without_constraints[cell]:
            return (
                Cause.CONSTRAINT,
                "It would be worth serving only if several constraints were looser at once.",
            )
        if self.price[cell] <= self.least_cost[cell] < np.inf:
            return Cause.DEARER, (
                f"Adding it to this plan costs about {self.least_cost[cell]:,.2f} a unit even with no "
                f"limit in the way, and missing it costs {self.price[cell]:,.2f}."
            )
        needed = [LIMITS[limit] for limit in SUFFICIENT if self.needed[limit][cell]]
        known = len(needed) < len(SUFFICIENT)
        needed += ["looser constraints"] if self.rows and self.needs_constraints[cell] else []
        also = f" Serving it takes at least {' and '.join(needed)}." if needed and known else ""
        return Cause.UNCLEAR, f"No one limit is shown to be the cause.{also}"


def _least(instance: Instance, unmet: Floats, axis: int, unit: Floats) -> Floats:
    """The smallest addition that counts, for the shortages along `axis` that a day's delivery could fill."""
    total, count = (_in_reach(instance, values).sum(axis=axis) for values in (unmet, unmet > TOLERANCE))
    typical = total / np.maximum(count, 1)
    return np.maximum(_SLIVER * typical, np.minimum(typical, unit) * 0.999).clip(TOLERANCE / 2)


def _in_reach(instance: Instance, orders: Floats | Mask) -> Floats:
    """`[days, centers, products]`: the sum of the `orders` that each day's delivery may serve."""
    total = np.array(orders, dtype=np.float64)
    for ahead, centers in early_centers(instance):
        total[:-ahead, centers] += orders[ahead:, centers]
    return total


def _whole_unit(outcome: Outcome) -> Floats:
    """`[products]`: the case, or the unit, of which all the plan's quantities are multiples; or else 0."""
    cases = outcome.instance.products.case_size
    quantities = np.vstack([outcome.produced, outcome.delivered.reshape(-1, len(cases))])
    for unit in (cases, np.ones_like(cases)):
        if quantities.any() and np.allclose(
            quantities / unit, (quantities / unit).round(), rtol=0, atol=1e-12
        ):
            return unit
    return np.zeros_like(cases)


def _facts(outcome: Outcome, least: Floats, unit: Floats) -> dict[Cause, Mask]:
    instance, days = outcome.instance, np.arange(outcome.instance.days)[:, None]
    can_make = (instance.line_deadline > 0) @ (instance.lines.rate > 0)
    last_open = np.maximum.accumulate(np.where(can_make, days, -np.inf))
    last_cooled = np.full(can_make.shape, -np.inf)
    last_cooled[instance.cooling_days :] = last_open[: max(instance.days - instance.cooling_days, 0)]
    none_left = spare_stock(outcome)[0] + replaceable_stock(outcome).max(axis=1) < least
    by_product = {
        Cause.NEVER_FRESH: instance.max_age < instance.cooling_days,
        Cause.NO_LINE: none_left & ~instance.lines.rate.any(axis=0),
        Cause.LINES_CLOSED: none_left & (last_open < 0) & (days >= instance.cooling_days),
        Cause.NOT_COOLED: none_left & (last_cooled < 0),
        Cause.NOT_FRESH: none_left & (days - last_cooled > instance.max_age),
    }
    by_delivery_day = {cause: mask[..., None, :] for cause, mask in by_product.items()}
    by_delivery_day |= {Cause.TOO_OLD_FOR_CENTER: instance.center_max_age < instance.cooling_days}
    by_delivery_day |= {cause: mask[:, :, None] for cause, mask in out_of_reach(instance).items()}
    masks = {cause: np.broadcast_to(mask, outcome.unmet.shape) for cause, mask in by_delivery_day.items()}
    no_way = on_every_delivery_day(instance, np.logical_or.reduce(list(masks.values())))
    begun = (outcome.unmet < instance.net_demand) | (unit > 1)
    facts = {cause: mask & no_way for cause, mask in masks.items()}
    return facts | {Cause.PART_OF_A_UNIT: (outcome.unmet < unit - TOLERANCE) & begun}
