"""What is found in graphs that have nothing to find, and in graphs that have.

python benchmarks/calibration.py [patterns] [sampled] [nodes] [weights] [planted] [others] [power]
[distance] [groups]

RUNS sets the runs of each row, of which the slowest take a part.
"""

import os
import random
from functools import partial
from unittest.mock import patch

import networkx as nx
import numpy as np
from harness import DATA, load, main, row, table
from joblib import Parallel, delayed

import nx_motifs
from nx_motifs.counting.sampling import precision
from nx_motifs.significance import sampled

RUNS = int(os.environ.get("RUNS", 1000))
FEWER = RUNS * 6 // 10


def in_runs(work, runs):
    return np.array(Parallel(-1)(delayed(work)(seed) for seed in range(runs)), float)


def hubs(nodes, directed=False, sparse=False):
    """A graph with uneven degrees, and a random "color" on each node and edge."""
    generator = random.Random(1)
    G = nx.dual_barabasi_albert_graph(nodes, 1, 2, 0.85 if sparse else 0.6, seed=1)
    if directed:
        arcs = [(u, v) if generator.random() < 0.75 else (v, u) for u, v in G.edges]
        G = nx.DiGraph(arcs + [(v, u) for u, v in arcs[::10]])
    return colored(colored(G, 1, "nodes"), 1, "edges")


def colored(G, seed, items, colors="aab"):
    G, generator = G.copy(), random.Random(seed)
    for data in getattr(G, items).values():
        data["color"] = generator.choice(colors)
    return G


def rewired(G, seed, **options):
    """Draw from a null model by a far longer chain than the usual, so that a short one shows."""
    (R,) = nx_motifs.random_graphs(G, 1, swaps_per_edge=50, seed=seed, n_jobs=1, **options)
    nx.set_node_attributes(R, dict(G.nodes(data=True)))
    return R


def scattered(G, seed):
    return nx.gnm_random_graph(len(G), len(G.edges), seed, G.is_directed())


def by_pattern(G, **options):
    return nx_motifs.motif_zscores(G, **options).summary()


def always_sampled(G, **options):
    with (
        patch.object(sampled, "price_of_census", lambda *_: np.inf),
        patch.object(precision, "FIRST_LISTED", 2000),
        patch.object(precision, "LEAST_CONCENTRATION", 1e-2),
    ):
        return by_pattern(G, **options)


def null_case(G, asked, test=by_pattern, **model):
    """Return a maker of graphs from a null model, and the test against that model."""
    return partial(rewired, G, **model), partial(test, **asked, **model)


def show_nothing(title, cases):
    table(title, "data and test", "runs", "rows", "any q < 0.05", "any verdict")
    for name, (make, test), *fewer in cases:

        def findings(seed):
            found = test(make(2 * seed), seed=2 * seed + 1, n_jobs=1)
            verdicts = found.get("verdict", np.zeros(0))
            has_no_q = found.q.isna().any()
            return len(found), (found.q < 0.05).any(), any(verdicts), "verdict" in found, has_no_q

        runs = fewer[0] if fewer else RUNS
        rows, with_q, with_verdict, has_verdicts, withheld = in_runs(findings, runs).mean(axis=0)
        last = f"{with_verdict:.1%}" if has_verdicts else ""
        name += f" ({withheld:.1%} of runs withheld q)" if withheld else ""
        row(name, f"{runs:,}", f"{rows:,.0f}", f"{with_q:.1%}", last)


PLAIN, ARCS = hubs(60), hubs(60, True)
SPARSE, SPARSE_ARCS = hubs(50, sparse=True), hubs(40, True, sparse=True)
DENSE, DENSE_ARCS = nx.gnm_random_graph(60, 180, 1), nx.gnm_random_graph(40, 240, 1, True)
SIDES = nx.bipartite.gnmk_random_graph(25, 35, 150, 1)
SIGNED_LOOPS = partial(by_pattern, motifs="signed-ffl", edge_color="color", null_model="shuffle")


def signs(G, seed):
    return colored(G, seed, "edges", "++-")


