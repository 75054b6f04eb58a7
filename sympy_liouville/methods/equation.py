"""An equation y⁽ⁿ⁾ = φ as a vector field, and what the methods find for it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TypeAlias

from sympy import Expr, Symbol

from ..algebra.differential import Derivation, combine
from ..algebra.fraction import Frac
from ..algebra.polynomials import Poly, support
from ..field.tower import Tower
from ..quadrature.multipliers import Integrated, Multiplier, Unwritten
from .vector_field import VectorField

# A rational first integral, an integrating factor that awaits its quadrature, or the result of one.
Finding: TypeAlias = Frac | Multiplier | Unwritten | Integrated
# None announces costly work: a search that has an integral may pause there.
Findings: TypeAlias = Iterator[Finding | None]


class Equation(VectorField):
    """The coordinates are x, y, y′ … y⁽ⁿ⁻¹⁾. `rhs` is φ as it was written."""

    def __init__(self, tower: Tower, phi: Frac, rhs: Expr) -> None:
        super().__init__(tower, [*tower.field.coordinates[2:], phi], [*tower.coordinates[2:], rhs])
        self.phi, self.rhs = phi, rhs

    @classmethod
    def read(cls, coordinates: Sequence[Symbol], rhs: Expr) -> Equation:
        tower = Tower(coordinates, [rhs])
        return cls(tower, tower.elements[0], rhs)

    @cached_property
    def shift(self) -> Derivation:
        """D₀, which is D without its term in φ."""
        return combine(zip(self.velocity[:-1], self.field.partials, strict=False))

    @cached_property
    def degree(self) -> int:
        """The degree of φ in the variables."""
        parts = self.phi.num, self.phi.den
        return max(sum(powers) for part in parts for powers in support(part, self.variables))

    @cached_property
    def guides(self) -> list[Poly]:
        """Polynomials whose Newton polytope an inverse integrating factor tends to share."""
        x, z = self.field.coordinates[0], self.field.coordinates[-1]
        return [self.phi.num * x.num, self.phi.den * z.num]
