"""A differential field: Q(generators), some of them roots, with one derivation per coordinate."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeAlias

from .costs import afford, product
from .fraction import Frac, common_denominator, generators_of, over
from .polynomials import Monomial, Poly, Ring, collect, degree, occurring

# Generator i satisfies g_i**q = radicand, where roots[i] = (q, radicand).
Roots: TypeAlias = Mapping[int, tuple[int, Frac]]


class Truncated(Exception):
    """A derivative is needed beyond the last one kept of an arbitrary function."""


def _reduce_polynomial(poly: Poly, roots: Roots) -> tuple[Poly, Poly]:
    den = poly.context().constant(1)
    while True:
        degrees = poly.degrees()
        index = next((i for i, (q, _) in roots.items() if degrees[i] >= q), None)
        if index is None:
            return poly, den
        q, radicand = roots[index]
        high, low = divmod(poly, poly.context().gen(index) ** q)
        poly = product(high, radicand.num) + product(low, radicand.den)
        den = product(den, radicand.den)


def reduce_roots(fraction: Frac, roots: Roots) -> Frac:
    """The same element with each root's power below its index. Zero has only one such form."""
    if not roots:
        return fraction
    above, below = fraction.num.degrees(), fraction.den.degrees()
    if not any(above[i] >= q or below[i] >= q for i, (q, _) in roots.items()):
        return fraction
    num, under_num = _reduce_polynomial(fraction.num, roots)
    den, under_den = _reduce_polynomial(fraction.den, roots)
    return Frac(product(num, under_den), product(den, under_num))


@dataclass(eq=False)
class Derivation:
    """Given by the images of the generators; those left out are constants."""

    ring: Ring
    images: Mapping[int, Frac]
    roots: Roots
    unknown: frozenset[int] = frozenset()  # generators whose image was not kept

    def __post_init__(self) -> None:
        self.moved = self.unknown.union(self.images)
        self._cleared: tuple[Poly, dict[int, Poly]] | None = None

    def over_one_denominator(self) -> tuple[Poly, dict[int, Poly]]:
        if self._cleared is None:
            den = common_denominator(self.images.values(), self.ring)
            self._cleared = den, {i: over(f, den) for i, f in self.images.items()}
        return self._cleared

    @property
    def denominator(self) -> Poly:
        return self.over_one_denominator()[0]

    def cleared(self, poly: Poly) -> Poly:
        """The derivative of a polynomial, times `denominator`."""
        if self.unknown and occurring(poly) & self.unknown:
            raise Truncated
        total = None
        for i, image in self.over_one_denominator()[1].items():
            if (slope := poly.derivative(i)).is_zero():
                continue
            term = slope if image.is_one() else product(image, slope)
            total = term if total is None else total + term
        return self.ring.constant(0) if total is None else total

    def __call__(self, f: Frac) -> Frac:
        if self.moved.isdisjoint(f.generators()):
            return Frac(self.ring.constant(0))
        if f.den.is_one():
            return reduce_roots(Frac(self.cleared(f.num), self.denominator), self.roots)
        below = self.cleared(f.den)
        if below.is_zero():
            slope = Frac(self.cleared(f.num), product(f.den, self.denominator))
            return reduce_roots(slope, self.roots)
        afford(f.den, below)
        repeated = f.den.gcd(below)
        rest = f.den / repeated
        num = product(self.cleared(f.num), rest) - product(f.num, below / repeated)
        # The numerator shares no factor with `rest`.
        part = Frac(num, product(repeated, self.denominator))
        if not part:
            return part
        den = product(part.den, product(rest, rest))
        return reduce_roots(Frac(part.num, den, reduced=True), self.roots)

    def moves(self, f: Frac) -> bool:
        """Whether the derivative is not zero. With one generator that moves, it cannot be."""
        present = self.moved & f.generators()
        if len(present) == 1 and not (self.roots or self.unknown):
            return True
        return bool(present) and bool(self(f))

    def restricted(self, indices: Iterable[int]) -> Derivation:
        """The same on these generators, without the denominators that the others bring."""
        return Derivation(
            self.ring, {i: self.images[i] for i in indices if i in self.images}, self.roots
        )

    def logarithmic(self, poly: Poly) -> Frac:
        return reduce_roots(Frac(self.cleared(poly), poly * self.denominator), self.roots)


