"""Recombination by optimal mixing (Thierens and Bosman, 2011): keep those of a mate's blocks that pay."""

import math
from collections.abc import Iterator

import numpy as np

from dairy.instance import Ints
from evo.memetic.data.genome import Genome
from evo.memetic.data.sequences import differing_days
from evo.memetic.search.state import SearchState


def mix(state: SearchState, mate: Genome, blocks: int) -> None:
    """Offer the mate's routes of each day, then its runs of days, with and without their routes."""
    for day in np.flatnonzero(differing_days(state.stops, mate.stops)):
        state.offer(state.lots, _spliced(state.stops, mate.stops, range(day, day + 1)))
    for days in _runs_of_days(state, mate, blocks):
        if state.context.expired():
            return
        lots = _spliced(state.lots, mate.lots, days)
        if not state.offer(lots, state.stops):
            state.offer(lots, _spliced(state.stops, mate.stops, _served(state, days)))


def graft(state: SearchState, mate: Genome, days: range) -> None:
    """Take the mate's lots of these days and the routes that they serve, whatever it costs."""
    lots, stops = (
        _spliced(state.lots, mate.lots, days),
        _spliced(state.stops, mate.stops, _served(state, days)),
    )
    state.offer(lots, stops, math.inf)


def _runs_of_days(state: SearchState, mate: Genome, blocks: int) -> Iterator[range]:
    """First each whole stretch of days on which the two have different lots, then random runs."""
    differs = np.flatnonzero(differing_days(state.lots, mate.lots))
    if not len(differs):
        return
    for stretch in np.split(differs, np.flatnonzero(np.diff(differs) > 1) + 1):
        yield range(stretch[0], stretch[-1] + 1)
    first, last = (differs[at] for at in np.triu_indices(len(differs)))
    short = np.flatnonzero(last - first < max(2 * len(state.lot_days) // 3, 1))
    for at in state.context.rng.permutation(short)[:blocks]:
        yield range(first[at], last[at] + 1)


def _served(state: SearchState, days: range) -> range:
    return range(days.start + state.instance.cooling_days, days.stop + state.instance.cooling_days)


def _spliced(own: Ints, mates: Ints, days: range) -> Ints:
    spliced = own.copy()
    spliced[days.start : days.stop] = mates[days.start : days.stop]
    return spliced
