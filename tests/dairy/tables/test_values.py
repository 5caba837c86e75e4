"""Values as exports have them, the rows that are left out, and data that cannot be meant."""

import datetime

import pytest

import dairy
from dairy import NoticeKind
from tests.dairy.tables.samples import data, repacked, save_csv, save_xlsx


def texts(loaded, kind):
    return [
        str(notice).replace(".csv", "").removeprefix("sheet ")
        for notice in loaded.notices
        if notice.kind is kind
    ]


@pytest.mark.parametrize(
    "cell",
    [
        20270112,
        "12JAN27",
        "12-Jan",
        "Tue 12 Jan",
        "12.01.",
        "12. Januar 2027",
        "mar 12/01/2027",
        "12/1",
        "01/12/27",
        "Tue",
    ],
)
def test_compact_and_abbreviated_dates(load, tables, cell):
    tables["settings"] += [["start_date", "2027-01-11"], ["days", 3]]
    tables["orders"][1:] = [[cell, "North", "Plain", 5]]
    assert load(tables).centers.demand.sum(axis=(1, 2)).tolist() == [0, 5, 0]


def test_the_day_made_is_the_best_before_date_less_the_shelf_life(load, refusal, tables):
    tables["settings"].append(["start_date", "2027-01-11"])
    tables["stock"] = [["SKU", "Best before", "Qty"], ["Crème", "2027-01-29", 300], ["Plain", None, 0]]
    assert [(row.made_day, row.quantity) for row in load(tables).opening_stock] == [(-1, 300)]
    tables["stock"][1][1] = "2027-02-09"
    assert "which less 20 days of shelf life is 2027-01-20" in refusal(tables)
    tables["stock"][1][2] = None
    assert "row 2, column C (quantity): is empty" in refusal(tables)


@pytest.mark.parametrize("credit", [-20, "20-", "(20)", "20.00 CR"])
def test_a_credit_line_is_netted(load, tables, credit):
    tables["orders"].append([3, "South", "Crème", credit])
    assert load(tables).centers.demand[2, 1, 0] == 40


def test_a_return_is_no_order(read, tables, clean):
    tables["orders"].append([3, "North", "Plain", -7])
    loaded = read(tables)
    assert data(loaded.instance) == clean
    assert "7 of Plain at North on day 3" in texts(loaded, NoticeKind.DOUBT)[0]


def test_empty_keys_repeat_the_row_above(read, tables):
    tables["orders"][1:] = [
        [2, "North"],
        [None, None, "Crème", 1],
        [None, None, "Plain", 2],
        [None, "South", "Plain", 3],
    ]
    loaded = read(tables)
    assert loaded.instance.centers.demand[1].tolist() == [[1, 2], [0, 3]]
    assert texts(loaded, NoticeKind.READ_AS) == ["orders, rows 3 to 5: an empty key repeats the row above"]


def test_an_order_without_a_product_is_not_given_one(refusal, tables):
    tables["orders"][2][2] = None
    assert "row 3, column C (product): is empty" in refusal(tables)


def test_a_header_repeated_down_the_page(load, tables, clean):
    header, *rows = tables["orders"]
    tables["orders"] = [
        ["Open orders"],
        header,
        ["-----"] * 4,
        rows[0],
        ["Page 1 of 2"],
        ["Open orders"],
        header,
        *rows[1:],
    ]
    assert data(load(tables)) == clean


def test_a_row_of_units_and_a_dash_for_nothing(load, tables, clean):
    tables["calendar"] = [
        ["regular_minutes", "max_minutes", "overtime_cost"],
        ["h", "-", "€/h"],
        [8, 600, 150],
    ]
    tables["lines"] = [["line", "fixed_cost", "operating_cost"], [None, "[EUR]", "-"], ["L1", 20, "-"]]
    assert data(load(tables)) == clean


def test_a_date_is_read_so_that_it_is_near_the_others(load, tables):
    tables["settings"].append(["start_date", "11/01/2027"])
    tables["orders"][1:] = [["2027-01-12", "North", "Plain", 5], ["2027-02-22", "North", "Plain", 5]]
    assert load(tables).start_date == datetime.date(2027, 1, 11)


def test_past_and_later_orders_are_left_out_with_one_notice_each(read, tables, clean):
    tables["settings"].append(["days", 3])
    tables["orders"] += [
        [0, "North", "Plain", 5],
        [-3, "Closed down", "Delisted", 6],
        [4, "North", "Plain", 7],
    ]
    loaded = read(tables)
    assert data(loaded.instance) == clean
    assert texts(loaded, NoticeKind.ORDER_LEFT_OUT) == [
        "orders, rows 5, 6: before the first day, day 1; 11 ordered and left out",
        "orders, row 7: after the last day, day 3; 7 ordered and left out",
    ]


@pytest.mark.parametrize("heading", ["status", "Etap"])
def test_cancelled_orders_and_a_customer_called_total(read, tables, clean, heading):
    tables["orders"] = [[*row, heading if row[0] == "day" else "Open"] for row in tables["orders"]]
    tables["orders"] += [[2, "North", "Plain", 5, "CANCELLED"], [2, "Total Garage", "Plain", 9, "Open"]]
    loaded = read(tables)
    assert data(loaded.instance) == clean
    cancelled, unknown = texts(loaded, NoticeKind.ORDER_LEFT_OUT)
    assert cancelled == "orders, row 5: cancelled; 5 ordered and left out"
    assert unknown.startswith("orders, row 6: 'Total Garage' is none of the centers")
    assert not any("totals" in notice.text for notice in loaded.notices)


