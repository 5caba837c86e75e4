"""An edit on any sheet of a plan's workbook is read, or named as ignored."""

import datetime
import shutil

import openpyxl
import pytest

import dairy
from dairy.replanning.changes import changes
from dairy.tables.plans.reading import load_plan_workbook
from tests.dairy.tables.test_plan_paper import two_trips
from tests.dairy.tables.test_plan_workbook import setting
from tests.dairy.tables.test_stored_formats import FOLDER


def reread(path, instance, edit):
    book = openpyxl.load_workbook(path)
    edit(book)
    book.save(path)
    return load_plan_workbook(path, instance)


@pytest.fixture
def edited(tmp_path):
    instance, plan = two_trips()
    notices, changed = [dairy.Notice("orders.csv", "read")], changes(dairy.idle_plan(instance), plan)

    def load(edit):
        dairy.write_plan_workbook(instance, plan, tmp_path / "plan.xlsx", notices=notices, changes=changed)
        return reread(tmp_path / "plan.xlsx", instance, edit)

    return load


def reverse_rows(*names):
    def edit(book):
        for name in names:
            rows = list(book[name].values)[1:]
            book[name].delete_rows(2, len(rows))
            for row in reversed(rows):
                book[name].append(row)
            for cell in (cell for row in book[name] for cell in row if cell.data_type == "f"):
                cell.data_type = "s"  # openpyxl takes the name =1+1 for a formula.

    return edit


@pytest.mark.parametrize(
    ("edit", "places"),
    [
        (setting(trips={"B3": "V2"}), ["sheet trips, row 3, column B (vehicle)"]),
        (setting(timetable={"G2": datetime.time(9)}), ["sheet timetable, row 2, column G (start)"]),
        (setting(timetable={"E2": 188, "K2": 40}), ["sheet timetable, row 2, column K (cases)"]),
        (setting(stops={"D2": 2, "D3": 1}), ["sheet stops, rows 2, 3"]),
        (setting(loading={"F2": 66}), ["sheet loading, row 2, column F (quantity)"]),
        (setting(drivers={"B4": "South"}), ["sheet drivers, row 4"]),
        (setting(floor={"A9": "Run this first"}), ["sheet floor, row 9"]),
        (setting(summary={"B2": "Mine"}), ["sheet summary, row 2, column B (value)"]),
        (setting(changes={"D2": "P9"}), ["sheet changes, row 2, column D (now)"]),
        (setting(stock={"K2": "counted 170"}), ["sheet stock, column K"]),
        (lambda book: book["shortages"].append([2, "North", "P1", 5]), ["sheet shortages, row 2"]),
        (lambda book: book["trips"].delete_rows(2), ["sheet trips, 1 deleted row"]),
        (lambda book: book.create_sheet("Swaps").append(["V1", "V2"]), ["sheet Swaps"]),
    ],
)
def test_an_edit_that_is_not_read_is_named(edited, edit, places):
    loaded = edited(edit)
    assert [notice.place for notice in loaded.notices] == places
    assert all("ignored" in notice.text for notice in loaded.notices)
    assert loaded.plan.routes == two_trips()[1].routes


@pytest.mark.parametrize(
    "edit",
    [
        reverse_rows("routes", "trips", "stops", "stock"),
        setting(timetable={"E2": 188}),
        lambda book: book["timetable"].append([datetime.date(2027, 1, 12), "L1", 1, "P1", 6]),
        lambda book: book.remove(book["loading"]),
    ],
)
def test_sorting_and_edits_that_are_read_give_no_notice(edited, edit):
    loaded = edited(edit)
    assert (loaded.notices, set(loaded.plan.routes)) == ((), set(two_trips()[1].routes))


def test_the_trip_column_sets_the_order_of_trips_and_moves_a_stop(edited):
    def tuesday(edit):
        return [[stop.center for stop in route.stops] for route in edited(edit).plan.routes if route.day == 2]

    assert tuesday(setting(routes={"C4": 0.5})) == [["=1+1"], ["North", "South"]]
    assert tuesday(setting(routes={"C3": 2})) == [["North"], ["=1+1", "South"]]


def test_edits_of_a_workbook_of_version_1_are_named_too(tmp_path):
    instance = dairy.load_instance(FOLDER / "tables-1.xlsx")
    path = shutil.copy(FOLDER / "plan-workbook-1.xlsx", tmp_path / "plan.xlsx")
    assert [notice.place for notice in load_plan_workbook(path, instance).notices] == ["the plan's workbook"]
    loaded = reread(path, instance, setting(trips={"B2": "V2"}, timetable={"G2": datetime.time(9)}))
    assert [notice.place for notice in loaded.notices[1:]] == [
        "sheet timetable, row 2, column G (start)",
        "sheet trips, row 2, column B (vehicle)",
    ]
