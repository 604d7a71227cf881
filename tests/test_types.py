"""What a user's type checker, `help` and `inspect` see."""

import inspect
import pydoc
import re
import subprocess
import sys
from pathlib import Path

import pytest

import lazyseries

ROOT = Path(lazyseries.__file__).parent
PROGRAM = """
from fractions import Fraction
from typing import assert_type
from lazyseries import *

x = Series.variable()
assert_type(exp(x), Series)
assert_type(1 / (1 - x) ** 2 + pi * x + Fraction(1, 2), Series)
assert_type(sin(x).integral().truncate(3), Expansion)
assert_type(fix(lambda c: 1 + x * c * c), Series)
assert_type(exp(1.0), float)
assert_type(polygamma(1, x), Series)
assert_type(sqrt(1 + eps), PowerNumber)
assert_type(cos(Dual(1, 1)) * 2, Dual)
assert_type(Dual(1, 1) * x, Series)
assert_type(Matrix([[1]]) * x, Matrix)
assert_type(derivative(lambda t: t * sin(t), 1.0), float)
assert_type(derivative("x^2", 1.0, n=2), float)
assert_type(expand(sin, side="-"), Expansion)
(1 - x * Matrix([[1, 1], [1, 0]])).inverse()
limit(lambda t: t if t > 0 else -t, oo, side=1j)
derivative(odd(exp))(3)
with budget(seconds=1.5):
    pos("1/x", pi / 2)

exp(x).coeficients(3)  # wrong
expand(sin, term=3)  # wrong
derivative(sin, 1.0, order=2)  # wrong
limit(sin, 0, side="right")  # wrong
expand(sin, side="left")  # wrong
sin("x")  # wrong
x + "1"  # wrong
budget(second=1)  # wrong
"""


def test_mypy_knows_the_kinds_and_catches_mistakes(tmp_path):
    (tmp_path / "user.py").write_text(PROGRAM, encoding="utf-8")
    command = [
        sys.executable,
        "-m",
        "mypy",
        "--strict",
        "--follow-imports=silent",
        tmp_path / "user.py",
    ]
    output = subprocess.run(command, cwd=ROOT.parent, capture_output=True, text=True).stdout
    wrong = {k for k, line in enumerate(PROGRAM.splitlines(), 1) if line.endswith("# wrong")}
    assert set(map(int, re.findall(r"user.py:(\d+): error", output))) == wrong, output


def test_any_is_rare():
    source = "".join(path.read_text(encoding="utf-8") for path in ROOT.rglob("*.py"))
    assert len(re.findall(r"\bAny\b", source)) <= 450


def test_help_describes_each_function():
    assert "The sine." in pydoc.render_doc(lazyseries.sin)
    functions = [getattr(lazyseries, name) for name in lazyseries.__all__]
    docs = [f.__doc__ for f in functions if isinstance(f, lazyseries.Function)]
    assert len(set(docs)) == len(docs)


@pytest.mark.parametrize("name", ["Series", "Constant", "Matrix", "Stream", "limit", "derivative"])
def test_inspect_finds_the_source(name):
    assert re.search(rf"(class|def) {name}\b", inspect.getsource(getattr(lazyseries, name)))
