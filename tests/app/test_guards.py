"""Who may use the page, and what it takes from them. These need no browser."""

import signal
import sys

import psutil
import pytest
from served import Served

from shopbound.core.files import LARGEST_FILE

ORDERS = b"order,color\nA,red\nB,blue\n"


def test_it_listens_on_loopback_only(served):
    listening = [it for it in psutil.Process(served.process.pid).net_connections() if it.status == "LISTEN"]
    assert [tuple(it.laddr) for it in listening] == [("127.0.0.1", served.url.port)]


@pytest.mark.parametrize("path", ["", "state", "static/page.js", "examples/schedule"])
def test_every_address_needs_the_token(served, path):
    token = served.url.path.strip("/")
    assert served.ask(path).status == 200
    for other in ("", "/wrong", f"/{token[:-1]}", f"/{token}x", "/%C3%A9"):
        assert served.ask(f"{other}/{path}").status == 403


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "plant.example"},
        {"Host": "127.0.0.1"},
        {"Origin": "http://plant.example"},
        {"Origin": "null"},
    ],
)
def test_a_foreign_host_or_origin_is_refused(served, headers):
    assert served.ask("files?name=orders.csv", ORDERS, **headers).status == 403
    assert b"orders.csv" not in served.ask("").content
    assert "orders.csv" in served.upload("orders.csv", ORDERS, Origin=f"http://{served.url.netloc}")["html"]


def test_a_name_is_never_a_path(served, tmp_path):
    html = served.upload(str(tmp_path / "orders.csv"), ORDERS)["html"]
    assert "Remove orders.csv" in html and not list(tmp_path.iterdir())


def test_neither_a_choice_nor_the_settings_open_a_file_that_was_not_dropped_in(served, cli, tmp_path):
    (private := tmp_path / "private.csv").write_text("order,color\nunseen,red\nB,blue\n")
    cli("sequence", private, "--id", "order", "--by", "color", "--save-settings", "week.toml")
    settings = (tmp_path / "week.toml").read_text().replace('"private.csv"', f'"{private}"')
    assert str(private) in settings
    html = served.upload("week.toml", settings.encode())["html"]
    assert "is not among your files" in html and "unseen" not in html
    served.upload("orders.csv", ORDERS)
    assert "unseen" not in served.do("choose", key="changeovers", part="color", values=[str(private)])["html"]


@pytest.mark.parametrize(
    ("action", "body"), [("add_file", "{}"), ("__init__", "{}"), ("start", "[1]"), ("start", "no JSON")]
)
def test_only_the_listed_actions_are_taken(served, action, body):
    assert served.ask(f"do/{action}", body).status == 400


@pytest.mark.parametrize(
    ("name", "content", "said"),
    [
        ("week.xlsx", b"PK\x03\x04 cut short", "week.xlsx"),
        ("method.py", b"print(1)", ".csv"),
        ("none.csv", b"", "empty"),
    ],
)
def test_a_bad_file_is_refused_and_takes_nothing_away(served, name, content, said):
    served.upload("orders.csv", ORDERS)
    state = served.upload(name, content)
    assert said in state["notice"]
    assert "Remove orders.csv" in state["html"] and f"Remove {name}" not in state["html"]


def test_an_upload_has_the_readers_limit(served):
    state = served.upload("huge.csv", b"", **{"Content-Length": str(LARGEST_FILE + 1)})
    assert "huge.csv: larger than" in state["notice"]


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_temporary_files_go_when_it_ends(server, tmp_path, how):
    own = Served(tmp_path)
    own.upload("orders.csv", ORDERS)
    assert list(tmp_path.rglob("orders.csv")) and own.url.path != server.url.path
    assert "Traceback" not in own.end(how)
    assert not list(tmp_path.iterdir())


def test_without_the_extra_it_says_how_to_install_it(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "uvicorn", None)
    ran = cli("app")
    assert ran.status == 2 and 'pip install ".[app]"' in ran.err
