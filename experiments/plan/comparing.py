"""`experiments.plan what-if`: the command round `compare`, with its files and its table."""

import csv
import io
import re
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path

from dairy.support.atomic import write_atomically
from dairy.tables.parsing.csv_files import field_of
from experiments.console.exit_status import DONE
from experiments.console.summary import shown
from experiments.console.tables import table_text
from experiments.plan.folder import PlanFolder, claimed, require_apart
from experiments.plan.output import hand_over
from experiments.plan.problem import Problem
from experiments.plan.request import Request
from experiments.plan.terminal import Terminal
from experiments.plan.what_if import Scenario, compare
from experiments.report.what_if import Column, write_what_if

TABLE, PAGE = "what-if.csv", "what-if.html"


def what_if(request: Request, others: Sequence[str]) -> int:
    """Compare the inputs, and write the table, the page and each one's plan. Returns the exit status."""
    inputs = [request.input, *others]
    names = [f"{number}-{_file_name(name)}" for number, name in enumerate(inputs)]
    for name in names:
        require_apart(request.out and request.out / name, inputs)
    with ExitStack() as claim:
        with _Claiming(claim) as terminal:
            scenarios = compare(request, others, terminal, terminal.interrupted)
        folder = terminal.folder
        verdicts = ["base", *(each.verdict for each in scenarios[1:])]
        for name, scenario in zip(names, scenarios, strict=True):
            if scenario.result:
                own = PlanFolder(folder / name, scenario.result.problem)
                own.save(scenario.result.solution)
                hand_over(own, scenario.result)
        rows = [_row(*each) for each in zip(scenarios, verdicts, strict=True)]
        header = ["input", "cost", "change", "noise", "verdict"]
        _write_table(folder / TABLE, [header, *rows])
        columns = [_column(*each) for each in zip(scenarios, verdicts, names, strict=True)]
        write_what_if(folder / PAGE, columns)
    cells = (
        [str(name), *(shown(x, ",.2f") for x in figures), str(verdict)] for name, *figures, verdict in rows
    )
    print("\n" + table_text([header, *cells], "<>>><"))
    for scenario in (each for each in scenarios if each.failure):
        print(f"\n{scenario.input}: {scenario.failure}")
    print(f"\nOpen {folder / PAGE} in a browser. Each input's plan is in a folder beside it.")
    return DONE


class _Claiming(Terminal):
    folder: Path

    def __init__(self, claim: ExitStack) -> None:
        super().__init__()
        self._claim = claim

    def accepted(self, problem: Problem) -> None:
        self.folder = self._claim.enter_context(claimed(problem.request.out, "what-if"))


def _write_table(path: Path, rows: Sequence[Sequence[object]]) -> None:
    """Scripts read this file, so it has no byte order mark."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([field_of(cell) for cell in row] for row in rows)
    write_atomically(path, text.getvalue())


def _file_name(source: str) -> str:
    return re.sub(r"[^\w-]+", "-", Path(source).resolve().stem)[:60]


def _row(scenario: Scenario, verdict: str) -> tuple[str, float | None, float | None, float | None, str]:
    cost = scenario.result.plan.cost if scenario.result else None
    cost, change, noise = (
        None if x is None else round(x, 2) + 0.0 for x in (cost, scenario.change, scenario.noise)
    )
    return scenario.input, cost, change, noise, verdict


def _column(scenario: Scenario, verdict: str, folder: str) -> Column:
    if not (result := scenario.result):
        return Column(scenario.input, verdict, failure=scenario.failure)
    changes = () if verdict == "base" else result.changes or ()
    labels = result.problem.loaded.labels
    return Column(
        scenario.input, verdict, result.solution, scenario.change, scenario.noise, changes, labels, folder
    )
