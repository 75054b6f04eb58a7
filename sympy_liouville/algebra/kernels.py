"""The linear relations, modulo a prime, among series times monomials along a trajectory.

Where one variable x is linear in the time t, the multiples xᵏ·f span the same space as the shifts
tᵏ·f. Those need no products, and an order basis can rule out a relation among them with no matrix.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from flint import nmod, nmod_mat, nmod_poly

from ..control.budget import spend
from .approximants import has_approximant
from .costs import afford_elimination, series_product
from .polynomials import Monomial
from .series import Series
from .trajectory import Trajectory

Relation: TypeAlias = list[dict[Monomial, int]]
Supports: TypeAlias = Sequence[Sequence[Monomial]]
# The blocks along a trajectory, to the precision that the trajectory has been extended to.
Blocks: TypeAlias = Callable[[Trajectory], Sequence[Series]]
# A block, and a monomial that it is multiplied by.
Label: TypeAlias = tuple[int, Monomial]

_SPARE_TERMS = 10
# With fewer unknowns than these, in all or for each series, the order basis saves nothing.
_FEW_UNKNOWNS, _UNKNOWNS_PER_SERIES = 200, 2


@dataclass(frozen=True)
class _Run:
    """The unknowns at `places` multiply the series by 1, x, x² …."""

    series: Series
    places: list[int]


def _runs(labels: Sequence[Label], position: int | None) -> dict[Label, list[int]]:
    """The labels grouped by all but the power of one variable, if those powers have no gaps."""
    alone = {label: [j] for j, label in enumerate(labels)}
    if position is None:
        return alone
    runs: dict[Label, list[int]] = {}
    for j, (k, powers) in enumerate(labels):
        places = runs.setdefault((k, (*powers[:position], 0, *powers[position + 1 :])), [])
        if powers[position] != len(places):
            return alone
        places.append(j)
    return runs


def _of_shifts(runs: Sequence[_Run], height: int, prime: int) -> Iterator[list[Series]]:
    """A basis of the relations Σ p(t)·series = 0, each with one p for each run."""
    zero, entries = nmod(0, prime), []
    for run in runs:
        column = run.series.coeffs()
        column += [zero] * (height - len(column))
        for shift in range(len(run.places)):
            entries += [zero] * shift
            entries += column[: height - shift]
    width = len(entries) // height
    vectors, nullity = nmod_mat(width, height, entries, prime).transpose().nullspace()
    del entries
    spend(width * nullity)
    for j in range(nullity):
        rows = iter(range(width))
        yield [nmod_poly([vectors[next(rows), j] for _ in run.places], prime) for run in runs]


def _in_order(rows: list[list[Any]], prime: int) -> list[list[Any]]:
    """The basis whose last entries are 1, and are absent from the other members."""
    echelon = nmod_mat([row[::-1] for row in rows], prime).rref()[0]
    return [row[::-1] for row in reversed(echelon.tolist())]


def kernel(curve: Trajectory, blocks: Blocks, supports: Supports) -> Iterator[Relation]:
    """A basis of the relations, in order of their last monomial, whose coefficient is 1."""
    labels = [(k, powers) for k, monomials in enumerate(supports) for powers in monomials]
    width, prime = len(labels), curve.prime
    height = width + _SPARE_TERMS
    spend(20 + 2 * width)
    curve.extend(height)
    series, values = blocks(curve), curve.powers.values
    position = next((i for i, value in enumerate(values) if value.degree() == 1), None)
    groups = _runs(labels, position)
    spend(len(groups) * series_product(height))
    runs = [_Run(curve.powers[m].mul_low(series[k], height), at) for (k, m), at in groups.items()]
    is_large = width > max(_FEW_UNKNOWNS, _UNKNOWNS_PER_SERIES * len(runs) - 1)
    if is_large and not has_approximant(((r.series, len(r.places)) for r in runs), height):
        return
    afford_elimination(height, width)
    spend(len(runs) * height / 4)
    time = nmod_poly([0, 1], prime)
    if position is not None:
        time = (time - values[position][0]) * (1 / values[position][1])
    rows = [_in_variable(runs, found, time, width) for found in _of_shifts(runs, height, prime)]
    for row in _in_order(rows, prime) if rows else ():
        relation: Relation = [{} for _ in supports]
        for (k, powers), entry in zip(labels, row, strict=True):
            if entry:
                relation[k][powers] = int(entry)
        yield relation


def _in_variable(runs: Sequence[_Run], found: list[Series], time: Series, width: int) -> list[Any]:
    """The value of each unknown. `time` is t as a polynomial in x."""
    row = [0] * width
    for run, poly in zip(runs, found, strict=True):
        for place, entry in zip(run.places, poly.compose(time).coeffs(), strict=False):
            row[place] = entry
    return row
