"""The second layer of the parser: numbers, names, and calls with their subscripts and exponents.

The chief question is what a name stands for. In `x(x + 1)` the x is a factor, and in `f(x + 1)` the
f is a function. The rule is that a name which stands as a value anywhere in the formula is a factor
everywhere, unless it is reserved for a function, as `sin` is.

Each step returns whether an operand must come next, as `shunting_yard` explains.
"""

import re

from lazyseries.core.trees.latex import GREEK
from lazyseries.core.trees.layout import tree_of
from lazyseries.core.trees.tree import Head, Tree, leaf
from lazyseries.parsing.formulas.brackets import after_exponent
from lazyseries.parsing.formulas.names import Names
from lazyseries.parsing.formulas.operator_stack import Role, StackEntry, WrittenCall
from lazyseries.parsing.formulas.pasting import Pasted
from lazyseries.parsing.formulas.shunting_yard import CLOSER, ShuntingYard
from lazyseries.parsing.formulas.spellings import (
    BARE,
    BEFORE_LEFT,
    SUBSCRIPTED,
    SUBSCRIPTED_BEFORE_LEFT,
    Called,
    function_named,
    reserved,
    unknown_function,
)
from lazyseries.parsing.formulas.tex import EULER
from lazyseries.parsing.formulas.tokens import (
    LEFT_BRACKET,
    OPENERS,
    STARTS_EXPONENT,
    STARTS_VALUE,
    Token,
)
from lazyseries.parsing.formulas.type_check import CONDITIONS, truth
from lazyseries.parsing.formulas.typo_hints import check_name, two_variables
from lazyseries.symbolic.assumptions.facts import Key
from lazyseries.symbolic.constants.constant import CONSTANTS
from lazyseries.symbolic.forms.form import PARAMETER, atom

_CONSTANT_ALIASES = {"e": "E", "Pi": "pi", "PI": "pi", EULER: "EulerGamma"}
_REPEATING_DECIMAL = re.compile(r"[0-9]*\.[0-9]*\([0-9]+\)")  # such as 0.1(6)
# The functions that Maple or Maxima index with square brackets, as in log[2](x).
_INDEXED = ("log", "root", "psi", "li", "Ei")
# How many tokens back `has_variable` looks, so that a long formula is read in linear time.
_LOOK_BACK = 50


def is_constant(name: str) -> bool:
    """Return whether the name is a spelling of pi, E, I or another constant."""
    return name in _CONSTANT_ALIASES or name in CONSTANTS


