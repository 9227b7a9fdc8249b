"""What `symwalk info` says of a walk."""

from __future__ import annotations

import json
from collections.abc import Callable
from functools import partial
from typing import Any

import networkx as nx

from symwalk.chain import Chain, closed_classes, period, support
from symwalk.cli.options import Output
from symwalk.cli.report import Report, deliver, emit
from symwalk.errors import TooLargeError
from symwalk.exact.formula import weigh_formula
from symwalk.exact.moments import weigh_moments
from symwalk.questions.commute import Commute
from symwalk.questions.cover import Cover
from symwalk.questions.question import Time
from symwalk.questions.returning import Return
from symwalk.readers.assembly import Reading

_LISTED = 12
_JOBS: dict[str, Callable[[Time], float]] = {
    "closed form": weigh_formula,
    "moments": partial(weigh_moments, order=2),
}


def describe(reading: Reading, start: int, out: Output) -> None:
    """Write the size, the classes, and which exact results from `start` are within the limits."""
    chain = reading.walk._chain
    closed = closed_classes(chain.rows)
    facts: dict[str, Any] = {
        "nodes": len(chain),
        "edges": reading.edges,
        "arcs": reading.arcs,
        "directed": bool(reading.arcs),
        "weighted": reading.weighted,
        "symbols": list(map(str, chain.field.symbols)),
        "communicating_classes": nx.number_strongly_connected_components(support(chain.rows)),
        "closed_classes": [[str(chain.nodes[u]) for u in states] for states in closed],
        "periods": [period(chain.rows, states) for states in closed],
        "absorbing": [str(chain.nodes[states[0]]) for states in closed if len(states) == 1],
        "start": str(chain.nodes[start]),
        "in_reach": _in_reach(chain, start),
    }
    if out.format == "json":
        return deliver(json.dumps(facts, indent=2), out)
    reach = facts.pop("in_reach")
    rest = "floats only (--set and --method)" if chain.field.symbols else "floats only (--method)"
    facts |= {f"{name} time": jobs or rest for name, jobs in reach.items()}
    names = [name.replace("_", " ") for name in facts]
    table = {"property": names, "value": list(map(_shown, facts.values()))}
    return emit(Report(str(reading), table=dict(table)), out)


def _in_reach(chain: Chain, start: int) -> dict[str, list[str]]:
    origin = {start: chain.field(1)}
    other = frozenset({next((v for v in chain.rows[start] if v != start), start)})
    questions = {
        "hitting or return": Return(chain, origin),
        "commute": Commute(chain, origin, other),
        "cover": Cover(chain, origin, frozenset(range(len(chain)))),
    }
    return {
        name: [job for job, weigh in _JOBS.items() if _passes(weigh, question)]
        for name, question in questions.items()
    }


def _passes(weigh: Callable[[Time], float], question: Time) -> bool:
    try:
        weigh(question)
    except TooLargeError:
        return False
    return True


def _shown(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, list):
        return str(value)
    items = [
        f"{{{_shown(item)}}}" if isinstance(item, list) else str(item) for item in value[:_LISTED]
    ]
    return ", ".join(items + [f"... ({len(value):,} in all)"] * (len(value) > _LISTED)) or "none"
