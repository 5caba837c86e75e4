"""Service, punctuality and memory of the memetic GA on very large `regional` plants.

    python -m benchmarks.large_plants

Each runs in a new process. It is solved once to its time limit, and once more with Ctrl-C pressed halfway.
"""

import argparse
import multiprocessing
import resource
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import dairy
import evo

PLANTS = {(120, 250, 16, 12): 10, (1500, 24, 100, 4): 20, (1000, 200, 100, 20): 60}
"""Stores, products, trucks and lines, with the seconds of search."""
_PRESSED_AFTER = 8.0


def measure(shape: tuple[int, ...], seconds: float, seed: int, out: Path | None) -> str:
    stores, products, trucks, lines = shape
    kinds = {"families": products // 4, "recipes": products // 4}
    size = dairy.Dimensions(centers=stores, products=products, vehicles=trucks, lines=lines, days=6, **kinds)
    instance, variant = dairy.generate(size, "regional", seed), evo.Memetic(time_limit=seconds)
    evo.warm_up(variant)
    started = time.monotonic()
    result = evo.solve(instance, variant)
    took = time.monotonic() - started
    pressed = time.monotonic() + min(seconds / 2, _PRESSED_AFTER)
    evo.solve(instance, variant, interrupted=lambda: time.monotonic() > pressed)
    answered, megabytes = (
        time.monotonic() - pressed,
        resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024,
    )
    if out:
        name = "x".join(map(str, shape))
        dairy.write_instance(instance, out / "instances" / f"{name}.json")
        dairy.write_plan(result.plan, out / "plans" / f"{name}+memetic+0.json")
    short = dairy.expression_values(instance, result.plan, ["short"])["short"] / instance.centers.demand.sum()
    return (
        f"| {' x '.join(map(str, shape))} | {seconds} | {result.history[0]['seconds']:.1f} | {took:.1f} "
        f"| {1 - short:.2%} | {megabytes:.0f} | {answered:.1f} |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seed", type=int, default=0, help="of the plants")
    parser.add_argument("--out", type=Path, help="a folder for the instances and plans")
    options = parser.parse_args()
    print("| Plant | Limit, s | First plan, s | Checked plan, s | Delivered | MB | Answer to Ctrl-C, s |")
    print("| --- | ---: | ---: | ---: | ---: | ---: | ---: |")
    for shape, seconds in PLANTS.items():
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
            print(process.submit(measure, shape, seconds, options.seed, options.out).result(), flush=True)


if __name__ == "__main__":
    main()
