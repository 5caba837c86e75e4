"""`experiments.ui`, in a real browser."""

import socket

import pytest

from experiments import run, ui
from tests.experiments.commands import PATIENCE, QUICK, free_port, logged_runs, served
from tests.experiments.processes import members

IS_WHOLE = """cell => {
    const text = document.createRange();
    text.selectNodeContents(cell);
    const edges = [cell, cell.closest(".ag-root")].map(box => box.getBoundingClientRect().right);
    const parts = [cell, ...cell.querySelectorAll("*")];
    return text.getBoundingClientRect().right <= Math.min(...edges)
        && parts.every(part => part.scrollWidth <= part.clientWidth || !part.clientWidth);
}"""


@pytest.mark.pictures
def test_the_ui_opens_on_a_sweeps_winner_and_costs_and_shows_a_curve_and_an_artifact(
    workspace, browser, monkeypatch
):
    with monkeypatch.context() as patch:
        patch.setenv("MLFLOW_EXPERIMENT_NAME", "thesis")
        sweep = ["ga.pcross=0.25,0.75", "instance_seed=0,1", "hydra.sweep.dir=mine"]
        assert run.main(["-m", *QUICK, "size=medium", *sweep]) == 0
    costs = {logged.info.run_name: logged.data.metrics["cost"] for logged in logged_runs()}
    (parent,) = logged_runs(sweeps=True)
    page = browser.new_page(viewport={"width": 1600, "height": 900})
    page.set_default_timeout(1000 * PATIENCE)
    requested = []
    page.on("request", lambda request: requested.append(request.url))
    with served() as (server, address):
        sockets = [found for member in members(server) for found in member.net_connections()]
        assert {found.laddr.ip for found in sockets if found.status == "LISTEN"} == {"127.0.0.1"}
        table = next(word for word in server.printed().split() if address in word)

        page.goto(table)
        best = page.get_by_role("gridcell").and_(page.locator("[col-id='tags.`best`']"))
        assert best.inner_text() == parent.data.tags["best"] != ""
        page.locator("[data-component-id*=runnamecellrenderer]").first.click()
        for name, cost in costs.items():
            page.get_by_role("link", name=name).first.wait_for()
            assert str(cost)[:8] in page.locator(".ag-center-cols-container").inner_text()
        headings = set(page.get_by_role("columnheader").all_inner_texts())
        assert headings >= {"cost", "ga.pcross", "instance_seed"}
        assert "ga.pmut" not in headings
        assert page.locator("[role=gridcell][col-id*='`cost`']").count()
        for cell in page.locator("[role=gridcell]:is([col-id*='`best`'], [col-id*='`cost`'])").all():
            assert cell.evaluate(IS_WHOLE), cell.inner_text()

        page.get_by_role("link", name="ga.pcross=0.75").first.click()
        page.get_by_role("tab", name="Artifacts").click()
        page.get_by_text("convergence.png").first.click()
        picture = page.get_by_role("img", name="convergence.png").element_handle()
        page.wait_for_function("picture => picture.naturalWidth > 500", arg=picture)

        page.get_by_role("tab", name="Model metrics").click()
        page.get_by_placeholder("Search metric charts").fill("best")  # Only charts in view are drawn.
        page.get_by_role("heading", name="best", exact=True).wait_for()
        page.locator(".scatterlayer path.js-line").first.wait_for(state="attached")

        page.close()
    assert not [url for url in requested if not url.removeprefix("blob:").startswith((address, "data:"))]


def test_a_port_in_use_is_named(workspace, capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert ui.main([f"--port={taken.getsockname()[1]}"]) == 1
    assert "choose another with --port" in capsys.readouterr().err


def test_a_tracking_server_is_its_own_ui(monkeypatch, capsys):
    monkeypatch.setenv("MLFLOW_TRACKING_URI", address := f"http://127.0.0.1:{free_port()}")
    assert ui.main([]) == 0
    assert address in capsys.readouterr().out


def test_an_unknown_experiment_is_refused_with_the_known_ones(workspace, capsys):
    assert ui.main([f"--port={free_port()}", "--experiment=tesis"]) == 2
    assert "one of Default" in capsys.readouterr().err
