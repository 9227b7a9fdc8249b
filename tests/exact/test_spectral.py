import networkx as nx
import numpy as np
import pytest
import sympy
from hypothesis import given

import symwalk as sw
from symwalk.errors import NotExplicitError
from tests import brute


def floats(matrix):
    return np.array(matrix.evalf(30), complex)


def check_jordan_form(walk):
    p, j = walk.diagonalize()
    assert not p.has(sympy.Float)
    assert floats(walk.matrix) @ floats(p) == pytest.approx(floats(p) @ floats(j))
    assert np.linalg.matrix_rank(floats(p)) == len(walk.nodes)
    assert j.is_upper
    assert set(j.diagonal(1) if len(j) > 1 else []) <= {0, 1}
    return j


@pytest.mark.parametrize(
    "graph",
    [nx.cycle_graph(7), nx.path_graph(12), nx.petersen_graph(), nx.cycle_graph(5, nx.DiGraph)],
)
def test_diagonalize(graph):
    assert check_jordan_form(sw.Walk(graph)).is_diagonal()


def test_jordan_blocks_for_cosines():
    j = check_jordan_form(sw.Walk(nx.path_graph(5)).commute_chain(0, 4))
    assert sum(j.diagonal(1)) >= 4


@given(brute.digraphs())
def test_jordan_form_or_a_refusal(graph):
    walk = sw.Walk(graph)
    if any(value.has(sympy.CRootOf) for value in walk.spectrum()):
        with pytest.raises(NotExplicitError, match="degree"):
            walk.diagonalize()
    else:
        check_jordan_form(walk)


@given(brute.digraphs(4))
def test_spectrum(graph):
    walk = sw.Walk(graph)
    roots = [complex(r.evalf(12)) for r, times in walk.spectrum().items() for _ in range(times)]
    assert np.poly(roots) == pytest.approx(np.poly(floats(walk.matrix)), abs=1e-8)


@given(brute.digraphs(4))
def test_power(graph):
    walk = sw.Walk(graph)
    formula = walk.power()
    for step in (0, 1, 6):
        assert walk.power(step) == walk.matrix**step
        values = formula.applyfunc(lambda entry, step=step: brute.value_of(entry, sw.t, step))
        assert floats(values) == pytest.approx(floats(walk.matrix**step))
