"""The `instance/1` format: a document in, a validated instance out, and back."""

import hashlib
import json
import math
from collections.abc import Mapping
from dataclasses import asdict, fields
from typing import Any

import numpy as np

from dairy.errors import InputError
from dairy.instance import (
    ArraySpec,
    Calendar,
    Centers,
    Families,
    Floats,
    Instance,
    Lines,
    Names,
    OpeningStock,
    Products,
    Recipes,
    Vehicles,
)
from dairy.io.files import FilePath, read_json, require_format, write_json
from dairy.io.limits import MAX_COUNT
from dairy.io.validation import UNLIMITED, Validator, nearest

FORMAT = "instance/1"
GROUPS: dict[str, Any] = {
    "calendar": Calendar,
    "recipes": Recipes,
    "families": Families,
    "products": Products,
    "lines": Lines,
    "centers": Centers,
    "vehicles": Vehicles,
}
_OLDEST_MADE_DAY = -100_000
_RANGES = (("products", "lot"), ("recipes", "batch"), ("vehicles", "load"))


def array_specs(group: str) -> dict[str, ArraySpec]:
    """The numeric fields of a group."""
    return {item.name: item.metadata["array"] for item in fields(GROUPS[group]) if "array" in item.metadata}


def read_instance(path: FilePath) -> Instance:
    """Read an `instance/1` file."""
    document = read_json(path)
    try:
        return instance_from_dict(document)
    except InputError as error:
        raise error.within(path) from None


def write_instance(instance: Instance, path: FilePath) -> None:
    """Write an `instance/1` file."""
    write_json(path, instance_to_dict(instance))


def instance_from_dict(document: Mapping[str, Any]) -> Instance:
    """Validate an `instance/1` document; arrays may be lists or NumPy. Reports all problems at once."""
    require_format(document, FORMAT)
    valid = Validator()
    valid.record("", document, ["format", *(item.name for item in fields(Instance))])
    days = valid.whole("days", document.get("days"), 1, MAX_COUNT["days"])
    given = {
        group: valid.record(group, document.get(group), [item.name for item in fields(kind)])
        for group, kind in GROUPS.items()
    }
    names = {
        group: valid.names(f"{group}.name", given[group].get("name"), MAX_COUNT[group])
        for group in GROUPS
        if group != "calendar"
    }
    if days != document.get("days") or not all(names.values()):
        raise InputError(*valid.problems)  # without the dimensions, every shape would look wrong
    storage = document.get("storage_capacity")
    instance = Instance(
        name=valid.text("name", document.get("name")),
        days=days,
        cooling_days=valid.whole("cooling_days", document.get("cooling_days"), 0, MAX_COUNT["days"]),
        storage_capacity=float(
            valid.numbers("storage_capacity", math.inf if storage is None else storage, {}, limit=True)
        ),
        split_lots=valid.flag("split_lots", document.get("split_lots", True)),
        split_families=valid.flag("split_families", document.get("split_families", True)),
        opening_stock=_opening_stock(valid, document.get("opening_stock", []), names["products"]),
        start_date=valid.date("start_date", document.get("start_date")),
        shift_start=valid.time_of_day("shift_start", document.get("shift_start")),
        **_groups(valid, given, names, days),
    )
    _check_ranges(valid, instance)
    if valid.problems:
        raise InputError(*valid.problems)
    return instance


def _groups(valid: Validator, given: dict[str, Any], names: dict[str, Names], days: int) -> dict[str, Any]:
    count = {"days": days, "places": len(names["centers"]) + 1} | {key: len(names[key]) for key in names}
    values: dict[str, dict[str, Any]] = {"calendar": {}} | {key: {"name": names[key]} for key in names}
    for group, key, parent in (("families", "recipe", "recipes"), ("products", "family", "families")):
        values[group][key] = valid.members(
            f"{group}.{key}", given[group].get(key), names[parent], count[group]
        )
    for group in GROUPS:
        for key, spec in array_specs(group).items():
            value = spec.absent if given[group].get(key) is None else given[group][key]
            # A matrix has one axis twice: the second is where a trip or a changeover goes to.
            axes = {
                f"next {along}" if along in spec.axes[:at] else along: count[along]
                for at, along in enumerate(spec.axes)
            }
            values[group][key] = valid.numbers(f"{group}.{key}", value, axes, limit=spec.absent == math.inf)
    if (coordinates := given["centers"].get("coordinates")) is not None:
        axes = {"places": count["places"], "coordinates": 2}
        values["centers"]["coordinates"] = valid.numbers(
            "centers.coordinates", coordinates, axes, signed=True
        )
    return {group: kind(**values[group]) for group, kind in GROUPS.items()}


