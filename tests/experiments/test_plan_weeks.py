"""From plan to plan: starting from an earlier one, and rolling on week after week."""

import csv
import json
from collections import Counter
from pathlib import Path

import pytest

import dairy
from dairy.evaluation.outcome import Outcome
from dairy.replanning.closing_stock import closing_stock_warning
from experiments.plan.cli import main
from tests.experiments.planning import MONDAY, ORDERS, date, report, result, roll, save_dairy, sheet, solve
from tests.experiments.planning import planner_at_work as planner_at_work
from tests.instances import one_of_everything


def test_a_day_later_nothing_has_changed_whatever_the_form_of_the_plan(capsys):
    solve(save_dairy(), out="monday")
    roll("in", "monday/plan.xlsx", "tuesday", "--to", str(date(2)))
    dairy.write_plan(dairy.read_plan("monday/plan.json"), "undated.json")
    for start in ("monday/plan.xlsx", "monday/plan.json", "undated.json"):
        capsys.readouterr()
        solve("tuesday", "--start", start)
        printed = capsys.readouterr()
        assert (sheet("changes"), "Day 0" in printed.out) == ([], False)
        notice = "has no dates, so its day 2 is taken as the data's Day 1, Tue 2027-01-12"
        assert (notice in printed.err) == (start == "undated.json")
    assert "has no dates" in report()


def test_a_plan_without_dates_keeps_its_day_numbers_if_they_fit(capsys):
    solve(save_dairy(), out="first")
    dairy.write_plan(dairy.read_plan("first/plan.json"), "undated.json")
    solve("in", "--start", "undated.json")
    assert "its day 1 is taken as the data's Day 1" in capsys.readouterr().err


def test_days_that_the_earlier_plan_did_not_cover_are_no_changes():
    solve(save_dairy(), out="first")
    orders = [
        [date(2), "East", "Plain", 240],
        [date(3), "West", "Mango", 360],
        [date(5), "East", "Plain", 300],
    ]
    solve(save_dairy(orders=[ORDERS, *orders]), "--start", "first/plan.xlsx")
    assert (sheet("changes"), result()["fill_rate"]) == ([], 1)


@pytest.mark.parametrize(("threshold", "truck"), [("9", "A"), ("11", "B")])
def test_a_change_is_made_only_if_it_saves_more_than_the_threshold(threshold, truck):
    """Moving a trip from B to A saves 20, and changes the routes of both."""
    solve(save_dairy(), out="first")
    document = json.loads(Path("first/plan.json").read_text())
    document["routes"][0]["vehicle"] = "B"
    Path("earlier.json").write_text(json.dumps(document))
    solve("in", "--start", "earlier.json", "--change-cost", threshold)
    assert (sheet("trips")[0][1], len(sheet("changes"))) == (truck, 2 * (truck == "A"))
    assert result()["details"]["cost_of_stability"] == pytest.approx(20 * (truck == "B"))


def test_only_a_threshold_of_the_planners_own_leaves_an_order_short():
    solve(save_dairy(), out="first")
    save_dairy(orders=[ORDERS, [date(2), "East", "Plain", 242], [date(3), "West", "Mango", 360]])
    solve("in", "--start", "first/plan.xlsx", "--whole-units")
    assert [row[2:] for row in sheet("changes")] == [("240", "242")] * 2
    solve("in", "--start", "first/plan.xlsx", "--change-cost", "50")
    assert (sheet("changes"), [row[4] for row in sheet("shortages")]) == ([], [2])


def test_a_plan_that_ends_empty_warns_and_names_the_remedy(capsys):
    solve(save_dairy())
    [(_, _, warning)] = sheet("notices")
    assert all(words in warning for words in ("ends empty", "closing_stock", "360 of Mango", "240 of Plain"))
    assert warning in capsys.readouterr().err
    assert warning in report()


