"""Small tables that come close to another reading, and the short way through plain decimals."""

import pytest
import sympy

import symwalk as sw

pytestmark = pytest.mark.filterwarnings("error::symwalk.SymwalkWarning")


@pytest.mark.parametrize("text", ["x y\ny z 2", "x,y\nx,z,2", "x\ty\ny\tz\t3"])
def test_an_edge_with_no_weight_is_no_header_of_a_matrix(text):
    with pytest.warns(sw.SymwalkWarning, match="no weight"):
        assert sw.read_string(text).nodes == ("x", "y", "z")


def test_edges_that_are_also_a_labelled_matrix_draw_a_warning():
    with pytest.warns(sw.SymwalkWarning) as caught:
        assert sw.read_string("a b\na c 2\nb c 3").nodes == ("a", "b", "c")
    assert any("edges or a matrix" in str(warning.message) for warning in caught)


@pytest.mark.parametrize("text", ["1-p/2,p/2\n0,1", "p/2 1-p/2\n1 0", "1-2*p;2*p\n0;1"])
def test_formulas_are_no_header_of_edges(text):
    assert sw.read_string(text).symbols == (sympy.Symbol("p"),)


def test_a_matrix_keeps_its_direction_without_its_weights():
    walk = sw.read_string("[0 2 0; 0 0 2; 2 0 0]", weight=None)
    assert walk.matrix == sympy.Matrix([[0, 1, 0], [0, 0, 1], [1, 0, 0]])


def test_zeros_in_any_notation_are_no_arcs():
    walk = sw.read_string("[0.0e+00 2.0e+00; 0.00e-01 0.000]", directed=False)
    assert walk.matrix == sympy.Matrix([[0, 1], [1, 0]])
