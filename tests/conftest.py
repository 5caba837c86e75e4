"""Fixtures for any test: a folder to run commands in, its MLflow store, and a browser."""

import gc
import os
import shutil

import pytest
from hypothesis import settings

import evo
from experiments.console.exit_status import collect_garbage_rarely
from experiments.tracking.environment import ENVIRONMENT
from experiments.tracking.store import open_store

os.environ.pop("MLFLOW_TRACKING_URI", None)  # Tests must never write to a developer's own store.
os.environ.update(ENVIRONMENT)
os.fsync = lambda _file: None  # No test cuts the power, and waiting for the disk takes long.

settings.register_profile("repeatable", derandomize=True, deadline=None, database=None)
settings.load_profile("repeatable")

# Without these, Chromium calls its maker's servers; the last leaves it no host but this one.
OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


def pytest_sessionstart(session):
    """Compile the searches before the workers start, or each worker would do so for itself."""
    if session.config.getoption("numprocesses", None) and not hasattr(session.config, "workerinput"):
        for variant in (evo.Memetic(), evo.PaperGA()):
            evo.warm_up(variant)


def pytest_collection_finish():
    """The libraries' objects live to the end, so collecting garbage among them is wasted time."""
    gc.freeze()
    collect_garbage_rarely()


@pytest.fixture(scope="session")
def new_workspace(tmp_path_factory):
    """Makes a folder with an empty store. It copies one, since creating one takes seconds."""
    template = tmp_path_factory.mktemp("template")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(template)
        open_store()
    return lambda: shutil.copytree(template, tmp_path_factory.mktemp("workspace"), dirs_exist_ok=True)


@pytest.fixture
def workspace(new_workspace, monkeypatch, request):
    """The current folder for the test, with an empty store under `outputs/`."""
    if not request.node.get_closest_marker("pictures"):
        monkeypatch.setattr("experiments.report.convergence.write_convergence", lambda *_: None)
        monkeypatch.setattr("experiments.sweeps.chart.write_chart", lambda *_: None)
        monkeypatch.setattr("experiments.study.figure.write_figures", lambda *_: None)
    folder = new_workspace()
    monkeypatch.chdir(folder)
    return folder


@pytest.fixture(scope="module")
def browser():
    """The system's Chromium under Playwright."""
    from playwright.sync_api import sync_playwright

    if (chromium := shutil.which("chromium")) is None:
        pytest.skip("chromium is not on PATH")
    with sync_playwright() as playwright:
        started = playwright.chromium.launch(executable_path=chromium, args=OFFLINE)
        yield started
        started.close()
