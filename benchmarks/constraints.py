"""How well the memetic GA keeps a cap, and what constraints that do not bind cost it.

    python -m benchmarks.constraints FILE --price 2 --time-limit 30

A price on CO2 gives a plan whose CO2 then becomes a cap, without the price. The cheapest plan under that cap
costs no more than the first one does without its price.
"""

import argparse
from pathlib import Path

import dairy
import evo
from dairy.instance import QUANTITIES

CO2 = [{"of": "km", "weight": 0.8}, {"of": "load_km", "weight": 0.0001}, {"of": "lines", "weight": 60}]
"""Made-up factors on routes and on lots, so that both must give way."""


def loose_constraints(instance: dairy.Instance, plan: dairy.Plan, count: int) -> list[dict[str, object]]:
    """On each quantity in turn and over each span, at twice the plan's total or more."""
    totals = dairy.expression_values(instance, plan, list(QUANTITIES))
    names = [name for name in QUANTITIES if name != "short"]
    return [
        {
            "expression": names[number % len(names)],
            "over": ("plan", "day", "so_far")[number // len(names) % 3],
            "max": (2 + number) * totals[names[number % len(names)]] + 10_000,
        }
        for number in range(count)
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("instance", type=Path)
    parser.add_argument("--price", type=float, default=2)
    parser.add_argument("--loose", type=int, default=0, help="also solve with so many that do not bind")
    parser.add_argument("--time-limit", type=float, default=30)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--out", type=Path, default=Path("outputs/constraints"))
    options = parser.parse_args()
    plain = dairy.load_instance(options.instance)
    counted = dairy.with_rules(plain, [{"name": "co2", "terms": CO2}], [])

    def solved(label: str, instance: dairy.Instance) -> tuple[dairy.Plan, float]:
        plan = evo.solve(instance, evo.Memetic(time_limit=options.time_limit), seed=options.seed).plan
        dairy.write_instance(instance, options.out / "instances" / f"{plain.name}-{label}.json")
        dairy.write_plan(plan, options.out / "plans" / f"{plain.name}-{label}+memetic+{options.seed}.json")
        values = dairy.expression_values(counted, plan, ["cost", "co2"])
        print(f"{label}: cost without a price {values['cost']:,.2f}, CO2 {values['co2']:,.1f}", flush=True)
        return plan, values["co2"]

    plan, _ = solved("plain", counted)
    _, cap = solved(
        "priced", dairy.with_rules(plain, [{"name": "co2", "terms": CO2, "price": options.price}], [])
    )
    solved("capped", dairy.with_rules(counted, [], [{"expression": "co2", "max": cap}]))
    if options.loose:
        solved("loose", dairy.with_rules(counted, [], loose_constraints(counted, plan, options.loose)))


if __name__ == "__main__":
    main()