def combine(terms: Iterable[tuple[Frac, Derivation]]) -> Derivation:
    """The derivation Σ coefficient·derivation."""
    images: dict[int, Frac] = {}
    unknown: frozenset[int] = frozenset()
    for coefficient, derivation in terms:
        if coefficient:
            unknown |= derivation.unknown
            for i, image in derivation.images.items():
                images[i] = coefficient * image + images[i] if i in images else coefficient * image
    roots = derivation.roots
    reduced = {i: reduce_roots(image, roots) for i, image in sorted(images.items())}
    return Derivation(derivation.ring, {i: f for i, f in reduced.items() if f}, roots, unknown)


@dataclass(frozen=True, eq=False)
class Field:
    """The last generator of the ring is spare: no element uses it, so algorithms may."""

    ring: Ring
    coordinates: Sequence[Frac]
    partials: Sequence[Derivation]
    roots: Roots
    # Derivatives of arbitrary functions, beyond those that the input itself holds.
    chained: frozenset[int] = frozenset()

    @cached_property
    def variables(self) -> frozenset[int]:
        return frozenset().union(*(partial.moved for partial in self.partials))

    @property
    def spare(self) -> int:
        return int(self.ring.nvars()) - 1

    @cached_property
    def zero(self) -> Frac:
        return Frac(self.ring.constant(0))

    @cached_property
    def one(self) -> Frac:
        return Frac(self.ring.constant(1))

    def generator(self, index: int) -> Frac:
        return generators_of(self.ring)[index]

    def reduce(self, fraction: Frac) -> Frac:
        return reduce_roots(fraction, self.roots) if self.roots else fraction

    def is_constant(self, fraction: Frac) -> bool:
        return self.variables.isdisjoint(fraction.generators())

    def by_variables(self, poly: Poly) -> dict[Monomial, Poly]:
        """The constant coefficient of each monomial in the variables."""
        return collect(poly, sorted(self.variables))

    def lowered(self, fraction: Frac) -> Frac:
        """The fraction less a constant, if that is shorter."""
        if len(fraction.num) == 1:
            return fraction
        above, below = self.by_variables(fraction.num), self.by_variables(fraction.den)
        if (top := max(below)) not in above:
            return fraction
        return min(fraction, fraction - Frac(above[top], below[top]), key=len)

    def gradient(self, fraction: Frac) -> list[Frac]:
        return [partial(fraction) for partial in self.partials]

    def is_closed(self, form: Sequence[Frac]) -> bool:
        return not any(
            self.reduce(self.partials[i](form[j]) - self.partials[j](form[i]))
            for i in range(len(form))
            for j in range(i)
        )

    def rationalize(self, fraction: Frac, kept: Collection[int] = ()) -> Frac:
        """Clear from the denominator square roots, and other roots that divide it."""
        fraction = self.reduce(fraction)
        for i, (q, _) in sorted(self.roots.items(), reverse=True):
            if i in kept or degree(fraction.den, i) == 0:
                continue
            root = self.ring.gen(i)
            if q == 2:
                conjugate = 2 * (fraction.den % root) - fraction.den
            else:
                conjugate = root ** (-degree(fraction.den.term_content(), i) % q)
            den = self.reduce(Frac(product(fraction.den, conjugate)))
            if den:
                fraction = self.reduce(Frac(product(fraction.num, conjugate))) / den
        return fraction

    def closure(self, indices: Iterable[int], derivations: Sequence[Derivation]) -> set[int]:
        """The generators and all that their derivatives need, short of new orders of a chain."""
        found = set(indices)
        pending = list(found)
        while pending:
            i = pending.pop()
            sources = [d.images[i] for d in derivations if i in d.images]
            if i in self.roots:
                sources.append(self.roots[i][1])
            fresh = set().union(*(f.generators() for f in sources)) - found - self.chained
            found |= fresh
            pending += fresh
        return found

    def lift(self, index: int) -> Field:
        """The same ring with one generator set free, as a further coordinate."""
        partials = [
            replace(partial, images={i: f for i, f in partial.images.items() if i != index})
            for partial in self.partials
        ]
        partials.append(Derivation(self.ring, {index: self.one}, self.roots))
        coordinates = [*self.coordinates, self.generator(index)]
        return replace(self, coordinates=coordinates, partials=partials)
