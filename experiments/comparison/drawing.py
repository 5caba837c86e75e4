"""All figures of a comparison, and the files that need each run's history."""

from collections.abc import Mapping, Sequence

import pandas as pd

from experiments.comparison import diagrams, targets
from experiments.comparison.analysis import Comparison
from experiments.comparison.attainment import draw_attainment
from experiments.comparison.curves import curves_of, draw_convergence
from experiments.comparison.figures import Figures
from experiments.comparison.ioh import write_ioh
from experiments.comparison.tables import write_frame

NAMES = {
    "seconds": ("convergence", "time_to_target", "ecdf", "ert"),
    "evaluations": (
        "convergence_by_evaluations",
        "evaluations_to_target",
        "ecdf_by_evaluations",
        "ert_by_evaluations",
    ),
}


def write_figures(
    comparison: Comparison,
    histories: Mapping[str, pd.DataFrame],
    fronts: Mapping[str, pd.DataFrame],
    target: float,
    levels: Sequence[float],
    figures: Figures,
) -> None:
    """`target` is that of the time to target, and `levels` are those of the ECDF and the expected times."""
    diagrams.draw_critical_difference(figures, comparison)
    diagrams.draw_heatmap(figures, comparison)
    draw_attainment(figures, comparison.runs, fronts)
    for effort, (convergence, to_target, ecdf, ert) in NAMES.items():
        if not (curves := curves_of(comparison.runs, histories, effort)):
            continue
        draw_convergence(figures, convergence, curves, effort)
        targets.draw_ecdf(figures, to_target, curves, effort, [target])
        targets.draw_ecdf(figures, ecdf, curves, effort, levels)
        times = targets.expected_running_times(curves, levels)
        write_frame(times.reset_index(), figures.folder / f"{ert}.csv")
        targets.draw_expected_times(figures, ert, times, effort)
        if effort == "evaluations":
            write_ioh(comparison.runs, curves, figures.folder / "ioh")