def patterns():
    where = {"s": {"color": "a"}, ("s", "x"): {"color": "a"}}
    texts = "s -> x -> y", "s -> x, s -> y", "s -> x, s -> y, t -> x, t -> y"
    queries = [nx_motifs.Query(text, where=where, induced=False) for text in texts]
    several = ["triangle", "paw", "cycle5", "path6"]
    many_types = partial(colored, DENSE, items="nodes", colors="abcdefgh")
    shuffled = partial(by_pattern, node_color="color", null_model="shuffle")
    cases = [
        *((f"hubs, k = {k}", null_case(PLAIN, dict(k=k))) for k in (3, 4, 5)),
        ("sparse hubs, k = 7", null_case(SPARSE, dict(k=7)), FEWER),
        *((f"directed hubs, k = {k}", null_case(ARCS, dict(k=k))) for k in (3, 4, 5)),
        *((f"sparse, directed, k = {k}", null_case(SPARSE_ARCS, dict(k=k)), FEWER) for k in (6, 7)),
        ("the degrees of *E. coli*, k = 4", null_case(load("ecoli_transcription"), dict(k=4))),
        ("100 random graphs, directed, k = 5", null_case(ARCS, dict(k=5, n_random=100))),
        (
            "by concentration, directed, k = 4",
            null_case(ARCS, dict(k=4, statistic="concentration")),
        ),
        ("signed arcs, k = 4", null_case(ARCS, dict(k=4), edge_color="color")),
        ("typed nodes, k = 4", null_case(PLAIN, dict(k=4), node_color="color")),
        ("`groups`, directed, k = 4", null_case(ARCS, dict(k=4), groups="color")),
        ("two sides, k = 5", null_case(SIDES, dict(k=5))),
        ('`"triads"`, k = 4', null_case(PLAIN, dict(k=4), null_model="triads"), FEWER),
        ('`"shuffle"`, the eight signed loops', (partial(signs, DENSE_ARCS), SIGNED_LOOPS)),
        (
            '`"shuffle"`, the paw in eight colours',
            (many_types, partial(shuffled, motifs="paw", n_random=200)),
            FEWER,
        ),
        (
            '`"erdos_renyi"`, k = 4',
            (partial(scattered, DENSE), partial(by_pattern, k=4, null_model="erdos_renyi")),
        ),
        ("four chosen patterns", null_case(PLAIN, dict(motifs=several, n_random=200)), FEWER),
        (
            "three queries",
            (
                partial(rewired, ARCS, edge_color="color"),
                partial(by_pattern, motifs=queries, n_random=200),
            ),
            FEWER,
        ),
    ]
    show_nothing("Patterns, in graphs from their own null model", cases)


def samples():
    by_fraction = dict(k=4, fraction=0.3, n_random=100)
    by_error = dict(k=4, error=0.3, n_random=100)
    cases = [
        ("`fraction=0.3`, directed, k = 4", null_case(ARCS, by_fraction)),
        (
            "`error=0.3`, directed, k = 4",
            null_case(hubs(300, True), by_error, always_sampled),
            FEWER,
        ),
    ]
    show_nothing("Sampled runs, of 100 random graphs", cases)


def nodes():
    test = partial(nx_motifs.node_zscores, n_random=200)
    cases = [
        ("`node_zscores`, triangles", null_case(PLAIN, dict(motifs="triangle"), test), FEWER),
        ("`node_zscores`, directed, k = 4", null_case(ARCS, dict(k=4), test), FEWER),
    ]
    show_nothing("Single nodes, against 200 random graphs", cases)


LAWS = {
    "random weights": lambda a, b, noise: noise.lognormal(0, 1),
    "weights near √(a b)": lambda a, b, noise: (a * b) ** 0.5 * noise.lognormal(0, 0.5),
    "weights near a + b": lambda a, b, noise: (a + b) * noise.lognormal(0, 0.1),
    "counts of mean max(a, b)": lambda a, b, noise: 1 + noise.poisson(max(a, b)),
}


def weighted(law, directed, seed):
    """Return a clustered graph whose weights follow a law of the degrees at their two ends."""
    G, noise = nx.powerlaw_cluster_graph(200, 3, 0.4, seed), np.random.default_rng(seed)
    if directed:
        G = nx.DiGraph(edge if noise.random() < 0.8 else edge[::-1] for edge in G.edges)
    for u, v, data in G.edges(data=True):
        data["weight"] = LAWS[law](G.degree[u], G.degree[v], noise)
    return G


