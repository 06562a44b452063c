"""Draw the manual's pictures again. NX_MOTIFS_DATA names the folder of data."""

import math
import os
import runpy
from pathlib import Path

import networkx as nx
import pandas as pd
from scipy.spatial import Delaunay

import nx_motifs

HERE = Path(__file__).parent
DATA = Path(os.environ.get("NX_MOTIFS_DATA", "../shared/data"))

for triad in nx_motifs.all_motifs(3, directed=True):
    (HERE / f"{triad.name}.svg").write_text(triad._repr_svg_() + "\n", encoding="utf-8")

human = nx_motifs.read_network(DATA / "formats/trrust_rawdata.human.tsv", known_signs=True)
coli = nx_motifs.read_network(DATA / "formats/network_tf_gene.txt")
loops = dict(motifs="signed-ffl", edge_color="sign", seed=1)
questions = {
    name: nx_motifs.motif_zscores(coli, null_model=model, **loops)
    for name, model in {"wiring": None, "signs": "shuffle"}.items()
}
closing, labels = {"control": 0.3, "patient": 0.6}, ["control", "patient"] * 10
scans = [nx.powerlaw_cluster_graph(60 + 3 * i, 3, closing[one], i) for i, one in enumerate(labels)]
results = {
    "groups": nx_motifs.compare_groups(scans, labels, 4, n_random=100, seed=1),
    "motifs": nx_motifs.motif_zscores(nx.les_miserables_graph(), 4, seed=1),
    "loops": nx_motifs.motif_zscores(human, **loops),
    "signs": nx_motifs.compare_networks(questions, measure="fold"),
    "families": runpy.run_path(str(HERE.parents[1] / "examples/network_families.py"))["profiles"],
}
for name, result in results.items():
    result.plot().figure.savefig(HERE / f"{name}.png", dpi=110)

cells = pd.read_csv(DATA / "spatial/tissue_cells.csv")
places = cells[["X", "Y"]].to_numpy()
sides = [(t[i - 1], t[i]) for t in Delaunay(places).simplices for i in range(3)]
near = [side for side in sides if math.dist(*places[list(side)]) < 600]
edges = pd.DataFrame(near, columns=["source", "target"])
tissue = nx_motifs.EdgeTable(edges, directed=False, nodes=cells)
scores = nx_motifs.motif_zscores(tissue, 3, node_color="cell_type", null_model="shuffle", seed=1)
scores.plot(top=8).figure.savefig(HERE / "tissue.png", dpi=110)
