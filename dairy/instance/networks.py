"""The costs of the legs, stored once for all vehicles that share them."""

import hashlib
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from dairy.instance.fields import Floats, Ints, compact, frozen
from dairy.instance.groups import Roads, Vehicles


@dataclass(frozen=True, eq=False)
class Networks:
    """The distinct pairs of cost matrices of a fleet, with the costs by the km included.

    The arrays are read-only, and may be broadcast views.

    Attributes:
        of_vehicle: `[vehicles]`, the network of each vehicle. Networks are numbered as they first appear.
        trip: `[networks, places, places]`, the cost of driving a leg.
        haul: `[networks, places, places]`, the cost of carrying a unit of load over a leg.
    """

    of_vehicle: Ints
    trip: Floats
    haul: Floats

    @classmethod
    def of(cls, vehicles: Vehicles, roads: Roads) -> Self:
        """The networks of a fleet on these roads."""
        trips = _keys(vehicles.trip_cost, vehicles.cost_per_km, roads.km)
        hauls = _keys(vehicles.load_cost, vehicles.cost_per_unit_km, roads.km)
        first: dict[Hashable, int] = {}
        owner = [first.setdefault(key, vehicle) for vehicle, key in enumerate(zip(trips, hauls, strict=True))]
        owners, of_vehicle = np.unique(owner, return_inverse=True)
        return cls(
            frozen(of_vehicle.astype(np.int64)),
            _stacked(vehicles.trip_cost, vehicles.cost_per_km, roads.km, owners.tolist(), trips),
            _stacked(vehicles.load_cost, vehicles.cost_per_unit_km, roads.km, owners.tolist(), hauls),
        )


def _keys(matrices: Floats, rates: Floats, km: Floats) -> list[Hashable]:
    """For each vehicle, a value that is equal only where the costs are."""
    digests = [hashlib.blake2b(matrix.tobytes()).digest() for matrix in compact(matrices)]
    priced = rates * compact(km).any()
    return [(digests[vehicle % len(digests)], rate) for vehicle, rate in enumerate(priced.tolist())]


def _stacked(
    matrices: Floats, rates: Floats, km: Floats, owners: list[int], keys: Sequence[Hashable]
) -> Floats:
    shape = (len(owners), *km.shape)
    distinct = owners if len(set(keys)) > 1 else owners[:1]
    if not (rates.any() and compact(km).any()):
        return np.broadcast_to(compact(matrices)[distinct], shape)
    costs = np.empty((len(distinct), *km.shape))
    for matrix, vehicle in zip(costs, distinct, strict=True):
        matrix[:] = matrices[vehicle] + rates[vehicle] * km
    return np.broadcast_to(costs, shape)
