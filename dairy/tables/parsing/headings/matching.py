"""Which of a table's columns each heading stands for: by the user's word, by our names, or by a guess."""

import math
import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import Any

from dairy.tables.language.phrases import Conversion, conversion, readings, stated_conversion
from dairy.tables.parsing import cells
from dairy.tables.parsing.grid import fold, slug
from dairy.tables.parsing.schema import Column, Sheet
from dairy.tables.parsing.spelling import CellError, Spelling

_RATE = re.compile(r"[^\w\s] ?/")  # Without its signs, £/day would be the day.


@dataclass
class Glossary:
    """The user's own words for one table.

    Attributes:
        headings: Our column for each folded heading, or None for one to ignore.
        heading_units: The unit of the figures under a folded heading, as text.
        units: The same by our name for the column, whatever its heading.
        title_unit: The sheet's name, if it gives the unit of the figures.
    """

    headings: dict[str, str | None] = field(default_factory=dict)
    heading_units: dict[str, str] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    title_unit: str = ""


class Basis(IntEnum):
    MAPPED, NAMED, GUESSED = range(3)


@dataclass(frozen=True)
class Match:
    """Of two headings for one column, that of lower `rank` is preferred."""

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
        found = [Match(column, Basis.MAPPED, -2, _stated(heading, column))] if column else []
    else:
        found = _guesses(sheet, heading) if guess and isinstance(heading, str) else []
        if (column := sheet.column(heading)) and not (found and _RATE.match(folded)):
            ranks = [match.rank for match in found if match.column is column]
            rank = -1 if slug(heading) == column.name else min(ranks, default=0) - 0.5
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


def _guesses(sheet: Sheet, heading: str) -> list[Match]:
    found: dict[str, Match] = {}
    whole = readings(heading) if sheet.phrases else ()
    context = frozenset(sheet.context.split())
    shorter = [replace(phrase, words=phrase.words - context) for phrase in whole if phrase.words & context]
    shorter = [phrase for phrase in shorter if sheet.declares or phrase.words != {"code"}]
    for phrase in (*whole, *shorter):
        for column, rank, ours in sheet.vocabulary.get(phrase.words, ()):
            change = phrase.says(ours) and conversion(phrase, column.unit)
            if change and not (column.axis and change.factor != 1):
                found.setdefault(
                    column.name, Match(column, Basis.GUESSED, rank + 0.25 * (phrase not in whole), change)
                )
    return sorted(found.values(), key=lambda match: match.rank)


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
