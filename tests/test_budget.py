import sys
import time

import pytest
import sympy as sp
from odes import Y, x, y, y1, y2

import sympy_liouville as sl
from sympy_liouville.control import budget


def spending(units):
    budget.spend(units)
    return "done"


def test_work_past_its_allowance_is_dropped():
    assert budget.attempt(lambda: spending(10), 10) == "done"
    assert budget.attempt(lambda: spending(11), 10) is None


def test_an_inner_allowance_draws_on_the_outer_one():
    def twice():
        return [budget.attempt(lambda: spending(6), 8) for _ in range(2)]

    assert budget.attempt(twice, 12) == ["done", "done"]
    assert budget.attempt(twice, 11) is None


def test_code_that_spends_nothing_is_stopped_by_its_calls():
    def forever():
        while True:
            sp.expand((x + sp.Dummy()) ** 2)

    tracer = sys.gettrace()
    assert budget.metered(forever, 5000) is None
    assert sys.gettrace() is tracer


@pytest.mark.parametrize(
    ("ode", "ics"),
    [(y2 - sp.sqrt(1 + y1**2), {Y(0): 1, y1.subs(x, 0): 0}), (y2 + 3 * y * y1 + y**3, None)],
)
def test_without_a_time_limit_the_clock_changes_nothing(monkeypatch, ode, ics):
    expected, clock = sl.dsolve(ode, ics=ics), time.monotonic
    monkeypatch.setattr(time, "monotonic", lambda: 1e6 * clock())
    assert sl.dsolve(ode, ics=ics, timeout=None) == expected


def test_a_remembered_result_costs_what_it_cost_at_first():
    calls = []

    @budget.remembered(4)
    def costly():
        calls.append(budget.spend(100))
        return "done"

    assert [budget.attempt(costly, units) for units in (99, 101, 99, 101)] == [None, "done"] * 2
    assert len(calls) == 1
