"""Candidates that are Legendre's elliptic integrals F, E and Π.

On the curve s² = P(x), a cubic or quartic, take v = ±(z − e), where z is x, (x − x₀)² or
1/(x − ρ), so that dx/s is a multiple of dv/√(v·q(v)) for a quadratic q. Two substitutions remain
(Byrd and Friedman, "Handbook of Elliptic Integrals for Engineers and Scientists"):

    q = (1 − v/r₁)(1 − v/r₂):   v = r₁·sin²φ,       m = r₁/r₂,
    q = v² + βv + H²:           v = H·tan²(φ/2),    m = 1/2 − β/(4H).

The root of a + b·cos θ is Legendre's own form already. The factor in front keeps the radicals
that make it right on every branch.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import sympy
from sympy import Expr, S, asin, atan, elliptic_e, elliptic_f, elliptic_pi, pi, sqrt

from ..algebra.differential import Derivation
from ..algebra.factoring import factorization, split_power
from ..algebra.fraction import Frac
from ..algebra.polynomials import Poly, coefficients, degree, occurring
from ..field.display import size
from ..field.tower import Tower
from .terms import Term, levels_of, looks_negative, square_root, tidied


@dataclass(frozen=True)
class _Amplitude:
    """φ and m. `radicand` is 1 − m·sin²φ, written without the angle."""

    angle: Expr
    m: Expr
    radicand: Expr

    @property
    def integrals(self) -> tuple[Expr, Expr]:
        return elliptic_f(self.angle, self.m), elliptic_e(self.angle, self.m)


@dataclass(frozen=True)
class _Curve:
    """The differential of the first kind is `first`·dg, for the generator g."""

    tower: Tower
    index: int
    first: Frac

    @property
    def g(self) -> Frac:
        return self.tower.field.generator(self.index)

    def term(self, weight: Frac, phi: _Amplitude, primitive: Expr, rest: Expr = S.Zero) -> Term:
        """weight·first·dg, with the integral K·primitive + rest, where that of first·dg is K·F."""
        return Term(self.first * weight, self.g, partial(self._shown, phi, primitive, rest))

    def _shown(self, phi: _Amplitude, primitive: Expr, rest: Expr) -> Expr:
        tower = self.tower
        j, slope = next((j, s) for j, s in enumerate(tower.field.gradient(self.g)) if s)
        integrand = tower.show(tower.field.reduce(self.first * slope))
        scale = tidied(tower.coordinates, integrand / phi.angle.diff(tower.coordinates[j]))
        return (
            tidied(tower.coordinates, scale * sqrt(tidied(tower.coordinates, phi.radicand)))
            * primitive
            + rest
        )


def legendre_terms(tower: Tower, d: Derivation, f: Frac, poles: Sequence[Poly]) -> Iterator[Term]:
    field = tower.field
    roots = [
        i for i in sorted(f.generators() & field.roots.keys() & d.moved) if field.roots[i][0] == 2
    ]
    for chosen in [[i] for i in roots] + [roots] * (len(roots) > 1):
        radicands = [field.roots[i][1] for i in chosen]
        polynomial = math.prod(h.num * h.den for h in radicands)
        if len(variables := occurring(polynomial) & field.variables) != 1:
            continue
        (index,) = variables
        if index in field.roots or degree(polynomial, index) not in (3, 4):
            continue
        root = math.prod(field.generator(i) * h.den for i, h in zip(chosen, radicands, strict=True))
        curve = _Curve(tower, index, field.one / root)
        if tower.generators[index].kind == "tan":
            yield from _trigonometric(curve, Frac(polynomial))
        elif options := list(_cubics(curve, polynomial)):
            v, q = max(options, key=lambda option: _has_positive_roots(tower, option[1]))
            yield from _algebraic(curve, v, q, [p for p in poles if index in occurring(p)])


def _trigonometric(curve: _Curve, polynomial: Frac) -> Iterator[Term]:
    """For t = tan θ and s² = (1 + t²)·(A + B·t + C·t²)."""
    tower, t, index = curve.tower, curve.g, curve.index
    quadratic = polynomial / (1 + t**2)
    if degree(quadratic.den, index):
        return
    a, b, c = [*map(Frac, coefficients(quadratic.num, index)), 0 * t][:3]
    angle = tower.generators[index].arguments[0]
    if b and a == c:
        side = -1 if looks_negative(tower, b) else 1
        angle, a, c = angle - side * pi / 4, a + b * side / 2, a - b * side / 2
    elif b:
        return
    elif looks_negative(tower, a - c) and tower.show(c / a).is_number:
        angle, a, c = angle - pi / 2, c, a
    weight = quadratic / (a * (1 + t**2))
    phi = _Amplitude(angle, tower.show(1 - c / a), tower.show(weight))
    yield curve.term(tower.field.one, phi, phi.integrals[0])
    yield curve.term(weight, phi, phi.integrals[1])


def _cubics(curve: _Curve, polynomial: Poly) -> Iterator[tuple[Frac, list[Frac]]]:
    """Choices of v, each with the coefficients of q, lowest first. q(0) looks positive."""
    tower, g, index = curve.tower, curve.g, curve.index
    parts = _shifted(polynomial, index, g)
    if len(parts) == 5:
        centre = -parts[3] / (4 * parts[4])
        c, odd, b, _, a = _shifted(polynomial, index, g + centre)
        if not odd and not looks_negative(tower, c):
            yield (g - centre) ** 2, [c, b, a]
            return
        if not odd and not looks_negative(tower, a):
            yield (g - centre) ** -2, [a, b, c]
            return
    lines = [coefficients(f, index) for f, _ in factorization(polynomial)[1]]
    z, roots = g, [Frac(-line[0], line[1]) for line in lines if len(line) == 2]
    if len(parts) == 5 and roots:
        # One root goes to infinity.
        pole = roots.pop(0)
        _, *rest = _shifted(polynomial, index, g + pole)
        cubic = sum((c * g ** (3 - k) for k, c in enumerate(rest)), 0 * g)
        z, roots = 1 / (g - pole), [1 / (root - pole) for root in roots]
    else:
        cubic = Frac(polynomial)
    for root in roots:
        _, c, b, a = (part / cubic.den for part in _shifted(cubic.num, index, g + root))
        yield (root - z, [-c, b, -a]) if looks_negative(tower, c) else (z - root, [c, b, a])


def _shifted(polynomial: Poly, index: int, value: Frac) -> list[Frac]:
    moved = Frac(polynomial).substitute({index: value})
    return [Frac(c, moved.den) for c in coefficients(moved.num, index)]


def _has_positive_roots(tower: Tower, q: list[Frac]) -> bool:
    """If q has two, both real parts of the curve lie where v > 0."""
    c, b, a = q
    return all(tower.show(part).is_positive for part in (c * a, -b * a, b**2 - 4 * a * c))


def _algebraic(curve: _Curve, v: Frac, q: list[Frac], poles: Sequence[Poly]) -> Iterator[Term]:
    tower, (c, b, a) = curve.tower, q
    # SymPy's F is unreliable at asin(w) for w > 1. So a curve with a second real part, which the
    # sine cannot reach, takes the tangent, unless it is given in Legendre's normal form.
    is_even = v.degree(curve.index) == 2
    is_normal_form = is_even and c == 1 and not c + b + a
    if not looks_negative(tower, a) and not is_normal_form:
        if is_even or not _has_positive_roots(tower, [c, -b, a]):
            yield from _by_tangent(curve, v, q)
    elif is_even:
        yield from _by_sine(curve, v, q, poles)


def _by_sine(curve: _Curve, v: Frac, q: list[Frac], poles: Sequence[Poly]) -> Iterator[Term]:
    tower, (c, b, a) = curve.tower, q
    gap, _ = square_root(tower, b**2 - 4 * a * c)
    # The reciprocals of the roots of q. The larger one belongs to the nearer turning point.
    near, far = (
        tidied(tower.coordinates, (s * gap - tower.show(b)) / tower.show(2 * c)) for s in (1, -1)
    )
    if near.free_symbols and size(far) < size(near):
        near, far = far, near
    angle, m = asin(_root(tower, v, near)), tidied(tower.coordinates, far / near)
    phi = _Amplitude(angle, m, 1 - far * tower.show(v))
    first, second = phi.integrals
    yield curve.term(tower.field.one, phi, first)
    yield curve.term(v, phi, (first - second) / far)
    for level in filter(None, levels_of(tower, v, poles)):
        if tower.field.reduce(c + b * level + a * level**2):
            n = tidied(tower.coordinates, 1 / (near * tower.show(level)))
            yield curve.term(1 / (1 - v / level), phi, elliptic_pi(n, angle, m))


def _root(tower: Tower, v: Frac, scale: Expr) -> Expr:
    """√(scale·v), which keeps the sign of what v is the square of."""
    whole, rest = split_power(v, 2)
    if rest.is_one():
        return tower.show(whole) * sympy.powdenest(sqrt(scale), force=True)
    return sqrt(tower.show(v) * scale)


def _by_tangent(curve: _Curve, v: Frac, q: list[Frac]) -> Iterator[Term]:
    tower, (c, b, a) = curve.tower, q
    height, _ = square_root(tower, c / a)
    m = tidied(tower.coordinates, S.Half - tower.show(b / a) / (4 * height))
    ratio, total = _root(tower, v, 1 / height), tower.show(v) + height
    monic = v**2 + v * b / a + c / a
    phi = _Amplitude(2 * atan(ratio), m, tower.show(monic) / total**2)
    first, second = phi.integrals
    algebraic = tower.field.reduce(2 * curve.first * v * monic / v.derivative(curve.index))
    yield curve.term(tower.field.one, phi, first)
    yield curve.term(v, phi, height * (first - 2 * second), tower.show(algebraic) / total)
