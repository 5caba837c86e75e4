import numpy as np
import openpyxl
import pytest

import dairy
from dairy.scenarios.outlook import Estimate, outlook_of
from dairy.scenarios.replay import sample_demands
from tests.instances import one_of_everything

INSTANCE = one_of_everything(
    {
        "start_date": "2027-01-11",
        "centers": {"name": ["East", "West"], "demand": 100, "shortage_cost": 10},
        "vehicles.trip_cost": 5,
    }
)
HEADINGS = "scenario,day,center,product,quantity"


@pytest.fixture
def read(tmp_path):
    def forecast(table, text):
        (tmp_path / "table.csv").write_text(text)
        return dairy.Stochastic(**{table: tmp_path / "table.csv"}).forecast(INSTANCE)

    return forecast


@pytest.mark.parametrize("stratified", [False, True])
def test_a_spread_has_the_distribution_of_the_replays_samples(stratified):
    own = (
        dairy.Stochastic().forecast(INSTANCE).sample(10_000, np.random.default_rng(0), stratified=stratified)
    )
    own, theirs = (each.reshape(len(each), -1).T for each in (own, sample_demands(INSTANCE, 10_000)))
    assert own.mean(axis=1) == pytest.approx(100, abs=0.5)
    assert np.cov(own) == pytest.approx(np.cov(theirs), abs=8)


def test_the_most_specific_error_holds_and_a_firm_day_has_none(read):
    forecast = read("errors", "day;center;product;spread\n2;West;;50%\n2027-01-11;;;0\n")
    assert forecast.spread[:, :, 0].tolist() == [[0, 0], [0.3, 0.5]]
    assert (forecast.sample(5, np.random.default_rng(0))[:, 0] == 100).all()


def test_scenarios_replace_the_spread_and_keep_the_orders_that_they_do_not_list(read, caplog):
    forecast = read("scenarios", f"{HEADINGS},probability\nhot,2,east,P1,300,0.25\ncold,2,East,P1,0,75%\n")
    assert forecast.mean[:, :, 0].tolist() == [[100, 100], [75, 100]]
    drawn = forecast.sample(8, np.random.default_rng(0), stratified=True)
    assert sorted(drawn[:, 1, 0, 0]) == [0] * 6 + [300] * 2
    assert "keeps the orders that it does not list, 6 in all" in caplog.text


def test_a_workbook_may_hold_the_table(tmp_path):
    book = openpyxl.Workbook()
    for row in (["product", "spread"], ["P1", 0.1]):
        book.active.append(row)
    book.save(tmp_path / "errors.xlsx")
    assert (dairy.Stochastic(errors=tmp_path / "errors.xlsx").forecast(INSTANCE).spread == 0.1).all()


@pytest.mark.parametrize(
    ("table", "text", "message"),
    [
        ("scenarios", f"{HEADINGS}\na,2,Est,P1,5", r"table.csv, row 2, column C \(center\): .*'Est'.*East"),
        ("scenarios", f"{HEADINGS}\na,2,East,P9,5", r"row 2, column D \(product\): .*'P9'"),
        (
            "scenarios",
            f"{HEADINGS}\na,1,East,P1,5\na,2,East,P1,-5",
            r"row 3, column E \(quantity\): .*0 or more",
        ),
        ("scenarios", f"{HEADINGS}\na,3,East,P1,5", r"row 2, column B \(day\): expected a day from"),
        ("scenarios", f"{HEADINGS}\na,x,East,P1,5", r"row 2, column B \(day\)"),
        ("scenarios", f"{HEADINGS}\na,2,East,P1,5\na,2027-01-12,East,P1,6", "row 3: repeats row 2"),
        ("scenarios", f"{HEADINGS},probability\na,2,East,P1,5,0.5\nb,2,East,P1,6,0.2", "add up to 0.7"),
        ("scenarios", f"{HEADINGS},probability\na,2,East,P1,5,1\nb,2,East,P1,6,", "'b' has no probability"),
        ("scenarios", HEADINGS, "has no rows"),
        ("errors", "product,spread\nP1,20", r"row 2, column B \(spread\)"),
        ("errors", "article,spread\nP1,0.2", "article"),
    ],
)
def test_a_bad_table_is_refused_with_the_place(read, table, text, message):
    with pytest.raises(dairy.InputError, match=message):
        read(table, text)


@pytest.mark.parametrize(
    "settings",
    [{"spread": 2}, {"risk": -1}, {"samples": 0}, {"errors": 3}, {"spread": 0.1, "scenarios": "a.csv"}],
)
def test_a_bad_setting_is_refused_by_its_name(settings):
    with pytest.raises(dairy.InputError, match=f"^{next(iter(settings))} "):
        dairy.Stochastic(**settings)


def test_the_outlook_of_a_plan_without_a_buffer_has_the_triangular_loss():
    instance = one_of_everything()
    trip = dairy.Route(2, "V1", (dairy.Stop("C1", {}),))
    plan = dairy.Plan("", 0, (dairy.Lot(1, "L1", "P1", 100),), (trip,))
    outlook = outlook_of(instance, plan, dairy.Stochastic().forecast(instance))
    (risk,), cost = outlook.at_risk, Estimate.of(outlook.replayed.costs)
    assert (risk.chance, risk.short, risk.fill_rate) == pytest.approx((0.5, 5, 0.95), rel=0.1)
    assert cost.low < 180 + 5 * 10.1 < cost.high
