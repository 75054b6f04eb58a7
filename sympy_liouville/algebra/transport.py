"""Rational solutions W of a linear equation along a flow: DⱼW + aⱼW + bⱼ = 0 for each j.

On a trajectory every solution is G + c·H, with H = exp(−∫a) and G = −H∫b/H. So W = −A/Q shows as
a relation A + cQ·H + Q·G = 0. The same matrix reveals two simpler things on the way: a relation
without H and G is a level set of a rational first integral, and one without G makes H rational.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from flint import nmod_poly

from .differential import Derivation, Field
from .fraction import Frac
from .kernels import Relation, kernel
from .level_sets import rational_integrals
from .modular import Specialization
from .polynomials import Monomial
from .relations import along, exact_polynomials, modular_polynomials, monic, terms_of
from .series import Fundamental, Series
from .trajectory import Flow, Trajectory


@dataclass(frozen=True)
class Solution:
    kind: Literal["integral", "homogeneous", "particular"]
    value: Frac


class Transport:
    """The equation, with one trajectory that all attempts on it share."""

    def __init__(
        self,
        field: Field,
        derivations: Sequence[Derivation],
        a: Sequence[Frac],
        b: Sequence[Frac],
        extra: Iterable[Frac] = (),
    ) -> None:
        self.a, self.b = a, b
        self.flow = Flow(field, derivations, [*a, *b, *extra])
        self.curve = self.flow.curve()
        self._fundamental = Fundamental(1, self.curve.prime)
        self._cached: tuple[object, list[Series]] = (None, [])

    def _blocks(self, curve: Trajectory) -> list[Series]:
        if self._cached[0] is not curve.powers:
            n = curve.powers.precision
            linear = self._fundamental if curve is self.curve else Fundamental(1, curve.prime)
            linear.extend([[-curve.weighted(self.a)]], n)
            particular = linear.solve([[-curve.weighted(self.b)]], n)[0][0]
            self._cached = (
                curve.powers,
                [nmod_poly([1], curve.prime), linear.matrix[0][0], particular],
            )
        return self._cached[1]

    def holds(self, w: Frac, *, homogeneous: bool = False) -> bool:
        return not any(
            self.flow.field.reduce(d(w) + a * w + (0 if homogeneous else b))
            for d, a, b in zip(self.flow.derivations, self.a, self.b, strict=True)
        )

    def search(
        self, ladder: Iterable[Sequence[Monomial]], denominator: Frac | None = None
    ) -> Solution | None:
        """Try each set of monomials for A and Q; or for A alone, if Q is given."""
        one = [(0,) * len(self.flow.variables)]
        for monomials in ladder:
            below = monomials if denominator is None else one
            relations = self._kernel(self.curve, [monomials, below, below], denominator)
            if (first := next(relations, None)) is None:
                continue
            if not first[1] and not first[2]:
                integrals = rational_integrals(self.curve, list(first[0]))
                return Solution("integral", integrals[0]) if integrals else None
            if found := self._interpret(first, relations, denominator):
                return found
        return None

    def _kernel(
        self, curve: Trajectory, supports: Sequence[Sequence[Monomial]], scale: Frac | None
    ) -> Iterator[Relation]:
        def blocks(curve: Trajectory) -> list[Series]:
            one, *rest = self._blocks(curve)
            if scale is not None:
                rest = [s.mul_low(curve.value(scale), curve.powers.precision) for s in rest]
            return [one, *rest]

        return kernel(curve, blocks, supports)

    def _interpret(
        self, first: Relation, others: Iterator[Relation], scale: Frac | None
    ) -> Solution | None:
        if not first[2]:
            return self._lift([list(first[0]), list(first[1]), []], scale)
        a1, h1, g1 = modular_polynomials(self.curve, first)
        if h1 * g1.leading_coefficient() == g1 * h1.leading_coefficient() or h1.is_zero():
            return self._lift([list(first[0]), list(first[2]), list(first[2])], scale)
        # A syzygy: H and G are both rational. A second one gives H, by a cross product.
        for second in others:
            a2, h2, g2 = modular_polynomials(self.curve, second)
            num, den = g1 * a2 - g2 * a1, h1 * g2 - h2 * g1
            if not den.is_zero():
                common = num.gcd(den)
                return self._lift(
                    [list(terms_of(num / common)), list(terms_of(den / common)), []], scale
                )
        return None

    def _lift(self, supports: list[list[Monomial]], scale: Frac | None) -> Solution | None:
        homogeneous = not supports[2]

        def sample(at: Specialization) -> Relation | None:
            relations = self._kernel(along(self.curve, at), supports, scale)
            if homogeneous:
                found = next((r for r in relations if r[0] and r[1]), None)
                return found and [monic(part, at.prime) for part in found[:2]]
            found = next((r for r in relations if r[2]), None)
            return found and [found[0], found[2]]

        for num, den in exact_polynomials(self.curve, sample, 2):
            w = self.flow.field.reduce(-num / den / (1 if scale is None else scale))
            if self.holds(w, homogeneous=homogeneous):
                return Solution("homogeneous" if homogeneous else "particular", w)
        return None
