"""How a series is evaluated: sources are read lazily, and errors and threads spoil no cache."""

import math
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import count, islice

import flint
import pytest

from lazyseries import (
    Series,
    cos,
    exp,
    fix,
    sin,
    sqrt,
)

x = Series.variable()
CATALAN = [math.comb(2 * n, n) // (n + 1) for n in range(150)]


def test_a_source_is_read_once_in_order_and_only_as_needed():
    calls = []
    s = Series.from_function(lambda n: calls.append(n) or int(n > 0 and n & (n - 1) == 0))
    built = [exp(s), 1 / s, s.revert(), sqrt(s), s(s), abs(s)]
    assert calls == []
    assert built[2].coefficients(8) == [0, 1, -1, 2, -6, 20, -70, 256]
    assert list(islice(x**3 * built[0], 13))[3] == 1
    assert (sin(x) ** 2 * s)[11] == (sin(x) ** 2 * s.truncate(9)(x))[11]
    assert s(1 - cos(x))[19] == 0
    assert calls == list(range(10))


@pytest.mark.parametrize("error", [KeyError, KeyboardInterrupt])
def test_asking_again_after_an_exception(error):
    attempts = count()

    def flaky(n):
        if next(attempts) == 40:
            raise error
        return 1

    s = 1 / Series.from_function(flaky)
    with pytest.raises(error):
        s.coefficients(60)
    assert s.coefficients(60) == [1, -1] + [0] * 58


def read_until_line(s, moment):
    """Read s, with an interrupt after that many lines of Python. Return how many lines ran."""
    lines = count()

    def trace(frame, event, argument):
        is_ours = frame.f_globals.get("__name__", "").startswith("lazyseries")
        if event == "line" and is_ours and next(lines) == moment:
            raise KeyboardInterrupt
        return trace

    before = sys.gettrace()
    try:
        sys.settrace(trace)
        s.coefficients(80)
    finally:
        sys.settrace(before)
    return next(lines)


def test_an_interrupt_at_any_line_leaves_the_caches_intact():
    build = lambda: fix(lambda c: 1 + x * c * c) * exp(x) * exp(-x)
    total = read_until_line(build(), None)
    for moment in [*range(1, 900, 7), *range(900, total - 500, total // 100)]:
        s = build()
        with pytest.raises(KeyboardInterrupt):
            read_until_line(s, moment)
        assert s.coefficients(80) == CATALAN[:80]


def test_a_generator_that_has_raised_never_turns_into_zeros():
    s = Series(1 // k for k in (1, 0))
    for _ in range(2):
        with pytest.raises(ZeroDivisionError):
            s[3]


def test_threads_agree():
    s = fix(lambda c: 1 + x * c * c)
    with ThreadPoolExecutor(8) as pool:
        assert all(r == CATALAN for r in pool.map(lambda _: list(islice(s, 150)), range(8)))


def test_flints_context_is_neither_used_nor_changed(monkeypatch):
    monkeypatch.setattr(flint.ctx, "cap", 2)
    monkeypatch.setattr(flint.ctx, "prec", 5)
    assert float(exp(1 + x)[20]) == pytest.approx(math.e / math.factorial(20), rel=1e-15)
    assert (flint.ctx.cap, flint.ctx.prec) == (2, 5)
