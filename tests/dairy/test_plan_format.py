import json

import pytest

import dairy
from dairy import Lot, Plan, Route, Shipment, Stop
from dairy.io.plan_format import plan_from_dict, plan_to_dict

PLAN = Plan(
    "Café",
    180.5,
    (Lot(1, "L1", "P1", 0.1 + 0.2),),
    (Route(2, "V1", (Stop("C1", {"P1": 100}), Stop("=1+1", {}))),),
    (Shipment(2, "P1", -3, 100),),
)


def test_a_plan_reads_back_as_it_was(tmp_path):
    dairy.write_plan(PLAN, tmp_path / "plan.json")
    assert dairy.read_plan(tmp_path / "plan.json") == PLAN


def test_further_keys_are_allowed():
    document = plan_to_dict(PLAN) | {"made_by": "hand"}
    document["lots"][0]["start"] = 20
    assert plan_from_dict(document) == PLAN


def test_all_problems_come_at_once_with_their_places(tmp_path):
    document = plan_to_dict(PLAN)
    document["lots"][0]["day"] = 1.5
    document["routes"][0]["stops"][0]["deliveries"]["P1"] = float("nan")
    del document["shipments"]
    (tmp_path / "plan.json").write_text(json.dumps(document))
    with pytest.raises(dairy.InputError) as caught:
        dairy.read_plan(tmp_path / "plan.json")
    places = [problem.split(": ")[1] for problem in caught.value.problems]
    assert places == ["lots[0].day", "routes[0].stops[0].deliveries.P1", "shipments"]


@pytest.mark.parametrize(
    ("stated", "message"), [("plan/2", "newer than"), ("instance/1", "expected 'plan/1'")]
)
def test_another_format_is_refused(stated, message):
    with pytest.raises(dairy.InputError, match=message):
        plan_from_dict(plan_to_dict(PLAN) | {"format": stated})
