"""What the user typed, as an exact expression within the limits."""

from __future__ import annotations

import numbers
from decimal import Decimal
from functools import cache, lru_cache
from typing import Any

import sympy
from sympy import Basic, Derivative, Dummy, Expr, Float, S, Subs, Tuple
from sympy.core.function import AppliedUndef

from ..control.errors import TooLarge, Unsupported
from . import limits
from .building import subtract
from .trees import atoms, parts


@cache
def coordinate(name: str, order: int) -> Dummy:
    return Dummy(name + "'" * order)


@lru_cache(maxsize=8)
def leaves(expr: Basic) -> Tuple:
    """The different parts that the expression is rational in. Searching these is much quicker."""
    seen, pending, found = {expr}, [expr], []
    while pending:
        node = pending.pop()
        if node.is_Add or node.is_Mul or (node.is_Pow and node.exp.is_Integer):
            fresh = [part for part in node.args if part not in seen]
            seen.update(fresh)
            pending += fresh
        elif not node.is_Rational:
            found.append(node)
    return Tuple(*found)


def _decimal(number: Float) -> Expr:
    digits = Decimal(str(number))
    if abs(digits.adjusted()) > limits.MAX_DIGITS:
        raise TooLarge(f"a number in the input is past the limit of {limits.MAX_DIGITS} digits")
    return sympy.Rational(*digits.as_integer_ratio())


def expression(given: Any, role: str) -> Expr:
    """`given` as an exact expression; an equation becomes the difference of its sides."""
    if isinstance(given, str | bytes):
        raise TypeError(
            f"the {role} is a string, not a SymPy expression; "
            "sympy_liouville.grammar.parse_maple reads Maple text"
        )
    if isinstance(given, bool | sympy.logic.boolalg.BooleanAtom):
        raise ValueError(
            f"the {role} is {given}: write it with Eq, not ==, and check that its sides differ"
        )
    if isinstance(given, numbers.Rational):
        given = sympy.Rational(int(given.numerator), int(given.denominator))
    elif isinstance(given, numbers.Complex) and not isinstance(given, Basic):
        given = Float(given.real) + Float(given.imag) * S.ImaginaryUnit
    if not isinstance(given, Expr | sympy.Equality) or given.is_Matrix:
        raise TypeError(
            f"the {role} must be one SymPy expression or Eq, not {type(given).__name__}"
        )
    if isinstance(given, sympy.Equality):
        return subtract(expression(given.lhs, role), expression(given.rhs, role))
    limits.check(given)
    if not parts(given).isdisjoint((S.NaN, S.ComplexInfinity)):
        raise ValueError(f"the {role} holds nan or a division by zero")
    if floats := atoms(given, Float):
        given = given.xreplace({number: _decimal(number) for number in floats})
        limits.check(given)
    return given


def _is_pending(node: Basic) -> bool:
    """Whether this is a derivative that is yet to be carried out, such as Derivative(x*y(x), x)."""
    if isinstance(node, Subs):
        return all(value.is_Symbol for value in node.point)
    if not isinstance(node, Derivative):
        return False
    if any(count.is_Integer and count > limits.MAX_ORDER for _, count in node.variable_count):
        raise TooLarge(f"the order of a derivative is past the limit of {limits.MAX_ORDER}")
    return not (isinstance(node.expr, AppliedUndef) and set(node.variables) <= set(node.expr.args))


def differentiated(expr: Expr) -> Expr:
    if any(not count.is_Integer for d in atoms(expr, Derivative) for _, count in d.variable_count):
        raise Unsupported("the order of a derivative must be a number")
    if not any(map(_is_pending, atoms(expr, Derivative, Subs))):
        return expr
    return expr.replace(_is_pending, lambda node: node.doit(deep=False))
