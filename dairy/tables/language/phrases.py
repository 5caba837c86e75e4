"""A heading as words and units, and whether it says the same as one of our phrases.

A phrase lists its words in any order. `a|b` is either word, and `a?` may be left out. Commas separate phrases
from the likeliest down, and those joined by ` or ` are equally likely. Phrases after a `;` are a last resort.
"""

import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, lru_cache
from typing import NamedTuple

from dairy.tables.language.words import words_of


class Unit(NamedTuple):
    name: str
    dimension: str
    size: Fraction


_SIZES: dict[str, dict[str, str | int]] = {
    "time": {"time": 1, "minute": 1, "hour": 60, "second": "1/60"},
    "days": {"day": 1, "week": 7, "month": 30},
    "distance": {"km": 1, "metre": "0.001", "mile": "1.609344"},
    "money": {"money": 1, "cost": 1, "cent": "0.01"},
    "share": {"percent": 1},
    # How these compare depends on the product, so they are passed on by name.
    "goods": dict.fromkeys(("unit", "piece", "kg", "gram", "tonne", "lb", "litre"), 1),
    "case": {"case": 1, "dozen": 1},
    "pallet": {"pallet": 1},
}
UNITS = {
    name: Unit(name, kind, Fraction(size)) for kind, sizes in _SIZES.items() for name, size in sizes.items()
}
KILOGRAMS = {
    "kg": Fraction(1),
    "gram": Fraction("0.001"),
    "tonne": Fraction(1000),
    "lb": Fraction("0.45359237"),
}
PACKS = ("case", "pallet")
LAST_RESORT = 100
# In a cell these are a piece. In a heading they may be something else, such as a line called Bottle.
_PIECES = re.compile(r"(?:nos|un|u|tubs?|bottles?|btl?|jars?|pails?|buckets?|becher|flasche|stuk)\.?")
_SEVERAL = re.compile(r"(?:pack|packet|box|case|tray|carton|crate) of (\d{1,4})|(\d{1,4})[ -]?(?:pack|pk)")
_TWO_WAYS = {
    "min": ("minute", "minimum"),
    "m": ("metre", "minute"),
    "p": ("cent",),
    "s": ("second",),
    "std": ("hour", "standard"),
}


@dataclass(frozen=True)
class Phrase:
    """`Overtime £/h` has the word overtime, the unit money, and is `per` hour."""

    words: frozenset[str]
    units: tuple[Unit, ...]
    per: tuple[Unit, ...]

    def says(self, other: "Phrase") -> bool:
        """Whether it has the words of `other`, and at least its kinds of unit."""
        return self.words == other.words and self.contains(other)

    def contains(self, other: "Phrase") -> bool:
        """The same, with any further words."""
        sides = (self.units, other.units), (self.per, other.per)
        return self.words >= other.words and all(
            any(_is_kind_of(unit, needed) for unit in have) for have, need in sides for needed in need
        )


@dataclass(frozen=True)
class Conversion:
    """From the unit of a heading to that of a column.

    Attributes:
        factor: What a plain number is multiplied by.
        goods: The measure in which it counts goods, such as `case`, if it names one.
        percent: Whether it has a per cent sign.
        duration: Whether a plain number is a number of hours or minutes.
    """

    factor: Fraction = Fraction(1)
    goods: str | None = None
    percent: bool = False
    duration: bool = False

    def scale(self, number: float) -> float:
        return number * self.factor.numerator / self.factor.denominator


def _is_kind_of(unit: Unit, other: Unit) -> bool:
    if (unit.name, other.dimension) == ("time", "days"):
        return True
    return unit.dimension == other.dimension or (other.name == "unit" and unit.dimension in PACKS)


@lru_cache(maxsize=4096)
def readings(heading: str) -> tuple[Phrase, ...]:
    """Each way to read a heading: `min` may be minutes or a minimum."""
    words = words_of(heading)
    if sum(word in _TWO_WAYS for word in words) > 3:
        return ()
    return tuple(map(_phrase, itertools.product(*(_TWO_WAYS.get(word, (word,)) for word in words))))


def _phrase(tokens: Sequence[str]) -> Phrase:
    words = set()
    units: list[Unit] = []
    per: list[Unit] = []
    for before, token in itertools.pairwise(("", *tokens)):
        if token in UNITS:
            (per if before in ("per", "/") else units).append(UNITS[token])
        elif token not in ("per", "/"):
            words.add(token)
    return Phrase(frozenset(words), tuple(units), tuple(per))


