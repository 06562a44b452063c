"""One random graph, written in every format by other libraries, comes back or is refused."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from network_files import edges, read, sides, written
from writers import WRITERS, weighted_graph

GRAPHS = st.builds(
    weighted_graph, st.integers(4, 14), st.floats(0.1, 0.9), st.integers(0, 9999), st.booleans()
)


def with_names(H, writer):
    if writer.named_by:
        return nx.relabel_nodes(H, dict(H.nodes(writer.named_by)))
    if writer.first is None or "n0" in H:
        return H
    return nx.relabel_nodes(H, lambda node: f"n{int(node) - writer.first}")


@settings(max_examples=25)
@given(GRAPHS)
def test_every_format_gives_the_same_graph_or_its_true_refusal(G):
    for name, writer in WRITERS.items():
        content = writer.write(G)
        if content is None:
            continue
        if writer.refusal:
            with pytest.raises(ValueError, match=writer.refusal):
                read(content)
            continue
        is_half = len(G) > 9 and len({int(u[1:]) < int(v[1:]) for u, v in G.edges}) == 1
        is_stated = writer.direction and not (is_half and G.is_directed())
        H = with_names(read(content, directed=None if is_stated else G.is_directed()), writer)
        assert H.is_directed() == G.is_directed(), name
        assert edges(H) == edges(G), name
        assert not writer.weights or edges(H, "score") == edges(G, "weight"), name
        assert not writer.lone_nodes or set(H) == set(G), name


@given(st.integers(2, 12), st.integers(2, 12), st.integers(0, 9999), st.sampled_from([0, np.nan]))
def test_a_two_sided_table_comes_back(height, width, seed, nothing):
    counts = np.random.default_rng(seed).poisson(0.7, (height, width))
    counts[0] += 1
    plants = [f"Plant {i:02}" for i in range(height)]
    bees = [f"Bee {i:02}" for i in range(width)]
    frame = pd.DataFrame(counts, plants, bees).replace(0, nothing)
    expected = sorted((bees[j], plants[i], counts[i, j]) for i, j in np.argwhere(counts))
    for content in (
        written(frame.to_csv),
        written(frame.to_csv, sep="\t"),
        written(frame.to_excel),
    ):
        G = read(content)
        assert (sides(G), edges(G, "weight")) == ([plants, bees], expected)
