"""Transseries, by the method of Joris van der Hoeven, "Meta-expansion of transseries".

A transseries is a possibly infinite sum of monomials made from x, exp and log, as x tends to +∞.
Transseries can be integrated, summed, composed and inverted, so they describe functions that have
no closed form. For the same reason the zero test of `explog` is not available, and something else
must deal with infinite cancellations.

The idea
--------
The paper treats a transseries f as numerical analysis treats a real number: as the limit of
approximations. Each approximation is a finite sum of monomials. Their differences are taken as the
coefficients of a power series in an extra variable z, called an *expander* of f, whose value at z =
1 is f. For 1/(x + 1) one expander is

    1/x - z/x² + z²/x³ - ...

Arithmetic on transseries is then ordinary arithmetic on lazy power series. The power of z says only
*when* a term arrives, and not how large it is. So a small term need not wait for infinitely many
larger ones. In 1/(1 - 1/x - exp(-x)) the term exp(-x) arrives together with 1/x, and it is in plain
view once the powers of x have been cancelled:

>>> from lazyseries.transseries import Transseries
>>> x = Transseries.variable()
>>> f = 1/(1 - 1/x - exp(-x)) - 1/(1 - 1/x)
>>> f.approximations()[1]
exp(-x)

The price is that no approximation says which of its terms are final. *Stabilisation* guesses: it
believes a term that has stayed the same through several approximations. That gives the dominant
term which division, log and exp need, and also a zero test. It can be wrong, if a term arrives very
late. Operations that change the expander but not its value, such as a delay by a power of z, are
the *meta-operations* with which a user can steer it.

Where a transseries does have a closed form, this library asks `explog` instead, so that the answer
is proved.

The modules
-----------
Read them in this order.

- `approximations` has expanders, and the linear operations on them.
- `stabilization` reads terms off an expander.
- `field` has powers, exp, log and composition.
- `calculus` has derivatives, integrals, sums, fixed points and inverses.
- `closed` keeps the closed form of a transseries that has one.
- `transseries` has the public class.
"""
