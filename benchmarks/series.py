"""Series and `pos`, beside eager FLINT, SymPy and, if it is installed, Sage."""

import shutil
import subprocess
from collections.abc import Callable
from fractions import Fraction
from importlib.util import find_spec
from itertools import islice
from typing import Any

import sympy
from sympy.core.cache import clear_cache
from sympy.polys import ring_series

import lazyseries
from lazyseries import Parameter, Series, Zmod, exp, fix, implicit, pos, sqrt

from .counting import P, eager
from .harness import Job, Report

Call = Callable[[str, Any], Any]
Recipe = Callable[[Any, Call], Any]

RECIPES: dict[str, tuple[int, Recipe]] = {
    "exp(exp(x) - 1)": (1000, lambda x, f: f("exp", f("exp", x) - 1)),
    "sin/cos": (1000, lambda x, f: f("divide", (f("sin", x), f("cos", x)))),
    "the reversion of x*exp(-x)": (200, lambda x, f: f("revert", x * f("exp", -x))),
    "sin(tan x) - tan(sin x)": (200, lambda x, f: f("sin", f("tan", x)) - f("tan", f("sin", x))),
}


def _ours(recipe: Recipe) -> Series:
    special = {"revert": Series.revert, "divide": lambda pair: pair[0] / pair[1]}
    return recipe(
        Series.variable(), lambda name, s: (special.get(name) or getattr(lazyseries, name))(s)
    )


def _method(name: str, s: Any, revert: str) -> Any:
    return s[0] / s[1] if name == "divide" else getattr(s, revert if name == "revert" else name)()


def _flint(recipe: Recipe, n: int) -> Job:
    return eager(lambda x: recipe(x, lambda name, s: _method(name, s, "reversion")), n)


def _sympy(recipe: Recipe, n: int) -> Job:
    def job() -> list[Fraction]:
        _, x, y = sympy.ring("x, y", sympy.QQ)

        def call(name: str, s: Any) -> Any:
            if name == "divide":
                return ring_series.rs_mul(s[0], ring_series.rs_series_inversion(s[1], x, n), x, n)
            if name == "revert":
                return ring_series.rs_series_reversion(s, x, n, y).compose(y, x)
            return getattr(ring_series, f"rs_{name}")(s, x, n)

        result = recipe(x, call)
        terms = (result.get((k, 0), sympy.QQ(0)) for k in range(n))
        return [Fraction(int(c.numerator), int(c.denominator)) for c in terms]

    return job


def _sage(recipe: Recipe, n: int) -> dict[str, Job]:
    if not find_spec("sage"):
        return {}
    import sage.all__sagemath_combinat  # noqa: F401
    from sage.rings.lazy_series_ring import LazyPowerSeriesRing
    from sage.rings.rational_field import QQ

    def job() -> list[Fraction]:
        result = recipe(
            LazyPowerSeriesRing(QQ, "x").gen(), lambda name, s: _method(name, s, "revert")
        )
        return [Fraction(int(c.numerator()), int(c.denominator())) for c in result[0:n]]

    return {"Sage": job}


def _relaxed_catalan(n: int) -> int:
    """With x from an iterator, which leaves the relaxed product as the only way."""
    x = Series(iter([1]), 1, ring=Zmod(P))
    return int(fix(lambda c: 1 + x * c * c)[n])


def _blocks(report: Report, name: str, n: int, recipe: Recipe) -> None:
    whole = {"FLINT": _flint(recipe, n)}
    peers = whole | {"SymPy": _sympy(recipe, n)} | _sage(recipe, n)
    report.compare(
        f"{n} terms of {name}", lambda: _ours(recipe).coefficients(n), peers, {"FLINT": 2}
    )
    report.compare(
        f"{name}, one at a time", lambda: list(islice(_ours(recipe), n)), whole, {"FLINT": 4}
    )


def _pari(expression: str) -> float:
    """The lesser of two times by its own clock, which leaves out starting it and printing."""
    script = (
        f"x; t; f() = my(s = getwalltime()); {expression}; getwalltime() - s\nprint(min(f(), f()))"
    )
    command = ["gp", "-q", "-f", "-s", "1G"]
    return int(subprocess.check_output(command, input=script, text=True).split()[-1]) / 1000


