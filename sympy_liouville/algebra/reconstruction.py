"""From residues at random specializations back to exact rational functions of the constants.

Each unknown is interpolated one parameter at a time, keeping the support found so far (Zippel,
"Probabilistic algorithms for sparse polynomials"). Numbers come back by Chinese remainders and
rational reconstruction. Nothing here is certain: the caller checks each candidate exactly.
"""

from __future__ import annotations

import itertools
import math
import random
from collections.abc import Callable, Hashable, Iterator
from typing import Any, TypeAlias

from flint import fmpq, nmod_mat, nmod_poly

from ..control.budget import spend
from .costs import matrix
from .differential import Field
from .fraction import Frac
from .modular import Specialization, specializations, with_roots
from .polynomials import Monomial, monomial

Sample: TypeAlias = dict[Any, int]
BlackBox: TypeAlias = Callable[[Specialization], Sample | None]
_Ratio: TypeAlias = tuple[dict[Monomial, int], dict[Monomial, int]]

_MAX_PRIMES = 8
_MAX_DEGREE_SUM = 40
_MAX_UNKNOWNS = 600


class _Unlucky(Exception):
    """The samples at this prime fit no rational function within the limits."""


def rational(residue: int, modulus: int) -> Any:
    """The small fraction with this residue, or None. A chance residue passes once in about 10⁴."""
    r0, r1, t0, t1 = modulus, residue % modulus, 0, 1
    while r1:
        if r0 // r1 > 1 << 20:
            return fmpq(r1, t1)
        quotient = r0 // r1
        r0, r1, t0, t1 = r1, r0 - quotient * r1, t1, t0 - quotient * t1
    return None if residue % modulus else fmpq(0)


class _Sampler:
    """The black box as a function of the free parameters alone.

    A value that involves algebraic constants is split into its coordinates on their monomials,
    from its conjugates.
    """

    def __init__(self, field: Field, box: BlackBox, at: Specialization) -> None:
        self.field, self.box, self.prime = field, box, at.prime
        self.roots = sorted(at.values.keys() & field.roots.keys())
        self.free = sorted(at.values.keys() - field.roots.keys())
        self.basis = list(itertools.product(*(range(field.roots[i][0]) for i in self.roots)))
        self.chance = random.Random(at.prime)
        self.anchor = tuple(at.values[i] for i in self.free)

    def __call__(self, point: tuple[int, ...]) -> Sample | None:
        p, free = self.prime, dict(zip(self.free, point, strict=True))
        conjugates = list(with_roots(self.field, self.roots, p, free))
        if len(conjugates) != len(self.basis):
            return None
        samples = []
        for values in conjugates:
            if (sample := self.box(Specialization(p, values))) is None:
                return None
            samples.append(sample)
        if not self.roots:
            return {(key, ()): value for key, value in samples[0].items()}
        rows = [
            [_power_product([v[i] for i in self.roots], powers, p) for powers in self.basis]
            for v in conjugates
        ]
        keys = list(dict.fromkeys(key for sample in samples for key in sample))
        values = nmod_mat([[sample.get(key, 0) for key in keys] for sample in samples], p)
        split = nmod_mat(rows, p).solve(values)
        return {
            (key, powers): int(split[i, j])
            for j, key in enumerate(keys)
            for i, powers in enumerate(self.basis)
            if split[i, j]
        }

    def varying(self, positions: range) -> tuple[tuple[int, ...], Sample]:
        """A sample with these parameters drawn afresh and the others at the anchor."""
        for _ in range(6 * len(self.basis) ** 2):
            point = tuple(
                self.chance.randrange(self.prime) if k in positions else value
                for k, value in enumerate(self.anchor)
            )
            if (sample := self(point)) is not None:
                return point, sample
        raise _Unlucky


def _power_product(values: Any, powers: Monomial, p: int) -> int:
    return math.prod(pow(v, k, p) for v, k in zip(values, powers, strict=False) if k) % p


def _univariate(points: list[int], values: list[int], p: int) -> tuple[Any, Any] | None:
    """The rational function through the points, if they determine it with one to spare."""
    spend(10 * len(points))
    fit, nodes = nmod_poly([], p), nmod_poly([1], p)
    for point, value in zip(points, values, strict=True):
        fit += nodes * ((value - fit(point)) / nodes(point))
        nodes *= nmod_poly([-point % p, 1], p)
    r0, r1, t0, t1 = nodes, fit, nmod_poly([], p), nmod_poly([1], p)
    while r1:
        quotient, remainder = divmod(r0, r1)
        if quotient.degree() > 1:
            return r1, t1
        r0, r1, t0, t1 = r1, remainder, t1, t0 - quotient * t1
    return None


