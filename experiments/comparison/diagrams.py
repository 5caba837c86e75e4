"""The figures of the groups' final values: their ranks, and a heatmap of two settings."""

import numpy as np
import pandas as pd
from matplotlib.ticker import PercentFormatter

from experiments.comparison import grouping, statistics
from experiments.comparison.analysis import HIGHER_IS_BETTER, Comparison
from experiments.comparison.by_instance import ranking
from experiments.comparison.figures import Figures
from experiments.console.summary import shown


def draw_critical_difference(figures: Figures, comparison: Comparison) -> None:
    """Demšar's diagram: the mean ranks, with a bar over groups that Nemenyi's test cannot tell apart."""
    if (ranked := ranking(comparison)) is None:
        return
    from scikit_posthocs import critical_difference_diagram  # It takes seconds to import.

    ranks, level = ranked.ranks, comparison.level
    critical = statistics.critical_difference(len(ranks), ranked.blocks, level)
    # Nemenyi's test counts only once Friedman's has found a difference.
    apart = (np.abs(np.subtract.outer(*[ranks.to_numpy()] * 2)) >= critical) & (ranked.p_value <= level)
    p_values = pd.DataFrame(np.where(apart, 0.0, 1.0), ranks.index, ranks.index)
    with figures.drawing("critical_difference", height=2.2 + 0.2 * len(ranks)) as axes:
        critical_difference_diagram(
            ranks,
            p_values,
            cd=critical,
            color_palette={group: f"C{at}" for at, group in enumerate(ranks.index)},  # as in the curves
            ax=axes,
            label_fmt_left="{label} ({rank:.2f}) ",
            label_fmt_right=" ({rank:.2f}) {label}",
            text_h_margin=0.05 * len(ranks),
        )
        axes.set_xticks(range(1, len(ranks) + 1))
        axes.margins(y=0.15)
        axes.tick_params(pad=0)
        for _ in range(3):  # The labels move with the axes, so the layout settles only after some passes.
            axes.figure.figure.draw_without_rendering()
        axes.figure.suptitle(
            f"Mean rank by {comparison.metric} over {ranked.blocks} {ranked.over}, at level {level:g}"
        )


def draw_heatmap(figures: Figures, comparison: Comparison) -> None:
    """Each group's median, if two settings define the groups."""
    if len(comparison.keys) != 2:
        return
    runs, (down, across) = comparison.runs, comparison.keys
    table = runs["scaled"].groupby([grouping.column(runs, key) for key in comparison.keys]).median().unstack()
    table = table.loc[sorted(table.index, key=_by_number), sorted(table.columns, key=_by_number)]
    with figures.drawing("heatmap", height=min(2 + 0.45 * len(table), 9)) as axes:
        colors = "viridis" if comparison.metric in HIGHER_IS_BETTER else "viridis_r"  # Bright is good.
        image = axes.imshow(table, cmap=colors, aspect="auto")
        for (row, column), value in np.ndenumerate(table.to_numpy()):
            is_dark = np.isfinite(value) and np.mean(image.to_rgba(np.array(value))[:3]) < 0.42
            text = shown(value, comparison.form)
            axes.text(column, row, text, ha="center", va="center", color="white" if is_dark else "black")
        axes.set_xticks(range(table.shape[1]), table.columns)
        axes.set_yticks(range(table.shape[0]), table.index)
        axes.set(xlabel=across, ylabel=down, title=f"Median {comparison.measure}")
        axes.figure.colorbar(
            image, format=PercentFormatter(1) if comparison.form.endswith("%") else "{x:,.10g}"
        )


def _by_number(text: str) -> tuple[float, str]:
    try:
        return float(text), text
    except ValueError:
        return np.inf, text
