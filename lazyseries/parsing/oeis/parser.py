"""Generating functions as the OEIS writes them: formulas and equations, with sums and products."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from flint import fmpz
from more_itertools import split_at

from lazyseries.core.number.scalars import Number
from lazyseries.core.trees.latex import GREEK
from lazyseries.core.trees.layout import tree_of
from lazyseries.core.trees.tree import Head, Tree, Walk, leaf, minus, plus
from lazyseries.errors import DomainError, bounded_depth
from lazyseries.parsing.formulas.diagnostics import error_at
from lazyseries.parsing.formulas.operator_stack import WrittenCall
from lazyseries.parsing.formulas.parser import Parser, is_constant, tokens_of
from lazyseries.parsing.formulas.pasting import Pasted, cleaned
from lazyseries.parsing.formulas.spellings import Spelling, function_named, reserved
from lazyseries.parsing.formulas.tokens import CLOSING, OPENERS, OPENING, Token
from lazyseries.parsing.formulas.typo_hints import INFINITE, check_name
from lazyseries.symbolic.constants.constant import CONSTANTS

_HEADING = re.compile(
    r"[\s\"'“]*(?:(?:(?:The\s+)?(?:[OEL]\.?\s?)?g\.?\s?f\b\.?|Expansion\s+of)\s*[:=]?\s*)+"
    r"(?:(?:\w+(?:\([\w, ]+\))?\s+)?satisfies\s*:?)?",
    re.IGNORECASE,
)
_SIGNATURE = re.compile(
    r"\s+-\s+_[A-Z][^_]*_.*|(?:\s-\s+|\[)[A-Z][\w .'-]+, [A-Z][a-z]{2} \d\d \d{4}.*"
    r"|\((?:End|conjectured)\)|\sin powers of \w\b",
    re.DOTALL,
)
_SUMS, _PRODUCTS = ("sum", "add", "∑", "σ"), ("product", "prod", "mul", "∏", "π")
_SEPARATORS = (",", ";", "and", "where", "with")
_REVERSIONS = ("series_reversion", "serreverse", "revert")
INFINITY = leaf(Head.VERBATIM, "oo")
# The names of the labels: Sum and Product have the term, the index and its two ends.
SUM, PRODUCT, REVERSION, INTEGRAL = "Sum", "Product", "Series_Reversion", "Integral"


class UnknownLabel(NamedTuple):
    """A label that stands for a series or one of its derivatives, at the label's arguments."""

    letter: str
    order: int = 0

    @property
    def name(self) -> str:
        return self.letter + "'" * self.order


class WrittenEquation(NamedTuple):
    left: Tree
    right: Tree


class Definition(NamedTuple):
    """The series is `result`. The first variable is outermost."""

    result: Tree
    equations: list[WrittenEquation]
    variables: list[str]


def _applied(unknown: UnknownLabel, *args: Tree) -> Tree:
    return Tree(Head.LABEL if args else Head.VERBATIM, *args, data=unknown)


def unknown_of(node: Tree) -> UnknownLabel | None:
    return node.data if isinstance(node.data, UnknownLabel) else None


def is_indexed(node: Tree) -> bool:
    return node.head is Head.LABEL and node.data in (SUM, PRODUCT)


def _depths(given: list[Token]) -> list[int]:
    """For each token, the number of brackets around it. A bracket is outside itself."""
    depths, depth = [], 0
    for token in given:
        depth -= token.kind in CLOSING
        depths.append(depth)
        depth += token.kind in OPENING
    return depths


def _cut(given: list[Token], marks: Sequence[str]) -> list[list[Token]]:
    """The parts between those marks that are outside all brackets."""
    is_mark = lambda pair: not pair[1] and (pair[0].kind in marks or pair[0].text in marks)
    return [[token for token, _ in part] for part in split_at(zip(given, _depths(given)), is_mark)]


def _operator(token: Token) -> str | None:
    word = token.text.lower()
    return SUM if word in _SUMS else PRODUCT if word in _PRODUCTS else None


_ARITHMETIC: dict[str, Callable[[fmpz], fmpz]] = {"sigma": lambda n: n.divisor_sigma(1)}
_ARITHMETIC |= dict.fromkeys(("mu", "moebius"), fmpz.moebius_mu)
_ARITHMETIC |= dict.fromkeys(("phi", "eulerphi"), fmpz.euler_phi)


