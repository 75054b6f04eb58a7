"""A general level, solved on the elements of the tower in which its integral was checked.

Let I be rational in the unknown u, or a sum of logarithms of such with a part that is free of u.
Then I = C reads P = C·E, with P rational in u, and E free of it. If P is a Möbius function of
(u − s)ⁿ, then so is (u − s)ⁿ one of C·E. What needs an inverse function is left to `isolation`.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

from flint import fmpq
from sympy import Expr, S

from ..algebra.factoring import factorization
from ..algebra.fraction import Frac
from ..algebra.polynomials import Poly, coefficients, degree
from ..field.tower import Tower
from ..problem.building import exponential, multiply, power
from .curves import Curves, Moebius, power_of_each

MAX_JOINED_POWER = 12


class _Product:
    """P·(the factors `outside`) is constant."""

    def __init__(self, tower: Tower, inside: Frac) -> None:
        self.tower, self.inside = tower, inside
        self.outside: list[Expr] = []

    def include(self, base: Frac, exponent: Frac) -> None:
        number = exponent.number()
        if number is not None and number.q == 1 and abs(number) <= MAX_JOINED_POWER:
            self.inside *= base ** int(number.p)
        else:
            self.outside.append(power_of_each(self.tower.show(base), self.tower.show(exponent)))

    def growth(self) -> Expr:
        return power(multiply(*self.outside), S.NegativeOne)


def _of_logarithms(tower: Tower, integral: Frac, moved: frozenset[int]) -> _Product | None:
    field, generators = tower.field, tower.generators
    logarithms = [i for i in sorted(integral.generators()) if generators[i].kind == "log"]
    weights = {i: integral.derivative(i) for i in logarithms if i in field.variables}
    weights = {i: c for i, c in weights.items() if field.is_constant(c)}
    rest = sum((-c * field.generator(i) for i, c in weights.items()), integral)
    own = [c for i, c in weights.items() if i in moved]
    ratios = [(c / own[0]).number() for c in own]
    if not moved.isdisjoint(rest.generators()) or any(ratio is None for ratio in ratios):
        return None
    whole = math.lcm(*(int(ratio.q) for ratio in ratios))
    if whole * max(map(abs, ratios)) > MAX_JOINED_POWER:
        return None
    product, scale = _Product(tower, field.one), whole / own[0]
    for i, c in weights.items():
        product.include(tower.value(generators[i].arguments[0]), c * scale)
    if not field.is_constant(rest):
        product.outside.append(exponential(tower.display.summed(field.reduce(rest * scale))))
    return product


def _without_powers(product: _Product, index: int) -> _Product:
    """Qᵏ·f = C is Q = C·f^(−1/k), with another constant."""
    tower, inside = product.tower, product.inside
    if inside.degree(index) == 1 or not all(_is_power(p, index) for p in (inside.num, inside.den)):
        return product
    factors = factorization(inside.num)[1] + [(f, -k) for f, k in factorization(inside.den)[1]]
    if (common := math.gcd(*(k for f, k in factors if degree(f, index)))) == 1:
        return product
    root = _Product(tower, tower.field.one)
    for factor, k in factors:
        if not tower.field.is_constant(Frac(factor)):
            root.include(Frac(factor), tower.field.one * fmpq(k, common))
    root.outside += [power_of_each(factor, S.One / common) for factor in product.outside]
    return root


def _is_power(poly: Poly, index: int) -> bool:
    """A quick test that every perfect power passes."""
    own = degree(poly, index)
    return not own or 2 * degree(poly.gcd(poly.derivative(index)), index) >= own


@dataclass(frozen=True)
class TowerLevel:
    """`function` = C·`growth`. The generator at `index` is the unknown, and alone depends on it."""

    tower: Tower
    index: int
    function: Frac
    growth: Expr

    @classmethod
    def of(cls, tower: Tower, integral: Frac) -> TowerLevel | None:
        """None if the unknown is within some function other than those logarithms."""
        index, moved = len(tower.coordinates) - 1, tower.field.partials[-1].moved
        product: _Product | None = _Product(tower, integral)
        if integral.generators() & moved != {index}:
            product = _of_logarithms(tower, integral, moved)
        if product is None or product.inside.generators() & moved != {index}:
            return None
        product = _without_powers(product, index)
        return cls(tower, index, tower.field.reduce(product.inside), product.growth())

    @cached_property
    def _degree(self) -> int:
        return self.function.degree(self.index)

    def _parts(self, function: Frac) -> list[list[Frac]]:
        """The coefficients of the numerator, and those of the denominator."""
        pair = (coefficients(poly, self.index) for poly in (function.num, function.den))
        padding = [self.tower.field.zero] * (self._degree + 1)
        return [[*map(Frac, part), *padding[len(part) :]] for part in pair]

    @cached_property
    def _centred(self) -> tuple[Frac, list[list[Frac]]]:
        """s, and the coefficients in u − s, of which the second highest vanishes if it can."""
        field, n, parts = self.tower.field, self._degree, self._parts(self.function)
        *_, second, top = next(part for part in parts if part[n])
        if n == 1 or not second:
            return field.zero, parts
        centre = -second / top / n
        moved = self.function.substitute({self.index: field.generator(self.index) + centre})
        return centre, self._parts(field.reduce(moved))

    @property
    def needs_formula_for_cubics(self) -> bool:
        """Whether it is neither a shifted power nor quadratic in a power, and stays implicit."""
        n = self._degree
        inner = [k for part in self._parts(self.function) for k in range(1, n) if part[k]]
        return any(2 * k != n for k in inner) and self.curves() is None

    def curves(self) -> Curves | None:
        n, (centre, (above, below)) = self._degree, self._centred
        if any(above[1:n]) or any(below[1:n]):
            return None
        value = Moebius(-below[0], above[0], below[n], -above[n])
        return Curves(self.tower, centre, n, value, self.growth)
