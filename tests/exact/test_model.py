"""The plain model's optimum: on the stored cases, in other units and in another order."""

import numpy as np
import pytest

import dairy
from dairy.instance import GROUPS, array_specs
from exact.runtime.strategy import solve_by_all_means
from tests.exact.optima import drawn
from tests.exact.solvers import optimum, solved_plainly, state_for
from tests.instances import one_of_everything, reference_cost, stored, stored_names

PER_UNIT = [
    *("products.unit_cost", "products.waste_cost", "products.holding_cost"),
    *("centers.shortage_cost", "vehicles.load_cost"),
]
LUMP_SUMS = [
    *("calendar.overtime_cost", "recipes.batch_cost", "vehicles.fixed_cost", "vehicles.trip_cost"),
    *("lines.fixed_cost", "lines.operating_cost", "lines.changeover_cost"),
]
QUANTITIES = [
    *("calendar.plant_capacity", "recipes.min_batch", "recipes.max_batch", "lines.rate", "centers.demand"),
    *("products.min_lot", "products.max_lot", "vehicles.min_load", "vehicles.max_load"),
]


def scaled(instance, money=1.0, quantity=1.0):
    factors = dict.fromkeys(PER_UNIT, money / quantity) | dict.fromkeys(LUMP_SUMS, money)
    factors |= dict.fromkeys(QUANTITIES, quantity) | {"products.pallets_per_unit": 1 / quantity}
    document = dairy.instance_to_dict(instance)
    for path, factor in factors.items():
        group, key = path.split(".")
        if key in document[group]:
            document[group][key] = np.array(document[group][key], float) * factor
    for row in document.get("opening_stock", []):
        row["quantity"] *= quantity
    return dairy.instance_from_dict(document)


def reversed_and_renamed(instance):
    document = dairy.instance_to_dict(instance)
    for group in GROUPS:
        for key, values in document.get(group, {}).items():
            if key in ("name", "family", "recipe"):
                document[group][key] = [f"é {name[::-1]}" for name in reversed(values)]
            elif key in array_specs(group):
                array = getattr(getattr(instance, group), key)
                for position, axis in enumerate(array_specs(group)[key].axes):
                    if axis != "days":
                        array = np.roll(np.flip(array, position), int(axis == "places"), position)
                document[group][key] = array
    for row in document.get("opening_stock", []):
        row["product"] = f"é {row['product'][::-1]}"
    return dairy.instance_from_dict(document)


def proved_by_all_means(instance):
    state, record = state_for(instance)
    solve_by_all_means(state)
    assert record.close("").status == "optimal"
    return record.cost


@pytest.mark.parametrize("name", stored_names("rule-*"))
def test_each_rule_gives_its_stored_optimum(name):
    assert optimum(stored(name)) == pytest.approx(reference_cost(name), abs=1e-3)


@pytest.mark.parametrize("solver", [optimum, proved_by_all_means])
@pytest.mark.parametrize(("money", "quantity"), [(1000, 1), (0.001, 1000), (1, 0.001)])
def test_the_optimum_scales_with_the_units(solver, money, quantity):
    for name in ("balanced-small-04", "rule-full-cold-store", "rule-aged-opening-stock"):
        cost = solver(scaled(stored(name), money, quantity))
        assert cost == pytest.approx(money * reference_cost(name), rel=2e-6)


@pytest.mark.parametrize("seed", range(5))
def test_order_and_names_do_not_matter(seed):
    instance, best = drawn("tiny", seed)
    assert optimum(reversed_and_renamed(instance)) == pytest.approx(best, rel=2e-6)


def test_families_whose_lots_take_no_time_still_form_one_sequence():
    """A cycle F2 -> F3 -> F2 beside a first family would skip the dear changeover."""
    document = dairy.instance_to_dict(one_of_everything())
    document["families"] = {"name": ["F1", "F2", "F3"], "recipe": ["R1"] * 3}
    document["products"] = {"name": ["P1", "P2", "P3"], "family": ["F1", "F2", "F3"], "shelf_life_days": 9}
    document["lines"] = {
        "name": ["L1"],
        "rate": 1e9,
        "changeover_cost": [[0, 70, 70], [70, 0, 0], [70, 0, 0]],
    }
    document["centers"] |= {"demand": [[[0]], [[20]]], "shortage_cost": 50}
    instance = dairy.instance_from_dict(document)
    reference = solved_plainly(instance)
    assert reference.status == "optimal"
    assert dairy.check(instance, reference.plan).costs.changeover == 70
