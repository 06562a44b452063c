"""Slow, obvious twins of the fast routines. They share no code with the package."""

from collections import Counter, defaultdict
from importlib.util import find_spec
from itertools import combinations, permutations

import igraph
import networkx as nx
import numpy as np
import pytest
from scipy.special import kl_div

HAS_NAUTY = find_spec("pynauty") is not None


def orca():
    return pytest.importorskip("orbit_count", reason="ORCA has no wheel for this platform")


def simple(G):
    H = nx.DiGraph(G) if G.is_directed() else nx.Graph(G)
    H.remove_edges_from(list(nx.selfloop_edges(H)))
    return H


def occurrences(G, k):
    """Every connected set of k nodes."""
    U = nx.Graph(G.to_undirected())
    near = {node: set(U[node]) for node in U}

    def is_connected(nodes):
        reached, rest = [nodes[0]], set(nodes[1:])
        for node in reached:
            reached += rest & near[node]
            rest -= near[node]
        return not rest

    return [nodes for nodes in combinations(G, k) if is_connected(nodes)]


def _judged(G, nodes, root=None):
    """Return nauty's certificate of an induced subgraph, or that of bliss if nauty is missing."""
    rows = {
        i: [j for j, v in enumerate(nodes) if v != u and G.has_edge(u, v)]
        for i, u in enumerate(nodes)
    }
    if HAS_NAUTY:
        import pynauty

        coloring = [] if root is None else [{nodes.index(root)}]
        return pynauty.certificate(pynauty.Graph(len(nodes), G.is_directed(), rows, coloring))
    is_root = [int(node == root) for node in nodes]
    graph = igraph.Graph(len(nodes), [(i, j) for i in rows for j in rows[i]], directed=True)
    graph.vs["root"] = is_root
    graph = graph.permute_vertices(graph.canonical_permutation(color=is_root))
    return tuple(graph.vs["root"]), tuple(sorted(graph.get_edgelist()))


def certificate(G, nodes=None):
    """An outside judge's verdict on the subgraph that some nodes induce."""
    return _judged(G, list(G if nodes is None else nodes))


def rooted_certificate(G, nodes, root):
    return _judged(G, list(nodes), root)


def census(G, k):
    return Counter(certificate(G, nodes) for nodes in occurrences(G, k))


def by_certificate(counts):
    """One of our results, with nauty's certificates for keys. No two may collide."""
    judged = {certificate(motif.to_networkx()): value for motif, value in counts.items()}
    assert len(judged) == len(counts)
    return judged


def profile(G, k, orbits=False):
    rows = defaultdict(Counter)
    for nodes in occurrences(G, k):
        for node in nodes:
            rows[node][rooted_certificate(G, nodes, node) if orbits else certificate(G, nodes)] += 1
    return {node: dict(rows[node]) for node in G}


def least_id(G):
    digit = {u: {v: str(int(G.has_edge(u, v))) for v in G} for u in G}

    def spelled(order):
        return int("".join([digit[u][v] for u in order for v in order]), 2)

    return min(map(spelled, permutations(G)))


def same_colors(a, b):
    """Equal as colours: True is not 1."""
    return repr(a.get("color")) == repr(b.get("color"))


def colored_classes(G, k):
    """The occurrences in classes, by networkx's coloured isomorphism: (example, node sets)."""
    classes = defaultdict(list)
    for nodes in occurrences(G, k):
        H = G.subgraph(nodes)
        alike = classes[certificate(G, nodes)]
        for example, members in alike:
            if nx.is_isomorphic(H, example, same_colors, same_colors):
                members.append(nodes)
                break
        else:
            alike.append((H, [nodes]))
    return [group for alike in classes.values() for group in alike]


def matches(G, motif, nodes, induced=True):
    """Each way in which some nodes play those of a pattern, as a tuple by role."""
    H = motif.to_networkx()

    def fits(mine, theirs):
        return "color" not in mine or same_colors(mine, theirs)

    for order in permutations(nodes):
        pairs = [((u, v), (order[u], order[v])) for u, v in permutations(H, 2)]
        if all(fits(H.nodes[u], G.nodes[order[u]]) for u in H) and all(
            G.has_edge(*image) and fits(H.edges[pair], G.edges[image])
            if H.has_edge(*pair)
            else not (induced and G.has_edge(*image))
            for pair, image in pairs
        ):
            yield order


def copies(G, motif):
    """The sets of edges that are copies of a pattern, induced or not."""
    edge = tuple if G.is_directed() else frozenset
    return {
        frozenset(edge((order[u], order[v])) for u, v in motif.edges)
        for nodes in occurrences(G, motif.k)
        for order in matches(G, motif, nodes, induced=False)
    }


def pooled_q(own, random, is_row=None, unit=1):
    """Return the q of each row, given all tests' values in the graph and by random graph.

    A test without a row is pooled only where it occurs.
    """
    is_row = np.ones(len(own), bool) if is_row is None else is_row
    first, second = np.split(np.asarray(random, float), [len(random) // 2])
    mean = first.mean(axis=0) + unit / len(first)
    dispersion = (first.var(axis=0) + unit**2 / len(first)) / mean

    freedom = 4 + len(first) * mean / (mean + dispersion) / 10

    def rank_of(deviance, freedom):
        return np.floor(128 * np.log(np.maximum(freedom * np.log1p(deviance / freedom) / 0.004, 1)))

    ours, pool = (rank_of(kl_div(values, mean) / dispersion, freedom) for values in (own, second))
    ours, pool = ours[is_row], pool[is_row | (second > 0)]
    of_unseen = rank_of(1 / len(first), 4 + len(first) / (1 + len(first)) / 10)
    rates = {
        rank: ((pool >= rank).sum() / (ours >= rank).sum() + 1) / (len(second) + 1)
        for rank in set(ours[ours > of_unseen + 1])
    }
    return np.array([min([1, *(q for at, q in rates.items() if at <= rank)]) for rank in ours])
