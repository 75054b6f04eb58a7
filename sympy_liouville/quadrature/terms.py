"""Functions outside the field that an integral may need: each has differential factor·d(argument).

These are only candidates. Linear algebra decides which of them occur.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import sympy
from sympy import Expr

from ..algebra.ansatz import bounded
from ..algebra.differential import Derivation, Field
from ..algebra.factoring import split_power
from ..algebra.fraction import Frac
from ..algebra.linear import dependencies
from ..algebra.polynomials import Poly, coefficients, degree, monomial, occurring
from ..field import numeric
from ..field.display import size
from ..field.tower import Tower
from ..problem.building import applied, divide, multiply, power
from .arctangents import polynomial_arguments


@dataclass(frozen=True)
class Term:
    factor: Frac
    argument: Frac
    show: Callable[[], Expr] | None = None  # None for the logarithm of the argument
    pole: Poly | None = None  # set for a part of a sum over the roots of this polynomial

    def derivative(self, derivation: Derivation) -> Frac:
        return self.factor * derivation(self.argument)


def logarithm(poly: Poly) -> Term:
    return Term(Frac(poly**0, poly, reduced=True), Frac(poly))


def levels_of(tower: Tower, u: Frac, poles: Sequence[Poly]) -> list[Frac]:
    """The constants c for which u − c vanishes on one of the poles."""
    field, levels = tower.field, []
    for pole in poles:
        i = min(occurring(pole) & field.variables, key=lambda i: degree(pole, i))
        if degree(pole, i) == 1:
            low, high = coefficients(pole, i)
            at = {i: Frac(-low, high)}
            num, den = Frac(u.num).substitute(at), Frac(u.den).substitute(at)
        else:
            num, den = Frac(u.num % pole), Frac(u.den % pole)
        if den and field.is_constant(num / den) and num / den not in levels:
            levels.append(num / den)
    return levels


def looks_negative(tower: Tower, element: Frac) -> bool:
    if (number := element.number()) is not None:
        return bool(number < 0)
    shown = tower.show(element)
    return bool(shown.is_negative or (not shown.is_positive and shown.could_extract_minus_sign()))


def tidied(coordinates: Sequence[sympy.Symbol], expr: Expr) -> Expr:
    """The expression, or its normal form in a tower of its own if that is shorter."""
    own = Tower(coordinates, [expr])
    return min(own.show(own.elements[0]), expr, key=size)


def square_root(tower: Tower, constant: Frac) -> tuple[Expr, bool]:
    """√|c|, and whether c looks negative."""
    negative = looks_negative(tower, constant)
    whole, rest = split_power(-constant if negative else constant, 2)
    return multiply(tower.show(whole), power(tower.show(Frac(rest)), sympy.S.Half)), negative


def _angle(ratio: Expr) -> Expr:
    """atan(ratio); as asin(p/k) where the ratio is p/√(k² − p²) for a number k."""
    for factor in sympy.Mul.make_args(ratio):
        if factor.is_Pow and factor.exp == -sympy.S.Half and factor.base.is_Add:
            side = ratio / factor
            if (square := sympy.expand(side**2 + factor.base)).is_Rational and square > 0:
                return sympy.asin(side / sympy.sqrt(square))
    return applied(sympy.atan, ratio)


def _exceeds_one(ratio: Expr) -> bool:
    """At the first point where it is real. Then atanh(1/ratio) is the real antiderivative."""
    values = (numeric.value_at(ratio, point) for point in numeric.points(ratio, 20, "positive"))
    return next((abs(v) > 1 for v in values if v is not None and not v.imag), False)


def arctangent(tower: Tower, w: Frac, delta: Frac) -> Term:
    """∫dw/(w² − Δ): a pair of conjugate logarithms, in real form."""

    def show() -> Expr:
        root, negative = square_root(tower, delta)
        ratio = divide(tower.show(w), root)
        moving = w.generators() & tower.field.variables
        on_curve = bool(moving & tower.field.roots.keys())
        has_poles = len(moving) == 1 and not on_curve and bool(occurring(w.den) & moving)
        if negative and has_poles:
            parts = polynomial_arguments(w, -delta, min(moving))
            return sympy.Add(*(sympy.atan(tower.show(p) / root) for p in parts)) / root
        if negative:
            return divide(_angle(ratio), root)
        is_flipped = (on_curve or has_poles) and _exceeds_one(ratio)
        return divide(applied(sympy.atanh, 1 / ratio if is_flipped else ratio), -root)

    return Term(1 / tower.field.reduce(w**2 - delta), w, show)


def as_square(field: Field, value: Frac) -> tuple[Frac, Frac] | None:
    """(r, Δ) with value = r²·Δ and Δ constant."""
    if not value:
        return None
    options = [(field.one, value)]
    options += [(field.generator(i), value / h) for i, (q, h) in field.roots.items() if q == 2]
    for root, candidate in options:
        whole, rest = split_power(candidate, 2)
        if field.is_constant(Frac(rest)):
            return whole * root, Frac(rest)
    return None


def _quadratics(field: Field, poly: Poly) -> Iterator[tuple[Frac, Frac, Frac, Frac]]:
    """Each way to read the polynomial as a·g² + b·g + c, with g a power of a generator."""
    for i in sorted(occurring(poly) & field.variables, reverse=True):
        half, odd = divmod(degree(poly, i), 2)
        parts = [] if odd else coefficients(poly, i)
        if parts and not any(part for k, part in enumerate(parts) if k % half):
            c, b, a = (Frac(part) for part in parts[::half])
            yield field.generator(i) ** half, a, b, c


def _pair(tower: Tower, w: Frac, delta: Frac) -> Iterator[Term]:
    if not tower.field.reduce(w**2 - delta):
        return
    if delta == 1:
        yield from (logarithm((w + sign).num) for sign in (1, -1))
    else:
        yield arctangent(tower, w, delta)


def conjugate_pairs(tower: Tower, poles: Sequence[Poly]) -> Iterator[Term]:
    """For poles that split over a quadratic extension of the constants."""
    field = tower.field
    for pole in poles:
        for g, a, b, c in _quadratics(field, pole):
            if square := as_square(field, field.reduce(b**2 - 4 * a * c)):
                yield from _pair(tower, (2 * a * g + b) / (2 * square[0]), square[1] / 4)
                break
        for g, a, b, c in _quadratics(field, pole):
            root, product = as_square(field, g), as_square(field, c / a)
            if root and product and product[1] == 1 and len(occurring(pole) & field.variables) == 1:
                for k in (product[0], -product[0]):
                    yield from _pair(tower, root[0] + k / root[0], 2 * k - b / a)


def from_residue(tower: Tower, pole: Poly, residue: Frac) -> Iterator[Term]:
    """The pair at a pole of any shape, if the residue there is a quadratic number."""
    ring, present = tower.field.ring, sorted(occurring(pole))
    if any(degree(pole, i) % 2 for i in present):
        return
    everything = range(ring.nvars())
    num, den = residue.num % pole, residue.den % pole
    squares = [den * den % pole, num * den % pole, num * num % pole]
    found = dict(dependencies(squares, everything))
    if list(found) != [2]:
        return
    zero = tower.field.zero
    mean = found[2].get(1, zero) / 2
    delta, num = found[2].get(0, zero) + mean**2, num - den * mean.num
    bounds = [((k,), degree(pole, i) // 2) for k, i in enumerate(present)]
    half = bounded(len(present), [*bounds, (range(len(present)), pole.total_degree() // 2)], 400)
    basis = [monomial(ring, present, powers) for powers in half or []]
    columns = [b * den % pole for b in basis] + [b * num % pole for b in basis]
    size = len(basis)
    for j, c in itertools.islice(dependencies(columns, everything, size), 1):
        p = sum((c[i] * basis[i] for i in c if i < size), zero)
        q = Frac(basis[j - size]) - sum((c[i] * basis[i - size] for i in c if i >= size), zero)
        scale, rest = split_power(delta, 2)
        yield arctangent(tower, p / q / scale, Frac(rest))


def _concentric(field: Field, pole: Poly, h: Poly) -> Iterator[tuple[Frac, Frac]]:
    """If both are even about one centre, h = k·w² at the pole, for w measured from that centre."""
    for (g, a, b, c), (other, p, q, r) in itertools.product(
        _quadratics(field, h), _quadratics(field, pole)
    ):
        if g != other or b * p != a * q or not (at_centre := r - q * q / p / 4):
            continue
        if k := a - p * (c - b * b / a / 4) / at_centre:
            yield k * (2 * g + b / a), k


def on_radicals(tower: Tower, poles: Sequence[Poly], active: set[int]) -> Iterator[Term]:
    """Logarithms and arctangents on the curves s² = h, at infinity and over the poles."""
    field = tower.field
    for index, (q, radicand) in field.roots.items():
        if q != 2 or index not in active:
            continue
        s, h = field.generator(index) * radicand.den, radicand.num * radicand.den
        tangents = [(2 * a * g + b, a) for g, a, b, _ in _quadratics(field, h)]
        for pole in poles:
            for i in sorted(occurring(pole) & active):
                if degree(pole, i) == 1 and degree(h, i) == 2:
                    low, high = coefficients(pole, i)
                    at = {i: Frac(-low, high)}
                    value, slope = (Frac(p).substitute(at) for p in (h, h.derivative(i)))
                    line = 2 * value + slope * (field.generator(i) - at[i])
                    tangents.append((line / (1 if value else 2), value))
            tangents += _concentric(field, pole, h)
            rest = Frac(h % pole)
            if not rest.generators() & active:
                tangents.append((2 * rest, rest))
        for line, lead in tangents:
            if square := as_square(field, lead):
                if square[1] == 1:
                    yield from (logarithm((line + sign * square[0] * s).num) for sign in (2, -2))
                elif field.is_constant(line) and line:
                    # The same pair, written so that it is finite where the radical vanishes.
                    yield from _pair(tower, 2 * square[0] * square[1] * s / line, square[1])
                else:
                    yield from _pair(tower, line / (2 * square[0] * s), square[1])
