"""Plain edge lists: two labels and perhaps a weight on each line."""

from __future__ import annotations

from pathlib import Path

import networkx as nx

from symwalk.errors import ReadError
from symwalk.readers.labels import as_labels


def edge_list(text: str, source: str | Path, directed: bool) -> nx.Graph:
    """The graph of an edge list."""
    rows = []
    for number, line in enumerate(text.splitlines(), 1):
        cells = line.partition("#")[0].replace(",", " ").split()
        if len(cells) in (2, 3):
            rows.append(cells)
        elif cells:
            raise ReadError(f"{source}, line {number}: write two labels and perhaps a weight.")
    label = as_labels(text for row in rows for text in row[:2])
    graph = nx.MultiDiGraph() if directed else nx.MultiGraph()
    for u, v, *weight in rows:
        graph.add_edge(label[u], label[v], weight=weight[0] if weight else 1)
    return graph
