"""The table of the functions that the OEIS knows by name, beyond those of any formula.

A short name such as phi or d may mean several things. So each row says what the function is known
as. If the line describes the name, the description must fit; and some rows serve only if it does.
"""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import accumulate, count
from typing import NamedTuple, cast

from flint import fmpz

from lazyseries.core.number.queries import is_zero
from lazyseries.core.number.scalars import HALF, Number, divide
from lazyseries.core.runtime.budgets import check_time
from lazyseries.errors import DomainError, TooLargeError
from lazyseries.parsing.oeis import theta
from lazyseries.series.series import Series
from lazyseries.symbolic.functions.elementary import sqrt
from lazyseries.symbolic.special.lookup import all_built_ins

_MAX_COUNTED = 10**5  # the largest n for the nth prime, and for numbers that grow like n!
_RAMANUJAN = "Ramanujan"
_JACOBI = "Jacobi|theta f"
_CATALAN_GF = (
    r"(g\.f\.|generating function) (of|for) (the )?(Catalan numbers|A000108)|Catalan (g\.f|f)"
)
_USUAL = """
    is are denote denotes being the an one of for and with see cf function functions number
    numbers g.f generating symbol th nd rd first second third fourth kind complete modified theta
    eta general two variable cubic agm ramanujan jacobi dedekind borwein euler totient phi mu
    moebius mobius möbius sum divisors powers squares cubes distinct prime primes factors dividing
    counted multiplicity kronecker greatest least common divisor multiple binomial coefficient
    catalan bell lucas fibonacci stirling elliptic integral arithmetic geometric mean lambert
    bessel gamma digamma error riemann zeta harmonic polylogarithm
"""
_USUAL_WORDS = frozenset(_USUAL.split())
_THETA_NAMES = {"phi", "psi", "chi", "f", "eta"}


class NamedFunction(NamedTuple):
    """A function that a tree may call."""

    name: str
    compute: Callable[..., Number]
    arities: Sequence[int] = (1,)

    def __call__(self, *args: Number) -> Number:
        return self.compute(*args)


class _Row(NamedTuple):
    spellings: str  # a pattern, in which letters of either case match if there are several
    known_as: str  # a pattern that a description must hold
    function: NamedFunction
    needs_description: bool = False


def _on_integers(
    name: str, rule: Callable[..., object], least: float = 1, most: int = 2**64 - 1, arity: int = 1
) -> NamedFunction:
    """Return a function of indices, from a rule on FLINT's integers."""

    kinds: dict[float, str] = {1: "a positive integer below 2**64", 0: "a natural number"}

    def checked(n: Number) -> fmpz:
        if type(n) is not int or n < least:
            bound = "" if least == -math.inf else f" from {least} on"
            raise DomainError(f"{name} takes {kinds.get(least, 'an integer' + bound)}.")
        if abs(n) > most:
            raise TooLargeError(f"{name} takes an integer of at most {most:,}.")
        return fmpz(n)

    def compute(*indices: Number) -> int:
        return int(cast(int, rule(*map(checked, indices))))

    return NamedFunction(name, compute, (arity,))


def _counting(name: str, rule: Callable[..., object], arity: int = 1) -> NamedFunction:
    """Return a function of natural numbers whose values grow fast."""
    return _on_integers(name, rule, 0, _MAX_COUNTED, arity)


def _of_two_integers(name: str, rule: Callable[..., object]) -> NamedFunction:
    return _on_integers(name, rule, -math.inf, arity=2)


_primes = [2, 3]


def nth_prime(n: int) -> int:
    """Return the nth prime, where the first is 2."""
    while len(_primes) < n:
        check_time()
        known = len(_primes)
        candidate = _primes[known - 1] + 2
        while not fmpz(candidate).is_prime():
            candidate += 2
        _primes[known : known + 1] = [candidate]  # which another thread may safely repeat
    return _primes[n - 1]


def divisors(n: int) -> list[int]:
    """Return the positive divisors of a positive integer, in order."""
    found = [1]
    for prime, exponent in fmpz(n).factor():
        found = [d * int(prime) ** e for d in found for e in range(exponent + 1)]
    return sorted(found)


