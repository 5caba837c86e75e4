"""The roads: kilometres, driving times and the cost of each leg."""

from dataclasses import replace
from typing import Any

import numpy as np

from dairy.instance import Floats, Unit, array_fields
from dairy.io.limits import MAX_ARRAY_CELLS
from dairy.tables.instances.building.arrays import Axes
from dairy.tables.instances.settings import DEFAULT_SPEED_KMH
from dairy.tables.parsing.notices import listing
from dairy.tables.parsing.schema import Table

_EARTH_RADIUS_KM = 6371.0088
_COSTS = {"trip_cost": "cost_per_km", "load_cost": "cost_per_unit_km"}
_ARCS = ("vehicles", "places", "places")
# The fields that give the road a clock, and so need driving times.
CLOCK_FIELDS = tuple(
    (group, key, spec)
    for group, key, spec in array_fields()
    if group in ("centers", "vehicles") and spec.unit in (Unit.CLOCK, Unit.MINUTES, Unit.MONEY_PER_MINUTE)
)


def add_transport(document: dict[str, Any], axes: Axes, places: Table) -> Floats | None:
    """Add the coordinates, the roads and the costs of legs. Returns the kilometres, if there are any."""
    source = axes.source
    document["centers"]["coordinates"], km = coordinates(axes, places)
    if "distances" in source.tables:
        km = _matrix(axes, source.tables["distances"], "km")
    elif km is not None:
        km = km * source.settings.get("detour_factor", 1)
    if (minutes := _minutes(document, axes, km)) is not None:
        document["roads"]["minutes"] = minutes
    rates = _rates(axes, km)
    is_added = source.settings.get("leg_costs") == "add"
    if is_added or not _is_folded(document, axes):
        document["vehicles"] |= {column: rates[name] for name, column in _COSTS.items()}
        if km is not None and ("distances" in source.tables or any(rate.any() for rate in rates.values())):
            document["roads"]["km"] = km
        document["vehicles"] |= {name: _leg_costs(axes, name, np.zeros((1, 1, 1))) for name in _COSTS}
    else:
        document["vehicles"] |= {name: _folded_costs(axes, name, rates[name], km) for name in _COSTS}
    return km


def _is_folded(document: dict[str, Any], axes: Axes) -> bool:
    """Whether the costs by the km go into those of the legs, as `instance/1` has them.

    So all that the first version could read keeps its fingerprint, and a leg's own cost can override them.
    """
    if axes.source.tables.keys() & {"trip_costs", "load_costs"}:
        return True
    is_newer = any(
        np.any(document[group].get(key, spec.absent) != spec.absent)
        for group, key, spec in array_fields()
        if spec.since > 1
    )
    return not is_newer and axes.size("vehicles") * axes.size("places") ** 2 <= MAX_ARRAY_CELLS


def _minutes(document: dict[str, Any], axes: Axes, km: Floats | None) -> Floats | None:
    source, problems = axes.source, axes.problems
    timed = [source.tables[name] for name in ("travel_times", "distances") if source.gives(name, "minutes")]
    if len(timed) > 1:
        problems.refuse(timed[1].place, "give driving times here or in travel_times, not in both")
    if timed:
        return _matrix(axes, timed[0], "minutes")
    speed = source.settings.get("speed_kmh")
    has_clock = any(np.any(document[group][key] != spec.absent) for group, key, spec in CLOCK_FIELDS)
    if km is None and (speed or has_clock):
        text = "no travel_times, distances or coordinates, so driving is taken to need no time"
        problems.warn(source.tables["centers"].place, text)
    if km is None or not (speed or has_clock):
        return None
    if not speed and "settings" in source.layouts:
        text = f"no travel_times and no speed_kmh, so the speed is taken to be {DEFAULT_SPEED_KMH} km an hour"
        problems.warn(source.layouts["settings"].place, text)
    return km * 60 / (speed or DEFAULT_SPEED_KMH)


def _rates(axes: Axes, km: Floats | None) -> dict[str, Floats]:
    """Each vehicle's costs by the km."""
    source, vehicles = axes.source, axes.source.tables["vehicles"]
    general = [row for row in vehicles.rows if "day" not in row.values]
    unpriced = [row for row in general if not row.values.keys() & _COSTS.values()]
    is_priced_otherwise = (
        source.tables.keys() & {"trip_costs", "load_costs"}
        or source.settings.get("leg_costs") == "add"
        or (source.gives("vehicles", "minute_cost") and len(unpriced) == len(general))
    )
    if not is_priced_otherwise and (len(unpriced) < len(general) or "distances" in source.tables):
        for row in unpriced:
            axes.problems.refuse(
                vehicles.cell(row, "cost_per_km"), "is empty; expected the cost of a kilometre"
            )
    elif not is_priced_otherwise:
        axes.problems.warn(vehicles.place, "no cost_per_km, so driving is taken to be free")
    rates = {name: axes.full(["vehicles"], 0) for name in _COSTS}
    for name, column in _COSTS.items():
        axes.fill(rates[name], ["vehicles"], vehicles, column)
        if rates[name].any() and km is None and "distances" not in source.refused:
            axes.problems.refuse(vehicles.place, f"{column} needs a table of distances, or coordinates")
    return rates


