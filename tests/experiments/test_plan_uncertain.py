from pathlib import Path

import pytest

from experiments.plan.cli import main
from tests.experiments.planning import ORDERS, date, plan, planner_at_work, report, result, save_dairy, solve  # noqa: F401

MARKED = [
    [*ORDERS, "status"],
    [date(2), "East", "Plain", 240, "firm"],
    [date(3), "West", "Mango", 360, "forecast"],
]


def made(product, folder="out"):
    return sum(lot.quantity for lot in plan(folder).lots if lot.product == product)


def test_only_forecasts_get_a_buffer_and_the_report_says_what_to_expect(capsys):
    solve(save_dairy(orders=MARKED), "--forecast-error", "30%")
    assert made("Plain") == pytest.approx(240, abs=0.5)
    assert 380 < made("Mango") < 420
    assert sum(route.load for route in plan().routes) == pytest.approx(600)
    assert "expected fill rate" in capsys.readouterr().out
    numbers, page = result(), report()
    assert numbers["cost"] < numbers["replay_cost"] < numbers["replay_tail_cost"]
    assert numbers["stochastic"]["at_risk"][0]["product"] == "Mango"
    assert f'id="expected-service">{numbers["replay_fill_rate"]:.1%}' in page
    assert main(["check", "in", "out/plan.xlsx"]) == 0


def test_the_buffers_outlast_rounding_and_planning_again():
    solve(save_dairy(), "--forecast-error", "0.3", "--whole-units")
    assert made("Mango") > 380
    assert made("Mango") % 1 == 0
    solve(
        "in", "--forecast-error", "0.3", "--start", "out/plan.json", "--now", "2027-01-11T00:30", out="again"
    )
    assert made("Mango", "again") == pytest.approx(made("Mango"), rel=0.02)
    assert result("again")["replay_cost"] == pytest.approx(result()["replay_cost"], rel=0.01)


def test_a_planner_can_give_scenarios():
    Path("weather.csv").write_text(
        f"scenario,day,center,product,quantity\nhot,{date(3)},West,Mango,500\nmild,3,West,Mango,360\n"
    )
    solve(save_dairy(), "--scenarios", "weather.csv")
    assert made("Mango") == pytest.approx(500, rel=0.005)
    assert "drawn from your scenarios" in report()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--risk", "0.5"], "--risk needs"),
        (["--forecast-error", "0.2", "--bound"], "--bound is for known orders"),
    ],
)
def test_options_that_do_not_fit_are_refused(options, message, capsys):
    assert main(["solve", str(save_dairy()), "--out", "out", *options]) == 2
    assert message in capsys.readouterr().err
