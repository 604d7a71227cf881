"""`pos`, and the parts of a Laurent series about any point."""

import math
from collections.abc import Callable
from typing import Any

from ..constants import exact_if_float
from ..errors import NoSumsError, PoleError
from ..expansion import Expansion
from ..expansion.expansion import assemble
from ..expansion.monomials import x_to
from ..expansion.terms import Point
from ..ground.arrays import each, inexact, is_array
from ..ground.levels import outermost
from ..ground.queries import is_zero, sign, standard_part
from ..ground.scalars import int_if_whole
from ..series import Series
from ..series.applying import evaluate
from ..series.arithmetic import Operation
from ..text.inputs import as_finite_point, as_function, as_point, extract
from .partial import Partial, variable


def _run(
    f: Any, z: Any, shift: Callable[[Partial], Any], *inside: Any, then: Callable[[Partial], Any]
) -> Any:
    """`then` of f on partial sums at z, for each part of a result that is a matrix or an array."""

    with outermost(z, *inside) as level:
        x = variable(z, level)
        return extract(as_function(f)(shift(x)), x, then)


def _about(f: Any, at: Any, then: Callable[[Series], Any]) -> Any:
    """`then` of the series of f about a point; about infinity it is in 1/x."""
    shift: Callable[..., Any] = (
        (lambda x: math.copysign(1, at) / x) if _is_far(at) else lambda x: x + x.lift(at)
    )
    return _run(f, 0, shift, at, then=lambda p: then(p._series))


def _is_far(at: Any) -> bool:
    return isinstance(at, float) and math.isinf(at)


def _singular_terms(series: Series) -> list[tuple[Any, Any]]:
    view = series._view
    if view.start >= 0:
        return []
    last = (
        max(e for e in view.terms if e < 0)
        if view.terms
        else view.exponent(view.count_below(0) - 1)
    )
    return [(e, c) for e, c in series._terms_through(last) if not is_zero(c)]


def _like_point(value: Any, point: Any) -> Any:
    """A float, if the point was one."""
    if not isinstance(point, float | complex) or _is_far(point):
        return value
    if isinstance(value, tuple | list):
        return type(value)(_like_point(item, point) for item in value)
    return value * (1.0 if isinstance(point, float) else 1 + 0j)


def pos(f: Any, z: Any = 0) -> Any:
    """f less its principal part at 0, evaluated at z.

    >>> pos(lambda x: 1/(x + x**2) - 1/(x + 2*x**2), 0)
    1
    >>> pos("sqrt(1 + x)/x", 3)
    Fraction(1, 3)
    """
    f, given = as_function(f), as_finite_point(z)
    if is_array(given):
        return inexact(each(lambda point: pos(f, point), given))
    z = exact_if_float(given)
    try:
        return _like_point(_run(f, z, lambda x: x, then=Partial.pos), given)
    except NoSumsError:
        pass
    return _like_point(_without_sums(f, z), given)


def _without_sums(f: Any, z: Any) -> Any:
    """A divisor vanishes at z, or a root at 0: read the value off the series about z."""
    if is_zero(standard_part(z)) and hasattr(z, "_substitute_into"):
        regular = Operation(lambda view: view.dropped(view.count_below(0)))
        return _about(f, 0, lambda s: z._substitute_into(s._derive(regular, s)))

    def value(series: Series) -> Any:
        if singular := _singular_terms(series):
            raise PoleError(
                f"f has a pole of order {-singular[0][0]} at {z}. "
                f"finite_part(f, {z}) gives its constant term there."
            )
        return series[0]

    principal = _about(f, 0, lambda series: evaluate(_singular_terms(series), z))
    return _difference(_about(f, z, value), principal)


def _difference(a: Any, b: Any) -> Any:
    return type(a)(map(_difference, a, b)) if isinstance(a, tuple | list) else int_if_whole(a - b)


def finite_part(f: Any, at: Any = 0) -> Any:
    """The constant term of the Laurent series of f about a point.

    >>> finite_part("1/(1 - x**2)", 1)
    Fraction(1, 4)
    """
    at = as_point(at)
    return _like_point(_about(f, at, lambda series: series[0]), at)


def residue(f: Any, at: Any = 0) -> Any:
    """The coefficient of 1/(x - at); at infinity, minus that of 1/x.

    >>> residue("1/(1 + x**2)", "I")
    -I/2
    """
    at = as_point(at)
    pick: Callable[..., Any] = (lambda s: s[1] * -sign(at)) if _is_far(at) else lambda s: s[-1]  # type: ignore[operator]
    return _like_point(_about(f, at, pick), at)


def principal_part(f: Any, at: Any = 0) -> Expansion:
    """The terms of f that are infinite at a point, as an exact expansion.

    >>> principal_part("1/(x*sin(x)) + 3/x")
    1/x**2 + 3/x
    """
    f, at = as_function(f), as_point(at)
    name = getattr(f, "variable", None) or "x"
    point = Point(math.inf, sign(at), name) if _is_far(at) else Point(exact_if_float(at), 1, name)
    pairs: Callable[..., Any] = lambda series: [(x_to(-e), c) for e, c in _singular_terms(series)]
    return _about(f, at, lambda series: assemble(pairs(series), None, point))  # type: ignore[no-any-return]
