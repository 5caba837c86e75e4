"""What the tables mean, and what is refused."""

import datetime
import math

import numpy as np
import pytest

from dairy.evaluation.costs import transport_cost
from dairy.plan import Route, Stop
from tests.dairy.tables.samples import data, respelled

WIDE = {
    "by center": [
        ["day", "product", "South", "North"],
        [2, "Crème", None, 1234.5],
        [2, "Plain", 35.01, 0],
        [3, "Crème", 60, "-"],
    ],
    "by product": [
        ["day", "center", "Crème", "Plain"],
        [2, "North", 1234.5],
        [2, "South", None, 35.01],
        [3, "South", 60],
    ],
    "by day": [
        ["center", "product", 2, 3],
        ["North", "Crème", 1234.5],
        ["South", "Plain", 35.01],
        ["South", "Crème", None, 60],
    ],
    "as in the paper's Table 9": [
        ["period", "Product Type", "Distribution centers"],
        [None, None, "North", "South", "Total"],
        ["Period 2", "Crème", 1234.5, 0, 1234.5],
        [None, "Plain", 0, 35.01, 35.01],
        [None, "Total demand", 1234.5, 35.01, 1269.51],
        ["Period 3", "Crème", 0, 60, 60],
        [None, "Total demand", 0, 60, 60],
    ],
}


@pytest.mark.parametrize("layout", WIDE)
def test_wide_orders(load, tables, clean, layout):
    assert data(load(tables | {"orders": WIDE[layout]})) == clean


def test_an_unknown_center_among_wide_orders_is_refused(refusal, tables):
    message = refusal(tables | {"orders": [["day", "product", "Nort"], [2, "Plain", 5]]})
    assert (
        "row 1, column C (Nort): expected one of the centers, found 'Nort'; did you mean 'North'?" in message
    )


def test_repeated_orders_add_up_with_a_notice(load, tables, clean, caplog):
    tables["orders"][3:] = [[3, "South", "Crème", 25], [3, "south", "Crème", 35]]
    assert data(load(tables)) == clean
    assert "row 5: repeats row 4; the two are added up" in caplog.text


@pytest.mark.parametrize(
    ("sheet", "row"),
    [
        ("orders", ["Total", None, None, 1329.51]),
        ("orders", [None, None, "Grand total", 1329.51]),
        ("orders", [None, None, None, 1329.51]),
        ("vehicles", ["Total", 3500]),
    ],
)
def test_a_totals_row_is_not_data(load, tables, clean, caplog, sheet, row):
    tables[sheet].append(row)
    assert data(load(tables)) == clean
    assert "taken as totals" in caplog.text


def test_total_may_be_a_name(load, tables, clean):
    instance = load(respelled(tables, lambda cell: "Total" if cell == "Plain" else cell))
    assert instance.products.name == ("Crème", "Total")
    assert data(instance)["centers"] == clean["centers"]


def test_a_misspelt_optional_column_is_reported_with_the_nearest_name(refusal, tables):
    tables["products"][0][5] = "unit_cots"
    assert "row 1, column F (unit_cots): unknown column; did you mean 'unit_cost'?" in refusal(tables)


def test_a_column_in_another_unit_is_not_read_as_ours(refusal, tables):
    tables["lines"][0][1] = "fixed cost (thousands)"
    assert "did you mean 'fixed_cost'?" in refusal(tables)


def test_the_users_own_columns_and_sheets_get_a_notice(load, tables, clean, caplog):
    tables["lines"] = [["line", "fixed_cost", "supervisor"], ["L1", 20, "Ana"]]
    assert data(load(tables | {"scratch": [["anything"]]})) == clean
    assert "row 1: unknown column, not read: supervisor" in caplog.text
    assert "unknown table, not read" in caplog.text


def test_a_misspelt_table_is_refused(refusal, tables):
    assert "did you mean 'opening_stock'?" in refusal(tables | {"opening_stok": [["product"]]})


def test_distances_are_read_by_label_from_row_to_column(load, tables, clean):
    matrix = [
        ["km from", "South", "Plant", "North"],
        ["North", 5, 11],
        ["Plant", 20, None, 10],
        ["South", "-", 21, 6],
    ]
    assert data(load(tables | {"distances": matrix})) == clean
    assert data(load(tables | {"distances": [row[::-1] for row in tables["distances"]]})) == clean
    legs = [[row[0], to, km] for row in matrix[1:] for to, km in zip(matrix[0][1:], row[1:], strict=False)]
    long = [["from", "to", "km"], *(leg for leg in legs if leg[0] != leg[1])]
    assert data(load(tables | {"distances": long})) == clean


@pytest.mark.parametrize("cell", [None, "inf", 2147483647, -1])
def test_a_blank_or_infinite_distance_is_named(refusal, tables, cell):
    tables["distances"][2][3] = cell
    message = refusal(tables)
    assert "row 3, column D (South): expected" in message
    assert len(message.splitlines()) == 1


