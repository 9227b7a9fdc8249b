"""Simulated steps a second, compiled and with NumPy:  python benchmarks/simulation.py"""

from __future__ import annotations

import os
import sys
import tempfile

import networkx as nx
from harness import header, measure, met, row

import symwalk as sw

GRAPHS = {  # Each with the walks that make about 900 million steps
    "6x6 grid": (lambda: nx.grid_2d_graph(6, 6), 3_000_000),
    "karate club, weighted": (nx.karate_club_graph, 2_000_000),
    "100x100 grid": (lambda: nx.grid_2d_graph(100, 100), 600),
    "4-regular, 10,000 nodes": (lambda: nx.random_regular_graph(4, 10_000, seed=1), 6_000),
}


def steps(name: str, size: int) -> int:
    graph = GRAPHS[name][0]()
    with sw.set_limits(sample_steps=1e10):
        return int(sw.Walk(graph).cover_time(next(iter(graph))).sample(size, rng=0).sum())


def load_kernel() -> None:
    steps("6x6 grid", 50_000)


def hide_numba() -> None:
    sys.modules["numba"] = None


if __name__ == "__main__":
    header("million steps a second, cover time", "compiled", "NumPy", "ratio", "goal")
    for name, (_, size) in GRAPHS.items():
        ours = measure(steps, name, size, warm_up=load_kernel)
        peer = measure(steps, name, size // 30, warm_up=hide_numba, timeout=200)
        fast, slow = ((run.result or 0) / run.seconds / 1e6 for run in (ours, peer))
        ratio = f"{fast / slow:.0f}" if slow else peer
        row(name, f"{fast:.0f}", f"{slow:.2g}", ratio, met(fast >= 150, "150"))

    header("100,000 covers of the 6x6 grid, in a new process", "time")
    job = steps, "6x6 grid", 100_000
    with tempfile.TemporaryDirectory() as folder:
        os.environ["NUMBA_CACHE_DIR"] = folder
        row("loading Numba and compiling", measure(*job))
        row("loading Numba and the cached kernel", measure(*job))
        row("the kernel already loaded", measure(*job, warm_up=load_kernel))
    row("NumPy", measure(*job, warm_up=hide_numba))
