"""The instance file, `instance/1` to `instance/3`: a document in, a validated instance out, and back."""

import hashlib
import json
import logging
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, fields, replace
from typing import Any

import numpy as np

from dairy.errors import InputError
from dairy.instance import (
    GROUPS,
    NAMED_GROUPS,
    Constraint,
    Expression,
    Floats,
    Instance,
    Names,
    OpeningStock,
    array_fields,
    array_specs,
    with_distances,
    without_repeats,
)
from dairy.instance.distances import counting_km
from dairy.instance.groups import TEXT_LABELS
from dairy.io.consistency import check_consistency, doubts
from dairy.io.expression_format import document_of, read_constraints, read_expressions
from dairy.io.files import FilePath, read_json, require_format, write_json
from dairy.io.limits import MAX_COUNT
from dairy.io.validation import UNLIMITED, Validator, nearest

FORMAT = "instance/3"
_OLDEST_MADE_DAY = -100_000

_log = logging.getLogger(__name__)


def read_instance(path: FilePath) -> Instance:
    """Read an instance file of any version. Doubtful values, such as hours for minutes, are logged.

    Args:
        path: A JSON file.

    Returns:
        The validated instance.

    Raises:
        InputError: With every problem of the file, each with its place and cause.
    """
    document = read_json(path)
    try:
        instance = instance_from_dict(document)
    except InputError as error:
        raise error.within(path) from None
    for doubt in doubts(instance):
        _log.warning("%s: %s", path, doubt)
    return instance


def write_instance(instance: Instance, path: FilePath) -> None:
    """Write an instance file in one step, so that a failure leaves an old file whole.

    Args:
        instance: The problem. It is written in the oldest version of the format that has all its fields.
        path: The JSON file.
    """
    write_json(path, instance_to_dict(instance))


def instance_from_dict(document: Mapping[str, Any], *, label_km: Floats | None = None) -> Instance:
    """Validate the document of an instance file of any version.

    Args:
        document: The file's content. Its arrays may be lists or NumPy arrays.
        label_km: `[places, places]`, distances that label the output if the document has no `roads.km`.

    Returns:
        The instance, with defaults filled in and every array at its full shape. If an expression counts
        kilometres, it has the `roads.km` of `with_distances`.

    Raises:
        InputError: With every problem at once, each with its place and cause.
    """
    require_format(document, FORMAT)
    valid = Validator()
    valid.record("", document, ["format", *(item.name for item in fields(Instance))])
    days = valid.whole("days", document.get("days"), 1, MAX_COUNT["days"])
    given = {group: _given(valid, group, document.get(group)) for group in GROUPS}
    names = {
        group: valid.names(f"{group}.name", given[group].get("name"), MAX_COUNT[group])
        for group in NAMED_GROUPS
    }
    if days != document.get("days") or not all(names.values()):
        raise InputError(*valid.problems)  # without the dimensions, every shape would look wrong
    storage = document.get("storage_capacity")
    expressions = read_expressions(valid, document.get("expressions"), names, days)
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
        expressions=expressions,
        constraints=read_constraints(valid, document.get("constraints"), expressions, days),
        **_groups(valid, given, names, days),
    )
    check_consistency(valid, instance)
    if valid.problems:
        raise InputError(*valid.problems)
    instance = with_km_labels(instance, label_km)
    return with_distances(instance) if counting_km(instance) else instance


def _given(valid: Validator, group: str, value: Any) -> dict[str, Any]:
    keys = [item.name for item in fields(GROUPS[group]) if item.name != "label_km"]
    return valid.record(group, {} if value is None and group == "roads" else value, keys)


def _groups(valid: Validator, given: dict[str, Any], names: dict[str, Names], days: int) -> dict[str, Any]:
    count = {"days": days, "places": len(names["centers"]) + 1} | {key: len(names[key]) for key in names}
    values: dict[str, dict[str, Any]] = {key: {"name": names[key]} if key in names else {} for key in GROUPS}
    for group, key in TEXT_LABELS.items():
        values[group][key] = valid.labels(f"{group}.{key}", given[group].get(key), count[group])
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


def instance_to_dict(instance: Instance) -> dict[str, Any]:
    """The shortest document that reads back as `instance`.

    Args:
        instance: The problem.

    Returns:
        Plain lists and numbers, in the oldest version of the format that has all the fields in use.
    """
    return _document(instance, _plain)


