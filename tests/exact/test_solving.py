"""`exact.solve` as users call it, with its real process."""

import contextlib
import shutil
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import psutil
import pytest

import dairy
import exact
from exact.cache import Entry, source_digest
from exact.core.clock import Stopwatch
from exact.reference import BestSoFar, Bound
from tests.exact.solvers import in_rounds, solved_plainly
from tests.instances import FOLDER, one_of_everything, reference_cost, stored

HARD = "balanced-medium-02"


def workers(parent=None):
    found = []
    for child in (parent or psutil.Process()).children(recursive=True):
        with contextlib.suppress(psutil.Error):
            found += [child] if "exact.runtime.worker" in child.cmdline() else []
    return found


def eventually(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return result


@pytest.mark.parametrize("settings", [exact.Highs(120), exact.Plain(120, solver="appsi_highs")])
def test_one_of_everything_is_proved(settings):
    reference = exact.solve(one_of_everything(), settings)
    assert (reference.status, reference.note, reference.cached) == ("optimal", "", False)
    assert (reference.cost, reference.bound) == pytest.approx((180, 180))
    assert reference.history[0].cost == 1000
    assert reference.history[-1][1:] == (reference.cost, reference.bound)
    assert not workers()


@pytest.mark.skipif(not shutil.which("cbc"), reason="CBC is not installed")
def test_a_solver_that_pyomo_runs_as_a_command_proves_the_same_optimum():
    reference = exact.solve(stored("balanced-small-01"), exact.Plain(120, solver="cbc"))
    assert (reference.status, reference.note) == ("optimal", "")
    assert reference.cost == pytest.approx(reference_cost("balanced-small-01"), abs=1e-3)


def test_no_demand_gives_an_empty_plan():
    reference = exact.solve(stored("rule-no-demand"))
    assert (reference.status, reference.cost, reference.bound) == ("optimal", 0, 0)
    assert reference.plan.lots == reference.plan.routes == ()


def test_a_store_that_overflows_whatever_ships_is_infeasible():
    stock = [{"product": "P1", "made_day": 0, "quantity": 5000}]
    changes = {"opening_stock": stock, "storage_capacity": 1, "products.pallets_per_unit": 1}
    assert in_rounds(one_of_everything(changes)).status == "infeasible"
    reference = exact.solve(one_of_everything(changes), exact.Plain(120))
    assert (reference.status, reference.plan, reference.bound) == ("infeasible", None, None)
    assert "storage_capacity" in reference.note


@pytest.mark.parametrize("kind", [exact.Highs, exact.Plain])
def test_a_hundredth_of_a_second_gives_the_idle_plan_and_a_bound(kind):
    reference = exact.solve(stored(HARD), kind(0.01))
    assert (reference.status, reference.cost) == ("time_limit", dairy.idle_plan(stored(HARD)).cost)
    assert 0 <= reference.bound < reference_cost(HARD)
    assert not workers()


def test_no_time_and_no_idle_plan_is_no_plan():
    stock = [{"product": "P1", "made_day": 0, "quantity": 100}]
    changes = {"opening_stock": stock, "storage_capacity": 1, "products.pallets_per_unit": 1}
    reference = exact.solve(one_of_everything(changes | {"centers.demand": 100}), exact.Highs(0.01))
    assert (reference.status, reference.cost) == ("no_plan", None)
    assert reference.bound >= 0


def test_a_stop_at_a_gap_is_not_called_optimal():
    reference = exact.solve(stored("tangle-03"), exact.Plain(300, gap=0.6))
    assert reference.status == "time_limit"
    assert 0.4 * reference.cost <= reference.bound < reference_cost("tangle-03")


def test_a_plan_below_a_bound_fails_loudly():
    record = BestSoFar(noise=1e-5)
    record.add(Bound(1001, "a wrong cut"))
    with pytest.raises(exact.WrongBoundError, match="a wrong cut"):
        record.add(dairy.idle_plan(one_of_everything()))


@pytest.mark.parametrize("fault", ["interrupted", "killed by signal 9"])
def test_a_solver_that_is_stopped_keeps_its_best_and_caches_nothing(fault, tmp_path, monkeypatch, caplog):
    plans, add = [], BestSoFar.add

    def watch(record, news):
        add(record, news)
        plans.append(record.cost)

    def interrupted():
        improved = len(set(plans)) > 1
        for worker in workers() if improved and fault != "interrupted" else []:
            worker.kill()
        return improved and fault == "interrupted"

    monkeypatch.setattr(BestSoFar, "add", watch)
    reference = exact.solve(stored("tangle-03"), exact.Plain(600), cache=tmp_path, interrupted=interrupted)
    assert reference.status == "time_limit"
    assert reference.cost == min(plans) < plans[0]
    assert fault in reference.note
    assert fault in caplog.text
    assert not workers()
    assert not list(tmp_path.glob("*.json"))


def test_the_memory_limit_stops_the_solver():
    reference = exact.solve(stored(HARD), exact.Highs(600, memory_limit=20))
    assert (reference.status, reference.note) == ("time_limit", "stopped at its memory_limit of 20 MB")


def test_an_unguarded_script_works_and_its_death_ends_the_worker(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import sys, dairy, exact\n"
        "def report(moment):\n"
        "    print(moment.bound > 0, flush=True)\n"
        "exact.solve(dairy.read_instance(sys.argv[1]), exact.Plain(600), progress=report)\n"
    )
    command = [sys.executable, script, FOLDER / "table3-small-10.json"]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, text=True) as parent:
        try:
            assert "True\n" in parent.stdout  # Read up to the worker's first bound.
            (worker,) = workers(psutil.Process(parent.pid))
        finally:
            parent.kill()

    def gone():
        with contextlib.suppress(psutil.NoSuchProcess):
            return worker.status() == psutil.STATUS_ZOMBIE
        return True

    assert eventually(gone, 20)


