"""Darboux polynomials modulo a prime, from the solutions through singular points of B·y⁽ⁿ⁾ = A.

By Kosovtsov's theorem a Darboux polynomial P meets B = 0 where the resultant of A and B vanishes.
That resultant is cheap on a random plane. Through each of its zeros pass two power series
solutions, and P is a relation along one of them.
"""

from __future__ import annotations

import itertools
import math
import random
from collections.abc import Iterator, Sequence
from typing import Any

from flint import nmod_mpoly_ctx, nmod_poly

from ..control.budget import spend
from .costs import afford_roots, matrix
from .modular import Compiled, Specialization
from .polynomials import Monomial, Poly
from .reconstruction import rational
from .series import Powers, Series, Terms, differentiate

_SPARE_TERMS = 8
_MAX_PLANE_DEGREE = 60
_MAX_RESULTANT_UNITS = 2_000_000


class _Separatrix:
    """The power series y(x) through a singular point with a given y⁽ⁿ⁾, extended on demand."""

    def __init__(self, surface: Surface, point: Sequence[int], slope: int) -> None:
        self.surface, self.point, self.slope = surface, point, slope
        p = surface.prime
        jets = enumerate([*point[1:], slope])
        self._y = nmod_poly([c * pow(math.factorial(k), -1, p) % p for k, c in jets], p)
        self._known = surface.order + 1
        self.resonant = False
        self.matrix: Any = None

    def _jets(self) -> list[Series]:
        values = [nmod_poly([self.point[0], 1], self.surface.prime), self._y]
        for _ in range(self.surface.order):
            values.append(values[-1].derivative())
        return values

    def _double(self, stop: int) -> None:
        """One Newton step: a linear equation with a singular point, solved term by term."""
        n, p = self.surface.order, self.surface.prime
        stop = min(stop, 2 * self._known - n)
        powers = Powers(self._jets(), stop - n + 1, p)
        error = powers.evaluate(self.surface.residual)
        slopes = [powers.evaluate(terms) for terms in self.surface.residual_slopes]
        for j in range(self._known, stop):
            spend((n + 2) * (4 + stop / 100))
            step: Series = sum(g.left_shift(j - k) * math.perm(j, k) for k, g in enumerate(slopes))
            if not (pivot := step[j - n + 1]):
                self.resonant = True
                return
            c = -error[j - n + 1] / pivot
            self._y[j] = c
            error += step * c
        self._known = stop

    def tabulate(self, monomials: Sequence[Monomial]) -> None:
        """Set `matrix` to the series of these monomials, one a row."""
        height, n = len(monomials) + _SPARE_TERMS, self.surface.order
        while self._known < height + n and not self.resonant:
            self._double(height + n)
        if not self.resonant:
            powers = Powers(self._jets()[:-1], height, self.surface.prime)
            spend(height**2 / 4)
            rows = (powers[m].coeffs() for m in monomials)
            self.matrix = [row + [0] * (height - len(row)) for row in rows]


