"""What a sweep found: the means for each setting, the cheapest one, and the changes from the first value."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from statistics import fmean
from typing import Any

from experiments.config.overrides import key_of, label, root_key, value_of
from experiments.runs.front_numbers import loss
from experiments.sweeps.jobs import JobReport

CASE_KEYS = ("seed", "instance", "instance_seed", "size", "profile", "suite")
"""Jobs that differ only in these repeat one setting on another case."""
CHANGED = ("cost", "QB", "II", "UnmD")

Result = dict[str, Any]


class Outcome:
    """The jobs of a sweep, grouped by setting and paired by case.

    Attributes:
        reports: One for each job.
        varied: The keys whose values differ between the jobs.
        values: Each job's values of those.
        compares: Whether any of them is more than the case.
        keys: The varied keys that make up a setting. If only the case varies, these are its keys.
        results: Those of the finished jobs, by their setting's values and then by their case.
    """

    def __init__(self, reports: Sequence[JobReport]) -> None:
        self.reports = reports
        own = differing([report.job.overrides for report in reports])
        self.varied = varied = [key_of(text) for text in own[0]]
        self.values = [[value_of(text) for text in texts] for texts in own]
        self.compares = any(key not in CASE_KEYS for key in varied)
        self.keys = [key for key in varied if key not in CASE_KEYS or not self.compares]
        self._places = [
            (
                tuple(text for text in texts if key_of(text) in self.keys),
                tuple(text for text in texts if key_of(text) not in self.keys),
            )
            for texts in own
        ]
        self.results: dict[tuple[str, ...], dict[tuple[str, ...], Result]] = defaultdict(dict)
        for (setting, case), report in zip(self._places, reports, strict=True):
            self.results[setting] |= {case: report.result} if report.result else {}

    @property
    def has_fronts(self) -> bool:
        """Whether any job had several objectives."""
        return any((report.result or {}).get("hypervolume") is not None for report in self.reports)

    @property
    def numbers(self) -> list[float] | None:
        """The values in the order of `results`, if the sweep is over one numeric setting."""
        if not self.compares or len(self.keys) != 1:
            return None
        try:
            values = [float(text.partition("=")[2]) for (text,) in self.results]
        except ValueError:
            return None
        return values if all(map(math.isfinite, values)) else None

    @property
    def best(self) -> str | None:
        """The GA settings with the lowest mean cost, or the best fronts, over the cases that all finished.

        Each cost is a share of its instance's mean, so that the dearest instance does not decide alone.
        There is none if the settings change the problem, since costs then do not rank them.
        """
        roots = set(map(root_key, self.keys))
        groups = {setting: cases for setting, cases in self.results.items() if cases}
        if (
            not roots & {"ga", "start"}
            or roots & {"uncertainty", "size", "fields", "rules", "objectives"}
            or len(groups) < 2
        ):
            return None
        if not (shared := set.intersection(*map(set, groups.values()))):
            return None
        costs = defaultdict[tuple[str, ...], list[float]](list)
        for case in shared:
            costs[_instance_of(case)] += [loss(cases[case]) for cases in groups.values()]
        scales = {case: fmean(costs[_instance_of(case)]) or 1 for case in shared}
        means = {
            setting: fmean(loss(cases[case]) / scales[case] for case in shared)
            for setting, cases in groups.items()
        }
        tied = [setting for setting, cost in means.items() if math.isclose(cost, min(means.values()))]
        return "all equal" if len(tied) == len(groups) else " and ".join(map(label, tied))

    def job_changes(self) -> list[dict[str, float]]:
        """For each job, its changes from the first setting's job on the same case."""
        return [self.changes(setting, [case]) for setting, case in self._places]

    def changes(
        self, setting: tuple[str, ...], cases: Iterable[tuple[str, ...]] | None = None
    ) -> dict[str, float]:
        """As shares of the first setting's means, over the cases that finished with both."""
        own, base = self.results[setting], next(iter(self.results.values()))
        paired = [case for case in (own if cases is None else cases) if case in own and case in base]
        if not self.compares or not paired:
            return {}
        changes = {}
        for name in CHANGED:
            # Rounded, as a shortage of 1e-15 would otherwise serve as a base.
            now, first = (round(fmean(side[case][name] for case in paired), 9) for side in (own, base))
            if first or not now:
                changes[f"{name}_change"] = now / first - 1 if first else 0.0
        return changes


def _instance_of(case: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(text for text in case if key_of(text) != "seed")


def differing(jobs: Sequence[Sequence[str]]) -> list[list[str]]:
    """Each job's overrides without those that all have."""
    common = set(jobs[0]).intersection(*jobs)
    return [[text for text in overrides if text not in common] for overrides in jobs]


def mean(results: Iterable[Result], key: str) -> float | None:
    """Over the results that have the value."""
    values = [result[key] for result in results if result.get(key) is not None]
    return fmean(values) if values else None
