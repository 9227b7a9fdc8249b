"""Complete graphs, cycles, paths and stars, with formulas in both n and t.

Nodes are numbered as networkx numbers them, and n may be a SymPy symbol.

>>> import sympy, symwalk as sw
>>> n = sympy.Symbol("n", integer=True, positive=True)
>>> sw.families.cycle(n).cover_time(0).mean()
n*(n - 1)/2
>>> sw.families.complete(n).hitting_time(0, 1).cdf(sw.t)
1 - (1 - 1/(n - 1))**t
"""

import sympy

from symwalk.families.graphs import Complete, Cycle, Family, Path, Star

__all__ = ["complete", "cycle", "path", "star"]


def complete(n: int | sympy.Expr) -> Family:
    """The complete graph on the nodes 0 ... n-1.

    Args:
        n: a whole number from 2 up, or a SymPy expression.

    Raises:
        ArgumentError: n is too small, or no whole number.

    >>> sw.families.complete(4).cover_time(0).mean()
    11/2
    """
    return Complete(n)


def cycle(n: int | sympy.Expr) -> Family:
    """The cycle on the nodes 0 ... n-1.

    Args:
        n: a whole number from 3 up, or a SymPy expression.

    Raises:
        ArgumentError: n is too small, or no whole number.

    >>> sw.families.cycle(4).cover_time(0).mean()
    6
    """
    return Cycle(n)


def path(n: int | sympy.Expr) -> Family:
    """The path on the nodes 0 ... n-1.

    Args:
        n: a whole number from 2 up, or a SymPy expression.

    Raises:
        ArgumentError: n is too small, or no whole number.

    >>> sw.families.path(4).cover_time(0).mean()
    9
    """
    return Path(n)


def star(n: int | sympy.Expr) -> Family:
    """The star with the centre 0 and the leaves 1 ... n.

    Args:
        n: a whole number from 2 up, or a SymPy expression.

    Raises:
        ArgumentError: n is too small, or no whole number.

    >>> sw.families.star(4).cover_time(0).mean()
    47/3
    """
    return Star(n)
