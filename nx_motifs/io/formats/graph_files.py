"""Files that list nodes and edges by ids: GML, LEDA, graph6, kinds of JSON, GraphML and GEXF."""

import copy
import json
import re
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import networkx as nx
import numpy as np

from nx_motifs.base.checks import option
from nx_motifs.base.words import listed
from nx_motifs.graphs.matrices import distinct
from nx_motifs.io import limits
from nx_motifs.io.collector import Collector, Data
from nx_motifs.io.direction import Evidence
from nx_motifs.io.foreign import refusal
from nx_motifs.io.sources import Choice, check_no_choice, choose, parsing

_LEDA_EDGE = re.compile(r"(\d+)\s+(\d+)\s+\d+\s*(?:\|\{(.*)\}\|)?")
_GRAPH6 = re.compile(r"(?:>>(?:graph|sparse|digraph)6<<)?([:&]?)([?-~]+)")
_FIRST_LETTER = 63  # In graph6, each letter from "?" on holds six bits.
_ENDS = "source", "target"
_GRAPHML = "http://graphml.graphdrawing.org/xmlns"
_REQUIRED = {"node": ("id",), "edge": ("source", "target")}
_GEXF_TYPES: dict[str, Callable[[str], Any]] = {
    **dict.fromkeys(("integer", "long", "short", "byte", "biginteger"), int),
    **dict.fromkeys(("float", "double", "bigdecimal"), float),
    "boolean": lambda text: text.lower() in ("true", "1"),
}


@dataclass
class GraphListing:
    """Nodes and edges, with their attributes. A node without a label is named by its id."""

    directed: bool | None = False  # None if the file does not say
    nodes: dict[Hashable, Data] = field(default_factory=dict)
    labels: dict[Hashable, Any] = field(default_factory=dict)
    doubt: str = ""  # why not even its lack of a direction may be assumed
    # The ends, the attributes, and whether the edge goes both ways.
    edges: list[tuple[Hashable, Hashable, Data, bool]] = field(default_factory=list)

    @classmethod
    def of(cls, G: Any) -> "GraphListing":
        """Return the listing of a networkx graph."""
        mutual = not G.is_directed()
        edges = [(u, v, data, mutual) for u, v, data in G.edges(data=True)]
        return cls(G.is_directed(), dict(G.nodes.items()), edges=edges)

    def add_edge(self, u: Hashable, v: Hashable, data: Data, *, directed: bool) -> None:
        """Add an edge. One arc makes the graph directed."""
        self.directed = directed or self.directed
        self.edges.append((u, v, data, not directed))

    def weigh_the_rest(self) -> None:
        """Give edges without a weight the format's default of 1, if any edge has one."""
        if any("weight" in data for _, _, data, _ in self.edges):
            for _, _, data, _ in self.edges:
                data.setdefault("weight", 1.0)

    def pour(self, out: Collector) -> None:
        """Add the nodes and edges to a collector."""
        labels = [str(self.labels.get(node, node)) for node in self.nodes]
        names = dict(zip(self.nodes, distinct(labels, self.nodes), strict=True))
        out.evidence = Evidence(self.directed, heading="ends", doubt=self.doubt)
        out.nodes = {names[node]: data for node, data in self.nodes.items()}
        for u, v, data, mutual in self.edges:
            if u not in names or v not in names:
                raise ValueError(
                    f"{out.name} has an edge from {u!r} to {v!r}, but does not list both nodes; "
                    "mend it, or download it again"
                )
            kind = {"interaction_type": data["interaction"]} if "interaction" in data else {}
            out.add(names[u], names[v], kind | data, mutual=mutual)


def read_gml(name: str, text: str, network: Choice) -> GraphListing:
    """Read GML with networkx. Nodes are named by their labels, unless two share one."""
    check_no_choice(name, network)
    # Repeated edges are ours to merge, and networkx takes them only from a multigraph.
    text = re.sub(r"(?m)^(\s*)multigraph\s+[01]\b", r"\1", text)
    if not re.search(r"\[\s*(directed\s+[01]\s+)?multigraph\s+1", text):
        text = re.sub(r"(?m)^\s*graph\s*\[", r"\g<0> multigraph 1 ", text, count=1)
    with parsing(name, "gml"):
        listing = GraphListing.of(nx.parse_gml(text, label="id"))
    labels = {node: str(data.get("label", node)) for node, data in listing.nodes.items()}
    if len(set(labels.values())) == len(labels):
        listing.labels = labels
    return listing