def _kronecker(a: fmpz, n: fmpz) -> int:
    """Return the Kronecker symbol (a/n), for n >= 1."""
    if n < 1:
        raise DomainError("the Kronecker symbol is known for a positive second argument.")
    at_two = (0, 1, 0, -1, 0, -1, 0, 1)[int(a % 8)]
    symbols = (int(at_two if p == 2 else a.jacobi(p)) ** int(e) for p, e in n.factor())
    return math.prod(symbols)


def _count_prime_factors(n: fmpz) -> int:
    return sum(exponent for _, exponent in n.factor())


def _lucas(n: fmpz) -> fmpz:
    return 2 * fmpz.fib_ui(n + 1) - fmpz.fib_ui(n)


def _jacobi(which: int) -> NamedFunction:
    return NamedFunction(f"theta_{which}", partial(theta.jacobi_theta, which), (1, 2))


def _double_factorial(n: fmpz) -> int:
    return math.prod(range(int(n), 0, -2))


def _divisor_sigma(n: fmpz, k: fmpz) -> fmpz:
    if n < 1 or k > _MAX_COUNTED:
        raise DomainError("sigma_k(n) takes a positive n, and a k of at most 100,000.")
    return n.divisor_sigma(int(k))


def _built_in(name: str, *args: object) -> Number:
    return all_built_ins()[name](*args)


def _agm(a: Number, b: Number) -> Number:
    """Return the arithmetic-geometric mean, by Gauss's hypergeometric series."""
    ratio = (a - b) / (a + b)
    return (a + b) * HALF / _built_in("hyper", [HALF, HALF], [1], ratio * ratio)


def _hypergeometric(upper: Sequence[Number], lower: Sequence[Number], z: Number) -> Number:
    """Return pFq(upper; lower; z). With p > q + 1 it diverges, but is still a formal series."""
    if len(upper) <= len(lower) + 1 or not isinstance(z, Series):
        return _built_in("hyper", upper, lower, z)

    def next_term(term: Number, n: int) -> Number:
        above = math.prod(cast(int, a) + n for a in upper)
        if is_zero(term * above):  # the series has ended
            return 0
        below = math.prod(cast(int, b) + n for b in lower)
        return divide(term * above, below * (n + 1))

    coefficients = accumulate(count(), next_term, initial=cast(Number, 1))
    return cast(Number, Series(coefficients, name=z._name)(z))


def _catalan_series(x: Number) -> Number:
    return 2 / (1 + sqrt(1 - 4 * x))


def _of_modulus(name: str) -> NamedFunction:
    """Return a complete elliptic integral as a function of the modulus k, and not of m = k²."""
    return NamedFunction(f"Elliptic{name[-1].upper()}", lambda k: _built_in(name, k * k))


