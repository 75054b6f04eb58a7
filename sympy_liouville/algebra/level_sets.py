"""Rational first integrals, from a polynomial that vanishes on a random trajectory.

As the trajectory varies, such polynomials span a space with a basis P₁ … Pᵣ that depends on no
choice. In Σ cₖPₖ = 0 the ratios of the cₖ are first integrals; for r = 2 that is P₁/P₂.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Sequence

from flint import nmod_poly

from .costs import matrix
from .fraction import Frac
from .kernels import Relation, kernel
from .linear import eliminate
from .modular import Specialization
from .polynomials import Monomial
from .relations import exact_polynomials
from .series import Series
from .trajectory import Flow, Trajectory

_MAX_SPAN = 7
_MAX_RELATIONS = 40


def unit_block(curve: Trajectory) -> list[Series]:
    return [nmod_poly([1], curve.prime)]


def _span(
    flow: Flow, at: Specialization, monomials: Sequence[Monomial], size: int
) -> Relation | None:
    """The echelon basis of that space; `size` is its dimension, or 0 if not yet known."""
    rows: list[list[int]] = []
    columns = monomials[::-1]
    while len(rows) < (size or _MAX_SPAN):
        relation = next(kernel(flow.curve(at, seed=len(rows)), unit_block, [monomials]), None)
        if relation is None:
            return None
        rows.append([relation[0].get(powers, 0) for powers in columns])
        echelon, rank = matrix(rows, at.prime).rref()
        if rank < len(rows):
            break
    return [
        {powers: int(echelon[i, j]) for j, powers in enumerate(columns) if echelon[i, j]}
        for i in range(rank)
    ]


def rational_integrals(curve: Trajectory, monomials: Sequence[Monomial]) -> list[Frac]:
    """Exact first integrals, given the support of a relation along the curve."""
    flow, field = curve.flow, curve.flow.field
    first = _span(flow, curve.at, monomials, 0)
    if first is None or not 1 < len(first) < _MAX_SPAN:
        return []
    size = len(first)
    for basis in exact_polynomials(
        curve, lambda at: first if at == curve.at else _span(flow, at, monomials, size), size
    ):
        rows = []
        for _ in range(size - 1):
            rows.append({j: entry for j, entry in enumerate(basis[::-1]) if entry})
            basis = [flow.derivations[0](entry) for entry in basis]
        integrals = [
            field.reduce(c)
            for c in eliminate(rows, size - 1) or []
            if not any(d(c) for d in flow.derivations) and any(field.gradient(c))
        ]
        if integrals:
            return sorted((min(c, 1 / c, key=lambda f: len(f.den)) for c in integrals), key=len)
    return []


def search_level_sets(curve: Trajectory, ladder: Iterable[Sequence[Monomial]]) -> Iterator[Frac]:
    """The rational integrals that the first relations along the curve reveal."""
    for monomials in ladder:
        relations = list(itertools.islice(kernel(curve, unit_block, [monomials]), _MAX_RELATIONS))
        leads: list[Monomial] = []
        for (relation,) in relations:
            # A multiple of an earlier relation tells nothing new.
            lead = max(relation, key=monomials.index)
            if not any(all(a <= b for a, b in zip(old, lead, strict=True)) for old in leads):
                leads.append(lead)
                yield from rational_integrals(curve, sorted(relation, key=monomials.index))
        if len(leads) >= len(curve.flow.field.coordinates) - 1 or len(relations) == _MAX_RELATIONS:
            return
