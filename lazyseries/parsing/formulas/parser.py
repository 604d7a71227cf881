"""From tokens to a tree, by the shunting yard, so that nesting costs no stack."""

import re
from typing import cast

from lazyseries.core.trees.latex import GREEK
from lazyseries.core.trees.layout import tree_of
from lazyseries.core.trees.tree import Callee, Head, Tree, call, leaf, minus, plus
from lazyseries.errors import FormulaError, FormulaTooLargeError
from lazyseries.parsing.formulas import spellings
from lazyseries.parsing.formulas import typo_hints as slips
from lazyseries.parsing.formulas.ambiguity import Readings
from lazyseries.parsing.formulas.diagnostics import error_at
from lazyseries.parsing.formulas.entry import Names
from lazyseries.parsing.formulas.operator_stack import StackEntry, WrittenCall
from lazyseries.parsing.formulas.pasting import Pasted, cleaned, without_definition
from lazyseries.parsing.formulas.spellings import (
    BARE,
    Called,
    Spelling,
    function_named,
    radical,
    reserved,
)
from lazyseries.parsing.formulas.tex import EULER, translated
from lazyseries.parsing.formulas.tokens import CLOSE, CLOSING, OPEN, OPENERS, Token, tokens
from lazyseries.parsing.formulas.type_check import CONDITIONS, check_shape, takes_lists, truth
from lazyseries.parsing.formulas.words import STARTS_VALUE, in_words
from lazyseries.symbolic.assumptions.facts import Key
from lazyseries.symbolic.constants.constant import CONSTANTS
from lazyseries.symbolic.forms.form import PARAMETER, atom
from lazyseries.symbolic.functions.extrema import absolute
from lazyseries.symbolic.functions.gamma_zeta import factorial
from lazyseries.symbolic.special.lookup import find_built_in

MAX_NESTING = 10_000

_RELATIONS = ("<", "<=", "==", "!=", ">=", ">")
_STRENGTH = {"or": 1, "and": 2, **dict.fromkeys(_RELATIONS, 3), "over integrand": 3.5}
_STRENGTH |= {"+": 4, "-": 4, "over terms": 5}
_STRENGTH |= {"*": 6, "/": 6, "bare": 7, "beside": 8, "neg": 9, "root": 10, "^": 11}
_CONNECTIVES = {"&": "and", "|": "or", "and": "and", "or": "or", "=": "=="}
_CLOSER = {"(": ")", "[": "]", "{": "}", "|": "|", OPEN: CLOSE, "raised": CLOSE}
_ROOTS = {"√": 2, "∛": 3, "∜": 4}
_HEADS = {"*": Head.PRODUCT, "beside": Head.PRODUCT, "/": Head.QUOTIENT, "^": Head.POWER}
_HEADS |= {"neg": Head.NEGATIVE}
_CONSTANT_ALIASES = {"e": "E", "Pi": "pi", "PI": "pi", EULER: "EulerGamma"}
_REPEATING = re.compile(r"[0-9]*\.[0-9]*\([0-9]+\)")
_NEAR = 50  # tokens among which the variable is sought


def is_constant(name: str) -> bool:
    return name in _CONSTANT_ALIASES or name in CONSTANTS


def tokens_of(pasted: Pasted, names: Names | None) -> list[Token]:
    text, end = pasted.text, len(pasted.text.rstrip())
    given = [*tokens(text, 0, end), Token("end", "", end, end)]
    variable, declared = (names.variable, names.declared) if names else (None, frozenset[str]())
    return in_words(text, translated(text, given, pasted.is_tex), variable, declared)


