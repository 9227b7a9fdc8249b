"""Classes, laws, resistance and mixing, against their definitions in SymPy's matrices."""

import math
from collections import Counter
from itertools import count, pairwise

import networkx as nx
import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Rational

import symwalk as sw
from tests import brute

some = settings(max_examples=settings.default.max_examples // 2)


def matrix_of(graph):
    steps = brute.steps_of(graph)
    return sympy.Matrix([[steps[u].get(v, 0) for v in graph] for u in graph])


@some
@given(brute.digraphs(), st.sampled_from([0, 1, 7, 300]))
def test_structure_and_laws(graph, t):
    walk, m, n = sw.Walk(graph), matrix_of(graph), len(graph)
    reach, powers = (sympy.eye(n) + m) ** n, [m**k for k in range(1, 2 * n + 1)]
    for nodes, closed, period in walk.classes():
        u = nodes[0]
        assert nodes == tuple(v for v in graph if reach[u, v] and reach[v, u])
        assert closed == all(reach[v, u] for v in graph if reach[u, v])
        cycles = (k for k, power in enumerate(powers, 1) if any(power[v, v] for v in nodes))
        assert period == (math.gcd(*cycles) or None)
    law = list(m.to_DM().pow(t).to_Matrix().row(0))
    assert list(walk.law_at(0, t).values()) == law
    assert list(walk.law_at(0, t, exact=False).values()) == pytest.approx(law)
    limit = np.linalg.matrix_power((np.eye(n) + np.array(m, float)) / 2, 2**20)
    for exact in (True, False):
        assert list(map(float, walk.long_run(0, exact=exact).values())) == pytest.approx(
            limit[0], abs=1e-8
        )
    flows = limit.sum(0)[:, None] * np.array(m, float)
    assert walk.is_reversible() == (limit.sum(0).min() > 1e-8 and np.allclose(flows, flows.T))
    if free := [v for v in graph if limit[v, v] < 1e-8]:
        true = (sympy.eye(len(free)) - m[free, free]).inv()
        assert walk.fundamental_matrix() == true
        assert np.allclose(walk.fundamental_matrix(exact=False), np.array(true, float))


@some
@given(brute.digraphs(4), st.sampled_from(["1/4", "1/2", "1/100"]))
def test_mixing(graph, level):
    walk, m = sw.Walk(graph).lazy("1/3"), (sympy.eye(len(graph)) + 2 * matrix_of(graph)) / 3
    pi, *others = (m.T - m**0).nullspace()
    if others:
        with pytest.raises(sw.SymwalkError, match="not unique"):
            walk.mixing_time(level)
        return

    def distances(t):
        power = m**t
        return [sum(abs(power[u, v] - pi[v] / sum(pi)) for v in graph) / 2 for u in graph]

    assert walk.distance_to_stationary(0, 3) == distances(3)[0]
    assert walk.distance_to_stationary(0, 3, exact=False) == pytest.approx(
        distances(3)[0], abs=1e-12
    )
    assert walk.mixing_time(level) == next(
        t for t in count() if max(distances(t)) <= Rational(level)
    )


def test_mixing_at_a_tie_and_with_a_period():
    walk = sw.Walk(nx.complete_graph(4))  # The distance is 3/4 (1/3)^t.
    assert [
        walk.mixing_time(q) for q in ("3/4", "1/12", Rational(1, 12) - Rational(1, 10**30))
    ] == [0, 2, 3]
    assert sw.Walk(nx.cycle_graph(4)).mixing_time() == sympy.oo
    assert sw.Walk(nx.cycle_graph(4)).mixing_time("1/2") == 1


@some
@given(brute.digraphs().map(nx.Graph).filter(lambda graph: len(graph) > 1))
def test_resistance(graph):
    graph.remove_edges_from([(u, v) for u, v, w in graph.edges(data="weight") if w == 0])
    part = sorted(nx.node_connected_component(graph, 0))
    true = sympy.oo
    if 1 in part:
        weights = sympy.Matrix(nx.to_numpy_array(graph, part, dtype=int))
        laplacian = sympy.diag(*(weights * sympy.ones(len(part), 1))) - weights
        true = laplacian[1:, 1:].inv()[0, 0]
    assert sw.Walk(graph).resistance(0, 1) == true
    assert sw.Walk(graph).resistance(1, 0, exact=False) == pytest.approx(float(true))


def test_resistance_in_symbols_and_where_there_is_none():
    a, b = sympy.symbols("a b")
    walk = sw.Walk(nx.Graph([(0, 1, {"weight": a}), (1, 2, {"weight": b})]))
    assert walk.resistance(0, 2) == (a + b) / (a * b)
    assert walk.subs({a: 2, b: 3}).resistance(0, 2) == Rational(5, 6)
    for other in (walk.lazy().subs(a, 2), walk.absorbing(0), sw.Walk.from_matrix([[0, 1], [1, 0]])):
        with pytest.raises(sw.SymwalkError, match="conductances"):
            other.resistance(0, 1)


def test_a_sample_path():
    walk = sw.Walk.from_matrix([["1/4", "3/4"], [1, 0]], nodes="ab")
    path = walk.sample_path("b", 7000, rng=1)
    assert (len(path), path[0], path) == (7001, "b", walk.sample_path("b", 7000, rng=1))
    steps = Counter(pairwise(path))
    assert [steps[u, v] for u in "ab" for v in "ab"] == pytest.approx(
        [1000, 3000, 3000, 0], abs=150
    )


def test_restarts():
    walk = sw.Walk(nx.path_graph(3))
    law = sympy.Matrix([[p := sympy.Symbol("p"), 0, 1 - p]] * 3)
    mixed = walk.restarting({0: p, 2: 1 - p}, "1/3").matrix
    assert (mixed - (2 * walk.matrix + law) / 3).expand().is_zero_matrix
