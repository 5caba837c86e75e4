"""An instance: its groups of fields, and what follows from them for every plan and every solver."""

import datetime
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from dairy.instance.expressions import (
    QUANTITIES,
    Constraint,
    ConstraintRow,
    Expression,
    Term,
    Weights,
    weights_of,
)
from dairy.instance.fields import ArraySpec, Floats, Ints, Names, compact, frozen, without_repeats
from dairy.instance.groups import (
    GROUPS,
    NAMED_GROUPS,
    TEXT_LABELS,
    Calendar,
    Centers,
    Families,
    Lines,
    OpeningStock,
    Products,
    Recipes,
    Roads,
    Vehicles,
    array_specs,
)
from dairy.instance.networks import Networks

# The share of a sum of orders that may be an error of floating point.
_ROUNDING = 1e-13


def _positions(members: Names, names: Names) -> Ints:
    position = {name: index for index, name in enumerate(names)}
    return frozen(np.array([position[member] for member in members], dtype=np.int64))


def _last_age(critical_rate: Floats, shelf_life_days: Floats) -> Ints:
    return frozen(np.ceil((1 - critical_rate) * shelf_life_days - 1e-9).astype(np.int64) - 1)


@dataclass(frozen=True, eq=False)
class Instance:
    """One plant, its orders and its fleet.

    Build one with `instance_from_dict` or `with_fields`, which validate it, and compare two with
    `fingerprint`. Methods take and return indices, so their days count from 0.

    Attributes:
        name: A label, which plans repeat.
        days: The length of the horizon.
        cooling_days: The age from which goods may ship.
        calendar: The plant's working days.
        recipes: The mixes from which families are filled.
        families: The sets of products that need no changeover between them.
        products: What is made and sold.
        lines: The filling lines.
        centers: The places that order, and their orders.
        vehicles: The fleet.
        storage_capacity: The pallets that the plant's store holds.
        split_lots: Whether a product may run on several lines in a day.
        split_families: Whether a family may.
        opening_stock: The goods at the plant before day 1.
        start_date: The date of day 1. It only labels the output.
        shift_start: The lines' minute 0, in minutes after midnight. It only labels the output.
        roads: Distances and driving times.
        expressions: The user's own weighted sums of what a plan does, each with its price.
        constraints: The user's own limits on them.
    """

    name: str
    days: int
    cooling_days: int
    calendar: Calendar
    recipes: Recipes
    families: Families
    products: Products
    lines: Lines
    centers: Centers
    vehicles: Vehicles
    storage_capacity: float = math.inf
    split_lots: bool = True
    split_families: bool = True
    opening_stock: tuple[OpeningStock, ...] = ()
    start_date: datetime.date | None = None
    shift_start: float | None = None
    roads: Roads = field(default_factory=Roads)
    expressions: tuple[Expression, ...] = ()
    constraints: tuple[Constraint, ...] = ()

    def __post_init__(self) -> None:
        # A program that knows only the first version's fields leaves the others out, or at another size.
        for group in GROUPS:
            values = getattr(self, group)
            shaped: dict[str, Any] = {}
            for key, spec in array_specs(group).items():
                given, shape = getattr(values, key), tuple(self.size[axis] for axis in spec.axes)
                if spec.since > 1 and np.shape(given) != shape:
                    shaped[key] = np.broadcast_to(without_repeats(np.asarray(given, dtype=np.float64)), shape)
            label = TEXT_LABELS.get(group)
            if label and len(getattr(values, label)) != self.size[group]:
                shaped[label] = ("",) * self.size[group]
            if shaped:
                object.__setattr__(self, group, replace(values, **shaped))

    def __getstate__(self) -> dict[str, Any]:
        return {item.name: getattr(self, item.name) for item in fields(self)}  # The rest is worked out again.

    @cached_property
    def size(self) -> dict[str, int]:
        """The length of each axis, as in `size["places"]`."""
        named = {group: len(getattr(self, group).name) for group in NAMED_GROUPS}
        return {"days": self.days, "places": named["centers"] + 1} | named

    def array(self, path: str) -> Floats:
        """A numeric field by its name in the file, such as `centers.demand`."""
        group, key = path.split(".")
        return np.asarray(getattr(getattr(self, group), key))

    def rescaled(self, money: float, quantity: float, load: float | None = None) -> Self:
        """The same problem in other units, each field by the unit that it declares.

        Args:
            money: How much of the present money makes one of the new.
            quantity: How many of the present units make one of the new.
            load: Likewise for a truck's load. By default it follows `quantity`, which keeps `load_per_unit`.

        Returns:
            An instance whose plans are those of this one, with their quantities and costs divided. A declared
            expression keeps its values.
        """
        sizes = money, quantity, quantity if load is None else load
        counted = {name: kind.unit.factor(*sizes) for name, kind in QUANTITIES.items()}

        def divided(values: Floats, spec: ArraySpec) -> Floats:
            factor = spec.unit.factor(*sizes)
            return values if factor == 1 else np.broadcast_to(compact(values) / factor, values.shape)

        stock = tuple(replace(row, quantity=row.quantity / quantity) for row in self.opening_stock)
        expressions = tuple(
            replace(
                each,
                terms=tuple(replace(term, weight=term.weight * counted[term.of]) for term in each.terms),
                price=each.price / money,
            )
            for each in self.expressions
        )
        constraints = tuple(
            each.rescaled(money, counted.get(each.expression, 1)) for each in self.constraints
        )
        return replace(
            self,
            opening_stock=stock,
            expressions=expressions,
            constraints=constraints,
            **self._mapped(divided),
        )

    def _mapped(self, change: Callable[[Floats, ArraySpec], Floats]) -> dict[str, Any]:
        return {
            group: replace(
                getattr(self, group),
                **{
                    key: change(self.array(f"{group}.{key}"), spec)
                    for key, spec in array_specs(group).items()
                },
            )
            for group in GROUPS
        }

    @cached_property
    def recipe_of_family(self) -> Ints:
        """`[families]`: the index of its recipe."""
        return _positions(self.families.recipe, self.recipes.name)

    @cached_property
    def family_of_product(self) -> Ints:
        """`[products]`: the index of its family."""
        return _positions(self.products.family, self.families.name)

    @cached_property
    def recipe_of_product(self) -> Ints:
        """`[products]`: the index of its recipe."""
        return frozen(self.recipe_of_family[self.family_of_product])

    @cached_property
    def max_age(self) -> Ints:
        """`[products]`: the last age, in days, at which goods may ship. They are written off that evening."""
        return _last_age(self.products.critical_rate, self.products.shelf_life_days)

    @cached_property
    def center_max_age(self) -> Ints:
        """`[centers, products]`: the last age that a center accepts. It is never above `max_age`."""
        rate = np.maximum(self.centers.critical_rate, self.products.critical_rate)
        return _last_age(rate, self.products.shelf_life_days)

    def shippable_ages(self, product: int, center: int | None = None) -> range:
        """The ages, in days, at which a product may leave the plant: for any center, or for the one given."""
        oldest = self.max_age[product] if center is None else self.center_max_age[center, product]
        return range(self.cooling_days, int(oldest) + 1)

    def shipping_days(self, made_day: int, product: int, center: int | None = None) -> range:
        """The days of the horizon on which goods of `made_day` may ship. Opening stock is made before 0."""
        ages = self.shippable_ages(product, center)
        return range(max(made_day + ages.start, 0), max(min(made_day + ages.stop, self.days), 0))

    def making_days(self, day: int, product: int, center: int | None = None) -> range:
        """The days whose goods may ship on `day`, oldest first. Those below 0 are opening stock."""
        ages = self.shippable_ages(product, center)
        return range(day - ages.stop + 1, day - ages.start + 1)

    @cached_property
    def opening_stock_left(self) -> Floats:
        """`[days, centers, products]`: what a center has left of its opening stock in the evening.

        It is used before any delivery, so this is the same in every plan.
        """
        if not self.centers.opening_stock.any():
            return np.broadcast_to(0.0, self.centers.demand.shape)
        left = self.centers.opening_stock - self.centers.demand.cumsum(axis=0)
        return frozen(np.where(left > _ROUNDING * self.centers.opening_stock, left, 0.0))

    @cached_property
    def net_demand(self) -> Floats:
        """`[days, centers, products]`: the part of each order that the center's opening stock leaves open."""
        demand, stock = self.centers.demand, self.centers.opening_stock
        if not stock.any():
            return demand
        open_part = demand - np.concatenate([stock[None], self.opening_stock_left[:-1]])
        return frozen(np.where(open_part > _ROUNDING * stock, open_part, 0.0))

    @cached_property
    def max_delivery(self) -> Floats:
        """`[days, centers, products]`: the net demand that a day's delivery may serve, early or not.

        It takes no account of the center's storage or of its being closed.
        """
        reach = np.array(self.net_demand)
        for ahead in range(1, min(int(self.centers.early_days.max()) + 1, self.days)):
            reach[:-ahead] += self.net_demand[ahead:] * (self.centers.early_days >= ahead)[:, None]
        return frozen(reach)

    @cached_property
    def networks(self) -> Networks:
        """The costs of the legs, stored once for the vehicles that share them."""
        return Networks.of(self.vehicles, self.roads)

    def leg_costs(self, vehicle: int, origins: Ints, destinations: Ints) -> tuple[Floats, Floats]:
        """The cost of driving each leg between these places, and of carrying a unit of load over it."""
        legs, fleet = (origins, destinations), self.vehicles
        km = self.roads.km[legs]
        return (
            fleet.trip_cost[vehicle][legs] + fleet.cost_per_km[vehicle] * km,
            fleet.load_cost[vehicle][legs] + fleet.cost_per_unit_km[vehicle] * km,
        )

    def trip_prices(self, vehicle: int, centers: Sequence[int] | Ints) -> tuple[float, Floats]:
        """What a trip costs, apart from the vehicle's fixed cost and its driver.

        Args:
            vehicle: The index of the vehicle.
            centers: The indices of its stops, in order.

        Returns:
            The cost of driving the trip empty, and for each stop the cost of hauling a unit of load there.
        """
        places = np.zeros(len(centers) + 2, dtype=np.int64)
        places[1:-1] = np.add(centers, 1)
        trip, haul = self.leg_costs(vehicle, places[:-1], places[1:])
        return float(trip.sum()), haul[:-1].cumsum()

    @cached_property
    def known_km(self) -> Floats | None:
        """`[places, places]`: the distances to show in the output, or None if there are none."""
        return self.roads.km if compact(self.roads.km).any() else self.roads.label_km

    @cached_property
    def line_deadline(self) -> Floats:
        """`[days, lines]`: the minute by which a line must end. At 0 or less it is closed."""
        own = self.lines.available_minutes - self.lines.shutdown_minutes
        return frozen(np.minimum(own, self.calendar.max_minutes[:, None]))

    @cached_property
    def line_day_cost(self) -> Floats:
        """`[days, lines]`: the cost of using a line at all."""
        return frozen(self.lines.fixed_cost + self.lines.operating_cost)

    @cached_property
    def ready_minute(self) -> Floats:
        """`[days, lines, recipes]`: the earliest start of a family of that recipe."""
        wait = np.maximum(self.lines.prep_minutes[:, :, None], self.recipes.release_minutes[:, None, :])
        return frozen(self.lines.opening_minutes[:, :, None] + self.recipes.prep_minutes + wait)

    @cached_property
    def position(self) -> dict[str, dict[str, int]]:
        """The index of each name, as in `position["products"]["P1"]`."""
        return {
            group: {name: at for at, name in enumerate(getattr(self, group).name)} for group in NAMED_GROUPS
        }

    def expression(self, name: str) -> Expression:
        """A declared expression, or a quantity as an expression of its own."""
        return self._expression_named[name]

    @cached_property
    def _expression_named(self) -> dict[str, Expression]:
        built_in = {name: Expression(name, (Term(name),)) for name in QUANTITIES}
        return built_in | {expression.name: expression for expression in self.expressions}

    def weights(self, expression: str | Iterable[Term]) -> Weights:
        """An expression, by its name or its terms, as an array for each quantity that it counts.

        The arrays have the axes of `QUANTITIES`, such as `[days, lines, products]` for `made`.
        """
        terms = self.expression(expression).terms if isinstance(expression, str) else expression
        return weights_of(terms, self.size, self.position)

    @cached_property
    def priced_terms(self) -> tuple[Term, ...]:
        """The terms that cost something, each with its expression's price in its weight."""
        return tuple(
            replace(term, weight=term.weight * expression.price)
            for expression in self.expressions
            for term in expression.terms
            if term.weight * expression.price
        )

    @cached_property
    def prices(self) -> Weights:
        """What the prices of all expressions charge for each quantity, in the form of `weights`."""
        return self.weights(self.priced_terms)

    @cached_property
    def constraint_rows(self) -> tuple[ConstraintRow, ...]:
        """Every test of every constraint, with its days, its limits and its cost of excess."""
        return tuple(row for at, each in enumerate(self.constraints) for row in each.rows(at, self.days))