def _with_a_parameter(report: Report) -> None:
    x, t = Series.variable(), Parameter("t")
    z, u = Series.variables("z u")
    eulerian = "Vec(serlaplace((t - 1)/(t - exp(x*(t - 1) + O(x^100)))))"
    jobs = {
        "100 rows of the Eulerian triangle": (
            lambda: ((t - 1) / (t - exp(x * (t - 1)))).laplace().coefficients(100),
            eulerian,
        ),
        "the same, in two variables": (
            lambda: ((u - 1) / (u - exp(z * (u - 1)))).laplace().coefficients(100),
            eulerian,
        ),
        "200 Legendre polynomials": (
            lambda: (1 / sqrt(1 - 2 * t * x + x * x)).coefficients(200),
            "Vec(1/sqrt(1 - 2*t*x + x^2 + O(x^200)))",
        ),
    }
    for title, (ours, theirs) in jobs.items():
        mine = report.compare(title, lambda: len(ours()), {}, {})  # noqa: B023
        if shutil.which("gp"):
            ratio = mine.seconds / (seconds := _pari(theirs))
            line = f"  {'PARI/GP':<22}{seconds * 1e3:>12.4f} ms{'':>11}   ours/theirs {ratio:.3g}"
            print(line + report.target(title, ratio, 2))


def run(report: Report) -> None:
    for name, (n, recipe) in RECIPES.items():
        _blocks(report, name, n, recipe)

    _with_a_parameter(report)
    report.compare(
        "fix: 1000 terms of t = ∫(1 + t²)",
        lambda: fix(lambda t: (1 + t * t).integral()).coefficients(1000),
        {"FLINT": _flint(lambda x, f: f("tan", x), 1000)},
        {"FLINT": 3},
    )
    title = "fix: 100,000 Catalan numbers modulo a prime, by the relaxed product"
    tenth = {"10,000 of them": lambda: _relaxed_catalan(10**4)}
    large = report.compare(
        title, lambda: _relaxed_catalan(10**5), tenth, {"10,000 of them": 15}, same=False
    )
    print(f"  peak memory in MB{report.target(title, large.megabytes, 300)}")

    x = Series.variable()
    report.compare(
        "implicit: 1000 terms of exp(a) = 2a - x + 1",
        lambda: implicit(lambda a: exp(a) - 2 * a + x - 1, [0]).coefficients(1000),
        {"our reversion": lambda: (2 * x + 1 - exp(x)).revert().coefficients(1000)},
        {"our reversion": 5},
    )
    report.compare(
        "1000 terms of exp(1 + x + x²)",
        lambda: len(exp(1 + x + x * x).coefficients(1000)),
        {"exp(x + x²)": lambda: len(exp(x + x * x).coefficients(1000))},
        {"exp(x + x²)": 5},
    )

    recipe, s = RECIPES["sin(tan x) - tan(sin x)"][1], sympy.Symbol("x")

    def rs_series() -> list[Fraction]:
        result = ring_series.rs_series(sympy.sin(sympy.tan(s)) - sympy.tan(sympy.sin(s)), s, 10)
        terms = {sum(m): Fraction(int(c.numerator), int(c.denominator)) for m, c in result.items()}
        return [terms.get(k, Fraction(0)) for k in range(10)]

    report.compare(
        "10 terms of sin(tan x) - tan(sin x), built afresh",
        lambda: _ours(recipe).coefficients(10),
        {"rs_series": rs_series},
        {"rs_series": 1 / 2},
    )
    f = lambda x: 1 / (x + x**2) - 1 / (x + 2 * x**2)
    report.compare(
        "pos of 1/(x + x²) - 1/(x + 2x²) at 0",
        lambda: pos(f, 0),
        {"sympy.cancel": lambda: int(sympy.cancel(f(s)).subs(s, 0))},
        {"sympy.cancel": 1 / 10},
        before=clear_cache,
    )
    g, z = lambda x: (1 + 2 * x + x**3) / (3 - 4 * x * x) + x / (7 + x), Fraction(2, 3)
    report.compare(
        "pos where nothing is singular", lambda: pos(g, z), {"evaluation": lambda: g(z)}, {}
    )
