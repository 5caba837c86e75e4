"""The search: a generational engine on DEAP, and the genetic algorithms that run on it."""

from dairy.version import __version__ as __version__
from evo.individual import Individual
from evo.memetic.variant import Memetic
from evo.paper.schedule import Stage
from evo.paper.variant import PaperGA
from evo.solving import Result, solve, warm_up
from evo.stopping import Budget
from evo.variant import Variant

__all__ = ["Budget", "Individual", "Memetic", "PaperGA", "Result", "Stage", "Variant", "solve", "warm_up"]
