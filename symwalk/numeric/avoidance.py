"""The chance that a walk has avoided each of many small sets of nodes.

For a large reversible chain, one eigendecomposition gives the resolvent G(x) = (x I - M)^-1. The
renewal equation then gives the transform of the chance to have avoided a set S:

    R(x) = (1 - G_zS G_SS^-1 1) / (x - 1).

Its poles lie in [-1, 1], so the value at t is the integral of x^t R(x) round that interval. With
x = e^s, and x = -e^s, those are two inverse Laplace transforms. The trapezoid rule on Talbot's
contour, with the parameters of Weideman (SIAM J. Numer. Anal. 44, 2006), takes them at any t.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, combinations_with_replacement

import numpy as np

from symwalk.chain import Row, Rows, balanced_law
from symwalk.limits import require
from symwalk.numeric import matrices
from symwalk.numeric.batches import Block
from symwalk.numeric.curve import EPSILON
from symwalk.numeric.schedule import SPENT, schedule
from symwalk.progress import track
from symwalk.questions.terms import Bundle

Nodes = tuple[int, ...]

_POINTS = 32  # on each contour
_WINDOW = 1.25  # Times within this ratio share a contour.
_EARLIEST = 64  # Before this, the two contours would meet.
_QUADRATURE = 1e-12  # bounds |rule - r^t| for every r in [-1, 1]
_WORST_SPREAD = 1e4  # Past this, stepping is the more accurate.
_CELLS = 1 << 22


class Avoidance:
    """`chance[S]` at each of rising `steps`, for the sorted tuples S; `error` bounds each."""

    def __init__(self, rows: Rows, start: Row, sets: Iterable[Nodes], steps: np.ndarray) -> None:
        distinct = sorted(set(sets), key=lambda nodes: (len(nodes), nodes))
        job = f"The chances of {len(distinct)} sets at {len(steps)} times"
        require("matrix_entries", len(distinct) * len(steps) / 10, job, "Take fewer times")
        weights = _reversing_weights(rows) if steps[0] >= _EARLIEST else None
        origin = matrices.vector(start, len(rows))
        # The coefficients of the powers add up to at most this, in size.
        spread = np.inf if weights is None else np.sqrt((origin**2 / weights).sum())
        if weights is not None and spread < _WORST_SPREAD:
            values = _by_renewal(matrices.matrix(rows).toarray(), weights, origin, distinct, steps)
            self.error = spread * (_QUADRATURE + 8 * EPSILON * (steps + len(rows)))
        else:
            values, relative = _by_stepping(Block(Bundle(rows, start)), distinct, steps)
            self.error = relative * values.max(1) + 2 * SPENT + EPSILON
        self.chance = dict(zip(distinct, np.clip(values, 0, 1).T, strict=True))

    def __call__(self, *nodes: int) -> np.ndarray:
        """The chance that none of `nodes` has been visited."""
        return self.chance[key(nodes)]

    def all_visited(self, nodes: Sequence[int]) -> np.ndarray:
        """The chance that every one of `nodes` has been; 0 where rounding could account for it."""
        chance = 1 + sum((-1) ** len(some) * self.chance[some] for some in subsets(nodes))
        return np.where(chance > self.error * (2 ** len(nodes) - 1), chance, 0)


def key(nodes: Iterable[int]) -> Nodes:
    """A set of nodes as `Avoidance` names it."""
    return tuple(sorted(set(nodes)))


def subsets(nodes: Sequence[int]) -> Iterator[Nodes]:
    """The non-empty subsets."""
    ordered = key(nodes)
    return (some for size in range(len(ordered)) for some in combinations(ordered, size + 1))


def _by_stepping(
    block: Block, sets: Sequence[Nodes], steps: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    work = 5 * len(sets) * schedule(block.size, block.arcs, steps, batched=True).work
    require("float_work", work, "Stepping the singles and pairs", "Use sample(size)")
    counts = np.ones((block.size, len(sets)), np.uint8)
    for column, nodes in enumerate(sets):
        counts[nodes, column] = 0
    return block.values(counts, steps)


def _reversing_weights(rows: Rows) -> np.ndarray | None:
    """The stationary law, if the chain is irreducible and exactly reversible."""
    law = balanced_law(rows, 0)
    if law is None or len(law) < len(rows):
        return None
    result = matrices.floats(law.values())
    return result if result.min() > 1e-100 else None


def contour(t: float) -> tuple[np.ndarray, np.ndarray]:
    """Points s in the upper half plane and weights w with  f(t) = Im sum of w e^(st) F(s)."""
    angle = (np.arange(_POINTS // 2) + 0.5) * 2 * np.pi / _POINTS
    cot = 1 / np.tan(0.6407 * angle)
    shape = 0.5017 * angle * cot - 0.6122 + 0.2645j * angle
    slope = 0.5017 * (cot - 0.6407 * angle * (1 + cot**2)) + 0.2645j
    return _POINTS / t * shape, 2 / t * slope


def _by_renewal(
    m: np.ndarray, weights: np.ndarray, origin: np.ndarray, sets: Sequence[Nodes], steps: np.ndarray
) -> np.ndarray:
    # G_ij / pi_j = sum over k of f_k(i) f_k(j) / (x - r_k). The term of r = 1 is kept apart: it is
    # the same for all i and j, and would swamp the rest.
    root = np.sqrt(weights)
    roots, vectors = np.linalg.eigh(root[:, None] * m / root)
    roots, f = np.maximum(roots[:-1], -1), vectors[:, :-1] / root[:, None]

    windows = np.floor(np.log(steps) / np.log(_WINDOW))
    latest = _WINDOW ** (np.unique(windows) + 1)
    s, w = (np.array(part) for part in zip(*map(contour, latest), strict=True))
    gaps = np.hstack([np.expm1(s), -np.exp(s) - 1]).ravel()  # x - 1, on both contours
    poles = 1 / (gaps + (1 - roots)[:, None])
    poles = np.hstack([poles.real, poles.imag])

    def green(products: np.ndarray) -> np.ndarray:
        real, imaginary = np.hsplit(products @ poles, 2)
        return real + 1j * imaginary

    require("float_work", 4 * len(sets) * poles.size, "The singles and pairs", "Take fewer times")
    from_start = green(f * (origin @ f))
    values = np.empty((len(steps), len(sets)))
    for columns, members in track(
        _groups(sets, len(gaps)), len(sets), "Solving", lambda g: len(g[1])
    ):
        size = members.shape[1]
        z = np.empty((size, size, len(members), len(gaps)), complex)
        for i, j in combinations_with_replacement(range(size), 2):
            z[i, j] = z[j, i] = green(f[members[:, i]] * f[members[:, j]])
        transform = _transform(z, from_start[members.T], gaps).reshape(len(members), len(s), 2, -1)
        for k, window in enumerate(np.unique(windows)):
            t = steps[windows == window, None]
            rule = w[k] * np.exp(s[k] * (t + 1))
            positive, negative = ((rule @ transform[:, k, side].T).imag for side in (0, 1))
            values[windows == window, columns] = positive + np.where(t % 2, negative, -negative)
    return values


def _transform(z: np.ndarray, from_start: np.ndarray, gaps: np.ndarray) -> np.ndarray:
    """R(x), from Z = G / pi - 1/(x - 1) on the set and from the start."""
    size = len(z)
    # With h the transforms of first hitting S at each node, and R = (1 - sum h) / (x - 1), the
    # renewal equation reads  R = h Z[:, j] - Z[start, j]  for each j in S. Taking the first of
    # these equations from the others leaves a symmetric system.
    a = z[1:, 1:] - z[1:, :1] - z[:1, 1:] + z[0, 0]
    edge = z[0, 1:] - z[0, 0]
    away = from_start[1:] - from_start[0]
    own, offset = z[0, 0].copy(), from_start[0].copy()
    for k in range(size - 1):  # Gaussian elimination, which leaves Schur complements
        own -= edge[k] * edge[k] / a[k, k]
        offset -= edge[k] * away[k] / a[k, k]
        factor = a[k + 1 :, k] / a[k, k]
        edge[k + 1 :] -= factor * edge[k]
        away[k + 1 :] -= factor * away[k]
        a[k + 1 :] -= factor[:, None] * a[k]
    return (own - offset) / (1 + gaps * own)


def _groups(sets: Sequence[Nodes], points: int) -> list[tuple[slice, np.ndarray]]:
    """Runs of sets of one size, short enough to solve at once."""
    groups, first = [], 0
    while first < len(sets):
        size = len(sets[first])
        run = [
            s for s in sets[first : first + 1 + _CELLS // (8 * points * size**2)] if len(s) == size
        ]
        groups.append((slice(first, first + len(run)), np.array(run)))
        first += len(run)
    return groups
