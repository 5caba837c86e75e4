"""Accounting for every row of a table, and for every quantity of orders and stock."""

from collections import Counter, defaultdict

from dairy.io.labels import amount_text
from dairy.tables.parsing.grid import Problems
from dairy.tables.parsing.notices import NoticeKind, Tally, rows_of
from dairy.tables.parsing.schema import Row, Table

USED = ""


class Ledger:
    """What became of the quantities of one table, in the file's own units."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self._amounts: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
        self._numbers: dict[str, set[int]] = defaultdict(set)
        self._outcomes: dict[int, tuple[str, str]] = {}

    def enter(self, row: Row, amount: float, reason: str = USED) -> None:
        """Book a part of a row. The row counts as used if any part of it is."""
        unit = row.stated[1] if row.stated else ""
        self._amounts[reason][unit] += amount
        self._numbers[reason].add(row.number)
        if reason == USED or row.number not in self._outcomes:
            self._outcomes[row.number] = reason, unit

    def close(self, what: str, problems: Problems, kinds: dict[str, NoticeKind], usual: NoticeKind) -> None:
        """Add the tallies, and a notice for each reason. Its kind is `usual` unless `kinds` has it."""
        table, counts = self.table, Counter(self._outcomes.values())
        for reason, amounts in sorted(self._amounts.items(), key=lambda entry: entry[0] != USED):
            problems.tallies += [
                Tally(table.place, table.sheet.name, counts[reason, unit], round(amount, 9), unit, reason)
                for unit, amount in amounts.items()
            ]
            totals = [f"{amount_text(amount)} {unit}".strip() for unit, amount in amounts.items() if amount]
            if reason != USED and totals:
                place = rows_of(table.place, sorted(self._numbers[reason]))
                text = f"{reason}; {' and '.join(totals)} {what} and left out"
                problems.notice(place, text, kinds.get(reason, usual))
        problems.tallies += _skipped(table)


def tally_rows(table: Table, problems: Problems) -> None:
    """The tallies of a table without quantities."""
    used = {row.number for row in table.rows}.difference(*table.skipped.values())
    problems.tallies += [Tally(table.place, table.sheet.name, len(used)), *_skipped(table)]


def _skipped(table: Table) -> list[Tally]:
    skipped = ((reason, len(set(numbers))) for reason, numbers in table.skipped.items() if numbers)
    return [Tally(table.place, table.sheet.name, count, left_out=reason) for reason, count in skipped]
