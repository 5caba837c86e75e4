"""How many moves of routes and of lots each round of a cooling makes, so that it ends in time."""

import math
from typing import NamedTuple

import numpy as np

from evo.memetic.cooling.chain import Chain
from evo.memetic.data.context import SECONDS_A_MOVE, Context

ROUTES, LOTS = 0, 1
ROUND_MOVES = 100
"""What a round's work outside the kernels counts for."""

_STRETCHED = 0.6
"""A full cooling that needs this share of its time takes all of it, as a second would be too short to win."""
_FEW_LOTS, _FEW_STOPS = 30, 10
_ACROSS_DAYS = 0.2
"""Moves that span all days do more each, and the days of the visits gain more from further coolings."""
_DESCENT = 0.1
"""The share of the moves of lots that a chain makes if it holds them."""
_ROUNDS_TO_ADAPT = 4
"""Multipliers need this many times the usual rounds."""
_LEAST_SHARE = 0.2


class Round(NamedTuple):
    route_moves: int
    lot_moves: int
    phase: float
    """At its end."""
    lots_effort: float
    """The share of the cooling's moves of lots that there is time for."""


class Pacer:
    """It measures the seconds of moves and rounds only where the clock ends the search."""

    def __init__(self, context: Context, lot_days: int, reschedules: bool) -> None:
        self.context, self.parameters, settings = context, context.settings.cooling, context.settings
        _, centers, products = context.instance.centers.demand.shape
        stops = context.instance.net_demand[context.route_days].any(axis=2).sum(axis=1)
        pairs = (
            len(stops) * centers**2
            if reschedules
            else np.sum(np.maximum(stops, min(centers, _FEW_STOPS)) ** 2)
        )
        routes = self.parameters.route_moves * settings.rerouting * pairs
        lots = (
            self.parameters.lot_moves
            * settings.effort
            * lot_days
            * products
            * max(lot_days * products, _FEW_LOTS)
        )
        self._full_moves = np.array([routes * (_ACROSS_DAYS if reschedules else 1), lots])
        self._paces = SECONDS_A_MOVE / 2 * np.array([1.0 + 2 * reschedules, 1.0])
        self.overhead = ROUND_MOVES * SECONDS_A_MOVE
        """The seconds of a round outside the kernels."""

    def next_round(self, chain: Chain, seconds: float, seconds_left: float) -> Round:
        """A round of about so many `seconds`. If time is short, routes and lots share it by their costs."""
        rest, left = 1 - chain.phase, max(seconds_left, 0.2 * seconds)
        seconds, rounds = max(seconds, 8 * self.overhead), self._least_rounds(chain, left)
        needs = (
            rest * chain.effort * self._full_moves * self._paces * [1, _DESCENT if chain.holds_lots else 1]
        )
        left = max(left - self.overhead * max(rounds, min(needs.sum(), left) / seconds), left / 2)
        if chain.effort == 1 and _STRETCHED * left < needs.sum() < left:
            needs *= left / needs.sum()
        share = min(max(chain.routes_share, _LEAST_SHARE), 1 - _LEAST_SHARE)
        # Each part may also have what the other does not need.
        wanted, needs = (
            needs[LOTS],
            np.minimum(needs, np.maximum(left * np.array([share, 1 - share]), left - needs[::-1])),
        )
        rounds = max(needs.sum() / seconds, rounds)
        rounds = round(rounds) if rounds < 2 else rounds
        route_moves, lot_moves = np.ceil(needs / self._paces / rounds).astype(int).tolist()
        phase = 1.0 if rounds == 1 else float(chain.phase + rest / rounds)
        return Round(route_moves, lot_moves, phase, float(needs[LOTS] / wanted) if wanted else 1.0)

    def note(self, this: Round, in_kernels: tuple[float, float], seconds: float) -> None:
        """A round has taken so many seconds, of which these were in the moves of routes and of lots."""
        self.context.moves += ROUND_MOVES
        if self.context.by_clock:
            self.overhead = (self.overhead + seconds - sum(in_kernels)) / 2
            for part in (ROUTES, LOTS):
                if in_kernels[part]:
                    self._paces[part] = math.sqrt(self._paces[part] * in_kernels[part] / this[part])

    def _least_rounds(self, chain: Chain, seconds_left: float) -> float:
        times = _ROUNDS_TO_ADAPT if chain.multipliers.steps.any() else self._full_moves.all()
        wanted = (1 - chain.phase) * times * self.parameters.least_rounds
        return max(min(wanted, seconds_left / (4 * self.overhead)), 1)
