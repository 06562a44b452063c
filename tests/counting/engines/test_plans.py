"""Plans, both stored and freshly derived, against the walk, brute force and outside judges."""

import time
from concurrent.futures import ThreadPoolExecutor

import igraph
import naive
import networkx as nx
import numpy as np
import pytest
from agreement import (
    assert_formulas_equal_the_walk,
    census_by,
    chosen,
    refusal,
)
from example_graphs import awkward_graphs, network, small_graphs
from hypothesis import given

import nx_motifs
from nx_motifs.counting.counts import By
from nx_motifs.counting.engines.plans import engine as planned
from nx_motifs.counting.engines.plans.derive import derive_plan
from nx_motifs.counting.engines.plans.engine import Plans
from nx_motifs.counting.engines.plans.plan import load_plan, plan_path, save_plan
from nx_motifs.graphs.network import as_network


def census(G):
    return census_by(Plans, as_network(G), 6)


def assert_equal_to_the_walk(G, k=6):
    assert_formulas_equal_the_walk(Plans, as_network(G), k)


@given(small_graphs(directed=False, most=16))
def test_every_cell_equals_the_walks(G):
    assert_equal_to_the_walk(G)


@given(small_graphs(directed=False))
def test_totals_equal_brute_force(G):
    assert naive.by_certificate(census(G)) == naive.census(G, 6)


@pytest.mark.parametrize("name", ["clique", "twins", "cocktail party", "paley", "components"])
def test_symmetric_graphs(name):
    assert_equal_to_the_walk(awkward_graphs()[name])


def test_a_graph_with_every_pattern_equals_igraph_in_many_parts(monkeypatch):
    monkeypatch.setattr(planned, "_PATHS_PER_PART", 500)
    G = nx.gnp_random_graph(32, 0.55, 1)
    theirs = [n for n in igraph.Graph.from_networkx(G).motifs_randesu(6) if n > 0]
    assert len(theirs) == 112
    assert sorted(census(G).values()) == sorted(theirs)
    assert_equal_to_the_walk(G)


@pytest.mark.parametrize("k", [4, 5])
def test_plans_that_are_derived_now(k, tmp_path, monkeypatch):
    for by in (By.GRAPH, By.NODE, By.EDGE):
        monkeypatch.setitem(planned.PLANNED_SIZES, by, (k,))
        save_plan(derive_plan(k, by), tmp_path / f"{by}.npz")
    monkeypatch.setattr(planned, "plan_path", lambda k, by: tmp_path / f"{by}.npz")
    assert_equal_to_the_walk(nx.gnp_random_graph(25, 0.5, 1), k)


def test_plans_are_taken_for_hubs_and_left_for_cliques_twins_and_huge_counts():
    G = network("yeastppi")
    assert chosen(G, 6) is Plans
    found = nx_motifs.census(G, 6)
    assert (found.total, len(found)) == (1292780577, 112)
    for other in (nx.complete_graph(40), nx.star_graph(1000), nx.karate_club_graph()):
        assert chosen(other, 6).is_a_walk
    assert refusal(Plans, nx.star_graph(6000), 6)


def test_the_walk_takes_over_when_the_tables_do_not_fit():
    G = nx.barabasi_albert_graph(500, 2, seed=1)
    assert chosen(G, 6) is Plans
    with pytest.raises(MemoryError):
        census_by(Plans, G, 6, max_memory=500_000, n_jobs=1)
    assert nx_motifs.census(G, 6, max_memory=500_000, n_jobs=1) == census(G)


def test_threads_read_a_plans_file_one_at_a_time(monkeypatch):
    load, reading, most = np.load, [], []

    def slowly(path):
        reading.append(path)
        time.sleep(0.05)
        most.append(len(reading))
        reading.pop()
        return load(path)

    monkeypatch.setattr(np, "load", slowly)
    with ThreadPoolExecutor(2) as threads:
        list(threads.map(load_plan.__wrapped__, [plan_path(6, By.GRAPH)] * 2))
    assert most == [1, 1]
