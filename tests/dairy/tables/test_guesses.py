"""The one rule for guesses: read with a notice, warn, or ask with the row that settles it."""

# ruff: noqa: ISC004 (a row of a table has a line of its own)

import csv
import re

import numpy as np
import pytest

import dairy
from tests.dairy.tables.samples import data, respelled, save_csv, save_xlsx, table, warnings_of


@pytest.fixture
def form():
    return "csv"


@pytest.fixture
def dated(tables):
    tables["settings"] += [["start_date", "2027-03-01"], ["days", 3]]
    return tables


def ordered(instance):
    return {
        (day + 1, instance.centers.name[at]): total
        for (day, at), total in np.ndenumerate(instance.centers.demand.sum(axis=2))
        if total
    }


def following(message, tables, *choices):
    """The tables with some of the rows that a message offers."""
    offered = [row for row in csv.reader(re.findall("`(.*?)`", message)) if len(row) > 1]
    tables = tables | {"columns": [["table", "sheet", "heading", "column", "unit"]]}
    for row in (offered[at] for at in choices):
        name = "settings" if len(row) == 2 else "columns"
        tables[name] = [*tables[name], row]
    return tables


@pytest.mark.parametrize(
    "orders",
    [
        "Day | Delivery date | Customer | Item | Quantity\nTue | 2027-03-02 | North | Plain | 30",
        "Day | Date | Customer | Item | Quantity\nTue | 2027-03-02 | North | Plain | 30",
        "Delivery day | Order date | Customer | Item | Quantity\nTue | 2027-02-26 | North | Plain | 30",
        "Date | Delivery Date | Customer | Item | Qty\n2027-03-01 | 2027-03-02 | North | Plain | 30",
        "day | center | No. | Quantity | Outstanding Quantity\n2 | North | Plain | 50 | 30",
        "day | center | product | Qty | Qty to Deliver | Billed Qty\n2 | North | Plain | 50 | 30 | 0",
        "day | center | product | Open qty | Qty delivered\n2 | North | Plain | 30 | 20",
        "order_taken_date | agreed_delivery_date | In Time | customer_id | product_id | order_qty\n"
        "2027-02-26 | 2027-03-02 | 1 | North | Plain | 30",
        "Requested delivery date | Confirmed delivery date | center | product | quantity\n"
        "2027-03-02 | | North | Plain | 10\n2027-03-02 | 02.03.2027 | North | Crème | 20",
    ],
)
def test_headings_that_settle_the_meaning_need_no_question(read, dated, orders):
    for rows in (table(orders), [row[::-1] for row in table(orders)]):
        loaded = read(dated | {"orders": rows})
        assert (ordered(loaded.instance), warnings_of(loaded)) == ({(2, "North"): 30}, [])


@pytest.mark.parametrize(
    ("orders", "outcomes"),
    [
        (
            "Requested delivery date | Confirmed delivery date | center | product | quantity\n"
            "2027-03-02 | 2027-03-03 | North | Plain | 30",
            [{(2, "North"): 30}, {(3, "North"): 30}],
        ),
        (
            "day | center | product | Order qty | Confirmed qty\n2 | North | Plain | 30 | 20",
            [{(2, "North"): 30}, {(2, "North"): 20}],
        ),
        (
            "Order date | Agreed delivery date | center | product | quantity\n"
            "2027-03-01 | 2027-03-02 | North | Plain | 30",
            [{(1, "North"): 30}, {(2, "North"): 30}],
        ),
        (
            "day | Odbiorca | Płatnik | product | quantity\n2 | North | South | Plain | 30",
            [{(2, "North"): 30}, {(2, "South"): 30}],
        ),
    ],
)
def test_two_plausible_readings_are_asked_about_and_each_offered_row_settles_it(
    load, refusal, dated, orders, outcomes
):
    dated["orders"] = table(orders)
    (message,) = refusal(dated).splitlines()
    assert re.search(r"may be '.+' \(.+\) or '.+' \(.+\)", message)
    assert [ordered(load(following(message, dated, choice))) for choice in (0, 1)] == outcomes


def test_an_empty_key_in_another_order_is_asked_about(load, refusal, tables):
    tables["orders"] = table("""
        Ship-to | Sell-to customer | day | product | quantity
        North | Head office | 2 | Plain | 30
        | South | 2 | Plain | 40""")
    message = refusal(tables)
    assert "row 3, column A (center): is empty, and the row has its own 'Sell-to customer'" in message
    assert ordered(load(following(message, tables, 0, 1))) == {(2, "North"): 30, (2, "South"): 40}
    assert ordered(load(following(message, tables, 2))) == {(2, "North"): 70}


