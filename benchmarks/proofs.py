"""Cover formulas, derived and proved within the default limits:  python benchmarks/proofs.py"""

from __future__ import annotations

import time

import networkx as nx
from harness import header, measure, met, row

import symwalk as sw


def proved(graph: nx.Graph) -> tuple[float, str]:
    began = time.perf_counter()
    form = sw.Walk(graph).cover_time(next(iter(graph))).formula()
    assert form.expr.has(sw.t)
    return time.perf_counter() - began, form.verify().status


if __name__ == "__main__":
    header("cover formula", "derived, with `.expr`", "and verified", "result", "goal")
    for name, graph in [
        ("3x4 grid", nx.grid_2d_graph(3, 4)),
        ("4x4 grid", nx.grid_2d_graph(4, 4)),
        ("Florentine families", nx.florentine_families_graph()),
        ("G(16, 0.3)", nx.gnp_random_graph(16, 0.3, seed=1)),
    ]:
        run = measure(proved, graph)
        derived, status = run.result
        goal = met(status == "proved" and run.seconds < 30, "proved in under 30 s")
        row(name, f"{derived:.3g} s", run, status, goal)
