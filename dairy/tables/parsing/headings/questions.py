"""The one rule for guesses about headings.

Where the headings settle the meaning, a notice tells what was read. Where a column is left unread that can
change a row's meaning or sets a limit, that is a warning. Where two headings are equally likely and their
cells differ, the input is refused with the row of `columns` that settles it.
"""

import datetime
import difflib
import math
from collections.abc import Collection, Iterable
from contextlib import suppress
from typing import Any

from dairy.tables.language.dates import Weekday
from dairy.tables.language.phrases import LAST_RESORT, counted_in, mentions, readings
from dairy.tables.parsing.grid import Problems, fold, letter, slug
from dairy.tables.parsing.headings.assignment import Assignment
from dairy.tables.parsing.headings.matching import Basis, Match, matches
from dairy.tables.parsing.headings.totals import is_total
from dairy.tables.parsing.notices import NoticeKind, columns_rows, listing
from dairy.tables.parsing.schema import NOTE, Table
from dairy.tables.parsing.spelling import CellError


def misspelling_of(word: object, known: Collection[str]) -> str | None:
    """The known name that `word` is so close to that ignoring it would lose data."""
    key = slug(word)[:100]
    with_unit = [name for name in known if len(name) > 2 and key.startswith(f"{name}_") and "(" in str(word)]
    return next(iter(with_unit or difflib.get_close_matches(key, known, n=1, cutoff=0.78)), None)


def quoted(heading: Any, values: Iterable[Any]) -> str:
    """A heading with a few of its cells."""
    return f"{str(heading)!r:.60} ({listing([f'{value!s:.30}' for value in values], 3)})"