class _Arithmetic(NamedTuple):
    """A function of an index."""

    name: str
    arities: Sequence[int] = (1,)

    def __call__(self, n: Number) -> int:
        if type(n) is not int or not 0 < n < 2**64:
            raise DomainError(f"{self.name} takes a positive integer below 2**64.")
        return int(_ARITHMETIC[self.name](fmpz(n)))


class _Range(NamedTuple):
    name: str
    low: Tree
    high: Tree


class _Reader(Parser):
    """One side of an equation. All names that are not unknowns are variables or indices."""

    def __init__(self, pasted: Pasted, given: list[Token], unknowns: set[str], at: int) -> None:
        end = given[-1].end if given else at
        self.start(pasted.text, pasted, None, [*given, Token("end", "", end, end)])
        self.pasted, self.unknowns, self.depths = pasted, unknowns, _depths(self.tokens)
        self.tree = self.read()

    def part(self, given: list[Token]) -> Tree:
        words = [t.text.lower() for t in given if t.kind != "+"]
        if words[-1:] and words[-1] in INFINITE - {"nan"} and len(words) <= 2:
            return Tree(Head.NEGATIVE, INFINITY) if given[0].kind == "-" else INFINITY
        return _Reader(self.pasted, given, self.unknowns, self.tokens[self.position - 1].end).tree

    def bracketed(self) -> list[Token]:
        """Take the next token, or all between it and its partner if it opens a bracket."""
        first = self.position
        if (opener := self.next()).kind not in OPENING:
            self.position -= opener.kind == "end"
            return [opener][: opener.kind != "end"]
        while self.tokens[self.position].kind != "end":
            if self.depths[self.position] == self.depths[first]:
                self.position += 1
                return self.tokens[first + 1 : self.position - 1]
            self.position += 1
        raise self.error(opener.place, "this bracket is never closed.")

    def has_variable(self, first: int, last: int) -> bool:
        return any(t.text in ("x", "z", "q", "t") for t in self.tokens[first : last + 1])

    def is_function(self, token: Token) -> bool:
        return token.text not in self.unknowns and super().is_function(token)

    def operand(self, token: Token) -> bool:
        if (kind := _operator(token)) and self.tokens[self.position].kind in ("_", "(", "["):
            return self.indexed(kind, token)
        return super().operand(token)

    def operator(self, token: Token) -> bool:
        if token.text == "dx" and any(
            w.call and w.call.function.name == INTEGRAL for w in self.waiting
        ):
            self.close_through(INTEGRAL)
            return False
        if _operator(token):
            self.close_those_ended(self.position - 1)
        elif token.kind in ("*", "/") and _operator(self.tokens[self.position]):
            self.close_those_ended(self.position)
        if token.kind in ("∑", "∏"):
            self.juxtapose(token, self.tokens[self.position - 2])
            return self.operand(token)
        return super().operator(token)

    def close_those_ended(self, k: int) -> None:
        """The sum or product at k is inside a waiting one only if it uses that one's index."""
        term = self.tokens[k + 1 : self.readings.last_of_term(k) + 1]
        own, *used = [t.text for t in term if t.kind == "name"] or [""]
        for waiting in self.waiting[::-1]:
            if waiting.kind == "over terms" and waiting.call:
                indices = waiting.call.function.name.split()[2:]
                if own not in indices and set(indices) & set(used):
                    return
                self.close_through(waiting.call.function.name)

    def close_through(self, name: str) -> None:
        """End the operator of that name, if it is waiting inside the innermost bracket."""
        for depth, waiting in enumerate(reversed(self.waiting), 1):
            if waiting.kind in (*OPENING, "|"):
                return
            if waiting.call and waiting.call.function.name == name:
                for _ in range(depth):
                    self.emit(self.waiting.pop())
                return

    def name(self, token: Token) -> bool:
        name = token.text
        if name.lower() in _REVERSIONS or name == INTEGRAL:
            label = INTEGRAL if name == INTEGRAL else REVERSION
            function = Spelling(label, (1,), lambda a: Tree(Head.LABEL, a, data=label))
            if label == INTEGRAL and any(t.text == "dx" for t in self.tokens[self.position :]):
                return self.wait("over integrand", 1, WrittenCall(function, token))
            return self.call(WrittenCall(function, token))
        if (
            name in _ARITHMETIC
            and name not in self.unknowns
            and self.tokens[self.position].kind == "("
        ):
            return self.call(WrittenCall(_Arithmetic(name), token))
        if name not in self.unknowns:
            is_letter = len(name) == 1 and name.islower() and self.tokens[self.position].kind != "_"
            return self.value(token) if is_letter else super().name(token)
        order = 0
        while self.tokens[self.position].kind in ("'", '"'):
            order += 1 + (self.next().kind == '"')
        unknown = UnknownLabel(name, order)
        if self.tokens[self.position].kind != "(":
            self.values.append(_applied(unknown))
            return False
        self.open(
            self.next(),
            WrittenCall(Spelling(name, range(1, 9), lambda *a: _applied(unknown, *a)), token),
        )
        return True

    def value(self, token: Token) -> bool:
        name = token.text
        if is_constant(name):
            return super().value(token)
        if len(name) > 1 and name not in GREEK:
            check_name(self.text, token, self.tokens, False, True)
            remedy = f" Write {'*'.join(name)} for a product." * (
                len(name) == 2 and name not in ("in", "is", "of")
            )
            raise self.error(token.place, f"{name} is not a known name.{remedy}")
        self.values.append(leaf(Head.VARIABLE, name))
        return False

    def indexed(self, kind: str, token: Token) -> bool:
        def build(term: Tree) -> Tree:
            for index, low, high in reversed(ranges):
                if is_constant(index):
                    raise self.error(
                        token.place, f"{index} is a constant. Give the index another name."
                    )
                term = Tree(Head.LABEL, term, leaf(Head.VERBATIM, index), low, high, data=kind)
            return term

        if self.tokens[self.position].kind == "_":
            self.position += 1
            ranges = [self.range(part, token) for part in _cut(self.bracketed(), [","])]
            if self.tokens[self.position].kind in ("^", "raised"):
                self.position += self.tokens[self.position].kind == "^"
                ranges[-1] = ranges[-1]._replace(high=self.part(self.bracketed()))
            function = Spelling(f"{kind} over {' '.join(r.name for r in ranges)}", (1,), build)
            return self.wait("over terms", 1, WrittenCall(function, token))
        term, only = self.as_a_call(_cut(self.bracketed(), [","]), token)
        ranges = [only]
        self.values.append(build(self.part(term)))
        return False

    def as_a_call(self, parts: list[list[Token]], at: Token) -> tuple[list[Token], _Range]:
        """As Maple, PARI, Maxima, Mathematica and SymPy have it."""
        term, *rest = parts
        if len(parts) == 3 and len(first := _cut(parts[0], ["="])) == 2:
            term, rest = parts[2], [*first, parts[1]]
        elif len(rest) == 1 and rest[0][:1] and rest[0][0].kind in OPENERS:
            rest = _cut(rest[0][1:-1], [","])
        if len(rest) == 3 and [t.kind for t in rest[0]] == ["name"]:
            return term, _Range(rest[0][0].text, self.part(rest[1]), self.part(rest[2]))
        return term, self.range(rest[0] if len(rest) == 1 else [], at)

    def range(self, given: list[Token], at: Token) -> _Range:
        marks = [t.kind for t, depth in zip(given, _depths(given)) if not depth]
        relations = [m for m in marks if m in (">=", ">", "<=", "<", "=", "..", ",", "|")]
        parts = _cut(given, relations)
        is_index = [[t.kind for t in part] == ["name"] for part in parts]
        if [t.text for t in given[1:]] == ["in", "Z"]:
            return _Range(given[0].text, Tree(Head.NEGATIVE, INFINITY), INFINITY)
        if is_index[0] and relations in ([">="], [">"], ["="], ["=", ".."]):
            low, high = self.part(parts[1]), self.part(parts[2]) if parts[2:] else INFINITY
            has_end = self.tokens[self.position].kind in ("^", "raised")
            if relations != ["="] or has_end:
                return _Range(
                    given[0].text, plus(low, tree_of(1)) if ">" in relations else low, high
                )
        elif len(relations) == 2 and is_index[1] and set(relations) <= {"<", "<="}:
            low, high = self.part(parts[0]), self.part(parts[2])
            low = plus(low, tree_of(1)) if relations[0] == "<" else low
            is_open = relations[1] == "<" and high is not INFINITY
            return _Range(parts[1][0].text, low, minus(high, tree_of(1)) if is_open else high)
        raise self.error(
            at.place, "the range of the index is written as k>=1, k=1..n or k=-oo..oo."
        )


