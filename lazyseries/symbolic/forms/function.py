"""What a closed form asks of a function that it calls.

The functions themselves are in `lazyseries.symbolic.functions`, which builds on forms. This base
class lets an atom hold one without importing them.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, cast

from flint import acb

from lazyseries.core.functions.rules import FunctionRules, built_in

if TYPE_CHECKING:
    from lazyseries.symbolic.forms.balls import Balls
    from lazyseries.symbolic.forms.form import Atom, SymbolicSum


class FormFunction(FunctionRules):
    """A function that may stand unevaluated in a closed form, as sin does in sin(1)."""

    _parameters: frozenset[Atom] = frozenset()  # the parameters in its rules, as in besselj(a, ·)

    def _on_form(self, form: SymbolicSum) -> SymbolicSum:
        """Return its value at a constant form."""
        raise NotImplementedError

    def _with_forms(self, image: Callable[[SymbolicSum], SymbolicSum]) -> FormFunction:
        """Return the same function, with `image` applied to each form in its rules."""
        return self

    def _enclose(self, z: acb, balls: Balls | None = None) -> acb:
        """Return a ball around its values on the ball z. `balls` encloses its parameters."""
        raise NotImplementedError

    def _check_name(self) -> None:
        """Raise TypeError unless its name, which is all that a pickle holds, still means it."""
        raise NotImplementedError


def form_function(name: str) -> FormFunction:
    """Return one of the library's own functions, as it stands in a closed form."""
    function = built_in(name)
    # `abs` in a formula is Python's, and only its unevaluated form has rules.
    return cast(FormFunction, getattr(function, "unevaluated", function))
