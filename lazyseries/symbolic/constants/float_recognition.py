"""Running an exact computation on what its rounded floats were meant to be."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial, wraps
from typing import Generic, ParamSpec, TypeVar

from lazyseries.core.functions.powers import power
from lazyseries.core.number.arrays import check_not_about_objects
from lazyseries.core.number.float_reading import simplest
from lazyseries.core.number.queries import sign
from lazyseries.core.number.scalars import divide
from lazyseries.errors import LazySeriesError, OutOfTimeError, warn_assumed
from lazyseries.symbolic.constants.constant import form_of, value_of
from lazyseries.symbolic.constants.rounded import READING, FloatReading, floats_in
from lazyseries.symbolic.forms.form import Atom, SymbolicSum
from lazyseries.symbolic.forms.printing import describe

P = ParamSpec("P")
T = TypeVar("T")


class ReadingOutcome(Generic[T]):
    """The outcome of a computation under one reading: a value, or one of our errors."""

    def __init__(self, compute: Callable[[], T], reading: FloatReading) -> None:
        self.reading = reading
        self.error: LazySeriesError | None = None
        token = READING.set(reading)
        try:
            self.value = compute()
        except OutOfTimeError:
            raise
        except LazySeriesError as error:
            self.error = error
        except (TypeError, ValueError) as error:
            check_not_about_objects(error)
            raise
        finally:
            READING.reset(token)

    def result(self) -> T:
        if self.error:
            raise self.error
        return self.value


def recognize_rounded_floats(f: Callable[P, T]) -> Callable[P, T]:
    """f, but with a warning and the value that was meant, where a rounded float fails to cancel."""

    @wraps(f)
    def call(*args: P.args, **options: P.kwargs) -> T:
        if READING.get() is not None:
            return f(*args, **options)
        compute = partial(f, *args, **options)
        first = ReadingOutcome(compute, FloatReading({}))
        if not first.reading.has_constants:
            return first.result()
        meant: dict[float, SymbolicSum] = {}
        if unsolved := find_meant(compute, meant):
            return unsolved.result()
        return (ReadingOutcome(compute, FloatReading(meant)) if meant else first).result()

    return call


def find_meant(
    compute: Callable[[], T], meant: dict[float, SymbolicSum]
) -> ReadingOutcome[T] | None:
    """Add what the floats must be for the cancellations to hold; or the run, if one is unsolved."""
    while (run := ReadingOutcome(compute, FloatReading(meant, as_symbols=True))).reading.cancelled:
        zero = run.reading.cancelled[0]
        floats = floats_in(zero)
        *others, (symbol, size) = floats.items()
        if others:
            meant |= {other: form_of(simplest(other)) for _, other in others}
        elif (solution := _solved(zero, symbol)) is not None:
            meant[size] = solution
            warn_assumed(f"the rounded float {size!r} is taken to mean {describe(solution)}.")
        else:
            warn_assumed(f"{describe(zero)} is taken as zero, since the float {size!r} is rounded.")
            return run
    return None


def _solved(zero: SymbolicSum, symbol: Atom) -> SymbolicSum | None:
    """The positive root, if the equation is a·symbol**k + b = 0."""
    by_exponent: dict[Fraction, SymbolicSum] = {}
    for product, c in zero.terms.items():
        k = Fraction(dict(product).get(symbol, 0))
        rest = SymbolicSum({frozenset(pair for pair in product if pair[0] is not symbol): c})
        by_exponent[k] = by_exponent[k] + rest if k in by_exponent else rest
    if len(by_exponent) != 2 or any(map(floats_in, by_exponent.values())):
        return None
    (j, a), (k, b) = by_exponent.items()
    ratio = divide(-value_of(b), value_of(a))
    if sign(ratio) != 1:
        return None
    return form_of(power(ratio, 1 / (j - k)))
