"""`experiments.plan what-if`."""

import csv
import itertools
from dataclasses import replace
from pathlib import Path

import pytest

import dairy
import evo
from dairy.replanning.twins import handed_over
from experiments.plan import searching
from experiments.plan.cli import main
from experiments.plan.noise import Spread
from experiments.plan.request import Request
from experiments.plan.what_if import compare
from tests.experiments.planning import ORDERS, date, result, save_dairy
from tests.experiments.planning import planner_at_work as planner_at_work
from tests.instances import one_of_everything, stored

FLEET = ["vehicle", "max_load", "fixed_cost", "cost_per_km"]
BRIEF = {"npop": 2, "generations": 1, "time_limit": None}


def test_each_input_gets_its_cost_its_verdict_and_its_plan(browser):
    save_dairy("base")
    others = {
        "cheap van": {"vehicles": [FLEET, ["A", 800, 50, 1], ["<b>C", 800, 20, 1]]},
        "<i>idle": {"vehicles": [FLEET, ["A", 800, 50, 1], ["B", 800, 70, 1], ["C", 800, 90, 1]]},
        "without A": {"vehicles": [FLEET, ["B", 800, 70, 1]]},
    }
    names = [str(save_dairy(name, **tables)) for name, tables in others.items()]
    stock = {"opening_stock": [{"product": "Plain", "made_day": 0, "quantity": 9000}]}
    crammed = dairy.with_fields(
        dairy.load_instance("base"), stock | {"products.pallets_per_unit": 1, "storage_capacity": 1}
    )
    dairy.save_instance(crammed, "crammed.json")
    assert main(["what-if", "base", *names, "crammed.json", "--out", "out"]) == 0
    rows = list(csv.DictReader(Path("out/what-if.csv").read_text(encoding="utf-8").splitlines()))
    assert [row["input"] for row in rows] == ["base", *names, "crammed.json"]
    assert [(float(row["change"]), float(row["noise"])) for row in rows[:4]] == [
        (0, 0),
        (-60, 0),
        (0, 0),
        (40, 0),
    ]
    assert [row["verdict"] for row in rows] == ["base", "saves", "within the noise", "costs more", "no plan"]
    assert result("out/1-cheap-van")["cost"] == pytest.approx(float(rows[1]["cost"]), abs=0.01)
    with browser.new_context(offline=True) as context:
        page = context.new_page()
        page.goto(Path("out/what-if.html").resolve().as_uri())
        assert page.locator("#verdicts dt").all_inner_texts() == [*names, "crammed.json"]
        assert page.locator("#verdicts dd:not(.hint)").all_inner_texts() == [
            "Saves 60",
            "No clear difference",
            "Costs 40 more",
            "No plan",
        ]
        assert page.locator("#changes section").first.get_by_role("cell", name="<b>C").count() == 2
        links = page.locator("#figures a").evaluate_all("all => all.map(a => a.getAttribute('href'))")
    assert [Path("out", link).exists() for link in links] == [True] * 4


def test_a_looser_plant_never_looks_dearer_and_hands_back_what_it_finds(monkeypatch):
    """The first search is so poor that each later one gains, with or without the larger store."""
    efforts = itertools.chain([0], itertools.repeat(15))
    monkeypatch.setattr(
        searching,
        "memetic",
        lambda *_: evo.Memetic(effort=next(efforts), **BRIEF),
    )
    base = stored("balanced-medium-01")
    longer = dairy.with_fields(base, {"storage_capacity": 100 * base.storage_capacity})
    dairy.save_instance(base, "base.json")
    dairy.save_instance(longer, "looser.json")
    first, looser = compare(Request("base.json", time_limit=1), ["looser.json"])
    assert looser.change <= 1e-6
    assert first.result.plan.cost < evo.solve(base, evo.Memetic(effort=0, **BRIEF)).plan.cost
    assert looser.verdict == "within the noise"
    verdict = dairy.check(base, looser.result.plan)
    assert not verdict.valid or first.result.plan.cost <= verdict.cost + 1e-6


def test_the_spread_tells_the_plants_costs_from_those_of_the_road():
    instance = one_of_everything({"vehicles.name": ["A", "B"], "vehicles.fixed_cost": [5, 5 + 2**0.5]})
    best = evo.solve(instance, evo.Memetic(**BRIEF)).plan
    other = replace(best, routes=tuple(replace(route, vehicle="B") for route in best.routes))
    assert Spread.of(instance, [best, dairy.certify(instance, other)]) == pytest.approx((0, len(best.routes)))
    assert best.routes


def test_the_noise_is_the_searches_spread_on_the_days_that_differ():
    def plan(products, truck):
        lots = tuple(dairy.Lot(day, "L1", product, 1) for day, product in enumerate(products, 1))
        return dairy.Plan("", 0, lots, (dairy.Route(1, truck, (dairy.Stop("C1", {}),)),))

    spread, base = Spread(plant=60, road=40), plan("AAAA", "V1")
    assert spread.between(base, base) == 0
    assert spread.between(base, plan("AAAB", "V1")) == 30
    assert spread.between(base, plan("AAAB", "V2")) == 50


def test_the_work_of_a_truck_or_line_that_the_base_lacks_goes_to_the_most_alike_that_is_idle():
    fleet = {"vehicles.name": ["Dear", "Busy", "Twin", "New"], "vehicles.fixed_cost": [9, 5, 5, 5]}
    larger = one_of_everything(fleet | {"lines.name": ["L1", "L2"]})
    base = one_of_everything({key: values[:3] for key, values in fleet.items()})
    lots = (dairy.Lot(1, "L1", "P1", 1), dairy.Lot(1, "L2", "P1", 1), dairy.Lot(2, "L2", "P1", 1))
    routes = tuple(dairy.Route(2, truck, (dairy.Stop("C1", {}),)) for truck in ("Busy", "New", "New"))
    plan = handed_over(dairy.Plan("", 0, lots, routes), larger, base)
    assert [lot.line for lot in plan.lots] == ["L1", "L2", "L1"]
    assert [route.vehicle for route in plan.routes] == ["Busy", "Twin", "Twin"]


def test_inputs_of_other_days_do_not_compare(capsys):
    save_dairy("base")
    save_dairy("longer", orders=[ORDERS, [date(5), "East", "Plain", 240]])
    assert main(["what-if", "base", "longer", "--out", "out"]) == 2
    assert "longer: has 5 days from 2027-01-11, and the base 3 days" in capsys.readouterr().err