def weights():
    test = partial(nx_motifs.weight_zscores, k=3)
    cases = [
        (f"{law}, {kind}", (partial(weighted, law, kind == "directed"), test))
        for law in LAWS
        for kind in ("undirected", "directed")
    ]
    plainly = partial(test, null_model="shuffle")
    cases += [
        (f'{law}, `"shuffle"`', (partial(weighted, law, False), plainly)) for law in [*LAWS][:2]
    ]
    show_nothing("weight_zscores at k = 3, where a and b are the degrees of an edge's ends", cases)


def with_copies(motif, copies, seed):
    """Return two random graphs side by side, each of one colour. The first has the copies."""
    G, other = (nx.gnm_random_graph(150, 150, 2 * seed + i, motif.directed) for i in range(2))
    for first in range(0, copies * motif.k, motif.k):
        G.remove_edges_from(list(G.subgraph(range(first, first + motif.k)).edges))
        G.add_edges_from((first + u, first + v) for u, v in motif.edges)
    nx.set_node_attributes(G, "planted", "color")
    nx.set_node_attributes(other, "unrelated", "color")
    return nx.disjoint_union(G, rewired(other, seed))


def planted():
    runs = RUNS // 5
    header = "pattern", "copies", "a motif", "false among q < 0.05", "among verdicts"
    table(f"Planted copies beside an unrelated graph, {runs} runs", *header)
    named = map(nx_motifs.Motif.from_name, ("triangle", "ffl", "cycle4", "bifan"))
    for motif in [*named, nx_motifs.Motif.from_graph(nx.house_graph())]:
        for copies in 6, 15:

            def findings(seed):
                G = with_copies(motif, copies, seed)
                found = by_pattern(G, k=motif.k, node_color="color", seed=seed, n_jobs=1)
                is_false = found.index.str.contains("unrelated")
                shares = (
                    (is_false & these).sum() / max(these.sum(), 1)
                    for these in (found.q < 0.05, found.verdict != "")
                )
                return (
                    (found.id == motif.id) & (found.verdict == "motif") & ~is_false
                ).any(), *shares

            power, *false = in_runs(findings, runs).mean(axis=0)
            row(motif.name, copies, f"{power:.0%}", *(f"{share:.1%}" for share in false))


def edges_of_some(G, pattern):
    """Return the edges of a quarter of a pattern's occurrences."""
    edges = nx_motifs.Motif.from_name(pattern).edges
    some = list(nx_motifs.instances(G, pattern, n_jobs=1))[::4]
    return {(nodes[u], nodes[v]) for nodes in some for u, v in edges}


def activating_loops(seed):
    G = signs(nx.gnm_random_graph(150, 750, 1, True), seed)
    nx.set_edge_attributes(G, dict.fromkeys(edges_of_some(G, "ffl"), "+"), "color")
    found = SIGNED_LOOPS(G, seed=seed, n_jobs=1)
    return found.verdict["030T[e=+,+,+]"] == "motif"


def heavy_triangles(seed):
    G = weighted("weights near √(a b)", False, seed)
    for edge in {frozenset(edge) for edge in edges_of_some(G, "triangle")}:
        G.edges[tuple(edge)]["weight"] *= 3
    found = nx_motifs.weight_zscores(G, 3, seed=seed, n_jobs=1).loc["triangle"]
    return found.q < 0.05 and found.z > 0


def ring_of_neighbours(seed):
    G = nx.gnm_random_graph(80, 160, seed)
    nx.add_cycle(G, list(G[hub := max(G, key=G.degree)])[:8])
    found = nx_motifs.node_zscores(G, motifs="triangle", n_random=200, seed=seed, n_jobs=1)
    return hub in found.query("q < 0.05 and z > 0").node.tolist()


def others():
    runs = RUNS // 5
    table(f"Other planted effects, {runs} runs", "test", "data", "found")
    for test, data, work in (
        ('`"shuffle"`', "a quarter of the loops made all activating", activating_loops),
        ("`node_zscores`", "a ring among one node's neighbours", ring_of_neighbours),
        ("`weight_zscores`", "a quarter of the triangles three times as heavy", heavy_triangles),
    ):
        row(test, data, f"{in_runs(work, runs).mean():.0%}")


