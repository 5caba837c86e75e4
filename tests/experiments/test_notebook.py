"""Results as frames and plots, and the example notebook in a real kernel."""

from dataclasses import replace

import nbformat
import pytest
from matplotlib.figure import Figure
from nbclient import NotebookClient

import dairy
import evo
import exact
from dairy import Plan, Route, Stop
from experiments.pipeline import Solution, solve
from tests.experiments.commands import PATIENCE, ROOT


@pytest.fixture(scope="module")
def solution():
    return solve(dairy.generate("medium", "balanced"), evo.PaperGA(generations=4, npop=6))


def test_the_frames_hold_the_plan_and_the_search(solution):
    for result in (solution, solution.search):
        history, population = result.history_frame(), result.population_frame()
        assert list(history.index) == list(range(5))
        assert history["best"].iloc[-1] == population["cost"].iloc[0] == pytest.approx(result.plan.cost)
        assert (len(population), list(population)) == (6, ["cost", "lines", "vehicles"])
        assert [dairy.Lot(*row) for row in result.lots_frame().itertuples(index=False)] == list(
            result.plan.lots
        )
        loads = result.routes_frame().groupby(["day", "vehicle"])["quantity"].sum().to_dict()
        assert loads == pytest.approx(
            {(route.day, route.vehicle): route.load for route in result.plan.routes}
        )


def test_trips_are_numbered_and_an_empty_stop_has_a_row(solution):
    trips = (Route(1, "V", (Stop("A", {}), Stop("B", {"P": 2}))), Route(1, "V", (Stop("A", {"P": 1}),)))
    frame = replace(solution.search, plan=Plan("", 0, routes=trips)).routes_frame()
    assert frame[["trip", "stop", "quantity"]].to_numpy().tolist() == [[1, 1, 0], [1, 2, 2], [2, 1, 1]]
    assert frame["product"].isna().tolist() == [True, False, False]


def test_a_solution_without_a_search_has_empty_frames(solution):
    alone = Solution(
        solution.instance, reference=exact.Reference("time_limit", solution.plan, 1.0, 1.0, "a test")
    )
    assert alone.history_frame().empty
    assert alone.population_frame().empty
    assert alone.lots_frame().equals(solution.lots_frame())
    assert [line.get_label() for line in alone.plot(Figure().subplots()).lines] == [
        "reference's plan",
        "lower bound",
    ]


def test_a_result_draws_itself_and_has_a_short_repr(solution):
    _, best = solution.search.plot(Figure().subplots(), x="evaluations").lines
    assert best.get_xydata().tolist() == solution.history_frame()[["evaluations", "best"]].to_numpy().tolist()
    with pytest.raises(dairy.InputError, match="evaluations"):
        solution.plot(x="time")
    for result in (solution, solution.search):
        assert f"cost={solution.plan.cost:,.2f}" in repr(result)
        assert len(repr(result)) < 160


def test_the_example_notebook_runs_and_shows_its_plots(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    notebook = nbformat.read(ROOT / "examples" / "search.ipynb", as_version=4)
    NotebookClient(notebook, timeout=PATIENCE).execute(cwd=tmp_path)
    shown = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", ())]
    assert shown[0]["text/plain"].startswith("<Solution of")
    assert sum("image/png" in data for data in shown) == 2
    assert sum("text/html" in data for data in shown) == 5
