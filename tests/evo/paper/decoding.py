import math

import numpy as np
import pytest

import dairy


class LastLineFirst:
    """Stands in for the generator from which PBD draws its order of the lines."""

    def permutation(self, count):
        return np.arange(count)[::-1].copy()


def checked_costs(decoder, chromosomes):
    """The decoder's costs, once the checker has found each plan valid at just that cost."""
    instance, costs = decoder.instance, decoder.costs(chromosomes)
    for chromosome, cost in zip(chromosomes, costs, strict=True):
        plan = decoder.plan(chromosome)
        if cost == math.inf:
            assert plan is None
            assert not dairy.check(instance, dairy.idle_plan(instance)).valid
        else:
            verdict = dairy.check(instance, plan)
            assert verdict.valid
            assert verdict.cost == pytest.approx(cost, rel=1e-9, abs=1e-6)
    return costs
