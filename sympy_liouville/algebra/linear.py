"""Exact linear dependencies among polynomials, with coefficients in the other generators.

The polynomials themselves are the sparse vectors, so that FLINT does the row operations. A pass
with the passive generators set to numbers picks the few columns and rows that matter; only that
small system is then solved over the function field.
"""

from __future__ import annotations

import itertools
import random
from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache
from typing import Any

from flint import fmpq_poly

from ..control.budget import spend
from . import costs
from .differential import Field, reduce_roots
from .fraction import Frac, common_denominator, over
from .modular import evaluator, random_points, specializations
from .polynomials import Monomial, Poly, collect, monomial, occurring

Combination = dict[int, Frac]

_FEW_TERMS = 60


def _occurs(index: int, polys: Sequence[Poly]) -> bool:
    return not all(poly.derivative(index).is_zero() for poly in polys)


@lru_cache(maxsize=256)
def _numbers(seed: int, count: int) -> list[int]:
    chance = random.Random(seed)
    return [chance.randrange(1 << 10, 1 << 20) for _ in range(count)]


def dependencies(
    columns: Sequence[Poly], active: Collection[int], start: int = 0
) -> Iterator[tuple[int, Combination]]:
    """Yield (j, c) with column j = Σ c[i]·column i, over earlier independent ones, for j ≥ start.

    The c[i] are free of the active generators.
    """
    if not columns:
        return
    ring = columns[0].context()
    passive = [i for i in range(ring.nvars()) if i not in active and _occurs(i, columns)]
    point = dict(zip(passive, _numbers(len(columns), len(passive)), strict=True))
    pivots: dict[Any, tuple[Poly, Any]] = {}
    for j, column in enumerate(columns):
        vector = costs.substituted(column, point) if point else column
        history = fmpq_poly([1]).left_shift(j)
        while not vector.is_zero():
            spend(10 + (len(vector) + j) / 8)
            lead, scale = vector.monomial(0), vector.leading_coefficient()
            if (earlier := pivots.get(lead)) is None:
                pivots[lead] = (vector / scale, history / scale)
                break
            pivot, pivot_history = earlier
            vector, history = vector - pivot * scale, history - pivot_history * scale
        if j < start or not vector.is_zero():
            continue
        numeric = {i: -c for i, c in enumerate(history.coeffs()[:j]) if c}
        if not passive:
            yield j, {i: Frac(ring.constant(c)) for i, c in numeric.items()}
            continue
        exact = _solve_exactly([columns[i] for i in numeric], column, sorted(active), point)
        if exact is not None:
            yield j, dict(zip(numeric, exact, strict=True))


def _solve_exactly(
    columns: list[Poly], target: Poly, active: list[int], point: dict[int, int]
) -> list[Frac] | None:
    size, ring = len(columns), target.context()
    rows: dict[Monomial, dict[int, Poly]] = {}
    for j, column in enumerate([*columns, target]):
        spend(6 * len(column))
        for key, entry in collect(column, active).items():
            rows.setdefault(key, {})[j] = entry
    by_weight = sorted(rows.values(), key=lambda row: (len(row), sum(map(len, row.values()))))
    chosen = _independent_rows(by_weight, size, point)
    solution = eliminate([{j: Frac(entry) for j, entry in row.items()} for row in chosen], size)
    if solution is None:
        return None
    den = common_denominator(solution, ring)
    pairs = zip(solution, columns, strict=True)
    total = sum(costs.product(costs.product(c.num, den / c.den), v) for c, v in pairs)
    return solution if total == costs.product(target, den) else None


def _independent_rows(
    rows: list[dict[int, Poly]], size: int, point: dict[int, int]
) -> list[dict[int, Poly]]:
    chosen: list[dict[int, Poly]] = []
    pivots: dict[int, Any] = {}
    for row in rows:
        if len(chosen) == size:
            break
        vector = fmpq_poly()
        for j, entry in row.items():
            if j < size and not (value := costs.substituted(entry, point)).is_zero():
                vector[j] = value.leading_coefficient()
        while vector.degree() in pivots:
            spend(3 + size / 4)
            vector -= pivots[vector.degree()] * vector.leading_coefficient()
        if vector.degree() >= 0:
            pivots[vector.degree()] = vector / vector.leading_coefficient()
            chosen.append(row)
    return chosen