def _document(instance: Instance, form: Callable[[Floats], Any], *, labels: bool = True) -> dict[str, Any]:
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
    document |= {group: {} for group in GROUPS}
    for group in NAMED_GROUPS:
        document[group]["name"] = list(getattr(instance, group).name)
    document["families"]["recipe"] = list(instance.families.recipe)
    document["products"]["family"] = list(instance.products.family)
    version = 1
    for group, key in TEXT_LABELS.items() if labels else ():
        if any(texts := getattr(getattr(instance, group), key)):
            document[group][key], version = list(texts), 2
    for group, key, spec in array_fields():
        array = without_repeats(instance.array(f"{group}.{key}"))
        if array.ndim or array != spec.absent:
            document[group][key], version = form(array), max(version, spec.since)
    if instance.centers.coordinates is not None:
        document["centers"]["coordinates"] = form(instance.centers.coordinates)
    if not document["roads"]:
        del document["roads"]
    if instance.opening_stock:
        document["opening_stock"] = [asdict(row) for row in instance.opening_stock]
    rules = {
        key: [document_of(record, labels=labels) for record in records]
        for key in ("expressions", "constraints")
        if (records := getattr(instance, key))
    }
    return document | rules | {"format": f"instance/{3 if rules else version}"}


def _plain(array: Floats) -> Any:
    if (np.abs(array) < 2**53).all() and (array == np.round(array)).all():
        return array.astype(np.int64).tolist()
    return np.minimum(array, UNLIMITED).tolist()


def with_fields(instance: Instance, changes: Mapping[str, Any]) -> Instance:
    """A validated copy with other values.

    Args:
        instance: The problem.
        changes: Values by their names in the file: `{"products.critical_rate": 0.5, "cooling_days": 2}`.
            None restores a field's default.

    Returns:
        The changed instance.

    Raises:
        InputError: If a name is unknown or a value is wrong.
    """
    document = _document(instance, lambda array: array)
    for path, value in changes.items():
        group, _, key = path.rpartition(".")
        if group and group not in GROUPS:
            raise InputError(f"{path}: unknown group {group!r}{nearest(group, GROUPS)}")
        (document.setdefault(group, {}) if group else document)[key] = value
    centers = document["centers"].get("name") if isinstance(document["centers"], dict) else None
    same_places = isinstance(centers, list | tuple) and tuple(centers) == instance.centers.name
    # A plan for the rest of a day opens with goods of that same day, which no file may state.
    keeps_stock = not {"opening_stock", "products", "products.name"} & changes.keys()
    if keeps_stock:
        document.pop("opening_stock", None)
    changed = instance_from_dict(document, label_km=instance.roads.label_km if same_places else None)
    return replace(changed, opening_stock=instance.opening_stock) if keeps_stock else changed


def with_rules(
    instance: Instance,
    expressions: Sequence[Mapping[str, Any] | Expression] | None = (),
    constraints: Sequence[Mapping[str, Any] | Constraint] | None = (),
) -> Instance:
    """A validated copy with more expressions and constraints.

    Args:
        instance: The problem.
        expressions: As an instance file has them. Each replaces the instance's expression of the same name.
        constraints: Likewise. They are added to those that the instance has.

    Returns:
        The changed instance, with distances if it now counts kilometres; `instance` itself if both are empty.

    Raises:
        InputError: With the place in these lists and the cause of each problem.
    """
    valid = Validator()
    added = read_expressions(valid, expressions, instance.position, instance.days)
    merged = list({each.name: each for each in (*instance.expressions, *added)}.values())
    limits = read_constraints(valid, constraints, merged, instance.days)
    if valid.problems:
        raise InputError(*valid.problems)
    if not (added or limits):
        return instance
    return with_fields(instance, {"expressions": merged, "constraints": instance.constraints + limits})


def without_rules(instance: Instance) -> Instance:
    """The instance without its expressions and constraints.

    Args:
        instance: The problem.

    Returns:
        A relaxation of it: every valid plan stays valid, and costs no more.
    """
    has_rules = instance.expressions or instance.constraints
    return replace(instance, expressions=(), constraints=()) if has_rules else instance


def with_km_labels(instance: Instance, km: Floats | None) -> Instance:
    """A copy whose outputs show these distances, `[places, places]`, with the same file and fingerprint."""
    return instance if km is None else replace(instance, roads=replace(instance.roads, label_km=km))


def fingerprint(instance: Instance) -> str:
    """A hash that tells whether two instances are the same problem.

    Args:
        instance: The problem.

    Returns:
        The SHA-256, in hexadecimal, of all its data but its own name, the descriptions, the addresses and
        the units of its expressions.
    """
    document = _document(instance, _plain, labels=False) | {"name": ""}
    return hashlib.sha256(json.dumps(document, sort_keys=True).encode()).hexdigest()
