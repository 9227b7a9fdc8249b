"""A time that is not random, such as the 1 of T + 1."""

from __future__ import annotations

from dataclasses import dataclass

from symwalk.algebra.field import RATIONALS
from symwalk.chain import Chain
from symwalk.definition import Watch
from symwalk.question import Moments, Time
from symwalk.sums.building import delayed
from symwalk.sums.terms import Bundle


@dataclass(frozen=True, eq=False)
class Fixed(Time):
    steps: int

    @classmethod
    def of(cls, steps: int) -> Fixed:
        stay = {0: RATIONALS(1)}
        return cls(Chain((0,), (stay,), RATIONALS), stay, steps)

    def bundles(self) -> list[Bundle]:
        return [delayed(RATIONALS, Bundle([], {}), self.steps)] if self.steps else []

    def moments(self, order: int) -> Moments:
        return Moments(RATIONALS(0), [RATIONALS(self.steps**k) for k in range(order + 1)])

    def definition(self) -> Watch:
        def see(left: int, _: object) -> int | None:
            return left - 1 if left else None

        return Watch(RATIONALS, self.chain.rows, [self.start], self.steps, see, certain=True)

    def __str__(self) -> str:
        return str(self.steps)
