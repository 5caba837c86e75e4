import json
import shutil
import signal
import subprocess
import sys
from dataclasses import replace
from functools import partial
from pathlib import Path

import pytest
from deap import tools
from hypothesis import given, settings

import dairy
import evo
from evo.paper.crossover import one_point, one_point_with_repair, order
from evo.selection import tournament
from tests.evo.searches import configured
from tests.evo.toy import after, course
from tests.instances import REFERENCE, one_of_everything, stored, stored_names, tiny_instances
from tests.optimum import optimum

SHORT = evo.PaperGA(npop=20, generations=15)
PINNED = Path(__file__).parents[2] / "data" / "paper-ga"
CONFIGS = [
    ["ga=paper"],
    ["ga=paper_figure2"],
    ["ga=unstaged", "ga/selection=rank"],
    ["ga/selection=tournament", "ga.selection.size=3", "ga/vehicle_crossover=order"],
]


def test_the_config_named_paper_is_the_default_of_the_python_api():
    instance = stored("balanced-small-07")
    assert course(evo.solve(instance, configured("ga=paper"))) == course(evo.solve(instance, evo.PaperGA()))


@pytest.mark.parametrize("path", sorted(PINNED.glob("*.json")), ids=lambda path: path.stem)
def test_the_papers_ga_gives_the_same_plans_as_ever(path):
    name, seed = path.stem.split("-seed")
    plan, pinned = evo.solve(stored(name), evo.PaperGA(), seed=int(seed)).plan, dairy.read_plan(path)

    def shape(plan):
        lots = [(lot.day, lot.line, lot.product, round(lot.quantity, 5)) for lot in plan.lots]
        return lots, [
            (route.day, route.vehicle, [stop.center for stop in route.stops]) for route in plan.routes
        ]

    assert shape(plan) == shape(pinned)
    assert plan.cost == pytest.approx(pinned.cost, rel=1e-9)


@pytest.mark.parametrize("overrides", CONFIGS, ids=" ".join)
def test_one_of_everything_gets_the_obvious_plan(overrides):
    assert evo.solve(one_of_everything(), configured(*overrides, "ga.generations=6")).plan.cost == 180


def test_no_demand_gives_an_empty_plan():
    assert evo.solve(stored("rule-no-demand"), SHORT).plan == dairy.Plan("rule-no-demand", 0)


@pytest.mark.parametrize(
    ("changes", "served"),
    [({"vehicles.max_load": 60}, 0.6), ({"lines.rate": 0}, 0), ({"products.shelf_life_days": 1}, 0)],
    ids=["order above every truck", "no line makes it", "window shorter than cooling"],
)
def test_an_order_that_cannot_be_met_is_a_shortage(changes, served):
    instance = one_of_everything(changes)
    assert dairy.measure(instance, evo.solve(instance, SHORT).plan).fill_rate == pytest.approx(served)


def test_opening_stock_that_overfills_the_store_whatever_ships_is_infeasible():
    stock = [{"product": "P1", "made_day": 0, "quantity": 500}]
    instance = one_of_everything(
        {"storage_capacity": 1, "products.pallets_per_unit": 1, "opening_stock": stock}
    )
    with pytest.raises(dairy.InfeasibleError, match="store"):
        evo.solve(instance, SHORT)


def test_the_idle_plan_replaces_a_dearer_answer_but_never_a_fitness():
    result = evo.solve(one_of_everything({"lines.fixed_cost": 5000}), SHORT)
    assert (result.plan.cost, result.details["source"]) == (1000, "idle")
    assert result.history[-1]["best"] > 5000


@pytest.mark.parametrize("name", [name for name in stored_names() if REFERENCE[name]["optimal"] == "yes"])
def test_no_plan_is_below_a_stored_optimum(name):
    assert evo.solve(stored(name), SHORT).plan.cost >= float(REFERENCE[name]["cost"]) - 1e-3


@settings(max_examples=6, derandomize=True, deadline=None)
@given(tiny_instances(most=2))
def test_no_plan_is_below_the_proven_optimum_of_a_random_instance(instance):
    instance = dairy.with_fields(instance, {"storage_capacity": None})
    assert evo.solve(instance, SHORT).plan.cost >= optimum(instance).cost - 1e-3


