"""A random walk, and the questions that can be put to it."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import networkx as nx
import sympy

from symwalk.algebra.atoms import t as time
from symwalk.algebra.conditions import conditions
from symwalk.algebra.numbers import whole_number
from symwalk.chain import Chain, Row, arcs
from symwalk.closed_form import ClosedForm, is_symbolic
from symwalk.construct import parameters
from symwalk.construct.graphs import from_graph
from symwalk.construct.matrices import from_matrix
from symwalk.distribution import CoverDistribution, Distribution
from symwalk.errors import ArgumentError
from symwalk.exact import equilibrium, spectral
from symwalk.exact.formula import closed_form
from symwalk.law import given_finite
from symwalk.limits import require
from symwalk.questions.commute import Commute, bridged
from symwalk.questions.counting import Counting
from symwalk.questions.cover import Cover
from symwalk.questions.edge_cover import EdgeCover
from symwalk.questions.hitting import Hitting
from symwalk.questions.meeting import Meeting
from symwalk.questions.returning import Return
from symwalk.questions.tour import Tour
from symwalk.questions.transition import Transition
from symwalk.render import plots
from symwalk.render.diagram import diagram
from symwalk.render.latex import latex
from symwalk.render.pieces import pieces

_LARGEST_SHOWN = 12  # A walk with more nodes displays without its matrix.


class Walk:
    """The random walk on a networkx graph, or a finite Markov chain.

    The walker leaves a node along each edge with a chance in proportion to the edge's attribute
    `weight`, which is 1 where it is missing; ``weight=None`` ignores weights. Parallel edges add
    up, an undirected loop is one option with its weight, and a node with no way out stays put. A
    float becomes the simplest fraction that rounds to it. A weight may be a rational expression in
    SymPy symbols, or text such as ``"1-p"``.

    Time counts steps, and the start is visited at t = 0. A `start` is a node, a mapping from nodes
    to chances, ``"uniform"`` or ``"stationary"``. Where a method takes `targets`, a set or list is
    several nodes and a tuple is one label.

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

    @property
    def symbols(self) -> tuple[sympy.Symbol, ...]:
        """The symbols in the weights, by name."""
        return self._chain.field.symbols

    @property
    def conditions(self) -> tuple[sympy.Basic, ...]:
        """With symbols, the inequations under which no edge vanishes.

        Chances, means and the stationary law hold where these do. Elsewhere, use `subs`.
        """
        chain = self._chain
        return conditions(chain.field, [*chain.totals, *(w for *_, w in chain.weights())])

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Walk):
            return NotImplemented
        return (self.nodes, self.symbols) == (
            other.nodes,
            other.symbols,
        ) and self._chain.rows == other._chain.rows

    def __hash__(self) -> int:
        return hash(self.nodes)

    def __repr__(self) -> str:
        return f"<Walk on {len(self.nodes)} node{'s' * (len(self.nodes) > 1)}>"

    def _repr_latex_(self) -> str | None:
        small = len(self.nodes) <= _LARGEST_SHOWN
        return rf"$\displaystyle M = {latex(self.matrix)}$" if small else None

    # Other chains

    def subs(self, symbol: Any, value: Any = None) -> Walk:
        """The walk with a value for a symbol or its name, or with a mapping of several.

        It is built anew from its weights, so it is right even where a formula breaks down.

        >>> Walk.from_matrix([["1-p", "p"], [0, 1]]).subs("p", 0).hitting_time(0, 1).mean()
        oo
        """
        values = symbol if isinstance(symbol, Mapping) else {str(symbol): value}
        return self._of(parameters.substituted(self._chain, values))

    def lazy(self, pause: Any = sympy.S.Half) -> Walk:
        """The walk that stays put with the chance `pause`, and else steps as this one does."""
        return self._of(parameters.lazy(self._chain, pause))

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
        question = Transition(*self._from(start), self._chain.indices(targets))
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

    # Pictures

    def draw(
        self,
        start: Any = None,
        targets: Any = None,
        *,
        pos: Mapping[Hashable, Sequence[float]] | None = None,
        ax: plots.Axes | None = None,
    ) -> plots.Axes:
        """Draw the graph on `ax`, or on a new figure, and return the Axes.

        `pos` maps nodes to points, as in networkx. A small directed or weighted chain shows its
        chances, and the two copies of a `commute_chain` stand side by side.
        """
        first = () if start is None else self._from(start)[1]
        goals = () if targets is None else self._chain.indices(targets)
        return plots.draw(ax, diagram(self._chain, first, goals, pos))

    def plot_spectrum(self, *, ax: plots.Axes | None = None) -> plots.Axes:
        """Plot the eigenvalues in the unit disc, and return the Axes."""
        return plots.plot_spectrum(ax, self._chain)

    # The long run

    def stationary(self) -> dict[Hashable, sympy.Expr]:
        """The law that a step leaves unchanged. Raises `ArgumentError` if there are several."""
        law, exact = equilibrium.stationary(self._chain), self._chain.field.to_sympy
        return {node: exact(law.get(u, 0)) for u, node in enumerate(self.nodes)}

    def mean_hitting_times(self) -> sympy.ImmutableMatrix:
        """The mean time from node i to node j, in row i and column j. The diagonal is 0."""
        return sympy.ImmutableMatrix(equilibrium.mean_hitting_times(self._chain))

    def kemeny_constant(self) -> sympy.Expr:
        """The mean time to hit a node drawn from the stationary law, the same from every start."""
        return self._chain.field.to_sympy(equilibrium.kemeny_constant(self._chain))

    # Where it ends

    def hitting_probability(self, start: Any, targets: Any, *, before: Any = None) -> sympy.Expr:
        """The chance of reaching `targets` at all, or before any node of `before`.

        >>> Walk(nx.path_graph(5)).hitting_probability(1, 4, before=0)
        1/4
        """
        chain, first = self._from(start)
        goals, stops = chain.indices(targets), () if before is None else chain.indices(before)
        if both := goals.intersection(stops):
            raise ArgumentError(f"{chain.nodes[min(both)]!r} is in both sets. Leave it out of one.")
        return Distribution(Hitting(chain.absorbing(stops), first, goals)).probability()

    def last_visited(self, start: Any, *, nodes: Any = None) -> dict[Hashable, sympy.Expr]:
        """For each node, or each of `nodes`, the chance that it is the last of them to be visited.

        The chances add up to that of a cover.
        """
        (chain, first), targets = self._from(start), self._targets(nodes)
        return {
            chain.nodes[v]: Distribution(Cover(chain.absorbing({v}), first, targets)).probability()
            for v in sorted(targets)
        }

    # Times

    def hitting_time(self, start: Any, targets: Any, *, given: Any = None) -> Distribution:
        """The first t >= 0 at which the walk stands at one of `targets`.

        `given` conditions on the target that is reached first, which may be one of several, or with
        ``"finite"`` on reaching any.

        >>> Walk(nx.path_graph(5)).hitting_time(1, {0, 4}, given=4).mean()
        5
        """
        chain, first = self._from(start)
        plain = Hitting(chain, first, chain.indices(targets))
        if given is None:
            return Distribution(plain)
        if self._is_word(given, "finite"):
            return Distribution(given_finite(plain, plain, "that it is finite"))
        ends = self._among(given, plain.targets, "given")
        ending = Hitting(chain.absorbing(plain.targets - ends), first, ends)
        return Distribution(given_finite(plain, ending, f"the end {plain.names(ends)}"))

    def commute_time(self, start: Any, targets: Any) -> Distribution:
        """The steps taken to reach one of `targets` and then the start again."""
        return Distribution(Commute(*self._from(start), self._chain.indices(targets)))

    def return_time(self, start: Any) -> Distribution:
        """The first t >= 1 at which the walk is back at its start."""
        return Distribution(Return(*self._from(start)))

    def cover_time(
        self,
        start: Any,
        *,
        nodes: Any = None,
        count: int | None = None,
        and_return: bool = False,
        given_last: Any = None,
    ) -> Distribution:
        """The first t by which the walk has visited every node, or all of `nodes`.

        With `count`, any so many of them will do; with `and_return`, the walk must then come back;
        `given_last` conditions on the node that is visited last. With none of these three, the
        result is a `CoverDistribution`.

        >>> Walk(nx.cycle_graph(5)).cover_time(0, given_last=2).mean()
        11
        """
        (chain, first), targets = self._from(start), self._targets(nodes)
        count = len(targets) if count is None else whole_number(count, "count", 0)
        if count > len(targets):
            raise ArgumentError(f"count must be at most {len(targets)}, the number of nodes.")
        if (count < len(targets)) + bool(and_return) + (given_last is not None) > 1:
            raise ArgumentError("count, and_return and given_last do not combine. Choose one.")
        if count < len(targets):
            return Distribution(Counting(chain, first, targets, count))
        if and_return:
            return Distribution(Tour(chain, first, targets))
        plain = Cover(chain, first, targets)
        if given_last is None:
            return CoverDistribution(plain)
        last = self._among([given_last], targets, "given_last")
        ending = Cover(chain.absorbing(last), first, targets)
        return Distribution(given_finite(plain, ending, f"that {plain.names(last)} is last"))

    def edge_cover_time(self, start: Any) -> Distribution:
        """The first t by which the walk has crossed every edge: either way, if it is undirected.

        Parallel edges are one edge. A loop counts, but a pause of a lazy or stuck walk does not.
        """
        return Distribution(EdgeCover(*self._from(start)))

    def meeting_time(self, start: Any, other: Any) -> Distribution:
        """The first t at which two independent walkers, who step together, stand at one node."""
        wide = self._of(self._of(self._from(start)[0])._from(other)[0])  # With both starts' symbols
        return Distribution(Meeting(*wide._from(start), wide._from(other)[1]))

    def _from(self, start: Any) -> tuple[Chain, Row]:
        """The law of the first state, and the chain over a field that holds it."""
        chain = self._chain
        if isinstance(start, Mapping):
            return parameters.random_start(chain, start)
        if self._is_word(start, "uniform"):
            return chain, dict.fromkeys(range(len(chain)), chain.field(1) / len(chain))
        if self._is_word(start, "stationary"):
            return chain, equilibrium.stationary(chain)
        return chain, {chain.index(start): chain.field(1)}

    def _is_word(self, value: Any, word: str) -> bool:
        return isinstance(value, str) and value == word and word not in self._chain

    def _targets(self, nodes: Any) -> frozenset[int]:
        return frozenset(range(len(self._chain))) if nodes is None else self._chain.indices(nodes)

    def _among(self, nodes: Any, targets: frozenset[int], name: str) -> frozenset[int]:
        chosen = self._chain.indices(nodes)
        if stray := chosen - targets:
            raise ArgumentError(f"{name} must be a target, and {self.nodes[min(stray)]!r} is none.")
        return chosen
