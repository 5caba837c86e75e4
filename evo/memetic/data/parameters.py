"""The switches and parameters of the search's steps. Each group is a key under `ga`."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from dairy import InputError
from dairy.support.ranges import require_count, require_positive, require_share


class Steps(NamedTuple):
    """A switch for each step. Crossover and mutation also have their rates, `pcross` and `pmut`."""

    cooling: bool = True
    """Long annealing of routes and lots in turn."""
    relocation: bool = True
    """Try other days of production, and let the visits follow."""
    borrowing: bool = True
    """Let a day try the routes of a cheaper day with about the same stops."""
    partitioning: bool = True
    children: bool = True
    """Breed children, which the joint program judges."""
    newcomers: bool = True
    lot_sizing: bool = True
    """The mutation that plans some recipes' days anew."""
    annealing: bool = True
    """A child's annealing of lots and stops."""
    rerouting: bool = True
    """A child's run of the router."""
    screening: bool = True
    """Estimate a move of lots first, and give the linear program only those that look good."""
    soft_shortage: bool = True
    """Let annealing pass through shortages at a lower price."""


class Breeding(NamedTuple):
    """Temperatures are relative, as in `Annealing`."""

    brood: int = 4
    """The most children of a generation, unless the clock ends the search and there are workers for more."""
    columns_a_second: float = 10_000.0
    """The joint program is used if it has at most so many columns for each second of the time limit."""
    least_share: float = 0.1
    """Of the time, for the cooling and for the children, whichever gains less."""
    newcomer_temperature: float = 0.17
    least_temperature: float = 0.055
    most_temperature: float = 0.2
    """A child's first temperature is drawn between those two, evenly on a logarithmic scale."""
    mutant_temperature: float = 0.4
    newcomers_until: float = 0.4
    """The share of the budget after which newcomers no longer fill up the population."""
    newcomer_per_stall: float = 0.1
    """The chance of a newcomer, for each generation without a gain."""
    well_supplied: float = 0.85
    """The fill rate from which lot sizing, which plans to meet every order, is of use."""
    lot_sizing: float = 0.8
    """The chance that it then lays out a newcomer's lots, or is a child's mutation."""
    graft: float = 0.5
    """The chance that a recombined child takes a run of its mate's days whatever it costs."""
    most_blocks: int = 40
    """Runs of a mate's days that are tried."""
    merged_blocks: int = 8
    """Likewise, when the best child takes from its siblings."""
    twins: float = 0.005
    """Layouts closer than this never both survive."""
    apart: float = 0.1
    """The further distance asked of survivors at the start. It shrinks as the budget is spent."""


class Annealing(NamedTuple):
    """A child's local search. Temperatures are relative to what a lot or a stop costs on average."""

    cold: float = 0.04
    """Where the annealing ends, if not below."""
    cooling: float = 5.0
    """The ratio of its first temperature to its last, at least."""
    steps: int = 12
    """Temperatures in one annealing, at least."""
    polish_share: float = 0.08
    """The share of the effort that goes into the last descent, between the next two temperatures."""
    polish_hot: float = 0.01
    polish_cold: float = 0.002
    well_filled: float = 0.98
    """Below this fill rate, routes are annealed together with the lots."""
    scarcity_slope: float = 8.0
    """How fast their share then rises."""
    least_route_share: float = 0.3
    """That share for a mutant, or with early delivery."""
    screening_margin: float = 0.3
    """The program judges a move whose estimate is at most this much too dear."""
    soft_shortage: float = 3.0
    """The soft price at first: a lot's worth of goods that is short costs as much as this many lots."""
    soft_chance: float = 0.4
    """The chance that a child begins at that price. It is larger while some orders are short."""
    neighbours: int = 30
    """Effort grows with the number of centers up to this, as moves link only nearby ones."""
    slack_growth: float = 3.0
    """The factor by which slack gets dearer in each step that ends with some in use."""
    repairs: int = 8
    """Attempts to find a valid layout at any price."""
    router_moves: float = 0.4
    """Moves of the router for each unit of `rerouting`, pair of nearby centers and day."""
    least_router_temperature: float = 0.08
    most_router_temperature: float = 0.4
    """The router's first temperature is drawn between those two, relative to the cost of a leg."""
    whole_orders: float = 0.7
    """The chance that the router plans for the whole orders of the products that mostly arrive."""


