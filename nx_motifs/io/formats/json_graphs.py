"""Cytoscape's JSON, that of Gephi and graphology, and the node-link JSON of networkx and D3."""

import json
from typing import Any

from nx_motifs.base.words import listed
from nx_motifs.io.choosing import Choice, check_no_choice
from nx_motifs.io.foreign import refusal
from nx_motifs.io.formats.listing import GraphListing
from nx_motifs.io.sources import parsing

_ENDS = "source", "target"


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
