"""Real signals to real processes. How soon they end is measured by `benchmarks.interruption`."""

import contextlib
import functools
import os
import signal
import sys
from pathlib import Path

import joblib
import psutil
import pytest

import dairy
from experiments import job, run
from experiments.sweeps import dispatch, launch
from experiments.tracking.store import open_store
from experiments.tracking.upload import track
from tests.experiments.commands import PATIENCE, QUICK, course, load, logged_runs, wait_for
from tests.experiments.processes import members, started

# An operator that halts the search while the file `hold` exists, so that a signal meets it in mid-search on a
# machine of any speed. A checkpoint is due by the time that it goes on.
HOLDING = """
import os, pathlib, time
import evo.checkpoint
from evo.selection import roulette

calls = 0

def select(costs, count, rng):
    global calls
    calls += 1
    if pathlib.Path("hold").exists():
        evo.checkpoint.SECONDS_BETWEEN_WRITES = 0
        if calls > 10:
            pathlib.Path(f"held-{os.getpid()}").touch()
            time.sleep(0.2)
    return roulette(costs, count, rng)
"""
SEARCH = [
    *QUICK,
    "size=medium",
    "ga.generations=40",
    "ga.stall=null",
    "ga.selection._target_=holding.select",
]
SWEEP = ["-m", *SEARCH, "seed=0,1,2", "hydra.sweep.dir=sweep"]
TWO_WORKERS = ["hydra/launcher=joblib", "hydra.launcher.n_jobs=2"]


@pytest.fixture(autouse=True)
def holding(workspace, monkeypatch):
    Path("holding.py").write_text(HOLDING)
    Path("hold").touch()
    monkeypatch.syspath_prepend(workspace)
    sys.modules.pop("holding", None)  # with its count of calls


def held(count):
    """The ids of the processes that are in mid-search, once there are so many."""
    ids = [int(path.name.removeprefix("held-")) for path in Path().glob("held-*")]
    return len(ids) >= count and ids


def ended(process):
    printed, _ = process.communicate(timeout=PATIENCE)
    assert process.returncode == 1, printed
    assert "Traceback" not in printed
    wait_for(lambda: not members(process))
    return printed


def has_valid_plan(folder):
    instance = dairy.read_instance(f"{folder}/instance.json")
    return dairy.check(instance, dairy.read_plan(f"{folder}/plan.json")).valid


def statuses():
    return sorted(logged.info.status for logged in logged_runs())


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL], ids=lambda number: number.name)
def test_a_broken_search_resumes_to_the_unbroken_result(number):
    with started("experiments.run", *SEARCH, "hydra.run.dir=run") as process:
        wait_for(lambda: held(1), process)
        os.killpg(process.pid, number)
        if number == signal.SIGINT:
            assert "hydra.run.dir=run" in ended(process)
            assert has_valid_plan("run")
            assert load("run/result.json")["stop_reason"] == "interrupted"
            assert statuses() == ["KILLED"]
    Path("hold").unlink()
    first_row = load("run/checkpoint.json")["search"]["logbook"][0]
    assert run.main([*SEARCH, "hydra.run.dir=run"]) == 0
    assert str(first_row["seconds"]) in Path("run/history.csv").read_text()
    (resumed,) = logged_runs()
    assert (resumed.info.status, resumed.data.metrics["generations"]) == ("FINISHED", 40)
    assert not resumed.data.tags.get("error")
    assert len(open_store().get_metric_history(resumed.info.run_id, "best")) == 41
    assert run.main([*SEARCH, "hydra.run.dir=unbroken"]) == 0
    assert course("run") == course("unbroken")


def test_sigterm_during_the_reference_keeps_the_plan_and_ends_the_solver():
    reference = ["size=large", "exact=highs", "exact.time_limit=3000", "hydra.run.dir=run"]
    with started("experiments.run", *QUICK, *reference) as process:
        wait_for(lambda: Path("run/result.json").exists() and psutil.Process(process.pid).children(), process)
        process.terminate()
        ended(process)
    assert has_valid_plan("run")
    assert statuses() == ["KILLED"]


