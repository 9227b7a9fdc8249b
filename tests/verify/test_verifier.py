import networkx as nx
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from sympy import KroneckerDelta, Piecewise, Rational, cos, pi, sin, sqrt

import symwalk as sw
from symwalk import t
from symwalk.errors import FormulaError
from tests import brute

TINY = Rational(1, 10**80)
HALF = Rational(1, 2)
ERRORS = [  # Each is 0 before the given time, and not 0 at it.
    (TINY, 0),
    (TINY * HALF**t, 0),
    (TINY * sqrt(7) * cos(pi / 9) ** t, 0),
    (TINY * t * HALF**t, 1),
    (KroneckerDelta(t, 0), 0),
    (TINY * 0**t, 0),
    (TINY * KroneckerDelta(t, 150), 150),
    (Piecewise((TINY, t > 200), (0, True)), 201),
    (TINY * sympy.Heaviside(t - 130, 1), 130),
    (sympy.binomial(t, 120) * HALF**t, 120),
    (TINY * sympy.floor(t / 50), 50),
    (sympy.prod(t - k for k in range(40)) * TINY**t, 40),
]


@pytest.mark.parametrize(("error", "first"), ERRORS)
@pytest.mark.parametrize("graph", [nx.house_graph(), nx.cycle_graph(7)])
def test_corrupted_formulas_are_refuted(graph, error, first):
    time = sw.Walk(graph).cover_time(0)
    verdict = time.verify(time.cdf(t) + error)
    assert (verdict.status, verdict.first_mismatch, bool(verdict)) == ("refuted", first, False)
    assert verdict.true_value == brute.cover(graph, 0).cdf(first + 1)[-1]
    gap = verdict.formula_value - verdict.true_value
    assert abs((gap / error.subs(t, first)).evalf(10, maxn=500) - 1) < 1e-8


@pytest.mark.parametrize(
    "error",
    [
        KroneckerDelta(t, 10**9),
        sympy.floor(t / 10**6),
        sympy.Max(0, t - 10**6),
        Piecewise((1, t**2 > 10**8), (0, True)),
        sympy.binomial(t, 10**6),
        sympy.floor(sympy.log(t + 1) / 20),
        sympy.Sum(KroneckerDelta(sympy.Symbol("k"), 999), (sympy.Symbol("k"), 0, t)),
    ],
)
def test_errors_out_of_reach_are_never_proved(diamond, error):
    time = diamond.hitting_time(1, 4)
    verdict = time.verify(time.cdf(t) + error)
    assert (verdict.status, verdict.method, verdict.up_to) == ("checked", "first steps", 99)


@given(brute.digraphs(4), st.data())
def test_no_summand_can_change(graph, data):
    time = sw.Walk(graph).cover_time(0)
    summand = data.draw(st.sampled_from(sympy.Add.make_args(time.pmf(t))))
    verdict = time.verify(time.pmf(t) + TINY * (summand or 1), "pmf")
    assert verdict.status == "refuted"


def test_a_formula_that_is_right_for_long():
    time = sw.Walk(nx.path_graph(40)).hitting_time(0, 39)
    assert time.verify(0).first_mismatch == 39


@pytest.mark.parametrize("n", [5, 8, 9, 12, 15, 18])
def test_the_textbook_formula_for_ruin(n):
    k = sympy.Symbol("k")
    angle = k * pi / n
    summand = sin(2 * angle) * sympy.cot(angle / 2) * (1 - (-1) ** k) * cos(angle) ** t / n
    time = sw.Walk(nx.path_graph(n + 1)).hitting_time(2, {0, n})
    assert time.verify(sympy.Sum(summand, (k, 1, n - 1)), "ccdf").status == "proved"
    if n < 15:  # Written out, SymPy turns the cosines into nested radicals.
        assert time.verify(sum(summand.subs(k, i) for i in range(1, n)), "ccdf").status == "proved"


def test_formulas_in_other_styles():
    time = sw.Walk(nx.path_graph(3)).hitting_time(0, 2)
    plain = sympy.Symbol("t")
    for tail in (
        HALF ** sympy.floor(t / 2),
        HALF ** sympy.floor(plain / 2),
        Piecewise((HALF ** (t / 2), sympy.Eq(t % 2, 0)), (HALF ** ((t - 1) / 2), True)),
        2 ** (-t / 2) * (1 + sqrt(2) + (1 - sqrt(2)) * sympy.exp(sympy.I * pi * t)) / 2,
        (sqrt(2) / 2) ** t * (cos(pi * t / 2) ** 2 + sqrt(2) * sin(pi * t / 2) ** 2),
    ):
        assert time.verify(tail, "ccdf").status == "proved"


