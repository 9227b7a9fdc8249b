"""Samples in continuous time: a walker waits an exponential time at each node, and then jumps."""

from __future__ import annotations

import math
from bisect import bisect
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import accumulate, count

import numpy as np

from symwalk.algebra.field import Scalar
from symwalk.chain import Row, Rows
from symwalk.definition import Definition, Places, Watch
from symwalk.numeric.matrices import floats
from symwalk.numeric.watching import FIRST_LOOK, Simulator, dial, uniforms


def sample(
    definition: Definition | Watch, clock: Scalar, size: int, rng: np.random.Generator
) -> np.ndarray:
    """`size` times, with inf for a walk that never stops. `clock` is that of one walker."""
    watch = definition if isinstance(definition, Watch) else as_watch(definition)
    return _Waiting(watch, clock, rng).sample(size)


def path(
    rows: Rows, clock: Scalar, start: Row, jumps: int, rng: np.random.Generator
) -> Iterator[tuple[float, int]]:
    """The time of each jump and where it leads, from the start, until the walk is absorbed."""
    exits, draws, (heads, ends), now = _Exits(rows, clock), uniforms(rng), dial(start), 0.0
    for _ in range(jumps + 1):
        u = heads[bisect(ends, next(draws))]
        yield now, u
        rate, heads, ends = exits.at(u)
        if not rate:
            return
        now -= math.log1p(-next(draws)) / rate


class _Exits:
    def __init__(self, rows: Rows, clock: Scalar) -> None:
        self.rows, self.clock = rows, clock
        self.at = cache(self._at)

    def _at(self, u: int) -> tuple[float, list[int], list[float]]:
        """The rate at which u is left, and the dial of where to."""
        away = {v: p for v, p in self.rows[u].items() if v != u}
        leaves = sum(away.values())
        return floats([self.clock * leaves]).item(), *dial({v: p / leaves for v, p in away.items()})


class _Waiting(Simulator):
    def __init__(self, watch: Watch, clock: Scalar, rng: np.random.Generator) -> None:
        super().__init__(watch, rng)
        self.exits = _Exits(watch.rows, clock)

    def run(self) -> float:
        see, uniform = self.watch.see, self.uniform
        places = [heads[bisect(ends, next(uniform))] for heads, ends in self.starts]
        memory, total = see(self.watch.memory, tuple(places)), 0.0
        for jumps in count(1):
            if memory is None:
                break
            exits = list(map(self.exits.at, places))
            *parts, rate = accumulate(leaves for leaves, _, _ in exits)
            if not rate or (jumps >= FIRST_LOOK and jumps & (jumps - 1) == 0):
                self.spend(jumps * len(places))
                if (rest := self.fate((tuple(sorted(places)), memory))) is not None:
                    return total + rest
            walker = bisect(parts, rate * next(uniform))
            _, heads, ends = exits[walker]
            before, places[walker] = places[walker], heads[bisect(ends, next(uniform))]
            wait = -math.log1p(-next(uniform)) / rate
            total += wait * self.earns(before, places[walker]) if self.earns else wait
            memory = see(memory, tuple(places))
        self.spend(min(jumps, FIRST_LOOK) * len(places))
        return total


def as_watch(definition: Definition) -> Watch:
    """A watcher who remembers the plan, the goals met, the marks seen and the last place."""
    plans = definition.plans
    plan_at = {u: number for number, plan in enumerate(plans) for u in plan.start}

    def see(memory: tuple, places: Places) -> tuple | None:
        [v] = places
        number, met, seen, u = memory or (plan_at[v], 0, frozenset(), None)
        for goal in plans[number].goals[met:]:
            if (mark := v if v in goal.nodes else goal.edges.get((u, v))) is not None:
                seen = seen if mark in seen else seen | {mark}
            if len(seen) < goal.need:
                return number, met, seen, v
            met, seen, u = met + 1, frozenset(), None
        return None

    start = {u: p for plan in plans for u, p in plan.start.items()}
    certain = replace(definition, given_finite=False).surely_stops()
    return Watch(
        definition.field,
        definition.rows,
        [start],
        (),
        see,
        certain=certain,
        given_finite=definition.given_finite,
    )
