"""An instance as the kernels see it."""

from typing import NamedTuple

import numpy as np

from dairy import Instance
from dairy.instance import Ints
from evo.memetic.data.records import Records, records


class Plant(NamedTuple):
    line_days: Records
    """`[days, lines]`"""
    lots: Records
    """`[days, lines, products]`"""
    changeovers: Records
    """`[days, lines, families, families]`"""
    batches: Records
    """`[days, recipes]`"""
    goods: Records
    """`[days, products]`: by the day on which they are made."""
    shipments: Records
    """Those of each day and product made stand together."""
    split_lots: bool
    split_families: bool


class Fleet(NamedTuple):
    vehicles: Records
    arcs: Records
    """`[networks, places, places]`; vehicles with the same costs share a network."""
    nearest: Ints
    """`[networks, places, centers]`: the centers' places, by the cost of going there."""


class Dispatch(NamedTuple):
    """Where the fleet meets the program."""

    trips: Records
    """`[days, vehicles]`"""
    visits: Records
    """`[days, places]`"""


def fleet_of(instance: Instance) -> Fleet:
    vehicles, ordered = instance.vehicles, instance.centers.demand.sum(axis=2)
    known: dict[bytes, int] = {}
    costs = zip(vehicles.trip_cost, vehicles.load_cost, strict=True)
    first = [known.setdefault(trip.tobytes() + haul.tobytes(), at) for at, (trip, haul) in enumerate(costs)]
    owners, network = np.unique(first, return_inverse=True)
    trip, haul = vehicles.trip_cost[owners], vehicles.load_cost[owners]
    cost = trip + haul * ordered.max(axis=0).mean()
    places = np.arange(cost.shape[1])
    cost[:, places, places] = -1.0
    return Fleet(
        vehicles=records(
            len(network),
            cost=vehicles.fixed_cost,
            least=vehicles.min_load,
            most=vehicles.max_load,
            network=network,
        ),
        arcs=records(trip.shape, trip=trip, haul=haul),
        nearest=np.ascontiguousarray(np.argsort(cost[:, :, 1:], axis=2, kind="stable") + 1),
    )
