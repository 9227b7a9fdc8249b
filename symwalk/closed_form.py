"""An exact formula in t."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property, partial
from typing import Any

import mpmath
import sympy

from symwalk.algebra import balls
from symwalk.algebra.atoms import t as time
from symwalk.algebra.conditions import conditions
from symwalk.algebra.numbers import whole_number
from symwalk.algebra.recurrent import Recurrent
from symwalk.exact.formula import term_forms
from symwalk.formula import Formula
from symwalk.questions.question import Question
from symwalk.render import code
from symwalk.render.document import Block
from symwalk.render.equations import Equation
from symwalk.render.latex import conditions_latex
from symwalk.render.markup import on_screen
from symwalk.render.passages import opening
from symwalk.render.pieces import Piece, pieces, summary
from symwalk.render.text import LEFT_SIDES, conditions_text, formula_text
from symwalk.verify.proof import verify
from symwalk.verify.verdict import Verdict


class ClosedForm(Formula):
    """A formula that holds for every integer t >= 0.

    `Walk.transition` and `Distribution.formula` make these. A long formula displays as a summary;
    `expr`, `latex()` and `text()` are always whole.

    >>> import networkx as nx, symwalk as sw
    >>> f = sw.Walk(nx.complete_graph(4)).transition(0, 0)
    >>> f
    1/4 + 3/4*(-1/3)**t
    >>> f(7)
    182/729
    >>> f.verify().status
    'proved'
    """

    def __init__(self, sequence: Recurrent, question: Question, kind: str) -> None:
        self._sequence = sequence
        self._question = question
        self._kind = kind

    @cached_property
    def _written(self) -> list[Piece]:
        return pieces(self._sequence)

    @cached_property
    def expr(self) -> sympy.Expr:
        """The formula as a SymPy expression in `symwalk.t`."""
        return sympy.Add(*(piece.expr() for piece in self._written))

    @cached_property
    def conditions(self) -> tuple[sympy.Basic, ...]:
        """With symbols, the inequations under which the form holds.

        Where one fails, roots meet, a denominator is 0 or an edge is gone: use `Walk.subs` there.
        """
        return conditions(self._sequence.field, self._question.weights(), self._sequence)

    def __call__(self, t: int | sympy.Expr) -> sympy.Expr:
        """The exact value at a whole number t >= 0, or the formula in a SymPy symbol."""
        if is_symbolic(t):
            return self.expr.subs(time, t)
        return self._sequence.field.to_sympy(self._sequence[whole_number(t, "t", 0)])

    def evalf(self, t: int, digits: int = 15) -> mpmath.mpf:
        """The value at t with `digits` correct significant digits, however small it is.

        mpmath prints at its own precision, which this leaves alone: see the digits with
        ``mpmath.nstr(value, digits)``.
        """
        self._sequence.field.require_numbers("evalf")
        steps, digits = whole_number(t, "t", 0), whole_number(digits, "digits", 1)
        return balls.evaluate(self._sequence, steps, digits)

    def text(self) -> str:
        """The whole formula as plain text, in SymPy's syntax."""
        return formula_text(self._written)

    def python(self, name: str | None = None) -> str:
        """The source of a Python function of t and any symbols, which returns exact fractions."""
        return code.python(
            self._sequence, name or self._kind, LEFT_SIDES[self._kind], self.conditions
        )

    def verify(self, expr: Any = None) -> Verdict:
        """Prove this formula against the chain built from the definition, or test your own."""
        if expr is not None:
            return verify(expr, self._question, self._kind)
        return verify(self.expr, self._question, self._kind, partial(term_forms, self._question))

    def __eq__(self, other: object) -> bool:
        return (
            self._sequence == other._sequence if isinstance(other, ClosedForm) else NotImplemented
        )

    def __hash__(self) -> int:
        return hash(self._sequence)

    def __reduce__(self) -> tuple[Any, ...]:
        return ClosedForm, (self._sequence, self._question, self._kind)

    def _opening(self) -> Iterable[Block]:
        return opening(self._question)

    def _summary(self) -> str | None:
        return summary(self._sequence)

    def __repr__(self) -> str:
        if short := self._summary():
            return f"<ClosedForm: {short}; see .expr, .text() or .latex()>"
        return self.text() + f", if {conditions_text(self.conditions)}" * bool(self.conditions)

    def _repr_latex_(self) -> str:
        return self._displayed("")

    def _displayed(self, left: str) -> str:
        if short := self._summary():
            return rf"${left} {'=' * bool(left)} \text{{{short}}}$"
        proviso = rf"\quad \text{{if }} {conditions_latex(self.conditions)}" * bool(self.conditions)
        equation = Equation(left, self._written, proviso, "=" * bool(left))
        return rf"$\displaystyle {on_screen(equation)}$"


def is_symbolic(value: object) -> bool:
    """Whether `value` is a SymPy expression with a symbol in it."""
    return isinstance(value, sympy.Expr) and bool(value.free_symbols)
