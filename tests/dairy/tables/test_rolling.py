"""The next input has the stock that a plan leaves, and all else as the planner laid it out."""

import datetime

import openpyxl
import pytest
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import PatternFill
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.filters import AutoFilter
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.table import Table

import dairy
from dairy.evaluation.assemble import assemble_plan
from dairy.plan import Lot
from tests.dairy.tables.samples import repacked, save_csv, save_xlsx

MONDAY = datetime.date(2027, 1, 11)


def day(number):
    return MONDAY + datetime.timedelta(number - 1)


@pytest.fixture
def week():
    """Three days are planned, and the export runs further. Orders and stock are in cases of 6."""
    return {
        "Settings": [["Setting", "Value"], ["Start date", day(1)], ["Days", 3], ["Cooling days", 1]],
        "Calendar": [["Date", "Shift hours"], *([day(number), 7 + number] for number in (1, 2, 3))],
        "Items": [
            ["SKU", "Shelf life", "Shortage cost", "Case size", "Brand"],
            ["007", 10, 5, 6, "=Own"],
            ["Short", 2, 5, 6, "x"],
        ],
        "Lines": [["Line"], ["Cup"]],
        "Rates": [["Line", "SKU", "Units per hour"], ["Cup", "007", 600], ["Cup", "Short", 600]],
        "Customers": [["Customer", "Early days"], ["North", 1], ["South", 0]],
        "Open orders": [
            ["Open orders by day"],
            ["Wanted", "Customer", "SKU", "Cases", "Order no"],
            [day(2), "North", "007", 10, "A"],
            [day(3), None, "007", 5, "B"],
            [day(2), "South", "007", 1, "C"],
            [day(5), "South", "007", 20, "D"],
            ["Total", None, None, 36],
        ],
        "Trucks": [["Truck", "Capacity"], ["A", 1000]],
        "Stock": [
            ["SKU", "Batch", "Best before", "Cases"],
            ["007", "B1", day(9), 20],
            ["Short", "B2", day(2), 3],
        ],
        "columns": [["table", "heading", "column"], ["orders", "Wanted", "day"]],
        "Phone list": [["Ana", "0123"]],
    }


def planned(source):
    """North gets both of its orders on day 2, from the opening stock."""
    instance = dairy.load_instance(source)
    lots = [Lot(1, "Cup", "007", 45.5), Lot(2, "Cup", "Short", 12)]
    plan = assemble_plan(instance, [], [(1, 0, [0, 1], [[90, 0], [6, 0]])], allow_unmet=True)
    plan = dairy.Plan(plan.instance, 0, tuple(lots), plan.routes, plan.shipments)
    return dairy.Plan(plan.instance, dairy.check(instance, plan).cost, plan.lots, plan.routes, plan.shipments)


def stock(instance):
    return sorted((row.product, row.made_day, pytest.approx(row.quantity)) for row in instance.opening_stock)


def rows(path, sheet):
    values = openpyxl.load_workbook(path)[sheet].values
    return [[cell.date() if isinstance(cell, datetime.datetime) else cell for cell in row] for row in values]


@pytest.mark.parametrize("target", ["next.xlsx", "next", "next.json"])
@pytest.mark.parametrize("form", ["xlsx", "csv"])
def test_stock_keeps_its_age_and_later_orders_come_in(tmp_path, week, form, target):
    source = save_csv(tmp_path / "in", week, ";") if form == "csv" else save_xlsx(tmp_path / "in.xlsx", week)
    rolled = dairy.roll(source, planned(source), tmp_path / target, day(3)).instance
    assert dairy.fingerprint(dairy.load_instance(tmp_path / target)) == dairy.fingerprint(rolled)
    assert (rolled.start_date, rolled.days) == (day(3), 3)
    assert stock(rolled) == [("007", -3, 24), ("007", -1, 45.5), ("Short", 0, 12)]
    assert rolled.centers.opening_stock.tolist() == [[30, 0], [0, 0]]
    assert rolled.centers.demand[:, :, 0].tolist() == [[30, 0], [0, 0], [0, 120]]
    assert rolled.calendar.regular_minutes.tolist() == [600, 600, 600]


