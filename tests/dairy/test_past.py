"""What has happened stands, and the rest of a day is planned from where each line and truck is."""

from dataclasses import replace

import pytest

import dairy
from dairy import Lot, Plan, Route, Stop
from dairy.evaluation.assemble import ship_oldest_first
from dairy.evaluation.outcome import Outcome
from dairy.instance import QUANTITIES
from dairy.replanning.entries import Entry
from dairy.replanning.freezing import split
from dairy.replanning.oldest_first import oldest_first
from dairy.replanning.past import Now, read_now, settle
from dairy.replanning.pins import clashes, open_pins, with_pinned_lots, with_pins
from dairy.replanning.times import TimedOutcome, Times
from tests.instances import one_of_everything, stored

HOUR = 60


def plant(**changes):
    """Two lines from 06:00, three products of their own families, and a van that can go out twice."""
    return dairy.instance_from_dict(
        {
            "format": "instance/2",
            "name": "plant",
            "days": 3,
            "cooling_days": 1,
            "start_date": "2027-01-11",
            "calendar": {"regular_minutes": 480, "max_minutes": 600, "overtime_cost": 1},
            "recipes": {"name": ["Milk"], "batch_cost": 30},
            "families": {"name": ["A", "B", "C"], "recipe": ["Milk"] * 3},
            "products": {
                "name": ["A", "B", "C"],
                "family": ["A", "B", "C"],
                "shelf_life_days": 9,
                "unit_cost": 1,
            },
            "lines": {
                "name": ["L1", "L2"],
                "rate": 1,
                "fixed_cost": 50,
                "changeover_minutes": 20,
                "changeover_cost": [[0, 7, 9], [7, 0, 5], [9, 5, 0]],
            },
            "centers": {
                "name": ["East", "West"],
                "demand": [[[50, 0, 0], [40, 0, 0]], [[100, 100, 0], [0, 0, 100]], [[0, 0, 0], [0, 0, 0]]],
                "shortage_cost": 10,
            },
            "vehicles": {
                "name": ["Van"],
                "max_load": 300,
                "fixed_cost": 25,
                "trip_cost": 3,
                "max_trips": 2,
                "start_minute": 6 * HOUR,
                "reload_minutes": 30,
            },
            "roads": {"minutes": 60},
            "opening_stock": [{"product": "A", "made_day": 0, "quantity": 90}],
        }
        | changes
    )


def planned(instance):
    """On Monday L1 fills A until 07:40, B from 08:00 and C from 10:00. The van leaves at 06:00 and 08:30."""
    lots = tuple(Lot(1, "L1", name, 100) for name in "ABC")
    routes = (
        Route(1, "Van", (Stop("East", {"A": 50}),)),
        Route(1, "Van", (Stop("West", {"A": 40}),)),
        Route(2, "Van", (Stop("East", {"A": 100, "B": 100}), Stop("West", {"C": 100}))),
    )
    return dairy.certify(instance, ship_oldest_first(instance, Plan("", 0, lots, routes)))


def happened(now, *actuals, instance=None):
    return settle(instance or plant(), planned(plant()), now, actuals)


def deliveries(plan):
    return [(route.day, stop.center, dict(stop.deliveries)) for route in plan.routes for stop in route.stops]


@pytest.mark.parametrize(
    ("text", "now"),
    [
        ("2027-01-12T11:00", Now(2, 660)),
        ("2027-01-12 7:05:00", Now(2, 425)),
        ("2T11:00", Now(2, 660)),
        ("2027-01-12", Now(1)),
        ("2027-01-12T24:00", Now(2)),
    ],
)
def test_a_moment_is_read_and_written(text, now):
    assert read_now(text, plant()) == read_now(now.stamp(plant()), plant()) == now


@pytest.mark.parametrize("text", ["11:00", "2027-01-12T11:00Z", "2027-02-30", "2027-01-12T25:00", "soon"])
def test_anything_else_is_no_moment(text):
    with pytest.raises(ValueError, match="expected a local time such as 2027-01-11T11:00"):
        read_now(text, plant())


@pytest.mark.parametrize(
    ("minute", "lots", "trips"),
    [
        (5 * HOUR, "", 0),
        (7 * HOUR, "A", 1),
        (7 * HOUR + 50, "AB", 1),
        (9 * HOUR, "AB", 2),
        (11 * HOUR, "ABC", 2),
    ],
)
def test_what_has_begun_stands_and_the_rest_of_the_plan_still_fits_at_its_cost(minute, lots, trips):
    past, plan = happened(Now(1, minute)), planned(plant())
    assert ("".join(lot.product for lot in past.plan.lots), len(past.plan.routes)) == (lots, trips)
    frozen = split(past)
    rest = dairy.certify(frozen.rest, frozen.rest_of(plan))
    whole = frozen.whole(rest)
    assert (whole.lots, whole.routes) == (plan.lots, plan.routes)
    assert whole.cost == pytest.approx(plan.cost) == frozen.frozen.cost + rest.cost
    assert frozen.times(whole) == Times()


