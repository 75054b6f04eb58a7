import pytest
import sympy as sp
from sympy import Rational, cos, exp, log, sin, sqrt, tan

from sympy_liouville.control.errors import Unsupported
from sympy_liouville.field.tower import Tower

x, y, a = sp.symbols("x y a")
POINTS = [
    {x: Rational(3, 7), y: Rational(5, 4), a: Rational(2, 3)},
    {x: Rational(-9, 5), y: Rational(-2, 7), a: Rational(-4, 3)},
]
EXPRESSIONS = [
    exp(x) + exp(x / 2) * exp(y) + exp(x + y + 1),
    sin(x) * cos(2 * x) + tan(x) + sp.sec(x + 1),
    sp.sinh(x) * exp(x) + sp.tanh(2 * y),
    log(x * y) + log(x) * log(y) + log(exp(x)),
    x**a * x ** (2 * a + 1) + a**y + x**y,
    sqrt(x) + sp.cbrt(x) + sqrt(x * y**2),
    sqrt((1 - x**2) * (2 + y**2)) / sqrt(x**2 + y**2),
    sp.atan(y / x) + sp.asin(x / 2) + sp.erf(x * y),
    sqrt(2) * sqrt(6) * sp.I * x + sqrt(a) * y / a,
]


@pytest.mark.parametrize("expr", EXPRESSIONS, ids=str)
def test_values_and_derivatives_survive_the_round_trip_on_each_branch(expr):
    tower = Tower([x, y], [expr])
    (element,) = tower.elements
    pairs = zip(
        [element, *tower.field.gradient(element)], [expr, expr.diff(x), expr.diff(y)], strict=True
    )
    for ours, theirs in pairs:
        for point in POINTS:
            assert abs((tower.show(ours) - theirs).evalf(30, subs=point)) < 1e-20


@pytest.mark.parametrize(
    ("exprs", "count"),
    [([exp(x), exp(x / 2)], 1), ([sin(x), cos(2 * x), tan(x)], 1), ([exp(x), exp(x**2)], 2)],
)
def test_dependent_functions_are_merged(exprs, count):
    assert len(Tower([x], exprs).field.variables) == 1 + count


@pytest.mark.parametrize("expr", [sqrt(x**2) - x, log(x * y) - log(x) - log(y), log(exp(x)) - x])
def test_what_holds_on_one_branch_only_is_not_zero(expr):
    assert Tower([x, y], [expr]).elements[0]


def test_towers_with_the_same_leaves_share_their_field():
    first, second = (Tower([x, y], [expr]) for expr in (exp(x) / y, x + exp(x)))
    assert first.field is second.field
    assert second.show(second.elements[0]) == x + exp(x)


def test_a_multiple_of_an_even_power_of_a_cosine_has_its_value():
    tower = Tower([x], [-x * cos(x) ** 2])
    assert tower.value(x * cos(x) ** 2 / 2) == tower.elements[0] / -2


def test_a_function_that_the_tower_lacks_has_no_value():
    with pytest.raises(Unsupported, match="not in this tower"):
        Tower([x], [x]).value(cos(x))


@pytest.mark.parametrize("root", [sqrt(2), sqrt(a), sp.I], ids=str)
def test_a_conjugate_factor_is_not_shown(root):
    tower = Tower([x, y], [x * (y - root) / (y**2 - root**2)])
    assert tower.show(tower.elements[0]) == x / (y + root)
