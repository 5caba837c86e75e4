"""Range checks for settings. Each message names the setting and what it accepts."""

import math
from numbers import Integral, Real
from typing import Any

from dairy.errors import InputError


def require_count(name: str, value: Any, least: int = 1, most: float = math.inf) -> None:
    """Refuse anything but a whole number from `least` to `most`."""
    if not (_is(Integral, value) and least <= value <= most):
        span = f"of {least} or more" if most == math.inf else f"from {least} to {most}"
        raise InputError(f"{name} must be a whole number {span}, not {value!r}")


def require_share(name: str, value: Any) -> None:
    """Refuse anything but a number from 0 to 1."""
    if not (_is(Real, value) and 0 <= value <= 1):
        raise InputError(f"{name} must be a number from 0 to 1, not {value!r}")


def require_positive(name: str, value: Any) -> None:
    """Refuse anything but a finite number above 0."""
    if not (_is(Real, value) and 0 < value < math.inf):
        raise InputError(f"{name} must be a number above 0, not {value!r}")


def _is(kind: type, value: Any) -> bool:
    return isinstance(value, kind) and not isinstance(value, bool)
