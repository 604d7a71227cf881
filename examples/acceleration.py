"""Pi from Leibniz's series, by accelerating the stream of its partial sums.

The series of 4*atan(x) converges at x = 1, but a million terms give only six digits. Euler's
transform of a stream of sums converges faster, and can be applied to its own result again and
again. Wynn's epsilon algorithm does better still. Each is a line or two about whole streams.
"""

from fractions import Fraction
from itertools import pairwise
from operator import add, sub

from lazyseries import Series, Stream, atan, pi

Sums = Stream[Fraction]


def euler(sums: Sums) -> Sums:
    """Return Euler's transform: the first sum after 0, 1, 2, ... rounds of averaging neighbours."""

    def averages(row: Sums) -> Sums:
        return row.through(pairwise).map(lambda pair: sum(pair) / 2)

    return Stream.iterate(averages, sums).map(lambda row: row.head)


def wynn(sums: Sums) -> Sums:
    """Return the heads of the even columns of Wynn's table, which are Padé approximants."""

    def columns(before: Sums, column: Sums) -> Stream[Sums]:
        differences = column.drop(1).zip_with(sub, column)
        after = before.drop(1).zip_with(lambda e, difference: e + 1 / difference, differences)
        return Stream.cons(column, lambda: columns(column, after))

    return columns(Stream.repeat(Fraction(0)), sums)[::2].map(lambda column: column.head)


terms = (4 * atan(Series.variable())).terms()
sums = terms.map(lambda term: Fraction(term[1])).scan(add)

# Each of these is made from the same 21 terms.
for name, estimate in [("sums", sums[20]), ("Euler", euler(sums)[20]), ("Wynn", wynn(sums)[10])]:
    print(f"{name}: {float(estimate):.14f}, with an error of {float(abs(pi - estimate)):.0e}")
