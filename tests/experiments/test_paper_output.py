"""What `compare` gives for a paper: curves against the best known cost, tables, diagrams and IOH files."""

import json
import math
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest

from experiments.comparison import diagrams, statistics
from experiments.comparison.analysis import compare
from experiments.comparison.by_instance import by_instance, ranking
from experiments.comparison.curves import curves_of, draw_convergence
from experiments.comparison.figures import Figures
from experiments.comparison.ioh import write_ioh
from experiments.comparison.tables import as_text, write_tables
from experiments.comparison.targets import expected_running_times, time_to_target
from tests.experiments.frames import joined, runs_of

SEEDS = np.arange(8)


def curves(runs, *bests):
    """Each run's best cost after 10, 20, ... evaluations."""
    histories = [pd.DataFrame({"best": it, "evaluations": 10.0 * np.arange(1, len(it) + 1)}) for it in bests]
    return curves_of(compare(runs).runs, dict(enumerate(histories)), "evaluations")


def test_curves_are_measured_from_the_best_known_cost_and_not_from_the_best_of_these_runs():
    runs = joined(runs_of("a", [117], **{"metrics_best_known.cost": 100.0}), runs_of("a", [500], "B"))
    found = curves(runs, [5000, 150, 117], [500])
    assert found[0].excess.tolist() == pytest.approx([9, 0.5, 0.17])
    assert [time_to_target(curve.checked, 0.01) for curve in found.values()] == [math.inf, 10]


@pytest.mark.parametrize(
    "sign",
    [
        {"metrics_best": 50.0, "params_ga.decoder._target_": "mine.Rosy"},
        {"tags_details.unchecked_fitness": "Rosy"},
    ],
    ids=["its curve ends below its cost", "the run says so"],
)
def test_a_decoder_that_flatters_itself_is_named_and_labelled_and_reaches_no_target(sign, tmp_path):
    runs = joined(runs_of("honest", [100]), runs_of("rosy", [120], **sign))
    assert "Rosy disagree with its checked plans" in "\n".join(compare(runs).warnings)
    found = curves(runs, [130, 100], [60, 50])
    assert [time_to_target(curve.checked, 0.01) for curve in found.values()] == [20, math.inf]
    draw_convergence(Figures(tmp_path, ["svg"]), "bands", found, "evaluations")
    drawn = (tmp_path / "bands.svg").read_text()
    assert ("rosy (the search's own fitness" in drawn, "honest (" in drawn) == (True, False)


def test_the_median_of_a_group_does_not_pool_the_costs_of_unlike_instances():
    runs = joined(
        *(runs_of("a", [cost], name) for cost, name in ((1, "S"), (101, "M"), (1e4, "L"))),
        *(runs_of("b", [cost], name) for cost, name in ((2, "S"), (100, "M"), (2e4, "L"))),
    )
    comparison = compare(runs)
    assert comparison.groups["median"].tolist() == [0, 0.5]
    assert as_text(comparison).startswith("gap to the best known cost by group")


def test_the_expected_running_time_charges_the_failed_runs_to_the_successes():
    found = curves(runs_of("a", [100, 110, 100]), [150, 100, 100], [150, 120, 110], [100])
    times = expected_running_times(found, [-1, 0.01, 0.2])
    assert times["ert"].tolist() == [math.inf, (20 + 30 + 10) / 2, (20 + 20 + 10) / 3]
    assert times["successes"].tolist() == [0, 2, 3]


def test_the_critical_difference_is_that_of_demsars_example():
    """Demšar (2006), section 3.2.2: four classifiers on 14 data sets."""
    assert [round(statistics.critical_difference(4, 14, level), 2) for level in (0.05, 0.1)] == [1.25, 1.12]


@pytest.fixture(scope="module")
def three_groups():
    """On A the first wins with every seed, and on B with half of them."""
    return compare(
        joined(
            runs_of("x_1", 100 + SEEDS),
            runs_of("y & $z^$", 200 + 2 * SEEDS),
            runs_of("zz", 300 + SEEDS),
            runs_of("x_1", 500 + SEEDS, "B 5%"),
            runs_of("y & $z^$", 508 - SEEDS, "B 5%"),
            runs_of("zz", 600 + SEEDS, "B 5%"),
        )
    )


def test_the_best_mean_is_bold_and_marked_only_where_it_beats_every_other_group(three_groups, tmp_path):
    cells = by_instance(three_groups)
    assert list(cells.index[cells["best"]]) == [("A", "x_1"), ("B 5%", "x_1")]
    assert list(cells.index[cells["significant"]]) == [("A", "x_1")]
    assert ranking(three_groups).ranks.tolist() == [1, 2, 3]
    assert ranking(three_groups).blocks == 2
    write_tables(three_groups, tmp_path)
    table = (tmp_path / "by_instance.tex").read_text()
    assert r"A & \textbf{103.50}$^\dagger$ $\pm$ 2.45 & 207.00 $\pm$ 4.90 &" in table
    assert r"B 5\% & \textbf{503.50} $\pm$ 2.45 &" in table


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_the_tables_and_diagrams_compile_in_a_paper(three_groups, tmp_path):
    write_tables(three_groups, tmp_path)
    diagrams.draw_critical_difference(Figures(tmp_path, ["pdf"]), three_groups)
    (tmp_path / "paper.tex").write_text(
        r"\documentclass{article}\usepackage{booktabs,graphicx}\begin{document}"
        r"\input{by_instance}\input{pairs}\includegraphics{critical_difference}\end{document}"
    )
    done = subprocess.run(["pdflatex", "-interaction=batchmode", "paper"], cwd=tmp_path, check=False)
    assert done.returncode == 0, (tmp_path / "paper.log").read_text()


def test_two_settings_get_a_heatmap_in_the_order_of_their_numbers(tmp_path):
    cells = [(npop, pmut) for npop in (100, 20) for pmut in (1, 2)]
    runs = joined(
        *(runs_of("a", [n + p], **{"params_ga.npop": str(n), "params_ga.pmut": str(p)}) for n, p in cells)
    )
    diagrams.draw_heatmap(Figures(tmp_path, ["svg"]), compare(runs))
    drawn = (tmp_path / "heatmap.svg").read_text()
    places = [drawn.index(f"<!-- {cost}.00 -->") for cost in (21, 22, 101, 102)]
    assert places == sorted(places)


def test_the_ioh_files_have_each_runs_gains_from_its_first_evaluation_to_its_last(tmp_path):
    runs = runs_of("a", [100, 110])
    write_ioh(compare(runs).runs, curves(runs, [150, 100, 100], [110, 110, 110]), tmp_path)
    (described,) = tmp_path.rglob("*.json")
    (scenario,) = json.loads(described.read_text())["scenarios"]
    assert [(run["evals"], run["best"]["evals"], round(run["best"]["y"])) for run in scenario["runs"]] == [
        (30, 20, 100),
        (30, 10, 110),
    ]
    assert (described.parent / scenario["path"]).read_text().replace(".000000", "").splitlines() == [
        *("evaluations raw_y", "1 1000", "10 150", "20 100", "30 100"),
        *("evaluations raw_y", "1 1000", "10 110", "30 110"),
    ]
