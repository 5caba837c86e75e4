"""Warnings of data that is valid, and still cannot be meant."""

import numpy as np

from dairy.instance import Floats, Instance, compact
from dairy.tables.instances.building.arrays import Axes
from dairy.tables.instances.building.transport import coordinates, points
from dairy.tables.parsing.notices import listing, rows_of
from dairy.tables.parsing.schema import Table

# Each column of minutes, with the figure up to which it is more likely to be in hours.
_HOURS_AT_MOST: dict[str, dict[str, float]] = {
    "calendar": {"regular_minutes": 24, "max_minutes": 24},
    "lines": {"available_minutes": 24},
    "vehicles": {"max_duty_minutes": 24, "reload_minutes": 1},
    "centers": {"service_minutes": 0.99},
}
_FAR_KM, _FAR_FACTOR = 150, 8
_FASTEST_KMH, _SLOWEST_KMH = 200, 3
_LONGEST_TYPICAL_KM = 3000


def report_doubts(instance: Instance, axes: Axes, places: Table) -> None:
    """Add a notice for each. None changes the instance."""
    found = points(axes, places)
    straight = coordinates(axes, places)[1] if found else None
    if found and straight is not None:
        _misplaced(axes, places, *found, straight)
    if (km := instance.known_km) is not None:
        _implausible_roads(instance, axes, km, straight)
    _short_legs(instance, axes, straight)
    _hours_for_minutes(axes)
    _without_effect(instance, axes)


