"""Reading large files beside pandas and networkx, and how soon an oversized one is refused."""

import gzip
import runpy
import sys
import tempfile
import zipfile
from pathlib import Path

import numpy as np
from harness import DATA, agree, main, row, run, table, timed

PROTEINS = 19_500
NEURONS = 130_000
HUMAN_LINES = 13_000_000
MEMORY_CAP = 1 << 30


def write_string(path, lines):
    """Write a file like STRING's: sorted, each pair twice, and about 4% of scores from 700 up."""
    rng = np.random.default_rng(1)
    ends = np.sort(rng.integers(PROTEINS, size=(int(lines * 0.55), 2)), axis=1)
    pairs = rng.permutation(np.unique(ends[ends[:, 0] < ends[:, 1]] @ [PROTEINS, 1]))[: lines // 2]
    first, second = np.divmod(pairs, PROTEINS)
    scores = np.minimum(150 + rng.exponential(170, len(pairs)), 999).astype(int)
    rows = np.column_stack([np.r_[first, second], np.r_[second, first], np.r_[scores, scores]])
    rows = rows[np.argsort(rows[:, 0], kind="stable")]
    names = [f"9606.ENSP{number:011}" for number in range(PROTEINS)]
    with open(path, "w") as file:
        file.write("protein1 protein2 combined_score\n")
        for part in np.array_split(rows, 100):
            file.writelines(f"{names[u]} {names[v]} {score}\n" for u, v, score in part.tolist())
    return int((scores >= 700).sum()), len(pairs)


def apart(function, *arguments):
    """Call one of this file's functions in another process, since a child inherits our peak."""
    setup = f"import sys; sys.path.insert(0, {str(Path(__file__).parent)!r}); import reading"
    return timed(setup, f"reading.{function.__name__}(*{arguments!r})", repeats=1)[2]


def ours(path, options="", reader="read_edges"):
    setup = f"import pandas\nfrom nx_motifs import {reader}"
    return timed(setup, f"len((G := {reader}({path!r}, {options})).edges)")


def string():
    table(
        "A STRING download",
        "lines",
        "pandas.read_csv, s",
        "min_score=700, s",
        "ratio",
        "MB",
        "all edges, s",
        "MB",
    )
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder, "protein.links.txt"))
        for lines in (HUMAN_LINES // 10, HUMAN_LINES):
            strong, edges = apart(write_string, path, lines)
            peer, _, _ = timed("import pandas", f"len(pandas.read_csv({path!r}, sep=' '))")
            seconds, megabytes, found = ours(path, "min_score=700")
            agree("the file's maker", found, strong)
            *whole, found = ours(path)
            agree("the file's maker", found, edges)
            row(f"{lines:,}", peer, seconds, seconds / peer, megabytes, *whole)


def edge_lists():
    header = "lines", "nx.read_weighted_edgelist, s", "read_network, s", "ratio"
    table("An edge list with scores", *header)
    rng = np.random.default_rng(1)
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder, "edges.tsv"))
        for lines in (10**5, 10**6):
            ends = rng.integers(lines // 5, size=(lines, 2)).tolist()
            scores = rng.integers(1, 1000, lines) / 1000
            with open(path, "w") as file:
                for (u, v), score in zip(ends, scores, strict=True):
                    file.write(f"g{u}\th{v}\t{score}\n")
            read = f"(G := networkx.read_weighted_edgelist({path!r})).number_of_edges()"
            peer, _, expected = timed("import networkx", read)
            seconds, _, found = ours(path, reader="read_network")
            agree("networkx", found, expected)
            row(f"{lines:,}", peer, seconds, seconds / peer)


def write_synapses(path, pairs):
    """Write a table like FlyWire's: long ids, and on average two regions for each pair."""
    import pandas as pd

    rng = np.random.default_rng(1)
    ids = 720575940600000000 + rng.choice(10**8, NEURONS, replace=False)
    pre, post = np.divmod(rng.choice(NEURONS * (NEURONS - 1), pairs, replace=False), NEURONS - 1)
    post += post >= pre
    rows = np.sort(np.r_[np.arange(pairs), rng.integers(pairs, size=pairs)])
    rows = rows[np.argsort(pre[rows], kind="stable")]
    transmitters = rng.choice(["ACH", "GABA", "GLUT", "DA", "SER", "OCT"], NEURONS)
    columns = {
        "pre_root_id": ids[pre[rows]],
        "post_root_id": ids[post[rows]],
        "neuropil": rng.choice([f"N{i}_{side}" for i in range(39) for side in "LR"], len(rows)),
        "syn_count": rng.geometric(0.15, len(rows)),
        "nt_type": transmitters[pre[rows]],
    }
    pd.DataFrame(columns).to_csv(path, index=False)


def write_arcs(path):
    """Write 20 million arcs, with ids like FlyWire's and a count for each."""
    import pandas as pd

    arcs = runpy.run_path(DATA.parent / "probe" / "brain.py")["nervous_system"]().tocoo()
    rng = np.random.default_rng(1)
    ids = 720575940600000000 + rng.choice(10**8, arcs.shape[0], replace=False)
    ends = {"pre_root_id": ids[arcs.row], "post_root_id": ids[arcs.col]}
    pd.DataFrame(ends | {"syn_count": rng.geometric(0.35, arcs.nnz)}).to_csv(path, index=False)


def synapses():
    header = "rows", "pandas, s", "read_edges, s", "ratio", "pandas, MB", "read_edges, MB"
    table("Connectomes", "a row for each", *header, "the command's triads, s", "MB")
    writers = {"pair and region": (write_synapses, 2_000_000), "pair": (write_arcs,)}
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder, "connections.csv"))
        ends = ["pre_root_id", "post_root_id"]
        by_hand = f"pandas.read_csv({path!r}).groupby({ends}).syn_count.sum()"
        by_us = f"read_edges({path!r}).edges.weight"
        check = "[len(counts := {}), int(counts.sum())]"  # It is timed too, on both sides.
        setup = "import pandas\nfrom nx_motifs import read_edges"
        command = sys.executable, "-m", "nx_motifs", "census", path, "-k", 3
        for unit, (write, *arguments) in writers.items():
            apart(write, path, *arguments)
            peer, theirs, expected = timed(setup, check.format(by_hand))
            seconds, megabytes, found = timed(setup, check.format(by_us))
            agree("pandas", found, expected)
            with open(path) as file:
                rows = f"{sum(1 for _ in file) - 1:,}"
            row(unit, rows, peer, seconds, seconds / peer, theirs, megabytes, *run(command)[:2])


