"""The type of an array, and two ways to go through long ones."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def batches(count: int, size: int) -> Iterator[slice]:
    """Cut a range into slices, so that Ctrl-C gets a turn between kernels."""
    return (slice(begin, min(begin + size, count)) for begin in range(0, count, size))


def sorted_with_positions(keys: Array) -> tuple[Array, Array]:
    """Return some keys in rising order, and their positions, which rise among equal keys.

    Sorting is quicker than ordering.
    """
    bits = len(keys).bit_length()
    if int(keys.max(initial=0)).bit_length() + bits > 63:
        order = keys.argsort(kind="stable")
        return keys[order], order
    both = np.sort(keys << bits | np.arange(len(keys)))
    return both >> bits, both & (1 << bits) - 1
