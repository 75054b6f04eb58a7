"""A first integral as the books write it: whole coefficients, most of them positive."""

from __future__ import annotations

from collections.abc import Sequence

from sympy import Add, Expr, Function, Mul, Symbol, exp

from ...quadrature.scaling import normalized


def _signed(terms: Sequence[Expr], variables: Sequence[Symbol]) -> Expr:
    """The sum or its negative. On a tie, the first term with no function is positive."""
    negative = [term.could_extract_minus_sign() for term in terms]
    places = [(t.has(Function), [not t.has(v) for v in variables]) for t in terms]
    first = places.index(min(places))
    flips = (sum(negative), negative[first]) > (len(terms) / 2, False)
    return Add(*(-term if flips else term for term in terms))


def scaled(integral: Expr, coordinates: Sequence[Symbol]) -> Expr:
    time, *states = coordinates
    above, below = integral.as_numer_denom()
    if not above.has(*states):
        integral = below / above
    integral = normalized(integral, coordinates)[0]
    if integral.is_Add:
        content = integral.primitive()[0]
        return _signed([term / content for term in integral.args], [*states, time])
    factors = []
    for factor in Mul.make_args(integral):
        base, power = factor.as_base_exp()
        is_sum = base.is_Add and power.is_Integer and not isinstance(factor, exp)
        factors.append(_signed(base.args, [*states, time]) ** power if is_sum else factor)
    return Mul(*factors)
