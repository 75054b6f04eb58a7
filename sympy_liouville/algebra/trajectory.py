"""A random integral curve of some derivations, as power series modulo a prime."""

from __future__ import annotations

import random
from collections.abc import Iterable, Sequence

from flint import nmod_poly

from ..control.budget import spend
from .costs import series_product
from .differential import Derivation, Field
from .fraction import Frac
from .modular import Compiled, Specialization, specializations, with_roots
from .polynomials import Poly
from .series import Fundamental, Matrix, Powers, Series, Terms, differentiate, invert


def _rounded(precision: int) -> int:
    """The next 2ᵏ or 3·2ᵏ, so that ansätze of nearly the same size share their series."""
    power = 1 << max(precision - 1, 1).bit_length()
    return 3 * power // 4 if power > 64 and precision <= 3 * power // 4 else power


class Flow:
    """The curves with tangent D₀ + w₁D₁ + …, for arbitrary functions w of the time.

    With one derivation these are its trajectories; with several, generic curves in their leaves.
    `elements` are those that will be evaluated along a curve.
    """

    def __init__(
        self, field: Field, derivations: Sequence[Derivation], elements: Iterable[Frac]
    ) -> None:
        self.field, self.derivations = field, derivations
        seeds = set().union(*(f.generators() for f in (*elements, *field.coordinates)))
        needed = field.closure(seeds, [*derivations, *field.partials])
        self.variables = sorted(needed & field.variables)
        self.constants = needed - field.variables
        # The highest derivative of an arbitrary function is itself an arbitrary series.
        self.driven = [
            i
            for i in self.variables
            if not any(
                i in d.unknown or (i in d.images and not d.images[i].generators() <= needed)
                for d in derivations
            )
        ]
        self._compiled: dict[int, tuple[Poly, Compiled]] = {}

    def compiled(self, poly: Poly) -> Compiled:
        # The polynomial is stored too, so that its id is not reused.
        if id(poly) not in self._compiled:
            self._compiled[id(poly)] = (poly, Compiled(poly, self.variables))
        return self._compiled[id(poly)][1]

    def curve(self, at: Specialization | None = None, seed: int = 0) -> Trajectory:
        return Trajectory(self, at or next(specializations(self.field, self.constants)), seed)


class Trajectory:
    """One curve of a flow. Its series are extended on demand, never recomputed."""

    def __init__(self, flow: Flow, at: Specialization, seed: int) -> None:
        self.flow, self.at, self.prime = flow, at, at.prime
        self._chance = random.Random(seed + 1)
        self._terms: dict[int, Terms] = {}
        self._slopes: dict[int, dict[int, Terms]] = {}
        start = self._starting_point()
        self._values = {i: nmod_poly([start[i]], self.prime) for i in flow.variables}
        self._weights = [nmod_poly([1], self.prime)]
        self._weights += [self._noise(0, 1) for _ in flow.derivations[1:]]
        self._fundamental = Fundamental(len(flow.driven), self.prime)
        self._known = 1
        self.powers = Powers(self._values.values(), 1, self.prime)

    def _starting_point(self) -> dict[int, int]:
        field = self.flow.field
        roots = [i for i in self.flow.variables if i in field.roots]
        for _ in range(2000):
            free = {
                i: self._chance.randrange(self.prime) for i in self.flow.variables if i not in roots
            }
            point = next(with_roots(field, roots, self.prime, {**self.at.values, **free}), None)
            if point is not None:
                return point
        raise ZeroDivisionError("the radicals have no point modulo this prime")

    def _noise(self, start: int, stop: int) -> Series:
        terms = [self._chance.getrandbits(60) for _ in range(start, stop)]
        return nmod_poly(terms, self.prime).left_shift(start)

    def terms(self, poly: Poly) -> Terms:
        if id(poly) not in self._terms:
            self._terms[id(poly)] = self.flow.compiled(poly).at(self.prime, self.at.values)
        return self._terms[id(poly)]

    def _gradient(self, poly: Poly) -> dict[int, Terms]:
        if id(poly) not in self._slopes:
            slopes = {
                column: differentiate(self.terms(poly), self.flow.variables.index(i))
                for column, i in enumerate(self.flow.driven)
            }
            self._slopes[id(poly)] = {column: terms for column, terms in slopes.items() if terms}
        return self._slopes[id(poly)]

    def extend(self, precision: int) -> None:
        """Make `powers` and `value` exact to at least this many terms."""
        precision = _rounded(precision)
        while self._known < precision:
            self._double()
        if self.powers.precision < precision:
            values = (series.truncate(precision) for series in self._values.values())
            self.powers = Powers(values, precision, self.prime)

    def _double(self) -> None:
        half, n = self._known, 2 * self._known
        driven = self.flow.driven
        spend((len(driven) + 2) * len(driven) * len(self._weights) * (8 + series_product(n)))
        for i in self._values.keys() - set(driven):
            self._values[i] += self._noise(half, n)
        self._weights[1:] = [weight + self._noise(half, n) for weight in self._weights[1:]]
        powers = Powers(self._values.values(), n, self.prime)
        zero = nmod_poly([], self.prime)
        jacobian: Matrix = [[zero] * len(driven) for _ in driven]
        error = [[-self._values[i].derivative()] for i in driven]
        for weight, derivation in zip(self._weights, self.flow.derivations, strict=True):
            for row, i in enumerate(driven):
                if (image := derivation.images.get(i)) is None:
                    continue
                inverse = invert(powers.evaluate(self.terms(image.den)), n)
                value = powers.evaluate(self.terms(image.num)).mul_low(inverse, n)
                error[row][0] += weight.mul_low(value, n - 1)
                scale = weight.mul_low(inverse, half)
                for column, terms in self._gradient(image.num).items():
                    jacobian[row][column] += powers.evaluate(terms).mul_low(scale, half)
                scale = scale.mul_low(value, half)
                for column, terms in self._gradient(image.den).items():
                    jacobian[row][column] -= powers.evaluate(terms).mul_low(scale, half)
        self._fundamental.extend(jacobian, half)
        for i, (step,) in zip(driven, self._fundamental.solve(error, n), strict=True):
            self._values[i] += step
        self._known = n

    def value(self, element: Frac) -> Series:
        n = self.powers.precision
        num = self.powers.evaluate(self.terms(element.num))
        if element.den.is_one():
            return num
        return num.mul_low(invert(self.powers.evaluate(self.terms(element.den)), n), n)

    def weighted(self, elements: Sequence[Frac]) -> Series:
        """Σ wⱼ·elements[j], with the weights of the curve's tangent."""
        n = self.powers.precision
        pairs = zip(self._weights, elements, strict=True)
        return sum(weight.mul_low(self.value(element), n) for weight, element in pairs)
