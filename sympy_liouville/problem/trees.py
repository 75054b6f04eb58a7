"""Questions about an expression's tree. Each part is walked once; SymPy walks it at each call."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from itertools import repeat
from typing import Any

from sympy import Basic, Symbol

_REMEMBERED = 2048


@lru_cache(maxsize=_REMEMBERED)
def parts(expr: Basic) -> frozenset[Any]:
    """The expression and all that is in it, but for rational numbers."""
    inner = [parts(part) for part in expr.args if not part.is_Rational]
    return frozenset((expr,)).union(*inner)


@lru_cache(maxsize=_REMEMBERED)
def free_symbols(expr: Basic) -> frozenset[Symbol]:
    if type(expr).free_symbols is Basic.free_symbols and expr.args:
        return frozenset().union(*[free_symbols(p) for p in expr.args if not p.is_Rational])
    return frozenset(expr.free_symbols)


def depends(expr: Basic, symbols: Iterable[Symbol]) -> bool:
    return not free_symbols(expr).isdisjoint(symbols)


def atoms(expr: Basic, *kinds: type) -> list[Any]:
    return [part for part in parts(expr) if issubclass(type(part), kinds)]


def has_kind(expr: Basic, *kinds: type) -> bool:
    return any(map(issubclass, set(map(type, parts(expr))), repeat(kinds)))


def count(expr: Basic, part: Basic) -> int:
    """How often a part, which is no rational number, occurs."""
    if part not in parts(expr):
        return 0
    return sum([count(inner, part) for inner in expr.args if not inner.is_Rational]) or 1
