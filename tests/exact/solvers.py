"""The worker's methods in this process, which saves each test an interpreter's start."""

import math
import time

from exact.core.incumbent import Board
from exact.core.scaling import Units
from exact.model.relaxations import Layers
from exact.reference import BestSoFar
from exact.runtime.plain import solve_plain


def board_for(instance, seconds=300):
    """A board, and the record that it reports to, which raises if a bound is above a plan."""
    record = BestSoFar(Units.suited_to(instance).noise)
    board = Board(instance, time.monotonic() + seconds, record.add)
    board.strict = True
    return board, record


def layered(instance, seconds=300):
    board, record = board_for(instance, seconds)
    layers = Layers(board.scope)
    board.start_idle(layers.core)
    return board, layers, record


def solved_plainly(instance):
    board, record = board_for(instance)
    solve_plain(board, "highs")
    return record.close("")


def optimum(instance):
    """By the plain model; infinite if there is no plan."""
    reference = solved_plainly(instance)
    assert reference.status in ("optimal", "infeasible")
    return math.inf if reference.cost is None else reference.cost


def at_most(bound, cost):
    return bound <= cost * (1 + 1e-6) + 1e-5
