"""Networks of 100,000 edges and more: alone, and beside SCOPE and NetworKit.

python benchmarks/recent.py [jobs] [six] [hubs] [rewiring]

SCOPE_QUERIES names the folder of SCOPE's 407 queries of six nodes. A peer that is absent leaves its
cells empty.
"""

import os
import random
import runpy
from itertools import pairwise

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
    ("census, k = 4", "brain", "census(G, 4).total", 1),
    ("z-scores, k = 3", "brain", "motif_zscores(G, 3, n_random=20, seed=1).census.total", 1),
]


def graph(name):
    if name == "brain":
        return runpy.run_path(DATA.parent / "probe" / "brain.py")["brain"]()
    return nx_motifs.read_network(DATA / "recent" / FILES[name], directed=name != "HuRI")


def in_a_process(name, statement, repeats=1):
    """Time a call, once the kernels are loaded."""
    setup = [
        f"import sys; sys.path.insert(0, {os.path.dirname(__file__)!r})",
        "import warnings; warnings.simplefilter('ignore')",
        "import networkx, recent; from nx_motifs import *",
        f"whole = recent.graph({name!r})",
        f"G = networkx.barabasi_albert_graph(900, 2, 1){'.to_directed()' * (name != 'HuRI')}",
        "networkx.set_edge_attributes(G, 1, 'weight')",
        statement.replace(f"={N_RANDOM}", "=50"),
        "G = whole",
    ]
    return timed("\n".join(setup), statement, repeats)


def jobs():
    table("Two cores", "job", "network", "seconds", "MB")
    for job, name, statement, repeats in JOBS:
        row(job, name, *in_a_process(name, statement, max(repeats, 2))[:2])


def hubs():
    """One hub, whose leaves have as many edges again among themselves."""
    import networkx as nx

    leaves = 4000, 40_000, 400_000
    table("k = 4, by the hub's leaves", "job", *(f"{n:,}, s" for n in leaves), "greatest step")
    for directed in True, False:
        graphs = [nx.gnm_random_graph(n, n, 1, directed) for n in leaves]
        for G in graphs:
            G.add_edges_from([("hub", leaf) for leaf in G])
        for count in nx_motifs.orbit_profile, nx_motifs.edge_profile:
            times = [best(lambda G=G: count(G, 4))[0] for G in graphs]
            job = f"{count.__name__}, {'directed' if directed else 'undirected'}"
            row(job, *times, max(later / earlier for earlier, later in pairwise(times)))


def some_pairs(G, kind, count=1000):
    """Return pairs of any nodes, or the ends of random paths, which favour the hubs."""
    draw, edges = random.Random(1), list(G.edges)
    if kind == "any two nodes":
        return [tuple(draw.sample(list(G), 2)) for _ in range(count)]
    chosen = draw.sample(edges, count)
    return chosen if kind == "edges" else [(u, draw.choice(list(G[v]))) for u, v in chosen]


def six():
    table("HuRI, k = 6", "job", "SCOPE, s", "ours, s", "ratio", "MB")
    theirs = peers.scope(graph("HuRI"), os.environ.get("SCOPE_QUERIES"))
    clique = "all_motifs(6)[-1]"
    at_clique = f"(p := orbit_profile(G, 6)).matrix[:, [c == ({clique}, 0) for c in p.columns]]"
    jobs = {"census": f"census(G, 6)[{clique}]", "orbit_profile": f"int({at_clique}.sum()) // 6"}
    for job, statement in jobs.items():
        seconds, megabytes, cliques = in_a_process("HuRI", statement)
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

    from nx_motifs.graphs.network import as_network
    from nx_motifs.runtime.workers import Control
    from nx_motifs.significance.null_models.fitting import fit
    from nx_motifs.significance.null_models.models import NullOptions, Subject

    table("One random graph of HuRI, 3 swaps an edge, one core", "NetworKit, s", "ours, s", "ratio")
    G = graph("HuRI")
    maker = fit(Subject(G, as_network(G), (None, None)), NullOptions(None), Control()).maker
    networkit.setNumberOfThreads(1)
    copy = networkit.nxadapter.nx2nk(G)
    theirs, _ = best(lambda: networkit.randomization.EdgeSwitching(copy, 3, False).run(), 20)
    seconds, _ = best(lambda: maker.draw(1, Control()), 20)
    row(theirs, seconds, theirs / seconds)


if __name__ == "__main__":
    # A child inherits our peak of memory, so the sections that report it come before `hubs`.
    main(jobs=jobs, six=six, hubs=hubs, rewiring=rewiring)
