"""How a table of steps shares out the time, and what `exact=highs` does without a method."""

import subprocess
import sys
import threading
from types import SimpleNamespace

import pytest

from dairy import Rule
from exact.core import clock
from exact.runtime import strategy
from exact.runtime.schedule import Step, run_schedule
from tests.exact.solvers import state_for
from tests.instances import one_of_everything, stored


@pytest.fixture
def taken(monkeypatch):
    """Runs steps for 100 seconds of a clock that each uses in full, and returns what each was given."""
    now, seconds = [0.0], {}
    monkeypatch.setattr(clock, "now", lambda: now[0])

    def run(steps, instance=None, **state_has):
        def step(name, **row):
            def use(_, allowed):
                seconds[name] = allowed
                now[0] += allowed * (threading.current_thread() is threading.main_thread())

            return Step(name, use, **row)

        state, _ = state_for(instance or one_of_everything())
        vars(state).update(state_has)
        run_schedule([step(name, **row) for name, row in steps.items()], SimpleNamespace(state=state), 100)
        return seconds

    return run


def test_a_step_gets_its_share_of_what_is_left_and_ends_by_its_limit(taken):
    steps = {"a": {"share": 0.2}, "b": {"share": 0.5, "until": 0.5}, "late": {"until": 0.4}}
    steps |= {"unwanted": {"when": lambda _: False}, "c": {"until": 0.4, "at_least": 20}, "d": {}, "over": {}}
    assert taken(steps) == pytest.approx({"a": 20, "b": 30, "c": 20, "d": 30})


def test_a_method_that_lacks_a_rule_is_skipped(taken):
    steps = {"lacks": {"rules": {Rule.ACCESS}}, "knows": {"rules": {Rule.MULTIPLE_TRIPS}}}
    assert taken(steps, one_of_everything({"vehicles.max_trips": 2})) == {"knows": 100}


def test_a_start_plan_leaves_the_time_to_the_bound(taken):
    assert taken({"plan": {"until": 0.5, "plans_only": True}, "bound": {}}, has_start_plan=True) == {
        "bound": 100
    }


def test_a_second_core_plans_for_as_long_as_there_is_time(taken):
    steps = {"plan": {"until": 0.5, "plans_only": True}, "bound": {"when": lambda _: False}}
    assert taken(steps, cores=2) == {"plan": 100}


def test_the_arc_milp_stands_in_for_a_lagrangian_bound_that_lacks_a_rule(monkeypatch):
    state, _ = state_for(stored("regional-040"))
    assert (strategy.Methods(state).by_lagrangian, strategy.Methods(state).by_arcs) == (True, False)
    monkeypatch.setattr(strategy, "LAGRANGIAN_RULES", frozenset())
    assert (strategy.Methods(state).by_lagrangian, strategy.Methods(state).by_arcs) == (False, True)


def test_a_cached_reference_needs_no_solver_library(tmp_path):
    script = (
        "import sys, dairy, exact\n"
        "instance = dairy.generate('small', 'balanced')\n"
        "runs = [exact.solve(instance, exact.Highs(0.001), cache=sys.argv[1]) for _ in range(2)]\n"
        "print(runs[1].cached, {'pyomo', 'highspy', 'numba'} & set(sys.modules))"
    )
    done = subprocess.run(
        [sys.executable, "-c", script, tmp_path], capture_output=True, text=True, check=True
    )
    assert done.stdout == "True set()\n"
