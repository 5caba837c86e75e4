from dataclasses import replace

import pytest

import dairy
from dairy import Lot, Plan, Route, Stop
from dairy.replanning.changes import Change, changes
from dairy.replanning.freezing import freeze
from tests.instances import one_of_everything, random_mixed, random_tiny, stored, stored_names
from tests.optimum import optimum


@pytest.mark.parametrize(
    "instance",
    [*map(random_tiny, (0, 1, 3)), random_mixed(2), *map(stored, stored_names("stock-*"))],
    ids=lambda instance: instance.name,
)
def test_the_rest_of_an_optimal_plan_is_optimal_for_the_rest(instance):
    plan = optimum(instance)
    for days in range(instance.days + 1):
        frozen = freeze(instance, plan, days)
        rest = frozen.rest and optimum(frozen.rest)
        whole = frozen.whole(rest)
        assert whole.cost == pytest.approx(plan.cost, abs=1e-3)
        assert whole.cost == pytest.approx(frozen.frozen.cost + (rest.cost if rest else 0), abs=1e-3)
        assert [change for change in changes(plan, whole) if change.day <= days] == []
        assert frozen.whole(frozen.rest_of(plan)).cost == pytest.approx(plan.cost)


def test_frozen_days_stand_unless_they_name_what_is_gone():
    plan = optimum(one_of_everything())
    cut_order = one_of_everything({"centers.demand": [[[0]], [[70]]]})
    assert freeze(cut_order, plan, 1).rest.opening_stock[0].quantity == pytest.approx(100)
    assert freeze(cut_order, plan, 2).whole(None) == plan
    with pytest.raises(dairy.InfeasibleError, match="'L1' is not one of the lines"):
        freeze(one_of_everything({"lines.name": ["L2"]}), plan, 1)
    with pytest.raises(dairy.InputError, match="cannot freeze through day 3"):
        freeze(cut_order, plan, 3)


def test_a_recount_of_the_stock_does_not_spoil_the_frozen_days():
    instance = stored("rule-newest-first-is-cheaper")
    recounted = dairy.with_fields(
        instance, {"opening_stock": [{"product": "P1", "made_day": -3, "quantity": 100}]}
    )
    assert [x.made_day for x in freeze(recounted, optimum(instance), 1).frozen.shipments] == [-3]


def test_changes_list_lots_orders_routes_and_deliveries():
    lots = Lot(1, "L1", "A", 10), Lot(1, "L1", "B", 1200)
    stops = Stop("C1", {"A": 5}), Stop("C2", {"A": 5})
    before = Plan("", 0, lots, (Route(2, "V1", stops),))
    after = Plan("", 0, (replace(lots[1], quantity=1250.5), lots[0]), (Route(2, "V1", stops[1:]),))
    assert changes(before, before) == ()
    assert set(changes(before, after)) == {
        Change(1, "Running order of L1", "A > B", "B > A"),
        Change(1, "Lot of B on L1", "1,200", "1,250.5"),
        Change(2, "Route of V1", "C1 > C2", "C2"),
        Change(2, "Delivery of A to C1", "5", "none"),
    }
