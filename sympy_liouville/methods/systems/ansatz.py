"""Products of blocks with undetermined coefficients, sampled modulo a prime.

A combination Σ cⱼ·mⱼ + Σ eᵢ·log vᵢ + λ·t is a first integral if its derivative along the field is
zero, which is linear in the c, e and λ. This one null space holds the polynomial integrals, and
Darboux's products ∏vᵢ^eᵢ with their exponential factors and their factor exp(λt).
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ...algebra.fraction import Frac
from ...algebra.polynomials import Monomial
from ...control.budget import spend
from ..vector_field import VectorField
from .grading import Grading
from .samples import Samples, Sparse, Values, null_vectors

# The positions of the blocks in a product, in rising order, each as often as its power.
Product = tuple[int, ...]

SPARE_POINTS = 2


@dataclass(frozen=True)
class Term:
    """The function `base`, or its logarithm."""

    base: Frac
    is_logarithm: bool = False

    def rate(self, flow: VectorField) -> Frac:
        rate = flow.total(self.base)
        return flow.field.reduce(rate / self.base) if self.is_logarithm else rate


def gradient(flow: VectorField, samples: Samples, term: Term) -> Values:
    """By the states, at the first sample point."""
    p, moving = samples.prime, term.base.generators()
    scale = pow(samples.values(term.base, 1)[0], -1, p) if term.is_logarithm else 1
    return [
        samples.values(partial(term.base), 1)[0] * scale % p if partial.moved & moving else 0
        for partial in flow.field.partials[1:]
    ]


def count_products(blocks: int, degree: int) -> int:
    return math.comb(blocks + degree, degree)


class Ansatz:
    """The products of the blocks, each with its values and those of its derivative."""

    def __init__(self, flow: VectorField, samples: Samples, blocks: Sequence[Frac]) -> None:
        self.flow, self.samples, self.blocks = flow, samples, list(blocks)
        self._rates = [flow.total(block) for block in blocks]
        self._gradients = [gradient(flow, samples, Term(b, is_logarithm=True)) for b in blocks]
        self._known: dict[Product, tuple[Values, Values]] = {}
        self._count = 0
        # Sines and cosines, radicals and reciprocals have products that depend on one another.
        self._is_free = not flow.field.roots and all(b.den.is_one() for b in blocks)

    def element(self, product: Product) -> Frac:
        field = self.flow.field
        return field.reduce(math.prod((self.blocks[k] for k in product), start=field.one))

    def classes(self, degree: int, extras: Sequence[Term], steady: bool) -> list[list[Product]]:
        """The products up to a degree, by weight. The first class holds 1 and the logarithms."""
        elements = [*self.blocks, *(term.base for term in extras if term.is_logarithm)]
        variables = sorted(set(self.flow.moving).union(*(b.generators() for b in self.blocks)))
        variables = [i for i in variables if i in self.flow.field.variables]
        grading = Grading(self.flow.total, variables, elements, steady)
        own = [grading.weight(block) for block in self.blocks]
        weights: dict[Product, Monomial] = {(): (0,) * len(variables)}
        groups: dict[Monomial, list[Product]] = {weights[()]: [()]}
        for size in range(1, degree + 1):
            for product in itertools.combinations_with_replacement(range(len(own)), size):
                spend(5 + len(variables))
                pairs = zip(weights[product[:-1]], own[product[-1]], strict=True)
                weights[product] = grading.reduced([a + b for a, b in pairs])
                groups.setdefault(weights[product], []).append(product)
        return list(groups.values())

    def prepare(self, count: int) -> None:
        """Have values at so many points."""
        if count > self._count:
            self._count, values = count, self.samples.values
            self._known = {(): ([1] * count, [0] * count)}
            for k, (block, rate) in enumerate(zip(self.blocks, self._rates, strict=True)):
                self._known[k,] = values(block, count), values(rate, count)

    def sampled(self, product: Product) -> tuple[Values, Values]:
        """The values of a product, and of its derivative."""
        if product not in self._known:
            (f, df), (g, dg) = self.sampled(product[:-1]), self._known[product[-1:]]
            p = self.samples.prime
            spend(0.3 * self._count)
            rate = [(a * d + b * c) % p for a, b, c, d in zip(f, df, g, dg, strict=True)]
            self._known[product] = self.samples.times(f, g), rate
        return self._known[product]

    def independent(self, products: Sequence[Product]) -> list[Product]:
        """Those that are no linear combination of earlier ones."""
        if self._is_free:
            return list(products)
        columns = [self.sampled(product)[0] for product in products]
        matrix = self.samples.matrix(columns, len(columns) + SPARE_POINTS)
        repeated = {max(vector) for vector in null_vectors(matrix)}
        return [product for j, product in enumerate(products) if j not in repeated]

    def gradient(self, product: Product) -> Values:
        value = self.sampled(product)[0][0]
        return [
            value * sum(row) for row in zip(*(self._gradients[k] for k in product), strict=True)
        ]


class Columns:
    """One linear system: some products of an ansatz, and then some further terms."""

    def __init__(self, ansatz: Ansatz, products: Sequence[Product], extras: Sequence[Term]) -> None:
        self.ansatz, self.products, self.extras = ansatz, products, extras
        self._gradients: dict[int, Values] = {}

    def term(self, j: int) -> Term:
        if j < len(self.products):
            return Term(self.ansatz.element(self.products[j]))
        return self.extras[j - len(self.products)]

    def rank(self, j: int) -> float:
        """How far from simple a column is: its degree, or more than any for a further term."""
        return len(self.products[j]) if j < len(self.products) else math.inf

    def kernel(self) -> Iterator[Sparse]:
        """The combinations with derivative zero."""
        ansatz, samples = self.ansatz, self.ansatz.samples
        height = len(self.products) + len(self.extras) + SPARE_POINTS
        columns = [ansatz.sampled(product)[1] for product in self.products]
        columns += [samples.values(term.rate(ansatz.flow), height) for term in self.extras]
        return null_vectors(samples.matrix(columns, height))

    def _gradient(self, j: int) -> Values:
        if j not in self._gradients:
            ansatz = self.ansatz
            if j < len(self.products):
                self._gradients[j] = ansatz.gradient(self.products[j])
            else:
                self._gradients[j] = gradient(ansatz.flow, ansatz.samples, self.term(j))
        return self._gradients[j]

    def gradient(self, vector: Sparse) -> Values:
        total = [0] * self.ansatz.flow.order
        spend(0.2 * len(total) * len(vector))
        for j, c in vector.items():
            if slopes := self._gradient(j):
                total = [a + c * b for a, b in zip(total, slopes, strict=True)]
        return [a % self.ansatz.samples.prime for a in total]
