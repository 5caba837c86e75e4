import contextlib
import re
import sqlite3
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import dairy
import evo
from experiments import compare as command
from experiments import pipeline, run
from experiments.comparison import statistics
from experiments.comparison.analysis import compare
from experiments.comparison.runs import fetch_runs
from experiments.comparison.tables import as_text
from experiments.config.overrides import quoted
from experiments.tracking.store import experiment_id, open_store
from tests.experiments.commands import QUICK, load
from tests.experiments.frames import joined, runs_of


def test_runs_are_paired_by_instance_and_seed():
    costs = np.array([100, 900, 300, 700])
    runs = joined(
        *(runs_of("a", costs * scale, name) for name, scale in (("A", 1), ("B", 50))),
        *(runs_of("b", costs * scale * 1.01, name) for name, scale in (("A", 1), ("B", 50))),
    )
    comparison = compare(runs.sample(frac=1, random_state=0))
    (pair,) = comparison.pairs.itertuples()
    assert (pair.pairs, pair.wins, pair.effect, pair.p, pair.better) == (8, 8, -1, 2 / 2**8, "ga=a")
    assert pair.difference == pytest.approx(-0.01 / 1.01)
    assert list(comparison.groups["mean_rank"]) == [1, 2]
    assert comparison.warnings == ()


def test_more_is_better_for_fill_rate():
    runs = joined(
        runs_of("a", range(8), metrics_fill_rate=0.5), runs_of("b", range(8), metrics_fill_rate=0.75)
    )
    comparison = compare(runs, metric="fill_rate")
    assert comparison.pairs.loc[0, ["losses", "difference", "better"]].tolist() == [8, -0.25, "ga=b"]
    assert list(comparison.groups["mean_rank"]) == [2, 1]


def test_failed_runs_and_runs_without_a_bound_are_counted_apart():
    runs = runs_of("a", [1] * 4, metrics_gap_to_bound=[0.1, 0.3, np.nan, 0.9], finished=[True] * 3 + [False])
    group = compare(joined(runs, runs_of("b", [1], finished=False)), metric="gap_to_bound").groups
    assert group[["runs", "unfinished", "no_value"]].to_numpy().tolist() == [[2, 1, 1], [0, 1, 0]]
    assert group.loc[0, "median"] == pytest.approx(0.2)


@pytest.mark.parametrize(
    ("other", "warning"),
    [
        (runs_of("b", range(3)), "too few runs: 3 pairs, where it takes 6"),
        (runs_of("b", range(8), instance="B"), "instances differ"),
        (runs_of("b", range(8), **{"params_ga.time_limit": "5"}), "budgets differ: ga.time_limit"),
        (runs_of("b", range(8), metrics_seconds=9.0), "search times differ"),
        (runs_of("b", range(8), tags_code_version="2"), "code versions differ"),
        (runs_of("b", [1, 2], tags_own_modules=['{"a.py": "1"}', '{"a.py": "2"}']), "own code differs"),
        (runs_of("b", range(8), **{"params_ga.pmut": list("01010101")}), "differ in ga.pmut"),
        (runs_of("b", range(8), first_seed=8), "share no seed"),
        (runs_of("a", range(8)), "several runs of one instance and seed"),
        (runs_of("a", range(8), first_seed=8), "only one group"),
    ],
)
def test_an_unfair_comparison_gets_a_warning(other, warning):
    runs = joined(runs_of("a", range(8), metrics_seconds=1.0), other)
    assert warning in "\n".join(compare(runs, by=["ga"]).warnings)


def test_every_setting_that_differs_is_named():
    runs = joined(
        runs_of("a", range(8), params_exact="highs", **{"params_ga.pmut": "0.3", "params_exact.gap": "0.0"}),
        runs_of("a", range(8), params_exact="none", **{"params_ga.pmut": "0.1"}),
    )
    comparison = compare(runs)
    assert list(comparison.groups["group"]) == ["exact=highs ga.pmut=0.3", "exact=none ga.pmut=0.1"]
    assert comparison.settings.T.to_dict("list") == {
        "exact": ["highs", "none"],
        "exact.gap": ["0.0", "-"],
        "ga.pmut": ["0.3", "0.1"],
    }
    assert "the groups also differ in ga.pmut" in "\n".join(compare(runs, by=["exact"]).warnings)


