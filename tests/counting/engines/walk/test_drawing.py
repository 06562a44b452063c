"""Drawn prefixes: each is visited as the whole walk would, and stands for the right number."""

from collections import Counter

import naive
import networkx as nx
import numpy as np
import pytest
from agreement import using
from example_graphs import network, small_graphs
from hypothesis import given
from hypothesis import strategies as st

import nx_motifs
from nx_motifs.core.patterns import Patterns
from nx_motifs.counting.census import Census
from nx_motifs.counting.engines.counter import count
from nx_motifs.counting.engines.interface import Prepared
from nx_motifs.counting.engines.walk import drawing
from nx_motifs.counting.engines.walk.engine import WalkByPairs, WalkByTriples
from nx_motifs.counting.sampling.prefixes import tally_drawn
from nx_motifs.graphs.network import as_network
from nx_motifs.kernels.graph import build_graph
from nx_motifs.kernels.table import filled
from nx_motifs.runtime.runner import Runner
from nx_motifs.runtime.workers import Control


def drawer_of(G, k, **colors):
    arrays = as_network(G, **colors)
    layout = arrays.palette.layout(k)
    return drawing.Drawer(build_graph(arrays.edges, layout.reverse)[0], layout, 2, Control())


def estimated(G, drawer, n, seed, **colors):
    table, values = tally_drawn(drawer, drawer.draw(n, seed, Control()), seed, Runner(1))
    patterns = Patterns(drawer.layout.k, as_network(G, **colors).palette, filled(table))
    return Census(patterns, values[:, 0], values[:, 1] ** 0.5)


@given(small_graphs(), st.integers(3, 8))
def test_where_all_are_certain_the_estimate_is_the_census(G, k):
    whole = estimated(G, drawer_of(G, k), 1e30, 0)
    assert naive.by_certificate(whole) == naive.census(G, k)
    assert not whole.to_pandas()["stderr"].any()


def test_every_prefix_has_a_mean_weight_of_one():
    G = nx.lollipop_graph(5, 4)
    G.add_edges_from([(0, "a"), (0, "b"), (6, "c")])
    drawer = drawer_of(G, 6)
    weights = Counter()
    for seed in range(runs := 4000):
        paths, rows = drawer.draw(25, seed, Control())
        weights.update(dict(zip(map(tuple, paths.tolist()), rows["weight"] / runs, strict=True)))
    assert weights.keys() == set(map(tuple, drawer.draw(1e30, 0, Control()).paths.tolist()))
    assert list(weights.values()) == pytest.approx([1] * len(weights), abs=0.2)


def test_no_pattern_is_biased_by_the_boosts():
    G = nx.gnp_random_graph(25, 0.12, 1, directed=True)
    nx.set_node_attributes(G, {v: v % 5 == 0 for v in G}, "rare")
    drawer = drawer_of(G, 4, node_color="rare")
    exact = nx_motifs.census(G, 4, node_color="rare").to_pandas()["count"]
    runs = (estimated(G, drawer, 30, seed, node_color="rare").to_pandas() for seed in range(200))
    values = np.array([table["count"].reindex(exact.index, fill_value=0) for table in runs])
    assert (abs(values.mean(axis=0) - exact) <= 4.5 * values.std(axis=0) / 200**0.5 + 1e-9).all()


def test_batches_change_nothing(monkeypatch):
    drawer = drawer_of(nx.karate_club_graph(), 7)
    expected = drawer.draw(500, 1, Control())
    monkeypatch.setattr(drawing, "_BATCH", 7)
    assert all(map(np.array_equal, drawer.draw(500, 1, Control()), expected))


class Counting(Runner):
    steps = 0

    def spend(self, work):
        self.steps += work


@pytest.mark.parametrize("tallied", [2, 3])
@pytest.mark.parametrize(
    ("name", "k"), [("yeast", 7), ("electronic", 8), ("y2k", 5), ("dolphins", 8)]
)
def test_a_pilot_foretells_the_steps_that_the_walk_reports(name, k, tallied):
    arrays = as_network(network(name))
    layout = arrays.palette.layout(k)
    graph, _ = Prepared(arrays).rows(merged=True)
    with using(WalkByTriples if tallied == 3 else WalkByPairs):
        count(arrays, k, runner := Counting(1))
    assert 1 / 1.6 < drawing.steps_of_walk(graph, layout, tallied, Control()) / runner.steps < 1.6