def read_leda(name: str, text: str, network: Choice) -> GraphListing:
    """Read LEDA's native format, in which a label is all that stands in ``|{`` and ``}|``."""
    check_no_choice(name, network)
    stripped = map(str.strip, text.split("\n"))
    lines = [line for line in stripped if line and not line.startswith("#")][3:]
    with parsing(name, "leda"):
        # Old files have no line for the direction, and are directed.
        listing = GraphListing(directed=lines.pop(0) != "-2" if lines[0].startswith("-") else True)
        count = int(lines[0])
        for number, line in enumerate(lines[1 : count + 1], 1):
            if not (line.startswith("|{") and line.endswith("}|")):
                raise ValueError(f"it declares {count} nodes, but {line!r} is none")
            listing.nodes[number] = {}
            listing.labels[number] = line[2:-2].strip() or number
        declared, *edges = lines[len(listing.nodes) + 1 :] or [""]
        if declared != str(len(edges)):
            raise ValueError(f"expected the number of edges, {len(edges)}, and not {declared!r}")
        for line in edges:
            if not (edge := _LEDA_EDGE.fullmatch(line)):
                raise ValueError(f"{line!r} is no edge")
            data = {"label": edge[3] or ""}
            listing.add_edge(int(edge[1]), int(edge[2]), data, directed=bool(listing.directed))
    return listing


def _split_graph6(code: str) -> tuple[int, str]:
    """Return the number of nodes, and the letters after it."""
    skipped = len(code[:2]) - len(code[:2].lstrip("~"))
    end = (1, 4, 8)[skipped]
    count = sum(
        ord(letter) - _FIRST_LETTER << 6 * i for i, letter in enumerate(code[skipped:end][::-1])
    )
    return count, code[end:]


