"""Integrate a closed 1-form: one coordinate at a time, then along a combination of them."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from sympy import Add, Dummy, Expr, Integral, Rational, S, Symbol

from ..algebra.costs import divides
from ..algebra.differential import Derivation, Truncated
from ..algebra.fraction import Frac
from ..algebra.polynomials import Poly, coefficients, collect, degree, monomial, occurring
from ..field.generators import BOUND, antiderivative, substitute
from ..field.tower import Tower
from .combinations import combinations, function_of, last_coordinate, tangents
from .one_variable import closed_form, monomials_of
from .partial_fractions import by_partial_fractions
from .primitive import Primitive
from .restriction import by_restriction
from .risch_norman import Antiderivative, Integrator

_MAX_LOOSE_TERMS, _MAX_RESTRICTIONS = 60, 2
_ROOT = Dummy("k", positive=True)


class _Quadrature:
    """Moves parts of `rest` into `primitive` until nothing is left."""

    def __init__(self, tower: Tower, form: Sequence[Frac], kept: Collection[int] = ()) -> None:
        self.tower, self.field, self.kept = tower, tower.field, kept
        self.rest = list(form)
        self.primitive = Primitive(tower)
        # Ways to finish as primitive + ∫g du, where g is not evidently a function of u.
        self.unwritten: list[tuple[Primitive, Frac, Frac, int]] = []

    def run(self) -> Primitive | None:
        for _ in range(2 * len(self.rest) + 2):
            live = [j for j in reversed(range(len(self.rest))) if self.rest[j]]
            if not live:
                return self.primitive
            if not (
                any(self._one_variable(j, self.rest[j]) for j in live)
                or any(self._coordinate(j, margin=1) for j in live)
                or any(self._combination(*found) for found in combinations(self.tower, self.rest))
                or any(self._coordinate(j, margin=3) for j in live)
                or self._by_restriction()
            ):
                return None
        return None

    def _integrator(self, derivations: Sequence[Derivation], targets: Sequence[Frac]) -> Integrator:
        return Integrator(self.tower, derivations, targets, self.rest, self.kept)

    def _take(self, part: Antiderivative | None, known: tuple[int, Frac] | None = None) -> bool:
        """`known` is a coordinate, with the derivative of the part by it."""
        if part is not None:
            slopes = [
                known[1] if known and j == known[0] else part.derivative(partial)
                for j, partial in enumerate(self.field.partials)
            ]
            self.rest = [self.field.reduce(f - s) for f, s in zip(self.rest, slopes, strict=True)]
            self.primitive.add(part)
        return part is not None

    def _coordinate(self, j: int, margin: int) -> bool:
        partial, f = self.field.partials[j], self.rest[j]
        part = by_partial_fractions(self.tower, partial, f)
        return self._take(part or self._integrator([partial], [f]).integrate(margin), (j, f))

    def _one_variable(self, j: int, f: Frac) -> bool:
        """Take f·dxⱼ, if f depends on that coordinate alone, leaving an Integral if need be."""
        field, partial = self.field, self.field.partials[j]
        if any(other.moves(f) for other in field.partials if other is not partial):
            return False
        if self._take(by_partial_fractions(self.tower, partial, f), (j, f)):
            return True
        integrator = Integrator(self.tower, [partial], [f], kept=self.kept)
        if self._take(integrator.integrate(), (j, f)):
            return True
        closed = self._over_binomial(j, f, integrator.poles) or closed_form(integrator, j, f)
        if closed is not None:
            self.primitive.others.append(closed)
            self.rest[j] = field.reduce(self.rest[j] - f)
            return True
        loose = monomials_of(integrator)
        part = integrator.integrate(loose=loose) if 1 < len(loose) <= _MAX_LOOSE_TERMS else None
        if part is not None and len(left := field.reduce(f - part.derivative(partial))) < len(f):
            f = left
        else:
            part = None
        if (integral := self._unevaluated(j, f)) is None:
            return False
        self._take(part)
        self.primitive.others.append(integral)
        self.rest[j] = field.reduce(self.rest[j] - f)
        return True

    def _over_binomial(self, j: int, f: Frac, poles: Sequence[Poly]) -> Expr | None:
        """A pole uⁿ + c splits once c is written as kⁿ."""
        tower, field = self.tower, self.field
        for pole in (pole for pole in poles if divides(pole, f.den)):
            present = occurring(pole) & field.variables
            low, *middle, high = coefficients(pole, min(present))
            if len(present) > 1 or len(middle) not in (2, 3, 5) or any(middle) or low.is_zero():
                continue
            n, c = len(middle) + 1, tower.show(Frac(low, high))
            if c.has(_ROOT):
                return None
            sign, power = (-1 if c.could_extract_minus_sign() else 1), 0
            while divides(pole, f.den):
                f, power = f * Frac(pole, high), power + 1
            u = tower.generators[min(present)].expr
            split = Tower(
                tower.coordinates[j : j + 1], [tower.show(f) / (u**n + sign * _ROOT**n) ** power]
            )
            primitive = integrate_form(split, split.elements)
            if primitive is not None and not (found := primitive.expression()).has(Integral):
                return found.xreplace({_ROOT: (sign * c) ** Rational(1, n)})
            return None
        return None

    def _unevaluated(self, j: int, f: Frac) -> Expr | None:
        tower, symbol = self.tower, self.tower.coordinates[j]
        others = [s for s in tower.coordinates if s != symbol]
        # Factors that are constant on each branch, such as √(y²)/y, must stay outside.
        outside = [i for i in tower.branch_constants() if i in f.generators()]
        if outside:
            f = self.field.rationalize(f)
        total = []
        for powers, num in collect(f.num, outside).items():
            scale, integrand = tower.show(Frac(num, f.den)).as_independent(symbol, as_Add=False)
            if integrand.has(*others):
                return None
            # Only the independent variable may be integrated over by name: y becomes y(x) later.
            variable = symbol if j == 0 else BOUND
            make = antiderivative(substitute(integrand, symbol, variable), variable)
            factor = tower.show(Frac(monomial(self.field.ring, outside, powers)))
            # Where a radical has replaced the variable, a tower of its own may do better.
            is_hidden = len(tower.coordinates) > 1 and (j in tower.retired or outside)
            closed = of_one_variable(integrand, symbol) if is_hidden else None
            is_closed = closed is not None and not closed.has(Integral)
            total.append(scale * factor * (closed if is_closed else make(symbol)))
        return Add(*total)

    def _combination(self, u: Frac, gradient: list[Frac]) -> bool:
        field, k = self.field, last_coordinate(gradient)
        directions = tangents(field, gradient)
        killers = [derivation for *_, derivation in directions]

        def targets() -> list[Frac]:
            return [field.reduce(self.rest[j] + r * self.rest[k]) for j, r, _ in directions]

        saved = (list(self.rest), self.primitive.copy())
        for (j, r, _), f in zip(directions, targets(), strict=True):
            if f and not self._one_variable(j, f) and r and len(directions) == 1:
                self._one_variable(k, field.reduce(f / r))
        if any(left := targets()):
            self._take(self._integrator(killers, left).integrate())
        if not any(targets()):
            g = field.reduce(self.rest[k] / gradient[k])
            function = function_of(self.tower, g, u, killers)
            if function is not None and self._finish(u, S.One, function):
                return True
            self.unwritten.append((self.primitive, g, u, k))
        self.rest, self.primitive = saved
        return False

    def _by_restriction(self) -> bool:
        for primitive, g, u, k in self.unwritten[:_MAX_RESTRICTIONS]:
            if (found := by_restriction(self.tower, g, u, k)) is not None:
                self.primitive = primitive
                return self._finish(u, *found)
        return False

    def _finish(self, u: Frac, scale: Expr, function: Expr) -> bool:
        """What is left is scale·function(u)·du."""
        if (integral := of_one_variable(function)) is None:
            return False
        self.primitive.others.append(scale * substitute(integral, BOUND, self.tower.show(u)))
        self.rest = [self.field.zero] * len(self.rest)
        return True


def of_one_variable(integrand: Expr, symbol: Symbol = BOUND) -> Expr | None:
    tower = Tower([symbol], [integrand])
    primitive = integrate_form(tower, tower.elements)
    return primitive and primitive.expression()


def integrate_form(tower: Tower, form: Sequence[Frac]) -> Primitive | None:
    """A function with this differential, or None. Only one-variable integrals stay unevaluated."""
    if not any(form):
        return Primitive(tower)
    below = [i for i in tower.field.roots if any(degree(f.den, i) for f in form)]
    numbers = [i for i in below if not tower.generators[i].expr.has(*tower.coordinates)]
    try:
        # Clearing √2 from y − √2 brings a second pole, so that is tried last.
        short = _Quadrature(tower, form, numbers).run() if numbers else None
        if short is not None and not any(part.has(Integral) for part in short.others):
            return short
        return _Quadrature(tower, form).run()
    except Truncated:
        return None
