"""The load that each trip drops at each center."""

import numpy as np

from dairy import Instance
from dairy.instance import Ints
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

    def add_columns(self, orders: Orders, spares: int) -> None:
        instance, lp = self._instance, self._lp
        self.drops = lp.columns(0, np.zeros((*self._most_drop.shape, len(self.vehicle), spares)), 0)
        """`[days, centers, slots, spares]`"""
        lp.add(orders.center_rows[:, :, None, None], self.drops)
        lp.add(self._rows[:, None, :, None], self.drops)
        lightest = instance.products.load_per_unit.min()
        least = np.broadcast_to(instance.vehicles.min_load[self.vehicle], self._rows.shape)
        self.light_loads = lp.columns(0, least / lightest, 0)
        """Slack that makes up a minimum load, in units of the lightest product."""
        lp.add(self._rows, self.light_loads, lightest)

    def tables(self, orders: Orders, early: EarlyDelivery) -> Dispatch:
        dispatch = _empty_dispatch(early.first_columns(), len(self.first_slot))
        tours, visits = dispatch.tours, dispatch.visits[:, 1:]
        tours["row"], tours["slot"], tours["most"] = (
            self._rows[:, self.first_slot],
            self.first_slot,
            self._most_load,
        )
        visits["most"], visits["drop"] = LOOSE * self._most_drop, self.drops[:, :, 0, 0]
        visits["first_shortage"], visits["end_shortage"] = (
            orders.shortages[:, :, 0],
            orders.shortages[:, :, -1] + 1,
        )
        return dispatch._replace(spares=self.drops.shape[3])


def no_dispatch(days: int) -> Dispatch:
    """For a program without trucks."""
    return _empty_dispatch(np.full((days, 0, 1), NONE), 0)


def _empty_dispatch(early: Ints, vehicles: int) -> Dispatch:
    counts = ("drop", "first_shortage", "end_shortage", "count", "gained", "last_trip")
    return Dispatch(
        tours=records((len(early), vehicles), row=0, slot=0, most=0.0),
        visits=records(early.shape[:2], most=0.0, **dict.fromkeys(counts, 0)),
        early=early,
        spares=1,
        km_rows=np.zeros(0),
    )
