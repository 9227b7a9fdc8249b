"""Cover time, by inclusion and exclusion over the sets S of avoided targets.

    P(T > t) = sum over S != {} of  (-1)^(|S|+1) P(the walk avoids S up to t)

Only those S survive whose every node is one step from the part A that the walk can still reach.
When every node is a target, A is a connected dominating set. `docs/mathematics.md` has the proof.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from symwalk.chain import reachable
from symwalk.questions.definition import Definition, Goal, Plan
from symwalk.questions.orbits import cover_bundle
from symwalk.questions.question import Time
from symwalk.questions.terms import Bundle, constant


@dataclass(frozen=True, eq=False)
class Cover(Time):
    targets: frozenset[int]

    def bundles(self) -> list[Bundle]:
        return self._bundles

    @cached_property
    def _bundles(self) -> list[Bundle]:
        rows = self.chain.rows
        bundles = []
        for root, chance in self.start.items():
            if self.targets.difference(reachable(rows, [root])):
                bundles.append(constant(self.chain.field, chance))
            else:
                bundles.append(cover_bundle(rows, root, self.targets, chance))
        return bundles

    def definition(self) -> Definition:
        plan = Plan(self.start, [Goal(len(self.targets), self.targets)])
        return Definition(self.chain.field, self.chain.rows, [plan])

    def __str__(self) -> str:
        part = f" of {self.names(self.targets)}" if len(self.targets) < len(self.chain) else ""
        return f"cover time{part} from {self.origin}"
