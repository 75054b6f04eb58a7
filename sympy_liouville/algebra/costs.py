"""What the calls into FLINT cost, in the units of `control.budget`.

Each function pays for a call before it is made. A call cannot be interrupted, so one that would be
too long for any time limit is refused by the size of its input.
"""

from __future__ import annotations

import math
from typing import Any

from flint import fmpq, nmod_mat

from ..control.budget import spend
from ..control.errors import TooLarge
from .polynomials import Poly, degree

# No call may be too long for the time limit to wait on.
_MOST_PER_CALL = 1_500_000
_PER_CALL, _PER_SPARSE_PAIR, _PER_DENSE_PAIR, _PER_CELL = 8, 0.06, 0.004, 0.3
_FEWEST_PAIRS, _FEW_PAIRS, _CHEAP_BITS = 3, 10_000, 256
_MODERATE_DEGREE, _MAX_GCD_DEGREE, _SAMPLED_TERMS = 24, 400, 8
_UNITS_PER_ENTRY, _UNITS_PER_ELIMINATION_STEP = 0.25, 4e-4
_MAX_ENTRIES = 6_000_000
_MAX_RESULTANT_UNITS = 1_500_000
_MAX_SUBSTITUTED_BITS = 2_000_000_000


def afford(a: Poly, b: Poly, *, gcd: bool = True) -> None:
    """Pay for a product or gcd; refuse one so large that the time limit could not cut it short."""
    if (pairs := len(a) * len(b)) <= _FEWEST_PAIRS:
        spend(_PER_CALL)
        return
    units = _PER_CALL + pairs * _PER_SPARSE_PAIR
    if pairs > _FEW_PAIRS:
        cells = math.prod(int(m + n) + 1 for m, n in zip(a.degrees(), b.degrees(), strict=True))
        units = min(units, min(cells, pairs) * _PER_CELL + pairs * _PER_DENSE_PAIR)
        units *= words(a) * words(b) ** 0.5
    if gcd and (lower := min(a.total_degree(), b.total_degree())) > _MODERATE_DEGREE:
        units += _interpolation(a, b, int(lower))
    if units > _MOST_PER_CALL:
        raise TooLarge("a polynomial grew past the limit on terms and degree")
    spend(units)


def _interpolation(a: Poly, b: Poly, lower: int) -> float:
    """The cost of a gcd in several variables follows the degree and the digits, not the terms."""
    shared = (min(m, n) for m, n in zip(a.degrees(), b.degrees(), strict=True))
    if min(len(a), len(b)) == 1 or sum(3 * degree > lower for degree in shared) < 2:
        return 0
    by_digits = (words(a) * words(b) - 1) * lower**2 * _PER_SPARSE_PAIR
    return by_digits + _MOST_PER_CALL * (lower / _MAX_GCD_DEGREE) ** 4


def words(poly: Poly) -> float:
    """How much dearer its numbers make a polynomial, going by a few of them."""
    places = range(0, len(poly), 1 + len(poly) // _SAMPLED_TERMS)
    bits = max(map(fmpq.height_bits, map(poly.coefficient, places)), default=0)
    return max(1, int(bits) / _CHEAP_BITS)


def raised(poly: Poly, exponent: int) -> Poly:
    """By squaring, so that each product is paid for."""
    if len(poly) <= 1 or exponent <= 1:
        return poly**exponent
    half = raised(poly, exponent // 2)
    afford(half, half, gcd=False)
    return half * half * poly if exponent % 2 else half * half


def divides(factor: Poly, poly: Poly) -> bool:
    afford(factor, poly)
    return bool((poly % factor).is_zero())


def series_product(precision: int, shorter: int | None = None) -> float:
    """The cost of one product of series. `shorter` is the length of the shorter factor."""
    return 2 + precision * math.sqrt(precision if shorter is None else shorter) / 100


def afford_elimination(rows: int, columns: int) -> None:
    """Pay for building a matrix modulo a prime, and for its echelon form."""
    entries = rows * columns
    if entries > _MAX_ENTRIES:
        raise TooLarge("a linear system grew past the limit on size")
    spend(10 + entries * (_UNITS_PER_ENTRY + _UNITS_PER_ELIMINATION_STEP * min(rows, columns)))


def matrix(rows: list[list[Any]], prime: int) -> Any:
    """A matrix that is about to be reduced."""
    afford_elimination(len(rows), len(rows[0]) if rows else 0)
    return nmod_mat(rows, prime)


def afford_roots(degree: int) -> None:
    """Pay for the roots of a polynomial modulo a prime: a squaring for each bit of the prime."""
    spend(61 * 4 * (series_product(degree) - 1.7))


def product(a: Poly, b: Poly) -> Poly:
    if a.is_one() or b.is_one():
        return b if a.is_one() else a
    afford(a, b, gcd=False)
    return a * b


def substituted(poly: Poly, point: dict[int, int]) -> Poly:
    """The polynomial with integers of up to 30 bits for some generators."""
    bits = 30 * len(poly) * sum(max(degree(poly, i), 0) for i in point)
    if bits > _MAX_SUBSTITUTED_BITS:
        raise TooLarge("an intermediate result grew past the limit on size")
    spend(5 + len(poly) * 0.3 + bits / 5000)
    return poly.subs(point)


def resultant_terms(f: Poly, g: Poly, index: int) -> int:
    """A bound on the number of terms of the resultant."""
    m, n = degree(f, index), degree(g, index)
    degrees = zip(f.degrees(), g.degrees(), strict=True)
    box = math.prod(1 + n * int(a) + m * int(b) for k, (a, b) in enumerate(degrees) if k != index)
    return min(box, math.comb(len(f) + n - 1, n) * math.comb(len(g) + m - 1, m))


def resultant(f: Poly, g: Poly, index: int) -> Poly | None:
    """The resultant by a generator that both hold; None if it would take too long."""
    m, n = degree(f, index), degree(g, index)
    terms = resultant_terms(f, g, index)
    digits = 1 + (n * _bits(f) + m * _bits(g)) / 200
    units = 30 + min(terms, 10**9) * (10 + (m * n) ** 1.5) * digits / 60
    if units > _MAX_RESULTANT_UNITS:
        return None
    spend(units)
    return f.resultant(g, index)


def _bits(poly: Poly) -> int:
    return max(int(c.height_bits()) for c in poly.coeffs())
