"""`experiments.plan`, as a planner runs it."""

import datetime
import signal
from pathlib import Path

import openpyxl
import pytest

import dairy
import evo
from dairy.replanning.changes import changes
from experiments.plan import searching
from experiments.plan.cli import main
from experiments.plan.searching import memetic
from tests.dairy.tables.samples import clean_tables, save_csv
from tests.experiments.commands import wait_for
from tests.experiments.planning import QUICK, result, sheet
from tests.experiments.planning import planner_at_work as planner_at_work
from tests.experiments.processes import started
from tests.instances import FOLDER, one_of_everything, stored
from tests.optimum import optimum


def four_days(changes=None):
    orders = {"days": 4, "centers.demand": [[[0]], [[100]], [[100]], [[100]]], "start_date": "2024-03-11"}
    return one_of_everything(orders | {"products.holding_cost": 1} | (changes or {}))


def test_from_the_example_workbook_to_a_checked_plan(capsys):
    workbook, out = "Semaine 12, crème (v2) [final].xlsx", "plans [été], (a=b)"
    assert main(["convert", "kalleh", workbook]) == 0
    assert main(["solve", workbook, "--out", out, "--seed", "3", *QUICK]) == 0
    instance, plan = dairy.read_instance(f"{out}/instance.json"), dairy.read_plan(f"{out}/plan.json")
    verdict = dairy.check(instance, plan)
    assert (verdict.valid, result(out)["cost"], plan.cost) == (True, verdict.cost, verdict.cost)
    assert result(out)["fill_rate"] > 0.9
    assert "Canbo 10" in Path(out, "report.html").read_text(encoding="utf-8")
    capsys.readouterr()
    for name in ("plan.xlsx", "plan.json"):
        assert main(["check", workbook, f"{out}/{name}"]) == 0
        assert f"{verdict.cost:,.2f}\n\nThe plan obeys every rule." in capsys.readouterr().out


def test_a_plant_of_ones_own_typed_over_the_example():
    monday, tuesday, wednesday = (datetime.date(2024, 3, day) for day in (11, 12, 13))
    own = {
        "calendar": [[None, datetime.time(8)]],
        "recipes": [],
        "families": [],
        "products": [["Greek", "White", 21, "50%", 3, 0.4], ["Mango", "Fruit", 14, None, 4, 0.5]],
        "lines": [["Filler"]],
        "rates": [["Filler", "Greek", 6], ["Filler", "Mango", 4, "0:30"]],
        "changeovers": [["Fruit", "White", 45, 60]],
        "centers": [["Plant", 0, 0], ["Harbour", 5, 2], ["Airport", -8, 6]],
        "vehicles": [["Van", 900, None, 40, 1.2]],
        "orders": [[monday, "Greek", 100], [tuesday, "Greek", 200, 150], [wednesday, "Mango", 300, 120]],
        "opening_stock": [["Greek", monday - datetime.timedelta(3), 100]],
    }
    dairy.convert("kalleh", "own.xlsx")
    book = openpyxl.load_workbook("own.xlsx")
    book["orders"].delete_cols(5, 8)
    book["orders"]["C1"], book["orders"]["D1"] = "Harbour", "Airport"
    for name, rows in own.items():
        for heading, *cells in book[name].columns:
            for cell in cells if heading.value != "note" else ():
                cell.value = None
        for number, row in enumerate(rows, start=2):
            for column, value in enumerate(row, start=1):
                book[name].cell(number, column, value)
    book.save("own.xlsx")
    assert main(["solve", "own.xlsx", "--out", "out", "--whole-units", *QUICK]) == 0
    assert result()["fill_rate"] == 1
    assert [(row[0].day, row[2]) for row in sheet("trips")] == [(11, 100), (12, 350), (13, 420)]


def test_a_shortage_comes_with_a_warning_and_its_reason(capsys):
    assert main(["solve", str(FOLDER / "rule-order-above-truck.json"), *QUICK]) == 0
    printed, [folder] = capsys.readouterr(), Path("outputs").iterdir()
    assert "warning: C1 orders 100 units on day 2, above every truck" in printed.err
    assert "Truck full  40" in printed.out
    assert sheet("shortages", folder)[0][4:7] == (40, 400, "Truck full")


def test_whole_units():
    dairy.save_instance(one_of_everything({"vehicles.max_load": 60.9}), "a.json")
    assert main(["solve", "a.json", "--out", "out", "--whole-units", *QUICK]) == 0
    plan = dairy.read_plan("out/plan.json")
    assert (plan.lots[0].quantity, plan.routes[0].load, result()["cost"]) == (60, 60, pytest.approx(536))


def test_check_names_each_broken_rule(capsys):
    dairy.write_plan(optimum(one_of_everything()), "plan.json")
    dairy.save_instance(one_of_everything({"vehicles.max_load": 60, "products.max_lot": 90}), "a.xlsx")
    assert main(["check", "a.xlsx", "plan.json"]) == 1
    printed = capsys.readouterr().out
    assert all(words in printed for words in ("180.00", "lot_size: day 1", "vehicle_load: day 2, vehicle V1"))


