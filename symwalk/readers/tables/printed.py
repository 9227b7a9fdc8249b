"""What printing does to a labelled matrix: it wraps into blocks, and spaces part its labels."""

from __future__ import annotations

from symwalk.readers.tables.table import Cells


def rejoined(rows: list[Cells]) -> list[Cells]:
    """The header and rows as they were before printing, if their labels show that."""
    firsts, size = [row.at(0) for row in rows], len(rows) - 1
    step = firsts.index(firsts[1], 2) - 1 if size > 4 and firsts[1] in firsts[2:] else 1
    heads = [[name for name in row.cells if name not in ("", "\\")] for row in rows[::step]]
    shape = [(row.at(0), len(row.cells) - 1) for i, row in enumerate(rows) if i % step]
    square = step > 2 and sum(map(len, heads)) == step - 1
    if square and shape == [(label, len(head)) for head in heads for label in firsts[1:step]]:
        header = ["", *(name for head in heads for name in head)]
        body = [
            [firsts[i], *(c for r in rows[i::step] for c in r.cells[1:])] for i in range(1, step)
        ]
    else:
        body = [[" ".join(row.cells[:-size]), *row.cells[-size:]] for row in rows[1:]]
        header = ["", *(cells[0] for cells in body)]
        if len(rows[0].cells) <= size or " ".join(header[1:]) != " ".join(rows[0].cells):
            return rows
    return [Cells.of(row.line, cells) for row, cells in zip(rows, [header, *body], strict=False)]
