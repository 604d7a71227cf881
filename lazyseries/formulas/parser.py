"""From tokens to a tree, by the shunting yard, so that nesting costs no stack."""

from typing import NamedTuple

from ..constants import CONSTANTS
from ..constants.assuming.facts import Key
from ..errors import FormulaError, FormulaTooLargeError
from ..expressions.latex import GREEK
from ..expressions.layout import tree_of
from ..expressions.tree import Callee, Head, Tree, call, leaf, minus, plus
from ..forms.form import PARAMETER, atom
from ..functions.elementary import cbrt, log, sqrt
from ..functions.extrema import absolute
from ..functions.gamma_zeta import factorial
from ..functions.table import BUILT_IN, RESERVED, USERS, everything
from .shapes import CONDITIONS, check_shape, takes_lists, truth
from .tokens import Token, error_at, tokens

MAX_NESTING = 10_000

_RELATIONS = ("<", "<=", "==", "!=", ">=", ">")
_STRENGTH = {"or": 1, "and": 2, **dict.fromkeys(_RELATIONS, 3)}
_STRENGTH |= {"+": 4, "-": 4, "*": 5, "/": 5, "neg": 6, "root": 7, "^": 8}
_CONNECTIVES = {"&": "and", "|": "or", "and": "and", "or": "or", "=": "=="}
_CLOSER = {"(": ")", "[": "]", "{": "}", "|": "|"}
_ROOTS = {"√": sqrt, "∛": cbrt}
_HEADS = {"*": Head.PRODUCT, "/": Head.QUOTIENT, "^": Head.POWER, "neg": Head.NEGATIVE}
_OPENERS = ("(", "[", "{")
_ALIASES = {"ln": "log", "lgamma": "loggamma", "psi": "digamma", "productlog": "LambertW"}
_ALIASES |= {"expintegralei": "Ei", "cosec": "csc", "tg": "tan"}
_ALIASES |= {f"arc{n}": f"a{n}" for n in ("sin", "cos", "tan", "sinh", "cosh", "tanh")}
_ALIASES |= {f"ar{n}": f"a{n}" for n in ("sinh", "cosh", "tanh")}
_ALIASES |= {name.lower(): name for name in RESERVED}
_FURTHER_ALIASES = {"ceil": "ceiling", "sgn": "sign", "conj": "conjugate", "arctan2": "atan2"}
_FURTHER_ALIASES |= {f"arc{n}": f"a{n}" for n in ("cot", "sec", "csc", "coth", "sech", "csch")}
_FURTHER_ALIASES |= {"binom": "binomial", "ellipk": "elliptic_k", "ellipe": "elliptic_e"}
_CONSTANT_ALIASES = {"e": "E", "Pi": "pi", "PI": "pi"}
_INFINITE = {"oo", "inf", "infinity", "infty", "nan"}


class _Waiting(NamedTuple):
    """An operator that lacks its last operand, or an open bracket, with its function if any."""

    kind: str  # "neg", "root", one of + - * / ^, or a bracket
    place: int
    arity: int = 1
    callee: Callee | None = None
    callee_place: int = 0


class Names(NamedTuple):
    """For a formula with parameters, which are all its names but the variable."""

    variable: str | None
    declared: frozenset[str] = frozenset()  # those that are parameters whatever they look like
    takes_any: bool = False  # whether a name that may be a slip is let through


def _reserved(name: str) -> Callee | None:
    return BUILT_IN[_ALIASES[name.lower()]] if name.lower() in _ALIASES else None


def _further(name: str) -> Callee | None:
    """In any case of letters, but Li is another function than li."""
    wanted = _FURTHER_ALIASES.get(name.lower(), name.lower())
    found = (f for n, f in everything().items() if n.lower() == wanted and name != "Li")
    return BUILT_IN.get(name) or next(found, None)


