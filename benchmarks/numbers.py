"""Duals, power numbers and the odd part, beside plain floats and other differentiators."""

import math
import os
import subprocess
import sys
from fractions import Fraction
from importlib.util import find_spec
from typing import Any

import lazyseries
from lazyseries import Automaton, derivative, eps, odd

from .harness import Job, Report


def written_with(sin: Any, exp: Any, sqrt: Any, log: Any) -> Any:
    """A function of twenty operations."""

    def f(x: Any) -> Any:
        a = x * x + 1.5
        b = sin(x) * a - exp(0.5 * x) / a
        return (b * b + sqrt(a)) / (2.0 + x) + log(a) * x - 3.0 * b + x**3

    return f


def _peers() -> dict[str, Job]:
    peers: dict[str, Job] = {}
    if find_spec("num_dual"):
        from num_dual import first_derivative

        g = written_with(
            *(lambda x, name=name: getattr(x, name)() for name in ("sin", "exp", "sqrt", "log"))
        )
        peers["num-dual"] = lambda: first_derivative(g, 0.7)[1]
    if find_spec("algopy"):
        import algopy

        h = written_with(algopy.sin, algopy.exp, algopy.sqrt, algopy.log)
        peers["algopy"] = lambda: float(
            algopy.UTPM.extract_jacobian(h(algopy.UTPM.init_jacobian([0.7])[0]))[0]
        )
    return peers


def _importing(name: str) -> Job:
    code = f"import time; t = time.perf_counter(); import {name}; print(time.perf_counter() - t)"
    # An installed package has its bytecode, so let the first run write it.
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
    return lambda: float(subprocess.check_output([sys.executable, "-c", code], env=environment))


def run(report: Report) -> None:
    plain = written_with(math.sin, math.exp, math.sqrt, math.log)
    f = written_with(lazyseries.sin, lazyseries.exp, lazyseries.sqrt, lazyseries.log)
    floats = {"plain floats": lambda: plain(0.7)}
    report.compare(
        "derivative of 20 operations",
        lambda: derivative(f, 0.7),
        floats,
        {"plain floats": 30},
        same=False,
    )
    report.compare("the same, beside other duals", lambda: derivative(f, 0.7), _peers(), {})
    x = 0.7 + eps
    report.compare("the same on power numbers", lambda: f(x).a, floats, {"plain floats": 80})

    g = lambda x: (x + 3 * x * x - 1 / x) / (x * x) + x * (1 + x * (2 + x * (3 + 7 * x)))
    general = Automaton({(0, 1): 1, (1, 0): lambda x: x}, 0, 1)(g)
    for point in (2, Fraction(2, 3), 0.7):
        peers = {"its automaton": lambda point=point: general(point)}
        report.compare(
            f"odd at {point}", lambda point=point: odd(g, point), peers, {"its automaton": 1 / 3}
        )

    rounds = [[_importing(name)() for name in ("lazyseries", "flint")] for _ in range(15)]
    ours, theirs = map(min, zip(*rounds))
    print(f"\nimport: lazyseries {ours * 1e3:.0f} ms, flint {theirs * 1e3:.0f} ms", end="")
    print(f"   ours/theirs {ours / theirs:.3g}{report.target('import', ours / theirs, 2.5)}")