def _opening_stock(valid: Validator, rows: Any, products: Names) -> tuple[OpeningStock, ...]:
    if not isinstance(rows, list | tuple):
        valid.expect("opening_stock", "a list", rows)
        return ()
    stock = []
    for at, given in enumerate(rows):
        place = f"opening_stock[{at}]"
        row = valid.record(place, given, [item.name for item in fields(OpeningStock)])
        product = valid.member(f"{place}.product", row.get("product"), products)
        made_day = valid.whole(f"{place}.made_day", row.get("made_day"), _OLDEST_MADE_DAY, 0)
        quantity = float(valid.numbers(f"{place}.quantity", row.get("quantity"), {}))
        stock.append(OpeningStock(product, made_day, quantity))
    return tuple(stock)


def _check_ranges(valid: Validator, instance: Instance) -> None:
    for group, subject in _RANGES:
        least, most = (getattr(getattr(instance, group), f"{end}_{subject}") for end in ("min", "max"))
        valid.first_of(f"{group}.min_{subject}", least > most, least, f"is above max_{subject}")
    rate = instance.products.critical_rate
    valid.first_of("products.critical_rate", rate >= 1, rate, "is not a share below 1; write 30% as 0.3")


def instance_to_dict(instance: Instance) -> dict[str, Any]:
    """The shortest `instance/1` document that reads back as `instance`."""
    document: dict[str, Any] = {
        "format": FORMAT,
        "name": instance.name,
        "days": instance.days,
        "cooling_days": instance.cooling_days,
        "split_lots": instance.split_lots,
        "split_families": instance.split_families,
    }
    if instance.storage_capacity < math.inf:
        document["storage_capacity"] = instance.storage_capacity
    if instance.start_date:
        document["start_date"] = instance.start_date.isoformat()
    if instance.shift_start is not None:
        document["shift_start"] = instance.shift_start
    for group in GROUPS:
        values = vars(getattr(instance, group))
        document[group] = {key: list(value) for key, value in values.items() if isinstance(value, tuple)}
        for key, spec in array_specs(group).items():
            array = without_repeats(values[key])
            if array.ndim or array != spec.absent:
                document[group][key] = _plain(array)
    if instance.centers.coordinates is not None:
        document["centers"]["coordinates"] = _plain(instance.centers.coordinates)
    if instance.opening_stock:
        document["opening_stock"] = [asdict(row) for row in instance.opening_stock]
    return document


def without_repeats(array: Floats) -> Floats:
    """Drop the leading axes along which nothing changes; broadcasting restores them."""
    while array.ndim and (array.strides[0] == 0 or (array == array[0]).all()):
        array = array[0, ...]
    return array


def _plain(array: Floats) -> Any:
    if (np.abs(array) < 2**53).all() and (array == np.round(array)).all():
        return array.astype(np.int64).tolist()
    return np.minimum(array, UNLIMITED).tolist()


def with_fields(instance: Instance, changes: Mapping[str, Any]) -> Instance:
    """A validated copy with other values, as in `{"products.critical_rate": 0.5, "cooling_days": 2}`."""
    document = instance_to_dict(instance)
    for path, value in changes.items():
        group, _, key = path.rpartition(".")
        if group and group not in GROUPS:
            raise InputError(f"{path}: unknown group {group!r}{nearest(group, GROUPS)}")
        (document[group] if group else document)[key] = value
    return instance_from_dict(document)


def fingerprint(instance: Instance) -> str:
    """A hash of all the data but the instance's own name."""
    document = instance_to_dict(instance) | {"name": ""}
    return hashlib.sha256(json.dumps(document, sort_keys=True).encode()).hexdigest()
