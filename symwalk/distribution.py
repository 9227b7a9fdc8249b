"""The law of a random time."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np
import sympy
from flint import fmpq

from symwalk.algebra.conditions import conditions
from symwalk.algebra.numbers import rational, whole_number
from symwalk.closed_form import ClosedForm, is_symbolic
from symwalk.errors import ArgumentError, TooLargeError
from symwalk.exact.generating import converges, exact_point, generating_function, generating_value
from symwalk.law import Law
from symwalk.limits import limit, require, set_limits
from symwalk.numeric import cover_curves
from symwalk.numeric.curve import Curve, checked_grid
from symwalk.questions.cover import Cover
from symwalk.questions.question import Time
from symwalk.questions.sharing import Executor
from symwalk.render import plots
from symwalk.render.derivation import Derivation, Findings, derivation
from symwalk.verify.proof import verify
from symwalk.verify.verdict import Verdict

KINDS = ("cdf", "pmf", "ccdf")
_AT_ONCE = 5e5  # of formula_work


class Distribution:
    """The law of a number of steps T, such as `Walk.hitting_time` returns.

    Nothing is computed until it is asked for. If the walk may never stop, the law is defective:
    `probability()` is below 1 and `mean()` is ``oo``.

    Where a method takes an `executor`, a `concurrent.futures` executor or a Dask client shares the
    sum over sets. Exact results do not depend on how it is split.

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
        self._law = Law(question)
        self._formulas: dict[str, ClosedForm] = {}

    def __repr__(self) -> str:
        return f"<Distribution: {self._question}>"

    def _repr_latex_(self) -> str | None:
        """The CDF, if that takes no time to derive."""
        try:
            with set_limits(formula_work=min(_AT_ONCE, limit("formula_work"))):
                return self.formula()._displayed(r"\Pr(T \le t)")
        except TooLargeError:
            return None

    @property
    def conditions(self) -> tuple[sympy.Basic, ...]:
        """With symbols, the inequations under which no edge vanishes, and so moments hold."""
        return conditions(self._field, self._question.weights())

    # Exact values and formulas

    def cdf(self, t: int | sympy.Expr, *, executor: Executor = None) -> sympy.Expr:
        """P(T <= t): exact for a whole number t, and the formula for a SymPy symbol."""
        return self._at("cdf", t, executor)

    def pmf(self, t: int | sympy.Expr, *, executor: Executor = None) -> sympy.Expr:
        """P(T = t): exact for a whole number t, and the formula for a SymPy symbol."""
        return self._at("pmf", t, executor)

    def ccdf(self, t: int | sympy.Expr, *, executor: Executor = None) -> sympy.Expr:
        """P(T > t): exact for a whole number t, and the formula for a SymPy symbol."""
        return self._at("ccdf", t, executor)

    def _at(self, kind: str, t: int | sympy.Expr, executor: Executor) -> sympy.Expr:
        if is_symbolic(t):
            return self.formula(kind, executor=executor)(t)
        return self._table([whole_number(t, "t")], [kind], executor)[kind][0]

    def _table(
        self, times: Sequence[int], kinds: Sequence[str], executor: Executor = None
    ) -> dict[str, Sequence[sympy.Expr]]:
        """Exact values at many times, in one pass."""
        steps = sorted({*times, *(t - 1 for t in times if "pmf" in kinds)})
        tail = dict(zip(steps, self._law.tails(steps, executor), strict=True))

        def value(kind: str, t: int) -> sympy.Expr:
            above = tail[t - 1] if kind == "pmf" else 1
            return self._field.to_sympy(tail[t] if kind == "ccdf" else above - tail[t])

        return {kind: [value(kind, t) for t in times] for kind in kinds}

    def formula(self, kind: str = "cdf", *, executor: Executor = None) -> ClosedForm:
        """The closed form in t of the ``"cdf"``, ``"pmf"`` or ``"ccdf"``."""
        if checked_kind(kind) not in self._formulas:
            sequence = self._law.sequence(kind, executor)
            self._formulas[kind] = ClosedForm(sequence, self._question, kind)
        return self._formulas[kind]

    def verify(self, expr: Any = None, kind: str = "cdf") -> Verdict:
        """Prove symwalk's formula, or prove or refute your own `expr` in `symwalk.t`."""
        if expr is None:
            return self.formula(kind).verify()
        return verify(expr, self._question, checked_kind(kind))

    def probability(self) -> sympy.Expr:
        """P(T < oo)."""
        return self._field.to_sympy(self._law.probability())

    def mean(self, *, executor: Executor = None) -> sympy.Expr:
        """E[T]."""
        return self.moment(1, executor=executor)

    def variance(self, *, executor: Executor = None) -> sympy.Expr:
        """E[T^2] - E[T]^2, or ``oo`` if the law is defective."""
        never, raw = self._law.moments(2, executor)
        return sympy.oo if never else self._field.to_sympy(raw[2] - raw[1] ** 2)

    def moment(self, order: int = 1, *, executor: Executor = None) -> sympy.Expr:
        """The raw moment E[T^order]."""
        order = whole_number(order, "The order of a moment", 0)
        if not order:
            return sympy.S.One
        never, raw = self._law.moments(order, executor)
        return sympy.oo if never else self._field.to_sympy(raw[order])

    def icdf(self, q: Any) -> sympy.Expr:
        """The least t with P(T <= t) >= q, exactly, or ``oo`` if there is none."""
        quantile = self._law.quantile(_checked_level(q))
        return sympy.oo if quantile == math.inf else sympy.Integer(quantile)

    def median(self) -> sympy.Expr:
        """The least t with P(T <= t) >= 1/2."""
        return self.icdf(fmpq(1, 2))

    def pgf(self, z: Any) -> sympy.Expr:
        """The generating function, the sum of P(T = t) z^t, as a rational function of z."""
        point = exact_point(z)
        pmf = self._law.sequence("pmf")
        if point.is_number and not converges(pmf, point):
            raise ArgumentError(f"The generating function diverges at {z}. Take |z| <= 1.")
        if point.is_Rational:
            return self._field.to_sympy(generating_value(pmf, self._field(point)))
        return generating_function(pmf, point)

    # Floats

    def curve(
        self, times: Iterable[int], *, executor: Executor = None, backend: str | None = None
    ) -> Curve:
        """The exact law at `times` in floats, with a bound on their error.

        The times may be few and huge. `backend` is ``"numpy"`` or ``"numba"``; by default Numba is
        used if it is installed and the job is large.
        """
        grid = checked_grid(times)
        cdf, error = self._law.float_cdf(grid.steps, executor, backend)
        return grid.curve(cdf, 2 * error, "exact")  # A PMF is the difference of two values.

    def sample(self, size: int, rng: np.random.Generator | int | None = None) -> np.ndarray:
        """`size` simulated times: integers or, if some walk never stops, floats with ``inf``."""
        size = whole_number(size, "size", 0)
        require("sample_steps", 10 * size, "This sample", "Take a smaller one")
        try:
            generator = np.random.default_rng(rng)
        except (TypeError, ValueError):
            raise ArgumentError(f"rng must be a seed or a NumPy Generator, not {rng!r}.") from None
        times = self._law.sample(size, generator)
        return times.astype(np.int64) if np.isfinite(times).all() else times

    def simulate(
        self,
        times: Iterable[int],
        size: int = 10_000,
        rng: np.random.Generator | int | None = None,
        confidence: float = 0.95,
    ) -> Curve:
        """The curve of a sample. With this `confidence`, its `band` holds the whole true CDF.

        The band is that of the Dvoretzky-Kiefer-Wolfowitz inequality.
        """
        grid, level = checked_grid(times), float(_checked_level(confidence))
        drawn = np.sort(self.sample(whole_number(size, "size", 1), rng))
        width = math.sqrt(math.log(2 / (1 - level)) / (2 * size)) if level < 1 else 1
        label = f"simulated ({size} walks, {100 * level:g}% band)"
        return grid.curve(np.searchsorted(drawn, grid.steps, "right") / size, min(width, 1), label)

    # For readers

    def explain(self, kind: str = "cdf") -> Derivation:
        """The derivation, from the graph to the verdict. Large parts are summarised."""
        form = self.formula(kind)
        first = self._question.definition().earliest()
        early = self._law.tails(list(range(first, first + 2 * len(self._question.chain))))
        first += next((i for i, tail in enumerate(early) if tail != 1), 0)
        times = range(max(first - 1, 0), first + 7)
        table = {"t": times, **self._table(times, ["pmf", "cdf"])}
        moments = {
            "variance": self.variance(),
            "mean": self.mean(),
            "probability": self.probability(),
        }
        return derivation(
            Findings(
                self._question, kind, form._sequence, form.conditions, table, moments, form.verify()
            )
        )

    def plot(
        self,
        times: Iterable[int] | str | None = None,
        kind: str = "cdf",
        *,
        method: str | Sequence[str] = "exact",
        size: int = 10_000,
        rng: np.random.Generator | int | None = 0,
        ax: plots.Axes | None = None,
    ) -> plots.Axes:
        """Plot the ``"cdf"``, ``"pmf"`` or ``"ccdf"`` on `ax` or a new figure; return the Axes.

        `method` is one or several of ``"exact"`` and ``"sample"``, which simulates `size` walks;
        and for cover time ``"approximate"``, ``"paper"``, ``"all-pairs"`` and ``"bounds"``. By
        default, the times span the law.
        """
        if isinstance(times, str):  # As in plot("pmf")
            return self.plot(None, times, method=method, size=size, rng=rng, ax=ax)
        methods = list(map(str, method if isinstance(method, list | tuple | set) else [method]))
        if checked_kind(kind) == "pmf" and "bounds" in methods:
            raise ArgumentError("The bounds are for the CDF. Plot that, or leave them out.")
        self._field.require_numbers("A plot")
        if times is None:  # A round stride could meet a periodic PMF only where it is 0.
            span = self._law.span(1000 if kind == "pmf" else 300)
            times = range(0, span.stop, sympy.nextprime(span.step + 1) if span.step > 1 else 1)
        steps = np.unique(checked_grid(times).t)
        curves = {m: self._curve_by(m, steps, size, rng) for m in methods if m != "bounds"}
        band = self._estimates("bounds").bounds(steps) if "bounds" in methods else None
        return plots.plot_law(plots.axes(ax), str(self._question), kind, steps, curves, band)

    def _curve_by(self, method: str, times: Iterable[int], size: int, rng: Any) -> Curve:
        if method in ("exact", "sample"):
            return self.curve(times) if method == "exact" else self.simulate(times, size, rng)
        if method not in ("approximate", *cover_curves.METHODS):
            known = "exact, sample, approximate, paper, all-pairs or bounds"
            raise ArgumentError(f"There is no method {method!r}. Use {known}.")
        return self._estimates(method).approximate(
            times, method.replace("approximate", "conditional")
        )

    def _estimates(self, method: str) -> CoverDistribution:
        if not isinstance(self, CoverDistribution):
            raise ArgumentError(
                f"The method {method} is for plain cover time. Use curve or sample."
            )
        return self


