"""The stated limits on input. They are checked before anything is expanded."""

from __future__ import annotations

from collections.abc import Sequence

from sympy import Basic

from ..control.errors import TooLarge

MAX_ORDER = 12
MAX_DEGREE = 1000
MAX_NESTING = 100
MAX_NODES = 1_000_000
MAX_DIGITS = 3000

_TOO_DEEP = f"the nesting of the input is past the limit of {MAX_NESTING} levels"

# The nesting, the number of nodes, and the degree.
Measure = tuple[int, int, int]


def _degree(node: Basic, parts: Sequence[int]) -> int:
    if node.is_Pow:
        exponent = node.exp.as_coeff_Add(rational=True)[0]
        return parts[0] * max(1, abs(exponent.p) // exponent.q)
    return sum(parts) if node.is_Mul else max(parts)


def check(expr: Basic) -> None:
    """Raise `TooLarge` for an expression past a limit."""
    _measured(expr, 1, {})


def _measured(node: Basic, depth: int, known: dict[int, tuple[Basic, Measure]]) -> Measure:
    """`known` keeps each node too: `args` may build new objects, whose ids would be reused."""
    if node.is_Rational:
        if max(abs(node.p), node.q).bit_length() > MAX_DIGITS * 3.33:
            raise TooLarge(f"a number in the input is past the limit of {MAX_DIGITS} digits")
        return 1, 1, 0
    if not (parts := node.args):
        return 1, 1, 1
    if id(node) in known:
        return known[id(node)][1]
    if depth >= MAX_NESTING:
        raise TooLarge(_TOO_DEEP)
    nestings, sizes, degrees = zip(*[_measured(p, depth + 1, known) for p in parts], strict=True)
    nesting, nodes, degree = measure = 1 + max(nestings), 1 + sum(sizes), _degree(node, degrees)
    if nesting > MAX_NESTING:
        raise TooLarge(_TOO_DEEP)
    if nodes > MAX_NODES:
        raise TooLarge(f"the size of the input is past the limit of {MAX_NODES} nodes")
    if degree > MAX_DEGREE:
        raise TooLarge(f"the degree of the input is past the limit of {MAX_DEGREE}")
    known[id(node)] = node, measure
    return measure
