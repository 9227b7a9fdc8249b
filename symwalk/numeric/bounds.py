"""Rigorous bounds on cover time, from single nodes and pairs.

Below, Hunter's inequality: for any tree on the nodes, the chance to have missed some node is at
most the sum of the chances to have missed each, less those to have missed both ends of an edge.
Above: a cover visits both nodes of every pair.
"""

from __future__ import annotations

from itertools import combinations

import numpy as np

from symwalk.chain import surely_reaching
from symwalk.limits import require
from symwalk.numeric.avoidance import Avoidance, Nodes, key
from symwalk.numeric.cover_events import CoverEvents, Pair, heaviest_tree, mean_hitting_times
from symwalk.numeric.curve import EPSILON

_ALL_PAIRS = 40  # With up to so many nodes, every pair is tried, and each t gets its best tree.


def pairs(events: CoverEvents) -> list[Pair]:
    """The pairs that the bounds use."""
    needed = events.needed
    if len(needed) <= _ALL_PAIRS:
        return list(combinations(needed, 2))
    return events.tree + events.hardest_pairs(len(needed))


def sets(events: CoverEvents) -> list[Nodes]:
    """The sets whose avoidance the bounds need."""
    return [(v,) for v in events.needed] + [key(pair) for pair in pairs(events)]


def cdf_bounds(events: CoverEvents, missed: Avoidance) -> tuple[np.ndarray, np.ndarray]:
    """Lower and upper bounds, widened by the error of the floats."""
    needed = events.needed
    if len(needed) > _ALL_PAIRS:
        overlap = sum(missed(i, j) for i, j in events.tree)
    else:
        table = np.array([[missed(i, j) for j in needed] for i in needed]).T
        overlap = np.array([sum(both[edge] for edge in heaviest_tree(both)) for both in table])
    total = sum(missed(v) for v in needed)
    slack = 2 * len(needed) * (missed.error + EPSILON * (1 + total))
    upper = np.min([missed.all_visited(nodes) for nodes in sets(events)], axis=0)
    return 1 - total + overlap - slack, upper + 6 * missed.error + 4 * EPSILON


def matthews(events: CoverEvents) -> tuple[float, float]:
    """Matthews' bounds on the mean, for a walk that surely covers its targets.

    With k targets it is at most H_k times the longest mean hitting time. For any k of the targets,
    it is at least H_k times the shortest among them and the start; they are picked farthest first.
    """
    needed = events.needed
    h, error = _hitting_times(events)
    harmonic = np.cumsum(1 / np.arange(1, len(needed) + 1))
    among, from_root = h[needed], h[events.root]
    gaps, least, lower = from_root.copy(), np.inf, 0.0
    for weight in harmonic:
        u = int(gaps.argmax())
        least = min(least, gaps[u])
        lower = max(lower, least * weight)
        gaps = np.minimum(gaps, np.minimum(among[u], among[:, u]))
    upper = max(among.max(), from_root.max()) * harmonic[-1]
    return float(lower / (1 + error)), float(upper / (1 - error) if error < 1 else np.inf)


def _hitting_times(events: CoverEvents) -> tuple[np.ndarray, float]:
    """The mean times from each state to each needed target, and a bound on their relative error.

    If (I - Q) h is within a factor 1 +- e of 1, so is h of the true means, as (I - Q)^-1 >= 0.
    """
    m, needed = events.matrix, events.needed
    if len(surely_reaching(events.rows, events.root)) == len(m) - 1:
        h = mean_hitting_times(m)[:, needed]
    else:
        require("float_work", len(needed) * len(m) ** 3, "Matthews' bounds for a reducible chain")
        h = np.full((len(m), len(needed)), np.inf)
        for column, v in enumerate(needed):
            sure = surely_reaching(events.rows, v)
            system = np.eye(len(sure)) - m[np.ix_(sure, sure)]
            h[v, column], h[sure, column] = 0, np.linalg.solve(system, np.ones(len(sure)))
    finite = np.where(np.isfinite(h), h, 0)
    residual = np.where(finite != 0, finite - m @ finite - 1, 0)
    rounding = ((m > 0).sum(1).max() + 4) * EPSILON * abs(finite).max() + len(m) * EPSILON
    return h, float(abs(residual).max() + 2 * rounding)
