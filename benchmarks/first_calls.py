"""The wait for the compiler, from an empty cache.

python benchmarks/first_calls.py [census] [sequence] [everything]

Each job is a fresh process, imports included. With NX_MOTIFS_RELEASE=FOLDER, another copy of the
package takes turns with this one.
"""

import os
import sys
import tempfile
from pathlib import Path

from harness import agree, main, row, run, table

SETUP = """
import networkx as nx
import nx_motifs as nm
G = nx.karate_club_graph()
D = nx.gnp_random_graph(40, 0.1, seed=1, directed=True)
"""
SEQUENCE = """
print([nm.census(graph, k).most_common(1) for graph in (G, D) for k in range(3, 8)])
print(nm.motif_zscores(G, 4, seed=1).census.total, nm.motif_zscores(D, 3, seed=1).census.total)
print(nm.subgraph_profile(G, 4).matrix.sum(), nm.orbit_profile(G, 4).matrix.sum())
print(nm.edge_profile(G, 4).matrix.sum(), len(list(nm.instances(G, "triangle"))))
"""
OURS = Path(__file__).parents[1]
OTHER = os.environ.get("NX_MOTIFS_RELEASE")
TURNS = 2


def cold_and_warm(folder, program):
    with tempfile.TemporaryDirectory() as cache:
        env = os.environ | {"NUMBA_CACHE_DIR": cache, "PYTHONPATH": str(folder)}
        return [run([sys.executable, "-P", "-c", program], env=env) for _ in range(2)]


def compare(title, programs):
    others = ["the other's first, s", "ours / the other"] * bool(OTHER)
    table(title, "job", "first, s", "in a later process, s", *others)
    for name, program in programs.items():
        folders = [OURS, OTHER] if OTHER else [OURS]
        turns = [[cold_and_warm(folder, program) for folder in folders] for _ in range(TURNS)]
        cold, warm = (min(turn[0][i] for turn in turns) for i in range(2))
        cells = [cold.seconds, warm.seconds]
        if OTHER:
            before = min(turn[1][0] for turn in turns)
            agree("the other copy", cold.output, before.output)
            cells += [before.seconds, cold.seconds / before.seconds]
        row(name, *cells)


def census():
    jobs = [("G", 3), ("G", 4), ("G", 5), ("G", 7), ("D", 4)]
    kinds = {"G": "undirected", "D": "directed"}
    programs = {f"{kinds[G]}, k = {k}": f"{SETUP}print(nm.census({G}, {k}))" for G, k in jobs}
    compare("The first census of a small graph, printed", programs)


def sequence():
    compare("Sixteen first calls", {"censuses, z-scores, profiles and instances": SETUP + SEQUENCE})


def everything():
    command = "from nx_motifs.cli.main import main; main(['compile'])"
    compare("All kernels", {"`nx-motifs compile`": command})


if __name__ == "__main__":
    main(census=census, sequence=sequence, everything=everything)
