"""Writing a networkx graph for Cytoscape and Gephi."""

import io
import numbers
import re
from typing import IO, Any

import networkx as nx
import numpy as np

from nx_motifs.core.colors import attribute_list, spell

_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_NOT_SIF = re.compile(r"[\t\r\n]|\A\s|\s\Z|\A\Z")


def spelled(value: Any) -> Any:
    """Return an attribute, with the values of a repeated edge joined as they are in a colour."""
    return spell(value) if isinstance(value, tuple) else value


def _simple(value: Any) -> bool | int | float | str:
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if isinstance(value, numbers.Real):
        return int(value) if isinstance(value, numbers.Integral) else float(value)
    return str(spelled(value))


def writable(data: dict[Any, Any]) -> dict[str, Any]:
    """Return attributes in the types that GraphML has. None is no value."""
    return {str(name): _simple(value) for name, value in data.items() if value is not None}


def write_graphml(G: Any, file: IO[str]) -> None:
    """Write all nodes and edges, with their attributes."""
    H = type(G)()
    H.add_nodes_from((node, writable(data)) for node, data in G.nodes.items())
    H.add_edges_from((u, v, writable(data)) for u, v, data in G.edges(data=True))
    nx.write_graphml_xml(H, buffer := io.BytesIO())
    if bad := _NOT_XML.search(text := buffer.getvalue().decode()):
        raise ValueError(f"GraphML cannot hold the character {bad[0]!r}; write a .tsv file")
    file.write(text)


def write_sif(G: Any, file: IO[str], edge_color: Any) -> None:
    """Write a source, a type and a target on each line, and a node without an edge alone.

    The type is an edge's colour, else its sign or its type of interaction, else a neutral word.
    """
    default = "to" if G.is_directed() else "with"
    lines = [[node] for node in nx.isolates(G)]
    for u, v, data in G.edges(data=True):
        kinds = [data[name] for name in attribute_list(edge_color) if name in data]
        kinds = kinds or [data.get("sign", data.get("interaction_type", default))]
        lines.append([u, "|".join(str(spelled(kind)) for kind in kinds), v])
    for line in lines:
        cells = list(map(str, line))
        if bad := next(filter(_NOT_SIF.search, cells), None):
            raise ValueError(f"SIF cannot hold the name {bad!r}; write a .graphml file")
        file.write("\t".join(cells) + "\n")
