"""Recombination by optimal mixing (Thierens and Bosman, 2011): keep those of a mate's blocks that pay."""

import math
from collections.abc import Iterator

import numpy as np

from dairy.instance import Ints
from evo.memetic.data.genome import Genome
from evo.memetic.search.state import Workbench
from evo.stopping import Budget

_MOST_BLOCKS = 40


def mix(bench: Workbench, mate: Genome, budget: Budget) -> None:
    """Offer the mate's routes of each day, then its runs of days, with and without their routes."""
    for day in bench.route_days:
        bench.offer(bench.lots, _spliced(bench.stops, mate.stops, range(day, day + 1)))
    for days in _runs_of_days(bench):
        if budget.expired():
            return
        lots = _spliced(bench.lots, mate.lots, days)
        if not bench.offer(lots, bench.stops):
            bench.offer(lots, _spliced(bench.stops, mate.stops, _served(bench, days)))


def graft(bench: Workbench, mate: Genome, days: range) -> None:
    """Take the mate's lots of these days and the routes that they serve, whatever it costs."""
    lots, stops = (
        _spliced(bench.lots, mate.lots, days),
        _spliced(bench.stops, mate.stops, _served(bench, days)),
    )
    bench.offer(lots, stops, math.inf)


def _runs_of_days(bench: Workbench) -> Iterator[range]:
    first, last = np.triu_indices(len(bench.lot_days))
    short = np.flatnonzero(last - first < max(2 * len(bench.lot_days) // 3, 1))
    for at in bench.rng.permutation(short)[:_MOST_BLOCKS]:
        yield range(bench.lot_days[first[at]], bench.lot_days[last[at]] + 1)


def _served(bench: Workbench, days: range) -> range:
    return range(days.start + bench.instance.cooling_days, days.stop + bench.instance.cooling_days)


def _spliced(own: Ints, mates: Ints, days: range) -> Ints:
    spliced = own.copy()
    spliced[days.start : days.stop] = mates[days.start : days.stop]
    return spliced
