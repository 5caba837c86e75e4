"""Nonparametric statistics for paired runs, in which a lower value is better."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import stats

# Two sums of the same costs in another order differ in their last bits; that is a tie.
TIE_DECIMALS = 9


class Interval(NamedTuple):
    """An estimate with its confidence limits."""

    estimate: float
    low: float
    high: float


class SignedRanks(NamedTuple):
    """Wilcoxon's test. `effect` runs from -1, every difference negative, to 1."""

    statistic: float
    p_value: float
    effect: float


class Friedman(NamedTuple):
    """Friedman's test, with each group's mean rank; 1 is best."""

    ranks: tuple[float, ...]
    statistic: float
    p_value: float


def median_interval(values: ArrayLike, confidence: float = 0.95) -> Interval:
    """The median, between the two order statistics that enclose the true one with at least this confidence.

    This is the interval of the sign test, which holds for any distribution. With fewer values than
    `pairs_needed` even the least and the greatest fall short of the confidence, and the limits are NaN.
    """
    sample = np.sort(np.asarray(values, dtype=float))
    median, size = float(np.median(sample)), len(sample)
    # The interval from the k-th lowest to the k-th highest misses if fewer than k values lie on one side.
    rank = int(np.sum(2 * stats.binom.cdf(np.arange(size), size, 0.5) <= 1 - confidence))
    if rank == 0:
        return Interval(median, math.nan, math.nan)
    return Interval(median, float(sample[rank - 1]), float(sample[-rank]))


def relative_differences(first: ArrayLike, second: ArrayLike) -> NDArray[np.float64]:
    """`first - second` as a share of the larger, so that costly instances do not outweigh cheap ones."""
    a, b = np.asarray(first, dtype=float), np.asarray(second, dtype=float)
    scale = np.maximum(np.abs(a), np.abs(b))
    return np.round((a - b) / np.where(scale > 0, scale, 1), TIE_DECIMALS)


def wilcoxon(differences: ArrayLike) -> SignedRanks:
    """The two-sided signed-rank test, with the matched-pairs rank-biserial correlation as its effect.

    Differences of 0 are dropped. With W+ and W- the rank sums of the positive and negative ones, the
    statistic is the smaller and the effect is (W+ - W-) / (W+ + W-).
    """
    unequal = np.asarray(differences, dtype=float)
    unequal = unequal[unequal != 0]
    if len(unequal) == 0:
        return SignedRanks(0.0, 1.0, 0.0)
    ranks = stats.rankdata(np.abs(unequal))
    test = stats.wilcoxon(unequal)
    effect = ranks @ np.sign(unequal) / ranks.sum()
    return SignedRanks(float(test.statistic), float(test.pvalue), float(effect))


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's adjusted p-values, in the order given: the k-th smallest of m is multiplied by m - k + 1."""
    raw = np.asarray(p_values, dtype=float)
    order = np.argsort(raw)
    adjusted = np.empty_like(raw)
    adjusted[order] = np.maximum.accumulate(raw[order] * np.arange(len(raw), 0, -1))
    return np.minimum(adjusted, 1).tolist()


def friedman(values: ArrayLike) -> Friedman:
    """Rank the groups (columns) within each block (row), and test whether the mean ranks differ.

    The statistic is corrected for ties. SciPy's version refuses two groups and gives NaN when all tie.
    """
    table = np.asarray(values, dtype=float)
    blocks, groups = table.shape
    scale = np.abs(table).max(axis=1, keepdims=True)
    excess = (table - table.min(axis=1, keepdims=True)) / np.where(scale > 0, scale, 1)
    ranks = stats.rankdata(np.round(excess, TIE_DECIMALS), axis=1)
    centered = ranks - (groups + 1) / 2
    spread = np.sum(centered**2)
    statistic = (groups - 1) * np.sum(centered.sum(axis=0) ** 2) / spread if spread else 0.0
    mean_ranks = tuple((ranks.sum(axis=0) / blocks).tolist())
    return Friedman(mean_ranks, float(statistic), float(stats.chi2.sf(statistic, groups - 1)))


def critical_difference(groups: int, blocks: int, level: float = 0.05) -> float:
    """The least difference between two mean ranks that Nemenyi's test calls significant."""
    quantile = stats.studentized_range.ppf(1 - level, groups, math.inf) / math.sqrt(2)
    return float(quantile * math.sqrt(groups * (groups + 1) / (6 * blocks)))


def pairs_needed(level: float = 0.05, comparisons: int = 1) -> int:
    """The fewest pairs that can reach `level`: n pairs that all agree give p = 2 / 2**n before Holm."""
    return math.ceil(math.log2(2 * comparisons / level))
