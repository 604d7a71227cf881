"""Theta functions and Dedekind's eta, as power series in the nome q.

All come from Ramanujan's general theta function

    f(a, b) = Σ a**(n(n + 1)/2)·b**(n(n - 1)/2), over all integers n.

Where a and b are monomials, only about √N of the first N coefficients are not zero.
"""

from fractions import Fraction

from lazyseries.core.number.scalars import Number
from lazyseries.errors import DomainError, FormulaError
from lazyseries.series.series import Series


def _nome(value: Number) -> Series:
    """Return the argument of a theta function, once it is seen to be a series in the nome."""
    if not isinstance(value, Series):
        raise DomainError(f"a theta function takes a series such as q or -q^2, not {value}.")
    return value


def _check_not_half_period(q: Series) -> None:
    """Refuse theta_3(7*z), which some write for theta_3(q^7), where q = exp(πiz)."""
    multiple = q[1]
    if q._name not in ("q", "x") and type(multiple) is int and multiple > 1:
        raise FormulaError(
            f"{multiple}*{q._name} may be the nome, or stand for the nome q^{multiple}. "
            "Write the formula in q."
        )


def general_theta(a: Number, b: Number) -> Series:
    """Return Ramanujan's f(a, b), where a·b vanishes at 0."""
    zero = _nome(a * b) * 0

    def terms_at_n_and_minus_n(n: int) -> Number:
        larger, smaller = n * (n + 1) // 2, n * (n - 1) // 2
        return zero + a**larger * b**smaller + a**smaller * b**larger

    return 1 + Series.sum(terms_at_n_and_minus_n, 1)


def ramanujan_f(a: Number, b: Number | None = None) -> Series:
    """Return f(a, b), or f(a) = f(a, -a²). By Euler's pentagonal theorem f(-q) is Π(1 - qⁿ)."""
    return general_theta(a, -a * a if b is None else b)


def euler_product(q: Number) -> Series:
    """Return Π(1 - qⁿ)."""
    return ramanujan_f(-q)


def pari_eta(q: Number) -> Series:
    """Return Π(1 - qⁿ), which is what PARI calls eta(q)."""
    _check_not_half_period(_nome(q))
    return euler_product(q)


def dedekind_eta(q: Number) -> Series:
    """Return q**(1/24)·Π(1 - qⁿ)."""
    nome = _nome(q)
    _check_not_half_period(nome)
    if nome[nome.valuation()] != 1:
        raise DomainError("Dedekind's eta takes a power of the variable. For eta(-q), use f(q).")
    return nome ** Fraction(1, 24) * euler_product(nome)


def phi(q: Number) -> Series:
    """Return Ramanujan's φ(q) = Σ q**(n²), over all integers n."""
    return general_theta(q, q)


def psi(q: Number) -> Series:
    """Return Ramanujan's ψ(q) = Σ q**(n(n + 1)/2), over the natural numbers n."""
    return general_theta(q, q**3)


def chi(q: Number) -> Series:
    """Return Ramanujan's χ(q) = Π(1 + q**(2n + 1))."""
    return ramanujan_f(q) / euler_product(q * q)


def jacobi_theta(which: int, *arguments: Number) -> Series:
    """Return Jacobi's θ₂, θ₃ or θ₄ at z = 0. The arguments are q, or 0 and q."""
    *z, last = arguments
    if z not in ([], [0]):
        raise DomainError(f"theta_{which}(z, q) is known only at z = 0.")
    q = _nome(last)
    _check_not_half_period(q)
    if which == 2:
        return 2 * q ** Fraction(1, 4) * psi(q * q)
    return phi(q if which == 3 else -q)


def cubic_a(q: Number) -> Series:
    """Return the Borweins' a(q) = Σ q**(m² + mn + n²), which is b(q) + 3·c(q³)."""
    return (euler_product(q) ** 3 + 9 * q * euler_product(q**9) ** 3) / euler_product(q**3)


def cubic_b(q: Number) -> Series:
    """Return the Borweins' b(q) = η(q)³/η(q³)."""
    return euler_product(q) ** 3 / euler_product(q**3)


def cubic_c(q: Number) -> Series:
    """Return the Borweins' c(q) = 3·η(q³)³/η(q)."""
    return 3 * _nome(q) ** Fraction(1, 3) * euler_product(q**3) ** 3 / euler_product(q)
