"""Random queries, and their occurrences by brute force. It shares no code with the package."""

from itertools import combinations, permutations
from typing import NamedTuple

import networkx as nx
from hypothesis import strategies as st

import nx_motifs


def is_strong(weight):
    return weight >= 2


OF_NODES = [{}, {}, {}, {"kind": "a"}, {"kind": {"a", "b"}}]
OF_EDGES = [{}, {}, {}, {"sign": "+"}, {"weight": is_strong}, {"sign": "-", "weight": is_strong}]


class Question(NamedTuple):
    """A query in plain parts. An undirected edge is listed both ways."""

    k: int
    directed: bool
    nodes: list
    arcs: dict
    absent: set
    induced: bool
    either_way: frozenset = frozenset()  # arcs of which one direction will do

    def query(self):
        arrow = "->" if self.directed else "--"
        edges = [f"r{u} {'--' if (u, v) in self.either_way else arrow} r{v}" for u, v in self.arcs]
        edges += [f"r{u} !{arrow} r{v}" for u, v in sorted(self.absent)]
        where = {f"r{role}": wanted for role, wanted in enumerate(self.nodes)}
        where |= {(f"r{u}", f"r{v}"): wanted for (u, v), wanted in self.arcs.items()}
        return nx_motifs.Query(", ".join(edges), where=where, induced=self.induced)

    def symmetries(self):
        def keeps(to):
            arcs = {(to[u], to[v]): wanted for (u, v), wanted in self.arcs.items()}
            matter = {(u, v) for u, v in self.absent if u == v or not self.induced}
            return (
                arcs == self.arcs
                and {(to[u], to[v]) for u, v in self.either_way} == self.either_way
                and {(to[u], to[v]) for u, v in matter} == matter
                and [self.nodes[role] for role in to] == self.nodes
            )

        return list(filter(keeps, permutations(range(self.k))))

    def is_arc(self, G, nodes, u, v):
        found = G.get_edge_data(nodes[u], nodes[v], default={})
        copies = list(found.values()) if G.is_multigraph() else [found] if found else []
        return bool(copies) and _meets(copies, self.arcs[u, v])

    def is_met(self, G, nodes):
        for u in range(self.k):
            if not _meets([G.nodes[nodes[u]]], self.nodes[u]):
                return False
            for v in range(self.k):
                copies = list(G.get_edge_data(nodes[u], nodes[v], default={}).values())
                if (u, v) in self.arcs:
                    ways = [(u, v), (v, u)] if (u, v) in self.either_way else [(u, v)]
                    if not any(self.is_arc(G, nodes, *way) for way in ways):
                        return False
                elif copies and ((u, v) in self.absent or (self.induced and u != v)):
                    return False
        return True

    def canonical(self, nodes, symmetries):
        return min(tuple(nodes[role] for role in to) for to in symmetries)

    def occurrences(self, G):
        G = nx.MultiDiGraph(G) if G.is_directed() else nx.MultiGraph(G)
        symmetries = self.symmetries()
        found = (nodes for nodes in permutations(G, self.k) if self.is_met(G, nodes))
        return {self.canonical(nodes, symmetries) for nodes in found}


def _meets(copies, conditions):
    def holds(value, wanted):
        return wanted(value) if callable(wanted) else value in set(wanted)

    return all(
        any(name in data and holds(data[name], wanted) for data in copies)
        for name, wanted in conditions.items()
    )


def _question(random, directed):
    k = random.choice([2, 3, 4, 4, 5, 5, 6])
    pairs = [(v, random.randrange(max(1, v // random.choice([1, 2, 9])))) for v in range(1, k)]
    share = random.choice([0, 0, 0.3, 1])
    pairs += [pair for pair in combinations(range(k), 2) if random.random() < share]
    pairs += [(role, role) for role in range(k) if random.random() < 0.04]
    variety = random.choice([1, 1, 4, 6])  # Few conditions leave many symmetries.
    arcs = {}
    is_mutual = not directed or random.random() < 0.15
    for u, v in pairs:
        u, v = (v, u) if random.random() < 0.2 else (u, v)
        arcs[u, v] = random.choice(OF_EDGES[:variety])
        if is_mutual:
            arcs[v, u] = arcs[u, v]
    either_way = set()
    for u, v in pairs[1:] if directed and random.random() < 0.4 else ():
        if u != v and {u, v} != {*pairs[0]} and random.random() < 0.6:
            arcs[u, v] = arcs[v, u] = arcs.get((u, v), arcs.get((v, u)))
            either_way |= {(u, v), (v, u)}
    share = random.choice([0, 0, 0.15])
    absent = {(u, v) for u in range(k) for v in range(k) if random.random() < share} - set(arcs)
    absent |= set() if directed else {(v, u) for u, v in absent}
    nodes = [random.choice(OF_NODES[:variety]) for _ in range(k)]
    return Question(k, directed, nodes, arcs, absent, random.random() < 0.35, frozenset(either_way))


def _graph(random, directed):
    """Return a small graph that has every value, and perhaps parallel edges and self-loops."""
    is_multi = random.random() < 0.3
    G = [[nx.Graph, nx.MultiGraph], [nx.DiGraph, nx.MultiDiGraph]][directed][is_multi]()
    n = random.choice([6, 7, 7])
    G.add_nodes_from((node, {"kind": "aabac"[node % 5]}) for node in random.sample(range(n), n))
    share = random.choice([0.25, 0.4, 0.7])
    G.add_edge(0, 0, sign="+", weight=2)
    for u, v in [*permutations(range(n), 2), *((u, u) for u in range(n))] * (1 + is_multi):
        if random.random() < share / (1 if directed else 1.5):
            G.add_edge(u, v, sign=random.choice("++-"), weight=random.choice([1, 2, 3]))
    G.add_edge(0, 1, sign="-", weight=3)
    G.add_edge(1, 2, sign="+", weight=1)
    return G


@st.composite
def asked(draw):
    """Return a graph and a question."""
    random = draw(st.randoms(use_true_random=True))
    directed = random.random() < 0.5
    return _graph(random, directed), _question(random, directed)
