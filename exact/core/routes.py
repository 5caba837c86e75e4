"""Routes without quantities, and the core with such routes in place."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from dairy.instance import Vehicles
from exact.core.matrix import Matrix
from exact.core.preprocessing import Scope


class Tour(NamedTuple):
    day: int
    vehicle: int
    centers: tuple[int, ...]

    @property
    def arcs(self) -> tuple[list[int], list[int]]:
        """The places that it leaves and those that it reaches, the plant being 0."""
        places = [center + 1 for center in self.centers]
        return [0, *places], [*places, 0]

    def empty_cost(self, fleet: Vehicles) -> float:
        return fleet.fixed_cost[self.vehicle] + fleet.trip_cost[self.vehicle][self.arcs].sum()

    def carriage(self, fleet: Vehicles) -> np.ndarray:
        """The cost of bringing one unit to each stop."""
        return fleet.load_cost[self.vehicle][self.arcs][:-1].cumsum()


def along(tours: Sequence[Tour], core: Matrix, scope: Scope, open_days: Sequence[int] = ()) -> Matrix:
    """The problem given its routes: deliveries pay their carriage and make up each load.

    A center that no route visits receives nothing, except on `open_days`, whose routes are yet to come.
    """
    fleet = scope.instance.vehicles
    tour_at, carriage = np.full(scope.orders.shape[:2], -1), np.zeros(scope.orders.shape[:2])
    for number, tour in enumerate(tours):
        tour_at[tour.day, list(tour.centers)] = number
        carriage[tour.day, list(tour.centers)] = tour.carriage(fleet)
    deliver = core.columns["deliver"]
    carrier = tour_at[deliver.axes[:2]]
    served = carrier >= 0
    cost, upper = core.cost.copy(), core.upper.copy()
    cost[deliver.at] += carriage[deliver.axes[:2]]
    upper[deliver.at[~served & ~np.isin(deliver.axes[0], open_days)]] = 0
    loads = sparse.csr_array(
        (np.ones(served.sum()), (carrier[served], deliver.at[served])), shape=(len(tours), core.width)
    )
    offset = core.offset + sum(tour.empty_cost(fleet) for tour in tours)
    vehicles = [tour.vehicle for tour in tours]
    priced = replace(core, cost=cost, upper=upper, offset=offset)
    return priced.with_rows(loads, fleet.min_load[vehicles], fleet.max_load[vehicles])
