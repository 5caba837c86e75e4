"""The report, in a real browser without a network."""

import json
import re

import plotly.graph_objects
import pytest

import dairy
import evo
import exact
from dairy.scenarios.changes import changes
from experiments.report import write_report
from experiments.runs.solution import Solution
from tests.instances import stored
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


def test_a_plan_that_does_nothing(opened):
    assert "Every order is met in full" in opened(proved(stored("rule-no-demand"))).inner_text("#shortages")


def test_the_figures_follow_plotlys_schema(tmp_path):
    """The browser ignores a misspelt property; the Python classes do not."""
    write_report(tmp_path / "report.html", proved(stored("rule-late-recipe-runs-second")))
    figures = re.findall(
        r'"application/json">(.*?)</script>', (tmp_path / "report.html").read_text(encoding="utf-8")
    )
    assert len(figures) == 6
    assert all(plotly.graph_objects.Figure(json.loads(figure)).data for figure in figures)