class Parser:
    """`places` holds where in the text each operation stands."""

    variable: str | None
    factors: set[str]

    def __init__(self, text: str, names: Names | None = None) -> None:
        pasted = without_definition(cleaned(text))
        self.start(text, pasted, names, tokens_of(pasted, names))
        self.variable = self.variable or pasted.variable
        if pasted.defined and (reserved(pasted.defined) or pasted.defined in self.factors):
            message = "this is an equation. Give the expression alone."
            raise self.error(pasted.text.index(pasted.text.strip()) - 1, message)
        self.tree = self.read()
        if names and not names.takes_any:
            slips.check_parameters(text, names, self.parameters)

    def start(self, text: str, pasted: Pasted, names: Names | None, given: list[Token]) -> None:
        self.text, self.is_tex, self.names, self.tokens = text, pasted.is_tex, names, given
        self.readings = Readings(pasted.text, given, self)
        self.parameters: dict[str, int] = {}  # with where each first stands
        self.position = 0
        self.values: list[Tree] = []
        self.places: dict[Tree, int] = {}
        self.waiting: list[StackEntry] = []
        self.variable = names.variable if names else None
        self.depth, self.has_lists = 0, False
        # In `name(...)`, a name that also occurs as a value is a factor.
        self.factors = {
            a.text for k, a in enumerate(given) if a.kind == "name" and not self.looks_called(k)
        }

    def looks_called(self, k: int) -> bool:
        name, following = self.tokens[k], self.tokens[k + 1]
        if following.kind in OPENERS:
            is_letter = len(name.text) == 1 or name.text in GREEK and not reserved(name.text)
            return not (self.is_tex and is_letter and following.place > name.end)
        if following.kind == "_":
            return True
        if following.kind in ("^", "raised") and name.text.lower() in BARE:
            following = self.tokens[self.after_exponent(k + 1)]
        return name.text.lower() in BARE and following.kind in STARTS_VALUE

    def after_exponent(self, k: int) -> int:
        k += self.tokens[k].kind == "^"
        k += self.tokens[k].kind == "-"
        depth = 0
        while self.tokens[k].kind != "end":
            depth += (self.tokens[k].kind in _CLOSER) - (self.tokens[k].kind in _CLOSER.values())
            k += 1
            if depth <= 0:
                break
        return k

    def read(self) -> Tree:
        expect_operand = True
        while self.position < len(self.tokens):
            token = self.next()
            expect_operand = self.operand(token) if expect_operand else self.operator(token)
        if self.has_lists:
            error = lambda node, message: self.error(self.places.get(node, 0), message)
            check_shape(self.values[0], error)
        return self.values[0]

    def function_called(self, name: str) -> Called | None:
        return reserved(name) if name in self.factors else function_named(name)

    def is_function(self, token: Token) -> bool:
        is_name = token.kind == "name" and token.text != self.variable
        return is_name and self.function_called(token.text) is not None

    def emit(self, waiting: StackEntry) -> None:
        args = self.values[len(self.values) - waiting.arity :]
        if waiting.call:
            tree = self.applied(waiting.call, args, waiting.kind)
        elif waiting.kind in _CLOSER:
            tree = Tree(Head.LIST, *args)
        elif waiting.kind == "root":
            tree = radical(*args)
        elif _STRENGTH[waiting.kind] < _STRENGTH["+"]:
            tree = self.related(waiting.kind, *args)
        elif waiting.kind in _HEADS:
            tree = Tree(_HEADS[waiting.kind], *args)
        else:
            tree = plus(*args) if waiting.kind == "+" else minus(*args)
        self.values[len(self.values) - waiting.arity :] = [tree]
        token = waiting.call.token if waiting.call else self.tokens[waiting.position - 1]
        self.places[tree] = token.place

    def applied(self, written: WrittenCall, args: list[Tree], bracket: str) -> Tree:
        function, token, lower, upper = written
        if bracket == "[" and token.text in ("Log", "ArcTan"):
            args.reverse()  # as Mathematica has them
        if lower:
            args.insert(len(args) if function.name in ("log", "root") else 0, lower)
        if upper and upper.head is Head.NEGATIVE and upper.args[0].head is Head.NUMBER:
            function, upper = self.inverse(written, upper.args[0]), None
        function = spellings.with_arity(function, len(args))
        arities = (1,) if token.text == "ln" else function.arities
        if len(args) not in arities:
            message = f"{function.name} takes {arities[0]} argument{'s' * (arities[0] > 1)}."
            raise self.error(token.place, message)
        tree = function.build(*args) if isinstance(function, Spelling) else call(function, *args)
        return Tree(Head.POWER, tree, upper) if upper else tree

    def inverse(self, written: WrittenCall, size: Tree) -> Callee:
        name, n = written.token.text, size.data
        if n == 1 and written.function.name in spellings.INVERTIBLE:
            return cast(Callee, find_built_in(f"a{written.function.name}"))
        message = (
            f"{name}^-{n} is ambiguous. Write 1/{name}(x)^{n}, or the inverse by its own name."
        )
        raise self.error(written.token.place, message)

    def related(self, kind: str, left: Tree, right: Tree) -> Tree:
        """a < b < c is a < b and b < c."""
        last = left.args[-1] if left.data == "and" else left
        if kind not in _RELATIONS or last.head is not Head.RELATION or last.name not in _RELATIONS:
            return Tree(Head.RELATION, left, right, data=kind)
        return Tree(Head.RELATION, left, self.related(kind, last.args[1], right), data="and")

    def in_list(self) -> bool:
        """Whether the innermost bracket is a whole argument of a function that takes lists."""
        return (
            len(self.waiting) > 1
            and not self.waiting[-1].call
            and takes_lists(self.waiting[-2].callee)
        )

    def in_condition(self) -> bool:
        """Whether this is after the comma in a pair of Piecewise, and not inside a call or bars."""
        brackets = (w for w in reversed(self.waiting) if w.kind in _CLOSER)
        return self.has_lists and next(
            (not w.call for w in brackets if w.call or w.arity > 1), False
        )

    def next(self) -> Token:
        self.position += 1
        return self.tokens[self.position - 1]

    def error(self, place: int, message: str) -> FormulaError:
        return error_at(self.text, place, message)

    def as_typed(self, token: Token) -> str:
        return self.text[token.place : max(token.end, token.place + 1)]

    def wait(self, kind: str, arity: int = 1, written: WrittenCall | None = None) -> bool:
        self.waiting.append(StackEntry(kind, self.position, arity, written))
        return True

    def operand(self, token: Token) -> bool:
        """Take a token where a value must start, and say whether one still must."""
        kind = token.kind
        if kind == "number":
            return self.number(token)
        if kind == "name":
            return self.name(token)
        if kind == "raised":
            if self.tokens[self.after_exponent(self.position - 1)].kind != "√":
                raise self.error(token.place, "this exponent has nothing to stand on.")
            self.open(token, role="index")
        elif kind in _CLOSER:
            self.open(token, WrittenCall(absolute, token) if kind == "|" else None)
        elif kind == "-":
            self.wait("neg")
        elif kind in _ROOTS:
            self.values.append(tree_of(_ROOTS[kind]))
            self.wait("root", 2)
        elif kind in _CLOSER.values() and self.in_list() and self.waiting[-1].kind in _CLOSER:
            # as in () and (1,)
            return self.close(token, is_short=True)
        elif kind == "end":
            raise self.error(token.place, "a value is missing at the end of the formula.")
        elif kind != "+":
            written = self.as_typed(token)
            raise self.error(
                token.place, f"expected a number, a name or a bracket, not {written!r}."
            )
        return True

    def number(self, token: Token) -> bool:
        if "." in token.text and (found := _REPEATING.match(self.readings.text, token.place)):
            product = found[0].replace("(", "*(")
            message = (
                f"{found[0]} is ambiguous. Write a repeating decimal as a fraction, or {product}."
            )
            raise self.error(token.place, message)
        value, unit = tree_of(token.value), self.tokens[self.position]
        if (
            unit.text in ("i", "j", "J")
            and unit.place == token.end
            and self.is_imaginary(token, unit)
        ):
            value, self.position = (
                Tree(Head.PRODUCT, value, leaf(Head.CONSTANT, "I")),
                self.position + 1,
            )
        self.values.append(value)
        return False

    def is_imaginary(self, number: Token, unit: Token) -> bool:
        """1j is, and so is 2j where j cannot be the variable."""
        if unit.text == self.variable or self.names and unit.text in self.names.declared:
            return False
        pairs = zip([number._replace(kind=""), *self.tokens], self.tokens)
        if any(b.text == unit.text and (a.kind != "number" or a.end < b.place) for a, b in pairs):
            return False
        others = self.factors - {unit.text, *CONSTANTS, *_CONSTANT_ALIASES}
        return number.text in ("1", "1.0") or unit.text != "i" and bool(others)

    def name(self, token: Token) -> bool:
        name, following = token.text, self.tokens[self.position]
        if name in ("True", "False") and self.in_condition():
            self.values.append(truth(name == "True"))
            return False
        bracket = following.kind in OPENERS
        is_call = bracket and (reserved(name) or name not in self.factors)
        is_letter = self.names and (name in self.names.declared or name in GREEK) and not is_call
        if name == self.variable or is_letter:
            return self.value(token)
        if function := self.function_at(token, following):
            return self.call(WrittenCall(function, token))
        if bracket and name not in self.factors and not is_constant(name):
            raise self.error(token.place, spellings.unknown_function(name))
        return self.value(token)

    def function_at(self, token: Token, following: Token) -> Called | None:
        name = token.text
        if following.kind == "_":
            letters = spellings.SUBSCRIPTED | spellings.SUBSCRIPTED_BEFORE_LEFT
            return function_named(letters.get(name, name))
        if following.text == "\\left(" and name in spellings.BEFORE_LEFT and not self.names:
            return (
                self.function_called(spellings.BEFORE_LEFT[name])
                if name not in self.factors
                else None
            )
        if following.kind in OPENERS and name in CONDITIONS and self.in_condition():
            return CONDITIONS[name]
        return None if is_constant(name) else self.function_called(name)

    def call(self, written: WrittenCall) -> bool:
        """Take what follows a function's name: a subscript, an exponent, and then its argument."""
        token, name = self.tokens[self.position], written.token.text
        ahead = [t.kind for t in self.tokens[self.position : self.position + 4]]
        is_indexed = ahead[:1] + ahead[2:] == ["[", "]", "("] and (name.islower() or name == "Ei")
        if is_indexed and name not in ("log", "root", "psi", "li", "Ei"):
            n = self.tokens[self.position + 1].text
            readings = f"root(x, {n}) or " * (name == "sqrt") + f"{name}({n})*x"
            raise self.error(token.place, f"{name}[{n}] is ambiguous. Write {readings}.")
        if not written.lower and (is_indexed or token.kind == "_"):
            self.position += not is_indexed
            return self.script(written, "lower")
        if not written.upper and token.kind in ("^", "raised"):
            self.position += token.kind == "^"
            return self.script(written, "upper")
        if token.kind in OPENERS:
            self.open(self.next(), written)
            return True
        if name.lower() not in BARE or token.kind not in (*STARTS_VALUE, "-"):
            raise self.error(token.place, f"{name} needs an argument in brackets, as in {name}(x).")
        if (
            ahead[:2] == ["-", "number"]
            and ahead[2] in STARTS_VALUE
            and self.tokens[self.position + 1].value == 1
        ):
            raise self.error(
                token.place, f"{name}-1 is ambiguous. Write {name}^-1(x) or {name}(-x)."
            )
        return self.wait("bare", 1, written)

    def script(self, written: WrittenCall, role: str) -> bool:
        if (token := self.next()).kind in _CLOSER and token.kind != "|":
            is_derivative = token.kind in ("raised", "{") and self.tokens[self.position].kind == "("
            if is_derivative and role == "upper" and written.function.name == "digamma":
                role = "lower"
            elif is_derivative and role == "upper":
                message = (
                    "an exponent in brackets may mean a derivative. For a power, leave them out."
                )
                raise self.error(token.place, message)
            self.open(token, written, role)
            return True
        if (is_negative := token.kind == "-") and self.position < len(self.tokens):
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

    def with_script(self, written: WrittenCall, role: str) -> bool:
        value = self.values.pop()
        return self.call(
            written._replace(lower=value) if role == "lower" else written._replace(upper=value)
        )

    def value(self, token: Token) -> bool:
        """Take a name that is a constant, a parameter or the variable."""
        name, place = token.text, token.place
        if name == EULER and self.names:
            name = "gamma"
        if name == self.variable:
            self.values.append(leaf(Head.VARIABLE, name))
            return False
        if self.names and (name in self.names.declared or name in GREEK):
            return self.parameter(name, place)
        if (constant := _CONSTANT_ALIASES.get(name, name)) in CONSTANTS:
            self.values.append(leaf(Head.CONSTANT, constant))
            return False
        slips.check_name(self.text, token, self.tokens, bool(self.names), bool(self.variable))
        if self.names:
            return self.parameter(name, place)
        if self.variable:
            raise self.error(place, slips.two_variables(self.variable, name))
        self.variable = name
        return self.value(token)

    def parameter(self, name: str, place: int) -> bool:
        self.parameters.setdefault(name, place)
        self.values.append(leaf(Head.PARAMETER, atom(PARAMETER, Key(name))))
        return False

    def open(self, bracket: Token, written: WrittenCall | None = None, role: str = "") -> None:
        self.depth += 1
        self.waiting.append(StackEntry(bracket.kind, self.position, 1, written, role))
        self.has_lists |= takes_lists(self.waiting[-1].callee)
        if self.depth > MAX_NESTING:
            message = f"brackets may nest at most {MAX_NESTING:,} deep."
            raise error_at(self.text, bracket.place, message, FormulaTooLargeError)

    def flush(self, strength: float) -> None:
        """Emit the waiting operators that bind at least this tightly."""
        while self.waiting and _STRENGTH.get(self.waiting[-1].kind, -1) >= strength:
            self.emit(self.waiting.pop())

    def operator(self, token: Token) -> bool:
        """Take a token that follows a value, and say whether another value must start."""
        kind, before = token.kind, self.tokens[self.position - 2]
        is_word = kind == "name" and token.text in _CONNECTIVES
        if (is_word or kind in (*_RELATIONS, *_CONNECTIVES)) and self.in_condition():
            kind = _CONNECTIVES.get(token.text if is_word else kind, kind)
            self.flush(_STRENGTH[kind])
            return self.wait(kind, 2)
        if kind in ("+", "-", "*", "/", "^"):
            if kind in ("*", "/"):
                self.readings.check_end_of_argument(kind)
            self.readings.check_power(token)
            self.flush(_STRENGTH[kind] + (kind == "^"))
            return self.wait(kind, 2)
        is_index = kind == "raised" and token.place > before.end and not self.is_tex
        if kind == "raised" and not (
            is_index and self.tokens[self.after_exponent(self.position - 1)].kind == "√"
        ):
            self.open(token, role="exponent")
            return True
        if kind == "!":
            if before.kind == "!":
                raise self.error(token.place, "the double factorial is not known.")
            self.emit(StackEntry("!", self.position, 1, WrittenCall(factorial, token)))
        elif kind == "°":
            degree = Tree(Head.QUOTIENT, spellings.PI, tree_of(180))
            self.values.append(Tree(Head.PRODUCT, self.values.pop(), degree))
        elif kind == ",":
            self.comma(token, before)
            return True
        elif kind in (*CLOSING, "end") or kind == "|" and self.in_bars():
            return self.close(token)
        elif kind in STARTS_VALUE or kind == "raised":
            self.juxtapose(token, before)
            return self.operand(token)
        else:
            hint = " Give the expression alone." if kind in ("=", "==") else " Use + - * / or ^."
            written = self.as_typed(token)
            raise self.error(token.place, f"{written!r} has no meaning in a formula.{hint}")
        return False

    def in_bars(self) -> bool:
        return next((s.kind for s in reversed(self.waiting) if s.kind in _CLOSER), None) == "|"

    def bare_call(self) -> StackEntry | None:
        """The function with no brackets whose argument the last value ends."""
        self.flush(_STRENGTH["beside"])
        return self.waiting[-1] if self.waiting and self.waiting[-1].kind == "bare" else None

    def has_variable(self, first: int, last: int) -> bool:
        return any(
            t.text == self.variable for t in self.tokens[max(first, last - _NEAR) : last + 1]
        )

    def juxtapose(self, token: Token, before: Token) -> None:
        if token.kind == "number" and not (self.is_tex and before.kind in (CLOSE, ")")):
            signs = "+ in a mixed number, or *" if before.kind == "number" else "* or ^"
            raise self.error(token.place, f"an operator is missing before this number: {signs}.")
        if not self.is_tex and not {"\n", "\r"}.isdisjoint(self.text[before.end : token.place]):
            message = "a new line starts here with no operator. Give one formula, or write *."
            raise self.error(token.place, message)
        self.readings.check_end_of_exponent(token, before)
        if (bare := self.bare_call()) and self.readings.continues_argument(bare, token):
            self.waiting.append(StackEntry("beside", self.position, 2))
            return
        self.flush(_STRENGTH["bare"])
        if self.waiting and self.waiting[-1].kind == "/":
            k, readings, in_bars = self.position - 1, self.readings, self.in_bars()
            below = readings.around(self.waiting[-1].position, readings.last_factor(k, in_bars))
            beside = readings.around(readings.first_of_term(k - 1, in_bars), k - 1)
            raise readings.refusal(k, "a product after /", below, beside)
        self.flush(_STRENGTH["*"])
        self.wait("*", 2)

    def comma(self, token: Token, before: Token) -> None:
        self.flush(0)
        function = self.waiting[-1].callee if self.waiting else None
        decimal = before.kind == self.tokens[self.position].kind == "number"
        if not self.in_list() and (function is None or decimal and function.arities == (1,)):
            message = "a comma only separates arguments. Write numbers as 0.5 and 1000."
            raise self.error(token.place, message)
        self.waiting[-1] = self.waiting[-1]._replace(arity=self.waiting[-1].arity + 1)

    def close(self, token: Token, is_short: bool = False) -> bool:
        self.flush(0)
        is_list = self.in_list()
        if not self.waiting:
            if token.kind != "end":
                raise self.error(token.place, f"this {token.kind} closes nothing. Remove it.")
            return False
        bracket = self.waiting.pop()
        closer, opener = _CLOSER[bracket.kind], self.tokens[bracket.position - 1]
        if token.kind == "end" or token.kind == CLOSE != closer or closer == CLOSE != token.kind:
            remedy = f" Add {closer}." * (closer != CLOSE)
            raise self.error(opener.place, f"this bracket is never closed.{remedy}")
        if token.kind != closer:
            raise self.error(token.place, f"expected {closer} to close {bracket.kind}.")
        self.depth -= 1
        if self.is_tex and bracket.kind == "{" and bracket.callee:
            self.readings.check_braces(bracket)
        if bracket.role == "exponent":
            self.emit(StackEntry("^", bracket.position, 2))
        elif bracket.role == "index":
            self.next()
            return self.wait("root", 2)
        elif bracket.call and bracket.role:
            return self.with_script(bracket.call, bracket.role)
        elif bracket.call or is_list and (is_short or bracket.arity > 1 or bracket.kind == "["):
            self.emit(bracket._replace(arity=bracket.arity - is_short))
        elif is_list and bracket.kind == "{" and not self.is_tex:
            self.emit(bracket)
        return False
