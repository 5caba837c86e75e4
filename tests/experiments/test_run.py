"""`experiments.run`, one run at a time."""

import contextlib
import io
from pathlib import Path

import pytest

import dairy
from experiments import run
from experiments.config.hydra_app import SHIPPED_CONFIGS, parse
from experiments.config.overrides import quoted
from experiments.config.settings import read_settings
from experiments.console.progress import Progress
from experiments.runs.keys import flattened
from experiments.tracking.store import open_store
from tests.experiments.commands import QUICK, load, logged_runs, on
from tests.instances import one_of_everything, reference_cost

MAIN_JOB = [on("rule-heavy-stop-first"), "ga.pcross=0.7", "ga.generations=9", "exact.time_limit=200"]
CHOICES = [
    f"{path.parent.relative_to(SHIPPED_CONFIGS)}={path.stem}"
    for group in ("size", "profile", "uncertainty", "rules", "ga", "exact")
    for path in sorted((SHIPPED_CONFIGS / group).rglob("*.yaml"))
]


@pytest.fixture(scope="module")
def main_job(new_workspace):
    """The folder, the printed text and the store of one whole run."""
    with contextlib.chdir(new_workspace()), contextlib.redirect_stdout(io.StringIO()) as printed:
        assert run.main([*MAIN_JOB, "hydra.run.dir=run"]) == 0
        return Path("run").resolve(), printed.getvalue(), open_store()


def test_the_folder_holds_checked_plans_at_the_costs_of_the_result(main_job):
    folder, _, _ = main_job
    instance, result = dairy.read_instance(folder / "instance.json"), load(folder / "result.json")
    for name, cost in (("plan", result["cost"]), ("reference_plan", result["reference"]["cost"])):
        verdict = dairy.check(instance, dairy.read_plan(folder / f"{name}.json"))
        assert verdict.valid
        assert verdict.cost == pytest.approx(cost)
    assert result["reference"]["status"] == "optimal"
    assert result["reference"]["bound"] == pytest.approx(reference_cost("rule-heavy-stop-first"))
    assert sum(result["components"].values()) == pytest.approx(result["cost"])
    assert (result["generations"], result["stop_reason"]) == (9, "generations")


def test_the_summary_shows_costs_gaps_and_files(main_job):
    folder, printed, _ = main_job
    result = load(folder / "result.json")
    for text in ("transport", "idle cost", "gap to bound", "files: run", f"{result['cost']:,.2f}"):
        assert text in printed
    assert result["reference"]["bound_method"] in printed


def test_mlflow_has_the_settings_numbers_curves_and_files(main_job):
    folder, _, client = main_job
    result = load(folder / "result.json")
    logged = client.get_run(run_id := result["mlflow_run_id"])
    assert logged.info.status == "FINISHED"
    assert (
        logged.data.params.items() >= {"ga": "paper", "ga.pcross": "0.7", "ga/selection": "roulette"}.items()
    )
    assert logged.data.tags.items() >= {"variant": "paper", "status": "finished"}.items()
    assert logged.data.tags["instance_hash"] == dairy.fingerprint(
        dairy.read_instance(folder / "instance.json")
    )
    assert logged.data.tags["code_version"]
    numbers = {key: value for key, value in flattened(result).items() if type(value) in (int, float)}
    assert numbers.keys() >= {"cost", "gap", "reference.bound", "components.shortage", "QB", "II", "UnmD"}
    assert logged.data.metrics.items() >= numbers.items()
    for curve in ("best", "mean", "diversity"):
        assert sorted(point.step for point in client.get_metric_history(run_id, curve)) == list(range(10))
    assert logged.data.metrics["reference_incumbent"] == pytest.approx(result["reference"]["cost"])
    assert logged.data.metrics["reference_bound"] == pytest.approx(result["reference"]["bound"])
    artifacts = {artifact.path for artifact in client.list_artifacts(run_id)}
    assert artifacts == {path.name for path in folder.glob("[!.]*")} - {"run.json", "checkpoint.json"}
    assert artifacts >= {"instance.json", "plan.json", "config.yaml", "convergence.png", "report.html"}


def test_without_a_search_the_plan_is_the_cached_references(main_job, monkeypatch):
    folder, _, _ = main_job
    monkeypatch.chdir(folder.parent)
    assert run.main([MAIN_JOB[0], MAIN_JOB[-1], "ga=none", "report=false", "hydra.run.dir=alone"]) == 0
    result = load("alone/result.json")
    assert load("alone/plan.json") == load(folder / "reference_plan.json")
    assert result["reference"]["cached"]
    assert (result["gap"], result["seconds"]) == (None, None)


def test_a_reference_with_no_time_is_not_called_optimal(workspace):
    assert run.main([*QUICK, "exact=highs", "exact.time_limit=0.01", "hydra.run.dir=run"]) == 0
    reference = load("run/result.json")["reference"]
    assert reference["status"] in ("no_plan", "time_limit")
    assert reference["bound"] >= 0


def test_an_order_that_cannot_be_served_gets_a_warning(workspace, capsys):
    assert run.main([*QUICK, on("rule-no-line-makes-it")]) == 0
    assert "warning: " in (warnings := capsys.readouterr().err)
    assert "no line" in warnings.lower()


