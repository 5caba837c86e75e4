"""Files as people save them give the same instance as clean ones, or are refused with the cause."""

import csv
import datetime
import re
import unicodedata
import zipfile
from pathlib import Path

import openpyxl
import pytest

import dairy
from tests.dairy.tables.samples import data, respelled, save_csv, save_xlsx

STORED = Path(__file__).parents[2] / "data" / "workbooks"


def numbers_as(thousands, point):
    def spell(cell):
        is_number = isinstance(cell, int | float)
        return f"{cell:,}".translate({ord(","): thousands, ord("."): point}) if is_number else cell

    return spell


def test_the_clean_tables_hold_what_was_typed(clean):
    assert clean["name"] == "Café week"
    assert clean["centers"]["demand"] == [[[0, 0], [0, 0]], [[1234.5, 0], [0, 35.01]], [[0, 0], [60, 0]]]
    assert clean["lines"]["rate"] == [7.5, 5]
    assert clean["vehicles"]["trip_cost"][0] == [[0, 20, 40], [22, 0, 10], [42, 12, 0]]
    assert clean["families"] == {"name": ["Set", "Stirred"], "recipe": ["Set", "Stirred"]}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(tmp_path, tables, clean, encoding):
    assert data(save_csv(tmp_path, tables, encoding=encoding)) == clean


@pytest.mark.parametrize(("name", "encoding"), [("Север", "cp1251"), ("北部", "gbk"), ("Łódź", "cp1250")])
def test_another_code_page_is_refused_until_it_is_named(tmp_path, tables, name, encoding):
    names = {"North": name, "Crème": "Cream", "Café week": "week"}
    tables = respelled(tables, lambda cell: names.get(cell, cell))
    with pytest.raises(dairy.InputError, match=r"centers.csv, row 2: .*`encoding`"):
        dairy.load_instance(save_csv(tmp_path, tables, encoding=encoding))
    tables["settings"].append(["encoding", encoding])
    assert dairy.load_instance(save_csv(tmp_path, tables, encoding=encoding)).centers.name[0] == name


@pytest.mark.parametrize(
    "dialect",
    [
        {"separator": ";"},
        {"separator": "\t"},
        {"separator": "\t", "encoding": "utf-16"},
        {"quoting": csv.QUOTE_ALL},
        {"lineterminator": "\r"},
    ],
)
def test_dialects(tmp_path, tables, clean, dialect):
    assert data(save_csv(tmp_path, tables, **dialect)) == clean


def test_a_separator_at_the_end_of_each_row(tmp_path, tables, clean):
    padded = {name: [[*row, ""] for row in rows] for name, rows in tables.items()}
    assert data(save_csv(tmp_path, padded)) == clean


def test_a_line_that_names_the_separator(tmp_path, tables, clean):
    tables = {name: [["sep=", ""], *rows] for name, rows in tables.items()}
    assert data(save_csv(tmp_path, tables, ";")) == clean


@pytest.mark.parametrize(
    ("separator", "thousands", "point"),
    [(";", "", ","), (";", ".", ","), (";", "\xa0", ","), (",", ",", "."), (",", "", ","), ("\t", "'", ".")],
)
def test_decimal_commas_and_thousands_separators(tmp_path, tables, clean, separator, thousands, point):
    tables = respelled(tables, numbers_as(thousands, point))
    assert data(save_csv(tmp_path / "csv", tables, separator)) == clean
    assert data(save_xlsx(tmp_path / "text.xlsx", tables)) == clean


def test_a_decimal_comma_among_semicolons(tmp_path, tables):
    tables["orders"][1:] = [[2, "South", "Plain", "35,01"]]
    assert dairy.load_instance(save_csv(tmp_path, tables, ";")).centers.demand.sum() == 35.01


def test_a_number_that_reads_two_ways_is_refused_until_the_mark_is_set(tmp_path, tables):
    tables = respelled(tables, lambda cell: int(cell) if isinstance(cell, float) else cell)
    tables["orders"][1:] = [[2, "South", "Plain", "1.234"]]
    with pytest.raises(dairy.InputError, match=r"row 2, column D \(quantity\): '1.234' may be 1.234 or 1234"):
        dairy.load_instance(save_csv(tmp_path, tables, ";"))
    tables["settings"].append(["decimal_mark", "comma"])
    assert dairy.load_instance(save_csv(tmp_path, tables, ";")).centers.demand.sum() == 1234


def test_an_unquoted_decimal_comma_among_commas_is_refused(tmp_path, tables):
    save_csv(tmp_path, tables)
    (tmp_path / "orders.csv").write_text("day,center,product,quantity,note\n2,South,Plain,35,01,\n")
    with pytest.raises(dairy.InputError, match=r"orders.csv, row 2: more fields than the header"):
        dairy.load_instance(tmp_path)


def test_letter_case_and_stray_spaces(load, tables, clean):
    for rows in tables.values():
        rows[0] = [cell and f" {cell.replace('_', ' ').title()}\xa0" for cell in rows[0]]
    tables["orders"][1][1:3] = ["  NORTH ", unicodedata.normalize("NFD", "crème")]
    tables["centers"][1] = ["North "]
    assert data(load({name.upper(): rows for name, rows in tables.items()})) == clean


def test_a_header_demand(load, tables, clean):
    tables["orders"][0][3] = " Demand "
    assert data(load(tables)) == clean


def test_titles_empty_rows_and_an_offset(load, tables, clean):
    above = [["Week 10"], ["Exported by", "ERP"], []]
    tables = {
        name: [*above, *([None, *row] for row in (rows[0], [], *rows[1:], []))]
        for name, rows in tables.items()
    }
    assert data(load(tables)) == clean


