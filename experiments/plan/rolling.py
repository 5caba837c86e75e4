"""`experiments.plan roll`: the input of a later plan."""

import logging
from pathlib import Path

import dairy
from dairy.io.labels import amount_text, day_text
from dairy.replanning.actuals import totals, with_lots_made
from experiments.console.invocation import command
from experiments.plan.plan_files import read_dated_plan
from experiments.plan.problem import day_number


def roll(source: str, plan_path: Path, to: str | None, target: Path) -> None:
    """Write the input that begins on day `to`, with the stock that the plan leaves the evening before."""
    logging.disable(logging.WARNING)  # The notices that still hold are given for the new input.
    try:
        instance = dairy.load_input(source).instance
    finally:
        logging.disable(logging.NOTSET)
    stored = read_dated_plan(plan_path, instance)
    plan = with_lots_made(stored.plan, totals(stored.annotations.made, "line"))
    day = None if to is None else day_number("--to", to, instance, range(2, instance.days + 2))
    rolled = dairy.roll(source, plan, target, day).instance
    at_plant, at_centers = (
        sum(row.quantity for row in rolled.opening_stock),
        rolled.centers.opening_stock.sum(),
    )
    print(f"wrote {target}: {rolled.days} day{'s' * (rolled.days > 1)}, from {day_text(rolled, 1)}")
    print(
        f"It opens with {amount_text(at_plant)} units at the plant and {amount_text(at_centers)} at centers."
    )
    empty = [day for day, orders in enumerate(rolled.centers.demand, start=1) if not orders.any()]
    step = (
        f"It has no orders on {len(empty)} of its days. Add any new orders" if empty else "Check its orders"
    )
    print(f"{step}, then run `{command('plan')} solve` on it.")