def test_what_a_variant_sets_is_listed_but_stays_out_of_its_label():
    runs = joined(
        *(runs_of(ga, range(8), **{"params_ga.npop": npop}) for ga, npop in (("a", "6"), ("b", "99")))
    )
    comparison = compare(runs)
    assert list(comparison.groups["group"]) == ["ga=a", "ga=b"]
    assert re.search(r"ga.npop +6 +99", as_text(comparison))


def test_a_key_that_an_older_release_lacked_is_no_difference_at_its_default():
    old = runs_of("a", range(8))
    for workers, groups in (("1", 1), ("2", 2)):
        new = runs_of("a", range(8), first_seed=8, **{"params_ga.workers": workers})
        assert len(compare(joined(old, new)).groups) == groups


def test_small_groups_get_no_interval():
    comparison = compare(joined(runs_of("a", [1, 2, 3]), runs_of("b", range(1, 7))))
    assert comparison.groups["low"].isna().tolist() == [True, False]
    assert comparison.pairs["low"].isna().all()
    assert "takes 6 runs" in "\n".join(comparison.warnings)


def with_reference(ga, status, cost):
    """Two runs of cost 200, as release 1.0 logged them."""
    reference = {"tags_reference.status": status, "metrics_reference.cost": cost}
    return runs_of(ga, [200, 200], metrics_gap=(200 - cost) / 200, **reference)


def test_unproven_gaps_are_marked_and_gaps_to_the_idle_plan_left_out():
    runs = joined(
        with_reference("proven", "optimal", 180.0),
        with_reference("unproven", "time_limit", 190.0),
        with_reference("void", "time_limit", 1000.0),
    )
    comparison = compare(runs, metric="gap")
    assert comparison.groups["no_value"].tolist() == [0, 0, 2]
    text = as_text(comparison)
    assert "10.00% " in text
    assert " 5.00%*" in text
    assert "-400" not in text
    assert "* against a plan of the reference that is not proven" in text
    assert "*" not in as_text(compare(runs))
    with pytest.raises(dairy.InputError, match="because it found no plan"):
        compare(runs_of("a", [1], tags_gap_note="it found no plan"), metric="gap")


def test_a_logged_bound_that_another_runs_plan_refutes_is_left_out():
    claim = {"metrics.reference.bound": 180.0, "metrics.gap_to_bound": 0.1}
    runs = joined(with_reference("a", "optimal", 180.0).assign(**claim), runs_of("b", [170]))
    comparison = compare(runs, metric="gap_to_bound")
    assert comparison.groups["runs"].tolist() == [0, 0]
    assert "the bound of 2 of 3 runs is above" in "\n".join(comparison.warnings)
    assert compare(runs, metric="gap").groups["unproven"].tolist() == [2, 0]


def test_each_instance_has_one_best_known_cost():
    stale = runs_of("a", [200], metrics_gap_to_best=0.0, **{"metrics_best_known.cost": 200.0})
    runs = joined(stale, with_reference("b", "time_limit", 150.0), runs_of("c", [0], "B"))
    assert compare(runs, metric="gap_to_best").groups["median"].tolist() == [0.25, 0.25, 0]


def test_a_variant_is_not_called_different_from_itself_more_often_than_the_level_allows():
    instance, variant = dairy.generate("medium", "balanced"), evo.PaperGA(generations=1, npop=4)
    costs = [evo.solve(instance, variant, seed=seed).plan.cost for seed in range(90)]
    assert len(set(costs)) > 45
    rng, trials, alarms = np.random.default_rng(0), 200, 0
    for trial in range(trials):
        draws = rng.choice(costs, (3, 15), replace=False)
        tests = (statistics.wilcoxon(statistics.relative_differences(*two)) for two in combinations(draws, 2))
        p_values = statistics.holm([test.p_value for test in tests])
        alarms += min(p_values) <= 0.05
        if trial < 3:  # The whole comparison takes the same steps, in ten times the time.
            runs = joined(*(runs_of(str(n), draw, first_seed=15 * n) for n, draw in enumerate(draws)))
            assert compare(runs, by=["ga"]).pairs["p_holm"].tolist() == p_values
    print(f"{alarms} false alarms in {trials} comparisons")
    assert stats.binomtest(alarms, trials, 0.05, alternative="greater").pvalue > 0.05


