"""The load that each trip drops at each center."""

import numpy as np

from dairy import Instance
from evo.memetic.data.fleet import Fleet
from evo.memetic.data.records import NONE, records
from evo.memetic.data.tables import Dispatch
from evo.memetic.quantities.blocks.cohorts import LOOSE
from evo.memetic.quantities.blocks.early_delivery import EarlyDelivery
from evo.memetic.quantities.blocks.orders import Orders
from evo.memetic.simplex.program import Builder


class Trips:
    """Each trip that a vehicle may make has a slot; a vehicle's slots stand together."""

    def __init__(self, instance: Instance, lp: Builder, fleet: Fleet) -> None:
        self._instance, self._lp, vehicles = instance, lp, instance.vehicles
        slots = np.maximum(fleet.trucks.trips.max(axis=0), 1)
        self.first_slot = slots.cumsum() - slots
        self.vehicle = np.repeat(np.arange(len(slots)), slots)
        """`[slots]`"""
        self._most_drop = instance.max_delivery @ instance.products.load_per_unit
        self._most_load = np.minimum(
            vehicles.max_load, self._most_drop.sum(axis=1)[:, None] + vehicles.min_load
        )
        self._rows = lp.rows(0, self._most_load[:, self.vehicle])

    def add_columns(self, orders: Orders) -> None:
        instance, lp = self._instance, self._lp
        self.drops = lp.columns(0, np.zeros((*self._most_drop.shape, len(self.vehicle))), 0)
        """`[days, centers, slots]`"""
        lp.add(orders.center_rows[:, :, None], self.drops)
        lp.add(self._rows[:, None, :], self.drops)
        lightest = instance.products.load_per_unit.min()
        least = np.broadcast_to(instance.vehicles.min_load[self.vehicle], self._rows.shape)
        self.light_loads = lp.columns(0, least / lightest, 0)
        """Slack that makes up a minimum load, in units of the lightest product."""
        lp.add(self._rows, self.light_loads, lightest)

    def tables(self, orders: Orders, early: EarlyDelivery) -> Dispatch:
        with_plant = ((0, 0), (1, 0))
        return Dispatch(
            tours=records(
                self._most_load.shape,
                row=self._rows[:, self.first_slot],
                slot=self.first_slot,
                most=self._most_load,
            ),
            visits=records(
                (self.drops.shape[0], self.drops.shape[1] + 1),
                most=np.pad(LOOSE * self._most_drop, with_plant),
                drop=np.pad(self.drops[:, :, 0], with_plant),
                first_shortage=np.pad(orders.shortages[:, :, 0], with_plant),
                end_shortage=np.pad(orders.shortages[:, :, -1] + 1, with_plant),
                marker=np.pad(early.visited, with_plant) if early.visited.size else NONE,
                **dict.fromkeys(("count", "gained", "last_trip"), 0),
            ),
            early=early.first_columns(),
            overlap=early.overlap,
        )
