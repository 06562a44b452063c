"""The features of one graph's nodes, and the same columns for another graph."""

from collections.abc import Hashable, Sequence
from typing import Any

from scipy.sparse import hstack

from nx_motifs.base.arrays import Array
from nx_motifs.core.chosen import Chosen
from nx_motifs.core.dispatch import plain
from nx_motifs.core.queries.marks import Reading
from nx_motifs.counting.assembly import columns_at
from nx_motifs.counting.by_node import orbit_profile, subgraph_profile
from nx_motifs.counting.chosen.counts import chosen_columns
from nx_motifs.counting.findings import By
from nx_motifs.counting.profile import Profile, dense
from nx_motifs.counting.question import ask_again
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


def rows_in_columns(
    G: Any,
    name: str,
    columns: Sequence[Any],
    colors: tuple[Any, Any],
    are_chosen: bool,
    runner: Runner,
) -> tuple[Sequence[Hashable], Array]:
    """Return a graph's nodes, and their counts in the columns of another graph's profile."""
    orbits = isinstance(columns[0], tuple)
    patterns = list(dict.fromkeys(column[0] if orbits else column for column in columns))
    chosen, directed = patterns if are_chosen else None, patterns[0].directed
    reading = Reading([G], colors, chosen or (), directed, needs_arcs=are_chosen)
    if reading.network.palette.directed != directed:
        kinds = "undirected", "directed"
        raise ValueError(
            f"{name} is {kinds[not directed]}, but the graph that fit saw is {kinds[directed]}; "
            f"convert {name} with to_{kinds[directed]}()"
        )
    questions = ask_again(reading, sorted({pattern.k for pattern in patterns}), chosen)
    profiles = [question.credits(By.NODE, orbits, runner) for question in questions]
    matrix = columns_at([(found.matrix, found.columns()) for found in profiles], columns)
    return reading.network.nodes, dense(matrix, "lower k, or choose fewer motifs")
