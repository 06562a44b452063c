"""The pairs of nodes that have an edge, each with a value if the caller wants one.

A small graph's pairs are bits of a matrix, which is the quickest to ask. A hash table holds those
of a large graph, and the values of any. Its *buckets* are one line of the processor's cache each,
and are searched by one comparison of vectors. A bucket's last word counts down for the pairs that
found it full and went on to the next.
"""

from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.hashing import GOLDEN
from nx_motifs.kernels.jit import step
from nx_motifs.kernels.machine import LINE, lowest_bit, prefetch, scale, words_equal, wrap_mul

_MOST_MATRIX_NODES = 1 << 14
_FREE_BITS = 1 << 24  # A larger matrix must have enough pairs to be worth clearing.
_BITS_PER_PAIR = 2048
_CACHED_WORDS = 1 << 18  # A larger table is far enough away to be worth asking for early.
_PAIRS_PER_BUCKET = 2
_PLACES = (1 << LINE - 1) - 1  # a bit for each word of a bucket that may hold a pair


class Pairs(NamedTuple):
    """A set of pairs of different nodes. The matrix, or the table, may be empty."""

    n: int
    ordered: bool  # whether u -> v leaves v -> u free
    matrix: Array
    table: Array
    values: Array  # beside the table's words, or empty


def make_pairs(n: int, most: int, ordered: bool, with_values: bool) -> Pairs:
    """Return an empty set with room for `most` pairs."""
    small = n <= _MOST_MATRIX_NODES and n * n <= max(_FREE_BITS, _BITS_PER_PAIR * most)
    matrix = np.zeros(n * n // 8 + 1 if small else 0, np.uint8)
    size = LINE * (most // _PAIRS_PER_BUCKET + 2) if with_values or not small else 0
    words = np.zeros(size + LINE, np.int64)
    aligned = -words.ctypes.data // 8 % LINE if size else 0
    values = np.zeros(size * with_values, np.uint32)
    return Pairs(n, ordered, matrix, words[aligned : aligned + size], values)


@step
def pair_number(pairs: Pairs, u: int, v: int) -> int:
    """Return a number for a pair of different nodes, which is never 0."""
    return u * pairs.n + v if pairs.ordered else min(u, v) * pairs.n + max(u, v)


@step
def _home(table: Array, pair: int) -> int:
    return scale(wrap_mul(pair, GOLDEN), len(table) // LINE) * LINE


@step
def _next(table: Array, bucket: int) -> int:
    return bucket + LINE if bucket + LINE < len(table) else 0


@step
def _find(table: Array, pair: int) -> int:
    """Return where a pair is, or -1."""
    home = bucket = _home(table, pair)
    while True:
        found = words_equal(table, bucket, pair)
        if found:
            return bucket + np.int64(lowest_bit(found))
        if not table[np.uint64(bucket + LINE - 1)] or _next(table, bucket) == home:
            return -1
        bucket = _next(table, bucket)


@step
def is_far(pairs: Pairs) -> bool:
    """Tell whether `expect` saves time."""
    return len(pairs.table) > _CACHED_WORDS


@step
def expect(pairs: Pairs, u: int, v: int) -> None:
    """Start loading a pair's bucket."""
    prefetch(pairs.table, _home(pairs.table, pair_number(pairs, u, v)))


@step
def is_taken(pairs: Pairs, u: int, v: int) -> bool:
    """Tell whether a pair is in the set."""
    pair = pair_number(pairs, u, v)
    if len(pairs.matrix):
        return pairs.matrix[np.uint64(pair >> 3)] >> (pair & 7) & 1 != 0
    return _find(pairs.table, pair) >= 0


@step
def value_of(pairs: Pairs, u: int, v: int) -> int:
    """Return the value of a pair that is taken."""
    return np.int64(pairs.values[np.uint64(_find(pairs.table, pair_number(pairs, u, v)))])


@step
def take(pairs: Pairs, u: int, v: int, value: int) -> None:
    """Add a pair that is free."""
    pair = pair_number(pairs, u, v)
    table = pairs.table
    if len(pairs.matrix):
        pairs.matrix[np.uint64(pair >> 3)] ^= 1 << (pair & 7)
    if not len(table):
        return
    bucket = _home(table, pair)
    free = words_equal(table, bucket, 0) & _PLACES
    while not free:
        table[np.uint64(bucket + LINE - 1)] -= 1
        bucket = _next(table, bucket)
        free = words_equal(table, bucket, 0) & _PLACES
    place = np.uint64(bucket) + lowest_bit(free)
    table[place] = pair
    if len(pairs.values):
        pairs.values[place] = value


@step
def release(pairs: Pairs, u: int, v: int) -> None:
    """Remove a pair that is taken."""
    pair = pair_number(pairs, u, v)
    table = pairs.table
    if len(pairs.matrix):
        pairs.matrix[np.uint64(pair >> 3)] ^= 1 << (pair & 7)
    if not len(table):
        return
    bucket = _home(table, pair)
    found = words_equal(table, bucket, pair)
    while not found:
        table[np.uint64(bucket + LINE - 1)] += 1
        bucket = _next(table, bucket)
        found = words_equal(table, bucket, pair)
    table[np.uint64(bucket) + lowest_bit(found)] = 0
