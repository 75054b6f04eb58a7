"""Polynomial and Darboux first integrals of a vector field, from null spaces.

Darboux, "Mémoire sur les équations différentielles algébriques du premier ordre et du premier
degré": where the cofactors kᵢ of invariant polynomials vᵢ have Σ eᵢkᵢ = λ, the product
∏vᵢ^eᵢ·exp(−λt) is a first integral. `ansatz` states the linear system.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence

from sympy import Add, Expr, Mul, exp, log, powsimp

from ...algebra.fraction import Frac, common_denominator
from ...algebra.linear import constant_relations
from ...algebra.polynomials import Poly, collect, monomial
from ...field.display import size
from ..vector_field import VectorField
from . import blocks, eigenfunctions
from .ansatz import SPARE_POINTS, Ansatz, Columns, Term, count_products, gradient
from .samples import Samples, Span, Sparse
from .shortening import shortened

_MAX_POWER, _WORTH_FACTORING = 24, 0.75
_PRODUCTS_PER_UNKNOWN = 6


class DarbouxIntegrals:
    """Each method yields integrals that are independent of those which it gave before.

    `factors` are the polynomials whose logarithms join the ansatz. `unknowns` bounds the size of
    one linear system.
    """

    def __init__(self, flow: VectorField, unknowns: int) -> None:
        self.flow, self.unknowns = flow, unknowns
        self.samples = Samples(flow.field)
        self.span = Span(self.samples.prime)
        self.factors: list[Poly] = []
        self.polynomials = self.ansatz(blocks.blocks(flow))
        self.reached = 0

    def ansatz(self, elements: Sequence[Frac]) -> Ansatz:
        return Ansatz(self.flow, self.samples, elements)

    def learn(self, polys: Iterable[Poly]) -> bool:
        """Add Darboux polynomials. True if one of them is new."""
        fresh = [v for v in polys if v not in self.factors]
        self.factors += fresh
        return bool(fresh)

    def note(self, integral: Frac) -> None:
        """Take account of a rational integral from elsewhere."""
        self.span.add(gradient(self.flow, self.samples, Term(integral)))

    def logarithms(self) -> list[Term]:
        return [Term(Frac(v), is_logarithm=True) for v in sorted(self.factors, key=len)]

    def _systems(
        self, ansatz: Ansatz, degree: int, extras: Sequence[Term], steady: bool, most: int
    ) -> list[list[tuple[int, ...]]]:
        """The products for each linear system; none if there would be too many."""
        if count_products(len(ansatz.blocks), degree) > _PRODUCTS_PER_UNKNOWN * most:
            return []
        classes = ansatz.classes(degree, extras, steady)
        if sum(len(products) ** 2 for products in classes) > most**2:
            return []
        ansatz.prepare(max(map(len, classes)) + len(extras) + SPARE_POINTS)
        return [ansatz.independent(products) for products in classes]

    def search(self, ansatz: Ansatz, degree: int, extras: Sequence[Term] = ()) -> Iterator[Expr]:
        """With `extras`, only the integrals that may hold one of them."""
        has_time = any(not term.is_logarithm for term in extras)
        systems = self._systems(ansatz, degree, extras, has_time, self.unknowns)
        if systems and ansatz is self.polynomials:
            self.reached = max(self.reached, degree)
        candidates = []
        for products in systems[:1] if extras else systems:
            columns = Columns(ansatz, [product for product in products if product], extras)
            basis = list(columns.kernel()) if columns.products or extras else []
            if any(self.span.lacks(columns.gradient(vector)) for vector in basis):
                short = shortened(basis, columns.rank, self.samples.prime)
                candidates += [(columns, vector) for vector in short]
        candidates.sort(key=lambda pair: (pair[0].rank(max(pair[1])), len(pair[1])))
        for columns, vector in candidates:
            if self.span.lacks(row := columns.gradient(vector)):
                self.span.add(row)
                yield from self._lifted(columns, vector)

    def _lifted(self, columns: Columns, vector: Sparse) -> Iterator[Expr]:
        field, used = self.flow.field, sorted(vector)
        rates = [[columns.term(j).rate(self.flow)] for j in used]
        for last, others in constant_relations(field, rates):
            weights = {used[i]: -c for i, c in others.items() if c} | {used[last]: field.one}
            yield self._written(columns, weights)

    def _written(self, columns: Columns, weights: dict[int, Frac]) -> Expr:
        """A sum, or its exponential if that is a product of whole powers."""
        tower, field = self.flow.tower, self.flow.field
        shown = {j: self._shown(columns, j) for j in weights}
        logarithms = [j for j in weights if columns.term(j).is_logarithm]
        rest = [j for j in weights if j not in logarithms]
        if logarithms and not any(shown[j].has(*self.flow.coordinates[1:]) for j in rest):
            unit = weights[max(logarithms)]
            ratios = [(weights[j] / unit).number() for j in logarithms]
            if all(ratio is not None for ratio in ratios):
                scale = math.lcm(*(int(ratio.q) for ratio in ratios))
                powers = [int((ratio * scale).p) for ratio in ratios]
                if max(map(abs, powers)) <= _MAX_POWER:
                    product = Mul(*(shown[j] ** n for j, n in zip(logarithms, powers, strict=True)))
                    exponent = (tower.show(weights[j] * scale / unit) * shown[j] for j in rest)
                    return product * exp(Add(*exponent))
        den = common_denominator(weights.values(), field.ring)
        functions = {j: log(f) if j in logarithms else f for j, f in shown.items()}
        total = Add(*(tower.show(c * den) * functions[j] for j, c in weights.items()))
        if logarithms:
            return total
        whole = sum((c * den * columns.term(j).base for j, c in weights.items()), field.zero)
        whole = field.reduce(whole)
        if size(factored := tower.show(whole)) < _WORTH_FACTORING * size(total):
            return factored
        # Sines and cosines have shorter forms than their products show.
        return min(total, self._by_monomials(whole), key=size) if tower.tangents() else total

    def _by_monomials(self, element: Frac) -> Expr:
        """A sum over the monomials in the variables but tangents, each coefficient factored."""
        tower, ring = self.flow.tower, self.flow.field.ring
        plain = [i for i in self.flow.variables if i not in dict(tower.tangents())]
        groups = collect(element.num, plain).items()
        terms = (Frac(c * monomial(ring, plain, powers), element.den) for powers, c in groups)
        return Add(*map(tower.show, terms))

    def _shown(self, columns: Columns, j: int) -> Expr:
        show = self.flow.tower.show
        if j >= len(columns.products):
            base = columns.term(j).base
            return min(self._by_monomials(base), show(base), key=size)
        product = Mul(*(show(columns.ansatz.blocks[k]) for k in columns.products[j]))
        return powsimp(product, combine="exp") if product.has(exp) else product

    def with_constant_cofactor(self, degree: int) -> list[Poly]:
        """The factors of enough eigenfunctions to give every integral that all of them would."""
        ansatz, found = self.polynomials, []
        span, p = Span(self.samples.prime, self.span.rows), self.samples.prime
        candidates = []
        for products in self._systems(ansatz, degree, (), True, self.unknowns // 3):
            columns = Columns(ansatz, products, ())
            for basis in eigenfunctions.eigenvectors(columns):
                candidates += [(columns, vector) for vector in shortened(basis, columns.rank, p)]
        candidates.sort(key=lambda pair: (pair[0].rank(max(pair[1])), len(pair[1])))
        for columns, vector in candidates:
            if span.lacks(row := columns.gradient(vector)):
                span.add(row)
                functions = [columns.term(j).base for j in sorted(vector)]
                for function in eigenfunctions.exact(self.flow, functions):
                    found += self.flow.visible_factors(function.num * function.den)
        return [v for k, v in enumerate(found) if v not in found[:k]]
