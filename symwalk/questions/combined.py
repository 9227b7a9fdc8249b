"""Sums, minima and maxima of independent times, from the terms of each.

    P(min > t) = P(T > t) P(U > t)
    P(max > t) = P(T > t) + P(U > t) - P(min > t)
    P(T + U > t) = P(T > t) + sum over s <= t of  P(T = s) P(U > t - s)

Each right side is bilinear in the terms, and a product or a convolution of killed walks is one.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Literal

from symwalk.advice import SAMPLE
from symwalk.algebra.field import Scalar, converted
from symwalk.chain import Row
from symwalk.definition import Combination
from symwalk.errors import ArgumentError
from symwalk.exact.moments import moments
from symwalk.question import Moments, Question, Time
from symwalk.questions.fixed import Fixed
from symwalk.sums.building import added, followed, in_field, singles, times
from symwalk.sums.symmetry import numbered
from symwalk.sums.terms import Bundle

How = Literal["sum", "minimum", "maximum"]
_ROUNDS = 12  # of splitting, before a term is left as it is


@dataclass(frozen=True, eq=False)
class Combined(Time):
    """`chain` is the first time's, over the field of both."""

    how: How
    first: Time
    second: Time

    @classmethod
    def of(cls, how: How, first: Time, second: Time) -> Combined:
        return cls(first.chain.including(second.chain.field.symbols), {}, how, first, second)

    @property
    def parts(self) -> tuple[Question, ...]:
        return self.first, self.second

    @property
    def is_whole(self) -> bool:
        return self.first.is_whole and self.second.is_whole

    def require_whole(self) -> None:
        if self.how != "sum" and not self.is_whole:  # It has no moments either.
            raise ArgumentError(
                f"The {self} needs rewards that are whole numbers from 0 up. Scale them, or use "
                "sample(size)."
            )
        super().require_whole()

    def bundles(self) -> Iterator[Bundle]:
        ours, theirs = (self._terms(part, part.bundles()) for part in self._in_order())
        kept, at_once = list(theirs), self.chain.field(1)  # In the end, P(T = 0)
        # Each pair of a sum holds its first term too, and so all of them hold most of P(T > t).
        rest = 1 - sum(other.weight for other in kept) if self.how == "sum" else 1
        for term in ours:
            if rest and self.how != "minimum":
                yield replace(term, weight=rest * term.weight)
            yield from (self._pair(term, other) for other in kept)
            at_once -= term.weight * sum(term.start.values())
        if self.how == "maximum":
            yield from kept
        elif self.how == "sum" and at_once:
            yield from (replace(other, weight=at_once * other.weight) for other in kept)

    def sizes(
        self, enough: float, alternative: str = f"Use {SAMPLE}"
    ) -> Iterator[tuple[float, Bundle]]:
        """The first term of each bundle stands for the others."""
        ours, theirs = (
            [
                (many, term)
                for many, bundle in part.sizes(enough, alternative)
                for term in islice(self._terms(part, [bundle]), 1)
            ]
            for part in self._in_order()
        )
        yield from (*ours, *theirs)
        yield from ((m * k, self._pair(one, other)) for m, one in ours for k, other in theirs)

    def _in_order(self) -> tuple[Time, Time]:
        """In a sum, a time whose terms are killed walks, with all ones for b, comes first."""
        self.require_whole()
        if self.how != "sum":
            return self.first, self.second
        for first, second in ((self.first, self.second), (self.second, self.first)):
            if first.has_plain_terms:
                return first, second
        raise ArgumentError(
            f"The {self} has no formula or curve, as both parts hold a return after a cover. Use "
            "mean(), variance() or sample(size)."
        )

    @property
    def has_plain_terms(self) -> bool:
        return self.first.has_plain_terms and self.second.has_plain_terms

    def _terms(self, part: Time, bundles: Iterable[Bundle]) -> Iterator[Bundle]:
        terms = map(_lumped, singles(bundles))
        return (in_field(self.chain.field, part.chain.field, term) for term in terms)

    def _pair(self, term: Bundle, other: Bundle) -> Bundle:
        if self.how == "sum":
            return followed(term, other)
        both = times(term, other)
        return both if self.how == "minimum" else replace(both, weight=-both.weight)

    def moments(self, order: int) -> Moments | None:
        if self.how != "sum":
            return None
        (lost, ours), (also_lost, theirs) = (self._moments_of(p, order) for p in self.parts)
        if never := 1 - (1 - lost) * (1 - also_lost):
            return Moments(never, [1])
        raw = [
            sum(math.comb(k, j) * ours[j] * theirs[k - j] for j in range(k + 1))
            for k in range(order + 1)
        ]
        return Moments(never, raw)

    def _moments_of(self, part: Question, order: int) -> Moments:
        never, raw = moments(part, order)
        never, *raw = (converted(self.chain.field, part.chain.field, x) for x in (never, *raw))
        return Moments(never, raw)

    @property
    def horizon(self) -> float:
        return min(self.first.horizon, self.second.horizon)

    def definition(self) -> Combination:
        parts = [self.first.definition(), self.second.definition()]
        return Combination(self.chain.field, self.how, parts)

    def weights(self) -> list[Scalar]:
        field = self.chain.field
        return [converted(field, p.chain.field, w) for p in self.parts for w in p.weights()]

    def __str__(self) -> str:
        return f"{self.how} of {' and '.join(self._named())}"

    def _named(self) -> Iterator[str]:
        for part in self.parts:
            if isinstance(part, Combined) and part.how == self.how:
                yield from part._named()
            else:
                yield str(part) if isinstance(part, Fixed) else f"({part})"


def _lumped(term: Bundle) -> Bundle:
    """The same sequence, with one state for those that have the same future.

    Products multiply the states, so a die's five other faces had better be one. Classes are split
    until the members of each have the same b, and the same chance to step into each class.
    """

    def by_class(row: Row) -> Row:
        return added((classes[v], p) for v, p in row.items())

    classes = numbered(term.end_column)
    for _ in range(_ROUNDS):
        rows = list(map(by_class, term.rows))
        finer = numbered((c, frozenset(row.items())) for c, row in zip(classes, rows, strict=True))
        if len(set(finer)) == len(term):
            break
        if finer == classes:
            kept = list(dict(zip(classes, rows, strict=True)).values())
            end = None if term.end is None else {classes[u]: b for u, b in term.end.items()}
            return Bundle(kept, by_class(term.start), term.weight, end)
        classes = finer
    return term
