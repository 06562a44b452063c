"""The networkx backend, and the costs of starting.

python benchmarks/ecosystem.py [backend] [command] [starting]
"""

import subprocess
import sys
import time
from pathlib import Path

import networkx as nx
from harness import agree, best, load, main, row, run, table

import nx_motifs


def backend():
    table(
        "The backend, conversion included", "function", "network", "networkx, s", "ours, s", "ratio"
    )
    for function, name in (nx.triadic_census, "wiki_vote"), (nx.edge_betweenness_centrality, "y2k"):
        G = load(name)
        (theirs, expected), (ours, found) = (
            best(lambda: function(G), 1),
            best(lambda: function(G, backend="motifs")),
        )
        agree("networkx", [], [key for key in expected if abs(expected[key] - found[key]) > 1e-12])
        row(function.__name__, name, theirs, ours, theirs / ours)


def _timed(setup, statement):
    code = (
        f"{setup}; import time; t = time.perf_counter(); {statement}; "
        "print(time.perf_counter() - t)"
    )
    return float(run([sys.executable, "-c", code]).output)


def _interrupt():
    code = (
        "import networkx as nx, nx_motifs; G = nx.gnm_random_graph(3000, 30000, 1); "
        "nx_motifs.census(nx.path_graph(9), 8); print(flush=True)"
    )
    code += "\ntry: nx_motifs.census(G, 12)\nexcept KeyboardInterrupt: print(flush=True)"
    code = "import signal; signal.signal(2, signal.default_int_handler); " + code
    with subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        time.sleep(3)
        process.send_signal(2)
        return best(process.stdout.readline, 1)[0]


def command():
    table("A small command, compiled", "importing numba and networkx, s", "the command, s", "ratio")
    floor = [sys.executable, "-c", "import numba, networkx"]
    ours = [Path(sys.executable).with_name("nx-motifs"), "census", "--example", "karate"]
    run(ours)
    times = [(run(floor).seconds, run(ours).seconds) for _ in range(10)]
    importing, seconds = map(min, zip(*times, strict=True))
    row(importing, seconds, seconds / importing)


def starting():
    table("Starting and stopping", "job", "seconds")
    row("import nx_motifs", min(_timed("pass", "import nx_motifs") for _ in range(5)))
    loads = "import nx_motifs.backend.info as info; info.get_info()"
    row(
        "what import networkx loads of ours", min(_timed("import inspect", loads) for _ in range(5))
    )
    counts = nx_motifs.census(load("ecoli"), 8)
    row(f"to_pandas() of {len(counts):,} patterns", best(counts.to_pandas, 1)[0])
    row("from Ctrl-C to the return of a census", max(_interrupt() for _ in range(3)))


if __name__ == "__main__":
    main(backend=backend, command=command, starting=starting)
