"""Instances and plans in every form that a user keeps them.

The tables are slow to import, and a run on a generated instance or a JSON file needs none of them.
"""

import datetime
import logging
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from dairy.errors import InputError
from dairy.instance import Floats, Instance
from dairy.io.benchmarks import READERS, Remark
from dairy.io.files import FilePath, read_json
from dairy.io.instance_format import fingerprint, instance_from_dict, read_instance, write_instance
from dairy.io.plan_format import read_plan
from dairy.plan import Plan
from dairy.replanning.entries import Entry, Labels
from dairy.support.atomic import replacing, write_atomically
from dairy.tables.parsing.grid import Problems, tidy
from dairy.tables.parsing.notices import Notice, NoticeKind, Tally

if TYPE_CHECKING:
    from dairy.tables.instances.reading import Tables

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
        tallies: What was used and left out of each sheet or file: the orders first, and then the stock.
        pins: The rows of the table `pins`, which are no part of the instance.
        actuals: Likewise for `actuals`.
        labels: Order numbers, phone numbers and the like, for the printed pages.
        forecast_share: `[days, centers, products]`: the share of each order that is a forecast and not firm.
            None if no order is marked as a forecast.
    """

    instance: Instance
    notices: tuple[Notice, ...] = ()
    km: Floats | None = None
    tallies: tuple[Tally, ...] = ()
    pins: tuple[Entry, ...] = ()
    actuals: tuple[Entry, ...] = ()
    labels: Labels = field(default_factory=Labels)
    forecast_share: Floats | None = None


def load_input(source: FilePath, *, rounding: str | None = None) -> LoadedInput:
    """Read an instance as `load_instance` does, and keep the reader's notices.

    Args:
        source: Anything that `load_instance` reads.
        rounding: How the distances of a benchmark file are rounded: `nearest`, `none`, `tenths`, `down` or
            `up`. None: as is usual for its set.

    Returns:
        The instance, with all else that its source holds.

    Raises:
        InputError: With the place and cause of every problem.
    """
    return _load(source, rounding=rounding)[0]


def load_instance(source: FilePath, *, rounding: str | None = None) -> Instance:
    """Read an instance in any form.

    Args:
        source: A `.json` file, an `.xlsx` workbook, a folder of CSV files, a `.vrp` or `.prp` benchmark
            file, or `"kalleh"` for the built-in case.
        rounding: As for `load_input`.

    Returns:
        The validated instance.

    Raises:
        InputError: With the place and cause of every problem.
    """
    return _instance_alone(source, _load(source, rounding=rounding)[0])


def save_instance(instance: Instance, target: FilePath) -> None:
    """Write an instance in the form that the name of `target` gives.

    Args:
        instance: The problem.
        target: A `.json` file or an `.xlsx` workbook. Any other name is a folder of CSV files.

    Raises:
        InputError: If the name is that of a form which is not written, or the file would not read back.
    """
    _save(instance, None, Path(target))


def convert(source: FilePath, target: FilePath, *, rounding: str | None = None) -> None:
    """Write an instance in another form. Between tables, the layout, distances and notes are kept.

    Args:
        source: Anything that `load_instance` reads.
        target: Anything that `save_instance` writes.
        rounding: As for `load_input`.

    Raises:
        InputError: If the source is bad, or is the target itself, or if the target would not read back.
    """
    loaded, tables = _load(source, rounding=rounding)
    if source != KALLEH and Path(target).exists() and Path(target).samefile(source):
        raise InputError(f"{target}: is the input itself; choose another name")
    is_json = Path(target).suffix.lower() == ".json"
    _save(_instance_alone(source, loaded) if is_json else loaded.instance, tables, Path(target))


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
    from dairy.tables.plans.reading import read_plan_workbook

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
        plan: A plan for it. Its days before `start` are facts, as the table `actuals` corrects them.
        target: A workbook, folder or `.json` file that does not exist yet.
        start: The first day of the next plan, as a date or a day of `source`. None: the day after its last.

    Returns:
        The next input as it reads back, with the notices of writing and of reading it.

    Raises:
        InputError: If the plan names what the input lacks, `start` is out of range, or `target` exists.
    """
    from dairy.tables.rolling.carrying import carry, require_carried, rolled_instance
    from dairy.tables.rolling.editing import write_edited
    from dairy.tables.rolling.revising import Revision

    path, problems = Path(target), Problems()
    if path.exists() and not (path.is_dir() and not any(path.iterdir())):
        raise InputError(f"{target}: exists, and may hold newer orders; remove it or choose another name")
    loaded, tables = _load(source, Problems(quiet=True))
    instance = loaded.instance
    carried = carry(instance, plan, start, loaded.actuals, problems)
    with replacing(path) as draft:
        if tables:
            origin = Path(__file__).with_name(KALLEH) if source == KALLEH else Path(source)
            suffix = "" if origin.is_dir() else origin.suffix.lower()
            is_same_form = draft.suffix.lower() == suffix or not (
                suffix or draft.suffix.lower() in _FILE_SUFFIXES
            )
            copy = draft if is_same_form else draft.parent / f"{draft.name} copy" / (draft.stem + suffix)
            revision = Revision(tables, instance, carried, problems)
            write_edited(origin, copy, revision.edits.values(), revision.pages, tables.files, problems)
            if not is_same_form:
                edited, edited_tables = _load(copy, Problems(quiet=True))
                _write(edited.instance, edited_tables, draft)
        else:
            _write(rolled_instance(instance, carried), None, draft)
        rolled, _ = _load(draft, problems)
        require_carried(instance, carried, rolled.instance)
    return rolled