def _unknowns(statements: list[list[list[Token]]]) -> set[str]:
    """The names that are defined, differentiated or applied; failing those, the capitals, or y."""
    equations = [sides for sides in statements if len(sides) == 2]
    found: set[str] = set()
    for left, _ in equations:
        is_applied = [t.kind for t in left[1:2]] == ["("] and _depths(left).count(0) == 3
        if left[:1] and left[0].kind == "name" and (len(left) == 1 or is_applied):
            found |= set() if reserved(left[0].text) else {left[0].text}
    sides = [side for equation in equations for side in equation]
    pairs = [
        (a.text, b.kind)
        for side in sides
        for a, b in zip(side, [*side[1:], *side[:1]])
        if a.kind == "name"
    ]
    letters = {name for name, _ in pairs if len(name) == 1} - {"e", *CONSTANTS}
    values = {name for name, following in pairs if following != "("}
    found |= {name for name, following in pairs if following in ("'", '"')}
    found |= {name for name in letters - values if not function_named(name)}
    found -= {"x"} if len(letters) > 1 else set()
    return found | {name for name in letters if name.isupper() and name != "Z"} or letters & {"y"}


def _free_names(tree: Tree, text: str) -> set[str]:
    indices: set[str] = set()

    def visit(node: Tree, args: list[set[str]]) -> set[str]:
        if is_indexed(node):
            indices.add(index := node.args[1].name)
            return args[0] - {index} | args[2] | args[3]
        return {node.name} if node.head is Head.VARIABLE else set[str]().union(*args)

    if escaped := (free := Walk(tree)(visit)) & indices:
        message = (
            f"{min(escaped)} is used outside its sum or product, which ends at the first + or -."
        )
        raise error_at(text, 0, message)
    return free


