"""The occurrences of a selection, in sorted chunks of bounded size."""

from collections.abc import Callable, Iterator
from copy import copy
from typing import Any

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.core.chosen import Chosen
from nx_motifs.core.network import Network
from nx_motifs.core.queries.query import Query
from nx_motifs.core.selection import Selection
from nx_motifs.counting.chosen.listing import instance_batches
from nx_motifs.counting.roles import Caster, Occurrences
from nx_motifs.runtime.runner import Runner

CHUNK = 1 << 18  # occurrences


def in_order(found: Occurrences) -> Occurrences:
    """Sort by pattern, the commonest first, and then by the nodes from the last role back."""
    counts = np.bincount(found.which, minlength=len(found.patterns))
    rank = found.patterns.order(-counts).argsort()
    return found.take(np.lexsort([*found.nodes.T, rank[found.which]]))


def raw_chunks(network: Network, selection: Selection, runner: Runner) -> Iterator[Array]:
    """Yield rows of node numbers: at least `CHUNK` at a time, but for the last."""
    waiting: list[Array] = []
    rows = 0
    for batch in instance_batches(selection.where_to_seek(network), selection.motif, copy(runner)):
        waiting.append(batch)
        rows += len(batch)
        if rows >= CHUNK:
            yield np.concatenate(waiting)
            waiting, rows = [], 0
    if rows:
        yield np.concatenate(waiting)


def caster_for(network: Network, selection: Selection) -> Callable[[Array], Occurrences]:
    """Return what gives rows of nodes their patterns, and drops the colourings not meant."""
    if isinstance(query := selection.motif, Query):
        patterns: Any = Chosen([query], [query.name], network.palette)
        return lambda nodes: Occurrences(patterns, np.zeros(len(nodes), np.int64), nodes)
    caster = Caster(network, selection.motif.k)

    def cast(nodes: Array) -> Occurrences:
        found = caster.cast(nodes)
        return found.take(selection.among(found.patterns)[found.which])

    return cast


def find_chunks(network: Network, selection: Selection, runner: Runner) -> Iterator[Occurrences]:
    """Yield the occurrences, with each chunk `in_order`."""
    cast = caster_for(network, selection)
    for nodes in raw_chunks(network, selection, runner):
        yield in_order(cast(nodes))
