"""The plan's workbook: the pages for the floor and the drivers, and the plan as tables."""

from collections.abc import Sequence
from pathlib import Path

from dairy.diagnosis import Shortage, explain_shortages
from dairy.instance import Instance
from dairy.io.files import FilePath
from dairy.plan import Plan
from dairy.replanning.changes import Change
from dairy.replanning.entries import Labels
from dairy.replanning.past import Annotations
from dairy.replanning.times import TimedOutcome
from dairy.tables.parsing.notices import Notice, Tally
from dairy.tables.parsing.writer import Book
from dairy.tables.plans import data_sheets, edits, paper
from dairy.tables.plans.printing import add_printout, lay_out
from dairy.tables.plans.sheets import BASE, DRIVERS, FLOOR
from dairy.tables.plans.trips import trips_of


def write_plan_workbook(
    instance: Instance,
    plan: Plan,
    path: FilePath,
    *,
    bound: float | None = None,
    shortages: Sequence[Shortage] | None = None,
    changes: Sequence[Change] | None = None,
    notices: Sequence[Notice] = (),
    tallies: Sequence[Tally] = (),
    labels: Labels | None = None,
    annotations: Annotations | None = None,
) -> None:
    """Write a plan as a workbook that can be printed, edited and read back.

    Args:
        instance: The problem.
        plan: A valid plan for it.
        path: The `.xlsx` file, which is replaced in one step.
        bound: A proven lower bound on the cost, for the summary.
        shortages: The plan's shortages with their reasons; by default they are worked out.
        changes: The differences from an earlier plan, if there is one.
        notices: What the reader said of the input, and any other warnings.
        tallies: What the reader used and left out of each sheet or file.
        labels: The order numbers, phone numbers and the like of `LoadedInput`, for the printed pages.
        annotations: What has already happened, true times and marked pins, for a plan that was made again.

    Raises:
        InputError: A table would have more rows than a sheet holds.
    """
    notes, labels = annotations or Annotations(), labels or Labels()
    outcome = TimedOutcome(instance, plan, notes.times)
    trips = trips_of(outcome)
    shortages = explain_shortages(instance, plan) if shortages is None else shortages
    front = [data_sheets.summary(outcome, trips, bound, notices, notes.now)]
    front += [data_sheets.input_page(tallies)] if tallies else []
    front += [data_sheets.notice_page(notices)] if notices else []
    printouts = [
        *lay_out(DRIVERS, paper.driver_forms(outcome, trips, labels)),
        *lay_out(FLOOR, paper.floor_forms(outcome)),
        *lay_out(BASE, paper.base_forms(outcome, labels)),
    ]
    tables = data_sheets.tables(outcome, trips, shortages, changes, notes)
    checksums = {page.name: edits.of_table(page) for page in front + tables}
    checksums |= {printout.name: edits.of_printout(printout) for printout in printouts}
    book = Book(Path(path), f"Plan for {instance.name}")
    for page in front:
        book.add_table(page)
    for printout in printouts:
        add_printout(book, printout)
    for page in tables:
        book.add_table(page)
    book.add_table(edits.checksum_page(checksums), hidden=True)
    book.save()
