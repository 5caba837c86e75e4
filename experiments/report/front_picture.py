"""The picture of a run's front, beside the reference's plans and its bound."""

from itertools import product
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

from experiments.report.convergence import save_figure
from experiments.report.trade_offs import NEAR, axis_label, bound_steps, view
from experiments.runs.solution import Solution


def write_front(solution: Solution, path: Path) -> None:
    """Draw the cost against each other objective. A solution with one objective has no such picture."""
    if (front := solution.front) is None:
        return
    others, rival = range(1, len(front.objectives)), solution.reference_front
    with matplotlib.rc_context({"text.parse_math": False}):
        figure = Figure(figsize=(11, 0.4 + 3.8 * len(others)), layout="constrained")
        panels = figure.subplots(len(others), 2).flat
        for (at, is_near), axes in zip(product(others, (True, False)), panels, strict=True):
            x, y = view(solution, at, is_near=is_near)
            if rival is not front:
                axes.plot(front.values[:, at], front.values[:, 0], "o", markersize=3, label="search")
            if rival:
                axes.plot(rival.values[:, at], rival.values[:, 0], "x", color="C1", label="reference")
            if solution.bound_set is not None and len(solution.bound_set):
                steps = bound_steps(solution.bound_set, at, x[1])
                axes.step(*steps, ":", where="post", color="C2", label="lower bound")
            axes.set(
                xlim=x, ylim=y, xlabel=axis_label(solution.instance, front.objectives[at]), ylabel="cost"
            )
            axes.set_title(f"up to {NEAR:.0%} more cost" if is_near else "all plans", fontsize="medium")
            axes.ticklabel_format(style="plain", useOffset=False)
            axes.grid(alpha=0.3)
            axes.legend()
        figure.suptitle(solution.instance.name)
        save_figure(figure, path)