@pytest.mark.parametrize(("made_day", "warns"), [(1, True), (2, False)])
def test_a_closing_stock_that_a_center_will_refuse_is_named(made_day, warns):
    """The plant may ship at an age of 9 days, and the center accepts 1."""
    instance = one_of_everything(
        {"products.shelf_life_days": 10, "products.critical_rate": 0, "centers.critical_rate": 0.8}
    )
    plan = dairy.Plan("", 0, (dairy.Lot(made_day, "L1", "P1", 100),))
    warning = closing_stock_warning(Outcome(instance, plan))
    assert ("too old on the next day: P1 for C1" in warning) if warns else warning is None


def week_of_orders(week):
    return [
        [date(7 * week + day), center, product, 12 * (2 + (day + week + len(center + product)) % 4)]
        for day in range(1, 7)
        for center in ("East", "West", "Hills")
        for product in ("Plain", "Mango")
        if day == 1 or (day + len(center)) % 2
    ]


def test_week_after_week_by_the_commands_alone(capsys):
    save_dairy(
        "week-0",
        settings=[
            ["setting", "value"],
            *(["start_date", MONDAY], ["days", 7], ["cooling_days", 1], ["speed_kmh", 50]),
        ],
        calendar=[["day", "regular_minutes", "max_minutes"], [None, 480, 600], ["Sunday", 0, 0]],
        products=[
            [
                *(
                    "product",
                    "shelf_life_days",
                    "critical_rate",
                    "shortage_cost",
                    "unit_cost",
                    "holding_cost",
                ),
                *("case_size", "closing_stock", "safety_cost"),
            ],
            ["Plain", 21, 0.6, 12, 1, 0.01, 6, 180, 8],
            ["Mango", 21, 0.6, 12, 1, 0.01, 12, 180, 8],
        ],
        centers=[
            ["center", "x", "y", "window", "service_minutes", "early_days", "critical_rate"],
            ["Plant", 0, 0, None, None, None, None],
            ["East", 20, 0, "06:00-10:00", 15, 2, None],
            ["West", -15, 5, "07:00-12:00", 15, 0, 0.65],
            ["Hills", 5, 25, "06:00-14:00", 10, 1, None],
        ],
        vehicles=[
            ["vehicle", "max_load", "fixed_cost", "cost_per_km", "minute_cost", "max_trips", "shift"],
            ["A", 300, 40, 0.8, 0.2, 2, "05:00-15:00"],
        ],
        opening_stock=[
            ["product", "made_day", "quantity"],
            ["Plain", date(-1), 180],
            ["Mango", date(-1), 180],
        ],
        orders=[ORDERS, *week_of_orders(0)],
    )
    for week in range(2):
        source, out, following = f"week-{week}", f"plan-{week}", f"week-{week + 1}"
        solve(source, "--whole-units", out=out)
        monday = date(7 * week + 1)
        assert [row for row in sheet("shortages", out) if row[0].date() == monday] == []
        assert monday in {row[0].date() for row in sheet("trips", out)}
        assert "The plan ends" not in capsys.readouterr().err
        roll(source, f"{out}/plan.xlsx", following, "--to", str(date(7 * week + 8)))
        left = Counter()
        for day, product, made, *_, kept in sheet("stock", out):
            left[product, made.date()] += kept * (day.date() == date(7 * week + 7))
        rolled = dairy.load_instance(following)
        opening = {
            (row.product, date(7 * week + 7 + row.made_day)): row.quantity for row in rolled.opening_stock
        }
        assert (rolled.start_date, opening) == (date(7 * week + 8), pytest.approx(dict(+left)))
        assert sum(opening.values()) >= 360
        with Path(following, "orders.csv").open("w", newline="") as file:
            csv.writer(file).writerows([ORDERS, *week_of_orders(week + 1)])


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("roll in plan.json --to soon --out next", "--to: expected a day from 2 to 4, or a date such as"),
        ("roll in plan.json --out in", "exists"),
        ("solve in --change-cost 5", "--change-cost needs --start"),
        ("check in misdated.json", "misdated.json: start_date: expected a date"),
    ],
)
def test_bad_input_exits_with_2(capsys, command, message):
    save_dairy()
    dairy.write_plan(dairy.Plan("in", 0), "plan.json")
    Path("misdated.json").write_text(
        json.dumps(json.loads(Path("plan.json").read_text()) | {"start_date": 5})
    )
    assert main(command.split()) == 2
    assert message in capsys.readouterr().err
