"""Operators in DEAP's style, stock or a user's own, under the engine's calling conventions.

It imports `evo.selection` and `evo.individual`, and knows no genome.
"""

from evo.deap_style.selection import checked_selection
from evo.deap_style.wrapper import from_deap

__all__ = ["checked_selection", "from_deap"]
