"""What the rules find in graphs that have nothing to find, and in graphs that have.

python benchmarks/calibration.py [nothing] [chosen] [planted] [questions]
"""

import os
import random
import warnings
from functools import partial

import networkx as nx
import numpy as np
from harness import main, row, table
from joblib import Parallel, delayed

import nx_motifs

RUNS = int(os.environ.get("RUNS", 100))
N_RANDOM = 1000


def hubs(nodes, directed, signed=False, typed=False, sparse=False):
    """A sparse graph with uneven degrees, whose own wiring is then thrown away."""
    generator = random.Random(1)
    G = nx.dual_barabasi_albert_graph(nodes, 1, 2, 0.85 if sparse else 0.6, seed=1)
    if directed:
        arcs = [(u, v) if generator.random() < 0.75 else (v, u) for u, v in G.edges]
        G = nx.DiGraph(arcs + [(v, u) for u, v in arcs[::10]])
    for items, wanted in (G.edges, signed), (G.nodes, typed):
        for item in items if wanted else ():
            items[item]["color"] = generator.choice("aab")
    return G


CASES = [
    *(("undirected", k, hubs(60 if k < 6 else 50, False, sparse=k > 5), {}) for k in range(3, 8)),
    *(("directed", k, hubs(60 if k < 6 else 50, True, sparse=k > 5), {}) for k in range(3, 8)),
    *(("signed arcs", k, hubs(60, True, signed=True), dict(edge_color="color")) for k in (3, 4)),
    *(("typed nodes", k, hubs(40, False, typed=True), dict(node_color="color")) for k in (3, 5)),
    ("groups", 4, hubs(60, True, typed=True), dict(groups="color")),
    ("triads", 4, hubs(60, False), dict(null_model="triads")),
]


def findings(G, k, options, seed):
    warnings.filterwarnings("ignore", ".* by chance alone|the papers' rule")
    options = dict(options, rewiring="compiled", n_jobs=1)
    # Far longer than the usual chain, so that an unmixed one would show.
    (R,) = nx_motifs.random_graphs(G, 1, swaps_per_edge=50, seed=2 * seed, **options)
    scores = nx_motifs.motif_zscores(R, k, n_random=N_RANDOM, seed=2 * seed + 1, **options)
    return (
        len(scores),
        len(scores.motifs()),
        len(scores.motifs(strict=True)),
        scores._chance,
        any(scores.motifs(fdr=0.05)),
        any(scores.by("count").motifs(fdr=0.05)),
    )


def finds_a_chosen(G, motifs, colors, seed):
    options = dict(rewiring="compiled", n_jobs=1)
    (R,) = nx_motifs.random_graphs(G, 1, swaps_per_edge=50, seed=2 * seed, **colors, **options)
    nx.set_node_attributes(R, dict(G.nodes(data=True)))
    scores = nx_motifs.motif_zscores(R, motifs=motifs, n_random=200, seed=2 * seed + 1, **options)
    return any(scores.motifs(fdr=0.05))


def chosen():
    table("Chosen patterns, with nothing to find", "patterns", "runs", "runs with any at fdr=0.05")
    where = {"s": {"color": "a"}, ("s", "x"): {"color": "a"}}
    texts = "s -> x -> y", "s -> x, s -> y", "s -> x, s -> y, t -> x, t -> y"
    queries = [nx_motifs.Query(text, where=where, induced=False) for text in texts]
    cases = {
        "four, of 3 to 6 nodes": (hubs(60, False), ["triangle", "paw", "cycle5", "path6"], {}),
        "three queries": (hubs(60, True, True, True), queries, dict(edge_color="color")),
    }
    for name, case in cases.items():
        found = Parallel(-1)(delayed(finds_a_chosen)(*case, seed) for seed in range(RUNS))
        row(name, RUNS, f"{np.mean(found):.1%}")


