"""The constants of the moves of stops."""

from typing import NamedTuple


class StopMoveChances(NamedTuple):
    """How the moves go about their work. `Moves` has how often each is drawn."""

    borrow_day: float = 0.15
    """Of borrowings: all routes of the other day, not one."""
    from_plant: float = 0.3
    """Of `move_stops`: link the start of a route, not a stop."""
    drop_stops: float = 0.1
    exchange_trucks: float = 0.06
    drop_one: float = 0.6
    """Of `drop_stops`: a single stop."""
    swap: float = 0.3
    """Of links, as is `two_opt`. The others relocate."""
    two_opt: float = 0.2
    backwards: float = 0.4
    """Of relocations: the string runs back from its first stop."""
    longer_string: float = 0.35
    longest_walk: int = 6


STOP_MOVES = StopMoveChances()
