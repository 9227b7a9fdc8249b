"""The chain of a transition matrix in any of the usual containers."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np
import sympy

from symwalk.chain import Chain
from symwalk.construct.entries import Entries, Entry
from symwalk.construct.rounding import stochastic
from symwalk.errors import ArgumentError, MatrixError


def from_matrix(
    matrix: Any, nodes: Iterable[Hashable] | None, transpose: bool, normalize: bool
) -> Chain:
    """The chain with these transition probabilities, or with these weights."""
    labels, cells = _matrix_entries(matrix)
    if nodes is not None:
        labels = _checked_labels(nodes, len(labels))
    entries = Entries.of(labels, ((v, u, p) for u, v, p in cells) if transpose else cells)
    return entries.scaled(directed=True) if normalize else stochastic(entries)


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
