"""The solver's process. It reads one request, then streams plans and bounds until it is done or killed."""

import functools
import os
import pickle
import signal
import sys
import threading
import traceback

from exact.runtime.process import send
from exact.settings import Plain


def main() -> None:
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # What a library prints must not land among the replies.
    try:
        instance, settings, deadline = pickle.load(sys.stdin.buffer)
    except (EOFError, pickle.UnpicklingError):
        return
    threading.Thread(target=_die_with_parent, daemon=True).start()

    from exact.core.incumbent import Board
    from exact.runtime.plain import solve_plain

    try:
        board = Board(instance, deadline, functools.partial(send, replies))
        if isinstance(settings, Plain):
            solve_plain(board, settings.solver)
        else:
            from exact.runtime.strategy import solve_by_all_means  # The plain model need not wait for Numba.

            solve_by_all_means(board)
        send(replies, "")
    except BrokenPipeError:
        pass
    except Exception as error:  # noqa: BLE001
        traceback.print_exc()
        send(replies, f"the solver failed with {error!r}, so this is the best that it had found")


def _die_with_parent() -> None:
    """The parent holds our input open, so its end means that the parent is gone, even by SIGKILL."""
    os.read(0, 1)
    if hasattr(os, "killpg") and os.getpgrp() == os.getpid():
        os.killpg(0, signal.SIGKILL)
    os._exit(1)


if __name__ == "__main__":
    main()
