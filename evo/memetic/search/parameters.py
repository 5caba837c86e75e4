"""The tuning constants of the local search."""

from typing import NamedTuple


class SearchParameters(NamedTuple):
    """Temperatures are relative: to the cost of a lot or stop for annealing, and of a leg for the router."""

    cold: float = 0.04
    """Where the annealing of lots ends, if not below."""
    cooling: float = 5.0
    """The ratio of its first temperature to its last, at least."""
    steps: int = 12
    """Temperatures in one annealing, at least."""
    polish_share: float = 0.08
    """The share of the effort that goes into the last descent, between the next two temperatures."""
    polish_hot: float = 0.01
    polish_cold: float = 0.002
    shake_moves: int = 3
    """Moves of a shake, as a multiple of the effort."""
    well_filled: float = 0.98
    """Below this fill rate, routes are annealed together with the lots."""
    scarcity_slope: float = 8.0
    """How fast their share then rises."""
    least_route_share: float = 0.3
    """That share among few centers, for a mutant or with early delivery."""
    soft_shortage: tuple[float, ...] = (1.5, 2.5, 5.0)
    """What a day's orders of a product cost if short, in turn, before they cost what they do."""
    wall: float = 20.0
    nearly_filled: float = 0.95
    """A shortage is a wall if those orders cost so many lots, and the fill rate is above this."""
    soft_chance: float = 0.4
    soft_chance_if_short: float = 0.7
    soft_heating: float = 2.0
    """How much hotter an annealing then starts."""
    neighbours: int = 30
    """Effort grows with the number of centers up to this, as moves link only nearby ones."""
    slack_growth: float = 3.0
    """The factor by which slack gets dearer in each step that ends with some in use."""
    repairs: int = 8
    """Attempts to find a valid layout at any price."""
    router_moves: float = 0.4
    """Moves of the router for each unit of `rerouting`, pair of nearby centers and day."""
    reschedule_moves: float = 0.3
    """The share of those that is made where moves span all days, as they take longer."""
    reschedule_share: float = 0.5
    """The share of such a pass's moves that do span all days."""
    router_hot: tuple[float, float] = (0.08, 0.4)
    """The range from which the router's first temperature is drawn."""
    router_cold: float = 0.006
    hot_overload: float = 3.0
    """The overload of a mixed fleet that the long cooling tolerates: drops a trip, times the temperature."""
    no_overload: float = 0.04
    """The temperature from which it tolerates none."""
    full_orders: float = 0.7
    """The chance that the router plans for whole orders of the products that mostly arrive."""
    new_split: float = 0.3
    """The chance that an order which may be split further is."""


SEARCH = SearchParameters()
