"""Running the C++ programs that are on PATH. Each returns None if it is absent or too slow.

A time is that of the whole process. Reading these networks takes the programs milliseconds.
"""

import os
import re
import shutil
import struct
import tempfile
from contextlib import contextmanager
from pathlib import Path

from harness import path_of, run

LIMIT = 150


def _edges(name, directed, first):
    """Return the number of nodes, and the distinct edges on nodes numbered from `first`."""
    pairs = [tuple(map(int, line.split())) for line in path_of(name).read_text().splitlines()]
    number = {
        node: i for i, node in enumerate(sorted({node for pair in pairs for node in pair}), first)
    }
    edges = sorted(
        {(number[u], number[v]) if directed or u < v else (number[v], number[u]) for u, v in pairs}
    )
    return len(number), [f"{u} {v}" for u, v in edges]


def _call(lines, *commands, answer=None):
    """Run commands beside the file g.txt. Return the last one's run, with a file for its output."""
    if not shutil.which(commands[0][0]):
        return None
    with tempfile.TemporaryDirectory() as folder:
        for name, content in lines.items():
            Path(folder, name).write_text("\n".join(content) + "\n")
        done = [run(command, folder, LIMIT) for command in commands][-1]
        return done._replace(output=Path(folder, answer).read_text()) if done and answer else done


def _with_counts(done, *patterns):
    return done and (done, tuple(int(re.search(pattern, done.output)[1]) for pattern in patterns))


def quatexelero(name, k, directed, n_random=0):
    n, edges = _edges(name, directed, 1)
    command = [
        "QuateXelero",
        "-i",
        "g.txt",
        "-s",
        k,
        "-r",
        n_random,
        "-o",
        ".",
        *["-u"] * (not directed),
    ]
    return _with_counts(
        _call({"g.txt": [str(n), *edges]}, command),
        r"in original network: (\d+)",
        r"isomorphic classes: (\d+)",
    )


def fase(name, k, directed):
    command = ["FASE", "-s", k, "-i", "g.txt", *["-d"] * directed]
    done = _call({"g.txt": _edges(name, directed, 1)[1]}, command)
    # It merges directed patterns from k = 9, so only its occurrences are comparable there.
    return _with_counts(
        done, r"Subgraph Occurrences: (\d+)", *[r"Subgraph Types: (\d+)"] * (k < 9 or not directed)
    )


def gtrie_scanner(name, k, directed, ids):
    """Use a g-trie of all patterns, which is built beforehand and not timed."""
    files = {
        "g.txt": _edges(name, directed, 1)[1],
        "patterns.txt": [format(i, f"0{k * k}b") for i in ids],
    }
    common = ["gtrieScanner", "-s", k, *["-d"] * directed]
    build, count = (
        [*common, "-c", "patterns.txt", "-o", "trie"],
        [*common, "-m", "gtrie", "trie", "-g", "g.txt", "-f", "simple"],
    )
    return _with_counts(_call(files, build, count), r"(\d+) occurrences")


def escape(name, k):
    """Return the run, and its counts of the connected patterns, which are not induced."""
    n, edges = _edges(name, False, 0)
    done = _call(
        {"g.txt": [f"{n} {len(edges)}", *edges]},
        [{4: "count_four", 5: "count_five"}[k], "g.txt"],
        answer="out.txt",
    )
    return done and (
        done,
        [round(float(value)) for value in done.output.split()[-{4: 6, 5: 21}[k] :]],
    )


def mfinder(name, k, n_random, keep_triads):
    """Return the run, and each motif's id with its count and its mean in the random graphs."""
    lines = [f"{edge} 1" for edge in _edges(name, True, 1)[1]]
    command = ["mfinder", "g.txt", "-s", k, "-r", n_random, "-f", "out", *["-met"] * keep_triads]
    done = _call({"g.txt": lines}, command)
    rows = re.findall(r"(?m)^(\d+)\t(\d+)\t([\d.]+)\+-", done.output if done else "")
    return done and (done, {int(i): (int(count), float(mean)) for i, count, mean in rows})


