"""From induced counts to those of copies: each pattern holds so many copies of sparser ones."""

from collections.abc import Iterator

import numpy as np

from nx_motifs.base.arrays import Array, batches
from nx_motifs.core.codes import are_connected, link_matrices
from nx_motifs.core.patterns import Patterns
from nx_motifs.counting.engines.walk.classify import classify
from nx_motifs.counting.findings import Counts, overflow_error
from nx_motifs.kernels.layout import pack_all
from nx_motifs.kernels.table import filled

# The key is the direction. The next sizes have a million subsets of edges.
_LARGEST = {False: 6, True: 4}
_SUBSETS_AT_ONCE = 1 << 20


def _parts(patterns: Patterns) -> Iterator[tuple[Array, Array]]:
    """Yield the codes of all that is left of patterns without some arcs, and each one's pattern."""
    layout = patterns.layout
    colors, links = link_matrices(layout, patterns.codes)
    # A code is the sum of its nodes' colours and of its arcs, each of which is a digit of a link.
    earlier, later = np.triu_indices(layout.k, 1)
    forward = links[:, earlier, later] % layout.base
    arcs = np.hstack([forward, links[:, earlier, later] - forward]).astype(np.int64)
    arcs <<= np.tile(layout.color_bits + earlier * layout.link_bits, 2)
    owner = np.tile(later, 2)
    n_arcs = np.count_nonzero(arcs, axis=1)
    for size in np.unique(n_arcs).tolist():
        subsets = np.arange(1 << size)[:, None] >> np.arange(size) & 1
        subsets = subsets[subsets.sum(axis=1) >= layout.k - 1]
        alike = np.flatnonzero(n_arcs == size)
        for some in batches(len(alike), _SUBSETS_AT_ONCE // len(subsets)):
            rows = alike[some]
            which, arc = arcs[rows].nonzero()
            masks = np.zeros((len(arc), layout.k), np.int64)
            masks[np.arange(len(arc)), owner[arc]] = arcs[rows[which], arc]
            of_arcs = pack_all(layout, masks).reshape(len(rows), size, -1)
            codes = subsets @ of_arcs + pack_all(layout, colors[rows].astype(np.int64))[:, None]
            yield codes.reshape(-1, codes.shape[-1]), rows.repeat(len(subsets))


def count_copies(census: Counts) -> Counts:
    """Return the patterns that have a copy, induced or not, and how many they have."""
    from scipy.sparse import coo_array

    patterns = census.patterns
    k, palette = patterns.k, patterns.palette
    if k > _LARGEST[palette.directed]:
        raise ValueError(
            f"non_induced() goes up to k = {_LARGEST[False]}, or {_LARGEST[True]} if directed, and "
            f"here k is {k}; for one pattern, count instances(G, motif, induced=False)"
        )
    if not len(patterns):
        return census
    pieces = []
    for codes, wholes in _parts(patterns):
        table, parts = classify(patterns.layout, codes)
        held = coo_array((np.ones(len(parts), np.int64), (parts, wholes))).tocsr().tocoo()
        pieces.append((filled(table)[held.row], held.col, held.data))
    codes, wholes, times = map(np.concatenate, zip(*pieces, strict=True))
    table, parts = classify(patterns.layout, codes)
    found = Patterns(k, palette, filled(table))
    connected = are_connected(found.layout, found.codes)
    copies = coo_array((times, (parts, wholes)), (len(found), len(patterns))).tocsr()[connected]
    values = copies @ census.values
    if census.stderr is not None:  # The errors' sum is a bound, however they are correlated.
        return Counts(found.take(connected), values, copies @ census.stderr)
    if values.min() < 0 or (copies @ census.values.astype(float)).max() >= 2.0**63:
        raise overflow_error()
    return Counts(found.take(connected), values)
