"""Elements of a tower as SymPy expressions, in the functions that the user wrote."""

from __future__ import annotations

import operator
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

import sympy
from flint import fmpq
from sympy import Expr, Rational

from ..algebra.costs import product
from ..algebra.differential import Roots, reduce_roots
from ..algebra.factoring import factorization
from ..algebra.fraction import Frac
from ..algebra.polynomials import Poly, coefficients, collect, degree, monomial, ring, support
from ..problem.building import add, applied, divide, multiply, negative, power
from .generators import Generator

Symbols = Sequence[Expr] | Mapping[int, Expr]

_MAX_SPREAD_TERMS = 200


def _number(value: Any) -> Rational:
    return _rational(int(value.p), int(value.q))


_rational = lru_cache(maxsize=512)(Rational)


def _term(number: Any, powers: Iterable[Any], symbols: Symbols) -> Expr:
    factors = [power(symbols[i], _rational(int(k))) for i, k in enumerate(powers) if k]
    if number != 1:
        return multiply(_number(number), *factors)
    return factors[0] if len(factors) == 1 else multiply(*factors)


def _sum(poly: Poly, symbols: Symbols) -> Expr:
    terms = [_term(c, powers, symbols) for powers, c in poly.terms()]
    return terms[0] if len(terms) == 1 else add(*terms)


def plain(element: Frac, generators: Sequence[Generator]) -> Expr:
    """The element term by term, with no tidying."""
    symbols = {i: generators[i].expr for i in element.generators()}
    above = _sum(element.num, symbols)
    return above if element.den.is_one() else divide(above, _sum(element.den, symbols))


@lru_cache(maxsize=1024)
def size(expr: Expr) -> int:
    """The number of nodes in the expression's tree."""
    return 1 + sum(map(size, expr.args))


def _weight(poly: Poly) -> int:
    return sum(1 + sum(1 for k in powers if k) for powers in poly.monoms())


