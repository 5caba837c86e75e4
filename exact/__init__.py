"""The reference: a plan of its own and a proven lower bound, from Pyomo and HiGHS."""

from exact.exporting import export
from exact.reference import Reference, WrongBoundError
from exact.settings import Highs, Plain
from exact.solving import solve

__all__ = ["Highs", "Plain", "Reference", "WrongBoundError", "export", "solve"]
