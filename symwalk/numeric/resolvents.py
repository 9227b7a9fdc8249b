"""The sum over the sets for cover time of  w a (x - Q)^-1 b,  at many complex points x.

On a reversible chain Q is similar to a symmetric matrix. Off the real line, x less that matrix has
a definite imaginary part, so it can be eliminated in any order, and sets can share their stages.
"""

from __future__ import annotations

from functools import partial

import numpy as np

from symwalk.chain import balanced_law
from symwalk.numeric import backends, matrices
from symwalk.numeric.censoring import System
from symwalk.numeric.prefixes import eliminated
from symwalk.progress import track
from symwalk.sums.dominating import DominatingSets
from symwalk.sums.terms import Bundle, Share, regrouped
from symwalk.sums.tree import Tree

_TOGETHER = 1 << 16  # sets
_JOB = "Summing on the contours"


def applies(bundle: Bundle) -> bool:
    """Whether these are the sets of a `Tree`, on a chain that is connected and reversible."""
    law = balanced_law(bundle.rows, 0) if Tree.holds(bundle.sets) else None
    return (
        law is not None and len(law) == len(bundle) and matrices.floats(law.values()).min() > 1e-100
    )


def sums(bundle: Bundle, points: np.ndarray, compiled: bool, share: Share) -> np.ndarray:
    """The sum at each point, without the bundle's own weight."""
    sets, n = bundle.sets, len(bundle)
    assert isinstance(sets, DominatingSets)
    tree, system = Tree.of(sets), System(bundle, sets.sizes)
    states = tree.states
    scale = np.sqrt(matrices.vector(balanced_law(bundle.rows, 0) or {}, n) * sets.sizes)[states]
    q = system.q[np.ix_(states, states)]
    table = np.column_stack([np.sqrt(q * q.T), system.end[states] * scale / scale[-1]])
    # The diagonal of q takes a pause as a step to a twin, which this puts right.
    pause = matrices.matrix(bundle.rows).diagonal() - matrices.vector(bundle.twins, n)
    shifts = points - pause[states, None]
    if compiled:
        from symwalk.numeric.compiled_contour import totals

        found = backends.on_all_cores(partial(totals, table, shifts, tree), share, _JOB)
        return system.start[sets.root] * found

    found = np.zeros(len(points), complex)
    tables = np.repeat(table[..., None], len(points), -1).astype(complex)
    batches = regrouped(bundle.batches(share), _TOGETHER)
    count = sets.estimate(1e9) / share.parts
    for weights, counts in track(batches, count, _JOB, lambda batch: len(batch.weights)):
        kept = counts[states] / tree.sizes[:, None]
        for some, terms in eliminated(tables, kept, partial(_stage, shifts)):
            found += (terms[0, 0] * weights[some].astype(float)).sum(-1)
    return system.start[sets.root] * found


def _stage(shifts: np.ndarray, k: int, table: np.ndarray, kept: np.ndarray) -> np.ndarray:
    """A `Stage`, on the axes (row, column, point, set). The last one leaves the term."""
    row = table[0, 1:] * (kept / (shifts[k, :, None] - kept * table[0, 0]))
    if len(table) == 1:
        return row[None]
    rest = table[1:, 1:]
    rest += table[1:, :1] * row
    return rest
