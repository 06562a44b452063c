"""Filling the kernel cache by doing a small job of each kind: the command ``compile``, and helpers.

Several processes can go through the same jobs, since each passes over a job whose kernel another is
compiling, and comes back to it later.
"""

import os
import threading
from collections.abc import Callable
from contextlib import suppress
from itertools import product
from typing import Any

import nx_motifs
from nx_motifs.cli.messages import say

_NICENESS = 5  # A helper gives way to the user's own work, but not for so long that others wait.


def _by(engine: Any, call: Callable[..., Any], *arguments: Any) -> Callable[[], Any]:
    """Return a call that one engine must serve, however small the graph is."""
    from nx_motifs.counting.engines.choice import forced

    def job() -> Any:
        with forced(engine):
            return call(*arguments)

    return job


def _rewire_in_blocks(G: Any) -> None:
    from nx_motifs.core.network import as_network
    from nx_motifs.runtime.control import Control
    from nx_motifs.significance.rewiring.blocks import shuffle_in_blocks
    from nx_motifs.significance.rewiring.pools import Pools

    network = as_network(G)
    pools = Pools(network, network.edges.colors, by_arc=False)
    shuffle_in_blocks(pools, pools.edges, pools.table, 2, 0, Control())


def _usual_jobs() -> list[Callable[[], Any]]:
    """Return the calls that most users make, in the order in which helpers take them."""
    import networkx as nx

    from nx_motifs.counting.engines.walk.engine import WalkByPairs, WalkByTriples

    G = nx.karate_club_graph()
    return [
        lambda: nx_motifs.census(G, 4)["paw"],
        lambda: nx_motifs.motif_zscores(G, 4, n_random=2),
        lambda: nx_motifs.motif_zscores(G.to_directed(), 3, n_random=2),
        lambda: nx_motifs.orbit_profile(G, 4),
        lambda: nx_motifs.edge_profile(G, 4),
        lambda: list(nx_motifs.instances(G, "triangle")),
        _by(WalkByPairs, nx_motifs.census, G, 7),
        _by(WalkByTriples, nx_motifs.census, G, 7),
        lambda: nx_motifs.motif_zscores(G.to_directed(), 4, n_random=2),
    ]


def _all_jobs() -> list[Callable[[], Any]]:
    """Return calls that between them run every kernel."""
    import networkx as nx

    from nx_motifs.core.network import as_network
    from nx_motifs.counting.engines.choice import ENGINES
    from nx_motifs.counting.engines.interface import Request
    from nx_motifs.counting.engines.prepared import Prepared
    from nx_motifs.counting.findings import By

    G = nx.karate_club_graph()
    counts = {
        By.GRAPH: nx_motifs.census,
        By.NODE: nx_motifs.orbit_profile,
        By.EDGE: nx_motifs.edge_profile,
    }
    return [
        *_usual_jobs(),
        *(
            _by(engine, count, G, k)
            for engine, (by, count), k in product(ENGINES, counts.items(), range(2, 7))
            if not engine(Request(k, by)).refuses(Prepared(as_network(G)))
        ),
        lambda: nx_motifs.edge_profile(G, 4, pairs=[(0, 33)]),
        lambda: nx_motifs.graphlet_degrees(G, 5, by="edge"),
        lambda: repr(nx_motifs.census(G, 2, node_color="club")),
        lambda: nx_motifs.census(nx.gnp_random_graph(300, 0.7, 1), motifs="clique3"),
        lambda: nx_motifs.estimate_census(G, 4, fraction=0.5),
        lambda: nx_motifs.estimate_census(G, 7, fraction=0.5),
        lambda: nx_motifs.estimate_census(G, 4, method="edge", n_samples=9),
        lambda: nx_motifs.evaluate_motifs(G, 3, complexes=[G]),
        lambda: _rewire_in_blocks(G),
        lambda: nx_motifs.motif_zscores(nx.gnm_random_graph(9, 20, 1, True), 5, n_random=2),
        lambda: nx_motifs.weight_zscores(G, 3, n_random=2),
        lambda: list(nx_motifs.random_graphs(G, 1, null_model="shuffle", node_color="club")),
        lambda: list(nx_motifs.random_graphs(nx.cycle_graph(5, nx.DiGraph), 1)),
        lambda: list(nx_motifs.random_graphs(nx.les_miserables_graph(), 1, null_model="triads")),
        lambda: list(nx_motifs.random_graphs(G, 1, null_model="connected")),
    ]


def _do(jobs: list[Callable[[], Any]]) -> None:
    """Do jobs on one core. Only when all that are left are another's, wait for that."""
    from joblib import parallel_config

    from nx_motifs.kernels.disk_cache import Claimed, impatient

    def is_done(job: Callable[[], Any]) -> bool:
        with suppress(Claimed):
            job()
            return True
        return False

    with parallel_config(n_jobs=1):
        left = jobs
        while left:
            with impatient():
                postponed = [job for job in left if not is_done(job)]
            if len(postponed) == len(left):
                postponed.pop(0)()
            left = postponed


def help_out(seat: str, jobs: str) -> None:
    """Be a helper of `runtime/compilers.py`, until all is done or standard input closes."""

    def end_with_caller() -> None:
        os.read(0, 1)
        os._exit(0)

    threading.Thread(target=end_with_caller, daemon=True).start()
    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    from nx_motifs.kernels.disk_cache import claim
    from nx_motifs.runtime.compilers import USUAL_KERNELS

    lock = claim(seat)
    _do(_usual_jobs() if jobs == "usual" else _all_jobs())
    USUAL_KERNELS.write("", b"done")
    lock.release()


def compile_kernels(n_jobs: int | None = None) -> None:
    """Compile all kernels now, so that no later call waits for that."""
    from nx_motifs.kernels.jit import CACHES, has_cache
    from nx_motifs.runtime.runner import Runner

    workers = Runner(n_jobs).workers
    if not has_cache():
        nx_motifs.Motif.from_name("paw")  # It says so if numba's compiler is switched off.
        raise OSError("no kernel can be stored with this version of numba; see the warning")
    from nx_motifs.runtime.compilers import USUAL_KERNELS, start_helpers

    say("compiling all kernels that are missing, which takes up to a minute")
    with start_helpers(workers - 1, "all"):
        _do(_all_jobs())
    USUAL_KERNELS.write("", b"done")
    files = [path for cache in CACHES.values() for path in cache.files.values()]
    if None in files:
        raise OSError(
            "the compiled kernels could not be stored; set NUMBA_CACHE_DIR to a writable folder"
        )
    folders = sorted({str(path.parent) for path in files if path})
    say(f"{len(files)} kernels are ready in {' and '.join(folders)}")
