"""Candidates that are not elementary: Ei, erf, Si, Ci and their kin."""

from __future__ import annotations

import itertools
import math
from collections.abc import Collection, Iterator, Sequence
from functools import partial

import sympy
from sympy import Expr, S

from ..algebra.fraction import Frac
from ..algebra.polynomials import Poly, degree, occurring, support
from ..field.tower import Tower
from .terms import Term, as_square, levels_of, square_root

_MAX_CLASSES = 12


def _squares(tower: Tower, u: Frac) -> Iterator[tuple[Frac, Frac, Frac]]:
    """(c, w, k) with u = c + k·w², for constants c and k."""
    field, levels = tower.field, [tower.field.zero]
    for i in sorted(u.generators() & field.variables):
        critical = [f for f, _ in u.derivative(i).num.factor()[1] if occurring(f) & field.variables]
        levels += [c for c in levels_of(tower, u, critical) if c not in levels]
    if u.num.total_degree() == u.den.total_degree():
        levels.append(Frac(u.num // u.den))
    for level in levels:
        if field.is_constant(level) and (square := as_square(field, u - level)):
            yield level, *square
            return


def _exponential(tower: Tower, theta: Frac, u: Frac, poles: Sequence[Poly]) -> Iterator[Term]:
    """For θ = exp(u)."""
    field, show = tower.field, tower.show
    levels = levels_of(tower, u, poles)
    # u may also take a constant value at infinity.
    limits = [field.zero, Frac(u.num // u.den)] if not u.den.is_one() else []
    for c in levels + [c for c in limits if field.is_constant(c) and c not in levels]:

        def exponential_integral(c: Frac = c) -> Expr:
            return sympy.exp(show(c)) * sympy.Ei(show(u - c))

        yield Term(theta / (u - c), u, exponential_integral)
    for c, w, k in _squares(tower, u):

        def error_function(c: Frac = c, w: Frac = w, k: Frac = k) -> Expr:
            root, negative = square_root(tower, k)
            value = (sympy.erf if negative else sympy.erfi)(root * show(w))
            return sympy.sqrt(sympy.pi) * sympy.exp(show(c)) * value / (2 * root)

        yield Term(theta, w, error_function)


def exponents_of(tower: Tower, active: Collection[int]) -> dict[int, Frac]:
    """For each exponential generator, its logarithm, where that is in the field."""
    found = {}
    for i in sorted(active):
        generator = tower.generators[i]
        if generator.kind == "exp":
            base, exponent = generator.arguments
            if base is S.Exp1:
                found[i] = tower.value(exponent)
            elif (logarithm := tower.lookup(sympy.log(base))) is not None:
                found[i] = tower.value(exponent) * logarithm
    return found


def _classes(tower: Tower, f: Frac, indices: Sequence[int]) -> list[tuple[int, ...]]:
    """The monomials in these generators that occur in f, as exponents of either sign."""
    lowest = min(support(f.den, indices))
    found = {tuple(a - b for a, b in zip(m, lowest, strict=True)) for m in support(f.num, indices)}
    return sorted(found)[:_MAX_CLASSES]


def special_terms(tower: Tower, f: Frac, poles: Sequence[Poly], active: set[int]) -> Iterator[Term]:
    field, exponents = tower.field, exponents_of(tower, active)
    # In exp(eˣ) or sin(eˣ), the inner exponential has a zero that is no pole of f.
    outer = (i for i in active if tower.generators[i].kind in ("exp", "tan", "tanh"))
    inner = {j for i in outer for u in tower.arguments(i) for j in u.generators()}
    poles = [*poles, *(field.ring.gen(j) for j in sorted(inner & exponents.keys()))]
    for powers in _classes(tower, f, list(exponents)):
        pairs = list(zip(exponents, powers, strict=True))
        u = sum((exponents[i] * k for i, k in pairs), field.zero)
        if not field.is_constant(u):
            theta = math.prod((field.generator(i) ** k for i, k in pairs), start=field.one)
            yield from _exponential(tower, theta, u, poles)
    for i in sorted(active):
        generator = tower.generators[i]
        if generator.kind == "log" and any(i in occurring(pole) for pole in poles):
            argument, own = tower.value(generator.arguments[0]), field.generator(i)
            reach = 1 + max(f.degree(j) for j in argument.generators())
            for k in itertools.chain(range(1, reach + 1), range(-1, -reach - 1, -1)):
                yield from _exponential(tower, argument**k, own * k, poles)
        if generator.kind in ("tan", "tanh"):
            yield from _oscillating(tower, i, f.degree(i) // 2, poles)


def _oscillating(tower: Tower, index: int, reach: int, poles: Sequence[Poly]) -> Iterator[Term]:
    """Sine and cosine integrals of multiples of the angle, or their hyperbolic kin."""
    field, generator = tower.field, tower.generators[index]
    angle, t = 2 * tower.value(generator.arguments[0]), field.generator(index)
    sign = 1 if generator.kind == "tan" else -1
    names = ("sin", "cos", "Si", "Ci") if sign == 1 else ("sinh", "cosh", "Shi", "Chi")
    sin, cos, si, ci = (getattr(sympy, name) for name in names)
    first = (2 * t / (1 + t**2 * sign), (1 - t**2 * sign) / (1 + t**2 * sign))
    multiples = [first]
    for _ in range(reach - 1):
        sine, cosine = multiples[-1]
        multiples.append(
            (sine * first[1] + cosine * first[0], cosine * first[1] - sine * first[0] * sign)
        )
    if sign == 1 and not _is_linear(tower, angle):
        yield from _fresnel(tower, angle, multiples[:reach])
    for level in levels_of(tower, angle, poles):
        for k, (sine, cosine) in enumerate(multiples[:reach], 1):

            def show(odd: bool, k: int = k, level: Frac = level) -> Expr:
                w, c = tower.show((angle - level) * k), tower.show(level * k)
                if odd:
                    return cos(c) * si(w) + sin(c) * ci(w)
                return cos(c) * ci(w) - sign * sin(c) * si(w)

            yield Term(sine / (angle - level), angle, partial(show, True))
            yield Term(cosine / (angle - level), angle, partial(show, False))


def _is_linear(tower: Tower, angle: Frac) -> bool:
    moving = angle.generators() & tower.field.variables
    return all(degree(angle.num, i) == 1 and not degree(angle.den, i) for i in moving)


def _fresnel(tower: Tower, angle: Frac, multiples: list[tuple[Frac, Frac]]) -> Iterator[Term]:
    """For angle = c + k·w². `multiples` are the sine and cosine of the angle, of twice it …"""
    for c, w, k in _squares(tower, angle):
        for n, (sine, cosine) in enumerate(multiples, 1):
            yield Term(sine, w, partial(_fresnel_integral, tower, c * n, w, k * n, True))
            yield Term(cosine, w, partial(_fresnel_integral, tower, c * n, w, k * n, False))


def _fresnel_integral(tower: Tower, c: Frac, w: Frac, k: Frac, is_sine: bool) -> Expr:
    root, negative = square_root(tower, 2 * k)
    scale, shift = root / sympy.sqrt(sympy.pi), tower.show(c)
    odd = sympy.fresnels(scale * tower.show(w)) * (-1 if negative else 1) / scale
    even = sympy.fresnelc(scale * tower.show(w)) / scale
    if is_sine:
        return sympy.cos(shift) * odd + sympy.sin(shift) * even
    return sympy.cos(shift) * even - sympy.sin(shift) * odd
