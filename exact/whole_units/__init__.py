"""A plan in whole units or cases: its lots and routes stay, and the MILP's core sets the quantities anew.

This package may import `exact.model` and `exact.core`.
"""

from exact.whole_units.solving import in_whole_units

__all__ = ["in_whole_units"]
