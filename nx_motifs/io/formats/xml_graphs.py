"""GraphML, which networkx parses once it is in the form that it knows, and Gephi's GEXF."""

import copy
import re
from collections.abc import Callable, Iterator
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import networkx as nx

from nx_motifs.io.choosing import Choice, check_no_choice, choose
from nx_motifs.io.collector import Data
from nx_motifs.io.formats.listing import GraphListing
from nx_motifs.io.sources import parsing

_GRAPHML = "http://graphml.graphdrawing.org/xmlns"
_REQUIRED = {"node": ("id",), "edge": ("source", "target")}
_GEXF_TYPES: dict[str, Callable[[str], Any]] = {
    **dict.fromkeys(("integer", "long", "short", "byte", "biginteger"), int),
    **dict.fromkeys(("float", "double", "bigdecimal"), float),
    "boolean": lambda text: text.lower() in ("true", "1"),
}


def _parse(text: str) -> Element:
    """Return the root, with the tags of its own namespace bare."""
    # The text is decoded already, so the encoding that it declares no longer holds.
    root = ElementTree.fromstring(re.sub(r"\A\s*<\?xml[^>]*\?>", "", text))
    namespace = root.tag[: root.tag.find("}") + 1]
    for element in root.iter():
        element.tag = element.tag.removeprefix(namespace)
    return root


def _flattened(graph: Element, directed: bool) -> Iterator[tuple[Element, bool]]:
    """Yield the parts of a graph and of those nested in it, and whether each is directed."""
    directed = {"directed": True, "undirected": False}.get(graph.get("edgedefault", ""), directed)
    for part in graph:
        inner = part.findall("graph")
        part[:] = [child for child in part if child.tag not in ("graph", "port")]
        part.attrib.pop("yfiles.foldertype", None)  # networkx would look for the inner graph.
        stated = part.attrib.pop("directed", None)
        yield part, directed if stated is None else stated in ("true", "1")
        for nested in inner:
            yield from (pair for pair in _flattened(nested, directed) if pair[0].tag != "data")


def _apply_defaults(keys: list[Element], part: Element) -> None:
    given = {data.get("key") for data in part.findall("data")}
    for key in keys:
        if key.get("for", "all") in ("all", part.tag) and key.get("id") not in given:
            data = ElementTree.SubElement(part, "data", key=key.attrib["id"])
            data.text = key.findtext("default")


def _plain_graph(root: Element, graph: Element) -> Element:
    """Return a graph without nesting, mixed directions or values left to defaults."""
    with_default = [key for key in root.findall("key") if key.findtext("default")]
    parts = list(_flattened(graph, False))
    arcs = [directed for part, directed in parts if part.tag == "edge"]
    is_directed = any(arcs) if arcs else graph.get("edgedefault") == "directed"
    plain = Element("graph", edgedefault="directed" if is_directed else "undirected")
    for part, directed in parts:
        if part.tag in ("node", "edge"):
            _apply_defaults(with_default, part)
        ends = [part.attrib[end] for end in _REQUIRED.get(part.tag, ())]
        plain.append(part)
        if part.tag == "edge" and is_directed and not directed and ends[0] != ends[1]:
            plain.append(back := copy.deepcopy(part))
            back.attrib = {"source": ends[1], "target": ends[0]}
    return plain


def _is_cytoscapes(node: Any, data: Data) -> bool:
    """Tell whether a node's id is only the number that Cytoscape gave it."""
    return str(data.get("SUID")) == node


def read_graphml(name: str, text: str, network: Choice) -> GraphListing:
    """Read GraphML. Nodes are named by their ids, unless Cytoscape has made those up."""
    with parsing(name, "graphml"):
        root = _parse(text)
    graphs = root.findall("graph")
    titles = [graph.get("id", str(i)) for i, graph in enumerate(graphs, 1)]
    graph = graphs[choose(name, network, titles)]
    with parsing(name, "graphml"):
        keys = root.findall("key")
        for key in keys:
            if "yfiles.type" not in key.attrib:
                key.attrib = {"attr.name": key.attrib["id"], "attr.type": "string", **key.attrib}
        document = Element("graphml", xmlns=_GRAPHML)
        document.extend([*keys, _plain_graph(root, graph)])
        for key in keys:
            key[:] = []  # The defaults are applied.
        plain = ElementTree.tostring(document, "unicode").replace("\r", "&#13;")
        listing = GraphListing.of(nx.parse_graphml(plain))
    if listing.nodes and all(_is_cytoscapes(*node) for node in listing.nodes.items()):
        listing.labels = {node: data.get("name") or node for node, data in listing.nodes.items()}
        if listing.directed:
            listing.directed = None
            listing.doubt = "is from Cytoscape, which calls every graph directed"
    return listing


def _gexf_attributes(graph: Element, kind: str) -> Callable[[Element], Data]:
    """Return a function that reads the declared attributes of a node, or of an edge."""
    titles = {}
    types = {}
    defaults = {}
    for declared in graph.iterfind(f"attributes[@class='{kind}']/attribute"):
        key = declared.attrib["id"]
        titles[key] = declared.get("title", key)
        types[key] = _GEXF_TYPES.get(declared.get("type", ""), str)
        if default := declared.findtext("default"):
            defaults[key] = default

    def read(element: Element) -> Data:
        values = element.iterfind("attvalues/attvalue")
        given = {value.get("for", value.get("id", "")): value.get("value") for value in values}
        return {
            titles.get(key, key): types.get(key, str)(value)
            for key, value in (defaults | given).items()
            if value
        }

    return read


def read_gexf(name: str, text: str, network: Choice) -> GraphListing:
    """Read GEXF 1.0 to 1.3. Nodes are named by their labels, and times are ignored."""
    check_no_choice(name, network)
    listing = GraphListing()
    with parsing(name, "gexf"):
        graph = _parse(text).find("graph")
        if graph is None:
            raise ValueError("it has no <graph>")
        node_data = _gexf_attributes(graph, "node")
        edge_data = _gexf_attributes(graph, "edge")
        for node in graph.iter("node"):
            listing.nodes[node.attrib["id"]] = node_data(node)
            listing.labels[node.attrib["id"]] = node.get("label") or node.attrib["id"]
        usual = graph.get("defaultedgetype", "undirected")
        listing.directed = usual == "directed" and graph.find(".//edge") is None
        for edge in graph.iter("edge"):
            data = edge_data(edge)
            if "weight" in edge.attrib:
                data["weight"] = float(edge.attrib["weight"])
            for attribute, key in (("label", "label"), ("kind", "interaction_type")):
                if edge.get(attribute):
                    data[key] = edge.get(attribute)
            ends = edge.attrib["source"], edge.attrib["target"]
            listing.add_edge(*ends, data, directed=edge.get("type", usual) == "directed")
    listing.weigh_the_rest()
    return listing
