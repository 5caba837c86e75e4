"""A layout's quantities, by stochastic approximation: each step follows the gradient on fresh samples."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from dairy.instance import Floats
from dairy.scenarios.forecast import Forecast
from dairy.scenarios.replay import dearest
from evo.stochastic.layout import Layout
from evo.stochastic.program import Program
from evo.stochastic.simulation import Simulation

_MOMENTUM = 0.6
_AVERAGED = 0.25
"""The last steps, as a share, whose mean is the answer. The mean of allowed quantities is allowed."""


class Effort(NamedTuple):
    steps: int
    samples: int
    """For each step."""
    reach: float
    """How far the first step may move a quantity, in standard deviations of the orders that it serves."""
    last_reach: float = 0.015


def tuned(
    layout: Layout,
    program: Program,
    values: Floats,
    forecast: Forecast,
    deviation: Floats,
    risk: float,
    effort: Effort,
    rng: np.random.Generator,
    spent: Callable[[], float],
) -> Floats:
    """Quantities of a lower replay cost.

    Args:
        layout: The lots and routes.
        program: What they allow.
        values: Allowed quantities to begin from.
        forecast: The distribution of the orders.
        deviation: `[days, centers, products]`: the size of an order's usual error.
        risk: The weight of the dearest 5% of the samples.
        effort: The steps to take.
        rng: The source of randomness.
        spent: The share of the time that is gone. The steps keep up with it, and end at 1.
    """
    simulation, scale = Simulation(layout), _scale(layout, deviation)
    gradient, last = np.zeros(layout.size), []
    for step in range(effort.steps):
        if (progress := max(step / effort.steps, spent())) >= 1:
            break
        demands = forecast.sample(effort.samples, rng, stratified=True)
        costs, slopes, *_ = simulation.run(values, demands)
        if risk:
            slopes += risk * (simulation.run(values, demands[dearest(costs)]).gradient - slopes)
        gradient += (1 - _MOMENTUM) * (slopes - gradient)
        reach = scale * effort.reach * (effort.last_reach / effort.reach) ** progress
        if (found := program.step(values, gradient, reach)) is None:
            break
        values = found
        if progress >= 1 - _AVERAGED:
            last.append(values)
    return np.mean(last, axis=0) if last else values


def _scale(layout: Layout, deviation: Floats) -> Floats:
    of_product = deviation.sum(axis=1).max(axis=0)
    products = layout.lot_product, layout.cohort_product[layout.ship_cohort]
    of_drop = deviation.max(axis=0)[layout.drop_cell[1:]]
    # A firm order's drop must be able to follow the lots too.
    of_drop = np.maximum(of_drop, of_product[layout.drop_product] / deviation.shape[1] / 2)
    return np.concatenate([of_product[products[0]], of_drop, of_product[products[1]]])
