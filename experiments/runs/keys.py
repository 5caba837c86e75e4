"""Dotted keys such as `ga.npop`, which name the places in nested data."""

from collections.abc import Mapping
from typing import Any

import pydantic


def flattened(nested: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Nested mappings as one, with keys such as `reference.cost`."""
    flat: dict[str, Any] = {}
    for key, value in nested.items():
        name = f"{prefix}{key}"
        flat |= flattened(value, f"{name}.") if isinstance(value, Mapping) else {name: value}
    return flat


def listed_problems(error: pydantic.ValidationError) -> list[str]:
    """Each of pydantic's findings as `key: what was expected, not what was found`."""
    return [
        f"{'.'.join(map(str, found['loc']))}: {found['msg']}, not {found['input']!r:.60}"
        for found in error.errors()
    ]
