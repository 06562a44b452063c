"""The census beside the C++ enumerators and igraph; and the paper's long runs.

python benchmarks/enumeration.py [peers] [long] [scaling]

Each program runs in a process of its own, so that its peak memory is its own.
"""

import json
import sys

import peers
from harness import UNDIRECTED, agree, best, load, main, row, run, table

ROWS = (
    ("yeast", 7),
    ("ecoli", 8),
    ("social", 8),
    ("electronic", 9),
    ("yeastppi", 6),
    ("dolphins", 9),
)
LONG = {
    ("yeast", 9): (64730339589, 156025),
    ("yeast", 10): None,
    ("ecoli", 9): (212782828, 768121),
    ("ecoli", 10): (1529707241, 4223040),
    ("ecoli", 11): (10854043472, 22764206),
    ("social", 10): (26429201, 4161477),
    ("social", 11): (117219394, 19285152),
    ("electronic", 11): (381985209, 437821),
    ("electronic", 12): (2045287405, 1943681),
}


def child(program, name, k, jobs, repeats):
    G = load(name)
    if program == "igraph":
        import igraph

        seconds, found = best(lambda: igraph.Graph.from_networkx(G).motifs_randesu(k), 1)
        counts = [n for n in found if n > 0]
        return seconds, sum(counts), len(counts)
    import nx_motifs

    nx_motifs.census(G, 6 if len(G) < 1000 else 2, n_jobs=jobs)
    nx_motifs.census(load("dolphins"), 7, n_jobs=jobs)
    seconds, counts = best(lambda: nx_motifs.census(G, k, n_jobs=jobs), repeats)
    return seconds, counts.total, len(counts)


def in_child(*arguments):
    done = run(
        [sys.executable, __file__, "child", json.dumps(arguments)],
        limit=peers.LIMIT if arguments[0] == "igraph" else 3600,
    )
    if done:
        seconds, *counts = json.loads(done.output)
        return done._replace(seconds=seconds), tuple(counts)


def cell(done):
    return f"{done[0].seconds:.3g} s, {done[0].megabytes:,.0f} MB" if done else ""


def beside_peers():
    names = "QuateXelero", "FaSE", "gtrieScanner", "igraph"
    table(
        "Census",
        "network, k",
        *names,
        "ours, 1 core",
        "2 cores",
        "fastest C++ / ours, 1 core",
        "2 cores",
    )
    for name, k in ROWS:
        directed = name not in UNDIRECTED
        small = (
            not directed and k <= 6
        )  # igraph's limit, and where a g-trie of all patterns is small
        ids = small and json.loads(
            run(
                [
                    sys.executable,
                    "-c",
                    f"import nx_motifs; print([m.id for m in nx_motifs.all_motifs({k})])",
                ]
            ).output
        )
        others = [
            peers.quatexelero(name, k, directed),
            peers.fase(name, k, directed),
            small and peers.gtrie_scanner(name, k, directed, ids),
            small and in_child("igraph", name, k, 1, 1),
        ]
        ours = [in_child("ours", name, k, jobs, 5) for jobs in (1, 2)]
        for label, other in zip([*names, "the run on two cores"], [*others, ours[1]], strict=True):
            if other:
                agree(label, ours[0][1][: len(other[1])], other[1])
        fastest = min((other[0].seconds for other in others[:3] if other), default=None)
        row(
            f"{name} {k}",
            *map(cell, others + ours),
            *(fastest / own[0].seconds if fastest else "" for own in ours),
        )


def long_runs():
    table(
        "Long runs, on all cores",
        "network, k",
        "occurrences",
        "patterns",
        "the paper's",
        "time and memory",
    )
    for (name, k), published in LONG.items():
        done = in_child("ours", name, k, None, 1)
        if published:
            agree("the paper", done[1], published)
        row(
            f"{name} {k}",
            *(f"{n:,}" for n in done[1]),
            "the same" if published else "none",
            cell(done),
        )


def scaling():
    """Time each task of a run for 100 workers, and replay them on that many."""
    import heapq
    import pickle

    from nx_motifs.counting.engines.counter import count
    from nx_motifs.graphs.network import as_network
    from nx_motifs.runtime.runner import Runner
    from nx_motifs.runtime.workers import Control, remote_tasks

    class Rehearsal(Runner):
        """Plans for a cluster of 100 workers, and does their tasks in turn."""

        remote = True

        def __init__(self):
            super().__init__(100, False)
            self.times, self.merging, self.sent = [], 0, 0

        def share(self, job, merge, *, local=False):
            for task in remote_tasks(job.parts, self.workers):
                own = pickle.loads(pickle.dumps(job))
                seconds, results = best(lambda: list(own.serve(task, Control())), 1)
                self.times.append(seconds)
                self.sent += len(pickle.dumps(results))
                self.merging += best(lambda: list(map(merge, results)), 1)[0]

    table(
        "Predicted for 100 workers",
        "network, k",
        "1 core, s",
        "tasks",
        "their sum, s",
        "longest, s",
        "merging, s",
        "results, MB",
        "speed-up",
    )
    for name, k in ("yeastppi", 7), ("yeast", 9), ("ecoli", 9):
        network = as_network(load(name))
        count(as_network(load("dolphins")), 7, Runner(2, False))
        alone, _ = best(lambda: count(network, k, Runner(1, False)), 1)
        count(network, k, cluster := Rehearsal())
        times, merging, sent = cluster.times, cluster.merging, cluster.sent
        clocks = [0.0] * cluster.workers
        for seconds in times:
            heapq.heapreplace(clocks, clocks[0] + seconds)
        row(
            f"{name} {k}",
            alone,
            len(times),
            sum(times),
            max(times),
            merging,
            sent / 1e6,
            alone / (max(clocks) + merging),
        )


if __name__ == "__main__":
    if sys.argv[1:2] == ["child"]:
        print(json.dumps(child(*json.loads(sys.argv[2]))))
    else:
        main(peers=beside_peers, long=long_runs, scaling=scaling)
