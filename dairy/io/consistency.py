"""Checks on a whole instance: the range that each field declares, and fields that contradict each other."""

from collections.abc import Iterator

import numpy as np

from dairy.instance import TOLERANCE, ArraySpec, Floats, Instance, Unit, array_fields, compact
from dairy.instance.distances import straight_km
from dairy.io.limits import MAX_NETWORK_CELLS
from dairy.io.validation import Validator

_HOURS_A_DAY = 24
_FASTEST_KM_A_MINUTE = 10


def check_consistency(valid: Validator, instance: Instance) -> None:
    """Record every such problem. A field that was refused already is NaN, and fails no comparison."""
    for group, key, spec in array_fields():
        place = f"{group}.{key}"
        values = instance.array(place)
        _check_range(valid, place, compact(values), spec)
        if spec.at_most:
            _check_order(valid, place, values, instance.array(f"{group}.{spec.at_most}"), spec)
    _check_networks(valid, instance)
    if not valid.problems and instance.centers.opening_stock.any():
        load = instance.opening_stock_left[0] @ instance.products.load_per_unit
        valid.first_of(
            "centers.opening_stock",
            load > instance.centers.storage_capacity + TOLERANCE,
            load,
            "of load is left on the first evening, which is above the center's storage_capacity",
        )


def _check_networks(valid: Validator, instance: Instance) -> None:
    """Each pair of rates by the km needs matrices of its own, however small the file is."""
    fleet, places = instance.vehicles, instance.size["places"]
    rates = len(set(zip(fleet.cost_per_km.tolist(), fleet.cost_per_unit_km.tolist(), strict=True)))
    if rates * places**2 > MAX_NETWORK_CELLS and compact(instance.roads.km).any():
        valid.refuse(
            "vehicles.cost_per_km",
            f"{rates} different rates for {places:,} places, above the limit of "
            f"{MAX_NETWORK_CELLS // places**2}; give similar vehicles the same rates",
        )


def _check_order(valid: Validator, place: str, values: Floats, limits: Floats, spec: ArraySpec) -> None:
    wrong, cause = values > limits, f"is above {spec.at_most}"
    if spec.unit is Unit.CLOCK and wrong.any():
        limit = limits[wrong][0]
        hint = "; times are minutes after midnight, not hours" if 0 < limit <= _HOURS_A_DAY else ""
        cause = f"is after {spec.at_most}, {limit:g}{hint}"
    valid.first_of(place, wrong, values, cause)


def _check_range(valid: Validator, place: str, values: Floats, spec: ArraySpec) -> None:
    if spec.unit is Unit.SHARE:
        valid.first_of(place, values >= 1, values, "is not a share below 1; write 30% as 0.3")
    elif spec.unit is Unit.FLAG:
        valid.first_of(place, (values > 0) & (values != 1), values, "is neither 0 nor 1")
    elif spec.whole:
        valid.first_of(place, values > np.floor(values), values, "is not a whole number")
    if spec.positive:
        valid.first_of(place, values == 0, values, "is not above 0")


def doubts(instance: Instance) -> Iterator[str]:
    """Values that are legal, but look like hours where minutes are meant, or like impossible roads."""
    yield from _short_roads(instance)
    km, minutes = instance.roads.km[0, 1:], instance.roads.minutes[0, 1:]
    drive, start = np.median(minutes), instance.vehicles.start_minute.min()
    for place, needed in (
        ("centers.closes_minute", start + drive),
        ("vehicles.end_minute", start + 2 * drive),
        ("vehicles.max_duty_minutes", 2 * drive),
    ):
        values = instance.array(place)
        largest = values[np.isfinite(values)].max(initial=0)
        if 0 < largest <= _HOURS_A_DAY and largest < needed:
            yield (
                f"{place}: at most {largest:g}, too little for a usual trip; if these are hours, write "
                f"{largest:g} as {60 * largest:g} minutes"
            )
    if drive and np.median(km) > _FASTEST_KM_A_MINUTE * drive:
        yield (
            f"roads.minutes: a usual trip of {np.median(km):g} km takes {drive:g} minutes; if these are "
            "hours, multiply them by 60"
        )


def _short_roads(instance: Instance) -> Iterator[str]:
    km = instance.roads.km
    if compact(km).any() and (straight := straight_km(instance)) is not None:
        missing = 0.9 * straight - 1 - km  # Both may be rounded, and a map's projection stretches lines.
        if count := int(np.count_nonzero(missing > 0)):
            leg, places = np.unravel_index(missing.argmax(), km.shape), ("the plant", *instance.centers.name)
            yield (
                f"roads.km: the road from {places[leg[0]]} to {places[leg[1]]} is {km[leg]:g} km, and the "
                f"straight line {straight[leg]:.3g} "
                f"km{f' (and {count - 1} more are too short)' * (count > 1)}; correct the distance, or give "
                "the coordinates in km"
            )
