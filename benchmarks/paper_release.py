"""`python -m benchmarks.paper_release CHECKOUT`: the paper's GA here and in any other checkout.

Both search the large instance of each profile, in turns, and must end at the same cost.
"""

import argparse
import json
import os
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

from experiments.console.tables import table_text

HEADINGS = ("profile", "code", "cost", "CPU seconds", "seconds")
SEARCH = """
import json, sys, time
import dairy, evo
variant = evo.PaperGA(**json.loads(sys.argv[1]))
evo.warm_up(variant)
for profile in ("table3", "balanced"):
    instance, started = dairy.generate("large", profile), time.process_time()
    result = evo.solve(instance, variant)
    print(json.dumps([profile, result.plan.cost, time.process_time() - started, result.seconds]))
"""


def searches(tree: Path, settings: dict[str, int], kernels: Path | None) -> list[list]:
    """The profile, cost, CPU seconds and seconds of each search, in a process of that tree's code."""
    environment = (
        os.environ | {"PYTHONPATH": str(tree)} | ({"NUMBA_CACHE_DIR": str(kernels)} if kernels else {})
    )
    command = [sys.executable, "-c", SEARCH, json.dumps(settings)]
    printed = subprocess.run(command, cwd=tree, env=environment, stdout=subprocess.PIPE, check=True).stdout
    return [json.loads(line) for line in printed.splitlines()]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkout", type=Path)
    parser.add_argument("--kernels", type=Path, help="a folder for the checkout's compiled kernels")
    parser.add_argument("--rounds", type=int, default=3, help="the fastest one counts")
    parser.add_argument("--workers", type=int, nargs="+", default=[1, 2])
    arguments = parser.parse_args()
    here = Path(__file__).parents[1]
    sides = {arguments.checkout.resolve().name: (arguments.checkout.resolve(), {}, arguments.kernels)}
    sides |= {f"workers={count}": (here, {"workers": count}, None) for count in arguments.workers}
    measured, costs = defaultdict(list), defaultdict(set)
    for _ in range(arguments.rounds):
        for name, side in sides.items():
            for profile, cost, *times in searches(*side):
                measured[profile, name].append(times)
                costs[profile].add(f"{cost:,.2f}")
    rows = [
        [
            profile,
            name,
            " or ".join(costs[profile]),
            *(f"{min(column):.2f}" for column in zip(*times, strict=True)),
        ]
        for (profile, name), times in sorted(measured.items())
    ]
    print(table_text([HEADINGS, *rows], "<<>>>"))
    if any(len(found) > 1 for found in costs.values()):
        raise SystemExit("the plans differ")


if __name__ == "__main__":
    main()
