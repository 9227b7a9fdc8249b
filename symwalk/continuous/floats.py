"""Curves and quantiles in continuous time, from the ticks' curve or from the closed form."""

from __future__ import annotations

import math
from contextlib import suppress

import numpy as np
import sympy
from flint import fmpq

from symwalk.algebra import exponential
from symwalk.algebra.recurrent import Recurrent
from symwalk.continuous.times import ContinuousCurve
from symwalk.errors import TooLargeError
from symwalk.numeric import poisson
from symwalk.numeric.curve import EPSILON
from symwalk.numeric.matrices import floats
from symwalk.solver import Solver
from symwalk.sums.sharing import Executor

_PRECISION = 1e-10  # of a quantile, relatively


def function(solver: Solver, kind: str, executor: Executor = None) -> Recurrent:
    """The derivatives at 0 of the "cdf", "pdf" or "ccdf"."""
    ticks = solver.sequence("ccdf" if kind == "ccdf" else "cdf", executor)
    found = exponential.at_ticks(ticks, solver.question.clock)
    return exponential.derivative(found) if kind == "pdf" else found


def curve(
    solver: Solver, times: np.ndarray, executor: Executor = None, backend: str | None = None
) -> ContinuousCurve:
    solver.field.require_numbers("A curve")
    [clock] = floats([solver.question.clock])
    if clock * times.max(initial=0) > poisson.EVERY_TICK:
        with suppress(TooLargeError):
            cdf, pdf = (
                np.array(exponential.floats(function(solver, kind, executor), times.tolist()))
                for kind in ("cdf", "pdf")
            )
            return ContinuousCurve(times, cdf.clip(0, 1), pdf.clip(0), 4 * EPSILON, "exact")
    estimated = []

    def ticks(steps: np.ndarray) -> tuple[np.ndarray, float]:
        cdf, error, is_estimate = solver.float_cdf(steps, executor, backend)
        estimated.append(is_estimate)
        return cdf, error

    cdf, slopes, error = poisson.mixed(ticks, clock * times)
    return ContinuousCurve(times, cdf, clock * slopes, error, "exact", any(estimated))


def quantile(solver: Solver, level: fmpq) -> float:
    """The least t with P(T <= t) >= level, or inf."""
    solver.field.require_numbers("A quantile")
    if level <= 1 - solver.tails([0])[0]:
        return 0.0
    if level >= solver.probability():
        return math.inf
    [q], [clock] = floats([level]), floats([solver.question.clock])
    low, high = 0.0, 16 / clock
    while clock * high < 1e6 * poisson.EVERY_TICK**2:
        found = curve(solver, np.array([high]))
        if found.cdf[0] + found.error >= q:
            break
        low, high = high, 4 * high
    for _ in range(12):
        times = np.linspace(low, high, 33)
        found = curve(solver, times)
        below, above = times[found.cdf + found.error < q], times[found.cdf - found.error > q]
        if not len(above) or (below.max(initial=low), above[0]) == (low, high):
            break
        low, high = below.max(initial=low), above[0]
        if high - low < _PRECISION * high:
            return float(low + high) / 2
    return _by_formula(solver, level, low, high)


def _by_formula(solver: Solver, level: fmpq, low: float, high: float) -> float:
    field = solver.field
    gap = function(solver, "cdf") - Recurrent(field, (field(level),))

    def reached(t: float) -> bool:
        return exponential.evaluate(gap, sympy.Rational(t), 2) >= 0

    while not reached(high):
        low, high = high, 2 * high
    while high - low > _PRECISION * high:
        middle = (low + high) / 2
        low, high = (low, middle) if reached(middle) else (middle, high)
    return float(low + high) / 2
