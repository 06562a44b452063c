"""What the benchmarks share: the data, timing, and tables. It imports nothing heavy."""

import json
import os
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path
from typing import NamedTuple

DATA = Path(
    os.environ.get("NX_MOTIFS_DATA", Path(__file__).parents[2] / "shared" / "data")
).resolve()
UNDIRECTED = {"yeastppi", "dolphins", "ca_grqc", "y2k", "dip_core"}


class Run(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def path_of(name):
    return DATA / (f"yeast/{name}.tsv" if name in ("y2k", "dip_core") else f"networks/{name}.edges")


def load(name, directed=None):
    import networkx as nx

    directed = name not in UNDIRECTED if directed is None else directed
    return nx.read_edgelist(path_of(name), create_using=nx.DiGraph if directed else nx.Graph)


def best(call, repeats=3):
    """Return the least wall time of some calls, and the last result. Warm the call up first."""
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        result = call()
        times.append(time.perf_counter() - began)
    return min(times), result


def run(command, folder=None, limit=3600, env=None):
    """Run a program, and return its wall time, peak memory and output; or None past the limit."""
    with tempfile.TemporaryFile("w+") as output:
        began = time.perf_counter()
        process = subprocess.Popen(list(map(str, command)), cwd=folder, stdout=output, env=env)
        (timer := threading.Timer(limit, process.kill)).start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds, process.returncode = time.perf_counter() - began, status
        timer.cancel()
        output.seek(0)
        if seconds >= limit:
            return None
        if status:
            raise RuntimeError(f"{command[0]} failed: {output.read()[-500:]}")
        return Run(
            seconds, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 976.6), output.read()
        )


def timed(setup, statement, repeats=2):
    """Return a statement's least seconds in a fresh process, its peak megabytes, and its value."""
    program = (
        f"import json, os, time\n{setup}\nbegan = time.perf_counter()\nvalue = {statement}\n"
        "print(json.dumps([time.perf_counter() - began, value]), flush=True)\nos._exit(0)"
    )
    runs = [run([sys.executable, "-c", program]) for _ in range(repeats)]
    seconds, value = min(json.loads(done.output) for done in runs)
    return seconds, max(done.megabytes for done in runs), value


def row(*cells):
    """Print a row of a Markdown table."""
    print(
        "|",
        " | ".join(
            f"{c:.3g}"
            if isinstance(c, float) and c < 1000
            else f"{c:,.0f}"
            if isinstance(c, float)
            else str(c)
            for c in cells
        ),
        "|",
        flush=True,
    )


def table(title, *header):
    print(f"\n{title}\n")
    row(*header)
    row(*["---"] * len(header))


def agree(what, ours, theirs):
    if ours != theirs:
        sys.exit(f"{what} disagrees: we have {ours}, and it has {theirs}")


def main(**sections):
    """Run the sections named on the command line, by default all."""
    if unknown := set(sys.argv[1:]) - set(sections):
        sys.exit(f"no section {', '.join(unknown)}; choose from {', '.join(sections)}")
    for name in sys.argv[1:] or sections:
        sections[name]()
