"""Reading a large edge list, and a curve on it:  python benchmarks/reading.py"""

from __future__ import annotations

import tempfile
from pathlib import Path

import networkx as nx
import numpy as np
from harness import header, measure, met, row

import symwalk as sw


def write_graph(path: Path, edges: int) -> None:
    """A weighted cycle on a fifth as many nodes as there are edges, with random chords."""
    n, rng = edges // 5, np.random.default_rng(1)
    tails = np.arange(edges) % n
    heads = np.where(np.arange(edges) < n, (tails + 1) % n, rng.integers(n, size=edges))
    table = np.column_stack([tails, heads, rng.integers(1, 10, edges)])
    np.savetxt(path, table, "%d", header="Undirected graph")


def load(path: Path) -> int:
    return len(sw.read(path).nodes)


def load_with_networkx(path: Path) -> int:
    return len(nx.read_weighted_edgelist(path, nodetype=int))


def curve(path: Path) -> float:
    return sw.read(path).hitting_time(0, 7).curve(range(201)).cdf[-1]


if __name__ == "__main__":
    idle = measure(int).megabytes
    header("edges", "`sw.read`", "networkx", "read and curve to t = 200", "memory past imports")
    runs = []
    with tempfile.TemporaryDirectory() as folder:
        for edges in (100_000, 1_000_000):
            write_graph(path := Path(folder, "edges.txt"), edges)
            ours, peer, whole = (measure(job, path) for job in (load, load_with_networkx, curve))
            runs.append((ours.seconds, whole.seconds, whole.megabytes - idle))
            row(f"{edges:,}", ours, peer, whole, f"{whole.megabytes - idle:.0f} MB")
    _, time, memory = np.divide(runs[1], runs[0])
    print(f"\nTen times the file took {time:.1f} times as long, in {memory:.1f} times the memory.")
    print(met(runs[0][0] < 5, "100,000 edges in a few seconds"))
