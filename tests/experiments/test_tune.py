import json
import shutil
import signal
from pathlib import Path

import pytest

import evo
from experiments.config.hydra_app import SHIPPED_CONFIGS, parse
from experiments.config.settings import read_settings
from experiments.sweeps.campaign import Campaign
from experiments.tune.definition import Tuning
from experiments.tune.running import main
from experiments.tune.space import Space
from experiments.tune.trials import Trial, Trials, score
from experiments.tune.validation import validate
from tests.experiments.campaigns import logged, signalled, users_file
from tests.instances import FOLDER

pytestmark = pytest.mark.usefixtures("workspace")

OUT = Path("outputs/tuning/mine")
SMALL = {
    "overrides": ["size=medium", "profile=balanced"],
    "budget": {"evaluations": 120},
    "space": {"ga.npop": {"low": 4, "high": 30}, "ga/selection": ["rank", "tournament"]},
    "trials": 6,
    "training": {"instance_seeds": [10, 11, 12], "seeds": [10]},
    "test": {"instance_seeds": [0], "seeds": [0]},
}


def own(changes=None):
    return users_file("tune", SMALL | (changes or {}))


def trials_in(folder):
    return json.loads((folder / "trials.json").read_text())["trials"]


def test_a_killed_tuning_ends_as_an_unbroken_one_with_a_config_that_repeats_its_test_run(capsys):
    assert signalled("tune", own(), signal.SIGKILL, (OUT / "trials.json").exists) == -signal.SIGKILL
    assert len(trials_in(OUT)) < 6
    assert main(own()) == 0
    assert "Too few test instances" in capsys.readouterr().out
    assert main([*own(), "name=unbroken"]) == 0
    assert trials_in(OUT) == trials_in(OUT.with_name("unbroken"))

    parent, children = logged(OUT)
    runs = {
        child.data.tags.get("group", child.info.run_name.split(":")[0]): child.data.metrics
        for child in children
    }
    assert len(children) == 8
    assert set(runs) == {"tuned", "default", *(f"trial {number}" for number in range(6))}
    assert runs["tuned"]["evaluations"] == runs["default"]["evaluations"] == 120
    assert parent.data.metrics["test_instances"] == 1
    assert sum(
        parent.data.metrics[f"importance {key}"] for key in ("ga_npop", "ga_selection")
    ) == pytest.approx(1)

    tuned = read_settings(
        parse(argv=["--config-dir", str(OUT / "conf"), "ga=tuned", *SMALL["overrides"]]).compose()
    )
    assert evo.solve(tuned.instance, tuned.variant).plan.cost == runs["tuned"]["cost"]

    assert main(own({"budget": {"evaluations": 60}})) == 2
    assert "differ in budget" in capsys.readouterr().err


def test_four_trials_over_two_choices_run_two_settings_on_files(capsys):
    Path("plants").mkdir()
    for number in "12":
        shutil.copy(FOLDER / f"balanced-small-0{number}.json", "plants")
    changes = {"space": {"ga/selection": ["rank", "uniform"]}, "trials": 4}
    assert main([*own(changes), "instance=glob(plants/*.json)"]) == 0
    trials = trials_in(OUT)
    assert sorted(trial["settings"]["ga/selection"] for trial in trials) == ["rank", "uniform"]
    assert [len(trial["costs"]) for trial in trials] == [1, 1]
    assert "only 2 settings" in capsys.readouterr().out
    assert {child.data.tags.get("instance_name") for child in logged(OUT)[1]} == {None, "balanced-small-02"}


def test_a_tournament_size_is_drawn_only_for_tournaments():
    space = {"ga.selection.size": {"low": 2, "high": 3}, "ga/selection": ["rank", "tournament"]}
    assert main(own({"space": space, "training": {"instance_seeds": [10], "seeds": [10]}})) == 0
    drawn = [tuple(trial["settings"].values()) for trial in trials_in(OUT)]
    assert sorted(drawn) == [("rank",), ("tournament", 2), ("tournament", 3)]


def test_the_default_is_not_tested_against_itself():
    assert main(own({"space": {"ga/selection": ["roulette"]}})) == 0
    assert "are the default" in (OUT / "verdict.txt").read_text()
    assert len(logged(OUT)[1]) == 1


def test_a_stated_condition_holds_and_every_setting_is_tried_once():
    space = {"ga.pmut": [0, 0.5, 1], "ga.npop": {"low": 2, "high": 6, "when": {"ga.pmut": [0.5, 1]}}}
    trials = Trials(Path("trials.json"), Space(Tuning(**SMALL | {"space": space})), 0, {})
    while asked := trials.ask():
        trials.add(Trial(settings=asked.params, costs=[sum(asked.params.values())], pruned=False))
    drawn = sorted(tuple(trial.settings.values()) for trial in trials.finished)
    assert drawn == [(0,), *((share, size) for share in (0.5, 1) for size in range(2, 7))]


