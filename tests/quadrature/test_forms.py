import pytest
import sympy as sp
from sympy import atan, cos, exp, log, sin, sqrt

from sympy_liouville.field.tower import Tower
from sympy_liouville.quadrature.forms import integrate_form
from sympy_liouville.quadrature.partial_fractions import by_partial_fractions

x, y, a = sp.symbols("x y a")
f = sp.Function("f")
POINT = {x: sp.Rational(3, 7), y: sp.Rational(5, 4), a: sp.Rational(2, 3)}


def integrated(form):
    tower = Tower([x, y], form)
    found = integrate_form(tower, tower.elements).expression()
    for symbol, part in zip((x, y), form, strict=True):
        assert abs((found.diff(symbol) - part).doit().subs(POINT).evalf(30)) < 1e-20
    return found


@pytest.mark.parametrize(
    "primitive",
    [
        x / (x * y + 1) ** 2 + a * log(x + y**2),
        atan((x + y) / (x * y - 2)),
        y * exp(x * y) + sp.Ei(x * y),
        sqrt(sp.pi) * sp.erf(x / y + a),
        sp.Si(x) + y * sin(x) * cos(y),
        y * sqrt(1 - x**2) + sp.asin(x),
        log(y + sqrt(x**2 + y**2)),
        y * exp(-x) + exp(-y) * log(y) - sp.Ei(-y),
        x**a * y * log(x),
    ],
    ids=str,
)
def test_closed_forms_are_real_and_small(primitive):
    found = integrated([primitive.diff(x), primitive.diff(y)])
    assert not found.has(sp.Integral, sp.I)
    assert sp.count_ops(found) <= 2 * sp.count_ops(primitive) + 1


def test_only_the_part_with_no_closed_form_stays_an_integral():
    found = integrated([y + exp(sin(x)), x + 1 / y])
    assert found == x * y + log(y) + sp.Integral(exp(sin(x)), x)


@pytest.mark.parametrize(
    "primitive", [f(x), f(y).diff(y) + x, x * f(x).diff(x) - f(x), f(x**2) + log(y)], ids=str
)
def test_a_derivative_of_an_arbitrary_function_is_undone(primitive):
    tower = Tower([x, y], [primitive.diff(x), primitive.diff(y)])
    assert integrate_form(tower, tower.elements).expression() == primitive


@pytest.mark.parametrize(
    "primitive",
    [
        x**3 / 3 - 2 / x**4 + 5 * log(x),
        y / (2 * x + y) ** 2 + a * log(2 * x + y) - log(x - 1) + x * exp(y),
        sqrt(x) + log(sqrt(x) + 1),
    ],
    ids=str,
)
def test_partial_fractions(primitive):
    tower = Tower([x, y], [primitive.diff(x)])
    (integrand,), by_x = tower.elements, tower.field.partials[0]
    assert by_partial_fractions(tower, by_x, integrand).derivative(by_x) == integrand


@pytest.mark.parametrize("integrand", [1 / (x**2 + 1), y / x, exp(x)], ids=str)
def test_partial_fractions_leave_the_rest_to_the_ansatz(integrand):
    tower = Tower([x, y], [integrand])
    assert by_partial_fractions(tower, tower.field.partials[0], *tower.elements) is None
