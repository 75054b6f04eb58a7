"""Rational functions over Q, as reduced pairs of FLINT polynomials."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any

from flint import fmpq

from .costs import afford, raised
from .polynomials import Poly, Ring, collect, degree, occurring

_LOW_DEGREE = 2


class Frac:
    """num/den in lowest terms, with den monic."""

    __slots__ = ("den", "num")

    def __init__(self, num: Poly, den: Poly = None, *, reduced: bool = False) -> None:
        if den is None:
            den = num**0
        elif not den.is_one():
            if den.is_zero():
                raise ZeroDivisionError("division by zero")
            if not reduced:
                afford(num, den)
                common = num.gcd(den)
                if not common.is_one():
                    num, den = num / common, den / common
            lead = den.leading_coefficient()
            if lead != 1:
                num, den = num / lead, den / lead
        self.num = num
        self.den = den

    def _coerce(self, other: Any) -> Frac:
        if isinstance(other, Frac):
            return other
        return Frac(self.num.context().constant(other) if isinstance(other, int | fmpq) else other)

    def __add__(self, other: Any) -> Frac:
        other = self._coerce(other)
        if not self:
            return other
        if not other:
            return self
        if self.den == other.den:
            return Frac(self.num + other.num, self.den)
        afford(self.num, other.den)
        afford(other.num, self.den)
        if self.den.is_one() or other.den.is_one():
            num = self.num * other.den + other.num * self.den
            return Frac(num, self.den * other.den, reduced=True)
        afford(self.den, other.den)
        common = self.den.gcd(other.den)
        mine, theirs = self.den / common, other.den / common
        num = self.num * theirs + other.num * mine
        shared = num.gcd(common)
        return Frac(num / shared, mine * (other.den / shared), reduced=True)

    __radd__ = __add__

    def __neg__(self) -> Frac:
        return Frac(-self.num, self.den, reduced=True)

    def __sub__(self, other: Any) -> Frac:
        return self + -other

    def __rsub__(self, other: Any) -> Frac:
        return -self + other

    def __mul__(self, other: Any) -> Frac:
        other = self._coerce(other)
        if not self:
            return self
        if not other:
            return other
        if self.den.is_one() and other.den.is_one():
            afford(self.num, other.num, gcd=False)
            return Frac(self.num * other.num, self.den, reduced=True)
        afford(max(self.num, self.den, key=len), max(other.num, other.den, key=len))
        left, right = self.num.gcd(other.den), other.num.gcd(self.den)
        if left.is_one() and right.is_one():
            return Frac(self.num * other.num, self.den * other.den, reduced=True)
        num = (self.num / left) * (other.num / right)
        return Frac(num, (self.den / right) * (other.den / left), reduced=True)

    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> Frac:
        return self * self._coerce(other) ** -1

    def __rtruediv__(self, other: Any) -> Frac:
        return self**-1 * other

    def __pow__(self, power: int) -> Frac:
        if power < 0:
            return Frac(raised(self.den, -power), raised(self.num, -power), reduced=True)
        return Frac(raised(self.num, power), raised(self.den, power), reduced=True)

    def __bool__(self) -> bool:
        return not self.num.is_zero()

    def __eq__(self, other: object) -> bool:
        other = self._coerce(other)
        return bool(self.num == other.num and self.den == other.den)

    def __repr__(self) -> str:
        return f"({self.num})/({self.den})"

    def __len__(self) -> int:
        """The number of terms: a measure of size."""
        return len(self.num) + len(self.den)

    def number(self) -> Any:
        """The value as an `fmpq`, or None if this is no rational number."""
        if not (self.den.is_one() and self.num.is_constant()):
            return None
        return self.num.leading_coefficient() if self else fmpq(0)

    def residue(self, point: list[int], p: int) -> int:
        """The value modulo p, given a number for every generator."""
        num, den = self.num(*point), self.den(*point)
        if not (below := int(num.q * den.p % p)):
            raise ZeroDivisionError("the random point is a pole")
        return int(num.p * den.q % p) * pow(below, -1, p) % p

    def projected(self, target: Ring) -> Frac:
        """The same in a ring with more generators, or without some that do not occur."""
        if (source := self.num.context()) is target:
            return self
        if self.num.is_constant() and self.den.is_one():
            return Frac(target.constant(self.number()))
        places = _same_places(min(source.nvars(), target.nvars()))
        num = self.num.project_to_context(target, mapping=places)
        if self.den.is_one():
            return Frac(num)
        return Frac(num, self.den.project_to_context(target, mapping=places), reduced=True)

    def terms(self) -> list[Frac]:
        """One fraction for each term of the numerator."""
        context = self.num.context()
        return [Frac(context.term(c, powers), self.den) for powers, c in self.num.terms()]

    def generators(self) -> set[int]:
        return occurring(self.num) | occurring(self.den)

    def degree(self, index: int) -> int:
        return max(degree(self.num, index), degree(self.den, index))

    def derivative(self, index: int) -> Frac:
        """The formal partial derivative by one generator."""
        afford(self.num, self.den)
        num = self.num.derivative(index) * self.den - self.num * self.den.derivative(index)
        return Frac(num, self.den**2)

    def substitute(self, values: Mapping[int, Frac]) -> Frac:
        """Replace some generators, all at once."""
        if not self.generators() & values.keys():
            return self
        target = self.num.context()
        images = [values.get(i, Frac(g)) for i, g in enumerate(target.gens())]
        return self.compose(images, target)

    def compose(self, images: list[Frac], target: Ring) -> Frac:
        """Replace every generator by its image, which may lie in another ring."""
        return _compose(self.num, images, target) / _compose(self.den, images, target)


@cache
def _same_places(size: int) -> dict[int, int]:
    return {i: i for i in range(size)}


def _compose(poly: Poly, images: list[Frac], target: Ring) -> Frac:
    tops = [image.num for image in images]
    # FLINT would raise a sum to a high power in one call: here each product is paid for.
    steep = {i for i, d in enumerate(poly.degrees()) if d > _LOW_DEGREE and len(tops[i]) > 1}
    fractional = [i for i in occurring(poly) if not images[i].den.is_one() or i in steep]
    if not fractional:
        return Frac(poly.compose(*tops, ctx=target))
    degrees = [degree(poly, i) for i in fractional]
    num = target.constant(0)
    for powers, coefficient in collect(poly, fractional).items():
        term = coefficient.compose(*tops, ctx=target)
        for i, power, top in zip(fractional, powers, degrees, strict=True):
            for factor in (raised(tops[i], power), raised(images[i].den, top - power)):
                afford(term, factor, gcd=False)
                term *= factor
        num += term
    den = target.constant(1)
    for i, top in zip(fractional, degrees, strict=True):
        den *= raised(images[i].den, top)
    return Frac(num, den)


def common_denominator(fractions: Iterable[Frac], target: Ring) -> Poly:
    multiple = target.constant(1)
    for fraction in fractions:
        if not fraction.den.is_one():
            afford(multiple, fraction.den)
            multiple *= fraction.den / fraction.den.gcd(multiple)
    return multiple
