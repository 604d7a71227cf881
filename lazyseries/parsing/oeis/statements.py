"""From a line of the OEIS to a `Definition`: a formula, with the equations for its unknowns.

A statement is a chain of members, F = G = H. Where the chain is more than one equation needs, we
compute with one member, and keep the others as claims for the solver to check
in their first terms. A member that cannot be read is passed over, since it is only said to equal
one that can.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from lazyseries.core.trees.tree import Head, Tree
from lazyseries.errors import FormulaError, FormulaTooLargeError, bounded_depth
from lazyseries.parsing.formulas.diagnostics import error_at
from lazyseries.parsing.formulas.parser import tokens_of
from lazyseries.parsing.formulas.pasting import cleaned
from lazyseries.parsing.formulas.spellings import function_named, reserved
from lazyseries.parsing.formulas.tokens import Token
from lazyseries.parsing.oeis import labels
from lazyseries.parsing.oeis.abbreviations import abbreviation_in
from lazyseries.parsing.oeis.clauses import is_english
from lazyseries.parsing.oeis.labels import UnknownLabel, WrittenEquation, unknown_of, unknowns_in
from lazyseries.parsing.oeis.names import Vocabulary
from lazyseries.parsing.oeis.prose import NO_EQUATION, mathematics_of
from lazyseries.parsing.oeis.ranges import Tokens, split, unbracketed
from lazyseries.parsing.oeis.reader import Line, LineReader, arity_at
from lazyseries.symbolic.constants.constant import CONSTANTS

Chain = list[Tokens]
_INDEX_LETTERS = set("ijkmn")


class Definition(NamedTuple):
    """A line, as read.

    Attributes:
        result: The series that the line is about.
        equations: One for each unknown, and any initial values.
        variables: Their names, with the outermost first.
        claims: The further equalities that the line's chains state.
    """

    result: Tree
    equations: list[WrittenEquation]
    variables: list[str]
    claims: list[WrittenEquation]


# Tokens


def _is_product(name: str, letters: set[str]) -> bool:
    """Return whether a name such as xy or zC is two factors, given the letters that stand alone."""
    if len(name) != 2 or name[0] not in "xyzqt" or name[1] not in letters:
        return False
    return name[1].isupper() or (name[0] in letters and name[1] in "xyzqt")


def _retokenized(tokens: Tokens) -> Iterator[Token]:
    """Yield the tokens with 2F1 and sigma[2] as names, and a product such as xy as two."""
    letters = {token.text for token in tokens if token.kind == "name" and len(token.text) == 1}
    k = 0
    while k < len(tokens):
        token, following = tokens[k], tokens[min(k + 1, len(tokens) - 1)]
        k += 1
        is_glued = token.kind == "number" and following.place == token.end
        if is_glued and re.fullmatch(r"\dF\d", token.text + following.text):
            yield Token("name", token.text + following.text, token.place, following.end)
            k += 1
        elif token.text == "sigma" and [t.kind for t in tokens[k : k + 3 : 2]] == ["[", "]"]:
            yield Token("name", f"sigma_{tokens[k + 1].text}", token.place, tokens[k + 2].end)
            k += 3
        elif token.kind == "name" and _is_product(token.text, letters):
            for place, letter in enumerate(token.text, token.place):
                yield Token("name", letter, place, place + 1)
        else:
            yield token._replace(kind="=") if token.kind == "==" else token


def _values(tokens: Tokens) -> set[str]:
    """Return the names that stand somewhere before no bracket, other than as the j of 2j."""
    blank = Token("", "", -1, -1)
    return {
        token.text
        for before, token, after in zip([blank, *tokens], tokens, [*tokens[1:], blank])
        if token.kind == "name" and after.kind != "("
        if not (before.kind == "number" and before.end == token.place and token.text in "ijJ")
    }


# Unknowns


def _head(side: Tokens) -> str | None:
    """Return the name that a left side defines: A in "A(x^2)", or Gf in "Gf(x)".

    A name of several letters with other arguments, as in "theta_3(q^2)", is a known function's.
    """
    if not side or side[0].kind != "name" or reserved(side[0].text):
        return None
    name, *rest = side
    if not rest:
        return name.text
    arguments = unbracketed(rest) if rest[0].kind == "(" else None
    if arguments is None:
        return None
    is_plain = all(token.kind in ("name", ",") or token.text == "0" for token in arguments)
    return name.text if is_plain or len(name.text) == 1 else None


def _is_known_function(side: Tokens, k: int, vocabulary: Vocabulary) -> bool:
    """Return whether the name at k is described, or is called as one of the OEIS's functions."""
    name = side[k].text
    following = [token.kind for token in side[k + 1 : k + 3]]
    if name in vocabulary.descriptions or (name == "F" and following == ["(", "["]):
        return True
    return vocabulary.function(name, arity_at(side, k + 1)) is not None


