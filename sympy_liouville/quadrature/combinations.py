"""Combinations u of the coordinates, for integrals of the shape ∫g(u) du."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Iterable, Iterator, Sequence

from sympy import Add, Expr

from ..algebra.differential import Derivation, Field, combine
from ..algebra.factoring import irreducibles, split_power
from ..algebra.fraction import Frac
from ..algebra.linear import relations
from ..algebra.polynomials import Poly, coefficients, degree, occurring, support
from ..field.display import plain
from ..field.generators import BOUND, opaque
from ..field.tower import Tower

_MAX_CANDIDATES = 16


def _normal_variables(field: Field, pole: Poly) -> Iterator[Frac]:
    """If the pole's roots in some generator are constants, shifted and scaled: the unscaled one."""
    for i in sorted(occurring(pole) & field.variables, key=lambda i: degree(pole, i)):
        n, g = degree(pole, i), field.generator(i)
        if n < 3:
            continue
        for inverted in (False, True):
            poly = Frac(pole).substitute({i: 1 / g}).num if inverted else pole
            *_, second, lead = coefficients(poly, i)
            shift = Frac(second, lead * n)
            centred = Frac(poly, lead).substitute({i: g - shift})
            parts = [Frac(c, centred.den) for c in coefficients(centred.num, i)]
            w = (1 / g if inverted else g) + shift
            weights = [(n - k, c) for k, c in enumerate(parts[:-1]) if c]
            if len(weights) > 1 and weights[0][0] == weights[1][0] + 1:
                yield w * weights[1][1] / weights[0][1]
            elif weights:
                weight, c = weights[-1]
                scale, rest = split_power(c, weight)
                yield w / scale if field.is_constant(Frac(rest)) else w**weight / c


def _inner_polynomial(field: Field, pole: Poly) -> Iterator[Frac]:
    """u, if the pole is g(u) for polynomials g and u: its slopes then share the factor g′(u)."""
    present = sorted(occurring(pole) & field.variables)
    common = functools.reduce(lambda a, b: a.gcd(b), (pole.derivative(i) for i in present))
    if len(present) > 1 and occurring(common) & field.variables:
        u = pole * 0
        for i in present:
            u += (pole.derivative(i) / common - u.derivative(i)).integral(i)
        yield _without_constants(field, Frac(u))


def _sum_of_logarithms(tower: Tower, pole: Poly) -> Iterator[Frac]:
    """The one combination of several logarithms that the pole is a function of."""
    present = sorted(occurring(pole) & tower.field.variables)
    logarithms = [i for i in present if tower.generators[i].kind == "log"]
    slopes = {i: Frac(pole.derivative(i)) for i in logarithms}
    for i in logarithms[-1:]:
        ratios = {j: slope / slopes[i] for j, slope in slopes.items()}
        terms = [c * tower.field.generator(j) for j, c in ratios.items() if c.number() is not None]
        if len(terms) > 1:
            yield sum(terms, tower.field.zero)


def _is_homogeneous(poly: Poly, variables: Iterable[int]) -> bool:
    return len({sum(powers) for powers in support(poly, variables)}) == 1


def _without_constants(field: Field, u: Frac) -> Frac:
    for poly, sign in ((u.num, -1), (u.den, 1)):
        for factor, power in poly.factor()[1]:
            if not occurring(factor) & field.variables:
                u *= Frac(factor) ** (sign * int(power))
    return u / u.num.leading_coefficient()


def _proposals(tower: Tower, form: Sequence[Frac]) -> Iterator[Frac]:
    field = tower.field
    present = field.closure(set().union(*(f.generators() for f in form)), field.partials)
    arguments = [
        argument
        for kind in ("function", "exp", "tan", "tanh", "log", "root")
        for i in sorted(present & field.variables)
        if tower.generators[i].kind == kind
        for argument in tower.arguments(i)
    ]
    yield from arguments
    polys = [f.den for f in form] + [p for u in arguments for p in (u.num, u.den)]
    poles = irreducibles(polys, field.variables)
    for pole in poles:
        yield from _sum_of_logarithms(tower, pole)
        yield from _inner_polynomial(field, pole)
        yield from (_without_constants(field, u) for u in _normal_variables(field, pole))
    if len(form) > 1 and poles and all(_is_homogeneous(pole, field.variables) for pole in poles):
        yield field.coordinates[1] / field.coordinates[0]
    yield from map(Frac, poles)
    yield from (Frac(b, a) for a, b in itertools.combinations(poles, 2))
    yield from (Frac(a * b) for a, b in itertools.combinations(poles, 2))


def combinations(tower: Tower, form: Sequence[Frac]) -> Iterator[tuple[Frac, list[Frac]]]:
    """Likely u, each with its gradient."""
    seen: list[Frac] = []
    for u in _proposals(tower, form):
        if u not in seen and len(seen) < _MAX_CANDIDATES:
            gradient = tower.field.gradient(u)
            if sum(map(bool, gradient)) > 1:
                seen.append(u)
                yield u, gradient


def tangents(field: Field, gradient: Sequence[Frac]) -> list[tuple[int, Frac, Derivation]]:
    """The derivations ∂ⱼ + r·∂ₖ that kill u, each with j and r; k is u's last coordinate."""
    k = last_coordinate(gradient)
    found = []
    for j, slope in enumerate(gradient):
        if j != k:
            r = field.reduce(-slope / gradient[k])
            found.append((j, r, combine([(field.one, field.partials[j]), (r, field.partials[k])])))
    return found


def last_coordinate(gradient: Sequence[Frac]) -> int:
    return max(j for j, slope in enumerate(gradient) if slope)


def function_of(
    tower: Tower, g: Frac, u: Frac, killers: Sequence[Derivation], outer: Sequence[int] = ()
) -> Expr | None:
    """g as an expression in `BOUND`, which stands for u; None if it is not evidently one.

    g is an argument of the generators `outer`, so it may not be written in terms of them.
    """
    if g == u:
        return BOUND
    field = tower.field
    moving = frozenset().union(*(d.moved for d in killers))
    shown = list(tower.generators)
    if not u.generators() & moving:
        parts = ([g], [field.one])
    elif (found := _rational_in(field, g, u, moving)) is not None:
        parts = found
    else:
        return None
    for i in sorted(
        set().union(*(c.generators() for part in parts for c in part)) & field.variables
    ):
        generator = tower.generators[i]
        if field.generator(i) == u:
            shown[i] = opaque(BOUND)
            continue
        if i in outer:
            return None
        inner = [
            function_of(tower, tower.value(a), u, killers, [*outer, i])
            if a.has(*tower.coordinates)
            else a
            for a in generator.arguments
        ]
        if not inner or None in inner:
            return None
        shown[i] = opaque(generator.make(*inner))
    num, den = (Add(*(plain(c, shown) * BOUND**k for k, c in enumerate(p))) for p in parts)
    return num / den


def _rational_in(
    field: Field, g: Frac, u: Frac, moving: frozenset[int]
) -> tuple[list[Frac], list[Frac]] | None:
    """Coefficients, free of the moving generators, of P and Q with g = P(u)/Q(u)."""
    n = max(-(-g.degree(i) // u.degree(i)) for i in u.generators() & moving)
    n += 2 * bool(u.generators() & field.roots.keys())
    powers = [u.num**k * u.den ** (n - k) for k in range(n + 1)]
    columns = [p * g.den for p in powers] + [p * g.num for p in powers]
    for j, c in relations(field, columns, moving, n + 1):
        top = [c.get(k, field.zero) for k in range(n + 1)]
        return top, [-c.get(k, field.zero) for k in range(n + 1, j)] + [field.one]
    return None
