import highspy
import pytest

import dairy
import exact
from tests.instances import one_of_everything, reference_cost, stored


def solved(path):
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("threads", 1)  # With another number, later solves in this process find nothing.
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    return highs


@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.parametrize(
    "name",
    [
        "rule-aged-opening-stock",
        "rule-late-recipe-runs-second",
        "rule-no-demand",
        "limit-milk-comes-in-two-lots",
        "limit-cheaper-to-exceed",
        "road-second-trip",
        "road-waiting-is-paid",
        "stock-on-hand-at-the-center",
        "stock-strict-center-gets-the-fresh",
    ],
)
def test_an_export_solves_to_the_optimum(name, suffix, tmp_path):
    exact.export(stored(name), tmp_path / f"model.{suffix}")
    assert solved(tmp_path / f"model.{suffix}").getObjectiveValue() == pytest.approx(reference_cost(name))


@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_names_are_readable_and_stay_apart_whatever_they_hold(suffix, tmp_path):
    changes = {"centers.name": ["a b", "a+b", "plant"], "lines.name": ["Línea: <=1"]}
    changes |= {"vehicles.load_cost": 0.1, "vehicles.trip_cost": 1}
    exact.export(one_of_everything(changes), tmp_path / f"model.{suffix}")
    lp = solved(tmp_path / f"model.{suffix}").getLp()
    expected = {"lot(day1,L_nea____1,P1)", "arc(day2,V1,a_b.1,a_b.2)", "arc(day2,V1,plant.0,plant)"}
    assert expected <= set(lp.col_names_)
    assert any("min_load(day2,V1)" in name for name in lp.row_names_)


def test_a_later_trip_is_named_after_its_vehicle_and_nothing_is_logged(tmp_path, caplog):
    exact.export(stored("road-second-trip"), tmp_path / "model.lp")
    names = set(solved(tmp_path / "model.lp").getLp().col_names_)
    assert {"arc(day2,V1,plant,C1)", "arc(day2,V1.trip2,plant,C1)", "duty(day2,V1)"} <= names
    assert not caplog.records


def test_an_export_to_nowhere_is_an_input_error(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(dairy.InputError, match="export cannot be written"):
        exact.export(one_of_everything(), tmp_path / "file" / "model.lp")
