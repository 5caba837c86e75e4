"""Which of a table's columns each heading stands for: by the user's word, by our names, or by a guess."""

import math
import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import Any

from dairy.tables.language.phrases import Conversion, conversion, readings, stated_conversion
from dairy.tables.parsing import cells
from dairy.tables.parsing.grid import fold, slug
from dairy.tables.parsing.names import NameList
from dairy.tables.parsing.schema import NOTE, Column, Sheet
from dairy.tables.parsing.spelling import CellError, Spelling

_SAMPLE = 200
_RATE = re.compile(r"[^\w\s] ?/")  # Without its signs, £/day would be the day.
_SCALES = re.compile(r"\d|\(|thousand|million|tsd|\bk\b", re.IGNORECASE)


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


def _loose_match(sheet: Sheet, column: Column, heading: str) -> Match | None:
    ours = [
        phrase for entries in sheet.vocabulary.values() for owner, _, phrase in entries if owner is column
    ]
    for phrase in () if _SCALES.search(heading) else readings(heading):
        change = conversion(phrase, column.unit)
        if change and any(known.words and phrase.contains(known) for known in ours):
            return Match(column, Basis.GUESSED, conversion=change)
    return None


def reader(
    kind: cells.Kind, change: Conversion, spelling: Spelling, values: Collection[Any]
) -> Callable[[Any], Any]:
    """What reads the cells of a column in the unit of its heading. `values` tell 75 per cent from 0.75."""
    if change.percent and any(_plain(cell, spelling) >= 1 for cell in values):
        change = replace(change, factor=change.factor / 100)
    if change.factor == 1 and not change.duration:
        return lambda cell: kind(cell, spelling)

    def read(cell: Any) -> Any:
        if math.isnan(value := cells.number(cell, spelling)):
            return kind(cell, spelling)  # Such as 8:00, which has its own unit.
        return kind((cells.Minutes if change.duration else float)(change.scale(value)), spelling)

    return read


def _plain(cell: Any, spelling: Spelling) -> float:
    try:
        return cells.number(cell, spelling)
    except CellError:
        return math.nan


