import math
import shutil
import signal
from pathlib import Path

import pandas as pd
import pytest
from filelock import FileLock

import dairy
from experiments.config.hydra_app import SHIPPED_CONFIGS, parse
from experiments.console.table_files import as_latex, as_markdown
from experiments.runs.manifest import read_manifest
from experiments.study import results, tables
from experiments.study.cells import cells_of
from experiments.study.columns import MEASURED
from experiments.study.definition import Study
from experiments.study.running import main
from experiments.sweeps.campaign import Campaign
from experiments.tracking.store import open_store
from tests.experiments.campaigns import logged, signalled, users_file
from tests.experiments.commands import load
from tests.instances import FOLDER

pytestmark = pytest.mark.usefixtures("workspace")

OUT = Path("outputs/studies/mine")
SHIPPED = sorted((SHIPPED_CONFIGS / "study").glob("*.yaml"))
ONE_ORDER = [
    f"instance='{FOLDER / 'rule-one-of-everything.json'}'",
    "exact=none",
    "ga.npop=4",
    "ga.generations=1",
]
TRUCKS = {"overrides": ONE_ORDER, "field": "vehicles.max_load", "values": [100, 60], "seeds": [0, 1]}


def own(content):
    return users_file("study", content)


@pytest.mark.pictures
def test_a_users_study_of_a_field_gives_tables_figures_and_nested_runs_and_skips_what_is_done():
    arguments = own(TRUCKS | {"replay": {"samples": 20}})
    assert main(arguments) == 0
    table = pd.read_csv(OUT / "table.csv")
    assert table[["value", "runs", "QB", "UnmD"]].to_numpy().tolist() == [[100, 2, 50, 0], [60, 2, 30, 40]]
    assert table["QB_change"].tolist() == pytest.approx([0, -0.4])
    assert table["replay_tail_cost"][1] > table["replay_cost"][1] > table["replay_cost"][0]
    parent, children = logged(OUT)
    assert parent.info.status == "FINISHED"
    assert sorted(child.data.metrics["QB_change"] for child in children) == pytest.approx([-0.4, -0.4, 0, 0])
    assert len({child.data.tags["source_hash"] for child in children}) == 1
    artifacts = {item.path for item in open_store().list_artifacts(parent.info.run_id)}
    assert artifacts == {"cells.csv", "table.csv", "table.md", "table.tex", "figure.png", "figure.svg"}

    written = {path: path.stat().st_mtime_ns for path in OUT.glob("*/plan.json")}
    assert main(arguments) == 0
    assert logged(OUT)[0].info.run_id == parent.info.run_id
    assert [point.value for point in open_store().get_metric_history(parent.info.run_id, "all QB")] == [
        50,
        30,
    ]
    assert main([*arguments, "study.values=[100,80,60]"]) == 0
    assert {path: path.stat().st_mtime_ns for path in written} == written
    assert len(logged(OUT)[1]) == len(list(OUT.glob("*/plan.json"))) == 6


def test_a_study_of_a_setting_reports_the_reference_and_the_penalty():
    overrides = [*ONE_ORDER, "exact=plain"]
    assert main(own({"overrides": overrides, "setting": "uncertainty.alpha", "values": [0.5]})) == 0
    (row,) = pd.read_csv(OUT / "table.csv").itertuples()
    assert (row.reference_proven, row.reference_QB, row.gap) == pytest.approx((1, 45, 0))
    assert row.objective == pytest.approx(row.reference_objective) == pytest.approx(row.cost + 100)


