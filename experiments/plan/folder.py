"""The folder of a planner's run. A finished plan in it is replaced only by another that is whole."""

import datetime
import filecmp
import hashlib
import itertools
import logging
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from dairy import InputError, Plan
from dairy.io.files import read_bytes
from dairy.support.atomic import write_atomically
from experiments.console.signals import interruptible
from experiments.plan.plan_files import write_dated_plan
from experiments.plan.problem import Problem
from experiments.runs import folder as run_files
from experiments.runs.folder import INSTANCE, PLAN, RESULT, SolutionWriter
from experiments.runs.solution import Solution

WORKBOOK = "plan.xlsx"
UNFINISHED = "unfinished"
_WORKBOOK_CHECKSUM = ".plan.xlsx.sha256"
# `result.json` comes last, to show that all is there.
_FILES = (
    PLAN,
    INSTANCE,
    run_files.HISTORY,
    run_files.REFERENCE_PLAN,
    run_files.REFERENCE_HISTORY,
    run_files.FRONT,
    run_files.REFERENCE_FRONT,
    WORKBOOK,
    run_files.REPORT,
    RESULT,
)

_log = logging.getLogger(__name__)


@contextmanager
def claimed(out: Path | None, kind: str) -> Iterator[Path]:
    """A folder that can be written, and that no other run writes to during the block.

    Args:
        out: The user's choice. By default a new folder in `outputs`, whose name begins with `kind`.
        kind: Such as `plan`.
    """
    folder = out or Path("outputs")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        folder = out or _new_folder(folder / f"{kind}-{datetime.datetime.now():%Y-%m-%d-%H%M%S}")
        tempfile.TemporaryFile(dir=folder).close()
        lock = FileLock(folder / ".lock")
        lock.acquire(blocking=False)
    except Timeout:
        raise InputError(
            f"--out: another run is writing to {folder}; wait for it, or choose another folder"
        ) from None
    except OSError as error:
        raise InputError(f"--out: {folder} cannot be written: {error.strerror}") from None
    try:
        yield folder
    finally:
        lock.release()


def _new_folder(name: Path) -> Path:
    folder = name
    for number in itertools.count(2):
        with suppress(FileExistsError):
            folder.mkdir()
            break
        folder = name.with_name(f"{name.name}-{number}")
    return folder


def require_apart(folder: Path | None, inputs: Iterable[str]) -> None:
    """Refuse a folder in which the plan's workbook would replace an input."""
    for source in inputs:
        if folder and (folder / WORKBOOK).resolve() == Path(source).resolve():
            raise InputError(f"--out: the plan would overwrite {source}; choose another folder")


class PlanFolder:
    """Takes the files of one plan.

    Attributes:
        path: Where they end up.
        draft: Where to write them until `publish`: the subfolder `unfinished` if `path` has a plan already.
    """

    def __init__(self, path: Path, problem: Problem) -> None:
        self.path, self._problem = path, problem
        self.draft = path / UNFINISHED if any((path / name).exists() for name in (PLAN, WORKBOOK)) else path
        self._writer = SolutionWriter(self.draft, problem.instance, self._write_dated)
        self._is_new = True

    def save(self, solution: Solution) -> Path:
        """Write the plan and its numbers, so that they survive whatever follows. Returns the plan's file."""
        assert solution.plan
        if self._is_new:
            for name in (
                run_files.REFERENCE_PLAN,
                run_files.REFERENCE_HISTORY,
                run_files.HISTORY,
                run_files.REPORT,
                run_files.FRONT,
                run_files.REFERENCE_FRONT,
                *_points(self.draft),
            ):
                (self.draft / name).unlink(missing_ok=True)  # They would belong to another run.
        self._is_new = False
        self._writer.write(solution)
        self._write_dated(solution.plan, self.draft / PLAN)
        return self.draft / PLAN

    def _write_dated(self, plan: Plan, path: Path) -> None:
        write_dated_plan(path, self._problem.instance, plan, self._problem.annotations(plan))

    def publish(self) -> None:
        """Replace the old files with the new. An edited workbook and the `--start` plan keep a copy."""
        checksum = _checksum(self.draft / WORKBOOK)
        with interruptible():  # Ctrl-C must not leave half of one plan and half of another.
            if self.draft != self.path:
                self._keep_copies()
                for name in (*_points(self.path) | _points(self.draft), *_FILES):
                    if (self.draft / name).exists():
                        (self.path / name).parent.mkdir(exist_ok=True)
                        (self.draft / name).replace(self.path / name)
                    else:
                        (self.path / name).unlink(missing_ok=True)
                for emptied in (self.path / "front", self.draft / "front", self.draft):
                    with suppress(OSError):
                        emptied.rmdir()
            write_atomically(self.path / _WORKBOOK_CHECKSUM, checksum)

    def _keep_copies(self) -> None:
        start, workbook, record = (
            self._problem.request.start,
            self.path / WORKBOOK,
            self.path / _WORKBOOK_CHECKSUM,
        )
        for path in (self.path / PLAN, workbook, *(self.path / name for name in _points(self.path))):
            if start and start.resolve() == path.resolve():
                _keep_copy(path)
        if workbook.exists() and not (record.is_file() and record.read_bytes() == _checksum(workbook)):
            _log.warning("%s may have been edited, so it is kept as %s", workbook, _keep_copy(workbook))


def _points(folder: Path) -> set[str]:
    """The paths of the plans of a front, within its folder."""
    return {path.relative_to(folder).as_posix() for path in folder.glob(run_files.FRONT_PLANS)}


def _keep_copy(path: Path) -> Path:
    """Copy a file to `earlier_NAME` beside it, or to a numbered name if another file has that one."""
    content = read_bytes(path)
    names = (path.with_stem(f"earlier_{path.stem}" + f"_{n}" * (n > 1)) for n in itertools.count(1))
    copy = next(name for name in names if not name.exists() or filecmp.cmp(name, path, shallow=False))
    write_atomically(copy, content)
    return copy


def _checksum(path: Path) -> bytes:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest().encode()
