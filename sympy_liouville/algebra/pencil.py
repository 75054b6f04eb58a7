"""Rational solutions of a Riccati equation along a flow: lines that Y′ = J·Y carries along.

For such a line, some solution (u, v) has P·u + Q·v = 0. It is an unknown combination of the two
columns of Y, so the relation has four blocks, and must be a product: (P, Q) ⊗ (1, λ). Where the
kernel mixes several, the λ are the eigenvalues of a matrix pencil.
"""

from __future__ import annotations

import itertools
import random
from collections.abc import Iterator, Sequence

from flint import nmod_mat

from ..control.budget import spend
from .costs import afford_elimination
from .fraction import Frac
from .kernels import Relation, kernel
from .modular import Specialization
from .polynomials import Monomial
from .relations import along, exact_polynomials, modular_polynomials, terms_of
from .series import Fundamental, Series
from .trajectory import Flow, Trajectory

Pair = tuple[Frac, Frac]

_MAX_KERNEL = 30
_MAX_LINES = 4


class Pencil:
    """The 2×2 system with this Jacobian, along a flow of one derivation."""

    def __init__(self, flow: Flow, jacobian: Sequence[Pair]) -> None:
        self.flow, self.jacobian, self.curve = flow, jacobian, flow.curve()
        self._fundamental = Fundamental(2, self.curve.prime)
        self._cached: tuple[object, object, list[Series]] = (None, None, [])

    def _blocks(self, curve: Trajectory, forms: Sequence[Pair]) -> list[Series]:
        """Each of the two linear forms in (u, v), on each column."""
        if self._cached[0] is not curve.powers or self._cached[1] is not forms:
            n = curve.powers.precision
            fundamental = self._fundamental if curve is self.curve else Fundamental(2, curve.prime)
            if fundamental.precision < n:
                fundamental.extend([[curve.value(f) for f in row] for row in self.jacobian], n)
            blocks = []
            for form in forms:
                a, b = map(curve.value, form)
                columns = zip(*fundamental.matrix, strict=True)
                first, second = (a.mul_low(u, n) + b.mul_low(v, n) for u, v in columns)
                # Mixed, so that no line of interest has λ = ∞.
                blocks += [first + second * 982451653, second]
            self._cached = curve.powers, forms, blocks
        return self._cached[2]

    def _products(
        self, curve: Trajectory, forms: Sequence[Pair], supports: Sequence[Sequence[Monomial]]
    ) -> Iterator[Relation]:
        doubled = [supports[0], supports[0], supports[1], supports[1]]
        found = kernel(curve, lambda c: self._blocks(c, forms), doubled)
        basis, p = list(itertools.islice(found, _MAX_KERNEL)), curve.prime
        if not basis:
            return
        chance = random.Random(0)
        labels = [(k, powers) for k, monomials in enumerate(supports) for powers in monomials]
        afford_elimination(6 * len(labels), len(basis))
        projection = nmod_mat([[chance.getrandbits(60) for _ in basis] for _ in labels], p)
        left, right = (
            nmod_mat([[r[2 * k + side].get(m, 0) for k, m in labels] for r in basis], p)
            for side in (0, 1)
        )
        if (left * projection).rank() < len(basis):
            return
        ratio = right * projection * (left * projection).inv()
        for value in sorted(int(root) for root, _ in ratio.charpoly().roots()):
            spend(200 + 4 * len(labels))
            vectors, nullity = (right - left * value).transpose().nullspace()
            if nullity:
                row = nmod_mat([[vectors[i, 0] for i in range(len(basis))]], p) * left
                pair: Relation = [{}, {}]
                for j, (k, powers) in enumerate(labels):
                    if row[0, j]:
                        pair[k][powers] = int(row[0, j])
                top, bottom = modular_polynomials(curve, pair)
                if not bottom.is_zero():
                    common = top.gcd(bottom)
                    common *= (bottom / common).leading_coefficient()
                    yield [terms_of(top / common), terms_of(bottom / common)]

    def ratios(
        self, forms: Sequence[Pair], supports: Sequence[Sequence[Monomial]]
    ) -> Iterator[Iterator[Frac]]:
        """For each line found, exact candidates for P/Q with P·forms[0] + Q·forms[1] = 0 on it."""
        lines = sorted(self._products(self.curve, forms, supports), key=lambda r: sum(map(len, r)))
        for line in lines[:_MAX_LINES]:
            shape = [list(part) for part in line]

            def sample(
                at: Specialization, line: Relation = line, shape: list[list[Monomial]] = shape
            ) -> Relation | None:
                if at == self.curve.at:
                    return line
                found = self._products(along(self.curve, at), forms, shape)
                return next((r for r in found if [list(part) for part in r] == shape), None)

            pairs = exact_polynomials(self.curve, sample, 2)
            yield (self.flow.field.reduce(top / bottom) for top, bottom in pairs)
