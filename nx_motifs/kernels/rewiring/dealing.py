"""Random orders, for dealing out the colours or weights of a graph anew."""

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.hashing import draw
from nx_motifs.kernels.jit import kernel
from nx_motifs.kernels.machine import scale


@kernel
def shuffle_runs(items: Array, ends: Array, state: int) -> None:
    """Shuffle each run of some items within itself, by Fisher and Yates's method."""
    begin = 0
    for end in ends:
        for i in range(begin + 1, end):
            state, word = draw(state)
            here, there = np.uint64(i), np.uint64(begin + scale(word, i - begin + 1))
            items[here], items[there] = items[there], items[here]
        begin = end
