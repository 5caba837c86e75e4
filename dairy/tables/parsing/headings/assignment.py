"""Giving each column to the best of the headings that may stand for it."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

from dairy.tables.language.phrases import conversion, readings
from dairy.tables.parsing import cells
from dairy.tables.parsing.grid import fold
from dairy.tables.parsing.headings.matching import Basis, Match, reader
from dairy.tables.parsing.names import NameList
from dairy.tables.parsing.schema import NOTE, Column, Sheet
from dairy.tables.parsing.spelling import AmbiguousCellError, CellError, Spelling

_SAMPLE = 200
_SCALES = re.compile(r"\d|\(|thousand|million|tsd|\bk\b", re.IGNORECASE)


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
            if self._dates_everything(at, match):
                continue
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

    def _dates_everything(self, at: int, match: Match) -> bool:
        """A `Date` beside every truck or customer says when it was added, and not when it works."""
        is_new_key = match.column.axis == "days" and bool(self.sheet.declares) and not match.is_firm
        return is_new_key and match.rank >= -0.5 and len(self.filled(at)) == len(self.sample)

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
                readable += read(cell) != []  # An empty list is a name that was not found.
            except CellError as error:
                readable += isinstance(error, AmbiguousCellError)  # Reading it will ask which is meant.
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


def _loose_match(sheet: Sheet, column: Column, heading: str) -> Match | None:
    ours = [
        phrase for entries in sheet.vocabulary.values() for owner, _, phrase in entries if owner is column
    ]
    for phrase in () if _SCALES.search(heading) else readings(heading):
        change = conversion(phrase, column.unit)
        if change and any(known.words and phrase.contains(known) for known in ours):
            return Match(column, Basis.GUESSED, conversion=change)
    return None