def test_columns_in_another_order(load, tables, clean):
    for name in ("orders", "products", "rates", "vehicles"):
        tables[name] = [row[::-1] for row in tables[name]]
    assert data(load(tables)) == clean


@pytest.mark.parametrize(
    "spelling",
    [
        "%Y-%m-%d",
        "%Y/%m/%d",
        "%d.%m.%Y",
        "%d/%m/%Y",
        "%m/%d/%Y",
        "%d %b %Y",
        "%B %d, %Y",
        "%a %d-%b-%y",
        "%F %T",
        None,
    ],
)
def test_date_spellings(load, tables, clean, spelling):
    def date(day):
        value = datetime.date(2024, 3, 10 + day)
        return value.strftime(spelling) if spelling else value

    tables["settings"].append(["start_date", date(1)])
    for row in tables["orders"][1:]:
        row[0] = date(row[0])
    assert data(load(tables)) == clean | {"start_date": "2024-03-11"}


def test_a_date_that_reads_two_ways_is_refused_until_the_order_is_set(load, refusal, tables):
    tables["settings"].append(["start_date", "03/04/2024"])
    assert "'03/04/2024' may be 2024-04-03 or 2024-03-04" in refusal(tables)
    tables["settings"].append(["date_order", "Month first"])
    assert load(tables).start_date == datetime.date(2024, 3, 4)


def test_a_date_that_lost_its_format(load, tables, clean, caplog):
    tables["settings"].append(["start_date", "2024-03-11"])
    tables["orders"][1][0] = 45363
    assert data(load(tables)) == clean | {"start_date": "2024-03-11"}
    assert "read as a spreadsheet's date without its format" in caplog.text


@pytest.mark.parametrize("cell", [datetime.time(0, 20), "0:20", "00:20:00"])
def test_a_duration_formatted_as_a_time(load, tables, clean, cell):
    tables["rates"][1][3] = cell
    assert data(load(tables)) == clean


@pytest.mark.parametrize("number_format", ["[h]:mm", "h:mm"])
def test_a_duration_of_a_whole_day(tmp_path, tables, number_format):
    book = openpyxl.load_workbook(save_xlsx(tmp_path / "a.xlsx", tables))
    book["calendar"]["B2"], book["calendar"]["B2"].number_format = 1, number_format
    book.save(tmp_path / "a.xlsx")
    assert dairy.load_instance(tmp_path / "a.xlsx").calendar.max_minutes[0] == 24 * 60


def test_a_share_as_a_percentage(load, refusal, tables, clean):
    tables["products"][1][3] = "50 %"
    assert data(load(tables)) == clean
    tables["products"][1][3] = 50
    assert "column D (critical_rate): expected a share below 1, such as 0.3 or 30%, found '50'" in refusal(
        tables
    )


def test_a_workbook_saved_by_libreoffice(clean):
    """It has formulas with saved values, one of them empty text, dates, a time, a percentage and a title."""
    path = STORED / "libreoffice.xlsx"
    assert b"LibreOffice" in zipfile.ZipFile(path).read("docProps/app.xml")
    assert openpyxl.load_workbook(path)["orders"]["D4"].value.startswith("=")
    assert data(path) == clean | {"start_date": "2024-03-11"}


@pytest.mark.parametrize(
    ("cell", "cause"), [("=1+1", "a formula without a saved value"), ("#DIV/0!", "#DIV/0!")]
)
def test_a_cell_without_a_value_is_never_taken_as_empty(tmp_path, tables, cell, cause):
    tables["lines"][1][1] = cell
    with pytest.raises(dairy.InputError, match=f"sheet lines, row 2, column B .*{cause}"):
        dairy.load_instance(save_xlsx(tmp_path / "a.xlsx", tables))


def test_a_sheet_that_understates_its_size(tmp_path, tables, clean):
    source = zipfile.ZipFile(save_xlsx(tmp_path / "a.xlsx", tables))
    with zipfile.ZipFile(tmp_path / "b.xlsx", "w") as copy:
        for name in source.namelist():
            copy.writestr(
                name, re.sub(rb'dimension ref="[^"]*"', b'dimension ref="A1:B2"', source.read(name))
            )
    assert data(tmp_path / "b.xlsx") == clean


def test_a_code_typed_as_a_number_keeps_its_zeros(tmp_path, tables):
    book = openpyxl.load_workbook(save_xlsx(tmp_path / "a.xlsx", tables))
    book["vehicles"]["A2"], book["vehicles"]["A2"].number_format = 7, "000"
    book.save(tmp_path / "a.xlsx")
    assert dairy.load_instance(tmp_path / "a.xlsx").vehicles.name == ("007", "V2")


@pytest.mark.parametrize("spelling", ["1010.0", "1010,00", "1,010", "1.010", "1 010", "001010"])
def test_a_code_that_an_export_wrote_as_a_number(load, tables, spelling):
    tables = respelled(tables, lambda cell: "1010" if cell == "Plain" else cell)
    expected = data(load(tables))
    tables["orders"][2][2] = spelling
    assert data(load(tables)) == expected


@pytest.mark.parametrize("spelling", ["1010.5", "10.10", "1.01E+03"])
def test_a_number_that_is_not_the_code_or_may_have_lost_digits_is_refused(refusal, tables, spelling):
    tables = respelled(tables, lambda cell: "1010" if cell == "Plain" else cell)
    tables["orders"][2][2] = spelling
    assert f"expected one of the products, found '{spelling}'" in refusal(tables)
