"""Antiderivatives by undetermined coefficients (Norman and Moore's parallel Risch algorithm).

The ansatz is a polynomial over the denominator that the poles dictate, plus constant multiples of
logarithms and other candidate terms. It is a heuristic: failure proves nothing.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property

from ..algebra.ansatz import Bound, bounded
from ..algebra.costs import divides
from ..algebra.differential import Derivation, combine
from ..algebra.factoring import factorization, irreducibles
from ..algebra.fraction import Frac, common_denominator
from ..algebra.linear import relations
from ..algebra.polynomials import Poly, monomial, occurring, support
from ..field.tower import Tower
from .special import special_terms
from .terms import Term, conjugate_pairs, from_residue, logarithm, on_radicals

_MAX_MONOMIALS = 2000


@dataclass
class Antiderivative:
    rational: Frac
    terms: list[tuple[Frac, Term]]

    def derivative(self, derivation: Derivation) -> Frac:
        parts = (c * term.derivative(derivation) for c, term in self.terms)
        return sum(parts, derivation(self.rational))


def _height(poly: Poly, indices: Sequence[int]) -> int:
    return max(map(sum, support(poly, indices)))


def _by_radical(tower: Tower, d: Derivation, target: Frac) -> tuple[Derivation, Frac]:
    """Where a radical has replaced the variable, integrate by it: that shows all the poles."""
    kinds = {i: tower.generators[i].kind for i in d.images}
    radicals = [i for i, kind in kinds.items() if kind == "root" and i not in tower.field.roots]
    if "symbol" in kinds.values() or not radicals:
        return d, target
    scale = 1 / d.images[radicals[0]]
    return combine([(scale, d)]), tower.field.reduce(target * scale)


class Integrator:
    """Seeks T with derivation(T) = target for each pair. T may need what is in `context`.

    The roots `kept` may stay in denominators.
    """

    def __init__(
        self,
        tower: Tower,
        derivations: Sequence[Derivation],
        targets: Sequence[Frac],
        context: Sequence[Frac] = (),
        kept: Collection[int] = (),
    ) -> None:
        self.kept = kept
        pairs = [_by_radical(tower, d, f) for d, f in zip(derivations, targets, strict=True)]
        derivations, targets = [d for d, _ in pairs], [f for _, f in pairs]
        self.tower, self.field, self.derivations = tower, tower.field, derivations
        field, given = self.field, [f.den for f in (*targets, *context)]
        self.targets = [field.rationalize(f, kept) for f in targets]
        own = [c for c in field.coordinates if any(d(c) for d in derivations)]
        seeds = set().union(*(f.generators() for f in (*targets, *context, *own)))
        moved = frozenset().union(*(d.moved for d in derivations))
        self.active = field.closure(seeds, derivations) & moved
        # The top derivative of an arbitrary function occurs in no antiderivative.
        self.usable = [i for i in sorted(self.active) if self._is_usable(i)]
        self.derivations = [d.restricted(self.usable) for d in derivations]
        self.denominator, self.poles = self._poles()
        given += [d.denominator for d in self.derivations]
        given += [1 + s * field.ring.gen(i) ** 2 for i, s in tower.tangents() if i in self.active]
        self.logarithms = self.poles + [
            v
            for v in irreducibles(given, self.active)
            if v not in self.poles and self._differentiable(v)
        ]

    def _is_usable(self, i: int) -> bool:
        return not any(
            i in d.unknown or (i in d.images and d.images[i].generators() & d.moved - self.active)
            for d in self.derivations
        )

    def _differentiable(self, poly: Poly) -> bool:
        return occurring(poly) & self.active <= set(self.usable)

    def _poles(self) -> tuple[Poly, list[Poly]]:
        den, poles = self.field.ring.constant(1), []
        for factor, power in factorization(common_denominator(self.targets, self.field.ring))[1]:
            if occurring(factor) & self.active and self._differentiable(factor):
                poles.append(factor)
                invariant = all(divides(factor, d(Frac(factor)).num) for d in self.derivations)
                den *= factor ** (power if invariant else power - 1)
        return den, poles

    def _monomials(self, margin: int) -> list[Poly] | None:
        field = self.field
        graded = [i for i in self.usable if self._is_graded(i)]
        plain = [i for i in self.usable if i not in graded]
        pairs = zip(self.targets, self.derivations, strict=True)
        scaled = [f * d.denominator for f, d in pairs if f]

        tangents = {i for i, _ in self.tower.tangents()}

        def top(indices: list[int]) -> int:
            # A low degree in a tangent, as in x·(cos x + 1), must not offset that in the rest.
            groups = (indices, [i for i in indices if i not in tangents])
            excess = (_height(f.num, g) - _height(f.den, g) for f in scaled for g in groups)
            return _height(self.denominator, indices) + max([0, *excess]) + margin

        roots = [i for i in plain if i in field.roots]
        bounds: list[Bound] = [
            ((k,), field.roots[i][0] - 1 if i in roots else top([i])) for k, i in enumerate(plain)
        ]
        free = [i for i in plain if i not in roots]
        bounds.append(([plain.index(i) for i in free], top(free)))
        (lowest,) = support(self.denominator, graded)
        classes = {
            tuple(
                a - b + c
                for a, b, c in zip(powers, min(support(f.den, graded)), lowest, strict=True)
            )
            for f in self.targets
            for powers in support(f.num, graded)
        }
        if any(self.tower.generators[i].kind != "symbol" for i in plain):
            classes.add(lowest)
        shapes = bounded(
            len(plain), bounds, _MAX_MONOMIALS // max(len(classes), 1) // (1 + 2 * len(field.roots))
        )
        if shapes is None:
            return None
        return [
            monomial(field.ring, plain + graded, shape + powers)
            for powers in sorted(classes)
            for shape in shapes
        ]

    def _is_graded(self, i: int) -> bool:
        """Whether differentiation keeps the powers of this generator apart."""
        if self.tower.generators[i].kind != "exp":
            return False
        others = (f for d in self.derivations for j, f in d.images.items() if j != i)
        return all(len(support(f.den, [i])) == 1 for f in self.targets) and not any(
            f.degree(i) for f in others
        )

    @cached_property
    def _candidates(self) -> list[Term]:
        tower, poles = self.tower, self.logarithms
        exponentials = [
            self.field.ring.gen(i) for i in self.usable if tower.generators[i].kind == "exp"
        ]
        # Earlier terms are preferred, and a denominator that holds a radical makes a clumsy one.
        late = [v for v in poles if v not in self.poles and occurring(v) & self.field.roots.keys()]
        terms = [logarithm(v) for v in poles if v not in late]
        terms += conjugate_pairs(tower, poles)
        terms += on_radicals(tower, [*self.poles, *exponentials], self.active)
        terms += map(logarithm, late)
        for target in self.targets[:1]:
            if target:
                terms += special_terms(tower, target, poles, set(self.usable))
        return [
            t for t in terms if all(map(self._differentiable, (t.argument.num, t.argument.den)))
        ]

    @cached_property
    def _residue_terms(self) -> list[Term]:
        terms: list[Term] = []
        target, derivation = self.targets[0], self.derivations[0]
        for pole in self.poles:
            slope = derivation.logarithmic(pole)
            if pole.total_degree() > 2 and slope and divides(pole, slope.den):
                residue = target / slope
                if not divides(pole, residue.den):
                    terms += from_residue(self.tower, pole, residue)
        return terms

    def integrate(
        self, margin: int = 1, loose: Sequence[Frac] = (), more: Sequence[Term] = ()
    ) -> Antiderivative | None:
        """With `loose`, for one derivation, any combination of those may be left over.

        `more` are further candidates, which are used only where the usual ones fall short.
        """
        if (monomials := self._monomials(margin)) is None:
            return None
        if more:
            return self._solve(monomials, [*self._candidates, *self._residue_terms, *more], loose)
        found = self._solve(monomials, self._candidates, loose)
        if found is None and self._residue_terms:
            found = self._solve(monomials, self._candidates + self._residue_terms, loose)
        return found

    def _solve(
        self, monomials: list[Poly], terms: list[Term], loose: Sequence[Frac]
    ) -> Antiderivative | None:
        field, den = self.field, self.denominator
        columns = [field.ring.constant(0)] * (len(monomials) + len(terms) + len(loose) + 1)
        for position, (d, target) in enumerate(zip(self.derivations, self.targets, strict=True)):
            slope = d.cleared(den)
            rest = den / den.gcd(slope)
            below = den * rest * d.denominator
            slopes = (field.rationalize(term.derivative(d), self.kept) for term in terms)
            others = [*slopes, *loose, target]
            common = common_denominator([Frac(den**0, below), *others], field.ring)
            tag = field.ring.gen(field.spare) ** position
            a = common / below * rest * tag
            b = common / below * (slope * rest / den) * tag
            part = [a * d.cleared(m) - b * m for m in monomials]
            part += [f.num * (common / f.den) * tag for f in others]
            columns = [old + new for old, new in zip(columns, part, strict=True)]
        size = len(monomials)
        for _, found in relations(field, columns, self.active, len(columns) - 1):
            used = [(c, terms[i - size]) for i, c in found.items() if size <= i < size + len(terms)]
            if all(field.is_constant(c) for c, _ in used):
                rational = {i: c for i, c in found.items() if i < size}
                scale = common_denominator(rational.values(), field.ring)
                num = sum(c.num * (scale / c.den) * monomials[i] for i, c in rational.items())
                return Antiderivative(field.reduce((field.zero + num) / (scale * den)), used)
        return None
