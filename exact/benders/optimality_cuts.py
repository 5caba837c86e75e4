"""Cuts that stand in for a day's routes, so that HiGHS can branch on production alone.

At any prices of the goods, a day's routes earn at most some amount. So whatever a plan delivers that day,
its routing costs at least the price of those deliveries less that amount.
"""

import numpy as np
from scipy import sparse

from exact.branch_price.master import RouteLp
from exact.branch_price.subproblem import DayPricing, Packing
from exact.core import clock
from exact.core.matrix import Columns, Matrix
from exact.core.preprocessing import Preprocessed
from exact.core.routes import Tour

DOUBLINGS = 4
MAX_SUBSET_CENTERS = 16


class DayCuts:
    """With `whole` set, the cuts are those of whole routes, which are tighter and slower than the LP's."""

    def __init__(self, supply: Matrix, data: Preprocessed, *, whole: bool) -> None:
        self._data, self._deliver = data, supply.columns["deliver"]
        self.whole = whole and len(data.instance.centers.name) <= MAX_SUBSET_CENTERS
        self._lp, self._pricer = (
            RouteLp(_deliveries_alone(self._deliver, data), data, range(data.instance.days)) for _ in "ab"
        )
        self._shortage_cost = np.broadcast_to(data.instance.centers.shortage_cost, data.orders.shape)
        self._pricer.set_prices(self._shortage_cost)
        self._carriage = data.least_carriage[:, None]
        self._margin = float(np.median(np.abs(self._shortage_cost - self._carriage)))
        self._cuts: list[tuple[np.ndarray, np.ndarray]] = []

    def add_first(self, seconds: float) -> None:
        """Cuts at even prices, from nearly the least carriage up to the cost of a shortage."""
        shares = (0.5, 0.1, 0.25, 0.03, np.inf)
        for share in shares:
            self.add(np.minimum(self._shortage_cost, self._capped(share)), seconds / len(shares))

    def add_at(self, values: np.ndarray, seconds: float) -> bool:
        """Cuts at the prices under which the routes would take just what these values ship.

        Returns whether the time was enough to find those prices.
        """
        orders, pricer, deadline = self._data.orders, self._pricer, clock.now() + seconds / 3
        delivered = np.zeros(orders.shape)
        delivered[self._deliver.axes] = values[self._deliver.at]
        # A step inside, since at 0 or all of the demand any price would do.
        least, most = ((0.99 * delivered + room * orders).sum(axis=1).ravel() for room in (0, 0.003))
        free, count = pricer.unlimited, len(least)
        lower, upper = np.append(free.lower[:-count], least), np.append(free.upper[:-count], most)
        pricer.restrict(free._replace(lower=lower, upper=upper))
        pricer.solve(seconds / 3, tolerance=1e-3)
        in_time = clock.now() < deadline
        # Only a price below carriage charges for the goods that make up a truck's minimum load.
        self.add(np.clip(pricer.prices, self._capped(-4), self._capped(4)), seconds / 3)
        # Narrower prices give up a little here, and say far more about shipping other products instead.
        self.add(np.clip(pricer.prices, self._carriage, self._capped(0.5)), seconds / 3)
        return in_time

    def add(self, prices: np.ndarray, seconds: float) -> None:
        """Find each day's cut at `prices[day, center, product]`. One that is cut short is only weaker."""
        deadline = clock.now() + seconds
        most_earned = [self._pack(day, deadline).profit_bound for day in self._days_at(prices, seconds / 2)]
        self._cuts.append((prices, np.array(most_earned)))

    def tours_if_goods_abound(self, seconds: float) -> list[Tour]:
        """The best routes if every order could be made at its unit cost. None unless `whole` is set."""
        deadline, prices = (
            clock.now() + seconds,
            self._shortage_cost - self._data.instance.products.unit_cost,
        )
        days = self._days_at(prices, seconds / 2) if self.whole else []
        return [tour for day in days for tour in day.tours_of(self._pack(day, deadline))]

    def master(self, base: Matrix) -> Matrix:
        """The base with one more column for each day's routing cost."""
        days, deliver = self._data.instance.days, self._deliver
        earned = [
            sparse.csr_array((prices[deliver.axes], (deliver.axes[0], deliver.at)), (days, base.width))
            for prices, _ in self._cuts
        ]
        rows = sparse.block_array([[each, -sparse.eye_array(days)] for each in earned])
        most_earned = np.concatenate([most_earned for _, most_earned in self._cuts])
        return base.with_amounts(np.ones(days)).with_rows(rows, -np.inf, most_earned)

    def _capped(self, share: float) -> np.ndarray:
        return self._carriage + share * max(self._margin, 1e-6)

    def _days_at(self, prices: np.ndarray, seconds: float) -> list[DayPricing]:
        """Each day with the visit prices of its LP, at which the Lagrangian bound is that LP's value."""
        self._lp.set_prices(prices)
        self._lp.solve(seconds, tolerance=1e-5 if self.whole else 1e-4)
        visit_prices = np.maximum(self._lp.count_duals[self._lp.visit_count], 0)
        return [DayPricing(self._data, day, prices[day], visit_prices[day]) for day in range(len(prices))]

    def _pack(self, day: DayPricing, deadline: float) -> Packing:
        packing, allowance = (
            Packing(day.lagrangian_bound, False, {}),
            0.1 * one_more_truck(self._data) + 1e-3,
        )
        for doubling in range(DOUBLINGS if self.whole else 0):
            if packing.reached or clock.now() > deadline:
                break
            packing = day.pack(allowance * 2**doubling)
        return packing


def one_more_truck(data: Preprocessed) -> float:
    """About what an empty route costs, which is also about what whole routes cost above their LP."""
    fleet = data.instance.vehicles
    return float(fleet.fixed_cost.mean() + 2 * np.median(data.instance.networks.trip[:, 0, 1:]))


def _deliveries_alone(deliver: Columns, data: Preprocessed) -> Matrix:
    """A column for each order, then one for what ships of each product on each day."""
    (days, _, products), count = data.orders.shape, len(deliver.at)
    shipment = deliver.axes[0] * products + deliver.axes[2]
    totals = sparse.csr_array((np.ones(count), (shipment, np.arange(count))), shape=(days * products, count))
    rows = sparse.hstack([totals, -sparse.eye_array(days * products)], format="csr")
    zeros, right = np.zeros(rows.shape[1]), np.zeros(rows.shape[0])
    columns = {"deliver": Columns(deliver.keys, np.arange(count))}
    return Matrix(zeros, 0.0, zeros - np.inf, zeros + np.inf, zeros > 0, rows, right, right, columns)
