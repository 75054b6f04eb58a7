"""Sets of monomials to try, in order of size.

A dense ansatz grows as dⁿ. Sparser families, one of them shaped like the equation's own Newton
polytope, reach a higher degree for the same number of unknowns.
"""

from __future__ import annotations

import functools
import heapq
import itertools
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass

from ..control.budget import spend
from .polynomials import Monomial

# The exponents at these positions sum to at most this.
Bound = tuple[Collection[int], int]

_GROWTH, _GROWTH_WHEN_LARGE, _MANY_UNKNOWNS = 1.45, 2, 220
_MOST_UNKNOWNS = 2000
_DEFAULT_DEGREE = 40


@dataclass
class Effort:
    """How far a search may go, and a record of how far it went."""

    max_degree: int | None = None
    unknowns: int = 760
    reached: int = 0

    @classmethod
    def for_degree(cls, max_degree: int | None) -> Effort:
        """A degree that the user asks for is worth larger matrices than the default search."""
        return cls() if max_degree is None else cls(max_degree, _MOST_UNKNOWNS)

    def at_most(self, unknowns: int) -> Effort:
        """For a quick search on the side, whose reach is not recorded."""
        return Effort(self.max_degree, min(unknowns, self.unknowns))

    def by_default(self, unknowns: int) -> Effort:
        """As `at_most`, unless the user asked for a degree."""
        return self.at_most(unknowns) if self.max_degree is None else self

    def monomials(self, blocks: int) -> int:
        return self.unknowns // blocks


def bounded(size: int, bounds: Sequence[Bound], limit: int) -> list[Monomial] | None:
    """The monomials within all bounds, by degree; None if there are more than `limit`."""
    found = _bounded(size, tuple((tuple(at), top) for at, top in bounds), limit)
    # The price is the same whether or not the set was remembered.
    spend(20 + size * (limit if found is None else len(found)) / 2)
    return None if found is None else list(found)


@functools.lru_cache(maxsize=512)
def _bounded(size: int, bounds: tuple[Bound, ...], limit: int) -> list[Monomial] | None:
    partial: list[Monomial] = [()]
    for position in range(size):
        rooms = [limit] * len(partial)
        for at, top in bounds:
            if position in at:
                earlier = [k in at for k in range(position)]
                left = (top - sum(itertools.compress(powers, earlier)) for powers in partial)
                rooms = list(map(min, rooms, left))
        if sum(room + 1 for room in rooms if room >= 0) > limit:
            return None
        pairs = zip(partial, rooms, strict=True)
        partial = [(*powers, power) for powers, room in pairs for power in range(room + 1)]
    return sorted(partial, key=sum)


def hull(guide: Collection[Monomial], size: int, margin: int = 0) -> list[Bound]:
    """Bounds that the monomials of `guide` meet: on each exponent, each pair, and the total."""
    spend(len(guide) * size**2 / 2)
    groups = [*itertools.combinations(range(size), 1), *itertools.combinations(range(size), 2)]
    return [
        (group, margin + max(sum(powers[k] for k in group) for powers in guide))
        for group in [*groups, tuple(range(size))]
    ]


def _family(
    size: int, steps: Iterable[list[Bound]], common: list[Bound], limit: int, large: int
) -> Iterator[list[Monomial]]:
    """Growing sets, thinned so that each is a good deal larger than the one before."""
    sets = itertools.takewhile(bool, (bounded(size, bounds + common, limit) for bounds in steps))
    last, held = 0, None
    for monomials in filter(None, sets):
        if len(monomials) > large:
            yield from _from_the_top([monomials, *filter(None, sets)])
            return
        held = monomials if len(monomials) > last else None
        if len(monomials) >= _GROWTH * last:
            last, held = len(monomials), None
            yield monomials
    if held:
        yield held


def _from_the_top(sets: list[list[Monomial]]) -> list[list[Monomial]]:
    """A search that fails must try the largest set, so those nearly as costly are left out."""
    kept = [sets[-1]]
    for monomials in reversed(sets):
        if _GROWTH_WHEN_LARGE * len(monomials) <= len(kept[0]):
            kept.insert(0, monomials)
    return kept


def near(guide: Collection[Monomial], limit: int) -> Iterator[list[Monomial]]:
    """Two sparse sets: the guide itself, and that with each exponent in turn lowered by one."""
    lower = {(*m[:k], m[k] - 1, *m[k + 1 :]) for m in guide for k in range(len(m)) if m[k]}
    for members in (set(guide), lower.union(guide)):
        if len(members) <= limit:
            yield sorted(sorted(members), key=sum)


def ladder(
    size: int,
    *,
    guide: Collection[Monomial],
    plain: Collection[int],
    dependent: Collection[int],
    caps: list[Bound],
    effort: Effort,
    blocks: int,
    head_start: float = 1,
) -> Iterator[list[Monomial]]:
    """Monomial sets in `size` generators, smallest first, none inside an earlier one.

    `plain` are the positions of the coordinates, and `dependent` those that involve the unknown.
    The sets shaped like the `guide` count as `head_start` times smaller.
    """
    everything, limit = range(size), effort.monomials(blocks)
    degrees = range(1, (effort.max_degree or _DEFAULT_DEGREE) + 1)
    functions = [k for k in everything if k not in plain]
    polytope = hull(guide, size)
    # A sparse equation of high degree has few monomials in its own polytope.
    common = [*caps, (everything, effort.max_degree or max(degrees[-1], polytope[-1][1] + 3))]
    shaped = [[*polytope, (everything, d)] for d in range(1, polytope[-1][1])]
    widened = [[(at, top + margin) for at, top in polytope] for margin in range(1, 4)]

    def capped(bounds: list[Bound]) -> Iterator[list[Bound]]:
        return ([*bounds, (everything, d)] for d in degrees)

    plans = [
        (capped([]), limit),
        (iter([*shaped, polytope]), limit),
        (iter(widened), limit),
        (capped([(dependent, 2)]), limit // 2),
    ]
    if functions:
        plans.append((capped([(functions, 0)]), limit // 3))
        plans.append((capped([((k,), 1) for k in functions]), limit))
        plans.append((capped([(dependent, 1), *(((k,), 2) for k in functions)]), limit // 2))
    families = [_family(size, steps, common, top, _MANY_UNKNOWNS // blocks) for steps, top in plans]
    # No small set gives way to a larger one: a large kernel can hide the line that a pencil seeks.
    tried: list[set[Monomial]] = []
    weights = [1, head_start, head_start] + [1] * (len(families) - 3)
    weighted = (zip(f, itertools.repeat(w)) for f, w in zip(families, weights, strict=True))
    for monomials, _ in heapq.merge(*weighted, key=lambda pair: len(pair[0]) / pair[1]):
        members = set(monomials)
        if any(members <= earlier for earlier in tried):
            continue
        tried.append(members)
        yield monomials
        while effort.reached < degrees[-1]:
            layer = bounded(size, [(everything, effort.reached + 1), *caps], limit)
            if not layer or not members.issuperset(layer):
                break
            effort.reached += 1
