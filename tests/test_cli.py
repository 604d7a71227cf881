import json
import os
import signal
import subprocess
import sys

import pytest

from lazyseries import __version__
from lazyseries.cli import main


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["pos", "1/(x+x^2) - 1/(x+2x^2)"], "1"),
        (["pos", "-1/(x+x^2)", "--at", "-2"], "-1"),
        (["pos", "exp(x)/x^2", "--at", "1", "--digits", "10"], "0.7182818285"),
        (["pos", "--digits", "3", "1/3"], "0.333"),
        (["limit", "-x", "--at", "-oo"], "oo"),
        (["limit", "x/abs(x)", "--side", "-"], "-1"),
        (["limit", "atan(x)", "--at", "oo", "--latex"], r"\frac{\pi}{2}"),
        (["expand", "1/(x^2-x^3)", "--order", "-1"], "1/x**2 + 1/x + Θ(1)"),
        (["expand", "sin(x)", "--terms", "2", "--digits", "2"], "1.0*x - 0.17*x**3 + Θ(x**5)"),
    ],
)
def test_answers(arguments, expected, capsys):
    assert main(arguments) == 0
    assert capsys.readouterr() == (expected + "\n", "")


def test_json(capsys):
    main(["expand", "(1+x)^2", "--json"])
    record = json.loads(capsys.readouterr().out)
    assert (record["terms"], record["exact"]) == (["1", "2*x", "x**2"], True)


@pytest.mark.parametrize(
    "arguments",
    [["pos", "1/2x"], ["pos", "1/(1-x)", "--at", "1"], ["limit", "1/x"], ["pos", "x", "--at", "y"]]
    + [
        ["pos", "x", "--digits", "0"],
        ["limit", "x", "--side", "up"],
        ["expand", "x", "--order", "oo"],
    ],
)
def test_an_error_is_a_message_and_a_status(arguments, capsys):
    assert main(arguments) == 1
    out, err = capsys.readouterr()
    assert not out
    assert err.startswith("lazyseries: ")


def test_as_a_module():
    run = lambda *a: subprocess.check_output([sys.executable, "-m", "lazyseries", *a], text=True)
    assert __version__ in run("--version")
    assert "lazyseries limit" in run("--help")


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_a_long_job_shows_progress_and_stops_cleanly():
    ours, terminal = os.openpty()
    job = ["expand", "exp(exp(x + pi*x^2 + E*x^3))", "--terms", "3000"]
    command = [sys.executable, "-m", "lazyseries", *job]
    restore = lambda: signal.signal(signal.SIGINT, signal.default_int_handler)
    with subprocess.Popen(command, stderr=terminal, preexec_fn=restore) as process:
        os.close(terminal)
        assert b"working" in os.read(ours, 1000)
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 130
        assert b"Traceback" not in os.read(ours, 10_000)
    os.close(ours)
