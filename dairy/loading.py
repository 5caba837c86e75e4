"""Instances and plans in every form that a user keeps them."""

import datetime
import logging
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from dairy.errors import InputError
from dairy.instance import Floats, Instance
from dairy.io.benchmarks import READERS
from dairy.io.files import FilePath
from dairy.io.instance_format import read_instance, write_instance
from dairy.io.plan_format import read_plan
from dairy.plan import Plan
from dairy.tables.instances.building import build_instance
from dairy.tables.instances.reading import Tables, read_tables
from dairy.tables.instances.tabulating import tabulate
from dairy.tables.instances.writing import write_tables_folder, write_tables_workbook
from dairy.tables.parsing.grid import Problems, tidy
from dairy.tables.parsing.notices import Notice
from dairy.tables.plans.reading import read_plan_workbook
from dairy.tables.rolling.carrying import carry, require_carried, rolled_instance
from dairy.tables.rolling.editing import write_edited
from dairy.tables.rolling.revising import Revision

KALLEH = "kalleh"
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm")
_OTHER_SUFFIXES = (".csv", ".tsv", ".txt", ".xls", ".xlsb", ".ods", ".numbers")
_FILE_SUFFIXES = (".json", *_OTHER_SUFFIXES, *WORKBOOK_SUFFIXES, *READERS)
_FORMS = "expected a .json file, an .xlsx workbook or a folder of CSV files"

_log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class LoadedInput:
    """An instance with what its reader has to tell about the file.

    Attributes:
        instance: The planning problem.
        notices: What was left out, guessed or doubted. Each has been logged as a warning too.
        km: `[places, places]`, from row to column, if tables give distances or coordinates. It can label
            the output also where the instance holds only the cost of each leg.
    """

    instance: Instance
    notices: tuple[Notice, ...] = ()
    km: Floats | None = None


def load_input(source: FilePath) -> LoadedInput:
    """Read an instance as `load_instance` does, and keep the reader's notices.

    Args:
        source: Anything that `load_instance` reads.

    Returns:
        The instance, the notices and the kilometres.

    Raises:
        InputError: With the place and cause of every problem.
    """
    instance, tables = _load(source)
    return LoadedInput(instance, tables.notices if tables else (), instance.known_km)


def load_instance(source: FilePath) -> Instance:
    """Read an instance in any form.

    Args:
        source: A `.json` file, an `.xlsx` workbook, a folder of CSV files, a `.vrp` or `.prp` benchmark
            file, or `"kalleh"` for the built-in case.

    Returns:
        The validated instance.

    Raises:
        InputError: With the place and cause of every problem.
    """
    return _load(source)[0]


def save_instance(instance: Instance, target: FilePath) -> None:
    """Write an instance in the form that the name of `target` gives.

    Args:
        instance: The problem.
        target: A `.json` file or an `.xlsx` workbook. Any other name is a folder of CSV files.

    Raises:
        InputError: If the name is that of a form which is not written.
    """
    _save(instance, None, Path(target))


def convert(source: FilePath, target: FilePath) -> None:
    """Write an instance in another form. Between tables, the layout, distances and notes are kept.

    Args:
        source: Anything that `load_instance` reads.
        target: Anything that `save_instance` writes.

    Raises:
        InputError: If the source is bad, or is the target itself.
    """
    instance, tables = _load(source)
    if source != KALLEH and Path(target).exists() and Path(target).samefile(source):
        raise InputError(f"{target}: is the input itself; choose another name")
    _save(instance, tables, Path(target))


def load_plan(source: FilePath, instance: Instance) -> Plan:
    """Read a plan without judging it.

    Args:
        source: A `plan.json`, or a plan workbook.
        instance: The problem, to which a workbook's dates and spellings are matched.

    Returns:
        The plan, which `check` can then price.

    Raises:
        InputError: If the file is malformed.
    """
    path = Path(source)
    if path.suffix.lower() not in WORKBOOK_SUFFIXES:
        return read_plan(path)
    with _naming(path):
        return read_plan_workbook(path, instance)


