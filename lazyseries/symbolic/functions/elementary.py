"""The elementary functions."""

import cmath
import math
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import partial
from typing import Any, Unpack, cast, overload

from flint import acb

from lazyseries.core.functions import dispatch
from lazyseries.core.functions.dispatch import NEGATIVE_AXIS
from lazyseries.core.functions.powers import power
from lazyseries.core.functions.traits import Cut, Span, Traits
from lazyseries.core.number.arrays import Array
from lazyseries.core.number.exact import Exact
from lazyseries.core.number.masks import has_mask, keeping_masks
from lazyseries.core.number.num import HasLimit, Num
from lazyseries.core.number.queries import Scalar, imaginary_sign, is_real, sign
from lazyseries.core.number.scalars import HALF, Number, Unary, divide, is_infinite, is_rational
from lazyseries.symbolic.constants import rules
from lazyseries.symbolic.constants.constant import Constant, I, pi
from lazyseries.symbolic.forms import normal
from lazyseries.symbolic.functions.angles import exact_cos, exact_inverse, exact_sin, exact_tan
from lazyseries.symbolic.functions.function import Entry, Function, N, Rules

oo = math.inf
_BEYOND_ONE = Cut(high=-1), Cut(low=1)
_BEYOND_I = Cut(high=-1, is_imaginary=True), Cut(low=1, is_imaginary=True)


def at(points: Mapping[complex, Unary]) -> Callable[[Scalar], Unary | None]:
    """A `near` rule for a few points."""
    return lambda point: next((rule for p, rule in points.items() if point == p), None)


def known(table: Mapping[int | Fraction, Exact]) -> Callable[[Exact], Exact | None]:
    """An `exact` rule for a few rational points."""
    return lambda x: table.get(x) if is_rational(x) else None


def _entry(
    name: str,
    doc: str,
    traits: Traits,
    by_formula: tuple[complex, ...] = (),
    kind: type[Entry] = Entry,
    **rules: Unpack[Rules],
) -> Function:
    """A function that math, cmath and Arb know by the same name, if they know it.

    `by_formula` lists the singular points at which its formula is the rewriting.
    """
    if formula := rules.get("formula"):
        others = rules.get("near")
        if by_formula:
            rules["near"] = lambda p: formula if p in by_formula else others and others(p)
    rules["real"], rules["complex"] = getattr(math, name, None), getattr(cmath, name, None)
    rules["ball"] = getattr(acb, name, None)
    return kind(name, doc, traits, **rules)


exp: Function = _entry(
    "exp",
    "The exponential function.",
    Traits(
        addition=lambda a, t: exp(a) * exp(t),
        on_local=lambda x: x._exp(),
        on_form=rules.exp,
        in_normal_form=normal.exp,
        flint_series="exp",
    ),
    derivative=lambda x, y: y,
)


class LogFunction(Entry):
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
        if base is not None and (has_mask(x) or has_mask(base)):
            return cast(Number, keeping_masks(self, x, base))
        value = Function.__call__(self, x)
        return value if base is None else divide(value, Function.__call__(self, base))


log = cast(
    LogFunction,
    _entry(
        "log",
        "The logarithm, natural or to a base, with its cut on the negative axis.",
        Traits(
            cuts=(NEGATIVE_AXIS,),
            on_local=dispatch.logarithm,
            on_form=rules.log,
            in_normal_form=normal.log,
            flint_series="log",
        ),
        kind=LogFunction,
        derivative=lambda x, y: divide(1, x),
    ),
)
sqrt = _entry(
    "sqrt",
    "The square root, with its cut on the negative axis.",
    Traits(cuts=(NEGATIVE_AXIS,), abbreviates=True, on_local=lambda x: x._power(HALF)),
    derivative=lambda x, y: divide(1, y + y),
    formula=lambda x: power(x, HALF),
    by_formula=(0, oo, -oo),
)


def _cube_root(x: Number) -> Number:
    if isinstance(x, Num) and not isinstance(x, HasLimit):
        is_negative = sign(x) == -1
    else:
        is_negative = not isinstance(x, complex) and dispatch.side_of_negative_axis(x, True) == 0
    return -power(-x, Fraction(1, 3)) if is_negative else power(x, Fraction(1, 3))


