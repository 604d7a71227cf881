"""Long series, where the whole expression shows a faster way than FLINT's eager one."""

import math
import random
from fractions import Fraction
from functools import partial
from itertools import islice
from typing import Any

import flint
import numpy as np
import symengine
from flint import fmpq_series, fmpz_mod_poly_ctx, fmpz_poly, fmpz_series, nmod_poly

from lazyseries import Series, Zmod, atan, exp, fix, log, sin, sqrt, tan
from lazyseries.core.number.scalars import from_fmpq

from .harness import Job, Report

P = 998244353
RING = Zmod(P)


def eager(formula: Any, n: int) -> Job:
    def job() -> list[Any]:
        flint.ctx.cap = n + 2
        found = list(map(from_fmpq, formula(fmpq_series([0, 1], prec=n + 2)).coeffs()[:n]))
        return found + [0] * (n - len(found))

    return job


def _lazy(formula: Any, n: int) -> Job:
    return lambda: formula(Series.variable()).coefficients(n)


def _recurrences(report: Report) -> None:
    motzkin = lambda x: (1 - x - (1 - 2 * x - 3 * x * x).sqrt()) / (2 * x * x)
    for name, ours, theirs, most in [
        (
            "1/sqrt(1 - 6x + x²)",
            lambda x: 1 / sqrt(1 - 6 * x + x * x),
            lambda x: (1 - 6 * x + x * x).rsqrt(),
            0.1,
        ),
        ("sqrt(1 + x + x²)", lambda x: sqrt(1 + x + x * x), lambda x: (1 + x + x * x).sqrt(), 0.1),
        ("exp(x + x²/2)", lambda x: exp(x + x * x / 2), lambda x: (x + x * x / 2).exp(), 1),
        (
            "fix: m = 1 + xm + x²m²",
            lambda x: fix(lambda m: 1 + x * m + x * x * m * m),
            motzkin,
            0.25,
        ),
    ]:
        peer = {"FLINT": eager(theirs, 10_000)}
        report.compare(
            f"10,000 terms of {name}", _lazy(ours, 10_000), peer, {"FLINT": most}, lean=True
        )


def _residues(n: int, first: int, seed: int = 0) -> list[int]:
    draw = random.Random(seed)
    return [first, *(draw.randrange(1, P) for _ in range(n - 1))]


def _listed(poly: nmod_poly, n: int) -> list[int]:
    found = list(map(int, poly.coeffs()))
    return found + [0] * (n - len(found))


def _far(report: Report) -> None:
    bottom = _residues(1001, 1)

    def by_power() -> int:
        first = nmod_poly(bottom, P).inverse_series_trunc(1000).coeffs()
        weights = nmod_poly([0, 1], P).pow_mod(10**18, nmod_poly(bottom[::-1], P)).coeffs()
        return int(sum(a * w for a, w in zip(first, weights)))

    def fibonacci() -> int:
        power, modulus = fmpz_poly([1]), fmpz_poly([-1, -1, 1])
        for bit in f"{10**6:b}":
            power = (power * power).left_shift(int(bit)) % modulus
        return int(power[1])

    report.compare(
        "coefficient 10**18 modulo a prime, with degree 1,000",
        lambda: int((1 / Series(bottom, ring=RING))[10**18]),
        {"FLINT": by_power},
        {"FLINT": 3},
        lean=True,
    )
    x = Series.variable()
    report.compare(
        "the millionth Fibonacci number",
        lambda: (x / (1 - x - x * x))[10**6],
        {"FLINT": fibonacci},
        {"FLINT": 3},
        lean=True,
    )


def _log(f: nmod_poly, n: int) -> nmod_poly:
    return f.derivative().mul_low(f.inverse_series_trunc(n), n - 1).integral()


