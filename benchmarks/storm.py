"""The peer for cover time: the Storm model checker, on the chain of (node, visited set).

Needs ``pip install stormpy``. Building the chain is part of its job, as it is part of ours.
"""

from __future__ import annotations

import tempfile
from pathlib import Path
from typing import Any

import networkx as nx
import stormpy


def prism_model(graph: nx.Graph) -> str:
    """The simple walk from node 0 in the PRISM language; the nodes are 0 ... n-1."""
    flags = "\n".join(f"  seen{v} : bool init {'false' if v else 'true'};" for v in graph)
    commands = "\n".join(
        f"  [] at={u} & !all -> "
        + " + ".join(f"1/{len(near)}:(at'={v})&(seen{v}'=true)" for v in near)
        + ";"
        for u, near in graph.adjacency()
    )
    return f"""dtmc
formula all = {" & ".join(f"seen{v}" for v in graph)};
label "all" = all;
module walker
  at : [0..{len(graph) - 1}] init 0;
{flags}
{commands}
  [] all -> true;
endmodule
rewards true : 1; endrewards
"""


def answer(graph: nx.Graph, query: str, number: Any) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "walk.pm")
        source.write_text(prism_model(graph))
        program = stormpy.parse_prism_program(str(source))
    chain = stormpy.build_model[number](program, stormpy.parse_properties('R=? [F "all"]', program))
    [question] = stormpy.parse_properties(query, program)
    return stormpy.model_checking(chain, question, only_initial_states=True)[
        chain.initial_states[0]
    ]


def mean(graph: nx.Graph) -> str:
    """The exact mean cover time, as the text of a fraction."""
    return str(answer(graph, 'R=? [F "all"]', stormpy.Rational)).split()[0]


def cdf(graph: nx.Graph, t: int) -> float:
    """P(cover time <= t)."""
    return float(answer(graph, f'P=? [F<={t} "all"]', float))
