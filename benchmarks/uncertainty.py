"""The replay cost of the stochastic search against the best mark-up, or against the two-stage model.

    python -m benchmarks.uncertainty experiments/suites/balanced/*-{medium,large}-*.json
    python -m benchmarks.uncertainty experiments/suites/balanced/*-small-*.json --against two-stage

All plans are replayed on the same samples, which no solver has seen. The mark-ups share the time limit. The
difference is the stochastic plan's cost less the other's, with the 95% interval of the paired samples.
"""

import argparse
from pathlib import Path
from statistics import fmean

import dairy
import evo
import exact
from dairy import Forecast, Instance, Plan
from dairy.scenarios.outlook import Estimate
from dairy.scenarios.replay import replay, sample_demands

MARK_UPS = (0.05, 0.075, 0.1, 0.125)


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("instances", nargs="+", type=Path)
    parser.add_argument("--against", choices=["mark-ups", "two-stage"], default="mark-ups")
    parser.add_argument("--time-limit", type=float, default=60, help="seconds of search")
    parser.add_argument("--reference-time-limit", type=float, default=60)
    parser.add_argument("--spread", type=float, default=0.3)
    parser.add_argument("--samples", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=0)
    options, shares = parser.parse_args(arguments), []
    print("| Instance | Against | Its cost | Stochastic | Difference | 95% interval | Worst 5% |")
    print("| --- | --- | ---: | ---: | ---: | ---: | ---: |")
    for path in options.instances:
        instance = dairy.load_instance(path)
        forecast = dairy.Stochastic(options.spread).forecast(instance)
        variant = evo.Memetic(time_limit=options.time_limit)
        plan = evo.solve_stochastic(instance, variant, forecast, seed=options.seed)[1].plan
        rivals = (
            _marked_up(instance, options)
            if options.against == "mark-ups"
            else _two_stage(instance, forecast, options)
        )
        demands = sample_demands(instance, options.samples, options.spread, options.seed)
        own, replays = (
            replay(instance, plan, demands),
            {name: replay(instance, it, demands) for name, it in rivals.items()},
        )
        name, best = min(replays.items(), key=lambda rival: rival[1].mean_cost)
        mean, low, high = Estimate.of((own.costs - best.costs) / best.mean_cost)
        shares.append(mean)
        print(
            f"| `{instance.name}` | {name} | {best.mean_cost:,.0f} | {own.mean_cost:,.0f} | {mean:+.2%} "
            f"| {low:+.2%} to {high:+.2%} | {own.tail_cost / best.tail_cost - 1:+.1%} |",
            flush=True,
        )
    print(f"| Mean | | | | {fmean(shares):+.2%} | | |")


def _marked_up(instance: Instance, options: argparse.Namespace) -> dict[str, Plan]:
    variant = evo.Memetic(time_limit=options.time_limit / len(MARK_UPS))
    raised = {
        f"{share:.1%}": dairy.Uncertainty(0, "protect", [share] * 3).apply(instance) for share in MARK_UPS
    }
    return {name: evo.solve(each, variant, seed=options.seed).plan for name, each in raised.items()}


def _two_stage(instance: Instance, forecast: Forecast, options: argparse.Namespace) -> dict[str, Plan]:
    model = exact.solve_two_stage(instance, forecast, exact.Highs(time_limit=options.reference_time_limit))
    if model.plan is None or model.objective is None or model.bound is None:
        raise SystemExit(f"{instance.name}: the two-stage model found no plan; allow more time")
    return {
        "optimal"
        if model.status == "optimal"
        else f"{1 - model.bound / model.objective:.1%} open": model.plan
    }


if __name__ == "__main__":
    main()
