"""Every snippet and every example runs, and says what it claims to."""

import doctest
import importlib
import os
import pkgutil
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import lazyseries
from lazyseries.cli import main

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
MODULES = [m.name for m in pkgutil.walk_packages(lazyseries.__path__, "lazyseries.")]
MODULES.remove("lazyseries.__main__")
PUBLIC = {name: getattr(lazyseries, name) for name in lazyseries.__all__}

# A line that each example must print.
EXAMPLES = {
    "acceleration": "Wynn: 3.14159265358979,",
    "limiting_cases": "Cobb-Douglas: K**w*L**(1 - w)",
    "mcilroy": "atan: x - x**3/3 + x**5/5 - x**7/7",
    "meta_expansion": "1/x + 1/x**2 + 1/x**4 + 1/x**8",
    "ode": "pi/2 - t**2/2 + t**6/240",
    "own_transform": "of x**4 at 1: 15",
    "parallel_limits": "-> -2*exp(2)",
    "picture": "drew 8 curves",
    "stable_formula": "1/6 + x/24 + x**2/120",
    "stirling": "1 + 1/(12*n) + 1/(288*n**2) - 139/(51840*n**3)",
    "transfer_function": "closed-loop gain at 0: 1\n",
    "trees_and_partitions": "partitions of 100: 190569292",
    "two_terms": "2F1 at 1 - eps: 1.02573736",
}


def read(path):
    return path.read_text(encoding="utf-8")


def run_snippets(text, names, title):
    test = doctest.DocTestParser().get_doctest(text, names, title, title, 0)
    assert doctest.DocTestRunner(verbose=False).run(test).failed == 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page(page, capsys):
    text = read(page)
    run_snippets(text, {}, page.name)
    for command, expected in re.findall(r"^\$ lazyseries (.*)\n(.*)", text, re.MULTILINE):
        main(shlex.split(command))
        assert capsys.readouterr().out.strip() == expected
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", re.sub("`[^`\n]+`", "", text)):
        path = page.parent / target if target else page
        assert path.exists()
        assert not anchor or f"# {anchor.replace('-', ' ')}\n" in read(path).lower()


def test_the_docstrings():
    """From the source, since public objects claim to come from the top of the package."""
    for name in MODULES:
        module = importlib.import_module(name)
        for docstring in re.findall(r'"""(.*?)"""', read(Path(module.__file__)), re.DOTALL):
            if ">>>" in docstring:
                run_snippets(docstring, PUBLIC | vars(module), name)


@pytest.mark.parametrize("path", sorted(ROOT.glob("examples/*.py")), ids=lambda path: path.stem)
def test_an_example(path, tmp_path):
    environment = os.environ | {"MPLBACKEND": "Agg", "PYTHONUTF8": "1"}
    command = [sys.executable, path]
    output = subprocess.check_output(command, cwd=tmp_path, env=environment, encoding="utf-8")
    assert EXAMPLES[path.stem] in output


def test_strict_mypy_accepts_the_readme(tmp_path):
    examples = doctest.DocTestParser().get_examples(read(ROOT / "README.md"))
    (tmp_path / "tour.py").write_text("".join(e.source for e in examples), encoding="utf-8")
    command = [sys.executable, "-m", "mypy", "--strict", tmp_path / "tour.py"]
    result = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout
