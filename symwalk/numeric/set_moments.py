"""Moments, and the law of the last node, from the sum over a bundle's sets in floats.

Nothing is subtracted within a term, so each has a small relative error however stiff the chain.
Only the signed sum cancels.
"""

from __future__ import annotations

import numpy as np

from symwalk.numeric import censoring
from symwalk.numeric.elimination import relative_error
from symwalk.numeric.matrices import floats
from symwalk.sums.terms import Bundle, Share, regrouped


def work(bundle: Bundle, order: int) -> float:
    """The float_work for each set."""
    return 300.0 * max(order, 1) ** 2


def sums(bundle: Bundle, order: int, share: Share, backend: str | None = None) -> np.ndarray:
    """The limit, then  sum of w a (I - Q)^-j b  for j = 1 ... order; and below, their errors.

    The bundle's own weight is included. An error is inf where floats cannot hold the terms.
    """
    return _summed(bundle, order, False, share)


def last_states(bundle: Bundle, share: Share, backend: str | None = None) -> np.ndarray:
    """For a bundle of cover time that has sets: the chance that each state is the last target.

    The shape is (2, len(bundle)), with the errors in row 1. The chance is that of each single node
    of `bundle.members[state]`, and includes the start's. Shares add up. If the start is the only
    target there are no sets, and all chances are 0.
    """
    raise NotImplementedError


def _summed(bundle: Bundle, order: int, exits: bool, share: Share) -> np.ndarray:
    found = np.zeros((3, order + 1))
    with np.errstate(all="ignore"):
        for batch in regrouped(bundle.batches(share), 1 << 16):
            found += censoring.totals(bundle, batch, order, exits)
    [weight] = floats([bundle.weight])
    return np.array([weight * found[0], abs(weight) * found[1] * relative_error(len(bundle))])
