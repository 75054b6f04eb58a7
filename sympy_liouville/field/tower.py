"""A differential field that holds given SymPy expressions, with the way back to SymPy."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import sympy
from sympy import Expr

from ..algebra.differential import Derivation, Field
from ..algebra.fraction import Frac
from ..algebra.polynomials import ring
from .display import Display
from .reader import read


class Tower:
    """The field Q(coordinates, constants, functions), and `elements`, one for each expression."""

    def __init__(self, coordinates: Sequence[sympy.Symbol], exprs: Sequence[Expr]) -> None:
        reader = read(coordinates, exprs)
        builder = self._builder = reader.builder
        self.coordinates, self.generators = builder.coordinates, builder.generators
        self.retired, self._angles = builder.retired, reader.angles
        self._ring = ring(len(self.generators) + 1)
        roots = self._narrow_roots(builder.roots)
        partials = [
            Derivation(
                self._ring, {i: self._narrow(f) for i, f in d.images.items()}, roots, d.unknown
            )
            for d in builder.field.partials
        ]
        points = [self.value(symbol) for symbol in coordinates]
        self.field = Field(self._ring, points, partials, roots, frozenset(builder.chained))
        self.elements = [self.field.reduce(self._narrow(element)) for element in reader.elements]

    def _narrow(self, f: Frac) -> Frac:
        return f.projected(self._ring)

    def _narrow_roots(self, roots: dict[int, tuple[int, Frac]]) -> dict[int, tuple[int, Frac]]:
        return {i: (q, self._narrow(radicand)) for i, (q, radicand) in roots.items()}

    def value(self, expr: Expr) -> Frac:
        """The element for a rational expression in what the tower was built from."""
        return self._narrow(self._builder.value(expr))

    def lookup(self, expr: Expr) -> Frac | None:
        """The element for a function, if the tower holds it."""
        return self.value(expr) if expr in self._builder.values else None

    def arguments(self, index: int) -> list[Frac]:
        """What a generator is a function of, constants left out."""
        given = self.generators[index].arguments
        values = (self.value(a) for a in given if a.has(*self.coordinates))
        return [u for u in values if not self.field.is_constant(u)]

    def tangents(self) -> list[tuple[int, int]]:
        """The generators t with dt = (1 + sign·t²)·d(angle), each with its sign."""
        signs = {"tan": 1, "tanh": -1}
        return [(i, signs[g.kind]) for i, g in enumerate(self.generators) if g.kind in signs]

    def branch_constants(self) -> list[int]:
        """Generators that are constant on each branch, though written with the coordinates."""
        return [
            i
            for i, generator in enumerate(self.generators)
            if i not in self.field.variables
            and i not in self.retired
            and generator.expr.has(*self.coordinates)
        ]

    @cached_property
    def display(self) -> Display:
        relations = self._narrow_roots({**self._builder.roots, **self._builder.resolved})
        extracted = {
            i: self.value(g.arguments[1])
            for i, g in enumerate(self.generators)
            if g.kind == "root" and g.arguments and g.arguments[1] != 1
        }
        return Display(self.generators, self._angles, relations, self.field.variables, extracted)

    def show(self, element: Frac) -> Expr:
        return self.display.expression(element)

    def extend(self, exprs: Sequence[Expr], keep: Sequence[Frac]) -> tuple[Tower, list[Frac]]:
        """A tower for `exprs` that also holds the elements `keep`, and their images in it."""
        used = sorted(set().union(*(f.generators() for f in keep)))
        wider = Tower(self.coordinates, [*exprs, *(self.generators[i].expr for i in used)])
        wider._angles = self._angles | {a for expr in exprs for a in wider._angles if expr.has(a)}
        images = [wider.field.zero] * self._ring.nvars()
        for i, image in zip(used, wider.elements[len(exprs) :], strict=True):
            images[i] = image
        return wider, [wider.field.reduce(f.compose(images, wider._ring)) for f in keep]
