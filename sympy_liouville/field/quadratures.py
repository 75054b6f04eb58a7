"""Adjoining the functions that quadratures bring, where SymPy's derivative does not close.

A sum of logarithms over the roots of a polynomial has a rational derivative, and the series
F(a; a + 1; z) and F(p, a; a + 1; z), the incomplete gamma and beta functions, each solve an
equation of the first order.
"""

from __future__ import annotations

import sympy
from sympy import Expr, RootSum

from ..algebra.costs import afford
from ..algebra.fraction import Frac
from ..algebra.polynomials import coefficients
from ..control.errors import Unsupported
from .builder import Builder
from .generators import Generator, opaque
from .lattices import Convert


def _incomplete(expr: Expr) -> tuple[Expr, Expr] | None:
    """(a, g), if this is a series F with z·F′ = a·(g − F), and no polynomial."""
    if not isinstance(expr, sympy.hyper) or len(expr.ap) not in (1, 2) or len(expr.bq) != 1:
        return None
    if any(a.is_Integer and a <= 0 for a in expr.ap):
        return None
    z = expr.argument
    for a, *others in (expr.ap, expr.ap[::-1]):
        if sympy.cancel(expr.bq[0] - a) == 1:
            return a, (1 - z) ** -others[0] if others else sympy.exp(z)
    return None


def is_quadrature(expr: Expr) -> bool:
    if isinstance(expr, sympy.polylog):
        return bool(expr.args[0] == 1)
    return isinstance(expr, RootSum) or _incomplete(expr) is not None


def element(builder: Builder, convert: Convert, expr: Expr) -> Frac:
    if isinstance(expr, sympy.polylog):
        return convert(-sympy.log(1 - expr.args[1]))
    if not expr.has(*builder.coordinates):
        return builder.adjoin(opaque(expr))
    if isinstance(expr, RootSum):
        return _root_sum(builder, convert, expr)
    if (parts := _incomplete(expr)) is None:
        raise Unsupported(f"{expr} is not the result of a quadrature")
    return _series(builder, convert, expr, *parts)


def _series(builder: Builder, convert: Convert, expr: Expr, a: Expr, inhomogeneous: Expr) -> Frac:
    z = expr.argument
    if sympy.Tuple(*expr.ap).has(*builder.coordinates):
        raise Unsupported("only the argument of hyper may vary")
    parts = [a / z, z, inhomogeneous]
    for part in parts:
        convert(part)
    scale, argument, power = map(builder.value, parts)
    field, index = builder.field, len(builder.generators)
    own = builder.adjoin(Generator("function", lambda u: expr.func(expr.ap, expr.bq, u), (z,)))
    slope = scale * (power - own)
    builder.differentiate(index, [field.reduce(slope * s) for s in field.gradient(argument)])
    return own


def _root_sum(builder: Builder, convert: Convert, expr: RootSum) -> Frac:
    (root,), summand = expr.fun.variables, expr.fun.expr
    symbols = tuple(s for s in builder.coordinates if s in expr.free_symbols)
    polynomial = expr.poly.as_expr(root)
    # The summand is differentiated by SymPy, so that its logarithm need not be adjoined.
    slopes = [summand.diff(s) for s in builder.coordinates]
    if polynomial.has(*symbols) or not all(slope.is_rational_function(root) for slope in slopes):
        raise Unsupported("only a RootSum of logarithms is supported")
    for part in (root, polynomial, *slopes):
        convert(part)
    (index,) = builder.value(root).generators()
    modulus = builder.value(polynomial)
    gradient = [builder.field.reduce(_trace(builder.value(s), modulus, index)) for s in slopes]

    def make(*arguments: Expr) -> Expr:
        return expr.xreplace(dict(zip(symbols, arguments, strict=True)))

    return builder.adjoin(Generator("function", make, symbols), gradient)


def _trace(f: Frac, modulus: Frac, index: int) -> Frac:
    """Σ N/D over the roots. Their resultant with D + t·N is a multiple of ∏(1 + t·N/D)."""
    if not f:
        return f
    ring = f.num.context()
    spare = ring.nvars() - 1
    afford(f.den + f.num, modulus.num**2)
    resultant = modulus.num.resultant(f.den + ring.gen(spare) * f.num, index)
    constant, linear, *_ = [*coefficients(resultant, spare), ring.constant(0)]
    return Frac(linear, constant)