def test_replanning_keeps_the_frozen_days_and_lists_the_changes(capsys):
    day = "2024-03-12"
    earlier = optimum(four_days())
    dairy.write_plan_workbook(four_days(), earlier, "out/plan.xlsx")
    dairy.save_instance(four_days({"centers.demand": [[[0]], [[100]], [[150]], [[180]]]}), "new.xlsx")
    assert (
        main(
            ["solve", "new.xlsx", "--out", "out", "--start", "out/plan.xlsx", "--freeze-through", day, *QUICK]
        )
        == 0
    )
    found = changes(earlier, dairy.read_plan("out/plan.json"))
    assert [(x.day, x.before, x.after) for x in found] == [(3, "100", "180"), (4, "100", "180")]
    assert [row[1] for row in sheet("changes")] == ["Lot of P1 on L1", "Delivery of P1 to C1"]
    assert [row[4:7] for row in sheet("shortages")] == [(50, 500, "Frozen days")]
    assert "Changes from the earlier plan: 2" in capsys.readouterr().out
    assert dairy.load_plan("out/earlier_plan.xlsx", four_days()).cost == pytest.approx(earlier.cost)


def test_with_frozen_days_the_bound_is_for_the_whole_plan():
    dairy.write_plan(dairy.idle_plan(four_days()), "idle.json")
    dairy.save_instance(four_days(), "a.json")
    options = ["--start", "idle.json", "--freeze-through", "2", "--bound", "--bound-time-limit", "60", *QUICK]
    assert main(["solve", "a.json", "--out", "out", *options]) == 0
    assert (result()["cost"], result()["reference"]["bound"]) == pytest.approx((2270, 2270), abs=0.01)
    assert result()["gap_to_bound"] == pytest.approx(0, abs=1e-5)
    assert dict(sheet("summary"))["proven lower bound"] == pytest.approx(2270, abs=0.01)


def test_freezing_every_day_returns_the_plan():
    dairy.write_plan(optimum(four_days()), "plan.json")
    dairy.save_instance(four_days(), "a.json")
    assert main(["solve", "a.json", "--out", "out", "--start", "plan.json", "--freeze-through", "4"]) == 0
    assert (dairy.read_plan("out/plan.json"), sheet("changes")) == (dairy.read_plan("plan.json"), [])


def test_a_stale_start_is_used_unless_it_is_frozen(capsys):
    dairy.write_plan(optimum(four_days()), "plan.json")
    dairy.save_instance(four_days({"vehicles.name": ["New"]}), "a.json")
    command = ["solve", "a.json", "--out", "out", "--start", "plan.json", *QUICK]
    assert main([*command, "--freeze-through", "2"]) == 1
    assert "no longer fit the data:\n  known_names: a route of day 2: 'V1'" in capsys.readouterr().err
    assert not Path("out").exists()
    assert (main(command), result()["fill_rate"]) == (0, pytest.approx(1))


def test_an_overfull_store_is_infeasible(capsys):
    instance = dairy.with_fields(
        stored("rule-aged-opening-stock"), {"storage_capacity": 1, "products.pallets_per_unit": 1}
    )
    dairy.save_instance(instance, "a.json")
    assert main(["solve", "a.json", "--out", "out", *QUICK]) == 1
    assert "overfills the store" in capsys.readouterr().err
    assert not Path("out").exists()


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("solve nowhere.xlsx", "nowhere.xlsx: cannot be read"),
        ("solve bad", "bad: orders.csv, row 2, column D (quantity): expected a number"),
        ("solve bad/orders.csv", "a folder of CSV files"),
        ("solve kalleh --freeze-through 2", "needs --start"),
        ("solve kalleh --start plan.json --freeze-through soon", "expected a day from 1 to 6"),
        ("solve kalleh --start plan.json --freeze-through 9", "cannot freeze through day 9"),
        ("solve kalleh --now noon", "--now: expected a local time such as 1T11:00"),
        ("solve kalleh --now 9T11:00", "is after the last day"),
        ("solve kalleh --now 2T11:00 --bound", "a day that is under way"),
        ("solve kalleh --out plan.json", "--out: plan.json cannot be written"),
        ("solve plan.xlsx --out .", "would overwrite plan.xlsx"),
        ("check kalleh plan.xlsx", "sheet timetable: is missing"),
        ("convert plan.json a.xlsx", "expected 'instance/1'"),
    ],
)
def test_bad_input_exits_with_2(capsys, command, message):
    tables = clean_tables()
    tables["orders"][1][3] = "many"
    save_csv(Path("bad"), tables)
    dairy.write_plan(dairy.Plan("kalleh", 0), "plan.json")
    dairy.save_instance(one_of_everything(), "plan.xlsx")
    assert main(command.split()) == 2
    printed = capsys.readouterr().err
    assert message in printed
    assert "Traceback" not in printed


@pytest.mark.parametrize(
    "option",
    ["--time-limit=0", "--time-limit=nan", "--time-limit=x", "--seed=-1", "--workers=0", "--change-cost=-1"],
)
def test_a_bad_option_exits_with_2(capsys, option):
    with pytest.raises(SystemExit, match="2"):
        main(["solve", "kalleh", option])
    assert "expected a" in capsys.readouterr().err


def test_a_signal_ends_the_search_and_keeps_the_plan(monkeypatch):
    source = str(FOLDER / "balanced-small-01.json")
    monkeypatch.setattr(searching, "memetic", memetic)
    evo.warm_up(evo.Memetic())
    with started("experiments.plan", "solve", source, "--out", "out", "--time-limit", "600") as process:
        wait_for(lambda: "generation" in process.printed(), process)
        process.send_signal(signal.SIGTERM)
        assert process.wait(60) == 1
        assert "interrupted; the best plan so far" in process.printed()
    assert dairy.check(dairy.read_instance(source), dairy.read_plan("out/plan.json")).valid