cbrt = _entry(
    "cbrt",
    "The cube root: the real one of a real number, and otherwise the principal one.",
    Traits(cuts=(NEGATIVE_AXIS,), abbreviates=True),
    derivative=lambda x, y: divide(1, 3 * y * y),
    formula=_cube_root,
    by_formula=(0, oo, -oo),
)
expm1 = _entry(
    "expm1",
    "exp(x) - 1, accurate for a small float.",
    Traits(abbreviates=True),
    derivative=lambda x, y: exp(x),
    formula=lambda x: exp(x) - 1,
    by_formula=(oo, -oo),
)
log1p = _entry(
    "log1p",
    "log(1 + x), accurate for a small float.",
    Traits(cuts=(Cut(high=-1),), abbreviates=True),
    derivative=lambda x, y: divide(1, 1 + x),
    formula=lambda x: log(1 + x),
    by_formula=(-1, oo, -oo),
)

sin: Function = _entry(
    "sin",
    "The sine.",
    Traits(
        is_periodic=True,
        values=Span(-1, 1),
        addition=lambda a, t: sin(a) * cos(t) + cos(a) * sin(t),
        flint_series="sin",
    ),
    derivative=lambda x, y: cos(x),
    formula=lambda x: (exp(I * x) - exp(-I * x)) / (2 * I),
    exact=exact_sin,
    parity=-1,
)
cos: Function = _entry(
    "cos",
    "The cosine.",
    Traits(
        is_periodic=True,
        values=Span(-1, 1),
        addition=lambda a, t: cos(a) * cos(t) - sin(a) * sin(t),
        flint_series="cos",
    ),
    derivative=lambda x, y: -sin(x),
    formula=lambda x: divide(exp(I * x) + exp(-I * x), 2),
    exact=exact_cos,
    parity=1,
)


def _near_tan(point: Scalar) -> Unary | None:
    is_pole = isinstance(point, Constant) and cos(point) == 0
    return tan.formula if is_pole else None


tan: Function = _entry(
    "tan",
    "The tangent.",
    Traits(flint_series="tan"),
    derivative=lambda x, y: 1 + y * y,
    formula=lambda x: divide(sin(x), cos(x)),
    exact=lambda x: exact_tan(x, tan),
    near=_near_tan,
    parity=-1,
)
cot = Entry("cot", "The cotangent.", Traits(), formula=lambda x: divide(cos(x), sin(x)))
sec = Entry("sec", "The secant.", Traits(), formula=lambda x: divide(1, cos(x)))
csc = Entry("csc", "The cosecant.", Traits(), formula=lambda x: divide(1, sin(x)))

sinh: Function = _entry(
    "sinh",
    "The hyperbolic sine.",
    Traits(
        addition=lambda a, t: sinh(a) * cosh(t) + cosh(a) * sinh(t),
        flint_series="sinh",
        is_increasing=True,
    ),
    derivative=lambda x, y: cosh(x),
    formula=lambda x: divide(exp(x) - exp(-x), 2),
    exact=known({0: 0}),
    by_formula=(oo, -oo),
    parity=-1,
)
cosh: Function = _entry(
    "cosh",
    "The hyperbolic cosine.",
    Traits(
        addition=lambda a, t: cosh(a) * cosh(t) + sinh(a) * sinh(t),
        flint_series="cosh",
        values=Span(1, oo),
    ),
    derivative=lambda x, y: sinh(x),
    formula=lambda x: divide(exp(x) + exp(-x), 2),
    exact=known({0: 1}),
    by_formula=(oo, -oo),
    parity=1,
)


def _tanh_formula(x: Number) -> Number:
    return 1 - divide(2, exp(2 * x) + 1)


def _tanh_slope(x: Number, y: Number) -> Number:
    if type(x) is not float:
        return 1 - y * y
    t = math.exp(-2 * abs(x))  # 1 - y² would lose every digit once y rounds to 1
    return 4 * t / (1 + t) ** 2


def _exact_tanh(x: Exact) -> Number | None:
    """Far out, the formula keeps the distance from 1 in sight."""
    if sign(x) == 1 and x > 100:
        return _tanh_formula(x)
    return 0 if type(x) is int and not x else None


def _near_tanh(point: Scalar) -> Unary | None:
    if isinstance(point, float | complex):
        return _tanh_formula if is_infinite(point) else None
    return _tanh_formula if not is_real(point) and cosh(point) == 0 else None


tanh = _entry(
    "tanh",
    "The hyperbolic tangent.",
    Traits(flint_series="tanh", is_increasing=True, values=Span(-1, 1, is_open=True)),
    derivative=_tanh_slope,
    formula=_tanh_formula,
    exact=_exact_tanh,
    near=_near_tanh,
    parity=-1,
)


def _acos_near_one(x: Number) -> Number:
    return 2 * asin(sqrt(divide(1 - x, 2)))


