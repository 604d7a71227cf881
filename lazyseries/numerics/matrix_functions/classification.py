"""The two facts about a square matrix that decide how a function of it is computed.

One is the kind of its entries. The other is its shape, which is read from its graph: the rows are
states, as in an automaton, and each non-zero entry off the diagonal is an edge.
"""

from enum import Enum, auto
from graphlib import CycleError, TopologicalSorter
from itertools import combinations

from more_itertools import flatten

from lazyseries.core.number.exact import are_inexact
from lazyseries.core.number.levels import DUAL, SCALAR
from lazyseries.core.number.num import Num, Perturbed
from lazyseries.core.number.queries import commute, is_zero, standard_part
from lazyseries.core.number.scalars import Number
from lazyseries.core.runtime.budgets import budget
from lazyseries.errors import UndecidedError, suppress_except_timeout
from lazyseries.numerics.accuracy.ball_number import ENCLOSED, BallNumber
from lazyseries.numerics.matrix_functions.eigenspaces import successors_of
from lazyseries.numerics.matrix_functions.newton_series import constant_term
from lazyseries.series.series import Series
from lazyseries.transforms.automata.matrix import Matrix

# How many terms of a series are read in search of a proof that a determinant is zero.
_SHORT_SEARCH = 16


class EntryKind(Enum):
    """What the entries of a matrix are. Rationals and constants may be mixed with any kind."""

    BLOCKS = auto()  # matrices, some of which do not commute
    FLOATS = auto()  # real or complex
    BALLS = auto()
    PERTURBED = auto()  # at least one is a number plus something nilpotent, such as a dual
    SERIES = auto()  # at least one is a series, and none is perturbed
    EXACT = auto()  # rationals and constants, and any other numbers that commute


class MatrixShape(Enum):
    """A pattern from which the eigenvalues can be read off. The first that fits is taken."""

    TRIANGULAR = auto()  # in some order of the states
    SINGULAR_PAIR = auto()  # 2 by 2, with determinant 0
    CYCLE = auto()  # a scalar plus one cycle through all the states
    PAIR = auto()  # 2 by 2
    GENERAL = auto()


def base_of(m: Matrix) -> Matrix:
    """Return the matrix that m is known to be a function of: an automaton's own, or else m."""
    return m if m._run is None else m._run.transition


# The kind of the entries


def kind_of_entries(m: Matrix) -> EntryKind:
    """Return the kind of the entries."""
    entries = list(m._entries())
    if not all(commute(a, b) for a, b in combinations(blocks_of(m), 2)):
        return EntryKind.BLOCKS
    if are_inexact(entries):
        return EntryKind.FLOATS
    types = set(map(type, entries))
    if BallNumber in types and types <= ENCLOSED:
        return EntryKind.BALLS
    if any(issubclass(kind, Perturbed) for kind in types):
        return EntryKind.PERTURBED
    if any(issubclass(kind, Series) for kind in types):
        return EntryKind.SERIES
    return EntryKind.EXACT


def blocks_of(m: Matrix) -> list[Matrix]:
    """Return the entries that are themselves a user's matrices."""
    return [a for a in m._entries() if isinstance(a, type(m)) and a._run is None]


def is_rounded_by_transform(m: Matrix) -> bool:
    """Return whether m is an automaton's matrix, in a run that sees to its own rounding.

    A transform does that at a single number or an array, but not at a series or a dual.
    """
    return m._run is not None and not isinstance(m._run.point, Series | Perturbed)


def varies_about_floats(m: Matrix) -> bool:
    """Return whether m is a matrix of floats plus terms in a user's own series or duals."""
    entries = list(m._entries())
    if is_rounded_by_transform(m) or not all(map(_is_users_number, entries)):
        return False
    if any(isinstance(a, Series) and a._context.has_source for a in entries):
        return False  # its constant term must not be read yet
    constant = constant_term(m) or [list(map(standard_part, entries))]
    return are_inexact(list(flatten(constant)))


def _is_users_number(entry: Number) -> bool:
    """Return whether the entry is a scalar, or a dual or series that no transform has made."""
    if not isinstance(entry, Num) or entry._level[0] in (SCALAR[0], DUAL[0]):
        return True
    return isinstance(entry, Series) and entry._context.side is None


# The shape


def shape_of(m: Matrix, kind: EntryKind) -> MatrixShape:
    """Return the shape of a matrix whose entries are of that kind."""
    if is_triangular(m):
        return MatrixShape.TRIANGULAR
    # The formulas for a pair take the root of a discriminant. That has no derivative where the
    # eigenvalues meet, so a perturbed matrix does not use them.
    is_pair = len(m._rows) == 2 and kind is not EntryKind.PERTURBED
    if is_pair and m._run is None and _is_seen_to_be_singular(m):
        return MatrixShape.SINGULAR_PAIR
    if _is_cycle(base_of(m)):
        return MatrixShape.CYCLE
    return MatrixShape.PAIR if is_pair else MatrixShape.GENERAL


def is_triangular(m: Matrix) -> bool:
    """Return whether m is triangular in some order of its states, so its graph has no cycle."""
    try:
        TopologicalSorter(successors_of(m._rows)).prepare()
    except CycleError:
        return False
    return True


def _is_seen_to_be_singular(m: Matrix) -> bool:
    """Return whether a short search proves that the determinant of a 2 by 2 matrix is zero."""
    (a, b), (c, d) = m._rows
    determinant = a * d - b * c
    with suppress_except_timeout(UndecidedError), budget(terms=_SHORT_SEARCH):
        return is_zero(determinant)
    return False


def _is_cycle(m: Matrix) -> bool:
    """Return whether m has a constant diagonal, and its edges go once round all the states."""
    rows, n = m._rows, len(m._rows)
    successors = successors_of(rows)
    if any(len(targets) != 1 for targets in successors.values()):
        return False
    if not all(is_zero(rows[i][i] - rows[0][0]) for i in range(1, n)):
        return False
    tour = tour_of(successors)
    return len(set(tour)) == n and tour[-1] == 0


def tour_of(successors: dict[int, list[int]]) -> list[int]:
    """Return state 0 and the next n states, in a graph of n states that each have one successor."""
    tour = [0]
    for _ in successors:
        tour.append(successors[tour[-1]][0])
    return tour
