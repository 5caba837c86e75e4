"""The reference beside the search or after it, and its progress on the screen."""

import contextlib
import io
import threading
from types import SimpleNamespace

import psutil
import pytest

import dairy
import evo
import exact
from experiments.console import progress
from experiments.pipeline import solve
from experiments.runs.cores import allocate
from tests.experiments.commands import PATIENCE, wait_for
from tests.instances import one_of_everything

GA = evo.PaperGA(generations=3, npop=6)


def solver_processes():
    return [
        child for child in psutil.Process().children() if "exact.runtime.worker" in " ".join(child.cmdline())
    ]


@pytest.mark.parametrize(
    ("cores", "workers", "start", "expected"),
    [
        (2, 1, "none", (True, 1)),
        (8, 3, "none", (True, 5)),
        (1, 1, "none", (False, 1)),
        (2, 2, "none", (False, 2)),
        (2, 4, "none", (False, 2)),
        (8, 1, "search", (False, 8)),
    ],
)
def test_the_reference_runs_beside_the_search_only_on_a_spare_core(cores, workers, start, expected):
    assert allocate(SimpleNamespace(workers=workers), exact.Highs(start=start), cores) == expected


def test_with_a_spare_core_the_reference_works_while_the_search_is_prepared():
    proven = threading.Event()
    solution = solve(
        one_of_everything(),
        GA,
        exact.Plain(time_limit=PATIENCE),
        cores=2,
        reference_observer=lambda moment: moment.cost == pytest.approx(180) and proven.set(),
        before_search=lambda: proven.wait(PATIENCE) or pytest.fail("the reference has not started"),
    )
    assert (solution.result["gap"], solution.reference.status) == (pytest.approx(0), "optimal")


def test_on_one_core_the_reference_waits_until_the_plan_is_saved(tmp_path):
    saved = []
    solve(
        one_of_everything(),
        GA,
        exact.Plain(time_limit=0.01),
        cores=1,
        folder=tmp_path,
        reference_observer=lambda _: saved.append((tmp_path / "plan.json").exists()),
    )
    assert set(saved) == {True}


def test_a_search_that_fails_takes_the_solvers_process_with_it(tmp_path):
    def fail(_row):
        wait_for(solver_processes)
        raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        solve(
            dairy.generate("large"), GA, exact.Plain(time_limit=3000), cores=2, cache=tmp_path, observer=fail
        )
    assert not solver_processes()
    assert not list(tmp_path.glob("*.json"))


def test_an_interruption_keeps_what_both_solvers_have():
    callers = set()

    def interrupted():
        callers.add(threading.current_thread())
        return bool(solver_processes())

    solution = solve(
        dairy.generate("large"), GA, exact.Plain(time_limit=3000), cores=2, interrupted=interrupted
    )
    assert "interrupted" in solution.reference.note
    assert solution.search.plan
    assert callers == {threading.current_thread()}


def test_the_reference_sees_the_searchs_plan_only_if_asked_and_the_cache_keeps_both(tmp_path):
    instance = dairy.generate("medium", "balanced")

    def result(start):
        return solve(instance, GA, exact.Plain(time_limit=0.01, start=start), cache=tmp_path).result

    for cached in (False, True):
        started, alone = result("search"), result("none")
        assert started["reference"]["cost"] == started["cost"] < alone["reference"]["cost"]
        assert (started["reference"]["start"], alone["reference"]["start"]) == ("search", "none")
        assert started["reference"]["cached"] == alone["reference"]["cached"] == cached


@pytest.mark.parametrize("terminal", [True, False])
def test_the_screen_shows_the_latest_incumbent_and_bound(terminal, monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(progress, "SECONDS_BETWEEN_REFERENCE_LINES", 0.3)
    screen = io.StringIO()
    screen.isatty = lambda: terminal
    with contextlib.redirect_stderr(screen), progress.Progress() as shown:
        shown.reference((0.0, None, 0.0))
        for bound in range(1001):
            shown.reference((1.0, 2000.0, bound))
        wait_for(lambda: "incumbent 2,000.00, bound 1,000.00" in screen.getvalue())
    assert screen.getvalue().count("incumbent") < 100