def round_trip(instance):
    return transport_cost(instance, Route(1, "V2", (Stop("North", {}),)))


def test_plane_coordinates_are_not_rounded(load, tables):
    del tables["distances"]
    tables["centers"] = [["center", "x", "y"], ["North", 1, 1], ["plant", 0, 0], ["South", -3, 4]]
    assert round_trip(load(tables)) == pytest.approx(2 * math.sqrt(2), rel=1e-12)


def test_latitude_and_longitude(load, tables):
    del tables["distances"]
    tables["centers"] = [["center", "lat", "lon"], ["Plant", 60, 10], ["North", 60, 11], ["South", 59, 10]]
    instance = load(tables)
    assert round_trip(instance) == pytest.approx(2 * 55.597, abs=0.01)
    assert instance.centers.coordinates[2] == pytest.approx([0, -111.195], abs=0.01)


def test_a_cost_per_km_needs_distances(refusal, tables):
    del tables["distances"]
    assert "cost_per_km needs a table of distances, or coordinates" in refusal(tables)
    tables["centers"] = [["center", "x", "y"], ["North", 1, 1], ["South", 2]]
    message = refusal(tables)
    assert "row 3, column C (y): is empty" in message
    assert "expected a row called 'Plant'" in message


def test_a_leg_may_have_a_cost_of_its_own(load, tables):
    instance = load(
        tables | {"trip_costs": [["vehicle", "from", "to", "trip_cost"], ["V2", "Plant", "North", 99]]}
    )
    assert instance.vehicles.trip_cost[:, 0].tolist() == [[0, 20, 40], [0, 99, 20]]


def test_a_row_for_one_day_overrides_the_general_one(load, tables):
    tables["calendar"] = [["day", "regular_minutes", "max_minutes"], [3, 0], [None, 480], [2, None, 600]]
    tables["lines"] = [["line", "day", "available_minutes"], ["l1", 1, "unlimited"], ["L1", None, 500]]
    instance = load(tables)
    assert instance.calendar.max_minutes.tolist() == [480, 600, 0]
    assert instance.lines.available_minutes[:, 0].tolist() == [np.inf, 500, 500]


def test_a_day_without_hours_is_named(refusal, tables):
    tables["calendar"] = [["day", "regular_minutes"], [1, 480], [3, 480]]
    assert "expected regular_minutes for day 2" in refusal(tables)


def test_without_a_start_date_the_earliest_date_is_day_one(load, tables):
    tables["orders"][1:] = [["2024-03-13", "North", "Plain", 5], ["2024-03-11", "North", "Plain", 5]]
    tables["opening_stock"] = [["product", "made_day", "quantity"], ["Plain", "2024-03-09", 7]]
    instance = load(tables)
    assert (instance.start_date, instance.days) == (datetime.date(2024, 3, 11), 3)
    assert instance.opening_stock[0].made_day == -1


def test_all_errors_come_at_once_with_their_places(refusal, tables):
    tables["settings"] += [["days", 2], ["splt_lots", "no"]]
    tables["products"][2][2] = "n/a"
    tables["lines"].append(["L1", 30])
    tables["orders"][1][1] = "Nord"
    tables["orders"][2][3] = "five"
    tables["orders"][3][0] = "soon"
    tables["vehicles"] = [
        ["vehicle", "max_load", "min_load", "cost_per_km"],
        ["V1", 10, 20, 1],
        ["V2", "NaN", 0, 1],
    ]
    message = refusal(tables)
    expected = [
        "row 5, column A (setting): unknown setting 'splt_lots'; did you mean 'split_lots'?",
        "row 3, column C (shelf_life_days): expected a number of 0 or more, found 'n/a'",
        "row 3: repeats row 2",
        "row 2, column B (center): expected one of the centers, found 'Nord'; did you mean 'North'?",
        "row 3, column D (quantity): expected a number, found 'five'",
        "row 4, column A (day): expected a day's number up to 400, or a date such as 2024-03-31",
        "row 2, column C (min_load): 20 is above max_load, 10",
        "row 3, column B (max_load): expected a number of 0 or more, found 'NaN'",
    ]
    assert [part for part in expected if part not in message] == []
    assert len(message.splitlines()) == len(expected)


@pytest.mark.parametrize(
    "name", ["settings", "calendar", "products", "lines", "rates", "centers", "orders", "vehicles"]
)
def test_a_missing_table_is_named(refusal, tables, name):
    del tables[name]
    assert f"{name}: is missing" in refusal(tables).replace(".csv", "")


def test_a_missing_column_or_cell_is_named(refusal, tables):
    tables["products"][1][4] = None
    assert "row 2, column E (shortage_cost): is empty" in refusal(tables)
    tables["vehicles"] = [["vehicle"], ["V1"]]
    assert "row 1: expected a column 'max_load'" in refusal(tables)


def test_a_newer_format_is_refused(refusal, tables):
    tables["settings"].append(["format", "tables/4"])
    assert "tables/4 is newer than this release" in refusal(tables)