def _load(
    source: FilePath, problems: Problems | None = None, *, rounding: str | None = None
) -> "tuple[LoadedInput, Tables | None]":
    path, problems = Path(source), problems or Problems()
    if source == KALLEH:
        if path.exists():
            _log.warning("%s is the built-in case; for your own folder, write ./%s", KALLEH, KALLEH)
        path = Path(__file__).with_name(KALLEH)
    suffix = "" if (is_folder := _is_folder(path)) else path.suffix.lower()
    if rounding is not None and suffix not in READERS:
        raise InputError(f"{source}: rounding applies to {' and '.join(READERS)} files only")
    if suffix in _OTHER_SUFFIXES:
        raise InputError(f"{source}: {_FORMS}")
    if is_folder or suffix in WORKBOOK_SUFFIXES:
        return _load_tables(path, problems)
    remarks: list[Remark] = []
    instance = READERS[suffix](path, rounding, remarks) if suffix in READERS else read_instance(path)
    for text, is_warning in remarks:
        problems.notice(path.name, text, NoticeKind.DOUBT if is_warning else NoticeKind.READ_AS)
    return LoadedInput(instance, problems.by_urgency(), instance.known_km), None


def _load_tables(path: Path, problems: Problems) -> "tuple[LoadedInput, Tables]":
    from dairy.tables.instances.building import build_instance
    from dairy.tables.instances.reading import read_tables

    with _naming(path):
        tables = read_tables(path, problems)
        file_name = os.fsencode(path.resolve().stem).decode(errors="replace")
        tables.settings.setdefault("name", tidy(file_name) or "plan")
        instance = build_instance(tables, problems)
    first = {"orders": 0, "opening_stock": 1, "": 3}
    tallies = tuple(sorted(problems.tallies, key=lambda tally: first.get(tally.table, 2)))
    notices, km = problems.by_urgency(), instance.known_km
    rest = tables.pins, tables.actuals, tables.labels, tables.forecast_share
    return LoadedInput(instance, notices, km, tallies, *rest), tables


def _instance_alone(source: FilePath, loaded: LoadedInput) -> Instance:
    for name in ("pins", "actuals"):
        if getattr(loaded, name):
            _log.warning("%s: the table %s is no part of the instance, and is left out", source, name)
    return loaded.instance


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


def _save(instance: Instance, tables: "Tables | None", target: Path) -> None:
    """Write a trial copy, and put it in place only if it reads back as the same problem."""
    is_folder = _is_written_as_folder(target)
    with tempfile.TemporaryDirectory() as scratch:
        trial = Path(scratch, "tables" if is_folder else f"trial{target.suffix.lower()}")
        try:
            _write(instance, tables, trial)
            if trial.suffix == ".json":
                copy = instance_from_dict(read_json(trial))
            else:
                copy = _load_tables(trial, Problems(quiet=True))[0].instance
            if fingerprint(copy) != fingerprint(instance):
                raise InputError("it would hold other figures")
        except InputError as error:
            causes = (cause.removeprefix(str(trial)).lstrip(f":{os.sep} ") for cause in error.problems[:3])
            raise InputError(
                *(f"{target}: not written, since it would not read back: {x}" for x in causes)
            ) from None
        if is_folder:
            from dairy.tables.instances.writing import copy_tables_folder

            copy_tables_folder(trial, target)
        else:
            write_atomically(target, trial.read_bytes())


def _is_written_as_folder(target: Path) -> bool:
    suffix = target.suffix.lower()
    if suffix in (".json", ".xlsx"):
        return False
    if target.is_file() or (suffix in _FILE_SUFFIXES and not target.is_dir()):
        raise InputError(f"{target}: {_FORMS}")
    return True


def _write(instance: Instance, tables: "Tables | None", target: Path) -> None:
    if target.suffix.lower() == ".json":
        write_instance(instance, target)
        return
    from dairy.tables.instances.tabulating import tabulate
    from dairy.tables.instances.writing import write_tables_folder, write_tables_workbook

    write = write_tables_folder if _is_written_as_folder(target) else write_tables_workbook
    write(tables or tabulate(instance), target)