def _misplaced(axes: Axes, places: Table, found: Floats, in_degrees: bool, straight: Floats) -> None:
    east, north = found
    middle = np.median(found, axis=1)
    central = int(np.argmin(np.median(straight, axis=1) + 1e-9 * straight.sum(axis=1)))
    away = straight[central]
    usual = np.sort(away)[max(len(away) // 2, 1)]
    is_far = (away > _FAR_KM) & (away > _FAR_FACTOR * usual)
    is_nowhere = in_degrees & (east == 0) & (north == 0)
    if is_nowhere.any() and np.abs(found).max() < 3:
        is_nowhere[:] = False  # An example around the origin.
    rows = {row.values["center"]: row for row in places.rows}
    names = list(axes.source.names["places"].position)
    for at in np.flatnonzero(is_far | is_nowhere)[:20]:
        off = np.hypot(*(found[:, at] - middle))
        if is_nowhere[at]:
            cause = "is at 0, 0, in the Atlantic; are its coordinates missing?"
        elif np.hypot(north[at] - middle[0], east[at] - middle[1]) < off / 5:
            cause = f"is {away[at]:,.0f} km from the others; are its two coordinates swapped?"
        else:
            cause = f"is {away[at]:,.0f} km from the others; check its coordinates and their signs"
        axes.problems.warn(f"{places.place}, row {rows[names[at]].number}", f"{names[at]!r} {cause}")
    if not in_degrees and usual > _LONGEST_TYPICAL_KM:
        axes.problems.warn(
            places.place, f"x and y put places about {usual:,.0f} km apart; are they in metres?"
        )


def _typical_ratio(above: Floats, below: Floats) -> float | None:
    known = (above > 0) & (below > 0)
    return float(np.median(above[known] / below[known])) if known.any() else None


def _implausible_roads(instance: Instance, axes: Axes, km: Floats, straight: Floats | None) -> None:
    source = axes.source
    sample = slice(None, None, len(km) // 100 + 1)
    if table := source.tables.get("distances"):
        ratio = None if straight is None else _typical_ratio(km[sample], straight[sample])
        if ratio and ratio > 20:
            times = f"{float(f'{ratio:.1g}'):,.0f}"
            axes.problems.warn(
                table.place, f"the distances are about {times} times the straight lines; are they in metres?"
            )
        elif ratio and ratio < 0.9:
            cause = "are they in miles, or are latitude and longitude swapped?"
            axes.problems.warn(
                table.place, f"the distances are only {ratio:.2g} times the straight lines; {cause}"
            )
        elif not ratio and (typical := np.median(km[0, 1:])) > _LONGEST_TYPICAL_KM:
            axes.problems.warn(
                table.place, f"a typical center is {typical:,.0f} km from the plant; are these metres?"
            )
        if "detour_factor" in source.settings:
            axes.problems.warn(
                source.setting_place("detour_factor"), "has no effect, since the distances are given"
            )
    timed = next(
        (source.tables[name] for name in ("travel_times", "distances") if source.gives(name, "minutes")), None
    )
    pace = _typical_ratio(km[sample], instance.roads.minutes[sample])
    if timed and pace and not _SLOWEST_KMH <= 60 * pace <= _FASTEST_KMH:
        unit = "hours" if 60 * pace > _FASTEST_KMH else "seconds"
        axes.problems.warn(
            timed.place, f"the minutes mean about {60 * pace:,.0f} km an hour; are they {unit}?"
        )


def _short_legs(instance: Instance, axes: Axes, straight: Floats | None) -> None:
    """A leg far below the straight line, or of 0 between places that differ, was probably not filled in."""
    source, names = axes.source, list(axes.source.names["places"].position)
    given = {"km": instance.known_km, "minutes": instance.roads.minutes}
    for name, column in (("distances", "km"), ("distances", "minutes"), ("travel_times", "minutes")):
        if (legs := given[column]) is None or not source.gives(name, column):
            continue
        if column == "km" and straight is not None:
            is_short = (legs < 0.9 * straight - 1) & (
                legs < 0.5 * straight * (_typical_ratio(legs, straight) or 1)
            )
            found = np.argwhere(is_short).tolist()
        else:
            zeros = np.argwhere((legs == 0) & ~np.eye(len(legs), dtype=bool))[:1000].tolist()
            found = [[start, end] for start, end in zeros if np.abs(legs[start] - legs[end]).max() > 1]
        if found:
            texts = [f"{names[start]} to {names[end]} is {legs[start, end]:g}" for start, end in found[:3]]
            more = f" and {len(found) - 3} more legs" * (len(found) > 3)
            cause = "the straight line" if column == "km" and straight is not None else "the other legs allow"
            axes.problems.warn(
                source.tables[name].place, f"{', '.join(texts)} {column}{more}: less than {cause}"
            )


def _hours_for_minutes(axes: Axes) -> None:
    for name, columns in _HOURS_AT_MOST.items():
        table = axes.source.tables[name]
        for column, most in columns.items():
            given = [row for row in table.rows if 0 < row.values.get(column, 0) < np.inf]
            if rows := [row for row in given if row.values[column] <= most]:
                value = rows[0].values[column]
                place = table.cell(rows[0], column) + f" and {len(rows) - 1} more" * (len(rows) > 1)
                axes.problems.warn(
                    place,
                    f"{value:g} is read as minutes; if it is hours, write {60 * value:g} or {value:g} h",
                )


def _without_effect(instance: Instance, axes: Axes) -> None:
    source, products = axes.source, instance.products
    endless = (instance.lines.shutdown_minutes > 0) & np.isinf(instance.lines.available_minutes)
    if lines := [instance.lines.name[at] for at in np.flatnonzero(endless.all(axis=0))]:
        table = source.tables["lines"]
        axes.problems.warn(
            rows_of(table.place, [row.number for row in table.rows if row.values["line"] in lines]),
            f"shutdown_minutes has no effect without available_minutes, "
            f"so {listing(lines)} may fill to the day's end",
        )
    if instance.storage_capacity < np.inf and not products.pallets_per_unit.any():
        axes.problems.warn(
            source.setting_place("storage_capacity"), "has no effect without pallets_per_unit in the products"
        )
    free = compact(products.safety_stock).any(axis=0) & (products.safety_cost == 0)
    if names := [products.name[at] for at in np.flatnonzero(free)]:
        text = f"the safety or closing stock of {listing(names)} has no effect without a safety_cost"
        axes.problems.warn(source.tables["products"].place, text)
    if instance.vehicles.reload_minutes.any() and instance.vehicles.max_trips.max() < 2:
        axes.problems.warn(
            source.tables["vehicles"].place, "reload_minutes has no effect unless max_trips is 2 or more"
        )
