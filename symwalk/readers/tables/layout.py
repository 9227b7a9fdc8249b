"""Is a table a list of edges or a matrix?"""

from __future__ import annotations

from symwalk.errors import ReadError
from symwalk.readers.network import Network, fault
from symwalk.readers.numerals import is_number, is_weight, is_whole
from symwalk.readers.options import Options
from symwalk.readers.tables import edges, matrix
from symwalk.readers.tables.headers import named_ends, named_header
from symwalk.readers.tables.table import Cells, Table, usual_width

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
    if grid.width == 1 and grid.row_labels and len(rows) > 1 and rows[-2].at(0):
        return False  # The last two of the edges b,c and c,1 look like a matrix of one state.
    named = named_header(rows)
    if grid.matched and not grid.doubtful:
        return named is None or not _heads_edges(rows[named].cells, grid)
    if named is not None:
        return False
    body = grid.rows[:200]
    if strays := sum(not is_weight(cell) for row in body for cell in row.cells[:50] if cell):
        return grid.is_square and grid.width > 3 and 2 * strays < len(body)  # Typing errors
    ends = [cell for row in body for cell in row.cells[:2] if cell]
    if grid.row_labels and not grid.is_square:
        ends = [cell for row in rows[-len(grid.rows) :][:200] for cell in row.cells[:2] if cell]
    elif grid.row_labels and grid.width == 2:  # The second entry may be the weight of an edge.
        ends = [row.at(0) for row in body if row.at(0)]
    if any(is_number(cell) and not is_whole(cell) for cell in ends):
        return True  # No node is called 0.5
    if grid.is_square and any(
        is_weight(cell) and {*cell} & {*"+-*/"} for cell in ends if cell[0] != "-"
    ):
        return True  # or 1-p.
    if grid.width > 3 or (grid.row_labels and usual_width(rows) > 3):
        return grid.is_square or all(is_number(cell) for cell in ends)
    if not grid.is_square or not all(is_number(c) for row in body for c in row.cells if c):
        return False
    meeting = (
        grid.width == 2 and len({*body[0].cells} & {*body[1].cells}) == 1 and len({*ends}) == 3
    )
    if grid.width == 1 or (meeting and not grid.row_labels):
        return False
    size = grid.width
    raise fault(
        grid.rows[0].line, f"{size} rows of {size} numbers could be edges or a matrix. {_CHOOSE}"
    )


def _heads_edges(names: list[str], grid: matrix.Grid) -> bool:
    """Whether a row like source,target,weight is a header, and neither a title nor the labels."""
    full = len(names) > grid.width and named_ends(names) in ((0, 1), (1, 2))
    return full and set(names).isdisjoint(grid.column_labels)
