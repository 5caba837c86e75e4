"""Converting loses nothing."""

import csv
import shutil
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import dairy
from dairy.tables.instances.settings import SETTINGS
from dairy.tables.instances.sheets import SHEETS
from tests.dairy.tables.samples import ROUNDS, data, save_csv
from tests.instances import one_of_everything, random_mixed, random_tiny, stored, with_random_rules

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


@pytest.mark.parametrize("name", ["tangle-01", "knot-01", "weave-01"])
def test_stored_instances_go_round_every_form(tmp_path, name):
    assert through_tables(stored(name), tmp_path) == data(stored(name))


def test_odd_figures_and_labels_go_round(tmp_path):
    odd = {
        "start_date": "2024-02-28",
        "shift_start": 330,
        "products.unit_cost": 0.1 + 0.2,
        "centers.opens_minute": 1.234,
        "centers.closes_minute": 1e6 / 3,
        "centers.address": ["=Mill Lane"],
        "products.description": ["Natural"],
        "products.case_size": 6,
    }
    assert through_tables(one_of_everything(odd), tmp_path) == data(one_of_everything(odd))


def with_random_hours(instance, seed):
    """Windows and shifts that differ by day, begin at midnight, run past it or have no end."""
    rng, changes = np.random.default_rng(seed), {"start_date": "2027-01-11" if seed % 2 else None}
    for group, first, last in (("centers", "opens", "closes"), ("vehicles", "start", "end")):
        shape = instance.days, instance.size[group]
        begins = rng.choice([0, 0, 120, 330.5, 600, 1320, 1500], shape)
        lengths = rng.choice([0, 180, 480, 480, 1e15 if seed % 3 == 0 else 700], shape)
        changes |= {
            f"{group}.{first}_minute": begins,
            f"{group}.{last}_minute": np.where(lengths > 1e9, np.inf, begins + lengths),
        }
    return dairy.with_fields(instance, changes)


@pytest.mark.parametrize("seed", range(ROUNDS))
def test_any_instance_survives_converting_there_and_back(tmp_path, seed):
    instance = random_mixed(seed) if seed % 4 else random_tiny(seed)
    instance = with_random_rules(with_random_hours(instance, seed), seed) if seed % 4 > 1 else instance
    dairy.save_instance(instance, target := tmp_path / ("a.xlsx" if seed % 8 == 3 else "csv"))
    assert data(target) == data(instance)


def test_a_file_past_the_limits_is_not_written(tmp_path, monkeypatch):
    instance = one_of_everything()
    monkeypatch.setattr("dairy.io.files.MAX_FILE_BYTES", 100)
    for target in ("a.json", "a.xlsx", "csv"):
        with pytest.raises(dairy.InputError, match=f"{target}: not written, .* larger than the limit"):
            dairy.save_instance(instance, tmp_path / target)
    assert not list(tmp_path.iterdir())


def test_a_table_of_too_many_cells_is_refused_before_it_is_built(tmp_path):
    names, legs = [f"C{at}" for at in range(1800)], np.arange(1801.0)
    instance = one_of_everything({"centers.name": names, "vehicles.trip_cost": legs, "vehicles.load_cost": 0})
    with pytest.raises(dairy.InputError, match="trip_costs would be above the limit of 3,000,000 cells"):
        dairy.save_instance(instance, tmp_path / "a.xlsx")


@pytest.mark.parametrize("names", [AWKWARD, ["day", "Plant", "to", "a", "A", "Total"], ["x", "Sum"]])
def test_names_stay_text(tmp_path, names):
    changes = {f"{group}.name": names for group in ("centers", "vehicles", "lines", "products")}
    changes |= {"products.family": ["F1"] * len(names), "centers.demand": 3.125, "vehicles.trip_cost": 2}
    instance = one_of_everything(changes | {"name": names[0]})
    terms = [{"of": "visits", "center": names, "vehicle": name} for name in names]
    instance = dairy.with_rules(
        instance, [{"name": names[0], "terms": terms}], [{"expression": names[0], "max": 9}]
    )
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
        for line in (ROOT / "docs" / "tables.md").read_text("utf-8").splitlines()[:47]
        if "|" in line
    }
    for name, sheet in SHEETS.items():
        columns = SETTINGS if name == "settings" else sheet.columns
        assert [column.name for column in columns if f"`{column.name}`" not in rows[name]] == []
