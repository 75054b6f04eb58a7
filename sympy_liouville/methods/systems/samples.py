"""Elements of a field as lists of their values at random points modulo a prime."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence

from flint import nmod_mat

from ...algebra.differential import Field
from ...algebra.fraction import Frac
from ...algebra.modular import random_points, specializations
from ...algebra.polynomials import Poly
from ...control.budget import spend

Values = list[int]
# The entries of a vector that are not zero, by position.
Sparse = dict[int, int]

_UNITS_PER_PRODUCT, _UNITS_PER_ENTRY, _UNITS_PER_CUBE = 0.2, 0.3, 6e-4


class Samples:
    """The constants keep one value at all points, so a relation shows over their field."""

    def __init__(self, field: Field) -> None:
        self.field = field
        at = next(specializations(field, set(range(field.spare)) - field.variables))
        self.prime = at.prime
        self._source = random_points(field, set(field.variables), at)
        self._points: list[list[int]] = []

    def times(self, left: Values, right: Values) -> Values:
        spend(_UNITS_PER_PRODUCT * len(left))
        p = self.prime
        return [a * b % p for a, b in zip(left, right, strict=False)]

    def _polynomial(self, poly: Poly, count: int) -> Values:
        p, total = self.prime, [0] * count
        powers: dict[tuple[int, int], Values] = {}
        for exponents, c in poly.terms():
            term = [int(c.p) * pow(int(c.q), -1, p) % p] * count
            for i, k in enumerate(exponents):
                if k:
                    if (i, k) not in powers:
                        powers[i, k] = [pow(x[i], int(k), p) for x in self._points[:count]]
                    term = self.times(term, powers[i, k])
            total = [a + b for a, b in zip(total, term, strict=True)]
        return [a % p for a in total]

    def values(self, element: Frac, count: int) -> Values:
        """At the first `count` points."""
        self._points += itertools.islice(self._source, max(0, count - len(self._points)))
        above = self._polynomial(element.num, count)
        if element.den.is_one():
            return above
        below = self._polynomial(element.den, count)
        if not all(below):
            raise ZeroDivisionError("a random point is a pole")
        spend(3 * count)
        return self.times(above, [pow(b, -1, self.prime) for b in below])

    def matrix(self, columns: Sequence[Values], height: int) -> nmod_mat:
        spend(_UNITS_PER_ENTRY * len(columns) * height + _UNITS_PER_CUBE * len(columns) ** 3)
        entries = [entry for column in columns for entry in column[:height]]
        return nmod_mat(len(columns), height, entries, self.prime).transpose()


def null_vectors(matrix: nmod_mat) -> Iterator[Sparse]:
    """A basis of the null space. Each vector ends in a 1, at a column that the others lack."""
    echelon, rank = matrix.rref()
    if rank == matrix.ncols():
        return
    pivots: list[int] = []
    for j in range(matrix.ncols()):
        if len(pivots) < rank and echelon[len(pivots), j]:
            pivots.append(j)
            continue
        spend(len(pivots))
        entries = ((pivot, int(-echelon[i, j])) for i, pivot in enumerate(pivots))
        yield {pivot: entry for pivot, entry in entries if entry} | {j: 1}


class Span:
    """The gradients of known integrals at one point: a test of independence before any lifting."""

    def __init__(self, prime: int, rows: Sequence[Values] = ()) -> None:
        self.prime, self.rows = prime, list(rows)

    def lacks(self, row: Values) -> bool:
        spend(_UNITS_PER_ENTRY * len(row) * (1 + len(self.rows)))
        return bool(nmod_mat([*self.rows, row], self.prime).rank() > len(self.rows))

    def add(self, row: Values) -> None:
        if self.lacks(row):
            self.rows.append(row)
