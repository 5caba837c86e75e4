"""Compile large kernels side by side, each in a process of its own that leaves it in the cache.

Numba compiles one function at a time in a process, and keeps the memory that this took.
"""

import gc
import importlib
import os
import pickle
import subprocess
import sys
import time
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from typing import Any

import numba

from dairy.support.compile_progress import report

Call = tuple[Any, Sequence[Any]]
"""A kernel, and arguments of the types that it will get."""

_SECONDS_BETWEEN_NEWS = 5.0


def compile_side_by_side(large: Sequence[Call], small: Sequence[Call] = ()) -> None:
    """Have the kernels ready to call. This process compiles the `small` ones while it waits."""
    if numba.config.DISABLE_JIT:
        return
    typed = [(kernel, tuple(map(numba.typeof, arguments))) for kernel, arguments in (*large, *small)]
    typed = [(kernel, sig) for kernel, sig in typed if sig not in kernel.overloads]
    missing = [(kernel, sig) for kernel, sig in typed if kernel in dict(large) and kernel._cache.lacks(sig)]
    if missing:
        report("compiling the search; later runs will find it ready")
    started = time.monotonic()
    with ExitStack() as stack:
        workers = [_start(stack, kernel, sig) for kernel, sig in missing]
        for kernel, sig in typed:
            if kernel in dict(small):
                kernel.compile(sig)
        while running := [worker for worker in workers if worker.poll() is None]:
            try:
                running[0].wait(_SECONDS_BETWEEN_NEWS)
            except subprocess.TimeoutExpired:
                ready = sum(worker.poll() is not None for worker in workers)
                report(f"compiling: {ready} of {len(workers)} ready after {time.monotonic() - started:.0f} s")
    for kernel, sig in typed:
        kernel.compile(sig)  # From the cache, unless there is none or a process has failed.


def _start(stack: ExitStack, kernel: Any, sig: Any) -> "subprocess.Popen[bytes]":
    worker = subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],
        stdin=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
    )
    stack.enter_context(worker)
    stack.callback(worker.kill)
    assert worker.stdin
    with suppress(BrokenPipeError), worker.stdin:
        pickle.dump((kernel.py_func.__module__, kernel.py_func.__name__, sig), worker.stdin)
    return worker


def _compile_one() -> None:
    gc.disable()  # The compiler's objects live to the end, and collections would only slow it.
    module, name, sig = pickle.load(sys.stdin.buffer)
    getattr(importlib.import_module(module), name).compile(sig)
    os._exit(0)  # Freeing those objects would take a second.


if __name__ == "__main__":
    _compile_one()
