"""A chain from a networkx graph or a matrix, with every entry checked and made exact."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import networkx as nx
import numpy as np
import sympy

from symwalk.algebra.field import RATIONALS, Field, Scalar
from symwalk.chain import Chain
from symwalk.errors import ArgumentError, MatrixError, WeightError

Entry = tuple[int, int, Any]
"""A row, a column, and a weight as it was given."""


def from_graph(graph: nx.Graph, weight: Hashable | None) -> Chain:
    """The walk that leaves a node along each edge with a chance in proportion to its weight."""
    if not isinstance(graph, nx.Graph):
        raise ArgumentError(
            f"Walk needs a networkx graph, not {type(graph).__name__}. Use nx.Graph(edges) for a "
            "list of edges, Walk.from_matrix for a matrix, or sw.read for a file."
        )
    position = {node: i for i, node in enumerate(graph)}
    if weight not in (None, "weight") and graph.number_of_edges():
        attributes = {name for *_, data in graph.edges(data=True) for name in data}
        if weight not in attributes:
            known = f"one of {sorted(map(str, attributes))}, or " if attributes else ""
            raise ArgumentError(f"No edge has the attribute {weight!r}. Pass {known}weight=None.")
    entries = []
    for u, v, data in graph.edges(data=True):
        value = 1 if weight is None else data.get(weight, 1)
        entries.append((position[u], position[v], value))
        if not graph.is_directed() and position[u] != position[v]:
            entries.append((position[v], position[u], value))
    return from_weights(tuple(graph), entries, graph.is_directed())


def from_weights(nodes: Sequence[Hashable], entries: Iterable[Entry], directed: bool) -> Chain:
    """Scale each row to sum to 1. Repeated entries add up, and a node with no way out stays put."""
    field, rows = _exact_rows(nodes, entries, "weight")
    for u, row in enumerate(rows):
        total = sum(row.values())
        rows[u] = {v: w / total for v, w in row.items()} or {u: field(1)}
    return Chain(tuple(nodes), tuple(rows), field, directed)


def from_matrix(matrix: Any, nodes: Iterable[Hashable] | None) -> Chain:
    """The chain with these transition probabilities."""
    labels, entries = _matrix_entries(matrix)
    if nodes is not None:
        labels = _checked_labels(nodes, len(labels))
    field, rows = _exact_rows(labels, entries, "probability")
    for label, row in zip(labels, rows, strict=True):
        total = sum(row.values(), field(0))
        if total != 1:
            raise MatrixError(
                f"Row {label!r} sums to {total}, not 1. Correct it or, if the entries are weights, "
                "pass them as a networkx graph."
            )
    return Chain(tuple(labels), tuple(rows), field)


def _exact_rows(
    nodes: Sequence[Hashable], entries: Iterable[Entry], noun: str
) -> tuple[Field, list[dict[int, Scalar]]]:
    field = RATIONALS
    rows: list[dict[int, Scalar]] = [{} for _ in nodes]
    for u, v, given in entries:
        try:
            value = field(given)
            if value < 0:
                raise ValueError("negative")
        except ValueError as fault:
            raise WeightError(
                f"The {noun} {given!r} from {nodes[u]!r} to {nodes[v]!r} is {fault}. "
                "Give a rational number or a float, 0 or more."
            ) from None
        if value:
            rows[u][v] = rows[u][v] + value if v in rows[u] else value
    return field, rows


def _checked_labels(nodes: Iterable[Hashable], size: int) -> Sequence[Hashable]:
    try:
        labels = list(nodes)
        distinct = len(set(labels))
    except TypeError:
        raise ArgumentError("nodes must be a list of hashable labels.") from None
    if not distinct == len(labels) == size:
        raise MatrixError(
            f"The matrix has {size} rows, but there are {len(labels)} labels, {distinct} of them "
            "different. Give each row a label of its own."
        )
    return labels


def _matrix_entries(matrix: Any) -> tuple[Sequence[Hashable], list[Entry]]:
    """The labels and entries of a pandas, SciPy, SymPy or NumPy matrix, or of nested lists."""
    if hasattr(matrix, "columns") and hasattr(matrix, "index"):
        return _frame_entries(matrix)
    if hasattr(matrix, "tocoo"):
        sparse = matrix.tocoo()
        _require_square(sparse.shape[0], [sparse.shape[-1]])
        cells = zip(sparse.row.tolist(), sparse.col.tolist(), sparse.data, strict=True)
        return range(sparse.shape[0]), list(cells)
    if isinstance(matrix, sympy.MatrixBase):
        matrix = matrix.tolist()
    rows = np.asarray(matrix) if isinstance(matrix, np.ndarray) else matrix
    if not (_is_list(rows) and all(map(_is_list, rows))):
        raise MatrixError(
            "A matrix must be a list of rows, or a SymPy, NumPy, SciPy or pandas matrix."
        )
    _require_square(len(rows), map(len, rows))
    entries = [
        (u, v, p) for u, row in enumerate(rows) for v, p in enumerate(row) if not _is_zero(p)
    ]
    return range(len(rows)), entries


def _is_list(value: object) -> bool:
    return isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim > 0)


def _is_zero(value: object) -> bool:
    return isinstance(value, int | float | np.number) and not value


def _require_square(height: int, widths: Iterable[int]) -> None:
    for number, width in enumerate(widths):
        if width != height:
            raise MatrixError(
                f"The matrix has {height} rows, but row {number} has {width} entries. "
                "Give one column for each row."
            )


def _frame_entries(frame: Any) -> tuple[Sequence[Hashable], list[Entry]]:
    """Columns are matched with rows by label."""
    labels = _checked_labels(frame.index.tolist(), len(frame.index))
    _require_square(len(labels), [len(frame.columns)])
    by_text = {str(label): i for i, label in enumerate(labels)}
    columns = [by_text.get(str(label), -1) for label in frame.columns]
    if sorted(columns) != list(range(len(labels))):
        raise MatrixError(
            "The rows and columns of the table have different labels. Give them the same ones, "
            "or pass table.to_numpy()."
        )
    cells = (frame.iloc[:, j].to_numpy() for j in range(len(columns)))
    return labels, [
        (u, v, p) for v, col in zip(columns, cells, strict=True) for u, p in enumerate(col)
    ]
