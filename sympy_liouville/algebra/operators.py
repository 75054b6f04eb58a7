"""Linear differential operators applied to one unknown polynomial, and their polynomial kernels.

Conditions on an unknown are written once, with `Operator` standing in for an element of the field.
Each monomial of an ansatz then costs a few products of polynomials, and no gcd.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from .costs import product
from .differential import Derivation, Field
from .fraction import Frac, common_denominator
from .linear import relations
from .polynomials import Monomial, Poly, monomial

# The generators by which the unknown is differentiated, sorted.
Slots = tuple[int, ...]


@dataclass(frozen=True)
class Operator:
    """Σ coefficient·∂^slots applied to an unknown polynomial in `variables`."""

    terms: Mapping[Slots, Frac]
    variables: Sequence[int]

    @classmethod
    def times(cls, factor: Frac, variables: Sequence[int]) -> Operator:
        return cls({(): factor}, variables)

    def value(self, field: Field) -> Frac:
        """The result when the unknown is 1."""
        return self.terms.get((), field.zero)

    def __add__(self, other: Operator) -> Operator:
        terms = dict(self.terms)
        for slots, c in other.terms.items():
            terms[slots] = c + terms.get(slots, 0)
        return Operator({slots: c for slots, c in terms.items() if c}, self.variables)

    def __mul__(self, factor: Frac | int) -> Operator:
        terms = {slots: c * factor for slots, c in self.terms.items()} if factor else {}
        return Operator(terms, self.variables)

    def __sub__(self, other: Operator) -> Operator:
        return self + other * -1

    def derived(self, derivation: Derivation, twist: Frac | None = None) -> Operator:
        """With a `twist` t, this is derivation(R·self)/R for a factor with derivation(R) = t·R."""
        total = Operator({slots: derivation(c) for slots, c in self.terms.items()}, self.variables)
        for i in self.variables:
            if (image := derivation.images.get(i)) is not None:
                moved = {tuple(sorted((*slots, i))): c * image for slots, c in self.terms.items()}
                total += Operator(moved, self.variables)
        return total + self * (0 if twist is None else twist)


class Kernel:
    """The polynomials that every one of the operators annihilates."""

    def __init__(self, field: Field, operators: Sequence[Operator]) -> None:
        self.field, self.variables = field, operators[0].variables
        self._terms: dict[Slots, Poly] = {}
        for position, operator in enumerate(operators):
            terms = {slots: field.reduce(c) for slots, c in operator.terms.items()}
            den = common_denominator(terms.values(), field.ring)
            tag = field.ring.gen(field.spare) ** position
            for slots, c in terms.items():
                cleared = product(c.num, den / c.den)
                self._terms[slots] = cleared * tag + self._terms.get(slots, 0)
        self._columns: dict[Monomial, Poly] = {}

    @property
    def size(self) -> int:
        return sum(map(len, self._terms.values()))

    def _column(self, powers: Monomial) -> Poly:
        if powers not in self._columns:
            base, total = monomial(self.field.ring, self.variables, powers), self.field.zero.num
            for slots, c in self._terms.items():
                derivative = base
                for i in slots:
                    derivative = derivative.derivative(i)
                if not derivative.is_zero():
                    total = total + product(c, derivative)
            self._columns[powers] = total
        return self._columns[powers]

    def basis(self, monomials: Sequence[Monomial]) -> Iterator[Frac]:
        """A basis on these monomials, in order of the last one used."""
        field = self.field

        def term(j: int) -> Frac:
            return Frac(monomial(field.ring, self.variables, monomials[j]))

        for j, found in relations(field, [self._column(m) for m in monomials], field.variables):
            yield term(j) - sum((c * term(i) for i, c in found.items()), field.zero)
