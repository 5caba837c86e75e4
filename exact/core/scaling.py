"""Rescales an instance, since a solver's tolerances are absolute and users count in grams or in tonnes."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from dairy import Instance, fold_prices
from dairy.instance import Unit, array_fields, compact
from exact.core.user_rules import UserRules

DEAR = 1e4
"""A shortage that costs so many times a delivery means "must deliver", whatever its size."""

# The values, in the solver's units, that HiGHS's default tolerances can be trusted with.
_ORDINARY = {
    **dict.fromkeys([Unit.MONEY, Unit.MONEY_PER_MINUTE, Unit.MONEY_PER_KM], (1e-4, 1e7)),
    **dict.fromkeys([Unit.MONEY_PER_UNIT, Unit.MONEY_PER_LOAD, Unit.MONEY_PER_LOAD_KM], (1e-6, 1e7)),
    **dict.fromkeys([Unit.QUANTITY, Unit.LOAD], (1e-2, 2e5)),
    Unit.QUANTITY_PER_MINUTE: (1e-3, 1e5),
    **dict.fromkeys([Unit.LOAD_PER_UNIT, Unit.BASE_PER_UNIT], (1e-3, 1e3)),
    Unit.PALLETS_PER_UNIT: (1e-6, 1e4),
    Unit.MINUTES: (0, 1e6),
}


@dataclass(frozen=True)
class Units:
    """How many of the user's units make one of the solver's. Powers of two, so that no digit is lost.

    Shortage costs above `shortage_cap`, in the user's units, are lowered to little more than that and keep
    their order. That only relaxes the problem, and keeps the other costs above the solver's tolerances.
    """

    money: float = 1.0
    quantity: float = 1.0
    load: float = 1.0
    shortage_cap: float = math.inf

    @classmethod
    def suited_to(cls, instance: Instance) -> Self:
        instance = fold_prices(instance)
        quantity, usual = _unit(instance.centers.demand, 8, 256), _cost_of_a_delivery(instance) or math.inf
        load = quantity * _unit(instance.products.load_per_unit, 0.25, 4)
        prices = np.minimum(instance.centers.shortage_cost, DEAR / 100 * usual)
        return cls(_unit(prices * quantity, 2, 2048), quantity, load, DEAR * usual)

    def around(self, cost: float) -> Self:
        """With every shortage cost in full, and money to suit a plan of this cost."""
        money = _unit(np.array([cost]), 1e5, 1e6) if math.isfinite(cost) else self.money
        return replace(self, money=money, shortage_cap=math.inf)

    @property
    def noise(self) -> float:
        """A cost that the solver cannot tell from 0."""
        return 1e-5 * self.money

    def shortage_cost(self, instance: Instance) -> np.ndarray:
        """`[center, product]`, as lowered, in the user's units."""
        given = instance.centers.shortage_cost
        if given.max() <= self.shortage_cap:
            return given
        return np.minimum(given, self.shortage_cap * (1 + np.log(np.maximum(given / self.shortage_cap, 1))))

    def convert(self, instance: Instance) -> Instance:
        lowered = replace(instance.centers, shortage_cost=self.shortage_cost(instance))
        recipes, base = instance.recipes, _unit(instance.products.base_per_unit, 0.25, 4)
        recipes = replace(recipes, min_batch=recipes.min_batch / base, max_batch=recipes.max_batch / base)
        products = replace(instance.products, base_per_unit=instance.products.base_per_unit / base)
        return replace(instance, centers=lowered, recipes=recipes, products=products).rescaled(
            self.money, self.quantity, self.load
        )


def ill_scaled_field(converted: Instance) -> str:
    """A field with a value so far from the others that the arithmetic needs care, or nothing."""
    stock = np.array([row.quantity for row in converted.opening_stock])
    fields = [("opening_stock", stock, Unit.QUANTITY, False)]
    for group, key, spec in array_fields():
        path = f"{group}.{key}"
        # Preprocessing cuts a large limit down to what the orders can use.
        fields.append(
            (
                path,
                compact(converted.array(path)),
                spec.unit,
                key.startswith("max_") or spec.absent == math.inf,
            )
        )
    rules = UserRules(converted)
    # A weight is a share of its expression's largest, and no smaller than a price may be.
    for weights in (converted.prices, *(each.weights for each in rules.sums.values())):
        fields += [("expressions", compact(each), Unit.MONEY_PER_UNIT, False) for each in weights.values()]
    for row in rules.rows:
        size = rules.sums[row.expression].size
        figures = np.array([row.min / size, 0 if row.hard else row.excess_cost * size])
        fields.append(("constraints", figures, Unit.MONEY_PER_UNIT, False))
    for path, values, unit, is_limit in fields:
        least, most = _ORDINARY.get(unit, (0, math.inf))
        if ((values > 0) & (values < least)).any() or (not is_limit and (values > most).any()):
            return path
    return ""


def _cost_of_a_delivery(instance: Instance) -> float:
    """Roughly what a unit costs if every order is made and delivered."""
    demand, vehicles, networks = instance.centers.demand, instance.vehicles, instance.networks
    if not demand.any():
        return 0.0
    a_day = sum(
        _typical(costs)
        for costs in (instance.recipes.batch_cost, instance.line_day_cost, vehicles.fixed_cost)
    )
    a_visit = _typical(networks.trip[0]) + _typical(vehicles.minute_cost) * _typical(instance.roads.minutes)
    a_unit = _typical(instance.products.unit_cost) + _typical(instance.products.holding_cost)
    a_unit += _typical(networks.haul[0]) * _typical(instance.products.load_per_unit)
    return float(a_unit + (a_day * instance.days + a_visit * demand.any(axis=2).sum()) / demand.sum())


def _typical(values: np.ndarray) -> float:
    """The median of the positive values, or 0."""
    values = compact(values)
    return float(np.median(values[values > 0])) if values.any() else 0.0


def _unit(values: np.ndarray, low: float, high: float) -> float:
    """The unit that brings the median of the positive values between `low` and `high`."""
    typical = _typical(values)
    return 2.0 ** round(math.log2(typical / min(max(typical, low), high))) if typical else 1.0
