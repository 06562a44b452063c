import importlib
import os
import re
import subprocess
import sys

import networkx as nx
import pytest
from example_graphs import small_graphs
from hypothesis import given
from knowledge import go, toy_ontology

import nx_motifs

KARATE = nx.karate_club_graph()
FASTER = "triadic_census", "triangles", "transitivity", "clustering", "edge_betweenness_centrality"


@given(small_graphs(most=14))
def test_answers_are_networkxs_own(G):
    G.add_edge(0, 0)
    calls = [
        (nx.edge_betweenness_centrality, {}),
        (nx.edge_betweenness_centrality, dict(normalized=False)),
    ]
    if G.is_directed():
        calls += [(nx.triadic_census, {})]
    else:
        calls += [(nx.transitivity, {})]
        calls += [
            (f, dict(nodes=nodes))
            for f in (nx.triangles, nx.clustering)
            for nodes in (None, 1, [1, 0, 99])
        ]
    for function, options in calls:
        ours, theirs = function(G, backend="motifs", **options), function(G, **options)
        assert ours == pytest.approx(theirs)
        assert not isinstance(theirs, dict) or list(ours) == list(theirs)


@pytest.mark.parametrize(
    "call",
    [
        lambda **o: nx.clustering(KARATE, weight="weight", **o),
        lambda **o: nx.clustering(KARATE.to_directed(), **o),
        lambda **o: nx.edge_betweenness_centrality(KARATE, 5, **o),
        lambda **o: nx.edge_betweenness_centrality(nx.MultiGraph(KARATE), **o),
        lambda **o: nx.triadic_census(KARATE.to_directed(), [0], **o),
    ],
)
def test_what_would_not_be_exact_is_declined(call):
    with pytest.raises(NotImplementedError):
        call(backend="motifs")


def test_a_changed_graph_or_its_view_is_never_stale():
    G = nx.path_graph(5)
    view = G.subgraph([0, 1, 2])
    assert [nx.triangles(H, 0, backend="motifs") for H in (G, view, G, view)] == [0] * 4
    G.add_edge(0, 2)
    assert [nx.triangles(H, 0, backend="motifs") for H in (G, view)] == [1, 1]
    assert nx_motifs.census(view, 3, backend="motifs")["triangle"] == 1


def test_our_own_functions_take_a_backend():
    ontology = toy_ontology({node: go(3 + node % 2) for node in KARATE})
    calls = {
        "motif_census": dict(k=4),
        "motif_zscores": dict(k=3, n_random=5, seed=1),
        "nemo_profile": dict(k=3, motifs=["triangle"]),
        "edge_go_filter": dict(ontology=ontology, depth=2),
        "edge_betweenness_filter": dict(n_remove=3),
        "nmf_filter": dict(n_clusters=2, seed=1),
        "nmf_go_filter": dict(ontology=ontology, n_clusters=2, depth=1, seed=1),
        "voltage_filter": dict(n_clusters=2, seed=1),
    }
    for name, options in calls.items():
        function = getattr(nx_motifs, name)
        assert "motifs" in function.backends
        assert (
            function(KARATE, backend="motifs", **options)
            .to_pandas()
            .equals(function(KARATE, **options).to_pandas())
        )


def test_a_module_with_a_registered_function_can_be_reloaded():
    module = importlib.reload(importlib.import_module("nx_motifs.bio.edge_go"))
    assert "motifs" in module.edge_go_filter.backends


def test_importing_networkx_stays_light_and_silent():
    code = (
        "import networkx, sys; print(*(m for m in sys.modules if m.startswith(('nx_motifs', "
        "'numba', 'numpy'))))"
    )
    done = subprocess.run(
        [sys.executable, "-Werror", "-c", code], capture_output=True, text=True, check=True
    )
    assert (sorted(done.stdout.split()), done.stderr) == (
        ["nx_motifs", "nx_motifs.backend", "nx_motifs.backend.info"],
        "",
    )


def test_networkxs_own_tests_pass_on_the_backend(tmp_path):
    modules = (
        "tests.test_triads",
        "tests.test_cluster",
        "centrality.tests.test_betweenness_centrality",
    )
    done = subprocess.run(
        [
            sys.executable,
            "-m",
            "pytest",
            "-q",
            "-rA",
            "--log-level=DEBUG",
            "-p",
            "no:cacheprovider",
            "--pyargs",
            *(f"networkx.algorithms.{m}" for m in modules),
        ],
        env=os.environ | {"NETWORKX_TEST_BACKEND": "motifs", "NETWORKX_FALLBACK_TO_NX": "True"},
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout[-3000:]
    assert set(re.findall(r"Using backend 'motifs' for call to '(\w+)'", done.stdout)) == set(
        FASTER
    )
