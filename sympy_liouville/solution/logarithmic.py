"""A first integral as a sum with logarithms, and its exponential, on the elements of a tower."""

from __future__ import annotations

from dataclasses import dataclass

from sympy import Expr, S

from ..algebra.fraction import Frac
from ..field.tower import Tower
from ..problem.building import exponential, multiply, power
from .curves import power_of_each

MAX_JOINED_POWER = 12


class Product:
    """P·(the factors `outside`), where P is `inside` the tower."""

    def __init__(self, tower: Tower, inside: Frac) -> None:
        self.tower, self.inside = tower, inside
        self.outside: list[Expr] = []

    def include(self, base: Frac, exponent: Frac) -> None:
        number = exponent.number()
        if number is not None and number.q == 1 and abs(number) <= MAX_JOINED_POWER:
            self.inside *= base ** int(number.p)
        else:
            self.outside.append(power_of_each(self.tower.show(base), self.tower.show(exponent)))

    def growth(self) -> Expr:
        """What P is a multiple of, where the product is constant."""
        return power(multiply(*self.outside), S.NegativeOne)


@dataclass(frozen=True)
class Logarithmic:
    """Σ c·log(argument) + rest, with constants c. The unknown is the last coordinate."""

    tower: Tower
    logarithms: list[tuple[Frac, Frac]]
    rest: Frac

    @classmethod
    def of(cls, tower: Tower, integral: Frac) -> Logarithmic:
        field, logarithms, rest = tower.field, [], integral
        for i in sorted(integral.generators() & field.variables):
            generator = tower.generators[i]
            if generator.kind == "log" and field.is_constant(c := integral.derivative(i)):
                logarithms.append((tower.value(generator.arguments[0]), c))
                rest -= c * field.generator(i)
        return cls(tower, logarithms, rest)

    def moves(self, element: Frac) -> bool:
        """Whether the element holds the unknown."""
        return not self.tower.field.partials[-1].moved.isdisjoint(element.generators())

    def scaled(self, scale: Frac) -> Logarithmic:
        logarithms = [(argument, c * scale) for argument, c in self.logarithms]
        return Logarithmic(self.tower, logarithms, self.tower.field.reduce(self.rest * scale))

    def exponentiated(self) -> Product:
        """Up to a constant factor."""
        field = self.tower.field
        product = Product(self.tower, field.one)
        for argument, c in self.logarithms:
            product.include(argument, c)
        if not field.is_constant(self.rest):
            product.outside.append(exponential(self.tower.display.summed(self.rest)))
        return product