def test_the_plain_model_of_a_plant_ten_times_the_papers_is_declined_with_the_reason():
    size = dairy.Dimensions(days=14, recipes=10, families=20, products=60, lines=20, centers=150, vehicles=30)
    instance = dairy.generate(size, "balanced")
    reference = exact.solve(instance, exact.Plain())
    assert reference.status == "time_limit"
    assert reference.cost == dairy.idle_plan(instance).cost
    assert reference.note.startswith("declined")
    assert "variables" in reference.note


def test_jobs_at_once_solve_once_and_share_by_content(tmp_path):
    instances = [replace(one_of_everything(), name=f"copy {k}") for k in range(3)]
    with ThreadPoolExecutor(3) as pool:
        results = list(pool.map(lambda x: exact.solve(x, exact.Plain(120), cache=tmp_path), instances))
    assert sorted(result.cached for result in results) == [False, True, True]
    assert [result.plan.instance for result in results] == [x.name for x in instances]
    assert len({(each.status, each.cost, each.bound, each.seconds, each.history) for each in results}) == 1


def test_other_data_or_settings_miss_the_cache(tmp_path):
    def is_cached(instance, settings):
        return exact.solve(instance, settings, cache=tmp_path).cached

    quick = exact.Plain(0.01)
    assert [is_cached(one_of_everything(), quick) for _ in range(2)] == [False, True]
    assert is_cached(one_of_everything(), replace(quick, export=tmp_path / "model.lp"))
    assert not is_cached(one_of_everything(), exact.Plain(0.02))
    assert not is_cached(one_of_everything(), exact.Highs(0.01))
    assert not is_cached(one_of_everything({"vehicles.fixed_cost": 7}), quick)


@pytest.mark.parametrize(
    "damage", [lambda text: text[:50], lambda _: "[]", lambda text: text.replace('"time_limit"', '"optimal"')]
)
def test_a_damaged_cache_file_is_reported_and_replaced(damage, tmp_path, caplog):
    def solve():
        return exact.solve(one_of_everything(), exact.Plain(0.01), cache=tmp_path)

    solve()
    (file,) = tmp_path.glob("*.json")
    file.write_text(damage(file.read_text()))
    assert (solve().cached, solve().cached, solve().status) == (False, True, "time_limit")
    assert f"{file} is damaged" in caplog.text


def test_a_change_to_the_checkers_source_misses_the_cache(tmp_path, monkeypatch):
    before, copy = (
        source_digest(),
        shutil.copytree(Path(dairy.__file__).parent / "evaluation", tmp_path / "evaluation"),
    )
    monkeypatch.setattr(dairy, "__file__", str(tmp_path / "__init__.py"))
    digests = {before, source_digest.__wrapped__()}
    (copy / "costs.py").write_text("# Mended.")
    assert source_digest.__wrapped__() not in digests


def test_a_cache_that_cannot_be_written_costs_no_result(tmp_path, caplog):
    (tmp_path / "file").touch()
    assert exact.solve(one_of_everything(), exact.Plain(0.01), cache=tmp_path / "file").cost == 1000
    assert "could not be cached" in caplog.text


@pytest.mark.parametrize(
    ("key", "value"),
    [
        *[("time_limit", 0), ("time_limit", "abc"), ("gap", 5), ("memory_limit", -1)],
        *[("export", "model.txt"), ("solver", "no_such_solver"), ("solver", 3)],
    ],
)
def test_bad_settings_name_the_key(key, value):
    with pytest.raises(dairy.InputError, match=f"^{key} must be"):
        exact.Plain(**{key: value})


def test_a_start_plan_is_the_first_incumbent_and_has_its_own_cache_entry(tmp_path):
    instance, quick, moments = one_of_everything(), exact.Highs(0.01), []
    best = solved_plainly(instance).plan
    started = exact.solve(instance, quick, cache=tmp_path, start=best, progress=moments.append)
    assert (started.start, started.cost, moments[0].cost) == ("search", best.cost, best.cost)
    assert moments[-1][1:] == (started.cost, started.bound)
    alone = exact.solve(instance, quick, cache=tmp_path)
    assert (alone.start, alone.cached, alone.cost) == ("none", False, 1000)
    again = exact.solve(instance, quick, cache=tmp_path, start=best)
    assert (again.start, again.cached) == ("search", True)
    with pytest.raises(dairy.BrokenPlanError):
        exact.solve(instance, quick, start=replace(best, lots=()))


def test_a_cached_result_that_a_plan_contradicts_is_dropped(tmp_path):
    instance, best = one_of_everything(), solved_plainly(one_of_everything()).plan
    right = exact.solve(instance, exact.Plain(0.01), cache=tmp_path)
    wrong = replace(right, bound=181.0)
    Entry(tmp_path, instance, exact.Plain(7)).write(wrong)
    assert (right.contradicted_by(best), wrong.contradicted_by(best)) == (False, True)
    assert exact.drop_contradicted(tmp_path, instance, best) == 1
    assert Entry(tmp_path, instance, exact.Plain(7)).read() is None
    assert exact.solve(instance, exact.Plain(0.01), cache=tmp_path).cached


def test_the_clock_stands_still_until_the_last_hold_ends():
    watch = Stopwatch()
    watch.hold(True)
    held = watch.now()
    watch.hold(True)
    watch.hold(False)
    time.sleep(0.01)
    assert watch.now() == held
    watch.hold(False)
    assert held <= watch.now() < time.monotonic() - 0.009
