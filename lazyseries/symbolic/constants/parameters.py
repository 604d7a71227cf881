"""`Parameter`: a real number of unknown value."""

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


class _Lone(type):
    def __instancecheck__(cls, value: object) -> bool:
        lone = value._form.lone_atom() if isinstance(value, Constant) else None
        return lone is not None and lone.kind is PARAMETER


class Parameter(Constant, metaclass=_Lone):
    """A real number of unknown value. It is a `Constant`, and so is what is made from it.

    >>> a = Parameter("a", positive=True)
    >>> (a**2 - 1) / (a + 1), sqrt(4 * a * a)
    (a - 1, 2*a)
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
        form = bare_parameter(name := checked_name(name))
        signs = ((positive, POSITIVE), (negative, NEGATIVE), (nonzero, NONZERO))
        facts = [Fact(form, answers) for holds, answers in signs if holds]
        if (world := Assumptions().given(facts + [Fact(form, YES, True)] * bool(integer))) is None:
            raise DomainError(f"{name} cannot be both positive and negative.")
        return cast(Parameter, value_of(single(world.atom(name))))


def checked_name(name: object) -> str:
    if not isinstance(name, str):
        raise TypeError(f"the name of a parameter is a string, not {name!r}.")
    name = unicodedata.normalize("NFKC", name)
    if not name.isidentifier() or name in CONSTANTS:
        raise DomainError(f"{name!r} cannot be the name of a parameter.")
    return name
