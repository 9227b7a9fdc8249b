"""The elimination of `resolvents.py`, compiled. Each lane holds one point of the contours."""

from __future__ import annotations

import numpy as np

from symwalk.numeric.compiled_sets import runs
from symwalk.numeric.jit import kernel
from symwalk.numeric.lanes import LANES, load, spread, store
from symwalk.sums.terms import Share
from symwalk.sums.tree import Tree


def totals(table: np.ndarray, shifts: np.ndarray, tree: Tree, share: Share) -> np.ndarray:
    """The sum over one share of the sets, at each point. The points fill whole sets of lanes."""
    groups = np.stack([shifts.real, shifts.imag], 1).reshape(len(table), 2, -1, LANES)
    groups = np.ascontiguousarray(groups.transpose(2, 0, 1, 3))
    found = np.zeros((len(groups), 2, LANES))
    for run in runs(tree, share):
        run.weights[0] *= run.avoided[0].any()  # The empty set has no term.
        for group, sums in zip(groups, found, strict=True):
            _eliminate(table, group, tree.sizes, *run, sums)
    return (found[:, 0] + 1j * found[:, 1]).ravel()


@kernel
def _eliminate(
    first: np.ndarray,
    shifts: np.ndarray,
    sizes: np.ndarray,
    avoided: np.ndarray,
    forks: np.ndarray,
    weights: np.ndarray,
    found: np.ndarray,
) -> None:
    """Add the terms of a run to `found`.

    Before position k is decided, the upper triangle and b are ``table[source[k]]``, by row, column
    and real or imaginary part.
    """
    n = len(sizes)
    table, source = np.empty((n, n, n + 1, 2, LANES)), np.zeros(n, np.int64)
    total_re = total_im = spread(0.0)
    for i in range(n):
        for j in range(i, n + 1):
            store(table, (0, i, j, 0), spread(first[i, j]))
            store(table, (0, i, j, 1), spread(0.0))

    for x in range(len(weights)):
        for k in range(forks[x], n):
            s = source[k]
            if avoided[x, k] == sizes[k]:
                source[k + 1] = s
                continue
            kept = spread((sizes[k] - avoided[x, k]) / sizes[k])
            re = load(shifts, (k, 0)) - kept * load(table, (s, k, k, 0))
            im = kept * load(table, (s, k, k, 1)) - load(shifts, (k, 1))
            scale = (kept if k < n - 1 else spread(weights[x])) / (re * re + im * im)
            re, im = re * scale, im * scale  # kept / pivot
            if k == n - 1:
                a, b = load(table, (s, k, n, 0)), load(table, (s, k, n, 1))
                total_re, total_im = total_re + (a * re - b * im), total_im + (a * im + b * re)
                break
            source[k + 1] = k + 1
            for i in range(k + 1, n):
                a, b = load(table, (s, k, i, 0)), load(table, (s, k, i, 1))
                f, g = a * re - b * im, a * im + b * re
                for j in range(i, n + 1):
                    a, b = load(table, (s, k, j, 0)), load(table, (s, k, j, 1))
                    new_re = load(table, (s, i, j, 0)) + f * a - g * b
                    new_im = load(table, (s, i, j, 1)) + f * b + g * a
                    store(table, (k + 1, i, j, 0), new_re)
                    store(table, (k + 1, i, j, 1), new_im)
    store(found, (0,), load(found, (0,)) + total_re)
    store(found, (1,), load(found, (1,)) + total_im)
