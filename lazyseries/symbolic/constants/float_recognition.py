"""Running an exact computation on what its rounded floats were meant to be.

A *reading* says how one run turns each rounded float into an exact number: as a fraction, as a
symbol, or as the value that it is known to mean (see `lazyseries.symbolic.constants.rounded`).
The computation runs under up to three kinds of reading:

1. With fractions. If it meets no rounded float, as is usual, that is the result.
2. With symbols. If a constant such as √2 - s then vanishes to within rounding, solving for the
   symbol s shows that its float means √2. This step repeats until nothing more cancels.
3. With the meanings that were found, and fractions for the other floats.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import partial, wraps
from itertools import starmap
from typing import Generic, ParamSpec, TypeVar

from flint import fmpq

from lazyseries.core.functions.powers import power
from lazyseries.core.number.arrays import check_not_about_objects
from lazyseries.core.number.float_reading import simplest
from lazyseries.core.number.polynomials import collect
from lazyseries.core.number.queries import sign
from lazyseries.core.number.scalars import divide
from lazyseries.errors import LazySeriesError, suppress_except_timeout, warn_assumed
from lazyseries.symbolic.constants.constant import form_of, value_of
from lazyseries.symbolic.constants.rounded import READING, FloatReading, floats_in
from lazyseries.symbolic.forms.form import Atom, Product, SymbolicSum
from lazyseries.symbolic.forms.printing import describe

P = ParamSpec("P")
T = TypeVar("T")


class ReadingOutcome(Generic[T]):
    """The outcome of a computation under one reading. Making the object runs the computation.

    Attributes:
        reading: The reading, which holds the record of what the run met.
        error: The library's error that the run raised, if any. Another reading may avoid it. A
            timeout, or an error of any other kind, is not caught.
        value: The result, if there was no error.
    """

    def __init__(self, compute: Callable[[], T], reading: FloatReading) -> None:
        self.reading = reading
        token = READING.set(reading)
        try:
            with suppress_except_timeout(LazySeriesError) as attempt:
                self.value = compute()
        except (TypeError, ValueError) as error:
            check_not_about_objects(error)
            raise
        finally:
            READING.reset(token)
        self.error = attempt.error

    def result(self) -> T:
        """Return the value, or raise the error."""
        if self.error:
            raise self.error
        return self.value


def recognize_rounded_floats(f: Callable[P, T]) -> Callable[P, T]:
    """Decorate an exact computation so that it tolerates rounded floats such as 2**0.5.

    If the computation meets one, it runs again with a symbol in its place. When a constant then
    vanishes to within rounding, the float is replaced by the exact value that makes it vanish, and
    an UnprovenWarning is issued. The decorated function may therefore be called several times.
    """

    @wraps(f)
    def call(*args: P.args, **options: P.kwargs) -> T:
        if READING.get() is not None:  # an enclosing computation is in charge of the floats
            return f(*args, **options)
        compute = partial(f, *args, **options)
        with_fractions = ReadingOutcome(compute, FloatReading({}))
        if not with_fractions.reading.has_constants:
            return with_fractions.result()
        meant: dict[float, SymbolicSum] = {}
        with_symbols = find_meant(compute, meant)
        if with_symbols is not None:
            return with_symbols.result()
        if not meant:
            return with_fractions.result()
        return ReadingOutcome(compute, FloatReading(meant)).result()

    return call


def find_meant(
    compute: Callable[[], T], meant: dict[float, SymbolicSum]
) -> ReadingOutcome[T] | None:
    """Add to `meant` the exact values of rounded floats that make near cancellations exact.

    Returns:
        None when no cancellation is left. If one cannot be solved for its float, the run with
        symbols, in which it was simply taken to be zero. That is then the best result to be had.
    """
    while True:
        run = ReadingOutcome(compute, FloatReading(meant, as_symbols=True))
        if not run.reading.cancelled:
            return None
        zero = run.reading.cancelled[0]
        *others, (symbol, size) = floats_in(zero).items()
        if others:  # one equation determines one float, so the others become fractions
            meant |= {other: form_of(simplest(other)) for _, other in others}
            continue
        solution = _positive_root(zero, symbol)
        if solution is None:
            warn_assumed(f"{describe(zero)} is taken as zero, since the float {size!r} is rounded.")
            return run
        meant[size] = solution
        warn_assumed(f"the rounded float {size!r} is taken to mean {describe(solution)}.")


def _positive_root(zero: SymbolicSum, symbol: Atom) -> SymbolicSum | None:
    """Return the positive root of a form a·symbol**j + b·symbol**k, and None for any other."""

    def exponent_and_coefficient(product: Product, c: fmpq) -> tuple[Fraction, SymbolicSum]:
        exponent = Fraction(dict(product).get(symbol, 0))
        cofactor = frozenset(pair for pair in product if pair[0] is not symbol)
        return exponent, SymbolicSum({cofactor: c})

    coefficients = collect(starmap(exponent_and_coefficient, zero.terms.items()))
    if len(coefficients) != 2 or any(map(floats_in, coefficients.values())):
        return None
    (j, a), (k, b) = coefficients.items()
    ratio = divide(-value_of(b), value_of(a))
    if sign(ratio) != 1:
        return None
    return form_of(power(ratio, 1 / (j - k)))
