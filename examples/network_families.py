"""Sort networks into families by their triads, as Milo et al. (2004) did.

NX_MOTIFS_DATA names the folder that holds networks/.
"""

import os
from pathlib import Path

from scipy.cluster.hierarchy import fcluster, linkage

import nx_motifs

FILES = {
    "E. coli transcription": "ecoli_transcription",
    "yeast transcription": "yeast",
    "C. elegans neurons": "celegans",
    "friendships": "social",
    "electronic circuit": "electronic",
}
folder = Path(os.environ.get("NX_MOTIFS_DATA", "../shared/data"), "networks")
graphs = {
    name: nx_motifs.read_network(folder / f"{file}.edges", directed=True)
    for name, file in FILES.items()
}
profiles = nx_motifs.compare_networks(graphs, seed=1)  # profiles.plot() draws them.
print(profiles.T.corr().round(2).to_string())

families = fcluster(linkage(profiles, "average", "correlation"), 0.1, "distance")
for _, members in profiles.groupby(families):
    print("family:", ", ".join(members.index))