def eliminate(rows: list[dict[int, Frac]], size: int) -> list[Frac] | None:
    """Solve a square sparse system whose right side is entry `size`; None if it is singular."""
    done: list[tuple[int, dict[int, Frac]]] = []
    while rows:
        rows.sort(key=lambda row: (len(row.keys() - {size}), sum(map(len, row.values()))))
        row = rows.pop(0)
        if not row.keys() - {size}:
            return None
        j = min(row.keys() - {size}, key=lambda k: len(row[k]))
        lead = row.pop(j)
        zero = lead * 0
        row = {k: entry / lead for k, entry in row.items()}
        for other in rows:
            if j in other:
                scale = other.pop(j)
                for k, entry in row.items():
                    other[k] = other.get(k, zero) - scale * entry
                    if not other[k]:
                        del other[k]
        done.append((j, row))
    values: dict[int, Frac] = {}
    for j, row in reversed(done):
        known = sum((entry * values[k] for k, entry in row.items() if k != size), zero)
        values[j] = row.get(size, zero) - known
    return [values[j] for j in range(size)] if len(values) == size else None


def stack(field: Field, vectors: Sequence[Sequence[Frac]]) -> list[Poly]:
    """One polynomial for each vector, with the same linear relations."""
    stacked = [field.ring.constant(0)] * len(vectors)
    for position, entries in enumerate(zip(*vectors, strict=True)):
        den, tag = common_denominator(entries, field.ring), field.ring.gen(field.spare) ** position
        for j, entry in enumerate(entries):
            if entry:
                stacked[j] = stacked[j] + over(entry, den) * tag if position else over(entry, den)
    return stacked


def relations(
    field: Field, columns: Sequence[Poly], active: Collection[int], start: int = 0
) -> Iterator[tuple[int, Combination]]:
    """`dependencies` among stacked columns, minding the roots of the field."""
    present = set().union(*map(occurring, columns if field.roots else ()))
    roots = sorted(i for i in field.closure(present, []) if i in field.roots)
    active = {*active, field.spare}
    if not roots:
        yield from dependencies(columns, active, start)
        return
    # A coefficient is a polynomial in the passive roots: one unknown for each of their monomials.
    passive = [i for i in roots if i not in active]
    basis = [
        monomial(field.ring, passive, powers)
        for powers in itertools.product(*(range(field.roots[i][0]) for i in passive))
    ]
    reduced = [reduce_roots(Frac(c * b), field.roots) for c in columns for b in basis]
    den, width = common_denominator(reduced, field.ring), len(basis)
    widened = [costs.product(f.num, den / f.den) for f in reduced]
    for j, found in dependencies(widened, active | set(roots), start * width):
        if j % width == 0:
            merged: Combination = {}
            for i, c in found.items():
                merged[i // width] = c * basis[i % width] + merged.get(i // width, 0)
            yield j // width, merged


def _sampled(field: Field, vectors: Sequence[Sequence[Frac]]) -> Any:
    """The vectors as columns, at enough random points modulo a prime to show their relations."""
    needed = field.closure(set().union(*(f.generators() for v in vectors for f in v)), [])
    at = next(specializations(field, needed - field.variables))
    points = random_points(field, needed & field.variables, at)
    rows: list[tuple[int, ...]] = []
    values = [[evaluator(f, at.prime) for f in v] for v in vectors]
    for point in itertools.islice(points, len(vectors) + 1):
        rows += zip(*([f(point) for f in v] for v in values), strict=True)
    return costs.matrix([list(row) for row in rows], at.prime).rref()[0]


def _is_small(field: Field, vectors: Sequence[Sequence[Frac]]) -> bool:
    return not field.roots and sum(len(f) for vector in vectors for f in vector) <= _FEW_TERMS


def constant_relations(
    field: Field, vectors: Sequence[Sequence[Frac]], start: int = 0
) -> Iterator[tuple[int, Combination]]:
    """Yield (j, c) with vector j = Σ c[i]·vector i for constants c[i], and j ≥ start.

    A common denominator of all the vectors can be huge, so samples choose the few that matter.
    """
    if not vectors:
        return
    if _is_small(field, vectors):
        yield from relations(field, stack(field, vectors), field.variables, start)
        return
    echelon, pivots = _sampled(field, vectors), list[int]()
    for j in range(len(vectors)):
        if echelon[len(pivots), j]:
            pivots.append(j)
        elif j >= start:
            used = [pivot for i, pivot in enumerate(pivots) if echelon[i, j]]
            columns = stack(field, [vectors[i] for i in (*used, j)])
            for _, found in relations(field, columns, field.variables, len(used)):
                yield j, {used[i]: c for i, c in found.items()}


def express(
    field: Field, vectors: Sequence[Sequence[Frac]], target: Sequence[Frac]
) -> Combination | None:
    """`target` as a combination of the vectors with constant coefficients."""
    return next((c for _, c in constant_relations(field, [*vectors, target], len(vectors))), None)
