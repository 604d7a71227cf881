"""Long Puiseux expansions go by the dense series, where FLINT does the work."""

from collections.abc import Iterator
from functools import reduce
from itertools import count
from operator import mul
from typing import Any

from ..constants import form_of
from ..forms.form import BASE, CALL, EXP, SCALE, Atom, Form, inner_atoms, term
from ..functions.elementary import exp, log
from ..functions.function import Helper
from ..ground.scalars import int_if_whole
from ..series import Series
from ..series.engine import values
from .basis import constant
from .sparse import Lazy, Pair


def dense_stream(form: Form, wanted: int) -> Lazy | None:
    """The form's stream, if it is a Puiseux series in 1/X. About `wanted` terms will be read."""
    atoms = [a for a in inner_atoms(form) if a.top or a.waves]
    if any(
        a.waves
        or a.top.depth != 0
        or isinstance(a.data, Helper)
        or a.kind is SCALE
        and type(a.data) is not int
        for a in atoms
    ):
        return None
    t = Series.variable()
    images: dict[Atom, Any] = {}

    def power(factor: Atom, exponent: Any) -> Any:
        return exp(images[factor] * exponent) if factor.kind is EXP else images[factor] ** exponent

    def series(inner: Form) -> Any:
        def summand(product: Any, c: Any) -> Any:
            scalar = constant(term(c, [(a, e) for a, e in product if not a.top]))
            return reduce(mul, (power(a, e) for a, e in product if a.top), t.lift(1)) * scalar

        return sum((summand(*item) for item in inner.terms.items()), t.lift(0))

    for factor in atoms:
        u = 1 / t if factor.kind is SCALE else series(factor.argument)
        images[factor] = (
            u
            if factor.kind in (SCALE, BASE, EXP)
            else (factor.data if factor.kind is CALL else log)(u)
        )
    view = series(form)._view
    if view.terms is not None:
        return None

    def pairs() -> Iterator[Pair]:
        low = 0
        for k in count():
            high = min(wanted << k, view.node.size)
            for position, c in enumerate(values(view.node, low, high) if high > low else (), low):
                yield int_if_whole(view.exponent(position)), form_of(c)
            if (low := high) == view.node.size:
                return

    return Lazy(pairs())
