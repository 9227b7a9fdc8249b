"""PRISM's transitions, and the formats that are refused by name."""

import gzip

import pytest
from sympy import Rational

import symwalk as sw

pytestmark = pytest.mark.filterwarnings("ignore:The walk stays put")


def test_prism():
    walk = sw.read_string("4 3\n0 0 0.25 go\n0 2 3/4 go\n2 0 1\n")
    assert walk.nodes == (0, 1, 2, 3)
    assert list(walk.matrix.row(0)) == [Rational(1, 4), 0, Rational(3, 4), 0]
    assert walk == sw.read_string("4 3\n0 0 0.25\n0 2 0.75\n2 0 1\n", format="tra")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("# Transitions (DTMC)\n2 3\n0 1 1\n1 0 1\n", "3 transitions are stated, and 2"),
        ("# Transitions (DTMC)\n2 2\n0 1 1\n1 2 1\n", "'2' is not declared"),
        ("# Transitions (DTMC)\n2 2\n0 1 0.5\n1 0 1\n", "sums to 1/2"),
        ("# Transitions (CTMC)\n2 2\n0 1 3\n1 0 4\n", "continuous time"),
        ("# Transitions (MDP)\n2 2 2\n0 0 1 1\n1 0 0 1\n", "no Markov chain"),
        ("c a path\np edge 3 2\ne 1 2\ne 2 3\n", "DIMACS"),
        ("p sp 2 1\na 1 2 7\n", "DIMACS"),
        ("% a square\n4 4\n2 4\n1 3\n2 4\n1 3\n", "METIS"),
        ("3 2 001\n2 5\n1 5 3 7\n2 7\n", "METIS"),
        ("DL N=2\nFORMAT = FULLMATRIX\nDATA:\n0 1\n1 0\n", "UCINET DL"),
        (f"version https://git-lfs.github.com/spec/v1\noid sha256:{'a' * 64}\nsize 9\n", "LFS"),
    ],
)
def test_refusals(text, words):
    with pytest.raises(sw.SymwalkError, match=words):
        sw.read_string(text)


@pytest.mark.parametrize(
    ("words", "weight"),
    [("p c Red", "p"), ("c Red", "1"), ("p Dots c Red", "1"), ("3 w 2", "3"), ("p", "p")],
)
def test_a_pajek_weight_may_be_a_symbol(words, weight):
    walk = sw.read_string(f"*Vertices 2\n*Arcs\n1 2 {words}\n1 1 2\n2 1\n", normalize=True)
    assert str(2 / walk.matrix[0, 0] - 2) == weight


def test_what_would_fill_the_memory_is_refused():
    with pytest.raises(sw.TooLargeError, match="declared_nodes"):
        sw.read_string("*Vertices 2000000\n")
    with pytest.raises(sw.TooLargeError, match="file_words"):
        sw.read_string(gzip.compress(b"1 2\n" * 2_100_000))
    with sw.set_limits(file_words=8):
        assert len(sw.read_string("a,b\nb,c\nc,d\n", header=False).nodes) == 4
        with pytest.raises(sw.TooLargeError, match="file_words"):
            sw.read_string("a,b,,,,,,,,,,\n")
