"""Arc costs from distances or coordinates, and each vehicle's cost per kilometre."""

import numpy as np

from dairy.instance import Floats
from dairy.tables.instances.arrays import Axes
from dairy.tables.parsing.schema import Table

_EARTH_RADIUS_KM = 6371.0088
_COSTS = {"trip_cost": "cost_per_km", "load_cost": "cost_per_unit_km"}
_ARCS = ("vehicles", "places", "places")


def transport(axes: Axes) -> tuple[dict[str, Floats | float], Floats | None]:
    """`trip_cost` and `load_cost`, and the coordinates for the map if there are any."""
    tables, vehicles = axes.source.tables, axes.source.tables["vehicles"]
    coordinates, km = _coordinates(axes)
    if "distances" in tables:
        km = _distances(axes, tables["distances"])
    axes.source.km = km
    priced = [row for row in vehicles.rows if row.values.keys() & _COSTS.values()]
    by_leg = "trip_costs" in tables or "load_costs" in tables
    if not by_leg and (priced or "distances" in tables):
        for row in (row for row in vehicles.rows if row not in priced):
            axes.problems.refuse(
                vehicles.cell(row, "cost_per_km"), "is empty; expected the cost of a kilometre"
            )
    elif not by_leg:
        axes.problems.notice(vehicles.place, "no cost_per_km, so driving is taken to be free")
    costs: dict[str, Floats | float] = {}
    for name, column in _COSTS.items():
        rate = axes.full(["vehicles"], 0)
        axes.fill(rate, ["vehicles"], vehicles, column)
        if rate.any() and km is None:
            axes.problems.refuse(vehicles.place, f"{column} needs a table of distances, or coordinates")
        costs[name] = _arc_costs(axes, name, rate, km)
    return costs, coordinates


def _arc_costs(axes: Axes, name: str, rate: Floats, km: Floats | None) -> Floats | float:
    table = axes.source.tables.get(f"{name}s")
    if not table and (km is None or not rate.any()):
        return 0.0
    costs = axes.full(_ARCS, np.nan if km is None or not rate.any() else 0)
    if km is not None and rate.any():
        np.multiply(rate[:, None, None], km, out=costs)
    if table:
        axes.fill(costs, _ARCS, table, name)
        _require_every_leg(axes, table, costs)
    return costs


def _distances(axes: Axes, table: Table) -> Floats:
    km = axes.full(_ARCS[1:], np.nan)
    axes.fill(km, _ARCS[1:], table, "km")
    _require_every_leg(axes, table, km[None])
    return km


def _require_every_leg(axes: Axes, table: Table, values: Floats) -> None:
    """An empty leg never means 0, except from a place to itself."""
    places = list(axes.source.names["places"].position)
    diagonal = slice(None), range(len(places)), range(len(places))
    values[diagonal] = np.nan_to_num(values[diagonal])
    missing = np.isnan(values).any(axis=0)
    rows = {(row.values.get("from"), row.values.get("to")): row for row in table.rows}
    for start, end in ((places[origin], places[destination]) for origin, destination in np.argwhere(missing)):
        row = rows.get((start, None)) or rows.get((None, end)) or rows.get((start, end))
        label, place = end if table.across == "to" else start, table.place
        if row and label in table.labels:
            at = table.labels.index(label)
            if row.values[str(table.sheet.spreads)][at] is not None:
                continue  # It was refused already.
            place = table.label_cell(row, at)
        elif row and not table.across:
            continue
        axes.problems.refuse(place, f"expected a number for the leg from {start} to {end}, found nothing")
    if missing.any() and not axes.problems.found:
        axes.problems.refuse(table.place, "expected a number for every leg of every vehicle")


def _coordinates(axes: Axes) -> tuple[Floats | None, Floats | None]:
    """Kilometres east and north of each place, and the straight distances between them."""
    table = axes.source.tables["centers"]
    pairs = [
        pair
        for pair in (("x", "y"), ("longitude", "latitude"))
        if any(row.values.keys() & pair for row in table.rows)
    ]
    if len(pairs) > 1:
        axes.problems.refuse(table.place, "give x and y, or latitude and longitude, not both")
    if not pairs:
        return None, None
    east, north = points = np.zeros((2, axes.size("places")))
    for values, column in zip(points, pairs[0], strict=True):
        axes.fill(values, ["places"], table, column)
        for row in (row for row in table.rows if column not in row.values):
            axes.problems.refuse(table.cell(row, column), "is empty; expected coordinates for every place")
    plant = next(iter(axes.source.names["places"].position))
    if all(row.values["center"] != plant for row in table.rows):
        axes.problems.refuse(table.place, f"expected a row called {plant!r} with the plant's coordinates")
    if pairs[0] == ("x", "y"):
        return points.T, np.hypot(east[:, None] - east, north[:, None] - north)
    east, north = np.radians(points)
    haversine = (
        np.sin((north[:, None] - north) / 2) ** 2
        + np.cos(north[:, None]) * np.cos(north) * np.sin((east[:, None] - east) / 2) ** 2
    )
    from_plant = ((east - east[0] + np.pi) % (2 * np.pi) - np.pi) * np.cos(north[0]), north - north[0]
    km = 2 * _EARTH_RADIUS_KM * np.arcsin(np.sqrt(haversine.clip(0, 1)))
    return _EARTH_RADIUS_KM * np.transpose(from_plant), km
