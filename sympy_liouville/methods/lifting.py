"""The S-function method for a first-order equation with an elementary function θ.

Duarte, da Mota and Queiroz, "Solving first order differential equations presenting elementary
functions". With θ set free as a third variable, the equation is a rational vector field, and a
first integral of that has

    dI = μ·[dy − φ·dx + W·(dθ − θ_x·dx − θ_y·dy)],    DW + (κ − φ_y)·W + φ_θ = 0,

where κ = ∂_θ(Dθ). W is the S-function in another guise, and this equation for it is linear. FastLs
takes the denominator of W from that of φ, which leaves one unknown polynomial; Lsolv seeks both.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain

from ..algebra.ansatz import Effort, near
from ..algebra.fraction import Frac
from ..algebra.polynomials import support
from ..algebra.transport import Solution, Transport
from ..control import steps
from ..quadrature.multipliers import Multiplier
from .equation import Equation, Finding, Findings
from .liouvillian import likely_factors
from .pfaffian import Pfaffian


class _Lift:
    def __init__(self, equation: Equation, index: int) -> None:
        self.equation, self.index = equation, index
        field, phi = equation.field, equation.phi
        self.lifted = field.lift(index)
        self.theta = field.generator(index)
        self.slopes = field.gradient(self.theta)
        by_theta = self.lifted.partials[-1]
        kappa = by_theta(self.slopes[0]) + phi * by_theta(self.slopes[1])
        a = field.reduce(kappa - field.partials[1](phi))
        self.transport = Transport(field, [equation.total], [a], [by_theta(phi)], [phi])

    def fast(self, effort: Effort) -> Solution | None:
        """I_y is a multiple of the denominator N of φ, and μ = I_y + θ_y·I_θ is N·R itself."""
        equation = self.equation
        flow = self.transport.flow
        guide = set().union(*(support(poly, flow.variables) for poly in equation.guides))
        sparse = near(guide, effort.monomials(2)) if effort.max_degree is None else ()
        ladder = chain(sparse, equation.ladder(effort, 2, flow))
        # A derivative by θ lowers its power by one, and dθ/θ or dθ/(1 + θ²) is what is regular.
        scale = Frac(equation.phi.den) * self._measure()
        return self.transport.search(ladder, scale)

    def general(self, effort: Effort) -> Solution | None:
        return self.transport.search(self.equation.ladder(effort, 3, self.transport.flow))

    def _measure(self) -> Frac:
        """The derivative of θ by a constant added to its exponent, its angle or itself."""
        kind = self.equation.tower.generators[self.index].kind
        square = self.theta**2
        return {"exp": self.theta, "tan": 1 + square, "tanh": 1 - square}.get(kind, square**0)

    def form(self, w: Frac) -> list[Frac]:
        field, phi = self.equation.field, self.equation.phi
        return [field.reduce(-phi - w * self.slopes[0]), field.reduce(1 - w * self.slopes[1]), w]

    def finding(self, solution: Solution, effort: Effort) -> Finding | None:
        equation, field = self.equation, self.equation.field
        if solution.kind == "integral":
            return solution.value
        if solution.kind == "homogeneous":
            return Multiplier(equation.form([field.one]), 1 / (solution.value * self._measure()))
        form = self.form(solution.value)
        dependent = 1 if form[1] else 2
        steps.result("S", lambda: [equation.tower.show(field.reduce(form[1] / form[2]))])
        system = Pfaffian(self.lifted, form, dependent, likely_factors(equation))
        found: Finding | None = system.darboux_integral() or system.darboux_product()
        found = found or system.inverse_polynomial(equation.variables)
        found = found or system.search(system.guides(), effort)
        if not isinstance(found, Multiplier):
            return found
        return replace(
            found,
            form=self._restricted(found.form),
            logarithmic=self._restricted(found.logarithmic),
        )

    def _restricted(self, form: Sequence[Frac]) -> list[Frac]:
        """A 1-form in x, y and θ, on the surface where θ is the function again."""
        pairs = zip(form, self.slopes, strict=False)
        return [self.equation.field.reduce(f + form[-1] * slope) for f, slope in pairs]


def _lift(equation: Equation) -> _Lift | None:
    """Set free the last transcendental function that no other generator depends on."""
    field, generators = equation.field, equation.tower.generators
    for i in reversed(equation.functions):
        others = field.closure((j for j in equation.variables if j != i), field.partials)
        if generators[i].kind != "root" and i not in others and equation.phi.degree(i) > 0:
            return _Lift(equation, i)
    return None


def _solutions(lift: _Lift, effort: Effort) -> Iterator[Solution]:
    for title, attempt in (("FastLs", lift.fast), ("Lsolv", lift.general)):
        steps.stage("s_function: %s", title)
        if (solution := attempt(effort)) is not None:
            yield solution


def through_lifted_field(equation: Equation, effort: Effort) -> Findings:
    if (lift := _lift(equation)) is not None:
        for solution in _solutions(lift, effort):
            if (found := lift.finding(solution, effort)) is not None:
                yield found
            if solution.kind == "particular":
                return


def gradients(equation: Equation, effort: Effort) -> Iterator[list[Frac]]:
    """(I_x, I_y, I_θ) for a first integral of the lifted field, up to a factor."""
    if (lift := _lift(equation)) is None:
        return
    for solution in _solutions(lift, effort):
        if solution.kind == "particular":
            yield lift.form(solution.value)
            return
        if solution.kind == "integral":
            yield lift.lifted.gradient(solution.value)
            return
