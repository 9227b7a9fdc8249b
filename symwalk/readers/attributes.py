"""Which attribute of the edges holds their weights, and what one says of their direction."""

from __future__ import annotations

import re
from collections.abc import Sequence

from symwalk.errors import ReadError, warn
from symwalk.readers.labels import squeezed
from symwalk.readers.network import Edge
from symwalk.readers.numerals import is_number, is_weight

CHANCE_NAMES = ("probability", "prob", "chance")
WEIGHT_NAMES = (
    *("weight", "weights", *CHANCE_NAMES, "p", "w", "wt", "edgeweight", "value"),
    *("count", "frequency", "freq", "n", "strength", "rate"),
)
_NO_WEIGHTS = re.compile(r"(?i:|id|key|index|label|type|directed|unnamed.*|.*[\W_]id)|.*[a-z]I[dD]")
_KINDS = {"directed": True, "undirected": False, "mutual": False}
_TRUTHS = {"true": True, "1": True, "yes": True, "false": False, "0": False, "no": False}


def is_weight_name(name: str) -> bool:
    return squeezed(name) in WEIGHT_NAMES


def may_be_weights(name: str, cells: Sequence[str]) -> bool:
    """Whether the cells are amounts, by and large, and their name does not rule that out."""
    some = [cell.strip("$\N{EURO SIGN}\N{POUND SIGN}") for cell in cells[:200] if cell]
    amounts = sum(is_number(c) or (is_weight(c) and not c.isidentifier()) for c in some)
    return 3 * amounts >= len(some) > 0 and not _NO_WEIGHTS.fullmatch(name)


def weight_name(edges: Sequence[Edge], asked: str | int | None) -> str | None:
    """The attribute that was asked for or, for "weight", the first with a usual name."""
    if asked is None or not edges:
        return None
    found = dict.fromkeys(name for edge in edges for name in edge.data)
    names = {squeezed(name): name for name in reversed(found)}
    if (asked := str(asked)) != "weight":
        if asked not in found and squeezed(asked) not in names:
            known = f"one of {list(found)}, or " if found else ""
            raise ReadError(f"no edge has {asked!r}. Pass {known}weight=None (--unweighted).")
        return asked if asked in found else names[squeezed(asked)]
    if usual := [names[name] for name in WEIGHT_NAMES if name in names]:
        return usual[0]
    for name in found:
        if may_be_weights(name, [edge.data.get(name, "") for edge in edges]):
            warn(f"The numbers in {name!r} were not read as weights. See weight= (--weight).")
            break
    return None


def direction(edge: Edge) -> bool | None:
    """Whether the edge says that it is an arc, as with Gephi's Type or with directed=true."""
    for name, value in edge.data.items():
        words = {"type": _KINDS, "direction": _KINDS, "directed": _TRUTHS}.get(name.lower())
        if words and value.lower() in words:
            return words[value.lower()]
    return edge.directed
