"""When μ·(y⁽ⁿ⁾ − φ) is a total derivative, and integrating factors by linear algebra.

With z = y⁽ⁿ⁻¹⁾ and D₀ the total derivative without its term in φ, the gradient aₖ = ∂I/∂y⁽ᵏ⁾ of the
first integral follows from its last entry μ by

    aₖ₋₁ = −D₀aₖ − ∂ₖ(φμ).

The conditions are a₋₁ = 0 and ∂_z aₖ = ∂ₖμ. They are linear in μ.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from ..algebra.ansatz import Effort
from ..algebra.fraction import Frac
from ..algebra.linear import constant_relations
from ..algebra.operators import Kernel, Operator
from ..algebra.polynomials import Monomial, Poly
from ..quadrature.multipliers import Multiplier
from ..quadrature.terms import conjugate_pairs
from .equation import Equation, Findings

_MAX_FACTORS_TRIED = 6
_MAX_KERNEL_WORK = 600_000


def gradient_and_conditions(
    equation: Equation, mu: Operator, twist: Sequence[Frac] = ()
) -> tuple[list[Operator], list[Operator]]:
    """For the factor R·mu, where `twist` is the gradient of log R. R is divided out again."""
    partials, field = equation.field.partials, equation.field
    twist = twist or [field.zero] * len(partials)
    along = sum((v * t for v, t in zip(equation.velocity[:-1], twist, strict=False)), field.zero)
    product, slopes = mu * equation.phi, [mu]
    for k in range(equation.order, 0, -1):
        lower = slopes[0].derived(equation.shift, along) + product.derived(partials[k], twist[k])
        slopes.insert(0, lower * -1)
    last, *slopes = slopes
    symmetry = [
        a.derived(partials[-1], twist[-1]) - mu.derived(partials[k], twist[k])
        for k, a in enumerate(slopes[:-1], 1)
    ]
    return slopes, [*symmetry[::-1], last]


def multiplier(equation: Equation, mu: Frac, outer: Multiplier | None = None) -> Multiplier | None:
    """The closed form for the integrating factor mu·R, if it is one. `outer` describes R."""
    field = equation.field
    twist = [] if outer is None else outer.twist(field)
    slopes, conditions = gradient_and_conditions(equation, Operator.times(mu, []), twist)
    if any(field.reduce(c.value(field)) for c in conditions):
        return None
    form = equation.form([field.reduce(a.value(field)) for a in slopes])
    return Multiplier(form, field.one) if outer is None else replace(outer, form=form)


def polynomial_multiples(
    equation: Equation,
    known: Frac,
    ladder: Iterable[Sequence[Monomial]],
    outer: Multiplier | None = None,
) -> Iterator[Multiplier]:
    """Integrating factors W·known·R with a polynomial W, from the first rung that has any."""
    field = equation.field
    # As a twist, the known factor stays out of the denominators' powers.
    twist = [slope / known for slope in field.gradient(known)]
    if outer is not None:
        twist = [a + b for a, b in zip(twist, outer.twist(field), strict=True)]
    unknown = Operator.times(field.one, equation.variables)
    kernel = Kernel(field, gradient_and_conditions(equation, unknown, twist)[1])
    for monomials in ladder:
        if kernel.size * len(monomials) > _MAX_KERNEL_WORK:
            return
        found = sorted(itertools.islice(kernel.basis(monomials), 4 * _MAX_FACTORS_TRIED), key=len)
        for w in found[:_MAX_FACTORS_TRIED]:
            if result := multiplier(equation, field.reduce(w * known), outer):
                yield result
        if len(found) >= equation.order:
            return


def over_visible_factors(equation: Equation, effort: Effort) -> Findings:
    """μ = W·B/Vᵏ, where V is the product of the coordinates and the factors of B."""
    field = equation.field
    below = Frac(equation.phi.den)
    visible = [Frac(v) for v in equation.visible_factors(equation.phi.den)]
    plain = [
        c
        for c in field.coordinates[:-1]
        if c not in visible and c.generators() <= equation.phi.generators()
    ]
    poles = math.prod(visible, start=field.one)
    everything = math.prod(plain, start=poles)
    known = [
        below,
        field.one,
        below / everything**2,
        below / (everything**3 * field.coordinates[-1] ** 2),
    ]
    for k, factor in enumerate(known):
        if factor not in known[:k]:
            ladder = equation.ladder(effort.at_most(60 + 40 * k))
            yield from polynomial_multiples(equation, factor, ladder)


def darboux_integrals(
    equation: Equation, polys: Sequence[Poly], exponents: Sequence[Frac]
) -> Findings:
    """Sums of logarithms and arctangents of the polynomials, and of the `exponents`."""
    field = equation.field
    terms = [(1 / Frac(v), Frac(v)) for v in polys]
    terms += [(term.factor, term.argument) for term in conjugate_pairs(equation.tower, polys)]
    terms += [(field.one, u) for u in exponents]
    rates = [[field.reduce(factor * equation.total(u))] for factor, u in terms]
    for j, found in constant_relations(field, rates):
        parts = [(-c * terms[i][0], terms[i][1]) for i, c in found.items()] + [terms[j]]
        form = [field.reduce(sum((c * d(u) for c, u in parts), field.zero)) for d in field.partials]
        if form[-1]:
            yield Multiplier(form, field.one)