def test_a_workbook_keeps_its_sheets_headings_and_looks(tmp_path, week):
    book = openpyxl.load_workbook(save_xlsx(tmp_path / "in.xlsx", week))
    book["Items"]["E2"].data_type = "s"
    book["Open orders"]["E6"].fill = PatternFill("solid", fgColor="FFFF00")
    book["Open orders"].add_table(Table(displayName="Orders", ref="A2:E6"))
    book.save(source := tmp_path / "in.xlsx")
    dairy.roll(source, planned(source), target := tmp_path / "next.xlsx", 3)
    book = openpyxl.load_workbook(target)
    assert book.sheetnames == [*week, "center_products"]
    assert rows(target, "Open orders")[1:] == [
        week["Open orders"][1],
        [day(3), "North", "007", 5, "B"],
        [day(5), "South", "007", 20, "D"],
    ]
    assert book["Open orders"]["E4"].fill.fgColor.rgb.endswith("FFFF00")
    assert book["Open orders"].tables["Orders"].ref == "A2:E4"
    assert rows(target, "Stock")[:2] == [week["Stock"][0], ["007", "B1", day(9), 4]]
    assert all(rows(target, name) == week[name] for name in ("Items", "columns", "Phone list"))
    assert book["Items"]["E2"].data_type == "s"


def test_links_hidden_rows_dropdowns_and_rules_move_with_their_rows(tmp_path, week):
    week["Items"][1][4] = "Own"
    book = openpyxl.load_workbook(save_xlsx(tmp_path / "in.xlsx", week))
    sheet = book["Open orders"]
    for row in range(3, 7):
        sheet.cell(row, 5).hyperlink = f"https://erp.example/{sheet.cell(row, 5).value}"
    sheet.row_dimensions[6].hidden = True
    sheet.add_data_validation(DataValidation(type="list", formula1='"C,D"', sqref="E5:E6"))
    sheet.conditional_formatting.add("D3:D6", FormulaRule(formula=["$D3>$D$6"]))
    sheet.add_table(
        Table(displayName="Orders", ref="A2:E7", totalsRowCount=1, autoFilter=AutoFilter("A2:E6"))
    )
    book["Phone list"].add_data_validation(
        DataValidation(type="list", formula1="'Open orders'!$E$3:$E$6", sqref="C1")
    )
    book["Phone list"]["A1"].hyperlink = Hyperlink("A1", location="'Open orders'!E3")
    book.defined_names["last"] = DefinedName("last", attr_text="'Open orders'!$E$6")
    book.save(source := tmp_path / "in.xlsx")
    notices = dairy.roll(source, planned(source), target := tmp_path / "next.xlsx", 3).notices
    book = openpyxl.load_workbook(target)
    sheet, table = book["Open orders"], book["Open orders"].tables["Orders"]
    links = {cell.value: cell.hyperlink.target for row in sheet.rows for cell in row if cell.hyperlink}
    assert links == {"B": "https://erp.example/B", "D": "https://erp.example/D"}
    assert [row for row, dimension in sheet.row_dimensions.items() if dimension.hidden] == [4]
    assert str(sheet.data_validations.dataValidation[0].sqref) == "E4"
    assert [(str(each.sqref), each.rules[0].formula) for each in sheet.conditional_formatting] == [
        ("D3:D4", ["$D3>$D$4"])
    ]
    assert (table.ref, table.autoFilter.ref, table.totalsRowCount) == ("A2:E4", "A2:E4", None)
    assert book["Phone list"].data_validations.dataValidation[0].formula1 == "'Open orders'!$E$3:$E$4"
    assert (book["Phone list"]["A1"].hyperlink, book.defined_names["last"].attr_text) == (
        None,
        "'Open orders'!$E$4",
    )
    assert any("a link, a table's totals row" in notice.text for notice in notices)


def test_hidden_columns_and_dropdowns_move_with_their_columns(tmp_path, tables):
    tables["orders"] = [["center", "product", 1, 2, 3, 4, "note"], ["South", "Crème", 4, 5, 6, 7, "firm"]]
    book = openpyxl.load_workbook(save_xlsx(tmp_path / "in.xlsx", tables))
    sheet = book["orders"]
    sheet.column_dimensions.group("C", "D", hidden=True)
    sheet.column_dimensions["G"].width = 40
    sheet.add_data_validation(DataValidation(type="list", formula1='"firm,maybe"', sqref="G2"))
    book.save(source := tmp_path / "in.xlsx")
    dairy.roll(source, dairy.idle_plan(dairy.load_instance(source)), tmp_path / "next.xlsx", 3)
    sheet = openpyxl.load_workbook(tmp_path / "next.xlsx")["orders"]
    assert [(name, each.hidden, each.width) for name, each in sheet.column_dimensions.items()] == [
        ("E", False, 40)
    ]
    assert (str(sheet.data_validations.dataValidation[0].sqref), sheet["E2"].value) == ("E2", "firm")


