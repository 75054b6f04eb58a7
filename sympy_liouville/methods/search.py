"""Run the stages of a method, integrate what they find, and keep what passes the check."""

from __future__ import annotations

import itertools
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial

from sympy import Expr, Symbol

from ..algebra.ansatz import Effort
from ..algebra.differential import Truncated
from ..algebra.fraction import Frac
from ..algebra.polynomials import Poly, collect
from ..control import budget, steps
from ..control.errors import TooLarge, Unsupported
from ..field import residuals
from ..field.display import plain, size
from ..field.tower import Tower
from ..problem.building import divide
from ..quadrature.multipliers import Integrated, Multiplier, Unwritten, in_parts, integrate
from ..quadrature.primitive import Primitive
from ..quadrature.scaling import normalized
from . import darboux
from .equation import Equation, Finding, Findings
from .independence import are_independent

# What a stage may run into on a legitimate equation. It then gives way to the next stage.
DEAD_ENDS = (Truncated, ZeroDivisionError, TooLarge, Unsupported)

_WORK_FOR_MORE = 1_000_000
_MAX_EXPANDED_TERMS = 2000


@dataclass(eq=False)
class Stage:
    method: str
    title: str
    run: Callable[[Equation, Effort], Findings]
    # Cheap stages run on, even after an integral was found, in the hope of more.
    cheap: bool = False


@dataclass(frozen=True)
class Found:
    """A verified first integral in the coordinates."""

    integral: Expr
    write_factor: Callable[[], Expr]
    method: str
    along_path: bool = False
    # The tower in which it was checked. The integral is its last element.
    tower: Tower | None = None

    @cached_property
    def factor(self) -> Expr:
        """The derivative of the integral by the last coordinate."""
        return self.write_factor()


def _factor(result: Integrated, scale: Expr, top: Symbol) -> Expr:
    with suppress(*DEAD_ENDS):
        return divide(result.factor(), scale)
    return result.integral.diff(top) / scale


def _vanishes_by_constants(tower: Tower, poly: Poly) -> bool:
    """Exactly, by relations that a tower does not keep, as between i and (−1)^(1/6)."""
    if not tower.field.roots or len(poly) > _MAX_EXPANDED_TERMS:
        return False
    constants = collect(poly, tower.field.variables).values()
    return all(plain(Frac(c), tower.generators).expand() == 0 for c in constants)