def _unknowns(chains: list[Chain], vocabulary: Vocabulary) -> set[str]:
    """Return the names that the equations define.

    | A name is an unknown if it is | As in |
    |---|---|
    | alone on a left side | g = 1 + x*g^3 |
    | differentiated | y'' + y = 0 |
    | a letter that only ever has a bracket after it, other than x | x*u(x)^2 = u(x) - 1 |
    | a capital, other than the Z of "k in Z" | x*C^2 - C + 1 = 0 |
    | y, if there is no other | x*y^2 - y + 1 = 0 |
    """
    equations = [chain for chain in chains if len(chain) > 1]
    primed, applied, values, known = set[str](), set[str](), set[str](), set[str]()
    for side in (side for chain in equations for side in chain):
        for k, token in enumerate(side):
            if token.kind != "name":
                continue
            following = side[k + 1].kind if side[k + 1 :] else ""
            (applied if following == "(" else values).add(token.text)
            if following in ("'", '"'):
                primed.add(token.text)
            if _is_known_function(side, k, vocabulary):
                known.add(token.text)
    letters = {name for name in applied | values if len(name) == 1} - {"e", *CONSTANTS} - known
    heads = set(filter(None, (_head(chain[0]) for chain in equations)))
    found = heads | primed | {name for name in letters - values if not function_named(name)}
    if len(letters) > 1:
        found.discard("x")
    found |= {name for name in letters if name.isupper() and name != "Z"}
    return found or letters & {"y"}


# Chains


def _read_members(chain: Chain, line: Line, needed: int) -> list[Tree]:
    """Return the trees of those members that can be read, or raise if too few can."""
    trees, errors = [], []
    for member in chain:
        try:
            trees.append(LineReader(line, member, len(line.pasted.text)).tree)
        except FormulaTooLargeError:
            raise
        except FormulaError as error:
            errors.append(error)
            written = line.pasted.text[member[0].place : member[-1].end] if member else ""
            if is_english(written):  # as in "F at t = 2", where the = joins no two members
                raise
    if len(trees) < min(needed, len(chain)):
        raise errors[0]
    return trees


def _is_plain_unknown(tree: Tree) -> bool:
    return unknown_of(tree) is not None and all(arg.head is Head.VARIABLE for arg in tree.args)


def _as_equation(members: list[Tree]) -> list[WrittenEquation]:
    """Return the equation that is best to solve among the members, and then the other claims."""
    if len(members) == 2:
        return [WrittenEquation(*members)]
    left = next(filter(_is_plain_unknown, members), members[0])
    own = unknowns_in(left)

    def difficulty(member: Tree) -> tuple[int, int]:
        return len(unknowns_in(member) - own), len(unknowns_in(member))

    others = sorted((member for member in members if member is not left), key=difficulty)
    return [WrittenEquation(left, member) for member in others]


