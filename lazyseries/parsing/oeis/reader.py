"""Reading one side of an equation of the OEIS into a tree.

This is the parser of plain formulas, with more kinds of operand: unknown series, the functions of
`names`, hypergeometric series, and the operators that apply to the term after them, which are sums,
products, integrals and derivatives. Every other name of one letter is a variable or an index.

Such an operator waits on the parser's stack. Its kind is "over terms" if it ends at the next + or
-, as a sum does, and "over integrand" if it goes on past them.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import NamedTuple

from lazyseries.core.trees.latex import GREEK
from lazyseries.core.trees.layout import tree_of
from lazyseries.core.trees.tree import Head, Tree, call, leaf
from lazyseries.parsing.formulas.operands import is_constant
from lazyseries.parsing.formulas.operator_stack import StackEntry, WrittenCall
from lazyseries.parsing.formulas.parser import Parser
from lazyseries.parsing.formulas.pasting import Pasted
from lazyseries.parsing.formulas.spellings import Spelling, function_named
from lazyseries.parsing.formulas.tokens import OPENERS, OPENING, Token
from lazyseries.parsing.formulas.typo_hints import INFINITE, check_name
from lazyseries.parsing.oeis import labels, ranges
from lazyseries.parsing.oeis.labels import INFINITY, IndexOperator, IndexSet, UnknownLabel
from lazyseries.parsing.oeis.names import (
    DIVISOR_SIGMA,
    DOUBLE_FACTORIAL,
    HYPERGEOMETRIC,
    Vocabulary,
    adds_nothing,
)
from lazyseries.parsing.oeis.prose import REVERSION_OF
from lazyseries.parsing.oeis.ranges import IndexRange, Tokens, inside_bracket, split

_SUMS = ("sum", "add", "∑", "σ", "sumdiv")
_PRODUCTS = ("product", "prod", "mul", "∏", "π")
_REVERSIONS = ("series_reversion", "serreverse", "revert", "reversion")
_HYPERGEOMETRIC = re.compile(
    r"hypergeom(?:etric)?(?:pfq)?|f|(?:hypergeometric)?(?P<p>\d)f(?P<q>\d)", re.IGNORECASE
)
_DIVISOR_SIGMA = re.compile(r"sigma_(\d+|[a-z])")
_DIFFERENTIAL = re.compile(r"d([xzqty])")
_VARIABLES = ("x", "z", "q", "t")  # the letters that series are usually in
_PARAMETERS = (*_VARIABLES, "y", "s", "u", "v", "w")  # and those that a second variable may have
_NO_RANGE = "the range of the index is written as k>=1, k=1..n, k=-oo..oo, d|n or p prime."


class Line(NamedTuple):
    """What the whole line says of its names, which the reading of each part needs.

    Attributes:
        written: Its text as it was given, which errors show.
        pasted: Its text, without prose.
        unknowns: The names that its equations define.
        values: The names that stand somewhere with no bracket after them, and no number before.
        vocabulary: The functions that it may call.
        has_heading: Whether it begins as a line of the OEIS does.
    """

    written: str
    pasted: Pasted
    unknowns: set[str]
    values: set[str]
    vocabulary: Vocabulary
    has_heading: bool


def arity_at(tokens: Tokens, k: int) -> int:
    """Return the number of arguments in the round bracket at k, or 0 if there is none."""
    inside = inside_bracket(tokens, k) if tokens[k:] and tokens[k].kind == "(" else None
    return 0 if inside is None else len(split(inside, [","]))


def _operator_kind(token: Token) -> str | None:
    word = token.text.lower()
    if word in _SUMS:
        return labels.SUM
    return labels.PRODUCT if word in _PRODUCTS else None


def _labelling(label: str, *more: Tree) -> Spelling:
    """Return the function that puts a label on a tree."""
    return Spelling(label, (1,), lambda tree: Tree(Head.LABEL, tree, *more, data=label))


def _indices_of(entry: StackEntry) -> set[str]:
    """Return the indices of a sum or product that waits for its term, as "Sum over i j" does."""
    name = entry.call.function.name if entry.call else ""
    return set(name.partition(" over ")[2].split())


class LineReader(Parser):
    """The parser of some tokens of a line. `at` is the place to point at if there are none."""

    def __init__(self, line: Line, tokens: Tokens, at: int) -> None:
        end = tokens[-1].end if tokens else at
        self.start(line.written, line.pasted, None, [*tokens, Token("end", "", end, end)])
        self.line = line
        self.tree = self.read()

    # Taking tokens

    def _peek(self, ahead: int = 0) -> Token:
        return self.tokens[min(self.position + ahead, len(self.tokens) - 1)]

    def _part(self, tokens: Tokens) -> Tree:
        """Return the tree of some tokens, which may be an infinity."""
        words = [token.text.lower() for token in tokens if token.kind != "+"]
        if 0 < len(words) <= 2 and words[-1] in INFINITE - {"nan"}:
            return labels.MINUS_INFINITY if tokens[0].kind == "-" else INFINITY
        return LineReader(self.line, tokens, self.tokens[self.position - 1].end).tree

    def _take_group(self) -> Tokens:
        """Take the next token, or all between it and its partner if it opens a bracket."""
        first = self._peek()
        if first.kind == "end":
            return []
        if first.kind not in OPENING:
            return [self.next()]
        inside = inside_bracket(self.tokens, self.position)
        if inside is None:
            raise self.error(first.place, "this bracket is never closed.")
        self.position += len(inside) + 2
        return inside

    def _push(self, tree: Tree) -> bool:
        """Take a tree as the operand. Like the parser's steps, say if one must still come."""
        self.values.append(tree)
        return False

    # What the parser asks

    def has_variable(self, first: int, last: int) -> bool:
        return any(token.text in _VARIABLES for token in self.tokens[first : last + 1])

    def is_function(self, token: Token) -> bool:
        return token.text not in self.line.unknowns and super().is_function(token)

    def is_imaginary(self, number: Token, unit: Token) -> bool:
        return unit.text not in self.line.values and super().is_imaginary(number, unit)

    def operand(self, token: Token) -> bool:
        kind = _operator_kind(token)
        if kind and self._peek().kind in ("_", *OPENERS):
            return self._indexed(kind, token)
        if token.kind == "[":
            self._check_not_floor(token)
        if token.kind == "(" and self._take_differential(self.position, ")"):
            return True
        if token.text == "d" and self._take_differential(self.position - 1, ""):
            return True
        return super().operand(token)

    def operator(self, token: Token) -> bool:
        differential = _DIFFERENTIAL.fullmatch(token.text)
        if differential and self._is_waiting(labels.INTEGRAL):
            return self._close_integral(differential[1], token)
        if token.kind == "!" and self._peek().kind == "!" and self._peek().place == token.end:
            self.next()
            return self._push(call(DOUBLE_FACTORIAL, self.values.pop()))
        if token.kind == "'" and self.tokens[self.position - 2].kind in (")", "'"):
            return self._push(Tree(Head.LABEL, self.values.pop(), data=labels.DERIVATIVE))
        if _operator_kind(token):
            self._close_those_ended(self.position - 1)
        elif token.kind in ("*", "/") and _operator_kind(self._peek()):
            self._close_those_ended(self.position)
        if token.kind in ("∑", "∏"):
            self.juxtapose(token, self.tokens[self.position - 2])
            return self.operand(token)
        return super().operator(token)

    def name(self, token: Token) -> bool:
        name = token.text
        if name in self.line.unknowns:
            return self._unknown(token)
        if name == REVERSION_OF:
            return self.wait("over integrand", 1, WrittenCall(_labelling(labels.REVERSION), token))
        if name.lower() in _REVERSIONS:
            return self.call(WrittenCall(_labelling(labels.REVERSION), token))
        if name == labels.INTEGRAL:
            written = WrittenCall(_labelling(labels.INTEGRAL), token)
            has_dx = any(_DIFFERENTIAL.fullmatch(t.text) for t in self.tokens[self.position :])
            return self.wait("over integrand", 1, written) if has_dx else self.call(written)
        if self._is_hypergeometric(name):
            return self._hypergeometric(token)
        function = self._function_of_the_table(name)
        if function:
            return self.call(WrittenCall(function, token))
        if self._peek().kind == "(":
            self._check_not_unknown_function(token)
        is_letter = len(name) == 1 and name.islower() and self._peek().kind != "_"
        return self.value(token) if is_letter else super().name(token)

    def value(self, token: Token) -> bool:
        name = token.text
        if is_constant(name):
            return super().value(token)
        if name in self.line.vocabulary.descriptions and name != "q":  # "where q is the nome"
            raise self.error(token.place, f"{name} is given only in words. Give it a formula.")
        if len(name) > 1 and name not in GREEK:
            check_name(self.text, token, self.tokens, has_parameters=False, has_variable=True)
            may_be_product = len(name) == 2 and name not in ("in", "is", "of")
            remedy = f" Write {'*'.join(name)} for a product." if may_be_product else ""
            raise self.error(token.place, f"{name} is not a known name.{remedy}")
        return self._push(leaf(Head.VARIABLE, name))

    # Names

    def _unknown(self, token: Token) -> bool:
        """Take an unknown series, with its primes and its arguments."""
        order = 0
        while self._peek().kind in ("'", '"'):
            order += 2 if self.next().kind == '"' else 1
        unknown = UnknownLabel(token.text, order)
        if self._peek().kind != "(":
            self._check_no_argument_after_power(token)
            return self._push(unknown.at())
        self.open(self.next(), WrittenCall(Spelling(token.text, range(1, 9), unknown.at), token))
        return True

    def _check_no_argument_after_power(self, token: Token) -> None:
        """Refuse A^2(x), which the OEIS writes both for A(x)^2 and for A(A(x))."""
        if [self._peek(k).kind for k in range(3)] != ["^", "number", "("]:
            return
        inside = inside_bracket(self.tokens, self.position + 2) or []
        if len(split(inside[1:], ["+", "-"])) == 1:  # and so no factor such as (1 - x)
            name, n = token.text, self._peek(1).text
            message = f"{name}^{n}(...) is ambiguous. For a power, write {name}(...)^{n}."
            raise self.error(token.place, message)

    def _function_of_the_table(self, name: str) -> Spelling | None:
        """Return the function of `names` that is called here, if one is."""
        has_exponent = self._peek().kind == "^" and self._peek(1).kind == "number"  # chi^3(q)
        arity = arity_at(self.tokens, self.position + (2 if has_exponent else 0))
        if len(name) == 1 and name in self.line.values:
            return None
        description = self.line.vocabulary.descriptions.get(name, "divisors")
        subscripted = _DIVISOR_SIGMA.fullmatch(name)
        if subscripted and arity == 1 and "divisors" in description and adds_nothing(description):
            k = subscripted[1]
            power = tree_of(int(k)) if k.isdigit() else leaf(Head.VARIABLE, k)
            return Spelling(name, (1,), lambda n: call(DIVISOR_SIGMA, n, power))
        function = self.line.vocabulary.function(name, arity)
        if function is None:
            return None
        return Spelling(name, function.arities, lambda *args: call(function, *args))

    def _check_not_unknown_function(self, token: Token) -> None:
        """Refuse a name before a bracket, unless it is surely a factor or a function of ours."""
        name = token.text
        inside = inside_bracket(self.tokens, self.position) or []
        description = self.line.vocabulary.descriptions.get(name)
        if description is not None:
            ours = function_named(name)
            # Four letters tell besselj by "Bessel", and LambertW by "Lambert's".
            is_named = ours is not None and ours.name[:4].lower() in description.lower()
            if not (is_named and adds_nothing(description)):
                raise self.error(token.place, f"{name} is given only in words. Give it a formula.")
        elif name == "psi" and self.line.has_heading and len(split(inside, ["+"])) == 1:
            message = "psi is ambiguous. Write digamma, or say that it is Ramanujan's."
            raise self.error(token.place, message)
        elif not self._may_be_factor(name, inside):
            message = f"{name} is not a known function. For a product, write {name}*(...)."
            raise self.error(token.place, message)

    def _may_be_factor(self, name: str, bracket: Tokens) -> bool:
        """Return False for a letter that is more likely a function of the bracket after it."""
        if is_constant(name):
            return not ranges.is_name(bracket)
        if len(name) > 1 or name.isupper() or name == "x" or name in self.line.values:
            return True  # or else the parser of formulas refuses it
        is_sum = len(split(bracket, ["+", "-"])) > 1
        has_variable = any(token.text in _VARIABLES for token in bracket)
        return name in _PARAMETERS and is_sum and has_variable

    def _check_not_floor(self, bracket: Token) -> None:
        """Refuse [n/2], which the OEIS writes both for n/2 and for its floor."""
        inside = inside_bracket(self.tokens, self.position - 1) or []
        names = {token.text for token in inside if token.kind == "name"}
        divisors = [part[:1] for part in split(inside, ["/"])[1:]]
        is_halved = any(token.kind == "number" for part in divisors for token in part)
        is_formula = not any(token.kind == "," for token in inside) and not self.in_list()
        if is_formula and is_halved and names and names <= set("ijkmn"):
            message = "this bracket may mean the floor. Write floor(...), or use round brackets."
            raise self.error(bracket.place, message)

    # Hypergeometric series

    def _is_hypergeometric(self, name: str) -> bool:
        if not _HYPERGEOMETRIC.fullmatch(name) or self._peek().kind not in OPENERS:
            return False
        if name not in ("F", "f"):
            return True
        inside = inside_bracket(self.tokens, self.position) or []
        has_lists = len(split(inside, [","])) == 3 and inside[0].kind == "["
        return has_lists or len(split(inside, [";"])) == 3

    def _hypergeometric(self, token: Token) -> bool:
        """Take pFq([a, b], [c], z), pFq(a, b; c; z) or, if p and q are given, pFq(a, b, c, z)."""
        spelt = _HYPERGEOMETRIC.fullmatch(token.text)
        counts = (int(spelt["p"]), int(spelt["q"])) if spelt and spelt["p"] else None
        inside = self._take_group()
        groups, flat = split(inside, [";"]), split(inside, [",", ";"])
        is_listed = len(flat) == 3 and all(part and part[0].kind in "[{" for part in flat[:2])
        if len(groups) == 3 or is_listed:
            *lists, argument = flat if is_listed else groups
            upper, lower = (self._parameters(part) for part in lists)
        elif counts and len(flat) == sum(counts) + 1:
            upper, lower, argument = flat[: counts[0]], flat[counts[0] : -1], flat[-1]
        else:
            message = f"{token.text} takes two lists and a number, as in hypergeom([1, 2], [3], x)."
            raise self.error(token.place, message)
        if counts not in (None, (len(upper), len(lower))):
            message = f"{token.text} has {len(upper)} upper and {len(lower)} lower parameters here."
            raise self.error(token.place, message)
        trees = [Tree(Head.LIST, *map(self._part, parts)) for parts in (upper, lower)]
        return self._push(call(HYPERGEOMETRIC, *trees, self._part(argument)))

    def _parameters(self, tokens: Tokens) -> list[Tokens]:
        """Return the items of a list, which may have brackets, and may be empty or a dash."""
        listed = ranges.unbracketed(tokens)
        items = tokens if listed is None else listed
        return [] if [token.kind for token in items] in ([], ["-"]) else split(items, [","])

    # Integrals and derivatives

    def _is_waiting(self, name: str) -> bool:
        return any(entry.call and entry.call.function.name == name for entry in self.waiting)

    def _close_integral(self, variable: str, dx: Token) -> bool:
        """End the integral that is waiting, and give it its variable."""
        self._close_through(labels.INTEGRAL)
        integral = self.values.pop()
        if integral.data != labels.INTEGRAL:
            raise self.error(dx.place, f"{dx.text} is inside a bracket of its integrand.")
        return self._push(integral.with_args([integral.args[0], leaf(Head.VARIABLE, variable)]))

    def _take_differential(self, k: int, closer: str) -> bool:
        """Take d/dx or d^n/dx^n, if one starts at k and is followed by `closer`, if any."""
        if self.tokens[k].text != "d" or "d" in self.line.unknowns:
            return False
        before, self.position = self.position, k + 1
        above = self._take_order()
        differential = _DIFFERENTIAL.fullmatch(self._peek(1).text)
        if self._peek().kind == "/" and differential:
            self.position += 2
            below = self._take_order()
            is_same = [t.text for t in above] == [t.text for t in below]
            if is_same and (not closer or self.next().kind == closer):
                self._check_operand_of_derivative(self.tokens[k])
                order = self._part(above) if above else tree_of(1)
                label = _labelling(labels.DERIVATIVE, leaf(Head.VARIABLE, differential[1]), order)
                return self.wait("over terms", 1, WrittenCall(label, self.tokens[k]))
        self.position = before
        return False

    def _take_order(self) -> Tokens:
        if self._peek().kind != "^":
            return []
        self.next()
        return self._take_group()

    def _check_operand_of_derivative(self, d: Token) -> None:
        """Refuse d/dx (f)*g, in which g may or may not be differentiated."""
        term = self.tokens[self.position : self.readings.last_of_term(self.position) + 1]
        first, *others = split(term, ["*", "/"])
        varies = any(token.text in _VARIABLES for factor in others for token in factor)
        if varies and first and first[-1].kind == ")":
            message = "the reach of this derivative is ambiguous. Write (d/dx f)*g or d/dx (f*g)."
            raise self.error(d.place, message)

    # Sums and products

    def _indexed(self, kind: str, token: Token) -> bool:
        """Take a sum or a product, whose range is a subscript or is among its arguments."""
        if self._peek().kind == "_":
            self.next()
            return self._with_subscript(kind, token, self._take_group())
        inside = self._take_group()
        parts = split(inside, [","])
        if token.text == "sumdiv" and len(parts) == 3 and ranges.is_name(parts[1]):
            over = IndexRange(parts[1][0].text, tree_of(1), self._part(parts[0]), IndexSet.DIVISORS)
            return self._push(self._builder(kind, token, [over])(self._part(parts[2])))
        if len(parts) == 1:  # Sum{k>=1} f
            return self._with_subscript(kind, token, inside)
        abbreviations = {}
        if len(parts) == 3 and [t.kind for t in parts[2][:2]] == ["name", "="]:  # t=x^2^k
            name, _, *formula = parts.pop()
            abbreviations[name.text] = self._part(formula)
        found = ranges.read_call(parts, self._part)
        if found is None:
            raise self.error(token.place, _NO_RANGE)
        term = labels.substituted(self._part(found[0]), abbreviations)
        return self._push(self._builder(kind, token, [found[1]])(term))

    def _with_subscript(self, kind: str, token: Token, subscript: Tokens) -> bool:
        has_superscript = self._peek().kind in ("^", "raised")
        found = ranges.read_subscript(subscript, self._part, has_superscript)
        if found is None:
            raise self.error(token.place, _NO_RANGE)
        if has_superscript:
            if found[-1].high is not INFINITY or found[-1].over is not IndexSet.INTEGERS:
                raise self.error(self._peek().place, "the range has an upper end already.")
            if self._peek().kind == "^":
                self.next()
            found[-1] = found[-1]._replace(high=self._part(self._take_group()))
        build = self._builder(kind, token, found)
        indices = [each.name for each in found]
        last = self._end_of_terms_with(indices)
        if last is not None:
            body, self.position = self.tokens[self.position : last + 1], last + 1
            return self._push(build(self._part(body)))
        function = Spelling(f"{kind} over {' '.join(indices)}", (1,), build)
        return self.wait("over terms", 1, WrittenCall(function, token))

    def _builder(self, kind: str, token: Token, over: list[IndexRange]) -> Callable[[Tree], Tree]:
        """Return the function that puts a term under the operator, once for each index."""

        def build(term: Tree) -> Tree:
            for index in reversed(over):
                if is_constant(index.name) or index.name in self.line.unknowns:
                    what = "a constant" if is_constant(index.name) else "defined by an equation"
                    message = f"{index.name} is {what}. Give the index another name."
                    raise self.error(token.place, message)
                if index.over is IndexSet.DIVISORS and index.name == "p":
                    message = "p|n may mean only the primes. For all divisors, write d|n."
                    raise self.error(token.place, message)
                term = IndexOperator(kind, index.over).of(term, index.name, index.low, index.high)
            return term

        return build

    def _end_of_terms_with(self, indices: list[str]) -> int | None:
        """Return the last token of a body with several terms, as in Product_{k>0} 1 - x^k.

        A body ends at the first + or -, unless the terms after that make no sense outside it: they
        have both the index and the variable, and no sum or product of their own.
        """
        if any(set(indices) & _indices_of(entry) for entry in self.waiting):
            return None
        found = None
        has_sign = self._peek().kind in ("+", "-")
        last = self.readings.last_of_term(self.position + (1 if has_sign else 0))
        while self.tokens[last + 1].kind in ("+", "-"):
            first, last = last + 2, self.readings.last_of_term(last + 2)
            term = self.tokens[first : last + 1]
            has_index = any(token.text in indices for token in term)
            if (
                not has_index
                or not self.has_variable(first, last)
                or any(map(_operator_kind, term))
            ):
                break
            found = last
        return found

    def _close_those_ended(self, k: int) -> None:
        """End each waiting sum or product whose index the one at k does not use.

        So "Sum_{i>0} x^i / Sum_{j>0} x^j" is a quotient of two sums, but in
        "Sum_{i>0} x^i / Product_{j=1..i} (1 - x^j)" the product is inside the sum.
        """
        term = self.tokens[k + 1 : self.readings.last_of_term(k) + 1]
        own, *used = [token.text for token in term if token.kind == "name"] or [""]
        for waiting in self.waiting[::-1]:
            if waiting.kind == "over terms" and waiting.call:
                if waiting.call.function.name == labels.DERIVATIVE:
                    return
                indices = _indices_of(waiting)
                if own not in indices and indices & set(used):
                    return
                self._close_through(waiting.call.function.name)

    def _close_through(self, name: str) -> None:
        """End the operator of that name, if it is waiting inside the innermost bracket."""
        for depth, waiting in enumerate(reversed(self.waiting), 1):
            if waiting.kind in (*OPENING, "|"):
                return
            if waiting.call and waiting.call.function.name == name:
                for _ in range(depth):
                    self.emit(self.waiting.pop())
                return