class CoverDistribution(Distribution):
    """The law of a cover time, with estimates for graphs past the reach of the exact sum."""

    _question: Cover

    def approximate(
        self,
        times: Iterable[int],
        method: str = "conditional",
        order: Iterable[Hashable] | None = None,
    ) -> Curve:
        """An approximate curve, whose `error` is its greatest distance from `bounds`.

        ``"paper"`` is the paper's product over neighbouring pairs of nodes, in the given `order` or
        in one found automatically. ``"all-pairs"`` is the form in its appendix. The default is far
        closer than either; `docs/large-graphs.md` describes it.
        """
        if method not in cover_curves.METHODS:
            raise ArgumentError(f"method must be one of {cover_curves.METHODS}, not {method!r}.")
        if order is not None and (method != "paper" or not isinstance(order, Iterable)):
            raise ArgumentError("order is a list of nodes, and goes with method='paper'.")
        states = None if order is None else list(map(self._question.chain.index, order))
        grid = checked_grid(times)
        lower, upper, cdf = cover_curves.estimate(self._question, grid.steps, method, states)
        error = np.maximum(upper - cdf, cdf - lower).max(initial=0)
        return grid.curve(cdf, error, f"approximate ({method})")

    def bounds(self, times: Iterable[int]) -> tuple[np.ndarray, np.ndarray]:
        """Lower and upper bounds on P(T <= t), from single nodes and pairs."""
        grid = checked_grid(times)
        lower, upper, _ = cover_curves.estimate(self._question, grid.steps, None)
        return grid.pick(lower), grid.pick(upper)

    def mean_bounds(self) -> tuple[float, float]:
        """Matthews' lower and upper bounds on E[T], from mean hitting times."""
        if not self._question.definition().surely_stops() and self.probability() != 1:
            return math.inf, math.inf
        return cover_curves.mean_bounds(self._question)


def checked_kind(kind: str) -> str:
    """`kind`, if it names one of the three sequences of a law."""
    if kind not in KINDS:
        raise ArgumentError(f"kind must be 'cdf', 'pmf' or 'ccdf', not {kind!r}.")
    return kind


def _checked_level(q: Any) -> fmpq:
    try:
        if 0 <= (level := rational(q)) <= 1:
            return level
    except ValueError:
        pass
    raise ArgumentError(f"Give a probability from 0 to 1, not {q!r}.")
