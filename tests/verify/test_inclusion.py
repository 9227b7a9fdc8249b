"""Cover formulas that only inclusion and exclusion can prove."""

import networkx as nx
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import symwalk as sw
from symwalk import t
from symwalk.verify import proof
from tests import brute

TINY = sympy.Rational(1, 10**60)
GRAPH = nx.gnp_random_graph(9, 0.4, seed=1)


@pytest.fixture(scope="module")
def time():
    return sw.Walk(GRAPH).cover_time(0)


@pytest.mark.parametrize("kind", ["cdf", "pmf", "ccdf"])
def test_a_graph_with_no_symmetry(time, kind):
    verdict = time.verify(kind=kind)
    assert (verdict.status, verdict.method) == ("proved", "inclusion-exclusion")


def test_the_users_own_writing(time):
    terms = sympy.Add.make_args(time.cdf(t))
    some = [term.rewrite(sympy.RootSum) for term in terms[-3:]]
    assert time.verify(sympy.Add(*terms[:-3], *some)).status == "proved"
    assert time.verify(
        sympy.sympify(time.formula().text(), {"t": t, "SumOverRoots": sw.SumOverRoots})
    )


def test_corrupted_formulas(time):
    cdf, true = time.cdf(t), brute.cover(GRAPH, 0).cdf(13)
    sums = [term for term in sympy.Add.make_args(cdf) if term.has(sw.SumOverRoots)]
    for error in (
        TINY * sums[0],
        -sums[-1],
        TINY * t * sums[3],
        TINY * sympy.cos(t * sympy.pi / 3),
    ):
        verdict = time.verify(cdf + error)
        first = next(step for step in range(13) if error.subs(t, step))
        assert (verdict.status, verdict.first_mismatch) == ("refuted", first)
        assert verdict.true_value == true[first]
        assert verdict.formula_value - verdict.true_value == error.subs(t, first)
    assert time.verify(cdf + TINY * sympy.KroneckerDelta(t, 700)).first_mismatch == 700
    assert time.verify(cdf + sympy.Heaviside(t - 10**9)).status == "checked"
    assert time.verify(0).first_mismatch == next(step for step, value in enumerate(true) if value)


def test_sums_over_roots_that_are_not_in_canonical_form(monkeypatch):
    """Each of these is 0 for all t. The chain has a trap, and starts in it at times."""
    monkeypatch.setattr(proof, "_LONG_FORMULA", -1)
    graph = nx.DiGraph([(0, 0), (0, 1), (1, 2), (2, 0), (2, 3), (3, 0), (1, 4), (4, 4)])
    time, total, x = sw.Walk(graph).cover_time("uniform"), sw.SumOverRoots, sympy.Symbol("x")
    half, third = sympy.Rational(1, 2) ** t, sympy.Rational(1, 3) ** t
    cubic = sympy.RootSum(3 * x**3 - x - 1, sympy.Lambda(x, x ** (t + 1)))
    for zero in (
        t**2 * (total((6, -5, 1), (1,), t) - half + third),
        sympy.sqrt(2) * (total((6, -5, 1), (1,), t) - half + third),
        total((4, -4, 1), (4,), t) - 2 * t * half,
        t * total((1, 0, 0, 0), (1,), t) - 2 * sympy.KroneckerDelta(t, 2),
        t * cubic - t * total((3, 0, -1, -1), (9, 0, -1, 0), t),
    ):
        verdict = time.verify(time.cdf(t) + zero)
        assert (verdict.status, verdict.method) == ("proved", "inclusion-exclusion")
        assert time.verify(time.cdf(t) + zero + t * total((1, 0, 0), (1,), t)).first_mismatch == 1


def test_a_dropped_set(time):
    """The formula of a walk that may also stay within all nodes but the last."""
    dropped = sw.Walk(GRAPH).hitting_time(0, 8).ccdf(t)
    assert time.verify(time.ccdf(t) - dropped, "ccdf").first_mismatch == 0


@settings(max_examples=settings.default.max_examples // 2)
@given(brute.digraphs(), st.sampled_from(["cdf", "pmf"]), st.data())
def test_small_chains_by_this_route(graph, kind, data):
    nodes = data.draw(st.sets(st.sampled_from(list(graph)), min_size=1))
    time = sw.Walk(graph).cover_time(data.draw(st.sampled_from([0, "uniform"])), nodes=nodes)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(proof, "_LONG_FORMULA", -1)
        assert time.verify(kind=kind).method == "inclusion-exclusion"
        assert time.verify(kind=kind).status == "proved"
        verdict = time.verify(getattr(time, kind)(t) + TINY * t, kind)
    assert (verdict.first_mismatch, verdict.true_value) == (1, getattr(time, kind)(1))