def test_nested_radicals():
    time = sw.Walk(nx.path_graph(5)).hitting_time(0, 4)
    assert time.verify(time.cdf(t).doit()).status == "proved"
    assert time.verify(time.cdf(t).doit() + TINY).status == "refuted"


def test_an_undefined_value_is_a_mismatch(diamond):
    time = diamond.hitting_time(1, {2, 4})
    assert time.verify(time.cdf(t) + 0 ** (t - 1)).first_mismatch == 0
    assert time.verify(time.cdf(t) + 1 / t).first_mismatch == 0


def test_a_large_problem_is_proved_term_by_term():
    time = sw.Walk(nx.grid_2d_graph(3, 3)).cover_time((0, 0), count=8)
    with sw.set_limits(proof_work=4e5):
        verdict = time.verify()
    assert (verdict.status, verdict.method) == ("checked", "termwise")
    assert verdict.up_to >= 8
    assert "against its own matrix" in str(verdict)


@pytest.mark.parametrize(
    ("formula", "words"),
    [(0.5**t, "float"), (sympy.Symbol("x") ** t, "value to x"), ([1], "SymPy"), (t > 1, "SymPy")],
)
def test_refusals(diamond, formula, words):
    with pytest.raises(FormulaError, match=words):
        diamond.cover_time(1).verify(formula)


def test_one_changed_cosine_among_conjugates():
    time = sw.Walk(nx.path_graph(20)).hitting_time(0, 19)
    assert time.verify().status == "proved"
    summand = next(s for s in time.cdf(t).args if s.has(cos))
    assert time.verify(time.cdf(t) + TINY * summand).status == "refuted"


def test_the_golden_ratio():
    heads = sw.Walk.from_matrix([[0.5, 0.5, 0], [0.5, 0, 0.5], [0, 0, 1]]).hitting_time(0, 2)
    phi = sympy.GoldenRatio
    fibonacci = (phi ** (t + 2) - (1 - phi) ** (t + 2)) / sqrt(5)
    assert heads.verify(fibonacci / 2**t, "ccdf").status == "proved"
    assert heads.verify(sympy.fibonacci(t + 2) / 2**t, "ccdf").status == "checked"
    assert heads.verify(fibonacci / 2**t + sympy.Mod(3, t), "ccdf").status == "refuted"


@pytest.mark.parametrize(
    "hidden",
    [
        KroneckerDelta(t, 0) * t / (t - 50),
        KroneckerDelta(2 * t, 2) * (t - 1) / (t**2 - 2500),
        0**t * t * 0 ** (49 - t + 100 * KroneckerDelta(t, 0)),
        sympy.Heaviside(-t - Rational(1, 2) + 1, 0) * t * sympy.log(abs(t - 50)),
        KroneckerDelta(t, 0) * t * sympy.gamma(50 - t),
        KroneckerDelta(t, 0) * t * sympy.tan(pi * t / 100),
        Piecewise((0, t < 3), (KroneckerDelta(t, 1) / (t - 50), True)),
    ],
)
def test_a_pole_behind_a_zero_is_found(diamond, hidden):
    time = diamond.hitting_time(1, 4)
    verdict = time.verify(time.cdf(t) + hidden)
    assert (verdict.status, verdict.first_mismatch) == ("refuted", 50)


def test_a_division_that_is_safe_is_proved(diamond):
    time = diamond.hitting_time(1, 4)
    assert time.verify(time.cdf(t) + KroneckerDelta(t, 0) * t / (2 * t - 101))
    assert time.verify(time.cdf(t) + Piecewise((t * (t - 1) / (t - 50), t < 2), (0, True)))
    assert not time.verify(time.cdf(t) + KroneckerDelta(t, 0) * t / (t - 10**9))


def test_a_formula_is_tried_only_where_the_question_has_a_meaning():
    a = sympy.Symbol("a")
    time = sw.Walk(nx.complete_graph(3)).hitting_time({0: a, 1: 1 - a}, 0)
    assert time.verify(abs(1 - a) * HALF**t, "ccdf").status == "checked"
    assert time.verify(abs(1 - 2 * a) * HALF**t, "ccdf").status == "refuted"
    weighted = sw.Walk(nx.DiGraph([(0, 0, {"weight": 1 - a}), (0, 1, {"weight": 2 - a})]))
    tail = (abs(1 - a) / (3 - 2 * a)) ** t
    assert weighted.hitting_time(0, 1).verify(tail, "ccdf").status == "checked"


def test_a_sum_too_long_to_verify_is_refused():
    with pytest.raises(sw.TooLargeError, match="sum of 1500 terms"):
        sw.families.cycle(3000).cover_time(0).verify()
