"""Symbols and the other questions:  python benchmarks/questions.py"""

from __future__ import annotations

import networkx as nx
from harness import header, measure, met, row

import symwalk as sw


def biased(nodes: range, size: int) -> sw.Walk:
    """From each of `nodes`, up with the chance p and else down, modulo `size`."""
    graph = nx.empty_graph(size, nx.DiGraph)
    for i in nodes:
        graph.add_weighted_edges_from([(i, (i + 1) % size, "p"), (i, (i - 1) % size, "1-p")])
    return sw.Walk(graph)


def cycle_mean() -> None:
    assert biased(range(8), 8).cover_time(0).mean().free_symbols


def ruin_formula() -> None:
    form = biased(range(1, 9), 10).hitting_time(3, {0, 9}).formula()
    assert form.conditions
    assert form.verify()


def cube_edges() -> None:
    assert sw.Walk(nx.cubical_graph()).edge_cover_time(0).mean() > 48


if __name__ == "__main__":
    header("job", "symwalk", "goal")
    for name, job in [
        ("mean cover time in p, biased 8-cycle", cycle_mean),
        ("hitting formula in p, proved, gambler's ruin on 10 states", ruin_formula),
        ("exact mean edge-cover time, cube", cube_edges),
    ]:
        run = measure(job)
        row(name, run, met(not run.failure and run.seconds < 10, "under 10 s"))