class Cooling(NamedTuple):
    """Temperatures are relative to what a leg, or a lot, costs on average."""

    route_moves: float = 6.0
    """Of one cooling, for each unit of `rerouting`, pair of centers and day, if the budget allows so many."""
    routes_hot: float = 1.5
    routes_cold: float = 0.012
    borrows_below: float = 0.04
    """The routes' temperature from which days borrow."""
    borrowing: float = 1.0
    """The moves for that, as a multiple of a round's own."""
    borrowing_moves: int = 100
    """Of one trial, for each stop."""
    borrowing_hot: float = 0.5
    alike: float = 0.8
    """Of the centers that either of two days visits, both must visit more than this share."""
    lot_moves: float = 0.06
    """Likewise, for each unit of `effort` and pair of a product and a day."""
    lots_hot: float = 0.2
    lots_cold: float = 0.012
    least_rounds: int = 8
    """How often routes and lots take turns in one cooling, at least."""
    round_seconds: float = 0.25
    short_effort: float = 0.05
    """The first cooling and each relocation make this share of the moves."""
    short_time: float = 0.025
    """And they take at most this share of the budget."""
    least_effort: float = 0.1
    """Coolings after the first full one make between this share of its moves and all of them."""
    heat_range: float = 0.35
    """They begin up to this share of a cooling hotter or colder."""
    relocations: float = 24.0
    """Divided by the number of lots: the relocations in a row that may fail before the long cooling."""
    relocations_until: float = 0.35
    """The share of the budget after which that cooling begins in any case."""
    prices_until: float = 0.2
    """Likewise, if short coolings go on because they find the multipliers too low."""
    end: float = 0.98
    """The share of the budget by which the last cooling is over."""


class Partitioning(NamedTuple):
    mean_stops: float = 6.0
    """Longer routes seldom fit together anew."""
    effort: float = 0.08
    """The share of the moves that a cooling makes, as many short ones leave more routes to choose from."""
    routes: int = 20_000
    """The pool keeps so many of the latest."""
    kinds: int = 2
    """The cheapest kinds of truck that each route is tried with."""
    columns: int = 1500
    nodes: int = 300
    every: float = 0.4
    """The share of the budget between two solves of the MILP."""
    time_share: float = 0.15
    """The most that each takes, if the clock ends the search."""


class Moves(NamedTuple):
    """The weights of the moves that the linear program judges: first those of lots, then those of stops."""

    add_lots: float = 0.12
    respace_lots: float = 0.12
    move_batch: float = 0.08
    resequence_lots: float = 0.02
    replace_lots: float = 0.09
    scatter_lots: float = 0.06
    relocate_lots: float = 0.22
    swap_lots: float = 0.23
    drop_lots: float = 0.06
    borrow_routes: float = 0.08
    walk: float = 0.06
    link_stops: float = 0.86
    move_trips: float = 0.25
    """Only where a truck may make several trips, or a center take several visits."""
    move_visits: float = 0.6
    """Only with early delivery."""


