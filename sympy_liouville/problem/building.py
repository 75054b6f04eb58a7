"""The expressions that SymPy's constructors give, without their questions about assumptions.

Those questions are most of the cost of building, and have no answer for plain symbols. Each
function here leaves to SymPy any case in which it might do more than gather and sort. So a
difference from SymPy could only leave a result unevaluated, never change its value.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cmp_to_key, lru_cache, partial

import sympy
from sympy import Add, Basic, Expr, Mul, Pow, S, Symbol, exp, log
from sympy.core.function import AppliedUndef
from sympy.functions.elementary.hyperbolic import HyperbolicFunction, InverseHyperbolicFunction
from sympy.functions.elementary.trigonometric import (
    InverseTrigonometricFunction,
    TrigonometricFunction,
)

from .trees import depends, has_kind, parts

_ZERO, _ONE, _MINUS_ONE, _E = S.Zero, S.One, S.NegativeOne, S.Exp1
_ORDER = cmp_to_key(Basic.compare)
# SymPy knows nothing of these at an argument of which it knows nothing.
_ANALYTIC = (
    *(Add, Mul, Pow, exp, log, sympy.LambertW, TrigonometricFunction, HyperbolicFunction),
    *(InverseTrigonometricFunction, InverseHyperbolicFunction),
)
_OF_ANGLES = (
    *(sympy.sin, sympy.cos, sympy.tan, sympy.asin, sympy.acos, sympy.atan),
    *(sympy.sinh, sympy.cosh, sympy.tanh, sympy.asinh, sympy.atanh),
)
_INERT = (Symbol, AppliedUndef, sympy.Derivative, sympy.Integral, sympy.NumberSymbol)
_ORDINARY = (*_INERT, *_ANALYTIC)
_remembered = lru_cache(maxsize=512, typed=True)


def _is_surd(base: Expr, exponent: Expr) -> bool:
    return bool(base.is_Integer and base.p > 0 and exponent.is_Rational)


def _is_plain_number(expr: Expr) -> bool:
    return bool(expr.is_Rational or expr.is_NumberSymbol or (expr.is_Pow and _is_surd(*expr.args)))


@_remembered
def _is_generic(expr: Expr) -> bool:
    """Whether nothing is known of its sign, or of its being real, finite or zero."""
    if expr.is_Symbol:
        return len(expr.assumptions0) == 1
    if isinstance(expr, AppliedUndef):
        return not expr.func.default_assumptions
    if isinstance(expr, sympy.Derivative):
        return _is_generic(expr.expr)
    moving = [part for part in expr.args if not _is_plain_number(part)]
    return isinstance(expr, _ANALYTIC) and bool(moving) and all(map(_is_generic, moving))


def _joined(kind: type[Add | Mul], number: Expr, others: list[Expr]) -> Expr:
    if len(others) > 1:
        others.sort(key=_ORDER)
    return kind._from_args(others if number is kind.identity else [number, *others], True)


def _with_number(number: Expr, rest: Sequence[Expr]) -> Expr:
    """A term, from factors that are in order already."""
    return Mul._from_args(rest if number is _ONE else (number, *rest), True)


@_remembered
def add(*terms: Expr) -> Expr:
    number = _ZERO
    gathered: dict[tuple[Expr, ...], Expr] = {}
    for term in [t for given in terms for t in (given.args if given.is_Add else (given,))]:
        if term.is_Rational:
            number = term if number is _ZERO else number + term
            continue
        factors: tuple[Expr, ...] = term.args if term.is_Mul else (term,)
        scale, rest = (factors[0], factors[1:]) if factors[0].is_Rational else (_ONE, factors)
        if not isinstance(rest[0], _ORDINARY) or (len(rest) == 1 and rest[0].is_Add):
            return Add(*terms)
        if (earlier := gathered.pop(rest, None)) is None:
            gathered[rest] = term
        elif scale := scale + earlier.as_coeff_Mul()[0]:
            gathered[rest] = _with_number(scale, rest)
    return _joined(Add, number, list(gathered.values()))


def _base_and_exponent(factor: Expr) -> tuple[Expr, Expr]:
    if factor.is_Pow:
        return factor.args
    return (_E, factor.args[0]) if type(factor) is exp else (factor, _ONE)


@_remembered
def multiply(*factors: Expr) -> Expr:
    number, has_surd = _ONE, False
    gathered: dict[tuple[Expr, Expr | None], Expr] = {}
    for factor in [f for given in factors for f in (given.args if given.is_Mul else (given,))]:
        if factor.is_Rational:
            number = factor if number is _ONE else number * factor
            continue
        base, exponent = _base_and_exponent(factor)
        if _is_surd(base, exponent) and not has_surd:
            has_surd = True
        elif not isinstance(base, _ORDINARY):
            return Mul(*factors)
        key = base, None if exponent.is_Rational else exponent.as_coeff_Mul()[1]
        if (earlier := gathered.pop(key, None)) is not None:
            factor = power(base, add(exponent, _base_and_exponent(earlier)[1]))
            if factor is _ONE:
                continue
            if _base_and_exponent(factor)[0] != base or base.is_Mul or base.is_Pow:
                return Mul(*factors)
        gathered[key] = factor
    if number is _ZERO:
        return Mul(*factors)
    others = list(gathered.values())
    if number is not _ONE and len(others) == 1 and others[0].is_Add:
        return add(*[multiply(number, term) for term in others[0].args])
    return _joined(Mul, number, others)


def _unevaluated_power(base: Expr, exponent: Expr) -> Expr:
    built = Expr.__new__(Pow, base, exponent)
    built.is_commutative = True
    return built


def _whole_power(base: Expr, exponent: Expr) -> Expr:
    if base.is_Mul:
        return multiply(*[power(factor, exponent) for factor in base.args])
    if base.is_Pow or type(base) is exp:
        inner, own = _base_and_exponent(base)
        return power(inner, multiply(own, exponent))
    return _unevaluated_power(base, exponent)


def _root(base: Expr, exponent: Expr) -> Expr:
    if base.is_Mul:
        number, rest = base.as_coeff_Mul()
        if abs(number.p) != number.q:
            signed = negative(rest) if number.p < 0 else rest
            return multiply(Pow(abs(number), exponent), power(signed, exponent))
        is_inert = all(factor.is_Rational or _is_generic(factor) for factor in base.args)
    else:
        is_inert = not base.is_Pow or base.args[1].is_Integer
    return _unevaluated_power(base, exponent) if is_inert else Pow(base, exponent)


@_remembered
def power(base: Expr, exponent: Expr) -> Expr:
    if exponent is _ONE:
        return base
    if base is _E:
        return exponential(exponent)
    if exponent is _ZERO or not (base.is_Symbol or _is_generic(base)):
        return Pow(base, exponent)
    if exponent.is_Rational:
        return (_whole_power if exponent.is_Integer else _root)(base, exponent)
    is_inert = (base.is_Symbol or base.is_Add) and not has_kind(exponent, log)
    if is_inert and _is_generic(exponent):
        return _unevaluated_power(base, exponent)
    return Pow(base, exponent)


def negative(expr: Expr) -> Expr:
    return multiply(_MINUS_ONE, expr)


def subtract(first: Expr, second: Expr) -> Expr:
    return add(first, negative(second))


def divide(above: Expr, below: Expr) -> Expr:
    return above if below is _ONE else multiply(above, power(below, _MINUS_ONE))


@_remembered
def _arities(function: type) -> Basic:
    return function(sympy.Dummy()).nargs


def _call(function: type, argument: Expr) -> Expr:
    built = Expr.__new__(function, argument)
    built.nargs = _arities(function)
    return built


@_remembered
def exponential(argument: Expr) -> Expr:
    is_inert = _is_generic(argument) and not has_kind(argument, log)
    return _call(exp, argument) if is_inert else exp(argument)


@_remembered
def logarithm(argument: Expr) -> Expr:
    return _call(log, argument) if _is_generic(argument) else log(argument)


@_remembered
def lambert(argument: Expr, *branch: Expr) -> Expr:
    if _is_generic(argument) and not any(branch):
        return _call(sympy.LambertW, argument)
    return sympy.LambertW(argument, *branch)


@_remembered
def _of_angle(function: type, argument: Expr) -> Expr:
    """SymPy takes out a sign or a multiple of π, and undoes an inverse function."""
    is_inert = _is_generic(argument) and not has_kind(argument, sympy.NumberSymbol)
    if is_inert and not argument.is_Function and not argument.could_extract_minus_sign():
        return _call(function, argument)
    return function(argument)


_CONSTRUCTORS: dict[type, Callable[..., Expr]] = {
    Add: add,
    Mul: multiply,
    Pow: power,
    exp: exponential,
    log: logarithm,
    sympy.LambertW: lambert,
    **{function: partial(_of_angle, function) for function in _OF_ANGLES},
}


def applied(function: type, *arguments: Basic) -> Basic:
    return _CONSTRUCTORS.get(function, function)(*arguments)


def replaced(expr: Basic, changes: Mapping[Basic, Basic]) -> Basic:
    """As `xreplace`, for changes of anything but rational numbers."""
    return _replaced(expr, changes, frozenset(changes))


def _replaced(expr: Basic, changes: Mapping[Basic, Basic], old: frozenset[Basic]) -> Basic:
    if expr.is_Rational or old.isdisjoint(parts(expr)):
        return expr
    if expr in old:
        return changes[expr]
    return applied(expr.func, *[_replaced(part, changes, old) for part in expr.args])


def spread(expr: Expr) -> Expr:
    """With its outermost products multiplied out."""
    factors = (factor for term in Add.make_args(expr) for factor in Mul.make_args(term))
    return sympy.expand_mul(expr, deep=False) if any(f.is_Add for f in factors) else expr


def split_sum(expr: Expr, symbols: Iterable[Symbol]) -> tuple[Expr, Expr]:
    """The terms that are free of the symbols, and the others."""
    fixed, moving = _sifted(Add.make_args(expr), frozenset(symbols))
    if not fixed:
        return _ZERO, expr
    return Add._from_args(fixed, True), Add._from_args(moving, True)


def split_product(expr: Expr, symbols: Iterable[Symbol]) -> tuple[Expr, Expr]:
    """The factors that are free of the symbols, and the others."""
    fixed, moving = _sifted(Mul.make_args(expr), frozenset(symbols))
    if not fixed:
        return _ONE, expr
    return multiply(*fixed) if len(fixed) > 1 else fixed[0], Mul._from_args(moving, True)


def _sifted(members: Sequence[Expr], symbols: frozenset[Symbol]) -> tuple[list[Expr], list[Expr]]:
    sides: tuple[list[Expr], list[Expr]] = [], []
    for member in members:
        sides[not member.is_Rational and depends(member, symbols)].append(member)
    return sides
