"""What users of Hydra and MLflow are used to."""

import json
import shutil
from pathlib import Path

import pytest
import yaml

from experiments import run
from experiments.config.hydra_app import parse
from experiments.config.settings import read_settings
from experiments.tracking.store import open_store
from tests.experiments.commands import QUICK, load, logged_runs
from tests.instances import FOLDER

pytestmark = pytest.mark.usefixtures("workspace")

SWEEP = ["-m", *QUICK, "hydra.sweep.dir=sweep"]
RECORDER = """
import json
from hydra.experimental.callback import Callback

class Recorder(Callback):
    pass

def recording(event):
    def record(self, config, job_return=None, **_):
        with open("events", "a") as events:
            print(json.dumps([event, job_return and job_return.return_value["cost"]]), file=events)
    return record

for kind in ("run", "multirun", "job"):
    for event in (f"on_{kind}_start", f"on_{kind}_end"):
        setattr(Recorder, event, recording(event))
"""


def own_root(**content):
    Path("own").mkdir()
    Path("own/thesis.yaml").write_text(yaml.safe_dump({"defaults": ["config", "_self_"], **content}))
    return ["--config-dir", "own", "--config-name", "thesis"]


def logged(key):
    return sorted((found.data.params | found.data.tags)[key] for found in logged_runs())


def test_a_sweep_uses_the_root_config_that_is_named():
    assert run.main([*own_root(ga={"pmut": 0.11}), *SWEEP, "seed=0,1"]) == 0
    assert logged("ga.pmut") == ["0.11", "0.11"]
    assert yaml.safe_load(Path("sweep/1/config.yaml").read_text())["ga"]["pmut"] == 0.11


def test_a_root_config_can_make_the_run_a_sweep():
    hydra = {"mode": "MULTIRUN", "sweeper": {"params": {"ga.pmut": "0.2,0.4"}}}
    assert run.main([*own_root(hydra=hydra), *SWEEP[1:], "seed=range(3,4)"]) == 0
    assert (logged("ga.pmut"), logged("seed")) == (["0.2", "0.4"], ["3", "3"])


def test_hydras_resolvers_work_in_a_sweep_also_when_jobs_are_skipped():
    resolvers = [
        "seed=${hydra:job.num}",
        "+tracking.tags.chosen=${hydra:runtime.choices.ga}",
        "+tracking.tags.place=${hydra:runtime.output_dir}",
    ]
    assert run.main([*SWEEP, *resolvers, "ga=paper"]) == 0
    assert run.main([*SWEEP, *resolvers, "ga=paper,unstaged"]) == 0
    assert (logged("seed"), logged("chosen")) == (["0", "1"], ["paper", "unstaged"])
    assert logged("place") == logged("folder")
    assert yaml.safe_load(Path("sweep/1/config.yaml").read_text())["seed"] == 1


@pytest.mark.parametrize(
    ("override", "cause"),
    [
        ("seed=range(0)", "no jobs"),
        ("instance=glob(nowhere/*.json)", "matches no file"),
        ("ga=glob(nothing*)", "no jobs"),
        ("ga.pmut=interval(0,1)", "list of values"),
    ],
)
def test_a_sweep_with_no_jobs_is_bad_input(override, cause, capsys):
    assert run.main([*SWEEP, override]) == 2
    assert cause in (message := capsys.readouterr().err)
    assert override in message
    assert "Traceback" not in message
    assert not Path("sweep").exists()


def test_a_glob_runs_each_instance_file():
    (folder := Path("my plants")).mkdir()
    for name in ("a, é (1).json", "b.json", "old.json", "~$b.json"):
        shutil.copy(FOLDER / "rule-one-of-everything.json", folder / name)
    assert run.main([*SWEEP, "instance=glob('my plants/*.json', exclude=old*)"]) == 0
    assert logged("instance") == ["my plants/a, é (1).json", "my plants/b.json"]
    assert logged("mlflow.runName") == ["instance=a, é (1).json", "instance=b.json"]


def test_each_callback_is_called_once_and_multirun_yaml_is_written(monkeypatch):
    Path("recorder.py").write_text(RECORDER)
    monkeypatch.syspath_prepend(Path.cwd())
    callback = "+hydra.callbacks.mine._target_=recorder.Recorder"
    assert run.main([*QUICK, callback, "hydra.run.dir=run"]) == run.main([*SWEEP, callback]) == 0
    cost = load("run/result.json")["cost"]
    job = [["on_job_start", None], ["on_job_end", cost]]
    assert list(map(json.loads, Path("events").read_text().splitlines())) == [
        *(["on_run_start", None], *job, ["on_run_end", cost]),
        *(["on_multirun_start", None], *job, ["on_multirun_end", None]),
    ]
    saved = yaml.safe_load(Path("sweep/multirun.yaml").read_text())
    assert (saved["hydra"]["mode"], saved["ga"]["npop"]) == ("MULTIRUN", 10)


def test_a_callback_that_cannot_be_made_is_bad_input(capsys):
    assert run.main([*QUICK, "+hydra.callbacks.mine._target_=no.Such"]) == 2
    assert "no.Such" in capsys.readouterr().err


def test_mlflows_variable_names_the_experiment_unless_the_key_is_given(monkeypatch):
    monkeypatch.setenv("MLFLOW_EXPERIMENT_NAME", "thesis")
    assert run.main(QUICK) == 0
    (found,) = logged_runs()
    assert open_store().get_experiment(found.info.experiment_id).name == "thesis"
    assert read_settings(parse(argv=["tracking.experiment=mine"]).compose()).manifest.experiment == "mine"
    monkeypatch.setenv("MLFLOW_EXPERIMENT_NAME", "")
    assert read_settings(parse(argv=[]).compose()).manifest.experiment == "yogurt-evo"
