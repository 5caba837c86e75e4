"""What all commands share: exit statuses, and errors as messages instead of tracebacks."""

import atexit
import gc
import logging
import sys
import traceback
from collections.abc import Callable

from dairy import InfeasibleError, InputError
from experiments.console.secrets import without_secrets
from experiments.console.signals import ended_by_signals

DONE, FAILED, BAD_INPUT = 0, 1, 2

# With MLflow and Numba loaded, Python's last garbage collection would delay every exit by a second.
atexit.register(gc.freeze)


class CommandError(RuntimeError):
    """A failure whose message says all that the user needs."""


def explain(error: BaseException) -> str:
    """One message for a foreseen failure; the whole traceback for a bug. Neither holds a password."""
    return without_secrets(_described(error))


def _described(error: BaseException) -> str:
    if isinstance(error, KeyboardInterrupt):
        return "interrupted"
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    if isinstance(error, InputError | InfeasibleError | CommandError | OSError):
        return str(error)
    return "".join(traceback.format_exception(error)).rstrip()


class _WarningPrinter(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        # sys.stderr is looked up each time, because a progress bar replaces it while it is drawn.
        print(f"warning: {without_secrets(record.getMessage())}", file=sys.stderr, flush=True)


_PRINTER = _WarningPrinter(logging.WARNING)


def show_warnings() -> None:
    """Print our packages' logged warnings on standard error. Calling it again changes nothing."""
    for package in ("dairy", "evo", "exact", "experiments", "__main__"):
        logging.getLogger(package).addHandler(_PRINTER)


def collect_garbage_rarely() -> None:
    """At Python's own pace, collections add a second to loading MLflow, in each process of a sweep."""
    gc.set_threshold(20_000)


def run_command(main: Callable[[], int | None]) -> int:
    """Run a command's body and return its exit status: `sys.exit(run_command(main))`."""
    show_warnings()
    collect_garbage_rarely()
    try:
        with ended_by_signals():
            return main() or DONE
    except (Exception, KeyboardInterrupt) as error:  # noqa: BLE001 - nothing above can report it
        print(f"error: {explain(error)}", file=sys.stderr)
        return BAD_INPUT if isinstance(error, InputError) else FAILED
