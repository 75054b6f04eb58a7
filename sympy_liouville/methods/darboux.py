"""Darboux polynomials v, for which X(v) = k·v with X the polynomial vector field B·D.

Here v and its cofactor k have undetermined coefficients, as in Prelle and Singer's method. With the
leading monomial of v fixed, the quadratic system is close to triangular (Man, "Computing closed
form solutions of first order ODEs using the Prelle-Singer procedure").
"""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence

import sympy
from sympy import Expr

from ..algebra.ansatz import bounded, hull
from ..algebra.costs import divides
from ..algebra.factoring import irreducibles
from ..algebra.fraction import Frac
from ..algebra.polynomials import Monomial, Poly, collect, monomial, occurring, support
from ..algebra.reconstruction import rational
from ..algebra.systems import Component, System, widened
from ..control.errors import TooLarge
from ..field.tower import Tower
from .equation import Equation
from .vector_field import VectorField

_MAX_MONOMIALS = 250
_MAX_LIFTED_UNKNOWNS = 12
_LIFTED_EQUATIONS = 40


class PolynomialField:
    """X on the generators that the equation needs, in a ring with `extra` unknowns."""

    def __init__(self, equation: VectorField, extra: int) -> None:
        self.variables = equation.variables
        total = equation.total.restricted(self.variables)
        images = [total.cleared(equation.field.ring.gen(i)) for i in self.variables]
        self.components, self.unknowns = widened(images, extra)
        self.ring, self.narrow = self.components[0].context(), equation.field.ring

    def __call__(self, poly: Poly) -> Poly:
        pairs = zip(self.variables, self.components, strict=True)
        return sum(component * poly.derivative(i) for i, component in pairs)

    def term(self, powers: Monomial) -> Poly:
        return monomial(self.ring, self.variables, powers)

    def generic(self, monomials: Iterable[Monomial], unknowns: Iterable[int]) -> Poly:
        pairs = zip(monomials, unknowns, strict=False)
        return sum((self.term(m) * self.ring.gen(i) for m, i in pairs), self.ring.constant(0))

    def equations(self, poly: Poly) -> list[Poly]:
        return list(collect(poly, self.variables).values())


def is_invariant(equation: VectorField, v: Poly) -> bool:
    return divides(v, equation.total.restricted(equation.variables).cleared(v))


def _cofactor_monomials(equation: VectorField) -> list[Monomial]:
    """Those under the Newton polytope of the field, where every cofactor lies."""
    field = PolynomialField(equation, 0)
    size = len(field.variables)
    guide = {
        tuple(power - (j == k) for j, power in enumerate(powers))
        for k, component in enumerate(field.components)
        for powers in support(component, field.variables)
    }
    bounds = [(group, max(top, 0)) for group, top in hull(guide, size)]
    singles = [(group, top) for group, top in bounds if len(group) in (1, size)]
    if (found := bounded(size, singles, 8 * _MAX_MONOMIALS)) is None:
        raise TooLarge("the equation is of too high a degree to list its Darboux polynomials")
    return found


def of_degree(
    equation: VectorField,
    degree: int,
    parameters: Sequence[int] = (),
    without: Collection[int] = (),
) -> Iterator[tuple[System, Poly, Component]]:
    """The Darboux polynomials of this degree: each ansatz, with the values that make it one.

    The `parameters` may be given values too. The generators `without` are left out of the ansatz.
    """
    size = len(equation.variables)
    absent = [([k], 0) for k, i in enumerate(equation.variables) if i in without]
    monomials = bounded(size, [(range(size), degree), *absent], _MAX_MONOMIALS)
    if monomials is None:
        raise TooLarge(f"degree {degree} needs over {_MAX_MONOMIALS} monomials here")
    below = _cofactor_monomials(equation)
    field = PolynomialField(equation, len(monomials) + len(below))
    k = field.generic(below, field.unknowns[len(monomials) :])
    for position, leading in enumerate(monomials):
        if sum(leading) == degree:
            v = field.term(leading) + field.generic(monomials[:position], field.unknowns)
            system = System(
                [*field.unknowns[::-1], *parameters], parameters, rational=not parameters
            )
            for component in system.solve(field.equations(field(v) - k * v)):
                yield system, v, component
            if not system.complete:
                yield system, v * 0, Component({}, [])


def _members(v: Poly, component: Component, free: Collection[int]) -> Iterator[Poly]:
    """A family gives one member: that with its free coefficients 0, or else 1 or 2."""
    family = Frac(v).substitute(component.values).num
    for value in range(3):
        member = family.subs(dict.fromkeys(free, value))
        if member.total_degree() > 0:
            yield member
            return


