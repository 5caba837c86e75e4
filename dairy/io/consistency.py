"""Checks on a whole instance: the range that each field declares, and fields that contradict each other."""

import numpy as np

from dairy.instance import TOLERANCE, ArraySpec, Floats, Instance, Unit, array_fields, compact
from dairy.io.validation import Validator


def check_consistency(valid: Validator, instance: Instance) -> None:
    """Record every such problem. A field that was refused already is NaN, and fails no comparison."""
    for group, key, spec in array_fields():
        place = f"{group}.{key}"
        values = instance.array(place)
        _check_range(valid, place, compact(values), spec)
        if spec.at_most:
            wrong = values > instance.array(f"{group}.{spec.at_most}")
            relation = "after" if spec.unit is Unit.CLOCK else "above"
            valid.first_of(place, wrong, values, f"is {relation} {spec.at_most}")
    if not valid.problems and instance.centers.opening_stock.any():
        load = instance.opening_stock_left[0] @ instance.products.load_per_unit
        valid.first_of(
            "centers.opening_stock",
            load > instance.centers.storage_capacity + TOLERANCE,
            load,
            "of load is left on the first evening, which is above the center's storage_capacity",
        )


def _check_range(valid: Validator, place: str, values: Floats, spec: ArraySpec) -> None:
    if spec.unit is Unit.SHARE:
        valid.first_of(place, values >= 1, values, "is not a share below 1; write 30% as 0.3")
    elif spec.unit is Unit.FLAG:
        valid.first_of(place, (values > 0) & (values != 1), values, "is neither 0 nor 1")
    elif spec.whole:
        valid.first_of(place, values > np.floor(values), values, "is not a whole number")
    if spec.positive:
        valid.first_of(place, values == 0, values, "is not above 0")
