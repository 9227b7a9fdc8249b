"""The text of arguments, turned into walks, nodes and times."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Hashable, Iterable
from typing import Any, Protocol

import sympy

from symwalk import families
from symwalk.algebra.numbers import rational
from symwalk.cli.options import Input
from symwalk.cli.status import say
from symwalk.construct.parameters import expression
from symwalk.errors import ArgumentError
from symwalk.families.graphs import Family
from symwalk.limits import require
from symwalk.readers.assembly import Reading, assemble
from symwalk.readers.lists import inline_network
from symwalk.readers.names import named_graph, unknown_graph
from symwalk.readers.reading import read_data, read_file
from symwalk.readers.tables.pasted import is_pasted
from symwalk.walk import Walk

_COMMA = r",(?![^()]*\))"  # One that is not within a tuple


class Labelled(Protocol):
    """A walk, or a distribution on one."""

    @property
    def nodes(self) -> tuple[Hashable, ...]: ...


def load(given: Input) -> Reading:
    """What the GRAPH argument stands for, after one line on stderr that says what that is."""
    text, options, source = given.graph, given.options(), ""
    if family(given):
        raise ArgumentError(f"This has no formula in the size of {text}. Give a number for it.")
    if text == "-" or os.path.exists(text):
        reading = read_file(sys.stdin.buffer if text == "-" else text, options)
        source = " stdin:" if text == "-" else f" {text}:"
    elif (graph := named_graph(text)) is not None:
        if given.first or given.exit is not None:
            raise ArgumentError(f"--first and --exit are for a matrix, and {text} is a graph.")
        walk = Walk(graph, given.weight)
        reading = Reading(walk, 0, graph.number_of_edges(), given.weight is not None)
    elif is_pasted(text) or "\n" in text:
        reading = read_data(text, "GRAPH", options)
    elif re.search(r"\.[A-Za-z]\w{1,6}$", text):
        reading = read_file(text, options)  # It will say that there is no such file.
    elif network := inline_network(text):
        reading = assemble(network, options)
    else:
        raise unknown_graph(text)
    say(f"read{source} {reading}")
    walk = reading.walk
    if given.lazy or given.pause:
        walk = walk.lazy(given.pause or "1/2")
    if given.set:
        walk = walk.subs(settings(given))
    return reading._replace(walk=walk)


def settings(given: Input) -> dict[str, sympy.Expr]:
    """The values of --set, by name."""
    pairs = _pairs(",".join(given.set), "=", "--set p=1/2") if given.set else {}
    return {name: expression(value, f"The value of {name}") for name, value in pairs.items()}


def _pairs(text: str, sign: str, example: str) -> dict[str, str]:
    parts = [part.rpartition(sign) for part in re.split(_COMMA, text)]
    pairs = {name.strip(): value for name, _, value in parts}
    if len(pairs) < len(parts) or not all(pairs):
        raise ArgumentError(f"Cannot read {text!r}. Write it like {example}, naming each once.")
    return pairs


def start(walk: Labelled, text: str) -> Any:
    """A node, a word such as uniform, or chances like a:1/3,b:2/3."""
    if ":" not in text or _find(walk, text):
        return node(walk, text)
    return {node(walk, name): p for name, p in _pairs(text, ":", "--from a:1/3,b:2/3").items()}


def family(given: Input) -> Family | None:
    """The family that a name like cycle:n stands for."""
    match = re.fullmatch("(complete|cycle|path|star):([A-Za-z])", given.graph)
    if not match or os.path.exists(given.graph):
        return None
    if given.lazy or given.pause or given.set:
        raise ArgumentError("--lazy, --pause and --set need a number for the size, as in cycle:12.")
    return getattr(families, match[1])(sympy.Symbol(match[2], integer=True, positive=True))


def family_node(graphs: Family, text: str) -> sympy.Expr | int:
    """A node of a family: a number, or its size less a number."""
    if re.fullmatch("[0-9]{1,9}", text):
        return int(text)
    if match := re.fullmatch(f"{graphs.n}(?:-([0-9]{{1,9}}))?", text):
        return graphs.n - int(match[1] or 0)
    raise ArgumentError(f"A node of {graphs} is a number, or like {graphs.n}-1, not {text!r}.")


def node(walk: Labelled, text: str) -> Hashable:
    """The node with this text. Where labels are tuples, 1,2 and a position from 0 will do too."""
    found = _find(walk, text)
    number = re.fullmatch("-?[0-9]{1,18}", text)
    return found[0] if found else int(text) if number else text  # The walk refuses what is unknown.


def nodes(walk: Labelled, texts: Iterable[str]) -> list[Hashable]:
    """The nodes of a repeated option, each of which may be a list with commas."""
    lists = ([text] if _find(walk, text) else re.split(_COMMA, text) for text in texts)
    return [node(walk, part.strip()) for parts in lists for part in parts]


def _find(walk: Labelled, text: str) -> list[Hashable]:
    exact = [label for label in walk.nodes if str(label) == text]
    if exact or not all(isinstance(label, tuple) for label in walk.nodes):
        return exact
    bare = {re.sub(r"[()\s]", "", str(label)): label for label in walk.nodes}
    bare |= {str(position): label for position, label in enumerate(walk.nodes)}
    key = re.sub(r"[()\s]", "", text)
    return [bare[key]] if key in bare else []


def times(text: str) -> list[int]:
    """Times from a list of numbers and ranges FIRST:LAST[:STEP], which include LAST."""
    found: list[int] = []
    for part in text.split(","):
        try:
            numbers = [rational(number) for number in re.split(r":|\.\.", part)]
            if len(numbers) > 3 or any(n.q != 1 or n < 0 for n in numbers):
                raise ValueError
            first, *rest = map(int, numbers)
            last, step = (*rest, 1)[:2] if rest else (first, 1)
            if last < first or not step:
                raise ValueError
        except ValueError:
            raise ArgumentError(f"Cannot read the times {part!r}. Write 5,10 or 0:100:5.") from None
        require("matrix_entries", len(found) + (last - first) // step, "A table of this length")
        found += range(first, last + 1, step)
    return found
