"""Each trip with its times, its cost and the goods that it carries, by the day on which they were made."""

from collections import defaultdict, deque
from collections.abc import Iterator
from dataclasses import dataclass

from dairy.evaluation.costs import transport_cost
from dairy.evaluation.duty import Duty, TripTimes, routes_by_vehicle
from dairy.evaluation.outcome import Outcome
from dairy.evaluation.stock import stop_loads
from dairy.instance import Instance
from dairy.plan import Route

_DUST = 1e-6

Goods = dict[tuple[str, int], float]
"""Units by product and day made."""


@dataclass(frozen=True)
class Trip:
    """One route of a plan as the outputs show it.

    Attributes:
        route: The stops and deliveries.
        number: Its place among the truck's trips of the day, from 1.
        duty: The truck's whole day.
        loads: What each stop takes off the truck, in the measure of `max_load`.
        cost: Its legs, and for a day's first trip also the truck's fixed cost and the driver.
        goods: What each stop gets.
    """

    route: Route
    number: int
    duty: Duty
    loads: tuple[float, ...]
    cost: float
    goods: tuple[Goods, ...]

    @property
    def times(self) -> TripTimes:
        return self.duty.trips[self.number - 1]

    @property
    def load(self) -> float:
        return sum(self.loads)


def trips_of(outcome: Outcome) -> list[Trip]:
    """The trips by day, truck and running order."""
    trips = list(_empty_trips(outcome))
    _deal_out(outcome, trips)
    return trips


def has_clock(outcome: Outcome) -> bool:
    """Whether the data says anything of when the trucks drive."""
    return any(duty.back > 0 for duty in outcome.duties)


def best_before(instance: Instance, product: str, made_day: int) -> int:
    """The day on which the shelf life of goods ends."""
    return made_day + int(instance.products.shelf_life_days[instance.position["products"][product]])


def _empty_trips(outcome: Outcome) -> Iterator[Trip]:
    instance, fleet = outcome.instance, outcome.instance.vehicles
    routes = routes_by_vehicle(instance, outcome.plan)
    for duty in outcome.duties:
        vehicle = instance.position["vehicles"][duty.vehicle]
        for_the_day = float(fleet.fixed_cost[vehicle] + fleet.minute_cost[vehicle] * duty.minutes)
        for number, route in enumerate(routes[duty.day - 1, vehicle], start=1):
            cost = transport_cost(instance, route) + for_the_day * (number == 1)
            loads = tuple(stop_loads(instance, route).tolist())
            yield Trip(route, number, duty, loads, cost, tuple({} for _ in route.stops))


def _deal_out(outcome: Outcome, trips: list[Trip]) -> None:
    """The oldest shipments go to the centers that accept the oldest, which leaves fresh goods to the rest."""
    instance = outcome.instance
    piles: dict[tuple[int, str], deque[tuple[int, float]]] = defaultdict(deque)
    for shipment in sorted(outcome.plan.shipments, key=lambda shipment: shipment.made_day):
        piles[shipment.day, shipment.product].append((shipment.made_day, shipment.quantity))
    centers, products = instance.position["centers"], instance.position["products"]
    oldest = instance.center_max_age.tolist()
    drops = [
        (oldest[centers[stop.center]][products[product]], trip.route.day, product, quantity, goods)
        for trip in trips
        for stop, goods in zip(trip.route.stops, trip.goods, strict=True)
        for product, quantity in stop.deliveries.items()
    ]
    for _, day, product, quantity, goods in sorted(drops, key=lambda drop: -drop[0]):
        pile, need = piles[day, product], quantity
        while need > _DUST and pile:
            made_day, on_hand = pile.popleft()
            goods[product, made_day] = goods.get((product, made_day), 0.0) + min(need, on_hand)
            if on_hand > need + _DUST:
                pile.appendleft((made_day, on_hand - need))
            need -= on_hand
