"""The associated first-order equation of an S-function, for where R is out of reach.

With one coordinate t held fixed, the Pfaffian equation is a first-order ODE in the other two. Let H
be its first integral. Then I = F(t, H), where F is a first integral of dH/dt = DH/Dt, whose right
side depends on t and H alone. Holding x, y or z fixed uses S₁, S₂ or S₃.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from sympy import Dummy, Expr, Symbol

from ..algebra.ansatz import Effort
from ..algebra.fraction import Frac
from ..control import steps
from ..field import residuals
from ..field.generators import BOUND, substitute
from ..field.tower import Tower
from ..quadrature.combinations import function_of, tangents
from ..quadrature.multipliers import Integrated
from .equation import Equation, Findings
from .search import Found, Search, Stage

_H = Dummy("H")


def _first_order(
    coordinates: Sequence[Symbol], rhs: Expr, stages: list[Stage], effort: Effort
) -> Found | None:
    search = Search(Equation.read(coordinates, rhs), stages, effort)
    return next((found for found in search.run() if not found.along_path), None)


def _finished(
    equation: Equation, fixed: int, inner: Found, stages: list[Stage], effort: Effort
) -> tuple[Expr, set[str]] | None:
    """I, from the integral H of the associated equation, and the methods that gave the two."""
    symbols, h = equation.coordinates, inner.integral
    t, others = symbols[fixed], [s for j, s in enumerate(symbols) if j != fixed]
    rate = residuals.of_integral(symbols, equation.rhs, h)[0]
    if rate.is_zero:
        return h, {inner.method}
    speed = equation.tower.show(equation.velocity[fixed])
    tower = Tower(others, [h, rate.tower.show(rate.element) / speed])
    u, g = tower.elements
    killers = [d for *_, d in tangents(tower.field, tower.field.gradient(u))]
    if (rhs := function_of(tower, g, u, killers)) is None:
        return None
    outer = _first_order([t, _H], substitute(rhs, BOUND, _H), stages, effort)
    if outer is None:
        return None
    return substitute(outer.integral, _H, h), {inner.method, outer.method}


def integrals(
    equation: Equation, form: Sequence[Frac], stages: list[Stage], effort: Effort
) -> Findings:
    """An integral by these stages of first order, if the last stage's method had a part in it."""
    field, symbols = equation.field, equation.coordinates
    options = []
    for fixed in range(3):
        i, j = (k for k in range(3) if k != fixed)
        if form[j] and equation.velocity[fixed]:
            slope = field.reduce(-form[i] / form[j])
            whole = not form[fixed] and not any(field.partials[fixed](f) for f in form)
            options.append((not whole, len(slope), fixed, [symbols[i], symbols[j]], slope))
    for is_part, _, fixed, coordinates, slope in sorted(options, key=lambda option: option[:3])[:2]:
        rhs = equation.tower.show(slope)
        steps.result(f"associated equation, from S{fixed + 1}", partial(list, [rhs]))
        inner = _first_order(coordinates, rhs, stages, effort)
        finished = None if inner is None else _finished(equation, fixed, inner, stages, effort)
        if finished is not None:
            integral, methods = finished
            if stages[-1].method in methods:
                yield Integrated(integral, partial(integral.diff, symbols[-1]))
            return
        if not is_part:
            return
