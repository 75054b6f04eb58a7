"""The weights and sign symmetries of a vector field, which split an ansatz into small parts.

D moves the exponents of a monomial by one of finitely many shifts. Let L be the lattice of the
differences of those shifts. Monomials that differ modulo L never meet in D(P) = 0, so each class is
a linear system of its own. The free part of Zⁿ/L holds the scalings of the field, and its torsion
the symmetries by signs and other roots of unity.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from flint import fmpz_mat

from ...algebra.differential import Derivation
from ...algebra.fraction import Frac
from ...algebra.polynomials import Monomial, support


def _minus(a: Sequence[int], b: Sequence[int]) -> Monomial:
    return tuple(i - j for i, j in zip(a, b, strict=True))


class Grading:
    """A grading in which D and each of `elements` is homogeneous.

    With `steady`, D must also keep each weight, as it does in D(P) = λ·P.
    """

    def __init__(
        self, total: Derivation, variables: Sequence[int], elements: Iterable[Frac], steady: bool
    ) -> None:
        self.variables = variables
        self._generators: set[Monomial] = set()
        shifts = [(0,) * len(variables)] if steady else []
        for i in variables:
            own = Frac(total.ring.gen(i))
            if i in total.images:
                shifts.append(_minus(self._homogeneous(total.images[i]), self.weight(own)))
            if i in total.roots:
                index, radicand = total.roots[i]
                self._generators.add(_minus(self._homogeneous(radicand), self.weight(own**index)))
        for element in elements:
            self._homogeneous(element)
        self._generators |= {_minus(shift, shifts[0]) for shift in shifts}
        rows = fmpz_mat(sorted(self._generators)).hnf().tolist() if self._generators else []
        self._basis = [
            (next(k for k, entry in enumerate(row) if entry), [int(entry) for entry in row])
            for row in rows
            if any(row)
        ]

    def weight(self, element: Frac) -> Monomial:
        above, below = (max(support(part, self.variables)) for part in (element.num, element.den))
        return _minus(above, below)

    def _homogeneous(self, element: Frac) -> Monomial:
        """Give all terms of the element one weight, and return it."""
        for part in (element.num, element.den):
            first, *others = sorted(support(part, self.variables))
            self._generators |= {_minus(other, first) for other in others}
        return self.weight(element)

    def reduced(self, weight: Sequence[int]) -> Monomial:
        """The one member that stands for the class of this weight."""
        for pivot, row in self._basis:
            if times := weight[pivot] // row[pivot]:
                weight = [w - times * r for w, r in zip(weight, row, strict=True)]
        return tuple(weight)
