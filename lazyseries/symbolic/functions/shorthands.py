"""Shorthands that the entries of the table share, so that each reads as a list of identities."""

import cmath
import math
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Unpack

from flint import acb

from lazyseries.core.functions.traits import Cut, Traits
from lazyseries.core.number.exact import Exact
from lazyseries.core.number.queries import Scalar
from lazyseries.core.number.scalars import Unary, is_rational
from lazyseries.symbolic.functions.function import Entry, Function, Rules

NearRule = Callable[[Scalar], Unary | None]  # the type of the rule `near` of a `Function`

oo = math.inf
CUTS_BEYOND_ONE = Cut(high=-1), Cut(low=1)
CUTS_BEYOND_I = Cut(high=-1, is_imaginary=True), Cut(low=1, is_imaginary=True)


def at_points(rewritings: Mapping[complex, Unary]) -> NearRule:
    """Return a rule `near` that has a rewriting at each of a few points."""

    def near(point: Scalar) -> Unary | None:
        # Not a look-up by hash: a constant may equal a key without looking like it.
        return next((rule for key, rule in rewritings.items() if point == key), None)

    return near


def known_values(values: Mapping[int | Fraction, Exact]) -> Callable[[Exact], Exact | None]:
    """Return a rule `exact` that has a value at each of a few rational points."""
    return lambda x: values.get(x) if is_rational(x) else None


def elementary_entry(
    name: str,
    doc: str,
    traits: Traits,
    formula_at: tuple[complex, ...] = (),
    entry_class: type[Entry] = Entry,
    **rules: Unpack[Rules],
) -> Function:
    """Return an entry that takes its floats and balls from its namesakes in math, cmath and Arb.

    `formula_at` lists the singular or infinite points at which its `formula` is the rewriting. The
    rule `near` need only give the others.
    """
    formula = rules.get("formula")
    elsewhere = rules.get("near")

    def near(point: Scalar) -> Unary | None:
        if point in formula_at:
            return formula
        return elsewhere(point) if elsewhere else None

    if formula_at:
        rules["near"] = near
    rules["real"] = getattr(math, name, None)
    rules["complex"] = getattr(cmath, name, None)
    rules["ball"] = getattr(acb, name, None)
    return entry_class(name, doc, traits, **rules)
