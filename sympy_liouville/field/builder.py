"""The state of a tower under construction: its generators, and the values met so far.

Adjoining a function can change earlier generators (exp(x/2) after exp(x), or √x in place of x).
So no `Frac` is held across a call that may adjoin: `absorb` first, then take `value`s.
"""

from __future__ import annotations

from collections.abc import Sequence

import sympy
from flint import fmpq
from sympy import Expr

from ..algebra.differential import Derivation, Field
from ..algebra.fraction import Frac
from ..algebra.polynomials import ring
from ..control.errors import TooLarge
from ..problem.limits import MAX_DIGITS
from .generators import Generator, opaque
from .rewriting import is_integer_power

MAX_GENERATORS = 62
_MAX_TERMS = 200_000
_BITS_PER_DIGIT = 3.33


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
        return Frac(self.ring.gen(index))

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
        if expr.is_Rational:
            return self.number(fmpq(expr.p, expr.q))
        if is_integer_power(expr):
            base, power = self.value(expr.base), int(expr.exp)
            _check_power(base, abs(power))
            return base**power
        total = self.value(expr.args[0])
        for argument in expr.args[1:]:
            part = self.value(argument)
            if expr.is_Mul and len(total) * len(part) > 50 * _MAX_TERMS:
                raise TooLarge(f"the input expands to over {_MAX_TERMS} terms")
            total = total + part if expr.is_Add else total * part
        return self.field.reduce(total) if self.roots and expr.is_Mul else total


def _check_power(base: Frac, power: int) -> None:
    """Refuse a power whose expansion would be one long call that nothing can interrupt."""
    for poly in (base.num, base.den):
        if len(poly) > 1 and power > 1:
            if power * max(c.height_bits() for c in poly.coeffs()) > MAX_DIGITS * _BITS_PER_DIGIT:
                raise TooLarge(f"the input expands to numbers of over {MAX_DIGITS} digits")
            by_terms = sympy.binomial(power + len(poly) - 1, power) if power > 2 else len(poly) ** 2
            by_degree = sympy.prod(power * int(d) + 1 for d in poly.degrees())
            if min(by_terms, by_degree) > _MAX_TERMS:
                raise TooLarge(f"the input expands to over {_MAX_TERMS} terms")
