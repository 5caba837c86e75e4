"""The paper's strings under the names that DEAP's algorithms call."""

import copy
import random
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from deap import base, tools

import dairy
from dairy import InputError, Instance, Plan
from dairy.support.ranges import require_count
from evo.individual import Cost, Score
from evo.paper.base import require_papers_model
from evo.paper.chromosome import GENE, Chromosome, Encoding, rows_of
from evo.paper.decoding.evaluator import Evaluator
from evo.paper.operators import Operators, Parts
from evo.paper.population import all_random


class Rows(list):
    """A DEAP individual: a row of families for each line, and then a row of centers for each vehicle.

    Each row is a list of integers, so `cxOnePoint`, `cxTwoPoint` and `cxUniform` exchange whole rows.
    """

    score: tuple[Any, ...]

    def __init__(self, rows: Iterable[list[int]] = ()) -> None:
        super().__init__(rows)
        self.fitness = Cost()

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        clone = type(self).__new__(type(self))
        clone.extend(map(list, self))
        clone.__dict__.update({name: copy.deepcopy(value, memo) for name, value in vars(self).items()})
        return clone


def chromosome_of(rows: list[list[int]], lines: int) -> Chromosome:
    """The chromosome of an individual that is known to be valid."""
    return Chromosome(np.array(rows[:lines], GENE), np.array(rows[lines:], GENE))


def variation_toolbox(operators: Operators) -> base.Toolbox:
    """`mate`, `mutate` and `clone`, which is what `varAnd` and `varOr` call."""
    toolbox = base.Toolbox()
    toolbox.register("mate", _mate, operators)
    toolbox.register("mutate", _mutate, operators)
    return toolbox


def standard_toolbox(instance: Instance, *, seed: int = 0, **parts: Any) -> base.Toolbox:
    """A DEAP toolbox on the paper's strings, for `deap.algorithms` or a loop of your own.

    An individual is a list of rows of integers, with a `fitness` that is minimised: first the families
    for each line, then the centers for each vehicle. Every operator draws from the global `random`, so
    `random.seed` makes a script repeat. Individuals and `evaluate` can be pickled.

    Args:
        instance: The problem.
        seed: Seeds the decoder, which draws one order of the lines for all individuals.
        **parts: Any of `line_crossover`, `vehicle_crossover`, `line_mutation`, `vehicle_mutation`,
            `first_population` and `decoder`, as for `evo.StringGA`. The defaults are the paper's.

    Returns:
        A toolbox with these functions:

            - `individual()`: a random individual.
            - `population(n)`: the first population.
            - `mate(ind1, ind2)` and `mutate(individual)`: on both strings, in place.
            - `select(individuals, k)`: `selTournament` with three entrants.
            - `evaluate(individual)`: a tuple of its cost.
            - `to_plan(individual)`: its checked `dairy.Plan`, or None if its cost is infinite.
            - `clone` and `map`: DEAP's own.

    Raises:
        InputError: If the instance uses a rule of the road or of stock or has a hard constraint, or if a part
            does not suit its job.
    """
    require_count("seed", seed, least=0)
    require_papers_model(instance)
    if any(row.hard for row in instance.constraint_rows):
        raise InputError(
            "constraints: the standard toolbox has only a cost, so it cannot keep a hard constraint; "
            "give it an excess_cost, or use evo.solve"
        )
    if own := sorted({"selection", "survival"} & parts.keys()):
        raise InputError(f"{own[0]} is up to your algorithm: register it as `select` in the toolbox")
    instance = dairy.snap_limits(instance)
    settings, encoding = Parts(**parts), Encoding.of(instance)
    evaluator = Evaluator(settings.decoder, instance, np.random.default_rng(seed))
    operators, toolbox = Operators(settings, instance, np.random.default_rng(seed)), base.Toolbox()
    steps: dict[str, Callable[..., Any]] = {
        "individual": _individual,
        "population": _population,
        "mate": _mate,
        "mutate": _mutate,
    }
    for name, step in steps.items():
        toolbox.register(name, _Step(step, operators))
    toolbox.register("select", tools.selTournament, tournsize=3)
    # Bound methods, because `Toolbox.decorate` would show a decorator any arguments that are bound here.
    decoding = _Decoding(evaluator, encoding, instance)
    toolbox.register("evaluate", decoding.evaluate)
    toolbox.register("to_plan", decoding.to_plan)
    return toolbox


@dataclass
class _Step:
    """Calls an operator with a generator seeded from `random`, whose state is thus all there is to save."""

    step: Callable[..., Any]
    operators: Operators

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        self.operators.rng = np.random.default_rng(random.getrandbits(64))
        return self.step(self.operators, *arguments, **named)


def _individual(operators: Operators) -> Rows:
    return Rows(rows_of(*all_random(operators.instance, 1, operators.rng)))


def _population(operators: Operators, n: int) -> list[Rows]:
    return [Rows(rows_of(chromosome)) for chromosome in operators.populate(n)]


def _mate(operators: Operators, ind1: Rows, ind2: Rows) -> tuple[Rows, Rows]:
    children = operators.mate(_checked(operators.encoding, ind1), _checked(operators.encoding, ind2))
    ind1[:], ind2[:] = map(rows_of, children)
    return ind1, ind2


def _mutate(operators: Operators, individual: Rows) -> tuple[Rows]:
    individual[:] = rows_of(operators.mutate(_checked(operators.encoding, individual)))
    return (individual,)


@dataclass
class _Decoding:
    evaluator: Evaluator
    encoding: Encoding
    instance: Instance

    def evaluate(self, individual: Rows) -> tuple[float]:
        (found,) = self.evaluator.decode([_checked(self.encoding, individual)])
        return (found.cost if isinstance(found, Score) else found,)

    def to_plan(self, individual: Rows) -> Plan | None:
        plan = self.evaluator.plan(_checked(self.encoding, individual))
        return plan and dairy.certify(self.instance, plan)


def _checked(encoding: Encoding, individual: Rows) -> Chromosome:
    """A script may have registered any operator, and kernels do not check their indices."""
    lines = encoding.lines[0]
    try:
        return encoding.chromosome(individual[:lines], individual[lines:])
    except ValueError as error:
        raise InputError(
            f"an individual must be {lines} rows of families and then {encoding.vehicles[0]} of centers, "
            f"but one has {error}; an operator for single rows is an argument of standard_toolbox"
        ) from None
