"""The router's tuning constants."""

from typing import NamedTuple


class RouterParameters(NamedTuple):
    """Those of string removal follow Christiaens and Vanden Berghe (2020). Chances are from 0 to 1."""

    mean_removed: float = 10.0
    """Stops that a ruin removes on average."""
    mean_rescheduled: float = 5.0
    """Centers whose visits of all days a ruin removes on average."""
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
    area: int = 8
    """Successive moves may keep to this many neighbouring centers."""
    subsidy: float = 0.1
    """The chance that a new trip is subsidised, as its first stop alone would never pay for it."""
    closed_day: float = 0.1
    """The chance that rescheduled centers must avoid the day from which they were removed."""
    level_credit: float = 0.1
    """What a schedule gains by each unit of load that it has settled, as a share of the load's penalty."""
    relink: float = 0.15
    """The share of moves that exchange tails, reverse a stretch or move a trip."""
    exchange_trucks: float = 0.08
    """The share of moves that give a tour another kind of truck."""
    ruin_after: float = 0.5
    """The chance that a ruin follows one of those two."""
    feasible_share: float = 0.2
    """Penalties rise while a smaller share of moves ends within the limits, and fall otherwise."""
    adapt_every: int = 100
    """Moves between two changes of the penalties, at least."""
    penalty_rise: float = 1.15
    penalty_fall: float = 0.92
