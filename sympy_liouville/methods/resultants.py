"""The method of resultants, for y⁽ⁿ⁾ = A/B of any order.

Kosovtsov, "Finding Liouvillian first integrals of rational ODEs of any order in finite terms". A
Darboux polynomial P has Res(P, B) dividing Res(A, B), so the factors f of that resultant lead to P
with no bound on its degree: P divides f, or αB + c·f. On P = 0 the ratio B/f is then constant, so
P divides the derivative of B/f, and α and c need not be found. Each P found serves in turn for a
repeated resultant. Where exact resultants are too large, `algebra.separatrices` takes them on
planes modulo a prime.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Iterator

from ..algebra.ansatz import Effort, bounded, hull
from ..algebra.costs import product, resultant, resultant_terms
from ..algebra.factoring import irreducibles
from ..algebra.fraction import Frac
from ..algebra.linear import dependencies
from ..algebra.modular import specializations
from ..algebra.polynomials import Monomial, Poly, degree, monomial, support
from ..algebra.relations import terms_of
from ..algebra.separatrices import Surface
from ..control import steps
from . import darboux, exactness
from .equation import Equation, Findings
from .exponents import Exponents

# Bounds on the estimated number of terms, past which one call into FLINT takes too long.
_MAX_RESULTANT_TERMS = 30_000
_MAX_FACTORED_TERMS = 4000
_MAX_POLYNOMIALS = 12
_PLANES = 8


def _resultant_factors(f: Poly, g: Poly, variables: list[int]) -> list[Poly]:
    found = []
    for i in variables:
        m, n = degree(f, i), degree(g, i)
        if m <= 0 or n <= 0:
            continue
        if resultant_terms(f, g, i) * min(m, n) <= _MAX_RESULTANT_TERMS:
            found.append(resultant(f, g, i))
    small = (r for r in found if r is not None and len(r) <= _MAX_FACTORED_TERMS)
    return irreducibles(small, variables)


class Candidates:
    """The Darboux polynomials found so far, and the integrating factors that they give."""

    def __init__(self, equation: Equation) -> None:
        self.equation, self.variables = equation, equation.variables
        self.a, self.b = equation.phi.num, equation.phi.den
        self.total = equation.total.restricted(self.variables)
        self.polys: list[Poly] = []
        self._tried: set[tuple[int, bool]] = set()
        top = equation.field.partials[-1]
        # A factor of B without z may have any exponent, invariant or not; so may z itself in A.
        self.polys += [v for v in equation.visible_factors(self.b) if not top(Frac(v))]
        ring = equation.field.ring
        self.add([self.b, self.a, *(ring.gen(i) for i in self.variables)])

    def add(self, polys: Iterable[Poly]) -> bool:
        small = (poly for poly in polys if len(poly) <= _MAX_FACTORED_TERMS)
        new = [
            v
            for v in irreducibles(small, self.variables)
            if v not in self.polys and darboux.is_invariant(self.equation, v)
        ]
        self.polys += new[: _MAX_POLYNOMIALS - len(self.polys)]
        return bool(new)

    def from_resultants(self, first: Poly, second: Poly) -> bool:
        factors = _resultant_factors(first, second, self.variables)
        small = [
            f for f in factors if len(f) * len(second) * len(self.a) <= 20 * _MAX_RESULTANT_TERMS
        ]
        rate = self.total.cleared
        pencils = (product(f, rate(second)) - product(second, rate(f)) for f in small)
        return self.add(itertools.chain(factors, pencils))

    def from_repeated_resultants(self) -> bool:
        pairs = [(other, v) for v in list(self.polys) for other in (self.b, self.a)]
        return any([self.from_resultants(other, v) for other, v in pairs])  # noqa: C419 - try all

    def exponential_arguments(self) -> list[Frac]:
        """The G/H with a polynomial cofactor, for H a known polynomial or its square."""
        ring, size, found = self.equation.field.ring, len(self.variables), []
        for v, power in itertools.product(self.polys, (1, 2)):
            h, cofactor = v**power, self.total.cleared(v) // v * power
            shapes = bounded(
                size, [(range(size), max(map(sum, support(h, self.variables))) + 1)], 130
            )
            terms = [monomial(ring, self.variables, powers) for powers in shapes or []]
            terms = [m for m in terms if m % h == m]
            columns = [(self.total.cleared(m) - cofactor * m) % h for m in terms]
            for j, c in itertools.islice(dependencies(columns, self.variables), 4):
                g = Frac(terms[j]) - sum((e * terms[i] for i, e in c.items()), Frac(h * 0))
                if not (g.num % v).is_zero():
                    found.append(g / h)
        return found[:_MAX_POLYNOMIALS]

    def findings(self, *, exponential: bool = False) -> Findings:
        """The integrals that the polynomials give, unless that has been tried."""
        if (len(self.polys), exponential) in self._tried:
            return
        self._tried.add((len(self.polys), exponential))
        equation, field = self.equation, self.equation.field
        steps.result(
            "Darboux candidates", lambda: (equation.tower.show(Frac(v)) for v in self.polys)
        )
        x, y = field.coordinates[:2]
        rationals = [x, y]
        if exponential:
            rationals += [
                *field.coordinates[2:],
                x * x,
                x * y,
                y * y,
                *self.exponential_arguments(),
            ]
        yield from exactness.darboux_integrals(equation, self.polys, rationals)
        below = Frac(self.b)
        for outer in Exponents(equation, self.polys, rationals if exponential else []).factors():
            if found := exactness.multiplier(
                equation, below * outer.rational, outer.irrational(field)
            ):
                yield found
            elif equation.order > 2:
                ladder = equation.ladder(Effort(unknowns=60))
                yield from exactness.polynomial_multiples(
                    equation, below * outer.rational, ladder, outer.irrational(field)
                )

    def with_exponent_one(self, effort: Effort) -> Findings:
        """A polynomial factor of μ need not be invariant: seek it by linear algebra."""
        field = self.equation.field
        everything = math.prod(map(Frac, self.polys), start=field.one)
        for power in (1, 2):
            ladder = self.equation.ladder(effort.at_most(130))
            yield from exactness.polynomial_multiples(
                self.equation, self.b / everything**power, ladder
            )


def from_visible_factors(equation: Equation, effort: Effort) -> Findings:
    candidates = Candidates(equation)
    yield from candidates.findings()
    yield from candidates.findings(exponential=True)


def _rungs(equation: Equation) -> Iterator[list[Monomial]]:
    """Few monomials first, since short series are cheap; then what the Newton polytope allows."""
    variables, size = equation.variables, len(equation.variables)
    guide = set().union(*(support(poly, variables) for poly in equation.guides))
    last = 0
    top, polytope = max(map(sum, guide)), hull(guide, size)
    for limit in (28, 130, 500):
        sets = (bounded(size, [*polytope, (range(size), d)], limit) for d in range(1, top + 1))
        fitting = list(itertools.takewhile(lambda found: found is not None, sets))
        if fitting and fitting[-1] and len(fitting[-1]) > last:
            last = len(fitting[-1])
            yield fitting[-1]


def _along_separatrices(candidates: Candidates) -> Iterator[None]:
    """Add to the candidates, and pause after each plane."""
    equation = candidates.equation
    field, variables = equation.field, equation.variables
    constants = field.closure(equation.phi.generators(), []) - field.variables
    places = specializations(field, constants)
    surface = Surface(candidates.a, candidates.b, variables, next(places))
    for rung, monomials in enumerate(_rungs(equation)):
        barren = 0
        for _ in range(3 * _PLANES):
            # A planar field has fixed singular points: only another prime shows others.
            if equation.order == 1:
                surface = Surface(candidates.a, candidates.b, variables, next(places))
            new = False
            for curve in surface.separatrices(
                special=not constants and (rung > 0 or barren < _PLANES - 1)
            ):
                for poly in surface.examine(curve, monomials):
                    new |= candidates.add(darboux.lifted(equation, terms_of(poly), surface.prime))
            barren = 0 if new else barren + 1
            yield None
            if barren >= (_PLANES, 3, 2)[rung]:
                break


def _gathered(candidates: Candidates) -> Iterator[None]:
    """Add to the candidates, cheap ways first, and pause after each."""
    candidates.from_resultants(candidates.a, candidates.b)
    yield None
    candidates.from_repeated_resultants()
    yield None
    if not candidates.a.is_constant() and not candidates.b.is_constant():
        yield from _along_separatrices(candidates)


def darboux_by_resultants(equation: Equation) -> Iterator[Poly]:
    """Darboux polynomials of any degree, some of them repeatedly. They need not be all."""
    candidates = Candidates(equation)
    for _ in _gathered(candidates):
        yield from (v for v in candidates.polys if darboux.is_invariant(equation, v))


def by_resultants(equation: Equation, effort: Effort) -> Findings:
    candidates = Candidates(equation)
    yield from candidates.findings()
    for pause in _gathered(candidates):
        yield from candidates.findings()
        yield pause
    yield from candidates.findings(exponential=True)
    yield from candidates.with_exponent_one(effort)
