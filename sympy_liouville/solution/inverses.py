"""A general level as w = tan(C + f) or w = W(C·f), on the elements of its tower.

Here w is rational in the unknown, f is free of it, and W is Lambert's function.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

from sympy import Expr, Symbol, atan, log, tan
from sympy.functions.elementary.trigonometric import InverseTrigonometricFunction

from ..algebra.fraction import Frac
from ..field.tower import Tower
from ..problem import building
from ..problem.building import add, applied, multiply, negative, split_product, split_sum
from ..problem.trees import depends, has_kind
from . import lambert
from .logarithmic import Logarithmic
from .on_tower import TowerLevel, is_rational

# w, and its value.
Inverted = tuple[Frac, Expr]


@dataclass(frozen=True)
class Inversion:
    """`weights` are those of the logarithms and arctangents that hold the unknown."""

    tower: Tower
    integral: Frac
    weights: dict[int, Frac]

    @classmethod
    def of(cls, tower: Tower, integral: Frac) -> Inversion | None:
        """None unless the integral is a rational function plus constant multiples of such."""
        field, unknown = tower.field, len(tower.coordinates) - 1
        weights = {}
        for i in sorted(integral.generators() & field.partials[-1].moved - {unknown}):
            if type(tower.generators[i].expr) not in (log, atan):
                return None
            weights[i] = integral.derivative(i)
            if not (field.is_constant(weights[i]) and is_rational(tower, *tower.arguments(i))):
                return None
        return cls(tower, integral, weights)

    @cached_property
    def _angles(self) -> list[int]:
        return [i for i in self.weights if self.tower.generators[i].kind != "log"]

    @cached_property
    def _sum(self) -> Logarithmic:
        return Logarithmic.of(self.tower, self.integral)

    @cached_property
    def _lambert(self) -> tuple[Frac, Frac] | None:
        field, level = self.tower.field, self._sum
        own = [(c, argument) for argument, c in level.logarithms if level.moves(argument)]
        return lambert.variable(field, field.partials[-1], own, level.rest)

    @property
    def stays_implicit(self) -> bool:
        """Whether logarithms stand beside something else, in a way that no inverse undoes."""
        if self._angles:
            return len(self._angles) < len(self.weights)
        return self._sum.moves(self._sum.rest) and self._lambert is None

    def solutions(self, constant: Symbol) -> list[Expr]:
        pair = self._by_tangent(constant) if self._angles else self._by_lambert(constant)
        if pair is None:
            return []
        curves = TowerLevel(self.tower, pair[0]).curves()
        return curves.through(pair[1]) if curves else []

    def _by_lambert(self, constant: Symbol) -> Inverted | None:
        """w·exp(w − k·I) is free of the unknown."""
        tower, field = self.tower, self.tower.field
        if self._lambert is None or not field.is_constant(self._lambert[1]):
            return None
        w, k = self._lambert
        exponent = self._sum.scaled(-k)
        exponent = replace(exponent, rest=field.lowered(field.reduce(exponent.rest + w)))
        product = exponent.exponentiated()
        z = multiply(tower.show(field.reduce(product.inside * w)), *product.outside)
        if depends(z, tower.coordinates[-1:]):
            return None
        return w, building.lambert(multiply(constant, split_product(z, tower.coordinates)[1]))

    def _by_tangent(self, constant: Symbol) -> Inverted | None:
        tower, field, index = self.tower, self.tower.field, self._angles[0]
        rest = field.reduce(field.generator(index) - self.integral / self.weights[index])
        if field.partials[-1].moves(rest):
            return None
        angle = split_sum(tower.display.summed(rest), tower.coordinates)[1]
        # Beside another arctangent, the addition theorem gives a better form.
        if has_kind(angle, InverseTrigonometricFunction):
            return None
        (w,) = tower.arguments(index)
        if add(constant, angle).could_extract_minus_sign():
            w, angle = -w, negative(angle)
        return w, applied(tan, add(constant, angle))