def _probe(sampler: _Sampler, first: Sample, k: int) -> dict[Hashable, tuple[Any, Any]]:
    """Each unknown as a function of parameter k alone."""
    points, samples = [sampler.anchor[k]], [first]
    found: dict[Hashable, tuple[Any, Any]] = {}
    while len(found) < len(first):
        if len(points) > _MAX_DEGREE_SUM:
            raise _Unlucky
        point, sample = sampler.varying(range(k, k + 1))
        points.append(point[k])
        samples.append(sample)
        for key in first.keys() - found.keys():
            if fit := _univariate(points, [s.get(key, 0) for s in samples], sampler.prime):
                found[key] = fit
    return found


def _interpolate(sampler: _Sampler) -> dict[Hashable, _Ratio]:
    p, first = sampler.prime, sampler(sampler.anchor)
    if first is None:
        raise _Unlucky
    first = {key: value for key, value in first.items() if value}
    ratios: dict[Hashable, _Ratio] = {key: ({(): value}, {(): 1}) for key, value in first.items()}
    for k in range(len(sampler.free)):
        samples: list[tuple[tuple[int, ...], Sample]] = []
        for key, fit in _probe(sampler, first, k).items():
            own = [{power: int(c) for power, c in enumerate(f.coeffs()) if c} for f in fit]
            old = ratios[key]
            if all(len(part) == 1 for part in own):
                # A pure power of this parameter: it multiplies what is known.
                ratios[key] = _times_power(old, own, sampler.anchor[k], p)
                continue
            shapes = [
                [(*m, e) for m in part for e in new] for part, new in zip(old, own, strict=True)
            ]
            size = sum(map(len, shapes))
            if size > _MAX_UNKNOWNS:
                raise _Unlucky
            while len(samples) < size:
                samples.append(sampler.varying(range(k + 1)))
            ratios[key] = _fit(shapes, [(x, s.get(key, 0)) for x, s in samples[:size]], p)
    return ratios


def _times_power(old: _Ratio, own: list[dict[int, int]], anchor: int, p: int) -> _Ratio:
    num, den = (
        {(*m, power): c * pow(anchor, -power, p) % p for m, c in part.items() for power in new}
        for part, new in zip(old, own, strict=True)
    )
    return num, den


def _fit(
    shapes: list[list[Monomial]], samples: list[tuple[tuple[int, ...], int]], p: int
) -> _Ratio:
    top, bottom = shapes
    spend(4 * len(samples) ** 2)
    rows = [
        [_power_product(x, m, p) for m in top] + [-v * _power_product(x, m, p) % p for m in bottom]
        for x, v in samples
    ]
    kernel, nullity = matrix(rows, p).nullspace()
    if nullity != 1:
        raise _Unlucky
    entries = [int(kernel[i, 0]) for i in range(len(rows))]
    return (
        {m: c for m, c in zip(top, entries, strict=False) if c},
        {m: c for m, c in zip(bottom, entries[len(top) :], strict=True) if c},
    )


def _residues(sampler: _Sampler) -> dict[tuple[Any, int, Monomial], int]:
    p, flat = sampler.prime, {}
    for key, ratio in _interpolate(sampler).items():
        scale = pow(ratio[1][max(ratio[1])], -1, p)
        for side, part in enumerate(ratio):
            for powers, c in part.items():
                flat[key, side, powers] = c * scale % p
    return flat


def reconstruct(
    field: Field, constants: set[int], box: BlackBox, first: Specialization
) -> Iterator[dict[Any, Frac]]:
    """Yield exact candidates for the values of `box`, starting from a specialization that works."""
    later = (at for at in specializations(field, constants, seed=1) if at.prime != first.prime)
    known: dict[tuple[Any, int, Monomial], int] = {}
    modulus, failures = 1, 0
    for at in itertools.islice(itertools.chain([first], later), _MAX_PRIMES):
        sampler = _Sampler(field, box, at)
        try:
            residues = _residues(sampler)
            if known and residues.keys() != known.keys():
                raise _Unlucky
        except _Unlucky:
            failures += 1
            if failures > (1 if sampler.free else 3):
                return
            continue
        spend(25 * len(residues))
        inverse = pow(modulus, -1, at.prime)
        for key, value in residues.items():
            old = known.get(key, 0)
            known[key] = old + modulus * ((value - old) * inverse % at.prime)
        modulus *= at.prime
        numbers = {key: rational(value, modulus) for key, value in known.items()}
        if all(number is not None for number in numbers.values()):
            yield _assemble(field, sampler, numbers)


def _assemble(field: Field, sampler: _Sampler, numbers: dict[Any, Any]) -> dict[Any, Frac]:
    parts: dict[Any, list[Any]] = {}
    for (key, side, powers), number in numbers.items():
        pair = parts.setdefault(key, [0, 0])
        pair[side] += number * monomial(field.ring, sampler.free, powers)
    values: dict[Any, Frac] = {}
    for (key, powers), (num, den) in parts.items():
        term = Frac(num * monomial(field.ring, sampler.roots, powers), den)
        values[key] = term + values.get(key, 0)
    return values
