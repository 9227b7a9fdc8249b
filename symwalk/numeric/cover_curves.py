"""Bounds and approximations for a cover question, over every start that it may have."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from symwalk.errors import ArgumentError
from symwalk.numeric import bounds
from symwalk.numeric.approximation import Approximation, Conditional, PairProduct
from symwalk.numeric.avoidance import Avoidance
from symwalk.numeric.cover_events import CoverEvents
from symwalk.numeric.matrices import floats
from symwalk.questions.cover import Cover

METHODS = ("conditional", "paper", "all-pairs")


class Estimate(NamedTuple):
    """Values of the CDF."""

    lower: np.ndarray
    upper: np.ndarray
    approximate: np.ndarray


def estimate(
    question: Cover, steps: np.ndarray, method: str | None, order: Sequence[int] | None = None
) -> Estimate:
    """The bounds at rising `steps`, and the approximation of that name, if any."""
    total = np.zeros((3, len(steps)))
    for chance, events in _starts(question):
        ready = (steps >= len(events.targets)) & events.possible
        if ready.any():
            total[:, ready] += chance * (
                _from_root(events, steps[ready], method, order) if events.targets else 1
            )
    lower, upper, approximate = np.clip(total, 0, 1)
    return Estimate(
        np.maximum.accumulate(lower), _never_falling(upper), _never_falling(approximate)
    )


def mean_bounds(question: Cover) -> tuple[float, float]:
    """Matthews' bounds, for a walk that surely covers."""
    parts = (
        p * np.array(bounds.matthews(events)) for p, events in _starts(question) if events.targets
    )
    lower, upper = sum(parts, np.zeros(2)).tolist()
    return lower, upper


def _starts(question: Cover) -> Iterator[tuple[float, CoverEvents]]:
    question.chain.field.require_numbers("An estimate")
    for root, chance in zip(question.start, floats(question.start.values()), strict=True):
        yield chance, CoverEvents(question.chain.rows, root, question.targets)


def _from_root(
    events: CoverEvents, steps: np.ndarray, method: str | None, order: Sequence[int] | None
) -> np.ndarray:
    exact = method == "conditional" and events.is_ring  # There the lower bound is attained.
    plan = None if method is None or exact else _plan(events, method, order)
    sets = [*bounds.sets(events), *(plan.sets() if plan else ())]
    missed = Avoidance(events.rows, {events.root: 1}, sets, steps)
    lower, upper = bounds.cdf_bounds(events, missed)
    with np.errstate(all="ignore"):  # 0/0 means that a node is not yet in reach.
        values = np.nan_to_num(plan.cdf(missed), nan=0, posinf=1) if plan else lower
    return np.array(
        [lower, upper, np.clip(values, lower, upper) if method == "conditional" else values]
    ).clip(0, 1)


def _plan(events: CoverEvents, method: str, order: Sequence[int] | None) -> Approximation:
    if method == "conditional":
        return Conditional(events)
    if method == "all-pairs":
        return PairProduct.of_all_pairs(events.targets)
    if order is None:
        return PairProduct.along(events.neighbour_order())
    position = {u: i for i, u in enumerate(events.states)}
    nodes = [position.get(u, -1) for u in order if position.get(u) != events.root]
    if sorted(nodes) != events.targets:
        raise ArgumentError(
            "order must list each node to be covered once; the start may be left out."
        )
    return PairProduct.along(nodes)


def _never_falling(values: np.ndarray) -> np.ndarray:
    return np.minimum.accumulate(values[::-1])[::-1]
