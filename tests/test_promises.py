"""What every later release must keep: the public names, the commands and keys, and the stored formats.

When something public is added, `python -m tests.test_promises` rewrites the two lists. Never remove a line.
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
from pathlib import Path

import pytest
from omegaconf import OmegaConf

import dairy
import evo
from dairy.evaluation.checker import states_its_cost
from dairy.evaluation.duty import StopTimes, TripTimes
from dairy.evaluation.stock import StockRow
from dairy.evaluation.timetable import Slot
from dairy.instance import GROUPS, Networks, OpeningStock
from experiments import compare, log, ui
from experiments.config.hydra_app import SHIPPED_CONFIGS, parse
from experiments.plan import cli as plan
from experiments.rerun import running as rerun
from experiments.runs.folder import read_history, read_result
from experiments.runs.manifest import read_manifest
from tests.experiments.commands import logged_runs

SAMPLES = Path(__file__).parent / "data" / "promises"
PUBLIC_MODULES = (
    "dairy",
    "evo",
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


def test_a_stored_run_opens_whole():
    folder = SAMPLES / "run-1"
    instance, result = dairy.read_instance(folder / "instance.json"), read_result(folder)
    for name, cost in (("plan.json", result["cost"]), ("reference_plan.json", result["reference"]["cost"])):
        stored = dairy.read_plan(folder / name)
        verdict = dairy.check(instance, stored)
        assert verdict.valid
        assert states_its_cost(stored, verdict)
        assert verdict.cost == pytest.approx(cost)
    assert read_manifest(folder).status == "finished"
    assert len(read_history(folder / "history.csv")) == result["generations"] + 1


def test_a_stored_run_can_be_logged(workspace):
    folder = shutil.copytree(SAMPLES / "run-1", workspace / "old")
    assert log.main([str(folder)]) == 0
    (run,) = logged_runs()
    assert run.data.metrics["cost"] == read_result(folder)["cost"]


def test_stored_tables_open_as_the_instance_that_they_were_made_from():
    instance = dairy.read_instance(SAMPLES / "run-1" / "instance.json")
    assert dairy.fingerprint(dairy.load_instance(SAMPLES / "tables-1")) == dairy.fingerprint(instance)


CHECKPOINTS = {
    "checkpoint-1-paper.json": evo.PaperGA(npop=4, generations=6),
    "checkpoint-1-memetic.json": evo.Memetic(npop=2, generations=6, time_limit=None, effort=5),
}


@pytest.mark.parametrize("name", CHECKPOINTS)
def test_a_stored_checkpoint_resumes(name, tmp_path):
    saved = json.loads((SAMPLES / name).read_text())["search"]["logbook"]
    instance = dairy.read_instance(SAMPLES / "run-1" / "instance.json")
    result = evo.solve(instance, CHECKPOINTS[name], checkpoint=shutil.copy(SAMPLES / name, tmp_path))
    assert list(result.history[: len(saved)]) == saved
    assert result.generations == 6 > len(saved)


if __name__ == "__main__":
    for name, lines in LISTS.items():
        (SAMPLES / name).write_text("".join(f"{line}\n" for line in sorted(set(lines()))))
