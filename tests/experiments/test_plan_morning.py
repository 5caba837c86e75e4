"""The planner's morning: what has happened, what must stay, and the planner's own limits."""

import csv
from collections import Counter
from pathlib import Path

import openpyxl
import pytest

import dairy
from experiments.plan.cli import main
from tests.experiments.planning import (
    MONDAY,
    ORDERS,
    date,
    edit,
    plan,
    report,
    result,
    roll,
    save_dairy,
    sheet,
    solve,
)
from tests.experiments.planning import planner_at_work as planner_at_work
from tests.instances import one_of_everything
from tests.optimum import optimum

PRODUCTS, STORES = ("Plain", "Mango"), ("East", "West")
EVERY_DAY = [
    [date(day), store, product, 600] for day in (2, 3, 4) for store in STORES for product in PRODUCTS
]


def save_week(name="in", **tables):
    """From 06:00, the filler takes 150 minutes for each product. Truck A leaves at 05:00 with all orders."""
    usual = {
        "settings": [
            ["setting", "value"],
            ["start_date", MONDAY],
            ["days", 4],
            ["cooling_days", 1],
            ["speed_kmh", 50],
        ],
        "lines": [["line", "fixed_cost"], ["Filler", 40], ["Spare", 90]],
        "rates": [
            ["line", "product", "units_per_minute"],
            *([line, name, 8] for line in ("Filler", "Spare") for name in PRODUCTS),
        ],
        "changeovers": [
            ["from", "to", "minutes", "cost"],
            ["Plain", "Mango", 20, 5],
            ["Mango", "Plain", 40, 15],
        ],
        "vehicles": [
            ["vehicle", "max_load", "fixed_cost", "cost_per_km", "shift"],
            ["A", 3000, 50, 1, "05:00-15:00"],
            ["B", 3000, 70, 1, "05:00-15:00"],
        ],
        "orders": [ORDERS, *EVERY_DAY],
    }
    return save_dairy(name, **usual | tables)


@pytest.fixture
def first():
    solve(save_week(), out="first")
    return plan("first")


def lots(day, folder="out"):
    return [(lot.line, lot.product, round(lot.quantity)) for lot in plan(folder).lots if lot.day == day]


def brought(day, folder="out"):
    stops = [stop for route in plan(folder).routes if route.day == day for stop in route.stops]
    return {name: round(sum(stop.deliveries.get(name, 0) for stop in stops)) for name in PRODUCTS}


def enter_made(path, page, product, value):
    book, title = openpyxl.load_workbook(path), ""
    for row in book["floor"].rows:
        values = [cell.value for cell in row]
        title = values[0] if str(values[0]).startswith("Line") else title
        if "Made" in values:
            column = values.index("Made")
        elif page in title and product in values:
            row[column].value = value
    book.save(path)


def test_when_nothing_has_changed_the_plan_does_not(first):
    solve("in", "--start", "first/plan.xlsx", "--now", f"{date(2)}T07:00", "--seed", "5")
    assert (sheet("changes"), result()["cost"]) == ([], pytest.approx(first.cost))


def test_after_a_breakdown_the_other_line_takes_over_from_now_on(first, capsys):
    lines = [
        ["line", "day", "fixed_cost", "available_minutes"],
        ["Filler", None, 40],
        ["Filler", date(2), None, 150],
        ["Spare", None, 90],
    ]
    solve(save_week("broken", lines=lines), "--start", "first/plan.xlsx", "--now", f"{date(2)}T08:30")
    assert lots(1) == lots(1, "first")
    assert sorted(lots(2)) == [("Filler", "Plain", 1200), ("Spare", "Mango", 1200)]
    assert [route for route in plan().routes if route.day <= 2] == [
        route for route in first.routes if route.day <= 2
    ]
    assert result()["fill_rate"] == pytest.approx(1)
    [taken_over] = [row for row in sheet("timetable") if row[1] == "Spare"]
    assert str(taken_over[6]).zfill(8) == "08:30:00"  # openpyxl gives a time or a duration, by its version.
    assert dairy.check(dairy.read_instance("out/instance.json"), plan()).valid
    capsys.readouterr()
    for start in ("out/plan.xlsx", "out/plan.json"):
        solve("broken", "--start", start, "--now", f"{date(2)}T08:45", out="again")
        assert (sheet("changes", "again"), sheet("timetable", "again")) == ([], sheet("timetable"))
    assert "ignored" not in capsys.readouterr().err


