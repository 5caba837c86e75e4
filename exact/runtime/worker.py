"""The solver's process. It reads one request, then streams plans and bounds until it is done or killed."""

import functools
import os
import pickle
import signal
import sys
import threading
import traceback
from collections.abc import Callable

from exact.core import clock
from exact.core.state import SolverState
from exact.runtime.plain import solve_plain
from exact.runtime.process import Compiling, Finished, send
from exact.runtime.rounds import solve_in_rounds
from exact.settings import Plain


def main() -> None:
    replies, lock = os.fdopen(os.dup(1), "wb"), threading.Lock()
    os.dup2(2, 1)  # What a library prints must not land among the replies.

    def reply(message: object) -> None:
        with lock:
            send(replies, message)

    try:
        task, deadline = pickle.load(sys.stdin.buffer)
    except (EOFError, pickle.UnpicklingError):
        return
    method: Callable[[SolverState], str | None]
    if isinstance(task.settings, Plain):
        method = functools.partial(solve_plain, solver=task.settings.solver)
    else:
        from exact.runtime.strategy import solve_by_all_means  # The plain model need not wait for Numba.

        method = solve_by_all_means
        clock.stop_while_compiling(lambda begins: reply(Compiling(begins)))
    # On Windows, loading SciPy's libraries hangs while another thread waits on a pipe, so this comes last.
    threading.Thread(target=_die_with_parent, daemon=True).start()

    try:
        reply(Finished(solve_in_rounds(task, method, deadline, reply)))
    except BrokenPipeError:
        pass
    except Exception as error:  # noqa: BLE001
        traceback.print_exc()
        reply(Finished(f"the solver failed with {error!r}, so this is the best that it had found", False))


def _die_with_parent() -> None:
    """The parent holds our input open, so its end means that the parent is gone, even by SIGKILL."""
    os.read(0, 1)
    if hasattr(os, "killpg") and os.getpgrp() == os.getpid():
        os.killpg(0, signal.SIGKILL)
    os._exit(1)


if __name__ == "__main__":
    main()
