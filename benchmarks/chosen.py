"""Chosen patterns: beside PivotScale, GraphSet and networkx, and beside whole censuses.

python benchmarks/chosen.py [cliques] [copies] [induced] [testing] [rings]

With NX_MOTIFS_RELEASE=FOLDER, `induced` also times `instances` of another copy of the package.
"""

import os
import tracemalloc
from collections import Counter

import networkx as nx
import numpy as np
import peers
from features import enzymes
from harness import DATA, agree, best, load, main, row, table, timed
from recent import graph

import nx_motifs
from nx_motifs import MotifFeatures, OrbitFeatures, Query, census, motif_zscores

PATTERNS = {
    "bow-tie with tails": "01 02 12 03 04 34 15 36",
    "K(2,5)": "02 03 04 05 06 12 13 14 15 16",
    "clique with ears": "01 02 03 12 13 23 04 14 15 25 26 36",
}
RINGS = [f"cycle{k}" for k in range(3, 9)]


def small_graph(name):
    return nx.Graph([tuple(map(int, pair)) for pair in PATTERNS[name].split()])


def matrix(name):
    G = graph(name) if name == "HuRI" else load(name, False)
    G.remove_edges_from(list(nx.selfloop_edges(G)))
    return nx.to_scipy_sparse_array(G, weight=None)


def beside(peer, A, pattern, *cells):
    seconds, count = best(lambda: census(A, motifs=pattern, n_jobs=1).total, 7)
    runs = [peer() for _ in range(3)]
    if None in runs:
        return row(*cells, f"{count:,}", "", seconds, "")
    theirs, their_count = min(runs)
    agree("the peer", count, their_count)
    return row(*cells, f"{count:,}", theirs, seconds, theirs / seconds)


def cliques():
    table("Cliques, one core", "network", "k", "count", "PivotScale, s", "ours, s", "ratio")
    for name, k in ("ca_grqc", 7), ("HuRI", 7), ("wiki_vote", 7), ("wiki_vote", 10):
        A = matrix(name)
        beside(lambda: peers.pivotscale(A, k), A, f"clique{k}", name, k)


def copies():
    table("Copies in HuRI, one core", "pattern", "count", "GraphSet, s", "ours, s", "ratio")
    A = matrix("HuRI")
    for name in "K(2,5)", "bow-tie with tails":
        H = small_graph(name)
        beside(lambda: peers.graphset(A, H), A, Query(H, induced=False), name)


def induced():
    other = os.environ.get("NX_MOTIFS_RELEASE")
    header = "pattern", "count", "census, s", "instances, s"
    table(
        "Induced in yeastppi, one core",
        *header,
        *["the other's instances, s", "ratio"] * bool(other),
    )
    G = load("yeastppi")
    for name in "bow-tie with tails", "clique with ears":
        H = small_graph(name)
        seconds, count = best(lambda: census(G, motifs=H, n_jobs=1).total)
        listing, listed = best(lambda: sum(1 for _ in nx_motifs.instances(G, H, n_jobs=1)), 1)
        agree("instances", count, listed)
        cells = []
        if other:
            setup = (
                f"import sys; sys.path[:0] = [{other!r}, {os.path.dirname(__file__)!r}]\n"
                "import networkx as nx, nx_motifs, harness\n"
                f"G, H = harness.load('yeastppi'), nx.Graph({list(H.edges)})\n"
                "list(nx_motifs.instances(G, 'clique7'))"
            )
            before, _, theirs = timed(
                setup, "sum(1 for _ in nx_motifs.instances(G, H, n_jobs=1))", 1
            )
            agree("the other copy", count, theirs)
            cells = [before, before / seconds]
        row(name, f"{count:,}", seconds, listing, *cells)


def circuit():
    """Two strong paths from a sensory neuron to one that leaves the brain."""

    def is_strong(synapses):
        return synapses >= 5

    where = {"s": {"cell_type": "sensories"}, "d": {"cell_type": {"dVNCs", "dSEZs"}}}
    where |= {tuple(edge): {"score": is_strong} for edge in ("sa", "sb", "ad", "bd")}
    return Query("s -> a, s -> b, a -> d, b -> d", where=where, induced=False)


def beside_a_whole(title, chosen, whole, repeats):
    (seconds, _), (baseline, _) = best(chosen, repeats), best(whole, repeats)
    row(*title, seconds, baseline, seconds / baseline)


def testing():
    table("1,000 random graphs, two cores", "chosen", "beside", "s", "that, s", "share")
    G, H = load("yeastppi"), small_graph("clique with ears")
    beside_a_whole(
        ("the clique with ears in yeastppi", "one census at k = 7"),
        lambda: motif_zscores(G, motifs=H, seed=1),
        lambda: census(G, 7),
        2,
    )
    larva = graph("larva")
    rows = (line.split(",") for line in (DATA / "recent/larva_neurons.csv").read_text().split("\n"))
    nx.set_node_attributes(larva, {cells[0]: cells[1] for cells in rows if cells[0]}, "cell_type")
    agree("the known count", census(larva, motifs=circuit()).total, 346)
    beside_a_whole(
        ("a circuit in the larva", "z-scores of its triads"),
        lambda: motif_zscores(larva, motifs=circuit(), seed=1),
        lambda: motif_zscores(larva, 3, seed=1),
        1,
    )


def rings():
    graphs, _ = enzymes()
    theirs, cycles = best(lambda: [list(nx.chordless_cycles(G, 8)) for G in graphs], 1)
    table(
        "Rings of 3 to 8 nodes in ENZYMES, one core", "by", "networkx, s", "ours, s", "ratio", "MB"
    )
    held_by = {
        "graph": (lambda G: [0], lambda ring: [0]),
        "node": (list, list),
        "edge": (
            lambda G: map(frozenset, G.edges),
            lambda ring: map(frozenset, nx.utils.pairwise(ring, cyclic=True)),
        ),
    }
    for by, (rows_of, parts_of) in held_by.items():
        features = (
            MotifFeatures(motifs=RINGS) if by == "graph" else OrbitFeatures(by=by, motifs=RINGS)
        )
        seconds, found = best(lambda: features.fit_transform(graphs))
        expected = []
        for G, each in zip(graphs, cycles, strict=True):
            held = Counter((part, len(ring)) for ring in each for part in parts_of(ring))
            expected += [[held[part, k] for k in range(3, 9)] for part in rows_of(G)]
        agree("networkx", np.vstack(found).tolist() == expected, True)
        tracemalloc.start()
        features.fit_transform(graphs)
        row(by, theirs, seconds, theirs / seconds, tracemalloc.get_traced_memory()[1] / 1e6)
        tracemalloc.stop()


if __name__ == "__main__":
    main(cliques=cliques, copies=copies, induced=induced, testing=testing, rings=rings)