def test_an_overfull_store_fails_the_run_and_leaves_no_result(workspace, capsys):
    stock = [{"product": "P1", "made_day": 0, "quantity": 5000}]
    changes = {"storage_capacity": 1, "products.pallets_per_unit": 1, "opening_stock": stock}
    dairy.write_instance(one_of_everything(changes), "full.json")
    assert run.main([*QUICK, "instance=full.json", "hydra.run.dir=run"]) == 1
    assert "store" in (message := capsys.readouterr().err)
    assert "Traceback" not in message
    assert not Path("run/result.json").exists()
    (logged,) = logged_runs()
    assert (logged.info.status, logged.data.tags["status"], logged.data.metrics) == ("FAILED", "failed", {})


@pytest.mark.parametrize(
    ("overrides", "expected"),
    [
        ("ga.pcross=1.5", ["ga.pcross", "0 to 1"]),
        ("ga.pcross=abc", ["ga.pcross", "0 to 1"]),
        ("size=huge", ["size", "large, medium, small"]),
        ("ga.pcros=1", ["ga.pcros", "pcross"]),
        ("+ga.elite=1", ["ga", "elite"]),
        ("size=custom size.days=0", ["size.days", "whole number"]),
        (
            "seed=-1 uncertainty.alpha=80 exact.time_limit=0",
            ["seed", "uncertainty.alpha", "exact.time_limit"],
        ),
        ("seed=0,1", ["--multirun"]),
        ("seed=${nothing}", ["seed", "nothing"]),
        ("ga=none exact=none", ["nothing to run"]),
        ("ga._target_=no.such", ["no.such"]),
        ("instance=missing.json", ["missing.json"]),
        ("instance=é(1).json", ["inner quotes"]),
        ("--config-dir=missing", ["missing"]),
    ],
)
def test_bad_settings_are_refused_before_any_work(overrides, expected, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert run.main(overrides.split()) == 2
    message = capsys.readouterr().err
    assert all(text in message for text in expected), message
    assert "Traceback" not in message
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("choice", CHOICES)
def test_every_shipped_choice_composes_into_valid_settings(choice):
    group, name = choice.split("=")
    needs = {"profile=regional": ["ga=memetic"], "rules=co2": ["ga=memetic", "profile=balanced"]}.get(
        choice, []
    )
    settings = read_settings(parse(argv=[choice, *needs]).compose())
    assert settings.manifest.settings[group] == name


def test_a_users_file_wins_over_a_shipped_one_of_its_name(tmp_path):
    (tmp_path / "ga").mkdir()
    (tmp_path / "ga" / "paper.yaml").write_text("_target_: evo.PaperGA\nnpop: 7\n")
    assert read_settings(parse(argv=["--config-dir", str(tmp_path)]).compose()).variant.npop == 7


@pytest.mark.parametrize("text", ["é (1), a=b", "it's", "a\\b\\", "a\\'b", "${x}", "\\${x}", "007"])
def test_any_text_can_be_an_override(text):
    assert parse(argv=[f"instance={quoted(text)}"]).compose().instance == text


@pytest.mark.pictures
def test_odd_names_of_folders_and_instances_stay_text(workspace, monkeypatch):
    odd = workspace / "é 100%25? #1"
    odd.mkdir()
    (workspace / "outputs").rename(odd / "outputs")
    monkeypatch.chdir(odd)
    dairy.write_instance(one_of_everything({"name": r"$\oops$ [b] 酪"}), "a (1).json")
    assert run.main([*QUICK, "instance='a (1).json'"]) == 0
    (logged,) = logged_runs()
    assert logged.data.tags["instance_name"] == r"$\oops$ [b] 酪"
    assert list(workspace.iterdir()) == [odd]
    assert list(odd.glob("outputs/artifacts/*/artifacts/convergence.png"))


def test_a_second_run_in_a_folder_leaves_nothing_of_the_first(workspace):
    Path("run").mkdir()
    Path("run/reference_plan.json").write_text("{}")
    Path("run/notes.txt").write_text("mine")
    assert run.main([*QUICK, "hydra.run.dir=run"]) == run.main([*QUICK, "hydra.run.dir=run"]) == 0
    assert not Path("run/reference_plan.json").exists()
    assert len(logged_runs()) == 2
    assert [str(path) for path in Path().rglob("notes.txt")] == ["run/notes.txt"]


@pytest.mark.parametrize(("question", "answer"), [("--help", "ga/selection"), ("--cfg=job", "pcross: 0.8")])
def test_hydras_questions_are_answered(question, answer, capsys):
    with pytest.raises(SystemExit, match="0"):
        run.main([question])
    assert answer in capsys.readouterr().out


@pytest.mark.parametrize("terminal", [True, False])
def test_progress_is_a_bar_on_a_terminal_and_a_few_lines_elsewhere(terminal, monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    screen = io.StringIO()
    screen.isatty = lambda: terminal
    with contextlib.redirect_stderr(screen), Progress(generations=20) as progress:
        for generation in range(11):
            progress({"generation": generation, "seconds": generation, "best": 7})
    assert ("50%" in screen.getvalue()) == ("\x1b" in screen.getvalue()) == terminal
    assert terminal or screen.getvalue().count("\n") == 3
