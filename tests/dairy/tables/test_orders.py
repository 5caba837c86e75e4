"""Which orders and stock count, in which unit, and the account of all that does not."""

import pytest

import dairy
from dairy import Tally
from dairy.replanning.entries import Entry
from tests.dairy.tables.samples import data, save_csv, table, warnings_of


@pytest.fixture
def form():
    return "csv"


def tallies(loaded, name):
    return {x.left_out: (x.rows, x.quantity) for x in loaded.tallies if x.table == name}


def with_columns(rows, text):
    return [[*row, *more] for row, more in zip(rows, table(text), strict=True)]


def test_quotes_returns_and_delivered_goods_are_left_out_and_counted(read, tables):
    tables["orders"] = table("""
        Document Type | Status | day | center | product | Qty | Delivered Qty
        Order | Open | 2 | North | Plain | 50 | 20
        Order | Released | 2 | South | Plain | 7 | 7
        Quote | Open | 9 | Prospect | Plain | 100 | 0
        Return Order | Open | 2 | North | Plain | 4 | 0
        Total | | | | | 161 | 27""")
    loaded = read(tables)
    assert (loaded.instance.days, loaded.instance.centers.demand.sum()) == (2, 30)
    assert tallies(loaded, "orders") == {
        "": (1, 30),
        "already delivered": (1, 27),
        "a quote": (1, 100),
        "a return": (1, 4),
        "totals": (1, None),
    }
    assert len(warnings_of(loaded)) == 3


def test_an_open_quantity_in_the_base_unit_is_taken_as_it_is(load, tmp_path, tables):
    tables["products"] = with_columns(tables["products"], "case_size\n6\n8")
    tables["orders"] = table("day|center|product|Open base qty|Qty shipped|UoM\n1|North|Plain|80|2|CS")
    assert load(tables).centers.demand.sum() == 80
    dairy.convert(tmp_path / "0", tmp_path / "copy")
    assert dairy.load_instance(tmp_path / "copy").centers.demand.sum() == 80


def test_the_further_rows_of_a_cancelled_order_are_cancelled_too(load, tables):
    tables["orders"] = table("""
        Order no | center | Status | day | product | quantity
        7 | North | Cancelled | 1 | Plain | 1
        | | | 2 | Plain | 2
        8 | South | Open | 2 | Plain | 4""")
    assert load(tables).centers.demand.sum() == 4


def test_an_unknown_status_is_planned_with_a_warning_until_the_settings_say(read, tables):
    tables["orders"] = with_columns(tables["orders"], "status\nOpen\nZKB\nNot cancelled")
    assert "'ZKB' (1), 'Not cancelled' (1) are used" in warnings_of(read(tables))[0]
    tables["settings"] += [["statuses_left_out", "zkb"], ["statuses_used", "Closed; Not cancelled"]]
    (warning,) = warnings_of(read(tables))
    assert warning.endswith("row 3: the status 'ZKB'; 35.01 ordered and left out")


@pytest.mark.parametrize(("firm", "due"), [(900, 1000), (1200, 1200)])
def test_firm_orders_consume_the_forecast_of_their_day_center_and_product(read, tables, firm, due):
    tables["orders"] = table(f"""
        day | center | product | quantity | Order type
        1 | North | Plain | 600 | Forecast
        1 | North | Plain | {firm} | Firm
        1 | North | Plain | 400 | Forecast
        1 | South | Plain | 5 | Forecast
        2 | North | Plain | 6 | Forecast""")
    loaded = read(tables)
    assert (loaded.instance.centers.demand[:, :, 1].tolist(), warnings_of(loaded)) == ([[due, 5], [6, 0]], [])


@pytest.mark.parametrize("column", ["QC status\nReleased\nOn hold", "Blocked\nNo\nYes"])
def test_blocked_stock_does_not_ship(read, tmp_path, tables, column):
    stock = table("product | made_day | quantity\nPlain | 0 | 10\nPlain | 0 | 25")
    loaded = read(tables | {"stock": with_columns(stock, column)})
    assert [lot.quantity for lot in loaded.instance.opening_stock] == [10]
    assert "25 in stock and left out" in warnings_of(loaded)[0]
    dairy.convert(tmp_path / "0", tmp_path / "copy")
    assert ",25," in (tmp_path / "copy" / "opening_stock.csv").read_text()


def test_every_order_for_an_unknown_name_is_counted_and_named(read, tables):
    tables["orders"] += [[2, "Total Garage", "Plain", 1]] * 11 + [[2, "Total Express", "Plain", 500]]
    garage, express = warnings_of(read(tables))
    assert ("11 ordered" in garage, "'Total Express'" in express, "500 ordered" in express) == (True,) * 3


def test_the_rows_of_a_grouped_export_are_totals(read, tables):
    tables["orders"] = table("""
        Customer | Delivery day | Product | Quantity
        North (2) | | | 30
        North | 1 | Plain | 10
        North | 2 | Plain | 20
        South (1) | | | 5
        South | 2 | Plain | 5""")
    assert tallies(read(tables), "orders") == {"": (3, 35), "totals": (2, None)}


def test_the_tallies_keep_the_units_of_the_file(read, tables):
    tables["products"] = with_columns(tables["products"], "case_size\n6\n8")
    tables["orders"] = with_columns(tables["orders"], "UoM\nEA\nCS\nCS")
    assert read(tables).tallies[:3] == (
        Tally("orders.csv", "orders", 1, 1234.5, "piece"),
        Tally("orders.csv", "orders", 2, 95.01, "case"),
        Tally("settings.csv", "settings", 2),
    )


