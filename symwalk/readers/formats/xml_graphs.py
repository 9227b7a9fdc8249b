"""GraphML and GEXF.

networkx drops the default of a weight, merges edges that share an id, and refuses mixed graphs.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any
from xml.etree.ElementTree import Element, ParseError, TreeBuilder

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import XMLParser

from symwalk.algebra.parsing import MAX_NESTING
from symwalk.readers.network import Edge, Network, fault
from symwalk.readers.options import Options

_LINE = " line"  # No attribute in a file can have this name.
_DIRECTED = {"directed": True, "true": True, "1": True}
_DIRECTED |= dict.fromkeys(("undirected", "mutual", "false", "0"), False)


def network(text: str, options: Options) -> Network:
    root = _parsed(text)
    if root.tag not in ("graphml", "gexf"):
        raise fault(_line(root), f"<{root.tag}> is neither GraphML nor GEXF. Export one of those.")
    graphs = root.findall("graph")
    graph = graphs[options.choose(len(graphs))]
    for hyperedge in graph.iter("hyperedge"):
        raise fault(_line(hyperedge), "a walk cannot follow a hyperedge. Replace it with edges.")
    return (_graphml(root, graph) if root.tag == "graphml" else _gexf(graph)).require_declared()


def _graphml(root: Element, graph: Element) -> Network:
    names = {key.get("id"): str(key.get("attr.name") or key.get("id")) for key in root.iter("key")}
    defaults = _defaults(k for k in root.iter("key") if k.get("for", "all") in ("edge", "all"))

    def data(element: Element, keyed: dict[Any, str]) -> dict[str, str]:
        keyed = keyed | {d.get("key"): (d.text or "").strip() for d in element.findall("data")}
        return {names.get(key, str(key)): value for key, value in keyed.items() if value}

    found = Network(_DIRECTED.get(graph.get("edgedefault", "")))
    for node in graph.iter("node"):
        if node.find("graph") is None:  # A group, as yEd makes them, is no node.
            named = {name.lower(): value for name, value in data(node, {}).items()}
            drawn = (node.findtext("data/*/NodeLabel") or "").strip()
            label = named.get("label") or named.get("name") or drawn
            found.declare(_required(node, "id"), label, _line(node))
    found.edges = [_edge(edge, data(edge, defaults), "directed") for edge in graph.iter("edge")]
    return found


def _gexf(graph: Element) -> Network:
    kinds = graph.findall("attributes[@class='edge']/attribute")
    names, defaults = {kind.get("id"): kind.get("title", "") for kind in kinds}, _defaults(kinds)
    found = Network(_DIRECTED.get(graph.get("defaultedgetype", "undirected")))
    for node in graph.iter("node"):
        found.declare(_required(node, "id"), node.get("label"), _line(node))
    for edge in graph.iter("edge"):
        values = [(v.get("for", v.get("id")), v.get("value", "")) for v in edge.iter("attvalue")]
        if len(dict(values)) < len(values) and "weight" in dict(values):
            raise fault(_line(edge), "this weight changes over time. Export one moment.")
        data = {names.get(key, str(key)): value for key, value in (defaults | dict(values)).items()}
        data |= {name: edge.attrib[name] for name in ("weight", "label") if name in edge.attrib}
        found.edges.append(_edge(edge, data, "type"))
    return found


def _defaults(keys: Iterable[Element]) -> dict[Any, str]:
    return {key.get("id"): text.strip() for key in keys if (text := key.findtext("default"))}


def _edge(edge: Element, data: dict[str, str], direction: str) -> Edge:
    if "weight" in edge.attrib:
        data.setdefault("weight", edge.attrib["weight"])
    ends = _required(edge, "source"), _required(edge, "target")
    return Edge(*ends, data, _line(edge), _DIRECTED.get(edge.get(direction, "")))


def _required(element: Element, name: str) -> str:
    if name not in element.attrib:
        raise fault(_line(element), f"this <{element.tag}> has no {name}. Add it.")
    return element.attrib[name]


def _line(element: Element) -> int:
    return int(element.attrib[_LINE])


class _Builder(TreeBuilder):
    """Drops namespaces, notes lines and limits the depth."""

    expat: Any
    depth = skipped = 0

    def start(self, tag: str, attributes: dict[Any, Any], /) -> Element:  # type: ignore[override]
        self.depth += 1
        line = self.expat.CurrentLineNumber + self.skipped
        if self.depth > MAX_NESTING:
            raise fault(line, f"elements nest over {MAX_NESTING} deep. Flatten the file.")
        return super().start(tag.rpartition("}")[2], {**attributes, _LINE: str(line)})

    def end(self, tag: str, /) -> Element:
        self.depth -= 1
        return super().end(tag.rpartition("}")[2])


def _parsed(text: str) -> Element:
    builder, body = _Builder(), text.lstrip()
    parser = XMLParser(target=builder, encoding="utf-8")
    builder.expat, builder.skipped = parser.parser, text.count("\n", 0, len(text) - len(body))
    try:
        parser.feed(body.encode(errors="replace"))
        return parser.close()
    except DefusedXmlException:
        line = builder.expat.CurrentLineNumber + builder.skipped
        raise fault(line, "XML entities are never expanded. Write their text out.") from None
    except ParseError as reason:
        cause = str(reason).partition(":")[0]
        raise fault(
            reason.position[0] + builder.skipped, f"bad XML, {cause}. Correct it."
        ) from None
