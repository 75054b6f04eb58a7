"""Polynomial relations among series along a trajectory, and their exact forms.

A relation is Σ Pₖ·blockₖ = 0, with each Pₖ on given monomials. The idea is from Chèze and Combot,
"Symbolic computations of first integrals for polynomial vector fields". A false relation needs
ten chance coincidences modulo a 61-bit prime; in any case callers check the result exactly.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Sequence
from typing import Any, TypeAlias

from flint import nmod_mat, nmod_mpoly_ctx

from ..control.budget import spend
from .ansatz import Bound, Effort, ladder
from .approximants import has_approximant
from .costs import afford_elimination, series_product
from .differential import Field
from .fraction import Frac
from .modular import Specialization
from .polynomials import Monomial, Poly, monomial, support
from .reconstruction import Sample, reconstruct
from .series import Series
from .trajectory import Trajectory

Relation: TypeAlias = list[dict[Monomial, int]]
Supports: TypeAlias = Sequence[Sequence[Monomial]]
# The blocks along a trajectory, to the precision that the trajectory has been extended to.
Blocks: TypeAlias = Callable[[Trajectory], Sequence[Series]]

_SPARE_TERMS = 10
# With fewer unknowns than this for each series, the order basis saves little on the matrix.
_UNKNOWNS_PER_SERIES = 2


def _ruled_out(
    curve: Trajectory, series: Sequence[Series], labels: Sequence[tuple[int, Monomial]], height: int
) -> bool:
    """A quick proof that there is no relation, where one variable is linear in the time."""
    linear = [i for i, value in enumerate(curve.powers.values) if value.degree() == 1]
    if not linear:
        return False
    i = linear[0]
    room: dict[tuple[int, Monomial], int] = {}
    for k, powers in labels:
        rest = k, (*powers[:i], 0, *powers[i + 1 :])
        room[rest] = max(room.get(rest, 0), powers[i] + 1)
    if sum(room.values()) != len(labels) or _UNKNOWNS_PER_SERIES * len(room) > len(labels):
        return False
    spend(len(room) * series_product(height))
    rows = ((curve.powers[m].mul_low(series[k], height), d) for (k, m), d in room.items())
    return not has_approximant(rows, height)


def kernel(curve: Trajectory, blocks: Blocks, supports: Supports) -> Iterator[Relation]:
    """A basis of the relations, in order of their last monomial, whose coefficient is 1."""
    labels = [(k, powers) for k, monomials in enumerate(supports) for powers in monomials]
    width = len(labels)
    height = width + _SPARE_TERMS
    spend(20 + 2 * width)
    curve.extend(height)
    series, entries = blocks(curve), []
    if _ruled_out(curve, series, labels, height):
        return
    afford_elimination(height, width)
    spend(width * (series_product(height) + height / 4))
    for k, powers in labels:
        column = curve.powers[powers].mul_low(series[k], height).coeffs()
        entries += column
        entries += [0] * (height - len(column))
    matrix = nmod_mat(width, height, entries, curve.prime).transpose()
    del entries
    echelon, rank = matrix.rref()
    if rank == width:
        return
    pivots: list[int] = []
    for j in range(width):
        if echelon[len(pivots), j]:
            pivots.append(j)
            continue
        spend(j)
        relation: Relation = [{} for _ in supports]
        for i, pivot in enumerate(pivots):
            if entry := echelon[i, j]:
                relation[labels[pivot][0]][labels[pivot][1]] = int(-entry)
        relation[labels[j][0]][labels[j][1]] = 1
        yield relation


def modular_polynomials(curve: Trajectory, relation: Relation) -> list[Any]:
    size = len(curve.flow.variables)
    context = nmod_mpoly_ctx.get(("v", size), ordering="deglex", modulus=curve.prime)
    return [context.from_dict(part) for part in relation]


def terms_of(poly: Any) -> dict[Monomial, int]:
    """The terms of a modular polynomial, lowest first."""
    return {tuple(map(int, powers)): int(c) for powers, c in reversed(list(poly.terms()))}


def monic(part: dict[Monomial, int], p: int) -> dict[Monomial, int]:
    scale = pow(part[max(part)], -1, p)
    return {powers: c * scale % p for powers, c in part.items()}


def exact_polynomials(
    curve: Trajectory, sample: Callable[[Specialization], Relation | None], count: int
) -> Iterator[list[Frac]]:
    """Candidates for the `count` polynomials that `sample` gives at each specialization."""
    flow = curve.flow

    def box(at: Specialization) -> Sample | None:
        try:
            parts = sample(at)
        except ZeroDivisionError:
            return None
        if parts is None:
            return None
        return {(k, powers): c for k, part in enumerate(parts) for powers, c in part.items()}

    for values in reconstruct(flow.field, flow.constants, box, curve.at):
        polys = [flow.field.zero] * count
        for (k, powers), value in values.items():
            polys[k] += value * monomial(flow.field.ring, flow.variables, powers)
        yield polys


def along(curve: Trajectory, at: Specialization) -> Trajectory:
    """A curve of the same flow at this specialization; the one at hand if it will do."""
    return curve if at == curve.at else curve.flow.curve(at)


def ansatz_ladder(
    field: Field,
    variables: Sequence[int],
    guides: Sequence[Poly],
    dependent: Collection[int],
    effort: Effort,
    blocks: int,
    head_start: float = 1,
) -> Iterator[list[Monomial]]:
    """Sets of monomials. `guides` suggest a shape; `dependent` variables involve the unknown."""
    plain = set().union(*(coordinate.generators() for coordinate in field.coordinates))
    caps: list[Bound] = [
        ((k,), field.roots[i][0] - 1) for k, i in enumerate(variables) if i in field.roots
    ]
    return ladder(
        len(variables),
        guide=set().union(*(support(poly, variables) for poly in guides)),
        plain=[k for k, i in enumerate(variables) if i in plain],
        dependent=[k for k, i in enumerate(variables) if i in dependent],
        caps=caps,
        effort=effort,
        blocks=blocks,
        head_start=head_start,
    )