class OperandParser(ShuntingYard):
    """The steps that take a number, a name or a call.

    Attributes:
        cleaned_text: The text without what a paste brought along. Its places are those of `text`.
        is_tex: Whether the text is LaTeX.
        names: The roles of the names, if the formula may have parameters.
        variable: The name of the variable, once it is known.
        parameters: The parameters that have been met, each with the place where it first stands.
        factors: The names that stand as a value somewhere, and so are factors before a bracket.
    """

    def start_names(self, pasted: Pasted, names: Names | None) -> None:
        """Note what is known of the names before any token is taken."""
        self.cleaned_text = pasted.text
        self.is_tex = pasted.is_tex
        self.names = names
        self.variable = names.variable if names else None
        self.parameters: dict[str, int] = {}
        self.factors = {
            token.text
            for k, token in enumerate(self.tokens)
            if token.kind == "name" and not self._looks_called(k)
        }

    def _looks_called(self, k: int) -> bool:
        """Return whether the name at k is followed by what could be its argument or subscript."""
        name, following = self.tokens[k], self.tokens[k + 1]
        if following.kind in OPENERS:
            # LaTeX is printed with a space between a factor and its bracket: a \left(x + 1\right).
            is_letter = len(name.text) == 1 or (name.text in GREEK and not reserved(name.text))
            is_spaced = following.place > name.end
            return not (self.is_tex and is_letter and is_spaced)
        if following.kind == "_":
            return True
        if name.text.lower() not in BARE:
            return False
        if following.kind in STARTS_EXPONENT:
            following = self.tokens[after_exponent(self.tokens, k + 1)]
        return following.kind in STARTS_VALUE

    def _function_called(self, name: str) -> Called | None:
        """Return the function that the name stands for in this formula, if any."""
        return reserved(name) if name in self.factors else function_named(name)

    def is_function(self, token: Token) -> bool:
        """Return whether the token is the name of a function in this formula."""
        if token.kind != "name" or token.text == self.variable:
            return False
        return self._function_called(token.text) is not None

    def has_variable(self, first: int, last: int) -> bool:
        """Return whether the variable is among the tokens from `first` to `last`, inclusive."""
        first = max(first, last - _LOOK_BACK)
        return any(token.text == self.variable for token in self.tokens[first : last + 1])

    # Numbers

    def number(self, token: Token) -> bool:
        """Take a number, with the imaginary unit after it if it is written as 2j."""
        if "." in token.text:
            self._check_not_repeating(token)
        value = tree_of(token.value)
        unit = self.tokens[self.position]
        has_suffix = unit.text in ("i", "j", "J") and unit.place == token.end
        if has_suffix and self.is_imaginary(token, unit):
            value = Tree(Head.PRODUCT, value, leaf(Head.CONSTANT, "I"))
            self.position += 1
        self.values.append(value)
        return False

    def _check_not_repeating(self, number: Token) -> None:
        """Refuse 0.1(6), which is a repeating decimal in some countries, and else a product."""
        found = _REPEATING_DECIMAL.match(self.cleaned_text, number.place)
        if found:
            product = found[0].replace("(", "*(")
            remedy = f"Write a repeating decimal as a fraction, or {product}."
            raise self.error(number.place, f"{found[0]} is ambiguous. {remedy}")

    def is_imaginary(self, number: Token, unit: Token) -> bool:
        """Return whether the letter i, j or J, directly after a number, is the imaginary unit.

        The letter must not be declared, or stand anywhere but after a number. Then 1j is imaginary,
        since nobody writes a factor of 1. So is 2j, if there is another name to be the variable.
        """
        letter = unit.text
        if letter == self.variable or (self.names and letter in self.names.declared):
            return False
        for before, token in zip([None, *self.tokens], self.tokens):
            if token.text != letter:
                continue
            if before is None or before.kind != "number" or before.end < token.place:
                return False
        if number.text in ("1", "1.0"):
            return True
        other_names = self.factors - {letter, *CONSTANTS, *_CONSTANT_ALIASES}
        return letter != "i" and bool(other_names)

    # Names

    def name(self, token: Token) -> bool:
        """Take a name, as the start of a call or as a value."""
        name, following = token.text, self.tokens[self.position]
        if name in ("True", "False") and self.in_condition():
            self.values.append(truth(name == "True"))
            return False
        has_bracket = following.kind in OPENERS
        if name == self.variable:
            return self.value(token)
        if self._is_surely_parameter(name):
            # gamma may be a parameter, and gamma(x) is still a call.
            is_call = has_bracket and (reserved(name) or name not in self.factors)
            if not is_call:
                return self.value(token)
        function = self._function_before(name, following)
        if function:
            return self.call(WrittenCall(function, token))
        if has_bracket and name not in self.factors and not is_constant(name):
            raise self.error(token.place, unknown_function(name))
        return self.value(token)

    def _is_surely_parameter(self, name: str) -> bool:
        """Return whether parameters are allowed, and the name is declared or is a Greek letter."""
        return self.names is not None and (name in self.names.declared or name in GREEK)

    def _function_before(self, name: str, following: Token) -> Called | None:
        """Return the function, if any, that the name stands for when this token follows it."""
        if following.kind == "_":
            letters = SUBSCRIPTED | SUBSCRIPTED_BEFORE_LEFT
            return function_named(letters.get(name, name))
        if following.text == LEFT_BRACKET and name in BEFORE_LEFT and not self.names:
            return None if name in self.factors else self._function_called(BEFORE_LEFT[name])
        if following.kind in OPENERS and name in CONDITIONS and self.in_condition():
            return CONDITIONS[name]
        return None if is_constant(name) else self._function_called(name)

    def value(self, token: Token) -> bool:
        """Take a name that is the variable, a constant or a parameter.

        In a formula without parameters, the first unknown name becomes the variable.
        """
        name, place = token.text, token.place
        if name == EULER and self.names:
            name = "gamma"
        if name == self.variable:
            self.values.append(leaf(Head.VARIABLE, name))
            return False
        if self._is_surely_parameter(name):
            return self._take_parameter(name, place)
        constant = _CONSTANT_ALIASES.get(name, name)
        if constant in CONSTANTS:
            self.values.append(leaf(Head.CONSTANT, constant))
            return False
        check_name(self.text, token, self.tokens, bool(self.names), bool(self.variable))
        if self.names:
            return self._take_parameter(name, place)
        if self.variable:
            raise self.error(place, two_variables(self.variable, name))
        self.variable = name
        return self.value(token)

    def _take_parameter(self, name: str, place: int) -> bool:
        self.parameters.setdefault(name, place)
        self.values.append(leaf(Head.PARAMETER, atom(PARAMETER, Key(name))))
        return False

    # Calls

    def call(self, written: WrittenCall) -> bool:
        """Take the next part of a call: a subscript, an exponent, or the start of its argument.

        After a subscript or an exponent, `with_script` comes back here for the next part.
        """
        token = self.tokens[self.position]
        has_index = self._has_square_index(written.token.text)
        if not written.lower and has_index:
            return self._take_script(written, "lower")
        if not written.lower and token.kind == "_":
            self.position += 1
            return self._take_script(written, "lower")
        if not written.upper and token.kind in STARTS_EXPONENT:
            if token.kind == "^":  # "raised" stays, since it is the exponent's opening bracket
                self.position += 1
            return self._take_script(written, "upper")
        if token.kind in OPENERS:
            self.open(self.next(), written)
            return True
        self._check_bare_argument(written.token.text)
        return self.wait("bare", 1, written)

    def _kinds_ahead(self, count: int) -> list[str]:
        """Return the kinds of the next tokens. Near the end there are fewer than `count`."""
        return [token.kind for token in self.tokens[self.position : self.position + count]]

    def _has_square_index(self, name: str) -> bool:
        """Return whether the function is followed by an index and a bracket, as in log[2](x).

        After a capital, as in Mathematica's Log[2](x), the square bracket holds the argument.
        """
        ahead = self._kinds_ahead(4)
        looks_indexed = ahead[0] == "[" and ahead[2:] == ["]", "("]
        if not looks_indexed:
            return False
        if name.islower() and name not in _INDEXED:
            bracket, index = self.tokens[self.position : self.position + 2]
            readings = f"{name}({index.text})*x"
            if name == "sqrt":
                readings = f"root(x, {index.text}) or {readings}"
            raise self.error(bracket.place, f"{name}[{index.text}] is ambiguous. Write {readings}.")
        return name in _INDEXED

    def _check_bare_argument(self, name: str) -> None:
        """Raise unless the next token can start an argument of the function with no brackets."""
        token = self.tokens[self.position]
        if name.lower() not in BARE or token.kind not in (*STARTS_VALUE, "-"):
            raise self.error(token.place, f"{name} needs an argument in brackets, as in {name}(x).")
        # sin-1(x) is what is left of an inverse whose superscript was lost in a paste.
        ahead = self._kinds_ahead(3)
        has_signed_factor = ahead[:2] == ["-", "number"] and ahead[2] in STARTS_VALUE
        if has_signed_factor and self.tokens[self.position + 1].value == 1:
            message = f"{name}-1 is ambiguous. Write {name}^-1(x) or {name}(-x)."
            raise self.error(token.place, message)

    def _take_script(self, written: WrittenCall, role: Role) -> bool:
        """Take a function's subscript or exponent: a bracket, or one token with perhaps a sign."""
        token = self.next()
        if token.kind in CLOSER and token.kind != "|":
            self._open_script(token, written, role)
            return True
        is_negative = token.kind == "-"
        if is_negative and self.position < len(self.tokens):
            token = self.next()
        if token.kind == "number":
            self.values.append(tree_of(token.value))
        elif token.kind == "name" and not self.is_function(token):
            self.value(token)
        else:
            raise self.error(token.place, f"{written.token.text} needs an argument in brackets.")
        if is_negative:
            self.emit(StackEntry("neg", self.position))
        return self.with_script(written, role)

    def _open_script(self, bracket: Token, written: WrittenCall, role: Role) -> None:
        """Open the bracket of a script. Refuse f^{(n)}, unless f is digamma and n is its order."""
        is_doubled = bracket.kind in ("raised", "{") and self.tokens[self.position].kind == "("
        if is_doubled and role == "upper":
            if written.function.name != "digamma":
                cause = "an exponent in brackets may mean a derivative."
                raise self.error(bracket.place, f"{cause} For a power, leave them out.")
            role = "lower"
        self.open(bracket, written, role)

    def with_script(self, written: WrittenCall, role: Role) -> bool:
        """Make the last value the subscript or the exponent of the call, and go on with that."""
        script = self.values.pop()
        if role == "lower":
            return self.call(written._replace(lower=script))
        return self.call(written._replace(upper=script))
