"""A random walk, and the questions that can be put to it."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from functools import cached_property
from typing import Any

import networkx as nx
import sympy

from symwalk.algebra.atoms import t as time
from symwalk.algebra.numbers import whole_number
from symwalk.chain import Chain, Row, arcs
from symwalk.closed_form import ClosedForm, is_symbolic
from symwalk.construct.graphs import from_graph
from symwalk.construct.matrices import from_matrix
from symwalk.distribution import CoverDistribution, Distribution
from symwalk.exact import spectral
from symwalk.exact.formula import closed_form
from symwalk.limits import require
from symwalk.questions.commute import Commute, bridged
from symwalk.questions.cover import Cover
from symwalk.questions.hitting import Hitting
from symwalk.questions.returning import Return
from symwalk.questions.transition import Transition
from symwalk.render.latex import latex
from symwalk.render.pieces import pieces

_LARGEST_SHOWN = 12  # A walk with more nodes displays without its matrix.


class Walk:
    """The random walk on a networkx graph, or a finite Markov chain.

    The walker leaves a node along each edge with a chance in proportion to the edge's attribute
    `weight`, which is 1 where it is missing; ``weight=None`` ignores weights. Parallel edges add
    up, an undirected loop is one option with its weight, and a node with no way out stays put. A
    float becomes the simplest fraction that rounds to it.

    Time counts steps, and the start is visited at t = 0. Where a method takes `targets`, a set or
    list is several nodes and a tuple is one label.

    Raises `WeightError` for a negative or non-finite weight, and `EmptyGraphError`.

    >>> import networkx as nx
    >>> walk = Walk(nx.Graph([(1, 2), (1, 3), (1, 4), (2, 3), (3, 4)]))
    >>> walk.transition(1, 4)
    1/5 - 1/5*(-2/3)**t
    >>> walk.hitting_time(1, 4).mean()
    4
    """

    def __init__(self, graph: nx.Graph, weight: Hashable | None = "weight") -> None:
        self._chain = from_graph(graph, weight)

    @classmethod
    def from_matrix(
        cls,
        rows: Any,
        nodes: Iterable[Hashable] | None = None,
        *,
        transpose: bool = False,
        normalize: bool = False,
    ) -> Walk:
        """The chain in which ``rows[i][j]`` is the chance to step from node i to node j.

        `rows` is a list of lists, or a SymPy, NumPy, SciPy or pandas matrix. `nodes` defaults to
        the labels of a pandas table, and else to 0 ... n-1. With `transpose`, the columns are the
        states left; with `normalize`, the entries are weights.

        Rounded entries, such as 0.1667 for 1/6, are mended with a `SymwalkWarning`. Raises
        `MatrixError` for a row that plainly does not sum to 1.

        >>> Walk.from_matrix([[0.9, 0.1], ["1/3", "2/3"]], nodes=["dry", "wet"]).matrix
        Matrix([
        [9/10, 1/10],
        [ 1/3,  2/3]])
        """
        return cls._of(from_matrix(rows, nodes, transpose, normalize))

    @classmethod
    def _of(cls, chain: Chain) -> Walk:
        walk = cls.__new__(cls)
        walk._chain = chain
        return walk

    @property
    def nodes(self) -> tuple[Hashable, ...]:
        """The labels, in the order of the rows of `matrix`."""
        return self._chain.nodes

    @cached_property
    def matrix(self) -> sympy.ImmutableMatrix:
        """The transition matrix M, exact."""
        n, exact = len(self._chain), self._chain.field.to_sympy
        require("matrix_entries", n * n, f"A dense matrix for {n} nodes")
        entries = {(u, v): exact(p) for u, v, p in arcs(self._chain.rows)}
        return sympy.ImmutableMatrix(sympy.SparseMatrix(n, n, entries))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Walk):
            return NotImplemented
        return self.nodes == other.nodes and self._chain.rows == other._chain.rows

    def __hash__(self) -> int:
        return hash(self.nodes)

    def __repr__(self) -> str:
        return f"<Walk on {len(self.nodes)} node{'s' * (len(self.nodes) > 1)}>"

    def _repr_latex_(self) -> str | None:
        small = len(self.nodes) <= _LARGEST_SHOWN
        return rf"$\displaystyle M = {latex(self.matrix)}$" if small else None

    # Other chains

    def absorbing(self, targets: Any) -> Walk:
        """The walk that stays at `targets` once there: the paper's matrix D."""
        return self._of(self._chain.absorbing(self._chain.indices(targets)))

    def commute_chain(self, start: Hashable, targets: Any) -> Walk:
        """The paper's matrix C, on the nodes ``(label, 0)`` and ``(label, 1)``.

        The step from a target to its copy takes time, so the chance of standing at ``(start, 1)``
        at step t is P(commute time <= t - 1).
        """
        chain = self._chain
        return self._of(bridged(chain, chain.index(start), chain.indices(targets)))

    # Powers and eigenvalues

    def transition(self, start: Any, targets: Any) -> ClosedForm:
        """The chance of standing at `targets` after t steps: an entry of M^t."""
        question = Transition(self._chain, self._start(start), self._chain.indices(targets))
        return ClosedForm(closed_form(question), question, "transition")

    def power(self, t: int | sympy.Expr = time) -> sympy.ImmutableMatrix:
        """M^t, as closed forms in a symbol or exactly for a whole number."""
        if not is_symbolic(t):
            return spectral.power_at(self._chain, whole_number(t, "t", 0))
        entries = spectral.power(self._chain)
        forms = [[sympy.Add(*(p.expr() for p in pieces(e))) for e in row] for row in entries]
        return sympy.ImmutableMatrix(forms).xreplace({time: t})

    def spectrum(self) -> dict[sympy.Expr, int]:
        """The eigenvalues of M, each with its algebraic multiplicity.

        One that is no rational, square root, cosine or root of unity is a SymPy ``CRootOf``.

        >>> Walk(nx.petersen_graph()).spectrum()
        {1: 1, 1/3: 5, -2/3: 4}
        """
        return spectral.spectrum(self._chain)

    def diagonalize(self) -> tuple[sympy.ImmutableMatrix, sympy.ImmutableMatrix]:
        """P and J with M = P J P^-1. J is diagonal if it can be, and else in Jordan form.

        Raises `NotExplicitError` if `spectrum` needs a ``CRootOf``.
        """
        return spectral.jordan_form(self._chain)

    # Times

    def hitting_time(self, start: Any, targets: Any) -> Distribution:
        """The first t >= 0 at which the walk stands at one of `targets`."""
        return Distribution(Hitting(self._chain, self._start(start), self._chain.indices(targets)))

    def commute_time(self, start: Any, targets: Any) -> Distribution:
        """The steps taken to reach one of `targets` and then the start again."""
        return Distribution(Commute(self._chain, self._start(start), self._chain.indices(targets)))

    def return_time(self, start: Any) -> Distribution:
        """The first t >= 1 at which the walk is back at its start."""
        return Distribution(Return(self._chain, self._start(start)))

    def cover_time(self, start: Any) -> CoverDistribution:
        """The first t by which the walk has visited every node."""
        everything = frozenset(range(len(self._chain)))
        return CoverDistribution(Cover(self._chain, self._start(start), everything))

    def _start(self, start: Any) -> Row:
        return {self._chain.index(start): self._chain.field(1)}
