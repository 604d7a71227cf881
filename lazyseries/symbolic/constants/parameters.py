"""`Parameter`: a real number of unknown value.

A parameter is a `Constant` whose form is a single PARAMETER atom. That atom carries the name and
the facts that are assumed, so the class adds only a constructor and a test for `isinstance`.
"""

from __future__ import annotations

import unicodedata
from typing import cast

from lazyseries.errors import DomainError
from lazyseries.symbolic.assumptions.assumptions import Assumptions
from lazyseries.symbolic.assumptions.facts import (
    NEGATIVE,
    NONZERO,
    POSITIVE,
    YES,
    Fact,
    bare_parameter,
)
from lazyseries.symbolic.constants.constant import CONSTANTS, Constant, value_of
from lazyseries.symbolic.forms.form import PARAMETER, single


class _ParameterType(type):
    """The metaclass by which any `Constant` that is just one parameter is a `Parameter`."""

    def __instancecheck__(cls, value: object) -> bool:
        lone = value._form.lone_atom() if isinstance(value, Constant) else None
        return lone is not None and lone.kind is PARAMETER


class Parameter(Constant, metaclass=_ParameterType):
    """A real number of unknown value. It is a `Constant`, and so is what is made from it.

    Where the result of `limit` or of a similar function depends on a parameter, it is given case
    by case. Elsewhere `==` holds only if it holds for all values, and a comparison that the
    assumptions do not settle raises `UndecidedError`. Parameters with one name are the same number.
    `substitute` gives a parameter a value.

    Args:
        name: A Python identifier other than pi, E, EulerGamma and I.
        positive: Assume that it is greater than 0.
        negative: Assume that it is less than 0.
        nonzero: Assume that it is not 0.
        integer: Assume that it is an integer.

    Raises:
        TypeError: If the name is not a string.
        DomainError: If the name is not allowed, or both `positive` and `negative` are set.

    Examples:
        >>> a = Parameter("a", positive=True)
        >>> (a**2 - 1) / (a + 1), sqrt(4 * a * a)
        (a - 1, 2*a)
        >>> a + 1 > 0, a == 1
        (True, False)
        >>> sin(pi * Parameter("n", integer=True))
        0
        >>> substitute(a**2 + 1, a=3)
        10
        >>> isinstance(a, Parameter), isinstance(a + 1, Parameter)
        (True, False)
    """

    __slots__ = ()

    def __new__(
        cls,
        name: str,
        positive: bool = False,
        negative: bool = False,
        nonzero: bool = False,
        integer: bool = False,
    ) -> Parameter:
        name = checked_name(name)
        form = bare_parameter(name)
        signs = ((positive, POSITIVE), (negative, NEGATIVE), (nonzero, NONZERO))
        facts = [Fact(form, answers) for is_assumed, answers in signs if is_assumed]
        if integer:
            facts.append(Fact(form, YES, is_about_integers=True))
        assumptions = Assumptions().given(facts)
        if assumptions is None:
            raise DomainError(f"{name} cannot be both positive and negative.")
        return cast(Parameter, value_of(single(assumptions.atom(name))))


def checked_name(name: object) -> str:
    """Return a parameter's name, normalised as Python's identifiers are, or raise an error."""
    if not isinstance(name, str):
        raise TypeError(f"the name of a parameter is a string, not {name!r}.")
    name = unicodedata.normalize("NFKC", name)
    if not name.isidentifier() or name in CONSTANTS:
        raise DomainError(f"{name!r} cannot be the name of a parameter.")
    return name
