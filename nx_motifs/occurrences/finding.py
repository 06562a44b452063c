"""The occurrences of a selection, in sorted chunks of bounded size."""

from collections.abc import Iterator
from copy import copy

import numpy as np

from nx_motifs.core.network import Network
from nx_motifs.core.selection import Selection
from nx_motifs.counting.instances import instance_batches
from nx_motifs.counting.roles import Caster, Occurrences
from nx_motifs.kernels.layout import Array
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


def meant(found: Occurrences, selection: Selection) -> Occurrences:
    """Drop the colourings that a selection does not mean."""
    return found.take(selection.among(found.patterns)[found.which])


def find_chunks(network: Network, selection: Selection, runner: Runner) -> Iterator[Occurrences]:
    """Yield the occurrences, with each chunk `in_order`."""
    caster = Caster(network, selection.motif.k)
    for nodes in raw_chunks(network, selection, runner):
        yield in_order(meant(caster.cast(nodes), selection))
