"""From tokens to a postfix program, by the shunting yard, so that nesting costs no stack."""

from typing import Any, NamedTuple

from ..errors import FormulaError, FormulaTooLargeError
from ..ground.names import CONSTANTS, FUNCTIONS
from .tokens import Token, error_at, tokens

MAX_NESTING = 10_000

_STRENGTH = {"+": 1, "-": 1, "*": 2, "/": 2, "neg": 3, "root": 4, "^": 5}
_CLOSER = {"(": ")", "[": "]", "{": "}", "|": "|"}
_ROOTS = {"√": "sqrt", "∛": "cbrt"}
_ALIASES = {"ln": "log", "lgamma": "loggamma", "psi": "digamma", "productlog": "LambertW"}
_ALIASES |= {"expintegralei": "Ei", "cosec": "csc", "tg": "tan"}
_ALIASES |= {f"arc{n}": f"a{n}" for n in ("sin", "cos", "tan", "sinh", "cosh", "tanh")}
_ALIASES |= {f"ar{n}": f"a{n}" for n in ("sinh", "cosh", "tanh")}
_CONSTANT_ALIASES = {"e": "E", "Pi": "pi", "PI": "pi"}
_INFINITE = {"oo", "inf", "infinity", "infty", "nan"}


class Step(NamedTuple):
    """One instruction: a leaf, an operator, or a call with `arity` arguments."""

    kind: str  # "number", "constant", "variable", "call", "neg", or one of + - * / ^
    value: Any
    arity: int
    place: int


def _function_called(name: str) -> str | None:
    if name in FUNCTIONS:
        return name
    lower = name.lower()
    return _ALIASES.get(lower) or next((n for n in FUNCTIONS if n.lower() == lower), None)


