"""Specializations: a prime, and a residue for each constant of a field."""

from __future__ import annotations

import itertools
import random
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache

from flint import fmpz, nmod, nmod_mpoly_ctx, nmod_poly

from ..control.budget import spend
from .costs import afford_roots
from .differential import Field
from .fraction import Frac
from .polynomials import Monomial, Poly

# Primes that are 1 modulo this hold the roots of unity that the conjugates of radicals need.
_STRIDE = 5040 * 11 * 13
# Terms times degree.
_MAX_EXACT_EVALUATION = 20_000


@cache
def prime(position: int) -> int:
    """A fixed descending sequence of 61-bit primes."""
    candidate = prime(position - 1) if position else (1 << 61) // _STRIDE * _STRIDE + 1
    candidate -= _STRIDE
    while not fmpz(candidate).is_prime():
        candidate -= _STRIDE
    return candidate


class Compiled:
    """A polynomial laid out for quick reduction at many specializations."""

    def __init__(self, poly: Poly, variables: Sequence[int]) -> None:
        spend(len(poly) * (3 + len(variables)))
        others = [i for i, power in enumerate(poly.degrees()) if power > 0 and i not in variables]
        self._terms = [
            (
                tuple(int(powers[i]) for i in variables),
                int(c.p),
                int(c.q),
                [(i, int(powers[i])) for i in others if powers[i]],
            )
            for powers, c in poly.terms()
        ]

    def at(self, p: int, values: Mapping[int, int]) -> dict[Monomial, int]:
        spend(1 + len(self._terms))
        terms: dict[Monomial, int] = {}
        for key, value, den, rest in self._terms:
            if den != 1:
                value *= pow(den, -1, p)
            for i, power in rest:
                value *= pow(values[i], power, p)
            terms[key] = (terms.get(key, 0) + value) % p
        return terms


def residue(fraction: Frac, p: int, values: Mapping[int, int]) -> int:
    point = [values.get(i, 0) for i in range(fraction.num.context().nvars())]
    return evaluator(fraction, p)(point)


def evaluator(fraction: Frac, p: int) -> Callable[[list[int]], int]:
    """The value modulo p, as a function of a number for every generator."""
    top = max(fraction.num.total_degree(), fraction.den.total_degree())
    units = 5 + len(fraction) / 2

    def exactly(point: list[int]) -> int:
        spend(units)
        return fraction.residue(point, p)

    if len(fraction) * top <= _MAX_EXACT_EVALUATION:
        return exactly
    # The exact value would be a huge number, so the coefficients are reduced first.
    spend(10 * units)
    context = nmod_mpoly_ctx.get(("v", fraction.num.context().nvars()), modulus=p)
    num, den = (
        context.from_dict({m: int(nmod(c, p)) for m, c in part.terms()})
        for part in (fraction.num, fraction.den)
    )

    def modularly(point: list[int]) -> int:
        spend(units)
        return int(nmod(num(*point), p) / nmod(den(*point), p))

    return modularly


def with_roots(
    field: Field, indices: Sequence[int], p: int, values: dict[int, int]
) -> Iterator[dict[int, int]]:
    """Each way to extend `values` to these roots; none if a radicand is no power modulo p."""
    if not indices:
        yield values
        return
    index = next(i for i in indices if field.roots[i][1].generators() <= values.keys())
    q, radicand = field.roots[index]
    afford_roots(q)
    equation = nmod_poly([-residue(radicand, p, values) % p, *[0] * (q - 1), 1], p)
    rest = [i for i in indices if i != index]
    for root in sorted(int(root) for root, _ in equation.roots()):
        yield from with_roots(field, rest, p, {**values, index: root})


@dataclass(frozen=True)
class Specialization:
    prime: int
    values: dict[int, int]


def specializations(field: Field, constants: set[int], seed: int = 0) -> Iterator[Specialization]:
    """Random specializations of these constants, at most one for each prime."""
    chance = random.Random(seed)
    roots = sorted(constants & field.roots.keys())
    for position in itertools.count():
        if position > 400:
            return
        p = prime(position)
        for _ in range(8):
            free = {i: chance.randrange(p) for i in sorted(constants) if i not in roots}
            if (values := next(with_roots(field, roots, p, free), None)) is not None:
                yield Specialization(p, values)
                break


def random_points(field: Field, variables: set[int], at: Specialization) -> Iterator[list[int]]:
    """Values for all generators: those of `at`, and random ones for these variables."""
    chance, roots = random.Random(0), sorted(variables & field.roots.keys())
    failures = 0
    while failures < 2000:
        free = {i: chance.getrandbits(30) for i in sorted(variables) if i not in roots}
        values = next(with_roots(field, roots, at.prime, at.values | free), None)
        failures = failures + 1 if values is None else 0
        if values is not None:
            yield [values.get(i, 0) for i in range(field.ring.nvars())]
    raise ZeroDivisionError("the radicals have no point modulo this prime")
