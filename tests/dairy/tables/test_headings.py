"""Headings and table names as exports have them, and the table `columns` for the rest."""

import pytest

import dairy
from dairy import NoticeKind
from dairy.tables.instances.sheets import SHEETS
from dairy.tables.parsing.headings.matching import Glossary, matches
from tests.dairy.tables.samples import data, respelled, save_csv, save_xlsx


@pytest.fixture
def form():
    return "csv"


@pytest.mark.parametrize(
    ("table", "heading", "column", "factor"),
    [
        ("orders", "Delivery date", "day", 1),
        ("orders", "Req. Deliv. Date", "day", 1),
        ("orders", "Fecha de entrega", "day", 1),
        ("orders", "Ship-to Party", "center", 1),
        ("orders", "CustomerID", "center", 1),
        ("orders", "Klantnummer", "center", 1),
        ("orders", "Codice articolo", "product", 1),
        ("orders", "Qty (kg)", "quantity", 1),
        ("calendar", "Shift hours", "regular_minutes", 60),
        ("calendar", "Overtime £/h", "overtime_cost", 1 / 60),
        ("products", "Shelf life (weeks)", "shelf_life_days", 7),
        ("products", "Min run (kg)", "min_lot", 1),
        ("products", "Holding cost per kg per week", "holding_cost", 1 / 7),
        ("products", "Min life on delivery %", "critical_rate", 1),
        ("lines", "CIP (min)", "shutdown_minutes", 1),
        ("rates", "Kg per hour", "units_per_minute", 1 / 60),
        ("vehicles", "Cost per day", "fixed_cost", 1),
        ("vehicles", "$/mile", "cost_per_km", 1 / 1.609344),
        ("vehicles", "Driver cost per hour", "minute_cost", 1 / 60),
        ("vehicles", "Max shift (h)", "max_duty_minutes", 60),
        ("centers", "Unloading time (min)", "service_minutes", 1),
        ("distances", "Distance (m)", "km", 0.001),
        ("distances", "Drive time (s)", "minutes", 1 / 60),
        ("opening_stock", "BBD", "best_before", 1),
    ],
)
def test_the_words_of_the_trade(table, heading, column, factor):
    best = matches(SHEETS[table], heading, Glossary())[0]
    assert (best.column.name, float(best.conversion.factor)) == (column, pytest.approx(factor))


@pytest.mark.parametrize(
    ("table", "heading"),
    [
        ("orders", "On Time"),
        ("orders", "Net amount"),
        ("orders", "Qty invoiced"),
        ("orders", "Week"),
        ("orders", "Customer group"),
        ("products", "Price per kg"),
        ("products", "Storage cost %"),
        ("lines", "Cost per hour"),
        ("rates", "Minutes per unit"),
        ("rates", "Output per day"),
        ("vehicles", "Cost per 100 km"),
    ],
)
def test_what_means_something_else_is_not_guessed(table, heading):
    assert matches(SHEETS[table], heading, Glossary()) == []


def test_each_guess_is_listed_once(read, tables, clean):
    tables["orders"][0] = ["Delivery day", "Ship-to", "Item no.", "Qty (kg)"]
    tables["vehicles"][0][1] = "Payload"
    loaded = read(tables)
    assert data(loaded.instance) == clean
    assert [notice.text for notice in loaded.notices] == [
        "read Delivery day as day, Ship-to as center, Item no. as product, Qty (kg) as quantity",
        "read Payload as max_load",
    ]


def test_units_in_headings_are_converted(load, tables, clean):
    tables["calendar"] = [["Shift hours", "Max hours", "Overtime (€/h)"], ["8:00", 10, 150]]
    tables["rates"] = [
        ["line", "product", "Kg per hour", "Setup (s)"],
        ["L1", "Crème", 450, 1200],
        ["L1", "Plain", 300, 900],
    ]
    tables["products"][0][3], tables["products"][1][3], tables["products"][2][3] = "Min life %", 50, 25
    assert data(load(tables)) == clean
    tables["products"][1][3], tables["products"][2][3] = 0.5, "25%"
    assert data(load(tables)) == clean


