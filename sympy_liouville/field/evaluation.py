"""The element for an expression that is rational in parts whose elements are known."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass

from flint import fmpq
from sympy import Expr

from ..algebra.costs import product
from ..algebra.differential import Roots, reduce_roots
from ..algebra.fraction import Frac
from ..algebra.polynomials import Poly, Ring
from ..control.errors import TooLarge, Unsupported
from ..problem.limits import MAX_DIGITS
from .rewriting import even_products, has_even_sines

_MAX_TERMS = 200_000
_BITS_PER_DIGIT = 3.33


def _number(expr: Expr) -> int | fmpq:
    return int(expr.p) if expr.q == 1 else fmpq(expr.p, expr.q)


@dataclass(slots=True)
class Evaluation:
    ring: Ring
    known: Mapping[Expr, Frac]
    roots: Roots

    def __call__(self, expr: Expr) -> Frac:
        if expr.is_Rational:
            return Frac(self.ring.constant(_number(expr)))
        if (element := self.known.get(expr)) is not None:
            return element
        if expr.is_Add:
            return self._sum(expr.args)
        try:
            return self._multiplicative(expr)
        except Unsupported:
            # A tower may hold a multiple of cos²x, and no cos x.
            if not has_even_sines(expr):
                raise
            return self(even_products(expr))

    def _multiplicative(self, expr: Expr) -> Frac:
        if expr.is_Mul:
            return self._product(expr.args)
        if not (expr.is_Pow and expr.args[1].is_Integer):
            raise Unsupported(f"{expr} is not in this tower")
        base, power = self(expr.args[0]), int(expr.args[1].p)
        _check_power(base, abs(power))
        return base**power

    def _sum(self, terms: tuple[Expr, ...]) -> Frac:
        whole, fractions = self.ring.constant(0), []
        for term in terms:
            if term.is_Rational:
                whole += _number(term)
            elif (element := self(term)).den.is_one():
                whole += element.num
            else:
                fractions.append(element)
        return sum(fractions, Frac(whole))

    def _product(self, factors: tuple[Expr, ...]) -> Frac:
        num = den = self.ring.constant(1)
        for factor in factors:
            if factor.is_Rational:
                num *= _number(factor)
                continue
            element = self(factor)
            num = _times(num, element.num)
            if not element.den.is_one():
                den = _times(den, element.den)
        return reduce_roots(Frac(num, den), self.roots)


def _times(a: Poly, b: Poly) -> Poly:
    if len(a) <= 1 or len(b) <= 1:
        return a * b
    if len(a) * len(b) > 50 * _MAX_TERMS:
        raise TooLarge(f"the input expands to over {_MAX_TERMS} terms")
    return product(a, b)


def _check_power(base: Frac, power: int) -> None:
    """Refuse a power whose expansion would be one long call that nothing can interrupt."""
    for poly in (base.num, base.den):
        if len(poly) > 1 and power > 1:
            if power * max(c.height_bits() for c in poly.coeffs()) > MAX_DIGITS * _BITS_PER_DIGIT:
                raise TooLarge(f"the input expands to numbers of over {MAX_DIGITS} digits")
            by_terms = math.comb(power + len(poly) - 1, power) if power > 2 else len(poly) ** 2
            if by_terms > _MAX_TERMS and _cells(poly, power) > _MAX_TERMS:
                raise TooLarge(f"the input expands to over {_MAX_TERMS} terms")


def _cells(poly: Poly, power: int) -> int:
    return math.prod(power * int(d) + 1 for d in poly.degrees())
