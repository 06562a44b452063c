import naive
import networkx as nx
import numpy as np
import pytest
from example_graphs import awkward_graphs

from nx_motifs.core.codes import canonical, code_of
from nx_motifs.graphs.network import as_network


def canonical_code(G, seed):
    order = np.random.default_rng(seed).permutation(len(G))
    H = nx.empty_graph(len(G), G.__class__)
    H.add_edges_from(nx.relabel_nodes(G, dict(zip(G, order.tolist(), strict=True))).edges)
    network = as_network(H)
    layout = network.palette.layout(len(G))
    return tuple(canonical(layout, code_of(layout, network.edges))[0][0])


def regular_graphs(degree, n):
    return [nx.random_regular_graph(degree, n, seed) for seed in range(120)]


def permutation_digraphs(n):
    rngs = map(np.random.default_rng, range(150))
    return [
        naive.simple(
            nx.DiGraph(
                [*enumerate(rng.permutation(n).tolist()), *((i, (i + 1) % n) for i in range(n))]
            )
        )
        for rng in rngs
    ]


@pytest.mark.parametrize(
    "graphs",
    [
        regular_graphs(3, 10),
        regular_graphs(4, 9),
        regular_graphs(2, 16),
        regular_graphs(3, 16),
        permutation_digraphs(6),
        [nx.circulant_graph(16, [1, a, b]) for a in range(2, 8) for b in range(a + 1, 9)],
        [awkward_graphs()[name] for name in ("rook", "shrikhande")],
    ],
    ids=["cubic", "quartic", "cycles", "large cubic", "directed", "circulant", "strongly regular"],
)
def test_graphs_that_refinement_cannot_tell_apart_get_nautys_verdict(graphs):
    pairs = {(canonical_code(G, seed), naive.certificate(G)) for G in graphs for seed in range(4)}
    assert (
        len({code for code, _ in pairs}) == len({verdict for _, verdict in pairs}) == len(pairs) > 1
    )