def test_an_empty_key_under_another_order_number_is_not_repeated(refusal, read, tables):
    tables["orders"] = table(
        "Order no | day | center | product | quantity\n7 | 2 | North | Plain | 30\n8 | | South | Plain | 4"
    )
    assert "has its own 'Order no', '8'" in refusal(tables)
    tables["orders"] = [row[1:] for row in tables["orders"]] + [[3, None, "Plain", 5]]
    (warning,) = warnings_of(read(tables))
    assert "row 4: an empty key repeats the row above, though" in warning


@pytest.mark.parametrize(
    ("name", "heading", "cell"),
    [
        ("orders", "Delivered", 20),
        ("orders", "Is Return", 1),
        ("orders", "Shipping status", "Gone"),
        ("orders", "Payment", "Cancelled"),
        ("orders", "Route", "CS"),
        ("orders", "Delivery Quantity", 5),
        ("orders", "Confirmed", "No"),
        ("centers", "Delivery days", "Mon Wed"),
        ("rates", "UoM", "CS"),
        ("vehicles", "Status", "In repair"),
        ("vehicles", "Pallet spaces", 8),
        ("lines", "Max changeovers", 2),
    ],
)
def test_an_unread_column_that_may_matter_is_a_warning_and_decides_nothing(
    read, tables, clean, name, heading, cell
):
    tables[name] = [[*row, cell if at else heading] for at, row in enumerate(tables[name])]
    loaded = read(tables)
    (warning,) = warnings_of(loaded)
    assert (data(loaded.instance), f"'{heading}' ({cell}) is not read" in warning) == (clean, True)
    assert not warnings_of(read(following(warning, tables, 0)))


@pytest.mark.parametrize(
    "orders",
    [
        "Order date | center | product | quantity\n2027-03-02 | North | Plain | 30",
        "Delivery date | Ship date | center | product | quantity\nASAP | 2027-03-02 | North | Plain | 30",
    ],
)
def test_a_day_that_is_taken_for_want_of_a_better_gets_a_warning(read, dated, orders):
    loaded = read(dated | {"orders": table(orders)})
    assert (ordered(loaded.instance), len(warnings_of(loaded))) == ({(2, "North"): 30}, 1)


def test_dates_as_headings_show_their_own_order(read, tables):
    orders = table("center | product | 01/02/2027 | 13/02/2027 | 20/03/2027\nNorth | Plain | 1 | 2 | 3")
    loaded = read(tables | {"orders": orders})
    assert (str(loaded.instance.start_date), warnings_of(loaded)) == ("2027-02-01", [])


def test_a_name_never_decides_how_another_column_is_read(refusal, tmp_path, tables):
    tables["centers"] = [["center", "opens", "closes"], ["North", 600, 840], ["South"]]
    renamed = respelled(tables, lambda cell: "0101" if cell == "North" else cell)
    assert (
        refusal(renamed).count("expected a time of day")
        == refusal(tables).count("expected a time of day")
        == 2
    )
    tables["centers"] = [["center"], ["North"], ["South"]]
    tables["orders"][1:] = [[2, "North", "Plain", "1.234"]]
    renamed = respelled(tables, lambda cell: "1,5" if cell == "North" else cell)
    assert dairy.load_instance(save_csv(tmp_path / "a", renamed)).centers.demand.sum() == 1.234


def test_a_decimal_mark_that_only_an_unread_column_shows_gets_a_warning(tmp_path, tables):
    tables["orders"] = table(
        "day | center | product | quantity | Net value\n2 | North | Plain | 1.200 | 2.400,50"
    )
    loaded = dairy.load_input(save_csv(tmp_path, tables, ";"))
    assert loaded.instance.centers.demand.sum() == 1200
    assert "`decimal_mark,comma`" in warnings_of(loaded)[0]


def test_a_time_in_utc_gets_a_warning_and_a_local_one_does_not(read, dated):
    dated["orders"][1:] = [["2027-03-01T23:00:00Z", "North", "Plain", 5]]
    assert "UTC" in warnings_of(read(dated))[0]
    dated["orders"][1][0] = "2027-03-02T00:00:00+01:00"
    assert not warnings_of(read(dated))


