"""Rerun the experiment of "Biological network motif detection and evaluation" (Kim et al., 2011).

NX_MOTIFS_DATA names the folder whose yeast/ holds the networks, the ontology and the gene sets.
It prints Markdown. Most of its time goes to EDGE BETWEENNESS and NMF on dip_core.
"""

import argparse
import os
from pathlib import Path

import networkx as nx

import nx_motifs

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--networks", nargs="+", default=["y2k", "dip_core"])
parser.add_argument("-k", nargs="+", type=int, default=[4, 5])
parser.add_argument("--methods", nargs="+", help="some of the rows, besides ESU")
parser.add_argument("--seed", type=int, default=1, help="of the samplers, NMF and VOLTAGE")
args = parser.parse_args()

yeast = Path(os.environ.get("NX_MOTIFS_DATA", "../shared/data"), "yeast")
knowledge = {
    "ontology": nx_motifs.GeneOntology.read(
        yeast / "go_2012-01-04.obo.gz", yeast / "sgd_2011-12-24.gaf.gz"
    ),
    "complexes": nx_motifs.read_gene_sets(yeast / "complexes_mips.gmt"),
    "modules": nx_motifs.read_gene_sets(yeast / "funcat_level3.gmt"),
}
rrna_processing = knowledge["modules"]["11.04.01"]
MEASURES = ["kept", "in_complex", "in_module", "go_BP", "go_MF", "go_CC"]


def motifs_of(G, k):
    scores = nx_motifs.motif_zscores(G, k, statistic="concentration", seed=1)
    return {motif.name for motif in scores.motifs(z=2, p=0.01, fdr=None, strict=False)}


def print_row(*cells):
    print("|", " | ".join(f"{c:.4f}" if isinstance(c, float) else str(c) for c in cells), "|")


for name in args.networks:
    G = nx_motifs.read_network(yeast / f"{name}.tsv")
    for k in args.k:
        methods = args.methods and ["ESU", *args.methods]
        table = nx_motifs.compare_filters(G, k, seed=args.seed, methods=methods, **knowledge)
        shares, motifs = table.iloc[:, table.columns.get_loc("go_CC") + 1 :], motifs_of(G, k)
        in_rrna = nx_motifs.census(G.subgraph(rrna_processing), k)
        print(f"\n{name}, k = {k}: {table.subgraphs['ESU']:,} subgraphs, {len(motifs)} motifs\n")
        header = ["method", "parameter", *MEASURES, "shift", "recall", "lowest", "lost", "new"]
        print_row(*header)
        print_row(*["---"] * len(header))
        for method, row in table.iterrows():
            shift, of_a_filter = abs(shares.loc[method] - shares.loc["ESU"]).sum() / 2, [""] * 4
            if method in table.attrs["removed_edges"]:
                H = nx.restricted_view(G, [], table.attrs["removed_edges"][method])
                recall, own = nx_motifs.module_recall(G, H, k, rrna_processing), motifs_of(H, k)
                overall = sum(recall[m] * n for m, n in in_rrna.items()) / in_rrna.total
                changes = (
                    ", ".join(sorted(names)) or "none" for names in (motifs - own, own - motifs)
                )
                of_a_filter = [overall, min(recall.values()), *changes]
            print_row(method, row["parameter"], *row[MEASURES], shift, *of_a_filter)
