"""Writing a networkx graph for Cytoscape and Gephi."""

import io
import numbers
import re
from collections import defaultdict
from collections.abc import Iterable
from typing import IO, Any

import networkx as nx
import numpy as np

from nx_motifs.base.words import listed
from nx_motifs.graphs.palette import attribute_list, spell
from nx_motifs.io.delimited import split
from nx_motifs.io.rows import MARK, MARKED_NAME

_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_NOT_SIF = re.compile(r'[\t\r\n]|\A[\s"]|\s\Z|\A\Z')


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


def with_one_type_each(records: Iterable[dict[str, Any]]) -> None:
    """Give each attribute of some `writable` nodes or edges one type, as Cytoscape needs."""
    records = list(records)
    kinds = defaultdict(set)
    for data in records:
        for name, value in data.items():
            is_large = type(value) is int and abs(value) > 2**53
            kinds[name].add((str if abs(value) >= 2**63 else "large") if is_large else type(value))
    for name, found in kinds.items():
        common = int if found <= {int, "large"} else float if found <= {int, float} else str
        for data in records if found != {bool} else ():
            if name in data:
                data[name] = common(data[name])


def write_graphml(G: Any, file: IO[str]) -> None:
    """Write all nodes and edges, with their attributes."""
    H = type(G)()
    H.add_nodes_from((node, writable(data)) for node, data in G.nodes.items())
    H.add_edges_from((u, v, writable(data)) for u, v, data in G.edges(data=True))
    with_one_type_each(H.nodes.values())
    with_one_type_each(H.edges.values())
    nx.write_graphml_xml(H, buffer := io.BytesIO())
    if bad := _NOT_XML.search(text := buffer.getvalue().decode()):
        raise ValueError(f"GraphML cannot hold the character {bad[0]!r}; write a .tsv file")
    file.write(text.replace("\r", "&#13;"))  # A parser would make a plain one a line feed.


def _check_sif(lines: list[list[str]]) -> None:
    """Refuse a name that would not come back as it is. SIF has no quotes to protect it with."""
    for cells in lines:
        line = "\t".join(cells)
        is_lost = MARK.match(line) and (len(cells) == 1 or not MARKED_NAME.match(line))
        if is_lost or any(map(_NOT_SIF.search, cells)) or split([line], "\t") != [cells]:
            raise ValueError(f"SIF cannot hold the names {listed(cells)}; write a .graphml file")


def write_sif(G: Any, file: IO[str], edge_color: Any) -> None:
    """Write a source, a type and a target on each line, and a node without an edge alone.

    The type is an edge's colour, else its sign or its type of interaction, else a neutral word.
    """
    default = "to" if G.is_directed() else "with"
    lines = [[str(node)] for node in nx.isolates(G)]
    for u, v, data in G.edges(data=True):
        kinds = [data[name] for name in attribute_list(edge_color) if name in data]
        kinds = kinds or [data.get("sign", data.get("interaction_type", default))]
        lines.append([str(u), "|".join(str(spelled(kind)) for kind in kinds), str(v)])
    _check_sif(lines)
    file.writelines("\t".join(cells) + "\n" for cells in lines)
