"""How the cooling and the children share the time: by what each has gained lately, for each second."""

import math
from dataclasses import dataclass, field

COOLING, CHILDREN = 0, 1
_MOST_CREDIT = 0.003
"""A gain counts as at most this share of the cost. A larger one has mended a fault that will not return."""
_NO_GAIN = 1e-6
_MEMORY = 0.25
"""Gains fade within about this share of the time so far."""


@dataclass
class TimeShares:
    gains: list[float] = field(default_factory=lambda: [0.0, 0.0])
    seconds: list[float] = field(default_factory=lambda: [0.0, 0.0])
    owed: float = 0.0
    """Seconds that the children have had less than their share."""

    def of_children(self, least: float, odds: float = 1.0) -> float:
        """`odds` is the ratio of the children's time to the cooling's where both gain alike."""
        cooling, children = (
            (gain + _NO_GAIN) / (seconds + 1e-3)
            for gain, seconds in zip(self.gains, self.seconds, strict=True)
        )
        return min(max(odds * children / (cooling + odds * children), least), 1 - least)

    def note(self, step: int, seconds: float, share: float) -> None:
        """`share` is what the children were to have meanwhile."""
        self.owed += seconds * (share - (step == CHILDREN))

    def credit(self, step: int, before: float, after: float, seconds: float, total: float) -> None:
        """The best cost went from `before` to `after` in so many of the `total` seconds."""
        kept = math.exp(-seconds / (_MEMORY * total + 1e-9))
        gain = min(1 - after / before, _MOST_CREDIT) if after < before < math.inf else 0.0
        self.gains[step] = kept * self.gains[step] + gain
        self.seconds[step] = kept * self.seconds[step] + seconds
