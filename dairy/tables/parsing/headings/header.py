"""What each column under a header holds, in a long table or a wide one."""

import difflib
import math
import re
from collections.abc import Collection, Mapping
from typing import Any

from dairy.io.validation import nearest
from dairy.tables.language.phrases import Conversion, readings, stated_conversion
from dairy.tables.parsing.grid import Problems, fold, letter, slug
from dairy.tables.parsing.headings.assignment import Assignment
from dairy.tables.parsing.headings.locating import HEADINGS_GUESSED, HeaderRow
from dairy.tables.parsing.headings.matching import (
    Basis,
    Glossary,
    Match,
    in_stated_unit,
    matches,
    plain_number,
)
from dairy.tables.parsing.headings.totals import is_only_total, is_total
from dairy.tables.parsing.names import NameList
from dairy.tables.parsing.notices import NoticeKind, listing
from dairy.tables.parsing.schema import NOTE, Column, Sheet, Table
from dairy.tables.parsing.spelling import CellError, Spelling


def misspelling_of(word: object, known: Collection[str]) -> str | None:
    """The known name that `word` is so close to that ignoring it would lose data."""
    key = slug(word)[:100]
    with_unit = [name for name in known if len(name) > 2 and key.startswith(f"{name}_") and "(" in str(word)]
    return next(iter(with_unit or difflib.get_close_matches(key, known, n=1, cutoff=0.78)), None)


