"""Continuous time, beside SymPy's ``exp(G*t)``:  python benchmarks/continuous.py"""

from __future__ import annotations

import networkx as nx
import sympy
from harness import header, measure, met, row

import symwalk as sw

SYMPY_SECONDS = 30


def queue(arrivals: int, services: int) -> list[list[int]]:
    """The generator of a queue with room for six."""
    rows = [[arrivals * (v == u + 1) + services * (v == u - 1) for v in range(7)] for u in range(7)]
    return [[rate - sum(r) * (u == v) for v, rate in enumerate(r)] for u, r in enumerate(rows)]


def ours(generator: list[list[int]]) -> str:
    form = sw.Walk.from_rates(generator).transition(0, 6)
    assert form.expr.free_symbols
    return form.verify().status


def sympys(generator: list[list[int]]) -> None:
    (sympy.Matrix(generator) * sympy.Symbol("t", nonnegative=True)).exp()


def petersen() -> str:
    form = sw.Walk(nx.petersen_graph()).continuous().cover_time(0).formula()
    assert form.expr.free_symbols
    return form.verify().status


if __name__ == "__main__":
    header("formula", "symwalk", "result", "SymPy's `exp(G*t)`", "goal")
    stages = [[(7 - u) * ((v == u + 1) - (v == u)) * (u < 6) for v in range(7)] for u in range(7)]
    for name, generator in [("pure death", stages), ("queue", queue(2, 3))]:
        run, peer = measure(ours, generator), measure(sympys, generator, timeout=SYMPY_SECONDS)
        row(f"transition: {name}, 7 states", run, run.result, peer, "")
    run = measure(petersen)
    goal = met(run.result == "proved" and run.seconds < 3, "proved in under 3 s")
    row("cover: Petersen", run, run.result, "", goal)