def test_a_trial_worse_than_the_median_is_pruned_and_never_the_best():
    trials = Trials(Path("trials.json"), Space(Tuning(**SMALL)), 0, {})
    for cost in range(100, 105):
        trials.add(Trial(settings=trials.ask().params, costs=[cost, 1000 * cost, cost], pruned=False))
    trials.add(Trial(settings=trials.ask().params, costs=[1, 1], pruned=True))
    for cost, pruned in ((200, True), (90, False)):
        asked = trials.ask()
        asked.report(trials.progress([cost]), 0)
        asked.report(trials.progress([cost, 1000 * cost]), 1)
        assert asked.should_prune() == pruned
    assert trials.best.costs == [100, 100_000, 100]


def test_the_setting_that_decides_the_cost_is_named_as_what_mattered():
    space = {"ga.pcross": {"low": 0.0, "high": 1.0}, "ga.pmut": {"low": 0.0, "high": 1.0}}
    trials = Trials(Path("trials.json"), Space(Tuning(**SMALL | {"space": space})), 0, {})
    assert trials.importances() == {}
    for step in range(20):
        settings = {"ga.pcross": step * 7 % 20 / 20, "ga.pmut": step / 20}
        trials.finished.append(Trial(settings=settings, costs=[100 + step], pruned=step > 10))
    assert trials.importances()["ga.pmut"] > 0.8


def test_stored_trials_open():
    sample = Path(__file__).parents[1] / "data" / "tuning-1.json"
    trials = Trials(sample, Space(Tuning(**SMALL)), 0, {})
    assert trials.best.settings == {"ga.npop": 12, "ga/selection": "rank"}
    assert set(trials.ask().params) == set(SMALL["space"])


def test_the_score_weighs_a_cheap_instance_as_a_dear_one():
    assert score([1e3, 2e6]) == pytest.approx(score([2e3, 1e6]), rel=1e-3)
    assert score([0, 0]) == 0


@pytest.mark.parametrize(
    ("factors", "conclusion"),
    [
        ([0.9] * 6, "tuned settings beat"),
        ([1.1] * 6, "default beats"),
        ([0.9, 1.1] * 3, "no difference"),
        ([1.0] * 6, "no difference"),
        ([0.5] * 5, "Too few"),
    ],
)
def test_the_verdict_follows_the_test_instances(factors, conclusion):
    default = [[100 + number, 200] for number in range(len(factors))]
    tuned = [[factor * cost for cost in costs] for factor, costs in zip(factors, default, strict=True)]
    assert conclusion in str(validate(tuned, default))


@pytest.mark.parametrize("quick", ["true", "false"])
@pytest.mark.parametrize("name", [path.stem for path in sorted((SHIPPED_CONFIGS / "tune").glob("*.yaml"))])
def test_each_shipped_tuning_composes(name, quick):
    campaign = Campaign.read(parse("tune", [f"tune={name}", f"quick={quick}"]), "tune")
    tuning = campaign.definition(Tuning)
    values = [f"{key}={value}" for extreme in Space(tuning).extremes() for key, value in extreme.items()]
    variant = campaign.settings([*tuning.overrides, *tuning.budget.overrides, *values]).variant
    assert variant.generations is None


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"budget": {}}, "evaluations or time_limit"),
        ({"space": {"ga.generations": [5, 500]}}, "limits"),
        ({"space": {"size": ["small", "large"]}}, "only settings of ga"),
        ({"space": {"ga.pmut": {"low": 0.5, "high": 1.5}}}, "ga.pmut must be"),
        ({"space": {"ga.pmut": {"low": 0.5, "high": 0.1}}}, "at most high"),
        ({"space": {"ga/selection": ["rank", "lottery"]}}, "roulette"),
        ({"space": {"ga.npo": [4, 5]}}, "no such setting"),
        ({"space": {"ga.npop": {"choices": [4], "when": {"ga.pmut": 1}}}}, "a list of choices above it"),
        ({"space": {"ga.pmut": [0], "ga.npop": {"choices": [4], "when": {"ga.pmut": 1}}}}, "no choice of"),
        ({"test": {"instance_seeds": [11]}}, "share an instance"),
        ({"test": {"seeds": [10]}}, "share a seed"),
    ],
)
def test_an_unfair_or_bad_tuning_is_refused_before_any_trial(changes, message, capsys):
    assert main(own(changes)) == 2
    assert message in capsys.readouterr().err
    assert not OUT.exists()
