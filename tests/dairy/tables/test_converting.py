"""Converting loses nothing."""

import csv
import shutil
from pathlib import Path

import openpyxl
import pytest

import dairy
from dairy.tables.instances.settings import SETTINGS
from dairy.tables.instances.sheets import SHEETS
from tests.dairy.tables.samples import data, save_csv
from tests.instances import one_of_everything, random_mixed, random_tiny, stored, stored_names

ROOT = Path(__file__).parents[3]
AWKWARD = [
    "=1+1",
    "<b>x</b>",
    "NA",
    "007",
    "#N/A",
    "'=x",
    "-",
    "1,5",
    'a;"b"',
    "a\nb\x1b",
    "_x0041_",
    "1.234",
]


def through_tables(instance, folder):
    dairy.save_instance(instance, folder / "a.json")
    dairy.convert(folder / "a.json", folder / "a.xlsx")
    dairy.convert(folder / "a.xlsx", folder / "csv")
    dairy.convert(folder / "csv", folder / "b.json")
    return data(folder / "b.json")


@pytest.mark.parametrize("name", [*stored_names("rule-*"), *stored_names("*-01", "regional-040")])
def test_stored_instances_go_round(tmp_path, name):
    assert through_tables(stored(name), tmp_path) == data(stored(name))


@pytest.mark.parametrize("seed", range(8))
def test_random_instances_go_round(tmp_path, seed):
    labels = {"start_date": "2024-02-28", "shift_start": 330} if seed % 2 else {}
    instance = dairy.with_fields(random_tiny(seed), labels | {"products.unit_cost": 0.1 + 0.2})
    assert through_tables(instance, tmp_path) == data(instance)


def test_the_rules_of_the_road_and_of_stock_go_round(tmp_path):
    odd = {
        "centers.opens_minute": 1.234,
        "centers.closes_minute": 1e6 / 3,
        "centers.address": ["=Mill Lane"],
        "products.description": ["Natural"],
        "products.case_size": 6,
    }
    assert through_tables(one_of_everything(odd), tmp_path) == data(one_of_everything(odd))
    for instance in [*map(stored, stored_names("road-*", "stock-*")), *map(random_mixed, range(20))]:
        dairy.save_instance(instance, tmp_path / "csv")
        assert data(tmp_path / "csv") == data(instance)


@pytest.mark.parametrize("names", [AWKWARD, ["day", "Plant", "to", "a", "A", "Total"], ["x", "Sum"]])
def test_names_stay_text(tmp_path, names):
    changes = {f"{group}.name": names for group in ("centers", "vehicles", "lines", "products")}
    changes |= {"products.family": ["F1"] * len(names), "centers.demand": 3.125, "vehicles.trip_cost": 2}
    instance = one_of_everything(changes | {"name": names[0]})
    assert through_tables(instance, tmp_path) == data(instance)


def test_no_name_becomes_a_formula(tmp_path):
    through_tables(one_of_everything({"centers.name": AWKWARD[:4], "vehicles.trip_cost": 1}), tmp_path)
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert [cell.value for cell in book["centers"]["A"][1:]] == AWKWARD[:4]
    assert {cell.data_type for sheet in book for row in sheet.rows for cell in row} <= {"s", "n"}
    with (tmp_path / "csv" / "centers.csv").open(encoding="utf-8-sig") as file:
        assert [row["center"] for row in csv.DictReader(file)] == ["'=1+1", *AWKWARD[1:4]]


def test_a_name_that_a_table_would_change_is_refused(tmp_path):
    with pytest.raises(dairy.InputError, match="' C1' would not read back"):
        dairy.save_instance(one_of_everything({"centers.name": [" C1"]}), tmp_path / "a.xlsx")


def test_between_tables_the_distances_and_notes_are_kept(tmp_path, tables, clean):
    tables["lines"] = [["line", "fixed_cost", "note"], ["L1", 20, "New in May"]]
    dairy.convert(save_csv(tmp_path / "csv", tables, ";"), tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert list(book["distances"].values)[2] == ("North", 11, 0, 5)
    assert book["lines"]["C2"].value == "New in May"
    assert data(tmp_path / "a.xlsx") == clean


def test_a_name_taken_from_the_file_is_kept(tmp_path, tables):
    del tables["settings"][1]
    dairy.convert(save_csv(tmp_path / "week 12", tables), tmp_path / "a.xlsx")
    assert dairy.load_instance(tmp_path / "a.xlsx").name == "week 12"


def test_a_folder_keeps_nothing_of_an_earlier_conversion(tmp_path):
    dairy.save_instance(stored("tangle-01"), tmp_path)
    dairy.save_instance(one_of_everything(), tmp_path)
    assert data(tmp_path) == data(one_of_everything())


@pytest.mark.parametrize("target", ["a.xlsx", "a.csv", "a.ods"])
def test_the_input_and_other_formats_are_not_written(tmp_path, target):
    dairy.convert("kalleh", tmp_path / "a.xlsx")
    with pytest.raises(dairy.InputError, match=target):
        dairy.convert(tmp_path / "a.xlsx", tmp_path / target)


def test_the_example_workbook_is_the_kalleh_case_and_explains_each_column():
    path = ROOT / "examples" / "kalleh.xlsx"
    assert data(path) == data("kalleh")
    book = openpyxl.load_workbook(path)
    explained = {row[1] for row in book["guide"].values if row[3]}
    columns = [*SETTINGS, *(x for name, sheet in SHEETS.items() if name != "settings" for x in sheet.columns)]
    assert explained >= {column.name for column in columns}
    assert all(cell.comment for cell in book["products"][1])


def test_a_folder_called_kalleh_is_reached_by_its_path(tmp_path, monkeypatch, tables, caplog):
    monkeypatch.chdir(tmp_path)
    shutil.move(save_csv(tmp_path / "csv", tables), "kalleh")
    assert dairy.load_instance("./kalleh").name == "Café week"
    assert dairy.load_instance("kalleh").name == "kalleh"
    assert "write ./kalleh" in caplog.text


def test_the_manual_lists_every_column():
    rows = {
        line.split("|")[1].strip(" *"): line
        for line in (ROOT / "docs" / "tables.md").read_text("utf-8").splitlines()[:45]
        if "|" in line
    }
    for name, sheet in SHEETS.items():
        columns = SETTINGS if name == "settings" else sheet.columns
        assert [column.name for column in columns if f"`{column.name}`" not in rows[name]] == []
