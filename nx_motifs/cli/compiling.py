"""The command ``compile``, which fills the kernel cache by doing a small job of each kind."""

from collections.abc import Callable
from typing import Any

import nx_motifs
from nx_motifs.cli.messages import say


def _jobs() -> dict[str, list[Callable[[], Any]]]:
    """Return calls that between them run every kernel."""
    import networkx as nx

    G = nx.karate_club_graph()
    directed = G.to_directed()
    return {
        "formulas": [
            lambda: nx_motifs.census(G, 4),
            lambda: nx_motifs.graphlet_degrees(G, 5),
            lambda: nx_motifs.census(nx.barabasi_albert_graph(500, 2, seed=1), 6),
            lambda: nx_motifs.census(directed, 3),
            lambda: nx_motifs.census(nx.barabasi_albert_graph(5000, 5, seed=1).to_directed(), 5),
            lambda: nx_motifs.orbit_profile(directed, 4),
            lambda: nx_motifs.edge_profile(G, 4),
        ],
        "the walk": [
            lambda: nx_motifs.census(G, 7),
            lambda: nx_motifs.census(nx.complete_graph(8), 7),
            lambda: repr(nx_motifs.census(G, 2, node_color="club")),
        ],
        "profiles and instances": [
            lambda: nx_motifs.orbit_profile(G, 6),
            lambda: nx_motifs.motif_adjacency(G, "path3"),
            lambda: list(nx_motifs.instances(G, "triangle")),
        ],
        "samples and evaluation": [
            lambda: nx_motifs.estimate_census(G, 4, fraction=0.5),
            lambda: nx_motifs.estimate_census(G, 7, fraction=0.5),
            lambda: nx_motifs.estimate_census(G, 4, method="edge", n_samples=9),
            lambda: nx_motifs.evaluate_motifs(G, 3, complexes=[G]),
        ],
        "random graphs": [
            lambda: nx_motifs.motif_zscores(directed, 3, n_random=2),
            lambda: list(nx_motifs.random_graphs(nx.cycle_graph(5, nx.DiGraph), 1)),
            lambda: list(
                nx_motifs.random_graphs(nx.les_miserables_graph(), 1, null_model="triads")
            ),
            lambda: list(
                nx_motifs.random_graphs(G, 1, null_model="connected", rewiring="compiled")
            ),
        ],
    }


def compile_kernels() -> None:
    """Compile all kernels now, so that no later call waits for that."""
    from nx_motifs.kernels.jit import CACHES

    for topic, calls in _jobs().items():
        say(f"preparing {topic}")
        for call in calls:
            call()
    files = [path for cache in CACHES.values() for path in cache.files.values()]
    if None in files:
        raise OSError(
            "the compiled kernels could not be stored; set NUMBA_CACHE_DIR to a writable folder"
        )
    folders = sorted({str(path.parent) for path in files if path})
    say(f"{len(files)} kernels are ready in {' and '.join(folders)}")
