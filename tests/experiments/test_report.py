"""The report, in a real browser without a network."""

import itertools
import json
import re

import numpy as np
import plotly.graph_objects
import pytest

import dairy
import evo
import exact
from dairy.evaluation.assemble import ship_oldest_first
from dairy.scenarios.changes import changes
from experiments.report import write_report
from experiments.runs.solution import Solution
from tests.dairy.tables.test_plan_paper import two_trips
from tests.instances import one_of_everything, stored
from tests.optimum import optimum

AWKWARD = ["<b>x</b>", "</script><script>document.title='run'</script>", "=1+1 %{x} &amp;", "007"]


@pytest.fixture
def opened(browser, tmp_path):
    """Opens a solution's report, and fails the test on any complaint or request of the page."""
    context, trouble = browser.new_context(offline=True), []

    def open_report(solution, **extras):
        path = tmp_path / "report (1).html"
        write_report(path, solution, **extras)
        page = context.new_page()
        page.on("console", lambda message: message.type == "error" and trouble.append(message.text))
        page.on("pageerror", trouble.append)
        page.on("request", lambda request: request.url.startswith("file:") or trouble.append(request.url))
        page.goto(path.as_uri(), timeout=120_000)
        page.wait_for_selector("body[data-drawn]", timeout=120_000)
        assert page.locator(".chart").count() == page.locator(".chart.js-plotly-plot").count()
        return page

    yield open_report
    context.close()
    assert trouble == []


def searched(instance):
    return Solution(instance, evo.solve(instance, evo.PaperGA(npop=10, generations=5)))


def proved(instance):
    plan = optimum(instance)
    return Solution(
        instance,
        reference=exact.Reference(
            "optimal", plan, plan.cost, 1, "", ((0, None, 0), (1, plan.cost, plan.cost))
        ),
    )


@pytest.mark.parametrize("source", ["kalleh", "large"])
def test_every_part_is_drawn(opened, source):
    solution = searched(dairy.load_instance(source) if source == "kalleh" else dairy.generate(source))
    page, plan = opened(solution), solution.plan
    assert page.inner_text("#cost") == f"{plan.cost:,.2f}"
    for label in (
        "Cost by component",
        "Fill rate by center",
        "Stock by age",
        "Cost over the time of the search",
    ):
        assert page.get_by_label(label).locator(".trace").count() > 0
    lots = page.get_by_label("Timetable of the lines").locator(".trace:first-child .point")
    assert lots.count() == len(plan.lots) > 0
    assert page.get_by_label("Map of the routes").locator(".js-line").count() == len(plan.routes) > 0
    causes = {str(shortage.cause) for shortage in dairy.explain_shortages(solution.instance, plan)}
    assert set(page.locator("#shortages summary b").all_inner_texts()) == causes
    assert page.evaluate("document.documentElement.scrollWidth <= window.innerWidth")


def test_the_timeline_of_a_single_truck_has_room_for_its_times(opened):
    chart = opened(proved(stored("road-second-trip"))).get_by_label("Timeline of the trucks").first
    frame, time = chart.bounding_box(), chart.locator(".xtick text").first.bounding_box()
    assert time["y"] + time["height"] <= frame["y"] + frame["height"] + 1


def test_names_stay_text(opened):
    center, name, product, line = AWKWARD
    names = {"centers.name": [center], "name": name, "products.name": [product], "lines.name": [line]}
    solution = proved(
        dairy.with_fields(stored("rule-order-above-truck"), names | {"start_date": "2024-03-11"})
    )
    page = opened(solution, changes=changes(dairy.idle_plan(solution.instance), solution.plan))
    assert page.title() == f"Plan for {name}"
    assert page.locator("#shortages td").all_inner_texts()[:5] == [
        "Day 2, Tue 2024-03-12",
        center,
        product,
        "100",
        "40",
    ]
    assert f"Lot of {product} on {line}" in page.inner_text("#changes")
    drawn = page.locator(".chart svg text").all_text_contents()
    assert {center, line, f"{product}60"} <= set(drawn)


def test_what_needs_attention_comes_first_and_convergence_last(opened):
    instance, plan = two_trips()
    search = evo.Result(plan, ({"seconds": 0, "best": plan.cost},), 1, 1, 1, "generations", {})
    notices = [
        dairy.Notice("a", "guessed"),
        dairy.Notice("<i>b", "cancelled", dairy.NoticeKind.ORDER_LEFT_OUT),
    ]
    page = opened(Solution(instance, search), notices=notices)
    headings = page.locator("h2").all_inner_texts()
    assert headings[:4] == ["Needs attention", "Shortages, and why", "How the input was read", "Day by day"]
    assert headings[-1] == "Convergence"
    assert page.inner_text("#warnings li") == "Order left out. <i>b: cancelled"
    trips = page.locator("#day-2 tr[data-trace]")
    assert trips.last.locator("td").all_inner_texts()[:5] == ["V1/2", "08:55", "10:05", "50", "45"]
    timeline = page.locator("#day-2").get_by_label("Timeline of the trucks")
    assert [trace.locator(".point").count() for trace in timeline.locator(".trace").all()] == [2, 1, 3]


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
    chart = opened(Solution(instance, evo.Result(plan, (), 0, 0, 0, "", {}))).get_by_label(
        "Map of the routes"
    )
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
    assert "Every order is met in full" in opened(proved(stored("rule-no-demand"))).inner_text("#shortages")


@pytest.mark.parametrize(("name", "count"), [("rule-late-recipe-runs-second", 6), ("road-second-trip", 7)])
def test_the_figures_follow_plotlys_schema(tmp_path, name, count):
    """The browser ignores a misspelt property; the Python classes do not."""
    write_report(tmp_path / "report.html", proved(stored(name)))
    figures = re.findall(
        r'"application/json">(.*?)</script>', (tmp_path / "report.html").read_text(encoding="utf-8")
    )
    assert len(figures) == count
    assert all(plotly.graph_objects.Figure(json.loads(figure)).data for figure in figures)
