"""Other libraries' writers, each as a function from a weighted graph to a file's bytes.

The graph's nodes are "n0", "n1" and so on, in that order.
"""

import json
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

import igraph
import networkx as nx
import numpy as np
import scipy.io
import scipy.sparse
from network_files import written


class Writer(NamedTuple):
    write: Any
    first: int | None = None  # the number of the first node, where numbers replace names
    weights: bool = True
    direction: bool = True  # whether the file tells it
    lone_nodes: bool = True
    refusal: str | None = None  # the true cause, for a format that we do not read
    named_by: str | None = None  # the node attribute that has the names


def by_networkx(write, **options):
    return lambda G: written(lambda file: write(G, file, **options))


def by_igraph(format):
    def write(G):
        H = igraph.Graph.from_networkx(G, vertex_attr_hashable="name")
        with tempfile.TemporaryDirectory() as folder:
            H.write(path := str(Path(folder, "graph")), format)
            return Path(path).read_bytes()

    return write


def as_json(convert, **options):
    return lambda G: json.dumps(convert(G, **options)).encode()


def by_pandas(convert, method, **options):
    return lambda G: written(getattr(convert(G), method), **options)


def dense(write, **options):
    return lambda G: written(write, nx.to_numpy_array(G), **options)


def sparse(write):
    return lambda G: written(write, nx.to_scipy_sparse_array(G, dtype=float))


def save_mat(file, matrix):
    scipy.io.savemat(file, {"A": matrix}, do_compression=True)


def blanked(G):
    return nx.to_pandas_adjacency(G, nonedge=np.nan).iloc[::-1]


def undirected_only(write):
    return lambda G: None if G.is_directed() else write(nx.convert_node_labels_to_integers(G))


LIST = dict(direction=False, lone_nodes=False)
ADJACENCY = nx.to_pandas_adjacency
EDGES = nx.to_pandas_edgelist
WRITERS = {
    "networkx graphml": Writer(by_networkx(nx.write_graphml)),
    "networkx gexf": Writer(by_networkx(nx.write_gexf)),
    "networkx gml": Writer(by_networkx(nx.write_gml)),
    "networkx pajek": Writer(by_networkx(nx.write_pajek)),
    "networkx node-link": Writer(as_json(nx.node_link_data, edges="edges")),
    "networkx links": Writer(as_json(nx.node_link_data, edges="links")),
    "networkx cytoscape": Writer(as_json(nx.cytoscape_data)),
    "networkx edgelist": Writer(by_networkx(nx.write_edgelist), **LIST),
    "networkx weighted": Writer(by_networkx(nx.write_weighted_edgelist), **LIST),
    "networkx graph6": Writer(undirected_only(by_networkx(nx.write_graph6)), 0, weights=False),
    "networkx sparse6": Writer(undirected_only(by_networkx(nx.write_sparse6)), 0, weights=False),
    "networkx adjlist": Writer(by_networkx(nx.write_adjlist), refusal="adjacency list"),
    "networkx multiline": Writer(by_networkx(nx.write_multiline_adjlist), refusal="adjacency list"),
    "networkx adjacency": Writer(as_json(nx.adjacency_data), refusal="'adjacency'"),
    "igraph graphml": Writer(by_igraph("graphml"), named_by="name"),
    "igraph graphmlz": Writer(by_igraph("graphmlz"), named_by="name"),
    "igraph gml": Writer(by_igraph("gml"), named_by="name"),
    "igraph pajek": Writer(by_igraph("pajek"), 1),
    "igraph leda": Writer(by_igraph("leda"), weights=False),
    "igraph ncol": Writer(by_igraph("ncol"), **LIST),
    "igraph edgelist": Writer(by_igraph("edgelist"), 0, weights=False, **LIST),
    "igraph adjacency": Writer(by_igraph("adjacency"), 0, weights=False),
    "igraph lgl": Writer(by_igraph("lgl"), refusal="LGL"),
    "igraph dot": Writer(by_igraph("dot"), refusal="DOT"),
    "igraph pickle": Writer(by_igraph("pickle"), refusal="pickle"),
    "pandas edges": Writer(by_pandas(EDGES, "to_csv"), **LIST),
    "pandas edges xlsx": Writer(by_pandas(EDGES, "to_excel", index=False), **LIST),
    "pandas matrix": Writer(by_pandas(ADJACENCY, "to_csv")),
    "pandas european": Writer(by_pandas(ADJACENCY, "to_csv", sep=";", decimal=",")),
    "pandas no corner": Writer(by_pandas(ADJACENCY, "to_csv", sep=" ", index_label=False)),
    "pandas no index": Writer(by_pandas(ADJACENCY, "to_csv", index=False)),
    "pandas no header": Writer(by_pandas(ADJACENCY, "to_csv", header=False)),
    "pandas blanks": Writer(by_pandas(blanked, "to_csv")),
    "pandas blanks xlsx": Writer(by_pandas(blanked, "to_excel", startrow=2, startcol=1)),
    "numpy text": Writer(dense(np.savetxt), 0),
    "numpy npy": Writer(dense(np.save), 0),
    "numpy npz": Writer(dense(np.savez_compressed), 0),
    "scipy npz": Writer(sparse(scipy.sparse.save_npz), 0),
    "scipy mat": Writer(dense(save_mat), 1),
    "scipy sparse mat": Writer(sparse(save_mat), 1),
    "scipy mtx": Writer(sparse(scipy.io.mmwrite), 1),
    "scipy dense mtx": Writer(dense(scipy.io.mmwrite), 1),
}


def weighted_graph(size, density, seed, directed):
    """Return a random graph that has an edge, and if it is directed an arc with no reverse."""
    G = nx.gnp_random_graph(size, density, seed, directed)
    G.remove_edges_from([(1, 0), (0, 2)])
    G.add_edges_from([(0, 1), (2, 0), (1, 2)])
    rng = np.random.default_rng(seed)
    for _, _, data in G.edges(data=True):
        data["weight"] = float(rng.choice([0.25, 1, 2, 7]))
    return nx.relabel_nodes(G, "n{}".format)
