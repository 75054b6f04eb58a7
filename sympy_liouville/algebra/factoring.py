"""Factors of polynomials, as far as FLINT finds them quickly."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from typing import Any, TypeAlias

from flint import fmpq

from ..control.budget import spend
from .costs import afford, raised, words
from .fraction import Frac
from .polynomials import Poly, content, occurring

Factorization: TypeAlias = tuple[Any, list[tuple[Poly, int]]]

_FEW_TERMS = 40
# Factoring can take minutes past these degrees, even with few terms.
_MAX_FACTORED_DEGREE, _MAX_UNIVARIATE_DEGREE, _LOW_DEGREE = 64, 256, 2


def _is_quick_to_factor(poly: Poly) -> bool:
    degrees = [d for d in poly.degrees() if d > 0]
    if len(degrees) == 1:
        return bool(degrees[0] <= _MAX_UNIVARIATE_DEGREE)
    if words(poly) * int(poly.total_degree()) > _MAX_UNIVARIATE_DEGREE:
        return False
    is_flat = min(degrees) <= _LOW_DEGREE
    return bool(is_flat or poly.total_degree() <= _MAX_FACTORED_DEGREE)


def _in_stages(poly: Poly) -> Factorization:
    number, parts = poly.factor_squarefree()
    factors = []
    for part, power in parts:
        spend(int(part.total_degree()) ** 2)
        scale, found = part.factor() if _is_quick_to_factor(part) else (1, [(part, 1)])
        number *= scale**power
        factors += [(factor, power * k) for factor, k in found]
    return number, factors


def factorization(poly: Poly) -> Factorization:
    """The content and the irreducible factors, smallest first.

    A squarefree part of very high degree is left whole.
    """
    if len(poly) <= 1:
        return _of_term(poly)
    afford(poly, poly)
    total = poly.total_degree()
    is_low = total <= _LOW_DEGREE or (2 * total <= _MAX_FACTORED_DEGREE and words(poly) == 1)
    if is_low and len(poly) <= _FEW_TERMS:
        number, factors = _of_short(_Keyed(poly))
        return number, list(factors)
    return _in_order(*(poly.factor() if is_low else _in_stages(poly)))


def _of_term(poly: Poly) -> Factorization:
    if poly.is_zero():
        return fmpq(0), []
    generator = poly.context().gen
    factors = [(generator(i), int(k)) for i, k in enumerate(poly.monomial(0)) if k]
    return poly.leading_coefficient(), factors


def _in_order(number: Any, factors: list[tuple[Poly, int]]) -> Factorization:
    factors.sort(key=lambda pair: (len(pair[0]), pair[0].total_degree()))
    return number, [(factor, int(power)) for factor, power in factors]


class _Keyed(str):
    """A polynomial as the key of a cache. FLINT's own have no hash."""

    poly: Poly

    def __new__(cls, poly: Poly) -> _Keyed:
        key = super().__new__(cls, f"{poly.context().nvars()}:{poly}")
        key.poly = poly
        return key


@lru_cache(maxsize=512)
def _of_short(key: _Keyed) -> Factorization:
    """The search, the quadrature and the display all ask about the same few polynomials."""
    poly = key.poly
    common = poly.term_content()
    rest = poly / common
    if not _is_evidently_irreducible(rest):
        return _in_order(*poly.factor())
    number = content(rest)
    return number, [*_of_term(common)[1], (rest / number, 1)]


def _is_evidently_irreducible(poly: Poly) -> bool:
    """Linear in a generator, with a coefficient of one term. No generator may divide it."""
    linear = (i for i, own in enumerate(poly.degrees()) if own == 1)
    return any(len(poly.derivative(i)) in (1, len(poly) - 1) for i in linear)


def signed_factors(fraction: Frac) -> list[tuple[Poly, int]]:
    """The factors with their exponents, which are negative below the line. No content."""
    above, below = factorization(fraction.num)[1], factorization(fraction.den)[1]
    return above + [(factor, -count) for factor, count in below]


def irreducibles(polys: Iterable[Poly], indices: Iterable[int]) -> list[Poly]:
    """The distinct irreducible factors that involve one of the given generators."""
    wanted, found, seen = set(indices), [], []
    for poly in polys:
        if poly.is_one() or poly in seen or wanted.isdisjoint(occurring(poly)):
            continue
        seen.append(poly)
        for factor, _ in factorization(poly)[1]:
            if factor not in found and occurring(factor) & wanted:
                found.append(factor)
    return found


def split_power(fraction: Frac, exponent: int) -> tuple[Frac, Poly]:
    """(r, s) with fraction = r**exponent * s, and s a polynomial with no such power left in it."""
    whole = fraction.num * raised(fraction.den, exponent - 1)
    afford(whole, whole)
    number, factors = whole.factor_squarefree()
    target = whole.context()
    integer = number.p * number.q ** (exponent - 1)
    root, rest = target.constant(fmpq(1, number.q)), target.constant(1 if integer > 0 else -1)
    for factor, power in [*factors, *abs(integer).factor_smooth(20)]:
        root *= factor ** (power // exponent)
        rest *= factor ** (power % exponent)
    return Frac(root, fraction.den), rest
