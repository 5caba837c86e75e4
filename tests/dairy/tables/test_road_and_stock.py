"""The rules of the road and of stock, as a planner types them."""

# ruff: noqa: E501 (a case stays on one line)

import datetime
from pathlib import Path

import numpy as np
import pytest

import dairy
from dairy import NoticeKind, Rule
from tests.dairy.tables.samples import data, save_csv


@pytest.mark.parametrize(
    "cells",
    [
        {"window": "06:00-11:30"},
        {"window": "6:00 – 11:30"},
        {"window": "0600-1130"},
        {"window": "6am to 11.30am"},
        {"opens": datetime.time(6), "closes": "11:30"},
        {"opens": 6, "closes": "11:30 AM"},
        {"opens_minute": 360, "closes_minute": 690},
        {"Open from": "060000", "Open to": "113000"},
    ],
)
def test_clock_times_as_people_type_them(load, tables, cells):
    centers = load(tables | {"centers": [["center", *cells], ["North", *cells.values()], ["South"]]}).centers
    assert (centers.opens_minute[0].tolist(), centers.closes_minute[0].tolist()) == ([360, 0], [690, np.inf])


@pytest.mark.parametrize(
    ("name", "rows", "cause"),
    [
        ("centers", [["center", "window"], ["North", "11:00-06:00"], ["South"]], "row 2, column B (window): the window ends at 06:00, before it begins at 11:00"),
        ("centers", [["center", "day", "opens", "closes"], ["North", None, "9:00"], ["North", 2, None, "8:00"], ["South"]], "row 3, column D (closes): the window ends at 08:00"),
        ("centers", [["center", "closes"], ["North", 600], ["South"]], "(closes): expected a time of day, such as 06:00, found '600'"),
        ("settings", [["setting", "value"], ["cooling_days", 1], ["speed_kmh", 0]], "row 3, column B (value): speed_kmh: expected a speed of 1 km an hour or more"),
        ("vehicles", [["vehicle", "day", "max_load", "cost_per_km"], ["A", None, 9, 1], ["A", 2, 5]], "row 3, column C (max_load): cannot differ by day"),
        ("vehicles", [["vehicle", "day", "max_load", "cost_per_km"], ["A", None, 9, 1], ["B", 2, 0]], "row 3, column A (vehicle): expected one of the vehicles"),
        ("calendar", [["day", "regular_minutes"], [None, 480], ["Sunday", 0]], "a weekday without a date; set `start_date`"),
    ],
)  # fmt: skip
def test_a_mistake_gets_its_place_and_cause(refusal, tables, name, rows, cause):
    (message,) = refusal(tables | {name: rows}).splitlines()
    assert cause in message


def test_hours_typed_for_minutes(read, tables):
    tables["vehicles"] = [
        ["vehicle", "max_load", "cost_per_km", "max_duty_minutes"],
        ["V1", 9, 1, 9],
        ["V2", 9, 1, "9 h"],
    ]
    tables["travel_times"] = [
        tables["distances"][0],
        *([row[0], *(km / 50 for km in row[1:])] for row in tables["distances"][1:]),
    ]
    loaded = read(tables)
    assert loaded.instance.vehicles.max_duty_minutes.tolist() == [9, 540]
    times, duty = map(str, loaded.notices)
    assert "the minutes mean about 3,000 km an hour; are they hours?" in times
    assert "row 2, column D (max_duty_minutes): 9 is read as minutes; if it is hours, write 540" in duty


def test_days_off_and_a_hired_truck(load, tables):
    tables["vehicles"] = [
        ["vehicle", "day", "max_load", "fixed_cost", "cost_per_km", "max_trips", "shift"],
        ["Own", None, 1000, 100, 1, 2, "05:00-15:00"],
        ["Own", 2, 0, 100, 1],
        ["Own", 3, None, None, None, None, "05:00-12:00"],
        ["Hired", 2, 800, 150, 1],
    ]
    vehicles = load(tables).vehicles
    assert vehicles.max_trips.T.tolist() == [[2, 0, 2], [0, 1, 0]]
    assert (vehicles.max_load.tolist(), vehicles.fixed_cost.tolist()) == ([1000, 800], [100, 150])
    assert vehicles.end_minute[:, 0].tolist() == [900, 900, 720]


def test_a_center_by_day_and_weekday(load, tables):
    tables["settings"] += [["start_date", "2027-01-11"], ["days", 9]]
    tables["centers"] = [
        ["center", "day", "window", "storage_capacity"],
        ["North", None, "closed"],
        ["North", "2027-01-19", "closed"],
        ["North", "Tue", "07:00-09:00"],
        ["South", None, None, 50],
        ["South", 3, None, 0],
    ]
    centers = load(tables).centers
    assert centers.max_visits.T.tolist() == [[0, 1, 0, 0, 0, 0, 0, 0, 0], [1, 1, 0, 1, 1, 1, 1, 1, 1]]
    assert centers.storage_capacity.tolist() == [np.inf, 50]


