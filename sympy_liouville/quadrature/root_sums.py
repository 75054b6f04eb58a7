"""Logarithms at a pole that does not split: ∫N/P dg = Σ N(r)/P′(r)·log(g − r), where P(r) = 0."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import sympy
from sympy import Dummy, Expr, Lambda

from ..algebra.fraction import Frac
from ..algebra.polynomials import Poly, degree, occurring
from ..field.display import plain
from ..field.generators import opaque
from ..field.tower import Tower
from ..functions.root_sum import RootSum
from .terms import Term

_MAX_DEGREE = 12
_ROOT = Dummy("r")


def root_terms(tower: Tower, poles: Sequence[Poly]) -> Iterator[Term]:
    """gᵏ/P. They are not shown one by one: `root_sum` takes all those of a pole together."""
    field = tower.field
    for pole in poles:
        index, *others = occurring(pole) & field.variables
        if not others and index not in field.roots and 3 <= degree(pole, index) <= _MAX_DEGREE:
            g = field.generator(index)
            yield from (Term(g**k / pole, g, pole=pole) for k in range(degree(pole, index) - 1))


def root_sum(tower: Tower, integrand: Frac, pole: Poly) -> Expr:
    (index,) = occurring(pole) & tower.field.variables
    shown = list(tower.generators)
    shown[index] = opaque(_ROOT)
    numerator, slope = integrand * pole, Frac(pole.derivative(index))
    residue = sympy.factor_terms(plain(numerator, shown)) / plain(slope, shown)
    logarithm = sympy.log(tower.show(tower.field.generator(index)) - _ROOT)
    return RootSum(plain(Frac(pole), shown), Lambda(_ROOT, residue * logarithm), _ROOT)
