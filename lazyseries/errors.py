"""The library's errors and its one warning, with the helpers that raise and catch them.

Each error is a `LazySeriesError`, and also the built-in that a caller would catch: a `PoleError` is
a `ZeroDivisionError`, for example. The first ten classes are public. Pickles name this module, so
no class may leave it.
"""

import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from types import FrameType
from typing import NoReturn, ParamSpec, Self, TypeVar

P = ParamSpec("P")
T = TypeVar("T")


class LazySeriesError(Exception):
    """The base class of every error of the library.

    Examples:
        >>> try:
        ...     log(0)
        ... except LazySeriesError as error:
        ...     print(isinstance(error, PoleError), isinstance(error, DomainError))
        True True
    """

    # Whether the error came out of a user's source of coefficients, such as the function given to
    # `Series.from_function`. The series engine recovers from some of its own errors by computing
    # again, with less look-ahead. That would call the user's source a second time, so the node that
    # reads a source sets this on an error as it passes, and the engine lets such an error through.
    # The mark is on the error because it must arrive with its type and identity unchanged.
    _is_from_source = False


class PoleError(LazySeriesError, ZeroDivisionError):
    """The value is infinite: there is a true pole, or a division by a proved zero.

    It is also a `ZeroDivisionError`.

    Examples:
        >>> try:
        ...     gamma(0)
        ... except ZeroDivisionError as error:
        ...     print(isinstance(error, PoleError))
        True
    """


class UndecidedError(LazySeriesError, ArithmeticError):
    """A search used up its budget, or its bounds were too wide, before it found the answer.

    This says nothing about whether there is an answer. Where a larger `budget` might help, the
    message names it. It is also an `ArithmeticError`.

    Examples:
        No finite number of coefficients shows that a series is zero.

        >>> zero = Series.from_function(lambda n: 0)
        >>> try:
        ...     (1 / zero)[0]
        ... except UndecidedError:
        ...     print("undecided")
        undecided
    """


class IllFoundedError(LazySeriesError, ValueError):
    """A recursive definition needs a value in order to compute that same value.

    It is also a `ValueError`.

    Examples:
        >>> s = Stream.cons(0, lambda: s.tail)
        >>> s[1]
        Traceback (most recent call last):
        lazyseries.IllFoundedError: an element of the stream is needed to compute itself.
    """


class NoLimitError(LazySeriesError, ValueError):
    """The limit was shown not to exist.

    A limit that merely could not be found raises `UndecidedError` instead. This error is also a
    `ValueError`.

    Examples:
        >>> try:
        ...     limit("sin(x)", oo)
        ... except NoLimitError:
        ...     print("no limit")
        no limit
    """


class DomainError(LazySeriesError, ValueError):
    """An argument lies outside the domain of the operation.

    This covers a real function that has no real value there, and a result that the kind of number
    cannot hold. It is also a `ValueError`.

    Examples:
        >>> Stream.count()[-1]
        Traceback (most recent call last):
        lazyseries.DomainError: a stream is counted from its head, so -1 is not a position in it.
    """


class PrecisionError(LazySeriesError, ArithmeticError):
    """A truncated value does not hold enough terms for the answer.

    The remedy is to compute the value to more terms. It is also an `ArithmeticError`.

    Examples:
        >>> two_terms = expand("exp(x)", terms=2)
        >>> try:
        ...     1 / (two_terms - two_terms)
        ... except PrecisionError:
        ...     print("too few terms")
        too few terms
    """


class FormulaError(LazySeriesError, ValueError):
    """Text or a SymPy expression cannot be read as a formula.

    It is also a `ValueError`.

    Examples:
        >>> try:
        ...     parse("sin(x")
        ... except FormulaError:
        ...     print("not a formula")
        not a formula
    """


class TooLargeError(LazySeriesError, OverflowError):
    """A request is past a limit on size or depth, or a value is too large for a float.

    It is raised before the work starts where running out of memory would abort the process. It is
    also an `OverflowError`.

    Examples:
        >>> parse("2^x")(10**10)
        Traceback (most recent call last):
        lazyseries.TooLargeError: an exact power would pass the limit of 33,554,432 bits.
    """


class UnprovenWarning(LazySeriesError, UserWarning):
    """A value was taken as zero, or a rounded float as a constant, on numerical evidence alone.

    The result is almost surely right, but it is not proved. This is a `UserWarning`, and a filter
    can make it an error, so that only proved results are returned.

    Examples:
        >>> import warnings
        >>> with warnings.catch_warnings():
        ...     warnings.simplefilter("error", UnprovenWarning)
        ...     limit("sin(x)/x")
        1
    """


# The rest refine the errors above. Pickles name them, so they too must keep their place.


class OscillationError(UndecidedError):
    """The bounds on an oscillating function are too wide to give the answer."""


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
    """Return the name of the top-level package whose code the frame runs."""
    return str(frame.f_globals.get("__name__")).partition(".")[0]


def _is_ours(frame: FrameType) -> bool:
    return _package_of(frame) == "lazyseries"


def warn_assumed(message: str) -> None:
    """Issue an `UnprovenWarning`, at the line of the first caller outside the package."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame and _is_ours(frame):
        level += 1
        frame = frame.f_back
    warnings.warn(UnprovenWarning(message), stacklevel=level)


def warn_unproven(what: str) -> None:
    """Warn that the value which `what` describes is taken as zero on numerical evidence."""
    warn_assumed(f"{what} vanishes numerically and is taken as zero, without proof.")


def _frames_of(error: BaseException) -> list[FrameType]:
    """Return the frames that the error has passed through, with the one that raised it last."""
    frames, entry = [], error.__traceback__
    while entry is not None:
        frames.append(entry.tb_frame)
        entry = entry.tb_next
    return frames


def raised_by_user(error: BaseException) -> bool:
    """Return whether the error came from the user's code, or from a library that it called."""
    frames = _frames_of(error)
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
def bounded_depth(what: str, is_deep: Callable[[], bool] = lambda: True) -> Iterator[None]:
    """Turn a RecursionError inside the block into a TooLargeError that names `what`.

    Most nesting is kept off the stack by a work list. This is for nesting that passes through
    callbacks, which a work list cannot unwind.

    Where a method can fill the stack on a shallow input, `is_deep` says whether the input is deep.
    If it is not, and the recursion is not the user's own, the error is an UndecidedError.
    """
    try:
        yield
    except RecursionError as error:
        if _is_users_recursion(error) or is_deep():
            raise TooLargeError(f"{what} is nested too deeply to evaluate.") from None
        raise UndecidedError(f"the work on {what} ran out of stack before it ended.") from None


def _is_users_recursion(error: RecursionError) -> bool:
    """Return whether most of the calls that filled the stack were not the library's."""
    frames = _frames_of(error)
    return 2 * sum(map(_is_ours, frames)) < len(frames)


class suppress_except_timeout:
    """A context manager like `contextlib.suppress`, through which an `OutOfTimeError` passes.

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