def test_a_seed_repeats_and_seeds_differ():
    first, again, other = (
        course(evo.solve(stored("balanced-medium-01"), SHORT, seed=seed)) for seed in (0, 0, 1)
    )
    assert first == again
    assert first[0] != other[0]


def test_a_generation_has_two_children_a_mating_and_one_a_mutant():
    result = evo.solve(stored("balanced-medium-01"), evo.PaperGA(generations=20))
    assert result.evaluations == 100 + 20 * (2 * 80 + 30)
    assert result.details["decoder"] in ("PBD", "PBA")
    assert result.history[-1]["best"] == pytest.approx(result.plan.cost)
    assert result.plan.cost < result.history[0]["best"]


def test_the_search_stops_after_100_generations_without_a_gain():
    result = evo.solve(one_of_everything(), evo.PaperGA(npop=4))
    assert (result.stop_reason, result.generations) == ("stall", 100)


def test_each_stage_crosses_only_its_strings():
    calls = []

    def noting(string, cross):
        return lambda *arguments: calls.append(string) or cross(*arguments)

    variant = evo.PaperGA(
        npop=2,
        pcross=0.5,
        generations=3,
        line_crossover=noting("lines", one_point),
        vehicle_crossover=noting("vehicles", one_point_with_repair),
    )
    evo.solve(one_of_everything(), variant)
    assert calls == ["lines", "vehicles", "lines", "vehicles"]


def test_an_interrupted_search_resumes_with_other_operators_too(tmp_path):
    variant = replace(SHORT, selection=partial(tournament, size=3), vehicle_crossover=order)
    search = partial(evo.solve, stored("balanced-medium-01"), variant)
    assert search(checkpoint=tmp_path / "saved", interrupted=after(14)).stop_reason == "interrupted"
    assert course(search(checkpoint=tmp_path / "saved")) == course(search())


KILLED_SEARCH = """
import os, signal, sys
import dairy, evo
from deap import tools
evo.checkpoint.SECONDS_BETWEEN_WRITES = 0
def die(row):
    if row["generation"] == 8:
        os.kill(os.getpid(), signal.SIGKILL)
variant = evo.PaperGA(npop=20, generations=15, line_crossover=tools.cxTwoPoint, selection=tools.selRoulette)
evo.solve(dairy.generate("medium"), variant, observer=die, checkpoint=sys.argv[1])
"""


def test_after_sigkill_the_search_resumes_to_the_same_result(tmp_path):
    path, instance = tmp_path / "checkpoint.json", dairy.generate("medium")
    variant = replace(SHORT, line_crossover=tools.cxTwoPoint, selection=tools.selRoulette)
    unbroken = evo.solve(instance, variant)
    assert (
        subprocess.run([sys.executable, "-c", KILLED_SEARCH, path], check=False).returncode == -signal.SIGKILL
    )
    saved = json.loads(path.read_text())["search"]["logbook"]
    resumed = evo.solve(instance, variant, checkpoint=path)
    assert list(resumed.history[:9]) == saved
    assert course(resumed) == course(unbroken)


@pytest.mark.parametrize(
    ("schedule", "warns"), [(SHORT.schedule, True), ([evo.Stage(1, "both", "both")], False)]
)
def test_a_finished_search_of_9_generations_goes_on_to_12(tmp_path, caplog, schedule, warns):
    search = partial(evo.solve, stored("balanced-medium-01"))
    nine, twelve = (replace(SHORT, generations=limit, schedule=schedule) for limit in (9, 12))
    finished, continued = (search(variant, checkpoint=tmp_path / "saved") for variant in (nine, twelve))
    assert (continued.history[:10], continued.generations) == (finished.history, 12)
    assert ("its stages are shares of the limit" in caplog.text) == warns
    assert (course(continued) == course(search(twelve))) != warns


def test_a_checkpoint_of_the_first_release_ends_as_an_unbroken_search_but_only_with_its_parts(tmp_path):
    samples = PINNED.with_name("promises")
    instance, variant = (
        dairy.read_instance(samples / "run-1" / "instance.json"),
        evo.PaperGA(npop=4, generations=6),
    )
    path = shutil.copy(samples / "checkpoint-1-paper.json", tmp_path)
    assert "another decoder" in evo.checkpoint.obstacle(
        path, instance, replace(variant, decoder=evo.LPDecoder)
    )
    assert course(evo.solve(instance, variant, checkpoint=path)) == course(evo.solve(instance, variant))
