"""Delimited text as rows of cells."""

from __future__ import annotations

import csv
import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import product
from typing import NamedTuple

from symwalk.readers.network import fault
from symwalk.readers.numerals import is_number

_DELIMITERS = "\t;,|"
_SAMPLE = 200  # lines
_CURLY = str.maketrans("\u201c\u201d\u201e", '"""')
_HELD_TOGETHER = r"""\"[^"]*"|'[^']*'(?!\S)|\{[^{}]*\}|\([^()]*\)(?!\S)|\[,?[0-9]+,?\]"""
_WORD = re.compile(rf"{_HELD_TOGETHER}|\S+")
_COMMENT = r'\s*"?(%|//|#(?!\s*[\t,;]|N/A|[A-Z/0]+[!?]))'  # Not a column "#", nor Excel's #REF!
_REMARK = re.compile(r'(?<=\S)\s+(?:#\s|%\s*[A-Za-z])[^"]*$')
_TITLE = re.compile(
    r"(?i)\s*+(?:>>.*|\w+\s*=\s*|(?=\S+ \S)[^\t,;|]*?"
    r"\b(?:matrix|graph|network|chain|table|figure|fig|example|exercise|problem)\b[^\t,;|]*)"
)
_RULE = re.compile(r"(?=.*--)[-=:+|\s]*")
LATEST_HEADER = 10  # rows


