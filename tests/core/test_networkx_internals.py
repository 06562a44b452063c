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


def test_this_networkx_has_the_dicts_that_we_read():
    G = nx.path_graph(3)
    assert internals.rows_to_read(G) is G._adj


def test_without_a_graphs_dicts_it_is_read_the_same(monkeypatch):
    G = nx.gnm_random_graph(40, 99, 1, directed=True)
    expected = nx_motifs.census(G, 3)
    monkeypatch.setattr(internals, "_dicts_work_for", lambda kind: False)
    monkeypatch.setattr(internals, "_dicts_work", internals._dicts_work.__wrapped__)
    monkeypatch.setattr(internals, "_warn_once", internals._warn_once.__wrapped__)
    with pytest.warns(UserWarning, match="has changed how it stores a graph"):
        assert nx_motifs.census(G, 3) == expected
