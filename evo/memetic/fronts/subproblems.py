"""The instance under prices and caps, and the way back from its genomes to the objectives."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

import dairy
from dairy import Instance, Plan
from dairy.instance import Floats
from dairy.instance.scalarising import capped, priced
from evo.memetic.data.context import Context
from evo.memetic.data.genome import Genome
from evo.memetic.fronts.targets import NO_CAP, Charge

_AUGMENTATION = 1e-7
"""The least price of an objective, as a share of the cost, both at the reference point."""


class Point(NamedTuple):
    """A valid plan's genome, at the instance's own cost, and its objectives."""

    genome: Genome
    values: Floats


class Subproblems:
    """Each has a cap and a price on every objective, so all programs have one shape and share their bases.

    The least price also makes a program take the better of two solutions that cost the same.
    """

    def __init__(
        self,
        instance: Instance,
        objectives: Sequence[str],
        context_of: Callable[[Instance], Context],
        plan_of: Callable[[Genome], Plan],
    ) -> None:
        self._instance, self._names = instance, objectives[1:]
        self._context_of, self._plan_of = context_of, plan_of
        corner = np.array(dairy.reference_point(instance, objectives))
        self.least_prices = _AUGMENTATION * corner[0] / corner[1:]
        self.rows = len(instance.constraint_rows) + np.arange(len(self._names))
        """Those of the caps, among the rows of a context's `rules`."""
        self._uncapped = capped(instance, self._names, [NO_CAP] * len(self._names))

    def posed(self, charge: Charge | None = None) -> Instance:
        """Without a charge, the caps are hard, and too high to bind."""
        if charge is None:
            return priced(self._uncapped, self._names, self.least_prices.tolist())
        charged = priced(self._instance, self._names, (charge.prices + self.least_prices).tolist())
        excess_costs = charge.excess_costs + self.least_prices
        return capped(charged, self._names, charge.levels.tolist(), excess_costs.tolist())

    def context(self, charge: Charge | None = None) -> Context:
        return self._context_of(self.posed(charge))

    def measured(self, genome: Genome) -> Point | None:
        """A genome of any subproblem as the checker finds it, if it keeps the user's constraints."""
        if genome.valid_cost == np.inf:
            return None
        verdict = dairy.check(self._uncapped, self._plan_of(genome))
        values = np.array([verdict.cost, *(verdict.constraints[row].value for row in self.rows)])
        return Point(replace(genome, cost=verdict.cost), values) if verdict.valid else None
