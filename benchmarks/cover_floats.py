"""Cover time in floats, beside a baseline on one core.

    python benchmarks/cover_floats.py [means] [large] [curve] [karate] [first] [--baseline FILE]

The baseline is a module with ``mean(graph, start)`` and ``cdf(graph, start, times)``.
"""

from __future__ import annotations

import argparse
import importlib.util
import os
import tempfile
from functools import cache, partial
from pathlib import Path
from types import ModuleType

import networkx as nx
import numpy as np
from harness import Run, header, measure, met, row

import symwalk as sw

BASELINE = Path(__file__).resolve().parents[2] / "shared" / "baselines" / "cover_floats.py"


def grid(rows: int, columns: int) -> nx.Graph:
    return nx.convert_node_labels_to_integers(nx.grid_2d_graph(rows, columns))


def karate_club() -> nx.Graph:
    return nx.Graph(nx.karate_club_graph().edges)


@cache
def loaded(path: Path) -> ModuleType:
    spec = importlib.util.spec_from_file_location("baseline", path)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def mean(graph: nx.Graph) -> float:
    return sw.Walk(graph).cover_time(0).mean(exact=False)


def curve(graph: nx.Graph, last: int) -> sw.Curve:
    return sw.Walk(graph).cover_time(0).curve(range(last + 1))


def stepped(graph: nx.Graph, last: int) -> np.ndarray:
    """The CDF with a bound on its error, which no contour has touched."""
    with sw.set_limits(float_work=1e13):
        cdf, *_ = sw.Walk(graph).cover_time(0)._solver._floats(np.arange(last + 1), "")
    return cdf


def baseline_mean(path: Path, graph: nx.Graph) -> float:
    return loaded(path).mean(graph, 0)


def baseline_curve(path: Path, graph: nx.Graph, last: int) -> np.ndarray:
    return loaded(path).cdf(graph, 0, range(len(graph) - 1, last + 1))


def warm_up() -> None:
    """Load igraph and the kernels."""
    mean(grid(5, 5))
    curve(grid(4, 6), 1000)


def warm_baseline(path: Path, job: str) -> None:
    if job == "mean":
        baseline_mean(path, grid(2, 3))
    else:
        baseline_curve(path, grid(2, 3), 20)


def beside(path: Path | None, job: str, *arguments: object) -> Run:
    if path is None:
        return Run(0, failure="no baseline")
    function = baseline_mean if job == "mean" else baseline_curve
    return measure(function, path, *arguments, warm_up=partial(warm_baseline, path, job))


def ratio(ours: Run, theirs: Run, goal: float) -> str:
    if ours.failure or theirs.failure:
        return ""
    times = theirs.seconds / ours.seconds
    return f"{times:.1f}; {met(times >= goal, f'{goal:g} or more')}"


def means(path: Path | None) -> None:
    header("float mean, no symmetry", "symwalk", "baseline", "ratio", "relative difference")
    for name, graph in {
        "5x6 grid": grid(5, 6),
        "3-regular, 30 nodes": nx.random_regular_graph(3, 30, seed=1),
        "G(30, 0.2)": nx.gnp_random_graph(30, 0.2, seed=1),
        "G(28, 0.3)": nx.gnp_random_graph(28, 0.3, seed=1),
    }.items():
        ours, theirs = measure(mean, graph, warm_up=warm_up), beside(path, "mean", graph)
        gap = (
            "" if ours.failure or theirs.failure else f"{abs(ours.result / theirs.result - 1):.1e}"
        )
        row(name, ours, theirs, ratio(ours, theirs, 1.5), gap)


def large(path: Path | None, *, alone: bool) -> None:
    header("float mean", "symwalk", "value", "goal", "baseline")
    for name, graph, value, seconds in [
        ("karate club", karate_club(), 333.503024, 15),
        ("6x6 grid", grid(6, 6), 294.318769, 30),
    ]:
        ours = measure(mean, graph, warm_up=warm_up)
        holds = not ours.failure and ours.seconds < seconds and abs(ours.result - value) < 1e-6
        goal = met(holds, f"{value} in {seconds} s")
        row(name, ours, ours.result, goal, beside(None if alone else path, "mean", graph))


def grid_curve(path: Path | None, *, alone: bool) -> None:
    header("5x6 grid to t = 1,000", "time", "ratio", "estimated error", "distance from stepping")
    graph = grid(5, 6)
    ours = measure(curve, graph, 1000, warm_up=warm_up)
    theirs = beside(path, "curve", graph, 1000)
    row("baseline", theirs, "", "", "")
    distance = ""
    if not alone:
        truth = measure(stepped, graph, 1000, warm_up=warm_up)
        row("stepping", truth, "", "", "")
        gap = abs(ours.result.cdf - truth.result).max()
        distance = f"{gap:.1e}; {met(gap < 1e-7, 'within 1e-7')}"
    row("symwalk", ours, ratio(ours, theirs, 3), f"{ours.result.error:.1e}", distance)


def karate_curve() -> None:
    header("karate club to t = 5,000", "memory", "goal", "estimated error", "mean from the curve")
    ours = measure(curve, karate_club(), 5000, warm_up=warm_up)
    if ours.failure:
        row(ours, "", met(False, "5 minutes and 1 GB"), "", "")
        return
    goal = met(ours.seconds < 300 and ours.megabytes < 1000, "5 minutes and 1 GB")
    found = ours.result
    row(ours, f"{ours.megabytes:.0f} MB", goal, f"{found.error:.1e}", f"{found.ccdf.sum():.6f}")


def first_calls() -> None:
    header("4x6 grid", "first call ever", "first in a process", "later")
    for name, job, *arguments in [("mean", mean, grid(4, 6)), ("curve", curve, grid(4, 6), 1000)]:
        with tempfile.TemporaryDirectory() as folder:
            os.environ["NUMBA_CACHE_DIR"] = folder
            cold, cached = measure(job, *arguments), measure(job, *arguments)
            row(name, cold, cached, measure(job, *arguments, warm_up=partial(job, *arguments)))
        del os.environ["NUMBA_CACHE_DIR"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*")
    parser.add_argument("--baseline", type=Path, default=BASELINE if BASELINE.exists() else None)
    parser.add_argument("--quick", action="store_true", help="leave out the slow comparisons")
    options = parser.parse_args()
    sections = {
        "means": partial(means, options.baseline),
        "large": partial(large, options.baseline, alone=options.quick),
        "curve": partial(grid_curve, options.baseline, alone=options.quick),
        "karate": karate_curve,
        "first": first_calls,
    }
    if not set(options.sections) <= set(sections):
        parser.error(f"the sections are {', '.join(sections)}")
    for name in options.sections or sections:
        sections[name]()


if __name__ == "__main__":
    main()