def test_the_command_compares_the_last_sweep_and_writes_tables_and_figures(workspace, capsys):
    name = 'it\'s "$x^$" 100%'
    assert run.main(["-m", *QUICK, "hydra.sweep.dir=earlier"]) == 0
    sweep = ["ga.pmut=0,1", "seed=0,1", f"+tracking.tags.sweep={quoted(name)}"]
    assert run.main(["-m", *QUICK, *sweep]) == 0
    assert command.main(["--out", "last", "--no-figures"]) == 0
    assert pd.read_csv("last/groups.csv")[["group", "runs"]].to_numpy().tolist() == [
        ["ga.pmut=0", 2],
        ["ga.pmut=1", 2],
    ]
    assert "too few runs" in capsys.readouterr().out
    choice = ["--sweep", name, "earlier", "--filter", "params.seed = '0'"]
    assert command.main([*choice, "--by", "sweep", "--out", "both", "--formats", "png"]) == 0
    assert pd.read_csv("both/groups.csv")["runs"].tolist() == [1, 2]
    assert {path.name for path in Path("both").glob("*.png")} == {
        "convergence.png",
        "time_to_target.png",
        "convergence_by_evaluations.png",
        "evaluations_to_target.png",
        "critical_difference.png",
        *(f"{name}{effort}.png" for name in ("ecdf", "ert") for effort in ("", "_by_evaluations")),
    }
    assert len(list(Path("both/ioh").rglob("*.dat"))) == 2
    for bad in (["--sweep=none"], ["--by=ga.pmutt"], ["--metric=costs"], ["--filter=seed"], ["--level=5"]):
        assert command.main(bad) == 2


def group_sizes(*arguments):
    assert command.main([*arguments, "--no-figures", "--out", "out"]) == 0
    return dict(pd.read_csv("out/groups.csv")[["group", "runs"]].to_numpy().tolist())


@pytest.mark.parametrize("with_ids", [True, False], ids=["today", "release-1.0"])
def test_sweeps_that_share_a_name_are_not_pooled(with_ids, workspace):
    for month, seeds in (("jan", "0,1"), ("feb", "2")):
        assert run.main(["-m", *QUICK, f"seed={seeds}", f"hydra.sweep.dir={month}/sweep"]) == 0
    if not with_ids:
        with contextlib.closing(sqlite3.connect("outputs/mlflow.db")) as database, database:
            database.execute("DELETE FROM tags WHERE key = 'sweep_id'")
    assert group_sizes() == {"all runs": 1}
    assert group_sizes("--sweep", "jan/sweep") == {"all runs": 2}
    assert group_sizes("--sweep", "sweep") == {"sweep=feb/sweep": 1, "sweep=jan/sweep": 2}
    assert group_sizes("--sweep", "sweep", "--by", "ga") == {"ga=paper": 3}


@pytest.mark.parametrize("kept_in", ["store", "cache"])
def test_an_earlier_sweep_is_measured_against_a_later_and_cheaper_plan(kept_in, workspace):
    assert run.main(["-m", *QUICK, "ga.generations=0", "size=medium", "hydra.sweep.dir=early"]) == 0
    if kept_in == "store":
        assert run.main([*QUICK, "size=medium", "cache=null", "hydra.run.dir=late"]) == 0
        best = load("late/result.json")["cost"]
    else:
        instance = dairy.generate("medium", "balanced")
        best = pipeline.solve(instance, evo.PaperGA(generations=5), cache="outputs/cache").plan.cost
    group_sizes("--sweep", "early", "--metric", "gap_to_best")
    cost = load("early/0/result.json")["cost"]
    assert best < cost
    assert pd.read_csv("out/runs.csv")["gap_to_best"].tolist() == [pytest.approx(1 - best / cost)]


def test_without_a_store_the_command_says_so_and_makes_none(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert command.main([]) == 2
    assert "no MLflow store" in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_more_runs_than_a_page_holds_are_all_read(workspace):
    client = open_store()
    model = client.create_run(experiment_id(client, "many"), tags={"sweep": "big", "instance_hash": "A"})
    with contextlib.closing(sqlite3.connect("outputs/mlflow.db")) as database, database:
        for table in ("runs", "tags"):  # Copied in SQL, as MLflow would take half a minute.
            rows = pd.read_sql(
                f"SELECT * FROM {table} WHERE run_uuid = ?", database, params=[model.info.run_id]
            )
            copies = rows.drop(columns="run_uuid").merge(pd.Series(range(2100), name="run_uuid"), how="cross")
            copies.to_sql(table, database, if_exists="append", index=False)
    assert len(fetch_runs(client, ["big"])) == 2101
