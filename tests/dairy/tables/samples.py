"""A small plant as clean tables, and ways to save them."""

import csv
import io
import os
import zipfile

import openpyxl

import dairy

ROUNDS = int(os.environ.get("TABLE_ROUNDS", "24"))
"""How many seeds each property of the tables is tried with."""


def table(text):
    """Rows from lines with bars between the cells."""
    return [[cell.strip() or None for cell in line.split("|")] for line in text.strip().splitlines()]


def warnings_of(loaded):
    kinds = dairy.NoticeKind.DOUBT, dairy.NoticeKind.ORDER_LEFT_OUT
    return [str(notice) for notice in loaded.notices if notice.kind in kinds]


def clean_tables():
    return {
        "settings": [["setting", "value"], ["name", "Café week"], ["cooling_days", 1]],
        "calendar": [["regular_minutes", "max_minutes", "overtime_cost"], [480, 600, 2.5]],
        "products": [
            ["product", "family", "shelf_life_days", "critical_rate", "shortage_cost", "unit_cost"],
            ["Crème", "Set", 20, 0.5, 10, 0.25],
            ["Plain", "Stirred", 14, 0.25, 8, 0.5],
        ],
        "lines": [["line", "fixed_cost"], ["L1", 20]],
        "rates": [
            ["line", "product", "units_per_minute", "setup_minutes"],
            ["L1", "Crème", 7.5, 20],
            ["L1", "Plain", 5, 15],
        ],
        "centers": [["center"], ["North"], ["South"]],
        "orders": [
            ["day", "center", "product", "quantity"],
            [2, "North", "Crème", 1234.5],
            [2, "South", "Plain", 35.01],
            [3, "South", "Crème", 60],
        ],
        "vehicles": [["vehicle", "max_load", "cost_per_km"], ["V1", 2000, 2], ["V2", 1500, 1]],
        "distances": [
            [None, "Plant", "North", "South"],
            ["Plant", 0, 10, 20],
            ["North", 11, 0, 5],
            ["South", 21, 6, 0],
        ],
    }


def save_csv(folder, tables, separator=",", encoding="utf-8", **dialect):
    folder.mkdir(exist_ok=True)
    for name, rows in tables.items():
        text = io.StringIO()
        csv.writer(text, delimiter=separator, **dialect).writerows(rows)
        (folder / f"{name}.csv").write_bytes(text.getvalue().encode(encoding))
    return folder


def save_xlsx(path, tables):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in tables.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def respelled(tables, change):
    return {name: [[change(cell) for cell in row] for row in rows] for name, rows in tables.items()}


def data(source):
    instance = source if isinstance(source, dairy.Instance) else dairy.load_instance(source)
    return dairy.instance_to_dict(instance)


def repacked(path, change):
    """The workbook with `change(name, content)` applied to each of its parts."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, change(name, content))
    return path
