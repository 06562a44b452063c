"""Counting by formulas, beside ESCAPE and ORCA; and on ten million edges.

python benchmarks/formulas.py [escape] [orca] [large]
"""

import json
import sys
import tempfile
from pathlib import Path

import peers
from harness import agree, best, load, main, row, run, table


def escape():
    import networkx as nx

    import nx_motifs

    table(
        "Undirected census from a sparse matrix",
        "network, k",
        "ESCAPE, s",
        "ours, 1 core",
        "2 cores",
        "ESCAPE / ours, 2 cores",
    )
    for name in ("ca_grqc", "wiki_vote"):
        matrix = nx.to_scipy_sparse_array(load(name, False))
        for k in (4, 5):
            counts, theirs = nx_motifs.census(matrix, k), [peers.escape(name, k) for _ in range(3)]
            one, two = (
                best(lambda: nx_motifs.census(matrix, k, n_jobs=jobs))[0] for jobs in (1, 2)
            )
            seconds = theirs[0] and min(done.seconds for done, _ in theirs)
            if seconds:
                agree("ESCAPE", sorted(counts.non_induced().values()), sorted(theirs[0][1]))
            row(f"{name} {k}", seconds or "", one, two, seconds / two if seconds else "")


def orca():
    import networkx as nx
    import orbit_count

    import nx_motifs

    table(
        "Orbits from a networkx graph",
        "network, k",
        "ORCA, s",
        "ours, 1 core",
        "2 cores",
        "ORCA / ours, 2 cores",
    )
    for name, k in ("ca_grqc", 4), ("ca_grqc", 5), ("wiki_vote", 4):
        G = nx.convert_node_labels_to_integers(load(name, False))
        ours = nx_motifs.graphlet_degrees(G, k).to_numpy()
        seconds, theirs = best(
            lambda: orbit_count.node_orbit_counts(G, graphlet_size=k), 3 if k == 4 else 1
        )
        agree("ORCA", 0, int((ours != theirs).sum()))
        one, two = (
            best(lambda: nx_motifs.graphlet_degrees(G, k, n_jobs=jobs))[0] for jobs in (1, 2)
        )
        row(f"{name} {k}", seconds, one, two, seconds / two)
    # ORCA takes many minutes on the last network at k = 5, so it gets a limit.
    nx_motifs.graphlet_degrees(G, 5)
    done = run([sys.executable, __file__, "child", json.dumps(["orca", name, 5])], limit=30)
    one, two = (best(lambda: nx_motifs.graphlet_degrees(G, 5, n_jobs=j), 2)[0] for j in (1, 2))
    seconds, over = (float(done.output), "") if done else (30.0, "over ")
    row(f"{name} 5", f"{over}{seconds:.3g}", one, two, f"{over}{seconds / two:.3g}")


def time_orca(name, k):
    import networkx as nx
    import orbit_count

    G = nx.convert_node_labels_to_integers(load(name, False))
    return best(lambda: orbit_count.node_orbit_counts(G, graphlet_size=k), 1)[0]


def generate(edges, path):
    """Save a Chung-Lu graph of mean degree 10, whose degrees have a tail of exponent 2.5."""
    import numpy as np
    from scipy import sparse

    n, rng = edges // 5, np.random.default_rng(1)
    ends = (n * rng.random((2, edges)) ** 3).astype(np.int32)
    half = sparse.csr_array(
        (np.ones(edges, bool), tuple(rng.permutation(n).astype(np.int32)[ends])), (n, n)
    )
    sparse.save_npz(path, matrix := half + half.T, compressed=False)
    degrees = np.diff(matrix.indptr)
    rows, columns = matrix.nonzero()
    return (
        matrix.nnz // 2,
        int(degrees.max()),
        int(np.minimum(degrees[rows], degrees[columns]).sum() // 2),
    )


def count(k, path):
    import networkx as nx
    from scipy import sparse

    import nx_motifs

    nx_motifs.census(nx.gnm_random_graph(9000, 25000, 1), k)
    matrix = sparse.load_npz(path)
    return best(lambda: nx_motifs.census(matrix, k), 2)[0]


def large():
    def child(*arguments):
        done = run([sys.executable, __file__, "child", json.dumps(arguments)])
        return json.loads(done.output), done.megabytes

    table(
        "Heavy-tailed graphs; the work is the sum over edges of the smaller degree",
        "edges",
        "largest degree",
        "work",
        "k = 3, s",
        "MB",
        "k = 4, s",
        "MB",
    )
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder, "graph.npz"))
        for edges in (10**6, 10**7):
            sizes = child("generate", edges, path)[0]
            row(
                *(f"{size:,}" for size in sizes), *child("count", 3, path), *child("count", 4, path)
            )


if __name__ == "__main__":
    if sys.argv[1:2] == ["child"]:
        function, *arguments = json.loads(sys.argv[2])
        functions = {"generate": generate, "count": count, "orca": time_orca}
        print(json.dumps(functions[function](*arguments)))
    else:
        main(escape=escape, orca=orca, large=large)
