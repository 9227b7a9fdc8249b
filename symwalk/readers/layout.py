"""Is a table a list of edges or a matrix?"""

from __future__ import annotations

from symwalk.errors import ReadError
from symwalk.readers import edges, matrix
from symwalk.readers.network import Network, fault
from symwalk.readers.numerals import is_number, is_weight, is_whole
from symwalk.readers.options import Options
from symwalk.readers.table import Cells, Table, usual_width

_CHOOSE = "Pass format='edges' or format='matrix' (--input-format)."


def table_network(table: Table, options: Options) -> Network:
    """The network of a table. Raises `ReadError` if there are two fair readings."""
    if not table.rows:
        raise ReadError("there is no graph in it. Give a list of edges or a matrix.")
    if options.format == "edges" or (not options.format and edges.is_announced(table)):
        return edges.network(table, options)
    grid = matrix.grid(table.rows, options)
    if options.format or _is_matrix(grid, table.rows):
        return matrix.network(grid)
    return edges.network(table, options)


def _is_matrix(grid: matrix.Grid, rows: list[Cells]) -> bool:
    if grid.matched and not grid.doubtful:
        return True
    if edges.named_header(rows) is not None:
        return False
    body = grid.rows[:200]
    if strays := sum(not is_weight(cell) for row in body for cell in row.cells[:50] if cell):
        return grid.is_square and grid.width > 3 and 2 * strays < len(body)  # Typing errors
    ends = [cell for row in rows[-len(grid.rows) :][:200] for cell in row.cells[:2] if cell]
    if any(is_number(cell) and not is_whole(cell) for cell in ends):
        return True  # No node is called 0.5
    if grid.is_square and any(
        is_weight(cell) and {*cell} & {*"+-*/"} for cell in ends if cell[0] != "-"
    ):
        return True  # or 1-p.
    if usual_width(rows) > 3:
        return grid.is_square or all(is_number(cell) for cell in ends)
    if not grid.is_square or not all(is_number(c) for row in body for c in row.cells if c):
        return False
    pairs = [frozenset(row.cells[:2]) for row in body]
    if grid.width == 1 or (grid.width == 2 and len(pairs[0] | pairs[1]) == 3 == len(set(ends))):
        return False  # Two edges that meet
    if grid.column_labels and not any(cell == "0" for row in body for cell in row.cells[2:]):
        return grid.doubtful and _refuse(grid)
    return _refuse(grid)


def _refuse(grid: matrix.Grid) -> bool:
    size = grid.width
    raise fault(
        grid.rows[0].line, f"{size} rows of {size} numbers could be edges or a matrix. {_CHOOSE}"
    )