def repeats():
    table("One pair, with another value on each line", "lines", "s")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "repeats.csv")
        for lines in (4_000, 40_000, 400_000):
            path.write_text("source,target,paper\n" + "".join(f"a,b,p{i}\n" for i in range(lines)))
            row(f"{lines:,}", ours(str(path))[0])


def write_oversized(folder):
    """Write small files that would each fill the memory."""
    import openpyxl
    import scipy.io

    folder = Path(folder)
    megabyte = gzip.compress(b"a b\n" * 250_000)
    (folder / "10 GB of text.gz").write_bytes(megabyte * 10_000)
    (folder / "90,000 squared.mtx").write_text(
        "%%MatrixMarket matrix array real general\n90000 90000\n1\n"
    )
    (folder / "a billion nodes.net").write_text("*Vertices 1000000000\n*Arcs\n1 2\n")
    np.save(folder / "25 million edges.npy", np.ones((5000, 5000), bool))
    np.savez_compressed(folder / "2 GB of zeros.npz", np.zeros((16_000, 16_000)))
    scipy.io.savemat(
        folder / "1 GB of zeros.mat", {"A": np.zeros((11_200, 11_200))}, do_compression=True
    )
    book = openpyxl.Workbook()
    book.active["XFD1048576"] = 1
    book.save(folder / "17 billion cells.xlsx")
    with (
        zipfile.ZipFile(folder / "2 GB of XML.xlsx", "w", zipfile.ZIP_DEFLATED) as archive,
        archive.open("xl/workbook.xml", "w") as member,
    ):
        member.writelines(b" " * 10**6 for _ in range(2000))


def limits():
    table(f"Refusals, with {MEMORY_CAP >> 30} GB of address space", "file", "s", "MB")
    setup = (
        "os.environ['OPENBLAS_NUM_THREADS'] = '1'\n"
        f"import resource; resource.setrlimit(resource.RLIMIT_AS, ({MEMORY_CAP}, {MEMORY_CAP}))\n"
        "from nx_motifs import read_network\n"
        "def refusal(path):\n"
        "    try: read_network(path)\n"
        "    except ValueError as error: return str(error)"
    )
    with tempfile.TemporaryDirectory() as folder:
        apart(write_oversized, folder)
        for path in sorted(Path(folder).iterdir()):
            seconds, megabytes, message = timed(setup, f"refusal({str(path)!r})")
            agree(f"the refusal {message!r}", "limit" in str(message), True)
            row(path.name, seconds, megabytes)


if __name__ == "__main__":
    main(string=string, edge_lists=edge_lists, synapses=synapses, repeats=repeats, limits=limits)