def test_variants_are_compared_on_files_at_equal_evaluations_or_equal_time_against_one_best_value():
    Path("plants").mkdir()
    for name in ("balanced-small-07", "balanced-small-09"):
        shutil.copy(FOLDER / f"{name}.json", "plants")
    content = {
        "overrides": ["exact=none", "cache=null", "ga.npop=4"],
        "setting": "ga",
        "values": {"timed": "unstaged", "few": "paper", "many": "paper"},
        "row_overrides": {"few": ["ga.evaluations=4"]},
        "budget": {"evaluations": 400},
        "equal_time": {"timed": "many"},
        "columns": ["evaluations", "gap_to_best"],
    }
    assert main([*own(content), "instance=glob(plants/*.json)"]) == 0
    cells = pd.read_csv(OUT / "cells.csv").set_index(["value", "instance"]).sort_index()
    assert cells.loc[["few", "many"], "evaluations"].tolist() == [4, 4, 400, 400]
    limits = [read_manifest(OUT / number).settings for number in "45"]
    assert [limit["ga.time_limit"] for limit in limits] == pytest.approx(
        cells.loc["many", "seconds"].tolist(), abs=1e-3
    )
    assert {(limit["ga.evaluations"], limit["ga.generations"]) for limit in limits} == {(None, None)}
    # The first cell had no better plan to compare with when it ran.
    assert load(OUT / "0" / "result.json")["gap_to_best"] == 0 < cells.loc["few", "gap_to_best"].iloc[0]
    lowest = cells["cost"].groupby("instance").transform("min")
    assert cells["gap_to_best"].tolist() == pytest.approx((1 - lowest / cells["cost"]).tolist(), abs=1e-8)


def test_a_row_is_marked_if_any_of_its_references_is_unproven():
    study = Study(setting="x", values=["a", "b", "c"], columns=["gap", "gap_to_best"])
    cells = cells_with("abc", [1] * 6).assign(gap=[0.1, 0.1, 0.2, 0.2, None, None], gap_to_best=0.5)
    proven, unproven = ({"gap": 0.1, "reference": {"status": status}} for status in ("optimal", "time_limit"))
    behind = {("all", "a"): [proven, proven], ("all", "b"): [proven, unproven]}
    assert tables.as_text(study, results.by_row(study, cells), behind)[1:] == [
        ["a", "10.00%", "50.00%"],
        ["b", "20.00%*", "50.00%"],
        ["c", "-", "50.00%"],
    ]


def test_an_infeasible_cell_is_listed_and_counted_apart(capsys):
    stock = {"fits": [], "overfull": [{"product": "P1", "made_day": 0, "quantity": 500}]}
    instance = dairy.with_fields(
        dairy.read_instance(FOLDER / "rule-one-of-everything.json"),
        {"storage_capacity": 200, "products.pallets_per_unit": 1},
    )
    dairy.write_instance(instance, "small store.json")
    arguments = own({"overrides": ONE_ORDER, "field": "opening_stock", "values": stock})
    assert main([*arguments, "instance='small store.json'"]) == 1
    assert "overfull" in capsys.readouterr().err
    assert pd.read_csv(OUT / "table.csv")["unfinished"].tolist() == [0, 1]
    assert logged(OUT)[0].info.status == "FAILED"


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGTERM])
def test_a_killed_study_resumes_with_no_cell_lost_or_doubled(number):
    arguments = own(TRUCKS | {"values": [100, 60, 80], "seeds": [0]})

    def second_cell_runs():
        manifest = read_manifest(OUT / "1")
        return manifest and manifest.mlflow_run_id

    assert signalled("study", arguments, number, second_cell_runs) != 0
    assert logged(OUT)[0].info.status == ("KILLED" if number == signal.SIGTERM else "RUNNING")
    first = read_manifest(OUT / "0")
    assert main(arguments) == 0
    assert read_manifest(OUT / "0") == first
    _, children = logged(OUT)
    assert len({child.info.run_name for child in children}) == len(children) == 3
    assert {child.info.status for child in children} == {"FINISHED"}


