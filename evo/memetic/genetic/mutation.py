"""The large mutation: plan some recipes' days anew."""

import numpy as np

from dairy.instance import Floats, Ints
from evo.memetic.data.sequences import remove_all
from evo.memetic.lots.line_assignment import DayPacker
from evo.memetic.lots.lot_sizing import LotSizer
from evo.memetic.search.state import Workbench


class Resizer:
    def __init__(self, bench: Workbench) -> None:
        self.bench = bench
        self._limits = bench.model.plant.lots.most
        self._sizer = LotSizer(bench.instance, self._limits, bench.rng)

    def resized(self, recipes: Ints, days: range) -> Ints:
        """The lots with these recipes planned anew, in order. One named again adapts to those before it."""
        bench, instance = self.bench, self.bench.instance
        held = bench.values(bench.model.lots).sum(axis=3)
        sizes = self._sizer.resize(held.sum(axis=1), self._need(), recipes, days)
        renewed = np.isin(instance.recipe_of_product, recipes)
        lots = bench.lots.copy()
        for day in days:
            remove_all(lots[day], renewed)
            packer = DayPacker(instance, day, lots[day], held[day], self._limits[day])
            packer.pack(sizes[day] * renewed, bench.rng)
        return lots

    def _need(self) -> Floats:
        """`[days, products]`: the orders of the centers that are visited, less what opening stock meets."""
        bench, model = self.bench, self.bench.model
        visited = model.program.variables.high[model.drops].any(axis=2, keepdims=True)
        need = (bench.instance.centers.demand * visited).sum(axis=1)
        source, product, day = model.shipping.T
        np.subtract.at(need, (day, product), bench.values(model.shipments) * (source >= bench.instance.days))
        return np.maximum(need, 0)