def test_a_folder_keeps_its_dialect_and_the_order_of_its_dates(tmp_path, week):
    for row in week["Open orders"][2:6]:
        row[0] = row[0].strftime("%d/%m/%Y")
    week["Open orders"][3][0] = "12/01/2027"
    week["Open orders"][4][0] = "13/01/2027"
    week["Open orders"][5][0] = "02/03/2027"
    week["Open orders"][4][3] = 0
    week["Open orders"].insert(5, ["12/01/2027", "South", "007", 1, "E"])
    source = save_csv(tmp_path / "in", week, ";", "utf-16")
    notices = dairy.roll(source, planned(source), tmp_path / "next").notices
    assert (tmp_path / "next" / "Open orders.csv").read_text("utf-16").splitlines()[2:] == [
        "02/03/2027;South;007;20;D"
    ]
    assert "date_order;day first" in (tmp_path / "next" / "Settings.csv").read_text("utf-16")
    assert (tmp_path / "next" / "Items.csv").read_bytes() == (source / "Items.csv").read_bytes()
    assert "after the last day" in notices[0].text


def test_goods_age_and_expire_between_two_plans(tmp_path, week):
    source = save_csv(tmp_path / "in", week)
    rolled = dairy.roll(source, planned(source), tmp_path / "next", day(9))
    assert stock(rolled.instance) == [("007", -7, 45.5)]
    assert rolled.instance.calendar.regular_minutes.tolist() == [540, 600, 600]
    assert "in neither plan" in rolled.notices[0].text


@pytest.mark.parametrize("is_wide", [False, True])
def test_day_numbers_count_from_the_new_first_day(tmp_path, tables, is_wide):
    tables["lines"] = [["line", "day", "fixed_cost"], ["L1", None, 20], ["L1", 1, 5], ["L1", 3, 7]]
    if is_wide:
        tables["orders"] = [["center", "product", 1, 2, 3], ["South", "Crème", 4, None, 60]]
    source = save_xlsx(tmp_path / "in.xlsx", tables)
    instance = dairy.load_instance(source)
    rolled = dairy.roll(source, dairy.idle_plan(instance), tmp_path / "next.xlsx", 2).instance
    assert rolled.centers.demand.tolist() == instance.centers.demand[1:].tolist()
    assert rolled.lines.fixed_cost[:, 0].tolist() == [20, 7]
    emptied = dairy.roll(source, dairy.idle_plan(instance), tmp_path / "later.xlsx").instance
    assert not emptied.centers.demand.any()


def test_the_lines_of_a_cancelled_order_stay_cancelled(tmp_path, tables):
    tables["orders"] = [
        ["day", "center", "product", "quantity", "status"],
        [3, "North", "Plain", 5, "Open"],
        [3, "South", "Plain", 6, "Cancelled"],
        [None, None, "Crème", 7, None],
    ]
    source = save_csv(tmp_path / "in", tables)
    rolled = dairy.roll(source, dairy.idle_plan(dairy.load_instance(source)), tmp_path / "next", 2).instance
    assert rolled.centers.demand.sum(axis=(1, 2)).tolist() == [0, 5]


def test_a_target_for_the_last_day_stays_at_the_end(tmp_path, tables):
    tables["settings"].append(["days", 3])
    tables["products"] = [
        [
            "product",
            "day",
            "shelf_life_days",
            "shortage_cost",
            "safety_stock",
            "closing_stock",
            "safety_cost",
        ],
        ["Crème", None, 20, 10, None, 30, 1],
        ["Plain", None, 20, 10, None, None, 1],
        ["Plain", 3, None, None, 40],
    ]
    source = save_csv(tmp_path / "in", tables)
    rolled = dairy.roll(source, dairy.idle_plan(dairy.load_instance(source)), tmp_path / "next", 3).instance
    assert rolled.products.safety_stock.tolist() == [[0, 0], [0, 0], [30, 40]]


