"""Formulas in continuous time that are not written as exponential polynomials."""

import pytest
import sympy

import symwalk as sw

t = sympy.Symbol("t")
TIME = sw.Walk.from_rates([[-2, 2, 0], [0, -2, 2], [0, 0, 0]]).hitting_time(0, 2)
ERLANG = 1 - (1 + 2 * t) * sympy.exp(-2 * t)


@pytest.mark.parametrize(
    "formula",
    [
        sympy.Max(ERLANG, 0),
        1 - sympy.Min(1 - ERLANG, 1),
        abs(ERLANG),
        sympy.Piecewise((ERLANG, ERLANG > 0), (0, True)),
    ],
)
def test_a_right_formula_with_a_corner_at_zero_is_not_refuted(formula):
    assert TIME.verify(formula).status == "checked"


def test_a_later_corner_does_not_hide_an_error():
    assert TIME.verify(sympy.Min(ERLANG + t**3, 1)).first_mismatch == 3
