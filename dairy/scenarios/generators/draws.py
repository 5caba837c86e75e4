"""The random draws and the names that all profiles use."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from dairy.instance import Floats

Document = dict[str, Any]


class Draw:
    """Uniform draws, rounded as a person would type them."""

    def __init__(self, seed: int) -> None:
        self._rng = np.random.default_rng(seed)

    def whole(self, low: int, high: int, *shape: int) -> Floats:
        return np.array(self._rng.integers(low, high, shape, endpoint=True), dtype=float)

    def real(self, low: float, high: float, *shape: int) -> Floats:
        return np.array(self._rng.uniform(low, high, shape).round(3))

    def among(self, values: Sequence[float], count: int) -> Floats:
        return np.array(self._rng.choice(values, count), dtype=float)

    def some(self, share: float, count: int) -> np.ndarray:
        """A mask of that share of `count` members, and of at least one."""
        return self._rng.permutation(count) < max(round(share * count), 1)

    def happens(self, chance: float, *shape: int) -> np.ndarray:
        return self._rng.random(shape) < chance


def names(letter: str, count: int, dealt_to: int | None = None) -> list[str]:
    return [f"{letter}{index % (dealt_to or count) + 1}" for index in range(count)]


def off_diagonal(matrices: Floats) -> Floats:
    return matrices * (1 - np.eye(matrices.shape[-1]))
