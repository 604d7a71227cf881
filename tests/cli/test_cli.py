"""The command line: its answers, errors and hints, files of formulas, and long jobs."""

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
        (["residue", "1/(1+x^2)", "--at", "-I"], "I/2"),
        (["limit", "(1+1/n)ⁿ", "--at", "oo"], "E"),
        (["limit", "(-1)^n/n", "--at", "oo", "--integer"], "0"),
        (["limit", "(-1/2)^x", "--at", "oo", "--complex"], "0"),
        (["limit", "x^a", "--var", "x", "--at", "oo", "--assume", "a < 0"], "0"),
        (["limit", "(a*x+1)/(a*x+2)", "--var", "x", "--at", "oo"], "1 if a != 0; 1/2 if a == 0"),
        (["series", "T = 1 + x*T^3", "--terms", "6"], "1, 1, 3, 12, 55, 273"),
        (["series", "exp(x)", "--terms", "4"], "1, 1, 1/2, 1/6"),
        (
            ["series", "exp(exp(x) - 1)", "--egf", "--mod", "3", "--terms", "7"],
            "1, 1, 2, 2, 0, 1, 2",
        ),
        (["series", "1/(1 - x - x*y)", "--terms", "2"], "1, 1 + y"),
        (["series", "A = x*exp(A)", "--egf", "--mod", "10", "--terms", "5"], "0, 1, 2, 9, 4"),
    ],
)
def test_a_command_prints_its_answer(arguments, expected, capsys):
    assert main(arguments) == 0
    assert capsys.readouterr() == (expected + "\n", "")


def test_an_expansion_in_json_lists_its_terms(capsys):
    main(["expand", "(1+x)^2", "--json"])
    record = json.loads(capsys.readouterr().out)
    assert (record["terms"], record["exact"]) == (["1", "2*x", "x**2"], True)


@pytest.mark.parametrize(
    "arguments",
    [
        ["pos", "1/2x"],
        ["pos", "1/(1-x)", "--at", "1"],
        ["limit", "1/x"],
        ["pos", "x", "--at", "y"],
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


@pytest.mark.parametrize(
    ("arguments", "hint"),
    [
        (["limit", "x/abs(x)"], "--side + or --side -"),
        (["limit", "a*x"], "--var x"),
        (["limit", "(-1)^n/n", "--at", "oo"], "add --integer"),
        (["limit", "ax", "--var", "x"], '--assume "ax real"'),
        (["series", "1/x"], "Use expand."),
    ],
)
def test_hints_name_flags(arguments, hint, capsys):
    assert main(arguments) == 1
    assert hint in capsys.readouterr().err


def test_stable_prints_python(capsys):
    assert main(["stable", "(1 - cos x)/x^2", "--name", "g"]) == 0
    names = {}
    exec(capsys.readouterr().out, names)
    assert names["g"](1e-9) == 0.5


def test_stable_prints_c(capsys):
    assert main(["stable", "(1 - cos x)/x^2", "--emit", "c"]) == 0
    assert "double f(double x)" in capsys.readouterr().out


LINES = ["# limits – a test", "sin x/x", "", "1/2x", "2×(1 + x²)"]


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding",
    [
        "utf-8",
        "utf-8-sig",
        "utf-16",
        "utf-16-be",
        "utf-16-le",
        "utf-32",
        "utf-32-be",
        "utf-32-le",
        "cp1252",
    ],
)
def test_a_file_goes_on_after_a_bad_line(encoding, ending, tmp_path, capsys):
    path = tmp_path / "formulas"
    path.write_bytes(ending.join(LINES).encode(encoding))
    assert main(["limit", "--file", str(path)]) == 1
    out, err = capsys.readouterr()
    assert out == "1\n2\n"
    assert "line 4: a product after /" in err
    assert ("--encoding" in err) == (encoding == "cp1252")


def test_a_file_in_json_has_an_object_for_each_formula(tmp_path, capsys):
    path = tmp_path / "formulas"
    path.write_bytes("\n".join([*LINES[:4], "2π"]).encode("mac_roman"))
    assert main(["limit", "--file", str(path), "--json", "--encoding", "mac_roman"]) == 1
    records = list(map(json.loads, capsys.readouterr().out.splitlines()))
    assert [(r["line"], r.get("result")) for r in records] == [(2, "1"), (4, None), (5, "2*pi")]
    assert "ambiguous" in records[1]["error"]


def test_a_missing_file_is_an_error(tmp_path, capsys):
    assert main(["limit", "--file", str(tmp_path / "none")]) == 1
    assert "cannot read" in capsys.readouterr().err


PROGRAM = [sys.executable, "-m", "lazyseries"]
SERIES_OF_INPUT = [*PROGRAM, "series", "--file", "-", "--terms", "3"]


def test_formulas_may_come_from_standard_input():
    output = subprocess.check_output(SERIES_OF_INPUT, input=b"1/(1-x)\nx\n")
    assert output == f"1, 1, 1{os.linesep}0, 1, 0{os.linesep}".encode()


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_full_disk_is_reported_in_one_line():
    with open("/dev/full", "w") as full:
        done = subprocess.run(SERIES_OF_INPUT, input=b"x", stdout=full, stderr=subprocess.PIPE)
    assert done.returncode == 1
    assert done.stderr.count(b"\n") == 1 and b"cannot write" in done.stderr


@pytest.mark.parametrize(
    ("option", "expected"), [("--version", __version__), ("--help", "lazyseries limit")]
)
def test_the_module_runs_as_a_program(option, expected):
    assert expected in subprocess.check_output([*PROGRAM, option], text=True)


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_a_long_job_shows_progress_and_stops_cleanly():
    ours, terminal = os.openpty()
    job = ["expand", "exp(exp(x + pi*x^2 + E*x^3))", "--terms", "3000"]

    def heed_ctrl_c():
        signal.signal(signal.SIGINT, signal.default_int_handler)

    with subprocess.Popen([*PROGRAM, *job], stderr=terminal, preexec_fn=heed_ctrl_c) as process:
        os.close(terminal)
        seen = os.read(ours, 1000)
        assert b"read as exp(exp(x + pi*x**2" in seen
        while b"working" not in seen:
            seen += os.read(ours, 1000)
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 130
        assert b"Traceback" not in os.read(ours, 10_000)
    os.close(ours)
