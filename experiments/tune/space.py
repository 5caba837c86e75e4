"""The settings that a tuning may try, of which some apply only under certain choices."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np
import optuna
from optuna.distributions import BaseDistribution, CategoricalDistribution, FloatDistribution, IntDistribution

from experiments.tune.definition import Choice, Span, Tuning

Values = dict[str, Any]
HasKey = Callable[[Mapping[str, Any], str], bool]
"""Whether the config has a key, given some choices from config groups."""

_LISTED_AT_MOST = 10_000


class Space:
    """A setting is drawn only if its `when` holds, and if the groups' choices so far have such a key."""

    def __init__(self, tuning: Tuning, has_key: HasKey = lambda _choices, _key: True) -> None:
        self._ranges, self._has_key = tuning.ranges, has_key

    def distributions(self, values: Values) -> dict[str, BaseDistribution]:
        """Optuna's description of each of the drawn settings."""
        return {key: _distribution(self._ranges[key]) for key in values}

    def draw(self, trial: optuna.Trial) -> Values:
        """Have the trial suggest each setting that applies."""
        values: Values = {}
        for key, given in self._ranges.items():
            if not self._applies(key, values):
                continue
            if isinstance(given, Choice):
                values[key] = trial.suggest_categorical(key, given.choices)
            elif given.whole:
                values[key] = trial.suggest_int(key, int(given.low), int(given.high), log=given.log)
            else:
                values[key] = trial.suggest_float(key, given.low, given.high, log=given.log)
        return values

    def shuffled(self, rng: np.random.Generator) -> Iterator[Values]:
        """Every combination in a random order; from a range of real numbers, one random value for each."""

        def completed(values: Values, keys: list[str]) -> Iterator[Values]:
            if not keys:
                yield values
            elif self._applies(keys[0], values):
                for value in _candidates(self._ranges[keys[0]], rng):
                    yield from completed(values | {keys[0]: value}, keys[1:])
            else:
                yield from completed(values, keys[1:])

        return completed({}, list(self._ranges))

    def extremes(self) -> list[Values]:
        """Each choice and each end of a range, with the first other choices under which it applies."""
        return [
            self._context(key) | {key: value}
            for key, given in self._ranges.items()
            for value in (given.choices if isinstance(given, Choice) else (given.low, given.high))
        ]

    def _applies(self, key: str, values: Values) -> bool:
        wanted = self._ranges[key].when.items()
        if not all(other in values and values[other] in allowed for other, allowed in wanted):
            return False
        return "/" in key or self._has_key({name: it for name, it in values.items() if "/" in name}, key)

    def _context(self, key: str) -> Values:
        required: Values = {}
        for other, allowed in self._ranges[key].when.items():
            required |= self._context(other) | {other: allowed[0]}
        groups = [(name, it) for name, it in self._ranges.items() if "/" in name and isinstance(it, Choice)]
        tries = [{name: choice} | required for name, given in groups for choice in given.choices]
        # If it applies nowhere, checking it alone reports the unknown key.
        return next((values for values in [required, *tries] if self._applies(key, values)), required)


def _distribution(given: Span | Choice) -> BaseDistribution:
    if isinstance(given, Choice):
        return CategoricalDistribution(given.choices)
    if given.whole:
        return IntDistribution(int(given.low), int(given.high), log=given.log)
    return FloatDistribution(given.low, given.high, log=given.log)


def _candidates(given: Span | Choice, rng: np.random.Generator) -> list[Any]:
    if isinstance(given, Choice):
        return [given.choices[at] for at in rng.permutation(len(given.choices))]
    if given.whole:
        count = int(given.high - given.low) + 1
        return (given.low + rng.choice(count, min(count, _LISTED_AT_MOST), replace=False)).tolist()
    ends = np.log([given.low, given.high]) if given.log else (given.low, given.high)
    drawn = rng.uniform(*ends)
    return [float(np.clip(np.exp(drawn) if given.log else drawn, given.low, given.high))]