def is_graph6(line: str) -> bool:
    """Tell whether a line is a graph in graph6, digraph6 or sparse6, as far as its length shows."""
    if not (match := _GRAPH6.fullmatch(line)):
        return False
    count, letters = _split_graph6(match[2])
    bits = count * count if match[1] == "&" else count * (count - 1) // 2
    return match[1] == ":" or len(letters) == -(-bits // 6)


def read_graph6(name: str, text: str, network: Choice) -> GraphListing:
    """Read one of the graphs of a file, which has one on each line. Nodes count from 0."""
    lines = text.split()
    line = lines[choose(name, network, [str(i + 1) for i in range(len(lines))], "graphs")]
    match = _GRAPH6.fullmatch(line)
    if not match or not is_graph6(line):
        raise ValueError(
            f"{name} is not valid graph6: {line[:40]!r}; mend it, or check {option('format')}"
        )
    mark, code = match.groups()
    count, letters = _split_graph6(code)
    limits.check_nodes(name, count, len(code))
    with parsing(name, "graph6"):
        if mark != "&":
            parse = nx.from_sparse6_bytes if mark else nx.from_graph6_bytes
            return GraphListing.of(parse((mark + code).encode()))
    sixes = np.frombuffer(letters.encode(), np.uint8) - _FIRST_LETTER
    bits = np.unpackbits(sixes[:, None], axis=1)[:, 2:].ravel()[: count * count]
    return GraphListing.of(
        nx.from_numpy_array(bits.reshape(count, count), create_using=nx.DiGraph, edge_attr=None)
    )


def _without(data: dict[str, Any], *keys: str) -> dict[str, Any]:
    return {key: value for key, value in data.items() if key not in keys and value is not None}


def _id(value: Any) -> str:
    """Return an id as text. networkx writes a tuple as a list, and D3 an end as its node."""
    if isinstance(value, dict):
        return _id(value["id"])
    return str(tuple(value) if isinstance(value, list) else value)


def _add_links(
    listing: GraphListing, links: list[Any], directed: bool | None, ids: list[str] | None
) -> None:
    """Add edges whose ends are ids, or else positions among `ids`."""
    listing.directed = directed
    for link in links:
        if not all(end in link for end in _ENDS):
            raise ValueError(f"an edge has {listed(link)}, and needs 'source' and 'target'")
        ends = [_id(link[end]) if ids is None else ids[link[end]] for end in _ENDS]
        data = _without(link, *_ENDS)
        listing.add_edge(ends[0], ends[1], data, directed=link.get("directed", directed) is True)


def _cytoscape(document: dict[str, Any], directed: bool | None) -> GraphListing:
    elements = document["elements"]
    if isinstance(elements, dict):
        nodes = [node["data"] for node in elements.get("nodes", ())]
        links = [edge["data"] for edge in elements.get("edges", ())]
    else:
        nodes = [part["data"] for part in elements if "source" not in part["data"]]
        links = [part["data"] for part in elements if "source" in part["data"]]
    listing = GraphListing()
    for node in nodes:
        listing.nodes[_id(node)] = _without(node, "id")
        listing.labels[_id(node)] = node.get("name") or _id(node)
    _add_links(listing, links, directed, None)
    return listing


def _node_link(document: dict[str, Any], directed: bool | None) -> GraphListing:
    nodes = [node if isinstance(node, dict) else {"id": node} for node in document["nodes"]]
    links = document["links" if "links" in document else "edges"]
    key = next((key for key in ("id", "key", "name") if all(key in node for node in nodes)), "")
    names = [_id(node[key]) if key else str(i) for i, node in enumerate(nodes)]
    ends = [link.get(end) for link in links for end in _ENDS]
    are_positions = all(type(end) is int and 0 <= end < len(nodes) for end in ends) and (
        key == "name" or not set(map(str, ends)) <= set(names)
    )
    ids = list(map(str, range(len(nodes)))) if are_positions else names
    listing = GraphListing()
    listing.nodes = {id: _without(node, key) for id, node in zip(ids, nodes, strict=True)}
    listing.labels = dict(zip(ids, names, strict=True))
    if len(listing.nodes) < len(nodes):
        raise ValueError("two nodes share an id")
    _add_links(listing, links, directed, ids if are_positions else None)
    return listing


def _is_graphology(document: dict[str, Any]) -> bool:
    nodes = document["nodes"]
    has_keys = "edges" in document and all(isinstance(n, dict) and "key" in n for n in nodes)
    return has_keys and ("options" in document or any("attributes" in node for node in nodes))


def _graphology(document: dict[str, Any]) -> GraphListing:
    """Read Gephi's JSON, in which an edge is directed unless it or its graph says otherwise."""
    kind = (document.get("options") or {}).get("type", "mixed")
    listing = GraphListing(kind == "directed")
    for node in document["nodes"]:
        listing.nodes[id := _id(node["key"])] = data = _without(node.get("attributes") or {})
        listing.labels[id] = data.get("label") or id
    for edge in document["edges"]:
        is_arc = kind == "directed" or (kind != "undirected" and not edge.get("undirected"))
        source, target = (_id(edge[end]) for end in _ENDS)
        listing.add_edge(source, target, _without(edge.get("attributes") or {}), directed=is_arc)
    listing.weigh_the_rest()
    return listing


def read_json(name: str, text: str, network: Choice) -> GraphListing:
    """Read any of the layouts. But for Gephi's, they need not state a direction."""
    check_no_choice(name, network)
    with parsing(name, "JSON"):
        document = json.loads(text)
        if isinstance(document, list) and document and isinstance(document[0], dict):
            document = {"elements": document} if "data" in document[0] else document
        keys = document if isinstance(document, dict) else {}
        directed = keys["directed"] is True if "directed" in keys else None
        if "elements" in keys:
            return _cytoscape(keys, directed)
        if "nodes" in keys and _is_graphology(keys):
            return _graphology(keys)
        if "nodes" in keys and ("links" in keys or "edges" in keys):
            return _node_link(keys, directed)
    raise refusal(
        name,
        f"JSON with the keys {listed(keys)}" if keys else "a JSON list",
        "we read Cytoscape's 'elements', and 'nodes' with 'links' or 'edges', "
        "so convert it with json and nx.node_link_data",
    )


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
