"""A layout in the joint program, at its cost plus the charges for its changes.

The annealing counts running orders, routes and lots exactly. A linear program cannot count, so it gets a cost
for each unit by which a quantity differs. Each child draws these anew from its parent's differences, as in
dynamic slope scaling (Kim and Pardalos, 1999).
"""

from dataclasses import replace
from typing import Any

import numpy as np

from dairy import Instance
from dairy.evaluation.checker import known_part
from dairy.evaluation.stock import delivered
from dairy.instance import Constraint, Expression, Floats, Term
from dairy.replanning.change_costs import ChangeCosts
from evo.memetic.data.context import Context
from evo.memetic.data.genome import Genome
from evo.memetic.data.sequences import as_lists
from evo.memetic.quantities.order_book import follow_stock
from evo.memetic.search.charges import SAME_SIZE, Charges, size_records
from evo.memetic.search.plans import layout_of
from evo.memetic.search.state import SearchState

_NAME = "change from the earlier plan"
_STEEPEST = 30.0
"""At most, a lot pays its whole charge for differing by one part in so many."""


class Earlier:
    """The earlier plan's quantities as arrays, and the charge on each day."""

    def __init__(self, instance: Instance, costs: ChangeCosts) -> None:
        self.costs, self.plan = costs, known_part(instance, costs.earlier)[0]
        self.by_day, at = np.array(costs.by_day), instance.position
        self.sizes = np.zeros((instance.days, *instance.lines.rate.shape))
        for lot in self.plan.lots:
            self.sizes[lot.day - 1, at["lines"][lot.line], at["products"][lot.product]] += lot.quantity
        self.lots = np.nonzero(self.sizes > SAME_SIZE)
        self.deliveries = delivered(instance, self.plan)

    def stated_in(self, instance: Instance) -> Instance:
        """With a soft constraint on the size of each lot, after all others. `ChargedState` sets its cost."""
        expressions, constraints, lines = list[Expression](), list[Constraint](), instance.lines.name
        for day, line, product in np.transpose(self.lots).tolist():
            name, size = f"{_NAME} {len(expressions)}", self.sizes.item(day, line, product)
            term = Term(
                "made", day=(day + 1,), line=(lines[line],), product=(instance.products.name[product],)
            )
            expressions.append(Expression(name, (term,)))
            constraints.append(Constraint(name, "plan", size, size, 0.0))
        return replace(
            instance,
            expressions=(*instance.expressions, *expressions),
            constraints=(*instance.constraints, *constraints),
        )


class ChargedState(SearchState):
    """Its context is that of `Earlier.stated_in`."""

    def __init__(self, context: Context, earlier: Earlier) -> None:
        self.earlier, self.charges = earlier, _charges(context, earlier)
        super().__init__(context, self.charges)
        rows, sizes = len(context.instance.constraint_rows), self.charges.sizes
        self._rows = slice(rows - len(sizes), rows)
        sizes["above"], sizes["below"] = self.model.constraints.excess[:, self._rows]
        self._by_day = earlier.by_day[:, None, None]
        self._shortage_slopes, self._early_slopes = self._slopes_of_orders()

    def load(self, genome: Genome) -> None:
        super().load(genome)
        model, sizes, rng = self.model, self.charges.sizes, self.context.rng
        steepness = _STEEPEST ** max(rng.uniform(-0.5, 1), 0) if genome.quantities else 1.0
        span = self.earlier.sizes[self.earlier.lots] / steepness
        if genome.quantities:
            differences = self._differences(genome.quantities.lot_sizes)
            span = np.where(differences > SAME_SIZE, differences * rng.uniform(1, 3, len(span)), span)
        slopes = np.minimum(sizes["charge"] / span, model.highest_price)
        for side in ("above", "below"):
            model.variables["cost"][sizes[side]] = slopes / model.constraints.scale[self._rows]
        model.variables["cost"][model.shortages] += self._shortage_slopes
        model.variables["cost"][model.early.columns] += self._early_slopes
        self.solve_afresh()

    def genome(self) -> Genome:
        genome = super().genome()
        assert genome.quantities
        resized = self._differences(genome.quantities.lot_sizes) > SAME_SIZE
        differs = np.abs(genome.quantities.deliveries - self.earlier.deliveries) > SAME_SIZE
        charges = self.charges.sizes["charge"] @ resized + np.sum(self._by_day * differs)
        return replace(genome, cost=genome.cost + float(charges))

    def _differences(self, lot_sizes: Floats) -> Floats:
        return np.abs(lot_sizes - self.earlier.sizes)[self.earlier.lots]

    def _slopes_of_orders(self) -> tuple[Floats, Floats]:
        """An order pays for going a way that it did not go before: on its day, early, or short."""
        instance, model, early = self.instance, self.model, self.model.early
        orders, brought = instance.net_demand, self.earlier.deliveries
        unmet = follow_stock(instance, brought)[1]
        slopes = np.minimum(self._by_day / np.maximum(orders, SAME_SIZE), model.shortage_cost)
        arrived, filled = brought.cumsum(axis=0), (orders - unmet).cumsum(axis=0)

        def is_new(day: Any, due: Any) -> np.ndarray:
            """First in, first out: whether nothing of that delivery was for that order."""
            first = np.maximum((arrived - brought)[day], (filled - orders + unmet)[due])
            return np.minimum(arrived[day], filled[due]) - first <= SAME_SIZE

        short, due = slopes * (unmet <= SAME_SIZE), (early.due, early.center)
        # An order that arrives on its day has no column, and one that comes early is counted as short too.
        return short - slopes * is_new(..., ...), slopes[due] * is_new(
            (early.day, early.center), due
        ) - short[due]


def _charges(context: Context, earlier: Earlier) -> Charges:
    """A running order or a route that cannot stay as it was is changed in any plan, and has no charge."""
    instance, by_day = context.instance, earlier.by_day[:, None]
    lots, (stops, _) = layout_of(context, np.zeros(earlier.sizes.shape), earlier.plan)
    orders, routes = by_day * np.ones(lots.shape[:2]), by_day * np.ones(stops.shape[:2])
    products, centers, at = instance.products.name, instance.centers.name, instance.position
    runs = [[[products[item] for item in run] for run in day] for day in as_lists(lots)]
    tours = [[[centers[place - 1] for place in tour if place] for tour in day] for day in as_lists(stops)]
    for lot in earlier.costs.earlier.lots:
        if lot.line in at["lines"] and 1 <= lot.day <= instance.days:
            where = lot.day - 1, at["lines"][lot.line]
            orders[where] *= lot.product in runs[where[0]][where[1]]
    for route in earlier.costs.earlier.routes:
        if route.vehicle in at["vehicles"] and 1 <= route.day <= instance.days:
            day, vehicle = route.day - 1, at["vehicles"][route.vehicle]
            routes[day, vehicle] *= all(
                stop.center in tours[day][vehicle]
                and (not stop.deliveries or instance.max_delivery[day, at["centers"][stop.center]].any())
                for stop in route.stops
            )
    new_lots = by_day[:, :, None] * (earlier.sizes <= SAME_SIZE)
    return Charges(lots, stops, orders, routes, new_lots, size_records(earlier.by_day[earlier.lots[0]]))
