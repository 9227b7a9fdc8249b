"""Complete graphs, cycles, paths and stars, with formulas in both n and t.

Nodes are numbered as networkx numbers them, and n may be a SymPy symbol.

>>> import sympy, symwalk as sw
>>> n = sympy.Symbol("n", integer=True, positive=True)
>>> sw.families.cycle(n).cover_time(0).mean()
n*(n - 1)/2
>>> sw.families.complete(n).hitting_time(0, 1).cdf(sw.t)
1 - (1 - 1/(n - 1))**t
"""

from symwalk.families.graphs import Complete, Cycle, Family, Path, Star

__all__ = ["complete", "cycle", "path", "star"]


def complete(n: object) -> Family:
    """The complete graph on the nodes 0 ... n-1, for n >= 2."""
    return Complete(n)


def cycle(n: object) -> Family:
    """The cycle on the nodes 0 ... n-1, for n >= 3."""
    return Cycle(n)


def path(n: object) -> Family:
    """The path on the nodes 0 ... n-1, for n >= 2."""
    return Path(n)


def star(n: object) -> Family:
    """The star with the centre 0 and the leaves 1 ... n, for n >= 2."""
    return Star(n)