@pytest.mark.parametrize("corner", ["km", "Distance (km)", "From \\ To", "To \\ From", "to/from"])
def test_the_corner_of_a_matrix_gives_its_unit_or_its_direction(read, tables, clean, corner):
    if corner.lower().startswith("to"):
        tables["distances"] = [list(column) for column in zip(*tables["distances"], strict=True)]
    tables["distances"][0][0] = corner
    assert data(read(tables).instance) == clean


def test_a_matrix_of_minutes_with_its_unit_in_the_corner(load, tables):
    times = [["minutes", *tables["distances"][0][1:]], *tables["distances"][1:]]
    assert load(tables | {"travel_times": times}).roads.minutes[1].tolist() == [11, 0, 5]


def test_a_matrix_without_labels_for_its_rows_gets_one_message(refusal, tables):
    (message,) = refusal(tables | {"distances": [row[1:] for row in tables["distances"]]}).splitlines()
    assert "the rows need labels" in message


@pytest.mark.parametrize("centers", ["center\nNorth\nSouth", "center|x|y\nPlant|0|0\nNorth|9|0\nSouth|9|5"])
def test_a_leg_that_was_left_at_0_gets_a_warning(read, tables, centers):
    tables["distances"][1][3] = 0
    (warning,) = warnings_of(read(tables | {"centers": table(centers)}))
    assert "Plant to South is 0 km" in warning


@pytest.mark.parametrize(
    ("window", "shift", "times"),
    [
        ("1-4pm", None, (13, 16)),
        ("11-2pm", None, (11, 14)),
        ("6.30-10 a.m.", None, (6.5, 10)),
        ("9am-5", None, (9, 17)),
        ("10-2am", None, (22, 26)),
        ("23:00-04:00", "22:00-06:00", (23, 28)),
        ("02:00-05:00", "22:00-06:00", (26, 29)),
        ("02:00-05:00", "22:00-30:00", (26, 29)),
        ("02:00-05:00", "04:00-26:30", (2, 5)),
        ("22:00-06:00", "03:00-12:00", (0, 6)),
    ],
)
def test_windows_in_the_afternoon_and_across_midnight(load, tables, window, shift, times):
    tables["centers"] = [["center", "window"], ["North", window], ["South"]]
    tables["vehicles"] = [[*row, shift if at else "shift"] for at, row in enumerate(tables["vehicles"])]
    centers = load(tables).centers
    assert (centers.opens_minute[0, 0] / 60, centers.closes_minute[0, 0] / 60) == times


def test_a_day_that_changes_one_end_of_a_night_shift(load, tables):
    tables["vehicles"] = table("""
        vehicle | day | max_load | cost_per_km | start | end
        V1 | | 9 | 1 | 22:00 | 06:00
        V1 | 2 | | | 01:00 |
        V1 | 3 | | | | 04:00""")
    vehicles = load(tables).vehicles
    assert (vehicles.start_minute[:, 0] / 60).tolist() == [22, 1, 22]
    assert (vehicles.end_minute[:, 0] / 60).tolist() == [30, 6, 28]


def test_every_file_of_a_folder_is_read_or_named(tmp_path, dated):
    save_csv(tmp_path, dated)
    stock = table("product | made_day | quantity\nPlain | 0 | 70")
    save_xlsx(tmp_path / "Inventory.xlsx", {"Sheet1": stock, "Sheet2": []})
    save_xlsx(tmp_path / "orders.xlsx", {"Sheet1": dated["orders"]})
    (tmp_path / "plan.xlsx").write_bytes(b"being written")
    loaded = dairy.load_input(tmp_path)
    assert loaded.instance.opening_stock[0].quantity == 70
    assert {tally.place.partition(",")[0] for tally in loaded.tallies} == {x.name for x in tmp_path.iterdir()}
    assert warnings_of(loaded) == ["orders.xlsx: not read, though it may hold orders; orders.csv is read"]


@pytest.mark.parametrize(
    ("name", "file"), [("orders", "orders"), ("orders", "EXPORT"), ("stock", "Stock on hand")]
)
def test_a_table_in_an_old_format_is_named_with_the_way_to_save_it(tmp_path, tables, name, file):
    tables.pop(name, None)
    (save_csv(tmp_path, tables) / f"{file}.XLS").write_bytes(b"\xd0\xcf")
    with pytest.raises(dairy.InputError, match=f"{file}.XLS.* save it as .xlsx"):
        dairy.load_instance(tmp_path)
