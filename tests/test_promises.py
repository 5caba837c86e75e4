"""What every later release must keep: the public names, the commands and keys, and the stored formats.

When something public is added, `python -m tests.test_promises` adds it to the two lists. Never remove a line.
Samples numbered 1 were written by release 1.0, and those numbered 2 by release 1.1.
Stored workbooks are opened by `tests/dairy/tables/test_stored_formats.py`.
"""

import contextlib
import dataclasses
import importlib
import inspect
import io
import json
import re
import shutil
import sqlite3
from pathlib import Path

import pandas as pd
import pytest
from omegaconf import OmegaConf

import dairy
import evo
from dairy.evaluation.checker import states_its_cost
from dairy.evaluation.duty import StopTimes, TripTimes
from dairy.evaluation.stock import StockRow
from dairy.evaluation.timetable import Slot
from dairy.instance import GROUPS, Networks, OpeningStock
from experiments import compare, log, run, ui
from experiments.config.hydra_app import SHIPPED_CONFIGS, parse
from experiments.plan import cli as plan
from experiments.rerun import running as rerun
from experiments.runs.best_known import BestKnownFile
from experiments.runs.folder import read_history, read_result
from experiments.runs.manifest import read_manifest
from tests.experiments.commands import QUICK, logged_runs
from tests.instances import FOLDER

SAMPLES = Path(__file__).parent / "data" / "promises"
RUNS = ("run-1", "run-2")
PUBLIC_MODULES = (
    "dairy",
    "evo",
    "evo.constraint_handling",
    "evo.selection",
    "evo.paper.crossover",
    "evo.paper.mutation",
    "evo.paper.population",
    "exact",
    "experiments.pipeline",
)
PACKAGES = ("dairy", "evo", "exact", "experiments")
# Programs get these from public functions and fields, without importing them.
REACHED = (*GROUPS.values(), OpeningStock, Networks, Slot, StockRow, TripTimes, StopTimes)
COMMANDS = {
    "compare": compare,
    "log": log,
    "ui": ui,
    "rerun": rerun,
    "plan solve": plan,
    "plan check": plan,
    "plan convert": plan,
    "plan roll": plan,
}


def public_api():
    for module in map(importlib.import_module, PUBLIC_MODULES):
        for name in module.__all__:
            yield from _described(f"{module.__name__}.{name}", getattr(module, name))
    for record in REACHED:
        yield from _described(f"dairy.{record.__name__}", record)


def _described(path, thing):
    yield path
    if inspect.isfunction(thing) or dataclasses.is_dataclass(thing):
        for at, parameter in enumerate(inspect.signature(thing).parameters.values()):
            place = "keyword" if parameter.kind is parameter.KEYWORD_ONLY else at
            need = "required" if parameter.default is parameter.empty else "optional"
            yield f"{path}({parameter.name}: {place}, {need})"
    if inspect.isclass(thing) and not issubclass(thing, Exception):
        for name in _own_members(thing):
            member = inspect.getattr_static(thing, name)
            yield from _described(f"{path}.{name}", member if inspect.isfunction(member) else None)


def _own_members(kind):
    """The public names of a class, without those that it inherits from `str`, `tuple` or a library."""
    ours = [base for base in kind.__mro__ if base.__module__.partition(".")[0] in PACKAGES]
    return {name for base in ours for name in vars(base) if not name.startswith("_")}


def commands_and_keys():
    for command, module in COMMANDS.items():
        with contextlib.redirect_stdout(io.StringIO()) as shown, contextlib.suppress(SystemExit):
            module.main([*command.split()[1:], "--help"])
        yield from (
            f"{command} {flag}" for flag in re.findall(r"^  (--[a-z-]+)", shown.getvalue(), re.MULTILINE)
        )
    for file in SHIPPED_CONFIGS.rglob("*/*.yaml"):
        yield f"choice {file.relative_to(SHIPPED_CONFIGS).with_suffix('').as_posix()}"
    for root, overrides in (
        ("config", []),
        ("config", ["ga=memetic", "exact=plain", "size=custom"]),
        ("study", []),
        ("tune", []),
    ):
        config = OmegaConf.to_container(parse(root, []).compose(overrides))
        del config["hydra"]
        yield from (f"key {root} {key}" for key in _keys(config))


def _keys(config, depth=2):
    for key, value in config.items():
        if not key.startswith("_"):
            yield key
            if isinstance(value, dict) and depth > 1:
                yield from (f"{key}.{inner}" for inner in _keys(value, depth - 1))


LISTS = {"api.txt": public_api, "commands.txt": commands_and_keys}


