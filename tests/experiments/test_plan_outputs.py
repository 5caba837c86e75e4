"""What `experiments.plan solve` hands over: nothing is dropped in silence, and no edit is lost."""

import errno
import signal
from pathlib import Path

import markupsafe
import openpyxl
import pytest

import dairy
import evo
import exact
from experiments import pipeline
from experiments.plan import searching
from experiments.plan.cli import main
from experiments.plan.folder import claimed
from experiments.plan.planning import make_plan
from experiments.plan.request import Request
from experiments.plan.searching import Observer, memetic
from experiments.plan.terminal import Terminal
from experiments.runs.cores import available_cores
from tests.experiments.planning import ORDERS, date, report, result, save_dairy, sheet, solve
from tests.experiments.planning import planner_at_work as planner_at_work
from tests.instances import one_of_everything


def test_every_notice_reaches_the_report_and_the_workbook(capsys):
    orders = [
        [*ORDERS, "status", "<b>rep</b>"],
        [date(2), "East", "Plain", 240, "Open", "x"],
        [date(3), "West", "Mango", 360, "Cancelled", "x"],
        [date(3), "Total Fuels", "Mango", 50, "Open", "x"],
    ]
    notices = dairy.load_input(save_dairy(orders=orders)).notices
    solve()
    assert len(notices) >= 3
    assert {(notice.place, notice.text) for notice in notices} <= {row[1:] for row in sheet("notices")}
    assert all(markupsafe.escape(notice) in report() for notice in notices)
    assert [row[0] for row in sheet("notices")][:2] == ["order left out"] * 2
    assert sum(row[3] for row in sheet("input") if row[1] == "orders") == 650
    assert 'class="bad">left out: ' in report()
    assert "orders left out" in dict(sheet("summary"))
    assert [row[-2] for row in sheet("routes")] == [240]
    for text in (capsys.readouterr().out, report()):
        assert "Every order is met" not in text
        assert "Some orders were left out" in text


def test_an_edited_workbook_is_never_replaced_without_a_copy(capsys):
    def edit(note):
        book = openpyxl.load_workbook("out/plan.xlsx")
        book["trips"]["B2"] = note
        book.save("out/plan.xlsx")

    def copies():
        return [
            openpyxl.load_workbook(path)["trips"]["B2"].value for path in sorted(Path("out").glob("earl*"))
        ]

    save_dairy()
    solve()
    solve()
    assert copies() == []
    edit("first")
    capsys.readouterr()
    assert main(["check", "in", "out/plan.xlsx"]) == 0
    assert "sheet trips, row 2, column B (vehicle): this edit is ignored" in capsys.readouterr().err
    solve()
    assert "is kept as out/earlier_plan.xlsx" in capsys.readouterr().err
    edit("second")
    solve("in", "--start", "out/plan.xlsx")
    assert copies() == ["first", "second"]
    assert "this edit is ignored" in report()


@pytest.mark.parametrize(
    ("rows", "trucks"),
    [
        ([["A", None, 800, 50], ["A", date(3), 0, None], ["B", None, 800, 70]], ["A", "B"]),
        ([["Own", None, 800, 90], ["Hired", date(3), 800, 10]], ["Own", "Hired"]),
    ],
    ids=["a truck is down", "a truck is hired for a day"],
)
def test_trucks_run_on_their_days_only(rows, trucks):
    save_dairy(vehicles=[["vehicle", "day", "max_load", "fixed_cost"], *rows])
    solve()
    assert [row[1] for row in sheet("trips")] == trucks


def test_an_order_above_every_truck_names_max_visits_and_arrives_with_two():
    orders = [ORDERS, [date(2), "East", "Plain", 1300]]
    solve(save_dairy(orders=orders))
    [shortage] = sheet("shortages")
    assert (shortage[4], "max_visits" in shortage[-1]) == (500, True)
    centers = [["center", "x", "y", "max_visits"], ["Plant", 0, 0, None], ["East", 20, 0, 2]]
    solve(save_dairy(orders=orders, centers=centers))
    assert (result()["fill_rate"], [row[1] for row in sheet("trips")]) == (pytest.approx(1), ["A", "B"])


def test_whole_units_are_whole_cases():
    products = [
        ["product", "shelf_life_days", "shortage_cost", "case_size"],
        ["Plain", 20, 6, 25],
        ["Mango", 20, 6, 12],
    ]
    solve(save_dairy(products=products), "--whole-units")
    assert [row[-2] for row in sheet("routes")] == [225, 360]
    assert [row[-2] for row in sheet("loading")] == [9, 30]


