"""The law of a time on a family of graphs, as formulas in n and t."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import mpmath
import sympy
from sympy import Expr

from symwalk.algebra.atoms import t as time
from symwalk.algebra.finite_sum import with_plain_sums
from symwalk.algebra.numbers import rational, to_rational, whole_number
from symwalk.closed_form import is_symbolic
from symwalk.distribution import CoverDistribution, Distribution, checked_kind
from symwalk.errors import ArgumentError
from symwalk.families.blocks import Block, K
from symwalk.formula import Formula
from symwalk.limits import require
from symwalk.render.document import Paragraph, say
from symwalk.render.text import text
from symwalk.verify.verdict import Verdict

Signed = Sequence[tuple[int, Block]]
"""A tail, as a signed sum of the tails of blocks."""

_SIZES_TRIED = 6


@dataclass(frozen=True, eq=False, repr=False)
class FamilyLaw:
    """The CDF, PMF, tail and mean of a time, in the size n of the graph.

    Once n is a number, every other method of `Distribution` works too, through the general engine.
    """

    _family: Any
    _method: str
    _nodes: tuple[Expr, ...]
    _blocks: Signed
    _at_zero: Expr = sympy.S.Zero

    def __repr__(self) -> str:
        return f"<FamilyLaw: {self}>"

    def __str__(self) -> str:
        nodes = " to ".join(map(str, self._nodes))
        return f"{self._method.replace('_', ' ')} from {nodes} on {self._family}"

    def cdf(self, t: int | Expr) -> Expr:
        """P(T <= t)."""
        return self._at("cdf", t)

    def pmf(self, t: int | Expr) -> Expr:
        """P(T = t)."""
        return self._at("pmf", t)

    def ccdf(self, t: int | Expr) -> Expr:
        """P(T > t)."""
        return self._at("ccdf", t)

    def mean(self) -> Expr:
        """E[T]."""
        mean = sympy.Add(*(sign * block.mean() for sign, block in self._blocks))
        if mean.is_Rational:
            return to_rational(rational(mean))
        return mean if mean.has(sympy.harmonic) else sympy.factor(mean)

    def probability(self) -> Expr:
        """P(T < oo), which is 1 on a connected graph."""
        return sympy.S.One

    def formula(self, kind: str = "cdf") -> FamilyFormula:
        """The formula in n and t of the ``"cdf"``, ``"pmf"`` or ``"ccdf"``."""
        return FamilyFormula(self, checked_kind(kind))

    def subs(self, symbol: sympy.Symbol, value: object) -> FamilyLaw:
        """The law with a value for a symbol."""
        number = value if is_symbolic(value) else whole_number(value, str(symbol))
        family = type(self._family)(self._family.n.subs(symbol, number))
        return getattr(family, self._method)(*(node.subs(symbol, number) for node in self._nodes))

    def verify(self, expr: Any = None, kind: str = "cdf") -> Verdict:
        """Prove the formula, or your own `expr`, for all t; for a symbolic n, at a few sizes."""
        formula = self.formula(kind).expr if expr is None else expr
        n = self._family.n
        if not n.is_Symbol or self._symbols != {n}:
            return self._engine.verify(formula, kind)
        first = max([self._family.least, *(node + 1 for node in self._nodes if node.is_Integer)])
        for size in range(first, first + _SIZES_TRIED):
            at_size = formula.subs(n, size) if isinstance(formula, sympy.Basic) else formula
            verdict = self.subs(n, size).verify(at_size, kind)
            if not verdict:
                return replace(verdict, reason=f"with {n} = {size}. {verdict.reason}".strip())
        reason = f"proved for all t with {n} = {first} ... {size}, which is no proof for all {n}"
        return replace(verdict, status="checked", reason=reason)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or not hasattr(CoverDistribution, name):
            raise AttributeError(name)
        return getattr(self._engine, name)

    @property
    def _symbols(self) -> set[sympy.Symbol]:
        return sympy.Tuple(self._family.n, *self._nodes).free_symbols

    @cached_property
    def _engine(self) -> Distribution:
        if self._symbols:
            names = ", ".join(sorted(map(str, self._symbols)))
            raise ArgumentError(f"This needs a number for {names}. Give one with subs().")
        return getattr(self._family.walk, self._method)(*map(int, self._nodes))

    def _at(self, kind: str, t: int | Expr) -> Expr:
        if is_symbolic(t):
            return self._in_symbols(kind, t)
        step = whole_number(t, "t")
        if self._symbols and step >= 0:
            return self._in_symbols(kind, sympy.Integer(step))
        tail = self._tail_at(step)
        above = self._tail_at(step - 1) if kind == "pmf" else 1
        return to_rational(tail if kind == "ccdf" else above - tail)

    def _tail_at(self, t: int) -> Any:
        if t < 0:
            return 1
        size = int(self._family.n)
        require("digits", t * len(str(size)), "This exact value", "Use formula().evalf(t)")
        require("exact_work", t * (t + size), "This exact value", "Use formula().evalf(t)")
        return sum(sign * rational(block.tail_at(t)) for sign, block in self._blocks)

    def _in_symbols(self, kind: str, t: Expr) -> Expr:
        if kind == "pmf":
            drop = sympy.Add(*(sign * block.drop(t) for sign, block in self._blocks))
            expr = sympy.Piecewise((self._at_zero, sympy.Eq(t, 0)), (drop, True))
        else:
            tail = sympy.Add(*(sign * block.tail(t) for sign, block in self._blocks))
            expr = tail if kind == "ccdf" else 1 - tail
        taken = {symbol.name for symbol in expr.free_symbols}
        name = next((name for name in "kjim" if name not in taken), "k_0")
        return expr.xreplace({K: sympy.Symbol(name, integer=True, positive=True)})


@dataclass(frozen=True, repr=False)
class FamilyFormula(Formula):
    """A formula in n and t, with the methods of a `ClosedForm`."""

    _law: FamilyLaw
    _kind: str

    @property
    def expr(self) -> Expr:
        """The formula as a SymPy expression."""
        return self(time)

    def __call__(self, t: int | Expr) -> Expr:
        return self._law._at(self._kind, t)

    def evalf(self, t: int, digits: int = 15) -> mpmath.mpf:
        """The value at t to `digits` digits; n must be a number."""
        return self._law._engine.formula(self._kind).evalf(t, digits)

    def python(self, name: str | None = None) -> str:
        """The source of a Python function of t; n must be a number."""
        return self._law._engine.formula(self._kind).python(name)

    def text(self) -> str:
        """The formula as plain text."""
        return text(self._written)

    def verify(self) -> Verdict:
        """See `FamilyLaw.verify`."""
        return self._law.verify(kind=self._kind)

    __repr__ = text

    @property
    def _written(self) -> Expr:
        return with_plain_sums(self.expr)

    def _opening(self) -> list[Paragraph]:
        return [say("Let $T$ be the @. Then", str(self._law))]

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self.latex()}$"
