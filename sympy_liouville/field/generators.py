"""What each generator of a tower stands for."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import sympy
from sympy import Derivative, Dummy, Expr, Integral, Subs, Symbol

from ..problem.building import applied, replaced
from ..problem.trees import atoms, has_kind

Kind = Literal["symbol", "root", "exp", "log", "tan", "tanh", "function"]

# Stands for the argument in a function's template, and for the variable of an integral.
BOUND = Dummy("u")


@dataclass(eq=False)
class Generator:
    """`make(*arguments)`. The arguments are elements of the same tower."""

    kind: Kind
    make: Callable[..., Expr]
    arguments: tuple[Expr, ...] = ()

    @cached_property
    def expr(self) -> Expr:
        return self.make(*self.arguments)


def opaque(expr: Expr) -> Generator:
    """A symbol, or a constant of which nothing more is used."""
    return Generator("symbol", lambda: expr)


def substitute(expr: Expr, old: Expr, new: Expr) -> Expr:
    """Replace a symbol, also where it is a variable of integration or differentiation."""
    if old == new:
        return expr
    if has_kind(expr, Integral, Derivative):
        return expr.subs(old, new)
    return replaced(expr, {old: new})


def at_place(expr: Expr, point: Mapping[Symbol, Expr]) -> Expr:
    """With symbols replaced. A `CRootOf` calls its own variable x, and is left alone."""
    return expr.xreplace({**point, **{root: root for root in atoms(expr, sympy.CRootOf)}})


def jet(function: type, orders: tuple[int, ...]) -> Callable[..., Expr]:
    """A derivative of an arbitrary function, as a function of the arguments."""

    def make(*arguments: Expr) -> Expr:
        if not any(orders):
            return applied(function, *arguments)
        if len(arguments) == 1 and arguments[0].is_Symbol:
            return Derivative(function(*arguments), (arguments[0], orders[0]))
        slots = [Dummy("xi") for _ in arguments]
        counts = [(slot, order) for slot, order in zip(slots, orders, strict=True) if order]
        return Subs(Derivative(function(*slots), *counts), slots, arguments)

    return make


def read_jet(expr: Expr) -> tuple[type, tuple[Expr, ...], tuple[int, ...]] | None:
    """The function, arguments and orders of f(u), or of a derivative of it."""
    point: dict[Expr, Expr] = {}
    while isinstance(expr, Subs):
        values = (value.xreplace(point) for value in expr.point)
        point = {**point, **dict(zip(expr.variables, values, strict=True))}
        expr = expr.expr
    counts: dict[Expr, int] = {}
    if isinstance(expr, Derivative):
        for variable, count in expr.variable_count:
            if not count.is_Integer:
                return None
            counts[variable] = counts.get(variable, 0) + int(count)
        expr = expr.expr
    if not isinstance(expr, sympy.Function):
        return None
    if any(v not in expr.args or sum(a.has(v) for a in expr.args) != 1 for v in counts):
        return None
    orders = tuple(counts.get(argument, 0) for argument in expr.args)
    return expr.func, tuple(argument.xreplace(point) for argument in expr.args), orders


def antiderivative(integrand: Expr, variable: Expr) -> Callable[[Expr], Expr]:
    """∫ integrand d(variable), as a function of the upper limit."""

    def make(limit: Expr) -> Expr:
        if limit.is_Symbol and limit == variable and limit != BOUND:
            return Integral(integrand, variable)
        slot = variable if variable == BOUND and not limit.has(BOUND) else Dummy("u")
        return Integral(substitute(integrand, variable, slot), (slot, limit))

    return make