DOUBLE_FACTORIAL = _on_integers("factorial2", _double_factorial, -1, _MAX_COUNTED)
DIVISOR_SIGMA = _on_integers("divisor_sigma", _divisor_sigma, 0, arity=2)
HYPERGEOMETRIC = NamedFunction("hypergeom", _hypergeometric, (3,))
DEDEKIND_ETA = NamedFunction("eta", theta.dedekind_eta)
EULER_PRODUCT = NamedFunction("eta", theta.pari_eta)
_FIBONACCI = NamedFunction("fibonacci", partial(_built_in, "fibonacci"))
_SIGMA = _on_integers("sigma", lambda n: n.divisor_sigma(1))
_TAU = _on_integers("tau", lambda n: n.divisor_sigma(0))
_CATALAN = _counting("Catalan", lambda n: fmpz.bin_uiui(2 * n, n) // (n + 1))
_BINOMIAL = NamedFunction("binomial", partial(_built_in, "binomial"), (2,))

_THETA_FUNCTIONS = [
    _Row("phi", _RAMANUJAN, NamedFunction("phi", theta.phi), True),
    _Row("psi", _RAMANUJAN, NamedFunction("psi", theta.psi), True),
    _Row("chi", _RAMANUJAN, NamedFunction("chi", theta.chi), True),
    _Row("f", _RAMANUJAN, NamedFunction("f", theta.ramanujan_f, (1, 2)), True),
    _Row("eta", "Dedekind|eta f", DEDEKIND_ETA),
    _Row("(jacobi)?theta_?2", _JACOBI, _jacobi(2)),
    _Row("(jacobi)?theta_?3", _JACOBI, _jacobi(3)),
    _Row("(jacobi)?theta_?4", _JACOBI, _jacobi(4)),
    _Row("a", "cubic", NamedFunction("a", theta.cubic_a), True),
    _Row("b", "cubic", NamedFunction("b", theta.cubic_b), True),
    _Row("c", "cubic", NamedFunction("c", theta.cubic_c), True),
]
_OTHER_SERIES = [
    _Row("EllipticK", "elliptic", _of_modulus("elliptic_k")),
    _Row("EllipticE", "elliptic", _of_modulus("elliptic_e")),
    _Row("AGM", "arithmetic", NamedFunction("AGM", _agm, (2,))),
    _Row("C|c", _CATALAN_GF, NamedFunction("CatalanGF", _catalan_series), True),
]
_ARITHMETIC_FUNCTIONS = [
    _Row("phi|eulerphi|totient", "totient|A000010", _on_integers("phi", fmpz.euler_phi)),
    _Row("mu|moe?bius(mu)?", "M(oe|o|ö)bius|A008683", _on_integers("mu", fmpz.moebius_mu)),
    _Row("sigma", "sum of (the )?divisors|A000203", _SIGMA),
    _Row("tau|d|numdiv", "number of (the )?divisors|A000005", _TAU),
    _Row("(?-i:omega)", "distinct prime|A001221", _on_integers("omega", lambda n: len(n.factor()))),
    _Row(
        "bigomega|(?-i:Omega)",
        "multiplicity|A001222",
        _on_integers("bigomega", _count_prime_factors),
    ),
    _Row("prime|ithprime", "prime|A000040", _on_integers("prime", nth_prime, most=_MAX_COUNTED)),
    _Row("kronecker(symbol)?", "Kronecker", _of_two_integers("Kronecker", _kronecker)),
    _Row("gcd", "greatest", _of_two_integers("gcd", fmpz.gcd)),
    _Row("lcm", "least", _of_two_integers("lcm", fmpz.lcm)),
]
_COUNTING_NUMBERS = [
    _Row("C", "binomial", _BINOMIAL),
    _Row("catalan(number)?", "Catalan|A000108", _CATALAN),
    _Row("C|c", r"^(?!.*(g\.f|generating)).*(Catalan number|A000108)", _CATALAN, True),
    _Row("bell", "Bell|A000110", _counting("Bell", fmpz.bell_number)),
    _Row("lucas", "Lucas|A000032", _counting("Lucas", _lucas)),
    _Row("F", r"^(?!.*(g\.f|generating)).*(Fibonacci number|A000045)", _FIBONACCI, True),
    _Row("stirling_?2", "second|A008277|A048993", _counting("Stirling2", fmpz.stirling_s2, 2)),
]
_TABLE = _THETA_FUNCTIONS + _OTHER_SERIES + _ARITHMETIC_FUNCTIONS + _COUNTING_NUMBERS


def adds_nothing(description: str) -> bool:
    """Return whether a description has only the words that our functions are usually given.

    "The number of odd divisors" and "the number of divisors of k^2" have more.
    """
    words = re.findall(
        r"g\.f|[^\W\d_]{2,}(?![\w(])|[\^_+*/]", re.sub(r"\b\w+_\d\b", "", description)
    )
    return all(word.lower() in _USUAL_WORDS for word in words)


class Vocabulary:
    """The table as it applies to one line.

    Args:
        descriptions: What the line's prose says that each of some names is.
        applied: The names that the line applies to arguments.
    """

    def __init__(self, descriptions: Mapping[str, str], applied: set[str]) -> None:
        self.descriptions = descriptions
        is_named = any(_RAMANUJAN in description for description in descriptions.values())
        # Alone, phi or psi may be another function. Together, they are Ramanujan's.
        self.is_about_ramanujan = is_named or len(applied & _THETA_NAMES) > 1

    def function(self, name: str, arity: int) -> NamedFunction | None:
        """Return the function that the name means with so many arguments, if the table has it."""
        for row in _TABLE:
            is_spelt = re.fullmatch(row.spellings, name, re.IGNORECASE if len(name) > 1 else 0)
            if is_spelt and arity in row.function.arities and self._fits(row, name):
                return row.function
        return None

    def _fits(self, row: _Row, name: str) -> bool:
        description = self.descriptions.get(name)
        if description is not None:
            is_known_as = re.search(row.known_as, description, re.IGNORECASE) is not None
            return is_known_as and adds_nothing(description)
        if row.known_as == _RAMANUJAN:
            return self.is_about_ramanujan
        return not row.needs_description
