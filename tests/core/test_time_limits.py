"""`budget(seconds=...)` ends any computation, and leaves its values sound."""

from itertools import count

import pytest

from lazyseries import (
    Constant,
    DomainError,
    Matrix,
    Series,
    Stream,
    UndecidedError,
    Zmod,
    budget,
    exp,
    expand,
    fix,
    limit,
    multisection,
    pi,
    pos,
)
from lazyseries.transseries import Transseries

x = Series.variable()

# Each would run for many minutes, or for ever.
ENDLESS = {
    "filter": lambda: Stream(count()).filter(lambda n: n < 0).head,
    "cycle": lambda: (ones := Stream.cons(1, lambda: ones))[10**15],
    "iteration": lambda: sum(1 for _ in x),
    "source": lambda: Series.from_function(lambda n: sum(range(10**4)))[10**7],
    "floats": lambda: exp(exp(x / 1.0))[90_000],
    "fix": lambda: fix(lambda c: 1 + Series.variable(ring=Zmod(7)) * c * c)[10**7],
    "expand": lambda: expand("exp(exp(x + pi*x^2 + E*x^3))", terms=3000),
    "limit": lambda: limit(lambda t: sum(exp(t / k) for k in count(1))),
    "pos": lambda: pos(lambda t: sum(t / k for k in count(1))),
    "matrix": lambda: Matrix([[pi**i + j for i in range(40)] for j in range(40)]) ** 50,
    "multisection": lambda: multisection(exp, 2, 900, 1),
    "constants": lambda: sum(Constant(f"gamma(1/{k})") for k in count(3)),
    "transseries": lambda: exp(Transseries.variable() ** 2).integral().expand(10**5),
}


@pytest.mark.parametrize("name", ENDLESS)
def test_seconds_bound_any_call(name):
    with budget(seconds=0.1, steps=10**12), pytest.raises(UndecidedError, match="seconds"):
        ENDLESS[name]()


def test_spent_time_leaves_a_series_whole_and_an_inner_budget_cannot_add_to_it():
    s = fix(lambda c: 1 + x * c * c)
    with budget(seconds=1e-9), budget(seconds=99), pytest.raises(UndecidedError):
        s[10]
    assert s[10] == 16796


@pytest.mark.parametrize("seconds", [0, -1, float("nan"), "1"])
def test_seconds_must_be_a_positive_number(seconds):
    with pytest.raises(DomainError), budget(seconds=seconds):
        pass
