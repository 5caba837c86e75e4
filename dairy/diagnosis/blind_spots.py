"""Data under which a valid plan may not work at the plant, because the model has no rule for it."""

from collections.abc import Iterator

import numpy as np

from dairy.instance import TOLERANCE, Instance
from dairy.io.labels import clock_minutes, clock_text

_DAY = 24 * 60


def blind_spots(instance: Instance) -> Iterator[str]:
    """A warning for each, with its remedy."""
    yield from _leaving_before_made(instance)
    yield from _no_changeover_between_days(instance)
    yield from _no_time_to_reload(instance)


def _leaving_before_made(instance: Instance) -> Iterator[str]:
    """Goods cool for whole days, and the trucks' clock does not wait for the lines'."""
    centers, fleet, cooling = instance.centers, instance.vehicles, instance.cooling_days
    if not (fleet.start_minute.any() or centers.picked_minute.any() or centers.opens_minute.any()):
        return  # Nothing says when the trucks leave.
    needed = np.maximum(centers.picked_minute, centers.opens_minute - instance.roads.minutes[0, 1:])
    visited = instance.max_delivery.any(axis=2) & (centers.max_visits > 0)
    for day in range(cooling, instance.days):
        can = (fleet.max_trips[day] > 0)[:, None] & (fleet.serves > 0) & visited[day]
        leaves = np.maximum(fleet.start_minute[day][:, None], needed[day]).min(where=can, initial=np.inf)
        longest = instance.line_deadline[day - cooling].max()
        ends = clock_minutes(instance, longest) - cooling * _DAY
        if longest > 0 and ends > leaves + TOLERANCE:
            shorter = longest - (ends - leaves)
            yield (
                f"Goods could leave before their lot ends: the lines of day {day - cooling + 1} may run "
                f"until {clock_text(ends)} on day {day + 1}, and a truck may leave with their goods at "
                f"{clock_text(leaves)}. Raise cooling_days to {cooling + 1}, or set the centers' "
                "picked_minute to "
                f"{clock_text(ends)}{f', or lower max_minutes to {shorter:g}' if shorter > 0 else ''}."
            )
            return


def _no_changeover_between_days(instance: Instance) -> Iterator[str]:
    """A day's first family needs no changeover, since the model takes the line to be cleaned overnight."""
    families, deadline = instance.families.name, instance.line_deadline
    for line, name in enumerate(instance.lines.name):
        runs = np.isin(np.arange(len(families)), instance.family_of_product[instance.lines.rate[line] > 0])
        minutes = instance.lines.changeover_minutes[line] * np.outer(runs, runs) * (1 - np.eye(len(families)))
        for day in np.flatnonzero((deadline[:-1, line] > 0) & (deadline[1:, line] > 0)).tolist():
            idle = (
                _DAY - deadline[day, line] + instance.ready_minute[day + 1, line, instance.recipe_of_family]
            )
            lacking = (minutes - idle) * (minutes > 0)
            before, after = np.unravel_index(lacking.argmax(), lacking.shape)
            if lacking[before, after] > TOLERANCE:
                yield (
                    f"{name} could go from {families[before]} on day {day + 1} to {families[after]} on day "
                    f"{day + 2} uncleaned: that changeover takes {minutes[before, after]:g} minutes, the "
                    f"line may stand for only {max(idle[after], 0):g} between the days, and a day's first "
                    "lot gets no changeover. Raise its opening_minutes, or lower max_minutes, by "
                    f"{lacking.max():g}."
                )
                break


def _no_time_to_reload(instance: Instance) -> Iterator[str]:
    fleet = instance.vehicles
    hasty = np.flatnonzero((fleet.max_trips > 1).any(axis=0) & (fleet.reload_minutes == 0))
    if len(hasty) and instance.roads.minutes.any():
        others = f" and {len(hasty) - 1} more" if len(hasty) > 1 else ""
        yield (
            f"{fleet.name[hasty[0]]}{others} may make several trips a day with no time to reload, so a trip "
            "can leave in the minute in which the one before returns. Set reload_minutes."
        )
