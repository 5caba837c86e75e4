"""The plan's workbook under the rules of the road and of stock, and as it prints."""

import datetime
import shutil
import subprocess

import openpyxl
import pytest

import dairy
from dairy import Lot, Plan, Route, Stop
from dairy.evaluation.assemble import ship_oldest_first
from dairy.evaluation.outcome import Outcome
from dairy.replanning.entries import Labels
from dairy.tables.plans import paper, printing
from dairy.tables.plans.reading import load_plan_workbook
from dairy.tables.plans.trips import trips_of
from tests.instances import one_of_everything, random_mixed, stored
from tests.optimum import optimum


def two_trips():
    """A van takes two trips on Tuesday and one on Wednesday. Every time is easy to work out by hand."""
    instance = dairy.with_fields(
        one_of_everything(),
        {
            "days": 3,
            "start_date": "2027-01-11",
            "products.description": ["Natural 500 g"],
            "products.case_size": 6,
            "products.shelf_life_days": 21,
            "products.load_per_unit": 0.5,
            "centers.name": ["North", "South", "=1+1"],
            "centers.address": ["1 High Street", "2 Mill Lane", ""],
            "centers.demand": [[[0], [0], [0]], [[60], [20], [90]], [[12], [0], [0]]],
            "centers.shortage_cost": 10,
            "centers.coordinates": None,
            "centers.opens_minute": [420, 480, 0],
            "centers.closes_minute": [420, 600, 900],
            "centers.service_minutes": 10,
            "roads.km": 25,
            "roads.minutes": 30,
            "vehicles.trip_cost": 0,
            "vehicles.load_cost": 0,
            "vehicles.max_load": 50,
            "vehicles.max_trips": 2,
            "vehicles.reload_minutes": 15,
            "vehicles.minute_cost": 1,
        },
    )
    routes = (
        Route(2, "V1", (Stop("North", {"P1": 60}), Stop("South", {"P1": 20}))),
        Route(2, "V1", (Stop("=1+1", {"P1": 90}),)),
        Route(3, "V1", (Stop("North", {"P1": 12}),)),
    )
    plan = Plan(instance.name, 0, (Lot(1, "L1", "P1", 182),), routes)
    return instance, dairy.certify(instance, ship_oldest_first(instance, plan))


def written(path, instance, plan):
    dairy.write_plan_workbook(instance, plan, path)
    return openpyxl.load_workbook(path)


def records(sheet):
    header, *rows = sheet.values
    return [dict(zip(header, row, strict=True)) for row in rows]


def at(hours, minutes):
    return datetime.timedelta(hours=hours, minutes=minutes)


def test_trips_and_stops_have_their_times_and_km(tmp_path):
    instance, plan = two_trips()
    book = written(tmp_path / "plan.xlsx", instance, plan)
    trips, costs = records(book["trips"]), dairy.check(instance, plan).costs
    assert [(row["trip"], row["departure"], row["return"], row["km"], row["load"]) for row in trips[:2]] == [
        (1, at(6, 30), at(8, 40), 75, 40),
        (2, at(8, 55), at(10, 5), 50, 45),
    ]
    assert sum(row["cost"] for row in trips) == pytest.approx(costs.vehicle + costs.transport + costs.driver)
    south = records(book["stops"])[1]
    assert (south["address"], south["arrival"], south["service_start"]) == (
        "2 Mill Lane",
        at(7, 40),
        at(8, 0),
    )
    assert dict(book["summary"].values)["driver cost"] == costs.driver == 285
    assert all(book[name].auto_filter.ref for name in ("timetable", "routes", "trips", "stops", "stock"))


def test_a_drivers_page_lists_the_goods_in_cases_with_the_last_stop_first(tmp_path):
    sheet = written(tmp_path / "plan.xlsx", *two_trips())["drivers"]
    rows = [[cell for cell in row if cell is not None] for row in sheet.values]
    assert rows[0] == ["Truck V1, Tuesday 12 January 2027"]
    assert rows[1] == ["Trip 1: leave 06:30, back 08:40, 75 km, load 40 of 50"]
    assert rows[3] == [1, "North", "1 High Street", "07:00-07:00", "07:00", "07:10", 25, 30]
    assert rows[7][:2] == [1, "=1+1"]
    assert rows[10] == ["Product", "Best before", "Case", "All", "2", "1", "All", "1"]
    assert rows[11] == ["P1  Natural 500 g", "2027-02-01", 6, "13+2", "3+2", 10, 15, 15]
    assert [page_break.id for page_break in sheet.row_breaks.brk] == [12]
    assert rows[12] == ["Truck V1, Wednesday 13 January 2027"]


def test_the_pages_carry_order_numbers_contacts_and_the_base_in_kg(tmp_path):
    labels = Labels(
        order_numbers={(2, "South"): ("7001", "7002")},
        center_names={"North": "Northway"},
        phones={"South": "0123 456"},
        instructions={"South": "Ring at the back door"},
        kg_per_unit={"P1": 0.5},
        load_unit="kg",
    )
    dairy.write_plan_workbook(*two_trips(), tmp_path / "plan.xlsx", labels=labels)
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    drivers, base = (
        [[cell for cell in row if cell is not None] for row in book[name].values]
        for name in ("drivers", "base")
    )
    assert (drivers[1][0].endswith("load 40 of 50 kg"), drivers[3][2]) == (True, "Northway, 1 High Street")
    assert ["1.2", "South", "7001, 7002", "0123 456", "Ring at the back door"] in drivers
    assert (base[0], base[1][0][:13]) == (["Base to make, Monday 11 January 2027"], "Batches in kg")
    assert (base[3][1], base[3][-1], base[6][-1]) == ("06:00", "91", "91")


