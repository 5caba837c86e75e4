"""Keys that are left empty: as merged cells and outlines have them, or because a row lacks its own."""

import itertools
from collections.abc import Sequence
from typing import Any

from dairy.tables.language.phrases import LAST_RESORT
from dairy.tables.parsing.grid import Problems
from dairy.tables.parsing.headings.header import Header
from dairy.tables.parsing.headings.matching import Basis
from dairy.tables.parsing.notices import columns_rows, rows_of, settings_rows
from dairy.tables.parsing.schema import Row, Table

_REPEAT = settings_rows("empty_keys", "repeat")


class EmptyKeys:
    """Fills in empty keys from the row above, and asks or warns where a row may be another order.

    Args:
        header: The table's header.
        table: The table that it found.
        lines: The cells of the rows, each as wide as the header.
        always: Whether the user has said that empty keys repeat.
    """

    def __init__(self, header: Header, table: Table, lines: Sequence[list[Any]], *, always: bool) -> None:
        self.table, self.always = table, always
        self.problems: Problems = header.problems
        sheet, assignment = table.sheet, header.assignment
        keys = {at: match.column for at, match in sorted(assignment.placed.items()) if match.column.axis}
        self.keys = keys
        may_repeat = sheet.phrases and (sheet.repeats or sheet.spreads)
        self.repeating = [at for at, key in keys.items() if key.required and may_repeat]
        self.figures = [at for name, at in table.positions.items() if name != "note" and at not in keys]
        self.figures += table.label_positions
        self.number = table.positions.get("order_number", -1)
        # An export that gives an order's number and status on its first row only leaves a key empty below.
        self.shared = [
            at
            for at, match in assignment.placed.items()
            if match.column.shared
            and any(all((x[at] is None) == (x[key] is None) for x in lines) for key in self.repeating)
        ]
        rivals = sorted(assignment.rivals.items(), key=lambda pair: pair[1].rank)
        rivals = [pair for pair in rivals if pair[1].rank < LAST_RESORT and pair[0] not in keys]
        self.rivals = {
            at: [x for x, match in rivals if match.column is key and assignment.fit(x, match)]
            for at, key in keys.items()
        }
        self.fallbacks = [
            (at, other)
            for at in keys
            for other in self.rivals[at]
            if assignment.rivals[other].basis is Basis.MAPPED
        ]
        # Where a table writes a key out again, an empty one is no sign of a repeat.
        self.written_out = {
            at
            for at in self.repeating
            for above, line in itertools.pairwise(lines)
            if line[at] is not None and line[at] == above[at] and line[:at] in (above[:at], [None] * at)
        }
        self.sure: list[int] = []
        self.unsure: list[int] = []

    def fill(self, row: Row, line: list[Any], above: list[Any]) -> None:
        """The last key names the row itself, so it is not repeated unless others are empty with it."""
        for at, other in self.fallbacks:
            line[at] = line[other] if line[at] is None else line[at]
        empty = [at for at in self.repeating if line[at] is None]
        if not empty or not above:
            return
        if len(empty) == len(self.repeating):
            empty = empty[:1] if self.table.across and self.table.sheet.repeats else []
        elif empty[-1] == self.repeating[-1] and not (len(empty) > 1 and self._has_figures(line)):
            empty.pop()
        if empty:
            (self.sure if self.always or self._continues(row, line, above, empty) else self.unsure).append(
                row.number
            )
        is_same_order = len(empty) > 1 or (empty and self.number in self.shared and line[self.number] is None)
        row.repeated = {at: above[at] for at in empty + self.shared * bool(is_same_order) if line[at] is None}
        for at, cell in row.repeated.items():
            line[at] = cell

    def _continues(self, row: Row, line: list[Any], above: list[Any], empty: list[int]) -> bool:
        """Whether the row surely belongs to the one above. One that shows that it does not is refused."""
        number = self.number
        is_other_order = number >= 0 and line[number] not in (None, above[number])
        for at in empty:
            own = [other for other in self.rivals[at] if line[other] not in (None, above[other])]
            if own or (is_other_order and number < at):
                self._ask(row, line, above, at, own[0] if own else number)
        if number >= 0 and above[number] is not None and not is_other_order:
            return True
        is_outline = all(cell is None for cell in line[: empty[-1]])
        return is_outline and not is_other_order and self.written_out.isdisjoint(empty)

    def heads_a_group(self, line: list[Any]) -> bool:
        """Whether the row only names the day or customer of those below, which leave it empty."""
        keys = self.repeating
        is_open = bool(keys) and line[keys[-1]] is None and line[keys[0]] is not None
        return is_open and self.table.sheet.repeats and not self._has_figures(line)

    def _has_figures(self, line: list[Any]) -> bool:
        return any(line[at] is not None for at in self.figures)

    def _ask(self, row: Row, line: list[Any], above: list[Any], at: int, sign: int) -> None:
        table, name = self.table, self.keys[at].name
        heading, remedy = (
            table.headings[sign],
            f"to take {str(above[at])!r:.60} from the row above, {_REPEAT}",
        )
        if sign in self.rivals[at]:
            rows = columns_rows(table.sheet.name, (table.headings[at], name), (heading, name))
            remedy = f"to take that, {rows.replace('` or `', '` and then `')}; {remedy}"
        self.problems.refuse(
            table.cell(row, name),
            f"is empty, and the row has its own {str(heading)!r:.60}, {str(line[sign])!r:.60}. "
            f"Fill it in; or, {remedy}",
        )

    def report(self) -> None:
        place, text = self.table.place, "an empty key repeats the row above"
        if self.sure and not self.table.across:
            self.problems.notice(rows_of(place, self.sure), text)
        if self.unsure and not self.problems.found:
            doubt = f"{text}, though the row may lack its own; if that is meant, {_REPEAT}"
            self.problems.warn(rows_of(place, self.unsure), doubt)
