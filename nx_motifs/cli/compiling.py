"""The command ``compile``, which fills the cache of kernels by doing a small job of each kind."""

from collections.abc import Callable
from functools import partial
from itertools import product
from typing import Any

import nx_motifs
from nx_motifs.cli.messages import say

_MOST_PROCESSES = 4  # With more, the longest kernel decides the wait.


def _by(engine: Any, call: Callable[..., Any], *arguments: Any) -> Callable[[], Any]:
    """Return a call that one engine must serve, however small the graph is."""
    from nx_motifs.counting.engines.counter import forced

    def job() -> Any:
        with forced(engine):
            return call(*arguments)

    return job


def _rewire_in_blocks(G: Any) -> None:
    from nx_motifs.graphs.network import as_network
    from nx_motifs.runtime.workers import Control
    from nx_motifs.significance.null_models.pools import Pools
    from nx_motifs.significance.null_models.swaps import shuffle_in_blocks

    network = as_network(G)
    pools = Pools(network, network.edges.colors, by_arc=False)
    shuffle_in_blocks(pools, pools.edges, pools.table, 2, 0, Control())


def _all_jobs() -> list[Callable[[], Any]]:
    """Return calls that between them run every kernel."""
    import networkx as nx

    from nx_motifs.counting.counts import By
    from nx_motifs.counting.engines.counter import ENGINES
    from nx_motifs.counting.engines.interface import Prepared, Request
    from nx_motifs.counting.engines.recoloring import Recoloring
    from nx_motifs.counting.engines.walk.engine import WalkByTriples
    from nx_motifs.graphs.network import as_network

    G = nx.karate_club_graph()
    shuffled: dict[str, Any] = {"null_model": "shuffle", "node_color": "club"}
    counts = {
        By.GRAPH: nx_motifs.census,
        By.NODE: nx_motifs.orbit_profile,
        By.EDGE: nx_motifs.edge_profile,
    }
    return [
        lambda: nx_motifs.census(G, 4)["paw"],
        lambda: nx_motifs.motif_zscores(G, 4, n_random=2),
        lambda: nx_motifs.motif_zscores(G.to_directed(), 3, n_random=2),
        lambda: nx_motifs.motif_zscores(G.to_directed(), 4, n_random=2),
        lambda: list(nx_motifs.instances(G, "cycle5")),
        _by(WalkByTriples, nx_motifs.census, G, 7),
        *(
            _by(engine, count, G, k)
            for engine, (by, count), k in product(ENGINES, counts.items(), range(2, 7))
            if not engine(Request(k, by)).refuses(Prepared(as_network(G)))
        ),
        lambda: nx_motifs.edge_profile(G, 4, pairs=[(0, 33)]),
        lambda: nx_motifs.edge_profile(G, 5, pairs=[(0, 33)] * 1000),
        lambda: nx_motifs.graphlet_degrees(G, 5, by="edge"),
        lambda: repr(nx_motifs.census(G, 2, node_color="club")),
        lambda: nx_motifs.census(nx.gnp_random_graph(300, 0.7, 1), motifs="clique3"),
        lambda: nx_motifs.simplex_counts(G),
        lambda: nx_motifs.estimate_census(G, 4, fraction=0.5),
        lambda: nx_motifs.estimate_census(G, 7, fraction=0.5),
        lambda: nx_motifs.estimate_census(G, 4, method="edge", n_samples=9),
        lambda: nx_motifs.evaluate_motifs(G, 3, complexes=[G]),
        lambda: _rewire_in_blocks(G),
        lambda: nx_motifs.motif_zscores(nx.gnm_random_graph(9, 20, 1, True), 5, n_random=2),
        lambda: nx_motifs.weight_zscores(G, 3, n_random=2),
        _by(Recoloring, partial(nx_motifs.motif_zscores, n_random=2, **shuffled), G, 3),
        lambda: list(nx_motifs.random_graphs(nx.cycle_graph(5, nx.DiGraph), 1)),
        lambda: list(nx_motifs.random_graphs(nx.les_miserables_graph(), 1, null_model="triads")),
        lambda: list(nx_motifs.random_graphs(G, 1, null_model="connected")),
        lambda: list(nx_motifs.random_graphs(G, 1, distance=[[node % 3] for node in G])),
    ]


def _do(part: int, parts: int) -> None:
    """Do one of so many runs of the jobs, on one core."""
    from joblib import parallel_config

    jobs = _all_jobs()
    with parallel_config(n_jobs=1):
        for job in jobs[len(jobs) * part // parts : len(jobs) * (part + 1) // parts]:
            job()


def compile_kernels(n_jobs: int | None = None) -> None:
    """Compile all kernels now, so that no later call waits for that."""
    from joblib import Parallel, delayed

    from nx_motifs.kernels.disk_cache import DiskCache
    from nx_motifs.kernels.jit import CACHES
    from nx_motifs.runtime.runner import Runner

    workers = min(Runner(n_jobs).workers, _MOST_PROCESSES)
    say("compiling all kernels that are missing, which takes up to a minute")
    if workers > 1 and DiskCache("all").read("") is None:  # numba compiles on one core.
        Parallel(workers)(delayed(_do)(part, 2 * workers) for part in range(2 * workers))
    _do(0, 1)
    DiskCache("all").write("", b"compiled")
    files = [path for cache in CACHES.values() for path in cache.files.values()]
    if None in files:
        raise OSError(
            "the compiled kernels could not be stored; set NUMBA_CACHE_DIR to a writable folder"
        )
    folders = sorted({str(path.parent) for path in files if path})
    say(f"{len(files)} kernels are ready in {' and '.join(folders)}")
