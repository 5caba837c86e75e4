"""The report, in a real browser without a network."""

import itertools
import json
import re
from dataclasses import replace

import numpy as np
import plotly.graph_objects
import pytest

import dairy
import evo
import exact
from dairy.evaluation.assemble import ship_oldest_first
from dairy.evaluation.outcome import Outcome
from dairy.replanning.changes import changes
from dairy.replanning.entries import Labels
from dairy.tables.plans.trips import trips_of
from experiments.report import write_report
from experiments.report.bottlenecks import bottlenecks
from experiments.report.loads import line_loads
from experiments.runs.solution import Solution
from tests.dairy.tables.test_plan_paper import two_trips
from tests.instances import one_of_everything, stored
from tests.optimum import optimum

AWKWARD = ["<b>x</b>", "</script><script>document.title='run'</script>", "=1+1 %{x} &amp;", "007"]


@pytest.fixture
def opened(browser, tmp_path):
    """Opens a solution's report, and fails the test on any complaint or request of the page.

    Plotly takes seconds to load, so a test of the text alone opens the page without its charts.
    """
    contexts, trouble = [], []

    def open_report(solution, *, charts=True, **extras):
        path = tmp_path / "report (1).html"
        write_report(path, solution, **extras)
        contexts.append(browser.new_context(offline=True, java_script_enabled=charts))
        page = contexts[-1].new_page()
        page.on("console", lambda message: message.type == "error" and trouble.append(message.text))
        page.on("pageerror", trouble.append)
        page.on("request", lambda request: request.url.startswith("file:") or trouble.append(request.url))
        page.goto(path.as_uri(), timeout=120_000)
        return drawn(page) if charts else page

    yield open_report
    for context in contexts:
        context.close()
    assert trouble == []


def drawn(page):
    page.wait_for_selector("body[data-drawn]", timeout=120_000)
    assert page.locator(".chart:visible").count() == page.locator(".chart.js-plotly-plot:visible").count()
    return page


def given(instance, plan):
    return Solution(
        instance, evo.Result(plan, ({"seconds": 0, "best": plan.cost},), 1, 1, 1, "generations", {})
    )


def proved(instance):
    plan = optimum(instance)
    return Solution(
        instance,
        reference=exact.Reference(
            "optimal", plan, plan.cost, 1, "", ((0, None, 0), (1, plan.cost, plan.cost))
        ),
    )


def test_one_day_shows_at_a_time_and_every_chart_is_drawn_when_it_does(opened):
    instance, plan = two_trips()
    center, name, product, line = AWKWARD
    awkward = {"name": name, "products.description": [product], "lines.name": [line]}
    plan = replace(plan, lots=(replace(plan.lots[0], line=line),))
    labels = Labels(center_names={"North": center})
    page = opened(given(dairy.with_fields(instance, awkward), plan), labels=labels)
    assert (page.title(), page.inner_text("#cost")) == (f"Plan for {name}", f"{plan.cost:,.2f}")
    assert page.locator(".day:visible").get_by_label("Timetable of the lines").locator(".point").count() == 1
    page.get_by_role("button", name="Tue 12 Jan").click()
    tuesday = drawn(page).locator(".day:visible")
    assert tuesday.locator("tr[data-trace]").last.locator("td").all_inner_texts()[:5] == [
        "V1/2",
        "08:55",
        "10:05",
        "50",
        "45",
    ]
    assert tuesday.get_by_label("Map of the routes").locator(".js-line").count() == 2
    timeline = tuesday.get_by_label("Timeline of the trucks")
    assert [trace.locator(".point").count() for trace in timeline.locator(".trace").all()] == [2, 1, 3]
    frame, time = timeline.bounding_box(), timeline.locator(".xtick text").first.bounding_box()
    assert time["y"] + time["height"] <= frame["y"] + frame["height"] + 1
    assert not page.get_by_text("Doing nothing").is_visible()
    page.get_by_text("About the search").click()
    for label in (
        "Cost by component",
        "Fill rate by center",
        "Stock by age",
        "Cost over the time of the search",
    ):
        page.get_by_label(label).locator(".trace").first.wait_for(state="attached", timeout=120_000)
    assert {center, line, f"{product}182"} <= set(page.locator(".chart svg text").all_text_contents())
    assert page.evaluate("document.documentElement.scrollWidth <= window.innerWidth")


def test_the_first_screen_has_the_figures_and_the_decisions(opened):
    instance, plan = two_trips()
    demand = instance.centers.demand + np.array([0, 2, 30])[:, None] * (np.arange(3) == 1)[:, None, None]
    notices = [
        dairy.Notice("a", "guessed"),
        dairy.Notice("<i>b", "cancelled", dairy.NoticeKind.ORDER_LEFT_OUT),
    ]
    extras = {
        "notices": notices,
        "changes": changes(dairy.idle_plan(instance), plan),
        "labels": Labels(center_names={"=1+1": "Corner"}),
    }
    page = opened(
        given(dairy.with_fields(instance, {"centers.demand": demand}), plan), charts=False, **extras
    )
    assert [page.inner_text(f"#{name}") for name in ("service", "waste", "age")] == ["85.0%", "0", "1.1 days"]
    decisions = page.locator("#warnings li").all_inner_texts()
    assert decisions[0] == "Order left out. <i>b: cancelled"
    assert any(
        "1 order short by 30 units" in each and "Natural 500 g for Corner" in each for each in decisions
    )
    box = page.locator("#warnings").bounding_box()
    assert box["y"] + box["height"] < page.viewport_size["height"]
    assert "1 order short by less than a case, 2 units" in page.inner_text("#shortages")
    assert "Delivery of Natural 500 g to Corner" in page.inner_text("#changes")
    assert page.locator("#loads tbody").last.locator("td").nth(1).inner_text().split("\n") == [
        "85%",
        "2 trips",
        "3.6 h",
    ]
    assert page.locator("#products tbody tr").last.locator("td").all_inner_texts() == [
        "stock",
        "182",
        "12",
        "0",
    ]
    assert page.locator("h2").all_inner_texts()[-2:] == ["How the input was read", "About the search"]


