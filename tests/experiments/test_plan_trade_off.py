"""`plan solve --trade-off`, and the workbook of a point."""

import csv
import html
from pathlib import Path

import pytest

import dairy
import evo
from experiments.plan import searching
from experiments.plan.cli import main
from tests.experiments.planning import ORDERS, date, plan, planner_at_work, save_dairy, solve  # noqa: F401


@pytest.fixture(autouse=True)
def plant(planner_at_work, monkeypatch):  # noqa: F811
    """One lot for two days' orders saves 40 for the line and costs 30 to hold, so freshness costs 10."""
    front = {"first_stage": 0.3, "episode": 0.001}
    brief = evo.Memetic(generations=7, effort=20, rerouting=1, time_limit=None, front=front)
    monkeypatch.setattr(searching, "memetic", lambda seconds, cores: brief)
    save_dairy(orders=[ORDERS, [date(2), "East", "Plain", 400], [date(3), "East", "Plain", 100]])


def points(folder="out"):
    with Path(folder, "front.csv").open() as file:
        return list(csv.DictReader(file))


def test_a_planner_reads_what_more_cost_buys_and_gets_that_plans_workbook(capsys):
    solve("in", "--trade-off", "age")
    assert [float(points()[0][key]) for key in ("cost", "age")] == pytest.approx([900, 600])
    (fresh,) = (row["plan"] for row in points() if round(float(row["age"])) == 500)
    sentence = f"2% more cost buys 16.7% less age (100). That plan, {fresh}, runs 1 more lot and ships goods"
    assert sentence in capsys.readouterr().out
    assert sentence in html.unescape(Path("out/report.html").read_text(encoding="utf-8"))

    assert main(["workbook", "in", f"out/{fresh}", "--out", "chosen", "--whole-units"]) == 0
    assert (plan("chosen").cost, len(plan("chosen").lots)) == (pytest.approx(910), 2)
    assert main(["check", "in", "chosen/plan.xlsx"]) == 0
    assert main(["workbook", "in", f"out/{fresh}", "--out", "out"]) == 2

    solve("in")
    assert not list(Path("out").glob("front*"))


def test_every_point_keeps_the_frozen_days():
    solve("in", out="first")
    solve("in", "--start", "first/plan.json", "--freeze-through", "2", "--trade-off", "km")
    assert len(points()) > 1
    for row in points():
        point = dairy.read_plan(Path("out", row["plan"]))
        assert (point.lots, point.routes[0]) == (plan("first").lots, plan("first").routes[0])
        assert point.cost == pytest.approx(float(row["cost"]))
    assert float(row["km"]) == pytest.approx(40)
    assert main(["workbook", "in", f"out/{row['plan']}", "--out", "chosen"]) == 0
    assert plan("chosen").routes == point.routes


def test_a_plan_that_breaks_a_rule_gets_no_workbook(capsys):
    solve("in")
    save_dairy("small", vehicles=[["vehicle", "max_load"], ["A", 10], ["B", 10]])
    assert main(["workbook", "small", "out/plan.json", "--out", "chosen"]) == 2
    assert "breaks these rules" in capsys.readouterr().err
    assert not Path("chosen").exists()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--trade-off", "co2"], "--trade-off: 'co2' is unknown"),
        (["--trade-off", "age", "--trade-off", "age"], "--trade-off: 'age' is repeated"),
        (["--trade-off", "age", "--whole-units"], "workbook --whole-units"),
        (["--trade-off", "age", "--forecast-error", "20%"], "is for known orders"),
    ],
)
def test_a_bad_trade_off_is_refused_before_any_work(options, message, capsys):
    assert main(["solve", "in", "--out", "out", *options]) == 2
    assert message in capsys.readouterr().err
    assert not Path("out").exists()