@pytest.mark.parametrize(
    ("heading", "unit", "pieces"),
    [
        ("UoM", "Dozens", 120),
        ("Eenheid", "dozen", 80),
        ("Unit of Measure", "Pack of 4", 40),
        ("UOM", "Nos", 10),
        ("Sales unit", "Tubs", 10),
    ],
)
def test_the_unit_of_a_row(load, tables, heading, unit, pieces):
    tables["products"] = with_columns(tables["products"], "case_size\n6\n8")
    tables["orders"] = table(
        f"day|center|product|quantity|{heading}\n1|North|Plain|10|{unit}\n1|North|Plain|3|Units"
    )
    assert load(tables).centers.demand.sum() == pieces + 3


def test_an_unknown_unit_is_an_error_until_the_table_columns_says_what_it_is(load, refusal, tables):
    tables["orders"] = table("day | center | product | quantity | UoM\n1 | North | Plain | 10 | Sleeve")
    assert "the unit 'Sleeve' is unknown" in refusal(tables)
    tables["columns"] = table("table | heading | column | unit\norders | sleeve | unit | 4 pieces")
    assert load(tables).centers.demand.sum() == 40


def test_a_code_under_another_heading_is_no_unit(read, tables):
    tables["products"] = with_columns(tables["products"], "case_size\n6\n8")
    loaded = read(
        tables | {"stock": table("product | Warehouse | made_day | quantity\nPlain | CS1 | 0 | 10")}
    )
    assert (loaded.instance.opening_stock[0].quantity, warnings_of(loaded)) == (10, [])


def test_a_unit_under_a_heading_in_an_unknown_language_is_read_with_a_warning(read, tables):
    tables["products"] = with_columns(tables["products"], "case_size\n6\n8")
    loaded = read(
        tables
        | {"orders": table("day | center | product | quantity | Jednostka\n1 | North | Plain | 10 | CS")}
    )
    assert (loaded.instance.centers.demand.sum(), "is read as the unit" in warnings_of(loaded)[0]) == (
        80,
        True,
    )


@pytest.mark.parametrize(
    ("weights", "van", "tank"), [("5\n5", [200, 200], [400, 400]), ("5\n0.5", [200, 2000], [400, 4000])]
)
def test_a_batch_and_a_payload_in_kg_for_pots(load, tables, weights, van, tank):
    tables["products"] = with_columns(tables["products"], f"Net weight (kg)\n{weights}")
    tables["recipes"] = table("recipe | Max batch (t)\nSet | 2\nStirred | 2")
    tables["vehicles"] = table("vehicle | Payload (kg) | cost_per_km\nVan | 1000 | 1")
    instance = load(tables)
    assert instance.vehicles.max_load[0] / instance.products.load_per_unit == pytest.approx(van)
    assert instance.recipes.max_batch[0] / instance.products.base_per_unit == pytest.approx(tank)


def test_trucks_carry_the_gross_weight_and_batches_hold_the_net(load, tables):
    tables["products"] = with_columns(
        tables["products"], "Net weight (g) | Gross weight (g)\n150 | 160\n750 | 780"
    )
    tables["recipes"] = table("recipe | Max batch (kg)\nSet | 2000\nStirred | 2000")
    tables["vehicles"][0][1] = "Payload (kg)"
    products = load(tables).products
    assert (products.base_per_unit.tolist(), products.load_per_unit.tolist()) == ([0.15, 0.75], [0.16, 0.78])


def test_a_payload_in_kg_without_weights_gets_a_warning(read, tables, clean):
    tables["vehicles"][0][1] = "Payload (kg)"
    loaded = read(tables)
    assert (data(loaded.instance), "taken to weigh 1 kg" in warnings_of(loaded)[0]) == (clean, True)
    tables["settings"].append(["order_unit", "kg"])
    assert not warnings_of(read(tables))


def test_pins_actuals_and_labels_come_beside_the_instance(tmp_path, tables, caplog):
    tables["products"] = with_columns(tables["products"], "case_size\n6\n8")
    tables["centers"] = table(
        "center | Customer name | Phone | Delivery instructions\nNorth | Hill Foods | 0123 | Back door\nSouth"
    )
    tables["orders"] = with_columns(tables["orders"], "Order No\nA1\nA2\nA3")
    tables["pins"] = table(
        "day | line | product | vehicle | center | quantity\n1|l1|Plain\n2|||V1|North\n9|L1|Plain"
    )
    tables["actuals"] = table("day | line | product | quantity | unit\n1 | L1 | Plain | 10 | cases")
    loaded = dairy.load_input(save_csv(tmp_path / "a", tables))
    assert loaded.pins == (
        Entry("pins.csv, row 2", 1, line="L1", product="Plain"),
        Entry("pins.csv, row 3", 2, vehicle="V1", center="North"),
    )
    assert (loaded.instance.days, loaded.actuals) == (
        3,
        (Entry("actuals.csv, row 2", 1, "L1", "Plain", quantity=80),),
    )
    labels = loaded.labels
    assert labels.order_numbers == {(2, "North"): ("A1",), (2, "South"): ("A2",), (3, "South"): ("A3",)}
    assert [x["North"] for x in (labels.center_names, labels.phones, labels.instructions)] == [
        "Hill Foods",
        "0123",
        "Back door",
    ]
    dairy.convert(tmp_path / "a", tmp_path / "a.json")
    assert "the table pins is no part of the instance" in caplog.text
