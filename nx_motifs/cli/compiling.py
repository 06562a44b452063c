"""The command ``compile``, which fills the kernel cache by doing a small job of each kind."""

from collections.abc import Callable
from itertools import product
from typing import Any

import nx_motifs
from nx_motifs.cli.messages import say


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


def _forecast_a_search(G: Any) -> None:
    from nx_motifs.core.network import as_network
    from nx_motifs.counting.instances import make_search, search_steps

    search_steps(*make_search(as_network(G), nx_motifs.Motif.from_name("triangle"), True)[0])


def _jobs() -> dict[str, list[Callable[[], Any]]]:
    """Return calls that between them run every kernel."""
    import networkx as nx

    from nx_motifs.core.network import as_network
    from nx_motifs.counting.engines.choice import ENGINES
    from nx_motifs.counting.engines.interface import Request
    from nx_motifs.counting.engines.prepared import Prepared
    from nx_motifs.counting.findings import By

    G = nx.karate_club_graph()
    directed = G.to_directed()
    counts = {
        By.GRAPH: nx_motifs.census,
        By.NODE: nx_motifs.orbit_profile,
        By.EDGE: nx_motifs.edge_profile,
    }
    return {
        "censuses and profiles": [
            *(
                _by(engine, count, G, k)
                for engine, (by, count), k in product(ENGINES, counts.items(), range(2, 7))
                if not engine(Request(k, by)).refuses(Prepared(as_network(G)))
            ),
            lambda: nx_motifs.census(G, 7),
            lambda: nx_motifs.graphlet_degrees(G, 5, by="edge"),
            lambda: repr(nx_motifs.census(G, 2, node_color="club")),
        ],
        "instances": [
            lambda: list(nx_motifs.instances(G, "triangle")),
            lambda: _forecast_a_search(G),
        ],
        "samples and evaluation": [
            lambda: nx_motifs.estimate_census(G, 4, fraction=0.5),
            lambda: nx_motifs.estimate_census(G, 7, fraction=0.5),
            lambda: nx_motifs.estimate_census(G, 4, method="edge", n_samples=9),
            lambda: nx_motifs.evaluate_motifs(G, 3, complexes=[G]),
        ],
        "random graphs": [
            lambda: nx_motifs.motif_zscores(directed, 3, n_random=2),
            lambda: _rewire_in_blocks(G),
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
