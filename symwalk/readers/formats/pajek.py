"""Pajek's .net and .paj files. networkx misreads their lists, and their mixed graphs."""

from __future__ import annotations

import re

from symwalk.readers.network import Edge, Network, count, fault
from symwalk.readers.numerals import is_weight
from symwalk.readers.options import Options

Line = tuple[int, list[str]]
_LINKS = ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")
_DRAWING = {"w", "c", "p", "s", "a", "b", "ap", "l", "lp", "lr", "lphi", "lc", "la", "fos", "font"}
_DRAWING |= {"h1", "h2", "a1", "a2", "k1", "k2"}
_NO_GRAPH = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")


def network(text: str, options: Options) -> Network:
    graphs = _graphs(text)
    (line, words), *lines = graphs[options.choose(len(graphs))]
    found = Network()
    found.declare_numbered(count([*words, ""][1], line))
    first_mode = count(words[2], line) if len(words) > 2 else 0
    section, cells = "*vertices", 0
    for line, words in lines:
        if words[0].startswith("*"):
            section, cells = words[0].lower(), 0
            if section not in _LINKS:
                raise fault(line, f"{words[0]} is no section of a graph. Remove it.")
        elif section == "*matrix":
            for word in words:
                u, v = divmod(cells, max(len(found.labels) - first_mode, 1))
                ends, cells = (str(u + 1), str(v + 1 + first_mode)), cells + 1
                if word.strip("0."):
                    found.edges.append(Edge(*ends, {"weight": word}, line, not first_mode))
        else:
            _add(found, section, line, words)
    size = (first_mode or len(found.labels)) * (len(found.labels) - first_mode)
    if section == "*matrix" and cells != size:
        raise fault(line, f"the matrix has {cells} entries, and should have {size}. Correct it.")
    if section == "*matrix" and not first_mode and all(e.directed for e in found.edges):
        found.require_declared().make_matrix()
    return found.require_declared()


def _add(found: Network, section: str, line: int, words: list[str]) -> None:
    u, arc = str(count(words[0], line)), section.startswith("*arcs")
    if section == "*vertices":
        if u not in found.labels:
            raise fault(line, f"vertex {u} is past the count after *Vertices. Correct either.")
        found.labels[u] = words[1].strip('"') if len(words) > 1 else None
    elif section.endswith("list"):
        found.edges += (Edge(u, str(count(v, line)), {}, line, arc) for v in words[1:])
    else:
        _, v, weight, *_ = *words, "", ""
        is_keyword = weight.lower() in _DRAWING or not is_weight(weight)
        drawing = len(words) > 3 and is_keyword and not _are_pairs(words[3:])
        data = {"weight": weight} if weight and not drawing else {}
        found.edges.append(
            Edge(u, str(count(v, line)), data if weight[:1] != "[" else {}, line, arc)
        )


def _are_pairs(words: list[str]) -> bool:
    """Whether the words are whole pairs of a keyword and its value, so that a weight was first."""
    return len(words) % 2 == 0 and all(word.lower() in _DRAWING for word in words[::2])


def _graphs(text: str) -> list[list[Line]]:
    """The lines of each network, from its *Vertices on."""
    graphs: list[list[Line]] = []
    inside = skipping = False
    for line, content in enumerate(text.split("\n"), 1):
        words = re.findall(r'"[^"]*"|\S+', content)
        if not words or words[0].startswith("%"):
            continue
        key = words[0].lower()
        if key == "*network" or key in _NO_GRAPH:
            inside, skipping = False, key != "*network"
        elif key == "*vertices" and not skipping:
            graphs.append([])
            inside = True
        if inside:
            graphs[-1].append((line, words))
    return graphs