def test_a_vrplib_file_is_solved_checked_and_converted():
    nodes = "NODE_COORD_SECTION\n1 0 0\n2 30 40\n3 0 -10\n"
    nodes += "DEMAND_SECTION\n1 0\n2 6\n3 6\nDEPOT_SECTION\n1\n-1\nEOF\n"
    Path("a.vrp").write_text(
        f"NAME: a\nTYPE: CVRP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\nCAPACITY: 10\n{nodes}"
    )
    solve("a.vrp")
    assert result()["cost"] == pytest.approx(120)
    assert main(["convert", "a.vrp", "a.xlsx", "--rounding", "nearest"]) == 0
    assert main(["check", "a.vrp", "out/plan.xlsx"]) == main(["check", "a.xlsx", "out/plan.json"]) == 0


def test_the_search_has_all_cores_and_the_reference_starts_from_its_plan(monkeypatch):
    calls, real = [], pipeline.solve

    def without_the_wait(instance, variant, reference, **options):
        calls.append((variant.time_limit, variant.workers, reference))
        return real(instance, evo.Memetic(npop=2, generations=1, effort=1), **options)

    monkeypatch.setattr(searching, "memetic", memetic)
    monkeypatch.setattr(pipeline, "solve", without_the_wait)
    save_dairy()
    assert main(["solve", "in", "--out", "out", "--bound", "--time-limit", "7"]) == 0
    assert calls == [(7, available_cores(), exact.Highs(time_limit=7, start="search"))]


def test_as_a_function_the_run_tells_its_observer_and_prints_and_writes_nothing(capsys):
    heard = []

    class Listener(Observer):
        def generation(self, row):
            heard.append(row["best"])

    found = make_plan(Request(str(save_dairy())), Listener())
    assert (found.plan.cost, found.shortages, found.changes) == (pytest.approx(heard[-1]), (), None)
    assert "ends empty" in found.notices[0].text
    assert (capsys.readouterr().out, [path.name for path in Path().iterdir()]) == ("", ["in"])


def files(folder="out"):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir() if path.is_file()}


def test_ctrl_c_on_a_second_solve_leaves_the_finished_plan_whole(monkeypatch, capsys):
    solve(save_dairy())
    finished = files()
    with monkeypatch.context() as patch:
        patch.setattr(Terminal, "generation", lambda *_: signal.raise_signal(signal.SIGINT))
        assert main(["solve", "in", "--out", "out"]) == 1
    assert files() == finished
    assert "the best plan so far is out/unfinished/plan.json" in capsys.readouterr().err
    solve("in", "--start", "out/unfinished/plan.json")
    assert (files().keys(), Path("out/unfinished").exists()) == (finished.keys(), False)


def test_a_full_disk_names_the_file_and_loses_neither_plan(monkeypatch, capsys):
    solve(save_dairy())
    finished, write = files(), Path.write_bytes

    def failing(path, content):
        if path.name == "report.html":
            raise OSError(errno.ENOSPC, "No space left on device")
        return write(path, content)

    monkeypatch.setattr(Path, "write_bytes", failing)
    assert main(["solve", "in", "--out", "out"]) == 1
    assert "out/unfinished/report.html: No space left on device" in capsys.readouterr().err
    assert (files(), dairy.read_plan("out/unfinished/plan.json").routes != ()) == (finished, True)


def test_two_solves_never_share_a_folder(capsys):
    save_dairy()
    with claimed(Path("out"), "plan"), claimed(None, "plan") as one, claimed(None, "plan") as other:
        assert (main(["solve", "in", "--out", "out"]), one != other) == (2, True)
    assert "another run is writing to out" in capsys.readouterr().err
    solve()


@pytest.mark.parametrize(
    ("changes", "clash"),
    [
        ({"products.min_lot": 100, "products.max_lot": 100}, "min_lot"),
        ({"vehicles.min_load": 99}, "min_load"),
    ],
)
def test_deliveries_that_the_rounding_gives_up_are_named_with_the_clash(changes, clash):
    dairy.save_instance(one_of_everything(changes | {"products.case_size": 12}), "a.json")
    solve("a.json", "--whole-units")
    [notice] = [text for _, _, text in sheet("notices") if "--whole-units" in text]
    assert all(words in notice for words in ("gave up 100 units", clash))
