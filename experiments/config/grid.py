"""The jobs of a sweep: the product of the listed values, where `glob` or a suite may list instances."""

import glob
from collections.abc import Sequence
from fnmatch import fnmatch
from itertools import product
from pathlib import Path

from hydra.core.override_parser.types import Glob, Override

from dairy import InputError
from experiments import suites
from experiments.config.overrides import key_of, quoted, value_of


def job_overrides(overrides: Sequence[Override], suite: str | None = None) -> list[list[str]]:
    """Each job's overrides, in the order of Hydra's basic sweeper. Raises InputError if there is no job.

    A job without an instance becomes one for each instance of its own suite, or else of `suite`.
    """
    by_key = {override.get_key_element(): _values(override) for override in overrides}
    choices = ([f"{key}={value}" for value in values] for key, values in by_key.items())
    return [[*job, *own] for job in product(*choices) for own in _suite_instances(job, suite)]


def _suite_instances(job: Sequence[str], suite: str | None) -> list[list[str]]:
    values = {key_of(text): value_of(text).strip("'\"") for text in job}
    if (name := values.get("suite", suite)) in (None, "null") or "instance" in values:
        return [[]]
    return [[f"instance={member}"] for member in suites.members(str(name))]


def instance_files(patterns: Sequence[str], excluded: Sequence[str] = ()) -> list[str]:
    """The files and CSV folders that match, each once. Raises InputError for a pattern that matches none."""
    from dairy.loading import KALLEH

    found: list[str] = []
    for pattern in patterns:
        if pattern == KALLEH or Path(pattern).exists() or suites.shipped_file(pattern):
            matches = [pattern]
        else:
            matches = sorted(glob.glob(str(Path(pattern).expanduser()), recursive=True))  # noqa: PTH207
        if not matches:
            raise InputError(f"{pattern} matches no file in {Path.cwd()}")
        found += matches
    excluded = [*excluded, "~$*"]  # Excel keeps such a file beside a workbook that is open.
    return [
        path
        for path in dict.fromkeys(found)
        if not any(fnmatch(text, pattern) for text in (path, Path(path).name) for pattern in excluded)
    ]


def globbed_instances(override: Override) -> list[str] | None:
    """The files of `instance=glob(...)`, or None for any other override."""
    if override.key_or_group != "instance" or not isinstance(given := override.value(), Glob):
        return None
    try:
        return instance_files(_texts(given.include), _texts(given.exclude))
    except InputError as error:
        raise error.within(str(override.input_line)) from None


def _texts(patterns: Sequence[object]) -> list[str]:
    return [str(getattr(pattern, "text", pattern)) for pattern in patterns]  # Quoted ones are not strings.


def _values(override: Override) -> list[str]:
    if not override.is_sweep_override():
        return [override.get_value_element_as_str()]
    if not override.is_discrete_sweep():
        raise InputError(
            f"{override.input_line}: a sweep needs a list of values; experiments.tune takes ranges"
        )
    files = globbed_instances(override)
    values = list(override.sweep_string_iterator() if files is None else map(quoted, files))
    if not values:
        raise InputError(f"{override.input_line} gives no value, so the sweep has no jobs")
    return values
