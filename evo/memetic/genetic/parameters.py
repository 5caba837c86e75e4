"""The tuning constants of the genetic operators."""

from typing import NamedTuple


class GeneticParameters(NamedTuple):
    """Temperatures are relative, as in `SearchParameters`."""

    brood: int = 4
    """The most children of a generation, unless the clock ends the search and there are workers for more."""
    quick_share: float = 0.1
    """The share of the usual effort that the very first layout gets, so that there is a plan at once."""
    newcomer_temperature: float = 0.17
    child_temperature: tuple[float, float] = (0.055, 0.2)
    """The range from which it is drawn, evenly on a logarithmic scale."""
    mutant_temperature: float = 0.4
    newcomers_until: float = 0.4
    """The share of the budget after which newcomers no longer fill up the population."""
    newcomer_per_stall: float = 0.1
    """The chance of a newcomer, for each generation without a gain."""
    well_supplied: float = 0.85
    """The fill rate from which lot sizing, which plans to meet every order, is of use."""
    lot_sizing: float = 0.8
    """The chance that it then lays out a newcomer's lots, or is a child's mutation."""
    few_lots: float = 3.0
    """With early delivery and no more lots than this a day, a mutation moves lots and lets visits follow."""
    displacement_odds: float = 1.5
    """Its chance, as a multiple of `pmut`."""
    displacements: int = 6
    displacement_share: float = 0.15
    """It tries so many, each with this share of the rerouting."""
    dear_shortage: float = 10.0
    """In a nearly filled plan, half of the children anneal hot around a shortage that costs so many lots."""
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


class LongCoolingParameters(NamedTuple):
    least_centers: int = 31
    """With fewer centers, a child's own rerouting is long enough."""
    least_centers_of_one_truck: int = 100
    """Its tour cools into the same few shapes, and a population holds more of them."""
    hot: float = 0.6
    cold: float = 0.008
    cycle: float = 60.0
    """Moves of one cooling for each pair of centers and day, if the budget allows so many."""
    step: int = 6000
    """Moves in one generation, for each unit of `rerouting`."""
    least_lots: int = 300
    """Days times products, from which the lots have a long cooling too."""
    least_lots_with_routes: int = 100
    """Likewise, where the routes have one anyway."""
    lots_hot: float = 0.1
    lots_cold: float = 0.008
    lot_steps: int = 60
    """Generations of one cooling of the lots, if the budget allows so many."""
    lot_share: float = 0.3
    """The share of the effort that each product and day gets in one generation."""
    brood: int = 2
    """The long cooling and the children of a generation, together."""


class PartitioningParameters(NamedTuple):
    mean_stops: float = 6.0
    """Longer routes seldom fit together anew."""
    cycle: float = 5.0
    """It replaces that of the long cooling, as many short coolings leave more routes to choose from."""
    routes: int = 20_000
    """The pool keeps so many of the latest."""
    kinds: int = 2
    """The cheapest kinds of truck that each route is tried with."""
    columns: int = 1500
    nodes: int = 300
    after: tuple[float, ...] = (0.4, 0.8)
    """The shares of the budget at which the MILP is solved."""
    time_share: float = 0.15
    """The most that each takes, if the clock ends the search."""


GENETIC, LONG_COOLING, PARTITIONING = GeneticParameters(), LongCoolingParameters(), PartitioningParameters()
