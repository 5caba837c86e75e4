"""The cheapest plan and the highest bound of all runs, and what they do to the reference's cache."""

import json
import shutil
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import pytest

import dairy
import evo
import exact
from exact.cache import Entry
from experiments import run
from experiments.pipeline import solve
from experiments.runs import best_known
from experiments.runs.best_known import BestKnown, BestKnownFile
from experiments.runs.remeasuring import results_afresh
from tests.experiments.commands import PATIENCE, QUICK, ROOT, course, load, logged_runs
from tests.instances import one_of_everything

GA = evo.PaperGA(generations=3, npop=6)
UNHURRIED = exact.Plain(time_limit=PATIENCE)
WEAK = [*QUICK, "size=medium", "ga.generations=0"]
INSTANCE = one_of_everything()


@pytest.fixture(scope="module")
def optimum():
    """It costs 180."""
    return solve(INSTANCE, GA).plan


@pytest.fixture
def entry(optimum, tmp_path):
    stored = BestKnownFile(tmp_path, INSTANCE)
    stored.update(BestKnown(optimum, 150.0))
    return stored


def with_surplus(plan, units):
    (lot,) = plan.lots
    return dairy.certify(INSTANCE, replace(plan, lots=(replace(lot, quantity=lot.quantity + units),)))


def edit(path, change):
    document = load(path)
    change(document)
    path.write_text(json.dumps(document))


def test_a_run_is_measured_against_the_best_of_earlier_runs_and_owes_them_nothing(workspace, capsys):
    for name, overrides in (("first", WEAK), ("strong", [*QUICK, "size=medium"]), ("again", WEAK)):
        assert run.main([*overrides, f"hydra.run.dir={name}"]) == 0
    first, strong, again = (load(f"{name}/result.json") for name in ("first", "strong", "again"))
    gap = 1 - strong["cost"] / first["cost"]
    assert (first["gap_to_best"], again["gap_to_best"]) == (0, pytest.approx(gap))
    assert gap > 0
    assert again["best_known"] == {"cost": strong["cost"], "bound": None}
    assert course("again") == course("first")
    assert f"{gap:.2%}" in capsys.readouterr().out
    (logged,) = (found for found in logged_runs() if found.info.run_id == again["mlflow_run_id"])
    assert logged.data.metrics["best_known.cost"] == strong["cost"]
    assert logged.data.metrics["gap_to_best"] == again["gap_to_best"]
    assert results_afresh([Path("first")])[Path("first")]["gap_to_best"] == again["gap_to_best"]


def test_a_bound_serves_later_runs_without_a_reference(tmp_path):
    solve(INSTANCE, reference=UNHURRIED, cache=tmp_path)
    result = solve(INSTANCE, GA, cache=tmp_path).result
    assert result["best_known"] == pytest.approx({"cost": 180, "bound": 180})
    assert result["gap_to_bound"] is None


def test_other_data_has_other_values(entry, tmp_path):
    assert BestKnownFile(tmp_path, one_of_everything({"name": "renamed"})).read().plan.instance == "renamed"
    assert BestKnownFile(tmp_path, one_of_everything({"products.unit_cost": 2})).read() == BestKnown()


def test_a_stored_plan_is_priced_again(entry):
    edit(entry.path, lambda document: document["plan"].update(cost=1))
    assert entry.read().cost == pytest.approx(180)


@pytest.mark.parametrize(
    "damage",
    [
        lambda path: edit(path, lambda document: document["plan"].update(lots=[])),
        lambda path: edit(path, lambda document: document.pop("bound")),
        lambda path: edit(path, lambda document: document.update(plan=7)),
        lambda path: path.write_text(path.read_text()[:50]),
        lambda path: path.write_text("[]"),
    ],
)
def test_a_damaged_entry_is_ignored_and_replaced(damage, entry, optimum, caplog):
    damage(entry.path)
    assert entry.read() == BestKnown()
    assert "damaged" in caplog.text
    entry.update(BestKnown(optimum))
    assert entry.read() == BestKnown(optimum)


def test_a_bound_counts_only_unchanged_and_under_the_code_that_proved_it(entry, optimum, monkeypatch):
    assert entry.read().bound == 150
    with monkeypatch.context() as patch:
        patch.setattr(best_known, "source_digest", lambda: "a later release")
        assert entry.read() == BestKnown(optimum)
    edit(entry.path, lambda document: document.update(bound=170))
    assert entry.read() == BestKnown(optimum)


def test_a_cheaper_plan_ends_a_bound_that_it_contradicts(optimum, tmp_path):
    stored, dear = BestKnownFile(tmp_path, INSTANCE), with_surplus(optimum, 50)
    stored.update(BestKnown(dear, dear.cost))
    assert stored.update(BestKnown(optimum, 100.0)) == stored.read() == BestKnown(optimum, 100.0)


def test_jobs_that_write_at_once_lose_nothing(optimum, tmp_path):
    jobs = 8
    together = threading.Barrier(jobs)

    def finish(cache, number):
        found = BestKnown(with_surplus(optimum, number), 100.0 + number)
        together.wait()
        BestKnownFile(cache, INSTANCE).update(found)

    with ThreadPoolExecutor(jobs) as pool:
        for cache in (tmp_path / str(trial) for trial in range(3)):
            list(pool.map(finish, [cache] * jobs, range(jobs)))
            assert BestKnownFile(cache, INSTANCE).read() == BestKnown(optimum, 107.0)


def test_a_cache_that_cannot_be_written_costs_only_a_warning(tmp_path, caplog):
    (tmp_path / "cache").write_text("a file")
    assert solve(INSTANCE, GA, cache=tmp_path / "cache").result["best_known"]["cost"] == pytest.approx(180)
    assert "could not be stored" in caplog.text


@pytest.mark.parametrize("variant", [GA, None], ids=["by this run's plan", "by an earlier run's"])
def test_a_cached_reference_that_is_contradicted_is_solved_again(variant, optimum, tmp_path):
    dear = with_surplus(optimum, 50)
    Entry(tmp_path, INSTANCE, UNHURRIED).write(exact.Reference("optimal", dear, dear.cost, 1.0, "a fault"))
    if variant is None:
        solve(INSTANCE, GA, cache=tmp_path)
    reference = solve(INSTANCE, variant, UNHURRIED, cache=tmp_path).reference
    assert (reference.cached, reference.bound) == (False, pytest.approx(180))
    assert exact.solve(INSTANCE, UNHURRIED, cache=tmp_path).bound == pytest.approx(180)


def test_a_result_of_the_first_release_is_measured_afresh(tmp_path):
    folder = shutil.copytree(ROOT / "tests/data/promises/run-1", tmp_path / "old")
    stored = load(folder / "result.json")
    afresh = results_afresh([folder, tmp_path])
    assert list(afresh) == [folder]
    assert afresh[folder].items() >= stored.items()
    assert afresh[folder]["gap_to_best"] == stored["gap"]
    idle = {"status": "time_limit", "cost": stored["idle_cost"]}
    edit(folder / "result.json", lambda result: result["reference"].update(idle))
    assert results_afresh([folder])[folder]["gap"] is None


def test_a_stored_bound_that_a_later_plan_refutes_is_withdrawn(tmp_path):
    old, later = (shutil.copytree(ROOT / "tests/data/promises/run-1", tmp_path / name) for name in "ab")
    edit(later / "result.json", lambda result: result.update(cost=8000.0, reference=None))
    afresh = results_afresh([old, later])[old]
    assert afresh["best_known"] == {"cost": 8000, "bound": None}
    assert (afresh["gap_to_bound"], afresh["reference"]["status"]) == (None, "time_limit")