@pytest.mark.parametrize("name", [path.stem for path in SHIPPED if "factors:" not in path.read_text()])
def test_each_shipped_study_composes(name):
    quick = Campaign.read(parse("study", [f"study={name}", "quick=true"]), "study")
    campaign = Campaign.read(parse("study", [f"study={name}"]), "study")
    study, short = campaign.definition(Study), quick.definition(Study)
    assert len(short.seeds) * len(short.instance_seeds) < len(study.seeds) * len(study.instance_seeds)
    series, first = next(iter(study.series.items()))
    assert short.budget or quick.settings([*short.overrides, *first]).variant.generations <= 300
    ends = dict(list(study.rows.items())[-2:])
    cells = cells_of(
        campaign, study.model_copy(update={"values": ends, "series": {series: first}, "instance_seeds": [0]})
    )
    assert (campaign.folder.name, quick.folder.name) == (name, f"{name}-quick")
    assert len({tuple(cell.job.overrides) for cell in cells}) == 2 * len(study.seeds)
    assert len({cell.job.tags["source_hash"] for cell in cells}) == (2 if study.redraw else 1)


@pytest.mark.parametrize(
    ("changes", "arguments", "message"),
    [
        ({"field": "vehicles.max_lode"}, [], "max_load"),
        ({"values": [100, -5]}, [], "the value -5"),
        ({"values": [60, 60]}, [], "once"),
        ({"seeds": [1, 1]}, [], "study.seeds"),
        ({"setting": "ga.pmut"}, [], "either"),
        ({"field": None, "setting": "ga.pmut"}, [], "ga.pmut must be"),
        ({"base": 7}, [], "base must be"),
        ({"columns": ["profit"]}, [], "study.columns"),
        ({"seed": [1]}, [], "study.seed"),
        ({"equal_time": {"60": "70"}}, [], "not 70"),
        ({"equal_time": {"60": "100", "100": "60"}}, [], "a budget of its own"),
        ({"budget": {"evaluations": 9}}, ["ga.stall=3"], "set by the study"),
        ({"instances": "nowhere/*.json"}, [], "matches no file"),
        ({}, ["instance=glob(nowhere/*.json)"], "matches no file"),
        ({}, ["seed=3"], "set by the study"),
        ({}, ["quick=maybe"], "quick"),
        ({}, ["study=table9"], "table4"),
    ],
)
def test_a_bad_study_is_refused_before_any_run(changes, arguments, message, capsys):
    assert main([*own(TRUCKS | changes), *arguments]) == 2
    assert message in capsys.readouterr().err
    assert not list(Path().rglob("run.json"))


def test_a_folder_in_use_is_refused(capsys):
    with FileLock(OUT / ".lock"):
        assert main(own(TRUCKS)) == 1
    assert "in use" in capsys.readouterr().err


def cells_with(values, costs):
    """Two seeds for each value; a cost of NaN stands for a failed cell."""
    cells = pd.DataFrame(
        {"series": "all", "value": [value for value in values for _ in range(2)], "instance_seed": 0}
    )
    cells = cells.assign(
        seed=cells.index % 2, status=["failed" if math.isnan(cost) else "finished" for cost in costs]
    )
    return cells.assign(**dict.fromkeys(MEASURED, math.nan) | {"cost": costs})


def test_a_change_compares_only_the_seeds_that_finished_in_both_rows():
    study = Study(setting="x", values=["a", "b"])
    rows = results.by_row(study, cells_with("ab", [100, 1000, 110, math.nan]))
    assert rows["cost"].tolist() == [550, 110]
    assert rows["cost_change"].tolist() == pytest.approx([0, 0.1])


def test_labels_stay_text_in_every_table():
    labels = ["=1+1", r"[a|b] <i>$_\x{} 5%"]
    study = Study(setting="x", values=labels, columns=["cost"])
    rows = results.by_row(study, cells_with(labels, [1, 1, 2, 2]))
    tables.write_numbers(rows, Path("t.csv"))
    text = tables.as_text(study, rows, {})
    assert pd.read_csv("t.csv")["value"].tolist() == ["'=1+1", labels[1]]
    assert r"| \[a\|b\] \<i\>\$\_\\x{} 5% | 2 |" in as_markdown(text)
    escaped = r"{[}a\textbar{}b] \textless{}i\textgreater{}\$\_\textbackslash{}x\{\} 5\% & 2 \\"
    assert escaped in as_latex(text)
