"""Samples of a time, by simulating its definition for many walkers at once."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from symwalk.definition import Definition, Goal
from symwalk.limits import limit, require
from symwalk.numeric import matrices
from symwalk.progress import track

_CELLS = 1 << 25  # The most (walker, mark) pairs held at once.
_OVERHEAD = 400  # One step for all walkers costs at least this many single steps.


def sample(definition: Definition, size: int, rng: np.random.Generator) -> np.ndarray:
    """`size` times, as floats, with inf for a walk that never stops."""
    definition.field.require_numbers("A sample")
    simulator = _Simulator(definition, rng)
    parts, found = [np.zeros(0)], 0
    rounds = iter(lambda: found < size, False)
    for _ in track(rounds, size, "Simulating", size=lambda _: len(parts[-1])):
        wanted = max(size - found, 1000) if definition.given_finite else size - found
        times = simulator.run(min(wanted, simulator.width))
        parts.append(times[np.isfinite(times)] if definition.given_finite else times)
        found += len(parts[-1])
    return np.concatenate(parts)[:size]


def _ends(m: sparse.csr_array, tails: np.ndarray) -> np.ndarray:
    """The arcs out of u divide the segment from u to u + i, so one search moves every walker.

    Complex numbers sort by their real part first, and whole numbers add exactly, even past 2^64.
    So no chance loses digits to the rows before its own.
    """
    whole = np.round(m.data * 2.0**63).astype(np.uint64)
    total = np.cumsum(whole)
    return tails + 1j * ((total - (total - whole)[m.indptr[:-1]][tails]) / 2.0**63)


class _Simulator:
    def __init__(self, definition: Definition, rng: np.random.Generator) -> None:
        self.plans, self.rng, self.steps_taken = definition.plans, rng, 0
        m = matrices.matrix(definition.rows)
        self.classes = matrices.final_classes(m)
        self.firsts, self.heads = m.indptr, m.indices
        self.tails = np.repeat(np.arange(m.shape[0]), np.diff(m.indptr))
        self.ends = _ends(m, self.tails)
        marks = (len(goal.nodes) + len(goal.edges) for plan in self.plans for goal in plan.goals)
        self.width = max(1, min(1 << 16, _CELLS // (1 + max(marks, default=0))))

    def run(self, size: int) -> np.ndarray:
        starts = [(i, u, p) for i, plan in enumerate(self.plans) for u, p in plan.start.items()]
        plans, places, chances = zip(*starts, strict=True)
        drawn = self.rng.choice(len(starts), size, p=matrices.floats(chances))
        plan_of, place, times = np.array(plans)[drawn], np.array(places)[drawn], np.zeros(size)
        for number in np.unique(plan_of).tolist():
            for goal in self.plans[number].goals:
                walkers = np.flatnonzero((plan_of == number) & np.isfinite(times))
                steps, place[walkers] = self._pursue(goal, place[walkers])
                times[walkers] += steps
        return times

    def _marks(self, goal: Goal) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The mark of each node and of each arc, 0 for none; and the closed class of each mark."""
        of_node = np.zeros(len(self.classes), int)
        of_node[sorted(goal.nodes)] = np.arange(1, len(goal.nodes) + 1)
        of_arc = of_node[self.heads]
        if goal.edges:
            pairs = zip(self.tails.tolist(), self.heads.tolist(), strict=True)
            of_arc = np.array([goal.edges.get(pair, -1) + 1 for pair in pairs])
        homes = np.full(max(of_node.max(), of_arc.max()) + 1, -1)
        np.maximum.at(homes, of_arc, self.classes[self.tails])
        return of_node, of_arc, homes

    def _pursue(self, goal: Goal, start: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """How long each walker takes to meet the goal, and where it then stands."""
        of_node, of_arc, homes = self._marks(goal)
        steps, final = np.full(len(start), np.inf), start.copy()
        walker, place, mark = np.arange(len(start)), start, of_node[start]
        seen = np.zeros((len(start), len(homes)), bool)
        seen[:, 0] = True
        count, t, most = np.zeros(len(start), int), 0, limit("sample_steps")
        while True:
            count += ~seen[walker, mark]
            seen[walker, mark] = True
            over = done = count >= goal.need
            if t & (t - 1) == 0:  # In a closed class, a walker sees all that is there, and no more.
                home = self.classes[place]
                in_sight = (seen[walker] | (homes == home[:, None])).sum(1) - 1
                over = done | ((home >= 0) & (in_sight < goal.need))
            if over.any():
                steps[walker[done]], final[walker[done]] = t, place[done]
                walker, place, count = walker[~over], place[~over], count[~over]
            self.steps_taken += len(walker) + _OVERHEAD
            if self.steps_taken > most:
                require("sample_steps", self.steps_taken, "This sample", "Use curve(times)")
            if not len(walker):
                return steps, final
            arc = np.searchsorted(self.ends, place + 1j * self.rng.random(len(place)), "right")
            arc = np.minimum(arc, self.firsts[place + 1] - 1)
            place, mark, t = self.heads[arc], of_arc[arc], t + 1