def nothing():
    table(
        f"Graphs from their own null model, each against {N_RANDOM:,} more",
        "graph",
        "k",
        "runs",
        "rows",
        "pass z > 2 or p < 0.01",
        'verdict "motif"',
        "as the results foretell",
        "runs with any at fdr=0.05",
        "by count",
    )
    for name, k, G, options in CASES:
        # A small family is quick, and its rate of false discoveries is nearest to the limit.
        n_runs = RUNS * (5 if k == 3 or (name == "undirected" and k <= 5) else 1)
        runs = Parallel(-1)(delayed(findings)(G, k, options, seed) for seed in range(n_runs))
        rows, lenient, strict, foretold, *any_at_all = np.mean(runs, axis=0)
        shares = (f"{n / rows:.2%}" for n in (lenient, strict, foretold))
        row(name, k, n_runs, f"{rows:,.0f}", *shares, *(f"{share:.0%}" for share in any_at_all))


def is_found(motif, copies, seed):
    G = nx.gnm_random_graph(150, 150, seed, motif.directed)
    for first in range(0, copies * motif.k, motif.k):
        G.remove_edges_from(list(G.subgraph(range(first, first + motif.k)).edges))
        G.add_edges_from((first + u, first + v) for u, v in motif.edges)
    options = dict(n_random=N_RANDOM, rewiring="compiled", seed=seed, n_jobs=1)
    scores = nx_motifs.motif_zscores(G, motif.k, **options)
    return motif in scores.motifs(strict=True), motif in scores.motifs(strict=True, fdr=0.05)


def planted():
    runs = RUNS // 5
    table(
        f"Copies planted in each of {runs} random graphs of 150 nodes and 150 edges",
        "pattern",
        "copies",
        'verdict "motif"',
        "and q < 0.05",
    )
    patterns = map(nx_motifs.Motif.from_name, ("triangle", "ffl", "cycle4", "bifan"))
    for motif in [*patterns, nx_motifs.Motif.from_graph(nx.house_graph())]:
        for copies in 6, 15:
            found = Parallel(-1)(delayed(is_found)(motif, copies, seed) for seed in range(runs))
            row(motif.name, copies, *(f"{share:.0%}" for share in np.mean(found, axis=0)))


def with_random(G, items, values, seed):
    """Give each node or edge a random "color"."""
    G, generator = G.copy(), random.Random(seed)
    for data in getattr(G, items).values():
        data["color"] = values(generator)
    return G


def signs(G, seed):
    return with_random(G, "edges", lambda generator: generator.choice("++-"), seed)


def kinds(G, seed):
    return with_random(G, "nodes", lambda generator: generator.choice("aab"), seed)


def weights(G, seed):
    return with_random(G, "edges", lambda generator: generator.lognormvariate(0, 1), seed)


def rewired(G, seed):
    options = dict(swaps_per_edge=50, rewiring="compiled", seed=seed, n_jobs=1)
    return next(nx_motifs.random_graphs(G, 1, **options))


def scattered(G, seed):
    return nx.gnm_random_graph(len(G), len(G.edges), seed, G.is_directed())


def some_loops(G):
    table = nx_motifs.occurrence_table(G, "ffl").iloc[::4]
    ends = ("regulator", "intermediate"), ("regulator", "target"), ("intermediate", "target")
    return [edge for u, v in ends for edge in zip(table[u], table[v], strict=True)]


def activating_loops(G, seed):
    G = signs(G, seed)
    nx.set_edge_attributes(G, dict.fromkeys(some_loops(G), "+"), "color")
    return G


def heavy_loops(G, seed):
    G = weights(G, seed)
    for edge in set(some_loops(G)):
        G.edges[edge]["color"] *= 3
    return G


def with_a_wheel(G, seed):
    """Link eight neighbours of the largest hub in a ring."""
    G = scattered(G, seed)
    nx.add_cycle(G, list(G[max(G, key=G.degree)])[:8])
    return G