class Search:
    """The state of one search. `found` is good at any moment, so a time limit loses nothing."""

    def __init__(self, equation: Equation, stages: list[Stage], effort: Effort) -> None:
        self.equation, self.effort = equation, effort
        self.pending = list(stages)
        self.tried: list[str] = []
        self.found: list[Found] = []
        self.unintegrated = False
        self._running: dict[Stage, Findings] = {}
        # The stage that `first` left, which `run` takes to its next pause.
        self._interrupted: Stage | None = None

    @property
    def complete(self) -> bool:
        return len(self.found) == self.equation.order and not self._improvable

    @property
    def _improvable(self) -> bool:
        return any(found.along_path for found in self.found)

    def preview(self) -> Primitive | None:
        """The quadrature of the very first finding, unchecked. The search resumes from it."""
        if self.tried or self.found:
            return None
        stage = self.pending[0]
        with suppress(*DEAD_ENDS):
            finding = next(findings := self._findings(stage), None)
            if isinstance(finding, Multiplier):
                steps.stage("quadrature")
                finding = in_parts(self.equation.tower, finding)
                self.unintegrated = finding is None
            self._running[stage] = itertools.chain([finding], findings)
            if isinstance(finding, Unwritten) and not finding.along_path:
                return finding.primitive
        return None

    def first(self) -> list[Found]:
        """Until there is an integral."""
        while self.pending and not self.found:
            self._advance(self.pending[0], until_one=True)
        return self.found

    def run(self) -> list[Found]:
        """Until there is an integral; then through the cheap stages that are left."""
        self.first()
        if self._interrupted is not None and not self.complete:
            self._advance(self._interrupted)
        self._interrupted = None
        for stage in list(self.pending):
            if not self.complete and (stage.cheap or self._improvable):
                budget.attempt(partial(self._advance, stage), _WORK_FOR_MORE)
        return self.found

    def further(self) -> bool:
        """Go on through the costly stages. True as soon as there is a new integral."""
        known = len(self.found)
        while self.pending and not self.complete and len(self.found) == known:
            self._advance(self.pending[0])
        return len(self.found) > known

    def _findings(self, stage: Stage) -> Findings:
        """What the stage has yet to yield."""
        generators, equation = self.equation.tower.generators, self.equation
        if not self.tried:
            steps.result("generators", lambda: (generators[i].expr for i in equation.functions))
        if stage not in self._running:
            steps.stage("%s: %s", stage.method, stage.title)
            self.tried.append(stage.title)
            self._running[stage] = stage.run(equation, self.effort)
        return self._running[stage]

    def _advance(self, stage: Stage, *, until_one: bool = False) -> None:
        """Run a stage to its end, or if there is an integral, to its next pause."""
        with suppress(*DEAD_ENDS):
            for finding in self._findings(stage):
                if finding is not None:
                    with suppress(*DEAD_ENDS):
                        self.offer(finding, stage.method)
                if self.complete or (finding is None and self.found):
                    return
                if until_one and self.found:
                    self._interrupted = stage
                    return
        self.pending.remove(stage)

    def inherit(self, result: Integrated, method: str) -> None:
        """Take an integral of the equation that this one was reduced from, if it is one here."""
        tower = Tower(self.equation.coordinates, [result.integral])
        integral = min(result.integral, tower.display.summed(tower.elements[0]), key=size)
        self.offer(replace(result, integral=integral), method)
        self.unintegrated = False

    def offer(self, finding: Finding, method: str) -> None:
        result = self._integrated(finding)
        if result is None:
            self.unintegrated = True
            return
        integral, scale = normalized(result.integral, self.equation.coordinates)
        factor = partial(_factor, result, scale, self.equation.coordinates[-1])
        found = Found(integral, factor, method, result.along_path)
        # An integral along a path gives way to any other that makes it redundant.
        for others in (self.found, [f for f in self.found if found.along_path or not f.along_path]):
            if self._is_new(found, others):
                tower = None if found.along_path else self._checked(integral)
                if found.along_path or tower is not None:
                    self.found = [*others, replace(found, tower=tower)]
                    self._report(found)
                else:
                    self.unintegrated = True
                return

    def _integrated(self, finding: Finding) -> Integrated | None:
        tower = self.equation.tower
        if isinstance(finding, Integrated):
            return finding
        if isinstance(finding, Unwritten):
            return finding.written()
        if isinstance(finding, Frac):
            by_top = tower.field.partials[-1]
            return Integrated(tower.display.summed(finding), lambda: tower.show(by_top(finding)))
        steps.stage("quadrature")
        return integrate(tower, finding)

    def _is_new(self, found: Found, others: list[Found]) -> bool:
        if not others:
            return True
        if len(others) == self.equation.order or any(f.along_path for f in (found, *others)):
            return False
        return are_independent(self.equation.coordinates, [f.integral for f in (*others, found)])

    def _checked(self, integral: Expr) -> Tower | None:
        """The tower that the integral was read into, if it passes."""
        equation = self.equation
        left, gradient = residuals.of_integral(equation.coordinates, equation.rhs, integral)
        if left.is_zero:
            return left.tower if gradient[-1] else None
        others = (left.element.den, gradient[-1].num)
        vanishes = partial(_vanishes_by_constants, left.tower)
        return left.tower if vanishes(left.element.num) and not any(map(vanishes, others)) else None

    def _report(self, found: Found) -> None:
        with suppress(*DEAD_ENDS):
            curves = partial(darboux.within, self.equation, found.integral)
            steps.result("Darboux polynomials", lambda: curves(found.factor))
        steps.result("integrating factor R", lambda: [found.factor])
        steps.result("first integral I", lambda: [found.integral])
        check = "the form under the Integral is closed" if found.along_path else "dI/dx is 0"
        steps.logger.info("check: %s, exactly", check, extra={"result": True})

    def account(self) -> str:
        """What was searched, for the message of a failure."""
        tried = "; ".join(self.tried) or "nothing"
        text = f"Searched: {tried}; every monomial up to degree {self.effort.reached}."
        if self.unintegrated:
            text += " An integrating factor was found, but no quadrature of it could be verified."
        return text
