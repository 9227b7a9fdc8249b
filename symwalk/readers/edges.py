"""A table as a list of edges."""

from __future__ import annotations

import re
from collections.abc import Sequence
from decimal import Decimal
from itertools import islice

from symwalk.errors import warn
from symwalk.readers.assembly import NO_WEIGHTS, WEIGHT_NAMES, squeezed
from symwalk.readers.network import Edge, Network, fault
from symwalk.readers.numerals import is_number, is_weight, is_whole
from symwalk.readers.options import Options
from symwalk.readers.table import Cells, Table, usual_width

_SOURCE = "source|from|src|origin|sender|start|parent|ego|current"
_TARGET = "target|to|dst|dest|destination|tgt|receiver|recipient|end|child|alter|next"
_NAMES = [
    [
        re.compile(f"(?:node|state|vertex)?(?:{words})(?:node|state|vertex)?(?:id)?")
        for words in pair
    ]
    for pair in [("source", "target"), ("from", "to"), (_SOURCE, _TARGET)]
]
_DIRECTIONS = {"directed": True, "undirected": False, "mutual": False}
_KONECT = re.compile(r"%\s*(sym|asym|bip)\b")
_STATED = re.compile(
    r"(?i)^\W*(un)?directed\b(?!\s*[:=])|\b(?<!not )(un)?directed (?:graph|network)"
)
_ATTRIBUTE = re.compile(r"""["']([^"']*)["']: (?:[\w.]+\()?["']?([^,}()"']*(?:, \d+(?=\)))?)""")
_MISSING = re.compile(r"(?i)nan|n/?a|null|none|-?inf|#N/A|#[A-Z/0]+[!?]")
_LATEST_HEADER = 10  # rows
_HEADER = "Pass header=True or header=False (--header, --no-header)."


def is_announced(table: Table) -> bool:
    """Whether comments in the manner of SNAP or KONECT show that the rows are edges."""
    return any(
        _KONECT.match(comment) or _ends(_words(comment)) or re.search("Edges: [0-9]", comment)
        for comment in table.comments
    )


def named_header(rows: Sequence[Cells]) -> int | None:
    """Which row names a source and a target column."""
    for number, row in enumerate(rows[:_LATEST_HEADER]):
        if ends := _ends(row.cells):
            names = {row.cells[end] for end in ends}
            usual = {name.lower() for name in names} in ({"source", "target"}, {"from", "to"})
            others = (other for other in rows if other.cells != row.cells)
            if usual or all(names.isdisjoint(other.cells) for other in others):
                return number
    return None


def network(table: Table, options: Options) -> Network:
    """The edges. Each has the other columns as attributes, by name or by number from 1."""
    header, rows = _header_and_body(table, options)
    width = usual_width(rows) if rows else 0
    if len(header) == width - 1 and _counts_rows(rows):  # R leaves the row names without a heading.
        header = ["", *header]
    indexed = len(header) > 2 and not header[0] and _counts_rows(rows)
    source, target = _ends(header) or ((1, 2) if indexed else (0, 1))
    konect = next(filter(None, map(_KONECT.match, table.comments)), None)
    found = Network(konect[1] == "asym" if konect else _stated_direction(table.comments))
    columns = _other_columns(header, rows, (source, target), options, bool(konect))
    kinds = [i for i, name in enumerate(header) if squeezed(name) in ("type", "direction")]
    for row in rows:
        u, v = row.at(source), row.at(target)
        if not (u and v):
            raise fault(row.line, "an edge needs two nodes. Correct or remove the line.")
        if header and len(row.cells) > len(header):
            raise fault(
                row.line,
                f"{len(row.cells)} cells stand under {len(header)} headings. Put quotation marks "
                "around a cell that holds the separator.",
            )
        data = {name: cell for i, name in columns.items() if (cell := row.at(i))}
        if row.at(2).startswith("{") and not header:  # As networkx writes them
            data = {key: value.replace(", ", "/") for key, value in _ATTRIBUTE.findall(row.at(2))}
        kind = _DIRECTIONS.get(row.at(kinds[0]).lower()) if kinds else None
        found.edges.append(Edge(u, v, data, row.line, kind))
    _warn_of_gaps(found.edges, options)
    _check_labels(found.edges)
    if konect and konect[1] == "bip":
        warn("The two sides of this bipartite graph are numbered apart, as L1 ... and R1 ...")
        found.edges = [
            e._replace(source=f"L{e.source}", target=f"R{e.target}") for e in found.edges
        ]
    return _with_whole_labels(found)


def _ends(names: Sequence[str]) -> tuple[int, int] | None:
    """The columns that are named as source and target."""
    keys = list(map(squeezed, names[:100]))
    for patterns in _NAMES:
        found = [[i for i, key in enumerate(keys) if name.fullmatch(key)] for name in patterns]
        if all(found):
            return found[0][0], found[1][0]
    return None


def _words(comment: str) -> list[str]:
    words = re.split(r"[\s,;]+", comment.lstrip("#%/ \t"))
    return words if _ends(words) == (0, 1) else []


def _stated_direction(comments: Sequence[str]) -> bool | None:
    stated = next(filter(None, map(_STATED.search, comments)), None)
    return stated and not any(stated.groups())


