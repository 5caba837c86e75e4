"""`python -m benchmarks.paper_speed [INSTANCE or FOLDER ...]`: the paper's GA with compilation on and off.

Compiled, it runs 300 generations of 100. Uncompiled, that takes many minutes, so both also run a short
search side by side, and the uncompiled time per decoded chromosome gives the ratio for a whole run.
"""

import argparse
import multiprocessing
import os
import resource
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple
from unittest import mock

import dairy
from dairy.scenarios.generators import PAPER_PROFILES
from experiments.console.tables import table_text

HEADINGS = (
    "instance",
    "seconds",
    "in decoders",
    "peak MB",
    "short on",
    "short off",
    "ratio",
    "whole-run ratio",
)


class Timing(NamedTuple):
    cost: float
    seconds: float
    decoder_seconds: float
    decoded: int
    megabytes: float


def timed(instance: dairy.Instance, generations: int) -> Timing:
    """One search, with a stopwatch round the decoders."""
    import evo  # Here, because Numba reads NUMBA_DISABLE_JIT when it is imported.
    from evo.paper.decoding.greedy.decode import decode_all

    calls = []

    def watched(*arguments: Any) -> None:
        started = time.perf_counter()
        decode_all(*arguments)
        calls.append((time.perf_counter() - started, len(arguments[-1])))

    variant = evo.PaperGA(generations=generations, stall=None)
    evo.warm_up(variant)
    with mock.patch("evo.paper.decoding.greedy.runner.decode_all", watched):
        result = evo.solve(instance, variant)
    seconds, decoded = zip(*calls, strict=True)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return Timing(result.plan.cost, result.seconds, sum(seconds), sum(decoded), peak)


def in_new_process(instance: dairy.Instance, generations: int, compiled: bool) -> Timing:
    """So that each has its own peak memory and its own Numba."""
    with (
        mock.patch.dict(os.environ, NUMBA_DISABLE_JIT=str(int(not compiled))),
        ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool,
    ):
        return pool.submit(timed, instance, generations).result()


def compared(instance: dairy.Instance, short: int) -> list[str]:
    on, off = in_new_process(instance, short, True), in_new_process(instance, short, False)
    whole = in_new_process(instance, 300, True)
    if on.cost != off.cost:
        raise SystemExit(f"{instance.name}: compiled gives {on.cost}, and uncompiled {off.cost}")
    whole_off = whole.seconds - whole.decoder_seconds + whole.decoded * off.decoder_seconds / off.decoded
    return [
        instance.name,
        f"{whole.seconds:.1f}",
        f"{whole.decoder_seconds / whole.seconds:.0%}",
        f"{whole.megabytes:.0f}",
        f"{on.seconds:.3f}",
        f"{off.seconds:.1f}",
        f"{off.seconds / on.seconds:.0f}",
        f"{whole_off / whole.seconds:.0f}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="*", type=Path, help="by default, size=large in both profiles")
    parser.add_argument("--short", type=int, default=1, help="generations of the side-by-side runs")
    arguments = parser.parse_args()
    files = [
        file
        for path in arguments.paths
        for file in (sorted(path.glob("*.json")) if path.is_dir() else [path])
    ]
    instances = list(map(dairy.read_instance, files)) or [
        dairy.generate("large", profile) for profile in PAPER_PROFILES
    ]
    rows = [compared(instance, arguments.short) for instance in instances]
    print(table_text([HEADINGS, *rows], "<" + ">" * (len(HEADINGS) - 1)))


if __name__ == "__main__":
    main()