def roll(
    source: FilePath, plan: Plan, target: FilePath, start: datetime.date | int | None = None
) -> LoadedInput:
    """Write the input of the next plan: past days are gone, and the stock is what `plan` leaves.

    The plant's stock keeps the days on which it was made, and what the centers hold becomes their opening
    stock. Tables keep all else as it was laid out, if `target` has the form of `source`.

    Args:
        source: The input that was planned.
        plan: A valid plan for it.
        target: A workbook, folder or `.json` file that does not exist yet.
        start: The first day of the next plan, as a date or a day of `source`. None: the day after its last.

    Returns:
        The next input as it reads back, with the notices of writing and of reading it.

    Raises:
        InputError: If the plan breaks a rule, `start` is out of range, or `target` exists.
    """
    path, problems = Path(target), Problems()
    if path.exists() and not (path.is_dir() and not any(path.iterdir())):
        raise InputError(f"{target}: exists, and may hold newer orders; remove it or choose another name")
    instance, tables = _load(source, Problems(quiet=True))
    carried = carry(instance, plan, start)
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent, prefix=".") as scratch:
        draft = Path(scratch, path.resolve().name)
        if tables:
            origin = Path(__file__).with_name(KALLEH) if source == KALLEH else Path(source)
            suffix = "" if origin.is_dir() else origin.suffix.lower()
            is_same_form = draft.suffix.lower() == suffix or not (
                suffix or draft.suffix.lower() in _FILE_SUFFIXES
            )
            copy = draft if is_same_form else Path(scratch, "copy", draft.stem + suffix)
            revision = Revision(tables, instance, carried, problems)
            write_edited(origin, copy, revision.edits.values(), revision.pages, tables.files, problems)
            if not is_same_form:
                _save(*_load(copy, Problems(quiet=True)), draft)
        else:
            _save(rolled_instance(instance, carried), None, draft)
        rolled, _ = _load(draft, problems)
        require_carried(instance, carried, rolled)
        draft.replace(path)
    return LoadedInput(rolled, problems.by_urgency(), rolled.known_km)


def _load(source: FilePath, problems: Problems | None = None) -> tuple[Instance, Tables | None]:
    path = Path(source)
    if source == KALLEH:
        if path.exists():
            _log.warning("%s is the built-in case; for your own folder, write ./%s", KALLEH, KALLEH)
        path = Path(__file__).with_name(KALLEH)
    if not _is_folder(path) and path.suffix.lower() not in WORKBOOK_SUFFIXES:
        if path.suffix.lower() in _OTHER_SUFFIXES:
            raise InputError(f"{source}: {_FORMS}")
        return READERS.get(path.suffix.lower(), read_instance)(path), None
    problems = problems or Problems()
    with _naming(path):
        tables = read_tables(path, problems)
        file_name = os.fsencode(path.resolve().stem).decode(errors="replace")
        tables.settings.setdefault("name", tidy(file_name) or "plan")
        instance = build_instance(tables, problems)
    tables.notices = problems.by_urgency()
    return instance, tables


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(
            *(
                problem if problem.startswith((f"{path}:", f"{path}{os.sep}")) else f"{path}: {problem}"
                for problem in error.problems
            )
        ) from None


def _is_folder(path: Path) -> bool:
    try:
        return path.is_dir()
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None


def _save(instance: Instance, tables: Tables | None, target: Path) -> None:
    suffix = target.suffix.lower()
    if suffix == ".json":
        write_instance(instance, target)
    elif suffix == ".xlsx":
        write_tables_workbook(tables or tabulate(instance), target)
    elif target.is_file() or (suffix in _FILE_SUFFIXES and not target.is_dir()):
        raise InputError(f"{target}: {_FORMS}")
    else:
        write_tables_folder(tables or tabulate(instance), target)
