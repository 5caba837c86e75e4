"""Which runs form a group, which are paired, and what makes their comparison unfair."""

import re
from collections.abc import Iterator, Sequence
from itertools import combinations

import pandas as pd

from dairy import InputError
from dairy.io.validation import nearest
from experiments.runs.added_settings import is_implied
from experiments.runs.manifest import LIMITS
from experiments.runs.own_code import MODULES, changed_files

INSTANCE = "tags.source_hash"
SEED = "params.seed"
ABSENT = "-"
# These choose the problem or do not touch the result, so a difference in them makes no group.
NOT_A_METHOD = {"seed", "instance", "instance_seed", "size", "profile", "cache", "report", "suite"}
UNEQUAL_TIME = 1.5
"""The ratio of median search times from which a better result may just be a longer search."""


def column(runs: pd.DataFrame, key: str) -> pd.Series:
    """A setting or a tag of each run."""
    for name in (f"params.{key}", f"tags.{key}"):
        if name in runs:
            return runs[name].fillna(ABSENT)
    known = keys_of(runs, "params") + keys_of(runs, "tags")
    raise InputError(f"--by: these runs have no setting or tag {key!r}{nearest(key, known)}")


def differing_settings(runs: pd.DataFrame) -> list[str]:
    """Every setting of the method that has more than one value in these runs, outer keys first."""
    settings = (key for key in keys_of(runs, "params") if _path(key)[0] not in NOT_A_METHOD)
    differing = [key for key in settings if len(_values(runs, key)) > 1]
    return sorted(differing, key=lambda key: (len(_path(key)), key))


def varying_settings(runs: pd.DataFrame) -> list[str]:
    """The differing settings but those that follow from a group's choice: `ga`, and not all that it sets."""
    chosen: list[str] = []
    for key in differing_settings(runs):
        above = [outer for outer in chosen if _path(key)[: len(_path(outer))] == _path(outer)]
        if not _constant_within(runs, key, labels(runs, above)):
            chosen.append(key)
    return chosen


def settings_by_group(runs: pd.DataFrame, groups: pd.Series) -> pd.DataFrame:
    """A row for each setting that differs between groups, with its values in a column for each group."""
    rows = {
        key: column(runs, key).groupby(groups).agg(lambda values: " | ".join(sorted(set(values))))
        for key in sorted(differing_settings(runs), key=_path)
    }
    return pd.DataFrame({key: row for key, row in rows.items() if row.nunique() > 1}).T


def _path(key: str) -> list[str]:
    return re.split(r"[./]", key)


def _values(runs: pd.DataFrame, key: str) -> set[str]:
    """A run of release 1.0 lacks the keys that came later, which is no difference from their defaults."""
    return {ABSENT if is_implied(key, value) else value for value in column(runs, key).unique()}


def _constant_within(runs: pd.DataFrame, key: str, groups: pd.Series) -> bool:
    return all(len(_values(members, key)) == 1 for _, members in runs[[f"params.{key}"]].groupby(groups))


def labels(runs: pd.DataFrame, keys: Sequence[str]) -> pd.Series:
    """Each run's group, such as `ga=paper ga.pcross=0.8`."""
    words = [f"{key}=" + column(runs, key) for key in keys]
    return pd.Series([" ".join(row) for row in zip(*words, strict=True)] or "all runs", runs.index)


def short_labels(runs: pd.DataFrame, keys: Sequence[str]) -> pd.Series:
    """Each run's group in a figure or a table's heading: `pcross=0.8 roulette`, since a name needs no key."""
    words = [
        values
        if (values := column(runs, key)).str.match(r"(?!true|false|null)[^\W\d]").all()
        else f"{_path(key)[-1]}=" + values
        for key in keys
    ]
    short, whole = (
        pd.Series(list(map(" ".join, zip(*words, strict=True))) or "all runs", runs.index),
        labels(runs, keys),
    )
    return short if short.nunique() == whole.nunique() else whole


def instance_names(runs: pd.DataFrame) -> pd.Series:
    """Each run's instance. Where several have one name, the start of the fingerprint tells them apart."""
    names = runs.get("tags.instance_name", runs[INSTANCE]).groupby(runs[INSTANCE]).transform("first")
    shared = runs[INSTANCE].groupby(names).transform("nunique") > 1
    return names.mask(shared, names + " " + runs[INSTANCE].str[:6])


def blocks(runs: pd.DataFrame, groups: pd.Series) -> tuple[pd.Series, bool]:
    """Each run's instance and seed, and whether seeds had to be matched by their order.

    Groups that share no seed on an instance are independent, so any pairing blind to the results is valid.
    """
    instance, seed = runs[INSTANCE], runs[SEED]
    shares_a_seed = (
        groups.groupby([instance, seed]).transform("nunique").groupby(instance).transform("max") > 1
    )
    by_order = ~shares_a_seed & (groups.groupby(instance).transform("nunique") > 1)
    order = seed.astype(float).groupby([instance, groups]).rank(method="dense").astype(str)
    return instance + " " + seed.where(~by_order, order), bool(by_order.any())


def unfairness(runs: pd.DataFrame, keys: Sequence[str], groups: pd.Series) -> Iterator[str]:
    """Warnings of differences between the groups, or within one, other than the one being studied."""
    others = [key for key in varying_settings(runs) if key not in keys]
    if mixed := [key for key in others if not _constant_within(runs, key, groups)]:
        yield f"runs within a group differ in {', '.join(mixed)}; add that to --by, or narrow the choice"
    if confounded := [key for key in others if key not in mixed]:
        yield f"the groups also differ in {', '.join(confounded)}, which may be the cause of any difference"
    if runs[INSTANCE].groupby(groups).agg(frozenset).nunique() > 1:
        yield "instances differ between groups: medians are not comparable, and tests use the common ones"
    for key in LIMITS:
        if (
            f"params.{key}" in runs
            and (used := column(runs, key).groupby(groups).agg(frozenset)).nunique() > 1
        ):
            values = "; ".join(f"{'/'.join(sorted(value))} for {group}" for group, value in used.items())
            yield f"budgets differ: {key} is {values}"
    if "metrics.seconds" in runs:
        seconds = runs["metrics.seconds"].groupby(groups).median().dropna()
        if seconds.max() > UNEQUAL_TIME * seconds.min():
            yield (
                f"search times differ: {seconds.max():.3g} s for {seconds.idxmax()} and "
                f"{seconds.min():.3g} s for {seconds.idxmin()}; one ga.time_limit would give equal effort"
            )
    if len(versions := column(runs, "code_version").unique()) > 1:
        yield f"code versions differ: {', '.join(sorted(versions))}"
    recorded = runs.get(f"tags.{MODULES}", pd.Series()).dropna().unique()
    if edited := sorted({name for two in combinations(recorded, 2) for name in changed_files(*two)}):
        yield f"your own code differs between the runs: {', '.join(edited)}"


def keys_of(runs: pd.DataFrame, kind: str) -> list[str]:
    return [name.removeprefix(f"{kind}.") for name in runs if name.startswith(f"{kind}.")]
