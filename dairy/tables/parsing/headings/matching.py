"""Which of a table's columns each heading stands for: by the user's word, by our names, or by a guess."""

import math
import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace
from enum import IntEnum
from functools import lru_cache
from typing import Any

from dairy.tables.language.phrases import (
    LAST_RESORT,
    Conversion,
    Phrase,
    conversion,
    readings,
    stated_conversion,
)
from dairy.tables.parsing import cells
from dairy.tables.parsing.grid import fold, slug
from dairy.tables.parsing.schema import Column, Sheet
from dairy.tables.parsing.spelling import CellError, Spelling

_RATE = re.compile(r"[^\w\s] ?/")  # Without its signs, £/day would be the day.
_SCALES = re.compile(r"\d|\(|thousand|million|tsd|\bk\b", re.IGNORECASE)


@dataclass
class Glossary:
    """The user's own words for one table.

    Attributes:
        headings: Our column for each folded heading, or None for one to ignore.
        heading_units: The unit of the figures under a folded heading, as text.
        units: The same by our name for the column, whatever its heading.
        cell_units: What each of the user's own words in a column `unit` stands for.
        title_unit: The sheet's name, if it gives the unit of the figures.
    """

    headings: dict[str, str | None] = field(default_factory=dict)
    heading_units: dict[str, str] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    cell_units: dict[str, str] = field(default_factory=dict)
    title_unit: str = ""


class Basis(IntEnum):
    """What a match rests on: the table `columns`, our name, a usual phrase, a part of one, or the cells."""

    MAPPED, NAMED, GUESSED, PARTIAL, CELLS = range(5)


@dataclass(frozen=True)
class Match:
    """Of two headings for one column, that of lower `rank` is preferred.

    Ranks that round to the same number are equally likely, and the fraction only orders such headings.
    """

    column: Column
    basis: Basis
    rank: float = 0
    conversion: Conversion = field(default_factory=Conversion)

    @property
    def is_firm(self) -> bool:
        """Whether it holds whatever the cells below contain, as it did in the first version."""
        return self.basis is Basis.MAPPED or (self.basis is Basis.NAMED and self.column.since == 1)


def matches(sheet: Sheet, heading: Any, glossary: Glossary, *, guess: bool = True) -> list[Match]:
    """Every column that a heading may stand for, the likeliest first."""
    if (folded := fold(heading)) in glossary.headings:
        column = sheet.headings.get(glossary.headings[folded] or "")
        rank = -2 + list(glossary.headings).index(folded) / (4 * len(glossary.headings))
        found = [Match(column, Basis.MAPPED, rank, _stated(heading, column))] if column else []
    else:
        found = [*_guesses(sheet, heading)] if guess and isinstance(heading, str) else []
        if (column := sheet.column(heading)) and not (found and _RATE.match(folded)):
            ranks = [match.rank for match in found if match.column is column]
            is_own = slug(heading) == column.name
            rank = column.own_rank - 0.3 if is_own else min(ranks, default=max(column.own_rank, 0)) - 0.2
            named = Match(
                column, Basis.NAMED, rank, Conversion(percent="%" in folded and column.unit == "percent")
            )
            found = [named, *(match for match in found if match.column is not column)]
    if unit := glossary.heading_units.get(folded):
        return [replace(match, conversion=_stated(unit, match.column)) for match in found]
    return [in_stated_unit(sheet, match, glossary) for match in found]


def in_stated_unit(sheet: Sheet, match: Match, glossary: Glossary) -> Match:
    """The match in the unit that the user or the sheet's name gives."""
    unit = glossary.units.get(match.column.name)
    if not unit and match.column.name == sheet.spreads and match.conversion == Conversion():
        unit = glossary.title_unit
    return replace(match, conversion=_stated(unit, match.column)) if unit else match


def _stated(text: Any, column: Column) -> Conversion:
    return stated_conversion(str(text), column.unit) or Conversion()


@lru_cache(maxsize=4096)
def _guesses(sheet: Sheet, heading: str) -> tuple[Match, ...]:
    found: dict[str, Match] = {}
    whole = readings(heading) if sheet.phrases else ()
    context = frozenset(sheet.context.split())
    shorter = [replace(phrase, words=phrase.words - context) for phrase in whole if phrase.words & context]
    shorter = [phrase for phrase in shorter if sheet.declares or phrase.words != {"code"}]
    for phrase in (*whole, *shorter):
        for column, rank, ours in sheet.vocabulary.get(phrase.words, ()):
            change = phrase.says(ours) and conversion(phrase, column.unit)
            if change and not (column.axis and (change.factor != 1 or _is_only_time(phrase))):
                found.setdefault(
                    column.name, Match(column, Basis.GUESSED, rank + 0.25 * (phrase not in whole), change)
                )
    return tuple(sorted(found.values(), key=lambda match: match.rank))


def _is_only_time(phrase: Phrase) -> bool:
    """`On time` does not name a day, though `Delivery time` may."""
    return not phrase.words and all(unit.name == "time" for unit in phrase.units)


def partial_match(sheet: Sheet, column: Column, heading: str) -> Match | None:
    """The match of a heading that has one of a column's phrases among other words."""
    found = [
        Match(column, Basis.PARTIAL, rank if len(ours.words) > 1 else LAST_RESORT, change)
        for phrase in (() if _SCALES.search(heading) else readings(heading))
        if (change := conversion(phrase, column.unit))
        for words, entries in sheet.vocabulary.items()
        if words and words <= phrase.words
        for owner, rank, ours in entries
        if owner is column and phrase.contains(ours)
    ]
    return min(found, key=lambda match: match.rank, default=None)


def reader(
    kind: cells.Kind, change: Conversion, spelling: Spelling, values: Collection[Any]
) -> Callable[[Any], Any]:
    """What reads the cells of a column in the unit of its heading. `values` tell 75 per cent from 0.75."""
    if change.percent and any(plain_number(cell, spelling) >= 1 for cell in values):
        change = replace(change, factor=change.factor / 100)
    if change.factor == 1 and not change.duration:
        return lambda cell: kind(cell, spelling)

    def read(cell: Any) -> Any:
        if math.isnan(value := cells.number(cell, spelling)):
            return kind(cell, spelling)  # Such as 8:00, which has its own unit.
        return kind((cells.Minutes if change.duration else float)(change.scale(value)), spelling)

    return read


def plain_number(cell: Any, spelling: Spelling) -> float:
    """NaN unless the cell is a number that can be read in one way."""
    try:
        return cells.number(cell, spelling)
    except CellError:
        return math.nan
