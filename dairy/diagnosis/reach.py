"""The centers and days to which no vehicle can come, in any plan."""

import numpy as np
from numpy.typing import NDArray

from dairy.diagnosis.causes import Cause
from dairy.instance import TOLERANCE, Floats, Instance, compact

Mask = NDArray[np.bool_]


def out_of_reach(instance: Instance) -> dict[Cause, Mask]:
    """For each cause, the `[days, centers]` that it cuts off. Each holds wherever an earlier one does not.

    Times are those of the quickest way, which may lead over other centers, so no cell is marked wrongly.
    """
    centers, fleet = instance.centers, instance.vehicles
    service = np.append(0, centers.service_minutes)
    there, home = (
        _quickest(minutes, service) for minutes in (instance.roads.minutes, instance.roads.minutes.T)
    )
    rest = centers.service_minutes + home
    running, in_window, in_duty = np.zeros((3, *centers.max_visits.shape), dtype=bool)
    for day in range(instance.days):
        can = (fleet.serves > 0) & (fleet.max_trips[day] > 0)[:, None]
        running[day] = can.any(axis=0)
        leaves = np.maximum(fleet.start_minute[day][:, None], centers.picked_minute[day])
        begins = np.maximum(leaves + there, centers.opens_minute[day])
        can &= begins <= centers.closes_minute[day] + TOLERANCE
        in_window[day] = can.any(axis=0)
        can &= begins + rest <= fleet.end_minute[day][:, None] + TOLERANCE
        can &= there + rest <= fleet.max_duty_minutes[:, None] + TOLERANCE
        in_duty[day] = can.any(axis=0)
    return {
        Cause.CENTER_CLOSED: centers.max_visits == 0,
        Cause.NO_ACCESS: np.broadcast_to(~fleet.serves.any(axis=0), running.shape),
        Cause.TRUCK_OFF: ~running,
        Cause.WINDOW: ~in_window,
        Cause.NO_DUTY_TIME: ~in_duty,
    }


def on_every_delivery_day(instance: Instance, holds: Mask) -> Mask:
    """The orders for which `holds`, `[days, centers, ...]`, is true on each day on which they could come."""
    always = np.array(holds)
    for ahead, centers in early_centers(instance):
        always[ahead:, centers] &= holds[:-ahead, centers]
    return always


def early_centers(instance: Instance) -> list[tuple[int, Mask]]:
    """Each number of days by which a delivery may be early, with the centers that allow it."""
    early = instance.centers.early_days
    return [(ahead, early >= ahead) for ahead in range(1, min(int(early.max()) + 1, instance.days))]


def _quickest(minutes: Floats, service: Floats) -> Floats:
    """`[centers]`: the least minutes from the plant, by Dijkstra's method."""
    least, settled = np.array(minutes[0]), np.arange(len(service)) == 0
    for _ in range(len(service) - 1 if compact(minutes).any() else 0):
        nearest = np.where(settled, np.inf, least).argmin()
        settled[nearest] = True
        least = np.minimum(least, least[nearest] + service[nearest] + minutes[nearest])
    return least[1:]