def test_a_day_too_long_for_a_page_runs_on_under_its_headings():
    head, rows = [[printing.Cell("Stop")]], [[printing.Cell(number)] for number in range(150)]
    [printout] = printing.lay_out("drivers", [printing.Form("Truck", [printing.Block(head, rows)])])
    pages = [[row[0].value for row in page] for _, page in printout.pages]
    assert [page[:2] for page in pages] == [["Truck", "Stop"], *[["Truck (continued)", "Stop"]] * 2]
    assert [value for page in pages for value in page[2:]] == list(range(150))


def test_a_table_that_fits_on_a_page_is_not_split():
    blocks = [
        printing.Block([[printing.Cell(name)]], [[printing.Cell(1)]] * 50) for name in ("Stops", "Goods")
    ]
    [printout] = printing.lay_out("drivers", [printing.Form("Truck", blocks)])
    assert [(page[1][0].value, len(page)) for _, page in printout.pages] == [("Stops", 52), ("Goods", 52)]


def test_a_trip_of_many_stops_keeps_to_the_width_and_loses_no_goods():
    names = [f"C{number}" for number in range(60)]
    sizes = {"centers.name": names, "centers.demand": [[[0]], [[1]]], "centers.coordinates": None}
    free = {"centers.shortage_cost": 1, "vehicles.trip_cost": 0, "vehicles.load_cost": 0}
    instance = one_of_everything(sizes | free)
    route = Route(2, "V1", tuple(Stop(name, {"P1": 1}) for name in names))
    outcome = Outcome(instance, ship_oldest_first(instance, Plan("", 0, (Lot(1, "L1", "P1", 60),), (route,))))
    [form] = paper.driver_forms(outcome, trips_of(outcome), Labels())
    assert (
        max(sum(cell.span for cell in row) for block in form.blocks for row in block.rows) <= printing.WIDTH
    )
    headings = [cell.value for block in form.blocks[1:] for cell in block.head[-1][2:]]
    assert headings == ["All", *map(str, range(60, 0, -1))]


@pytest.mark.parametrize("seed", range(0, 8, 2))
def test_under_every_rule_a_plan_reads_back_and_each_stop_gets_goods_that_it_accepts(tmp_path, seed):
    instance = random_mixed(seed)
    plan = optimum(instance) or pytest.skip("infeasible")
    dairy.write_plan_workbook(instance, plan, tmp_path / "plan.xlsx")
    again = load_plan_workbook(tmp_path / "plan.xlsx", instance)
    assert (again.notices, again.plan.cost) == ((), pytest.approx(plan.cost))
    assert dairy.duties(instance, again.plan) == dairy.duties(instance, plan)
    for trip in trips_of(Outcome(instance, plan)):
        for stop, goods in zip(trip.route.stops, trip.goods, strict=True):
            assert sum(goods.values()) == pytest.approx(stop.quantity, abs=1e-4)


def test_the_strict_center_is_loaded_with_the_fresh_goods():
    instance = stored("stock-strict-center-gets-the-fresh")
    ages = {
        (stop.center, trip.route.day - made_day)
        for trip in trips_of(Outcome(instance, optimum(instance)))
        for stop, goods in zip(trip.route.stops, trip.goods, strict=True)
        for _, made_day in goods
    }
    assert len({age for _, age in ages}) > 1
    assert all(age <= instance.center_max_age[instance.position["centers"][name], 0] for name, age in ages)


@pytest.mark.parametrize(
    ("name", "sheet", "component"),
    [
        ("stock-early-delivery-saves-a-trip", "center_stock", "center_holding"),
        ("stock-target-does-not-pay", "safety_stock", "safety"),
    ],
)
def test_the_stock_sheets_account_for_their_cost(tmp_path, name, sheet, component):
    instance = stored(name)
    plan = optimum(instance)
    rows = records(written(tmp_path / "plan.xlsx", instance, plan)[sheet])
    cost = sum(row.get("cost", row["kept"] * instance.centers.holding_cost.max()) for row in rows)
    assert cost == pytest.approx(getattr(dairy.check(instance, plan).costs, component))
    assert cost > 0


@pytest.mark.skipif(not (shutil.which("soffice") and shutil.which("pdftotext")), reason="needs LibreOffice")
def test_libreoffice_prints_a_page_for_each_day_and_saves_without_a_false_edit(tmp_path):
    instance, plan = two_trips()
    dairy.write_plan_workbook(instance, plan, tmp_path / "plan.xlsx")
    office = ["soffice", f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}", "--headless"]
    for form in ("pdf", "xlsx"):
        command = [*office, "--convert-to", form, "--outdir", tmp_path / "saved", tmp_path / "plan.xlsx"]
        subprocess.run(command, check=True, capture_output=True, timeout=300)
    text = subprocess.check_output(["pdftotext", "-layout", tmp_path / "saved" / "plan.pdf", "-"], text=True)
    pages = text.split("\f")[:-1]
    titles = ["Truck V1, Tuesday 12", "Truck V1, Wednesday 13", "Line L1, Monday 11"]
    assert [[title for title in titles if title in page] for page in pages[1:4]] == [
        [each] for each in titles
    ]
    assert all(f"Page {number} of {len(pages)}" in page for number, page in enumerate(pages, start=1))
    assert "checksums" not in text
    again = load_plan_workbook(tmp_path / "saved" / "plan.xlsx", instance)
    assert (again.notices, again.plan.cost) == ((), pytest.approx(plan.cost))
