"""A small dairy as tables, and the planner's commands on it in the current folder."""

import datetime
import json
from contextlib import closing
from pathlib import Path

import openpyxl
import pytest

import dairy
import evo
from experiments.plan import searching
from experiments.plan.cli import main
from tests.dairy.tables.samples import save_csv

QUICK = ["--time-limit", "0.3", "--workers", "1"]
MONDAY = datetime.date(2027, 1, 11)
ORDERS = ["day", "center", "product", "quantity"]


@pytest.fixture(autouse=True)
def planner_at_work(tmp_path, monkeypatch):
    """An empty current folder, and a search that ends by count, so that no test depends on the clock."""
    monkeypatch.chdir(tmp_path)
    brief = evo.Memetic(npop=3, generations=2, effort=20, time_limit=None)
    monkeypatch.setattr(searching, "memetic", lambda seconds, cores: brief)


def date(day):
    return MONDAY + datetime.timedelta(day - 1)


def save_dairy(name="in", **tables):
    """Two stores order on Tuesday and Wednesday. `tables` replace or add to the usual ones."""
    usual = {
        "settings": [["setting", "value"], ["start_date", MONDAY], ["cooling_days", 1]],
        "calendar": [["regular_minutes", "max_minutes"], [480, 600]],
        "products": [
            ["product", "shelf_life_days", "shortage_cost", "unit_cost", "holding_cost"],
            ["Plain", 20, 6, 1, 0.3],
            ["Mango", 20, 6, 1, 0.3],
        ],
        "lines": [["line", "fixed_cost"], ["Filler", 40]],
        "rates": [["line", "product", "units_per_minute"], ["Filler", "Plain", 8], ["Filler", "Mango", 8]],
        "centers": [["center", "x", "y"], ["Plant", 0, 0], ["East", 20, 0], ["West", -15, 5]],
        "vehicles": [
            ["vehicle", "max_load", "fixed_cost", "cost_per_km"],
            ["A", 800, 50, 1],
            ["B", 800, 70, 1],
        ],
        "orders": [ORDERS, [date(2), "East", "Plain", 240], [date(3), "West", "Mango", 360]],
    }
    return save_csv(Path(name), usual | tables)


def solve(source="in", *options, out="out"):
    assert main(["solve", str(source), "--out", out, *QUICK, *options]) == 0


def roll(source, plan, target, *options):
    assert main(["roll", str(source), plan, "--out", target, *options]) == 0


def plan(folder="out"):
    return dairy.read_plan(Path(folder, "plan.json"))


def edit(path, name, change):
    """Call `change(cells by heading)` on each row of a sheet."""
    book = openpyxl.load_workbook(path)
    header, *rows = book[name].rows
    for row in rows:
        change({heading.value: cell for heading, cell in zip(header, row, strict=True)})
    book.save(path)


def result(folder="out"):
    return json.loads(Path(folder, "result.json").read_text(encoding="utf-8"))


def sheet(name, folder="out"):
    with closing(openpyxl.load_workbook(Path(folder, "plan.xlsx"), read_only=True)) as book:
        return list(book[name].values)[1:]


def report(folder="out"):
    return Path(folder, "report.html").read_text(encoding="utf-8")
