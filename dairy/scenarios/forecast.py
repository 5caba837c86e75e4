"""What the orders may turn out to be: the orders with an error each, or a user's own scenarios."""

import hashlib
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np

from dairy.instance import Floats


class Purpose(IntEnum):
    """Each has a random stream of its own, which no plain seed of `sample_demands` gives."""

    SEARCH = 1
    REFERENCE = 2
    REPORT = 3

    def rng(self, seed: int = 0) -> np.random.Generator:
        return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(self,)))


@dataclass(frozen=True, eq=False)
class Forecast:
    """A distribution of the true orders.

    Attributes:
        scenarios: `[scenarios, days, centers, products]`. Without a user's own, the orders are the only one.
        probabilities: `[scenarios]`, which add up to 1.
        spread: `[days, centers, products]`: the largest share by which an order is off its scenario. The
            error is that of `sample_demands`: triangular, and half of it shared by all orders of a day.
    """

    scenarios: Floats
    probabilities: Floats
    spread: Floats

    @cached_property
    def mean(self) -> Floats:
        """`[days, centers, products]`: the expected orders."""
        return np.tensordot(self.probabilities, self.scenarios, 1)

    @cached_property
    def highest(self) -> Floats:
        """`[days, centers, products]`: the most that each order can be."""
        return np.asarray(self.scenarios.max(axis=0) * (1 + self.spread))

    @cached_property
    def has_errors(self) -> bool:
        """Whether there are more outcomes than the scenarios."""
        return bool((self.spread * self.mean).any())

    @property
    def is_certain(self) -> bool:
        """Whether there is only one outcome."""
        return not self.has_errors and bool((self.scenarios == self.scenarios[0]).all())

    @property
    def digest(self) -> bytes:
        """Equal for equal forecasts."""
        return hashlib.sha256(
            b"".join(each.tobytes() for each in (self.scenarios, self.probabilities, self.spread))
        ).digest()

    def sample(self, count: int, rng: np.random.Generator, *, stratified: bool = False) -> Floats:
        """Draw orders.

        Args:
            count: How many samples.
            rng: The source of randomness.
            stratified: Draw the scenarios and the days' errors as a Latin hypercube. Means are then more
                exact, but the samples are not independent.

        Returns:
            `[count, days, centers, products]`
        """
        draws = rng.random((count, len(self.spread) + 1))
        if stratified:
            draws = rng.permuted((draws + np.arange(count)[:, None]) / count, axis=0)
        demands = self.scenarios[np.searchsorted(self.probabilities.cumsum()[:-1], draws[:, 0], "right")]
        if self.has_errors:
            factors = rng.random(demands.shape)
            factors += draws[:, 1:, None, None] - 1
            factors *= self.spread
            demands *= 1 + factors
        return demands