@dataclass(frozen=True)
class Display:
    generators: Sequence[Generator]
    angles: Collection[Expr]
    relations: Roots
    variables: frozenset[int]
    # A root's generator is the radical as written, over the whole powers taken out of it.
    extracted: Mapping[int, Frac]

    def with_spare(self, function: Expr) -> Display:
        """For elements in which the ring's spare generator stands for this function."""
        generators = [*self.generators, Generator("function", lambda: function)]
        return replace(
            self, generators=generators, variables=self.variables | {len(self.generators)}
        )

    def is_laurent(self, element: Frac) -> bool:
        """Whether it is a sum of products of powers of symbols, which each have one form."""
        return len(element.den) == 1 and element.generators() <= self._symbols.keys()

    @cached_property
    def _symbols(self) -> dict[int, Expr]:
        candidates = ((i, g) for i, g in enumerate(self.generators) if g.kind == "symbol")
        return {i: g.expr for i, g in candidates if g.expr.is_Symbol}

    def spread(self, element: Frac) -> Expr:
        """Term by term, for an element that `is_laurent`."""
        if element.den.is_one():
            return _sum(element.num, self._symbols)
        below = element.den.monomial(0)
        terms = element.num.terms()
        return add(
            *[_term(c, map(operator.sub, powers, below), self._symbols) for powers, c in terms]
        )

    def expression(self, element: Frac) -> Expr:
        if len(element.num) <= 1 and self.is_laurent(element):
            return self.spread(element)
        coefficient, factors = self.factors(element)
        if all(factor.is_Add or factor.is_Symbol for factor, _ in factors) and not self.relations:
            return multiply(coefficient, *[power(f, _rational(count)) for f, count in factors])
        exponents: dict[Expr, list[Expr]] = {}
        for factor, count in factors:
            base, exponent = factor.as_base_exp()
            exponents.setdefault(base, []).append(multiply(exponent, _rational(count)))
        return multiply(coefficient, *[power(b, add(*parts)) for b, parts in exponents.items()])

    def summed(self, element: Frac) -> Expr:
        """As `expression`, or as a sum over the functions or the monomials if that is shorter."""
        forms = [self.expression(element)]
        if len(element.num) == 1 and not self.relations:
            return forms[0]
        if self.is_laurent(element) and element.generators() <= self.variables:
            is_short = len(element.num) <= _MAX_SPREAD_TERMS
            return min(self.spread(element), *forms, key=size) if is_short else forms[0]
        element = min(reduce_roots(element, self.relations), element, key=len)
        present = sorted(element.generators() & set(self.variables))
        kinds = {i: self.generators[i].kind for i in present}
        if not 1 < len(element.num) <= _MAX_SPREAD_TERMS:
            return forms[0]
        # Powers of a tangent make sense only together.
        plain = [i for i in present if kinds[i] not in ("tan", "tanh")]
        groupings = [[i for i in plain if kinds[i] != "symbol"]]
        if len(support(element.den, plain)) == 1 and groupings[0] != plain:
            groupings.append(plain)
        for indices in groupings:
            if len(groups := collect(element.num, indices)) > 1:
                context = element.num.context()
                parts = (c * monomial(context, indices, powers) for powers, c in groups.items())
                forms.append(add(*(self.expression(Frac(part, element.den)) for part in parts)))
        return min(reversed(forms), key=size)

    def factors(self, element: Frac) -> tuple[Rational, list[tuple[Expr, int]]]:
        """A number, and the factors of the numerator and denominator with their powers."""
        if not element:
            return sympy.S.Zero, []
        if (number := element.number()) is not None:
            return _number(number), []
        element, radicals = self._with_radicals(element) if self.relations else (element, {})
        element, symbols = self._with_sines(element)
        symbols |= radicals
        coefficient, found = fmpq(1), []
        for poly, sign in ((element.num, 1), (element.den, -1)):
            if poly.is_one():
                continue
            content, factors = factorization(poly)
            is_split = sign == 1 and sum(len(f) > 1 for f, _ in factors) > 1
            if is_split and sum(_weight(f) - 1 for f, _ in factors) > _weight(poly) + 2:
                common = poly.term_content()
                factors = [*factorization(common)[1], (poly / common / content, 1)]
            coefficient *= content**sign
            found += [(_sum(factor, symbols), sign * count) for factor, count in factors]
        return _number(coefficient), found

    def _without_conjugates(self, element: Frac) -> Frac:
        """(y − √2)/(y² − 2) as 1/(y + √2): a gcd over Q does not see that factor."""
        for i, (q, _) in self.relations.items():
            is_above = degree(element.num, i) == 1 and degree(element.den, i) == 0
            if q != 2 or i in self.variables or not is_above or len(element.den) == 1:
                continue
            conjugate = 2 * (element.num % element.num.context().gen(i)) - element.num
            other = reduce_roots(Frac(product(element.num, conjugate)), self.relations)
            other /= Frac(product(element.den, conjugate))
            if other and self._height(other) < self._height(element):
                element = other
        return element

    def _height(self, element: Frac) -> int:
        parts = (support(poly, self.variables) for poly in (element.num, element.den))
        return sum(max(map(sum, monomials)) for monomials in parts)

    def _with_radicals(self, element: Frac) -> tuple[Frac, dict[int, Expr]]:
        """In the radicals as written, each above or below the line, whichever is shorter."""
        element = min(reduce_roots(element, self.relations), element, key=len)
        element, radicals = self._without_conjugates(element), {}
        for i, (q, radicand) in self.relations.items():
            if i not in element.generators() or i not in self.variables:
                continue
            root = Frac(element.num.context().gen(i))
            if (element.num % root.num).is_zero():
                element = min(element, element * radicand / root**q, key=len)
            if i in self.extracted and not self.extracted[i].generators() & self.relations.keys():
                element = element.substitute({i: root / self.extracted[i]})
                radicals[i] = self.generators[i].make(self.generators[i].arguments[0], sympy.S.One)
        return element, radicals

    def _with_sines(self, element: Frac) -> tuple[Frac, dict[int, Expr]]:
        """Trade each tangent for a sine and a cosine, unless the user wrote that tangent."""
        symbols = {i: self.generators[i].expr for i in element.generators()}
        for i in sorted(symbols):
            generator = self.generators[i]
            if generator.kind not in ("tan", "tanh"):
                continue
            sign, angle = (1 if generator.kind == "tan" else -1), generator.arguments[0]
            written = {type(f).__name__.rstrip("h") for f in self.angles if _same(f.args[0], angle)}
            if written and written <= {"tan", "cot"} and element.degree(i) < 2:
                continue
            wide = ring(element.num.context().nvars() + 1)
            cosine = wide.nvars() - 1
            convert = _whole_angle if written else _double_angle
            converted = convert(element.projected(wide), i, wide.gen(cosine), sign)
            if written and _bulk(element) < _bulk(converted) and element.degree(i) < 2:
                continue
            element = converted
            shown = angle if written else multiply(_rational(2), angle)
            pair = (sympy.sin, sympy.cos) if sign == 1 else (sympy.sinh, sympy.cosh)
            symbols[i], symbols[cosine] = (applied(function, shown) for function in pair)
        return element, symbols


