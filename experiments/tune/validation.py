"""Whether the tuned settings beat the default on the test instances."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from experiments.comparison.statistics import median_interval, pairs_needed, relative_differences, wilcoxon

LEVEL = 0.05


class Validation(NamedTuple):
    """`difference` is the median of tuned less default cost, as a share of the larger, with 95% limits."""

    instances: int
    wins: int
    difference: float
    low: float
    high: float
    p_value: float
    effect: float

    @property
    def conclusion(self) -> str:
        """The outcome in one sentence."""
        if self.instances < pairs_needed(LEVEL):
            return f"Too few test instances to tell: it takes at least {pairs_needed(LEVEL)}."
        if self.p_value > LEVEL:
            return "The test instances show no difference between the tuned settings and the default."
        return (
            "The tuned settings beat the default."
            if self.effect < 0
            else "The default beats the tuned settings."
        )

    def __str__(self) -> str:
        limits = f" (95% interval {self.low:+z.2%} to {self.high:+z.2%})" if np.isfinite(self.low) else ""
        return (
            f"Tuned is better on {self.wins} of {self.instances} test instances. "
            f"Median difference {self.difference:+z.2%}{limits}, Wilcoxon p = {self.p_value:.2g}.\n"
            f"{self.conclusion}"
        )


def validate(tuned: Sequence[Sequence[float]], default: Sequence[Sequence[float]]) -> Validation:
    """Costs are `[instances][seeds]`. Seeds are averaged, since only the instances are independent."""
    differences = relative_differences(np.mean(tuned, axis=1), np.mean(default, axis=1))
    test = wilcoxon(differences)
    return Validation(
        len(differences),
        int((differences < 0).sum()),
        *median_interval(differences),
        test.p_value,
        test.effect,
    )