def test_a_day_that_ran_late_is_a_fact_and_breaks_no_rule(first, capsys):
    edit(
        "first/plan.xlsx",
        "timetable",
        lambda row: row["quantity"].row == 2 and setattr(row["quantity"], "value", 6000),
    )
    assert main(["check", "in", "first/plan.xlsx"]) == 1
    solve("in", "--start", "first/plan.xlsx", "--freeze-through", "1")
    assert (lots(1)[0], [lot for lot in lots(2) if lot[1] == "Plain"]) == (("Filler", "Plain", 6000), [])
    capsys.readouterr()
    assert main(["check", "in", "out/plan.xlsx"]) == main(["check", "in", "out/plan.json"]) == 0
    assert "a fact up to the end of Day 1" in capsys.readouterr().out


def test_what_the_floor_enters_under_made_counts_in_solve_and_roll(first, capsys):
    enter_made("first/plan.xlsx", "Monday", "Mango", 700)
    solve("in", "--start", "first/plan.xlsx", "--now", f"{date(2)}T05:30")
    assert (lots(1)[1], brought(2)) == (("Filler", "Mango", 700), {"Plain": 1200, "Mango": 700})
    printed = capsys.readouterr().err
    assert ("500 more of Mango than was in stock" in printed, "ignored" in printed) == (True, False)
    roll("in", "first/plan.xlsx", "next", "--to", "2")
    assert {row.product: row.quantity for row in dairy.load_instance("next").opening_stock} == {
        "Plain": 1200,
        "Mango": 700,
    }
    enter_made("first/plan.xlsx", "Monday", "Mango", "most")
    assert main(["solve", "in", "--start", "first/plan.xlsx"]) == 2
    assert "(Made): expected the units that were made" in capsys.readouterr().err


def test_a_new_export_may_lack_the_orders_that_were_delivered(first):
    save_week("tuesday", orders=[ORDERS, *EVERY_DAY[4:]])
    solve("tuesday", "--start", "first/plan.xlsx", "--freeze-through", str(date(2)))
    assert (sheet("changes"), result()["fill_rate"], brought(2)["Plain"]) == ([], pytest.approx(1), 1200)
    assert dairy.check(dairy.read_instance("out/instance.json"), plan()).valid


def test_no_store_gets_an_earlier_date_after_a_later_one():
    stock = [
        ["product", "made_day", "quantity"],
        *([name, date(day), 1500] for name in PRODUCTS for day in (-3, -2, -1)),
    ]
    solve(save_week(opening_stock=stock))
    for name in PRODUCTS:
        shipped = sorted((row.day, row.made_day) for row in plan().shipments if row.product == name)
        assert [made for _, made in shipped] == [-3, -3, -2, -2, -1]


def test_rows_that_are_marked_as_pinned_stay_and_stay_marked(first):
    def larger_lot(row):
        if (row["day"].value.date(), row["product"].value) == (date(2), "Plain"):
            row["quantity"].value, row["pinned"].value = 1500, "x"

    def other_truck(row):
        if row["day"].value.date() == date(3):
            row["vehicle"].value, row["pinned"].value = "B", "x" * (row["center"].value == "East") or None

    edit("first/plan.xlsx", "timetable", larger_lot)
    edit("first/plan.xlsx", "routes", other_truck)
    solve("in", "--start", "first/plan.xlsx", "--change-cost", "0")
    assert (("Filler", "Plain", 1500) in lots(2), ("Filler", "Plain", 900) in lots(3)) == (True, True)
    assert [route.vehicle for route in sorted(plan().routes, key=lambda route: route.day)] == ["A", "B", "A"]
    assert [sum(row[-1] == "x" for row in sheet(name)) for name in ("timetable", "routes")] == [1, 2]
    assert "1,500 of Plain on Filler, day 2" in report()


def test_the_table_of_pins_keeps_and_forbids_also_on_the_day_under_way(first, capsys):
    pins = [
        ["day", "line", "product", "quantity", "vehicle", "center"],
        [date(1), "Spare", "Plain", 99],
        [date(2), "Filler", "Mango", 0],
        [date(3), "Spare", "Plain"],
        [date(4), None, None, None, "B", "West"],
    ]
    solve(save_week(pins=pins), "--start", "first/plan.xlsx", "--now", f"{date(2)}T07:00")
    assert (lots(1), sorted(lots(2))) == (
        lots(1, "first"),
        [("Filler", "Plain", 1200), ("Spare", "Mango", 1200)],
    )
    assert ("Spare", "Plain") in [lot[:2] for lot in lots(3)]
    assert {row[1] for row in sheet("routes") if (row[0].date(), row[3]) == (date(4), "West")} == {"B"}
    assert main(["check", "in", "first/plan.xlsx"]) == 1
    assert "pin: no lot of Mango on Filler, day 2" in capsys.readouterr().out
    save_week(pins=[pins[0], [date(2), "Filler", "Plain", 9000]])
    assert main(["solve", "in"]) == 1
    assert "pins.csv, row 2: 9,000 of Plain on Filler, day 2 breaks line_hours" in capsys.readouterr().err


