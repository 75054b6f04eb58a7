"""The antiderivative of a rational function whose poles are linear, by partial fractions."""

from __future__ import annotations

from ..algebra.differential import Derivation
from ..algebra.factoring import factorization
from ..algebra.fraction import Frac
from ..algebra.polynomials import Poly, coefficients
from ..field.tower import Tower
from .risch_norman import Antiderivative
from .terms import Term, logarithm

# Past this, undetermined coefficients do better than peeling off one pole after another.
_MAX_TERMS = 60


def _variable(tower: Tower, d: Derivation, f: Frac) -> int | None:
    """The generator that stands for the variable, if f is rational in that alone."""
    roots = tower.field.roots.keys()
    kinds = {i: tower.generators[i].kind for i in d.images}
    own = [i for i, kind in kinds.items() if kind in ("symbol", "root") and i not in roots]
    if len(own) != 1:
        return None
    present = f.generators() | d.images[own[0]].generators()
    return own[0] if present & d.moved <= {own[0]} and present.isdisjoint(roots) else None


def by_partial_fractions(tower: Tower, d: Derivation, f: Frac) -> Antiderivative | None:
    """T with d(T) = f. None for any other kind of f, or if a residue is not constant."""
    if len(f) > _MAX_TERMS or (index := _variable(tower, d, f)) is None:
        return None
    field, rest = tower.field, f / d.images[index]
    if rest.den.derivative(index).is_zero():
        return Antiderivative(Frac(rest.num.integral(index), rest.den), [])
    factors = [(v, coefficients(v, index)) for v, _ in factorization(rest.den)[1]]
    if any(len(parts) > 2 for _, parts in factors):
        return None
    rational = field.zero
    terms: list[tuple[Frac, Term]] = []
    for v, (low, high) in (factor for factor in factors if len(factor[1]) == 2):
        pole = Frac(v)
        while order := _order(rest, pole):
            below = pole**order
            c = _at_root(rest * below, index, low, high)
            rest -= c / below
            if order > 1:
                rational += c * pole / below / (high * (1 - order))
            elif field.is_constant(residue := c / high):
                terms.append((residue, logarithm(v)))
            else:
                return None
    return Antiderivative(rational + Frac(rest.num.integral(index), rest.den), terms)


def _at_root(f: Frac, index: int, low: Poly, high: Poly) -> Frac:
    if not (low.is_constant() and high.is_constant()):
        return f.substitute({index: Frac(-low, high)})
    place = {index: Frac(-low, high).number()}
    return Frac(f.num.subs(place), f.den.subs(place))


def _order(f: Frac, pole: Frac) -> int:
    order, (quotient, remainder) = 0, divmod(f.den, pole.num)
    while remainder.is_zero():
        order, (quotient, remainder) = order + 1, divmod(quotient, pole.num)
    return order