def test_overtime_in_hours_and_freshness_in_days(load, tables):
    tables["calendar"] = [["day", "Normal hours", "Max overtime (h)"], [None, 8, 2], [3, 0]]
    tables["products"][0][3], tables["products"][1][3], tables["products"][2][3] = "MLOR", 14, 14
    instance = load(tables)
    assert instance.calendar.max_minutes.tolist() == [600, 600, 0]
    assert instance.max_age.tolist() == [20 - 14, 0]


def test_a_code_beside_a_name(load, tables):
    tables["products"] = [
        ["SKU", "Name", "shelf_life_days", "shortage_cost"],
        ["Crème", "Cream 1 l", 9, 1],
        ["Plain", "Plain 5 kg", 9, 1],
    ]
    tables["orders"][1][2] = "cream 1 l"
    tables["orders"] = [[*row, "Product name" if row[0] == "day" else "any"] for row in tables["orders"]]
    instance = load(tables)
    assert (instance.products.name, instance.products.description) == (
        ("Crème", "Plain"),
        ("Cream 1 l", "Plain 5 kg"),
    )
    assert instance.centers.demand[1, 0, 0] == 1234.5


def test_names_stay_the_key_where_no_other_table_uses_the_codes(load, tables, clean):
    tables["centers"] = [["Account no", "name"], ["A-17", "North"], ["A-18", "South"]]
    assert data(load(tables)) == clean


def test_two_columns_of_notes(read, tables, clean):
    tables["orders"] = [
        [*row, *(["Notes", "Remarks"] if row[0] == "day" else "ab")] for row in tables["orders"]
    ]
    loaded = read(tables)
    assert (data(loaded.instance), loaded.notices) == (clean, ())


def test_a_key_is_found_by_its_cells_in_any_language(load, tables, clean):
    tables["orders"][0][1:3] = ["Odbiorca", "Towar"]
    assert data(load(tables)) == clean


def test_a_heading_is_never_blamed_for_being_a_bad_date(refusal, tables):
    tables["orders"][0] = ["Kiedy", "center", "product", "Ilość"]
    message = refusal(tables)
    assert "expected a column 'day'; the table `columns` can name" in message
    assert "date" not in message


def test_a_guess_never_takes_a_heading_of_a_wide_table(read, tables):
    tables["centers"] = [["center"], ["Store"], ["Status"], ["Qty (kg)"]]
    tables["orders"] = [["day", "product", "Store", "Status", "Qty (kg)", "Total"], [2, "Plain", 1, 2, 3, 6]]
    tables["distances"] = [["To place", "Plant", "Store", "Status", "Qty (kg)"]]
    tables["distances"] += [[name, *[at + 1] * 4] for at, name in enumerate(tables["distances"][0][1:])]
    loaded = read(tables)
    assert (loaded.instance.centers.demand[1, :, 1].tolist(), loaded.notices) == ([1, 2, 3], ())
    assert loaded.km[:, 0].tolist() == [1, 2, 3, 4]


def test_a_date_beside_every_truck_is_not_its_only_day(load, tables, clean):
    tables["vehicles"] = [
        [*row, "Date" if row[0] == "vehicle" else "2019-05-01"] for row in tables["vehicles"]
    ]
    assert data(load(tables)) == clean


def test_a_column_of_sums_is_told_from_a_customer_called_total(read, tables):
    orders = [["day", "product", "North", "South", "Day total"], [2, "Plain", 1, 2, 3]]
    assert read(tables | {"orders": orders}).notices == ()
    orders[0][4], orders[1][4] = "Total Garage", 9
    assert read(tables | {"orders": orders}).notices[0].kind is NoticeKind.ORDER_LEFT_OUT


def test_a_caption_that_was_ignored_changes_nothing_and_gets_a_warning(read, tables, clean):
    tables["distances"][0][0] = "Miles"
    loaded = read(tables)
    assert (data(loaded.instance), loaded.notices[0].kind) == (clean, NoticeKind.DOUBT)
    tables["columns"] = [["table", "column", "unit"], ["distances", "km", "miles"]]
    assert read(tables).km[0, 1] == pytest.approx(16.09344)


def test_a_caption_does_not_hide_a_header_of_numbered_stores(load, tables):
    tables["distances"][0][0] = "Miles"
    assert load(respelled(tables, lambda cell: 5 if cell == "South" else cell)).centers.name == ("North", "5")