class Parser:
    def __init__(self, text: str) -> None:
        self.text = text
        self.tokens = list(tokens(text))
        self.position = 0
        self.program: list[Step] = []
        self.waiting: list[Step] = []  # operators, and open brackets with their function
        self.variable: str | None = None
        self.depth = 0
        expect_operand = True
        while self.position < len(self.tokens):
            token = self.next()
            expect_operand = self.operand(token) if expect_operand else self.operator(token)

    def next(self) -> Token:
        self.position += 1
        return self.tokens[self.position - 1]

    def error(self, place: int, message: str) -> FormulaError:
        return error_at(self.text, place, message)

    def operand(self, token: Token) -> bool:
        """Take a token where a value must start, and say whether one still must."""
        kind, value, place = token
        if kind == "number":
            self.program.append(Step(kind, value, 0, place))
            return False
        if kind == "name":
            return self.name(value, place)
        if kind in _CLOSER:
            self.open(token, "abs" if kind == "|" else None, place)
        elif kind == "-":
            self.waiting.append(Step("neg", None, 1, place))
        elif kind in _ROOTS:
            self.waiting.append(Step("root", _ROOTS[kind], 1, place))
        elif kind == "end":
            raise self.error(place, "a value is missing at the end of the formula.")
        elif kind != "+":
            raise self.error(place, f"expected a number, a name or a bracket, not {value!r}.")
        return True

    def name(self, name: str, place: int) -> bool:
        if name == self.variable:
            self.program.append(Step("variable", name, 0, place))
            return False
        following = self.tokens[self.position]
        bracket = following.kind in ("(", "[", "{")
        constant = _CONSTANT_ALIASES.get(name, name)
        if constant in CONSTANTS:
            self.program.append(Step("constant", constant, 0, place))
            return False
        if function := _function_called(name):
            if not bracket:
                hint = f"{name}(x)^2" if following.kind in ("^", "raised") else f"{name}(x)"
                raise self.error(following.place, f"{name} needs brackets, as in {hint}.")
            self.open(self.next(), function, place)
            return True
        if name.lower() in _INFINITE:
            raise self.error(place, f"{name} is not a number to compute with. Take a limit.")
        if bracket and not self.stands_alone(name):
            raise self.error(place, self.unknown_function(name))
        # sinx and 2pix would otherwise read as variables of their own.
        for known in (name[:-1], name[1:]):
            if known in ("pi", "e") and name.isalpha():
                raise self.error(place, f"{name} is not a known name. Put * beside {known}.")
            if len(known) > 1 and known != "Ei" and known in (*FUNCTIONS, "ln"):
                raise self.error(place, f"{name} is not a known name. Write {known}(x).")
        if self.variable:
            raise self.error(
                place,
                f"a formula has one variable, but here are two: {self.variable} and {name}. "
                "Replace one by a number, or write * between factors.",
            )
        self.variable = name
        return self.name(name, place)

    def stands_alone(self, name: str) -> bool:
        """Whether `name(` is a product: the name also occurs with no bracket after it."""
        pairs = zip(self.tokens, self.tokens[1:])
        return any(a.value == name and b.kind not in ("(", "[", "{") for a, b in pairs)

    @staticmethod
    def unknown_function(name: str) -> str:
        from difflib import get_close_matches

        if name[:3].lower() == "log" and name[3:].isdigit():
            return f"{name} is not a known function. Write log(x)/log({name[3:]})."
        close = get_close_matches(name.lower(), FUNCTIONS, 1)
        remedy = f"Did you mean {close[0]}?" if close else f"To multiply, write {name}*(...)."
        return f"{name} is not a known function. {remedy}"

    def open(self, bracket: Token, function: str | None, place: int) -> None:
        self.depth += 1
        if self.depth > MAX_NESTING:
            message = f"brackets may nest at most {MAX_NESTING:,} deep."
            raise error_at(self.text, place, message, FormulaTooLargeError)
        self.waiting.append(Step(bracket.kind, (function, place), 1, bracket.place))

    def flush(self, strength: int) -> None:
        """Emit the waiting operators that bind at least this tightly."""
        while self.waiting and _STRENGTH.get(self.waiting[-1].kind, -1) >= strength:
            step = self.waiting.pop()
            self.program.append(step._replace(kind="call") if step.kind == "root" else step)

    def operator(self, token: Token) -> bool:
        """Take a token that follows a value, and say whether another value must start."""
        kind, value, place = token
        before = self.tokens[self.position - 2]
        if kind in ("+", "-", "*", "/", "^"):
            self.flush(_STRENGTH[kind] + (kind == "^"))
            self.waiting.append(Step(kind, None, 2, place))
            return True
        if kind == "raised":
            self.program += [Step("number", value, 0, place), Step("^", None, 2, place)]
        elif kind == "!":
            if before.kind == "!":
                raise self.error(place, "the double factorial is not known. Write (x!)! to repeat.")
            self.program.append(Step("call", "factorial", 1, place))
        elif kind == ",":
            self.comma(token, before)
            return True
        elif kind in (")", "]", "}", "end") or kind == "|" and self.innermost() == "|":
            self.close(token)
        elif kind in ("name", "number") or kind in _CLOSER or kind in _ROOTS:
            self.juxtapose(token)
            return self.operand(token)
        else:
            hint = " Give the expression alone." if kind == "=" else " Use + - * / or ^."
            raise self.error(place, f"{value!r} has no meaning in a formula.{hint}")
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
        if raised and glued and not _function_called(token.value):
            message = f"a product after ^ is ambiguous. Write ^({before[-1].value}{token.value}) "
            raise self.error(token.place, message + "or put * before the factor.")
        self.flush(_STRENGTH["*"])
        self.waiting.append(Step("*", None, 2, token.place))

    def comma(self, token: Token, before: Token) -> None:
        self.flush(0)
        function = self.waiting[-1].value[0] if self.waiting else None
        decimal = before.kind == self.tokens[self.position].kind == "number"
        if function is None or decimal and self.arities(function) == (1,):
            message = "a comma only separates arguments. Write decimals with a point, as in 0.5."
            raise self.error(token.place, message)
        self.waiting[-1] = self.waiting[-1]._replace(arity=self.waiting[-1].arity + 1)

    @staticmethod
    def arities(function: str) -> Any:
        return getattr(FUNCTIONS[function], "arities", (1,))

    def close(self, token: Token) -> None:
        self.flush(0)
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
        function, place = bracket.value
        if function:
            if bracket.arity not in self.arities(function):
                hint = " For another base, write log(x)/log(b)." * (function == "log")
                wanted = self.arities(function)[0]
                message = f"{function} takes {wanted} argument{'s' * (wanted > 1)}.{hint}"
                raise self.error(place, message)
            self.program.append(Step("call", function, bracket.arity, place))
