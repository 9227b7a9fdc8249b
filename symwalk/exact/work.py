"""The terms of a question, made small, weighed against the limits and counted off."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from flint import fmpq

from symwalk.algebra.field import Field, Scalar
from symwalk.chain import Row, arcs, pattern
from symwalk.exact.budget import Budget
from symwalk.limits import limit, require
from symwalk.question import Question
from symwalk.sums.building import added
from symwalk.sums.symmetry import numbered
from symwalk.sums.terms import Bundle

_WORTH_LUMPING = 24  # states
_LUMPING_EFFORT = 3_000_000  # arcs looked at
_PRIME = 2**31 - 1


def matrix_cost(field: Field, bundle: Bundle) -> float:
    """The work of one dense term: the cube of its size, and more if its numbers are long."""
    size, bits = max(len(bundle), 16), bits_per_step(field, bundle)
    return size**3 * max(1, size * bits / 1000) * field.swell(len(bundle) * bits)


def require_room(field: Field, bundle: Bundle, job: str, alternative: str) -> None:
    """Refuse a dense term that FLINT might not find the memory for."""
    entries = len(bundle) ** 2
    Budget(field, job, alternative).hold(entries * bits_per_step(field, bundle) / 16, entries)


def digits_after(field: Field, bundle: Bundle, steps: int) -> float:
    """About how many digits an exact value takes after so many steps."""
    bits = min(steps, 1e30) * bits_per_step(field, bundle)
    return bits * math.log10(2) * field.swell(bits)


def bits_per_step(field: Field, bundle: Bundle) -> float:
    """How fast the exact values of a bundle grow."""
    return field.bits([p for _, _, p in arcs(bundle.rows)])


def weigh(
    question: Question, name: str, cost: Callable[[Bundle], float], job: str, alternative: str
) -> float:
    """Refuse `job` if the terms, at `cost` each, are past the limit `name`; else count them."""
    count = work = 0.0
    for many, bundle in question.sizes(limit(name) / 16**3, alternative):
        count += many
        work += many * cost(lumped(bundle))
        require(name, work, f"{job} of the {question}", alternative)
    return count


def lumped(bundle: Bundle) -> Bundle:
    """A single term with the states merged that have the same future, as on a hypercube."""
    if bundle.sets or len(bundle) < _WORTH_LUMPING:
        return bundle

    def by_block(row: Row) -> dict[int, Scalar]:
        return added((block[v], p) for v, p in row.items())

    end = bundle.end_column
    rounds = 1 + _LUMPING_EFFORT // (len(bundle) + 10 * bundle.arcs)
    kinds = numbered([str(b) for b in end])
    guess = _likely_blocks(bundle, kinds, rounds)
    if guess is None:
        return bundle
    block = numbered([f"{kind} {b}" for kind, b in zip(kinds, guess, strict=True)])
    for _ in range(rounds):
        rows = [by_block(row) for row in bundle.rows]
        finer = numbered([f"{b} {sorted(r.items())}" for b, r in zip(block, rows, strict=True)])
        if finer == block:
            one_each = list({b: u for u, b in enumerate(block)}.values())
            ends = {block[u]: end[u] for u in one_each}
            kept = [rows[u] for u in one_each]
            return replace(bundle, rows=kept, start=by_block(bundle.start), end=ends)
        if max(finer) > 0.6 * len(bundle):
            break
        block = finer
    return bundle


def _likely_blocks(bundle: Bundle, kinds: list[int], rounds: int) -> list[int] | None:
    """The same refinement modulo a prime, as a quick start; None if it comes to nothing."""
    chances = [p for row in bundle.rows for p in row.values()]
    distinct = {id(p): p for p in chances}
    if not all(isinstance(p, fmpq) for p in distinct.values()):
        return kinds
    residues = {
        key: int(p.p % _PRIME) * pow(int(p.q % _PRIME) or 1, -1, _PRIME) % _PRIME
        for key, p in distinct.items()
    }
    weights, steps = np.array([residues[id(p)] for p in chances], np.int64), pattern(bundle.rows)
    block, rng = np.array(kinds), np.random.default_rng(0)
    for _ in range(rounds):
        count = block.max() + 1
        marks = rng.integers(_PRIME, size=count)[block]
        running = np.concatenate([[0], np.cumsum(weights * marks[steps.indices] % _PRIME)])
        sums = np.diff(running[steps.indptr]) % _PRIME
        found, block = np.unique(block * _PRIME + sums, return_inverse=True)
        if len(found) == count:
            return block.tolist()
        if len(found) > 0.6 * len(bundle) + 1:
            break
    return None