def test_the_rest_of_the_day_refuses_what_the_whole_day_would():
    frozen = split(happened(Now(1, 9 * HOUR)))

    def broken(*lots, routes=()):
        rest = frozen.today.with_stand_ins(Plan("", 0, lots, routes))
        return {
            each.rule for each in dairy.check(frozen.rest, ship_oldest_first(frozen.rest, rest)).violations
        }

    assert broken(Lot(1, "L1", "C", 360)) == set()  # B ends at 09:40, and the changeover takes 20 minutes.
    assert broken(Lot(1, "L1", "C", 361)) == {"line_hours"}
    assert broken(Lot(1, "L1", "A", 1)) == {"line_makes_product"}
    assert broken(Lot(1, "L2", "A", 420)) == set()
    assert broken(Lot(1, "L2", "A", 421)) == {"line_hours"}
    assert {"trips_per_vehicle", "visits_per_center"} <= broken(
        routes=(Route(1, "Van", (Stop("East", {}),)),)
    )
    assert "shipments_match_deliveries" in broken(routes=(Route(1, "Van", (Stop("East", {"B": 5}),)),))


def test_work_that_is_added_shows_its_true_times():
    idle = replace(planned(plant()), lots=(), routes=(), shipments=())
    frozen = split(settle(plant(), idle, Now(1, 11 * HOUR)))
    rest = Plan(
        "", 0, (Lot(1, "L2", "A", 30), Lot(1, "L2", "B", 30)), (Route(1, "Van", (Stop("East", {"A": 50}),)),)
    )
    whole = frozen.whole(ship_oldest_first(frozen.rest, frozen.today.with_stand_ins(rest)))
    timed = TimedOutcome(frozen.instance, whole, frozen.times(whole))
    assert [slot.start for slot in timed.slots] == [5 * HOUR, 5 * HOUR + 50]
    assert (timed.duties[0].departure, timed.duties[0].trips[0].stops[0].arrival) == (11 * HOUR, 12 * HOUR)
    again = settle(plant(), whole, Now(1, 11 * HOUR + 10), times=timed.times)
    assert [lot.product for lot in again.plan.lots] == ["A"]


def test_a_line_that_breaks_keeps_its_running_lot_with_a_warning_or_with_what_was_made():
    broken = dairy.with_fields(plant(), {"lines.available_minutes": [[180, 600], [600, 600], [600, 600]]})
    past = happened(Now(1, 9 * HOUR), instance=broken)
    assert [lot.quantity for lot in past.plan.lots] == [100, 100]
    assert "runs until 09:40 and the line stops at 09:00" in past.remarks[0].text
    assert split(past).whole(None).lots == past.plan.lots
    past = happened(Now(1, 9 * HOUR), Entry("row 2", 1, "L1", "B", quantity=60), instance=broken)
    assert ([lot.quantity for lot in past.plan.lots], past.remarks) == ([100, 60], ())


def test_only_the_past_may_break_a_rule():
    frozen = split(happened(Now(1), Entry("row 2", 1, "L1", "A", quantity=900)))
    assert frozen.whole(None).lots[0].quantity == 900
    with pytest.raises(dairy.BrokenPlanError, match=r"^line_hours: day 2, line L1[^\n]*$"):
        frozen.whole(Plan("", 0, (Lot(1, "L1", "A", 900),)))


def test_trucks_take_no_more_than_was_made_and_reported_deliveries_come_first():
    made = Entry("row 2", 1, "L1", "A", quantity=70), Entry("row 3", 1, "L2", "B", quantity=5)
    past = happened(Now(2), *made, Entry("row 4", 2, center="West", product="A", quantity=20))
    assert deliveries(past.plan)[2:] == [(2, "East", {"A": 50, "B": 100}), (2, "West", {"C": 100, "A": 20})]
    assert "50 more of A than was in stock, so the deliveries to East are cut" in past.remarks[0].text
    assert past.instance.centers.demand[1, 1].tolist() == [20, 0, 100]
    assert dairy.check(past.instance, past.plan).valid
    assert Outcome(past.instance, past.plan).kept[1].tolist() == [0, 5, 0]


def test_a_delivery_that_no_truck_was_to_make_gets_a_stop():
    past = happened(
        Now(3), Entry("", 1, "L1", "B", quantity=110), Entry("", 3, center="West", product="B", quantity=10)
    )
    assert deliveries(past.plan)[-1] == (3, "West", {"B": 10})


@pytest.mark.parametrize(("counted", "delivered"), [(60, 60), (130, 100)])
def test_a_count_overrides_the_computed_stock(counted, delivered):
    count = Entry("row 2", 1, product="A", quantity=counted)
    assert [
        row.quantity for row in split(happened(Now(1), count)).rest.opening_stock if row.product == "A"
    ] == [counted]
    past = happened(Now(2), count)
    assert deliveries(past.plan)[2][2]["A"] == delivered
    assert dairy.check(past.instance, past.plan).valid


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (Entry("row 2", 3, "L1", "A", quantity=1), "row 2: is of Day 3, Wed 2027-01-13, after Day 2"),
        (Entry("row 2", 2, product="A", quantity=1), "row 2: a count is of the evening"),
        (Entry("row 2", 1, "L1", "A", center="East", quantity=1), "row 2: expected a product and a quantity"),
    ],
)
def test_an_actual_that_cannot_be_a_fact_is_refused(row, message):
    with pytest.raises(dairy.InputError, match=message):
        happened(Now(2, 600), row)


