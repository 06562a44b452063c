"""Networks of 100,000 edges, beside release 0.1.0, SCOPE and NetworKit.

python benchmarks/recent.py [release] [six] [rewiring]

NX_MOTIFS_RELEASE names a folder with the sources of 0.1.0, and SCOPE_QUERIES that of SCOPE's 407
queries of six nodes. A peer that is absent leaves its cells empty.
"""

import os

import peers
from harness import DATA, agree, best, main, row, table, timed

import nx_motifs

FILES = {"larva": "larva.csv.gz", "collectri": "collectri.csv", "HuRI": "HuRI.tsv.gz"}
N_RANDOM = 200
ZSCORES = f"motif_zscores(G, 4, n_random={N_RANDOM}, seed=1{{}}).census.total"
SIGNED = ", edge_color='weight'"
JOBS = [
    ("z-scores, k = 4", "larva", ZSCORES.format(""), 1),
    ("z-scores, k = 4", "collectri", ZSCORES.format(""), 1),
    ("z-scores, k = 4", "HuRI", ZSCORES.format(""), 1),
    ("signed z-scores, k = 4", "collectri", ZSCORES.format(SIGNED), 1),
    ("signed census, k = 4", "collectri", f"census(G, 4{SIGNED}).total", 3),
    ("orbits, k = 4", "larva", "orbit_profile(G, 4).matrix.sum().item()", 2),
    ("census, k = 5", "collectri", "census(G, 5).total", 1),
    ("census, k = 5", "larva", "census(G, 5).total", 1),
]


def reading(name):
    return f"read_network({str(DATA / 'recent' / FILES[name])!r}, directed={name != 'HuRI'})"


def graph(name):
    return nx_motifs.read_network(DATA / "recent" / FILES[name], directed=name != "HuRI")


def in_a_process(name, statement, repeats=1, folder=None, warming=None):
    """Time a call, once a smaller one has compiled the kernels."""
    setup = [
        f"import sys; sys.path[:0] = {[folder] if folder else []!r}",
        "import warnings; warnings.simplefilter('ignore')",
        "from nx_motifs import *",
        f"whole = {reading(name)}",
        "G = whole.subgraph(sorted(whole, key=whole.degree)[-500::2]).copy()",
        warming or statement.replace(f"={N_RANDOM}", "=50"),
        "G = whole",
    ]
    return timed("\n".join(setup), statement, repeats)


def release():
    table("Beside 0.1.0", "job", "network", "0.1.0, s", "now, s", "ratio")
    folder = os.environ.get("NX_MOTIFS_RELEASE")
    for job, name, statement, repeats in JOBS:
        seconds, _, total = in_a_process(name, statement, max(repeats, 2))
        if folder is None:
            row(job, name, "", seconds, "")
            continue
        before, _, expected = in_a_process(name, statement, repeats, folder)
        agree("0.1.0", total, expected)
        row(job, name, before, seconds, before / seconds)


def six():
    table("HuRI, k = 6", "job", "SCOPE, s", "ours, s", "ratio", "MB")
    theirs = peers.scope(graph("HuRI"), os.environ.get("SCOPE_QUERIES"))
    clique = "all_motifs(6)[-1]"
    at_clique = f"(p := orbit_profile(G, 6)).matrix[:, [p.columns.index(({clique}, 0))]]"
    jobs = {"census": f"census(G, 6)[{clique}]", "orbit_profile": f"int({at_clique}.sum()) // 6"}
    for job, statement in jobs.items():
        warming = "import networkx; orbit_profile(networkx.barabasi_albert_graph(900, 2, 1), 6)"
        seconds, megabytes, cliques = in_a_process("HuRI", statement, warming=warming)
        if theirs:
            agree("SCOPE", cliques, theirs[1])
        peer = (
            [theirs[0].seconds, seconds, theirs[0].seconds / seconds]
            if theirs
            else ["", seconds, ""]
        )
        row(job, *peer, megabytes)


def rewiring():
    import networkit

    from nx_motifs.core.network import as_network
    from nx_motifs.runtime.control import Control
    from nx_motifs.significance.null_models import NullOptions, Subject, fit

    table("One random graph of HuRI, 3 swaps an edge, one core", "NetworKit, s", "ours, s", "ratio")
    G = graph("HuRI")
    maker = fit(Subject(G, as_network(G), (None, None)), NullOptions(None), Control()).maker
    networkit.setNumberOfThreads(1)
    copy = networkit.nxadapter.nx2nk(G)
    theirs, _ = best(lambda: networkit.randomization.EdgeSwitching(copy, 3, False).run(), 20)
    seconds, _ = best(lambda: maker.draw(1, Control()), 20)
    row(theirs, seconds, theirs / seconds)


if __name__ == "__main__":
    main(release=release, six=six, rewiring=rewiring)