def _variables(trees: list[Tree], text: str) -> list[str]:
    """In the order of an unknown's arguments, or else with x, z or q outermost."""
    names = set[str]().union(*(_free_names(tree, text) for tree in trees))
    for tree in trees:
        listed = [arg.name for arg in tree.args if arg.head is Head.VARIABLE]
        if unknown_of(tree) and listed and sorted(listed) == sorted(names):
            return listed
    if stray := sorted(names & set("ijkmn")) if len(names) > 1 else []:
        raise error_at(text, 0, f"{stray[0]} is the index of no sum or product. Give it a value.")
    return sorted(names, key=lambda name: (f"xzq{name}".index(name), name)) or ["x"]


def read_definition(written: str) -> Definition:
    if not isinstance(written, str):
        raise TypeError(f"Series.parse takes text, not {type(written).__name__}.")
    blank = lambda match: " " * len(match[0])
    text = _SIGNATURE.sub(blank, written)
    if heading := _HEADING.match(text):
        text = re.sub(r"[^\"'“]", " ", heading[0]) + text[heading.end() :]
    pasted = cleaned(text.replace(":=", " ="))
    given = [t._replace(kind="=") if t.kind == "==" else t for t in tokens_of(pasted, None)[:-1]]
    statements = [_cut(part, ["="]) for part in _cut(given, _SEPARATORS) if part] or [[[]]]
    unknowns = _unknowns(statements)
    for k, sides in enumerate(statements):
        if len(sides) > 2 or len(sides) == 1 and k or len(sides) == 2 and not unknowns:
            place = next((t.place for side in sides for t in side), 0)
            raise error_at(written, place, "expected an equation such as A(x) = 1 + x*A(x)^2.")
    with bounded_depth("a sum or product"):
        trees = [
            [_Reader(pasted, side, unknowns, len(text)).tree for side in s] for s in statements
        ]
    equations = [WrittenEquation(*sides) for sides in trees if len(sides) == 2]
    variables = _variables([tree for sides in trees for tree in sides], written)
    if len(trees[0]) == 1:
        return Definition(trees[0][0], equations, variables)
    first = next(t.text for t in given if t.text in unknowns)
    return Definition(_applied(UnknownLabel(first)), equations, variables)
