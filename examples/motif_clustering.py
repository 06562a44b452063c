"""Find modules that the arcs hide and the feed-forward loops show, by spectral clustering."""

import networkx as nx
import numpy as np
from sklearn.cluster import SpectralClustering
from sklearn.metrics import adjusted_rand_score

import nx_motifs

# Three modules of 200 genes, each with 400 loops of its own, under many more arcs between modules.
random = np.random.default_rng(1)
module = np.arange(600) // 200
G = nx.empty_graph(600, nx.DiGraph)
for genes in np.arange(600).reshape(3, 200):
    for _ in range(400):
        x, y, z = random.choice(genes, 3, replace=False).tolist()
        G.add_edges_from([(x, y), (y, z), (x, z)])
G.add_edges_from(
    (u, v) for u, v in random.integers(600, size=(5000, 2)).tolist() if module[u] != module[v]
)

for name, pattern in {"arcs": nx.DiGraph([(0, 1)]), "feed-forward loops": "ffl"}.items():
    weights = nx_motifs.motif_adjacency(G, pattern)
    kept = weights.sum(axis=1) > 0  # A gene that is in no occurrence cannot be placed.
    clustering = SpectralClustering(3, affinity="precomputed", random_state=1)
    found = clustering.fit_predict(weights[kept][:, kept])
    print(f"by {name}: adjusted Rand index {adjusted_rand_score(module[kept], found):.2f}")
