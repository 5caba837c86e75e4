"""The `plan/1` format. Reading checks the form of a plan; `check` judges its content."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict
from typing import Any

from dairy.errors import InputError
from dairy.io.files import FilePath, read_json, require_format, write_json
from dairy.io.limits import MAX_NUMBER
from dairy.io.validation import Validator
from dairy.plan import Lot, Plan, Route, Shipment, Stop

FORMAT = "plan/1"
_FARTHEST_DAY = 1_000_000


def read_plan(path: FilePath) -> Plan:
    """Read a `plan/1` file without judging the plan.

    Args:
        path: A JSON file.

    Returns:
        The plan, which `check` can then price.

    Raises:
        InputError: With the place and cause of everything that is malformed.
    """
    document = read_json(path)
    try:
        return plan_from_dict(document)
    except InputError as error:
        raise error.within(path) from None


def write_plan(plan: Plan, path: FilePath) -> None:
    """Write a `plan/1` file in one step, so that a failure leaves an old file whole.

    Args:
        plan: The plan.
        path: The JSON file.
    """
    write_json(path, plan_to_dict(plan))


def plan_to_dict(plan: Plan) -> dict[str, Any]:
    """The `plan/1` document."""
    return {
        "format": FORMAT,
        "instance": plan.instance,
        "cost": plan.cost,
        "lots": [asdict(lot) for lot in plan.lots],
        "routes": [
            {
                "day": route.day,
                "vehicle": route.vehicle,
                "stops": [
                    {"center": stop.center, "deliveries": dict(stop.deliveries)} for stop in route.stops
                ],
            }
            for route in plan.routes
        ],
        "shipments": [asdict(shipment) for shipment in plan.shipments],
    }


def plan_from_dict(document: Mapping[str, Any]) -> Plan:
    """Validate the form of a `plan/1` document. Further keys are allowed and ignored."""
    require_format(document, FORMAT)
    valid = Validator()
    top = _Row(valid, "", document)
    plan = Plan(
        instance=top.text("instance"),
        cost=top.number("cost", most=MAX_NUMBER**2),
        lots=tuple(
            Lot(row.day("day"), row.text("line"), row.text("product"), row.number("quantity"))
            for row in top.rows("lots")
        ),
        routes=tuple(
            Route(row.day("day"), row.text("vehicle"), tuple(_stop(stop) for stop in row.rows("stops")))
            for row in top.rows("routes")
        ),
        shipments=tuple(
            Shipment(row.day("day"), row.text("product"), row.day("made_day"), row.number("quantity"))
            for row in top.rows("shipments")
        ),
    )
    if valid.problems:
        raise InputError(*valid.problems)
    return plan


class _Row:
    """One object of the document, which knows its own place for messages."""

    def __init__(self, valid: Validator, place: str, value: Any) -> None:
        self.valid = valid
        self.prefix = f"{place}." if place else ""
        self.entries = valid.record(place, value, value)

    def text(self, key: str) -> str:
        return self.valid.text(self.prefix + key, self.entries.get(key))

    def day(self, key: str) -> int:
        return self.valid.whole(self.prefix + key, self.entries.get(key), -_FARTHEST_DAY, _FARTHEST_DAY)

    def number(self, key: str, most: float = MAX_NUMBER) -> float:
        value = self.entries.get(key)
        if isinstance(value, int | float) and not isinstance(value, bool) and abs(value) <= most:
            return float(value)
        self.valid.expect(self.prefix + key, "a finite number", value)
        return 0.0

    def child(self, key: str) -> "_Row":
        return _Row(self.valid, self.prefix + key, self.entries.get(key))

    def rows(self, key: str) -> Iterator["_Row"]:
        rows = self.entries.get(key)
        if not isinstance(rows, list):
            self.valid.expect(self.prefix + key, "a list", rows)
            return
        for at, row in enumerate(rows):
            yield _Row(self.valid, f"{self.prefix}{key}[{at}]", row)


def _stop(row: _Row) -> Stop:
    deliveries = row.child("deliveries")
    return Stop(row.text("center"), {product: deliveries.number(product) for product in deliveries.entries})
