"""Reading the weights of an automaton, which share one variable.

If the formulas have one name among them, that is the variable. If they have several, the variable
is x, and the others are parameters, as q is in the weights "x" and "q*x".
"""

from collections.abc import Sequence

from lazyseries.core.number.foreign import bridge_for
from lazyseries.core.number.scalars import origin
from lazyseries.core.trees.tree import Head
from lazyseries.errors import FormulaError
from lazyseries.parsing.formulas.formula import Formula, parse
from lazyseries.parsing.inputs import FunctionLike
from lazyseries.transforms.automata.representations import Weight


def read_weights(given: Sequence[FunctionLike]) -> list[Weight]:
    """Return the weights with each formula as a function. Equal texts become one object.

    A SymPy expression is a formula if one of the weights has the symbol x, and is otherwise a
    constant.
    """
    texts = {weight for weight in given if isinstance(weight, str)}
    expressions = [weight for weight in given if origin(weight) == "sympy"]
    symbols = (s for expression in expressions for s in getattr(expression, "free_symbols", ()))
    has_symbol_x = "x" in map(str, symbols)
    formulas = _read_texts(texts, has_symbol_x)

    def read(weight: FunctionLike) -> Weight:
        if isinstance(weight, str):
            return formulas[weight]
        formula = bridge_for(weight).as_formula(weight, "x") if has_symbol_x else None
        return formula or weight

    return list(map(read, given))


def _read_texts(texts: set[str], is_in_x: bool) -> dict[str, Formula]:
    """Return the formula of each text. `is_in_x` says that other weights have named x already."""
    try:
        alone = {text: parse(text) for text in texts}
        names = {formula.variable for formula in alone.values()} - {None}
        if names <= {"x"} or (len(names) == 1 and not is_in_x):
            return alone
    except FormulaError:
        pass  # a formula has several names; or it has a fault, which the next reading will name
    in_x = {text: parse(text, var="x") for text in texts}
    if not is_in_x and not any(map(_uses_its_variable, in_x.values())):
        raise FormulaError(
            "the weights have several names, and none is x. Call the variable x: the other names "
            "are then parameters."
        )
    return in_x


def _uses_its_variable(formula: Formula) -> bool:
    return any(node.head is Head.VARIABLE for node, _ in formula._walk.steps)