class Header(HeaderRow):
    """A header with its `table`: empty still, but with its columns placed. None if one is missing."""

    def __init__(
        self,
        sheet: Sheet,
        spelling: Spelling,
        names: Mapping[str, NameList],
        problems: Problems,
        glossary: Glossary,
    ) -> None:
        super().__init__(sheet, spelling, names, glossary)
        self.problems = problems
        self.assignment = Assignment(sheet, spelling, names, self.body)
        self.table = self._table()

    def _table(self) -> Table | None:
        headed = [
            at
            for at, cell in enumerate(self.cells)
            if cell is not None
            and slug(cell) not in self.sheet.derived
            and self.glossary.headings.get(fold(cell), "") is not None
        ]
        others = [at for at in headed if not self._is_named(self.cells[at])]
        named = {
            matches(self.sheet, self.cells[at], self.glossary)[0].column.name for at in {*headed} - {*others}
        }
        across, labels = self._across(named, others)
        corner = self._corner(named, across, labels, others) if across else None
        self._assign([at for at in headed if at not in labels and at != corner], across)
        placed = self.assignment.placed
        table = Table(self.sheet, [], [], place=self.grid.place, grid=self.grid)
        table.header_row = self.grid.rows[self.index][0]
        for at, match in sorted(placed.items()):
            if table.positions.setdefault(match.column.name, at) == at:
                table.conversions[match.column.name] = match.conversion
        table.columns = list(table.positions)
        rivals = self.assignment.rivals.items()
        table.other_names = [at for at, match in rivals if match.column.name == self.sheet.declares]
        unplaced = [at for at in headed if at not in placed and not self._is_rival(at, table)]
        across = across or self._misspelt_across(table, unplaced)
        if across:
            unplaced = self._place_labels(table, across, unplaced)
            self._convert_labelled(table, corner)
        self._report_guesses()
        self._report_unknown(unplaced, table)
        given = {*table.positions, *((across.name, self.sheet.spreads) if across else ())}
        missing = [
            column.name for column in self.sheet.columns if column.required and column.name not in given
        ]
        for name in missing:
            remedy = "; the table `columns` can name the heading that holds it" * bool(
                unplaced and self.sheet.phrases
            )
            self.problems.refuse(self.place, f"expected a column {name!r}{remedy}")
        return None if missing else table

    def _across(self, named: set[str], others: list[int]) -> tuple[Column | None, set[int]]:
        """If the table is wide: the key whose names are headings, and where they stand."""
        if not self.sheet.spreads or self.sheet.spreads in named:
            return None, set()
        missing = [key for key in self.sheet.keys[::-1] if key.required and key.name not in named]
        labels = {key: {at for at in others if self._is_label(key, self.cells[at])} for key in missing}
        across = max(missing, key=lambda key: len(labels[key]), default=None)
        if not across or not labels[across]:
            return None, set()
        # `ME` is a unit in a German export and a Wednesday in a French one.
        unlabelled = [self.cells[at] for at in others[:HEADINGS_GUESSED] if at not in labels[across]]
        guessed = {
            match.column.name for cell in unlabelled for match in matches(self.sheet, cell, self.glossary)
        }
        is_long = len(unlabelled) > 1 and {across.name, self.sheet.spreads} <= guessed
        return (None, set()) if is_long else (across, labels[across])

    def _corner(self, named: set[str], across: Column, labels: set[int], others: list[int]) -> int | None:
        """In a matrix the rows' labels stand beside those of the columns, under nothing or any caption."""
        missing = [key for key in self.sheet.keys if key.required and key.name not in {*named, across.name}]
        corner = min(labels) - 1 if min(labels) else max(labels) + 1
        captions = [at for at in others if at not in {*labels, corner} and not is_total(self.cells[at])]
        self.cells += [None] * (corner + 1 - len(self.cells))
        if len(missing) != 1 or self._is_named(self.cells[corner]):
            return None
        match = Match(missing[0], Basis.NAMED)
        if captions and self.cells[corner] is not None and self.assignment.fit(corner, match) < 0.5:
            return None
        self.assignment.placed[corner] = match
        return corner

    def _assign(self, headed: list[int], across: Column | None) -> None:
        spread = (across.name, self.sheet.spreads) if across else ()
        candidates = {
            at: [
                match
                for match in matches(self.sheet, self.cells[at], self.glossary, guess=at < HEADINGS_GUESSED)
                if match.is_firm or not (match.column.name in spread or (across and is_total(self.cells[at])))
            ]
            for at in headed
        }
        self.assignment.place(candidates)
        if self.sheet.phrases:
            self.assignment.place_by_content(headed[:HEADINGS_GUESSED], across)
            self.assignment.place_by_wording({at: self.cells[at] for at in headed[:HEADINGS_GUESSED]}, spread)

    def _is_rival(self, at: int, table: Table) -> bool:
        """Deal with a heading whose column another one has, unless it is merely not read."""
        match = self.assignment.rivals.get(at)
        if not match or match.column.name not in table.positions:
            return False
        taken = table.positions[match.column.name]
        holder = self.assignment.placed[taken]
        is_name = match.column.axis not in ("", "days")
        if is_name and self.sheet.phrases and fold(self.cells[at]) != fold(self.cells[taken]):
            return match.column.name == self.sheet.declares  # A name beside a code is read as another name.
        fits = min(self.assignment.fit(at, match), self.assignment.fit(taken, holder)) >= 0.5
        if match.is_firm and holder.basis is match.basis and (fits or not self.sheet.phrases):
            self.problems.refuse(self._cell(max(at, taken)), f"a second column for {match.column.name}")
            return True
        return False

    def _misspelt_across(self, table: Table, unplaced: list[int]) -> Column | None:
        """A wide table may have no name right. Headings are never blamed for being bad days, though."""
        missing = [key for key in self.sheet.keys if key.required and key.name not in table.positions]
        if len(missing) != 1 or self.sheet.spreads in (None, *table.positions) or missing[0].axis == "days":
            return None
        known = self.names.get(missing[0].axis)
        is_near = known is None or any(nearest(self.cells[at], known.position) for at in unplaced[:20])
        return missing[0] if unplaced and is_near else None

    def _place_labels(self, table: Table, across: Column, unplaced: list[int]) -> list[int]:
        """Returns the headings that are no labels, and have no figures to lose."""
        labels: dict[Any, int] = {}
        others = []
        for at in unplaced:
            cell = self.cells[at]
            if is_total(cell) and not self._is_label(across, cell):
                others += [at] * (not is_only_total(cell) and not self._adds_up(at, labels.values()))
                continue
            try:
                label = across.kind(cell, self.spelling)
                label = self.names[across.axis].find(label) if across.axis in self.names else label
            except CellError as error:
                is_words = across.axis == "days" and not re.search(r"\d", str(cell))
                if is_words or (self.assignment.filled(at) and not self.assignment.has_numbers(at)):
                    others.append(at)
                else:
                    self.problems.refuse(self._cell(at), str(error))
                continue
            if labels.setdefault(label, at) != at:
                self.problems.refuse(self._cell(at), f"a second column for {label}")
        table.across, table.labels, table.label_positions = across.name, list(labels), list(labels.values())
        return others

    def _adds_up(self, at: int, parts: Collection[int]) -> bool:
        """Whether a column is the sum of others, as `Week total` is and `Total Garage` is not."""

        def total(positions: Collection[int]) -> float:
            figures = (cell for part in positions for cell in self.assignment.filled(part))
            return math.fsum(x for cell in figures if math.isfinite(x := plain_number(cell, self.spelling)))

        return math.isclose(total([at]), total(parts), rel_tol=1e-3) or not total([at])

    def _convert_labelled(self, table: Table, corner: int | None) -> None:
        """The unit of a wide table is in the user's glossary, or in its corner."""
        column = self.sheet.headings[str(self.sheet.spreads)]
        table.conversions[column.name] = in_stated_unit(
            self.sheet, Match(column, Basis.NAMED), self.glossary
        ).conversion
        caption = None if corner is None else self.cells[corner]
        if (
            corner is None
            or caption is None
            or column.name in self.glossary.units
            or self.glossary.title_unit
        ):
            return
        stated = stated_conversion(str(caption), column.unit) or Conversion()
        if stated.factor != 1 and self.sheet.since > 1:
            table.conversions[column.name] = stated
        elif stated.factor != 1:  # The first version took any caption without a word, so the meaning stays.
            self.problems.notice(
                self._cell(corner),
                f"the figures are read as {column.name}; to convert them, "
                f"give their unit in the table `columns`",
                NoticeKind.DOUBT,
            )

    def _report_guesses(self) -> None:
        guesses = [
            f"{self.cells[at]!s:.60} as {match.column.name}" + " (converted)" * (match.conversion.factor != 1)
            for at, match in sorted(self.assignment.placed.items())
            if match.basis is Basis.GUESSED and match.column is not NOTE
        ]
        if guesses:
            self.problems.notice(self.place, f"read {', '.join(guesses)}")

    def _report_unknown(self, unplaced: list[int], table: Table) -> None:
        absent = {
            key: column for key, column in self.sheet.headings.items() if column.name not in table.positions
        }
        unread = []
        for at in unplaced:
            heading = self.cells[at]
            meant = not table.across and at not in self.assignment.rivals and misspelling_of(heading, absent)
            if (
                meant
                and absent[meant].since == 1
                and absent[meant] is not NOTE
                and not _is_worded(heading, meant)
            ):
                self.problems.refuse(self._cell(at), f"unknown column; did you mean {absent[meant].name!r}?")
            elif rival := self.assignment.rivals.get(at):
                unread.append(f"{heading!s:.60} (another column is the {rival.column.name})")
            else:
                unread.append(f"{heading!s:.60}" + (f" (is it {absent[meant].name}?)" if meant else ""))
        if unread:
            has_orders = (
                table.across and self.sheet.repeats and any(is_total(self.cells[at]) for at in unplaced)
            )
            kind = NoticeKind.ORDER_LEFT_OUT if has_orders else NoticeKind.NOT_READ
            self.problems.notice(
                self.place, f"unknown column{'s' * (len(unread) > 1)}, not read: {listing(unread, 30)}", kind
            )

    def _cell(self, at: int) -> str:
        return f"{self.place}, column {letter(at)} ({self.cells[at]!s:.60})"


def _is_worded(heading: Any, meant: str) -> bool:
    """Whether a heading is a name of ours with another word, as `Product group` is, and so no slip."""
    ours = readings(meant)[0].words
    return bool(ours) and "(" not in str(heading) and any(its.words > ours for its in readings(str(heading)))
