"""The fleet as the router sees it under a user's constraints."""

import numpy as np

from dairy.instance import Floats
from evo.memetic.data.constraint_rows import OF_ROUTES
from evo.memetic.data.context import Context
from evo.memetic.data.fleet import assign_kinds


class PricedFleet:
    """A fleet for the router, whose costs include the multipliers."""

    def __init__(self, context: Context) -> None:
        self._base, self._rules, self._km = context.fleet, context.rules, context.instance.roads.km
        self.fleet = base = context.fleet
        self.rewards = np.zeros((len(base.sites), base.sites.shape[1] - 1))
        """`[days, centers]`: what is lost without a visit, apart from the goods."""
        if not self._rules.counting(OF_ROUTES).any():
            return
        # Trucks stay alike, and share their legs' costs, only if they do so under any multipliers.
        rng, trucks = np.random.default_rng(0), base.trucks.copy()
        probe = {name: self._rules.prices(name, rng.random(len(self._rules.low))) for name in OF_ROUTES}
        legs = np.stack([trucks["network"], probe["km"], probe["load_km"], probe["trips"]]).reshape(4, -1)
        _, self._owners, network = np.unique(legs, axis=1, return_index=True, return_inverse=True)
        trucks["network"] = network.reshape(trucks.shape)
        assign_kinds(
            trucks,
            base.serves,
            probe["vehicles"] + probe["duty"] + probe["visits"] @ rng.random(self.rewards.shape[1]),
        )
        trip, trip_into, haul = np.zeros((3, len(self._owners), *self._km.shape))
        visit_costs = np.zeros((*trucks.shape, len(self._km)) if probe["visits"].any() else (0, 0, 0))
        hauled = bool(base.hauled or probe["load_km"].any())
        self.fleet = base._replace(
            trucks=trucks, trip=trip, trip_into=trip_into, haul=haul, visit_costs=visit_costs, hauled=hauled
        )

    def set_prices(self, multipliers: Floats) -> None:
        base, fleet = self._base, self.fleet
        if fleet is base:
            return
        prices = {name: self._rules.prices(name, multipliers) for name in OF_ROUTES}
        fleet.trucks["fixed_cost"] = base.trucks["fixed_cost"] + prices["vehicles"]
        fleet.trucks["minute_cost"] = base.trucks["minute_cost"] + prices["duty"]
        for network, owner in enumerate(self._owners):
            own = base.trucks["network"].flat[owner]
            fleet.trip[network] = base.trip[own] + prices["km"].flat[owner] * self._km
            fleet.trip[network, 0, 1:] += prices["trips"].flat[owner]
            fleet.haul[network] = base.haul[own] + prices["load_km"].flat[owner] * self._km
            np.fill_diagonal(fleet.trip[network], 0)
            fleet.trip_into[network] = fleet.trip[network].T
        if fleet.visit_costs.size:
            # The router gives up on a move once it costs too much, so no visit may have a negative cost.
            self.rewards = np.maximum(-prices["visits"].min(axis=1), 0)
            fleet.visit_costs[:, :, 1:] = prices["visits"] + self.rewards[:, None]
