"""Small polynomial systems, solved by factoring and substitution.

The systems that undetermined coefficients give are nearly triangular: the shortest equation
factors, or is linear in some unknown. Generators that are not unknowns are generic parameters.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass

from ..control.budget import spend
from .costs import product, resultant
from .factoring import factorization
from .fraction import Frac
from .polynomials import Poly, coefficients, degree, occurring, ring

# Past this, a single call into FLINT could outlast the time limit.
_MAX_TERMS = 3000
_MAX_RESULTANT_WORK = 40_000


class Overgrown(Exception):
    """The equations swelled past what can be handled."""


@dataclass(frozen=True)
class Component:
    """Values for some unknowns in terms of the others, and the nonlinear equations that remain."""

    values: dict[int, Frac]
    rest: list[Poly]


def widened(polys: Sequence[Poly], extra: int) -> tuple[list[Poly], list[int]]:
    """The polynomials in a ring with more generators, and the indices of those."""
    size = polys[0].context().nvars()
    wide = ring(size + extra)
    return [poly.project_to_context(wide) for poly in polys], list(range(size, size + extra))


def _substituted(poly: Poly, index: int, value: Frac) -> Poly:
    if degree(poly, index) <= 0:
        return poly
    total, scale = poly * 0, poly.context().constant(1)
    for part in reversed(coefficients(poly, index)):
        total, scale = product(total, value.num) + product(part, scale), product(scale, value.den)
    if len(total) > 10 * _MAX_TERMS:
        raise Overgrown
    return total


class System:
    """Unknowns are solved for in the order given, where there is a choice.

    `complete` turns False if some branch had to be abandoned.
    """

    def __init__(
        self, unknowns: Sequence[int], late: Collection[int] = (), *, rational: bool = False
    ) -> None:
        self.unknowns, self.late, self.rational = list(unknowns), set(late), rational
        self._all = set(unknowns)
        self.complete = True

    def solve(self, equations: Iterable[Poly], nonzero: Sequence[Poly] = ()) -> Iterator[Component]:
        try:
            yield from self._solve([e for e in equations if not e.is_zero()], list(nonzero))
        except Overgrown:
            self.complete = False

    def _solve(self, equations: list[Poly], nonzero: list[Poly]) -> Iterator[Component]:
        if any(poly.is_zero() for poly in nonzero):
            return
        if not equations:
            yield Component({}, [])
            return
        spend(20 + 5 * len(equations))
        equations.sort(key=lambda e: (len(e), e.total_degree()))
        stuck: list[tuple[int, Poly]] = []
        for k, equation in enumerate(equations):
            if len(equation) > _MAX_TERMS:
                break
            factors = [f for f, _ in factorization(equation)[1] if occurring(f) & self._all]
            factors = [f for f in factors if not any((g % f).is_zero() for g in nonzero)]
            others = equations[:k] + equations[k + 1 :]
            if len(factors) != 1:
                for j, factor in enumerate(factors):
                    yield from self.solve([factor, *others], [*nonzero, *factors[:j]])
                return
            (factor,) = factors
            equations[k], linear = factor, self._linear(factor)
            if linear is not None and not occurring(factor.derivative(linear)) & self._all:
                yield from self._substitute(factor, linear, others, nonzero)
                return
            if linear is None and self.rational and len(occurring(factor) & self._all) == 1:
                return
            stuck.append((k, factor))
        yield from self._by_cases(stuck, equations, nonzero)

    def _linear(self, poly: Poly) -> int | None:
        degrees = poly.degrees()
        linear = [i for i in self.unknowns if degrees[i] == 1]

        def cost(i: int) -> tuple[bool, bool, int]:
            slope = poly.derivative(i)
            return i in self.late, bool(occurring(slope) & self._all), len(slope)

        return min(linear, key=cost, default=None)

    def _by_cases(
        self, stuck: list[tuple[int, Poly]], equations: list[Poly], nonzero: list[Poly]
    ) -> Iterator[Component]:
        for k, factor in stuck:
            if (linear := self._linear(factor)) is not None:
                others = equations[:k] + equations[k + 1 :]
                low, high = coefficients(factor, linear)
                yield from self._substitute(factor, linear, others, [*nonzero, high])
                yield from self.solve([high, low, *others], nonzero)
                return
        if not stuck:
            raise Overgrown
        yield from self._project(equations, nonzero)

    def _substitute(
        self, factor: Poly, index: int, others: list[Poly], nonzero: list[Poly]
    ) -> Iterator[Component]:
        low, high = coefficients(factor, index)
        value = Frac(-low, high)
        equations = [_substituted(poly, index, value) for poly in others]
        conditions = [_substituted(poly, index, value) for poly in nonzero]
        for found in self.solve(
            equations, [c for c in conditions if not c.is_constant() or c.is_zero()]
        ):
            try:
                yield Component({**found.values, index: value.substitute(found.values)}, found.rest)
            except ZeroDivisionError:
                continue

    def _project(self, equations: list[Poly], nonzero: list[Poly]) -> Iterator[Component]:
        """No equation is linear in anything: eliminate one unknown by resultants."""
        first, *others = equations
        present = [i for i in self.unknowns if degree(first, i) > 0]
        index = min(present, key=lambda i: (i in self.late, degree(first, i)))
        projected = []
        for poly in others:
            if degree(poly, index) > 0:
                work = len(first) * len(poly) * degree(first, index) * degree(poly, index)
                poly = resultant(first, poly, index) if work <= _MAX_RESULTANT_WORK else None
                if poly is None:
                    raise Overgrown
            projected.append(poly)
        for found in self.solve(projected, [c for c in nonzero if degree(c, index) <= 0]):
            if not found.values:
                if not self.rational:
                    yield Component({}, [first, *found.rest])
                continue
            again = [Frac(poly).substitute(found.values).num for poly in equations]
            conditions = [Frac(poly).substitute(found.values).num for poly in nonzero]
            for more in self.solve([*again, *found.rest], conditions):
                try:
                    known = {i: f.substitute(more.values) for i, f in found.values.items()}
                except ZeroDivisionError:
                    continue
                yield Component(known | more.values, more.rest)
