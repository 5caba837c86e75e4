"""What the router works on. All arrays are made once, and the kernel edits them in place."""

from typing import NamedTuple

import numpy as np

from dairy.instance import Floats, Ints
from evo.memetic.data.fleet import Fleet
from evo.memetic.data.parameters import RouterParameters
from evo.memetic.data.records import NONE, Records, records

BEFORE, BEST = 0, 1
MOST_OFFERS = 24


class Routing(NamedTuple):
    tours: Records
    """`[days * vehicles]`. `length` counts the plant at both ends and between trips; an idle truck has 1."""
    stops: Records
    """`[tours, positions]`: the `drop`, its `place` (0 for the plant), and the cost of the `leg` to it."""
    times: Floats
    """`[tours, positions, 8]`: the segment up to each position, then the segment from it on."""
    trips: Records
    """`[tours, trips + 1]`: the position at which each trip starts, its load, and when that is picked."""
    saved: np.ndarray
    """`[2, tours, positions]`: the drops `BEFORE` the move, and in the `BEST` routes."""
    drops: Records
    """`[days * parts]`: one for each place, then the further parts of split orders, linked by `sibling`.

    `worth` is what is lost while no truck makes the drop. It includes the `reward` for a visit as such.
    """
    journal: Records
    """The drops that the move has loosened, as they were."""
    touched: np.ndarray
    """The tours that the move has edited."""
    candidates: np.ndarray
    """The tours that a drop is offered to."""
    spares: np.ndarray
    """`[days, kinds]`: an idle tour of each kind of truck, or NONE."""
    requests: Records
    """`[days]`: the drop for which offers are sought, from its `least` to its `most` possible weight."""
    offers: Records
    """`[days, MOST_OFFERS]`: positions for it."""
    state: Records
    """One record of totals, penalties and counters."""
    parameters: RouterParameters


class Schedules(NamedTuple):
    """Centers that take goods early. A level of 2.5 says that the orders of 2.5 days are settled."""

    centers: Records
    """`[places]`: whether each is `flexible`, and the `cost` of its schedule apart from driving."""
    orders: Records
    """`[places, days + 1]`: the `load` and the cost if `missed` of all orders before each day, the highest
    level within `reach` of that day's visit, the `most_ahead` days that it can hold that evening, and
    its `level` then."""
    serving: Floats
    """`[places, days, span + 1]`: the cost of bringing the orders of the next so many days on that day."""
    goods: Floats
    """`[places, days, products]`: the orders."""
    limits: Records
    """The `room` that is left for a `product` in the stock of all centers, and the `surcharge` beyond it."""
    first_limit: Ints
    """`[days + 1]`: where the limits of each evening begin."""
    overruns: Floats
    """`[days, span + 1]`: what each whole level of one center would cost in that way."""
    labels: Records
    """`[days + 1, 2 * span + 1]`: the states of the dynamic program."""


def empty_routing(fleet: Fleet, parameters: RouterParameters) -> Routing:
    (days, vehicles), places = fleet.trucks.shape, fleet.sites.shape[1]
    parts = places + int(np.maximum(fleet.sites.visits - 1, 0).sum(axis=1).max())
    # An exchange of tails may give one tour the trips of two, until it is found to be illegal.
    tours, trips = days * vehicles, 2 * int(fleet.trucks.trips.max()) + 2
    width, index = parts + trips, np.uint32(0)  # Numba tests a signed index for being negative.
    day, vehicle = np.divmod(np.arange(tours), vehicles)
    measures = (
        "room",
        "tax",
        "cost",
        "misfit",
        "underload",
        "driver",
        "lateness",
        "old_cost",
        "old_misfit",
        "old_lateness",
    )
    counts = ("trips", "old_length", "best_length", "seen")
    totals = (
        "tolerated_misfit",
        "cost",
        "misfit",
        "best",
        "hope",
        "schedule_change",
        "string",
        "subsidy",
        "rent",
    )
    penalties = ("load_penalty", "least_load_penalty", "load_price", "time_penalty", "least_time_penalty")
    counters = (
        "misfit_tours",
        "late_tours",
        "tolerated_tours",
        "touched",
        "noted",
        "stamp",
        "move",
        "area",
        "moves_in_area",
        "adapt_every",
        "fitting",
        "punctual",
    )
    return Routing(
        tours=records(
            tours,
            day=day,
            vehicle=vehicle,
            length=1,
            **dict.fromkeys(measures, 0.0),
            **dict.fromkeys(counts, 0),
            **dict.fromkeys(("touched", "unsaved"), False),
        ),
        stops=records((tours, width), drop=index, place=index, leg=0.0),
        times=np.zeros((tours, width if fleet.timed else 1, 8)),
        trips=records((tours, trips + 1), start=0, load=0.0, picked=0.0, cut=0),
        saved=np.zeros((2, tours, width), np.uint32),
        drops=records(
            days * parts,
            weight=0.0,
            worth=0.0,
            best_weight=0.0,
            reward=0.0,
            tour=np.int32(NONE),
            **dict.fromkeys(("place", "at", "trip", "sibling"), index),
            day=np.repeat(np.arange(days, dtype=np.int32), parts),
            noted=False,
        ),
        journal=records(days * parts, drop=0, weight=0.0, worth=0.0, lost=0.0, queue=0, rank=0.0),
        touched=np.zeros(tours, np.int64),
        candidates=np.zeros(vehicles, np.int64),
        spares=np.full((days, int(fleet.trucks.kind.max()) + 1), NONE),
        requests=records(days, drop=0, least=0.0, most=0.0, bound=0.0, offers=0, fits=False),
        offers=records((days, MOST_OFFERS), cost=0.0, unit_cost=0.0, room=0.0, tour=0, at=0, new_trip=False),
        state=records(
            1,
            parts=parts,
            subsidised_day=NONE,
            subsidised_kind=NONE,
            **dict.fromkeys((*totals, *penalties), 0.0),
            **dict.fromkeys(counters, 0),
        ),
        parameters=parameters,
    )


def empty_schedules(days: int, places: int, products: int, span: int) -> Schedules:
    """`span` is the most days whose orders one visit can bring."""
    return Schedules(
        centers=records(places, flexible=False, cost=0.0, old_cost=0.0, noted=False),
        orders=records(
            (places, days + 1),
            **dict.fromkeys(("load", "missed", "reach", "most_ahead", "level", "old_level"), 0.0),
        ),
        serving=np.zeros((places, days, span + 1)),
        goods=np.zeros((places, days, products if span > 1 else 0)),
        limits=records(2 * days * products, room=0.0, surcharge=0.0, product=0),
        first_limit=np.zeros(days + 1, np.int64),
        overruns=np.zeros((days, span + 1)),
        labels=records((days + 1, 2 * span + 1), cost=0.0, level=0.0, parent=0, offer=0),
    )
