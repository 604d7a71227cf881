"""Every way a computation can fail, each also the built-in that a caller would catch."""

import sys
import traceback
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from types import FrameType
from typing import NoReturn, ParamSpec, Self, TypeVar

P = ParamSpec("P")
T = TypeVar("T")


class LazySeriesError(Exception):
    """The base of all our errors."""

    _is_from_source = False  # a user's source raised it, and must not be asked again at once


class PoleError(LazySeriesError, ZeroDivisionError):
    """A true pole, or division by a proved zero."""


class UndecidedError(LazySeriesError, ArithmeticError):
    """A search ran out of budget."""


class IllFoundedError(LazySeriesError, ValueError):
    """A recursive definition needs a value in order to compute that same value."""


class NoLimitError(LazySeriesError, ValueError):
    """The limit was shown not to exist."""


class DomainError(LazySeriesError, ValueError):
    """An argument lies outside the domain of the operation."""


class PrecisionError(LazySeriesError, ArithmeticError):
    """A truncated value does not hold enough terms for the answer."""


class FormulaError(LazySeriesError, ValueError):
    """A formula cannot be read."""


class TooLargeError(LazySeriesError, OverflowError):
    """A request is past a stated limit."""


class UnprovenWarning(LazySeriesError, UserWarning):
    """A value was taken as zero, or a rounded float as a constant, on numerical evidence alone."""


# The rest refine the errors above. Pickles name them, so they too must keep their place.


class OscillationError(UndecidedError):
    """The bounds on an oscillation are too wide."""


class NoDirectionError(NoLimitError):
    """The function grows without bound, but in no one direction."""


class OutOfTimeError(UndecidedError):
    """The seconds of the budget are spent. No fallback should swallow this."""


class NotRealError(DomainError):
    """A real function was taken outside the domain in which its values are real."""


class KinkError(DomainError):
    """The answer depends on the side from which the point is approached."""


class OnCutError(KinkError):
    """A complex value lies on a branch cut, and first order cannot tell on which side it moves."""


class NoSumsError(PoleError):
    """Partial sums do not exist at the point, though the function's value there might."""


class SingularityError(PoleError, DomainError):
    """A function is infinite at the point, as log is at 0."""


class UnsupportedError(DomainError, TypeError):
    """Another package's function has no meaning, or no rule, on our numbers."""


class FormulaTooLargeError(FormulaError, TooLargeError):
    """A formula is past a stated limit."""


# Code that is never the user's own, though either the user or we may have called it.
_LIBRARIES = sys.stdlib_module_names | {"flint", "more_itertools", "toolz"}


def _package_of(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__")).partition(".")[0]


def _is_ours(frame: FrameType) -> bool:
    return _package_of(frame) == "lazyseries"


def warn_assumed(message: str) -> None:
    """Announce an assumption, at the line of the first caller outside the package."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame and _is_ours(frame):
        level, frame = level + 1, frame.f_back
    warnings.warn(UnprovenWarning(message), stacklevel=level)


def warn_unproven(what: str) -> None:
    warn_assumed(f"{what} vanishes numerically and is taken as zero, without proof.")


def raised_by_user(error: BaseException) -> bool:
    """Return whether the error came from the user's code, or from a library that it called."""
    frames = [frame for frame, _ in traceback.walk_tb(error.__traceback__)]
    callers = [frame for frame in frames if _package_of(frame) not in _LIBRARIES]
    return bool(callers) and not _is_ours(callers[-1])


def raise_named_overflow(error: OverflowError, what: str) -> NoReturn:
    """Raise a TooLargeError in place of the error, unless it is one already or is the user's own.

    Python raises a bare OverflowError where a huge int or Fraction meets a float.
    """
    if isinstance(error, LazySeriesError) or raised_by_user(error):
        raise error
    raise TooLargeError(f"{what} is too large for a float.") from None


def in_float_range(what: str) -> Callable[[Callable[P, T]], Callable[P, T]]:
    """Decorate a function so that its overflows go through `raise_named_overflow`."""

    def decorate(function: Callable[P, T]) -> Callable[P, T]:
        @wraps(function)
        def guarded(*args: P.args, **options: P.kwargs) -> T:
            try:
                return function(*args, **options)
            except OverflowError as error:
                raise_named_overflow(error, what)

        return guarded

    return decorate


@contextmanager
def bounded_depth(what: str) -> Iterator[None]:
    """Name the cause where nesting passes through callbacks, which no work list can unwind."""
    try:
        yield
    except RecursionError:
        raise TooLargeError(f"{what} is nested too deeply to evaluate.") from None


class suppress_except_timeout:
    """Like `contextlib.suppress`, but an `OutOfTimeError` always passes.

    A timeout is an `UndecidedError`. Code that tries another method when one is undecided must not
    take a timeout for that, or the time limit would be lost.

    Attributes:
        error: The error that was suppressed, if there was one.
    """

    __slots__ = ("_kinds", "error")

    def __init__(self, *kinds: type[Exception]) -> None:
        self._kinds = kinds
        self.error: Exception | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> bool:
        if not isinstance(error, self._kinds) or isinstance(error, OutOfTimeError):
            return False
        self.error = error
        return True
