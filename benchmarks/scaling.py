"""Time and peak memory of reading, one generation, checking and the report, at 1, 3 and 10 times `large`.

Each step runs in a new process, so that its memory is its own. Times leave out imports and compilation.
"""

import argparse
import multiprocessing
import resource
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import dairy
from dairy import Dimensions
from dairy.scenarios.generators import PAPER_PROFILES

SCALES = {
    1: Dimensions(centers=15, products=12, families=6, recipes=6, lines=8, vehicles=7, days=12),
    3: Dimensions(centers=45, products=24, families=8, recipes=8, lines=12, vehicles=12, days=13),
    10: Dimensions(centers=150, products=60, families=15, recipes=10, lines=20, vehicles=30, days=13),
}
FORMS = {"read JSON": "instance.json", "read CSV folder": "csv", "read workbook": "instance.xlsx"}
GENERATIONS = 2


def timed(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def prepare(folder: Path, scale: int, profile: str) -> tuple[int, int]:
    """Write the instance in every form. Returns its numbers of orders, and of priced legs."""
    instance = dairy.generate(SCALES[scale], profile)
    for name in FORMS.values():
        dairy.save_instance(instance, folder / name)
    return instance.centers.demand.size, instance.vehicles.trip_cost.size


def read(folder: Path, name: str) -> float:
    dairy.load_instance("kalleh")
    if name.endswith(".xlsx"):
        import openpyxl  # noqa: F401
    return timed(lambda: dairy.load_instance(folder / name))


def generation(folder: Path, variant: str) -> float:
    import evo

    instance = dairy.read_instance(folder / "instance.json")
    result = evo.solve(instance, getattr(evo, variant)(generations=GENERATIONS, time_limit=None))
    dairy.write_plan(result.plan, folder / "plan.json")
    return (result.history[-1]["seconds"] - result.history[0]["seconds"]) / result.generations


def check(folder: Path) -> float:
    instance, plan = dairy.read_instance(folder / "instance.json"), dairy.read_plan(folder / "plan.json")
    return timed(lambda: dairy.check(instance, plan))


def report(folder: Path) -> float:
    import evo
    from experiments.report import write_report
    from experiments.runs.solution import Solution

    instance, plan = dairy.read_instance(folder / "instance.json"), dairy.read_plan(folder / "plan.json")
    solution = Solution(instance, evo.Result(plan, (), 0.0, 0, 0, "generations", {}))
    return timed(lambda: write_report(folder / "report.html", solution))


def with_peak_megabytes(step: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    return step(*arguments), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def apart(step: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(with_peak_megabytes, step, *arguments).result()


def measure(scale: int, profile: str) -> dict[str, str]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (orders, legs), _ = apart(prepare, folder, scale, profile)
        steps = {
            **{label: (read, folder, form) for label, form in FORMS.items()},
            "one generation, paper": (generation, folder, "PaperGA"),
            "one generation, memetic": (generation, folder, "Memetic"),
            "check": (check, folder),
            "report": (report, folder),
        }
        column = {"days x centers x products": f"{orders:,}", "vehicles x places x places": f"{legs:,}"}
        return column | {label: "{:.3f} s, {:.0f} MB".format(*apart(*step)) for label, step in steps.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scales", type=int, nargs="+", choices=SCALES, default=list(SCALES))
    parser.add_argument("--profile", choices=PAPER_PROFILES, default="balanced")
    options = parser.parse_args()
    columns = {f"{scale} x large": measure(scale, options.profile) for scale in options.scales}
    print(f"| | {' | '.join(columns)} |\n|{' --- |' * (len(columns) + 1)}")
    for label in next(iter(columns.values())):
        print(f"| {label} | {' | '.join(column[label] for column in columns.values())} |")


if __name__ == "__main__":
    main()
