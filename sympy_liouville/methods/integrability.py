"""Conditions on the parameters for a simple integrating factor or Darboux polynomial to exist.

This is the integrability analysis of Duarte, da Mota and Queiroz: the parameters join the
undetermined coefficients. The conditions are only candidates, for the caller to try.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from sympy import Dummy, Expr, Symbol, sqrt

from ..algebra.ansatz import bounded
from ..algebra.factoring import irreducibles, split_power
from ..algebra.fraction import Frac
from ..algebra.operators import Operator
from ..algebra.polynomials import Poly, coefficients, collect, degree, monomial, occurring
from ..algebra.systems import Component, System
from ..field.tower import Tower
from . import darboux
from .equation import Equation
from .exactness import gradient_and_conditions
from .vector_field import VectorField

Conditions = dict[Expr, Expr]
Attempt = Callable[[], Iterator[Conditions]]

_SLOTS = [Dummy(f"c{k}") for k in range(24)]
_MAX_FACTORS = 6


class Ansatz:
    """The equation in a tower that has constants to spare."""

    def __init__(self, equation: Equation, slots: Sequence[Symbol] = tuple(_SLOTS)) -> None:
        tower = Tower(equation.coordinates, [equation.rhs, *slots])
        self.equation, self.field = Equation(tower, tower.elements[0], equation.rhs), tower.field
        self._spare = iter(tower.elements[1 : len(slots) + 1])
        self.unknowns: list[int] = []

    def unknown(self) -> Frac:
        element = next(self._spare)
        self.unknowns += element.generators()
        return element

    def factors(self, moving: frozenset[int]) -> list[Poly]:
        """The visible polynomials that hold one of these generators."""
        phi, ring = self.equation.phi, self.field.ring
        polys = [phi.den, *(ring.gen(i) for i in self.equation.variables), phi.num]
        return irreducibles(polys, moving)[:_MAX_FACTORS]

    def twist(self, polys: Sequence[Poly], exponents: Sequence[Frac]) -> list[Frac]:
        """The gradient of Σ e·log v + Σ e·u, with a new unknown for each e."""
        partials = self.field.partials
        rows = [[d.logarithmic(v) for d in partials] for v in polys]
        rows += [self.field.gradient(u) for u in exponents]
        weighted = [[e * slope for slope in row] for row in rows for e in [self.unknown()]]
        return [sum(column, self.field.zero) for column in zip(*weighted, strict=True)]

    def planar_condition(self, twist: Sequence[Frac], dependent: int) -> Poly:
        """For μ = K·exp(L), with K any function of the other coordinate."""
        field, phi = self.field, self.equation.phi
        slope, across = (phi if dependent else 1 / phi), field.partials[dependent]
        rate = twist[1 - dependent] + slope * twist[dependent] + across(slope)
        return field.reduce(across(rate)).num

    def solve(
        self, conditions: Sequence[Poly], parameters: Sequence[Symbol]
    ) -> Iterator[Conditions]:
        tower, field = self.equation.tower, self.field
        indices = parameter_indices(tower, parameters)
        equations = [e for c in conditions for e in collect(c, field.variables).values()]
        for component in System([*self.unknowns[::-1], *indices], indices).solve(equations):
            yield from on_parameters(tower, component, indices, set(self.unknowns))


def parameter_indices(tower: Tower, parameters: Sequence[Symbol]) -> list[int]:
    exprs = [generator.expr for generator in tower.generators]
    return [exprs.index(symbol) for symbol in parameters if symbol in exprs]


def on_parameters(
    tower: Tower, component: Component, parameters: Sequence[int], auxiliary: set[int]
) -> Iterator[Conditions]:
    """What a component says of the parameters alone. A quadratic condition gives both its roots."""

    def shown(element: Frac) -> Expr:
        return tower.show(element.projected(tower.field.ring))

    values = {
        i: f
        for i, f in component.values.items()
        if i in parameters and not f.generators() & auxiliary
    }
    found = {tower.generators[i].expr: shown(f) for i, f in values.items()}
    rest = [poly for poly in component.rest if not occurring(poly) & auxiliary]
    if not rest:
        yield found
    elif len(rest) == 1:
        for i in [i for i in parameters if degree(rest[0], i) == 2][:1]:
            c, b, a = map(Frac, coefficients(rest[0], i))
            for sign in (1, -1):
                whole, radicand = split_power((b / a / 2) ** 2 - c / a, 2)
                offset = sign * shown(whole) * sqrt(shown(Frac(radicand)))
                root = {tower.generators[i].expr: shown(-b / a / 2) + offset}
                yield {key: value.xreplace(root) for key, value in found.items()} | root


def _by_exponents(
    equation: Equation, parameters: Sequence[Symbol], dependent: int
) -> Iterator[Conditions]:
    ansatz = Ansatz(equation)
    field, t = ansatz.field, ansatz.field.coordinates[dependent]
    twist = ansatz.twist(ansatz.factors(field.partials[dependent].moved), [t, t * t, 1 / t])
    yield from ansatz.solve([ansatz.planar_condition(twist, dependent)], parameters)


def _by_polynomial_factor(
    equation: Equation, parameters: Sequence[Symbol], position: int
) -> Iterator[Conditions]:
    """μ = B·W·exp(L), where W has degree at most 2 and leads with the monomial at `position`."""
    ansatz = Ansatz(equation)
    field, wide = ansatz.field, ansatz.equation
    variables = [min(c.generators()) for c in field.coordinates]
    shapes = (bounded(len(variables), [(range(len(variables)), 2)], 20) or [])[: position + 1]
    *lower, w = (Frac(monomial(field.ring, variables, powers)) for powers in shapes)
    w = sum((ansatz.unknown() * term for term in lower), w)
    twist = ansatz.twist(ansatz.factors(field.variables), field.coordinates[:2])
    mu = Operator.times(w * wide.phi.den, [])
    conditions = gradient_and_conditions(wide, mu, twist)[1]
    yield from ansatz.solve([field.reduce(c.value(field)).num for c in conditions], parameters)


def by_darboux_polynomial(
    flow: VectorField, parameters: Sequence[Symbol], top: int
) -> Iterator[Conditions]:
    tower, without = flow.tower, flow.clock if flow.order > 1 else ()
    indices = parameter_indices(tower, parameters)
    for system, v, component in darboux.of_degree(flow, top, indices, without):
        if not v.is_zero():
            yield from on_parameters(tower, component, indices, set(system.unknowns) - set(indices))


def attempts(
    equation: Equation, parameters: Sequence[Symbol], max_degree: int
) -> Iterator[Attempt]:
    """Searches for conditions, cheap ones first. Each may be given its own share of the time."""
    if equation.order == 1:
        yield from (
            partial(_by_exponents, equation, parameters, dependent)
            for dependent in (1, 0)
            if equation.phi
        )
    linear = 2 + equation.order
    factors = [
        partial(_by_polynomial_factor, equation, parameters, k)
        for k in range(linear * (linear - 1) // 2)
    ]
    polynomials = [
        partial(by_darboux_polynomial, equation, parameters, d) for d in range(1, max_degree + 1)
    ]
    yield from itertools.chain(
        factors[:linear], polynomials, factors[linear:] if max_degree > 1 else []
    )
