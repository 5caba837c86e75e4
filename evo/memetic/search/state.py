"""A whole layout in the joint program, whose quantities are the best that its lots and routes allow."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from dairy.instance import Ints
from evo.memetic.data.context import Context
from evo.memetic.data.genome import Genome, Quantities
from evo.memetic.data.visits import Routes, Visits
from evo.memetic.quantities.column_fixing import focus_on_lots
from evo.memetic.quantities.joint_model import JointModel
from evo.memetic.quantities.order_book import fill_rate
from evo.memetic.search.annealer import Annealer
from evo.memetic.search.charges import Charges


class SearchState(Annealer):
    model: JointModel

    def __init__(self, context: Context, charges: Charges | None = None) -> None:
        super().__init__(context, JointModel(context), charges)

    def fill_rate(self) -> float:
        return fill_rate(self.instance, self.model.unmet())

    def temperature_scale(self) -> float:
        """What one lot or stop costs on average, apart from the goods."""
        model, (lots_cost, routes_cost) = self.model, self.fixed_costs()
        stops = self.stops[:, :, 0].sum() if routes_cost or model.fleet.hauled else 0
        decisions = self.lots[:, :, 0].sum() + stops
        cost = lots_cost + routes_cost + model.spent(model.supply.shipments) + model.spent(model.trips.drops)
        return (
            float(cost / decisions) if cost > 0 and decisions else model.typical_order * model.highest_price
        )

    def load(self, genome: Genome) -> None:
        self.load_layout(genome.lots, genome.stops, genome.basis)

    @contextmanager
    def lots_only(self) -> Iterator[None]:
        """Within this, routes must stay as they are, and moves of lots run faster."""
        with focus_on_lots(self.model):
            yield
        self._try(math.inf, afresh=True)

    def routes(self) -> Routes:
        return Routes(self.stops.copy(), self.model.loads(Visits(self.context.fleet, self.stops)))

    def genome(self) -> Genome:
        """The best valid layout, or else the current one."""
        self.return_to_best()
        model, (stops, loads) = self.model, self.routes()
        cost = (
            sum(self.fixed_costs())
            + model.plant_cost()
            + model.spent(model.trips.drops)
            + model.centers_cost()
        )
        quantities = Quantities(
            model.lot_sizes(), model.values(model.supply.shipments), model.deliveries(), loads
        )
        violation, excess_cost = model.rules.judge(model.row_values())
        cost = cost + excess_cost if self.keeps_own_rules else math.inf
        return Genome(self.lots.copy(), stops, model.basis(), cost, quantities, violation)

    def _without_light_loads(self) -> Ints:
        stops, trips = self.stops.copy(), self.model.trips
        day, slot = np.nonzero(self._in_use(trips.light_loads))
        stops[day, trips.vehicle[slot], 0] = 0
        return stops
