"""The files of a run's folder that hold its plans, numbers and histories."""

import csv
import io
import json
import tempfile
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dairy import InputError, Instance, Plan, instance_to_dict, write_plan
from dairy.io.files import json_text, read_json, require_format, write_json
from dairy.io.plan_format import plan_to_dict
from dairy.support.atomic import write_atomically
from experiments.console.exit_status import CommandError

if TYPE_CHECKING:
    from experiments.runs.solution import Solution

RESULT_FORMAT = "result/3"
INSTANCE = "instance.json"
GIVEN_INSTANCE = "given_instance.json"
START_PLAN = "start_plan.json"
PLAN = "plan.json"
REFERENCE_PLAN = "reference_plan.json"
RESULT = "result.json"
HISTORY = "history.csv"
REFERENCE_HISTORY = "reference_history.csv"
CONFIG = "config.yaml"
CONVERGENCE = "convergence.png"
REPORT = "report.html"
CHECKPOINT = "checkpoint.json"
FRONT, REFERENCE_FRONT, FRONT_PICTURE = "front.csv", "reference_front.csv", "front.png"
FRONT_PLANS = "front/[0-9][0-9][0-9]*.json"
INPUTS = (CONFIG, GIVEN_INSTANCE, START_PLAN, INSTANCE)
PRODUCTS = (
    PLAN,
    REFERENCE_PLAN,
    RESULT,
    HISTORY,
    REFERENCE_HISTORY,
    CONVERGENCE,
    REPORT,
    FRONT,
    REFERENCE_FRONT,
    FRONT_PICTURE,
)


class SolutionWriter:
    """Writes solutions of one instance to a folder.

    Make it before the search: a large instance takes a second to turn into text, which would delay Ctrl-C.
    """

    def __init__(
        self, folder: Path, instance: Instance, write_point: Callable[[Plan, Path], None] = write_plan
    ) -> None:
        self.folder, self._write_point = folder, write_point
        self._instance_text = json_text(instance_to_dict(instance))
        self._written_front: object = None

    def write(self, solution: "Solution") -> None:
        """Write the plan first, since it cost the most, and `result.json` last, to show that all is there."""
        folder = self.folder
        if solution.plan:
            _save_plan(folder / PLAN, solution.plan)
        write_atomically(folder / INSTANCE, self._instance_text)
        if solution.search and (history := solution.search.history):
            columns = list(
                dict.fromkeys(key for row in history for key in row)
            )  # A row may lack a statistic.
            _write_table(folder / HISTORY, columns, (map(row.get, columns) for row in history))
        if solution.reference:
            _write_table(folder / REFERENCE_HISTORY, ("seconds", "cost", "bound"), solution.reference.history)
        if solution.reference_plan:
            write_plan(solution.reference_plan, folder / REFERENCE_PLAN)
        self._write_fronts(solution)
        write_json(folder / RESULT, solution.result)

    def _write_fronts(self, solution: "Solution") -> None:
        if (front := solution.front) and front is not self._written_front:
            paths = list(map(front_plan, range(len(front.plans))))
            for path, plan in zip(paths, front.plans, strict=True):
                self._write_point(plan, self.folder / path)
            rows = ([*values, path] for values, path in zip(front.values.tolist(), paths, strict=True))
            _write_table(self.folder / FRONT, [*front.objectives, "plan"], rows)
            self._written_front = front
        if solution.subproblems:
            points = ([*point.values, point.proven] for point in solution.subproblems.points if point.values)
            _write_table(self.folder / REFERENCE_FRONT, [*solution.objectives, "proven"], points)


def front_plan(index: int) -> str:
    """The path of a plan of the front, within the folder."""
    return f"front/{index + 1:03}.json"


def read_result(folder: Path) -> dict[str, Any] | None:
    """The folder's `result.json` as it is stored, or None if the run did not get that far."""
    return read_document(folder / RESULT, RESULT_FORMAT)


def read_document(path: Path, expected_format: str) -> dict[str, Any] | None:
    """A JSON file of the given format or an older version of it, or None if there is no such file."""
    if not path.exists():
        return None
    document = read_json(path)
    try:
        require_format(document, expected_format)
    except InputError as error:
        raise error.within(path) from None
    return document


def read_history(path: Path) -> list[dict[str, float]]:
    """The rows of `history.csv` or `reference_history.csv`, without their empty cells."""
    if not path.exists():
        return []
    rows = csv.DictReader(path.read_text(encoding="utf-8").splitlines())
    try:
        return [{column: float(cell) for column, cell in row.items() if cell} for row in rows]
    except (TypeError, ValueError):
        raise InputError(f"{path}: line {rows.line_num}: expected a number in each column") from None


def _write_table(path: Path, columns: Sequence[str], rows: Iterable[Iterable[Any]]) -> None:
    # A spreadsheet would take a user's name that begins with one of these for a formula.
    heading = [f"'{name}" if name.startswith(("=", "+", "-", "@")) else name for name in columns]
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([heading, *rows])
    write_atomically(path, text.getvalue())


def _save_plan(path: Path, plan: Plan) -> None:
    try:
        write_plan(plan, path)
    except OSError as error:
        raise CommandError(f"{path} cannot be written: {error.strerror}. {_rescue(plan)}") from None


def _rescue(plan: Plan) -> str:
    """Put a plan on another disk, or failing that on standard output, and say where."""
    try:
        spare = Path(tempfile.mkdtemp(prefix="yogurt-evo-")) / PLAN
        write_plan(plan, spare)
    except OSError:
        print(json.dumps(plan_to_dict(plan)), flush=True)
        return "The plan is printed on standard output instead."
    return f"The plan is saved as {spare} instead."
