"""The tuning constants of the operators on lots."""

from typing import NamedTuple


class LotMoveChances(NamedTuple):
    """How the moves go about their work. `Moves` has how often each is drawn."""

    single_lot: float = 0.5
    """A move takes one lot; otherwise its family or its whole line, equally often."""
    short_line: int = 4
    """A line with more families than this is taken whole only that much more rarely."""
    whole_family: float = 0.25
    """Of additions: the product's family comes with it."""
    same_line: float = 0.7
    """Of replacements: the new lot goes where the old one was."""
    relocate_same_day: float = 0.4
    scatter_same_day: float = 0.6
    swap_same_day: float = 0.65
    swap_same_extent: float = 0.7
    exchange_batches: float = 0.35
    """Of batch moves: another recipe comes back in exchange."""
    drop_batch: float = 0.15
    any_position: float = 0.1
    """A new family goes anywhere on its line, not where changeovers cost least."""


LOT_MOVES = LotMoveChances()