def expand(phrases: str) -> Iterator[tuple[int, Phrase]]:
    """Every wording of `phrases`, with the position of the phrase that it comes from."""
    ranked = (
        (LAST_RESORT * is_last + rank, phrase)
        for is_last, part in enumerate(phrases.split(";"))
        for rank, equals in enumerate(filter(str.strip, part.split(",")))
        for phrase in equals.split(" or ")
    )
    for rank, phrase in ranked:
        slots = [
            [words_of(word) for word in slot.rstrip("?").split("|")] + [()] * slot.endswith("?")
            for slot in phrase.split()
        ]
        for choice in itertools.product(*slots):
            if words := ["minimum" if word == "min" else word for part in choice for word in part]:
                yield rank, _phrase(words)


@cache
def _unit(unit: str) -> Phrase:
    return _phrase(unit.split())


def conversion(heading: Phrase, unit: str) -> Conversion | None:
    """How to turn the units of a heading into `unit`, such as `money per minute`. None if they do not fit."""
    ours = _unit(unit)
    is_cost = any(mine.dimension == "money" for mine in ours.units)
    factor, goods, duration = Fraction(1), None, False
    for theirs, power in [*((item, 1) for item in heading.units), *((item, -1) for item in heading.per)]:
        sides = [(ours.units, 1), *[(ours.per, -1)] * is_cost] if power == 1 else [(ours.per, -1)]
        fits = [(mine, sign) for side, sign in sides for mine in side if _is_kind_of(theirs, mine)]
        if fits:
            mine, sign = fits[0]
            factor *= (theirs.size / mine.size) ** sign if theirs.name != "time" else 1
            goods = theirs.name if mine.name == "unit" and theirs.name != "unit" else goods
            factor *= KILOGRAMS.get(theirs.name, 1) if mine.name == "kg" else 1
            duration |= sign == 1 and theirs.name in ("minute", "hour", "second")
        elif (
            theirs.name != "day"
            or not (power < 0 or is_cost)
            or any(mine.dimension != "goods" for mine in ours.per)
        ):
            return None  # Most figures are for a day anyway, but a rate is not.
    return Conversion(factor, goods, any(item.name == "percent" for item in heading.units), duration)


def stated_conversion(text: str, unit: str, *, strictly: bool = False) -> Conversion | None:
    """The same for any text, whatever its other words, unless it is `strictly` to be a unit."""
    phrases = (phrase for phrase in readings(text) if not (strictly and phrase.words))
    return next(filter(None, (conversion(phrase, unit) for phrase in phrases)), None)


def is_unit(text: str) -> bool:
    """Whether a text such as `[kg/h]` is a unit, and nothing else."""
    return any(not phrase.words and (phrase.units or phrase.per) for phrase in readings(text))


def measure_of(text: str) -> str | None:
    """The measure of goods that a text such as `CS` or `Kilograms` names, and nothing else."""
    found = counted_in(text)
    return found[0] if found and found[1] == 1 else None


@lru_cache(maxsize=4096)
def counted_in(text: str) -> tuple[str, float] | None:
    """What a unit such as `kg`, `Pack of 12` or `500 g` counts, and how many of that it is."""
    text = " ".join(text.casefold().split())
    if several := _SEVERAL.fullmatch(text):
        count, text = float(several[1] or several[2]), "piece"
    elif number := re.fullmatch(r"(\d{1,6}(?:\.\d\d?)?) ?(\D+)", text):
        count, text = float(number[1]), number[2]
    else:
        count = 1.0
    words = words_of(text) if not re.search(r"\d", text) else ()  # CS1 is a code.
    if count and len(words) == 1 and words[0] in (*_SIZES["goods"], *PACKS, "dozen"):
        return words[0], count
    return ("piece", count) if count and _PIECES.fullmatch(text) else None


def mentions(text: str, phrases: str, *, only: bool = False) -> bool:
    """Whether a text has the words of one of `phrases`, and perhaps `only` those."""
    return any(
        reading.says(phrase) if only else reading.contains(phrase)
        for phrase in _expanded(phrases)
        for reading in readings(text)
    )


@cache
def _expanded(phrases: str) -> tuple[Phrase, ...]:
    return tuple(phrase for _, phrase in expand(phrases))
