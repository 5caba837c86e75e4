"""No password or token of the store's address reaches a message, a file or a tag."""

import socket
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sqlalchemy import make_url

from experiments import run, ui
from experiments.console.secrets import Address, without_secrets
from experiments.tracking.store import StoreError, open_store, store_errors
from tests.experiments.commands import QUICK, free_port, logged_runs

# Every secret is made of these two words. HOST is a port of this machine on which nothing listens.
WORDS = ("zebra", "quartz")
ADDRESSES = [
    "http://me@example.org:zebraquartz@HOST",
    "http://me:zebra@quartz@HOST",
    "http://me:zebra/quartz@HOST/mlflow",
    "http://me:zebra quartz@HOST",
    "http://me:12?zebra=1#quartz@HOST",
    "http://me:zebra%40quartz@HOST",
    "http://zebraquartz@HOST",
    "http://HOST/?token=zebra-quartz",
    "postgresql://me@example.org:zebra@/ quartz@HOST/runs",
    "postgresql://me@HOST/runs?password=zebra@quartz",
    "postgresql://HOST/runs?user=me@example.org&password=zebra&quartz=1",
    "postgresql+nodriver://me:zebra/quartz@HOST/runs",
    "postgres://me:zebra quartz@HOST/runs",
]


@pytest.fixture(autouse=True)
def only_loopback(monkeypatch):
    """Part of a password that is taken for a host must fail the test, and not reach a name server."""
    resolve = socket.getaddrinfo

    def guarded(host, *others, **named):
        assert host == "127.0.0.1", host
        return resolve(host, *others, **named)

    monkeypatch.setattr(socket, "getaddrinfo", guarded)


def leaks(text):
    return [word for word in WORDS if word in text]


@pytest.mark.parametrize("address", ADDRESSES)
def test_a_failure_names_the_host_and_no_secret(address, monkeypatch):
    monkeypatch.setenv("MLFLOW_HTTP_REQUEST_MAX_RETRIES", "0")
    monkeypatch.setenv("MLFLOW_TRACKING_URI", address.replace("HOST", host := f"127.0.0.1:{free_port()}"))
    with pytest.raises(StoreError) as caught, store_errors():
        open_store().search_experiments()
    assert host in str(caught.value)
    assert not leaks(str(caught.value))
    assert caught.value.__suppress_context__
    assert caught.value.__cause__ is None


@pytest.mark.parametrize("address", [*ADDRESSES[:6], *ADDRESSES[7:]])
def test_any_address_in_a_text_is_hidden(address):
    assert not leaks(without_secrets(f"see {address}"))


@pytest.mark.parametrize(
    "text", ["me@example.org", "see https://example.org/a?b=1", "sqlite:////a@b/runs.db"]
)
def test_other_text_stays(text):
    assert without_secrets(text) == text


@given(st.text("az09@/:?#&;= []é", min_size=1), st.sampled_from(["me", "me@example.org"]))
def test_libraries_get_the_password_as_it_was_typed(password, user):
    address = Address.parse(f"postgresql://{user}:{password}@127.0.0.1:5/runs")
    assert str(address) == "postgresql://***@127.0.0.1:5/runs"
    database, web = make_url(address.escaped), urlsplit(address.escaped)
    assert (database.username, database.password, database.host) == (user, password, "127.0.0.1")
    assert (unquote(web.password), web.hostname) == (password, "127.0.0.1")


def test_no_file_tag_or_message_of_a_sweep_holds_a_secret(workspace, monkeypatch, capsys):
    address = f"postgresql://me@example.org:zebra@/ quartz@127.0.0.1:{free_port()}/runs"
    sweep = [
        "-m",
        *QUICK,
        "report=true",
        "hydra.sweep.dir=sweep",
        f"+store='{address}'",
        "+tracking.tags.at=${store}",
    ]
    assert run.main([*sweep, f"+hydra.job.env_set.MLFLOW_TRACKING_URI='{address}'"]) == 0
    assert not logged_runs() + logged_runs(sweeps=True)
    assert run.main(sweep) == 0
    assert logged_runs()[0].data.tags["at"].startswith("postgresql://***@127.0.0.1")
    monkeypatch.setenv("MLFLOW_TRACKING_URI", address)
    assert ui.main([f"--port={free_port()}"]) == 1
    assert not leaks("".join(capsys.readouterr()))
    files = [path for path in Path().rglob("*") if path.is_file()]
    assert Path("sweep/0/.hydra/hydra.yaml") in files
    # The report embeds a plotting library, which may hold any one word.
    assert [
        path for path in files if b"zebra@" in path.read_bytes() or b" quartz@" in path.read_bytes()
    ] == []


def test_the_ui_keeps_the_address_out_of_its_servers_arguments(workspace, monkeypatch):
    started = []
    monkeypatch.setattr(ui.os, "environ", ui.os.environ.copy())
    monkeypatch.setattr(ui.os, "execv", lambda _program, arguments: started.extend(arguments))
    assert ui.main([f"--port={free_port()}"]) == 0
    assert "server" in started
    assert not [argument for argument in started if "mlflow.db" in argument]
    assert ui.os.environ["MLFLOW_BACKEND_STORE_URI"].endswith("mlflow.db")
