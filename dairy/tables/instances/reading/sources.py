"""Finding each table among the sheets of a workbook or the files of a folder."""

import fnmatch
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from dairy.errors import InputError
from dairy.io.validation import nearest
from dairy.tables.language.phrases import expand, readings
from dairy.tables.language.words import words_of
from dairy.tables.parsing import csv_files
from dairy.tables.parsing.grid import Grid, Problems, fold, slug
from dairy.tables.parsing.headings.matching import Glossary, matches
from dairy.tables.parsing.headings.questions import misspelling_of
from dairy.tables.parsing.notices import NoticeKind, Tally
from dairy.tables.parsing.schema import Sheet

GUIDE = "guide"
OTHER_SPREADSHEETS = (".xls", ".xlsb", ".ods", ".numbers")
_SET_ASIDE = {
    *["old", "backup", "bak", "copy", "archive", "draft", "previous", "last", "history", "alt", "kopie"]
}
_ROWS_SEARCHED = 30
_SAVE_AGAIN = "open it in a spreadsheet, and save it as .xlsx or as CSV UTF-8"


@dataclass(frozen=True, eq=False)
class Entry:
    """A sheet or file, which `load` reads for the table that it is taken to hold."""

    name: str
    place: str
    load: Callable[[Sheet, Problems], Grid]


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
        self._files = _files_in(path) if path.is_dir() else []
        self.entries = self._open(csv_files.SUFFIXES) if path.is_dir() else list(_sheets_of(path))

    def named(self, table: str) -> Entry | None:
        """The entry that has our own name for a table."""
        return next((entry for entry in self.entries if slug(entry.name) == table), None)

    def find(self, patterns: Mapping[str, str]) -> None:
        """Place the tables. `patterns` are the user's own names for some."""
        self._find(patterns)
        # A folder may hold plans and notes too, so other files are opened only for a table that it lacks.
        is_incomplete = self._absent(required=True) or patterns.keys() - self.found.keys()
        lacking = {sheet.name for sheet in self._absent()}
        more = self._open(
            (".txt", ".xlsx", ".xlsm", *OTHER_SPREADSHEETS),
            lambda file: bool(is_incomplete) or self._suggested(file.stem) in lacking,
        )
        if more:
            self.entries += more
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
                rows = " or ".join(f"`{sheet.name},{entry.name},,,`" for entry in best)
                remedy = f"remove one, or add {rows} to the table `columns` (table,sheet,heading,column,unit)"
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

    def _suggested(self, name: str) -> str | None:
        """The table that a name stands for, or contains."""
        sheet, guess = self.known.get(slug(name)), self._guess(name)
        return sheet.name if sheet else guess[0] if guess else None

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
        for file in self._files:
            self._leave_out(file.stem, file.name, "not read")
        for sheet in self._absent(required=True):
            place = f"{sheet.name}.csv" if self.path.is_dir() else f"sheet {sheet.name}"
            remedy = "; the table `columns` can name the sheet that holds it" * bool(
                sheet.phrases and self._free()
            )
            old = [x.place for x in self._free() if x.place.lower().endswith(OTHER_SPREADSHEETS)]
            remedy = f"; if it is {' or '.join(old)}, {_SAVE_AGAIN}" if old else remedy
            self.problems.refuse(place, f"is missing{remedy}")
        return grids

    def _report_unknown(self, entry: Entry, absent: Mapping[str, Sheet]) -> None:
        key = slug(entry.name)
        if (meant := misspelling_of(key, absent)) and absent[meant].since == 1:
            self.problems.refuse(entry.place, f"unknown table; did you mean {meant!r}?")
            return
        self._leave_out(entry.name, entry.place, f"unknown table, not read{nearest(key, absent)}")

    def _leave_out(self, name: str, place: str, reason: str) -> None:
        """Name a sheet or file that is not read, with a warning if it seems to hold one of the tables."""
        kind = NoticeKind.NOT_READ
        if table := self._suggested(name):
            taken = self.found.get(table)
            reason = f"not read, though it may hold {table}" + (f"; {taken.place} is read" if taken else "")
            kind = NoticeKind.DOUBT
        if "orders" in self.sheets and (table == "orders" or {"order", "forecast"} & {*words_of(name)}):
            kind = NoticeKind.ORDER_LEFT_OUT
        self.problems.notice(place, reason, kind)
        self.problems.tallies.append(Tally(place, "", None, left_out=reason))

    def _open(self, suffixes: Collection[str], is_wanted: Callable[[Path], bool] = bool) -> list[Entry]:
        """The entries of these files, which are taken off the list of those that are not read."""
        files = [file for file in self._files if file.suffix.lower() in suffixes and is_wanted(file)]
        self._files = [file for file in self._files if file not in files]
        return [entry for file in files for entry in self._entries(file)]

    def _entries(self, file: Path) -> list[Entry]:
        if file.suffix.lower() in OTHER_SPREADSHEETS:
            return [Entry(file.stem, file.name, partial(_refuse_format, file))]
        if file.suffix.lower() in (".xlsx", ".xlsm"):
            # Many systems export each list as a workbook, with one sheet that has no name of ours.
            sheets = list(_sheets_of(file, f"{file.name}, "))
            if len(sheets) == 1:
                return [Entry(file.stem, file.name, sheets[0].load)]
            is_one_list = self._suggested(file.stem) and not any(self._suggested(x.name) for x in sheets)
            return [replace(x, name=file.stem) for x in sheets[:1]] + sheets[1:] if is_one_list else sheets
        if "setting" in words_of(file.stem):
            self._encoding = self._encoding or csv_files.declared_encoding(file)
        return [Entry(file.stem, file.name, partial(self._read_text, file))]

    def _read_text(self, file: Path, sheet: Sheet, problems: Problems) -> Grid:
        def is_heading(field: str) -> bool:
            return (
                bool(field)
                and len(field) < 80
                and bool(matches(sheet, field, Glossary(), guess=not field[0].isdigit()))
            )

        return csv_files.read_csv(file, sheet.column, self._encoding, problems, is_heading)


def _files_in(folder: Path) -> list[Path]:
    try:
        return [
            file
            for file in sorted(folder.iterdir())
            if not file.name.startswith((".", "~")) and not file.is_dir()
        ]
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None


def _refuse_format(file: Path, sheet: Sheet, _problems: Problems) -> Grid:
    raise InputError(
        f"{file.name}: seems to hold the {sheet.name}, but {file.suffix.lower()} files are not read; "
        + _SAVE_AGAIN
    )


def _sheets_of(path: Path, prefix: str = "") -> Iterator[Entry]:
    from dairy.tables.parsing.workbook import Workbook  # openpyxl is slow to import

    book = Workbook(path)

    def load(title: str, _sheet: Sheet, _problems: Problems) -> Grid:
        return book.grid(title, prefix)

    return (Entry(title, f"{prefix}sheet {title}", partial(load, title)) for title in book.titles)