class Surface:
    """The equation at one specialization. `variables` are the generators x, y … y⁽ⁿ⁻¹⁾."""

    def __init__(self, a: Poly, b: Poly, variables: Sequence[int], at: Specialization) -> None:
        self.prime, self.order = at.prime, len(variables) - 1
        self.context = nmod_mpoly_ctx.get(("v", len(variables)), ordering="lex", modulus=at.prime)
        top, bottom = (Compiled(poly, variables).at(at.prime, at.values) for poly in (a, b))
        self.a, self.b = self.context.from_dict(top), self.context.from_dict(bottom)
        self.residual: Terms = {(*m, 0): -c for m, c in top.items()} | {
            (*m, 1): c for m, c in bottom.items()
        }
        self.residual_slopes = [differentiate(self.residual, k + 1) for k in range(self.order + 1)]
        self._slopes = [(self._shift(f), f.derivative(self.order)) for f in (self.a, self.b)]
        self._chance = random.Random(at.prime)
        self._ambiguous: list[_Separatrix] = []
        self.found: list[Any] = []

    def _shift(self, f: Any) -> Any:
        """The total derivative without its term in y⁽ⁿ⁾."""
        gens = self.context.gens()
        return sum((gens[k + 1] * f.derivative(k) for k in range(1, self.order)), f.derivative(0))

    def singular_points(self) -> Iterator[list[int]]:
        """The points of A = B = 0 with coordinates modulo p, on a new random plane."""
        p = self.prime
        if max(self.a.total_degree(), self.b.total_degree()) > _MAX_PLANE_DEGREE:
            return
        plane = nmod_mpoly_ctx.get(("s", 2), ordering="lex", modulus=p)
        t, z = plane.gens()
        base = [
            t * self._chance.randrange(p) + self._chance.randrange(p) for _ in range(self.order)
        ]
        spend(sum(len(f) * int(f.total_degree()) for f in (self.a, self.b)))
        a, b = (f.compose(*base, z, ctx=plane) for f in (self.a, self.b))
        units = 100 + 0.02 * int(a.total_degree() * b.total_degree()) ** 2 * int(a.degrees()[1])
        if units > _MAX_RESULTANT_UNITS:
            return
        spend(units)
        for root in _roots(a.resultant(b, 1), 0, p):
            common = a.subs({0: root}).gcd(b.subs({0: root}))
            for height in _roots(common, 1, p):
                yield [*(int(line(root, 0)) for line in base), height]

    def separatrices(self, *, special: bool) -> list[_Separatrix]:
        """Those on a new plane. Special points have a small rational tr²/det, or a zero det.

        Where Darboux polynomials meet, that number depends only on their exponents.
        """
        p, found = self.prime, []
        for point in self.singular_points():
            (a0, a1), (b0, b1) = ([int(f(*point)) for f in pair] for pair in self._slopes)
            trace, det = (b0 + a1) % p, (b0 * a1 - a0 * b1) % p
            if special and det and rational(trace**2 * pow(det, -1, p), p) is None:
                continue
            quadratic = nmod_poly([-a0 % p, (b0 - a1) % p, b1], p)
            slopes = (
                sorted(int(root) for root, _ in quadratic.roots()) if quadratic.degree() > 0 else []
            )
            found += [_Separatrix(self, point, slope) for slope in slopes]
        return found

    def _is_explained(self, curve: _Separatrix) -> bool:
        point = curve.point
        return any(
            not f(*point) and not (self._shift(f) + f.derivative(self.order) * curve.slope)(*point)
            for f in self.found
        )

    def examine(self, curve: _Separatrix, monomials: Sequence[Monomial]) -> list[Any]:
        """The new Darboux polynomials on these monomials that vanish along the curve."""
        if self._is_explained(curve):
            return []
        curve.tabulate(monomials)
        if curve.resonant or not (relations := self._relations([curve], monomials)):
            return []
        if found := self._invariant_factors(relations):
            return found
        # The curve has relations of its own. Those that another curve shares hold on the surface.
        peers = [
            c
            for c in self._ambiguous
            if len(c.matrix) == len(monomials) and not self._is_explained(c)
        ]
        self._ambiguous.append(curve)
        groups = itertools.chain(
            itertools.combinations(peers, 1), itertools.combinations(peers[-6:], 2)
        )
        for group in groups:
            if found := self._invariant_factors(self._relations([curve, *group], monomials)):
                return found
        return []

    def _relations(self, curves: Sequence[_Separatrix], monomials: Sequence[Monomial]) -> list[Any]:
        rows = [
            list(itertools.chain(*parts)) for parts in zip(*(c.matrix for c in curves), strict=True)
        ]
        vectors, nullity = matrix(rows, self.prime).transpose().nullspace()
        return [
            self.context.from_dict({m: int(vectors[i, j]) for i, m in enumerate(monomials)})
            for j in range(min(nullity, 3))
        ]

    def _invariant_factors(self, relations: Sequence[Any]) -> list[Any]:
        """The invariant part of a relation is what it shares with its derivative."""
        new = []
        for factor in relations:
            while not (image := self._along(factor) % factor).is_zero():
                factor = factor.gcd(image)
            for known in self.found:
                factor /= factor.gcd(known)
            if not factor.is_constant():
                self.found.append(factor)
                new.append(factor)
        return new

    def _along(self, f: Any) -> Any:
        spend(20 + (len(self.a) + len(self.b)) * len(f) / 20)
        return self.b * self._shift(f) + self.a * f.derivative(self.order)


def _roots(poly: Any, index: int, p: int) -> list[int]:
    univariate = nmod_poly([], p)
    for powers, c in poly.terms():
        univariate[int(powers[index])] = int(c)
    if univariate.degree() <= 0:
        return []
    afford_roots(univariate.degree())
    # `roots` would factor the whole polynomial, so it gets only the product of the linear factors.
    t = nmod_poly([0, 1], p)
    split = univariate.gcd(t.pow_mod(p, univariate) - t)
    return sorted(int(root) for root, _ in split.roots())
