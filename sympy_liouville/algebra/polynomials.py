"""FLINT's polynomials over Q, seen by some of their generators."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache, reduce
from itertools import compress, count
from typing import Any, TypeAlias

from flint import fmpq, fmpq_mpoly_ctx

from ..control.budget import spend

Poly: TypeAlias = Any  # fmpq_mpoly
Ring: TypeAlias = Any  # fmpq_mpoly_ctx
Monomial: TypeAlias = tuple[int, ...]

_PER_TERM = 6


@cache
def ring(size: int) -> Ring:
    return fmpq_mpoly_ctx.get(("g", size), "lex")


def occurring(poly: Poly) -> set[int]:
    if poly.is_one() or poly.is_zero():
        return set()
    return set(compress(count(), poly.degrees()))


def content(poly: Poly) -> fmpq:
    """The number that leaves the coefficients whole and coprime, and the first one positive."""
    first, *others = poly.coeffs()
    size = abs(reduce(fmpq.gcd, others, first))
    return size if first > 0 else -size


def degree(poly: Poly, index: int) -> int:
    return int(poly.degrees()[index])


def support(poly: Poly, indices: Iterable[int]) -> set[Monomial]:
    """The exponents that occur in the given generators."""
    indices = list(indices)
    return {tuple(int(powers[i]) for i in indices) for powers in poly.monoms()}


def monomial(target: Ring, indices: Iterable[int], powers: Monomial) -> Poly:
    exponents = [0] * target.nvars()
    for i, power in zip(indices, powers, strict=True):
        exponents[i] = power
    return target.term(exp_vec=tuple(exponents))


def collect(poly: Poly, indices: Iterable[int]) -> dict[Monomial, Poly]:
    """The coefficients of `poly` as a polynomial in the given generators."""
    indices = list(indices)
    spend(_PER_TERM * len(poly))
    groups: dict[Monomial, dict[Any, Any]] = {}
    for powers, coefficient in poly.terms():
        rest = list(powers)
        for i in indices:
            rest[i] = 0
        groups.setdefault(tuple(int(powers[i]) for i in indices), {})[tuple(rest)] = coefficient
    return {key: poly.context().from_dict(terms) for key, terms in groups.items()}


def coefficients(poly: Poly, index: int) -> list[Poly]:
    """The coefficients in one generator, lowest first."""
    generator, found = poly.context().gen(index), []
    while not poly.is_zero():
        poly, lowest = divmod(poly, generator)
        found.append(lowest)
    return found
