"""`experiments.plan what-if`."""

import csv
import itertools
from pathlib import Path

import pytest

import dairy
import evo
from experiments.plan import searching
from experiments.plan.cli import main
from experiments.plan.request import Request
from experiments.plan.what_if import compare
from tests.experiments.planning import ORDERS, date, result, save_dairy
from tests.experiments.planning import planner_at_work as planner_at_work
from tests.instances import stored

FLEET = ["vehicle", "max_load", "fixed_cost", "cost_per_km"]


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
        lambda *_: evo.Memetic(npop=2, generations=1, effort=next(efforts), time_limit=None),
    )
    base = stored("balanced-medium-01")
    longer = dairy.with_fields(base, {"storage_capacity": 100 * base.storage_capacity})
    dairy.save_instance(base, "base.json")
    dairy.save_instance(longer, "looser.json")
    first, looser = compare(Request("base.json", time_limit=1), ["looser.json"])
    assert looser.change <= 1e-6
    assert first.noise > 0
    assert looser.verdict == "within the noise"
    verdict = dairy.check(base, looser.result.plan)
    assert not verdict.valid or first.result.plan.cost <= verdict.cost + 1e-6


def test_inputs_of_other_days_do_not_compare(capsys):
    save_dairy("base")
    save_dairy("longer", orders=[ORDERS, [date(5), "East", "Plain", 240]])
    assert main(["what-if", "base", "longer", "--out", "out"]) == 2
    assert "longer: has 5 days from 2027-01-11, and the base 3 days" in capsys.readouterr().err
