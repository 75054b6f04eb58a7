"""Polynomial relations among series along a trajectory, and their exact forms.

A relation is Σ Pₖ·blockₖ = 0, with each Pₖ on given monomials. The idea is from Chèze and Combot,
"Symbolic computations of first integrals for polynomial vector fields". A false relation needs
ten chance coincidences modulo a 61-bit prime; in any case callers check the result exactly.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Sequence
from typing import Any

from flint import nmod_mpoly_ctx

from .ansatz import Bound, Effort, ladder
from .differential import Field
from .fraction import Frac
from .kernels import Relation
from .modular import Specialization
from .polynomials import Monomial, Poly, monomial, support
from .reconstruction import Sample, reconstruct
from .trajectory import Trajectory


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
