"""What `symwalk info` says of a walk."""

from __future__ import annotations

import json
from typing import Any

from symwalk.arguments import Node
from symwalk.cli.options import Output
from symwalk.cli.report import Report, deliver, emit
from symwalk.readers.assembly import Reading
from symwalk.walk.survey import survey

_LISTED = 12


def describe(reading: Reading, start: Node, out: Output) -> None:
    """Write the size, the classes, and which exact results from `start` are within the limits."""
    facts: dict[str, Any] = {
        "nodes": len(reading.walk.nodes),
        "edges": reading.edges,
        "arcs": reading.arcs,
        "directed": bool(reading.arcs),
        "weighted": reading.weighted,
        **survey(reading.walk, start),
    }
    if out.format == "json":
        return deliver(json.dumps(facts, indent=2), out)
    reach = facts.pop("in_reach")
    rest = "floats only (--set and --method)" if facts["symbols"] else "floats only (--method)"
    facts |= {f"{name} time": jobs or rest for name, jobs in reach.items()}
    names = [name.replace("_", " ") for name in facts]
    table = {"property": names, "value": list(map(_shown, facts.values()))}
    return emit(Report(str(reading), table=dict(table)), out)


def _shown(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, list):
        return str(value)
    items = [
        f"{{{_shown(item)}}}" if isinstance(item, list) else str(item) for item in value[:_LISTED]
    ]
    if len(value) > _LISTED:
        items.append(f"... ({len(value):,} in all)")
    return ", ".join(items) or "none"