class RouterParameters(NamedTuple):
    """Those of string removal follow Christiaens and Vanden Berghe (2020). Chances are from 0 to 1."""

    mean_removed: float = 10.0
    """Stops that a ruin removes on average."""
    mean_rescheduled: float = 5.0
    """Centers whose visits of all days a ruin removes on average."""
    reschedule: float = 0.5
    """With early delivery, the share of the ruins that do so."""
    longest_string: float = 10.0
    split_string: float = 0.5
    """The chance that a stretch in the middle of a string stays."""
    whole_trip: float = 0.01
    """The chance that the first string is a whole trip."""
    most_unrouted: int = 5
    """Drops that no truck made before the ruin, and that are offered again."""
    blink: float = 0.01
    """The chance of overlooking a better position."""
    neighbours: int = 16
    """A drop is offered to the tours of this many nearest centers."""
    all_tours: float = 0.2
    """The chance that it is offered to all tours, as it always is when it fits none of those."""
    most_tours: int = 10
    """And then to at most so many more, so that a move takes no longer with a larger fleet."""
    area: int = 8
    """Successive moves may keep to this many neighbouring centers."""
    subsidy: float = 0.1
    """The chance that a new trip is subsidised, as its first stop alone would never pay for it."""
    closed_day: float = 0.1
    """The chance that rescheduled centers must avoid the day from which they were removed."""
    rent: float = 1.0
    """What a schedule is charged for a usual drop on a full truck, as a multiple of the temperature.

    It would otherwise fill the truck for the least gain, and keep every other center off it.
    """
    level_credit: float = 0.1
    """What a schedule gains by each unit of load that it has settled, as a share of the load's penalty."""
    relink: float = 0.15
    """The share of moves that exchange tails, reverse a stretch or move a trip."""
    exchange_trucks: float = 0.08
    """The share of moves that give a tour another kind of truck."""
    ruin_after: float = 0.5
    """The chance that a ruin follows one of those two."""
    new_split: float = 0.3
    """The chance that an order which may be split further is."""
    feasible_share: float = 0.2
    """Penalties rise while a smaller share of moves ends within the limits, and fall otherwise."""
    adapt_every: int = 100
    """Moves between two changes of the penalties, at least."""
    penalty_rise: float = 1.15
    penalty_fall: float = 0.92
    tax: float = 0.7
    """While a cooling is hot, a tour is at times charged up to this multiple of its mean cost for each stop.

    A tour's fixed cost is saved only with its last stop, so nothing else would draw the stops off it.
    """
    tolerated_days: float = 0.7
    """While it is hot, penalties let this share of the other days break a limit, as a single day may."""
    frozen: float = 0.04
    """The temperature below which there is no tax, and no broken limit is tolerated."""
    hot_overload: float = 3.0
    """The overload of a mixed fleet that a cooling tolerates: drops a trip, times the temperature."""


class FrontParameters(NamedTuple):
    """With several objectives. The four steps share the time after the first stage in these ratios."""

    first_stage: float = 0.65
    """The most of the budget that goes to the cost alone."""
    filling: float = 0.15
    priced_cooling: float = 0.25
    priced_children: float = 0.3
    capped_children: float = 0.3
    episode: float = 0.015
    """The share of the time limit that a search on one subproblem may take."""
    descent: int = 200
    """Moves that follow each change of a cap. A large plant gets fewer."""


_SHARES = frozenset(
    [
        "least_share",
        "newcomers_until",
        "well_supplied",
        "lot_sizing",
        "graft",
        "twins",
        "apart",
        "polish_share",
        "well_filled",
        "least_route_share",
        "soft_chance",
        "whole_orders",
        "relocations_until",
        "alike",
        "prices_until",
        "reschedule",
        "split_string",
        "whole_trip",
        "blink",
        "all_tours",
        "subsidy",
        "closed_day",
        "relink",
        "exchange_trucks",
        "ruin_after",
        "new_split",
        "feasible_share",
    ]
)
_MAY_BE_ZERO = frozenset(
    {
        *Moves._fields,
        "filling",
        "priced_cooling",
        "priced_children",
        "capped_children",
        "newcomer_per_stall",
        "relocations",
        "level_credit",
        "rent",
        "tax",
        "tolerated_days",
        "hot_overload",
    }
)


def checked(group: str, defaults: Any, given: Any) -> Any:
    """A group's parameters, from a mapping of those that differ from `defaults`."""
    given = given._asdict() if isinstance(given, type(defaults)) else given
    if not isinstance(given, Mapping):
        raise InputError(f"{group} must be a dictionary of parameters, not {given!r}")
    for key, value in given.items():
        name, default = f"{group}.{key}", defaults._asdict().get(key)
        if default is None:
            raise InputError(f"{name} is no parameter; there are {', '.join(defaults._fields)}")
        if isinstance(default, bool):
            if not isinstance(value, bool):
                raise InputError(f"{name} must be true or false, not {value!r}")
        elif isinstance(default, int):
            require_count(name, value)
        elif key in _SHARES:
            require_share(name, value)
        elif key not in _MAY_BE_ZERO or value != 0:
            require_positive(name, value)
    # Kernels are compiled for the type of each number.
    return defaults._replace(**{key: type(getattr(defaults, key))(value) for key, value in given.items()})
