"""The core object: state variables and their rates, in a tower."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property

from sympy import Expr, Symbol
from sympy.core.function import AppliedUndef

from ..algebra.ansatz import Effort
from ..algebra.differential import Derivation, Field, combine
from ..algebra.factoring import irreducibles
from ..algebra.fraction import Frac
from ..algebra.polynomials import Monomial, Poly
from ..algebra.relations import ansatz_ladder
from ..algebra.trajectory import Flow
from ..field.tower import Tower


class VectorField:
    """The tower's coordinates are the time and the states. `written` are the rates as given."""

    def __init__(self, tower: Tower, rates: Sequence[Frac], written: Sequence[Expr]) -> None:
        self.tower, self.rates, self.written = tower, list(rates), tuple(written)

    @classmethod
    def of_rates(cls, coordinates: Sequence[Symbol], written: Sequence[Expr]) -> VectorField:
        tower = Tower(coordinates, written)
        return VectorField(tower, tower.elements, written)

    @property
    def coordinates(self) -> tuple[Symbol, ...]:
        return self.tower.coordinates

    @property
    def field(self) -> Field:
        return self.tower.field

    @property
    def order(self) -> int:
        """The number of states."""
        return len(self.rates)

    @cached_property
    def velocity(self) -> list[Frac]:
        return [self.field.one, *self.rates]

    @cached_property
    def total(self) -> Derivation:
        """D, the derivative along solutions."""
        return combine(zip(self.velocity, self.field.partials, strict=True))

    @cached_property
    def variables(self) -> list[int]:
        """The generators that a polynomial ansatz may use: the coordinates, and the functions."""
        field = self.field
        seeds = set().union(*(f.generators() for f in (*self.rates, *field.coordinates)))
        return sorted(field.closure(seeds, field.partials) & field.variables)

    @cached_property
    def is_autonomous(self) -> bool:
        return not any(map(self.field.partials[0], self.rates))

    @property
    def clock(self) -> frozenset[int]:
        """The generator of the time, if the rates do not depend on it."""
        return self.field.partials[0].moved if self.is_autonomous else frozenset()

    @cached_property
    def moving(self) -> list[int]:
        """`variables`, without the `clock`."""
        return [i for i in self.variables if i not in self.clock]

    @property
    def is_elementary(self) -> bool:
        return not any(rate.has(AppliedUndef) for rate in self.written)

    def visible_factors(self, poly: Poly) -> list[Poly]:
        return irreducibles([poly], self.variables)

    def ladder(
        self, effort: Effort, blocks: int = 1, flow: Flow | None = None
    ) -> Iterator[list[Monomial]]:
        """Sets of monomials in the variables of the flow, or else in `variables`."""
        variables = self.variables if flow is None else flow.variables
        dependent = self.field.partials[-1].moved
        return ansatz_ladder(self.field, variables, self.guides, dependent, effort, blocks)

    @cached_property
    def functions(self) -> list[int]:
        """The generators that are functions of the coordinates, as far as the rates need them."""
        return [i for i in self.variables if self.tower.generators[i].kind != "symbol"]

    @cached_property
    def arguments(self) -> list[Frac]:
        """What those functions are functions of."""
        return [u for i in self.functions for u in self.tower.arguments(i)]

    def form(self, slopes: Sequence[Frac]) -> list[Frac]:
        """The 1-form that kills D, given its coefficients on the differentials of the states."""
        pairs = zip(slopes, self.velocity[1:], strict=True)
        return [self.field.reduce(-sum((a * v for a, v in pairs), self.field.zero)), *slopes]

    @cached_property
    def guides(self) -> list[Poly]:
        """Polynomials whose Newton polytope an inverse integrating factor tends to share."""
        time, *states = self.field.coordinates
        pairs = zip(self.rates, states, strict=True)
        return [poly for rate, u in pairs for poly in (rate.num * time.num, rate.den * u.num)]
