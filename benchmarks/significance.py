"""z-scores.

python benchmarks/significance.py [quatexelero] [triads] [disjoint] [igraph]
"""

from unittest.mock import patch

import igraph
import peers
from harness import agree, best, load, main, row, table

import nx_motifs
from nx_motifs.counting.disjoint import DisjointSearch, search_effort


def quatexelero():
    table(
        "100 random graphs that keep mutual edges",
        "network, k",
        "QuateXelero, s",
        "ours, all cores",
        "ratio",
    )
    for name, k in ("yeast", 5), ("ecoli", 6), ("social", 6), ("electronic", 7):
        G, theirs = load(name), peers.quatexelero(name, k, True, 100)
        seconds, scores = best(lambda: nx_motifs.motif_zscores(G, k, n_random=100, seed=1), 6)
        if theirs:
            agree("QuateXelero", (scores.census.total, len(scores.census)), theirs[1])
        row(
            f"{name} {k}",
            theirs[0].seconds if theirs else "",
            seconds,
            theirs[0].seconds / seconds if theirs else "",
        )


def triads():
    G, n = load("ecoli_transcription"), 100
    table(
        f"{n} random graphs of ecoli_transcription that keep its triads, k = 4",
        "mfinder -met, s",
        "ours, 1 core",
        "ratio",
        "the bi-fan's mean there",
        "here",
    )
    theirs = peers.mfinder("ecoli_transcription", 4, n, keep_triads=True)
    seconds, scores = best(
        lambda: nx_motifs.motif_zscores(G, 4, n_random=n, null_model="triads", seed=1, n_jobs=1), 4
    )
    expected = scores.summary()["expected"]["bifan"]
    if not theirs:
        return row("", seconds, "", "", expected)
    done, motifs = theirs
    agree("mfinder", {i: scores.census[i] for i in motifs}, {i: n for i, (n, _) in motifs.items()})
    row(done.seconds, seconds, done.seconds / seconds, motifs[204][1], expected)


def disjoint():
    table(
        "What the search for disjoint occurrences adds to a run",
        "network, k",
        "1,000 random graphs, s",
        "added",
        "100, s",
        "added",
    )
    spent = []

    def timed(function):
        def call(*args, **options):
            seconds, result = best(lambda: function(*args, **options), 1)
            spent.append(seconds)
            return result

        return call

    with (
        patch.object(DisjointSearch, "__init__", timed(DisjointSearch.__init__)),
        patch.object(DisjointSearch, "run", timed(DisjointSearch.run)),
        patch("nx_motifs.counting.disjoint.search_effort", timed(search_effort)),
    ):
        for name, k in (
            ("ecoli_transcription", 4),
            ("yeast", 5),
            ("ecoli", 6),
            ("dolphins", 7),
            ("dip_core", 5),
        ):
            G, cells = load(name), []
            for n, repeats in (1000, 2), (100, 3):
                seconds, _ = best(
                    lambda: nx_motifs.motif_zscores(G, k, n_random=n, seed=1), repeats
                )
                search = min(map(sum, zip(spent[::3], spent[1::3], spent[2::3], strict=True)))
                cells += [seconds, f"{search / (seconds - search):.1%}"]
                spent.clear()
            row(f"{name} {k}", *cells)


def igraph_loop():
    G, n, timed = load("dip_core"), 10_000, 200
    graph = igraph.Graph.from_networkx(G)

    def one():
        rewired = graph.copy()
        rewired.rewire(3 * graph.ecount())
        return rewired.motifs_randesu(4)

    theirs = best(lambda: [one() for _ in range(timed)], 1)[0] * n / timed
    table(
        f"{n:,} random graphs of dip_core, k = 4; igraph's loop is timed on {timed}",
        "rewiring",
        "igraph's loop, s",
        "ours, all cores",
        "ratio",
    )
    nx_motifs.motif_zscores(G, 4, n_random=50)
    for rewiring, repeats in ("compiled", 3), ("igraph", 1):
        seconds, _ = best(
            lambda: nx_motifs.motif_zscores(G, 4, n_random=n, rewiring=rewiring, seed=1), repeats
        )
        row(rewiring, theirs, seconds, theirs / seconds)


if __name__ == "__main__":
    main(
        quatexelero=quatexelero,
        triads=triads,
        disjoint=disjoint,
        igraph=igraph_loop,
    )