def test_converting_keeps_the_orders_that_are_left_out(tmp_path, tables):
    tables["settings"].append(["days", 2])
    dairy.convert(save_csv(tmp_path / "a", tables), tmp_path / "b")
    assert "3,Crème,South,60" in (tmp_path / "b" / "orders.csv").read_text()


def with_cases(tables, *more):
    for row, extra in zip(tables["products"], zip(("Kg per case", 6, 2.5), *more, strict=True), strict=True):
        row.extend(extra)
    return tables


@pytest.mark.parametrize(
    ("orders", "settings"),
    [
        ([["day", "center", "product", "Cases"], [1, "North", "Crème", 10], [1, "North", "Plain", 4]], []),
        (
            [
                ["day", "center", "product", "Qty", "UoM"],
                [1, "North", "Crème", 10, "CS"],
                [1, "North", "Plain", 10, "kg"],
            ],
            [],
        ),
        ([["day", "center", "Crème", "Plain"], [1, "North", 10, 4]], [["order_unit", "cases"]]),
    ],
)
def test_orders_in_cases(load, tables, orders, settings):
    instance = load(with_cases(tables) | {"orders": orders, "settings": tables["settings"] + settings})
    assert instance.centers.demand[0, 0].tolist() == [60, 10]


def test_a_case_of_unknown_size_is_named(refusal, tables):
    with_cases(tables)["products"][2][-1] = None
    tables["orders"][0][3] = "Cases"
    assert "counts in 'case', and the plan in kg; expected case_size for 'Plain'" in refusal(tables)


def test_trucks_measured_in_pallets(load, refusal, tables):
    tables["orders"][0][3], tables["vehicles"][0][1] = "Qty (kg)", "Capacity (pallets)"
    assert "expected units_per_pallet for the products" in refusal(tables)
    instance = load(with_cases(tables, ("Cases per pallet", 100, 80)))
    assert instance.products.load_per_unit == pytest.approx([1 / 600, 1 / 200])
    assert instance.vehicles.max_load.tolist() == [2000, 1500]


def located(tables, *south):
    tables.pop("distances", None)
    places = [["Plant", 52.905, -2.487], ["North", 52.678, -2.445], ["South", *south]]
    return tables | {"centers": [["center", "latitude", "longitude"], *places]}


def test_a_number_that_can_be_read_in_one_sensible_way(tmp_path, tables):
    whole = {"orders": [["day", "center", "product", "quantity"], [2, "North", "Plain", 5]]}
    save_csv(tmp_path, located(tables, 53.193, -2.893) | whole)
    plain = data(tmp_path)
    save_csv(tmp_path, {"centers": located(tables, 53.193, "2.893 W")["centers"]}, "\t")
    assert data(tmp_path) == plain


@pytest.mark.parametrize(
    ("south", "cause"),
    [
        ((0, 0), "is at 0, 0"),
        ((-2.893, 53.193), "two coordinates swapped"),
        ((53.193, 28.93), "km from the others"),
    ],
)
def test_a_store_in_the_wrong_place_is_named(read, tables, south, cause):
    (doubt,) = texts(read(located(tables, *south)), NoticeKind.DOUBT)
    assert doubt.startswith("centers, row 4: 'South'")
    assert cause in doubt


def test_metres_for_kilometres(read, tables):
    roads = [
        [None, "Plant", "North", "South"],
        ["Plant", 0, 31e3, 52e3],
        ["North", 31e3, 0, 78e3],
        ["South", 52e3, 78e3, 0],
    ]
    assert "are these metres?" in read(tables | {"distances": roads}).notices[0].text
    loaded = read(located(tables, 53.193, -2.893) | {"distances": roads})
    assert "about 1,000 times the straight lines" in loaded.notices[0].text


@pytest.mark.parametrize(
    ("name", "rows", "cause"),
    [
        (
            "lines",
            [["line", "shutdown_minutes"], ["L1", 60]],
            "shutdown_minutes has no effect without available_minutes",
        ),
        (
            "calendar",
            [["regular_minutes"], [8]],
            "row 2, column A (regular_minutes): 8 is read as minutes; if it is hours",
        ),
        (
            "settings",
            [["setting", "value"], ["cooling_days", 1], ["storage_capacity", 9]],
            "no effect without pallets",
        ),
    ],
)
def test_figures_that_cannot_be_meant(read, tables, name, rows, cause):
    (doubt,) = texts(read(tables | {name: rows}), NoticeKind.DOUBT)
    assert cause in doubt


STRICT = (
    (
        b"http://schemas.openxmlformats.org/spreadsheetml/2006/main",
        b"http://purl.oclc.org/ooxml/spreadsheetml/main",
    ),
    (
        b"http://schemas.openxmlformats.org/officeDocument/2006/relationships",
        b"http://purl.oclc.org/ooxml/officeDocument/relationships",
    ),
)


@pytest.mark.parametrize(
    "changes",
    [
        STRICT,
        ((b"gray125", b"plaid"), (b"<fill>", b"<fill/><fill>"), (b"<sheetView ", b'<sheetView odd="1" ')),
        ((b"><", b">\n  <"),),
        ((b"<t>North</t>", b"<r><t>No</t></r><r><rPr><b/></rPr><t>rth</t></r><rPh><t>x</t></rPh>"),),
        ((b'<c r="A', b'<c x="A'), (b"<row r=", b"<row x=")),
    ],
    ids=["strict", "styles", "indented", "rich text", "no positions"],
)
def test_workbooks_of_other_writers(tmp_path, tables, clean, changes):
    def change(_, part):
        for old, new in changes:
            part = part.replace(old, new)
        return part

    tables["settings"].append(["start_date", datetime.date(2027, 1, 11)])
    path = repacked(save_xlsx(tmp_path / "a.xlsx", tables), change)
    assert data(path) == clean | {"start_date": "2027-01-11"}
