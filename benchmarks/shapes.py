"""The memetic GA against the reference, on small plants of widely different shapes.

    python -m benchmarks.shapes --count 100

The reference solves each first. The search stops once it is as good as a proven optimum.
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

import dairy
import exact
from benchmarks.contenders import attempt


def draw(seed: int) -> dairy.Instance:
    """A `balanced` plant whose horizon, capacities, setup costs, roads and stock rules are drawn anew."""
    rng = np.random.default_rng([seed, 1])
    days, products = ((1, 5), (2, 4), (3, 3), (5, 2), (8, 1))[rng.integers(5)]
    families, centers = int(rng.integers(1, products + 1)), int(rng.integers(2, 5 if days > 3 else 7))
    counts = {"lines": int(rng.integers(1, 3)), "vehicles": int(rng.integers(1, 4))}
    size = dairy.Dimensions(
        centers=centers, products=products, families=families, recipes=families, days=days, **counts
    )
    plant = dairy.generate(size, "balanced", seed)
    speed, room, setups = rng.choice([0.5, 1, 3]), rng.choice([0.5, 1, 3]), rng.choice([0.1, 1, 10])
    detours = rng.choice([1, 1, 8], (centers + 1, centers + 1)) if rng.random() < 0.4 else 1
    changes = {
        "name": f"shape-{seed}",
        "lines.rate": speed * plant.lines.rate,
        "calendar.plant_capacity": speed * plant.calendar.plant_capacity,
        "vehicles.max_load": room * plant.vehicles.max_load,
        "vehicles.min_load": room * plant.vehicles.min_load * rng.choice([0, 0.5]),
        "vehicles.trip_cost": detours * plant.vehicles.trip_cost,
        "recipes.batch_cost": setups * plant.recipes.batch_cost,
        "lines.changeover_cost": setups * plant.lines.changeover_cost,
    }
    if rng.random() < 0.4:
        orders = plant.centers.demand.sum(axis=2).max(axis=0)
        changes |= {
            "centers.early_days": 2,
            "centers.storage_capacity": 1.5 * orders,
            "centers.holding_cost": 0.05,
        }
    return dairy.with_fields(plant, changes)


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--count", type=int, default=100)
    parser.add_argument("--first", type=int, default=0, help="the seed of the first plant")
    parser.add_argument("--time-limit", type=float, default=5, help="seconds of search")
    parser.add_argument("--reference-time-limit", type=float, default=5)
    parser.add_argument("--out", type=Path, default=Path("outputs/shapes"))
    options, rows = parser.parse_args(arguments), []
    for seed in range(options.first, options.first + options.count):
        instance = draw(seed)
        reference = exact.solve(instance, exact.Highs(time_limit=options.reference_time_limit))
        cost = (reference.plan or dairy.idle_plan(instance)).cost
        found = attempt(
            "memetic", instance, 0, options.time_limit, cost if reference.status == "optimal" else None
        )
        dairy.write_instance(instance, options.out / "instances" / f"{instance.name}.json")
        dairy.write_plan(found.plan, options.out / "plans" / f"{instance.name}+memetic+0.json")
        row = {"instance": instance.name, "status": str(reference.status), "reference": cost}
        rows.append(row | {"excess": found.plan.cost / cost - 1, "seconds": found.seconds})
        print(*rows[-1].values(), flush=True)
    runs = pd.DataFrame(rows)
    runs.to_csv(options.out / "runs.csv", index=False)
    print(
        f"{(runs['status'] == 'optimal').sum()} of {len(runs)} are proven. The search is "
        f"{runs['excess'].mean():.3%} above the reference on average, "
        f"and {runs['excess'].max():.3%} at worst."
    )


if __name__ == "__main__":
    main()
