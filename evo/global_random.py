"""The process-wide generators, from which DEAP's operators and those written in their style draw."""

import random
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.random.mtrand import get_bit_generator, set_bit_generator


class GlobalRandom:
    """One search's own state of the `random` and `numpy.random` modules.

    The caller's state is put back whenever the search hands over, so neither disturbs the other.
    """

    def __init__(self, seed: int) -> None:
        self._python = random.Random(int(seed)).getstate()
        self._numpy = np.random.MT19937(seed)

    @contextmanager
    def in_use(self) -> Iterator[None]:
        """Make this the state of both modules for the length of the block."""
        python, numpy = random.getstate(), get_bit_generator()
        random.setstate(self._python)
        set_bit_generator(self._numpy)
        try:
            yield
        finally:
            self._python = random.getstate()
            random.setstate(python)
            set_bit_generator(numpy)

    def dump(self) -> list[Any]:
        """The state as data that JSON can hold."""
        numpy = self._numpy.state["state"]
        return [self._python, numpy["key"].tolist(), numpy["pos"]]

    def load(self, data: list[Any]) -> None:
        """Take the state that `dump` described."""
        (version, python_key, spare), key, position = data
        self._python = version, tuple(python_key), spare
        self._numpy.state = {"bit_generator": "MT19937", "state": {"key": key, "pos": position}}
