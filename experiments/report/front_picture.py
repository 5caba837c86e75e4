"""The picture of a run's front, beside the reference's plans and its bound."""

from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from experiments.report.convergence import save_figure
from experiments.runs.solution import Solution


def write_front(solution: Solution, path: Path) -> None:
    """Draw the cost against each other objective. A solution with one objective has no such picture."""
    if (front := solution.front) is None:
        return
    others, rival = front.objectives[1:], solution.reference_front
    with matplotlib.rc_context({"text.parse_math": False}):
        figure = Figure(figsize=(1 + 5.5 * len(others), 4.2), layout="constrained")
        for at, axes in enumerate(figure.subplots(1, len(others), squeeze=False)[0], 1):
            if rival is not front:
                axes.plot(front.values[:, at], front.values[:, 0], "o", markersize=4, label="search")
            if rival:
                axes.plot(rival.values[:, at], rival.values[:, 0], "x", color="C1", label="reference")
            if solution.bound_set is not None and len(solution.bound_set):
                bounds = solution.bound_set[np.argsort(solution.bound_set[:, at])]
                least, limits = np.minimum.accumulate(bounds[:, 0]), axes.get_xlim()
                levels = [*bounds[:, at], max(limits[1], bounds[-1, at])]
                axes.step(levels, [*least, least[-1]], ":", where="post", color="C2", label="lower bound")
                axes.set_xlim(limits)
            unit = solution.instance.expression(others[at - 1]).unit
            axes.set(xlabel=others[at - 1] + f" ({unit})" * bool(unit), ylabel="cost")
            axes.ticklabel_format(style="plain", useOffset=False)
            axes.grid(alpha=0.3)
            axes.legend()
        figure.suptitle(solution.instance.name)
        save_figure(figure, path)