def test_stock_stays_in_the_planners_units_and_blocked_stock_stays(tmp_path, week):
    week["Stock"] = [
        ["SKU", "Best before", "Qty", "UoM", "Status"],
        ["007", day(9), 20, "CS", "Released"],
        ["007", day(8), 7, "CS", "Blocked"],
    ]
    source = save_csv(tmp_path / "in", week)
    dairy.roll(source, planned(source), tmp_path / "next", 3)
    rows = [line.split(",") for line in (tmp_path / "next" / "Stock.csv").read_text().splitlines()[1:]]
    assert [row[2:] for row in rows[:2]] == [["4", "CS", "Released"], ["7", "CS", "Blocked"]]
    assert (rows[-1][0], *rows[-1][2:4]) == ("Short", "2", "CS")


def test_the_past_is_a_fact_with_the_actuals_in_the_place_of_the_plan(tmp_path, week):
    week["actuals"] = [
        ["day", "line", "product", "quantity"],
        [day(1), "Cup", "007", 9000],
        [day(3), "Cup", "007", 6],
    ]
    source = save_csv(tmp_path / "in", week)
    rolled = dairy.roll(source, planned(source), tmp_path / "next", 3)
    assert ("007", -1, 9000) in stock(rolled.instance)
    assert [(row.day, row.quantity) for row in rolled.actuals] == [(1, 6)]
    assert any("ends at minute 900" in notice.text for notice in rolled.notices)


def test_limits_lose_what_the_past_used_and_their_days_shift(tmp_path, week):
    week["expressions"] = [
        ["expression", "counts", "weight", "days"],
        ["milk", "made", 2, None],
        ["late", "made", 1, "1; 3"],
        ["early", "lots", 1, 1],
    ]
    week["constraints"] = [
        ["expression", "over", "day", "min", "max"],
        ["milk", "whole plan", None, 50, 500],
        ["milk", "so far", day(1), None, 100],
        ["milk", None, day(3), None, 300],
        ["late", "each day", None, None, 70],
        ["early", None, None, 2, None],
    ]
    source = save_csv(tmp_path / "in", week)
    rolled = dairy.roll(source, planned(source), tmp_path / "next", 3).instance
    rows = [(row.label, row.max) for row in rolled.constraint_rows if row.min <= 0]
    assert rows == [
        ("milk over the plan", 385),
        ("milk up to day 1", 185),
        *((f"late on day {at}", 70) for at in (1, 2, 3)),
    ]
    assert [(each.terms[0].day, each.terms[0].weight) for each in rolled.expressions] == [
        (None, 2),
        ((1,), 1),
        (None, 0),
    ]
    assert len(rows) == len(rolled.constraint_rows)


def test_an_instance_file(tmp_path, week):
    source = save_csv(tmp_path / "in", week)
    dairy.convert(source, tmp_path / "in.json")
    rolled = dairy.roll(tmp_path / "in.json", planned(source), tmp_path / "next.json", 3).instance
    assert (rolled.start_date, rolled.days, rolled.centers.opening_stock.sum()) == (day(3), 1, 30)
    assert stock(rolled) == [("007", -3, 24), ("007", -1, 45.5), ("Short", 0, 12)]
    later = dairy.roll(tmp_path / "in.json", planned(source), tmp_path / "later.xlsx").instance
    assert (later.start_date, later.days, later.centers.demand.sum()) == (day(4), 3, 0)


def test_a_workbook_whose_styles_cannot_be_copied(tmp_path, week):
    week["Items"][1][4] = "Own"
    source = repacked(
        save_xlsx(tmp_path / "in.xlsx", week), lambda _, part: part.replace(b"gray125", b"plaid")
    )
    rolled = dairy.roll(source, planned(source), tmp_path / "next.xlsx", 3)
    assert rows(tmp_path / "next.xlsx", "Phone list") == week["Phone list"]
    assert any("formatting could not be copied" in notice.text for notice in rolled.notices)


def test_what_cannot_be_rolled_writes_nothing(tmp_path, week):
    source = save_csv(tmp_path / "in", week)
    plan = planned(source)
    broken = dairy.Plan(plan.instance, plan.cost, (Lot(1, "Gone", "007", 10),), plan.routes, plan.shipments)
    for arguments, message in (
        ((plan, tmp_path / "next", day(1)), "expected a day after 2027-01-11"),
        ((broken, tmp_path / "next"), "the plan does not fit this input"),
        ((plan, source), "exists"),
    ):
        with pytest.raises(dairy.InputError, match=message):
            dairy.roll(source, *arguments)
    assert [path.name for path in tmp_path.iterdir()] == ["in"]