class Questions:
    """Reports on the headings of one table."""

    def __init__(self, assignment: Assignment, table: Table, problems: Problems) -> None:
        self.assignment, self.table, self.problems = assignment, table, problems
        self.header, self.sheet, self.cells = assignment.header, table.sheet, assignment.header.cells

    def cell(self, at: int) -> str:
        return f"{self.header.place}, column {letter(at)} ({self.cells[at]!s:.60})"

    def weigh_rival(self, at: int) -> bool:
        """Deal with a heading whose column another one has. False if it is merely not read."""
        match = self.assignment.rivals.get(at)
        if not match or (name := match.column.name) not in self.table.positions:
            return False
        taken = self.table.positions[name]
        holder = self.assignment.placed[taken]
        fits = min(self.assignment.fit(at, match), self.assignment.fit(taken, holder)) >= 0.5
        is_twice = fold(self.cells[at]) == fold(self.cells[taken]) or not self.sheet.phrases
        if not is_twice and (
            name == self.sheet.declares or (match.basis is Basis.MAPPED and match.column.axis)
        ):
            return True  # Another name beside a code, or the user's choice for the rows with an empty key.
        if match.is_firm and holder.basis is match.basis and (is_twice or match.basis is Basis.MAPPED):
            if is_refused := fits or not self.sheet.phrases:
                self.problems.refuse(self.cell(max(at, taken)), f"a second column for {name}")
            return is_refused
        if not fits or not _is_as_likely(match, holder) or not (differing := self._differences(taken, at)):
            return False
        ours, theirs = zip(*differing, strict=True)
        both = quoted(self.cells[taken], ours), quoted(self.cells[at], theirs)
        remedy = columns_rows(self.sheet.name, (self.cells[taken], name), (self.cells[at], name))
        column = match.column
        if (
            match.conversion.goods == holder.conversion.goods
            and not column.unit.startswith("money")
            and (column.is_figure or column.axis or name == "unit")
        ):
            self.problems.refuse(self.header.place, f"the {name} may be {both[0]} or {both[1]}; {remedy}")
        elif column.is_figure or name in ("family", "recipe"):
            self.problems.warn(
                self.header.place, f"the {name} is {both[0]}, not {both[1]}; to choose, {remedy}"
            )
        else:
            return False
        return True

    def _differences(self, first: int, second: int) -> list[tuple[Any, Any]]:
        """The cells of the rows in which two columns say different things."""
        assignment, found = self.assignment, []
        readers = (
            assignment.reader(first, assignment.placed[first]),
            assignment.reader(second, assignment.rivals[second]),
        )
        lines = (line for _, line in self.header.body if max(first, second) < len(line))
        for pair in dict.fromkeys((line[first], line[second]) for line in lines):
            with suppress(CellError):
                if None not in pair and not _agree(readers[0](pair[0]), readers[1](pair[1])):
                    found.append(pair)
        return found

    def report_guesses(self) -> None:
        guesses = []
        for at, match in sorted(self.assignment.placed.items()):
            heading, name = self.cells[at], match.column.name
            is_by_cells = match.basis is Basis.CELLS
            if name == "unit" if is_by_cells else name == "day" and match.rank >= LAST_RESORT:
                found = quoted(heading, self.assignment.distinct(at))
                remedy = columns_rows(self.sheet.name, (heading, name), (heading, "ignore"))
                self.problems.warn(
                    self.cell(at),
                    f"{found} is read as the {name}, for want of a likelier heading; to be sure, {remedy}",
                )
            elif match.basis >= Basis.GUESSED and match.column is not NOTE:
                guesses.append(f"{heading!s:.60} as {name}" + " (converted)" * (match.conversion.factor != 1))
        if guesses:
            self.problems.notice(self.header.place, f"read {', '.join(guesses)}")

    def report_unread(self, unplaced: list[int]) -> None:
        table, rivals = self.table, self.assignment.rivals
        absent = {key: x for key, x in self.sheet.headings.items() if x.name not in table.positions}
        unread = []
        for at in unplaced:
            heading, rival = self.cells[at], rivals.get(at)
            key = None if table.across or rival else misspelling_of(heading, absent)
            meant = absent[key] if key and absent[key] is not NOTE else None
            is_slip = bool(key and meant) and not _is_worded(heading, str(key))
            why = f" (another column is the {rival.column.name})" if rival else ""
            why = f" (is it {meant.name}?)" if meant else why
            unfit = self._unfit_for(at)
            why = f" as {unfit}, which its cells do not fit" if unfit else why
            if meant and is_slip and meant.since == 1:
                self.problems.refuse(self.cell(at), f"unknown column; did you mean {meant.name!r}?")
            elif (values := self.assignment.distinct(at)) and (is_slip or unfit or self._matters(at, values)):
                self.problems.warn(
                    self.cell(at),
                    f"{quoted(heading, values)} is not read{why}, and may change or limit the rows; "
                    f"if it does not, {columns_rows(self.sheet.name, (heading, 'ignore'))}",
                )
            else:
                unread.append(f"{heading!s:.60}{why}")
        if unread:
            has_orders = (
                table.across and self.sheet.repeats and any(is_total(self.cells[at]) for at in unplaced)
            )
            self.problems.notice(
                self.header.place,
                f"unknown column{'s' * (len(unread) > 1)}, not read: {listing(unread, 30)}",
                NoticeKind.ORDER_LEFT_OUT if has_orders else NoticeKind.NOT_READ,
            )

    def _unfit_for(self, at: int) -> str | None:
        """The figure that a heading stands for and the table lacks, because of the cells below."""
        found = matches(self.sheet, self.cells[at], self.header.glossary)[:1]
        return next(
            (
                match.column.name
                for match in found
                if match.column.is_figure and not match.column.axis and not self.assignment.has(match.column)
                if not self.table.across and self.assignment.fit(at, match) < 1
            ),
            None,
        )

    def _matters(self, at: int, values: list[Any]) -> bool:
        rival = self.assignment.rivals.get(at)
        if rival and (taken := self.table.positions.get(name := rival.column.name)) is not None:
            holder = self.assignment.placed[taken]
            if self.assignment.fit(at, rival) < 0.5:
                if round(rival.rank) < round(holder.rank):
                    return True  # It is the likelier heading, and lost only because of its cells.
            elif name == "quantity":
                # Beside any but the likeliest quantity, another may be what is still due, or a further part.
                is_other = round(holder.rank) > 0 and not mentions(str(self.cells[at]), "weight|base")
                return is_other and bool(self._differences(taken, at))
            elif rival.basis < Basis.PARTIAL:
                # A truck's pallet spaces limit it as much as the payload that was read.
                return name.startswith(("max_", "min_")) or "capacity" in name
        return bool(self.sheet.matters and self.sheet.matters(str(self.cells[at]), values))


def _is_as_likely(rival: Match, holder: Match) -> bool:
    """Whether the wording alone does not prefer the heading that is read."""
    if holder.basis is Basis.MAPPED:
        return False
    if rival.basis >= Basis.PARTIAL > holder.basis:
        return round(rival.rank) < min(round(holder.rank), LAST_RESORT)
    are_both_ours = rival.is_firm and holder.is_firm and rival.column.axis in ("", "days")
    return round(rival.rank) <= round(holder.rank) or are_both_ours


def _agree(first: Any, second: Any) -> bool:
    for one, other in ((first, second), (second, first)):
        if isinstance(one, Weekday) and isinstance(other, datetime.date):
            return one.value == other.weekday()
    if isinstance(first, float) and isinstance(second, float):
        return math.isclose(first, second)
    if isinstance(first, str) and isinstance(second, str):
        return (counted_in(first) or fold(first)) == (counted_in(second) or fold(second))
    return first == second or [] in (first, second)


def _is_worded(heading: Any, meant: str) -> bool:
    """Whether a heading is a name of ours with another word, as `Product group` is, and so no slip."""
    ours = readings(meant)[0].words
    return bool(ours) and "(" not in str(heading) and any(its.words > ours for its in readings(str(heading)))
