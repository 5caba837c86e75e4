"""A plan's lots and routes as arrays, and the quantities that remain to be chosen as one vector."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dairy import Instance, Plan
from dairy.evaluation.assemble import assemble_plan
from dairy.evaluation.outcome import Outcome
from dairy.evaluation.stock import arrivals
from dairy.instance import Floats, Ints


def _columns(rows: Sequence[tuple[int, ...]], count: int) -> Ints:
    return np.array(rows, np.int64).reshape(-1, count).T.copy()


class Layout:
    """Days count from 0. The vector has the parts `lots`, `drops` and `shipments`.

    A *drop* is what a visit is planned to leave of a product. A *cohort* is one product's goods of one day.
    A *group* is the drops of one day and product whose centers accept the same ages, and a *shipment* is
    what a cohort gives to a group. `most` is the limit on a day's drops, `[days, centers, products]`.
    """

    def __init__(self, instance: Instance, plan: Plan, most: Floats) -> None:
        self.instance, self.outcome, self.most = instance, Outcome(instance, plan), most
        self._add_lots(plan)
        self._add_visits(plan)
        self._add_shipments()
        lots, drops = len(self.lot_day), len(self.drop_visit)
        self.size = lots + drops + len(self.ship_group)
        self.lots, self.drops, self.shipments = np.split(np.arange(self.size), [lots, lots + drops])

    def _add_lots(self, plan: Plan) -> None:
        instance, position = self.instance, self.instance.position
        lots = [
            (lot.day - 1, position["lines"][lot.line], position["products"][lot.product]) for lot in plan.lots
        ]
        self.lot_day, self.lot_line, self.lot_product = _columns(lots, 3)
        opening = {
            (position["products"][product], made_day - 1): quantity
            for (product, made_day), quantity in arrivals(instance, replace(plan, lots=())).items()
        }
        cohorts = sorted({*opening, *((product, day) for day, _, product in lots)})
        index = {cohort: at for at, cohort in enumerate(cohorts)}
        self.cohort_product, self.cohort_day = _columns(cohorts, 2)
        self.cohort_opening = np.array([opening.get(cohort, 0.0) for cohort in cohorts])
        self.cohort_end = np.maximum(self.cohort_day + instance.max_age[self.cohort_product], 0)
        """The day on whose evening it is written off."""
        self.lot_cohort = np.array([index[product, day] for day, _, product in lots], np.int64)

    def _add_visits(self, plan: Plan) -> None:
        instance, position = self.instance, self.instance.position
        self.trips = [
            (
                route.day - 1,
                position["vehicles"][route.vehicle],
                [position["centers"][stop.center] for stop in route.stops],
            )
            for route in plan.routes
        ]
        visits = [
            (at, day, vehicle, center)
            for at, (day, vehicle, centers) in enumerate(self.trips)
            for center in centers
        ]
        self.visit_trip, self.visit_day, self.visit_vehicle, self.visit_center = _columns(visits, 4)
        self.trip_vehicle = np.array([vehicle for _, vehicle, _ in self.trips], np.int64)
        hauls = [instance.trip_prices(vehicle, centers)[1] for _, vehicle, centers in self.trips]
        places = [np.add([-1, *centers], 1) for *_, centers in self.trips]
        self.visit_haul = np.concatenate([[], *hauls])
        self.visit_km = np.concatenate(
            [[], *(instance.roads.km[each[:-1], each[1:]].cumsum() for each in places)]
        )
        self.drop_visit, self.drop_product = np.nonzero(self.most[self.visit_day, self.visit_center])
        self.drop_cell = (
            self.visit_day[self.drop_visit],
            self.visit_center[self.drop_visit],
            self.drop_product,
        )

    def _add_shipments(self) -> None:
        day, center, product = self.drop_cell
        keys = np.stack([day, product, self.instance.center_max_age[center, product]], axis=1)
        groups, self.drop_group = np.unique(keys, axis=0, return_inverse=True)
        self.groups, (day, product, oldest) = len(groups), groups.T[:, :, None]
        age = day - self.cohort_day
        fits = (product == self.cohort_product) & (age >= self.instance.cooling_days) & (age <= oldest)
        self.ship_group, self.ship_cohort = np.nonzero(fits)
        self.ship_day = groups[self.ship_group, 0]

    def planned(self) -> Floats:
        """The plan's own lots and drops, with no shipments."""
        values, drops = np.zeros(self.size), self.outcome.drops
        values[self.lots] = [lot.quantity for lot in self.outcome.plan.lots]
        by_visit = np.zeros((len(self.visit_day), self.instance.size["products"]))
        by_visit[drops.stop, drops.product] = drops.quantity
        values[self.drops] = by_visit[self.drop_visit, self.drop_product]
        return values

    def plan(self, values: Floats) -> Plan:
        """The plan with these quantities, neither checked nor priced."""
        by_visit = np.zeros((len(self.visit_day), self.instance.size["products"]))
        by_visit[self.drop_visit, self.drop_product] = values[self.drops]
        drops = np.split(by_visit, np.flatnonzero(np.diff(self.visit_trip)) + 1)
        shipped: dict[tuple[int, int, int], float] = defaultdict(float)
        for day, cohort, quantity in zip(
            self.ship_day, self.ship_cohort, values[self.shipments], strict=True
        ):
            shipped[day, self.cohort_product[cohort], self.cohort_day[cohort]] += quantity
        return assemble_plan(
            self.instance,
            zip(self.lot_day, self.lot_line, self.lot_product, values[self.lots], strict=True),
            [(*trip, goods) for trip, goods in zip(self.trips, drops, strict=False)],
            shipments=[(*key, quantity) for key, quantity in sorted(shipped.items())],
            checked=False,
        )

    def stored(self) -> np.ndarray:
        """`[cohorts, days]`: whether goods that are not shipped are in the store that evening."""
        days = np.arange(self.instance.days)
        return (days >= self.cohort_day[:, None]) & (days < self.cohort_end[:, None])

    def keeping(self, stock: Floats, waste: Floats) -> Floats:
        """`[cohorts, days]`: what a unit counts for from that day on if it is never shipped.

        `stock` and `waste` are weights, `[days, products]`.
        """
        ends = np.arange(self.instance.days) == self.cohort_end[:, None]
        daily = stock.T[self.cohort_product] * self.stored() + waste.T[self.cohort_product] * ends
        return daily[:, ::-1].cumsum(axis=1)[:, ::-1]
