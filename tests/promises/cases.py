"""The objects that are pickled, each with a law that is known without symwalk."""

from fractions import Fraction
from math import comb
from typing import NamedTuple

import networkx as nx
import sympy

import symwalk as sw
from tests import brute

N = sympy.Symbol("n", integer=True, positive=True)
P, Q = sympy.symbols("p q")
VALUES = {P: sympy.Rational(1, 3), Q: sympy.Rational(1, 5)}


def weighted(*arcs):
    graph = nx.DiGraph()
    graph.add_weighted_edges_from(arcs)
    return graph


def heads(count, p, q=0):
    """Heads in a row, with the chance p; a toss is void with the chance q."""
    ups = [(k, k + 1, p) for k in range(count)]
    downs = [(k, 0, 1 - p - q if k else 1 - p) for k in range(count)]
    return weighted(*ups, *downs, *((k, k, q) for k in range(1, count) if q))


DIAMOND = nx.Graph([(1, 2), (1, 3), (1, 4), (2, 3), (3, 4)])
FORK = weighted((0, 0, 1), (0, 1, 1), (0, 2, 2), (1, 0, 1), (1, 3, 1))
FLOWER = nx.DiGraph(arc for k in range(1, 11) for arc in [(0, k), (k, -k), (-k, 0)])
STAGES = weighted((0, 0, 1), (0, 1, 1), (1, 1, 1), (1, 2, 1))
THIRD, FIFTH = Fraction(1, 3), Fraction(1, 5)


class Petals:
    """The cover time of FLOWER: ten coupons, with one drawn at t = 2, 5, 8 ..."""

    def cdf(self, count):
        return [
            sum((-1) ** k * comb(10, k) * Fraction(10 - k, 10) ** ((t + 1) // 3) for k in range(11))
            for t in range(count)
        ]

    def moments(self):
        chances = [Fraction(k, 10) for k in range(1, 11)]
        mean = 3 * sum(1 / p for p in chances) - 1
        return 1, mean, mean**2 + 9 * sum((1 - p) / p**2 for p in chances)


class Case(NamedTuple):
    """How 0.1.0 made a time, its true law (at VALUES), and a t at which much has happened."""

    make: object
    truth: object
    late: int = 8


def hitting(graph, start, target, numbers=None, late=8):
    return Case(
        lambda: sw.Walk(graph).hitting_time(start, target),
        lambda: brute.hitting(numbers or graph, start, {target}),
        late,
    )


def cover(graph, start, late=8):
    return Case(lambda: sw.Walk(graph).cover_time(start), lambda: brute.cover(graph, start), late)


def on_diamond(ask, truth):
    return Case(lambda: ask(sw.Walk(DIAMOND)), truth)


TIMES = {
    "surds": hitting(DIAMOND, 1, 4),
    "cosines": hitting(nx.path_graph(5), 0, 4),
    "sines": hitting(nx.path_graph(7), 1, 6),
    "powers of a third": hitting(weighted((0, 0, 1), (0, 1, 2)), 0, 1),
    "conjugate pair": hitting(weighted((0, 1, 1), (1, 2, 1), (2, 0, 1), (2, 3, 7)), 0, 3),
    "Jordan block": hitting(STAGES, 0, 2),
    "sum over roots": hitting(heads(3, THIRD), 0, 3),
    "defective": hitting(FORK, 0, 3),
    "symbols": hitting(heads(2, P), 0, 2, heads(2, THIRD)),
    "symbolic roots": hitting(heads(3, P), 0, 3, heads(3, THIRD)),
    "commute": on_diamond(lambda w: w.commute_time(1, 4), lambda: brute.commute(DIAMOND, 1, {4})),
    "return": on_diamond(lambda w: w.return_time(1), lambda: brute.returning(DIAMOND, 1)),
    "meeting": on_diamond(lambda w: w.meeting_time(1, 4), lambda: brute.meeting(DIAMOND, 1, 4)),
    "cover": cover(DIAMOND, 1),
    "twins and deltas": cover(nx.complete_graph(4), 0),
    "listed orbits": cover(nx.cycle_graph(11), 0, 13),
    "labelled orbits": Case(lambda: sw.Walk(FLOWER).cover_time(0), Petals, 35),
    "random start": on_diamond(
        lambda w: w.cover_time("uniform"),
        lambda: brute.Mixture([(Fraction(1, 4), brute.cover(DIAMOND, u)) for u in DIAMOND]),
    ),
    "counting": on_diamond(
        lambda w: w.cover_time(1, count=3), lambda: brute.cover(DIAMOND, 1, count=3)
    ),
    "tour": on_diamond(
        lambda w: w.cover_time(1, and_return=True), lambda: brute.tour(DIAMOND, 1, {*DIAMOND})
    ),
    "edge cover": Case(
        lambda: sw.Walk(nx.cycle_graph(3)).edge_cover_time(0),
        lambda: brute.edge_cover(nx.cycle_graph(3), 0),
    ),
    "given": Case(
        lambda: sw.Walk(FORK).hitting_time(0, 3, given="finite"),
        lambda: brute.given_finite(brute.hitting(FORK, 0, {3})),
    ),
    "given the last": Case(  # From the middle of three nodes, either end is last alike.
        lambda: sw.Walk(nx.path_graph(3)).cover_time(1, given_last=2),
        lambda: brute.cover(nx.path_graph(3), 1),
    ),
}
FAMILIES = {
    "complete": nx.complete_graph,
    "cycle": nx.cycle_graph,
    "path": nx.path_graph,
    "star": nx.star_graph,
}
