"""Features for machine learning: their speed beside ORCA and igraph, and their accuracy.

python benchmarks/features.py [orbits] [graphs] [loop] [colors] [scaling] [edges] [accuracy]
"""

import igraph
import networkx as nx
import numpy as np
import orbit_count
from harness import DATA, agree, best, load, main, row, table

import nx_motifs
from nx_motifs import MotifFeatures, OrbitFeatures


def enzymes():
    """Return the 600 graphs, with each node's "label", and their classes."""

    def numbers(name):
        return np.loadtxt(DATA / "enzymes" / f"ENZYMES_{name}.txt", int, delimiter=",").tolist()

    classes = numbers("graph_labels")
    graph_of = dict(enumerate(numbers("graph_indicator"), 1))
    graphs = [nx.Graph() for _ in classes]
    for node, label in enumerate(numbers("node_labels"), 1):
        graphs[graph_of[node] - 1].add_node(node, label=label)
    for u, v in numbers("A"):
        graphs[graph_of[u] - 1].add_edge(u, v)
    return graphs, np.array(classes)


def in_turns(*calls, repeats=7):
    """Return each call's least time and its result. They take turns, to share any noise."""
    rounds = [[best(call, 1) for call in calls] for _ in range(repeats)]
    return [min(results, key=lambda result: result[0]) for results in zip(*rounds, strict=True)]


def column_sums(arrays):
    return sorted(np.concatenate(arrays).sum(axis=0).tolist())


def orbits():
    graphs, _ = enzymes()
    table("ENZYMES, up to five nodes, one core", "by", "ORCA, s", "OrbitFeatures, s", "ratio")
    for by, sizes in ("node", (2, 3, 4, 5)), ("edge", (3, 4, 5)):
        (theirs, expected), (ours, found) = in_turns(
            lambda: getattr(orbit_count, f"batched_{by}_orbit_counts")(graphs, 5),
            lambda: OrbitFeatures(sizes, by).fit_transform(graphs),
        )
        agree("ORCA", column_sums(found), column_sums(expected))
        row(by, theirs, ours, theirs / ours)


def random_graphs(count, directed):
    return [nx.gnm_random_graph(30, 60, seed, directed) for seed in range(count)]


def graphs():
    title = "10,000 graphs of 30 nodes and 60 edges, k = 3 and 4, one core"
    table(title, "graphs", "igraph, s", "MotifFeatures, s", "ratio")
    for directed in (False, True):
        many = random_graphs(10_000, directed)

        def by_igraph():
            converted = (igraph.Graph(len(G), list(G.edges), directed) for G in many)
            return [graph.motifs_randesu(3) + graph.motifs_randesu(4) for graph in converted]

        (theirs, expected), (ours, found) = in_turns(
            by_igraph, lambda: MotifFeatures().fit_transform(many)
        )
        agree("igraph", column_sums([found]), sorted(n for n in np.sum(expected, axis=0) if n >= 0))
        row("directed" if directed else "undirected", theirs, ours, theirs / ours)


def loop():
    title = "A census at k = 4 of each of 5,000 graphs of 12 nodes and 20 edges"
    table(title, "graphs", "igraph, s", "census, s", "ours / igraph")
    for directed in (False, True):
        many = [nx.gnm_random_graph(12, 20, seed, directed) for seed in range(5000)]
        (theirs, expected), (ours, found) = in_turns(
            lambda: [igraph.Graph(len(G), list(G.edges), directed).motifs_randesu(4) for G in many],
            lambda: [nx_motifs.census(G, 4) for G in many],
        )
        agree("igraph", [counts.total for counts in found], np.nansum(expected, axis=1).tolist())
        row("directed" if directed else "undirected", theirs, ours, ours / theirs)