def _folded_costs(axes: Axes, name: str, rate: Floats, km: Floats | None) -> Floats:
    if km is None or not rate.any():
        return _leg_costs(axes, name, np.full((1, 1, 1), np.nan if f"{name}s" in axes.source.tables else 0.0))
    if (rate == rate[0]).all():
        return _leg_costs(axes, name, rate[0] * km[None])
    costs = axes.full(_ARCS, 0)
    return _leg_costs(axes, name, np.multiply(rate[:, None, None], km, out=costs))


def _leg_costs(axes: Axes, name: str, otherwise: Floats) -> Floats:
    """The table of the costs of legs, over what they cost `otherwise`."""
    if not (table := axes.source.tables.get(f"{name}s")):
        return otherwise
    is_shared = len(otherwise) == 1 and not axes.source.gives(table.sheet.name, "vehicle")
    costs = axes.full(_ARCS[is_shared:], otherwise[0] if is_shared else otherwise)
    axes.fill(costs, _ARCS[is_shared:], table, name)
    _require_every_leg(axes, table, name, costs[None] if is_shared else costs)
    return costs


def _matrix(axes: Axes, table: Table, column: str) -> Floats:
    values = axes.full(_ARCS[1:], np.nan)
    axes.fill(values, _ARCS[1:], table, column)
    _require_every_leg(axes, table, column, values[None])
    return values


def _require_every_leg(axes: Axes, table: Table, column: str, values: Floats) -> None:
    """An empty leg never means 0, except from a place to itself."""
    places = list(axes.source.names["places"].position)
    diagonal = slice(None), range(len(places)), range(len(places))
    values[diagonal] = np.nan_to_num(values[diagonal])
    missing = np.isnan(values).any(axis=0)
    if not missing.any():
        return
    rows = {(row.values.get("from"), row.values.get("to")): row for row in table.rows}
    for start, end in ((places[origin], places[destination]) for origin, destination in np.argwhere(missing)):
        row = rows.get((start, None)) or rows.get((None, end)) or rows.get((start, end))
        label, place = end if table.across == "to" else start, table.place
        if row and label in table.labels:
            at = table.labels.index(label)
            if row.values[str(table.sheet.spreads)][at] is not None and column == table.sheet.spreads:
                continue  # It was refused already.
            place = table.label_cell(row, at)
        elif row and not table.across and column in row.values:
            continue
        axes.problems.refuse(place, f"expected a number for the leg from {start} to {end}, found nothing")
    if not axes.problems.found:
        axes.problems.refuse(table.place, "expected a number for every leg of every vehicle")


def points(axes: Axes, places: Table) -> tuple[Floats, bool] | None:
    """East and north of each place, `[2, places]`, and whether they are degrees."""
    rows = [
        replace(row, values=dict(zip(("latitude", "longitude"), both, strict=True)) | row.values)
        if isinstance(both := row.values.get("coordinates"), tuple)
        else row
        for row in places.rows
    ]
    pairs = [
        pair
        for pair in (("x", "y"), ("longitude", "latitude"))
        if any(row.values.keys() & pair for row in rows)
    ]
    if len(pairs) > 1:
        axes.problems.refuse(places.place, "give x and y, or latitude and longitude, not both")
    if not pairs:
        return None
    found = np.zeros((2, axes.size("places")))
    for values, column in zip(found, pairs[0], strict=True):
        axes.fill(values, ["places"], replace(places, rows=rows), column)
        for row in (row for row in rows if not row.values.keys() & {column, "coordinates"}):
            axes.problems.refuse(places.cell(row, column), "is empty; expected coordinates for every place")
    plant = next(iter(axes.source.names["places"].position))
    if all(row.values["center"] != plant for row in rows):
        axes.problems.refuse(
            places.place,
            f"expected a row called {plant!r} with the plant's coordinates, "
            f"or its name in the setting `plant`" + _likely_plant(axes, places),
        )
    return found, pairs[0] != ("x", "y")


def _likely_plant(axes: Axes, places: Table) -> str:
    orders = axes.source.tables.get("orders")
    ordering = {*orders.labels, *(row.values.get("center") for row in orders.rows)} if orders else set()
    idle = [repr(row.values["center"]) for row in places.rows if row.values["center"] not in ordering]
    return f"; is it {listing(idle)}, without orders?" if 0 < len(idle) <= 3 else ""


def coordinates(axes: Axes, places: Table) -> tuple[Floats | None, Floats | None]:
    """Kilometres east and north of each place, and the straight distances between them."""
    if not (found := points(axes, places)):
        return None, None
    east, north = found[0]
    if not found[1]:
        return found[0].T, np.hypot(east[:, None] - east, north[:, None] - north)
    east, north = np.radians(found[0])
    haversine = (
        np.sin((north[:, None] - north) / 2) ** 2
        + np.cos(north[:, None]) * np.cos(north) * np.sin((east[:, None] - east) / 2) ** 2
    )
    from_plant = ((east - east[0] + np.pi) % (2 * np.pi) - np.pi) * np.cos(north[0]), north - north[0]
    km = 2 * _EARTH_RADIUS_KM * np.arcsin(np.sqrt(haversine.clip(0, 1)))
    return _EARTH_RADIUS_KM * np.transpose(from_plant), km
