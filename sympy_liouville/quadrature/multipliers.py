"""From an integrating factor, known by its logarithmic derivative, to the first integral."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import sympy
from sympy import Dummy, Expr, Integral, S

from ..algebra.differential import Derivation, Field
from ..algebra.factoring import signed_factors
from ..algebra.fraction import Frac
from ..algebra.polynomials import Poly
from ..field.display import size
from ..field.generators import substitute
from ..field.tower import Tower
from ..problem.building import add, divide, exponential, multiply, power
from .forms import integrate_form, of_one_variable
from .primitive import Powers, Primitive, multiply_out, proportional_groups

_MAX_EXPANDED_POWER = 40


@dataclass(frozen=True)
class Multiplier:
    """μ = rational·∏vᶜ·exp(∫logarithmic), such that μ·form is closed.

    The first integral is ∫μ·form + Σ c·log v, over the `logarithms` that are known already.
    """

    form: Sequence[Frac]
    rational: Frac
    powers: Sequence[tuple[Poly, Frac]] = ()
    logarithmic: Sequence[Frac] = ()
    logarithms: Sequence[tuple[Poly, Frac]] = ()

    def irrational(self, field: Field) -> Multiplier:
        return replace(self, rational=field.one)

    def twist(self, field: Field) -> list[Frac]:
        """The gradient of log(μ/rational)."""
        rest = self.logarithmic or [field.zero] * len(field.partials)
        return [
            logarithmic_slope(derivation, self.powers, slope)
            for derivation, slope in zip(field.partials, rest, strict=True)
        ]


def logarithmic_slope(d: Derivation, terms: Sequence[tuple[Poly, Frac]], offset: Frac) -> Frac:
    """offset + d(Σ c·log v)."""
    return sum((c * d.logarithmic(v) for v, c in terms), offset)


@dataclass(frozen=True)
class Integrated:
    integral: Expr
    # Its derivative by the last coordinate, which most callers never ask for.
    factor: Callable[[], Expr]
    # An integral along a path, which holds because the form was shown to be closed.
    along_path: bool = False


def _absorb_radicals(tower: Tower, logarithm: Primitive) -> Frac:
    """Take out of the fractional powers those that are radicals of the field."""
    inside = tower.field.one
    for i, (q, radicand) in tower.field.roots.items():
        factors = signed_factors(radicand)
        factors = [(v, e) for v, e in factors if not tower.field.is_constant(Frac(v))]
        for k in range(1, q):
            shares = [(v, tower.field.one * (k * e) / q) for v, e in factors]
            left = [sum((c for w, c in logarithm.logarithms if w == v), -s) for v, s in shares]
            if left and all(c.number() is not None and c.number().q == 1 for c in left):
                for v, share in shares:
                    logarithm.add_logarithm(v, -share)
                inside *= tower.field.generator(i) ** k
                break
    return inside


def _exponential(tower: Tower, logarithm: Primitive) -> Expr:
    """exp of the rational part. Multiples of the field's logarithms move to the powers."""
    field = tower.field
    if not (total := sum(logarithm.rational, field.zero)):
        return S.One
    whole = Frac(total.num // total.den)
    for i in sorted(whole.generators() & field.variables):
        c = whole.derivative(i)
        if tower.generators[i].kind == "log" and field.is_constant(c):
            total -= c * field.generator(i)
            (argument,) = tower.arguments(i)
            logarithm.add_logarithm_of_fraction(argument, c)
    whole, summed = Frac(total.num // total.den), tower.display.summed
    constant = sum((t for t in whole.terms() if field.is_constant(t)), field.zero)
    forms = [exponential(summed(total - constant))]
    if whole != constant and whole != total:
        parts = (exponential(summed(part)) for part in (whole - constant, total - whole))
        forms.insert(0, multiply(*parts))
    if constant:
        forms.append(exponential(summed(total)))
    is_plain = len(logarithm.rational) == 1 and len(total.num) == 1
    if not is_plain and total == sum(logarithm.rational, field.zero):
        forms.append(exponential(logarithm.rational_part()))
    return min(forms, key=size)


def _split(tower: Tower, logarithm: Primitive) -> tuple[Frac, Expr]:
    """exp(logarithm) as an element of the field times an expression outside it."""
    outside = [_exponential(tower, logarithm), exponential(add(*logarithm.others))]
    inside = _absorb_radicals(tower, logarithm)
    radicals: dict[int, list[tuple[Poly, int]]] = {}
    symbolic: Powers = []
    bases = [
        tower.value(g.arguments[0])
        for g in tower.generators
        if g.kind == "exp" and g.arguments[0] is not S.Exp1
    ]
    for v, c in logarithm.logarithms:
        number = c.number()
        if number is None or max(abs(number), number.q) > _MAX_EXPANDED_POWER:
            if Frac(v) in bases or number is not None:
                outside.append(tower.show(Frac(v)) ** tower.show(c))
                continue
            whole = int(sympy.floor(tower.show(c).as_coeff_Add()[0]))
            inside *= Frac(v) ** whole
            symbolic.append((v, c - whole))
            continue
        whole, part = divmod(int(number.p), int(number.q))
        inside *= Frac(v) ** whole
        if part:
            radicals.setdefault(int(number.q), []).append((v, part))
    for q, counts in radicals.items():
        outside.append(power(tower.show(multiply_out(counts)), sympy.Rational(1, q)))
    for unit, counts in proportional_groups(symbolic):
        base = multiply(*(power(tower.show(Frac(v)), S(n)) for v, n in counts))
        outside.append(power(base, tower.show(unit)))
    return inside, multiply(*outside)


def _along_path(tower: Tower, form: Sequence[Frac]) -> Primitive | None:
    """The last resort: definite integrals along the axes, from a point where the form is finite."""
    if not tower.field.is_closed(form):
        return None
    parts, symbols = [tower.show(f) for f in form], tower.coordinates
    for start in itertools.product((1, 2, 0, 3), repeat=len(form)):
        integrals = []
        for j, part in enumerate(parts):
            for symbol, value in zip(symbols[j + 1 :], start[j + 1 :], strict=True):
                part = substitute(part, symbol, S(value))
            if substitute(part, symbols[j], S(start[j])).has(S.NaN, S.ComplexInfinity):
                break
            slot = Dummy("u")
            integrand = substitute(part, symbols[j], slot)
            # The first leg holds no other coordinate, and may have a closed form.
            closed = of_one_variable(part, symbols[0]) if j == 0 and part != 0 else None
            if closed is not None and not closed.has(Integral):
                integrals.append(closed)
            elif integrand != 0:
                integrals.append(Integral(integrand, (slot, start[j], symbols[j])))
        else:
            return Primitive(tower, others=integrals)
    return None


def _factor(tower: Tower, inside: Frac, outside: Expr, multiplier: Multiplier) -> Expr:
    slope = logarithmic_slope(tower.field.partials[-1], multiplier.logarithms, inside)
    return multiply(tower.show(tower.field.reduce(slope)), outside)


def _scaled(factor: Callable[[], Expr], integral: Expr, tower: Tower, unit: Frac) -> Expr:
    """The factor for P, from that for unit·log P."""
    return divide(multiply(factor(), integral), tower.show(unit))


@dataclass(frozen=True)
class Unwritten:
    """As `Integrated`, with the integral still in its parts."""

    primitive: Primitive
    factor: Callable[[], Expr]
    along_path: bool

    def written(self) -> Integrated:
        if (product := self.primitive.exponentiated()) is None:
            return Integrated(self.primitive.expression(), self.factor, self.along_path)
        tower = self.primitive.tower
        integral = tower.show(product[0])
        return Integrated(integral, partial(_scaled, self.factor, integral, tower, product[1]))


def integrate(tower: Tower, multiplier: Multiplier) -> Integrated | None:
    found = in_parts(tower, multiplier)
    return found.written() if found else None


def in_parts(tower: Tower, multiplier: Multiplier) -> Unwritten | None:
    logarithm = integrate_form(tower, multiplier.logarithmic)
    if logarithm is None:
        return None
    for v, c in multiplier.powers:
        logarithm.add_logarithm(v, c)
    inside, outside = _split(tower, logarithm)
    inside = tower.field.reduce(inside * multiplier.rational)
    form = [tower.field.reduce(inside * f) for f in multiplier.form]
    factor = partial(_factor, tower, form[-1], outside, multiplier)
    if outside is not S.One:
        tower, form = tower.extend([outside], form)
        form = [tower.field.reduce(f * tower.elements[0]) for f in form]
    closed = integrate_form(tower, form)
    if (primitive := closed or _along_path(tower, form)) is None:
        return None
    primitive.add_first(multiplier.logarithms)
    primitive.expand_logarithms_of_lambert()
    return Unwritten(primitive, factor, along_path=closed is None)
