"""The `yogurt-evo` command, and the wheel in a folder away from the checkout that cannot be written."""

import importlib
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from hatchling.builders.wheel import WheelBuilder

import dairy
from experiments.__main__ import COMMANDS, main

ROOT = Path(__file__).parents[1]
# Permissions do not stop root, but a read-only mount does.
READ_ONLY = ["unshare", "--mount", "sh", "-c", 'mount --bind -o ro "$0" "$0" && exec "$@"']
PACKAGES = ("dairy", "evo", "exact", "experiments")
OPERATOR = "def select(costs, count, rng):\n    return [0] * count\n"
USERS_FILES = {
    "conf/__init__.py": "",
    "exact.py": "raise SystemExit('the wrong exact')",
    "experiments/__init__.py": "raise SystemExit('the wrong experiments')",
    "experiments/nested.py": OPERATOR,
    "mine.py": OPERATOR,
}


def test_a_parallel_sweep_runs_from_a_read_only_wheel_among_a_users_modules_of_our_names(workspace, tmp_path):
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    site = tmp_path / "site"
    install = [sys.executable, "-m", "pip", "install", "--quiet", "--no-index", "--no-deps", "--target", site]
    subprocess.run([*install, wheel], check=True)
    may_mount = subprocess.run([*READ_ONLY, site, "true"], check=False).returncode == 0
    subprocess.run(["chmod", "-R", "a-w", site], check=True)
    for name, text in USERS_FILES.items():
        (workspace / name).parent.mkdir(exist_ok=True)
        (workspace / name).write_text(text)

    jobs = [
        "suite=balanced",
        "instance=balanced-small-07",
        "ga.generations=1",
        "ga.npop=2",
        "exact.time_limit=20",
        "exact.gap=0.99",
    ]
    jobs += ["ga.selection._target_=mine.select,experiments.nested.select", "hydra.sweep.dir=sweep"]
    command = [site / "bin" / "yogurt-evo", "run", "-m", "hydra/launcher=joblib", "hydra.launcher.n_jobs=2"]
    done = subprocess.run(
        [*([*READ_ONLY, site] if may_mount else []), *command, *jobs],
        env=os.environ | {"PYTHONPATH": str(site), "NUMBA_DISABLE_JIT": "1"},  # Compiling takes a minute.
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert str(site) in (workspace / "sweep" / "0" / ".hydra" / "hydra.yaml").read_text()
    result = json.loads((workspace / "sweep" / "1" / "result.json").read_text())
    assert result["mlflow_run_id"]
    assert result["gap_to_best"] == pytest.approx(1 - result["suite"]["cost"] / result["cost"])
    assert "solver's process" not in result["reference"]["note"]
    assert (workspace / "sweep" / "1" / "report.html").exists()
    assert all((site / package / "py.typed").exists() for package in PACKAGES)
    assert (site / f"yogurt_evo-{dairy.__version__}.dist-info").is_dir()


@pytest.mark.parametrize("name", COMMANDS)
def test_each_command_answers_under_the_programs_name(name, monkeypatch, capsys):
    monkeypatch.setattr(os, "environ", os.environ.copy())
    monkeypatch.setattr(sys, "path", sys.path.copy())
    for option, answer in (("--help", "yogurt-evo"), ("--version", f"yogurt-evo {dairy.__version__}")):
        with pytest.raises(SystemExit, match="0"):
            main([name, option])
        assert answer in capsys.readouterr().out


def test_the_program_and_each_package_know_the_release(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    versions = {importlib.import_module(package).__version__ for package in PACKAGES}
    assert versions == {capsys.readouterr().out.removeprefix("yogurt-evo ").strip()}
    with pytest.raises(SystemExit, match="2"):
        main(["rum"])
    assert "rerun" in capsys.readouterr().err