class Assignment:
    """Gives each column to its best heading. What the cells below hold counts more than the wording.

    Attributes:
        placed: The match of each heading that is read, by its position.
        rivals: For a heading that is not read, the column that another heading took from it.
    """

    def __init__(
        self,
        sheet: Sheet,
        spelling: Spelling,
        names: Mapping[str, NameList],
        body: Sequence[tuple[int, list[Any]]],
    ) -> None:
        self.sheet, self.spelling, self.names = sheet, spelling, names
        self.body = body
        self.sample = [line for _, line in body[:: len(body) // _SAMPLE + 1]]
        self.placed: dict[int, Match] = {}
        self.rivals: dict[int, Match] = {}

    def place(self, candidates: Mapping[int, list[Match]]) -> None:
        pairs = [(at, match) for at, found in candidates.items() for match in found]
        wanted = [match.column for _, match in pairs]
        merits = {}
        for index, (at, match) in enumerate(pairs):
            contested = wanted.count(match.column) > 1
            fit = self.fit(at, match) if contested or not match.is_firm else 1
            if fit or match.basis is not Basis.GUESSED or match.column.required:
                declares = contested and match.column.name == self.sheet.declares
                standing = (-1, -self._usage(at)) if declares else (fit < 0.5, not self.filled(at))
                merits[index] = (match.basis is not Basis.MAPPED, *standing, match.rank)
        for at, match in (pairs[index] for index in sorted(merits, key=merits.__getitem__)):
            # A key comes first, since `Name` describes a product only where a code names it.
            if match.column.axis or not any(other.column.axis for other in candidates[at]):
                self._offer(at, match)
        for at, match in (pairs[index] for index in sorted(merits, key=merits.__getitem__)):
            self._offer(at, match)

    def _offer(self, at: int, match: Match) -> None:
        if at in self.placed:
            return
        if match.column is NOTE or match.column.joins or not self.has(match.column):
            self.placed[at] = match
        else:
            self.rivals.setdefault(at, match)

    def place_by_content(self, unknown: Sequence[int], skipped: Column | None) -> None:
        """Find a column under a heading in any language: its cells are our names, dates or units."""
        for key in self.sheet.keys:
            held = [(at, match) for at, match in self.placed.items() if match.column is key]
            is_open = all(match.basis is Basis.GUESSED and not self.fit(at, match) for at, match in held)
            if key.required and key is not skipped and key.name != self.sheet.declares and is_open:
                found = [at for at in unknown if at not in self.placed and self._holds(at, key)]
                if len(found) == 1:
                    self.placed = {at: match for at, match in self.placed.items() if match.column is not key}
                    self.placed[found[0]] = Match(key, Basis.GUESSED)
        for column in (column for column in self.sheet.columns if column.recognises and not self.has(column)):
            figures = max(
                (at for at, match in self.placed.items() if match.column.required and not match.column.axis),
                default=0,
            )
            for at in sorted({*unknown} - {*self.placed}, key=lambda at: abs(at - figures - 0.5)):
                values = [line[at] for _, line in self.body if at < len(line) and line[at] is not None]
                if values and column.recognises and column.recognises(values):
                    self.placed[at] = Match(column, Basis.GUESSED)
                    break

    def place_by_wording(self, unknown: Mapping[int, Any], skipped: Collection[str | None]) -> None:
        """As a last resort, find a required column under the one heading that has its words among others."""
        for column in self.sheet.columns:
            if column.required and column.name not in skipped and not self.has(column):
                found = [
                    (at, match)
                    for at, heading in unknown.items()
                    if at not in self.placed and (match := _loose_match(self.sheet, column, str(heading)))
                    if self.filled(at) and self.fit(at, match) > 0.8
                ]
                self.placed |= dict(found if len(found) == 1 else ())

    def _holds(self, at: int, key: Column) -> bool:
        if key.axis == "days":
            return self._share(at, lambda cell: cells.date(cell, self.spelling)) > 0.8
        return (
            key.axis in self.names and bool(self.filled(at)) and self.fit(at, Match(key, Basis.GUESSED)) > 0.8
        )

    def has(self, column: Column) -> bool:
        return any(match.column is column for match in self.placed.values())

    def filled(self, at: int) -> list[Any]:
        return [line[at] for line in self.sample if at < len(line) and line[at] is not None]

    def has_numbers(self, at: int) -> bool:
        return self._share(at, lambda cell: cells.signed(cell, self.spelling)) > 0

    def fit(self, at: int, match: Match) -> float:
        """The share of the cells below a heading that its column can read. 1 if there are none."""
        column, values = match.column, self.filled(at)
        read = reader(column.kind, match.conversion, self.spelling, values)
        if column.axis in self.names and column.name != self.sheet.declares:
            return self._share(at, lambda cell: self.names[column.axis].resolve(read(cell))) if values else 1
        return self._share(at, read) if values else 1

    def _share(self, at: int, read: Callable[[Any], Any]) -> float:
        values, readable = self.filled(at), 0
        guesses = dict(self.spelling.guesses)
        for cell in values:
            try:
                readable += read(cell) != []
            except CellError as error:
                readable += " may be " in str(error)  # It fits, and reading it will ask which is meant.
        self.spelling.guesses = guesses
        return readable / max(len(values), 1)

    def _usage(self, at: int) -> float:
        """How well a column serves as the key: its cells differ, and the other tables use them."""
        own = {fold(cell).lstrip("0") for cell in self.filled(at)}
        others = (grid for grid in self.spelling.source if grid is not self.spelling.grid)
        used = {
            cell
            for grid in others
            for _, line in grid.rows[:: len(grid.rows) // 2000 + 1]
            for cell in line[:30]
        }
        return len(own) + bool(own) * 0.5 * (
            2 * len(own & {fold(cell).lstrip("0") for cell in used}) >= len(own)
        )
