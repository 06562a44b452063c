"""If networkx changes its private parts, we warn and give the same results."""

import subprocess
import sys

import networkx as nx
import pytest

import nx_motifs
from nx_motifs.core import networkx_internals as internals

pytestmark = pytest.mark.versions
WITHOUT_DISPATCHER = """
import networkx as nx
G = nx.karate_club_graph()
del nx._dispatchable
import nx_motifs
print(nx_motifs.census(G, 3)["triangle"], nx_motifs.census(G, 3, backend="motifs")["triangle"])
print(nx_motifs.nemo_profile(G, 3, motifs=["triangle"]).matrix.sum())
nx_motifs.census(G, 3, backend="parallel")
"""


def test_without_the_dispatcher_our_functions_still_run():
    done = subprocess.run(
        [sys.executable, "-c", WITHOUT_DISPATCHER], capture_output=True, text=True
    )
    assert done.stdout == "45 45\n135\n"
    assert done.stderr.count("has changed its dispatcher") == 1
    assert "ImportError: backend='parallel' needs" in done.stderr


def test_this_networkx_has_the_dicts_that_we_fill():
    assert internals.rows_to_fill(nx.DiGraph()) == ({}, {})


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("change", ["gone", "ignored"])
def test_without_a_graphs_dicts_files_read_the_same(directed, change, tmp_path, monkeypatch):
    (path := tmp_path / "edges.csv").write_text(
        "source,target,weight\na,b,1\nb,c,2\na,b,5\nc,a,3\nc,c,1\nb,a,4\n"
    )

    def read():
        names = dict(a="b", b="x", c="y")
        G = nx_motifs.read_network(path, directed=directed, names=names, repeats="max")
        return (
            list(G),
            list(G.edges(data=True)),
            dict(G.degree),
            G.graph,
            nx_motifs.edge_profile(G, 2).edges,
        )

    def changed_rows(G):
        return (G.gone, G.gone) if change == "gone" else ({node: {} for node in G},) * 2

    expected = read()
    monkeypatch.setattr(internals, "_rows", changed_rows)
    monkeypatch.setattr(internals, "_dicts_work", internals._dicts_work.__wrapped__)
    monkeypatch.setattr(internals, "_warn_once", internals._warn_once.__wrapped__)
    with pytest.warns(UserWarning, match="has changed how it stores a graph"):
        assert read() == expected