@pytest.mark.parametrize("now", [Now(1, 7 * HOUR), Now(1, 9 * HOUR), Now(1), Now(2, 7 * HOUR)])
@pytest.mark.parametrize("over", ["plan", "day", "so_far"])
def test_every_quantity_is_charged_once_across_the_present(now, over):
    names = list(QUANTITIES)
    limits = [
        {"expression": name, "over": over, "max": 1, "excess_cost": 2} for name in names if name != "duty"
    ]
    priced = [
        {
            "name": "all",
            "price": 3,
            "terms": [{"of": name, "day": [1, 2]} for name in names if name != "duty"],
        }
    ]
    instance = dairy.with_rules(dairy.with_fields(plant(), {"roads.km": 5}), priced, limits)
    plan = planned(instance)
    frozen = split(settle(instance, plan, now))
    assert frozen.frozen.cost + dairy.certify(frozen.rest, frozen.rest_of(plan)).cost == pytest.approx(
        plan.cost
    )


def test_pins_bind_until_their_lot_or_stop_has_begun():
    pins = [
        Entry("row 2", 1, "L1", "A", quantity=30),
        Entry("row 3", 1, "L1", "C", quantity=0),
        Entry("row 4", 1, vehicle="Van", center="East"),
        Entry("row 5", 3, vehicle="Van", center="East"),
        Entry("row 6", 2, "L2", "B"),
    ]
    still = open_pins(pins, happened(Now(1, 7 * HOUR)))
    assert [pin.place for pin in still] == ["row 3", "row 5", "row 6"]
    unmet = dairy.check(with_pins(plant(), still), planned(plant())).unmet
    assert [use.row.expression for use in unmet][:3] == [
        "pin: no lot of C on L1, day 1",
        "pin: Van serves East, day 3",
        "pin: a lot of B on L2, day 2",
    ]
    start = with_pinned_lots(plant(), planned(plant()), still)
    assert [(lot.day, lot.product) for lot in start.lots] == [(1, "A"), (1, "B"), (2, "B")]
    for bad, message in (
        (Entry("row 7", 2, "L1"), "row 7: expected either"),
        (replace(pins[1], quantity=5), "but row 3"),
    ):
        with pytest.raises(dairy.InputError, match=message):
            open_pins([*pins, bad], happened(Now()))


@pytest.mark.parametrize(
    ("changes", "pins", "named"),
    [
        ({"products.max_lot": 200}, [("A", 300)], "row 0: 300 of A on L1, day 1 breaks lot_size"),
        (
            {"lines.rate": [0, 1, 1]},
            [("B", 5), ("A", None)],
            "row 1: a lot of A on L1, day 1 breaks line_makes_product",
        ),
        ({}, [("A", 400), ("B", 300)], "row 0; row 1: together they break line_hours"),
    ],
)
def test_a_pin_that_cannot_hold_is_named_with_its_rule(changes, pins, named):
    entries = [Entry(f"row {at}", 1, "L1", name, quantity=size) for at, (name, size) in enumerate(pins)]
    [clash] = clashes(dairy.with_fields(plant(), changes), entries, certain=True)
    assert clash.startswith(named)
    assert clashes(plant(), entries[:1], certain=True) == []


def test_the_oldest_goods_ship_first_unless_that_costs_more():
    stock = [{"product": "P1", "made_day": day, "quantity": 100} for day in (-1, 0)]
    instance = one_of_everything(
        {"opening_stock": stock, "centers.demand": 100, "products.shelf_life_days": 30}
    )
    routes = tuple(Route(day, "V1", (Stop("C1", {"P1": 100}),)) for day in (1, 2))
    newest_first = Plan(
        "", 0, (), routes, (dairy.Shipment(1, "P1", 0, 100), dairy.Shipment(2, "P1", -1, 100))
    )
    assert [
        row.made_day for row in oldest_first(instance, dairy.certify(instance, newest_first)).shipments
    ] == [-1, 0]
    instance = stored("rule-newest-first-is-cheaper")
    newest = max(instance.opening_stock, key=lambda row: row.made_day)
    day = int(instance.centers.demand.sum(axis=(1, 2)).argmax()) + 1
    units = instance.centers.demand.sum()
    plan = Plan(
        "",
        0,
        (),
        (Route(day, "V1", (Stop("C1", {"P1": units}),)),),
        (dairy.Shipment(day, "P1", newest.made_day, units),),
    )
    assert oldest_first(instance, dairy.certify(instance, plan)).shipments == plan.shipments