def _header_and_body(table: Table, options: Options) -> tuple[list[str], list[Cells]]:
    rows = table.rows
    start = 0
    if options.header is not False and (named := named_header(rows)) is not None:
        start = named + 1
    elif options.header:
        start = 1 + next((i for i, row in enumerate(rows) if len(row.cells) > 1), 0)
    elif options.header is None:
        while start < min(_LATEST_HEADER, len(rows) - 1) and _is_heading(rows, start):
            start += 1
    header, body = rows[start - 1].cells if start else [], rows[start:]
    if not body:
        return header, body
    width = usual_width(body)
    if not _ends(header) and (
        len(header) < max(width - _counts_rows(body), 2) or is_number(header[0])
    ):
        header = []
    if len(header) > width + 1 and not _ends(header) and not options.header:
        header = []
    commented = _words(table.comments[-1]) if table.comments else []
    header = header or (commented if len(commented) == width else [])
    return header, [row for row in body if row.cells != header]


def _is_heading(rows: list[Cells], number: int) -> bool:
    """Whether a row above the edges is a title, a header or a line of counts."""
    row, later = rows[number], rows[number + 1 :]
    ends = row.cells[:2]
    if len(ends) < 2 or not ends[0]:
        return row.width == 1 or not all(map(is_number, filter(None, row.cells)))
    labels = {cell for other in later for cell in other.cells[:2]}
    if row.cells == [str(len(labels)), str(len(later))] and len(later) > 1:
        counts = ends[1] not in labels or usual_width(later) > 2
        warn(f"Line {row.line} was read as {'counts' if counts else 'an edge'}. {_HEADER}")
        return counts
    late = later[min(len(later) // 2, 5) :][:200]
    third, thirds = row.at(2), [other.at(2) for other in late]
    if third and not is_weight(third) and not third.startswith("{"):
        weighed = all(is_weight(cell) for cell in thirds if cell)
        if weighed and (labels.isdisjoint(ends) or len(row.cells) > usual_width(later)):
            return True
    if not labels.isdisjoint(ends) or all(map(is_number, ends)):
        return False
    stems = {re.sub("(?i)[\\W_]*[12abij]$", "", end) for end in ends}
    if (
        all(is_number(cell) for other in late for cell in other.cells[:2])
        or (third.isidentifier() and all(map(is_number, thirds)))
        or (len(stems) == 1 and ends[0][-1] in "1aAi" and len(min(stems)) > 2 and not third)
        or (len(row.cells) != usual_width(later) and not is_number(third))
    ):
        return True
    if not is_number(third):
        warn(f"Line {row.line} was read as an edge, though its nodes stand in no other. {_HEADER}")
    return False


def _counts_rows(rows: Sequence[Cells]) -> bool:
    """Whether the first column numbers the rows."""
    firsts = [row.at(0) for row in islice(rows, 200)]
    return len(set(firsts)) == len(firsts) and all(map(str.isdigit, firsts))


def _other_columns(
    header: list[str], rows: list[Cells], ends: tuple[int, int], options: Options, konect: bool
) -> dict[int, str]:
    """The name of each column but the ends. A sole column of numbers is the weight."""
    width = max([len(header), *(len(row.cells) for row in rows)])
    if isinstance(options.weight, int) or (not header and str(options.weight).isdigit()):
        return {i: str(i + 1) for i in range(width) if i not in ends}
    if not header:
        if width > 3 and options.weight is not None and not konect:
            raise fault(
                next(row.line for row in rows if len(row.cells) > 3),
                "there are more than three columns and no header. Name the column of the weights, "
                "as in weight=3 (--weight 3), or pass weight=None (--unweighted).",
            )
        return {2: "weight"}
    columns = {i: name for i, name in enumerate(header) if i not in ends and name}
    if len(columns) == 1 and options.weight == "weight":
        [(i, name)] = columns.items()
        unknown = squeezed(name) not in WEIGHT_NAMES and not NO_WEIGHTS.fullmatch(squeezed(name))
        if unknown and all(is_number(row.at(i)) for row in rows):
            warn(f"The column {name!r} was read as weights. See weight=None (--unweighted).")
            return {i: "weight"}
    return columns


def _warn_of_gaps(edges: list[Edge], options: Options) -> None:
    weighed = [any(name.lower() == "weight" for name in edge.data) for edge in edges]
    if options.weight == "weight" and any(weighed) and not all(weighed):
        warn(f"Edges with no weight, as on line {edges[weighed.index(False)].line}, weigh 1.")


def _check_labels(edges: list[Edge]) -> None:
    """Refuse a missing value among numbered nodes, and point out labels that look like slips."""
    lines = {str(end): edge.line for edge in reversed(edges) for end in edge[:2]}
    words = [label for label in lines if not is_whole(label)]
    if words and len(words) < len(lines) and all(map(_MISSING.fullmatch, words)):
        raise fault(lines[words[0]], f"{words[0]!r} stands where a node should. Correct the line.")
    spellings: dict[str, str] = {}
    for word in words:
        other = spellings.setdefault(word.casefold().rstrip("."), word)
        if other != word and len(word) > 1:
            warn(f"{word!r} and {other!r} are two nodes. If they are one, spell them alike.")
            return


def _with_whole_labels(found: Network) -> Network:
    """The network with 2.0 and 2e+00 as 2, if every label is a whole number."""
    texts = {str(end) for edge in found.edges for end in edge[:2]}
    floats = [text for text in texts if not text.lstrip("-").isdigit()]
    if floats and all(len(text) < 30 and is_whole(text) for text in texts):
        values = {text: Decimal(text.replace(",", ".")) for text in floats}
        if all(v.adjusted() < 30 and v == v.to_integral_value() for v in values.values()):
            label = {text: text for text in texts} | {t: str(int(v)) for t, v in values.items()}
            found.edges = [
                e._replace(source=label[str(e.source)], target=label[str(e.target)])
                for e in found.edges
            ]
    return found
