"""No input aborts the process or runs on without end, and other threads and forks do no harm."""

import os
import signal
import subprocess
import sys
import threading
from fractions import Fraction
from itertools import count

import flint
import pytest

from lazyseries import (
    Constant,
    DomainError,
    Matrix,
    Mod,
    Series,
    Stream,
    TooLargeError,
    UndecidedError,
    Zmod,
    budget,
    exp,
    expand,
    fix,
    limit,
    multisection,
    oo,
    parse,
    pi,
    pos,
)
from lazyseries.transseries import Transseries

x = Series.variable()
CAPPED = """
import resource, sys
from functools import reduce
from lazyseries import *
x = Series.variable()
pages = int(open("/proc/self/statm").read().split()[0])
resource.setrlimit(resource.RLIMIT_AS, (pages * resource.getpagesize() + (400 << 20),) * 2)
try:
    print(eval(sys.argv[1]))
except TooLargeError:
    print("refused")
"""


@pytest.mark.skipif(sys.platform != "linux", reason="caps the address space")
@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("sum(x**k/k for k in range(1, 20000))[19999]", "1/19999"),
        ("((2 + x)**10**12)[0]", "refused"),
        ("((1 + 2**10**6*x)**10**6)[3000]", "refused"),
        ("reduce(lambda s, _: s*s, range(60), 3 + 0*x)[0]", "refused"),
        ("fix(lambda s: 2 + x*s.hadamard(s))[60]", "refused"),
        ("exp(x)[35000]", "refused"),
        ("exp(x)[3000] > 0", "True"),
        ("(1/(1 - 10**10000*x))[2000]", "refused"),
        ("len([s[6000] for s in [exp(k*x) for k in range(1, 99)]])", "refused"),
        ("(x*exp(x)).revert()[5000]", "refused"),
        ("round(pi, 10**10)", "refused"),
        ("(2 + x).truncate(2)**10**10", "refused"),
        ("Matrix([[3]])**10**12", "refused"),
        ("expand('exp(x^1e-9)', order=1)", "refused"),
    ],
)
def test_under_a_cap_on_memory(code, expected):
    command = [sys.executable, "-c", CAPPED, code]
    assert subprocess.check_output(command, text=True, timeout=200).strip() == expected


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
    for seconds in (0, -1, float("nan"), "1"):
        with pytest.raises(DomainError), budget(seconds=seconds):
            pass


@pytest.mark.skipif(not hasattr(os, "fork"), reason="forks")
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_child_forked_while_another_thread_is_inside():
    inside, leave, parent = threading.Event(), threading.Event(), os.getpid()

    def coefficient(n):
        if os.getpid() == parent:
            inside.set()
            leave.wait()
        return 1

    s = 1 / Series.from_function(coefficient)
    stream = Stream(count()).map(lambda n: s[n])
    thread = threading.Thread(target=lambda: stream[1])
    thread.start()
    inside.wait()
    if not (child := os.fork()):
        signal.alarm(20)
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        try:
            os._exit(int((stream.take(3), limit("sin(x)/x")) != ([1, -1, 0], 1)))
        finally:
            os._exit(2)
    leave.set()
    thread.join()
    assert os.waitpid(child, 0)[1] == 0


def alongside(other, work):
    """The result of `work`, while another thread calls `other` over and over."""
    done, interval = threading.Event(), sys.getswitchinterval()

    def repeat():
        while not done.is_set():
            other()

    thread = threading.Thread(target=repeat)
    try:
        sys.setswitchinterval(1e-4)
        thread.start()
        return work()
    finally:
        done.set()
        thread.join()
        sys.setswitchinterval(interval)


def test_another_thread_neither_sees_nor_spoils_the_cap(monkeypatch):
    monkeypatch.setattr(flint.ctx, "cap", 3)
    seen, work = set(), lambda: [exp(k * x)[40] for k in range(1, 300)]
    expected = work()
    assert alongside(lambda: seen.add(flint.ctx.cap), work) == expected
    assert seen == {3}
    assert alongside(lambda: setattr(flint.ctx, "cap", 2), work) == expected


def test_a_precision_that_another_thread_sets_stands_and_changes_no_result(monkeypatch):
    monkeypatch.setattr(flint.ctx, "prec", 53)
    work = lambda: [(pi + k).digits(40) for k in range(200)]
    expected = work()
    assert alongside(lambda: setattr(flint.ctx, "prec", 9), work) == expected
    assert flint.ctx.prec == 9


def squares(c):
    return Series.sum(lambda k: c * x ** (k * k))


@pytest.mark.parametrize("huge", [10**400, Fraction(10**400, 3)], ids=["int", "Fraction"])
@pytest.mark.parametrize(
    "compute",
    [
        lambda huge: (1 / (1 - huge * x) + exp(x) / 4.0)[3],
        lambda huge: ((huge + x) * (0.5 + x))[0],
        lambda huge: (squares(huge) + squares(0.5))[10_000],
        lambda huge: (huge + x)(0.5),
        lambda huge: (huge + x + 0.5 * x**2).pade(1, 1),
        lambda huge: Series([huge], ring=float),
        lambda huge: (huge + x).truncate(2) * 0.5,
        lambda huge: (huge * x).truncate(2)(0.5),
        lambda huge: parse(f"x + {huge}")(0.5),
        lambda huge: Mod(huge, 0.5),
        lambda huge: Matrix([[1.0, huge], [2, 1]]).det(),
        lambda huge: Matrix([[1.0, huge], [0, 1]]).inverse(),
        lambda huge: Matrix([[huge]]) * Matrix([[0.5]]),
    ],
)
def test_a_huge_exact_number_that_meets_a_float_is_too_large(compute, huge):
    with pytest.raises(TooLargeError):
        compute(huge)


def test_an_overflow_in_a_users_source_stays_the_users_own():
    with pytest.raises(OverflowError) as caught:
        Series.from_function(lambda n: Fraction(10**400, 3) * 0.5)[0]
    assert type(caught.value) is OverflowError


def test_the_users_precision_changes_no_bound_on_a_constant():
    with flint.ctx.workprec(2):
        assert limit("x^(a - pi)", oo, var="x", assume="a > 3.1416") == oo
