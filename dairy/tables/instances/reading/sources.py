"""Finding each table among the sheets of a workbook or the files of a folder."""

import fnmatch
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from dairy.errors import InputError
from dairy.io.validation import nearest
from dairy.tables.language.phrases import expand, readings
from dairy.tables.language.words import words_of
from dairy.tables.parsing import csv_files
from dairy.tables.parsing.grid import Grid, Problems, fold, slug
from dairy.tables.parsing.headings.header import misspelling_of
from dairy.tables.parsing.headings.matching import Glossary, matches
from dairy.tables.parsing.notices import NoticeKind
from dairy.tables.parsing.schema import Sheet

GUIDE = "guide"
_SET_ASIDE = {
    "old",
    "backup",
    "bak",
    "copy",
    "archive",
    "draft",
    "previous",
    "last",
    "history",
    "alt",
    "kopie",
}
_ROWS_SEARCHED = 30


@dataclass(frozen=True, eq=False)
class Entry:
    """A sheet or file, which `load` reads for the table that it is taken to hold."""

    name: str
    place: str
    load: Callable[[Sheet, Problems], Grid]


def read_grids(
    path: Path, sheets: Iterable[Sheet], unread: Collection[str], problems: Problems
) -> dict[str, Grid]:
    """The grid of each of `sheets` that the workbook or folder has, by the sheet's name."""
    source = Source(path, sheets, problems)
    source.find({})
    return source.grids(unread)


