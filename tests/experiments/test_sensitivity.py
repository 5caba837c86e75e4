"""A study of several factors at once."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from experiments.config.hydra_app import parse
from experiments.config.overrides import overrides_for
from experiments.study import sobol
from experiments.study.running import main
from experiments.study.sensitivity import Sensitivity
from experiments.sweeps.campaign import Campaign
from tests.experiments.campaigns import logged, users_file
from tests.experiments.commands import on

OUT = Path("outputs/studies/mine")
FACTORS = {"fields.products.unit_cost": {"low": 1, "high": 2}, "ga.npop": {"low": 3, "high": 4}}
STUDY = {"overrides": [on("rule-one-of-everything"), "ga.generations=1"], "factors": FACTORS, "samples": 4}


def test_the_indices_are_the_known_ones_of_the_ishigami_function():
    """With a = 7 and b = 0.1, its variance has these three parts."""
    parts = [(1 + 0.1 * np.pi**4 / 5) ** 2 / 2, 7**2 / 8, 0.1**2 * np.pi**8 * (1 / 18 - 1 / 50)]
    first, second, both = np.array(parts) / sum(parts)
    study = Sensitivity(factors={name: {"low": -np.pi, "high": np.pi} for name in "xyz"}, samples=2048)
    x, y, z = np.transpose(study.points())
    outputs = np.sin(x) + 7 * np.sin(y) ** 2 + 0.1 * z**4 * np.sin(x)
    found = sobol.indices(outputs.reshape(-1, study.samples), seed=0)
    for index, (alone, total) in zip(
        found, [(first, first + both), (second, second), (0, both)], strict=True
    ):
        assert (index.first, index.total) == pytest.approx((alone, total), abs=0.015)
        assert index.first_low < alone < index.first_high < alone + 0.1
        assert index.total_low < total < index.total_high


def test_a_study_apportions_the_change_in_cost_under_one_parent_run(workspace, capsys):
    assert main(users_file("study", STUDY)) == 0
    table = pd.read_csv(OUT / "table.csv").set_index(["output", "factor"])
    assert (table.loc["cost", "total"] > 0).tolist() == [True, False]
    assert "QB does not vary" in capsys.readouterr().out
    parent, children = logged(OUT)
    assert len(children) == len(pd.read_csv(OUT / "points.csv")) == 4  # Equal points are run once.
    assert parent.data.metrics["cost total ga_npop"] == 0
    assert (OUT / "figure.png").exists()


def test_the_shipped_study_composes_at_its_first_point():
    campaign = Campaign.read(parse("study", ["study=sensitivity", "quick=true"]), "study")
    study = campaign.definition(Sensitivity)
    rate, life, alpha = point = study.points()[0]
    values = [text for pair in zip(study.factors, point, strict=True) for text in overrides_for(*pair)]
    settings = campaign.settings([*study.overrides, *values])
    products = settings.instance.products
    assert ({*products.critical_rate}, {*products.shelf_life_days}) == ({rate}, {life})
    assert settings.uncertainty.alpha == alpha


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"samples": 6}, "power of 2"),
        ({"factors": FACTORS | {"ga.pmut": {"low": 1, "high": 0}}}, "below high"),
        ({"factors": FACTORS | {"ga.pmut": {"low": 0.5, "high": 1.5}}}, "ga.pmut must be"),
    ],
)
def test_a_bad_design_is_refused_before_any_run(changes, message, workspace, capsys):
    assert main(users_file("study", STUDY | changes)) == 2
    assert message in capsys.readouterr().err
    assert not OUT.exists()
