"""Three small formats of plain text: GML, LEDA's, and nauty's graph6 with its kin."""

import re

import networkx as nx
import numpy as np

from nx_motifs.core.checks import option
from nx_motifs.io import limits
from nx_motifs.io.choosing import Choice, check_no_choice, choose
from nx_motifs.io.formats.listing import GraphListing
from nx_motifs.io.sources import parsing

_LEDA_EDGE = re.compile(r"(\d+)\s+(\d+)\s+\d+\s*(?:\|\{(.*)\}\|)?")
_GRAPH6 = re.compile(r"(?:>>(?:graph|sparse|digraph)6<<)?([:&]?)([?-~]+)")
_FIRST_LETTER = 63  # In graph6, each letter from "?" on holds six bits.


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