def test_a_guess_whose_cells_do_not_fit_is_not_read(read, tables, clean):
    tables["centers"] = [["center", "Delivery window"], ["North", "mornings"], ["South", "ring first"]]
    loaded = read(tables)
    assert (data(loaded.instance), loaded.notices[0].kind) == (clean, NoticeKind.DOUBT)
    assert "(mornings, ring first) is not read as window" in loaded.notices[0].text


def test_table_names_with_prefixes_and_units(load, tables, clean):
    tables["2027-01-04_SalesOrders"] = tables.pop("orders")
    tables["Customer master"] = tables.pop("centers")
    tables["Sheet1"] = tables.pop("vehicles")
    tables["Orders old"] = tables["Inventory"] = [["anything"], [1]]
    header, *rows = tables.pop("distances")
    tables["Distances (m)"] = [header, *([row[0], *(1000 * km for km in row[1:])] for row in rows)]
    assert data(load(tables)) == clean


def test_two_exports_of_orders_are_not_chosen_between(refusal, tables):
    tables["orders wk1"] = tables["orders wk2"] = tables.pop("orders")
    assert "may hold the orders, as may" in refusal(tables)


def test_a_folder_of_workbooks_and_text_files(tmp_path, tables, clean):
    orders, lines = tables.pop("orders"), tables.pop("lines")
    save_csv(tmp_path, tables | {"lines": lines}, "\t")
    (tmp_path / "lines.csv").rename(tmp_path / "lines.txt")
    save_xlsx(tmp_path / "Open orders.xlsx", {"Sheet1": orders})
    assert data(tmp_path) == clean


def test_the_table_columns_maps_anything(tmp_path, tables, clean):
    tables["ZSD_17"] = [["K1", "K2", "K3", "ZMG", "Qty"], *([*row, 0] for row in tables.pop("orders")[1:])]
    tables["calendar"] = [["Zmiana", "max_minutes", "overtime_cost"], [8, 600, 2.5]]
    tables["settings"][2][0] = "Chłodzenie"
    tables["columns"] = [
        ["table", "sheet", "heading", "column", "unit"],
        ["orders", "zsd_*", "K1", "day"],
        ["orders", None, "ZMG", "quantity"],
        [None, None, "Qty", "ignore"],
        [None, None, "Zmiana", "regular_minutes", "hours"],
        ["settings", None, "Chłodzenie", "cooling_days"],
    ]
    source = save_xlsx(tmp_path / "a.xlsx", tables)
    assert data(source) == clean
    dairy.convert(source, tmp_path / "copy")
    assert data(tmp_path / "copy") == clean
    assert "Zmiana,regular_minutes,hours" in (tmp_path / "copy" / "columns.csv").read_text()


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (
            ["ordrs", None, "A", "day"],
            "column A (table): expected one of our tables, found 'ordrs'; did you mean",
        ),
        (
            ["orders", None, "A", "quantty"],
            "column D (column): expected one of our columns, found 'quantty'; did",
        ),
        (
            ["rates", None, "A", "rate", "miles"],
            "column E (unit): 'miles' cannot be converted to unit per minute",
        ),
        (["orders", "Nowhere"], "no sheet or file is called 'Nowhere'"),
    ],
)
def test_a_wrong_mapping_is_named(refusal, tables, row, cause):
    assert cause in refusal(tables | {"columns": [["table", "sheet", "heading", "column", "unit"], row]})


def test_an_export_is_asked_only_for_what_it_lacks(refusal, load, tables):
    del tables["distances"], tables["centers"]
    tables["products"] = [["SKU", "Shelf life (days)", "Price per kg"], ["Crème", 20, 3], ["Plain", 14, 2]]
    tables["Customers"] = [
        ["Customer", "Lat", "Long", "Window"],
        ["Works", 52, 1],
        ["North", 52.1, 1, "06:00-11:00"],
        ["South", 51.9, 1],
    ]
    first, second = refusal(tables).splitlines()
    assert "expected a column 'shortage_cost'" in first
    assert "in the setting `plant`; is it 'Works'" in second
    tables["settings"].append(["Plant", "Works"])
    tables["products"][0][2] = "Shortage cost"
    assert load(tables).centers.closes_minute[0, 0] == 660
