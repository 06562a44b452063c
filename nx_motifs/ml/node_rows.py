"""The features of one graph's nodes, and the same columns for another graph."""

from collections.abc import Sequence
from typing import Any

from scipy.sparse import hstack

from nx_motifs.core.chosen import Chosen
from nx_motifs.core.dispatch import plain
from nx_motifs.core.network import Network, as_network
from nx_motifs.core.queries.marks import Reading
from nx_motifs.counting.assembly import columns_at
from nx_motifs.counting.by_node import orbit_profile, subgraph_profile
from nx_motifs.counting.chosen.counts import chosen_columns, chosen_profile
from nx_motifs.counting.findings import By
from nx_motifs.counting.profile import Profile, dense
from nx_motifs.kernels.layout import Array
from nx_motifs.runtime.runner import Runner
from nx_motifs.significance.nemo import nemo_profile

KINDS = "nemo", "subgraph", "orbit"


def _side_by_side(profiles: Sequence[Profile], orbits: bool) -> Profile:
    """Join one graph's profiles of several sizes, as if their patterns had been chosen."""
    first = profiles[0]
    motifs = [motif for profile in profiles for motif in profile._patterns.motifs()]
    chosen = Chosen(motifs, [motif.name for motif in motifs], first._patterns.palette)
    matrix = hstack([profile.matrix for profile in profiles], format="csr")
    found = chosen_columns(chosen, By.NODE, orbits)._replace(matrix=matrix)
    return Profile(first.nodes, found, first._source)


def feature_profile(
    G: Any, sizes: Sequence[Any], kind: str, motifs: Any, **options: Any
) -> Profile:
    """Return the profile of one of the `KINDS`. It has at least one column."""
    count: Any = {"subgraph": subgraph_profile, "orbit": orbit_profile}.get(kind)
    profiles = [(count or plain(nemo_profile))(G, k, motifs=motifs, **options) for k in sizes]
    if not any(profile.matrix.shape[1] for profile in profiles):
        cure = "use 'subgraph' features, or another k" if kind == "nemo" else "use a smaller k"
        raise ValueError(
            f"there are no features: the graph has no {'motif' if kind == 'nemo' else 'occurrence'}"
            f" of {' or '.join(map(str, sizes))} nodes; {cure}"
        )
    return profiles[0] if len(profiles) == 1 else _side_by_side(profiles, kind == "orbit")


def network_like(G: Any, name: str, directed: bool, colors: tuple[Any, Any]) -> Network:
    """Convert a graph, which must have the direction of the one that a model has learnt from."""
    network = as_network(G, *colors, directed=directed)
    if network.palette.directed != directed:
        kinds = "undirected", "directed"
        raise ValueError(
            f"{name} is {kinds[not directed]}, but the graph that fit saw is {kinds[directed]}; "
            f"convert {name} with to_{kinds[directed]}()"
        )
    return network


def rows_in_columns(network: Network, columns: Sequence[Any], **options: Any) -> Array:
    """Return each node's counts of some patterns, or of some pairs of a pattern and an orbit."""
    orbits = isinstance(columns[0], tuple)
    count = orbit_profile if orbits else subgraph_profile
    sizes = {(column[0] if orbits else column).k for column in columns}
    profiles = [count(network, k, **options) for k in sorted(sizes)]
    parts = [(profile.matrix, profile.columns) for profile in profiles]
    return dense(columns_at(parts, columns), "lower k")


def rows_of_chosen(G: Any, profile: Profile, runner: Runner) -> Array:
    """Return each node's counts in the columns of another graph's profile of chosen patterns."""
    patterns = profile._patterns.motifs()
    marked = Reading([G], profile._source[1:], patterns, profile.directed).marked(patterns)
    rows = chosen_profile(profile._patterns, marked, profile._orbit_of is not None, runner)
    return dense(rows.matrix, "choose fewer motifs")
