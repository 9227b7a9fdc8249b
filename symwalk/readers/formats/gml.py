"""GML, through networkx, once the text is in the dialect that it reads rightly."""

from __future__ import annotations

import re

import networkx as nx

from symwalk.algebra.parsing import MAX_NESTING
from symwalk.readers.decoding import line_at
from symwalk.readers.network import Edge, Network, fault
from symwalk.readers.options import Options

_STRING = r'"[^"]*"|#.*'
# As text, numbers stay exact, and networkx cannot take 1e-3 for 1 with a key e.
_REAL = re.compile(rf"{_STRING}|(?<![\w.])([+-]?(?:\d*\.\d*|\d+(?=[eE]))(?:[eE][+-]?\d+)?)")


def network(text: str, options: Options) -> Network:
    spans = _graphs(text)
    start, end, directed = spans[options.choose(len(spans))]
    body = _REAL.sub(lambda token: f'"{token[1]}"' if token[1] else token[0], text[start:end])
    # Read as a multidigraph, every edge is kept, and keeps its own direction.
    source = "\n" * (line_at(text, start) - 1) + f"graph [ directed 1 multigraph 1 {body}"
    try:
        graph = nx.parse_gml(source.encode("ascii", "xmlcharrefreplace").decode(), label=None)
    except (nx.NetworkXError, AttributeError, LookupError, TypeError, ValueError) as reason:
        place = re.search(r" at \((\d+), \d+\)", str(reason))
        cause = str(reason)[: place.start() if place else None].splitlines()[0]
        raise fault(int(place[1]) if place else 0, f"bad GML, {cause}. Correct it.") from None
    found = Network(directed)
    for node, data in graph.nodes(data=True):
        found.declare(str(node), str(data.get("label", data.get("name", ""))))
    found.edges = [
        Edge(str(u), str(v), {name: str(value) for name, value in data.items()})
        for u, v, data in graph.edges(data=True)
    ]
    return found


def _graphs(text: str) -> list[tuple[int, int, bool]]:
    """For each graph, the span after its opening bracket, and whether it is directed."""
    spans, depth, start, directed = [], 0, None, False
    for token in re.finditer(rf"{_STRING}|(\bgraph\s*)?(\[)|(\])|(\bdirected\s+1\b)", text):
        if token[1] and not depth:
            start, directed = token.end(), False
        directed = directed or bool(token[4] and depth == 1)
        depth += bool(token[2]) - bool(token[3])
        if not 0 <= depth <= MAX_NESTING:
            raise fault(line_at(text, token.start()), "the brackets do not pair, or nest too deep.")
        if token[3] and not depth and start is not None:
            spans.append((start, token.end(), directed))
            start = None
    return spans if start is None else [*spans, (start, len(text), directed)]
