"""`python -m benchmarks.paper_nsga2 INSTANCE ...`: `ga=nsga2` against pymoo's NSGA-II.

Both get the same strings, first population, operators, rates and number of evaluations. The hypervolume is
that of the last population, with each objective scaled to the range of all fronts found, up to 1.1. No clock
decides any figure.
"""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.crossover import Crossover
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem
from pymoo.core.sampling import Sampling
from pymoo.optimize import minimize
from scipy.stats import mannwhitneyu

import dairy
import evo
from dairy.evaluation.fronts import hypervolume, nondominated
from evo.paper.decoding.evaluator import Evaluator
from experiments.console.tables import table_text

HEADINGS = ("instance", "ours", "deviation", "pymoo", "deviation", "p (Mann-Whitney)")


def boxed(chromosomes: Sequence[evo.Chromosome]) -> np.ndarray:
    """`[chromosomes, 1]`: pymoo takes a genome of its user's as one variable."""
    return np.fromiter(chromosomes, dtype=object)[:, None]


def by_pymoo(
    instance: dairy.Instance, variant: evo.NSGA2, objectives: Sequence[str], seed: int
) -> np.ndarray:
    """The objectives of the last population. The generator is used in the same order as by `evo.solve`."""
    instance, rng = dairy.snap_limits(instance), np.random.default_rng(seed)
    evaluator = Evaluator(variant.decoder, instance, rng, objectives=objectives)
    operators = evo.Operators(variant, instance, rng)

    class Planning(Problem):
        def _evaluate(self, genomes: np.ndarray, out: dict[str, Any], *_: Any, **__: Any) -> None:
            out["F"] = np.array([score.objectives for score in evaluator.costs(list(genomes[:, 0]))])

    class First(Sampling):
        def _do(self, problem: Problem, count: int, **_: Any) -> np.ndarray:
            return boxed(operators.populate(count))

    class Mate(Crossover):
        def _do(self, problem: Problem, parents: np.ndarray, **_: Any) -> np.ndarray:
            pairs = [operators.mate(first, second) for first, second in zip(*parents[:, :, 0], strict=True)]
            return np.array([boxed(children) for children in zip(*pairs, strict=True)])

    class Mutate(Mutation):
        def _do(self, problem: Problem, genomes: np.ndarray, **_: Any) -> np.ndarray:
            return boxed([operators.mutate(genome) for genome in genomes[:, 0]])

    algorithm = NSGA2(
        variant.npop,
        sampling=First(),
        crossover=Mate(2, 2, prob=variant.pcross),
        mutation=Mutate(prob=variant.pmut),
        eliminate_duplicates=False,
    )
    problem = Planning(n_var=1, n_obj=len(objectives), vtype=object)
    result = minimize(problem, algorithm, ("n_eval", variant.evaluations), seed=seed, copy_algorithm=False)
    return result.pop.get("F")


def by_us(instance: dairy.Instance, variant: evo.NSGA2, objectives: Sequence[str], seed: int) -> np.ndarray:
    population = evo.solve(instance, variant, seed=seed, objectives=objectives).population
    return np.array([member.objectives for member in population])


def compared(path: Path, variant: evo.NSGA2, objectives: Sequence[str], seeds: int) -> list[str]:
    instance = dairy.with_distances(dairy.read_instance(path), objectives)
    runs = [
        search(instance, variant, objectives, seed) for search in (by_us, by_pymoo) for seed in range(seeds)
    ]
    fronts = [values[nondominated(values)] for values in runs]
    low, span = np.vstack(fronts).min(axis=0), np.ptp(np.vstack(fronts), axis=0)
    volumes = [hypervolume((front - low) / np.where(span, span, 1), [1.1] * len(low)) for front in fronts]
    ours, theirs = np.reshape(volumes, (2, seeds))
    figures = (
        ours.mean(),
        ours.std(ddof=1),
        theirs.mean(),
        theirs.std(ddof=1),
        mannwhitneyu(ours, theirs).pvalue,
    )
    return [path.stem, *(f"{figure:.3f}" for figure in figures)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="+", type=Path)
    parser.add_argument("--objective", nargs="+", default=["km"], help="besides the cost")
    parser.add_argument("--npop", type=int, default=60)
    parser.add_argument("--evaluations", type=int, default=3000)
    parser.add_argument("--seeds", type=int, default=10)
    arguments = parser.parse_args()
    variant = evo.NSGA2(npop=arguments.npop, evaluations=arguments.evaluations, generations=None, stall=None)
    objectives = ["cost", *arguments.objective]
    rows = [compared(path, variant, objectives, arguments.seeds) for path in arguments.paths]
    print(table_text([HEADINGS, *rows], "<" + ">" * (len(HEADINGS) - 1)))


if __name__ == "__main__":
    main()