def _for_scope(G, folder):
    """Write a graph, and return the run of SCOPE's preprocessing and the options for its files."""
    number = {node: i for i, node in enumerate(G)}
    edges = sorted(sorted((number[u], number[v])) for u, v in G.edges)
    lines = [f"{u} {v}\n" for u, v in [(len(G), len(edges)), *edges]]
    Path(folder, "g.txt").write_text("".join(lines))
    Path(folder, "out").mkdir()
    done = run(["preprocess", "g.txt", "sorted.txt", "triangles.bin"], folder)
    return done, ["-d", "sorted.txt", "-t", "triangles.bin"]


def scope(G, queries):
    """Return the run of all queries, without the preprocessing, and its number of cliques."""
    if not queries or not shutil.which("scope"):
        return None
    clique = next(q for q in Path(queries).iterdir() if q.read_text().split()[:2] == ["6", "15"])
    with tempfile.TemporaryDirectory() as folder:
        files = [*_for_scope(G, folder)[1], "-r", "out/"]
        done = run(["scope", "-q", f"{queries}/", *files, "-b", "-share"], folder)
        return done, sum(map(int, Path(folder, "out", clique.name).read_text().split())) // 6


@contextmanager
def scope_fives(G):
    """Yield the seconds of preprocessing, a call of ``5voc``, and its number of cliques of five.

    The call writes no results.
    """
    with tempfile.TemporaryDirectory() as folder:
        preprocessed, files = _for_scope(G, folder)
        run(["5voc", *files, "-r", "out/"], folder)
        cliques = sum(map(int, Path(folder, "out", "72.txt").read_text().split())) // 5
        yield preprocessed.seconds, lambda: run(["5voc", *files], folder), cliques


def flagser_count(matrix, by_node):
    """Return the run on a CSR matrix, and the simplices by dimension."""
    import numpy as np

    if not shutil.which("flagser-count"):
        return None
    with tempfile.TemporaryDirectory() as folder:
        for name in "indices", "indptr":
            np.save(Path(folder, name), getattr(matrix, name).astype(np.uint32))
        command = ["flagser-count", "--threads", 1, "--in-format", "csr", "--size", matrix.shape[0]]
        command += ["--indices", "indices.npy", "--indptr", "indptr.npy"]
        done = run([*command, "--containment", "nodes.txt"] if by_node else command, folder, LIMIT)
    return done and (done, list(map(int, done.output.splitlines()[-1].split()[1:])))


def _one_thread(command, name, content):
    """Return the output of a program on one file, or None if the program is absent."""
    if not shutil.which(command[0]):
        return None
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, name).write_bytes(content)
        done = run(command, folder, LIMIT, os.environ | {"OMP_NUM_THREADS": "1"})
    return done and done.output


def pivotscale(A, k):
    """Return its seconds from edges in memory to the count, as ours are; and that count."""
    edges = "".join(f"{u} {v}\n" for u, v in zip(*A.nonzero(), strict=True) if u < v)
    output = _one_thread(["pivotscale", "-s", "-f", "g.el", "-c", k], "g.el", edges.encode())
    times = re.findall(r"(?:Build|Total) Time: +(\S+)", output or "")
    return output and (sum(map(float, times)), int(output.split()[-1]))


def graphset(A, H):
    """Return the seconds of its counting alone, and the copies of `H`. It is called pm_test."""
    import networkx as nx
    import numpy as np

    degrees = np.diff(A.indptr)
    order = np.argsort(-degrees, kind="stable")  # Hubs first suits it best.
    A = A[order][:, order].sorted_indices()
    header = [A.shape[0], A.nnz, degrees.max(), 0, (A @ A * A).sum() // 6]
    header[3] = -int(np.frombuffer(struct.pack("<i4xqIIq", *header), "<u4").sum()) % 2**32
    rows = A.indptr.astype("<i8").tobytes() + A.indices.astype("<i4").tobytes()
    pattern = "".join(map(str, nx.to_numpy_array(H, dtype=int).ravel()))
    content = struct.pack("<i4xqIIq", *header) + rows
    output = _one_thread(["pm_test", "g.g", len(H), pattern], "g.g", content)
    found = output and re.search(r"Ans: (\d+) time: (\S+)", output)
    return found and (float(found[2]), int(found[1]))
