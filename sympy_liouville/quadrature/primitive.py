"""The result of a quadrature, in parts, and its expression."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import sympy
from sympy import Add, Expr

from ..algebra.factoring import signed_factors
from ..algebra.fraction import Frac
from ..algebra.polynomials import Poly, occurring
from ..field.display import size
from ..field.tower import Tower
from ..problem.building import add, logarithm, multiply
from ..problem.trees import depends
from .fourier import as_waves
from .risch_norman import Antiderivative
from .root_sums import root_sum

Powers = list[tuple[Poly, Frac]]

_MAX_JOINED_POWER = 12
_MAX_PLAIN_TERMS = 12


def proportional_groups(powers: Powers) -> list[tuple[Frac, list[tuple[Poly, int]]]]:
    """Σ c·log v as Σ unit·log ∏ vⁿ: those whose c have rational ratios share a unit."""
    groups: list[Powers] = []
    for pair in powers:
        group = next((g for g in groups if (pair[1] / g[0][1]).number() is not None), None)
        if group is None:
            groups.append([pair])
        else:
            group.append(pair)
    found = []
    for group in groups:
        ratios = [(c / group[0][1]).number() for _, c in group]
        scale = math.lcm(*(int(ratio.q) for ratio in ratios))
        counts = [(v, int(ratio * scale)) for (v, _), ratio in zip(group, ratios, strict=True)]
        found.append((group[0][1] / scale, counts))
    return found


def multiply_out(counts: list[tuple[Poly, int]]) -> Frac:
    return math.prod(
        (Frac(v) ** n for v, n in counts[1:]), start=Frac(counts[0][0]) ** counts[0][1]
    )


def _logarithm(base: Expr) -> Expr:
    """log(bᵉ) as e·log(b), which has the same differential."""
    if isinstance(base, sympy.exp):
        return base.args[0]
    if base.is_Pow:
        return multiply(base.exp, logarithm(base.base))
    return logarithm(base)


@dataclass
class Primitive:
    """Σ rational + Σ c·log(v) + Σ others."""

    tower: Tower
    rational: list[Frac] = field(default_factory=list)
    logarithms: Powers = field(default_factory=list)
    others: list[Expr] = field(default_factory=list)

    @property
    def terms(self) -> int:
        """A measure of size, for what may never be written."""
        polynomials = sum(len(v) for v, _ in self.logarithms)
        return sum(map(len, self.rational)) + polynomials + sum(map(size, self.others))

    def copy(self) -> Primitive:
        return Primitive(self.tower, [*self.rational], [*self.logarithms], [*self.others])

    def add(self, part: Antiderivative) -> None:
        if not self.tower.field.is_constant(part.rational):
            self.rational.append(part.rational)
        poles = {id(term.pole): term.pole for _, term in part.terms if term.pole is not None}
        for pole in poles.values():
            shares = (c * term.factor for c, term in part.terms if term.pole is pole)
            integrand = sum(shares, self.tower.field.zero)
            self.others.append(root_sum(self.tower, integrand, pole))
        for c, term in part.terms:
            if term.pole is not None:
                continue
            if term.show is None:
                self.add_logarithm(term.argument.num, c)
            else:
                self.others.append(multiply(self.tower.show(c), term.show()))

    def add_logarithm(self, poly: Poly, c: Frac) -> None:
        poly = poly if poly.leading_coefficient() > 0 else -poly
        total = sum((old for v, old in self.logarithms if v == poly), c)
        self.logarithms = [(v, old) for v, old in self.logarithms if v != poly]
        if total:
            self.logarithms.append((poly, total))

    def add_first(self, logarithms: Sequence[tuple[Poly, Frac]]) -> None:
        """The first of a group of logarithms sets the scale of their product."""
        own, self.logarithms = self.logarithms, []
        for v, c in (*logarithms, *own):
            self.add_logarithm(v, c)

    def add_logarithm_of_fraction(self, argument: Frac, c: Frac) -> None:
        for v, count in signed_factors(argument):
            self.add_logarithm(v, c * count)

    def expand_logarithms_of_lambert(self) -> None:
        """log W(u) = log u − W(u), and only the right side can be solved for u."""
        for v, c in self.logarithms:
            if (argument := self._lambert_argument(v)) is not None:
                self.add_logarithm(v, -c)
                self.add_logarithm_of_fraction(argument, c)
                self.rational.append(-c * Frac(v))

    def _lambert_argument(self, poly: Poly) -> Frac | None:
        """u, if the polynomial is W(u)."""
        if len(poly) != 1:
            return None
        tower = self.tower
        for i in occurring(poly) & tower.field.variables:
            is_generator = poly == tower.field.ring.gen(i)
            if is_generator and isinstance(tower.generators[i].expr, sympy.LambertW):
                return tower.arguments(i)[0]
        return None

    def rational_part(self) -> Expr:
        total = sum(self.rational, self.tower.field.zero)
        if not total.den.is_one():
            total = self.tower.field.lowered(total)
        parts = [total] if len(total) < sum(map(len, self.rational)) else self.rational
        terms = (term for part in parts for term in Add.make_args(self._shown(part)))
        return add(*(term for term in terms if not term.is_Rational))

    def _shown(self, part: Frac) -> Expr:
        is_long = len(part) > _MAX_PLAIN_TERMS
        has_waves = any(i in part.generators() for i, _ in self.tower.tangents())
        if not (is_long and has_waves) or (found := as_waves(self.tower, part)) is None:
            return self.tower.display.summed(part)
        waves, count = found
        if 3 * count < len(part):
            return waves
        return min(self.tower.display.summed(part), waves, key=size)

    def exponentiated(self) -> tuple[Frac, Frac] | None:
        """(P, c) if this is c·log P and nothing else, for a P of modest degree."""
        groups = proportional_groups(self.logarithms)
        if self.rational or self.others or len(groups) != 1:
            return None
        unit, counts = groups[0]
        if max(abs(n) for _, n in counts) > _MAX_JOINED_POWER:
            return None
        if sum(n * len(v) for v, n in counts) < 0:
            unit, counts = -unit, [(v, -n) for v, n in counts]
        return multiply_out(counts), unit

    def expression(self) -> Expr:
        tower = self.tower
        angles = {i for i, _ in tower.tangents()}
        joined = [(v, c) for v, c in self.logarithms if Frac(v).generators() & angles]
        logs = [(Frac(v), c) for v, c in self.logarithms if (v, c) not in joined]
        # Polynomials in a half-angle tangent make sense only as a product.
        for unit, counts in proportional_groups(joined):
            if max(abs(n) for _, n in counts) <= _MAX_JOINED_POWER:
                logs.append((multiply_out(counts), unit))
            else:
                logs += [(Frac(v), unit * n) for v, n in counts]
        terms = [
            multiply(tower.show(c * power), _logarithm(base))
            for argument, c in logs
            for base, power in tower.display.factors(argument)[1]
            if depends(base, tower.coordinates)
        ]
        return add(self.rational_part(), *terms, *self.others)
