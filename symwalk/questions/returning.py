"""Return time: the walk sets out from a copy of its start, and is killed at the start itself."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from symwalk.chain import arcs
from symwalk.definition import Definition, Goal, Plan
from symwalk.question import Time
from symwalk.sums.terms import Bundle, killed


@dataclass(frozen=True, eq=False)
class Return(Time):
    def bundles(self) -> Iterator[Bundle]:
        rows = self.chain.rows
        for home, chance in self.start.items():
            yield from killed([*rows, rows[home]], {len(rows): chance}, {home})

    def definition(self) -> Definition:
        rows = self.chain.rows
        plans = [
            Plan(
                {home: chance}, [Goal(1, edges={(u, v): 0 for u, v, _ in arcs(rows) if v == home})]
            )
            for home, chance in self.start.items()
        ]
        return Definition(self.chain.field, rows, plans)

    def __str__(self) -> str:
        return f"return time to {self.origin}"
