"""The large mutation: plan some recipes' days anew."""

import numpy as np

from dairy.instance import Floats, Ints
from evo.memetic.data.sequences import remove_all
from evo.memetic.lots.line_assignment import DayPacker
from evo.memetic.lots.lot_sizing import LotSizer
from evo.memetic.search.state import SearchState


class Resizer:
    def __init__(self, state: SearchState) -> None:
        self.state = state
        self._limits = state.model.production.limits
        self._sizer = LotSizer(state.instance, self._limits)

    def resized(self, recipes: Ints, days: range) -> Ints:
        """The lots with these recipes planned anew, in order. One named again adapts to those before it."""
        state, instance = self.state, self.state.instance
        held = state.model.lot_sizes()
        sizes = self._sizer.resize(held.sum(axis=1), self._need(), recipes, days, state.context.rng)
        renewed = np.isin(instance.recipe_of_product, recipes)
        lots = state.lots.copy()
        for day in days:
            remove_all(lots[day], renewed)
            packer = DayPacker(instance, day, lots[day], held[day], self._limits[day])
            packer.pack(sizes[day] * renewed, state.context.rng)
        return lots

    def _need(self) -> Floats:
        """`[days, products]`: what the visits could deliver and safety stock asks, less the opening stock."""
        instance, model = self.state.instance, self.state.model
        high, early = model.variables["high"], model.early
        visited = high[model.trips.drops].max(axis=(2, 3))[:, :, None] > 0
        need = (instance.net_demand * visited).sum(axis=1)
        only_early = ~visited[early.due, early.center] * high[early.columns]
        ways = np.maximum(early.totals(only_early > 0, early.due), 1)
        np.add.at(need, early.day, only_early / ways[early.due, early.center])
        targets = np.maximum.accumulate(instance.products.safety_stock * (instance.products.safety_cost > 0))
        need += np.diff(targets, axis=0, prepend=0)
        cohort, product, day = model.supply.shipping.T
        np.subtract.at(need, (day, product), model.values(model.supply.shipments) * (cohort >= instance.days))
        return np.maximum(need, 0)
