"""How much a replan changes, and whether what-if gives the same verdicts with other seeds.

    python -m benchmarks.replanning INPUT --seeds 0 1 2

A base plan is made once and kept in the output folder. Each event then changes the input, and is planned from
that plan with the default charges and with `--change-cost 0`, which is the baseline. The breakdown stops the
busiest line at 11:00 on the second day, and the doubled product is the one with the largest orders.
"""

import argparse
import time
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np

import dairy
from dairy import Instance, Plan
from dairy.instance import array_fields
from dairy.io.labels import clock_minutes
from experiments.plan.planning import Result, make_plan
from experiments.plan.request import Request
from experiments.plan.what_if import compare

EVENTS = ("nothing", "breakdown", "doubled", "what-if")
_ELEVEN = 11 * 60


def broken(instance: Instance, plan: Plan) -> Instance:
    [(line, _)] = Counter(lot.line for lot in plan.lots if lot.day == 2).most_common(1)
    minutes = np.array(instance.lines.available_minutes)
    minutes[1, instance.position["lines"][line]] = _ELEVEN - clock_minutes(instance, 0)
    return dairy.with_fields(instance, {"lines.available_minutes": minutes})


def best_seller(instance: Instance) -> int:
    return int(instance.centers.demand.sum(axis=(0, 1)).argmax())


def doubled(instance: Instance, product: int) -> Instance:
    demand = np.array(instance.centers.demand)
    demand[:, :, product] *= 2
    return dairy.with_fields(instance, {"centers.demand": demand})


def with_one_more(instance: Instance, group: str, like: int) -> Instance:
    """With a copy of a line or a truck."""
    names = getattr(instance, group).name
    fields: dict[str, object] = {f"{group}.name": [*names, f"another {names[like]}"]}
    for owner, key, spec in array_fields():
        if group in spec.axes:
            members = [*range(len(names)), like]
            fields[f"{owner}.{key}"] = instance.array(f"{owner}.{key}").take(members, spec.axes.index(group))
    return dairy.with_fields(instance, fields)


def with_saturdays(instance: Instance) -> Instance:
    """The sixth day of each week gets the hours of the fifth."""
    days = np.arange(instance.days)
    keys = ("calendar.regular_minutes", "calendar.max_minutes", "calendar.overtime_cost")
    return dairy.with_fields(instance, {key: instance.array(key)[days - (days % 7 == 5)] for key in keys})


def saved(instance: Instance, path: Path) -> str:
    dairy.save_instance(instance, path)
    return str(path)


def replanned(label: str, request: Request, base: Plan, product: str) -> Result:
    started, result = time.monotonic(), make_plan(request)
    seconds, found, past = time.monotonic() - started, result.changes or (), result.problem.frozen.past
    soon = sum(change.day <= past.now.days_over + 3 for change in found)
    lots = [change.subject for change in found if change.subject.startswith("Lot of ")]
    others = sum(not subject.startswith(f"Lot of {product} on ") for subject in lots)
    routes = sum(change.subject.startswith("Route of ") for change in found)
    stands = all(
        row in getattr(base, kind) and row in getattr(result.plan, kind)
        for kind in ("lots", "routes")
        for row in getattr(past.plan, kind)
    )
    short = sum(each.quantity for each in result.shortages)
    print(
        f"{label}, seed {request.seed}: cost {result.plan.cost:,.0f}, {short:,.0f} units short, "
        f"{len(found)} changes, {soon} in the next three days, {routes} of routes, {len(lots)} of lots, "
        f"{others} of those not {product}; the past {'stands' if stands else 'HAS CHANGED'}; "
        f"{result.solution.result['seconds']:.1f} s of search, {seconds:.1f} s with reading and explaining",
        flush=True,
    )
    return result


def what_if(instance: Instance, request: Request, out: Path) -> None:
    others = {
        "another line": with_one_more(instance, "lines", 0),
        "another truck": with_one_more(instance, "vehicles", -1),
        "Saturdays": with_saturdays(instance),
    }
    _, *answers = compare(request, [saved(each, out / f"{name}.json") for name, each in others.items()])
    for name, each in zip(others, answers, strict=True):
        figures = f"{each.change:+,.0f}, noise {each.noise:,.0f}" if each.result else each.failure
        print(f"{name}, seed {request.seed}: {each.verdict}, {figures}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("input")
    parser.add_argument("--events", nargs="+", choices=EVENTS, default=EVENTS)
    parser.add_argument("--seeds", nargs="+", type=int, default=[0])
    parser.add_argument("--product", help="the one to double")
    parser.add_argument("--time-limit", type=float, default=30)
    parser.add_argument("--base-time-limit", type=float, default=60)
    parser.add_argument("--no-baseline", action="store_true")
    parser.add_argument("--out", type=Path, default=Path("outputs/replanning"))
    options = parser.parse_args()
    instance, out, start = dairy.load_instance(options.input), options.out, options.out / "plan.json"
    usual = Request(saved(instance, out / "nothing.json"), time_limit=options.time_limit, workers=1)
    if not start.exists():
        dairy.write_plan(make_plan(replace(usual, time_limit=options.base_time_limit)).plan, start)
    base = dairy.read_plan(start)
    product = instance.position["products"][options.product] if options.product else best_seller(instance)
    again = replace(usual, start=start)
    requests = {
        "nothing": again,
        "breakdown": replace(again, input=saved(broken(instance, base), out / "broken.json"), now="2T11:00"),
        "doubled": replace(again, input=saved(doubled(instance, product), out / "doubled.json")),
    }
    print(f"base: cost {base.cost:,.0f}", flush=True)
    for event in options.events:
        for seed in options.seeds:
            if event == "what-if":
                what_if(instance, replace(usual, seed=seed), out)
                continue
            request, name = replace(requests[event], seed=seed), instance.products.name[product]
            cost = replanned(event, request, base, name).plan.cost
            if not options.no_baseline:
                free = replanned(f"{event}, free", replace(request, change_cost=0), base, name).plan.cost
                print(f"{event}, seed {seed}: {cost / free - 1:+.2%} against the free plan", flush=True)


if __name__ == "__main__":
    main()
