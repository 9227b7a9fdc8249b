"""Other walks, made from this one."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Self

import sympy

from symwalk.arguments import Node, Nodes, Number, Start
from symwalk.construct import parameters
from symwalk.questions.commute import bridged
from symwalk.walk.base import Base


class Changes(Base):
    def subs(
        self,
        symbol: str | sympy.Symbol | Mapping[str | sympy.Symbol, Number],
        value: Number | None = None,
    ) -> Self:
        """The walk with values for its symbols.

        It is built anew from its weights, so it is right even where a formula breaks down.

        Args:
            symbol: a symbol or its name, or a mapping from several to their values.
            value: the value of the one symbol: a number, or an expression in other symbols.

        Raises:
            ArgumentError: the walk has no such symbol.
            WeightError: the values make a weight negative.

        >>> sw.Walk.from_matrix([["1-p", "p"], [0, 1]]).subs("p", 0).hitting_time(0, 1).mean()
        oo
        """
        values = symbol if isinstance(symbol, Mapping) else {str(symbol): value}
        return self._of(parameters.substituted(self._chain, values))

    def lazy(self, pause: Number = sympy.S.Half) -> Self:
        """The walk that may stay put, and else steps as this one does.

        Args:
            pause: the chance to stay, which may be a symbol.

        Raises:
            ArgumentError: `pause` is not from 0 to 1.

        >>> sw.Walk(nx.path_graph(3)).lazy("p").hitting_time(0, 2).mean()
        4/(1 - p)
        """
        chain, chance = parameters.with_chance(self._chain, pause, "The chance to stay")
        return self._of(chain.lazy(chance))

    def restarting(self, start: Start, chance: Number) -> Self:
        """The walk whose steps may go to `start`, and else are those of this one.

        Args:
            start: where a restart leads: a node, or a law such as ``"uniform"``.
            chance: that of a restart at each step, which may be a symbol.

        Raises:
            ArgumentError: `chance` is not from 0 to 1.

        >>> sw.Walk(nx.cycle_graph(6)).restarting(0, "g").hitting_time(0, 3).mean()
        (3 - g)**2/(1 - g)**3
        """
        widened, _ = parameters.with_chance(self._chain, chance, "The chance of a restart")
        chain, law = self._of(widened)._from(start)
        return self._of(chain.restarting(law, parameters.with_chance(chain, chance, "")[1]))

    def absorbing(self, targets: Nodes) -> Self:
        """The walk that stays at `targets` once there: the paper's matrix D.

        Args:
            targets: a node, or a set or list of them.

        Raises:
            UnknownNodeError: a target is no node.

        >>> sw.Walk(nx.path_graph(3)).absorbing(2).matrix.row(2)
        Matrix([[0, 0, 1]])
        """
        return self._of(self._chain.absorbing(self._chain.indices(targets)))

    def commute_chain(self, start: Node, targets: Nodes) -> Self:
        """The paper's matrix C, on the nodes ``(label, 0)`` and ``(label, 1)``.

        The step from a target to its copy takes time, so the chance of standing at ``(start, 1)``
        at step t is P(commute time <= t - 1).

        Args:
            start: the node to come back to.
            targets: where the walk changes copies.

        Raises:
            UnknownNodeError: the start or a target is no node.

        >>> sw.Walk(nx.path_graph(2)).commute_chain(0, 1).transition((0, 0), (0, 1))(3)
        1
        """
        chain = self._whole
        return self._of(bridged(chain, chain.index(start), chain.indices(targets)))
