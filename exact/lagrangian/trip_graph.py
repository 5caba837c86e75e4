"""A pricing problem as the arrays that the compiled code reads."""

from typing import NamedTuple

import numpy as np


class TripGraph(NamedTuple):
    """Matrices read `[to place, from place]`, the plant first. Other arrays are by place too."""

    cost: np.ndarray
    haul: np.ndarray  # for each step of load on board
    predecessors: np.ndarray  # [place, rank], ended by 0
    neighbours: np.ndarray  # [place, bit]: the ng-set, the place itself first
    bit: np.ndarray  # [place, other]: the mask of `other` in that ng-set, or 0


class Drops(NamedTuple):
    """What a stop can leave, by place and in steps of load."""

    prize: np.ndarray  # [place, steps]; a drop with no prize is left out
    most_steps: np.ndarray
    whole: np.ndarray  # [place, rank]: the drops that fill whole orders, ascending
    in_part: bool  # Whether to try the others.
    unweighed: int  # Steps that may stand for no load at all.


class Times(NamedTuple):
    """The clock of a trip. A leg's minutes include the service at its start."""

    minutes: np.ndarray  # [to place, from place]
    earliest: np.ndarray
    latest: np.ndarray
    duty: float
    counts_waiting: bool  # If not, a label's `back` stays 0.
    reload: float
    instants: np.ndarray  # Ascending, and ended by infinity.
    charges: np.ndarray  # For being out at all instants before this one.