def _read_chains(chains: list[Chain], line: Line) -> Definition:
    """Return the definition that the chains make, with its variables yet to be found."""
    first, *later = chains
    equations, claims = [], []
    for chain in later:
        if len(chain) == 1 or not line.unknowns:
            place = next((token.place for side in chain for token in side), 0)
            raise error_at(line.written, place, NO_EQUATION)
        equation, *others = _as_equation(_read_members(chain, line, 2))
        equations.append(equation)
        claims += others
    defined = {unknown_of(e.left) for e in equations if _is_plain_unknown(e.left)}
    names = [token.text for member in first for token in member if token.text in line.unknowns]
    own = [name for name in names if UnknownLabel(name) not in defined]
    if own and len(first) > 1:
        equation, *others = _as_equation(_read_members(first, line, 2))
        # In "0 = f(x, A(x)) where f(u, v) = ...", the series is A and not f.
        helpers = unknowns_in(*(e.left for e in equations if len(e.left.args) > 1))
        candidates = unknowns_in(*equation) - helpers
        result = next((name for name in names if name in candidates), own[0])
        return Definition(UnknownLabel(result).at(), [equation, *equations], [], others + claims)
    formula, *equal = sorted(_read_members(first, line, 1), key=lambda t: len(unknowns_in(t)))
    claims = [WrittenEquation(formula, member) for member in equal] + claims
    return Definition(formula, equations, [], claims)


# Abbreviations and variables


def _expanded(definition: Definition) -> Definition:
    """Return the definition with each abbreviation put in its places."""
    result, equations, _, claims = definition
    first = [result, *equations[0]] if unknown_of(result) and not result.args else [result]
    variables = set[str]().union(*map(labels.free_names, first))
    trees = [result, *(tree for equation in equations + claims for tree in equation)]
    for equation in equations:
        is_result = unknown_of(result) == unknown_of(equation.left) and not result.args
        abbreviation = None if is_result else abbreviation_in(equation, trees, variables)
        if abbreviation:
            lefts = [unknown_of(e.left) for e in equations if _is_plain_unknown(e.left)]
            if lefts.count(UnknownLabel(abbreviation.name)) > 1:
                raise FormulaError(f"{abbreviation.name} is defined twice.")
            expand = abbreviation.expanded_in
            rest = [WrittenEquation(*map(expand, e)) for e in equations if e is not equation]
            claimed = [WrittenEquation(*map(expand, claim)) for claim in claims]
            return _expanded(Definition(expand(result), rest, [], claimed))
    return definition


def _variables(trees: list[Tree], written: str, outer: str | None) -> list[str]:
    """Return the variables: in the order of an unknown's arguments, or `outer`, x, z, q first."""
    for tree in trees:
        escaped = labels.free_names(tree) & labels.indices_in(tree)
        if escaped:
            message = "is used outside its sum or product, which ends at the first + or -."
            raise error_at(written, 0, f"{min(escaped)} {message}")
    names = set[str]().union(*map(labels.free_names, trees))
    for tree in trees:
        listed = [arg.name for arg in tree.args if arg.head is Head.VARIABLE]
        if unknown_of(tree) and listed and sorted(listed) == sorted(names):
            return listed
    stray = names & _INDEX_LETTERS
    if stray and len(names) > 1:
        message = f"{min(stray)} is the index of no sum or product. Give it a value."
        raise error_at(written, 0, message)
    first = [name for name in dict.fromkeys([outer, "x", "z", "q"]) if name and name in names]
    return first + sorted(names.difference(first)) or ["x"]


def read_definition(written: str) -> Definition:
    """Return what a line of the OEIS says, or raise FormulaError."""
    if not isinstance(written, str):
        raise TypeError(f"Series.parse takes text, not {type(written).__name__}.")
    text, descriptions, has_heading, outer = mathematics_of(written)
    pasted = cleaned(text)
    tokens = list(_retokenized(tokens_of(pasted, None)[:-1]))
    applied = {name.text for name, following in pairwise(tokens) if following.kind == "("}
    vocabulary = Vocabulary(descriptions, applied)
    chains = [split(part, ["="]) for part in split(tokens, [";"]) if part] or [[[]]]
    # A formula may come after the values of its constants.
    chains.insert(0, chains.pop(next((k for k, c in enumerate(chains) if len(c) == 1), 0)))
    unknowns = _unknowns(chains, vocabulary)
    line = Line(written, pasted, unknowns, _values(tokens), vocabulary, has_heading)
    with bounded_depth("a sum or product"):
        result, equations, _, claims = _expanded(_read_chains(chains, line))
    variables = _variables([*(tree for e in equations for tree in e), result], written, outer)
    return Definition(result, equations, variables, claims)