def test_driving_times_from_a_matrix_or_a_speed(read, tables):
    legs = [
        [row[0], to, km, 2 * km]
        for row in tables["distances"][1:]
        for to, km in zip(tables["distances"][0][1:], row[1:], strict=True)
    ]
    roads = read(tables | {"distances": [["from", "to", "km", "minutes"], *legs]}).instance.roads
    assert (roads.km[2].tolist(), roads.minutes[2].tolist()) == ([21, 6, 0], [42, 12, 0])
    del tables["distances"]
    tables["centers"] = [
        ["center", "x", "y", "closes"],
        ["Plant", 0, 0],
        ["North", 30, 40, "9:00"],
        ["South", 1, 0],
    ]
    assumed = read(tables)
    assert (assumed.instance.roads.minutes[0, 1], assumed.notices[0].kind) == (60, NoticeKind.DOUBT)
    tables["settings"] += [["Average speed (km/h)", 40], ["detour_factor", 1.2]]
    roads = read(tables).instance.roads
    assert (roads.km[0, 1], roads.minutes[0, 1]) == (60, 90)


def test_access_limits(load, tables):
    tables["centers"] = [["center", "max_vehicle_load"], ["North", 1500], ["South"]]
    assert load(tables).vehicles.serves.tolist() == [[0, 1], [1, 1]]
    tables["access"] = [["center", "V1", "V2"], ["North", "yes"], ["South", None, "no"]]
    assert load(tables).vehicles.serves.tolist() == [[1, 1], [1, 0]]


def test_a_closing_stock_is_worth_making_and_less_than_an_order(load, tables):
    for row, cell in zip(tables["products"], ("Closing stock", 200, None), strict=True):
        row.append(cell)
    products = load(tables).products
    assert products.safety_stock.tolist() == [[0, 0], [0, 0], [200, 0]]
    assert products.safety_cost.tolist() == [(0.25 + 10) / 2, 0]


def test_stock_and_freshness_at_centers(load, tables):
    tables["centers"] = [["center", "critical_rate", "early_days"], ["North", "75%", 1], ["South"]]
    tables["center_products"] = [
        ["center", "product", "opening_stock", "critical_rate"],
        ["North", "Plain", 12, 0.6],
    ]
    centers = load(tables).centers
    assert centers.critical_rate.tolist() == [[0.75, 0.6], [0, 0]]
    assert (centers.opening_stock.tolist(), centers.early_days.tolist()) == ([[0, 12], [0, 0]], [1, 0])


def test_tables_of_the_first_version_keep_their_instance(tmp_path, tables, clean):
    """The fingerprint is the one that release 1.0 gives."""
    instance = dairy.load_instance(save_csv(tmp_path / "a", tables))
    assert (clean["format"], dairy.fingerprint(instance)[:16]) == ("instance/1", "b828fea2b174029b")
    assert instance.known_km[1].tolist() == [11, 0, 5]
    dairy.convert(tmp_path / "a", tmp_path / "b")
    assert "format,tables/1" in (tmp_path / "b" / "settings.csv").read_text()


def test_a_large_fleet_shares_one_matrix(tmp_path, tables):
    del tables["distances"]
    tables["centers"] = [
        ["center", "x", "y"],
        *([name, at % 40, at // 40] for at, name in enumerate(["Plant", "North", "South", *range(998)])),
    ]
    tables["vehicles"][1:] = [[f"V{at}", 100, 1 + at % 2] for at in range(50)]
    instance = dairy.load_instance(save_csv(tmp_path, tables))
    assert instance.networks.trip.shape == (2, 1001, 1001)


def test_the_regional_example_shows_every_rule_of_the_road_and_of_stock(tmp_path):
    path = Path(__file__).parents[3] / "examples" / "regional.xlsx"
    loaded = dairy.load_input(path)
    assert dairy.rules_in_use(loaded.instance) == set(list(Rule)[: list(Rule).index(Rule.BASE_PER_UNIT)])
    assert not [notice for notice in loaded.notices if notice.kind in (NoticeKind.DOUBT, NoticeKind.NOT_READ)]
    dairy.convert(path, tmp_path / "copy")
    assert data(tmp_path / "copy") == data(loaded.instance)
    assert "format,tables/2" in (tmp_path / "copy" / "settings.csv").read_text()
