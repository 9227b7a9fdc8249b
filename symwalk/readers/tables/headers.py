"""Which rows above a list of edges are titles, and which one names the columns."""

from __future__ import annotations

import re
from collections.abc import Sequence

from symwalk.errors import warn
from symwalk.readers.attributes import WEIGHT_NAMES
from symwalk.readers.labels import squeezed
from symwalk.readers.numerals import is_number, is_weight
from symwalk.readers.tables.table import LATEST_HEADER, Cells, Table, counting, usual_width

_SOURCE = "source|from|src|origin|sender|start|parent|ego|current"
_TARGET = "target|to|dst|dest|destination|tgt|receiver|recipient|end|child|alter|next"
_NAMES = [
    [
        re.compile(f"(?:node|state|vertex)?(?:{words})(?:node|state|vertex)?(?:id)?")
        for words in pair
    ]
    for pair in [("source", "target"), ("from", "to"), (_SOURCE, _TARGET)]
]
_MEND = "Pass header=True or header=False (--header, --no-header)."


def named_ends(names: Sequence[str]) -> tuple[int, int] | None:
    """The columns that are named as source and target."""
    keys = list(map(squeezed, names[:100]))
    for patterns in _NAMES:
        found = [[i for i, key in enumerate(keys) if name.fullmatch(key)] for name in patterns]
        if all(found):
            return found[0][0], found[1][0]
    return None


def commented_header(comment: str) -> list[str]:
    """The names in a comment like SNAP's ``# FromNodeId ToNodeId``."""
    words = re.split(r"[\s,;]+", comment.lstrip("#%/ \t"))
    return words if named_ends(words) == (0, 1) else []


def named_header(rows: Sequence[Cells]) -> int | None:
    """Which row names a source and a target column."""
    for number, row in enumerate(rows[:LATEST_HEADER]):
        if ends := named_ends(row.cells):
            names = {row.cells[end] for end in ends}
            usual = {name.lower() for name in names} in ({"source", "target"}, {"from", "to"})
            others = (other for other in rows if other.cells != row.cells)
            if usual or all(names.isdisjoint(other.cells) for other in others):
                return number
    return None


def header_and_body(table: Table, stated: bool | None) -> tuple[list[str], list[Cells]]:
    """The names of the columns, if any, and the edges. A column of row numbers is named ""."""
    rows, start = table.rows, 0
    if stated is not False and (named := named_header(rows)) is not None:
        start = named + 1
    elif stated:
        start = 1 + next((i for i, row in enumerate(rows) if len(row.cells) > 1), 0)
    elif stated is None:
        while start < min(LATEST_HEADER, len(rows) - 1) and _is_heading(rows, start):
            start += 1
            if not rows[start - 1].at(0) and len(rows[start - 1].cells) == usual_width(rows):
                break
    header, body = rows[start - 1].cells if start else [], rows[start:]
    if not body:
        return header, body
    width = usual_width(body)
    if 2 <= len(header) == width - 1 and _is_numbered(body):  # R gives row names no heading.
        header = ["", *header]
    if not named_ends(header) and not max(width, 2) <= len(header) <= width + 1:
        header = []
    if header[:1] == ["0"] and header == counting(0, len(header)):  # pandas, with no names
        return [], body
    commented = commented_header(table.comments[-1]) if table.comments else []
    header = header or (commented if len(commented) == width else [])
    return header, [row for row in body if row.cells != header]


def _is_heading(rows: list[Cells], number: int) -> bool:
    """Whether a row above the edges is a title, a header or a line of counts."""
    row, later = rows[number], rows[number + 1 :]
    ends, width = row.cells[:2], usual_width(later)
    if len(ends) < 2 or not ends[0]:
        indexed = len(row.cells) == width > 2 and all(r.at(0).isdigit() for r in later[:200])
        return indexed or row.width == 1 or not all(map(is_number, filter(None, row.cells)))
    labels = {cell for other in later for cell in other.cells[:2]}
    if row.cells == [str(len(labels)), str(len(later))] and len(later) > 1:
        return _guess(row, ends[1] not in labels or width > 2, "counts")
    late = later[min(len(later) // 2, 5) :][:200]
    numbered = all(is_number(cell) for other in late for cell in other.cells[:2])
    if all(map(is_number, ends)):
        named = not any(map(is_number, labels))
        return named and row.cells == counting(0, width)
    third, thirds = row.at(2), [other.at(2) for other in late]
    if third and not is_weight(third) and not third.startswith("{"):
        weighed = all(is_weight(cell) for cell in thirds if cell)
        if weighed and (labels.isdisjoint(ends) or (len(row.cells) > width and numbered)):
            return len(row.cells) > 3 or numbered or any(thirds) or _guess(row, True, "a title")
    if not labels.isdisjoint(ends):
        return numbered and not is_number(ends[0]) and ends[0] not in labels and _guess(row, False)
    if numbered or len(row.cells) > max(width, 3):
        return True
    if third != "p" and squeezed(third) in WEIGHT_NAMES and all(map(is_number, thirds)):
        return True
    stems = {re.sub(r"(?i)[\W_]*[12abij]$", "", end) for end in ends}
    paired = len(stems) == 1 and ends[0][-1] in "1aAi" and len(min(stems)) > 2 and not third
    paired = paired and not any(label.startswith(min(stems)) for label in labels)
    return paired or (not is_number(third) and _guess(row, len(row.cells) != width, "a title"))


def _guess(row: Cells, heading: bool, what: str = "") -> bool:
    warn(f"Line {row.line} was read as {what if heading else 'an edge'}. {_MEND}")
    return heading


def _is_numbered(rows: Sequence[Cells]) -> bool:
    """Whether the first column numbers the rows."""
    firsts = [row.at(0) for row in rows[:200]]
    return len(set(firsts)) == len(firsts) and all(map(str.isdigit, firsts))
