"""Commands as real processes, to send signals to or to run side by side."""

import contextlib
import gc
import multiprocessing
import os
import runpy
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

import psutil

import evo


class Forked:
    """`python -m MODULE` in a copy of this process, which spares it ten seconds of imports.

    It has the methods of `subprocess.Popen` that the tests need.
    """

    def __init__(self, module, arguments, output):
        evo.warm_up(evo.PaperGA())
        self._output = Path(output.name)
        self._process = multiprocessing.get_context("fork").Process(
            target=_become, args=(module, arguments, output)
        )
        self._process.start()
        self.pid = self._process.pid

    @property
    def returncode(self):
        return self._process.exitcode

    def poll(self):
        return self.returncode

    def wait(self, timeout=None):
        self._process.join(timeout)
        assert self.returncode is not None, self.printed()
        return self.returncode

    def printed(self):
        return self._output.read_text()

    def communicate(self, timeout=None):
        self.wait(timeout)
        return self.printed(), None

    def send_signal(self, number):
        os.kill(self.pid, number)

    def terminate(self):
        self.send_signal(signal.SIGTERM)


class _ForkedWorker(multiprocessing.get_context("fork").Process):
    def __init__(self, *, env=None, **arguments):
        super().__init__(**arguments)

    def run(self):
        _drop_connections()
        super().run()


def _drop_connections():
    """Two processes must not share MLflow's open connections to a database."""
    if module := sys.modules.get("mlflow.store.tracking.sqlalchemy_store"):
        for engine in module.SqlAlchemyStore._engine_map.values():
            engine.dispose(close=False)


def _become(module, arguments, output):
    from joblib.externals.loky import process_executor
    from joblib.externals.loky.backend.context import LokyContext

    os.setsid()
    gc.freeze()
    _drop_connections()
    for stream in (1, 2):
        os.dup2(output.fileno(), stream)
    sys.stdout = sys.stderr = open(1, "w", buffering=1, closefd=False)  # noqa: SIM115
    LokyContext.Process = _ForkedWorker  # joblib's workers too; test_installation.py has fresh ones.
    sys.argv = [module, *arguments]
    sys.modules.pop(module, None)
    try:
        runpy.run_module(module, run_name="__main__")
    finally:  # A forked process ends without Python's exit handlers.
        process_executor._python_exit()
        if "coverage" in sys.modules and (measuring := sys.modules["coverage"].Coverage.current()):
            measuring.save()


@contextlib.contextmanager
def started(module, *arguments):
    """The command in a session of its own, all of which is ended afterwards."""
    with tempfile.NamedTemporaryFile("a") as output:
        process = Forked(module, arguments, output)
        try:
            yield process
        finally:
            kill(process)


@contextlib.contextmanager
def started_afresh(module, *arguments):
    """As `started`, in a new interpreter, for a test of how a command starts."""
    command = [sys.executable, "-m", module, *arguments]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with subprocess.Popen(command, start_new_session=True, **pipes) as process:
        try:
            yield process
        finally:
            kill(process)


def kill(process):
    if process.poll() is None:
        process.send_signal(signal.SIGKILL)  # It may not have its session yet.
    with contextlib.suppress(ProcessLookupError):
        os.killpg(process.pid, signal.SIGKILL)
    process.wait()


def members(process):
    """The living processes of a started command's session, orphans included."""
    found = []
    for other in psutil.process_iter():
        with contextlib.suppress(OSError, psutil.Error):
            if os.getsid(other.pid) == process.pid and other.status() != psutil.STATUS_ZOMBIE:
                found.append(other)
    return found