class Parser:
    """`places` holds where in the text each operation stands."""

    def __init__(self, text: str, names: Names | None = None) -> None:
        self.text, self.names = text, names
        self.parameters: dict[str, int] = {}  # with where each first stands
        self.tokens = list(tokens(text))
        self.position = 0
        self.values: list[Tree] = []
        self.places: dict[Tree, int] = {}
        self.waiting: list[_Waiting] = []
        self.variable = names.variable if names else None
        self.depth, self.has_lists = 0, False
        # In `name(...)`, a name that also occurs with no bracket after it is a factor.
        pairs = zip(self.tokens, self.tokens[1:])
        self.factors = {a.text for a, b in pairs if a.kind == "name" and b.kind not in _OPENERS}
        expect_operand = True
        while self.position < len(self.tokens):
            token = self.next()
            expect_operand = self.operand(token) if expect_operand else self.operator(token)
        self.tree = self.values[0]
        if self.has_lists:
            check_shape(
                self.tree, lambda node, message: self.error(self.places.get(node, 0), message)
            )
        if names and not names.takes_any:
            self.check_parameters(names)

    def check_parameters(self, names: Names) -> None:
        variable = names.variable or ""
        letters = {name for name in (*self.parameters, variable) if len(name) == 1}
        for name, place in self.parameters.items():
            if name in names.declared or name in GREEK:
                continue
            remedy = f'If it is a parameter, say so with assume="{name} real".'
            if name == "i":
                raise self.error(place, f"i is not a known name. The imaginary unit is I. {remedy}")
            has_variable = len(name) <= 3 and variable in (name[0], name[-1])
            if len(name) > 1 and name.isalpha() and (has_variable or set(name) <= letters):
                raise self.error(
                    place, f"{name} may be a product. Write {'*'.join(name)}. {remedy}"
                )

    def function_called(self, name: str) -> Callee | None:
        """Only a reserved name is taken away from a formula that has it as its variable."""
        if name in self.factors:
            return _reserved(name)
        by_any_case = (f for n, f in USERS.items() if n.lower() == name.lower())
        return USERS.get(name) or _reserved(name) or next(by_any_case, None) or _further(name)

    def emit(self, waiting: _Waiting) -> None:
        args = self.values[len(self.values) - waiting.arity :]
        if waiting.callee is log and self.text.startswith("Log[", waiting.place):
            args.reverse()  # Mathematica has the base first
        if waiting.callee:
            tree = call(waiting.callee, *args)
        elif waiting.kind in _CLOSER:
            tree = Tree(Head.LIST, *args)
        elif _STRENGTH[waiting.kind] < _STRENGTH["+"]:
            tree = self.related(waiting.kind, *args)
        elif waiting.kind in _HEADS:
            tree = Tree(_HEADS[waiting.kind], *args)
        else:
            tree = plus(*args) if waiting.kind == "+" else minus(*args)
        self.values[len(self.values) - waiting.arity :] = [tree]
        self.places[tree] = waiting.place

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
            and not self.waiting[-1].callee
            and takes_lists(self.waiting[-2].callee)
        )

    def in_condition(self) -> bool:
        """Whether this is after the comma in a pair of Piecewise, and not inside a call or bars."""
        brackets = (w for w in reversed(self.waiting) if w.kind in _CLOSER)
        return self.has_lists and next(
            (not w.callee for w in brackets if w.callee or w.arity > 1), False
        )

    def next(self) -> Token:
        self.position += 1
        return self.tokens[self.position - 1]

    def error(self, place: int, message: str) -> FormulaError:
        return error_at(self.text, place, message)

    def operand(self, token: Token) -> bool:
        """Take a token where a value must start, and say whether one still must."""
        kind, written, place, value = token
        if kind == "number":
            self.values.append(tree_of(value))
            return False
        if kind == "name":
            return self.name(written, place)
        if kind in _CLOSER:
            self.open(token, absolute if kind == "|" else None, place)
        elif kind == "-":
            self.waiting.append(_Waiting("neg", place))
        elif kind in _ROOTS:
            self.waiting.append(_Waiting("root", place, 1, _ROOTS[kind]))
        elif kind in _CLOSER.values() and self.in_list():  # as in () and (1,)
            self.close(token, is_short=True)
            return False
        elif kind == "end":
            raise self.error(place, "a value is missing at the end of the formula.")
        elif kind != "+":
            raise self.error(place, f"expected a number, a name or a bracket, not {written!r}.")
        return True

    def name(self, name: str, place: int) -> bool:
        if name == self.variable:
            self.values.append(leaf(Head.VARIABLE, name))
            return False
        if name in ("True", "False") and self.in_condition():
            self.values.append(truth(name == "True"))
            return False
        following = self.tokens[self.position]
        bracket = following.kind in _OPENERS
        is_call = bracket and (_reserved(name) or name not in self.factors)
        if self.names and (name in self.names.declared or name in GREEK) and not is_call:
            return self.parameter(name, place)
        constant = _CONSTANT_ALIASES.get(name, name)
        if constant in CONSTANTS:
            self.values.append(leaf(Head.CONSTANT, constant))
            return False
        in_condition = bracket and self.in_condition() and CONDITIONS.get(name)
        if function := in_condition or self.function_called(name):
            if not bracket:
                hint = f"{name}(x)^2" if following.kind in ("^", "raised") else f"{name}(x)"
                raise self.error(following.place, f"{name} needs brackets, as in {hint}.")
            self.open(self.next(), function, place)
            return True
        if name.lower() in _INFINITE:
            raise self.error(place, f"{name} is not a number to compute with. Take a limit.")
        if bracket and name not in self.factors:
            raise self.error(place, self.unknown_function(name))
        # sinx and 2pix would otherwise read as variables of their own.
        for known in (name[:-1], name[1:]):
            if known in ("pi", "e") and name.isalpha():
                raise self.error(place, f"{name} is not a known name. Put * beside {known}.")
            if len(known) > 1 and known != "Ei" and known in (*RESERVED, "ln"):
                raise self.error(place, f"{name} is not a known name. Write {known}(x).")
        if self.names:
            return self.parameter(name, place)
        if self.variable:
            raise self.error(
                place,
                f"a formula has one variable, but here are two: {self.variable} and {name}. "
                f'If one is a parameter, name the other, as with var="{self.variable}".',
            )
        self.variable = name
        return self.name(name, place)

    def parameter(self, name: str, place: int) -> bool:
        self.parameters.setdefault(name, place)
        self.values.append(leaf(Head.PARAMETER, atom(PARAMETER, Key(name))))
        return False

    @staticmethod
    def unknown_function(name: str) -> str:
        from difflib import get_close_matches

        if name[:3].lower() == "log" and name[3:].isdigit():
            return f"{name} is not a known function. Write log(x, {name[3:]})."
        close = get_close_matches(name.lower(), [*everything(), *USERS], 1)
        remedy = f"Did you mean {close[0]}?" if close else f"To multiply, write {name}*(...)."
        return f"{name} is not a known function. {remedy}"

    def open(self, bracket: Token, function: Callee | None, place: int) -> None:
        self.depth += 1
        self.has_lists |= takes_lists(function)
        if self.depth > MAX_NESTING:
            message = f"brackets may nest at most {MAX_NESTING:,} deep."
            raise error_at(self.text, place, message, FormulaTooLargeError)
        self.waiting.append(_Waiting(bracket.kind, bracket.place, 1, function, place))

    def flush(self, strength: int) -> None:
        """Emit the waiting operators that bind at least this tightly."""
        while self.waiting and _STRENGTH.get(self.waiting[-1].kind, -1) >= strength:
            self.emit(self.waiting.pop())

    def operator(self, token: Token) -> bool:
        """Take a token that follows a value, and say whether another value must start."""
        kind, written, place, value = token
        before = self.tokens[self.position - 2]
        is_word = kind == "name" and written in _CONNECTIVES
        if (is_word or kind in (*_RELATIONS, *_CONNECTIVES)) and self.in_condition():
            kind = _CONNECTIVES.get(written if is_word else kind, kind)
            self.flush(_STRENGTH[kind])
            self.waiting.append(_Waiting(kind, place, 2))
            return True
        if kind in ("+", "-", "*", "/", "^"):
            self.flush(_STRENGTH[kind] + (kind == "^"))
            self.waiting.append(_Waiting(kind, place, 2))
            return True
        if kind == "raised":
            self.values.append(tree_of(value))
            self.emit(_Waiting("^", place, 2))
        elif kind == "!":
            if before.kind == "!":
                raise self.error(place, "the double factorial is not known. Write (x!)! to repeat.")
            self.emit(_Waiting("!", place, 1, factorial))
        elif kind == ",":
            self.comma(token, before)
            return True
        elif kind in (")", "]", "}", "end") or kind == "|" and self.innermost() == "|":
            self.close(token)
        elif kind in ("name", "number") or kind in _CLOSER or kind in _ROOTS:
            self.juxtapose(token)
            return self.operand(token)
        else:
            hint = " Give the expression alone." if kind in ("=", "==") else " Use + - * / or ^."
            raise self.error(place, f"{written!r} has no meaning in a formula.{hint}")
        return False

    def innermost(self) -> str | None:
        return next((s.kind for s in reversed(self.waiting) if s.kind in _CLOSER), None)

    def juxtapose(self, token: Token) -> None:
        if token.kind == "number":
            raise self.error(token.place, "an operator is missing before this number. Write *.")
        self.flush(_STRENGTH["neg"])
        if self.waiting and self.waiting[-1].kind == "/":
            message = "a product after / is ambiguous. Write 1/(2x) or (1/2)x, for example."
            raise self.error(token.place, message)
        before = self.tokens[self.position - 3 : self.position - 1]
        marks = [t.kind for t in self.tokens[max(0, self.position - 4) : self.position - 1]]
        raised = marks[-2:] == ["^", "number"] or marks == ["^", "-", "number"]
        glued = token.kind == "name" and not self.text[token.place - 1].isspace()
        if raised and glued and not self.function_called(token.text):
            message = f"a product after ^ is ambiguous. Write ^({before[-1].text}{token.text}) "
            raise self.error(token.place, message + "or put * before the factor.")
        self.flush(_STRENGTH["*"])
        self.waiting.append(_Waiting("*", token.place, 2))

    def comma(self, token: Token, before: Token) -> None:
        self.flush(0)
        function = self.waiting[-1].callee if self.waiting else None
        decimal = before.kind == self.tokens[self.position].kind == "number"
        if not self.in_list() and (function is None or decimal and function.arities == (1,)):
            message = "a comma only separates arguments. Write decimals with a point, as in 0.5."
            raise self.error(token.place, message)
        self.waiting[-1] = self.waiting[-1]._replace(arity=self.waiting[-1].arity + 1)

    def close(self, token: Token, is_short: bool = False) -> None:
        self.flush(0)
        is_list = self.in_list()
        if not self.waiting:
            if token.kind != "end":
                raise self.error(token.place, f"this {token.kind} closes nothing. Remove it.")
            return
        bracket = self.waiting.pop()
        closer = _CLOSER[bracket.kind]
        if token.kind == "end":
            raise self.error(bracket.place, f"this bracket is never closed. Add {closer}.")
        if token.kind != closer:
            raise self.error(token.place, f"expected {closer} to close {bracket.kind}.")
        self.depth -= 1
        if function := bracket.callee:
            if bracket.arity not in function.arities:
                wanted = function.arities[0]
                message = f"{function.name} takes {wanted} argument{'s' * (wanted > 1)}."
                raise self.error(bracket.callee_place, message)
            self.emit(bracket._replace(place=bracket.callee_place))
        elif is_list and (is_short or bracket.arity > 1 or bracket.kind != "("):
            self.emit(bracket._replace(arity=bracket.arity - is_short))
