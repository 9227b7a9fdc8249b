"""The options of a question, turned into its law."""

from __future__ import annotations

from typing import Any

from symwalk.cli.arguments import family, family_node, load, node, nodes, start
from symwalk.cli.options import Covering, Input
from symwalk.closed_form import ClosedForm
from symwalk.distribution import Distribution


def hitting(given: Input, origin: str, to: list[str], end: list[str] | None) -> Distribution:
    if (graphs := family(given)) and len(to) == 1 and not end:
        return graphs.hitting_time(family_node(graphs, origin), family_node(graphs, to[0]))
    walk = load(given).walk
    ends: Any = "finite" if end == ["finite"] else end and nodes(walk, end)
    return walk.hitting_time(start(walk, origin), nodes(walk, to), given=ends or None)


def commute(given: Input, origin: str, to: list[str]) -> Distribution:
    walk = load(given).walk
    return walk.commute_time(start(walk, origin), nodes(walk, to))


def returning(given: Input, origin: str) -> Distribution:
    walk = load(given).walk
    return walk.return_time(start(walk, origin))


def cover(given: Input, origin: str, kind: Covering) -> Distribution:
    if (graphs := family(given)) and kind == Covering():
        return graphs.cover_time(family_node(graphs, origin))
    walk = load(given).walk
    return walk.cover_time(
        start(walk, origin),
        nodes=nodes(walk, kind.nodes) if kind.nodes else None,
        count=kind.count,
        and_return=kind.and_return,
        given_last=None if kind.given_last is None else node(walk, kind.given_last),
    )


def edge_cover(given: Input, origin: str) -> Distribution:
    walk = load(given).walk
    return walk.edge_cover_time(start(walk, origin))


def meeting(given: Input, origin: str, other: str) -> Distribution:
    walk = load(given).walk
    return walk.meeting_time(start(walk, origin), start(walk, other))


def transition(given: Input, origin: str, to: list[str]) -> ClosedForm:
    walk = load(given).walk
    return walk.transition(start(walk, origin), nodes(walk, to))
