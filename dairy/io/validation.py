"""Checks on single values of an instance document, which collect problems instead of stopping at one."""

import datetime
import difflib
import math
import reprlib
from collections import Counter
from collections.abc import Collection
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dairy.errors import InputError
from dairy.instance import Floats, Names, compact, without_repeats
from dairy.io.limits import MAX_ARRAY_CELLS, MAX_NUMBER, MAX_PROBLEMS, YEARS

# JSON has no infinity, so a limit this large stands for none.
UNLIMITED = 1e30


def nearest(word: object, known: Collection[str]) -> str:
    """A hint such as `; did you mean 'demand'?`, or nothing."""
    typed = str(word)[:100]
    in_other_case = [name for name in known if name.casefold() == typed.casefold()]
    close = in_other_case or difflib.get_close_matches(typed, known, n=1)
    return f"; did you mean {close[0]!r}?" if close else ""


def cell(place: str, index: tuple[int, ...]) -> str:
    return place + "".join(f"[{at}]" for at in index)


class Validator:
    """Each method returns the clean value, or records a problem and returns a harmless stand-in."""

    def __init__(self) -> None:
        self.problems: list[str] = []

    def refuse(self, place: str, cause: str) -> None:
        self.problems.append(f"{place:.200}: {cause}")
        if len(self.problems) == MAX_PROBLEMS:
            raise InputError(*self.problems, f"stopped after {MAX_PROBLEMS} problems")

    def expect(self, place: str, expected: str, found: object) -> None:
        shown = "nothing" if found is None else f"{reprlib.repr(found):.60}"
        self.refuse(place, f"expected {expected}, found {shown}")

    def record(self, place: str, value: Any, keys: Collection[str]) -> dict[str, Any]:
        if not isinstance(value, dict):
            self.expect(place, "an object", value)
            return {}
        for key in value:
            if key not in keys:
                self.refuse(f"{place}.{key}".lstrip("."), f"unknown key{nearest(key, keys)}")
        return value

    def text(self, place: str, value: Any) -> str:
        if isinstance(value, str) and value.strip() and value.encode(errors="replace").decode() == value:
            return str(value)
        self.expect(place, "a name as text", value)
        return ""

    def flag(self, place: str, value: Any) -> bool:
        if not isinstance(value, bool):
            self.expect(place, "true or false", value)
        return bool(value is True)

    def whole(self, place: str, value: Any, least: int, most: int) -> int:
        if _is_number(value) and least <= value <= most and value == int(value):
            return int(value)
        self.expect(place, f"a whole number from {least} to {most}", value)
        return least

    def date(self, place: str, value: Any) -> datetime.date | None:
        with suppress(TypeError, ValueError):
            if (date := datetime.date.fromisoformat(value)).year in YEARS:
                return date
        if value is not None:
            self.expect(place, "a date such as 2024-03-31", value)
        return None

    def time_of_day(self, place: str, value: Any) -> float | None:
        if _is_number(value) and 0 <= value < 24 * 60:
            return float(value)
        if value is not None:
            self.expect(place, "minutes after midnight, below 1440", value)
        return None

    def names(self, place: str, value: Any, most: int) -> Names:
        if not isinstance(value, list | tuple) or not value:
            self.expect(place, "a list of at least one name", value)
            return ()
        if len(value) > most:
            self.refuse(place, f"{len(value)} names, above the limit of {most}")
            return ()
        names = tuple(self.text(f"{place}[{at}]", name) for at, name in enumerate(value))
        for name, count in Counter(names).items():
            if name and count > 1:
                self.refuse(place, f"the name {name!r} is repeated")
        return names

    def labels(self, place: str, value: Any, count: int) -> Names:
        """Free texts, one for each member of a group; any may be empty."""
        if value is None:
            return ()
        if not isinstance(value, list | tuple) or len(value) != count:
            self.expect(place, f"a list of {count} texts", value)
            return ()
        texts = ["" if text is None else text for text in value]
        for at, text in enumerate(texts):
            if not (isinstance(text, str) and text.encode(errors="replace").decode() == text):
                self.expect(f"{place}[{at}]", "text", text)
        return tuple(map(str, texts))

    def member(self, place: str, value: Any, known: Collection[str]) -> str:
        if not isinstance(value, str):
            self.expect(place, "a name as text", value)
        elif value not in known:
            self.refuse(place, f"unknown name {value!r:.60}{nearest(value, known)}")
        return str(value)

    def members(self, place: str, value: Any, known: Names, count: int) -> Names:
        if not isinstance(value, list | tuple) or len(value) != count:
            self.expect(place, f"a list of {count} names", value)
            return ()
        return tuple(self.member(f"{place}[{at}]", name, known) for at, name in enumerate(value))

    def numbers(
        self, place: str, value: Any, axes: dict[str, int], *, limit: bool = False, signed: bool = False
    ) -> Floats:
        """`value` broadcast to `axes`, read-only. A `limit` may be unlimited."""
        shape = tuple(axes.values())
        # A matrix of legs that all vehicles share is stored once, and no code repeats it for each.
        by_leg = "next places" in axes and "vehicles" in axes
        cells = math.prod(shape[1:] if by_leg else shape)
        if cells > MAX_ARRAY_CELLS:
            self.refuse(place, f"{cells:,} cells, above the limit of {MAX_ARRAY_CELLS:,}")
        elif (given := self._floats(place, value)) is not None and self._fits(place, given, axes):
            given = (
                np.where(compact(given) >= UNLIMITED, math.inf, compact(given)) if limit else compact(given)
            )
            if self._in_range(place, given, limit, signed):
                return np.broadcast_to(_stored_once(given) if by_leg else given, shape)
        return np.broadcast_to(math.nan, shape)

    def first_of(self, place: str, wrong: NDArray[np.bool_], values: Floats, cause: str) -> bool:
        """Report the first cell that is `wrong`, and say whether there is one."""
        count = int(np.count_nonzero(wrong))
        if count:
            index = tuple(int(at) for at in np.unravel_index(np.argmax(wrong), wrong.shape))
            others = f" (and {count - 1} more)" if count > 1 else ""
            self.refuse(cell(place, index), f"{values[index]:g} {cause}{others}")
        return count > 0

    def _floats(self, place: str, value: Any) -> Floats | None:
        if isinstance(value, np.ndarray) and value.dtype.kind in "fiu":
            return np.broadcast_to(compact(value).astype(np.float64, order="C"), value.shape)
        if stray := _first_non_number(value, ()):
            self.expect(cell(place, stray[0]), "a number", stray[1])
            return None
        try:
            return np.array(value, dtype=np.float64)
        except ValueError:
            self.refuse(place, "its rows differ in length")
        except OverflowError:
            self.refuse(place, f"a number is above the limit of {MAX_NUMBER:g}")
        return None

    def _fits(self, place: str, given: Floats, axes: dict[str, int]) -> bool:
        pairs = zip(reversed(given.shape), reversed(axes.values()), strict=False)
        if given.ndim <= len(axes) and all(have in (1, need) for have, need in pairs):
            return True
        needed = " x ".join(f"{count} {axis}" for axis, count in axes.items()) or "one number"
        self.refuse(place, f"has the shape {' x '.join(map(str, given.shape))}, expected {needed}")
        return False

    def _in_range(self, place: str, given: Floats, limit: bool, signed: bool) -> bool:
        huge = (np.abs(given) > MAX_NUMBER) & ~(limit & (given > 0))
        return not (
            self.first_of(place, np.isnan(given), given, "is not a number")
            or self.first_of(place, (given < 0) & (not signed), given, "is negative")
            or self.first_of(place, huge, given, f"is above the limit of {MAX_NUMBER:g}")
        )


def _stored_once(given: Floats) -> Floats:
    distinct = without_repeats(given)
    return given if distinct.size == given.size else distinct.copy()


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float | np.integer | np.floating) and not isinstance(value, bool)


def _first_non_number(value: Any, index: tuple[int, ...]) -> tuple[tuple[int, ...], Any] | None:
    deepest_array = 4
    if not isinstance(value, list | tuple | np.ndarray):
        return None if _is_number(value) else (index, value)
    if len(index) == deepest_array:
        return index, [...]
    if set(map(type, value)) <= {int, float}:
        return None
    for at, item in enumerate(value):
        if stray := _first_non_number(item, (*index, at)):
            return stray
    return None