def in_space(seed, nodes=100, directed=True, reaches=(0.1,), layers=False, by_contact=False):
    """Return a graph with hubs whose edges depend on distance alone, and that distance.

    With several reaches, edges have that colour. With `layers`, edges run between the two halves
    of the nodes. By contact, they depend on an area that is 0 for most pairs, and is no metric.
    """
    noise = np.random.default_rng(seed)
    places, (sends, gets) = noise.random((nodes, 2)), noise.lognormal(0, 0.6, (2, nodes))
    apart = np.linalg.norm(places[:, None] - places, axis=2)
    area = np.triu(
        noise.lognormal(0, 1, apart.shape) * (apart < noise.uniform(0, 0.6, apart.shape))
    )
    area += area.T
    side = np.arange(nodes) % 2
    G = nx.empty_graph(nodes, nx.DiGraph if directed else nx.Graph)
    for reach in reaches:
        odds = np.outer(sends, gets if directed else sends)
        odds *= area if by_contact else np.exp(-apart / reach)
        odds *= side[:, None] != side if layers else ~np.eye(nodes, dtype=bool)
        odds *= 8 * nodes / len(reaches) / odds.sum()
        linked = noise.random(odds.shape) < odds / (1 + odds)
        G.add_edges_from(np.argwhere(linked if directed else np.triu(linked)).tolist(), color=reach)
    nx.set_node_attributes(G, dict(enumerate(side.tolist())), "bipartite" if layers else "half")
    return G, area if by_contact else places


