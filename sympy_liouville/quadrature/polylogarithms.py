"""The polylogarithms that the integral of log × rational may need.

Li₂(w)′ = −log(1 − w)·w′/w. So w is worth trying where both w and 1 − w are made of the integrand's
own poles and the arguments of its logarithms. Where x multiplies a function of eˣ, the exponential
is such an argument. Of the forms of each w, the one that is real where the integrand is is taken.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence

import sympy
from sympy import Expr

from ..algebra.factoring import irreducibles
from ..algebra.fraction import Frac
from ..algebra.polynomials import Poly, degree, occurring
from ..field.tower import Tower
from .terms import levels_of, looks_negative

_MAX_FUNCTIONS, _MAX_WEIGHT = 6, 5


def polylogarithms(tower: Tower, f: Frac, poles: Sequence[Poly]) -> list[Expr]:
    """The functions to adjoin, with their logarithms; none if f is not of the kind."""
    field = tower.field
    letters, weight = _letters(tower, f)
    arguments: list[Frac] = []
    exponentials = [field.ring.gen(i) for i, g in enumerate(tower.generators) if g.kind == "exp"]
    for letter, pole in itertools.product(letters, [*poles, *exponentials]):
        if occurring(pole) & field.variables != letter.generators() & field.variables:
            continue
        for level in filter(None, levels_of(tower, letter, [pole])):
            w = _argument(tower, letter, level, weight)
            if w not in arguments and 1 - w not in arguments:
                arguments.append(w)
    if not 0 < len(arguments) * (weight - 1) <= _MAX_FUNCTIONS or weight > _MAX_WEIGHT:
        return []
    shown = [tower.show(w) for w in arguments]
    logarithms = [sympy.log(tower.show(v)) for v in letters if not _is_exponential(tower, v)]
    return logarithms + [sympy.polylog(k, w) for w in shown for k in range(2, weight + 1)]


def _argument(tower: Tower, letter: Frac, level: Frac, weight: int) -> Frac:
    """w for the pole where the letter has this value."""
    if looks_negative(tower, level):
        return letter / level
    if _is_exponential(tower, letter):
        return level / letter
    # Only the dilogarithm has a formula that takes w to 1 − w.
    return letter / level if weight > 2 else 1 - letter / level


def _is_exponential(tower: Tower, letter: Frac) -> bool:
    kinds = {tower.generators[i].kind for i in letter.generators()}
    return len(letter.num) == 1 and "exp" in kinds


def _letters(tower: Tower, f: Frac) -> tuple[list[Frac], int]:
    """What the integrand holds logarithms of, and the weight of its integral."""
    field, weight = tower.field, 1
    letters: list[Frac] = []
    for i in sorted(f.generators() & field.variables):
        generator = tower.generators[i]
        if generator.kind == "log" and not degree(f.den, i):
            (argument,) = tower.arguments(i)
            whole = [
                poly for poly in (argument.num, argument.den) if occurring(poly) & field.variables
            ]
            factors = irreducibles(whole, field.variables)
            letters += map(Frac, whole if len(factors) == len(whole) else factors)
            weight = max(weight, degree(f.num, i) + 1)
        elif generator.kind == "exp" and generator.arguments[0] is sympy.E:
            inner = tower.value(generator.arguments[1]).generators() & field.variables
            if not inner & occurring(f.den):
                letters.append(field.generator(i))
                weight = max(weight, *(degree(f.num, j) + 1 for j in inner))
    return letters, weight