@pytest.mark.parametrize(
    ("limit", "looser", "name"),
    [
        (
            {"calendar.max_minutes": 100, "calendar.regular_minutes": 160},
            {"calendar.max_minutes": 160},
            "Line L1",
        ),
        (
            {"calendar.regular_minutes": 100, "calendar.overtime_cost": 2},
            {"calendar.regular_minutes": 160},
            "Regular working time",
        ),
    ],
)
def test_an_hour_is_worth_about_what_it_saves(limit, looser, name):
    slow = {
        "lines.rate": 1,
        "centers.demand": [[[0]], [[300]]],
        "vehicles.max_load": 500,
        "vehicles.load_cost": 0,
    }
    instance = one_of_everything(slow | {"products.holding_cost": 0} | limit)
    outcome = Outcome(instance, optimum(instance))
    shortages = dairy.explain_shortages(instance, outcome.plan)
    best = bottlenecks(outcome, shortages, trips_of(outcome), line_loads(outcome), 1)[0]
    saving = outcome.plan.cost - optimum(dairy.with_fields(instance, looser)).cost
    assert (best.limit, best.day, best.worth) == (name, 1, pytest.approx(saving))


def test_a_truck_is_worth_the_orders_that_it_would_carry():
    two = {"centers.name": ["C1", "C2"], "centers.demand": [[[0]], [[100]]], "centers.coordinates": None}
    costs = {
        "centers.shortage_cost": 10,
        "vehicles.trip_cost": 5,
        "vehicles.load_cost": 0,
        "products.holding_cost": 0,
    }
    instance = one_of_everything(two | costs | {"vehicles.max_load": 100})
    outcome = Outcome(instance, optimum(instance))
    shortages = dairy.explain_shortages(instance, outcome.plan)
    best = bottlenecks(outcome, shortages, trips_of(outcome), line_loads(outcome), 1)[0]
    saving = outcome.plan.cost - optimum(dairy.with_fields(instance, {"vehicles.name": ["V1", "V2"]})).cost
    assert (best.limit, best.day, best.worth) == ("Trucks", 2, pytest.approx(saving))


def test_a_crowded_map_labels_its_trips_apart_and_names_centers_when_zoomed(opened):
    names, rng = [f"Store {number}" for number in range(300)], np.random.default_rng(0)
    fleet = {"vehicles.name": [f"Truck {number}" for number in range(30)], "vehicles.trip_cost": 1}
    places = {"centers.name": names, "centers.coordinates": rng.uniform(-50, 50, (301, 2))}
    orders = {"centers.demand": [[[0]], [[1]]], "centers.shortage_cost": 5, "vehicles.load_cost": 0}
    instance = one_of_everything(fleet | places | orders)
    routes = tuple(
        dairy.Route(2, truck, tuple(dairy.Stop(name, {"P1": 1}) for name in names[at::30]))
        for at, truck in enumerate(instance.vehicles.name)
    )
    plan = ship_oldest_first(instance, dairy.Plan("", 0, (dairy.Lot(1, "L1", "P1", 300),), routes))
    page = opened(given(instance, plan))
    page.get_by_role("button", name="Day 2").click()
    chart = drawn(page).get_by_label("Map of the routes")
    boxes = chart.locator(".annotation .bg").evaluate_all(
        "all => all.map(a => a.getBoundingClientRect().toJSON())"
    )
    assert len(boxes) == 30
    for one, other in itertools.combinations(boxes, 2):
        assert any(
            min(one[end], other[end]) <= max(one[start], other[start])
            for start, end in (("left", "right"), ("top", "bottom"))
        )
    assert chart.get_by_text("Store").count() == 0
    chart.evaluate("map => Plotly.relayout(map, {'xaxis.range': [0, 10], 'yaxis.range': [0, 10]})")
    chart.get_by_text("Store").first.wait_for(state="attached")


def test_a_plan_that_does_nothing(opened):
    assert "Every order is met in full" in opened(proved(stored("rule-no-demand")), charts=False).inner_text(
        "#shortages"
    )


@pytest.mark.parametrize(("name", "count"), [("rule-late-recipe-runs-second", 6), ("road-second-trip", 7)])
def test_the_figures_follow_plotlys_schema(tmp_path, name, count):
    """The browser ignores a misspelt property; the Python classes do not."""
    write_report(tmp_path / "report.html", proved(stored(name)))
    figures = re.findall(
        r'"application/json">(.*?)</script>', (tmp_path / "report.html").read_text(encoding="utf-8")
    )
    assert len(figures) == count
    assert all(plotly.graph_objects.Figure(json.loads(figure)).data for figure in figures)
