"""A fast path for long expansions in rational powers of X alone, which are Puiseux series.

The form is evaluated on a dense `Series` in t = 1/X, where FLINT does the arithmetic, and the
coefficients are handed back as a stream.
"""

from collections.abc import Iterator
from itertools import count

from lazyseries.asymptotics.explog.basis import constant, scale_of
from lazyseries.asymptotics.explog.interpreting import interpret
from lazyseries.asymptotics.explog.sparse import SparseSeries, SparseTerm, WorkMeter
from lazyseries.core.number.scalars import Number, int_if_whole
from lazyseries.series.engine.scheduler import values
from lazyseries.series.series import Series
from lazyseries.symbolic.constants.constant import form_of, to_exact
from lazyseries.symbolic.forms.form import SCALE, Atom, SymbolicSum, inner_atoms, term
from lazyseries.symbolic.functions.function import Entry, InternalFunction


def _fits_series(a: Atom) -> bool:
    """Return whether an atom that depends on X has a Puiseux series in 1/X."""
    is_internal = isinstance(a.data, InternalFunction) and not isinstance(a.data, Entry)
    is_irrational_power = a.kind is SCALE and type(a.data) is not int
    return not (a.oscillates or scale_of(a).depth != 0 or is_internal or is_irrational_power)


def dense_stream(work: WorkMeter, form: SymbolicSum, wanted: int) -> SparseSeries | None:
    """Return the form's stream if it is an infinite Puiseux series in 1/X, and otherwise None.

    About `wanted` terms will be read. That many are computed at once, and then twice as many each
    time.
    """
    if not all(_fits_series(a) for a in inner_atoms(form) if a.top or a.oscillates):
        return None
    t = Series.variable()

    def of_leaves(leaves: SymbolicSum) -> Number:
        ((product, c),) = leaves.terms.items()
        scalar = constant(term(c, [(a, e) for a, e in product if not a.top]))
        return t ** -sum(e for a, e in product if a.top) * scalar

    lattice = t._as_peer(
        interpret(form, lambda a: a.kind is SCALE or not a.top, of_leaves)
    )._lattice
    if lattice.terms is not None:
        return None

    def pairs() -> Iterator[SparseTerm]:
        low = 0
        for k in count():
            high = min(wanted << k, lattice.node.size)
            block = values(lattice.node, low, high) if high > low else ()
            for position, c in enumerate(block, low):
                yield int_if_whole(lattice.exponent(position)), form_of(to_exact(c))
            if high == lattice.node.size:
                return
            low = high

    return SparseSeries(work, pairs())