class Source:
    """The sheets or files at a path, and which of `sheets` each one holds.

    Attributes:
        found: The entry of each table, by our name for it.
        guessed: The tables that were found by a guess.
    """

    def __init__(self, path: Path, sheets: Iterable[Sheet], problems: Problems) -> None:
        self.path, self.problems = path, problems
        self.sheets = {sheet.name: sheet for sheet in sheets}
        self.known = {
            name: sheet for sheet in self.sheets.values() for name in (sheet.name, *sheet.aliases.split())
        }
        self.found: dict[str, Entry] = {}
        self.guessed: set[str] = set()
        self._encoding: str | None = None
        self.entries = self._text_files(csv_files.SUFFIXES) if path.is_dir() else list(_sheets_of(path))

    def named(self, table: str) -> Entry | None:
        """The entry that has our own name for a table."""
        return next((entry for entry in self.entries if slug(entry.name) == table), None)

    def find(self, patterns: Mapping[str, str]) -> None:
        """Place the tables. `patterns` are the user's own names for some."""
        self._find(patterns)
        if self.path.is_dir() and (self._absent(required=True) or patterns.keys() - self.found.keys()):
            # Only now, since a complete folder may hold plans and notes too.
            self.entries += [*self._text_files((".txt",)), *self._workbooks()]
            self.found, self.guessed = {}, set()
            self._find(patterns)
        for sheet in self._absent(required=True):
            if sheet.name not in patterns:
                self._find_by_headings(sheet)
        for table in patterns.keys() - self.found.keys():
            self.problems.refuse("table columns", f"no sheet or file is called {patterns[table]!r}")

    def _find(self, patterns: Mapping[str, str]) -> None:
        for table, pattern in patterns.items():
            for entry in self._free():
                texts = entry.name, entry.place
                if any(fnmatch.fnmatchcase(fold(text), fold(pattern).replace("[", "[[]")) for text in texts):
                    self._take(table, entry)
        for entry in self._free():
            if (sheet := self.known.get(slug(entry.name))) and sheet.name not in patterns:
                self._take(sheet.name, entry)
        guesses: dict[str, list[tuple[int, Entry]]] = {}
        for entry in self._free():
            if guess := self._guess(entry.name):
                guesses.setdefault(guess[0], []).append((guess[1], entry))
        for sheet in (sheet for sheet in self._absent() if sheet.name in guesses.keys() - patterns.keys()):
            best = [entry for spare, entry in guesses[sheet.name] if not spare] or [
                entry for _, entry in guesses[sheet.name]
            ]
            if len(best) > 1 and sheet.required:
                remedy = "remove one, or name the right one in the table `columns`"
                self.problems.refuse(
                    best[1].place, f"may hold the {sheet.name}, as may {best[0].place}; {remedy}"
                )
            if len(best) == 1 or sheet.required:
                self.found[sheet.name] = best[0]
                self.guessed.add(sheet.name)

    def _take(self, table: str, entry: Entry) -> None:
        if self.found.setdefault(table, entry) is not entry:
            self.problems.refuse(entry.place, f"a second table of {table}")

    def _free(self) -> list[Entry]:
        return [entry for entry in self.entries if entry not in self.found.values()]

    def _absent(self, *, required: bool = False) -> list[Sheet]:
        return [
            sheet
            for name, sheet in self.sheets.items()
            if name not in self.found and sheet.required >= required
        ]

    def _guess(self, name: str) -> tuple[str, int] | None:
        """The table whose usual name a sheet's contains, and how many words are to spare."""
        words, options = words_of(name), []
        for reading in readings(name)[:1] if _SET_ASIDE.isdisjoint(words) else ():
            for sheet in (sheet for sheet in self.sheets.values() if sheet.phrases):
                for _, phrase in expand(f"{sheet.phrases}, {sheet.name.replace('_', ' ')}"):
                    if reading.contains(phrase):
                        # Of `Customer orders`, the last word says what it is.
                        last = max((words.index(word) for word in phrase.words if word in words), default=0)
                        options.append((len(phrase.words) + len(phrase.units), last, sheet.name))
        return (max(options)[2], len(words) - max(options)[0]) if options else None

    def _find_by_headings(self, sheet: Sheet) -> None:
        """A sheet called `Sheet1` or `VA05` is known by having every column that a table needs."""
        needed = {column.name for column in sheet.columns if column.required}
        fitting = []
        for entry in self._free() if len(needed) > 1 and sheet.phrases else ():
            with suppress(InputError):
                for _, line in entry.load(sheet, Problems(quiet=True)).rows[:_ROWS_SEARCHED]:
                    found = (matches(sheet, cell, Glossary()) for cell in line[:100] if isinstance(cell, str))
                    if needed <= {match.column.name for some in found for match in some}:
                        fitting.append(entry)
                        break
        if len(fitting) == 1 and _SET_ASIDE.isdisjoint(words_of(fitting[0].name)):
            self.found[sheet.name] = fitting[0]
            self.guessed.add(sheet.name)

    def grids(self, unread: Collection[str]) -> dict[str, Grid]:
        """Read what was found, and report the rest but for the names in `unread`."""
        grids = {}
        failures: list[str] = []
        for name, entry in self.found.items():
            try:
                grids[name] = entry.load(self.sheets[name], self.problems)
            except InputError as error:
                failures += error.problems
        if failures:
            raise InputError(*dict.fromkeys([*self.problems.found, *failures]))
        absent = {sheet.name: sheet for sheet in self._absent()}
        for entry in self._free():
            if slug(entry.name) not in unread:
                self._report_unknown(entry, absent)
        for sheet in self._absent(required=True):
            place = f"{sheet.name}.csv" if self.path.is_dir() else f"sheet {sheet.name}"
            remedy = "; the table `columns` can name the sheet that holds it" * bool(
                sheet.phrases and self._free()
            )
            self.problems.refuse(place, f"is missing{remedy}")
        return grids

    def _report_unknown(self, entry: Entry, absent: Mapping[str, Sheet]) -> None:
        key = slug(entry.name)
        if (meant := misspelling_of(key, absent)) and absent[meant].since == 1:
            self.problems.refuse(entry.place, f"unknown table; did you mean {meant!r}?")
            return
        has_orders = "orders" in self.sheets and "order" in words_of(entry.name)
        kind = NoticeKind.ORDER_LEFT_OUT if has_orders else NoticeKind.NOT_READ
        self.problems.notice(entry.place, f"unknown table, not read{nearest(key, absent)}", kind)

    def _files(self, suffixes: Collection[str]) -> list[Path]:
        try:
            files = sorted(self.path.iterdir())
        except OSError as error:
            raise InputError(f"cannot be read: {error.strerror}") from None
        return [
            file for file in files if file.suffix.lower() in suffixes and not file.name.startswith((".", "~"))
        ]

    def _text_files(self, suffixes: Collection[str]) -> list[Entry]:
        files = self._files(suffixes)
        for file in (file for file in files if "setting" in words_of(file.stem)):
            self._encoding = self._encoding or csv_files.declared_encoding(file)
        return [Entry(file.stem, file.name, partial(self._read_text, file)) for file in files]

    def _read_text(self, file: Path, sheet: Sheet, problems: Problems) -> Grid:
        def is_heading(field: str) -> bool:
            return (
                bool(field)
                and len(field) < 80
                and bool(matches(sheet, field, Glossary(), guess=not field[0].isdigit()))
            )

        return csv_files.read_csv(file, sheet.column, self._encoding, problems, is_heading)

    def _workbooks(self) -> Iterator[Entry]:
        """Many systems export each list as a workbook of one sheet."""
        for file in self._files((".xlsx",)):
            sheets = list(_sheets_of(file, f"{file.name}, "))
            yield from [Entry(file.stem, file.name, sheets[0].load)] if len(sheets) == 1 else sheets


def _sheets_of(path: Path, prefix: str = "") -> Iterator[Entry]:
    from dairy.tables.parsing.workbook import Workbook  # openpyxl is slow to import

    book = Workbook(path)

    def load(title: str, _sheet: Sheet, _problems: Problems) -> Grid:
        return book.grid(title, prefix)

    return (Entry(title, f"{prefix}sheet {title}", partial(load, title)) for title in book.titles)
