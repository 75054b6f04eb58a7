"""Differential conditions on arbitrary coefficient functions, for the lowest orders of μ_yy.

Kosovtsov, "The rational generalized integrating factors for first-order ODEs", leaves the
coefficients of μ_yy free, which needs differential elimination. Here they are constants, once y is
scaled by a ratio u(x) of the equation's own coefficients. One equation is solved for a derivative
of a function; the others must then hold identically, which fixes some of the constants.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from functools import partial

from sympy import Derivative, Expr, Symbol

from ..algebra.factoring import irreducibles
from ..algebra.fraction import Frac
from ..algebra.polynomials import Poly, coefficients, collect, degree, occurring
from ..algebra.systems import System
from .equation import Equation
from .integrability import Ansatz, Attempt, Conditions

_MAX_SCALES = 3


def _scales(equation: Equation) -> list[Frac]:
    """1, and the ratios of neighbouring coefficients in y."""
    field, phi, found = equation.field, equation.phi, [equation.field.one]
    y = min(field.coordinates[1].generators())
    for poly in (phi.den, phi.num):
        for low, high in itertools.pairwise(coefficients(poly, y)):
            if (
                not low.is_zero()
                and not high.is_zero()
                and not field.is_constant(u := Frac(low, high))
            ):
                found.append(u)
    return found[:_MAX_SCALES]


def _conditions(
    equation: Equation,
    functions: Sequence[Expr],
    constants: Sequence[Symbol],
    scale: int,
    shape: tuple[int, int],
) -> Iterator[Conditions]:
    """μ = K(x)·∏vᶜ·exp(P(t))/W(t), with t = y/u. `shape` has the degrees of P and of W."""
    ansatz = Ansatz(equation, constants)
    wide, field = ansatz.equation, ansatz.field
    if scale >= len(scales := _scales(wide)):
        return
    t, in_y = field.coordinates[1] / scales[scale], field.partials[1].moved
    twist = ansatz.twist(ansatz.factors(in_y), [t**k for k in range(1, shape[0] + 1)])
    w = sum((ansatz.unknown() * t**k for k in range(shape[1])), t ** shape[1])
    twist = [a - slope / w for a, slope in zip(twist, field.gradient(w), strict=True)]
    equations = sorted(collect(ansatz.planar_condition(twist, 1), in_y).values(), key=len)
    exprs = [generator.expr for generator in wide.tower.generators]
    jets = [i for i, e in enumerate(exprs) if isinstance(e, Derivative) and e.expr in functions]
    for factor in irreducibles(equations, jets):
        for jet in _solvable(factor, jets, exprs)[:1]:
            yield from _solved_for(ansatz, factor, jet, equations)


def _solvable(poly: Poly, jets: Sequence[int], exprs: Sequence[Expr]) -> list[int]:
    """The derivatives that occur linearly, and are the highest of their function there."""
    present = [i for i in jets if i in occurring(poly)]

    def is_highest(i: int) -> bool:
        same = (exprs[j] for j in present if exprs[j].expr == exprs[i].expr)
        return bool(exprs[i].derivative_count == max(d.derivative_count for d in same))

    return sorted(
        (i for i in present[::-1] if degree(poly, i) == 1 and is_highest(i)),
        key=lambda i: len(poly.derivative(i)),
    )


def _solved_for(
    ansatz: Ansatz, poly: Poly, jet: int, others: Sequence[Poly]
) -> Iterator[Conditions]:
    tower, field = ansatz.equation.tower, ansatz.field
    low, high = coefficients(poly, jet)
    value = Frac(-low, high)
    left = [Frac(other).substitute({jet: value}).num for other in others]
    equations = [e for poly in left for e in collect(poly, field.variables).values()]
    for component in System(ansatz.unknowns, rational=True).solve(equations):
        try:
            yield {
                tower.generators[jet].expr: tower.display.summed(value.substitute(component.values))
            }
        except ZeroDivisionError:
            continue


def attempts(
    equation: Equation, functions: Sequence[Expr], constants: Sequence[Symbol], max_degree: int
) -> Iterator[Attempt]:
    shapes = [(0, 0), (1, 0), (0, 1), (2, 0), (0, 2)]
    for shape, scale in itertools.product(shapes, range(_MAX_SCALES)):
        if max(shape) <= max_degree and (any(shape) or not scale):
            yield partial(_conditions, equation, functions, constants, scale, shape)
