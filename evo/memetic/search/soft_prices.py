"""Prices that let annealing pass through layouts that bend a rule or leave orders short.

Where a shortage costs far more than a lot, each move that shifts a lot runs into a wall. At a lower price
the search gets through, and the price rises for as long as the shortage lasts.
"""

import math
from typing import NamedTuple, Self

from evo.memetic.search.annealer import STRICT, Annealer

_RISE, _FALL = 1.3, 0.93


class SoftPrices(NamedTuple):
    slack: float = 1.0
    """As a multiple of the highest price of goods."""
    shortage: float = math.inf
    """As a multiple of what a unit bears of its lot's setup."""
    short_steps: int = 0
    """How many steps in a row have ended with a shortage."""

    def apply(self, state: Annealer, setup_cost: float) -> None:
        state.penalise(self.slack)
        if self.shortage < math.inf:
            state.cap_shortage_costs(self.shortage * setup_cost)

    def adapted(self, is_valid: bool, is_short: bool, growth: float) -> Self:
        slack = min(max(self.slack * (0.5 if is_valid else growth), 1), STRICT)
        shortage = max(self.shortage * (_RISE if is_short else _FALL), 1.2)
        return type(self)(slack, shortage, (self.short_steps + 1) * is_short)
