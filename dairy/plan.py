"""A plan as immutable data. It speaks in names and counts days from 1, as the `plan/1` file does."""

from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType


@dataclass(frozen=True)
class Lot:
    """A run of one product on one line.

    Attributes:
        day: The day, counted from 1.
        line: The line's name.
        product: The product's name.
        quantity: The units made.
    """

    day: int
    line: str
    product: str
    quantity: float


@dataclass(frozen=True)
class Stop:
    """A visit to a center.

    Attributes:
        center: The center's name.
        deliveries: The units left there, by product. It may be empty.
    """

    center: str
    deliveries: Mapping[str, float]

    def __post_init__(self) -> None:
        object.__setattr__(self, "deliveries", MappingProxyType(dict(self.deliveries)))

    def __reduce__(self) -> tuple[type["Stop"], tuple[str, dict[str, float]]]:
        # A read-only mapping cannot be pickled, and plans travel between the processes of a sweep.
        return Stop, (self.center, dict(self.deliveries))

    def __hash__(self) -> int:
        return hash((self.center, frozenset(self.deliveries.items())))

    @property
    def quantity(self) -> float:
        """The units of all products."""
        return sum(self.deliveries.values())


@dataclass(frozen=True)
class Route:
    """A trip from the plant and back.

    Attributes:
        day: The day, counted from 1.
        vehicle: The vehicle's name.
        stops: The visits, in order.
    """

    day: int
    vehicle: str
    stops: tuple[Stop, ...]

    @property
    def load(self) -> float:
        """The units that the vehicle leaves the plant with, whatever their `load_per_unit`."""
        return sum(stop.quantity for stop in self.stops)


@dataclass(frozen=True)
class Shipment:
    """Goods of one age that leave the plant's store.

    Attributes:
        day: The day, counted from 1.
        product: The product's name.
        made_day: When the goods were made; 0 or less for opening stock.
        quantity: The units shipped.
    """

    day: int
    product: str
    made_day: int
    quantity: float


@dataclass(frozen=True)
class Plan:
    """All the decisions for a horizon. Times, loads and stock follow from them.

    Attributes:
        instance: The name of the instance that it was made for.
        cost: Its total cost, which is a claim until the checker has seen it.
        lots: What is made. Those of one line and day stand in running order.
        routes: The trips. Those of one vehicle and day stand in running order.
        shipments: Which day's goods cover the deliveries.
    """

    instance: str
    cost: float
    lots: tuple[Lot, ...] = ()
    routes: tuple[Route, ...] = ()
    shipments: tuple[Shipment, ...] = ()