@pytest.mark.parametrize("name", LISTS)
def test_all_that_was_promised_holds_and_nothing_is_promised_unlisted(name):
    promised, current = set((SAMPLES / name).read_text().splitlines()), set(LISTS[name]())
    assert sorted(promised - current) == []
    assert sorted(current - promised) == []


@pytest.mark.parametrize("name", RUNS)
def test_a_stored_run_opens_whole(name):
    folder = SAMPLES / name
    instance, result = dairy.read_instance(folder / "instance.json"), read_result(folder)
    for name, cost in (("plan.json", result["cost"]), ("reference_plan.json", result["reference"]["cost"])):
        stored = dairy.read_plan(folder / name)
        verdict = dairy.check(instance, stored)
        assert verdict.valid
        assert states_its_cost(stored, verdict)
        assert verdict.cost == pytest.approx(cost)
    assert read_manifest(folder).status == "finished"
    assert len(read_history(folder / "history.csv")) == result["generations"] + 1


@pytest.mark.parametrize("name", RUNS)
def test_a_stored_run_can_be_logged(name, workspace):
    folder = shutil.copytree(SAMPLES / name, workspace / "old")
    assert log.main([str(folder)]) == 0
    (logged,) = logged_runs()
    assert logged.data.metrics["cost"] == read_result(folder)["cost"]


@pytest.mark.parametrize(
    ("name", "source"),
    [("tables-1", SAMPLES / "run-1" / "instance.json"), ("tables-2", FOLDER / "knot-01.json")],
)
def test_stored_tables_open_as_the_instance_that_they_were_made_from(name, source):
    assert dairy.fingerprint(dairy.load_instance(SAMPLES / name)) == dairy.fingerprint(
        dairy.read_instance(source)
    )


def test_a_stored_run_repeats_and_its_search_goes_further(workspace, capsys):
    shutil.copytree(SAMPLES / "run-2", "old")
    assert rerun.main(["old", "exact=none"]) == 0
    assert "The plan is the same" in capsys.readouterr().out
    before = read_history(Path("old/history.csv"))
    assert run.main([*QUICK, "ga.npop=4", "uncertainty.alpha=0.5", "hydra.run.dir=old"]) == 0
    assert read_history(Path("old/history.csv"))[: len(before)] == before


def test_stored_best_known_values_open():
    instance = dairy.read_instance(SAMPLES / "run-2" / "instance.json")
    best = BestKnownFile(SAMPLES / "cache-2", instance).read()
    assert best.cost == pytest.approx(read_result(SAMPLES / "run-2")["best_known"]["cost"])


@pytest.mark.parametrize("name", ["mlflow-1.sql", "mlflow-2.sql"])
def test_a_stored_store_is_compared_with_a_new_run(name, workspace):
    """Each holds a sweep of `ga.pmut`. FOLDER stands for the folder in which it was made."""
    Path("outputs/mlflow.db").unlink()
    with contextlib.closing(sqlite3.connect("outputs/mlflow.db")) as database:
        database.executescript(
            "PRAGMA synchronous=OFF;" + (SAMPLES / name).read_text().replace("FOLDER", str(workspace))
        )
    assert (
        run.main(["-m", *QUICK, "ga.npop=4", "ga.generations=3", "ga.pmut=0.9", "hydra.sweep.dir=new"]) == 0
    )
    assert compare.main(["--sweep", "sweep", "new", "--out", "out", "--no-figures"]) == 0
    runs = pd.read_csv("out/runs.csv").groupby("group")["cost"]
    assert runs.agg(["size", "nunique"]).T.to_dict("list") == {"ga.pmut=0.1": [1, 1], "ga.pmut=0.9": [2, 1]}


CHECKPOINTS = {
    "checkpoint-1-paper.json": evo.PaperGA(npop=4, generations=6),
    "checkpoint-1-memetic.json": evo.Memetic(npop=2, generations=6, time_limit=None, effort=5),
}
CHECKPOINTS |= {name.replace("-1-", "-2-"): variant for name, variant in CHECKPOINTS.items()}


@pytest.mark.parametrize("name", CHECKPOINTS)
def test_a_stored_checkpoint_resumes(name, tmp_path):
    saved = json.loads((SAMPLES / name).read_text())["search"]["logbook"]
    instance = dairy.read_instance(SAMPLES / "run-1" / "instance.json")
    result = evo.solve(instance, CHECKPOINTS[name], checkpoint=shutil.copy(SAMPLES / name, tmp_path))
    assert list(result.history[: len(saved)]) == saved
    assert result.generations == 6 > len(saved)


if __name__ == "__main__":
    for name, lines in LISTS.items():
        promised = set((SAMPLES / name).read_text().splitlines())  # These stay, so that a break still fails.
        (SAMPLES / name).write_text("".join(f"{line}\n" for line in sorted({*promised, *lines()})))
