"""The state of a tower under construction: its generators, and the values met so far.

Adjoining a function can change earlier generators (exp(x/2) after exp(x), or √x in place of x).
So no `Frac` is held across a call that may adjoin: `absorb` first, then take `value`s.
"""

from __future__ import annotations

from collections.abc import Sequence

import sympy
from sympy import Expr

from ..algebra.differential import Derivation, Field
from ..algebra.fraction import Frac, generators_of
from ..algebra.polynomials import ring
from ..control.errors import TooLarge
from .evaluation import Evaluation
from .generators import Generator, opaque

MAX_GENERATORS = 62


class Full(TooLarge):
    """The ring has no room for another generator."""


class Builder:
    def __init__(self, coordinates: Sequence[sympy.Symbol], capacity: int) -> None:
        self.coordinates = tuple(coordinates)
        self.ring = ring(capacity + 1)
        self.generators: list[Generator] = []
        self.gradients: dict[int, list[Frac]] = {}
        # Cut-off derivatives of arbitrary functions, with the coordinates that they depend on.
        self.unknown: dict[int, set[int]] = {}
        self.chained: set[int] = set()
        self.roots: dict[int, tuple[int, Frac]] = {}
        # Radicals that replaced a symbol: their relation serves only to write answers.
        self.resolved: dict[int, tuple[int, Frac]] = {}
        self.retired: set[int] = set()
        self.values: dict[Expr, Frac] = {}
        self._field: Field | None = None
        digits = self.number(0), self.number(1)
        for j, symbol in enumerate(coordinates):
            gradient = [digits[j == k] for k in range(len(coordinates))]
            self.values[symbol] = self.adjoin(opaque(symbol), gradient)

    def number(self, value: object) -> Frac:
        return Frac(self.ring.constant(value))

    def element(self, index: int) -> Frac:
        return generators_of(self.ring)[index]

    def adjoin(self, generator: Generator, gradient: Sequence[Frac] = ()) -> Frac:
        index = len(self.generators)
        if index + 1 >= self.ring.nvars():
            raise Full(f"the input needs over {index} symbols and functions")
        self.generators.append(generator)
        self.differentiate(index, gradient)
        return self.element(index)

    def differentiate(self, index: int, gradient: Sequence[Frac]) -> None:
        if any(gradient):
            self.gradients[index] = list(gradient)
        self._field = None

    @property
    def field(self) -> Field:
        if self._field is None:
            partials = [
                Derivation(
                    self.ring,
                    {i: gradient[j] for i, gradient in self.gradients.items() if gradient[j]},
                    self.roots,
                    frozenset(i for i, moving in self.unknown.items() if j in moving),
                )
                for j in range(len(self.coordinates))
            ]
            self._field = Field(self.ring, [], partials, self.roots)
        return self._field

    def replace(self, index: int, value: Frac) -> None:
        """Substitute for one generator in everything known."""
        change = {index: value}
        self.values = {key: f.substitute(change) for key, f in self.values.items()}
        for gradient in self.gradients.values():
            gradient[:] = [f.substitute(change) for f in gradient]
        for i, (q, radicand) in self.roots.items():
            self.roots[i] = (q, radicand.substitute(change))
        self._field = None

    def value(self, expr: Expr) -> Frac:
        """The element for an expression that has been absorbed."""
        if (known := self.values.get(expr)) is not None:
            return known
        return Evaluation(self.ring, self.values, self.roots)(expr)
