"""The quick constructors and questions agree with SymPy's own."""

import sympy
from hypothesis import example, given, settings
from hypothesis import strategies as st
from sympy import Add, Function, I, Mul, Pow, Rational, Symbol, cos, exp, log, pi, sqrt

from sympy_liouville.problem import building, trees

x, y = sympy.symbols("x y")
p, f, g = Symbol("p", positive=True), Function("f"), Function("g", real=True)
NUMBERS = st.sampled_from([Rational(n, d) for n in (-4, -2, -1, 1, 2, 3) for d in (1, 2, 3)])
ATOMS = NUMBERS | st.sampled_from([x, y, x, y, p, pi, sympy.E, I, sqrt(2), f(x), g(x)])
FUNCTIONS = st.sampled_from([exp, log, cos, sympy.atan, sympy.LambertW, sympy.Abs])


def _grown(parts):
    return st.one_of(
        st.builds(Add, parts, parts),
        st.builds(Mul, parts, parts),
        st.builds(Pow, parts, NUMBERS | st.just(y)),
        st.builds(lambda function, part: function(part), FUNCTIONS, parts),
    )


def _is_settled(expr):
    """SymPy itself writes (1/2)**y and roots of i in two ways, depending on how it got there."""
    bases = [power.base for power in expr.atoms(Pow)]
    is_odd = any(base == I or (base.is_Rational and not base.is_Integer) for base in bases)
    return not is_odd and not expr.has(sympy.nan, sympy.zoo, sympy.oo)


EXPRESSIONS = st.recursive(ATOMS, _grown, max_leaves=5).filter(_is_settled)
MANY = settings(max_examples=200)


@MANY
@given(st.lists(EXPRESSIONS, max_size=4))
@example([2 * x, y, -2 * x, 3 * y])
@example([exp(x), sqrt(x + 1), exp(-x), sqrt(x + 1), Rational(2)])
@example([sqrt(x * y), sqrt(x * y), 1 / x, sqrt(2), sqrt(6)])
def test_sums_and_products(members):
    assert building.add(*members) == Add(*members)
    assert building.multiply(*members) == Mul(*members)


@MANY
@given(EXPRESSIONS, NUMBERS | EXPRESSIONS)
@example(-4 * x / y, Rational(1, 2))
@example(x**2, Rational(1, 2))
@example(p**2 * x, Rational(1, 2))
def test_powers(base, exponent):
    assert building.power(base, exponent) == Pow(base, exponent)


@MANY
@given(st.sampled_from(list(building._CONSTRUCTORS)[3:]), EXPRESSIONS)
@example(cos, y - x)
@example(cos, x + pi)
@example(cos, sympy.atan(x))
def test_functions(function, argument):
    assert building.applied(function, argument) == function(argument)


@MANY
@given(EXPRESSIONS, EXPRESSIONS)
def test_replacing_and_splitting(expr, value):
    assert building.replaced(expr, {x: value, y: x}) == expr.xreplace({x: value, y: x})
    assert trees.free_symbols(expr) == expr.free_symbols
    assert trees.count(expr, x) == expr.count(x)
    assert set(trees.atoms(expr, log)) == expr.atoms(log)
    if expr != 0:
        assert building.split_sum(expr, [x]) == expr.as_independent(x, as_Add=True)
        assert building.split_product(expr, [x]) == expr.as_independent(x, as_Add=False)


def test_a_bound_variable_is_not_free():
    assert trees.free_symbols(sympy.Integral(x * y, (x, 0, 1)) + p) == {y, p}


def test_a_built_function_works_as_sympys_does():
    built = building.logarithm(x + y)
    assert (built.nargs, built.diff(x), built.is_commutative) == ({1, 2}, 1 / (x + y), True)
