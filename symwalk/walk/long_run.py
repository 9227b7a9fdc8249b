"""Where the walk ends up, and the tables of mean times."""

from __future__ import annotations

import sympy

from symwalk.arguments import Node
from symwalk.exact import equilibrium
from symwalk.walk.base import Base


class LongRun(Base):
    def stationary(self) -> dict[Node, sympy.Expr]:
        """The law that a step leaves unchanged, as a mapping from nodes to chances.

        Raises:
            ArgumentError: there are several, as the walk has several closed classes.

        >>> sw.Walk(nx.path_graph("abc")).stationary()
        {'a': 1/4, 'b': 1/2, 'c': 1/4}
        """
        law, exact = equilibrium.stationary(self._chain), self._chain.field.to_sympy
        return {node: exact(law.get(u, 0)) for u, node in enumerate(self.nodes)}

    def mean_hitting_times(self) -> sympy.ImmutableMatrix:
        """The matrix of mean times from row to column, which go by position in `nodes`.

        The diagonal is 0, and the mean is ``oo`` where the target may be missed.

        Raises:
            TooLargeError: the work is past the limit ``exact_work``.

        >>> walk = sw.Walk(nx.path_graph("abc"))
        >>> walk.mean_hitting_times()[walk.nodes.index("b"), walk.nodes.index("c")]
        3
        """
        return sympy.ImmutableMatrix(equilibrium.mean_hitting_times(self._chain))

    def kemeny_constant(self) -> sympy.Expr:
        """The mean time to hit a node drawn from the stationary law, the same from every start.

        Raises:
            ArgumentError: some node cannot reach some other.

        >>> sw.Walk(nx.complete_graph(4)).kemeny_constant()
        9/4
        """
        return self._chain.field.to_sympy(equilibrium.kemeny_constant(self._chain))