def by_pattern(G, **options):
    return nx_motifs.motif_zscores(G, **options).summary()


SPARSE, DENSE = nx.gnm_random_graph(80, 160, 1), nx.gnm_random_graph(60, 180, 1)
ARCS, LOOPS = nx.gnm_random_graph(40, 240, 1, True), nx.gnm_random_graph(150, 750, 1, True)
SIDES = nx.bipartite.gnmk_random_graph(25, 35, 150, 1)
SHUFFLE = partial(by_pattern, null_model="shuffle")
SIGNED = partial(SHUFFLE, motifs="signed-ffl", edge_color="color")
SCATTER = partial(by_pattern, null_model="erdos_renyi")
# With fewer random graphs, a lone node could never be found.
NODES = partial(nx_motifs.node_zscores, motifs="triangle", n_random=2000, rewiring="compiled")
WEIGHTS = partial(nx_motifs.weight_zscores, weight="color")
WITH_NOTHING = [
    ('`"shuffle"`, the eight loops', "random signs", SIGNED, signs, ARCS),
    (
        '`"shuffle"`, k = 3',
        "random node colours",
        partial(SHUFFLE, k=3, node_color="color"),
        kinds,
        DENSE,
    ),
    ('`"erdos_renyi"`, k = 4', "a random graph", partial(SCATTER, k=4), scattered, DENSE),
    ('`"erdos_renyi"`, triads', "a random graph", partial(SCATTER, k=3), scattered, ARCS),
    ("two sides, k = 5", "a rewired graph", partial(by_pattern, k=5), rewired, SIDES),
    ("`node_zscores`, triangles", "a rewired graph", NODES, rewired, hubs(40, False)),
    (
        "`node_zscores`, k = 3",
        "a rewired graph",
        partial(NODES, motifs=None, k=3),
        rewired,
        hubs(30, False),
    ),
    (
        "`weight_zscores`, one pattern",
        "random weights",
        partial(WEIGHTS, motifs="ffl"),
        weights,
        ARCS,
    ),
    ("`weight_zscores`, k = 4", "random weights", partial(WEIGHTS, k=4), weights, DENSE),
]
WITH_SOMETHING = [
    (
        '`"shuffle"`, the eight loops',
        "a quarter of the loops made all activating",
        SIGNED,
        activating_loops,
        LOOPS,
    ),
    (
        '`"erdos_renyi"`, k = 4',
        "a ring among one node's neighbours",
        partial(SCATTER, k=4),
        with_a_wheel,
        SPARSE,
    ),
    (
        "`node_zscores`, triangles",
        "a ring among one node's neighbours",
        NODES,
        with_a_wheel,
        SPARSE,
    ),
    (
        "`weight_zscores`, one pattern",
        "a quarter of the loops made three times as heavy",
        partial(WEIGHTS, motifs="ffl"),
        heavy_loops,
        LOOPS,
    ),
]


def directions_found(test, make, G, seed):
    found = test(make(G, 2 * seed), seed=2 * seed + 1, n_jobs=1).query("q < 0.05")
    return (found.z > 0).any(), (found.z < 0).any(), len(found) > 0


def questions():
    header = "test", "data", "runs", "above chance", "below", "either"
    for title, cases, most in (
        ("nothing", WITH_NOTHING, 10 * RUNS),
        ("something", WITH_SOMETHING, RUNS),
    ):
        table(f"Runs with any q < 0.05, where there is {title} to find", *header)
        for name, data, *case in cases:
            runs = min(most, 2 * RUNS) if "node_zscores" in name else most  # Those are slow.
            found = Parallel(-1)(delayed(directions_found)(*case, seed) for seed in range(runs))
            row(name, data, f"{runs:,}", *(f"{share:.1%}" for share in np.mean(found, axis=0)))


if __name__ == "__main__":
    main(nothing=nothing, chosen=chosen, planted=planted, questions=questions)
