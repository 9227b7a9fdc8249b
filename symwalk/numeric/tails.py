"""P(T > t) in floats, with a bound on the error.

Every product here is of non-negative numbers, so after k roundings a term is off by a factor of at
most 1 + gamma(k). Only the signed sum of the terms can cancel, and the bound is therefore gamma(k)
times the sum of their sizes.
"""

from __future__ import annotations

import importlib.util
import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial

import numpy as np

from symwalk.algebra.numbers import balanced_sum
from symwalk.errors import ArgumentError, MissingExtraError
from symwalk.limits import limit, require
from symwalk.numeric import batches, single
from symwalk.numeric.curve import EPSILON
from symwalk.numeric.matrices import floats
from symwalk.numeric.schedule import FLUSHED, schedule
from symwalk.progress import track
from symwalk.question import Question
from symwalk.sums.sharing import Executor, in_shares
from symwalk.sums.terms import WHOLE, Batch, Bundle, Share, regrouped

_WORTH_COMPILING = 3e8  # Less work than this is done before Numba has loaded.
_CELLS = 1 << 21  # The most values that one batch records.
_SUMMING = 64  # roundings, at most, in adding up the parts pairwise
_HEAVIEST = 10**30  # A term with a greater weight cancels against the others to no digits at all.


def tails(
    question: Question,
    steps: np.ndarray,
    alternative: str,
    executor: Executor = None,
    backend: str | None = None,
) -> tuple[np.ndarray, np.ndarray]:
    """The question's sequence at rising `steps` >= 0, and a bound on the error of each value.

    A refusal advises `alternative`.
    """
    count = work = 0.0
    job = f"The curve of the {question}"
    for many, bundle in question.sizes(limit("float_work") / (100 * (len(steps) + 10))):
        count += many
        if bundle.sets or count > 1:  # One walk alone may well die out early, and is watched.
            work += many * schedule(len(bundle), bundle.arcs, steps, bool(bundle.sets)).work
            require("float_work", work, job, alternative)
    stepper = _stepper(backend, work > _WORTH_COMPILING)
    share_of = partial(_share, question, steps, stepper, count, limit("float_work"), alternative)
    value, error = balanced_sum(in_shares(share_of, count, executor))
    return value, error


def _stepper(backend: str | None, worth_compiling: bool) -> batches.Stepper:
    """The kernel of that name, or else the faster one for the job."""
    if backend not in (None, "numpy", "numba"):
        raise ArgumentError(f"backend must be 'numpy', 'numba' or None, not {backend!r}.")
    if backend == "numba" or (backend is None and worth_compiling):
        if importlib.util.find_spec("numba"):
            from symwalk.numeric.compiled import step_with_numba

            return step_with_numba
        if backend:
            raise MissingExtraError.of("The numba backend", "fast")
    return batches.step_with_numpy


def _share(
    question: Question,
    steps: np.ndarray,
    stepper: batches.Stepper,
    count: float,
    most_work: float,
    alternative: str,
    share: Share,
) -> np.ndarray:
    def parts(bundle: Bundle) -> Iterator[tuple[int, np.ndarray]]:
        if abs(bundle.weight) > _HEAVIEST:
            yield 1, np.array([np.zeros(len(steps)), np.full(len(steps), np.inf)])
            return
        [weight] = floats([bundle.weight])
        size = max(abs(weight), FLUSHED)
        if bundle.sets:
            block = batches.Block(bundle)
            alone = share != WHOLE or stepper is batches.step_with_numpy  # NumPy holds the GIL.
            threads = 1 if alone else _cores()
            work = partial(block.sums, steps, stepper)
            sums = _threaded(
                work,
                regrouped(bundle.batches(share), max(64, min(8192, _CELLS // len(steps)))),
                threads,
            )
        else:
            sums = iter([(1, single.sums(bundle, steps, most_work, alternative))])
        for terms, (value, error) in sums:
            yield (
                terms,
                np.array([weight * value, size * (error + _SUMMING * EPSILON * abs(value))]),
            )

    everything = (part for bundle in question.shared_bundles(share) for part in parts(bundle))
    tracked = track(everything, count / share.parts, "Stepping", size=lambda part: part[0])
    return balanced_sum((part for _, part in tracked), np.zeros((2, len(steps))))


def _threaded(
    work: Callable[[Batch], np.ndarray], items: Iterable[Batch], threads: int
) -> Iterator[tuple[int, np.ndarray]]:
    """The size of each batch and its result, in order, with only a few batches in memory."""
    waiting: deque[tuple[int, Future[np.ndarray]]] = deque()
    with ThreadPoolExecutor(threads) as pool:
        for batch in items:
            waiting.append((len(batch.weights), pool.submit(work, batch)))
            if len(waiting) > 4 * threads:
                size, future = waiting.popleft()
                yield size, future.result()
        yield from ((size, future.result()) for size, future in waiting)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
