"""The elementary functions."""

import cmath
import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from flint import acb

from ..bridges import numpy_bridge
from ..constants import I, pi, rules
from ..ground.late import late
from ..ground.names import FUNCTIONS
from ..ground.num import Num
from ..ground.queries import sign
from ..ground.scalars import HALF, divide
from .angles import exact_cos, exact_inverse, exact_sin, exact_tan
from .function import Function, Rule
from .powers import power

oo = math.inf


def at(points: dict[Any, Rule]) -> Callable[[Any], Rule | None]:
    """A `near` rule for a few points."""
    return lambda point: next((rule for p, rule in points.items() if point == p), None)


def values(known: dict[Any, Any]) -> Rule:
    """An `exact` rule for a few rational points."""
    return lambda x: known.get(x) if isinstance(x, int | Fraction) else None


def _entry(name: str, **rules: Any) -> Function:
    """A function that math, cmath and Arb know by the same name."""
    numerics: dict[str, Any] = {
        "real": getattr(math, name, None),
        "complex": getattr(cmath, name, None),
    }
    numerics["ball"] = getattr(acb, name, None)
    return Function(name, **numerics, **rules)


def _real_cube_root(x: Any) -> Any:
    return -power(-x, Fraction(1, 3)) if sign(x) == -1 else power(x, Fraction(1, 3))


def _by_formula(name: str) -> Rule:
    return lambda x: FUNCTIONS[name].formula(x)


def _near_tan(point: Any) -> Rule | None:
    exact_pole = not isinstance(point, float | complex) and exact_cos(point) == 0
    return tan.formula if exact_pole else None


exp = _entry("exp", derivative=lambda x, y: y)
log = _entry("log", derivative=lambda x, y: divide(1, x))
exp._on_form, log._on_form = rules.exp, rules.log
late.exp, late.log = exp, log

sqrt = _entry(
    "sqrt",
    derivative=lambda x, y: divide(1, y + y),
    formula=lambda x: power(x, HALF),
    near=at(dict.fromkeys((0, oo, -oo), _by_formula("sqrt"))),
)
cbrt = _entry(
    "cbrt",
    derivative=lambda x, y: divide(1, 3 * y * y),
    formula=_real_cube_root,
    near=at(dict.fromkeys((0, oo, -oo), _real_cube_root)),
)

expm1 = _entry(
    "expm1",
    derivative=lambda x, y: exp(x),
    formula=lambda x: exp(x) - 1,
    near=at({oo: _by_formula("expm1"), -oo: _by_formula("expm1")}),
)
log1p = _entry(
    "log1p",
    derivative=lambda x, y: divide(1, 1 + x),
    formula=lambda x: log(1 + x),
    near=at(dict.fromkeys((-1, oo, -oo), _by_formula("log1p"))),
)
sqrt._transparent = cbrt._transparent = expm1._transparent = log1p._transparent = True

sin: Function = _entry(
    "sin",
    derivative=lambda x, y: cos(x),
    formula=lambda x: (exp(I * x) - exp(-I * x)) / (2 * I),
    exact=exact_sin,
    parity=-1,
)
cos: Function = _entry(
    "cos",
    derivative=lambda x, y: -sin(x),
    formula=lambda x: divide(exp(I * x) + exp(-I * x), 2),
    exact=exact_cos,
    parity=1,
)
tan = _entry(
    "tan",
    derivative=lambda x, y: 1 + y * y,
    formula=lambda x: divide(sin(x), cos(x)),
    exact=exact_tan,
    near=_near_tan,
    parity=-1,
)
cot = Function("cot", formula=lambda x: divide(cos(x), sin(x)))
sec = Function("sec", formula=lambda x: divide(1, cos(x)))
csc = Function("csc", formula=lambda x: divide(1, sin(x)))

sinh: Function = _entry(
    "sinh",
    derivative=lambda x, y: cosh(x),
    formula=lambda x: divide(exp(x) - exp(-x), 2),
    exact=values({0: 0}),
    near=at(dict.fromkeys((oo, -oo), _by_formula("sinh"))),
    parity=-1,
)
cosh: Function = _entry(
    "cosh",
    derivative=lambda x, y: sinh(x),
    formula=lambda x: divide(exp(x) + exp(-x), 2),
    exact=values({0: 1}),
    near=at(dict.fromkeys((oo, -oo), _by_formula("cosh"))),
    parity=1,
)