def limited(**constraint):
    orders = {"days": 4, "centers.demand": [[[0]], [[100]], [[100]], [[100]]], "products.holding_cost": 1}
    milk = {"name": "milk", "unit": "kg", "price": 0.01, "terms": [{"of": "made", "weight": 2}]}
    instance = dairy.with_rules(one_of_everything(orders), [milk], [{"expression": "milk"} | constraint])
    dairy.save_instance(instance, "a.json")
    return "a.json"


def test_a_limit_over_the_plan_loses_what_the_past_used_and_is_shown_against_its_use(capsys):
    solve(limited(max=500), out="first")
    assert sheet("constraints", "first") == [("milk", "plan", 4, 500, None, 500, "kg", 0, 0)]
    assert all(words in report("first") for words in ("Your limits and prices", "500 kg", "at the limit"))
    used = 2 * sum(size for *_, size in lots(1, "first"))
    solve("a.json", "--start", "first/plan.xlsx", "--freeze-through", "1", "--whole-units")
    assert sum(lot.quantity for lot in plan().lots) == pytest.approx(250)
    roll("a.json", "first/plan.json", "next.json", "--to", "2")
    assert dairy.load_instance("next.json").constraints[0].max == pytest.approx(500 - used, abs=1)
    capsys.readouterr()
    assert main(["check", limited(max=400), "first/plan.json"]) == 1
    assert "milk over the plan: 500 kg is 100 above the maximum of 400" in capsys.readouterr().out


def test_a_rule_that_the_search_declines_is_planned_exactly_on_a_day_under_way_too():
    def saved(last_order):
        orders = {"days": 3, "centers.demand": [[[0]], [[100]], [[last_order]]], "centers.early_days": 1}
        limit = {"expression": "short", "over": "day", "max": [None, None, 10]}
        instance = dairy.with_rules(one_of_everything(orders), [], [limit])
        assert dairy.Rule.HOLDING_BACK in dairy.rules_in_use(instance)
        dairy.save_instance(instance, "a.json")
        return instance

    dairy.write_plan(earlier := optimum(saved(50)), "earlier.json")
    instance = saved(120)
    solve("a.json", "--start", "earlier.json", "--now", "1T06:30")
    assert (plan().lots[0], result()["fill_rate"]) == (earlier.lots[0], pytest.approx(1))
    assert dairy.check(instance, plan()).valid


def test_no_plan_names_the_constraint_by_the_days_of_the_whole_horizon(capsys):
    dairy.write_plan(dairy.Plan("idle", 0), "idle.json")
    source = limited(over="day", min=[None, None, 1e6, None])
    assert main(["solve", source, "--out", "out", "--start", "idle.json", "--freeze-through", "1"]) == 1
    assert "milk on day 3" in capsys.readouterr().err
    assert not Path("out/plan.json").exists()


def test_a_week_by_the_commands_alone_with_actuals_each_morning():
    """Each day makes less Plain than planned, and West refuses some Mango. Twice, the input is rolled on."""
    orders = [[date(day), store, name, 240] for day in range(2, 8) for store in STORES for name in PRODUCTS]
    settings = [
        ["setting", "value"],
        ["start_date", MONDAY],
        ["days", 7],
        ["cooling_days", 1],
        ["speed_kmh", 50],
    ]
    source, start = save_week("input-1", settings=settings, orders=[ORDERS, *orders]), 1
    solve(source, "--whole-units", out="plan-1")
    made, shipped, actuals = Counter(), Counter(), []
    for day in range(1, 7):
        before, own = f"plan-{day}", day - start + 1
        for line, name, size in lots(own, before):
            actuals.append([date(day), line, None, name, size - 30 * (name == "Plain")])
            made[name] += actuals[-1][-1]
        if day > 1:
            actuals.append([date(day), None, "West", "Mango", 200])
        with Path(source, "actuals.csv").open("w", newline="") as file:
            csv.writer(file).writerows([["day", "line", "center", "product", "quantity"], *actuals])
        solve(
            source,
            "--start",
            f"{before}/plan.xlsx",
            "--now",
            f"{date(day + 1)}T04:00",
            "--whole-units",
            out=f"plan-{day + 1}",
        )
        shipped.update(brought(own, f"plan-{day + 1}"))
        if day % 3 == 0:
            roll(source, f"plan-{day + 1}/plan.xlsx", f"input-{day + 1}", "--to", str(date(day + 1)))
            source, start, actuals = f"input-{day + 1}", day + 1, []
            left = Counter()
            for row in dairy.load_instance(source).opening_stock:
                left[row.product] += row.quantity
            assert left + shipped == made
            solve(source, "--start", f"plan-{day + 1}/plan.xlsx", "--whole-units", out=f"plan-{day + 1}")
    assert shipped["Mango"] == 5 * 440
