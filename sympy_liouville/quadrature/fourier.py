"""A polynomial in sines and cosines, written as a sum of single waves.

With t = tan(θ/2) and E = exp(iθ), t = i·(1 − E)/(1 + E) and 1 + t² = 4E/(1 + E)². The integral of a
product of waves has a denominator for each frequency, so this form is often far the shorter.
"""

from __future__ import annotations

from sympy import Add, Expr, cos, sin

from ..algebra.costs import divides
from ..algebra.differential import reduce_roots
from ..algebra.fraction import Frac
from ..algebra.polynomials import coefficients, collect, degree
from ..field.tower import Tower


def _in_exponentials(tower: Tower, element: Frac, index: int) -> tuple[Frac, int] | None:
    """(f, n) with element = f/Eⁿ. E takes the place of t, and the spare generator stands for i."""
    ring = tower.field.ring
    t, unit = ring.gen(index), ring.gen(tower.field.spare)
    den, n = element.den, 0
    while divides(1 + t**2, den):
        den, n = den / (1 + t**2), n + 1
    if degree(den, index) or degree(element.num, index) > 2 * n:
        return None
    parts = enumerate(coefficients(element.num, index))
    num = sum(c * (unit * (1 - t)) ** k * (1 + t) ** (2 * n - k) for k, c in parts)
    square = {tower.field.spare: (2, -tower.field.one)}
    return Frac(reduce_roots(Frac(num), square).num, den * 4**n, reduced=True), n


def as_waves(tower: Tower, element: Frac) -> tuple[Expr, int] | None:
    """The sum, and the number of terms in its coefficients. None if it is not such a polynomial."""
    field, present = tower.field, element.generators()
    indices = [i for i, sign in tower.tangents() if sign == 1 and i in present]
    indices.sort(key=lambda i: i not in field.variables)
    offsets = []
    for i in indices:
        if (found := _in_exponentials(tower, element, i)) is None:
            return None
        element, offset = found
        offsets.append(offset)
    angles = [2 * tower.generators[i].arguments[0] for i in indices]
    terms, count = [], 0
    for (*powers, is_imaginary), c in collect(element.num, [*indices, field.spare]).items():
        multiples = [power - offset for power, offset in zip(powers, offsets, strict=True)]
        if next(filter(None, multiples), 0) < 0:
            continue
        # Each term is joined by its conjugate.
        amplitude = Frac(c, element.den) * (-2 if is_imaginary else 1 + any(multiples))
        angle = Add(*(k * a for k, a in zip(multiples, angles, strict=True)))
        wave = (sin if is_imaginary else cos)(angle)
        terms.append(tower.display.summed(amplitude) * wave)
        count += len(amplitude)
    return Add(*terms), count
