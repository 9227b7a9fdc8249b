"""Samples of a time that a watcher defines, one walk after another."""

from __future__ import annotations

import math
from bisect import bisect
from collections.abc import Iterator
from functools import cache
from itertools import accumulate, count, islice

import networkx as nx
import numpy as np

from symwalk.chain import Row, Rows
from symwalk.definition import Memory, Places, Watch
from symwalk.errors import ArgumentError
from symwalk.limits import limit, require
from symwalk.numeric.matrices import floats
from symwalk.progress import track

State = tuple[Places, Memory]

_SLOWNESS = 20  # A step here counts as so many of the vectorised simulator's.
FIRST_LOOK = 32  # From this step on, at each power of 2, a walk is asked if it can still stop.


def sample(watch: Watch, size: int, rng: np.random.Generator) -> np.ndarray:
    """`size` values, as floats, with inf for a walk that never stops."""
    return Simulator(watch, rng).sample(size)


def path(rows: Rows, start: Row, steps: int, rng: np.random.Generator) -> list[int]:
    """The states of one walk."""
    dials, (heads, ends), states = cache(lambda u: dial(rows[u])), dial(start), []
    for uniform in islice(uniforms(rng), steps + 1):
        states.append(heads[bisect(ends, uniform)])
        heads, ends = dials(states[-1])
    return states


class Simulator:
    def __init__(self, watch: Watch, rng: np.random.Generator) -> None:
        self.watch, self.work = watch, 0
        self.uniform = uniforms(rng)
        self.starts = list(map(dial, watch.starts))
        self.dials = cache(lambda u: dial(watch.rows[u]))
        earns = watch.earns
        self.earns = earns and cache(lambda u, v: floats([earns(u, v)])[0])
        self.hopeful: set[State] = set()

    def sample(self, size: int) -> np.ndarray:
        walks = iter(self.run, None)
        kept = filter(math.isfinite, walks) if self.watch.given_finite else walks
        return np.array([next(kept) for _ in track(range(size), size, "Simulating")], float)

    def run(self) -> float:
        see, uniform = self.watch.see, self.uniform
        places = tuple(heads[bisect(ends, next(uniform))] for heads, ends in self.starts)
        memory, total = see(self.watch.memory, places), 0.0
        for t in count(1):
            if memory is None:
                break
            before, dials = places, map(self.dials, places)
            places = tuple(heads[bisect(ends, next(uniform))] for heads, ends in dials)
            memory = see(memory, places)
            total += self.earns(*before, *places) if self.earns else 1
            if t >= FIRST_LOOK and t & (t - 1) == 0 and memory is not None:
                self.spend(t * len(places) // 2)
                if (rest := self.fate((tuple(sorted(places)), memory))) is not None:
                    return total + rest
        self.spend(min(t, FIRST_LOOK) * len(places))
        return total

    def spend(self, steps: int) -> None:
        self.work += _SLOWNESS * steps
        if self.work > limit("sample_steps"):
            require("sample_steps", self.work, "This sample", "Take a smaller one")

    def fate(self, state: State) -> float | None:
        """What is still to be earned by a walk that cannot stop, if that is 0 or inf for sure."""
        watch = self.watch
        if (watch.certain and not watch.earns) or state in self.hopeful:
            return None
        graph, stack = nx.DiGraph(), [state]
        earning: set[State] = set()
        losing: set[State] = set()
        graph.add_node(state)
        while stack:
            places, memory = now = stack.pop()
            outcomes = watch.after(places, memory)
            self.spend(10 * len(outcomes))
            for after in outcomes:
                if after[1] is None or after in self.hopeful:
                    self.hopeful |= {now, *nx.ancestors(graph, now)}
                    return None
                if after not in graph:
                    stack.append(after)
                graph.add_edge(now, after)
                if reward := watch.earns(*places, *after[0]) if watch.earns else 1:
                    (earning if reward > 0 else losing).add(now)
        if not (earning or losing):
            return 0
        ends = list(nx.attracting_components(graph))
        if any(end & losing for end in ends):
            raise ArgumentError(
                "This total has no value, as the walk may go on for ever with rewards that may be "
                "negative. Give until= nodes that it surely reaches."
            )
        return math.inf if all(end & earning for end in ends) else None


def dial(law: Row) -> tuple[list[int], list[float]]:
    """The states, and the points that divide [0, 1) among them."""
    return list(law), list(accumulate(floats(law.values()).tolist()))[:-1]


def uniforms(rng: np.random.Generator) -> Iterator[float]:
    while True:
        yield from rng.random(4096).tolist()
