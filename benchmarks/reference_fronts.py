"""The exact front at stored levels, against the stored least costs.

    python -m benchmarks.reference_fronts tests/data/instances/fronts.csv

The file has the columns instance, expression, max and cost, and the instances stand beside it.
"""

import argparse
from pathlib import Path

import pandas as pd

import dairy
import exact


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("levels", type=Path)
    parser.add_argument("--time-limit", type=float, default=300, help="for each subproblem")
    args = parser.parse_args()
    print("instance expression level stored_cost cost proven")
    for (name, expression), rows in pd.read_csv(args.levels).groupby(["instance", "expression"]):
        instance = dairy.read_instance(args.levels.with_name(f"{name}.json"))
        front = exact.solve_front(
            instance, ["cost", str(expression)], exact.Highs(args.time_limit), levels=rows["max"]
        )
        for point, stored in zip(front.points, rows["cost"], strict=True):
            print(
                name,
                expression,
                *point.levels,
                stored,
                point.plan and point.plan.cost,
                point.proven,
                flush=True,
            )


if __name__ == "__main__":
    main()
