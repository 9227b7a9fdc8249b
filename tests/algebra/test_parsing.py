import pytest
import sympy
from sympy import Rational

from symwalk import t
from symwalk.algebra.parsing import parse_formula, parse_weight

p, q = sympy.symbols("p q")


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1 - 0.1*p", 1 - p / 10),
        ("-p^2 + 2^-1", Rational(1, 2) - p**2),
        ("2^3^2", 512),
        ("p/2/q", p / (2 * q)),
        ("2p(1-q)", 2 * p * (1 - q)),
        ("E*I + S - N/beta", sympy.sympify("e*i + s - n/b").subs(
            zip(sympy.symbols("e i s n b"), sympy.symbols("E I S N beta"), strict=True))),
    ],
)  # fmt: skip
def test_arithmetic(text, value):
    assert sympy.expand(parse_weight(text) - value) == 0


@pytest.mark.parametrize(
    "text",
    ["", "1 2", "p +", "(p", "(1, 2)", "1/2p", "p.x", "p[0]", "sqrt(p)", "1/(p-p)", "(1+p)^5000",
     "((p^99)^99)^99", "(10^9999)^9999", "__import__('os')", "lambda: 0"],
)  # fmt: skip
def test_everything_else_is_refused(text):
    with pytest.raises(ValueError, match=r"\w"):
        parse_weight(text)


def test_formulas():
    assert parse_formula("sqrt(5)*cos(pi t/2) + p^t", {"p": p}) == (
        sympy.sqrt(5) * sympy.cos(sympy.pi * t / 2) + p**t
    )
    for text in ("x^t", "cos(1, 2)", "SumOverRoots(1, 2, t)", "binomial(10^9, 10^8)"):
        with pytest.raises(ValueError, match=r"\w"):
            parse_formula(text, {})
