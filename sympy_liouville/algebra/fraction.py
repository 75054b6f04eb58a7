"""Rational functions over Q, as reduced pairs of FLINT polynomials."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any

from flint import fmpq

from .costs import afford, product, raised
from .polynomials import Poly, Ring, collect, degree, occurring

_LOW_DEGREE = 2
_NUMBERS = (int, fmpq)


class Frac:
    """num/den in lowest terms, with den monic."""

    __slots__ = ("_generators", "den", "num")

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
        self._generators: frozenset[int] | None = None

    def _coerce(self, other: Any) -> Frac:
        if isinstance(other, Frac):
            return other
        return Frac(self.num.context().constant(other) if isinstance(other, _NUMBERS) else other)

    def __add__(self, other: Any) -> Frac:
        if type(other) is not Frac:
            if isinstance(other, _NUMBERS):
                return _lowest(self.num + self.den * other, self.den) if other else self
            other = Frac(other)
        if self.num.is_zero():
            return other
        if other.num.is_zero():
            return self
        if self.den == other.den:
            return Frac(self.num + other.num, self.den)
        afford(self.num, other.den)
        afford(other.num, self.den)
        if self.den.is_one() or other.den.is_one():
            return _lowest(self.num * other.den + other.num * self.den, self.den * other.den)
        afford(self.den, other.den)
        common = self.den.gcd(other.den)
        if common.is_one():
            return _lowest(self.num * other.den + other.num * self.den, self.den * other.den)
        mine, theirs = self.den / common, other.den / common
        num = self.num * theirs + other.num * mine
        shared = num.gcd(common)
        return _lowest(num / shared, mine * (other.den / shared))

    __radd__ = __add__

    def __neg__(self) -> Frac:
        return _lowest(-self.num, self.den)

    def __sub__(self, other: Any) -> Frac:
        return self + -other

    def __rsub__(self, other: Any) -> Frac:
        return -self + other

    def __mul__(self, other: Any) -> Frac:
        if type(other) is not Frac:
            if isinstance(other, _NUMBERS):
                return _lowest(self.num * other, self.den) if other else self._coerce(0)
            other = Frac(other)
        a, b, c, d = self.num, self.den, other.num, other.den
        if a.is_zero() or (c.is_one() and d.is_one()):
            return self
        if c.is_zero() or (a.is_one() and b.is_one()):
            return other
        if b.is_one() and d.is_one():
            afford(a, c, gcd=False)
            return _lowest(a * c, b)
        afford(a if len(a) >= len(b) else b, c if len(c) >= len(d) else d)
        if not (common := a.gcd(d)).is_one():
            a, d = a / common, d / common
        if not (common := c.gcd(b)).is_one():
            c, b = c / common, b / common
        return _lowest(a * c, b * d)

    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> Frac:
        other = self._coerce(other)
        if other.num.is_one() and other.den.is_one():
            return self
        return self * Frac(other.den, other.num, reduced=True)

    def __rtruediv__(self, other: Any) -> Frac:
        return self**-1 * other

    def __pow__(self, power: int) -> Frac:
        if power < 0:
            return Frac(raised(self.den, -power), raised(self.num, -power), reduced=True)
        return self if power == 1 else _lowest(raised(self.num, power), raised(self.den, power))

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

    def generators(self) -> frozenset[int]:
        if self._generators is None:
            self._generators = frozenset(occurring(self.num) | occurring(self.den))
        return self._generators

    def degree(self, index: int) -> int:
        return max(degree(self.num, index), degree(self.den, index))

    def derivative(self, index: int) -> Frac:
        """The formal partial derivative by one generator."""
        if self.den.is_one():
            return _lowest(self.num.derivative(index), self.den)
        afford(self.num, self.den)
        num = self.num.derivative(index) * self.den - self.num * self.den.derivative(index)
        return Frac(num, self.den**2)

    def substitute(self, values: Mapping[int, Frac]) -> Frac:
        """Replace some generators, all at once."""
        if not self.generators() & values.keys():
            return self
        target = self.num.context()
        images = [values.get(i, own) for i, own in enumerate(generators_of(target))]
        return self.compose(images, target)

    def compose(self, images: list[Frac], target: Ring) -> Frac:
        """Replace every generator by its image, which may lie in another ring."""
        above = _compose(self.num, images, target)
        return above if self.den.is_one() else above / _compose(self.den, images, target)


def _lowest(num: Poly, den: Poly) -> Frac:
    """For a pair that is in lowest terms, with den monic."""
    fraction = object.__new__(Frac)
    fraction.num, fraction.den, fraction._generators = num, den, None
    return fraction


@cache
def generators_of(target: Ring) -> tuple[Frac, ...]:
    return tuple(map(Frac, target.gens()))


@cache
def _same_places(size: int) -> dict[int, int]:
    return {i: i for i in range(size)}


def _compose(poly: Poly, images: list[Frac], target: Ring) -> Frac:
    tops = [image.num for image in images]
    # FLINT would raise a sum to a high power in one call: here each product is paid for.
    present = {i: int(d) for i, d in enumerate(poly.degrees()) if d > 0}
    steep = {i for i, d in present.items() if d > _LOW_DEGREE and len(tops[i]) > 1}
    fractional = [i for i in present if not images[i].den.is_one() or i in steep]
    if not fractional:
        return Frac(poly.compose(*tops, ctx=target))
    degrees = [present[i] for i in fractional]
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
        if multiple.is_one():
            multiple = fraction.den
        elif not fraction.den.is_one() and fraction.den != multiple:
            afford(multiple, fraction.den)
            multiple *= fraction.den / fraction.den.gcd(multiple)
    return multiple


def over(fraction: Frac, den: Poly) -> Poly:
    """The numerator, when the fraction is written over this multiple of its denominator."""
    return fraction.num if fraction.den == den else product(fraction.num, den / fraction.den)
