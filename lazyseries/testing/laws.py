"""The laws of rings, fields and homomorphisms, as searches for a smallest counterexample.

The axioms here relate values of one type. The laws for mixing them with plain numbers are in
`mixing`, and are checked afterwards, since they rely on the axioms. Nothing is assumed of a type
but its operators, so its zero is written `a * 0` and its one `a * 0 + 1`.
"""

import operator
from collections.abc import Callable
from typing import Any

from lazyseries.core.number.scalars import divide
from lazyseries.testing import mixing
from lazyseries.testing.search import Equal, Law, Sides, Strategy, check_each, check_together

_RING = [
    Law("commutativity of addition", lambda a, b: (a + b, b + a)),
    Law("associativity of addition", lambda a, b, c: ((a + b) + c, a + (b + c))),
    Law("additive identity", lambda a: (a + 0, a)),
    Law("additive inverse", lambda a: (a + -a, a * 0)),
    Law("subtraction", lambda a, b: (a - b, a + -b)),
    Law("multiplicative identity (right)", lambda a: (a * 1, a)),
    Law("multiplicative identity (left)", lambda a: (1 * a, a)),
    Law("associativity of multiplication", lambda a, b, c: ((a * b) * c, a * (b * c))),
    Law("left distributivity", lambda a, b, c: (a * (b + c), a * b + a * c)),
    Law("right distributivity", lambda a, b, c: ((a + b) * c, a * c + b * c)),
]
_COMMUTATIVITY = Law("commutativity of multiplication", lambda a, b: (a * b, b * a))
_COUNTING_EXAMPLES = 3  # each counts up to 2**64, and a constant does not depend on the value


def check_ring_laws(
    strategy: Strategy,
    equal: Equal = operator.eq,
    commutative: bool = True,
    examples: int = 100,
) -> None:
    """Check that the values of a strategy form a ring with 1, and mix rightly with integers.

    Besides the ring axioms, an integer n must stand for the sum of n ones in `+`, `-` and `*`, on
    either side, and `a ** n` must be a product of n factors. For a `Num`, `a.lift(n)` must be that
    sum whatever `a` is. A type that is not a `Num` may lack `**` and the reflected `+` and `-`.

    Args:
        strategy: A Hypothesis strategy for the values.
        equal: Whether two values are the same, for where `==` is too strict or undecided.
        commutative: Whether `a * b` must be `b * a`.
        examples: How many values to try for each law.

    Raises:
        AssertionError: If a law is broken, or an operation raises an exception. The message names
            the law and the smallest values that break it.

    Examples:
        >>> from lazyseries.testing.strategies import matrices, residues
        >>> check_ring_laws(residues(6))
        >>> check_ring_laws(matrices(), commutative=False, examples=10)
        >>> check_ring_laws(matrices(), examples=10)  # doctest: +ELLIPSIS
        Traceback (most recent call last):
        AssertionError: commutativity of multiplication fails for a = Matrix(...
    """
    axioms = [*_RING, _COMMUTATIVITY] if commutative else _RING
    check_each(axioms, strategy, equal, examples)
    check_together(mixing.counting_laws(), strategy, equal, min(examples, _COUNTING_EXAMPLES))
    check_together(mixing.ring_laws(equal), strategy, equal, examples)


def check_field_laws(
    strategy: Strategy,
    equal: Equal = operator.eq,
    commutative: bool = True,
    examples: int = 100,
) -> None:
    """Check the ring laws, that every value but zero has an inverse, and mixing with fractions.

    Division by and of an integer, and negative powers, must agree with the inverse. A `Fraction`
    p/q must stand for p divided by q, in `lift` and on either side of each operator, unless q is
    zero in the field. A type may refuse fractions with an error, but it may not get them wrong.

    Args:
        strategy: A Hypothesis strategy for the values.
        equal: Whether two values are the same, for where `==` is too strict or undecided.
        commutative: Whether `a * b` must be `b * a`. Pass False for quaternions.
        examples: How many values to try for each law.

    Raises:
        AssertionError: As for `check_ring_laws`.

    Examples:
        >>> from lazyseries.testing.strategies import residues
        >>> check_field_laws(residues(7))
        >>> check_field_laws(residues(6))  # doctest: +ELLIPSIS
        Traceback (most recent call last):
        AssertionError: multiplicative inverse fails for a = 2: ...
    """

    def inverse(a: Any) -> Sides:
        return None if mixing.is_zero(a, equal) else (a * divide(1, a), a * 0 + 1)

    def division(a: Any, b: Any) -> Sides:
        return None if mixing.is_zero(b, equal) else (divide(a * b, b), a)

    check_ring_laws(strategy, equal, commutative, examples)
    axioms = [
        Law("multiplicative inverse", inverse),
        Law("division undoes multiplication", division),
    ]
    check_each(axioms, strategy, equal, examples)
    check_together(mixing.field_laws(equal), strategy, equal, examples)


def check_homomorphism(
    h: Callable[[Any], Any],
    strategy: Strategy,
    equal: Equal = operator.eq,
    examples: int = 100,
) -> None:
    """Check that h is a homomorphism of rings: that it keeps sums, products, negatives and 1.

    Args:
        h: A function from one kind of number to another.
        strategy: A Hypothesis strategy for the arguments of h.
        equal: Whether two values of h are the same.
        examples: How many values to try for each law.

    Raises:
        AssertionError: As for `check_ring_laws`.

    Examples:
        >>> from lazyseries.testing.strategies import polynomials
        >>> check_homomorphism(lambda p: p(2), polynomials(), examples=20)
        >>> check_homomorphism(Series.derivative, polynomials(), examples=20)  # doctest: +ELLIPSIS
        Traceback (most recent call last):
        AssertionError: homomorphism of multiplication fails for a = ...
    """
    laws = [
        Law("homomorphism of addition", lambda a, b: (h(a + b), h(a) + h(b))),
        Law("homomorphism of multiplication", lambda a, b: (h(a * b), h(a) * h(b))),
        Law("homomorphism of negation", lambda a: (h(-a), -h(a))),
        Law("homomorphism of the identity", lambda a: (h(a * 0 + 1), h(a) * 0 + 1)),
    ]
    check_each(laws, strategy, equal, examples)
