"""Which times are reached by stepping, and which by squaring a dense matrix."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from symwalk.numeric.curve import EPSILON

ALTERNATIVE = "Use approximate(times), bounds(times) or sample(size) (--method)"
SPENT = 1e-24
"""A walk with less mass than this is not followed further."""

_LARGEST_SQUARED = 3000  # states


class Schedule(NamedTuple):
    """The first `stepped` times are stepped to. `work` counts vectorised multiplications."""

    stepped: int
    work: float


def schedule(states: int, arcs: int, steps: np.ndarray, batched: bool) -> Schedule:
    """The cheapest split of rising `steps` for one term."""
    step = arcs + 2 * states if batched else 8 * (arcs + states) + 30_000
    stepping = np.concatenate([[0], steps + 1.0]) * step
    if states > _LARGEST_SQUARED or not len(steps):
        return Schedule(len(steps), stepping[-1])
    late = np.arange(len(steps), -1, -1)
    bits = int(steps[-1]).bit_length()
    squaring = bits * (states**3 / 3 + 1000 + late * (states**2 + 100.0)) * (late > 0)
    stepped = int(np.argmin(stepping + squaring))
    return Schedule(stepped, (stepping + squaring)[stepped])


def gamma(roundings: np.ndarray) -> np.ndarray:
    """The most by which so many roundings change a product, as a fraction of the result."""
    return np.expm1(np.minimum(1.01 * EPSILON * roundings, 600))


def by_squaring(start: np.ndarray, q: np.ndarray, end: np.ndarray, steps: np.ndarray) -> np.ndarray:
    """start q^t end  for each t in `steps` and each of a stack of matrices q."""
    rows = np.tile(start, (len(q), len(steps), 1))
    for bit in range(int(steps[-1]).bit_length()):
        if bit:
            q = q @ q
            q[q < 1e-150] = 0  # Subnormal numbers are slow.
            np.minimum(q, 1, out=q)
        chosen = np.flatnonzero(steps >> bit & 1)
        rows[:, chosen] = rows[:, chosen] @ q
    return rows @ end


def squaring_roundings(states: int, steps: np.ndarray) -> np.ndarray:
    """Each squaring doubles the relative error that the matrix had, and adds its own."""
    return (steps + 1.0) * (states + 4) + 64 * states
