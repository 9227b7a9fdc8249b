"""Generators and lists of rates."""

import pytest
import sympy

import symwalk as sw
from symwalk.errors import ArgumentError, MatrixError, ReadError

G = [[-3, 1, 2], [4, -4, 0], [0, sympy.S.Half, -sympy.S.Half]]
GENERATORS = [
    "[-3 1 2; 4 -4 0; 0 0.5 -0.5]",
    "[[-3, 1, 2], [4, -4, 0], [0, 1/2, -1/2]]",
    "1/2 * [-6 2 4; 8 -8 0; 0 1 -1]",
    r"\begin{pmatrix} -3 & 1 & 2 \\ 4 & -4 & 0 \\ 0 & \frac12 & -\frac12 \end{pmatrix}",
    "-3 1 2\n4 -4 0\n0 0.5 -0.5",
    "\N{MINUS SIGN}3;1;2\n4;\N{MINUS SIGN}4;0\n0;0,5;\N{MINUS SIGN}0,5",
    ",a,b,c\na,-3,1,2\nb,4,-4,\nc,,0.5,-0.5",
    "Rates per hour\n,c,b,a\na,2,1,-3\nb,0,-4,4\nc,-0.5,0.5,0",
    "from,to,weight\na,a,-3\na,b,1\na,c,2\nb,a,4\nb,b,-4\nc,b,0.5\nc,c,-0.5",
]
LISTS = [
    "from,to,rate\na,b,1\na,c,2\nb,a,4\nc,b,0.5",
    "from,to,count,rate\na,b,7,1\na,c,7,2\nb,a,7,4\nc,b,7,0.5",
    "a b 1\na c 2\nb a 4\nc b 1/2",
    "a>b,a>c:2,b>a:4,c>b:1/2",
    "digraph { a -> b [rate=1]; a -> c [rate=2]; b -> a [rate=4]; c -> b [rate=0.5] }",
    "# Transitions (CTMC)\n3 4\n0 1 1\n0 2 2\n1 0 4\n2 1 0.5\n",
]
REPAIR = [
    "[-lambda lambda; mu -mu]",
    "-lambda lambda\nmu -mu",
    ",up,down\nup,-lambda,lambda\ndown,mu,-mu",
    r"\begin{bmatrix} -\lambda & \lambda \\ \mu & -\mu \end{bmatrix}",
]


@pytest.mark.parametrize("text", GENERATORS + LISTS)
def test_one_chain_in_many_forms(text):
    assert sw.read_string(text, rates=True).generator.tolist() == G


@pytest.mark.parametrize("text", [*REPAIR, "up>down:lambda,down>up:mu"])
def test_lambda_and_mu(text):
    generator = sw.read_string(text, rates=True).generator
    assert str(generator.tolist()) == "[[-lambda, lambda], [mu, -mu]]"


@pytest.mark.parametrize("text", [*GENERATORS, *REPAIR, "-1 1\n2 -2", "[-1 1; 2 -3]", LISTS[-1]])
def test_a_generator_is_told_of_the_option(text):
    with pytest.raises(sw.SymwalkError, match=r"rates=True \(--rates\)"):
        sw.read_string(text)


def test_options(tmp_path):
    (path := tmp_path / "g.txt").write_text("-1 2\n1 -2")
    walk = sw.read(path, rates=True, transpose=True, first=1)
    assert (walk.nodes, walk.generator.tolist()) == ((1, 2), [[-1, 1], [2, -2]])
    for text, options in [
        ("a-b:3", {}),
        ("a b 3", {"directed": False}),
        ("[0 3; 3 0]", {"format": "adjacency"}),
    ]:
        assert sw.read_string(text, rates=True, **options).generator.tolist() == [[-3, 3], [3, -3]]
    with pytest.warns(sw.SymwalkWarning, match="no jump"):
        assert sw.read_string("a>a:5,a>b:2,b>a", rates=True).generator[0, 0] == -2


def test_an_exit_completes_a_phase_type_generator():
    walk = sw.read_string("[-3 1; 0 -2]", rates=True, exit="end")
    assert walk.generator.tolist() == [[-3, 1, 2], [0, -2, 2], [0, 0, 0]]


@pytest.mark.parametrize(
    ("text", "options", "error", "words"),
    [
        ("-1 1\n2 -1.5", {}, MatrixError, "line 2: Row 1 of the generator sums to 1/2, not 0"),
        ("[-lambda mu; mu -mu]", {}, MatrixError, "sums to -lambda . mu"),
        ("[-3 1; 0 -2]", {}, MatrixError, "sums to -2.*--exit"),
        ("[-1 2; 0 -2]", {"exit": "end"}, MatrixError, "sums to 1,"),
        ("[0 1; 2 0]", {}, MatrixError, "sums to 1.*adjacency"),
        ("[1 -1; 2 -2]", {}, ReadError, "negative"),
        (",up,down\nok,-1,1\ndown,2,-2", {}, ReadError, "from 'ok' to 'up' is negative"),
        ("[-1 1; 2 -2]", {"normalize": True}, ArgumentError, "Drop one"),
        ("[-1 1; 2 -2]", {"directed": False}, ReadError, "a rate each way"),
        ("# Transitions (DTMC)\n1 1\n0 0 1\n", {}, ReadError, "Leave out rates"),
    ],
)
def test_refusals(text, options, error, words):
    with pytest.raises(error, match=words):
        sw.read_string(text, rates=True, **options)
