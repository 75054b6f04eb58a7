"""A first integral without its needless constant term and constant factor."""

from __future__ import annotations

from collections.abc import Sequence

from sympy import Add, Expr, S, Symbol

from ..field.display import size
from ..problem.building import add, divide, multiply, power, split_product
from ..problem.trees import parts

_MAX_SCALES = 6


def _split(constant: Expr) -> tuple[Expr, Expr]:
    """SymPy spreads a number over a sum, where it would keep equal sums from cancelling."""
    if not constant.is_Add:
        return constant.as_coeff_Mul()
    number, rest = constant.primitive()
    return (-number, -rest) if rest.could_extract_minus_sign() else (number, rest)


def _ratio(top: Expr, bottom: Expr) -> Expr:
    if bottom is S.One and not top.is_Add:
        return top
    if top.is_Rational and bottom.is_Rational:
        return top / bottom
    (m, a), (n, b) = _split(top), _split(bottom)
    return multiply(m / n, divide(a, b))


def _cost(constants: Sequence[Expr]) -> int:
    total = 0
    for constant in constants:
        number, rest = constant.as_coeff_Mul()
        total += 3 * (rest is not S.One) * size(rest) + 2 * (abs(number.p) > 1) + 3 * (number.q > 1)
    return total


def _best_scale(constants: Sequence[Expr]) -> Expr:
    if not _cost(constants):
        return S.One
    scales = [S.One, *dict.fromkeys(constants)][:_MAX_SCALES]
    scales += [power(c.as_numer_denom()[1], S.NegativeOne) for c in scales[1:3]]
    return min(dict.fromkeys(scales), key=lambda k: _cost([_ratio(c, k) for c in constants]))


def normalized(integral: Expr, coordinates: Sequence[Symbol]) -> tuple[Expr, Expr]:
    """The integral, and what it was divided by. A term in y is made positive."""
    outer, integral = split_product(integral, coordinates)
    terms = [split_product(term, coordinates) for term in Add.make_args(integral)]
    terms = [(c, rest) for c, rest in terms if rest is not S.One]
    if not terms:
        return S.Zero, S.One
    terms.sort(key=lambda term: [s not in parts(term[1]) for s in reversed(coordinates)])
    scale = _best_scale([c for c, _ in terms])
    if _ratio(terms[0][0], scale).could_extract_minus_sign():
        scale = -scale
    if scale is S.One and len(terms) == len(Add.make_args(integral)):
        return integral, outer
    return add(*(multiply(_ratio(c, scale), rest) for c, rest in terms)), multiply(scale, outer)
