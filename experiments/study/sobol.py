"""Sobol's indices: the share of an output's variance that each of several factors causes."""

import warnings
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import stats

CONFIDENCE, RESAMPLES = 0.95, 999


class Index(NamedTuple):
    """Of one factor: alone (`first`), and with all its interactions (`total`), each with its interval."""

    first: float
    first_low: float
    first_high: float
    total: float
    total_low: float
    total_high: float


def design(factors: int, samples: int, seed: int) -> NDArray[np.float64]:
    """Saltelli's points in the unit cube, `[factors + 2, samples, factors]`.

    They are two samples A and B, and then for each factor A with that factor's values from B.
    """
    first, second = np.hsplit(stats.qmc.Sobol(2 * factors, rng=seed).random(samples), 2)
    return np.array([first, second, *(np.where(own, second, first) for own in np.eye(factors, dtype=bool))])


def indices(outputs: NDArray[np.float64], seed: int) -> list[Index]:
    """For each factor, from the output at each point of the `design`. A constant output has indices of 0."""
    factors, samples = len(outputs) - 2, outputs.shape[1]
    if np.ptp(outputs[:2]) == 0:
        return [Index(*[0.0] * len(Index._fields))] * factors

    def estimate(rows: NDArray[np.int64]) -> NDArray[np.float64]:
        chosen = outputs[:, None, rows]
        found = stats.sobol_indices(func={"f_A": chosen[0], "f_B": chosen[1], "f_AB": chosen[2:]}, n=samples)
        return np.ravel([found.first_order, found.total_order])

    # The result's own `bootstrap` takes no seed, so its intervals would not repeat.
    rows = np.arange(samples)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # A resample may hold one value only.
        limits = stats.bootstrap(
            [rows],
            estimate,
            n_resamples=RESAMPLES,
            confidence_level=CONFIDENCE,
            method="percentile",
            rng=seed,
        ).confidence_interval
    (first, total), low, high = (np.reshape(it, (2, factors)) for it in (estimate(rows), *limits))
    return [
        Index(*map(float, row)) for row in zip(first, low[0], high[0], total, low[1], high[1], strict=True)
    ]