def distance():
    def case(asked, test=by_pattern, **kind):
        def with_distance(made, **options):
            return test(made[0], distance=made[1], n_random=200, **asked, **options)

        return partial(in_space, **kind), with_distance

    two_reaches = dict(directed=False, reaches=(0.05, 0.3))
    cases = [
        ("directed, k = 3", case(dict(k=3))),
        ("directed, k = 4", case(dict(k=4))),
        ('directed, `"degree"`, k = 3', case(dict(k=3, null_model="degree"))),
        ("undirected, k = 5", case(dict(k=5), directed=False)),
        ("two sides, k = 4", case(dict(k=4), directed=False, layers=True)),
        ("`groups`, directed, k = 3", case(dict(k=3, groups="half"))),
        ("a short and a long colour, k = 3", case(dict(k=3, edge_color="color"), **two_reaches)),
        ("a matrix of contact, directed, k = 3", case(dict(k=3), by_contact=True)),
        ("`node_zscores`, loops", case(dict(motifs="ffl"), nx_motifs.node_zscores)),
    ]
    runs = RUNS // 5
    large = "1,000 nodes, directed, k = 3", case(dict(k=3), nodes=1000, reaches=(0.03,)), runs // 4
    show_nothing("Graphs made by distance and degrees", [*((*one, runs) for one in cases), large])

    def finds_loops(copies, seed):
        G, places = in_space(seed, 300, reaches=(0.06,))
        paths = list(nx_motifs.instances(G, "021C", n_jobs=1))
        closed = nx_motifs.Motif.from_name("021C").edges
        first, last = (
            {edge[i] for edge in closed} - {edge[1 - i] for edge in closed} for i in (0, 1)
        )
        for path in random.Random(seed).sample(paths, copies):
            G.add_edge(path[min(first)], path[min(last)])
        found = by_pattern(G, k=3, distance=places, n_random=200, seed=seed, n_jobs=1)
        plain = by_pattern(G, k=3, n_random=200, seed=seed, n_jobs=1)
        return found.verdict["030T"] == "motif", plain.verdict["030T"] == "motif"

    header = "cascades closed into loops", "a motif with `distance`", "without"
    table(f"Among 300 nodes in space, {runs // 5} runs", *header)
    for copies in 0, 150, 300:
        shares = in_runs(partial(finds_loops, copies), runs // 5).mean(axis=0)
        row(copies, *(f"{share:.0%}" for share in shares))


FAMILIES = {  # from the nodes, the edges for each node, and a seed
    "scattered edges": lambda n, d, seed: nx.gnm_random_graph(n, round(n * d), seed),
    "scattered arcs": lambda n, d, seed: nx.gnm_random_graph(n, round(n * d), seed, True),
    "hubs": lambda n, d, seed: nx.dual_barabasi_albert_graph(n, 1, 6, (6 - d) / 5, seed),
    "near nodes": lambda n, d, seed: nx.random_geometric_graph(
        n, (2 * d / n / np.pi) ** 0.5, seed=seed
    ),
}


def two_groups(family, sizes, apart, seed):
    """Return networks and their labels. The second group's are larger and denser on the whole."""
    noise = np.random.default_rng(seed)
    labels = np.repeat([0, 1], sizes)
    nodes = (50 * apart**labels * noise.uniform(0.7, 1.3, len(labels))).astype(int).tolist()
    density = 2.5 * apart ** (labels / 2) * noise.uniform(0.8, 1.2, len(labels))
    seeds = noise.integers(1 << 30, size=len(labels)).tolist()
    return list(map(FAMILIES[family], nodes, density.tolist(), seeds)), labels


def groups():
    def any_differs(graphs, labels, **options):
        try:
            return (nx_motifs.compare_groups(graphs, labels, n_jobs=1, **options).q < 0.05).any()
        except ValueError as error:
            assert "explain the labels" in str(error)
            return np.nan

    def findings(family, sizes, apart, k, planted, seed):
        graphs, labels = two_groups(family, sizes, apart, seed)
        for G in graphs[sizes[0] :] if planted else ():
            paths = list(nx_motifs.instances(G, "path3", n_jobs=1))
            for path in random.Random(seed).sample(paths, planted):
                nx.add_cycle(G, path)
        results = [nx_motifs.motif_zscores(G, k, n_random=40, seed=seed, n_jobs=1) for G in graphs]
        ways = [{"measure": one} for one in ("fold", "z", "concentration")] + [{"covariates": None}]
        return [any_differs(results, labels, n_permutations=999, seed=seed, **way) for way in ways]

    runs = RUNS // 4
    header = "networks", "refused", "fold", "z", "concentration", "fold, no covariates"
    table(f"Groups that differ in size and density: runs of {runs} with any q < 0.05", *header)
    cases = [(family, (15, 15), 1.4, 3, 0) for family in FAMILIES]
    cases += [("hubs", (6, 24), 1.4, 4, 0), ("near nodes", (24, 6), 1.4, 4, 0)]
    cases += [("near nodes", (15, 15), 2, 3, 0), ("scattered edges", (15, 15), 1.4, 3, 20)]
    for case in cases:
        family, sizes, apart, k, planted = case
        found = in_runs(partial(findings, *case), runs)
        name = f"{family}, {sizes[0]} and {sizes[1]}, {apart} times the nodes, k = {k}"
        name += f"; {planted} triangles planted in the second" if planted else ""
        shares = np.isnan(found[:, 0]).mean(), *np.nanmean(found, axis=0)
        row(name, *(f"{share:.1%}" for share in shares))


def power():
    sizes = 200, 1000, 3000
    table(
        "The graph's own patterns with q < 0.05, medians of three seeds, or one for RegulonDB",
        "network, k",
        "patterns",
        *sizes,
    )
    regulondb = nx_motifs.read_network(DATA / "formats/network_tf_gene.txt")
    networks = [("ecoli_transcription", 5), ("ecoli_transcription", 6), ("yeast", 5)]
    networks += [("electronic", 6), ("social", 5), ("dolphins", 6), ("RegulonDB", 5)]
    for name, k in networks:
        G = regulondb if name == "RegulonDB" else load(name)
        found = [
            [
                len(by_pattern(G, k=k, n_random=n, seed=seed).query("count > 0 and q < 0.05"))
                for seed in range(1 if G is regulondb else 3)
            ]
            for n in sizes
        ]
        row(f"{name} {k}", len(nx_motifs.census(G, k)), *np.median(found, axis=1).astype(int))


if __name__ == "__main__":
    main(
        patterns=patterns,
        sampled=samples,
        nodes=nodes,
        weights=weights,
        planted=planted,
        others=others,
        power=power,
        distance=distance,
        groups=groups,
    )
