"""Jacobi's last multiplier, which gives the last step of a second-order equation or a system.

If DM + φ_z·M = 0 and I is a first integral, then M/I_z is an integrating factor of the first-order
equation I = C. In a system the divergence stands for φ_z, and each integral that removes a state z
divides M by I_z.
"""

from __future__ import annotations

from collections.abc import Sequence

from sympy import Expr, Mul, exp

from ..algebra.ansatz import Effort
from ..algebra.factoring import irreducibles
from ..algebra.fraction import Frac
from ..algebra.linear import express
from ..algebra.polynomials import Poly
from ..field.generators import substitute
from ..field.tower import Tower
from ..quadrature.multipliers import Multiplier, integrate
from .equation import Equation, Findings
from .search import Found, Stage
from .vector_field import VectorField

TITLE = "Jacobi's last multiplier"


def _multiplier(equation: Equation, found: Found) -> Expr | None:
    """M as a product of powers of the factors of φ and of the integrating factor."""
    tower = Tower(equation.coordinates, [equation.rhs, found.factor])
    field, (phi, factor) = tower.field, tower.elements
    total = Equation(tower, phi, equation.rhs).total
    x, y, z = field.coordinates
    polys = irreducibles([phi.den, factor.num, factor.den, x.num, y.num, z.num], field.variables)
    rates = [[total.logarithmic(v)] for v in polys] + [[total(u)] for u in (x, y)]
    exponents = express(field, rates, [-field.partials[-1](phi)])
    if exponents is None:
        return None
    bases = [*(tower.show(Frac(v)) for v in polys), *(exp(tower.show(u)) for u in (x, y))]
    return Mul(*(bases[i] ** tower.show(c) for i, c in exponents.items()))


def of_field(flow: VectorField, polys: Sequence[Poly]) -> Expr | None:
    """M with DM + M·div = 0, as a product of powers of these polynomials."""
    field, show = flow.field, flow.tower.show
    slopes = (partial(rate) for partial, rate in zip(field.partials[1:], flow.rates, strict=True))
    divergence = field.reduce(sum(slopes, field.zero))
    exponents = express(field, [[flow.total.logarithmic(v)] for v in polys], [-divergence])
    if exponents is None:
        return None
    return Mul(*(show(Frac(polys[i])) ** show(c) for i, c in exponents.items()))


def integrated(reduced: Equation, factor: Expr) -> Findings:
    """The integral of a first-order equation, if this is an integrating factor of it."""
    tower = Tower(reduced.coordinates, [reduced.rhs, factor])
    phi, mu = tower.elements
    form = [-phi, tower.field.one]
    closed = mu and tower.field.is_closed([tower.field.reduce(mu * f) for f in form])
    if closed and (result := integrate(tower, Multiplier(form, mu))):
        yield result


def stage(equation: Equation, found: Found, rhs: Expr) -> Stage:
    """For the equation y′ = rhs, which is a level set of `found`."""

    def run(reduced: Equation, effort: Effort) -> Findings:
        if (m := _multiplier(equation, found)) is not None:
            top = equation.coordinates[-1]
            yield from integrated(reduced, substitute(m / found.factor, top, rhs))

    return Stage(found.method, TITLE, run)
