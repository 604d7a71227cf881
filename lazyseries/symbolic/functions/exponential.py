"""The exponential function, the logarithm, and the roots and variants that are made of them.

Other functions are rewritten in terms of exp, log and powers, so those three cannot be rewritten
themselves. Their trait `on_local` leaves them to each kind of number, which has its own way.
"""

from fractions import Fraction
from typing import Any, cast, overload

from lazyseries.core.functions import dispatch
from lazyseries.core.functions.dispatch import NEGATIVE_AXIS
from lazyseries.core.functions.powers import power
from lazyseries.core.functions.traits import Cut, Traits
from lazyseries.core.number.arrays import Array
from lazyseries.core.number.exact import Exact
from lazyseries.core.number.masks import has_mask, keeping_masks
from lazyseries.core.number.num import HasLimit, Num
from lazyseries.core.number.queries import sign
from lazyseries.core.number.scalars import HALF, Number, divide
from lazyseries.symbolic.constants import rules
from lazyseries.symbolic.forms import normal
from lazyseries.symbolic.functions.function import Entry, Function, N
from lazyseries.symbolic.functions.shorthands import elementary_entry, oo

exp: Function = elementary_entry(
    "exp",
    """The exponential function exp(x) = E**x. It is entire.

    Examples:
        >>> expand(exp, terms=3)
        1 + x + x**2/2 + Θ(x**3)
    """,
    Traits(
        addition=lambda a, t: exp(a) * exp(t),  # exp(a + t)
        on_local=lambda x: x._exp(),
        on_form=rules.exp,
        in_normal_form=normal.exp,
        flint_series="exp",
    ),
    derivative=lambda x, y: y,
)


class LogFunction(Entry):
    """The entry of the logarithm, which also takes a base as a second argument."""

    arities = (1, 2)

    @overload
    def __call__(self, x: Exact) -> Exact: ...
    @overload
    def __call__(self, x: float) -> float: ...
    @overload
    def __call__(self, x: complex) -> complex: ...
    @overload
    def __call__(self, x: N) -> N: ...
    @overload
    def __call__(self, x: Array) -> Array: ...
    @overload
    def __call__(self, x: Number) -> Number: ...
    @overload
    def __call__(self, x: Number, base: Number) -> Any: ...
    def __call__(self, x: Number, base: Number | None = None) -> Number:
        """Return log(x), or log(x)/log(base) if there is a base."""
        if base is None:
            return Function.__call__(self, x)
        if has_mask(x) or has_mask(base):
            return cast(Number, keeping_masks(self, x, base))
        return divide(Function.__call__(self, x), Function.__call__(self, base))


log = cast(
    LogFunction,
    elementary_entry(
        "log",
        """The natural logarithm log(x), or log(x, base) = log(x)/log(base).

        The imaginary part of log(x) is in (-π, π], so its cut is the negative axis.

        Examples:
            >>> log(E**2), log(8, 2)
            (2, 3)
        """,
        Traits(
            cuts=(NEGATIVE_AXIS,),
            on_local=dispatch.logarithm,
            on_form=rules.log,
            in_normal_form=normal.log,
            flint_series="log",
        ),
        entry_class=LogFunction,
        derivative=lambda x, y: divide(1, x),
    ),
)
sqrt = elementary_entry(
    "sqrt",
    """The principal square root sqrt(x) = x**(1/2), with its cut on the negative axis.

    Examples:
        >>> sqrt(8), sqrt(-1)
        (2*sqrt(2), I)
    """,
    Traits(cuts=(NEGATIVE_AXIS,), abbreviates=True, on_local=lambda x: x._power(HALF)),
    derivative=lambda x, y: divide(1, y + y),  # 1/(2√x)
    formula=lambda x: power(x, HALF),
    formula_at=(0, oo, -oo),
)


def _is_negative_real(x: Number) -> bool:
    """Return whether x is real and negative. A Python complex never counts as real."""
    if isinstance(x, Num) and not isinstance(x, HasLimit):
        return sign(x) == -1
    return not isinstance(x, complex) and dispatch.side_of_negative_axis(x, in_root=True) == 0


def _cube_root(x: Number) -> Number:
    """Return x**(1/3), but the real root -(-x)**(1/3) of a negative number."""
    third = Fraction(1, 3)
    return -power(-x, third) if _is_negative_real(x) else power(x, third)


cbrt = elementary_entry(
    "cbrt",
    """The cube root cbrt(x): the real one of a real number, and otherwise the principal one.

    It therefore jumps on leaving the negative axis to either side.

    Examples:
        >>> cbrt(-8)
        -2
    """,
    Traits(cuts=(NEGATIVE_AXIS,), abbreviates=True),
    derivative=lambda x, y: divide(1, 3 * y * y),  # 1 over the derivative of y³
    formula=_cube_root,
    formula_at=(0, oo, -oo),
)
expm1 = elementary_entry(
    "expm1",
    """The function expm1(x) = exp(x) - 1, which is accurate for a small float.

    Examples:
        >>> expm1(1e-20)
        1e-20
    """,
    Traits(abbreviates=True),
    derivative=lambda x, y: exp(x),
    formula=lambda x: exp(x) - 1,
    formula_at=(oo, -oo),
)
log1p = elementary_entry(
    "log1p",
    """The function log1p(x) = log(1 + x), which is accurate for a small float.

    Its cut is the real axis below -1.

    Examples:
        >>> log1p(1e-20)
        1e-20
    """,
    Traits(cuts=(Cut(high=-1),), abbreviates=True),
    derivative=lambda x, y: divide(1, 1 + x),
    formula=lambda x: log(1 + x),
    formula_at=(-1, oo, -oo),
)