def all_of_degree(equation: VectorField, degree: int, without: Collection[int] = ()) -> list[Poly]:
    """Every Darboux polynomial of this degree over the field of the constants, factored."""
    ring, found = equation.field.ring, []
    for system, v, component in of_degree(equation, degree, without=without):
        if not system.complete:
            raise TooLarge(f"the equations for degree {degree} grew too large")
        found += [m.project_to_context(ring) for m in _members(v, component, system.unknowns)]
    return irreducibles(found, equation.variables)


def cofactor(equation: VectorField, v: Poly) -> Frac:
    """For the vector field with whole coefficients."""
    total, ring = equation.total.restricted(equation.variables), equation.field.ring
    numbers = [c for i in equation.variables for c in total.cleared(ring.gen(i)).coeffs()]
    return Frac(total.cleared(v) * math.lcm(*(int(c.q) for c in numbers)), v)


def lifted(equation: VectorField, residues: Mapping[Monomial, int], p: int) -> list[Poly]:
    """The exact Darboux polynomials with this image modulo p, conjugates multiplied together.

    Coefficients that are no small fractions become unknowns: parameters or algebraic numbers.
    """
    scale = pow(residues[max(residues)], -1, p)
    numbers = {powers: rational(c * scale, p) for powers, c in residues.items()}
    unknown = [powers for powers, number in numbers.items() if number is None]
    if len(unknown) > _MAX_LIFTED_UNKNOWNS:
        return []
    field = PolynomialField(equation, len(unknown))
    known = (field.term(m) * number for m, number in numbers.items() if number is not None)
    v, found = sum(known, field.generic(unknown, field.unknowns)), []
    # A few equations fix the unknowns; the result is checked against them all at the end.
    equations = sorted(field.equations(field(v) % v), key=lambda e: (e.total_degree(), len(e)))
    for component in System(field.unknowns).solve(
        equations[:: 1 + len(equations) // 200][:_LIFTED_EQUATIONS]
    ):
        member = Frac(v).substitute(component.values).num
        for minimal in component.rest:
            present = [i for i in field.unknowns if i in occurring(minimal) & occurring(member)]
            member = member.resultant(minimal, present[0]) if present else member
        found.append(member.subs(dict.fromkeys(field.unknowns, 0)).project_to_context(field.narrow))
    return [v for v in irreducibles(found, equation.variables) if is_invariant(equation, v)]


def within(equation: Equation, integral: Expr, factor: Expr) -> list[Expr]:
    """The Darboux polynomials that a first integral and its integrating factor are made of."""
    own = equation.rhs.atoms(sympy.Function)

    def is_polynomial(expr: Expr) -> bool:
        """In the equation's own functions. The integral's zero level is a level like any other."""
        functions = {f for f in expr.atoms(sympy.Function) if f.has(*equation.coordinates)}
        return expr != integral and functions <= own

    return invariant_parts(equation, integral, factor, is_polynomial)


def invariant_parts(
    equation: Equation, integral: Expr, factor: Expr, wanted: Callable[[Expr], bool]
) -> list[Expr]:
    """The parts of a first integral and its integrating factor whose zeros are invariant."""
    both = sympy.Tuple(integral, factor)
    parts = {part for e in both for part in sympy.Mul.make_args(e)}
    parts |= {power.base for power in both.atoms(sympy.Pow)}
    parts |= {f.args[0] for f in both.atoms(sympy.log, sympy.Ei)}
    parts |= {1 - f.args[0] ** 2 for f in both.atoms(sympy.atanh)}
    allowed = set(equation.coordinates) | equation.rhs.free_symbols
    parts = {
        part for part in parts if part.free_symbols <= allowed and not part.has(sympy.Integral)
    }
    chosen = sorted(filter(wanted, parts), key=sympy.default_sort_key)
    if not chosen:
        return []
    tower = Tower(equation.coordinates, [equation.rhs, *chosen])
    wide = Equation(tower, tower.elements[0], equation.rhs)
    polys = irreducibles((f.num for f in tower.elements[1:]), tower.field.variables)
    vertical = [
        v
        for v in polys
        if occurring(v) <= tower.field.partials[0].moved - tower.field.partials[1].moved
        and divides(v, wide.phi.den)
    ]
    curves = [
        tower.show(Frac(v)) for v in polys if v in vertical or divides(v, wide.total(Frac(v)).num)
    ]
    return list(filter(wanted, curves))