class Cells(NamedTuple):
    """A row with something in it. Empty cells at its end are counted in `width` only."""

    line: int
    cells: list[str]
    width: int

    @classmethod
    def of(cls, line: int, cells: list[str]) -> Cells:
        stripped = [cell.strip() for cell in cells]
        while stripped and not stripped[-1]:
            stripped.pop()
        return cls(line, stripped, len(cells))

    def at(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass
class Table:
    """The rows of a file or sheet, and the comments above them."""

    rows: list[Cells]
    comments: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.rows = [row for row in self.rows if row.cells]
        wide = [row for row in self.rows if sum(map(bool, row.cells)) > 1]
        margin = min((next(i for i, c in enumerate(row.cells) if c) for row in wide), default=0)
        numbers = margin and all(is_number(cell) for row in wide for cell in row.cells if cell)
        if margin and not (numbers and max(row.width for row in wide) == len(wide)):  # Zeros
            shifted = (Cells(n, cells[margin:], width - margin) for n, cells, width in self.rows)
            self.rows = [row for row in shifted if row.cells]


def split(text: str) -> Table:
    """The table in a text, whose delimiter is found from its first lines."""
    lines = text.translate(_CURLY).split("\n")
    tagged = re.search(r"(?m)^(?![#%]\s).*?\w[\t,;| ]\"?#\w", text[:100_000])  # Labels like #python
    comment = re.compile(r'\s*"?(%|//|#(?!\w))' if tagged else _COMMENT)
    comments, started = [], False
    for i, line in enumerate(lines):
        if comment.match(line) or (not started and _is_title(line, lines[i + 1 : i + _SAMPLE])):
            comments += [line.strip(' \t,;"')] * (not started)
            lines[i] = ""
        elif _RULE.fullmatch(line) or re.match('"?sep=', line):
            lines[i] = ""
        elif line.strip(_DELIMITERS + " "):
            lines[i], started = _REMARK.sub("", line) if "#" in line or "%" in line else line, True
    if all(re.fullmatch(r'"(?:[^"]|"")*"|\s*', line) for line in lines):  # Each row is one cell.
        lines = [line[1:-1].replace('""', '"') for line in lines]
    delimiter = _delimiter([line for line in lines[: 50 * _SAMPLE] if line.strip()][:_SAMPLE])
    rows = _delimited(lines, delimiter) if delimiter else _spaced(lines)
    return Table(rows, comments)


def _is_title(line: str, later: list[str]) -> bool:
    """Whether a line is like "Example 2" or "P =", and its words are no labels further down."""
    if len(line.strip()) > 300 or not _TITLE.fullmatch(line):
        return False
    words, below = re.findall(r"[^\W\d]{2,}", line), re.findall(r"[^\W\d]{2,}", " ".join(later))
    return set(words).isdisjoint(below) and not {"from", "source"} & {*line.lower().split()[:1]}


def _delimiter(sample: list[str]) -> str | None:
    """The first delimiter that parts most lines; None for spaces."""
    masked = [re.sub(_HELD_TOGETHER, "x", line) for line in sample]
    masked = [line for line in masked if line.strip(_DELIMITERS + " ")]
    late = masked[min(len(masked) // 2, 5) :]  # Past any title
    for lines, delimiter in product((late, masked), _DELIMITERS):
        parted = [line for line in lines if delimiter in line.strip(delimiter + " ")]
        if 2 * len(parted) > len(lines) or (parted and all(delimiter in line for line in lines)):
            return (
                None if delimiter != "\t" and _is_spaced(masked, parted, delimiter) else delimiter
            )
    return None


def _is_spaced(lines: list[str], parted: list[str], delimiter: str) -> bool:
    """Whether spaces part the cells, and the delimiter only stands within some."""
    widths = {len(line.split()) for line in lines}
    if re.match(r"(?i)\s*(source|from) +(target|to)\b", lines[0]):
        if any(delimiter + " " in line.strip() for line in parted):
            return False  # Rows like "a, b" under a header with spaces
        thirds = [word for line in lines[1:] for word in line.split()[2:]]
        if len(widths) == 1 or (widths == {2, 3} and thirds and all(map(is_number, thirds))):
            return True
    if len(widths) == 1 < min(widths) and any(delimiter not in x for x in lines[1:]):
        return True
    return delimiter == "," and all(len(x.split()) > 1 and _has_decimal_commas(x) for x in parted)


def _has_decimal_commas(line: str) -> bool:
    words = line.split()
    numbers = [bool(re.fullmatch("[0-9]+,[0-9]+(?:[eE][+-]?[0-9]+)?%?", word)) for word in words]
    alone = sum(numbers) == line.count(",")
    return alone and (len(words) > 2 or all(map(is_number, words)))


def _delimited(lines: list[str], delimiter: str) -> list[Cells]:
    reader = csv.reader((line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    rows, first = [], 1
    try:
        for cells in reader:
            if reader.line_num > first + 5 or (reader.line_num == len(lines) > first):
                raise csv.Error("a quotation mark is never closed")
            rows.append(Cells.of(first, [_unquoted(cell.strip(), "'") for cell in cells]))
            first = reader.line_num + 1
    except csv.Error as reason:
        raise fault(first, f"{reason}. Correct the line.") from None
    return rows


def _spaced(lines: list[str]) -> list[Cells]:
    rows = []
    for number, line in enumerate(lines, 1):
        words = _WORD.findall(line.rstrip(",; \t"))
        if line.lstrip().startswith("[,"):  # R's header has no corner.
            words = ["", *words]
        rows.append(Cells.of(number, [_unquoted(word, "\"'") for word in words]))
    return rows


def _unquoted(cell: str, marks: str) -> str:
    if len(cell) > 1 and cell[0] == cell[-1] and cell[0] in marks:
        return cell[1:-1]
    index = cell[:1] == "[" and re.fullmatch(r"\[([0-9]+),\]|\[,([0-9]+)\]", cell)  # As R prints
    return index[1] or index[2] if index else cell


def usual_width(rows: list[Cells]) -> int:
    """The number of cells that most rows have, or the larger of two such."""
    widths = Counter(len(row.cells) for row in rows[len(rows) // 2 :][:_SAMPLE])
    return max(widths, key=lambda width: (widths[width], width))


def counting(first: int, count: int) -> list[str]:
    """The labels that count from `first`."""
    return [str(first + i) for i in range(count)]


def counts_up(labels: list[str]) -> bool:
    """Whether the labels count from 0 or from 1, as those of pandas and R do."""
    return labels in (counting(0, len(labels)), counting(1, len(labels)))
