import math

import pytest

import dairy
from tests.instances import one_of_everything


@pytest.mark.parametrize(("direction", "demand", "penalty"), [("relax", 85, 60), ("protect", 115, 0)])
def test_orders_move_by_yagers_index_times_the_satisfaction_given_up(direction, demand, penalty):
    instance = one_of_everything()
    uncertainty = dairy.Uncertainty(alpha=0.5, direction=direction, tolerance=[0.1, 0.2, 0.6], gamma=4)
    assert uncertainty.apply(instance).centers.demand.sum() == pytest.approx(demand)
    assert uncertainty.penalty(instance) == pytest.approx(penalty)
    assert instance.centers.demand.sum() == 100


@pytest.mark.parametrize("direction", ["relax", "protect"])
def test_full_satisfaction_changes_nothing(direction):
    instance, uncertainty = one_of_everything(), dairy.Uncertainty(direction=direction)
    assert dairy.fingerprint(uncertainty.apply(instance)) == dairy.fingerprint(instance)
    assert uncertainty.penalty(instance) == 0


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("alpha", 80),
        ("alpha", math.nan),
        ("direction", "up"),
        ("tolerance", 0.2),
        ("tolerance", [10, 20, 30]),
        ("tolerance", [0.3, 0.2, 0.1]),
        ("tolerance", "abc"),
        ("gamma", -1),
    ],
)
def test_a_bad_setting_is_refused_by_name(key, value):
    with pytest.raises(dairy.InputError, match=f"^{key} must be"):
        dairy.Uncertainty(**{key: value})


def test_smaller_orders_do_not_make_a_centers_opening_stock_overfill_it():
    changes = {"centers.demand": 100, "centers.opening_stock": 150, "centers.storage_capacity": 50}
    relaxed = dairy.Uncertainty(alpha=0).apply(one_of_everything(changes))
    assert relaxed.opening_stock_left[0].item() == pytest.approx(50)
    assert relaxed.centers.demand.ravel() == pytest.approx(80)
