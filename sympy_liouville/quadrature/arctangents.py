"""atan(A/B) without its jumps at the zeros of B, as a sum of arctangents of polynomials.

If B·D − A·C = 1, then atan(A/B) and atan(A·D + B·C) + atan(D/C) have the same derivative, and D/C
is of lower degree (Rioboo; see Bronstein, "Symbolic Integration I", section 2.8).
"""

from __future__ import annotations

from ..algebra.fraction import Frac
from ..algebra.polynomials import coefficients, degree


def _divided(a: Frac, b: Frac, index: int) -> tuple[Frac, Frac]:
    """The quotient and remainder of polynomials in one generator."""
    g, quotient = Frac(a.num.context().gen(index)), a * 0
    lead = Frac(coefficients(b.num, index)[-1], b.den)
    while a and (excess := degree(a.num, index) - degree(b.num, index)) >= 0:
        term = Frac(coefficients(a.num, index)[-1], a.den) / lead * g**excess
        quotient, a = quotient + term, a - term * b
    return quotient, a


def _bezout(a: Frac, b: Frac, index: int) -> tuple[Frac, Frac]:
    """(s, t) with s·a + t·b = 1, for coprime polynomials."""
    if not b:
        return 1 / a, b
    quotient, remainder = _divided(a, b, index)
    s, t = _bezout(b, remainder, index)
    return t, s - quotient * t


def polynomial_arguments(w: Frac, square: Frac, index: int) -> list[Frac]:
    """Polynomials p such that Σ atan(p/r) differs from atan(w/r) by steps, for r² = `square`."""
    if not degree(w.den, index):
        return [w] if degree(w.num, index) > 0 else []
    if degree(w.num, index) < degree(w.den, index):
        return polynomial_arguments(-square / w, square, index)
    a, b = Frac(w.num), Frac(w.den)
    minus_c, d = _bezout(a, b, index)
    return [a * d - square * b * minus_c, *polynomial_arguments(-d / minus_c, square, index)]
