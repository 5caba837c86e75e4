"""What a decoder's cost leaves out: prices that do not fold into it, constraints and further objectives."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

import dairy
from dairy import Instance, Plan
from dairy.evaluation.quantities import RELATIVE_TOLERANCE
from dairy.instance import TOLERANCE, Floats, Weights
from evo.individual import Score
from evo.paper.chromosome import Chromosome
from evo.paper.decoding.counting import Counted
from evo.paper.decoding.paper import PaperDecoder


def for_decoders(instance: Instance) -> tuple[Instance, Instance]:
    """The instance with its prices folded, and the same without any rules, which is what a decoder sees."""
    folded = dairy.fold_prices(instance, keep=["duty"])  # The decoders have no cost of a driver.
    return folded, dairy.without_rules(folded)


def checked_score(instance: Instance, objectives: Sequence[str], plan: Plan | None) -> Score:
    """The checker's score of any decoder's plan."""
    if plan is None:
        return Score(math.inf, 0.0, (math.inf,) * len(objectives))
    verdict, others = dairy.check(instance, plan), dairy.expression_values(instance, plan, objectives[1:])
    return Score(verdict.cost, verdict.violation, (verdict.cost, *others.values()) if objectives else ())


class GreedyScores:
    """The scores of `PaperDecoder`'s plans, many times faster than by the checker.

    Of PBD's plan and PBA's, that with the lower violation counts, and then the cheaper.

    Args:
        decoder: A decoder of the instance without its rules.
        instance: The instance with the prices that did not fold, and with its constraints.
        objectives: The names of several objectives, or none.
    """

    def __init__(self, decoder: PaperDecoder, instance: Instance, objectives: Sequence[str]) -> None:
        self._decoder, self._instance, self._objectives = decoder, instance, objectives
        names = [*objectives[1:], *(row.expression for row in instance.constraint_rows)]
        self._weights = {name: instance.weights(name) for name in dict.fromkeys(names)}

    def scores(self, chromosomes: Sequence[Chromosome]) -> list[Score]:
        _, rows = self._best(chromosomes)
        return [
            Score(cost, violation, (cost, *others) if self._objectives else ())
            for violation, cost, *others in rows.tolist()
        ]

    def plan(self, chromosome: Chromosome) -> Plan | None:
        return self._decoder._plan_by(self.details(chromosome)["decoder"], chromosome)

    def details(self, chromosome: Chromosome) -> dict[str, Any]:
        return {"decoder": self._decoder.methods[self._best([chromosome])[0][0]]}

    def _best(self, chromosomes: Sequence[Chromosome]) -> tuple[np.ndarray, Floats]:
        """For each chromosome, the index of its better method and that method's row of `_measured`."""
        rows = np.array([self._measured(counted) for counted in self._decoder._counted(chromosomes)])
        violations, costs = rows[..., 0], rows[..., 1]
        winners = np.lexsort((costs, violations, np.isinf(costs)), axis=0)[0]
        return winners, rows[winners, np.arange(len(chromosomes))]

    def _measured(self, counted: Counted) -> Floats:
        """`[chromosomes, columns]`: the violation, the cost, and the other objectives."""
        by_day = {name: self._by_day(counted, weights) for name, weights in self._weights.items()}
        cost = counted.costs + self._by_day(counted, self._instance.prices).sum(axis=1)
        violation = np.zeros(len(cost))
        for row in self._instance.constraint_rows:
            value = by_day[row.expression][:, row.days.start : row.days.stop].sum(axis=1)
            excess = np.maximum(row.min - value, value - row.max).clip(0)
            if row.hard:
                limit = np.where(value < row.min, row.min, row.max).clip(1)
                violation += excess / limit * (excess > TOLERANCE + RELATIVE_TOLERANCE * value)
            else:
                cost += row.excess_cost * excess
        others = [by_day[name].sum(axis=1) for name in self._objectives[1:]]
        return np.column_stack([violation, cost, *others])

    def _by_day(self, counted: Counted, weights: Weights) -> Floats:
        total = np.zeros((len(counted.costs), self._instance.days))
        for name, weight in weights.items():
            total += (getattr(counted, name) * weight).reshape(*total.shape, -1).sum(axis=2)
        return total
