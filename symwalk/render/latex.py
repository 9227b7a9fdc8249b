"""Formulas in LaTeX."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise

import sympy
from sympy.printing.latex import LatexPrinter

from symwalk.algebra.numbers import rational_latex
from symwalk.algebra.root_sum import SumOverRoots, root_symbol
from symwalk.algebra.roots import THETA
from symwalk.render.pieces import Piece
from symwalk.render.text import ReadingOrder, join_signed, over_one_denominator, unsigned

_FEWEST_IN_A_SUM = 4  # Fewer cosines than this are written out.
_SPECIAL = {c: "\\" + c for c in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "]": "{]}",
}
_K = sympy.Symbol("k")


class Printer(ReadingOrder, LatexPrinter):
    """SymPy's LaTeX, for numbers of any length and with brackets only where they are needed."""

    def _print_Rational(self, number: sympy.Rational) -> str:
        return rational_latex(number)


def latex(expr: sympy.Basic) -> str:
    """Any expression, such as a mean."""
    return Printer({"inv_trig_style": "full"}).doprint(expr)


def conditions_latex(conditions: Sequence[sympy.Basic]) -> str:
    """Inequations in the symbols."""
    return r",\ ".join(map(latex, conditions))


def escape(text: str) -> str:
    """Any text, such as a label, for LaTeX's text mode."""
    return "".join(_SPECIAL.get(c, c if c.isprintable() else " ") for c in text)


def formula_latex(pieces: Sequence[Piece]) -> str:
    """The sum of the pieces, on one line."""
    shown = (
        one
        for piece in pieces
        for one in ([piece] if len(piece.turns) >= _FEWEST_IN_A_SUM else piece.written_out())
    )
    return join_signed(map(_summand, shown))


def _summand(piece: Piece) -> tuple[bool, str]:
    coefficient, base, exponent, turns = piece
    if turns:
        parts = math.lcm(*(turn.q for turn in turns))
        angle = {THETA: _K * sympy.pi / parts}
        outside, inside = sympy.factor_terms(coefficient).as_independent(THETA, as_Add=False)
        summand = _product([inside.xreplace(angle)], _power(base.xreplace(angle), exponent))
        indices = _indices([int(turn * parts) for turn in turns])
        coefficient, rest = outside, rf"\sum_{{{indices}}} {summand}"
    elif isinstance(base, SumOverRoots):
        ROOT = root_symbol(base.free_symbols)
        f, g = base.polynomials(ROOT)
        fraction = rf"\frac{{{latex(g)}}}{{{latex(f.diff(ROOT))}}}"
        rest = rf"\sum_{{\lambda:\ {latex(f)} = 0}} {fraction} \lambda^{{t}}"
    else:
        rest = _power(base, exponent)
    negative, factors = unsigned(coefficient)
    return negative, _product(factors, rest)


def _product(factors: Sequence[sympy.Expr], rest: str) -> str:
    shown = (rf"\left({latex(f)}\right)" if f.is_Add else latex(f) for f in factors if f != 1)
    return " ".join([*shown, rest]).strip() or "1"


def _power(base: sympy.Expr, exponent: sympy.Expr) -> str:
    if base == 1:
        return ""
    if exponent == 1:
        return latex(base)
    return latex(sympy.Pow(over_one_denominator(base), exponent, evaluate=False))


def _indices(ks: Sequence[int]) -> str:
    """What stands under a sum over these k."""
    step = min(b - a for a, b in pairwise(ks))
    run = range(ks[0], ks[-1] + 1, step)
    gaps = [k for k in run if k not in ks]
    if len(ks) > 5 and len(gaps) <= 3 and len(run) == len(ks) + len(gaps):
        lines = [rf"k = {run[0]}, {run[1]}, \dots, {run[-1]}"]
        lines += [rf"k \ne {', '.join(map(str, gaps))}"] * bool(gaps)
    else:
        lines = [", ".join(map(str, ks[i : i + 8])) for i in range(0, len(ks), 8)]
        lines = ("k = " + ",\n".join(lines)).split("\n")
    return lines[0] if len(lines) == 1 else r"\substack{" + r" \\ ".join(lines) + "}"
