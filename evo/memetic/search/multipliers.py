"""Prices that stand for the constraints on routes and orders, where the router and the lots take turns.

Each follows its constraint as a Lagrange multiplier does, by steps that grow while they go one way and shrink
when they turn (Riedmiller and Braun, 1993). A pin, which any use or one missing visit breaks, needs no
search: it costs its excess cost from the start.
"""

import math
from typing import NamedTuple, Self

import numpy as np

from dairy.instance import TOLERANCE, Floats
from evo.memetic.data.constraint_rows import OF_ORDERS, OF_ROUTES, ConstraintRows
from evo.memetic.data.context import Context

_LEAST_STEP, _FIRST_STEP, _MOST_STEP = 0.03, 0.3, 0.6
_NEAR_STEP, _STEP_A_GAP = 0.12, 2.0
"""Steps are small where a row is near its limit."""
_FIRST_SHARE = 0.8
"""A multiplier first makes its expression cost this share of the routes."""
_LEAST_SHARE, _MOST_SHARE = 0.002, 2.5
_MOST_RISE = 2.0
_ADAPTS_FROM, _FREE_FROM, _FALLS_FROM = 0.4, 0.55, 0.75


class Multipliers(NamedTuple):
    values: Floats
    """Positive for a maximum, and negative for a minimum."""
    steps: Floats
    """The last change of the logarithm of each. It is 0 for a pin, and for a row that the program holds."""
    ceilings: Floats
    """While the routes are hot, each may make its expression cost at most this multiple of theirs."""

    @classmethod
    def first(cls, context: Context) -> Self:
        rules, is_priced = context.rules, context.rules.counting(OF_ROUTES + OF_ORDERS)
        forbids, asks = is_priced & (rules.high == 0), _asks_one_visit(rules)
        lightest = np.full(len(rules.low), math.inf)
        for weights in rules.weights.values():
            np.minimum.at(lightest, weights.tocoo().row, weights.data)
        pinned = np.minimum(rules.excess_cost, context.dearest_visit / lightest)
        steps = _FIRST_STEP * (is_priced & ~forbids & ~asks)
        return cls(pinned * forbids - pinned * asks, steps, np.full(len(steps), _MOST_SHARE))

    def adapted(self, rules: ConstraintRows, values: Floats, routes_cost: float, phase: float) -> Self:
        """After a round that has left the rows at these `values`, at that phase of its cooling.

        Hot routes are long at any price. So multipliers wait until they have cooled somewhat, and may
        only gradually rise so far that orders are given up. They fall later still: one that is too high
        costs little, and one that was too low while the lots and trucks were chosen cannot be made good.
        """
        excess, sign, adapts = rules.excess(values), np.sign(self.values), self.steps != 0
        usual = _usual(rules, values, routes_cost)
        freedom = 1e3 ** max((phase - _FREE_FROM) / (1 - _FREE_FROM), 0)
        most = np.minimum(rules.excess_cost, self.ceilings * usual * freedom)
        if phase < _ADAPTS_FROM:
            return self._replace(values=np.where(adapts, np.clip(self.values, -most, most), self.values))
        wanted = np.sign(excess) * (np.abs(excess) > TOLERANCE / 2)
        direction, limit = np.where(wanted * sign > 0, 1, -1), np.where(sign < 0, rules.low, rules.high)
        size = np.abs(self.steps) * np.where(direction * self.steps > 0, 1.3, 0.5)
        gap = np.minimum(np.abs(values - limit) / np.maximum(values, 1e-9), 1)
        size = np.clip(size, _LEAST_STEP, np.minimum(_NEAR_STEP + _STEP_A_GAP * gap, _MOST_STEP))
        size *= (direction > 0) | (phase >= _FALLS_FROM)
        changed, is_new = np.abs(self.values) * np.exp(direction * size), (wanted != 0) & (wanted != sign)
        changed = np.where(is_new, _FIRST_SHARE * usual, changed * (changed > _LEAST_SHARE * usual))
        changed = np.minimum(changed, most) * np.where(is_new, wanted, sign)
        steps = adapts * np.where(is_new | (size == 0), _FIRST_STEP, direction * size)
        return self._replace(values=np.where(adapts, changed, self.values), steps=steps)

    def for_next_cooling(self, rules: ConstraintRows, values: Floats, routes_cost: float) -> Self:
        """A multiplier that ends above its ceiling was too low while the lots and trucks were chosen.

        It ends too high in turn, as it then has only the routes to act on. So the ceiling goes half the way.
        """
        ratio = np.abs(self.values) / (self.ceilings * _usual(rules, values, routes_cost)) * (self.steps != 0)
        return self._replace(ceilings=self.ceilings * np.clip(np.sqrt(ratio), 1, _MOST_RISE))


def _usual(rules: ConstraintRows, values: Floats, routes_cost: float) -> Floats:
    """The multipliers at which each row would cost as much as the routes."""
    return (routes_cost or 1.0) / np.maximum(np.maximum(values, values - rules.excess(values)), 1e-9)


def _asks_one_visit(rules: ConstraintRows) -> np.ndarray:
    """`[rows]`: whether it is a minimum on the visits of one center and day, and on nothing else."""
    others = rules.counting(tuple(name for name in rules.weights if name != "visits"))
    asks = (rules.low > 0) & rules.counting(("visits",)) & ~others
    if asks.any():
        entries = rules.weights["visits"].tocoo()
        day, _, center = np.unravel_index(entries.col, rules.shapes["visits"])
        asks &= np.bincount(np.unique([entries.row, day, center], axis=1)[0], minlength=len(asks)) == 1
    return asks
