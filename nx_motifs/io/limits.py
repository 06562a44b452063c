"""The sizes above which a file is refused, before it can fill the memory."""

import math
from collections.abc import Sequence

from nx_motifs.base.checks import option

LONGEST_LINE = 1_000_000
MOST_CELLS = 100_000_000  # An array or a sheet may have so many cells, zeros included.
MOST_ENTRIES = 10_000_000  # the cells of a matrix that become edges
MOST_UNLISTED_NODES = 1_000_000
FREELY_UNPACKED = 50_000_000  # bytes
MOST_UNPACKED_RATIO = 100  # Past that, a file may unpack to so many times its size.


def most_unpacked(packed: int) -> int:
    """Return the bytes that a file of this size may unpack to."""
    return max(FREELY_UNPACKED, MOST_UNPACKED_RATIO * packed)


def check_unpacked(name: str, unpacked: int, packed: int) -> None:
    """Refuse a file that unpacks to far more than data does."""
    if unpacked > most_unpacked(packed):
        raise ValueError(
            f"{name} unpacks to over {FREELY_UNPACKED // 10**6} MB and {MOST_UNPACKED_RATIO} times "
            "its size, which is the limit; if you trust it, unpack it or save it uncompressed"
        )


def check_cells(name: str, shape: Sequence[int]) -> None:
    """Refuse a dense matrix that is too large."""
    if math.prod(shape) > MOST_CELLS:
        size = " by ".join(f"{side:,}" for side in shape)
        raise ValueError(
            f"{name} has {size} cells, and the limit is {MOST_CELLS:,}; "
            "save it as a sparse matrix (.npz, .mtx) or as a list of edges"
        )


def check_entries(name: str, count: int) -> None:
    """Refuse a matrix that would give too many edges."""
    if count > MOST_ENTRIES:
        raise ValueError(
            f"{name} has over {MOST_ENTRIES:,} cells that are edges, which is the limit; keep the "
            f"strong ones with {option('min_score')}"
        )


def check_nodes(name: str, count: int, mentioned: int) -> None:
    """Refuse a number of nodes that the file only declares, if far fewer are `mentioned`."""
    if not 0 <= count <= MOST_UNLISTED_NODES + mentioned:
        raise ValueError(
            f"{name} declares {count:,}, too many nodes for so few edges: the limit is "
            f"{MOST_UNLISTED_NODES:,} that appear nowhere else; mend the number"
        )
