"""Workbooks of each version, which every later release must open. Never write them again."""

from pathlib import Path

import pytest

import dairy
from tests.dairy.tables.samples import data
from tests.instances import reference_cost, stored

FOLDER = Path(__file__).parents[2] / "data" / "workbooks"
NAME = "rule-late-recipe-runs-second"


def test_tables_1():
    assert data(FOLDER / "tables-1.xlsx") == data(stored(NAME)) | {"start_date": "2024-03-11"}


def test_tables_2():
    assert data(FOLDER / "tables-2.xlsx") == data(stored("knot-01"))


def test_tables_3():
    assert data(FOLDER / "tables-3.xlsx") == data(stored("weave-01"))


def test_plan_workbook_1():
    instance = dairy.load_instance(FOLDER / "tables-1.xlsx")
    verdict = dairy.check(instance, dairy.load_plan(FOLDER / "plan-workbook-1.xlsx", instance))
    assert (verdict.valid, verdict.cost) == (True, pytest.approx(reference_cost(NAME)))
