import math

import pytest
from flint import fmpq, nmod_mat, nmod_poly
from hypothesis import given, settings
from hypothesis import strategies as st

from sympy_liouville.algebra.ansatz import bounded
from sympy_liouville.algebra.approximants import has_approximant
from sympy_liouville.algebra.differential import Derivation, Field
from sympy_liouville.algebra.factoring import factorization
from sympy_liouville.algebra.fraction import Frac
from sympy_liouville.algebra.kernels import kernel
from sympy_liouville.algebra.level_sets import search_level_sets, unit_block
from sympy_liouville.algebra.linear import dependencies
from sympy_liouville.algebra.modular import prime, residue, specializations
from sympy_liouville.algebra.polynomials import ring
from sympy_liouville.algebra.reconstruction import rational, reconstruct
from sympy_liouville.algebra.systems import System
from sympy_liouville.algebra.trajectory import Flow

RING = ring(5)
x, y, a, b, _ = map(Frac, RING.gens())
ONE = x**0
FIELD = Field(RING, [x, y], [Derivation(RING, {i: ONE}, {}) for i in (0, 1)], {})
MONOMIALS = bounded(2, [(range(2), 2)], 100)


def flow(slope):
    return Flow(FIELD, [Derivation(RING, {0: ONE, 1: slope}, {})], [slope])


polynomials = st.lists(st.integers(-4, 4), min_size=5, max_size=5).map(
    lambda c: c[0] + c[1] * x + c[2] * y * a + c[3] * a**2 + c[4] * b * x
)
fractions = st.builds(lambda p, q: p / q, polynomials, polynomials.filter(bool))


@settings(max_examples=40)
@given(fractions, fractions)
def test_a_derivation_obeys_the_product_rule(p, q):
    d = Derivation(RING, {0: ONE, 1: y / (x + a)}, {})
    assert d(p * q) == d(p) * q + p * d(q)
    assert (p + q) - q == p


@given(st.fractions(-(10**4), 10**4, max_denominator=10**4))
def test_small_fractions_come_back_from_their_residues(number):
    p, top, bottom = prime(0), number.numerator, number.denominator
    assert rational(top * pow(bottom, -1, p), p) == fmpq(top, bottom)


@pytest.mark.parametrize("hidden", [(a**2 - 3 * b) / (a * b + 7), ONE * 10**30 / 7**20, a**9 / b])
def test_a_function_of_the_parameters_comes_back_from_samples(hidden):
    def box(at):
        return {"value": residue(hidden, at.prime, at.values)}

    first = next(specializations(FIELD, {2, 3}))
    assert {"value": hidden} in reconstruct(FIELD, {2, 3}, box, first)


def test_the_series_of_a_trajectory():
    curve = flow(y).curve()
    curve.extend(20)
    series = curve.value(y)
    assert all(series[k] * math.factorial(k) == series[0] for k in range(20))


def test_only_an_algebraic_trajectory_has_a_relation():
    assert not list(kernel(flow(y).curve(), unit_block, [MONOMIALS]))
    ((relation,),) = kernel(flow(-x / y).curve(), unit_block, [MONOMIALS])
    assert relation.keys() == {(0, 0), (0, 2), (2, 0)}


@settings(max_examples=300)
@given(
    st.lists(
        st.tuples(st.lists(st.integers(0, 2), max_size=12), st.integers(1, 4)),
        min_size=1,
        max_size=4,
    ),
    st.integers(1, 10),
)
def test_the_order_basis_agrees_with_the_rank(rows, precision):
    # Modulo 3, zero pivots and chance relations are common.
    shifts = [([0] * k + f + [0] * precision)[:precision] for f, room in rows for k in range(room)]
    dependent = nmod_mat(shifts, 3).rank() < len(shifts)
    assert has_approximant([(nmod_poly(f, 3), room) for f, room in rows], precision) == dependent


def test_a_level_set_gives_the_exact_integral():
    slope = -(a * x + y) / (x + b * y)
    (integral,) = search_level_sets(flow(slope).curve(), [MONOMIALS])
    along_x, along_y = FIELD.gradient(integral)
    assert along_y
    assert along_x + slope * along_y == 0


def test_dependencies_with_coefficients_in_the_parameters():
    columns = [(x + a).num, (y * b).num, (a * x + a * a + y).num, (x * y).num]
    assert list(dependencies(columns, [0, 1])) == [(2, {0: a, 1: 1 / b})]


def test_a_polynomial_system_splits_into_its_solutions():
    found = System([0, 1]).solve([(x * (x - a)).num, (y * (x + 1) - 2).num])
    values = [component.values for component in found]
    assert len(values) == 2
    assert {0: x * 0, 1: 2 * ONE} in values
    assert {0: a, 1: 2 / (a + 1)} in values


@settings(max_examples=60)
@given(polynomials, polynomials | st.sampled_from([ONE, x * y**2, -a / 3]))
def test_factors_are_those_of_flint(p, q):
    poly = (p * q).num
    (number, factors), (expected, theirs) = factorization(poly), poly.factor()
    assert number == expected
    assert sorted(map(str, factors)) == sorted(map(str, theirs))


def test_relations_among_shifts_come_in_order_of_their_last_monomial():
    curve = flow(2 * x).curve()
    monomials = bounded(2, [(range(2), 3)], 100)
    found = [relation for (relation,) in kernel(curve, unit_block, [monomials])]
    lasts = [max(relation, key=monomials.index) for relation in found]
    assert lasts == [(2, 0), (2, 1), (3, 0)]
    for relation, last in zip(found, lasts, strict=True):
        assert [relation.get(m, 0) for m in lasts] == [int(m == last) for m in lasts]
        assert not curve.powers.evaluate(relation)
