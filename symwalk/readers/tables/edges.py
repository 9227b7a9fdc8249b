"""A table as a list of edges."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import takewhile

from symwalk.errors import warn
from symwalk.readers.attributes import is_weight_name, may_be_weights
from symwalk.readers.labels import squeezed
from symwalk.readers.network import Edge, Network, fault
from symwalk.readers.numerals import is_number, is_whole, whole_text
from symwalk.readers.options import Options
from symwalk.readers.tables.headers import commented_header, header_and_body, named_ends
from symwalk.readers.tables.table import Cells, Table, usual_width

_ARROWS = dict.fromkeys(("->", "-->", "=>", ">", "\N{RIGHTWARDS ARROW}"), True)
_ARROWS |= dict.fromkeys(("-", "--", "<->", "\N{EN DASH}", "\N{LEFT RIGHT ARROW}"), False)
_KONECT = re.compile(r"%\s*(sym|asym|bip)\b")
_STATED = re.compile(r"(?i)\b(un|non-?|not )?directed\b(?:\s*[:=]\s*(false|no|0)\b)?")
_ATTRIBUTE = re.compile(r"""(\w+)["']?\s*:\s*(?:[\w.]+\()?["']?([^,}()"']*(?:, \d+(?=\)))?)""")
_MISSING = re.compile(r"(?i)nan|n/?a|null|none|-?inf|#N/A|#[A-Z/0]+[!?]")


def is_announced(table: Table) -> bool:
    """Whether arrows, or comments in the manner of SNAP or KONECT, show that the rows are edges."""
    return _has_arrows(table.rows[-5:]) or any(
        _KONECT.match(comment) or commented_header(comment) or re.search("Edges: [0-9]", comment)
        for comment in table.comments
    )


def network(table: Table, options: Options) -> Network:
    """The edges. Each has the other columns as attributes, by name or by number from 1."""
    arrows = {row.line: _ARROWS[row.at(1)] for row in table.rows if _has_arrows([row])}
    if arrows:
        cut = (
            r._replace(cells=r.cells[:1] + r.cells[2:]) if r.line in arrows else r
            for r in table.rows
        )
        table = Table(list(cut), table.comments)
    header, rows = header_and_body(table, options.header)
    indexed = len(header) > 2 and not header[0] and all(row.at(0).isdigit() for row in rows)
    source, target = named_ends(header) or ((1, 2) if indexed else (0, 1))
    konect = next(filter(None, map(_KONECT.match, table.comments)), None)
    above = takewhile(lambda row: rows and row is not rows[0], table.rows[:10])
    titles = [" ".join(r.cells) for r in above if len(r.cells) != usual_width(rows)]
    titles = [*table.comments, *titles]
    found = Network(konect[1] == "asym" if konect else _stated_direction(titles), table=True)
    columns = _other_columns(header, rows, (source, target), options, bool(konect))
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
        found.edges.append(Edge(u, v, data, row.line, arrows.get(row.line)))
    _check_labels(found.edges, options)
    if konect and konect[1] == "bip":
        warn("The two sides of this bipartite graph are numbered apart, as L1 ... and R1 ...")
        found.edges = [
            e._replace(source=f"L{e.source}", target=f"R{e.target}") for e in found.edges
        ]
    return _with_whole_labels(found)


def _has_arrows(rows: Sequence[Cells]) -> bool:
    return all(row.at(1) in _ARROWS and row.at(2) and row.width < 5 for row in rows)


def _stated_direction(comments: Sequence[str]) -> bool | None:
    stated = next(filter(None, map(_STATED.search, comments)), None)
    return stated and bool(stated[1]) == bool(stated[2])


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
        if name == "V3" or is_number(name):  # The names that R and pandas make up
            return {i: "weight"}
        other = is_weight_name(name) or re.search("time|date|year", squeezed(name))
        if not other and may_be_weights(name, [row.at(i) for row in rows]):
            warn(f"The column {name!r} was read as weights. See weight=None (--unweighted).")
            return {i: "weight"}
    return columns


def _check_labels(edges: list[Edge], options: Options) -> None:
    """Refuse what only looks like a list of edges, and point out labels that look like slips."""
    lines = {str(end): edge.line for edge in reversed(edges) for end in edge[:2]}
    words = [label for label in lines if not is_whole(label)]
    if words and len(words) < len(lines) and all(map(_MISSING.fullmatch, words)):
        raise fault(lines[words[0]], f"{words[0]!r} stands where a node should. Correct the line.")
    if edges and not options.format:
        listed = all(str(e.source).endswith(":") for e in edges)
        printed = all(str(e.source).startswith("(") and is_number(str(e.target)) for e in edges)
        thirds = {edge.data.get("weight") for edge in edges}
        if listed or printed or (thirds <= set(words)):
            raise fault(edges[0].line, "write two nodes and perhaps a weight on each line.")
    spellings: dict[str, str] = {}
    for word in words:
        other = spellings.setdefault(word.casefold().rstrip("."), word)
        if other != word and len(word) > 1:
            warn(f"{word!r} and {other!r} are two nodes. If they are one, spell them alike.")
            return
    notes = [word for word in words if re.search(r": |:$|(?i:^total)", word)]
    if len(notes) == 1 and lines[notes[0]] == edges[-1].line:
        warn(f"Line {edges[-1].line} was read as an edge. If it is a footnote, remove it.")


def _with_whole_labels(found: Network) -> Network:
    """The network with 2.0 and 2e+00 as 2, if every label is a whole number."""
    label = {end: whole_text(str(end)) for edge in found.edges for end in edge[:2]}
    if all(map(is_whole, label.values())) and any(old != new for old, new in label.items()):
        found.edges = [
            e._replace(source=label[e.source], target=label[e.target]) for e in found.edges
        ]
    return found
