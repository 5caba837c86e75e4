"""The statistics against published worked examples, and against their stated levels."""

import math

import numpy as np
import pytest
from scipy import stats

from experiments.comparison import statistics

# Times to round first base by three methods: Hollander and Wolfe's data, as in R's help for friedman.test.
ROUNDING_TIMES = np.array(
    """5.40 5.50 5.55  5.85 5.70 5.75  5.20 5.60 5.50  5.55 5.50 5.40  5.90 5.85 5.70  5.45 5.55 5.60
    5.40 5.40 5.35  5.45 5.50 5.35  5.25 5.15 5.00  5.85 5.80 5.70  5.25 5.20 5.10  5.65 5.55 5.45
    5.60 5.35 5.45  5.05 5.00 4.95  5.50 5.50 5.40  5.45 5.55 5.50  5.55 5.55 5.35  5.45 5.50 5.55
    5.50 5.45 5.25  5.65 5.60 5.40  5.70 5.65 5.55  6.30 6.30 6.25""".split(),  # noqa: SIM905
    dtype=float,
).reshape(22, 3)


def test_friedman_matches_the_rounding_times_example():
    test = statistics.friedman(ROUNDING_TIMES)
    assert np.array(test.ranks) * 22 == pytest.approx([53, 47, 32])
    assert test.statistic == pytest.approx(11.143, abs=5e-4)
    assert test.p_value == pytest.approx(0.003805, abs=5e-7)


def test_friedman_ranks_negative_values_two_groups_and_ties():
    assert statistics.friedman([[-1, 1, 2], [-3, 0, 9]]).ranks == (1, 2, 3)
    assert statistics.friedman([[1, 2]] * 6).statistic == 6
    assert statistics.friedman([[0, 0], [0.1 + 0.2, 0.3]]) == ((1.5, 1.5), 0, 1)


def test_wilcoxon_matches_the_corn_example_of_the_scipy_manual():
    test = statistics.wilcoxon([6, 8, 14, 16, 23, 24, 28, 29, 41, -48, 49, 56, 60, -67, 75])
    assert (test.statistic, test.p_value) == pytest.approx((24, 0.041259765625))


def test_effect_matches_the_example_of_the_pingouin_manual():
    x = np.array([20, 22, 19, 20, 22, 18, 24, 20, 19, 24, 26, 13])
    y = np.array([38, 37, 33, 29, 14, 12, 20, 22, 17, 25, 26, 16])
    test = statistics.wilcoxon(x - y)
    assert (test.statistic, test.effect) == pytest.approx((20.5, -0.378788), abs=1e-6)


def test_equal_costs_are_no_evidence():
    assert statistics.wilcoxon(statistics.relative_differences([0, 0.1 + 0.2], [0, 0.3])) == (0, 1, 0)


def test_holm_matches_the_example_of_the_pingouin_manual():
    adjusted = statistics.holm([0.5, 0.003, 0.32, 0.054, 0.0003])
    assert adjusted == pytest.approx([0.64, 0.012, 0.64, 0.162, 0.0015])


def test_holm_steps_down_and_never_falls():
    assert statistics.holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx([0.03, 0.06, 0.06, 0.02])
    assert statistics.holm([0.9, 0.6]) == [1, 1]
    assert statistics.holm([]) == []


@pytest.mark.parametrize("comparisons", [1, 3, 10])
def test_pairs_needed_is_the_first_count_that_can_reach_the_level(comparisons):
    needed = statistics.pairs_needed(0.05, comparisons)
    enough, too_few = (
        statistics.wilcoxon(range(1, n + 1)).p_value * comparisons for n in (needed, needed - 1)
    )
    assert enough <= 0.05 < too_few


@pytest.mark.parametrize(
    ("size", "confidence"), [(6, 0.95), (7, 0.95), (9, 0.95), (21, 0.95), (4, 0.8), (40, 0.99)]
)
def test_the_median_interval_is_the_shortest_that_holds_its_level(size, confidence):
    interval = statistics.median_interval(range(1, size + 1), confidence)
    assert interval.low + interval.high == size + 1

    def coverage(rank):
        """The chance that at least `rank` values fall on each side of the true median."""
        return sum(math.comb(size, below) for below in range(rank, size - rank + 1)) / 2**size

    assert coverage(int(interval.low)) >= confidence > coverage(int(interval.low) + 1)


def test_the_median_interval_covers_the_median_of_a_skewed_distribution():
    samples = np.random.default_rng(0).exponential(size=(1000, 9))
    intervals = map(statistics.median_interval, samples)
    covered = sum(interval.low <= math.log(2) <= interval.high for interval in intervals)
    assert stats.binomtest(covered, 1000, 0.95, alternative="less").pvalue > 0.05


@pytest.mark.parametrize("size", range(1, 6))
def test_too_few_values_have_no_interval(size):
    interval = statistics.median_interval(range(size))
    assert interval.estimate == (size - 1) / 2
    assert math.isnan(interval.low)
    assert math.isnan(interval.high)
