import shutil
import signal
import socket

import pytest

import paluku
from paluku.cli import main


@pytest.mark.parametrize("protocol", ["wyoming", "http"])
def test_defaults_and_an_interrupt_with_a_client_connected(serve, protocol):
    with socket.socket() as client, serve(protocol, stop=signal.SIGINT) as server:
        assert server.address[0] == "127.0.0.1"
        assert all(voice.name in server.greeting for voice in paluku.shipped_voices())
        client.connect(server.address)
        server.wait_for_clients(1)


def refusal(capsys, *arguments):
    assert main(["serve", "wyoming", *map(str, arguments)]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    return line


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--port", 70000], "0 to 65535"),
        (["--host", ""], "--host is empty"),
        (["--max-connections", 0], "at least 1"),
        (["--timeout", "nan"], "--timeout"),
        (["-v", "missing.paluku"], "missing.paluku: no such file"),
    ],
)
def test_bad_options(capsys, arguments, cause):
    assert cause in refusal(capsys, *arguments)


def test_a_port_in_use(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        line = refusal(capsys, "-v", "en", "--port", port)
    assert line == f"paluku: cannot listen on 127.0.0.1 port {port}: Address already in use"


def test_two_voices_with_one_name(capsys, own_voice, tmp_path):
    assert "rename one" in refusal(capsys, "-v", own_voice, shutil.copy(own_voice, tmp_path))