def _bulk(element: Frac) -> int:
    return _weight(element.num) + _weight(element.den)


def _same(a: Expr, b: Expr) -> bool:
    return bool(a == b or a == negative(b))


def _homogeneous(poly: Poly, index: int, top: Poly, bottom: Poly, degree: int) -> Poly:
    """poly(top/bottom)·bottom**degree."""
    parts = coefficients(poly, index)
    return sum(c * top**k * bottom ** (degree - k) for k, c in enumerate(parts))


def _whole_angle(element: Frac, index: int, cosine: Poly, sign: int) -> Frac:
    """t = sine/cosine, the sine taking the place of t."""
    sine, n = cosine.context().gen(index), element.degree(index)
    unit, parts = cosine**2 + sign * sine**2, []
    for poly in (element.num, element.den):
        poly = _homogeneous(poly, index, sine, cosine, n)
        while (poly % unit).is_zero():
            poly /= unit
        parts.append(poly)
    return _shortest([Frac(*parts)], index, cosine, sign)


def _double_angle(element: Frac, index: int, cosine: Poly, sign: int) -> Frac:
    """t = sine/(1 + cosine) = sign·(1 − cosine)/sine, in terms of twice the angle."""
    sine, n = cosine.context().gen(index), element.degree(index)
    half = (n + 1) // 2

    def convert(poly: Poly) -> Poly:
        # poly(t)/(1 + sign·t²)**half is a polynomial in the sine and the cosine.
        return sum(
            c
            * sine ** (k % 2)
            * (sign * (1 - cosine)) ** (k // 2)
            * (1 + cosine) ** (half - (k + 1) // 2)
            for k, c in enumerate(coefficients(poly, index))
        )

    multipliers = [1] if n % 2 == 0 else [1, sine, 1 + sine, 1 - sine]
    forms = [Frac(convert(element.num * m), convert(element.den * m)) for m in multipliers]
    return _shortest(forms, index, cosine, sign)


def _shortest(forms: list[Frac], index: int, cosine: Poly, sign: int) -> Frac:
    """Use sine² and cosine² for each other where that is shorter."""
    context = cosine.context()
    sine = context.gen(index)
    rules = [
        {index: (2, Frac(sign * (1 - cosine**2)))},
        {context.nvars() - 1: (2, Frac(1 - sign * sine**2))},
    ]

    def variants(poly: Poly) -> list[Poly]:
        return [poly, *(reduce_roots(Frac(poly), rule).num for rule in rules)]

    options = [Frac(a, b) for f in forms for a in variants(f.num) for b in variants(f.den)]
    return min(options, key=lambda f: (len(f), f.num.total_degree() + f.den.total_degree()))