def _exp(f: nmod_poly, n: int) -> nmod_poly:
    """nmod_poly offers no exp and no sqrt of a series, so these are Newton's iteration on it."""
    if n == 1:
        return nmod_poly([1], P)
    y = _exp(f, (n + 1) // 2)
    return y.mul_low(1 + f.truncate(n) - _log(y, n), n)


def _sqrt(f: nmod_poly, n: int) -> nmod_poly:
    if n == 1:
        return nmod_poly([1], P)
    y = _sqrt(f, (n + 1) // 2)
    return (y + f.truncate(n).mul_low(y.inverse_series_trunc(n), n)) * ((P + 1) // 2)


def _lists(report: Report) -> None:
    def ours(f: Any, n: int, *lists: list[int]) -> Job:
        return lambda: list(map(int, f(*(Series(a, ring=RING) for a in lists)).coefficients(n)))

    def theirs(f: Any, n: int, *lists: list[int]) -> Job:
        return lambda: _listed(f(*(nmod_poly(a, P) for a in lists), n), n)

    n = 500_000
    unit, small = _residues(n, 1), _residues(n, 0, 1)
    for name, mine, peer, lists in [
        ("product", Series.__mul__, nmod_poly.mul_low, (unit, small)),
        ("inverse", Series.reciprocal, nmod_poly.inverse_series_trunc, (unit,)),
        ("log", log, _log, (unit,)),
        ("exp", exp, _exp, (small,)),
        ("sqrt", sqrt, _sqrt, (unit,)),
    ]:
        report.compare(
            f"{name} of 500,000 residues, from list to list",
            ours(mine, n, *lists),
            {"nmod_poly": theirs(peer, n, *lists)},
            {"nmod_poly": 2},
            lean=True,
        )
    by_logarithm = {"our exp of log": ours(lambda s: exp(10**18 * log(s)), n, unit)}
    report.compare(
        "their power 10**18",
        ours(lambda s: s**10**18, n, unit),
        by_logarithm,
        {"our exp of log": 1.5},
        lean=True,
    )

    n = 16_000
    f, g = unit[:n], small[:n]
    compose = lambda f, g, n: f.compose_mod(g, nmod_poly([1], P).left_shift(n))
    peer, most = {"compose_mod": theirs(compose, n, f, g)}, {"compose_mod": 0.5}
    report.compare(
        "composition of 16,000 residues", ours(Series.__call__, n, f, g), peer, most, lean=True
    )
    report.compare(
        "reversion of 16,000 residues", ours(Series.revert, n, g), peer, most, same=False, lean=True
    )
    report.compare(
        "Taylor shift of 16,000 residues",
        ours(lambda s: s(Series.variable() + 3), n, f),
        {"compose": theirs(lambda s, _: s.compose(nmod_poly([3, 1], P)), n, f)},
        {},
    )
    report.compare(
        "pade(1000, 1000) modulo a prime",
        lambda: list(map(int, Series(f[:2001], ring=RING).pade(1000, 1000)[1].coefficients(1001))),
        {"minpoly": lambda: list(map(int, fmpz_mod_poly_ctx(P).minpoly(f[1:2001]).coeffs()))[::-1]},
        {},
    )


def _partitions(n: int) -> list[int]:
    counts = [1] + [0] * (n - 1)
    for part in range(1, n):
        for k in range(part, n):
            counts[k] += counts[k - part]
    return counts


def _rooted_trees(n: int) -> list[int]:
    trees, sums = [0, 1], [0] * n
    for m in range(1, n - 1):
        for k in range(m, n, m):
            sums[k] += m * trees[m]
        trees.append(sum(sums[k] * trees[m + 1 - k] for k in range(1, m + 1)) // m)
    return trees


def _others(report: Report) -> None:
    a, b = (np.random.default_rng(seed).random(10_000).tolist() for seed in (0, 1))
    report.compare(
        "a product of 10,000 floats",
        lambda: sum((Series(a) * Series(b)).coefficients(10_000)),
        {"np.convolve": lambda: sum(np.convolve(a, b)[:10_000].tolist())},
        {"np.convolve": 5},
        lean=True,
    )
    report.compare(
        "5,000 partition numbers by Series.product",
        _lazy(lambda x: Series.product(lambda k: 1 / (1 - x**k), 1), 5000),
        {"a double loop": lambda: _partitions(5000)},
        {"a double loop": 1},
        lean=True,
    )
    report.compare(
        "800 rooted trees by Series.sum in fix",
        _lazy(lambda x: fix(lambda a: x * exp(Series.sum(lambda k: a(x**k) / k, 1))), 800),
        {"their recurrence": lambda: _rooted_trees(800)},
        {"their recurrence": 5},
        lean=True,
    )
    x = Series.variable()
    for n in (520, 600):
        report.compare(
            f"{n} terms of log(1 + sin x)·sqrt(1 + atan x), one at a time",
            lambda n=n: list(islice(log(1 + sin(x)) * sqrt(1 + atan(x)), n)),
            {"FLINT": eager(lambda x: (1 + x.sin()).log() * (1 + x.atan()).sqrt(), n)},
            {"FLINT": 4},
            lean=True,
        )

    def by_symengine() -> list[Any]:
        t = symengine.Symbol("t")
        formula = symengine.sin(symengine.tan(t)) - symengine.tan(symengine.sin(t))
        found = symengine.series(formula, t, 0, 10)
        return [Fraction(*map(int, found.coeff(t, k).get_num_den())) for k in range(10)]

    report.compare(
        "10 terms of sin(tan x) - tan(sin x), built afresh",
        _lazy(lambda x: sin(tan(x)) - tan(sin(x)), 10),
        {"SymEngine": by_symengine},
        {"SymEngine": 4},
    )


def _eta_quotients(report: Report) -> None:
    n = 20_000

    def pentagonal(step: int) -> fmpz_series:
        """Π(1 - q**(step·k)), by Euler's theorem."""
        terms = [0] * n
        for k in range(-200, 200):
            exponent = step * k * (3 * k - 1) // 2
            if exponent < n:
                terms[exponent] = -1 if k % 2 else 1
        return fmpz_series(terms, prec=n)

    def by_flint(powers: dict[int, int]) -> list[int]:
        flint.ctx.cap = n
        top = math.prod(pentagonal(step) ** e for step, e in powers.items() if e > 0)
        bottom = math.prod(pentagonal(step) ** -e for step, e in powers.items() if e < 0)
        found = list(map(int, (top / bottom).coeffs()))
        return found + [0] * (n - len(found))

    for text, powers in [
        ("q^(-1/24)*eta(q^2)/eta(q)", {2: 1, 1: -1}),
        ("eta(q^2)^4/eta(q)^8", {2: 4, 1: -8}),
        ("eta(q)^9/eta(q^3)^3", {1: 9, 3: -3}),
        ("eta(q^2)^10/(eta(q)*eta(q^4))^4", {2: 10, 1: -4, 4: -4}),
    ]:
        report.compare(
            f"20,000 terms of {text}, from text",
            lambda text=text: Series.parse(text).coefficients(n),
            {"FLINT": partial(by_flint, powers)},
            {"FLINT": 3},
        )


def run(report: Report) -> None:
    for group in (_recurrences, _far, _lists, _others, _eta_quotients):
        group(report)
