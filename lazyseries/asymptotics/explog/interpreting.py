"""Evaluating a closed form on another kind of number.

`symbolic.forms.form.rebuilt` maps a form to a form. This maps it to any number, such as a `Series`
or a `Germ`, by applying the functions of the table again. It also stops at the *leaves*, the atoms
whose values the caller gives, and never looks inside them.
"""

from collections.abc import Callable
from functools import reduce
from operator import mul

from lazyseries.core.functions.powers import power
from lazyseries.core.number.scalars import Number, Rational
from lazyseries.symbolic.forms.form import BASE, EXP, LOG, Atom, SymbolicSum, inner_atoms, term
from lazyseries.symbolic.functions.elementary import exp, log


class _LeafTest:
    """The set of all leaves, as the container that `inner_atoms` takes to know where to stop."""

    def __init__(self, test: Callable[[Atom], bool]) -> None:
        self.test = test

    def __contains__(self, factor: object) -> bool:
        return isinstance(factor, Atom) and self.test(factor)


def interpret(
    form: SymbolicSum, is_leaf: Callable[[Atom], bool], of_leaves: Callable[[SymbolicSum], Number]
) -> Number:
    """Return the value of the form, computed from the values of its leaves.

    Args:
        form: The form.
        is_leaf: Says whether an atom is a leaf.
        of_leaves: Gives the value of a single term whose atoms are all leaves.
    """
    values: dict[Atom, Number] = {}  # for a BASE or an EXP, the value of its argument

    def of_power(factor: Atom, exponent: Rational) -> Number:
        value = values[factor]
        return exp(value * exponent) if factor.kind is EXP else power(value, exponent)

    def of_form(inner: SymbolicSum) -> Number:
        total: Number = 0
        for product, c in inner.terms.items():
            leaves = term(c, [(a, e) for a, e in product if is_leaf(a)])
            others = (of_power(a, e) for a, e in product if not is_leaf(a))
            total = total + reduce(mul, others, of_leaves(leaves))
        return total

    for factor in inner_atoms(form, _LeafTest(is_leaf)):
        values[factor] = of_form(factor.argument)
        if factor.kind not in (BASE, EXP):
            function = log if factor.kind is LOG else factor.function
            values[factor] = function(values[factor])
    return of_form(form)
