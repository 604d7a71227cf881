"""`suppress_except_timeout` is `contextlib.suppress`, except that a timeout passes."""

from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lazyseries import DomainError, LazySeriesError, PoleError, UndecidedError
from lazyseries.errors import OutOfTimeError, suppress_except_timeout

KINDS = [Exception, ArithmeticError, KeyError, LazySeriesError, DomainError, PoleError]
kinds = st.sampled_from([*KINDS, UndecidedError])


def escapes(manager, error):
    try:
        with manager:
            raise error
    except BaseException as escaped:
        assert escaped is error
        return True
    return False


@given(st.lists(kinds, max_size=3), kinds | st.just(KeyboardInterrupt))
def test_any_other_error_is_treated_as_by_suppress(suppressed, raised):
    found = escapes(suppress_except_timeout(*suppressed), raised())
    assert found == escapes(suppress(*suppressed), raised())


@pytest.mark.parametrize("kind", [Exception, LazySeriesError, UndecidedError, OutOfTimeError])
def test_a_timeout_always_passes(kind):
    assert escapes(suppress_except_timeout(kind), OutOfTimeError())


def test_the_suppressed_error_is_kept():
    error = PoleError()
    with suppress_except_timeout(ZeroDivisionError) as outcome:
        raise error
    assert outcome.error is error


def test_no_error_is_kept_if_none_is_raised():
    with suppress_except_timeout(Exception) as outcome:
        pass
    assert outcome.error is None
