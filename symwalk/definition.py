"""A time as a rule that watches the walker and says when to stop."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from symwalk.algebra.field import Field, Scalar
from symwalk.chain import Row, Rows, closed_classes, reachable


@dataclass(frozen=True)
class Goal:
    """Visit `need` different `nodes`, or else cross `need` different `edges`.

    The node where the walker stands when the goal is taken up counts as visited. `edges` gives the
    number of the edge that a step (u, v) crosses.
    """

    need: int
    nodes: frozenset[int] = frozenset()
    edges: Mapping[tuple[int, int], int] = field(default_factory=dict)

    def offered_by(self, states: Collection[int]) -> set[int]:
        """The nodes or edges that a walk which stays in the closed class `states` comes to see."""
        inside = set(states)
        return (inside & self.nodes) | {edge for (u, _), edge in self.edges.items() if u in inside}


class Plan(NamedTuple):
    """With the probabilities in `start`, begin at those states and meet `goals` in turn."""

    start: Row
    goals: Sequence[Goal]


@dataclass(frozen=True)
class Definition:
    """T is the step at which the last goal is met; if `given_finite`, given that it is met."""

    field: Field
    rows: Rows
    plans: Sequence[Plan]
    given_finite: bool = False

    def earliest(self) -> int:
        """A time before which no plan can be done, as a step adds at most one node or edge."""
        return min(sum(max(0, g.need - bool(g.nodes)) for g in plan.goals) for plan in self.plans)

    def surely_stops(self) -> bool:
        """Whether every closed class in reach offers all goals: enough for P(T < oo) = 1."""
        classes = closed_classes(self.rows)
        for start, goals in self.plans:
            seen = set(reachable(self.rows, start))
            reached = (states for states in classes if states[0] in seen)
            if any(len(goal.offered_by(c)) < goal.need for c in reached for goal in goals):
                return self.given_finite
        return True


@dataclass(frozen=True)
class Occupation:
    """Not a time, but the chance of standing in `targets` at step t."""

    field: Field
    rows: Rows
    start: Mapping[int, Scalar]
    targets: frozenset[int]
