"""Instances with known orders whose good layouts are good for the uncertain ones too."""

from dataclasses import replace
from statistics import NormalDist

import numpy as np

import dairy
from dairy import Constraint, Expression, Instance, Plan, Term
from dairy.evaluation.outcome import Outcome
from dairy.evaluation.quantities import Tally
from dairy.instance import Floats
from dairy.scenarios.forecast import Forecast
from dairy.scenarios.reservations import with_orders

_TIERS = np.array([0.0, 1.0, 1.6, 2.2])
"""The steps of the buffer, in standard deviations."""
_AT_THE_PLANT = frozenset({"made", "lots", "lines", "batches", "overtime", "stock", "waste"})
_LOWEST_QUANTILE, _HIGHEST_QUANTILE = 0.5, 0.99


def safety_factor(instance: Instance, plan: Plan, caution: float) -> float:
    """The newsvendor's for room on lines and trucks, in standard deviations, at its mean cost in a plan."""
    costs, delivered = dairy.check(instance, plan).costs, Outcome(instance, plan).delivered
    saved = caution * (delivered * instance.centers.shortage_cost).sum() - costs.production
    room = costs.total - costs.shortage - costs.production - costs.safety
    quantile = 1 - room / saved if saved > 0 else 0.0
    return NormalDist().inv_cdf(min(max(quantile, _LOWEST_QUANTILE), _HIGHEST_QUANTILE))


def marked_up(
    instance: Instance, forecast: Forecast, demands: Floats, factor: float, *, as_ordered: bool
) -> Instance:
    """The instance with each day's load raised by `factor` standard deviations of these samples.

    A plan that is to deliver `as_ordered` can bring no buffer to a center, so goods that wait there are
    charged the shortage that they expect.
    """
    centers, load, deviation = instance.centers, instance.products.load_per_unit, demands.std(axis=0)
    pooled = _share((demands @ load).sum(axis=2).std(axis=0), (deviation @ load).sum(axis=1))
    margin = factor * deviation * pooled[:, None, None]
    if as_ordered:
        missed = _share(
            np.maximum(demands - centers.demand, 0).mean(axis=0).sum(axis=0), centers.demand.sum(axis=0)
        )
        charged = centers.holding_cost + missed * centers.shortage_cost
        instance = replace(instance, centers=replace(centers, holding_cost=charged))
    return with_orders(instance, np.minimum(forecast.mean + margin, forecast.highest))


def plant_alone(
    instance: Instance, plan: Plan, needs: Floats, demands: Floats, size: float, caution: float
) -> Instance:
    """The plant without its routes, and with the expected shortage as a piecewise linear cost.

    One free truck serves a few centers. Two of them order what the routes need: one for the centers
    with a freshness limit of their own, and one for the rest. Each other one orders a tier of the buffer, at
    a shortage cost times the chance that the tier is needed. The buffer grows with the error of all orders so
    far, and a part of it expires and is made again.

    Args:
        instance: The problem, with its prices folded.
        plan: The plan whose routes stay.
        needs: `[days, products]`: what its routes take from the store, on average.
        demands: Samples of the orders.
        size: A factor on the buffer.
        caution: A factor on the cost of a shortage.
    """
    centers, totals, orders = instance.centers, demands.sum(axis=2), demands.mean(axis=0)
    is_strict = instance.center_max_age < instance.max_age
    strict = needs * _share((orders * is_strict).sum(axis=(0, 1)), orders.sum(axis=(0, 1)))
    life = np.maximum(instance.max_age - instance.cooling_days + 1, 1)
    growth = np.diff(totals.cumsum(axis=1).std(axis=0), axis=0, prepend=0)
    buffer = size * np.maximum(growth, size * totals.std(axis=0) / life / 2) * (needs > 0)
    cost = _share((orders * centers.shortage_cost).sum(axis=(0, 1)), orders.sum(axis=(0, 1)))
    chances = [min(caution * NormalDist().cdf(-middle), 1) for middle in (_TIERS[1:] + _TIERS[:-1]) / 2]
    demand = np.stack([strict, needs - strict, *(width * buffer for width in np.diff(_TIERS))], axis=1).clip(
        0
    )
    rates = np.zeros(demand.shape[1:])
    rates[0] = (centers.critical_rate * is_strict).max(axis=0)
    plant = dairy.with_fields(
        replace(instance, expressions=(), constraints=()),
        {
            "centers": {
                "name": [str(at) for at in range(len(rates))],
                "demand": demand,
                "shortage_cost": np.outer([1, 1, *chances], cost),
                "critical_rate": rates,
            },
            "vehicles": {
                "name": ["all"],
                "max_load": 1 + 2 * (demand @ instance.products.load_per_unit).sum(axis=1).max(),
            },
            "roads": {},
        },
    )
    return _with_own_rules(plant, instance, plan)


def _with_own_rules(plant: Instance, instance: Instance, plan: Plan) -> Instance:
    """The user's prices and constraints on the plant. What the plan's routes add to those is a constant."""
    tally, expressions, constraints = Tally(Outcome(instance, plan)), [], []
    for at, row in enumerate(instance.constraint_rows):
        terms = instance.expression(row.expression).terms
        days = tuple(day + 1 for day in row.days)
        terms = tuple(
            replace(term, day=kept)
            for term in terms
            if (kept := tuple(day for day in term.day or days if day in days))
        )
        if own := _at_the_plant(terms):
            weights = instance.weights(term for term in terms if term not in own)
            fixed = sum(float((each * tally.quantity(name)).sum()) for name, each in weights.items())
            least, most = max(row.min - fixed, 0), None if row.max == np.inf else max(row.max - fixed, 0)
            expressions.append(Expression(f"row {at}", own))
            constraints.append(
                Constraint(f"row {at}", "plan", least or None, most, None if row.hard else row.excess_cost)
            )
    if priced := _at_the_plant(instance.priced_terms):
        expressions.append(Expression("prices", priced, 1.0))
    return replace(plant, expressions=tuple(expressions), constraints=tuple(constraints))


def _at_the_plant(terms: tuple[Term, ...]) -> tuple[Term, ...]:
    return tuple(term for term in terms if term.of in _AT_THE_PLANT)


def _share(part: Floats, whole: Floats) -> Floats:
    return part / np.where(whole > 0, whole, 1)
