"""Exact cover time beside Storm:  python benchmarks/cover.py  (needs stormpy and the fast extra)"""

from __future__ import annotations

import networkx as nx
from harness import header, measure, met, row

import symwalk as sw

Q4 = nx.convert_node_labels_to_integers(nx.hypercube_graph(4))
G20 = nx.gnp_random_graph(20, 0.3, seed=1)


def grid(m: int, n: int) -> nx.Graph:
    return nx.convert_node_labels_to_integers(nx.grid_2d_graph(m, n))


def load() -> None:
    """Import igraph and load the cached kernel, as any earlier call would."""
    sw.Walk(nx.cycle_graph(12)).cover_time(0).curve([20], backend="numba")


def mean(graph: nx.Graph) -> str:
    return str(sw.Walk(graph).cover_time(0).mean())


def formula(graph: nx.Graph) -> None:
    assert sw.Walk(graph).cover_time(0).formula().expr.has(sw.t)


def curve(graph: nx.Graph, last: int, backend: str) -> tuple[float, float]:
    result = sw.Walk(graph).cover_time(0).curve(range(last + 1), backend=backend)
    return result.cdf[-1], result.error


def enumerate_sets(graph: nx.Graph) -> int:
    [bundle] = sw.Walk(graph).cover_time(0)._question.bundles()
    return sum(len(batch.weights) for batch in bundle.batches())


if __name__ == "__main__":
    import storm

    header("exact mean", "symwalk", "Storm", "ratio", "same fraction", "goal")
    g16 = nx.gnp_random_graph(16, 0.3, seed=1)
    for name, graph in [("Q4", Q4), ("4x4 grid", grid(4, 4)), ("G(16, 0.3)", g16)]:
        ours, peer = measure(mean, graph, warm_up=load), measure(storm.mean, graph)
        ratio = peer.seconds / ours.seconds
        row(
            name,
            ours,
            peer,
            f"{ratio:.0f}",
            ours.result == peer.result,
            met(ratio >= 30, "30 times"),
        )

    header("exact, with no peer", "symwalk", "goal")
    for name, job, graph, goal in [
        ("mean, dodecahedron", mean, nx.dodecahedral_graph(), 2),
        ("closed form and `.expr`, Q4", formula, Q4, 1),
        (
            "closed form and `.expr`, `nx.complete_graph(200)`",
            formula,
            nx.complete_graph(200),
            None,
        ),
        ("closed form and `.expr`, `nx.cycle_graph(60)`", formula, nx.cycle_graph(60), None),
        ("mean, 5x5 grid", mean, grid(5, 5), None),
    ]:
        ours = measure(job, graph, warm_up=load)
        row(name, ours, met(ours.seconds < goal, f"under {goal} s") if goal else "")

    header("float CDF", "time", "memory", "last value", "error", "goal")
    peer = measure(storm.cdf, G20, 200)
    row(
        "G(20, 0.3), Storm, t = 200 only",
        peer,
        f"{peer.megabytes:.0f} MB",
        f"{peer.result:.12f}",
        "",
        "",
    )
    for name, graph, last, backend in [
        ("G(20, 0.3)", G20, 200, "numba"),
        ("G(20, 0.3)", G20, 200, "numpy"),
        ("5x6 grid", grid(5, 6), 500, "numba"),
    ]:
        ours = measure(curve, graph, last, backend, warm_up=load)
        ratio, (value, error) = peer.seconds / ours.seconds, ours.result
        if graph is not G20:
            goal = met(ours.seconds < 120 and ours.megabytes < 1024, "under 2 minutes and 1 GB")
        elif backend == "numba":
            goal = f"{ratio:.0f} times Storm; " + met(
                ratio >= 50 and ours.megabytes < 400, "50 times in 400 MB"
            )
        else:
            goal = f"{ratio:.0f} times Storm"
        label = f"{name}, {backend}, t = 0 ... {last}"
        row(label, ours, f"{ours.megabytes:.0f} MB", f"{value:.12f}", f"{error:.1e}", goal)

    header("enumeration alone", "sets", "time")
    for name, graph in [("G(20, 0.3)", G20), ("5x6 grid", grid(5, 6))]:
        ours = measure(enumerate_sets, graph, warm_up=load)
        row(name, f"{ours.result:,}", ours)
