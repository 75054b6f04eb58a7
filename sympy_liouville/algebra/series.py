"""Solutions of differential systems as power series modulo a prime, by Newton iteration.

The scheme is that of Bostan, Chyzak, Ollivier, Salvy, Schost and Sedoglavic, "Fast computation of
power series solutions of systems of differential equations".
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

from flint import nmod_poly

from ..control.budget import spend
from ..control.errors import TooLarge
from .costs import series_product
from .polynomials import Monomial

Series: TypeAlias = Any  # nmod_poly
Matrix: TypeAlias = list[list[Series]]
Terms: TypeAlias = Mapping[Monomial, int]

# Coefficients in one table of monomials, of 8 bytes each.
_MAX_STORED = 12_000_000


def product(left: Matrix, right: Matrix, precision: int) -> Matrix:
    result, cost = [], series_product(precision)
    for row in left:
        spend(cost * sum(map(bool, row)) * len(right[0]))
        total = [row[0] * 0] * len(right[0])
        for entry, other in zip(row, right, strict=True):
            if entry:
                for j, factor in enumerate(other):
                    if factor:
                        total[j] = total[j] + entry.mul_low(factor, precision)
        result.append(total)
    return result


def _difference(left: Matrix, right: Matrix) -> Matrix:
    return [
        [a - b for a, b in zip(row, other, strict=True)]
        for row, other in zip(left, right, strict=True)
    ]


class Fundamental:
    """The matrix with Y' = J·Y and Y(0) = 1, and its inverse, known to `precision` terms."""

    def __init__(self, size: int, prime: int) -> None:
        self._identity = [
            [nmod_poly([int(i == j)], prime) for j in range(size)] for i in range(size)
        ]
        self.matrix = self.inverse = self._identity
        self.precision = 1

    def extend(self, jacobian: Matrix, precision: int) -> None:
        while self.precision < precision:
            n = min(2 * self.precision, precision)
            slope = [[entry.derivative() for entry in row] for row in self.matrix]
            error = _difference(slope, product(jacobian, self.matrix, n - 1))
            self.matrix = _difference(self.matrix, self.solve(error, n))
            excess = _difference(product(self.matrix, self.inverse, n), self._identity)
            self.inverse = _difference(self.inverse, product(self.inverse, excess, n))
            self.precision = n

    def solve(self, forcing: Matrix, precision: int) -> Matrix:
        """X with X' = J·X + forcing and X(0) = 0, by variation of constants."""
        inner = product(self.inverse, forcing, precision - 1)
        return product(self.matrix, [[f.integral() for f in row] for row in inner], precision)


class Powers:
    """Monomials in some series, each computed once, by one product."""

    def __init__(self, values: Iterable[Series], precision: int, prime: int) -> None:
        self.values = list(values)
        self.precision = precision
        self._costs = [2 + series_product(precision, len(value)) for value in self.values]
        self._zero = nmod_poly([], prime)
        self._known = {(0,) * len(self.values): nmod_poly([1], prime)}

    def __getitem__(self, powers: Monomial) -> Series:
        if (known := self._known.get(powers)) is not None:
            return known
        if len(self._known) * self.precision > _MAX_STORED:
            raise TooLarge("a table of series grew past the limit on size")
        path = []
        while powers not in self._known:
            i = next(i for i, power in enumerate(powers) if power)
            path.append((powers, i))
            powers = (*powers[:i], powers[i] - 1, *powers[i + 1 :])
        series = self._known[powers]
        for powers, i in reversed(path):
            spend(self._costs[i])
            series = self._known[powers] = series.mul_low(self.values[i], self.precision)
        return series

    def evaluate(self, terms: Terms) -> Series:
        spend(len(terms) * (1.5 + self.precision / 150))
        total = self._zero
        for powers, coefficient in terms.items():
            total = total + self[powers] * coefficient
        return total


def invert(series: Series, precision: int) -> Series:
    if not series[0]:
        raise ZeroDivisionError("the random point is a pole")
    spend(2 * series_product(precision))
    return series.inverse_series_trunc(precision)


def differentiate(terms: Terms, position: int) -> dict[Monomial, int]:
    return {
        (*powers[:position], powers[position] - 1, *powers[position + 1 :]): c * powers[position]
        for powers, c in terms.items()
        if powers[position]
    }
