"""The search: a generational engine on DEAP, and the genetic algorithms that run on it.

It imports `dairy`, and never `exact`, so that each is a check on the other.
"""

from typing import TYPE_CHECKING

from dairy.support.lazy import lazy_names
from dairy.version import __version__ as __version__

if TYPE_CHECKING:
    from evo.algorithms.toolbox import standard_toolbox
    from evo.algorithms.variants import NSGA2, Islands, MuPlusLambda, SimpleGA
    from evo.deap_style import from_deap
    from evo.individual import Individual, Offspring, Score
    from evo.memetic.variant import Memetic
    from evo.paper.base import StringGA
    from evo.paper.chromosome import Chromosome
    from evo.paper.decoding.decoder import Decoder
    from evo.paper.decoding.lp import LPDecoder
    from evo.paper.decoding.paper import PaperDecoder
    from evo.paper.operators import Operators
    from evo.paper.schedule import Stage
    from evo.paper.variant import PaperGA
    from evo.solving import Result, solve
    from evo.stochastic.search import solve_stochastic
    from evo.stopping import Budget
    from evo.variant import Variant
    from evo.warming import warm_up
else:
    __getattr__, __dir__ = lazy_names(__name__)

__all__ = [
    "NSGA2",
    "Budget",
    "Chromosome",
    "Decoder",
    "Individual",
    "Islands",
    "LPDecoder",
    "Memetic",
    "MuPlusLambda",
    "Offspring",
    "Operators",
    "PaperDecoder",
    "PaperGA",
    "Result",
    "Score",
    "SimpleGA",
    "Stage",
    "StringGA",
    "Variant",
    "from_deap",
    "solve",
    "solve_stochastic",
    "standard_toolbox",
    "warm_up",
]
