"""What the integrals of a field are likely to be built from."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator

from ...algebra.costs import divides
from ...algebra.factoring import irreducibles
from ...algebra.fraction import Frac
from ...algebra.polynomials import Poly, degree
from ..vector_field import VectorField

_MAX_STATES_FOR_PAIRS = 6


def _poles(flow: VectorField) -> list[Poly]:
    return irreducibles((rate.den for rate in flow.rates), flow.moving)


def blocks(flow: VectorField) -> list[Frac]:
    """The states and functions, with a sine and a cosine in place of a tangent."""
    field, tangents = flow.field, dict(flow.tower.tangents())
    found, poles = [], _poles(flow)
    for i in flow.moving:
        u = field.generator(i)
        if i not in tangents:
            found.append(u)
            continue
        norm = 1 + u**2 * tangents[i]
        found += [(2 - norm) / norm, 2 * u / norm]
        is_unbounded = any(degree(rate.num, i) > degree(rate.den, i) for rate in flow.rates)
        if is_unbounded or not any(divides(pole, norm.num) for pole in poles):
            found.append(u)
    return found


def reciprocals(flow: VectorField) -> list[Frac]:
    """Of what the rates divide by: a radical for its radicand, a sine or cosine for its factors."""
    field, found, poles = flow.field, [], _poles(flow)

    def take(poly: Poly) -> bool:
        taken = [pole for pole in poles if divides(pole, poly)]
        poles[:] = [pole for pole in poles if pole not in taken]
        return bool(taken)

    for i in flow.moving:
        if i in field.roots and take(field.roots[i][1].num * field.ring.gen(i)):
            found.append(1 / field.generator(i))
    norms = {i: 1 + field.generator(i) ** 2 * sign for i, sign in flow.tower.tangents()}
    for i, norm in norms.items():
        take(norm.num)
        found += [norm / part for part in (2 * field.generator(i), 2 - norm) if take(part.num)]
    for pole in poles:
        reciprocal = 1 / Frac(pole)
        for i, norm in norms.items():
            reciprocal *= norm ** ((degree(pole, i) + 1) // 2)
        found.append(reciprocal)
    return found


def _likely_factors(flow: VectorField) -> Iterator[Poly]:
    field = flow.field
    yield from (field.ring.gen(i) for i in flow.moving)
    yield from (1 + sign * field.ring.gen(i) ** 2 for i, sign in flow.tower.tangents())
    yield from (rate.num for rate in flow.rates if rate)
    if flow.order <= _MAX_STATES_FOR_PAIRS:
        for u, v in itertools.combinations(field.coordinates[1:], 2):
            yield from ((u - v).num, (u + v).num, (u * u + v * v).num)


def invariant(flow: VectorField, polys: Iterable[Poly]) -> list[Poly]:
    """The irreducible factors that are Darboux polynomials."""
    factors = irreducibles(polys, flow.moving)
    return [v for v in factors if divides(v, flow.field.reduce(Frac(flow.total.cleared(v))).num)]


def visible_factors(flow: VectorField) -> list[Poly]:
    """The polynomials at hand whose logarithms may occur in an integral."""
    poles = _poles(flow)
    return poles + [v for v in invariant(flow, _likely_factors(flow)) if v not in poles]
