"""What each column under a header holds, in a long table or a wide one."""

import math
import re
from collections.abc import Collection, Mapping
from typing import Any

from dairy.io.validation import nearest
from dairy.tables.language.dates import dates
from dairy.tables.language.phrases import Conversion, stated_conversion
from dairy.tables.parsing.grid import Problems, fold, slug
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
from dairy.tables.parsing.headings.questions import Questions
from dairy.tables.parsing.headings.totals import is_only_total, is_total
from dairy.tables.parsing.names import NameList
from dairy.tables.parsing.notices import columns_rows
from dairy.tables.parsing.schema import Column, Sheet, Table
from dairy.tables.parsing.spelling import CellError, Spelling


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
        spelling.learn([cell for cell in self.cells if isinstance(cell, str) and dates(cell)], (), ())
        self.assignment = Assignment(self)
        table = Table(sheet, [], [], place=self.grid.place, grid=self.grid, headings=self.cells)
        table.header_row = self.grid.rows[self.index][0]
        self.questions = Questions(self.assignment, table, problems)
        self.table = table if self._place_columns(table) else None

    def _place_columns(self, table: Table) -> bool:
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
        if corner is not None:
            across = self._oriented(corner, across)
            if self.body and not self.assignment.filled(corner):
                key = self.assignment.placed[corner].column.name
                self.problems.refuse(
                    self.place, f"the rows need labels; add a first column with each one's {key!r}"
                )
                return False
        self._assign([at for at in headed if at not in labels and at != corner], across)
        placed = self.assignment.placed
        for at, match in sorted(placed.items()):
            if table.positions.setdefault(match.column.name, at) == at:
                table.conversions[match.column.name] = match.conversion
        table.columns = list(table.positions)
        rivals = self.assignment.rivals.items()
        table.other_names = [at for at, match in rivals if match.column.name == self.sheet.declares]
        unplaced = [at for at in headed if at not in placed and not self.questions.weigh_rival(at)]
        across = across or self._misspelt_across(table, unplaced)
        if across:
            unplaced = self._place_labels(table, across, unplaced)
            self._convert_labelled(table, corner)
        self.questions.report_guesses()
        self.questions.report_unread(unplaced)
        given = {*table.positions, *((across.name, self.sheet.spreads) if across else ())}
        missing = [
            column.name for column in self.sheet.columns if column.required and column.name not in given
        ]
        for name in missing:
            remedy = "; the table `columns` can name the heading that holds it: "
            remedy += f"`{self.sheet.name},,HEADING,{name},`"
            remedy *= bool(unplaced and self.sheet.phrases)
            self.problems.refuse(self.place, f"expected a column {name!r}{remedy}")
        return not missing

    def _across(self, named: set[str], others: list[int]) -> tuple[Column | None, set[int]]:
        """If the table is wide: the key whose names are headings, and where they stand."""
        # Without a key beside it, `km` is the caption in a matrix's corner.
        if not self.sheet.spreads or (self.sheet.spreads in named and len(named) > 1):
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
        is_key = self._is_named(self.cells[corner]) and named != {self.sheet.spreads}
        if len(missing) != 1 or is_key:
            return None
        match = Match(missing[0], Basis.NAMED)
        if captions and self.cells[corner] is not None and self.assignment.fit(corner, match) < 0.5:
            return None
        self.assignment.placed[corner] = match
        return corner

    def _oriented(self, corner: int, across: Column | None) -> Column | None:
        """The key of the columns. A corner such as `To / From` names the rows, and then the columns."""
        rows = self.assignment.placed[corner].column
        halves = re.split(r"[\\/|]", str(self.cells[corner]))
        found = [[match.column for match in matches(self.sheet, half, Glossary())[:1]] for half in halves]
        if across and found == [[across], [rows]]:
            self.assignment.placed[corner] = Match(across, Basis.GUESSED)
            return rows
        return across

    def _assign(self, headed: list[int], across: Column | None) -> None:
        spread = (across.name, self.sheet.spreads, "delivered_quantity") if across else ()
        candidates = {
            at: [
                match
                for match in matches(self.sheet, self.cells[at], self.glossary, guess=at < HEADINGS_GUESSED)
                if match.is_firm or not (across and (match.column.name in spread or is_total(self.cells[at])))
            ]
            for at in headed
        }
        self.assignment.place(candidates, spread)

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
                    self.problems.refuse(self.questions.cell(at), str(error))
                continue
            if labels.setdefault(label, at) != at:
                self.problems.refuse(self.questions.cell(at), f"a second column for {label}")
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
            remedy = columns_rows(self.sheet.name, ("", column.name, caption))
            text = f"the figures are read as {column.name}; to convert them, {remedy}"
            self.problems.warn(self.questions.cell(corner), text)
