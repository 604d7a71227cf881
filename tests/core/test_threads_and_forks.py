"""Other threads, forks and the user's own settings of FLINT do no harm."""

import os
import signal
import sys
import threading
from itertools import count

import flint
import pytest

from lazyseries import (
    Series,
    Stream,
    exp,
    limit,
    oo,
    pi,
)

x = Series.variable()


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
    """Return the result of `work`, while another thread calls `other` over and over."""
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


def test_the_users_precision_changes_no_bound_on_a_constant():
    with flint.ctx.workprec(2):
        assert limit("x^(a - pi)", oo, var="x", assume="a > 3.1416") == oo
