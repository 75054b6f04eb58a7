"""Which stages run for each method, cheap ones first."""

from __future__ import annotations

from . import exactness, lifting, liouvillian, resultants, s_function
from .equation import Equation
from .search import Stage

METHODS = ("liouvillian_ps", "s_function", "elementary_lift", "resultant_if")

# Below this degree the series reach every inverse factor that the stage for it would.
_HIGH_DEGREE = 10

_BY_RESULTANTS = Stage(
    "resultant_if", "Darboux polynomials from resultants", resultants.by_resultants
)
_LIFTED = Stage("s_function", "the S-function of the lifted field", lifting.through_lifted_field)


def _first_order(equation: Equation, method: str | None) -> list[Stage]:
    rational = not equation.functions
    own = method or (
        "liouvillian_ps" if rational or not equation.is_elementary else "elementary_lift"
    )
    at_hand, series = liouvillian.stages(own)
    if method == "s_function":
        return [_LIFTED, at_hand, series]
    inverse = []
    top = max(equation.phi.num.total_degree(), equation.phi.den.total_degree())
    if rational and top >= _HIGH_DEGREE and equation.degree >= _HIGH_DEGREE:
        inverse = [Stage(own, "a polynomial inverse factor", liouvillian.from_inverse_polynomial)]
    if method == "resultant_if":
        return [*inverse, _BY_RESULTANTS, at_hand, series]
    return [at_hand, *inverse, series, *([_BY_RESULTANTS] if rational and method is None else [])]


def _higher_order(equation: Equation, method: str | None) -> list[Stage]:
    rational = not equation.functions
    darboux = method or ("resultant_if" if rational else "elementary_lift")
    through_s = method or ("s_function" if rational else "elementary_lift")
    visible = Stage(
        darboux, "exponents of the visible factors", resultants.from_visible_factors, cheap=True
    )
    multiples = Stage(
        darboux, "polynomial integrating factors", exactness.over_visible_factors, cheap=True
    )
    levels = Stage(
        through_s if equation.order == 2 else darboux,
        "rational first integrals",
        s_function.rational_integrals,
    )
    by_resultants = [_BY_RESULTANTS] if rational else []
    if equation.order > 2:
        if method is not None:
            return [visible, *by_resultants, multiples, levels]
        return [visible, multiples, *by_resultants, levels]
    symmetric = Stage(
        through_s, "S-functions of symmetries", s_function.with_symmetries, cheap=True
    )
    thorough = Stage(through_s, "R for those by series", s_function.with_symmetries_thoroughly)
    series = Stage(through_s, "S-functions by series", s_function.with_series)
    if method == "s_function":
        return [symmetric, levels, series, thorough, multiples]
    if method == "resultant_if":
        return [visible, _BY_RESULTANTS, multiples, levels, symmetric, series, thorough]
    return [symmetric, visible, multiples, levels, series, thorough, *by_resultants]


def plan(equation: Equation, method: str | None) -> list[Stage]:
    return (_first_order if equation.order == 1 else _higher_order)(equation, method)
