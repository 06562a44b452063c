"""The filters, the ontology and the evaluation.

python benchmarks/biology.py [betweenness] [nmf] [evaluation] [growth]
"""

import warnings

import networkx as nx
import numpy as np
from harness import DATA, agree, best, load, main, row, table
from sklearn.cluster import kmeans_plusplus
from sklearn.decomposition import non_negative_factorization
from sklearn.exceptions import ConvergenceWarning

import nx_motifs
from nx_motifs.bio.nmf import MOST_ROUNDS, factorize, feature_matrix
from nx_motifs.graphs.network import as_network

YEAST = DATA / "yeast"


def read_ontology():
    return nx_motifs.GeneOntology.read(
        YEAST / "go_2012-01-04.obo.gz", YEAST / "sgd_2011-12-24.gaf.gz"
    )


def betweenness():
    G, n = load("y2k"), 20

    def loop():
        H = G.copy()
        for _ in range(n):
            scores = nx.edge_betweenness_centrality(H)
            H.remove_edge(*max(scores, key=scores.get))
        return H

    (theirs, H), (ours, reduction) = (
        best(loop, 1),
        best(lambda: nx_motifs.edge_betweenness_filter(G, n)),
    )
    agree("networkx", nx_motifs.census(reduction.graph, 3).total, nx_motifs.census(H, 3).total)
    table(f"Removing {n} edges of y2k by betweenness", "networkx loop, s", "ours, s", "ratio")
    row(theirs, ours, theirs / ours)


def alternate(A, rank, eta, beta, seed):
    """Kim and Park's two least-squares problems in turn, with our start and our rule to stop."""

    def solve(X, fixed):
        return non_negative_factorization(X, H=fixed, update_H=False, tol=1e-5)[0]

    W, objective = kmeans_plusplus(A.T, rank, random_state=seed)[0].T, np.inf
    below, beside = np.pad(A, ((0, 1), (0, 0))), np.pad(A, ((0, 0), (0, rank)))
    for _ in range(MOST_ROUNDS):
        H = solve(below.T, np.vstack([W, np.full(rank, beta**0.5)]).T).T
        W = solve(beside, np.hstack([H, eta**0.5 * np.eye(rank)]))
        penalties = eta * (W**2).sum() + beta * (H.sum(axis=0) ** 2).sum()
        last, objective = objective, (((A - W @ H) ** 2).sum() + penalties) / 2
        if last - objective <= 1e-4 * objective:
            break
    return objective


def nmf():
    G, ontology = load("dip_core"), read_ontology()
    A = feature_matrix(as_network(G))
    header = "clusters", "alternating solves, s", "objective", "ours, s", "objective", "ratio"
    table("Factorising dip_core", *header)
    for rank in (16, 60):
        theirs, their_value = best(lambda: alternate(A, rank, 1, 0.01, 1), 1)
        ours, rounds = best(lambda: list(factorize(A, rank, 1, 0.01, 1)), 2)
        row(rank, theirs, their_value, ours, rounds[-1][0], theirs / ours)
    table("The search for keep=0.3 on dip_core", "filter", "clusters", "seconds")
    for search in (
        lambda: nx_motifs.nmf_filter(G, keep=0.3, seed=1),
        lambda: nx_motifs.nmf_go_filter(G, ontology, keep=0.3, seed=1),
    ):
        seconds, reduction = best(search, 1)
        row(reduction.parameters["filter"], reduction.parameters["n_clusters"], seconds)


def evaluation():
    G, (reading, ontology) = load("y2k"), best(read_ontology, 1)
    complexes, modules = (
        nx_motifs.read_gene_sets(YEAST / f"{name}.gmt")
        for name in ("complexes_mips", "funcat_level3")
    )
    seconds, found = best(
        lambda: nx_motifs.evaluate_motifs(
            G, 5, complexes=complexes, modules=modules, ontology=ontology
        ),
        2,
    )
    table("Ontology and evaluation", "job", "seconds")
    row("read the 2012 ontology and annotations", reading)
    row(f"all measures on y2k, k = 5 ({found.total:,} occurrences)", seconds)


def growth():
    real, genes = read_ontology(), list(load("dip_core"))
    graphs = [nx.powerlaw_cluster_graph(n, 4, 0.3, seed=1) for n in (5_000, 50_000)]
    terms = {node: real.terms(genes[node % len(genes)], ancestors=False) for node in graphs[1]}
    ontology = nx_motifs.GeneOntology.read(YEAST / "go_2012-01-04.obo.gz", terms)
    table("Ten times the size", "filter", "20,000 edges, s", "200,000 edges, s", "ratio")
    filters = {
        "EDGE GO": lambda G: nx_motifs.edge_go_filter(G, ontology, 4),
        "VOLTAGE": lambda G: nx_motifs.voltage_filter(G, 10, seed=1),
    }
    for name, apply in filters.items():
        small, large = (best(lambda: apply(G), 2)[0] for G in graphs)
        row(name, small, large, large / small)


if __name__ == "__main__":
    warnings.filterwarnings("ignore", "only")
    warnings.simplefilter("ignore", ConvergenceWarning)
    main(betweenness=betweenness, nmf=nmf, evaluation=evaluation, growth=growth)
