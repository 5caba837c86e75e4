"""What a planner's tables say beyond the instance: pins, actuals, and the labels for printed pages."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Entry:
    """A row of the table `pins` or `actuals`. An empty cell is None.

    Attributes:
        place: Where the row stands, for messages.
        day: The day, counted from 1.
        line: The line of a lot.
        product: What is made, delivered or counted.
        vehicle: The truck of a pinned stop.
        center: The center of a stop or a delivery.
        quantity: In the plan's units.
    """

    place: str
    day: int
    line: str | None = None
    product: str | None = None
    vehicle: str | None = None
    center: str | None = None
    quantity: float | None = None


@dataclass(frozen=True)
class Labels:
    """What the exports say that no rule reads, and the report and the printed pages show.

    Attributes:
        order_numbers: By day and center.
        center_names: The customer's name, for a center that is known by its number.
        phones: By center.
        instructions: For the driver, by center.
        kg_per_unit: By product.
        unit: What quantities count, such as `kg` or `piece`; empty if the tables do not say.
        load_unit: Likewise for a truck's load.
    """

    order_numbers: Mapping[tuple[int, str], tuple[str, ...]] = field(default_factory=dict)
    center_names: Mapping[str, str] = field(default_factory=dict)
    phones: Mapping[str, str] = field(default_factory=dict)
    instructions: Mapping[str, str] = field(default_factory=dict)
    kg_per_unit: Mapping[str, float] = field(default_factory=dict)
    unit: str = ""
    load_unit: str = ""