def colors():
    many, _ = enzymes()
    title = "ENZYMES with and without its node labels, one core"
    table(title, "k", "plain, s", "columns", "coloured, s", "columns", "ratio")
    for k in (3, 4), (2, 3, 4, 5):
        (plain, counts), (seconds, colored) = in_turns(
            lambda: MotifFeatures(k).fit_transform(many),
            lambda: MotifFeatures(k, node_color="label").fit_transform(many),
        )
        agree("the coloured counts", counts.sum(axis=1).tolist(), colored.sum(axis=1).tolist())
        shapes = counts.shape[1], f"{colored.shape[1]:,}"
        row(f"{k[0]} to {k[-1]}", plain, shapes[0], seconds, shapes[1], seconds / plain)


def scaling():
    few = enzymes()[0]
    many = [G.copy() for _ in range(10) for G in few]
    table("Ten copies of ENZYMES, one core", "features", "600 graphs, s", "6,000, s", "ratio")
    for label, features in {
        "counts, k = 3 and 4": MotifFeatures(),
        "coloured counts, k = 2 to 5": MotifFeatures((2, 3, 4, 5), node_color="label"),
        "z-scores, k = 3 and 4": MotifFeatures(kind="zscore", seed=1),
        "orbits, k = 2 to 5": OrbitFeatures((2, 3, 4, 5)),
    }.items():
        (short, _), (long, _) = in_turns(
            lambda: features.fit_transform(few),
            lambda: features.fit_transform(many),
            repeats=1 if "z" in label else 5,
        )
        row(label, short, long, long / short)


def edges():
    table("Edge orbits, one core", "network, k", "ORCA, s", "graphlet_degrees, s", "ratio")
    networks = {name: load(name) for name in ("yeastppi", "ca_grqc")}
    networks["HuRI"] = nx_motifs.read_network(DATA / "recent" / "HuRI.tsv.gz")
    for name, G in networks.items():
        for k in (4, 5):
            (theirs, expected), (ours, found) = in_turns(
                lambda: orbit_count.edge_orbit_counts(G, k),
                lambda: nx_motifs.graphlet_degrees(G, k, by="edge", n_jobs=1),
                repeats=2,
            )
            agree("ORCA", int((found.to_numpy() != expected).sum()), 0)
            row(f"{name} {k}", theirs, ours, theirs / ours)


def accuracy():
    import grakel
    from sklearn.ensemble import RandomForestClassifier
    from sklearn.model_selection import GridSearchCV, StratifiedKFold, cross_val_score
    from sklearn.svm import SVC

    many, classes = enzymes()
    folds = list(StratifiedKFold(10, shuffle=True, random_state=1).split(many, classes))
    costs = {"C": [0.1, 1, 10, 100, 1000]}

    def scored(model, X):
        scores = cross_val_score(model, X, classes, cv=folds, n_jobs=-1)
        return f"{scores.mean():.3f} ± {scores.std(ddof=1) / len(scores) ** 0.5:.3f}"

    table("ENZYMES, 10 folds", "features", "node labels", "seconds", "SVM", "forest")
    for sizes, color in ((3, 4, 5), None), ((2, 3, 4, 5), "label"):
        seconds, X = best(lambda: MotifFeatures(sizes, node_color=color).fit_transform(many))
        svm = GridSearchCV(SVC(), costs)
        forest = RandomForestClassifier(300, random_state=1)
        label = f"MotifFeatures, k = {sizes[0]} to 5"
        row(label, "yes" if color else "no", seconds, scored(svm, np.log1p(X)), scored(forest, X))
    theirs = list(grakel.graph_from_networkx(many, node_labels_tag="label"))
    kernels = {
        ("GraKeL's graphlets, k = 5", "no"): grakel.GraphletSampling(k=5, normalize=True),
        ("GraKeL's Weisfeiler-Lehman, 5 rounds", "yes"): grakel.WeisfeilerLehman(normalize=True),
    }
    for labels, kernel in kernels.items():
        seconds, matrix = best(lambda: kernel.fit_transform(theirs), 1)
        svm = GridSearchCV(SVC(kernel="precomputed"), costs)
        row(*labels, seconds, scored(svm, np.nan_to_num(matrix)), "")


if __name__ == "__main__":
    main(
        orbits=orbits,
        graphs=graphs,
        loop=loop,
        colors=colors,
        scaling=scaling,
        edges=edges,
        accuracy=accuracy,
    )
