"""Functions with a constant cofactor, D(P) = λ·P, so that P·exp(−λt) is a first integral.

On N points, the values B and the derivatives A of N functions give the eigenproblem of B⁻¹A. Most
of its eigenvalues come from the choice of points; the true ones are shared by a second choice.
They tell which few functions make up P, and a small exact system gives the coefficients.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ...algebra.fraction import Frac, common_denominator
from ...algebra.polynomials import collect
from ...algebra.systems import System, widened
from ...control.budget import spend
from ..vector_field import VectorField
from .ansatz import Columns
from .samples import Sparse, null_vectors

_UNITS_PER_CUBE = 8e-3


def eigenvectors(columns: Columns) -> Iterator[list[Sparse]]:
    """Modulo the prime, a basis of each eigenspace with λ ≠ 0."""
    ansatz, size = columns.ansatz, len(columns.products)
    values, rates = zip(*map(ansatz.sampled, columns.products), strict=True)
    matrix, shared = ansatz.samples.matrix, None
    spend(_UNITS_PER_CUBE * size**3)
    for start in (0, 1):
        below, above = (matrix([c[start:] for c in part], size) for part in (values, rates))
        characteristic = below.solve(above).charpoly()
        shared = characteristic if shared is None else shared.gcd(characteristic)
    assert shared is not None
    for root in sorted(int(root) for root, _ in shared.roots() if root):
        yield list(null_vectors(above - below * root))


def exact(flow: VectorField, functions: Sequence[Frac]) -> Iterator[Frac]:
    """The eigenfunctions that combine these, the last with coefficient 1."""
    field, size = flow.field, len(functions)
    elements = [*functions, *map(flow.total, functions)]
    den = common_denominator(elements, field.ring)
    polys, unknowns = widened([f.num * (den / f.den) for f in elements], size)
    wide = polys[0].context()
    *weights, eigenvalue = (wide.gen(i) for i in unknowns)
    terms = zip([*weights, 1], polys[:size], polys[size:], strict=True)
    condition = sum(c * (rate - eigenvalue * value) for c, value, rate in terms)
    equations = collect(condition, sorted(field.variables)).values()
    for component in System(unknowns, rational=True).solve(equations):
        free = {i: Frac(wide.constant(0)) for i in unknowns if i not in component.values}
        total = functions[-1]
        for i, function in zip(unknowns[:-1], functions, strict=False):
            if i in component.values:
                total += component.values[i].substitute(free).projected(field.ring) * function
        yield field.reduce(total)
