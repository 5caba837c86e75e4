"""Which decisions of an instance can matter, and the tightest limit on each. Days count from 0.

Every reduction here keeps at least one optimal plan under all of `MODELLED_RULES`. None assumes that
costs or driving times obey the triangle inequality, so a center with no order may still be visited. None
compares costs: a reduction only takes away a surplus or an empty trip, which raises no quantity that an
expression can count. So it holds under any price or `max`, and stops short of what a `min` may need.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from dairy import InputError, Instance, Rule, rules_in_use
from dairy.instance import QUANTITIES
from exact.core.modelled_rules import require_modelled
from exact.core.user_rules import UserRules

MAX_VARIABLES = 300_000
"""Pyomo and HiGHS together need about 1 GB for a model of this size."""
ROUNDING_MINUTES = 1e-6
"""A sum of minutes that misses a limit by less than this meets it."""

Index = tuple[int, ...]


def indices(mask: ArrayLike) -> list[Index]:
    """The positions at which the mask is true."""
    return [tuple(index) for index in np.argwhere(mask).tolist()]


def shortest_from_plant(legs: np.ndarray) -> np.ndarray:
    """`[..., center]`: the shortest path from the plant over `legs[..., from place, to place]`."""
    reached = legs[..., 0, :].copy()
    reached[..., 0] = 0
    while ((shorter := (reached[..., None] + legs).min(axis=-2)) < reached).any():
        reached = np.minimum(reached, shorter)
    return reached[..., 1:]


@dataclass(frozen=True)
class Preprocessed:
    """The index sets and big-M values of an instance's MILP.

    Attributes:
        keep_every_plan: Leave out only what breaks a rule, for a model to which anything may be added.

    Raises:
        InputError: If the instance uses a rule that is not modelled.
    """

    instance: Instance
    keep_every_plan: bool = field(default=False, kw_only=True)

    def __post_init__(self) -> None:
        require_modelled(self.instance)

    @cached_property
    def rules(self) -> frozenset[Rule]:
        """The optional rules that the instance uses."""
        return rules_in_use(self.instance)

    @cached_property
    def user_rules(self) -> UserRules:
        return UserRules(self.instance)

    def required(self, quantity: str) -> np.ndarray:
        """Over the quantity's axes: the most of it that a `min` can call for, or 0 where none counts it."""
        amounts = np.inf if self.keep_every_plan else self.user_rules.enough.get(quantity, 0.0)
        return np.broadcast_to(amounts, [self.instance.size[axis] for axis in QUANTITIES[quantity].axes])

    def counts(self, quantity: str) -> bool:
        """Whether a price or a constraint counts the quantity, or may come to."""
        return self.keep_every_plan or quantity in self.user_rules.quantities

    def require_no_stock_of_today(self) -> None:
        """The valid inequalities take all goods of the horizon to come from its lots."""
        if any(made >= 0 for made, _ in self.opening_stock):
            raise InputError("opening_stock: the reference needs a made_day of 0 or less")

    def nights_in_store(self, made: int, product: int) -> range:
        """The days at whose end goods that never ship are in the plant's store."""
        return range(max(made, 0), min(made + self.instance.max_age[product], self.instance.days))

    def days_served(self, day: int, center: int) -> range:
        """The days whose orders a delivery on this day may fill."""
        return range(day, min(day + int(self.instance.centers.early_days[center]) + 1, self.instance.days))

    @cached_property
    def fresh(self) -> np.ndarray:
        """`[day made, day shipped, product]`: `shipping_days` as a mask."""
        days, _, products = self.instance.centers.demand.shape
        fresh = np.zeros((days, days, products), bool)
        for made, product in np.ndindex(days, products):
            fresh[made, list(self.instance.shipping_days(made, product)), product] = True
        return fresh

    @cached_property
    def opening_stock(self) -> dict[Index, float]:
        """By day made and product. Days are negative unless one is replanned midway."""
        stock: dict[Index, float] = defaultdict(float)
        for row in self.instance.opening_stock:
            stock[row.made_day - 1, self.instance.position["products"][row.product]] += row.quantity
        return dict(stock)

    @cached_property
    def center_room(self) -> np.ndarray:
        """`[day, center]`: the load of early deliveries that a center can keep that night."""
        taken = self.instance.opening_stock_left @ self.instance.products.load_per_unit
        return np.maximum(self.instance.centers.storage_capacity - taken, 0)

    @cached_property
    def worthwhile_output(self) -> np.ndarray:
        """`[day, product]`: the most output that orders, safety stock and a `min` on stock can use."""
        early_days = self.instance.centers.early_days
        targets = np.maximum(self.safety_stock, self.required("stock"))
        alike = np.unique(early_days, return_index=True)[1]
        demand = {
            center: self.instance.net_demand[:, early_days == early_days[center]].sum(axis=1)
            for center in alike
        }
        useful = np.zeros(targets.shape)
        for made, product in np.ndindex(useful.shape):
            useful[made, product] = targets[list(self.nights_in_store(made, product)), product].max(initial=0)
            if days := self.instance.shipping_days(made, product):
                for center in alike:
                    served = slice(days[0], self.days_served(days[-1], center).stop)
                    useful[made, product] += demand[center][served, product].sum()
        return useful

    @cached_property
    def safety_stock(self) -> np.ndarray:
        """`[day, product]`: the targets whose shortfall costs something."""
        return self.instance.products.safety_stock * (self.instance.products.safety_cost > 0)

    @cached_property
    def worthwhile_lot(self) -> np.ndarray:
        """`[day, product]`: a lot above this can shrink at no cost. It is -1 on a day when nothing pays."""
        instance, useful = self.instance, self.worthwhile_output
        useful = np.maximum(useful, self.required("made").max(axis=1))
        batch = instance.recipes.min_batch[:, instance.recipe_of_product] / instance.products.base_per_unit
        wanted = [useful, *map(self.required, ("lots", "lines", "batches"))]
        runs = np.any([each.reshape(instance.days, -1).any(axis=1) for each in wanted], axis=0)
        # A product that nobody wants may still fill a batch or shorten a changeover for one that is wanted.
        return np.where(runs[:, None], np.maximum(np.maximum(instance.products.min_lot, batch), useful), -1.0)

    @cached_property
    def batch_limit(self) -> np.ndarray:
        """`[day, recipe]`: the largest batch that the tank and the plant's capacity allow."""
        instance, largest = self.instance, np.full(self.instance.size["recipes"], np.finfo(float).tiny)
        np.maximum.at(largest, instance.recipe_of_product, instance.products.base_per_unit)
        return np.minimum(instance.recipes.max_batch, instance.calendar.plant_capacity[:, None] * largest)

    @cached_property
    def lot_limit(self) -> np.ndarray:
        """`[day, line, product]`: the largest lot worth making, or -1 where none can run."""
        instance, recipe = self.instance, self.instance.recipe_of_product
        minutes = (
            instance.line_deadline[:, :, None]
            - instance.ready_minute[:, :, recipe]
            - instance.lines.setup_minutes
        )
        room = instance.recipes.max_batch[:, recipe] / instance.products.base_per_unit
        room = np.minimum(room, instance.calendar.plant_capacity[:, None])
        limit = np.minimum(np.minimum(room, instance.products.max_lot), self.worthwhile_lot)[:, None, :]
        limit = np.minimum(limit, instance.lines.rate * minutes)
        possible = (
            (instance.lines.rate > 0)
            & (instance.line_deadline > 0)[:, :, None]
            & (instance.recipes.min_batch <= self.batch_limit)[:, None, recipe]
            & (limit >= instance.products.min_lot - 1e-9)
        )
        return np.where(possible, np.maximum(limit, instance.products.min_lot), -1.0)

    @cached_property
    def can_make(self) -> np.ndarray:
        """`[day, product]`"""
        return self.lot_limit.max(axis=1) >= 0

    @cached_property
    def can_run(self) -> np.ndarray:
        """`[day, line, family]`"""
        members = self.instance.family_of_product[:, None] == np.arange(len(self.instance.families.name))
        return (self.lot_limit >= 0) @ members

    @cached_property
    def cohorts(self) -> list[Index]:
        """The day made and the product of all goods that there can be, opening stock first."""
        return list(dict.fromkeys([*self.opening_stock, *indices(self.can_make)]))

    @cached_property
    def orders(self) -> np.ndarray:
        """`[day, center, product]`: the most that can be delivered.

        It is the net demand of the days that the delivery may serve, as far as the center has room for
        it, and 0 if no vehicle can come or no goods are fresh enough.
        """
        instance = self.instance
        kept = self.center_room[:, :, None] / instance.products.load_per_unit
        wanted = np.minimum(instance.max_delivery, instance.net_demand + kept)
        youngest = np.full(self.can_make.shape, np.inf)
        for made, product in self.cohorts:
            for day in self.instance.shipping_days(made, product):
                youngest[day, product] = min(youngest[day, product], day - made)
        accepted = youngest[:, None, :] <= instance.center_max_age
        return wanted * accepted * np.expand_dims(self.can_visit.any(axis=1), 2)

    @cached_property
    def max_fill(self) -> dict[Index, float]:
        """By day delivered, day ordered, center and product: the most that an early center's delivery fills.

        Goods are used oldest first. So those for a later order share the room, on their first night, with
        the goods for every order before it.
        """
        instance, limits = self.instance, dict[tuple[int, ...], float]()
        for day, center, product in indices(self.orders * (instance.centers.early_days > 0)[:, None]):
            demand = instance.net_demand[:, center, product].tolist()
            room = float(self.center_room[day, center] / instance.products.load_per_unit[product])
            for ordered in self.days_served(day, center):
                if (most := demand[day] if ordered == day else min(demand[ordered], room)) > 0:
                    limits[day, ordered, center, product] = most
                room -= demand[ordered] * (ordered > day)
        return limits

    @cached_property
    def within_reach(self) -> np.ndarray:
        """`[day, center, product]`: the orders that a delivery can fill. The others are always short."""
        reached = (self.orders > 0) & (self.instance.net_demand > 0)
        for _, *order in self.max_fill:
            reached[*order] = True
        return reached

    @cached_property
    def max_drop(self) -> np.ndarray:
        """`[day, center]`: the most load that a center can take, over all its visits."""
        load = self.instance.products.load_per_unit
        return np.minimum(
            (self.orders * load).sum(axis=2), (self.instance.net_demand * load).sum(axis=2) + self.center_room
        )

    @cached_property
    def _quickest(self) -> tuple[np.ndarray, np.ndarray]:
        """`[center]` twice: the least minutes to arrive there, and to be back once service begins."""
        legs = self.instance.roads.minutes + np.append(0, self.instance.centers.service_minutes)[:, None]
        return shortest_from_plant(legs), shortest_from_plant(legs.T)

    @cached_property
    def earliest_service(self) -> np.ndarray:
        """`[day, vehicle, center]`: no service begins before this minute."""
        centers = self.instance.centers
        leaves = np.maximum(self.instance.vehicles.start_minute[:, :, None], centers.picked_minute[:, None])
        return np.maximum(leaves + self._quickest[0], centers.opens_minute[:, None])

    @cached_property
    def latest_service(self) -> np.ndarray:
        """`[day, vehicle, center]`: no service begins after this minute, which may be infinite."""
        in_time = self.instance.vehicles.end_minute[:, :, None] - self._quickest[1]
        return np.minimum(in_time, self.instance.centers.closes_minute[:, None])

    @cached_property
    def can_visit(self) -> np.ndarray:
        """`[day, vehicle, center]`: whether access, days off and the clock allow a visit."""
        vehicles, (out, back) = self.instance.vehicles, self._quickest
        return (
            (self.earliest_service <= self.latest_service + ROUNDING_MINUTES)
            & (out + back <= vehicles.max_duty_minutes[:, None] + ROUNDING_MINUTES)
            & (vehicles.serves > 0)
            & (vehicles.max_trips > 0)[:, :, None]
            & (self.instance.centers.max_visits > 0)[:, None, :]
        )

    @cached_property
    def _deliverable_load(self) -> np.ndarray:
        """`[day, vehicle]`"""
        return (self.can_visit * self.max_drop[:, None, :]).sum(axis=2)

    @cached_property
    def max_load(self) -> np.ndarray:
        """`[day, vehicle]`: for a trip, no more than its centers take; 0 if that is below the minimum."""
        most = np.minimum(self.instance.vehicles.max_load, self._deliverable_load)
        least = self.instance.vehicles.min_load
        return np.where(most >= least - 1e-9, np.maximum(most, least), 0.0)

    @cached_property
    def loaded_trips(self) -> np.ndarray:
        """`[day, vehicle]`: the most trips with a load."""
        return self._most_trips(self.can_visit & (self.max_drop > 0)[:, None, :]) * (self.max_load > 0)

    @cached_property
    def max_trips(self) -> np.ndarray:
        """`[day, vehicle]`: the most trips worth making. One with no load is only worth it for a `min`."""
        counted = self.required("vehicles") + self.required("trips") + self.required("visits").max(axis=2)
        empty = (counted > 0) & (self.instance.vehicles.min_load == 0) & self.can_visit.any(axis=2)
        return np.where(empty, self._most_trips(self.can_visit), self.loaded_trips)

    def _most_trips(self, stops: np.ndarray) -> np.ndarray:
        """At least 1, if each trip must visit one of `stops[day, vehicle, center]`."""
        vehicles = self.instance.vehicles
        visits = (stops * self.instance.centers.max_visits[:, None, :]).sum(axis=2)
        shift = np.minimum(vehicles.end_minute - vehicles.start_minute, vehicles.max_duty_minutes)
        quickest = np.where(stops, np.add(*self._quickest), np.inf).min(axis=2)
        with np.errstate(divide="ignore", invalid="ignore"):
            by_clock = (shift + vehicles.reload_minutes + ROUNDING_MINUTES) / (
                quickest + vehicles.reload_minutes
            )
            by_load = self._deliverable_load / vehicles.min_load
        fitting = np.floor(np.fmin(by_clock, by_load) + 1e-6)
        return np.maximum(np.fmin(np.minimum(vehicles.max_trips, visits), fitting), 1).astype(np.int64)

    @cached_property
    def driving_days(self) -> list[int]:
        """The days on which any vehicle may go out."""
        return np.flatnonzero(self.max_load.any(axis=1)).tolist()

    @cached_property
    def least_carriage(self) -> np.ndarray:
        """`[center]`: the least cost of hauling a unit of load there, by any vehicle and any way round."""
        return np.min([shortest_from_plant(haul) for haul in self.instance.networks.haul], axis=0)

    def unit_cost_bound(self) -> float:
        """A bound that needs no solver: each unit ordered is either short, or made and carried."""
        instance, cheapest = self.instance, np.full(self.orders.shape, np.inf)
        making = np.tile(instance.products.unit_cost, (instance.days, 1))
        for made, product in self.opening_stock:
            making[list(self.instance.shipping_days(made, product)), product] = 0
        hauling = self.least_carriage[:, None] * instance.products.load_per_unit
        delivering = np.where(self.orders > 0, making[:, None, :] + hauling, np.inf)
        for day, center in np.ndindex(self.orders.shape[:2]):
            served = list(self.days_served(day, center))
            cheapest[served, center] = np.minimum(cheapest[served, center], delivering[day, center])
        return float((self.instance.net_demand * np.minimum(cheapest, instance.centers.shortage_cost)).sum())

    @cached_property
    def arc_count(self) -> int:
        """At least as many as the arc MILP has."""
        centers = self.can_visit.sum(axis=2).astype(float)
        return int((self.max_trips * centers * (centers + 1)).sum())

    def too_large(self, *, with_arcs: bool) -> str:
        """Why the model will not be solved, or nothing if it will."""
        lots, changeovers = (self.lot_limit >= 0).sum(), (self.can_run.sum(axis=2) ** 2).sum()
        early_days = np.minimum(self.instance.centers.early_days, self.instance.days - 1)
        per_order = np.where(early_days > 0, early_days + 2, 1)
        deliveries = int(np.count_nonzero(self.orders, axis=(0, 2)) @ per_order)
        count = int(2 * lots + changeovers + self.fresh.sum()) + deliveries + 2 * self.arc_count * with_arcs
        if count > MAX_VARIABLES:
            return f"its model would have about {count:,} variables, and the limit is {MAX_VARIABLES:,}"
        return ""
