"""The true sequence of a definition, and the order of a recurrence for it."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from typing import NamedTuple

from symwalk.algebra.field import Field, Scalar, converted
from symwalk.definition import Combination, Occupation, TimeDefinition, Watch
from symwalk.limits import limit, require
from symwalk.verify import automaton, watching


class Truth(NamedTuple):
    """For a time, P(T > t). If `horizon` is set, the values are right only up to that t.

    The sequence less some constant satisfies a recurrence of the order `order`. A value takes about
    `arcs` multiplications, and is `bits` longer than the last.
    """

    values: Callable[[], Iterator[Scalar]]
    order: int
    arcs: int
    bits: float
    horizon: int | None


def truth_of(definition: TimeDefinition | Occupation, most_arcs: float, merge: bool) -> Truth:
    """From chains of at most so many arcs. To `merge` their states lowers the order."""
    if isinstance(definition, Combination):
        share = most_arcs / len(definition.parts)
        return _combined(definition, [truth_of(part, share, merge) for part in definition.parts])
    if isinstance(definition, Watch):
        system = watching.build(definition, most_arcs / 4)
    else:
        system = automaton.build(definition, most_arcs)
    if merge and system.horizon is None:
        system = system.merged()
    plain = Truth(system.values, len(system.rows), system.arcs, system.bits, system.horizon)
    if isinstance(definition, Occupation) or not definition.given_finite:
        return plain
    if system.horizon is not None:
        require("proof_work", 2 * limit("proof_work"), "Verifying a conditional law this large")
    finite = system.chance_of_leaving()
    return plain._replace(values=lambda: (1 - (1 - tail) / finite for tail in system.values()))


def _combined(whole: Combination, parts: Sequence[Truth]) -> Truth:
    """With its constant, a part has the order r + 1.

    A product of such sequences has the product of those orders. The generating function of a sum's
    PMF is the product of the parts', each of degree r at most.
    """
    field, orders = whole.field, [part.order for part in parts]

    def values() -> Iterator[Scalar]:
        owners = zip(whole.parts, parts, strict=True)
        streams = [_in_field(field, owner.field, part.values()) for owner, part in owners]
        if whole.how == "sum":
            return reduce(_tail_of_sum, streams)
        return map(_RULES[whole.how], zip(*streams, strict=False))

    order = sum(orders) if whole.how in ("sum", "count") else math.prod(r + 1 for r in orders) - 1
    horizon = min((part.horizon for part in parts if part.horizon is not None), default=None)
    arcs = sum(part.arcs for part in parts) + (10 * order if whole.how == "sum" else 0)
    return Truth(values, order, arcs, max(part.bits for part in parts), horizon)


_RULES: dict[str, Callable[[Sequence[Scalar]], Scalar]] = {
    "minimum": math.prod,
    "maximum": lambda tails: 1 - math.prod(1 - tail for tail in tails),
    "count": lambda tails: sum(1 - tail for tail in tails),
}


def _in_field(field: Field, old: Field, values: Iterator[Scalar]) -> Iterator[Scalar]:
    return (converted(field, old, value) for value in values)


def _tail_of_sum(first: Iterator[Scalar], second: Iterator[Scalar]) -> Iterator[Scalar]:
    """P(T + U > t) = P(T > t) + sum over s <= t of P(T = s) P(U > t - s)."""
    before, pmf, tails = 1, [], []
    for tail, other in zip(first, second, strict=False):
        pmf.append(before - tail)
        tails.append(other)
        before = tail
        yield tail + sum(p * later for p, later in zip(pmf, reversed(tails), strict=True))
