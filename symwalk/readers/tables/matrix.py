"""A table as a matrix. Labelled rows and columns are matched by label."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from symwalk.errors import warn
from symwalk.readers.labels import squeezed
from symwalk.readers.network import Edge, Network, fault
from symwalk.readers.numerals import is_number, is_weight, is_whole, whole_text
from symwalk.readers.options import Options
from symwalk.readers.tables.table import LATEST_HEADER, Cells, counting, counts_up

_TOTALS = {"total", "totals", "sum", "all", "grand total", "row total", "row sum"}


@dataclass(frozen=True)
class Grid:
    """The entries of a matrix, apart from any labels.

    It is `matched` if rows and columns share labels, and `doubtful` if those might be entries.
    """

    rows: list[Cells]
    row_labels: Sequence[str] = ()
    column_labels: Sequence[str] = ()
    doubtful: bool = False

    @property
    def width(self) -> int:
        return len(self.column_labels) or max((len(row.cells) for row in self.rows), default=0)

    @property
    def is_square(self) -> bool:
        return self.width == len(self.rows)

    @property
    def matched(self) -> bool:
        shared = len({*self.row_labels} & {*self.column_labels})
        return 2 * shared >= max(len(self.row_labels), self.width, 1) and (
            shared > 1 or self.width == len(self.rows) == 1
        )


def grid(rows: list[Cells], options: Options) -> Grid:
    """The best reading of rows as a matrix, without any title above it."""
    if options.header is not False:
        for first in range(min(LATEST_HEADER, len(rows) - 1)):
            if found := _labelled(rows[first], rows[first + 1 :], options.header):
                return found
            if _has_entries(rows[first]):
                break
    first = next((i for i, row in enumerate(rows[:LATEST_HEADER]) if _has_entries(row)), 0)
    if len(rows) > first + 1 and rows[first].width == 1 < rows[first + 1].width:
        first += 1  # The size, on a line of its own
    if len(rows) > first + 1 and not rows[first].at(0) and counts_up(rows[first].cells[1:]):
        first += options.header is not False and rows[first].width in (3, 4)  # Numbered columns
    body, above = rows[first:], rows[first - 1].cells if first else []
    numbered = counts_up(body[0].cells) and len(body) == len(body[0].cells) + 1
    numbered = numbered and (len(body) > 3 or _has_fractions(body[1:]))
    if (
        len(body) > 1
        and options.header is not False
        and (numbered or (options.header and not first))
    ):
        return Grid(body[1:], (), body[0].cells, doubtful=True)
    above = [] if options.header is False else above
    named = Grid(_without_labels(body), [row.at(0) for row in body])
    if above[:1] == [""] or (len(above) == named.width == len(body) > 1):
        labels = (
            [] if all(map(str.isdigit, named.row_labels)) else named.row_labels
        )  # A default index
        return Grid(named.rows, labels, [label for label in above if label])
    words = not any(is_weight(label) and not label.isidentifier() for label in named.row_labels)
    ends = not {row.at(1) for row in body}.isdisjoint(named.row_labels)
    if words and not ends and all(named.row_labels) and named.width and (named.is_square or above):
        return replace(named, column_labels=above[1:] if len(above) == named.width + 1 else ())
    if counts_up([*named.row_labels]) and named.is_square and _has_fractions(named.rows, 1):
        return named
    plain = Grid(body)
    return replace(plain, column_labels=above if len(above) == plain.width else ())


def _has_fractions(rows: list[Cells], columns: int = 2) -> bool:
    """Whether the first columns hold a number that no node would be called."""
    return any(is_number(c) and not is_whole(c) for row in rows[:200] for c in row.cells[:columns])


def _labelled(header: Cells, body: list[Cells], certain: bool | None) -> Grid | None:
    """The grid with labels on both sides, if `header` names the same nodes as the rows."""
    while len(body) > 1 and len(body[0].cells) == 1 and not is_number(body[0].at(0)):
        if body[0].at(0) in header.cells:
            break
        body = body[1:]  # pandas puts the name of the index on a row of its own.
    labels = [whole_text(row.at(0)) for row in body]
    distinct = set(labels)
    short = header.at(0) in distinct and len(header.cells) < max(len(r.cells) for r in body)
    columns = list(map(whole_text, header.cells[0 if short else 1 :]))
    if all(re.fullmatch("[VX][0-9]+", label) for label in columns) and distinct.isdisjoint(columns):
        columns = [label[1:] for label in columns]  # R's names for numbered columns
    unmatched = {squeezed(label): label for label in distinct.difference(columns)}
    columns = [
        c if c in distinct or is_number(c) else unmatched.get(squeezed(c), c) for c in columns
    ]
    found, numbers = Grid(_without_labels(body), labels, columns), all(map(is_number, columns))
    if not found.matched or (len(distinct) < len(labels) and numbers):
        return None
    if numbers and found.width <= 3 and not _has_fractions(found.rows):
        names = all(cell.isidentifier() for row in found.rows for cell in row.cells[:2])
        if names or not found.is_square:
            return None  # Edges, with the row and column numbers of pandas or R
    if certain or not header.at(0):
        return found
    if not short and is_number(header.at(0)):
        if (
            columns == labels
            and counts_up(labels)
            and (len(labels) > 2 or _has_fractions(found.rows))
        ):
            raise fault(
                header.line,
                "the first row and column could be labels or entries. Pass header=True or "
                "header=False (--header, --no-header).",
            )
        return None
    if found.width <= 2:  # As narrow as a list of edges
        entries = [cell for row in found.rows for cell in row.cells]
        if sorted(labels) != sorted(columns) or any(map(str.isidentifier, entries)) > any(
            not is_number(cell) and not cell.isidentifier() for cell in entries
        ):
            return None
        return replace(found, doubtful=numbers) if found.width == 2 else None
    return found


def _has_entries(row: Cells) -> bool:
    """Whether a row is more than a title or a line of names."""
    cells = [cell for cell in row.cells[len(row.cells) > 1 :] if cell]
    return all(map(is_weight, cells)) and not all(map(str.isidentifier, filter(None, row.cells)))


def _without_labels(rows: list[Cells]) -> list[Cells]:
    return [Cells(line, cells[1:], width - 1) for line, cells, width in rows]


def network(grid: Grid) -> Network:
    """The non-zero entries. A label that has a column but no row is a node with no way out."""
    width, first = grid.width, grid.rows[0].line
    for row in grid.rows:
        if not len(row.cells) <= width <= row.width:
            raise fault(
                row.line,
                f"this row has {len(row.cells)} entries, and the matrix has {width} columns. "
                "Correct it or, if these are edges, pass format='edges' (--input-format).",
            )
    if grid.row_labels and grid.column_labels and not grid.matched:
        raise fault(first, "the rows and columns have different labels. Give them the same ones.")
    if not grid.matched and not grid.is_square:
        raise fault(
            first,
            f"{len(grid.rows)} rows of {width} entries are no square matrix. Correct it or, if "
            "these are edges, pass format='edges' (--input-format).",
        )
    sources = grid.row_labels or grid.column_labels or counting(0, width)
    targets = grid.column_labels or sources
    for side in (sources, targets):
        if not all(side) or len(set(side)) < len(side):
            raise fault(first, "a label of the matrix is empty or repeated. Give each its own.")
    totals = {side[-1] for side in (sources, targets) if side[-1].lower() in _TOTALS}
    if grid.matched and sources[-1] == targets[-1] and _has_margins(grid):
        totals.add(sources[-1])
    if totals:
        warn(f"The row or column {min(totals)!r} was left out, as a total. Rename it to keep it.")
    found = Network(matrix=True)
    found.labels = dict.fromkeys(node for node in (*sources, *targets) if node not in totals)
    for u, row in zip(sources, grid.rows, strict=True):
        found.edges += (
            Edge(u, v, {"weight": cell}, row.line)
            for v, cell in zip(targets, row.cells, strict=False)
            if (cell.strip("0.,") or cell in (".", ",")) and u not in totals and v not in totals
        )
    return found


def _has_margins(grid: Grid) -> bool:
    """Whether the last column holds the sums of the rows, and the last row those of the columns."""
    try:
        table = [[float(row.at(i) or 0) for i in range(grid.width)] for row in grid.rows]
    except ValueError:
        return False
    lines = [*table, *zip(*table, strict=True)]
    return (
        len(table) > 2
        and table[-1][-1] > 0
        and all(math.isclose(sum(x[:-1]), x[-1]) for x in lines)
    )