asin: Function = _entry(
    "asin",
    "The inverse sine, with its cuts on the real axis beyond ±1.",
    Traits(cuts=_BEYOND_ONE, flint_series="asin", is_increasing=True),
    derivative=lambda x, y: power(1 - x * x, -HALF),
    formula=lambda x: -I * log(I * x + sqrt(1 - x * x)),
    exact=lambda x: exact_inverse(asin, sin, x),
    near=at({1: lambda x: pi / 2 - _acos_near_one(x), -1: lambda x: _acos_near_one(-x) - pi / 2}),
    parity=-1,
)
acos: Function = _entry(
    "acos",
    "The inverse cosine, with its cuts on the real axis beyond ±1.",
    Traits(cuts=_BEYOND_ONE, values=Span(0, 3.1416)),
    derivative=lambda x, y: -power(1 - x * x, -HALF),
    formula=lambda x: pi / 2 - asin(x),
    exact=lambda x: exact_inverse(acos, cos, x),
    near=at({1: _acos_near_one, -1: lambda x: pi - _acos_near_one(-x)}),
)
atan: Function = _entry(
    "atan",
    "The inverse tangent, with its cuts on the imaginary axis beyond ±i.",
    Traits(
        cuts=_BEYOND_I,
        off_axis=lambda x, _: -I * atanh(I * x),
        flint_series="atan",
        is_increasing=True,
        values=Span(-1.5708, 1.5708),
    ),
    derivative=lambda x, y: divide(1, 1 + x * x),
    formula=lambda x: I / 2 * (log(1 - I * x) - log(1 + I * x)),
    exact=lambda x: exact_inverse(atan, tan, x),
    near=at({oo: lambda x: pi / 2 - atan(1 / x), -oo: lambda x: -pi / 2 - atan(1 / x)}),
    by_formula=(1j, -1j),
    parity=-1,
)
asinh: Function = _entry(
    "asinh",
    "The inverse hyperbolic sine, with its cuts on the imaginary axis beyond ±i.",
    Traits(cuts=_BEYOND_I, flint_series="asinh", is_increasing=True),
    derivative=lambda x, y: power(1 + x * x, -HALF),
    formula=lambda x: log(x + sqrt(1 + x * x)),
    exact=known({0: 0}),
    near=at({-oo: lambda x: -asinh(-x)}),
    by_formula=(oo, 1j, -1j),
    parity=-1,
)


def _acosh_near_minus_one(x: Number) -> Number:
    """The argument of the formula's logarithm is on the same side of the axis as x."""
    return log(-x - sqrt(x + 1) * sqrt(x - 1)) + (imaginary_sign(x) or 1) * I * pi


acosh = _entry(
    "acosh",
    "The inverse hyperbolic cosine, with its cut on the real axis below 1.",
    Traits(cuts=(Cut(high=1),)),
    derivative=lambda x, y: power(x - 1, -HALF) * power(x + 1, -HALF),
    formula=lambda x: log(x + sqrt(x + 1) * sqrt(x - 1)),
    exact=known({1: 0}),
    near=at({1: lambda x: 2 * asinh(sqrt(divide(x - 1, 2))), -1: _acosh_near_minus_one}),
    by_formula=(oo,),
)


def _atanh_far(way: int, x: Number) -> Number:
    return atanh(1 / x) - way * dispatch.side_far_out(-way * x, "atanh") * I * pi / 2


atanh: Function = _entry(
    "atanh",
    "The inverse hyperbolic tangent, with its cuts on the real axis beyond ±1.",
    Traits(
        cuts=_BEYOND_ONE,
        off_axis=lambda x, heading: atanh(1 / x) + heading.imaginary * I * pi / 2,
        flint_series="atanh",
        is_increasing=True,
    ),
    derivative=lambda x, y: divide(1, 1 - x * x),
    formula=lambda x: divide(log(1 + x) - log(1 - x), 2),
    exact=known({0: 0}),
    near=at({oo: partial(_atanh_far, 1), -oo: partial(_atanh_far, -1)}),
    by_formula=(1, -1),
    parity=-1,
)

# The functions that NumPy has, by its names.
IN_NUMPY = {
    f.name: f for f in (exp, log, sqrt, cbrt, expm1, log1p, sin, cos, tan, sinh, cosh, tanh)
}
IN_NUMPY |= {"arc" + f.name[1:]: f for f in (asin, acos, atan, asinh, acosh, atanh)}
NUMPY_NAMES = {function: name for name, function in IN_NUMPY.items()}
