"""What to expect of a plan, on samples of the orders that no solver has seen."""

from dataclasses import dataclass, fields, replace
from typing import NamedTuple, Self

import numpy as np

from dairy.instance import Floats, Instance
from dairy.plan import Plan
from dairy.scenarios.forecast import Forecast, Purpose
from dairy.scenarios.replay import Replay, dearest, replay

SAMPLES = 1000
_ORDERS_AT_ONCE, _MOST_ORDERS, _LEAST_SAMPLES = 4_000_000, 25_000_000, 200
_DUST = 1e-6


class Estimate(NamedTuple):
    """A mean with its 95% confidence interval."""

    mean: float
    low: float
    high: float

    @classmethod
    def of(cls, values: Floats) -> Self:
        """Of two or more independent samples, by Student's t."""
        from scipy.special import stdtrit

        mean, error = float(values.mean()), values.std(ddof=1) / np.sqrt(len(values))
        half = float(stdtrit(len(values) - 1, 0.975) * error)
        return cls(mean, mean - half, mean + half)


class ProductRisk(NamedTuple):
    """`chance` is that of any shortage. `tail_short` is the units short in the dearest 5% of the samples."""

    product: str
    fill_rate: float
    chance: float
    short: float
    tail_short: float
    shortage_cost: float


@dataclass(frozen=True, eq=False)
class Outlook:
    """A plan's replay on unseen samples.

    Attributes:
        replayed: The cost and the fill rate of each sample.
        at_risk: The products that are ever short, the dearest shortage first.
    """

    replayed: Replay
    at_risk: tuple[ProductRisk, ...]

    @property
    def tail_fill_rate(self) -> float:
        """The mean of the worst 5% of the fill rates."""
        return float(self.replayed.fill_rates[dearest(-self.replayed.fill_rates)].mean())

    def raised(self, cost: float) -> Self:
        """With a cost that every sample has, such as that of the past."""
        return replace(self, replayed=replace(self.replayed, costs=self.replayed.costs + cost))


def outlook_of(instance: Instance, plan: Plan, forecast: Forecast, samples: int = SAMPLES) -> Outlook:
    """Replay a plan on the samples that all runs report on, of which a very large instance gets fewer."""
    rng, orders = Purpose.REPORT.rng(), forecast.mean.size
    samples = min(samples, max(_MOST_ORDERS // orders, _LEAST_SAMPLES))
    counts = [
        len(part)
        for part in np.array_split(range(samples), min(1 + samples * orders // _ORDERS_AT_ONCE, samples))
    ]
    parts = [replay(instance, plan, forecast.sample(count, rng)) for count in counts]
    joined = {
        name: np.concatenate([getattr(part, name) for part in parts])
        for name in (item.name for item in fields(Replay))
        if name != "short"
    }
    replayed = Replay(**joined, short=np.average([part.short for part in parts], axis=0, weights=counts))
    short, ordered = replayed.product_short, forecast.mean.sum(axis=(0, 1))
    risks = zip(
        instance.products.name,
        (1 - short.mean(axis=0) / np.maximum(ordered, _DUST)).clip(0).tolist(),
        (short > _DUST).mean(axis=0).tolist(),
        short.mean(axis=0).tolist(),
        short[dearest(replayed.costs)].mean(axis=0).tolist(),
        (replayed.short * instance.centers.shortage_cost).sum(axis=(0, 1)).tolist(),
        strict=True,
    )
    at_risk = [risk for risk in map(ProductRisk._make, risks) if risk.chance]
    return Outlook(replayed, tuple(sorted(at_risk, key=lambda risk: -risk.shortage_cost)))
