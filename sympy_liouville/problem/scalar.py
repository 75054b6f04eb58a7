"""The door: an equation as the user typed it, in coordinates x, y, y′ … that are plain symbols."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import sympy
from sympy import Derivative, Expr, Integral, Symbol
from sympy.core.function import AppliedUndef, UndefinedFunction

from ..control.errors import TooLarge, Unsupported
from . import limits
from .building import replaced
from .expressions import coordinate, differentiated, expression, leaves
from .switches import has_switch
from .trees import atoms, depends


def _unknown(expr: Expr, func: Any) -> Expr:
    if func is None or isinstance(func, UndefinedFunction):
        found = {
            d.expr
            for d in atoms(expr, Derivative)
            if isinstance(d.expr, AppliedUndef)
            and func in (None, d.expr.func)
            and not any(argument.has(AppliedUndef) for argument in d.expr.args)
        }
        if not found:
            raise ValueError("this is not a differential equation: it holds no derivative")
        if len(found) > 1:
            names = ", ".join(sorted(map(str, found)))
            raise ValueError(f"the unknown could be any of {names}: name it with func")
        (func,) = found
    if not isinstance(func, AppliedUndef):
        raise ValueError(f"func must be an unknown function such as y(x), not {func!r}")
    if len(func.args) != 1:
        raise ValueError(f"{func} has several variables: this is a PDE, not an ODE")
    if not func.args[0].is_Symbol:
        raise ValueError(f"the variable of {func} must be a symbol")
    return func


@lru_cache(maxsize=64)
def _derivative(func: Expr, order: int) -> Expr:
    return Derivative(func, (func.args[0], order)) if order else func


@dataclass(frozen=True)
class Problem:
    """`original` holds no derivative that is yet to be carried out."""

    func: Expr
    order: int
    original: Expr

    @cached_property
    def jets(self) -> tuple[Symbol, ...]:
        """x, y, y′ … y⁽ⁿ⁾."""
        name = self.func.func.__name__
        return (self.func.args[0], *(coordinate(name, k) for k in range(self.order + 1)))

    @property
    def coordinates(self) -> tuple[Symbol, ...]:
        return self.jets[:-1]

    @cached_property
    def _derivatives(self) -> dict[Symbol, Expr]:
        return {symbol: _derivative(self.func, k) for k, symbol in enumerate(self.jets[1:])}

    @cached_property
    def residual(self) -> Expr:
        return self._in_coordinates(self.original)

    def inward(self, expr: Expr) -> Expr:
        """The expression in the coordinates."""
        expr = differentiated(expr)
        for derivative in atoms(expr, Derivative):
            if derivative.expr == self.func and derivative.derivative_count > self.order:
                raise ValueError(f"{derivative} is of higher order than the equation")
        return self._in_coordinates(expr)

    def _in_coordinates(self, expr: Expr) -> Expr:
        for integral in atoms(expr, Integral):
            if self.jets[0] in integral.variables and integral.function.has(self.func):
                raise Unsupported(f"{self.func} is under an integral: this is no ODE")
        moved = replaced(expr, {d: symbol for symbol, d in self._derivatives.items()})
        if others := sorted(str(f) for f in atoms(moved, AppliedUndef) if f.func == self.func.func):
            raise Unsupported(f"{others[0]} occurs beside {self.func}: this is no ODE")
        return moved

    def outward(self, expr: Expr) -> Expr:
        """The expression in the user's own function."""
        return replaced(expr, self._derivatives)

    @cached_property
    def is_linear(self) -> bool:
        return _degree_in(self.residual, set(self.jets[1:])) <= 1

    @cached_property
    def is_piecewise(self) -> bool:
        return has_switch(self.residual, self.jets)

    @cached_property
    def functions(self) -> list[Expr]:
        """The parts of the equation that are not rational in the coordinates."""
        parts = (leaf for leaf in leaves(self.residual) if not leaf.is_Atom)
        return [leaf for leaf in parts if depends(leaf, self.jets)]


def _degree_in(expr: Expr, symbols: set[Symbol]) -> int:
    """0, 1, or more: enough to tell a linear equation."""
    if expr.is_Add or expr.is_Mul:
        total = 0
        for part in expr.args:
            degree = _degree_in(part, symbols)
            if (total := max(total, degree) if expr.is_Add else total + degree) > 1:
                break
        return total
    return 1 if expr in symbols else 2 * depends(expr, symbols)


def read(eq: Any, func: Any = None) -> Problem:
    expr = differentiated(expression(eq, "equation"))
    func = _unknown(expr, func)
    counts = [d.derivative_count for d in atoms(expr, Derivative) if d.expr == func]
    if not counts:
        raise ValueError(f"this is not a differential equation: it holds no derivative of {func}")
    if max(counts) > limits.MAX_ORDER:
        raise TooLarge(f"the order of the equation is past the limit of {limits.MAX_ORDER}")
    return Problem(func, int(max(counts)), expr)


def describe(eq: Any, func: Any = None) -> str:
    """The order and class of an equation, such as "first order, rational"."""
    problem = read(eq, func)
    functions, ordinals = problem.functions, ("first", "second", "third", "fourth")
    if any(f.has(AppliedUndef) for f in functions):
        kind = "with arbitrary functions"
    elif all(f.is_algebraic_expr(*problem.jets) for f in functions):
        kind = "algebraic" if functions else "rational"
    else:
        calls = set().union(*(f.atoms(sympy.Function) for f in functions))
        special = any(".elementary." not in type(call).__module__ for call in calls)
        kind = "with special functions" if special else "with elementary functions"
    n = problem.order
    order = f"{ordinals[n - 1]} order" if n <= len(ordinals) else f"order {n}"
    return f"{order}, {'linear, ' * problem.is_linear}{kind}"
