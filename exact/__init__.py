"""The reference: a plan of its own and a proven lower bound, from Pyomo and HiGHS."""

from dairy.version import __version__ as __version__
from exact.cache import drop_contradicted
from exact.exporting import export
from exact.fronts import FrontPoint, ReferenceFront, solve_front
from exact.modelling import build, to_plan
from exact.reference import Moment, Reference, WrongBoundError
from exact.settings import Highs, Plain
from exact.solving import solve
from exact.two_stage import TwoStage, solve_two_stage

__all__ = [
    "FrontPoint",
    "Highs",
    "Moment",
    "Plain",
    "Reference",
    "ReferenceFront",
    "TwoStage",
    "WrongBoundError",
    "build",
    "drop_contradicted",
    "export",
    "solve",
    "solve_front",
    "solve_two_stage",
    "to_plan",
]
