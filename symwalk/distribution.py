"""The law of a random time."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import sympy
from flint import fmpq

from symwalk.algebra import balls
from symwalk.algebra.field import Scalar
from symwalk.algebra.numbers import rational, whole_number
from symwalk.algebra.recurrent import Recurrent
from symwalk.closed_form import ClosedForm, is_symbolic
from symwalk.errors import ArgumentError
from symwalk.exact.formula import closed_form
from symwalk.exact.generating import generating_function, generating_value
from symwalk.exact.moments import Moments, moments
from symwalk.exact.values import values
from symwalk.questions.question import Time
from symwalk.verify.proof import verify
from symwalk.verify.verdict import Verdict

KINDS = ("cdf", "pmf", "ccdf")
_LATEST_STEPPED = 256  # Quantiles past this t are found from the closed form.


class Distribution:
    """The law of a number of steps T, such as `Walk.hitting_time` returns.

    Nothing is computed until it is asked for. If the walk may never stop, the law is defective:
    `probability()` is below 1 and `mean()` is ``oo``.

    >>> import networkx as nx, symwalk as sw
    >>> T = sw.Walk(nx.complete_graph(4)).cover_time(0)
    >>> T.mean(), T.cdf(5), T.median()
    (11/2, 50/81, 5)
    >>> T.formula("cdf")
    1 - 3*(2/3)**t + 3*(1/3)**t - KroneckerDelta(t, 0)
    """

    def __init__(self, question: Time) -> None:
        self._question = question
        self._field = question.chain.field
        self._formulas: dict[str, ClosedForm] = {}
        self._known: Moments | None = None

    def __repr__(self) -> str:
        return f"<Distribution: {self._question}>"

    def cdf(self, t: int | sympy.Expr) -> sympy.Expr:
        """P(T <= t): exact for a whole number t, and the formula for a SymPy symbol."""
        if is_symbolic(t):
            return self.formula("cdf")(t)
        [tail] = self._tails(whole_number(t, "t"))
        return self._field.to_sympy(1 - tail)

    def pmf(self, t: int | sympy.Expr) -> sympy.Expr:
        """P(T = t): exact for a whole number t, and the formula for a SymPy symbol."""
        if is_symbolic(t):
            return self.formula("pmf")(t)
        step = whole_number(t, "t")
        before, now = self._tails(step - 1, step)
        return self._field.to_sympy(before - now)

    def ccdf(self, t: int | sympy.Expr) -> sympy.Expr:
        """P(T > t): exact for a whole number t, and the formula for a SymPy symbol."""
        if is_symbolic(t):
            return self.formula("ccdf")(t)
        [tail] = self._tails(whole_number(t, "t"))
        return self._field.to_sympy(tail)

    def formula(self, kind: str = "cdf") -> ClosedForm:
        """The closed form in t of the ``"cdf"``, ``"pmf"`` or ``"ccdf"``."""
        if _checked_kind(kind) not in self._formulas:
            self._formulas[kind] = ClosedForm(self._sequence(kind), self._question, kind)
        return self._formulas[kind]

    def verify(self, expr: Any = None, kind: str = "cdf") -> Verdict:
        """Prove symwalk's formula, or prove or refute your own `expr` in `symwalk.t`."""
        if expr is None:
            return self.formula(kind).verify()
        return verify(expr, self._question.definition(), _checked_kind(kind))

    def probability(self) -> sympy.Expr:
        """P(T < oo)."""
        if self._question.definition().surely_stops():
            return sympy.S.One
        return self._field.to_sympy(1 - self._moments(1).never)

    def mean(self) -> sympy.Expr:
        """E[T]."""
        return self.moment(1)

    def variance(self) -> sympy.Expr:
        """E[T^2] - E[T]^2, or ``oo`` if the law is defective."""
        never, raw = self._moments(2)
        return sympy.oo if never else self._field.to_sympy(raw[2] - raw[1] ** 2)

    def moment(self, order: int = 1) -> sympy.Expr:
        """The raw moment E[T^order]."""
        order = whole_number(order, "The order of a moment", 0)
        if not order:
            return sympy.S.One
        never, raw = self._moments(order)
        return sympy.oo if never else self._field.to_sympy(raw[order])

    def icdf(self, q: Any) -> sympy.Expr:
        """The least t with P(T <= t) >= q, or ``oo`` if there is none."""
        level = _checked_level(q)
        most = rational(self.probability())
        if level > most:
            return sympy.oo
        if level == most > 0:  # Reached only if the law has a last step.
            pmf = self._sequence("pmf")
            return sympy.oo if pmf.modes else sympy.Integer(len(pmf.corrections) - 1)
        last = 16
        while last <= _LATEST_STEPPED:
            reached = [1 - tail >= level for tail in self._tails(*range(last + 1))]
            if reached[-1]:
                return sympy.Integer(reached.index(True))
            last *= 4
        gap = self._sequence("cdf") - Recurrent.constant(self._field, level)
        return sympy.Integer(_first(lambda t: balls.enclose(gap, t, 2) >= 0))

    def median(self) -> sympy.Expr:
        """The least t with P(T <= t) >= 1/2."""
        return self.icdf(fmpq(1, 2))

    def pgf(self, z: Any) -> sympy.Expr:
        """The generating function, the sum of P(T = t) z^t, as a rational function of z."""
        if isinstance(z, sympy.Expr) and not z.is_Number:
            return generating_function(self._sequence("pmf"), z)
        try:
            return self._field.to_sympy(generating_value(self._sequence("pmf"), self._field(z)))
        except ValueError:
            raise ArgumentError(f"z must be a number or a SymPy symbol, not {z!r}.") from None
        except ZeroDivisionError:
            raise ArgumentError(
                f"The generating function has a pole at {z}. Take |z| <= 1."
            ) from None

    @cached_property
    def _tail(self) -> Recurrent:
        return closed_form(self._question)

    def _sequence(self, kind: str) -> Recurrent:
        if kind == "ccdf":
            return self._tail
        cdf = Recurrent.constant(self._field, 1) - self._tail
        return cdf if kind == "cdf" else cdf - cdf.delayed()

    def _table(self, times: Sequence[int]) -> dict[str, Sequence[sympy.Expr]]:
        """The exact PMF and CDF at many times, in one pass."""
        steps = sorted({*times, *(t - 1 for t in times)})
        tail, exact = dict(zip(steps, self._tails(*steps), strict=True)), self._field.to_sympy
        return {
            "pmf": [exact(tail[t - 1] - tail[t]) for t in times],
            "cdf": [exact(1 - tail[t]) for t in times],
        }

    def _tails(self, *times: int) -> list[Scalar]:
        """P(T > t) at rising times, from the closed form if that is at hand."""
        steps = [t for t in times if t >= 0]
        if "_tail" in self.__dict__ or not steps:
            found = [self._tail[t] for t in steps]
        else:
            found = values(self._question, steps)
        return [self._field(1)] * (len(times) - len(steps)) + found

    def _moments(self, order: int) -> Moments:
        if self._known is None or (len(self._known.raw) <= order and not self._known.never):
            self._known = moments(self._question, order)
        return self._known


def _checked_kind(kind: str) -> str:
    if kind not in KINDS:
        raise ArgumentError(f"kind must be 'cdf', 'pmf' or 'ccdf', not {kind!r}.")
    return kind


def _checked_level(q: Any) -> fmpq:
    try:
        if 0 <= (level := rational(q)) <= 1:
            return level
    except ValueError:
        pass
    raise ArgumentError(f"A quantile needs a probability from 0 to 1, not {q!r}.")


def _first(holds: Callable[[int], bool]) -> int:
    """The least t >= 0 of a condition that, once true, stays true."""
    low, high = -1, 1
    while not holds(high):
        low, high = high, 2 * high
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if holds(middle) else (middle, high)
    return high