@pytest.mark.parametrize(
    ("launcher", "workers", "stop"),
    [
        ([], 1, lambda process: process.terminate()),
        (TWO_WORKERS, 2, lambda process: process.terminate()),
        (TWO_WORKERS, 2, lambda process: os.killpg(process.pid, signal.SIGINT)),
    ],
    ids=["serial-SIGTERM", "joblib-SIGTERM", "joblib-Ctrl-C"],
)
def test_an_interrupted_sweep_saves_its_running_jobs_and_resumes(launcher, workers, stop):
    with started("experiments.run", *SWEEP, *launcher) as process:
        wait_for(lambda: held(workers), process)
        stop(process)
        assert f"{workers} killed, {3 - workers} waiting" in ended(process)
    assert all(has_valid_plan(f"sweep/{number}") for number in range(workers))
    assert statuses() == ["KILLED"] * workers
    Path("hold").unlink()
    assert run.main(SWEEP) == 0
    assert statuses() == ["FINISHED"] * 3


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM], ids=lambda number: number.name)
def test_a_signal_while_the_jobs_are_checked_ends_the_sweep(number):
    with started("experiments.run", *SWEEP, "instance_seed=range(100)", *TWO_WORKERS) as process:
        wait_for(lambda: Path("sweep/0").exists(), process)
        (os.killpg if number == signal.SIGINT else os.kill)(process.pid, number)
        assert "interrupted" in ended(process)
    assert not held(1)


def swallow():
    with contextlib.suppress(KeyboardInterrupt):
        signal.raise_signal(signal.SIGINT)


def disguise():
    swallow()
    raise dairy.InputError("defaults: no such setting")


def break_down():
    swallow()
    raise AttributeError("'NoneType' object has no attribute '_invalidate_flags_cache'")


def preceded(function, mishap):
    def wrapped(*arguments, **keywords):
        mishap()
        return function(*arguments, **keywords)

    return wrapped


@pytest.mark.parametrize("mishap", [swallow, disguise, break_down])
@pytest.mark.parametrize(
    ("owner", "name", "mode"),
    [
        (dispatch, "read_settings", []),
        (dairy, "diagnose", []),
        (launch, "read_settings", ["-m", "seed=0,1"]),
        (launch, "save_multirun", ["-m", "seed=0,1"]),
        (launch, "cores_per_job", ["-m", "seed=0,1"]),
    ],
    ids=["settings", "inputs", "checking jobs", "before the launch", "launching"],
)
def test_a_signal_ends_the_command_whatever_a_library_makes_of_it(
    owner, name, mode, mishap, monkeypatch, capsys
):
    monkeypatch.setattr(owner, name, preceded(getattr(owner, name), mishap))
    assert run.main([*mode, *QUICK]) == 1
    printed = "".join(capsys.readouterr())
    assert "interrupted" in printed or "2 waiting" in printed
    assert "no such setting" not in printed
    assert "Traceback" not in printed
    assert not list(Path().rglob("plan.json"))


def test_ctrl_c_as_the_workers_are_started_is_not_lost(monkeypatch, capsys):
    ctrl_c = functools.partial(signal.raise_signal, signal.SIGINT)
    monkeypatch.setattr(joblib.Parallel, "__call__", preceded(joblib.Parallel.__call__, ctrl_c))
    assert run.main(["-m", *QUICK, "seed=0,1", *TWO_WORKERS]) == 1
    assert "2 waiting" in capsys.readouterr().out


def test_a_signal_while_a_job_is_logged_still_stops_the_sweep(monkeypatch, capsys):
    def signalled_track(folder, manifest):
        if manifest.status == "finished":
            signal.raise_signal(signal.SIGTERM)
        return track(folder, manifest)

    monkeypatch.setattr(job, "track", signalled_track)
    assert run.main(["-m", *QUICK, "seed=0,1"]) == 1
    assert "1 finished, 1 waiting" in capsys.readouterr().out


def test_a_sweep_goes_on_when_a_worker_is_killed():
    with started("experiments.run", *SWEEP, *TWO_WORKERS) as process:
        os.kill(wait_for(lambda: held(2), process)[0], signal.SIGKILL)
        wait_for(lambda: load("sweep/0/run.json")["status"] == "killed", process)
        Path("hold").unlink()
        assert "a worker process died" in ended(process)
    assert statuses() == ["FINISHED", "KILLED", "KILLED"]
