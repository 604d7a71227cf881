"""A function is said to be nested too deeply only if it is."""

import pytest

from lazyseries import TooLargeError, UndecidedError, limit, oo, sin
from lazyseries.asymptotics.explog.exp_log import ExpLog


@pytest.mark.parametrize("f", ["exp(gamma(x + I))", "sin(gamma(x + I))", "exp(I*exp(x)/(1 - I/x))"])
def test_complex_growth_that_cannot_be_separated_is_undecided_without_a_loop(f):
    with pytest.raises(UndecidedError, match=r"oscillates|cannot separate"):
        limit(f, oo)


@pytest.fixture
def endless_logarithm(monkeypatch):
    """Make the logarithm of a germ call itself for ever, by way of the table."""

    def log(self, form):
        return self.run(lambda germ: germ._log(), form)

    monkeypatch.setattr(ExpLog, "log", log)


@pytest.mark.usefixtures("endless_logarithm")
def test_a_full_stack_is_not_blamed_on_a_shallow_function():
    with pytest.raises(UndecidedError, match="ran out of stack"):
        limit("log(x + 1)", oo)


@pytest.mark.usefixtures("endless_logarithm")
def test_a_full_stack_is_blamed_on_a_deep_function():
    with pytest.raises(TooLargeError, match="nested too deeply"):
        limit("log(" + "sin(" * 50 + "x" + ")" * 51)


def test_a_function_that_calls_itself_for_ever_is_nested_too_deeply():
    def f(x):
        return sin(f(x + 1))

    with pytest.raises(TooLargeError, match="nested too deeply"):
        limit(f)