def _exact_tanh(x: Any) -> Any:
    """Far out, the formula keeps the distance from 1 in sight."""
    if sign(x) == 1 and x > 100:
        return FUNCTIONS["tanh"].formula(x)
    return 0 if type(x) is int and not x else None


def _near_tanh(point: Any) -> Rule | None:
    if isinstance(point, float | complex):
        return tanh.formula if point in (oo, -oo) else None
    return tanh.formula if sign(point) is None and cosh(point) == 0 else None


tanh = _entry(
    "tanh",
    # 1 - y² would lose every digit of a float once y rounds to 1.
    derivative=lambda x, y: (
        4 * (t := math.exp(-2 * abs(x))) / (1 + t) ** 2 if type(x) is float else 1 - y * y
    ),
    formula=lambda x: 1 - divide(2, exp(2 * x) + 1),
    exact=_exact_tanh,
    near=_near_tanh,
    parity=-1,
)


exp._addition = lambda a, t: exp(a) * exp(t)
sin._addition = lambda a, t: sin(a) * cos(t) + cos(a) * sin(t)
cos._addition = lambda a, t: cos(a) * cos(t) - sin(a) * sin(t)
sinh._addition = lambda a, t: sinh(a) * cosh(t) + cosh(a) * sinh(t)
cosh._addition = lambda a, t: cosh(a) * cosh(t) + sinh(a) * sinh(t)


def _acos_near_one(x: Any) -> Any:
    return 2 * asin(sqrt(divide(1 - x, 2)))


asin = _entry(
    "asin",
    derivative=lambda x, y: power(1 - x * x, -HALF),
    formula=lambda x: -I * log(I * x + sqrt(1 - x * x)),
    exact=exact_inverse("asin", "sin"),
    near=at({1: lambda x: pi / 2 - _acos_near_one(x), -1: lambda x: _acos_near_one(-x) - pi / 2}),
    parity=-1,
)
acos = _entry(
    "acos",
    derivative=lambda x, y: -power(1 - x * x, -HALF),
    formula=lambda x: pi / 2 - asin(x),
    exact=exact_inverse("acos", "cos"),
    near=at({1: _acos_near_one, -1: lambda x: pi - _acos_near_one(-x)}),
)
atan: Function = _entry(
    "atan",
    derivative=lambda x, y: divide(1, 1 + x * x),
    formula=lambda x: I / 2 * (log(1 - I * x) - log(1 + I * x)),
    exact=exact_inverse("atan", "tan"),
    near=at(
        {oo: lambda x: pi / 2 - atan(1 / x), -oo: lambda x: -pi / 2 - atan(1 / x)}
        | dict.fromkeys((1j, -1j), _by_formula("atan"))
    ),
    parity=-1,
)
asinh: Function = _entry(
    "asinh",
    derivative=lambda x, y: power(1 + x * x, -HALF),
    formula=lambda x: log(x + sqrt(1 + x * x)),
    exact=values({0: 0}),
    near=at({-oo: lambda x: -asinh(-x)} | dict.fromkeys((oo, 1j, -1j), _by_formula("asinh"))),
    parity=-1,
)
acosh = _entry(
    "acosh",
    derivative=lambda x, y: power(x - 1, -HALF) * power(x + 1, -HALF),
    formula=lambda x: log(x + sqrt(x + 1) * sqrt(x - 1)),
    exact=values({1: 0}),
    near=at(
        {1: lambda x: 2 * asinh(sqrt(divide(x - 1, 2)))}
        | dict.fromkeys((oo, -1), _by_formula("acosh"))
    ),
)
atanh = _entry(
    "atanh",
    derivative=lambda x, y: divide(1, 1 - x * x),
    formula=lambda x: divide(log(1 + x) - log(1 - x), 2),
    exact=values({0: 0}),
    near=at(dict.fromkeys((1, -1), _by_formula("atanh"))),
    parity=-1,
)

late.cos, late.sin, late.atan = cos, sin, atan

# np.sin on an array of objects calls the method .sin() of each.
for _theirs, _ours in numpy_bridge.OUR_NAME.items():
    setattr(Num, _theirs, lambda self, name=_ours: FUNCTIONS[name](self))
