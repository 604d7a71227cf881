"""Transforms at floats and on arrays, each beside the plain formula on the same points."""

from typing import Any

import numpy as np

from lazyseries import Automaton, derivative

from .harness import Report

PLAIN = "the plain formula"
SLOPE = Automaton({(0, 0): "x", (0, 1): 1, (1, 1): "x"}, 0, 1)
ODD = Automaton({(0, 1): 1, (1, 0): "x"}, 0, 1)


def _with_products(x: Any) -> Any:
    """A rational function of twenty operations, of which nine multiply or divide two variables."""
    a = x * x + 1.5
    b = (x - 0.25) * a - (0.5 * x + 2.0) / a
    return (b * b + a) / (2.0 + x) + a * x - 3.0 * b + x * x * x / a


def _by_horner(x: Any) -> Any:
    """A rational function of twenty operations, as a quotient of two polynomials."""
    top = (((2 * x + 3) * x - 1) * x + 5) * x + 7
    return top / ((((3 * x + 1) * x + 4) * x + 2) * x + 9) + 1 / (1 + x)


def _sinc(t: Any) -> Any:
    return np.sin(t) / t


def _two_poles(x: Any) -> Any:
    return 1 / (x + x * x) - 1 / (x + 2 * x * x)


def _compare(report: Report, title: str, transform: Any, f: Any, x: Any, most: float) -> None:
    """An array's size stands for the answer, so that neither side pays to send a million floats."""
    g = transform(f)
    if isinstance(x, float):
        report.compare(title, lambda: transform(f, x), {PLAIN: lambda: f(x)}, {PLAIN: most}, False)
    else:
        report.compare(title, lambda: g(x).size, {PLAIN: lambda: f(x).size}, {PLAIN: most})


@np.errstate(all="ignore")
def run(report: Report) -> None:
    for name, f in (("with products", _with_products), ("by Horner's rule", _by_horner)):
        _compare(report, f"derivative of a rational function {name}", derivative, f, 0.7, 30)
    million = np.linspace(-5, 5, 10**6)
    title = "derivative of exp(x)*x on a million points"
    _compare(report, title, derivative, lambda x: np.exp(x) * x, million, 10)
    for width in (1, 10):
        grid, where = (
            np.linspace(-width, width, 100_001),
            f"on 100,001 points of [-{width}, {width}]",
        )
        for n in (2, 3):
            _compare(
                report, f"derivative {n} of sin(t)/t {where}", derivative(n=n), _sinc, grid, 100
            )
        for name, automaton in (("slope", SLOPE), ("odd part", ODD)):
            _compare(
                report, f"the {name} automaton of sin(t)/t {where}", automaton, _sinc, grid, 300
            )
    title = "the slope automaton of 1/(x + x^2) - 1/(x + 2x^2) on 100,001 points of [0, 1]"
    _compare(report, title, SLOPE, _two_poles, np.linspace(0, 1, 100_001), 300)
