"""The groups of an instance. Each numeric field declares its axes, unit, meaning, default and range here."""

# ruff: noqa: RUF009 (the calls below return `dataclasses.field`)

from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from functools import cache, partial
from math import inf
from typing import Any

import numpy as np

from dairy.instance.fields import ArraySpec, Floats, Names, Unit, array, compact

REQUIRED = None
_added = partial(array, since=2)


class _Group:
    """Pickles broadcast views as views; NumPy would write out every repeat."""

    def __getstate__(self) -> tuple[dict[str, Any], dict[str, tuple[int, ...]]]:
        shapes = {key: value.shape for key, value in vars(self).items() if isinstance(value, np.ndarray)}
        return vars(self) | {key: compact(vars(self)[key]) for key in shapes}, shapes

    def __setstate__(self, state: tuple[dict[str, Any], dict[str, tuple[int, ...]]]) -> None:
        values, shapes = state
        vars(self).update(
            values | {key: np.broadcast_to(values[key], shape) for key, shape in shapes.items()}
        )


# fmt: off
@dataclass(frozen=True, eq=False)
class Calendar(_Group):
    """The plant's working days."""

    regular_minutes: Floats = array("days", Unit.MINUTES, "Working time before overtime begins.", REQUIRED)
    max_minutes: Floats = array("days", Unit.MINUTES, "The longest day; 0 closes the plant.", REQUIRED)
    overtime_cost: Floats = array("days", Unit.MONEY_PER_MINUTE, "Cost of a minute of overtime.")
    plant_capacity: Floats = array("days", Unit.QUANTITY, "The most that all lines make in a day.", inf)


@dataclass(frozen=True, eq=False)
class Recipes(_Group):
    """The mixes from which the families are filled."""

    name: Names
    prep_minutes: Floats = array("recipes", Unit.MINUTES, "Time to prepare the mix.")
    release_minutes: Floats = array("days recipes", Unit.MINUTES, "Wait until the mix is released.")
    batch_cost: Floats = array("days recipes", Unit.MONEY, "Cost of using the recipe on a day.")
    min_batch: Floats = array("days recipes", Unit.QUANTITY, "The smallest batch.", at_most="max_batch")
    max_batch: Floats = array("days recipes", Unit.QUANTITY, "The largest batch.", inf)


@dataclass(frozen=True, eq=False)
class Families(_Group):
    """Sets of products that follow each other on a line without a changeover."""

    name: Names
    recipe: Names


@dataclass(frozen=True, eq=False)
class Products(_Group):
    """What is made and sold. `description` only labels the output, and is "" where there is none."""

    name: Names
    family: Names
    shelf_life_days: Floats = array("products", Unit.DAYS, "Life from the day of making.", REQUIRED)
    critical_rate: Floats = array("products", Unit.SHARE, "Share of the life that must be left on delivery.")
    unit_cost: Floats = array("products", Unit.MONEY_PER_UNIT, "Cost of making a unit.")
    waste_cost: Floats = array("products", Unit.MONEY_PER_UNIT, "Cost of writing off a unit.")
    min_lot: Floats = array("products", Unit.QUANTITY, "The smallest lot.", at_most="max_lot")
    max_lot: Floats = array("products", Unit.QUANTITY, "The largest lot.", inf)
    pallets_per_unit: Floats = array("products", Unit.PALLETS_PER_UNIT, "Room for a unit in the store.")
    holding_cost: Floats = array("days products", Unit.MONEY_PER_UNIT, "Cost of a night in the store.")
    load_per_unit: Floats = _added(
        "products", Unit.LOAD_PER_UNIT, "What a unit takes of a truck.", 1.0, positive=True)
    safety_stock: Floats = _added("days products", Unit.QUANTITY, "Stock wanted at the plant in the evening.")
    safety_cost: Floats = _added("products", Unit.MONEY_PER_UNIT, "Cost of a night below the safety stock.")
    case_size: Floats = _added(
        "products", Unit.QUANTITY, "The quantity that whole units are rounded to.", 1.0, positive=True)
    description: Names = field(default=(), repr=False)
    base_per_unit: Floats = array(
        "products", Unit.BASE_PER_UNIT, "What a unit takes of its batch.", 1.0, since=3, positive=True)


@dataclass(frozen=True, eq=False)
class Lines(_Group):
    """The filling lines. Their minutes count from the start of the shift."""

    name: Names
    available_minutes: Floats = array("days lines", Unit.MINUTES, "Time that the line can be used.", inf)
    opening_minutes: Floats = array("days lines", Unit.MINUTES, "Time to start the line up.")
    shutdown_minutes: Floats = array("days lines", Unit.MINUTES, "Time to shut the line down.")
    prep_minutes: Floats = array("days lines", Unit.MINUTES, "Time to prepare the line.")
    fixed_cost: Floats = array("days lines", Unit.MONEY, "Fixed cost of a day on which the line runs.")
    operating_cost: Floats = array("days lines", Unit.MONEY, "Further cost of a day on which the line runs.")
    rate: Floats = array(
        "lines products", Unit.QUANTITY_PER_MINUTE, "Speed; 0 if the line cannot make the product.", REQUIRED)
    setup_minutes: Floats = array("lines products", Unit.MINUTES, "Time to set up a lot.")
    changeover_minutes: Floats = array(
        "lines families families", Unit.MINUTES, "Time to change from one family to another.")
    changeover_cost: Floats = array(
        "days lines families families", Unit.MONEY, "Cost of changing from one family to another.")


@dataclass(frozen=True, eq=False)
class Centers(_Group):
    """The places that order. `coordinates` (the plant's first) and `address` only serve the output."""

    name: Names
    demand: Floats = array("days centers products", Unit.QUANTITY, "The day's order.", REQUIRED)
    shortage_cost: Floats = array(
        "centers products", Unit.MONEY_PER_UNIT, "Cost of a unit that is ordered and not supplied.", REQUIRED)
    coordinates: Floats | None = field(default=None, repr=False)
    service_minutes: Floats = _added("centers", Unit.MINUTES, "Time that a visit takes.")
    opens_minute: Floats = _added(
        "days centers", Unit.CLOCK, "The earliest start of service.", at_most="closes_minute")
    closes_minute: Floats = _added("days centers", Unit.CLOCK, "The latest start of service.", inf)
    picked_minute: Floats = _added("days centers", Unit.CLOCK, "When the center's goods are ready to leave.")
    max_visits: Floats = _added(
        "days centers", Unit.COUNT, "The most visits in a day; 0 closes the center.", 1.0, whole=True)
    critical_rate: Floats = _added(
        "centers products", Unit.SHARE, "Share of the life that this center wants left on delivery.")
    early_days: Floats = _added(
        "centers", Unit.DAYS, "How many days before its order a delivery may come.", whole=True)
    storage_capacity: Floats = _added("centers", Unit.LOAD, "The most that the center holds overnight.", inf)
    holding_cost: Floats = _added("centers products", Unit.MONEY_PER_UNIT, "Cost of a night at the center.")
    opening_stock: Floats = _added("centers products", Unit.QUANTITY, "What the center holds before day 1.")
    address: Names = field(default=(), repr=False)


@dataclass(frozen=True, eq=False)
class Vehicles(_Group):
    """The fleet. Place 0 is the plant and place `c + 1` is center `c`; matrices read `[from][to]`.

    `trip_cost` and `load_cost` leave out the costs by the km. `Instance.networks` has the sums.
    """

    name: Names
    max_load: Floats = array("vehicles", Unit.LOAD, "The most that a trip carries.", REQUIRED)
    min_load: Floats = array("vehicles", Unit.LOAD, "The least that a trip carries.", at_most="max_load")
    fixed_cost: Floats = array("vehicles", Unit.MONEY, "Cost of a day on which the vehicle goes out.")
    load_cost: Floats = array(
        "vehicles places places", Unit.MONEY_PER_LOAD, "Cost of carrying a unit of load over a leg.")
    trip_cost: Floats = array("vehicles places places", Unit.MONEY, "Cost of driving a leg.")
    cost_per_km: Floats = _added("vehicles", Unit.MONEY_PER_KM, "Cost of driving a km.")
    cost_per_unit_km: Floats = _added(
        "vehicles", Unit.MONEY_PER_LOAD_KM, "Cost of carrying a unit of load for a km.")
    minute_cost: Floats = _added("vehicles", Unit.MONEY_PER_MINUTE, "Cost of a minute of duty.")
    max_duty_minutes: Floats = _added(
        "vehicles", Unit.MINUTES, "The longest time from the first departure to the last return.", inf)
    reload_minutes: Floats = _added("vehicles", Unit.MINUTES, "Time at the plant between two trips.")
    start_minute: Floats = _added("days vehicles", Unit.CLOCK, "Earliest departure.", at_most="end_minute")
    end_minute: Floats = _added("days vehicles", Unit.CLOCK, "Latest return.", inf)
    max_trips: Floats = _added(
        "days vehicles", Unit.COUNT, "The most trips in a day; 0 is a day off.", 1.0, whole=True)
    serves: Floats = _added(
        "vehicles centers", Unit.FLAG, "Whether the vehicle may stop at the center.", 1.0, whole=True)


@dataclass(frozen=True, eq=False)
class Roads(_Group):
    """The legs between places, the plant first; matrices read `[from][to]`.

    `label_km` holds distances whose cost is already part of `trip_cost` and `load_cost`. They only label the
    output, and are neither written to a file nor part of the fingerprint.
    """

    km: Floats = _added("places places", Unit.KM, "Length of a leg.")
    minutes: Floats = _added("places places", Unit.MINUTES, "Driving time of a leg.")
    label_km: Floats | None = field(default=None, repr=False)
# fmt: on


@dataclass(frozen=True)
class OpeningStock:
    """Goods at the plant before day 1, so `made_day` is 0 or less."""

    product: str
    made_day: int
    quantity: float


GROUPS: dict[str, Any] = {
    "calendar": Calendar,
    "recipes": Recipes,
    "families": Families,
    "products": Products,
    "lines": Lines,
    "centers": Centers,
    "vehicles": Vehicles,
    "roads": Roads,
}
NAMED_GROUPS = ("recipes", "families", "products", "lines", "centers", "vehicles")
TEXT_LABELS = {"products": "description", "centers": "address"}


@cache
def array_specs(group: str) -> dict[str, ArraySpec]:
    """The numeric fields of a group, by name."""
    return {item.name: item.metadata["array"] for item in fields(GROUPS[group]) if "array" in item.metadata}


def array_fields() -> Iterator[tuple[str, str, ArraySpec]]:
    """Every numeric field, as its group, its name and its declaration."""
    for group in GROUPS:
        for key, spec in array_specs(group).items():
            yield group, key, spec
