"""The command: where it listens, whom it lets in, and how it ends. All on loopback."""

import http.client
import os
import signal
import socket
from urllib.parse import urlencode, urlsplit

import pytest
from streamlit.testing.v1 import AppTest

from outagelab.cli import serving
from outagelab.resources import bundled

HEALTH, STREAM = "/_stcore/health", "/_stcore/stream"
UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
}


def ask(url, path, headers=None, **form):
    connection = http.client.HTTPConnection(urlsplit(url).netloc, timeout=120)
    try:
        connection.request("POST" if form else "GET", path, urlencode(form) or None, headers or {})
        return connection.getresponse()
    finally:
        connection.close()


@pytest.fixture
def no_listening(monkeypatch):
    monkeypatch.delenv(serving.PASSWORD_VARIABLE, raising=False)
    monkeypatch.setattr(serving, "_listen", lambda *_: pytest.fail("it went on to listen"))


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "planning-pc", ""])
def test_another_address_is_refused_without_a_password(cli, no_listening, host):
    run = cli("dashboard", "--host", host)
    assert run.status == 2 and "needs a password" in run.err


def test_a_short_password_is_refused_and_a_terminal_is_asked(cli, no_listening, monkeypatch):
    monkeypatch.setattr("sys.stdin.isatty", lambda: True, raising=False)
    monkeypatch.setattr("getpass.getpass", lambda prompt: "short")
    assert "too short" in cli("dashboard", "--host", "0.0.0.0").err


def test_a_wrong_or_missing_database_is_refused_at_the_start(cli, no_listening, tmp_path):
    (tmp_path / "log.csv").write_text("start,end\n")
    assert cli("dashboard", "--db", "log.csv").status == 2
    assert "no database here" in cli("dashboard", "--read-only").err


def test_a_busy_port_is_named_or_passed_over(cli, monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as busy:
        port = busy.getsockname()[1]
        run = cli("dashboard", "--port", port)
        assert run.status == 2 and f"port {port} is in use" in run.err
        monkeypatch.setattr(serving, "_USUAL_PORTS", [port, 0])
        with serving._listen("127.0.0.1", None) as free:
            assert free.getsockname()[1] != port


def test_streamlit_alone_shows_nothing(monkeypatch):
    monkeypatch.delenv("OUTAGELAB_DASHBOARD_DB", raising=False)
    page = AppTest.from_file(str(bundled("app") / "main.py"), default_timeout=120).run()
    assert "outagelab dashboard" in page.text[0].value and not page.selectbox


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such signals")
def test_it_ignores_streamlit_settings_and_other_sites_and_ends_on_ctrl_c(serve, tmp_path):
    (tmp_path / ".streamlit").mkdir()
    settings = '[server]\naddress = "127.0.0.2"\nbaseUrlPath = "moved"\nenableCORS = false\n'
    (tmp_path / ".streamlit/config.toml").write_text(settings)
    process, url = serve(STREAMLIT_SERVER_ADDRESS="127.0.0.2", STREAMLIT_SERVER_BASE_URL_PATH="x")
    health = ask(url, HEALTH)
    assert health.status == 200 and health.getheader("Content-Type").startswith("text/plain")
    assert health.getheader("Access-Control-Allow-Origin") != "*"
    assert ask(url, STREAM, UPGRADE | {"Origin": url}).status == 101
    assert ask(url, STREAM, UPGRADE | {"Origin": "http://localhost:1"}).status == 403
    assert ask(url, HEALTH, {"Host": "another.invalid"}).status == 403
    process.send_signal(signal.SIGINT)
    assert process.wait(60) == 0
    with pytest.raises(ConnectionError):
        ask(url, HEALTH)


def test_a_password_guards_every_route_and_sigterm_ends_it(serve):
    process, url = serve(OUTAGELAB_PASSWORD="grüne Leitung")
    assert [ask(url, path).status for path in ("/", HEALTH, "/media/a.csv")] == [401] * 3
    assert ask(url, STREAM, UPGRADE).status == 403
    wrong = ask(url, "/sign-in", password="rote Leitung")
    assert wrong.status == 401 and not wrong.getheader("Set-Cookie")
    cookie = ask(url, "/sign-in", password="grüne Leitung").getheader("Set-Cookie").split(";")[0]
    assert ask(url, HEALTH, {"Cookie": cookie}).status == 200
    assert ask(url, STREAM, UPGRADE | {"Cookie": cookie}).status == 101
    assert ask(url, HEALTH, {"Cookie": cookie[:-1]}).status == 401
    process.terminate()
    process.wait(60)
    with pytest.raises(ConnectionError):
        ask(url, HEALTH)
