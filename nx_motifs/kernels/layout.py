"""How a small graph is spelled in bits.

A *link* is what joins an ordered pair of nodes (u, v). In an undirected graph it is the edge's
colour, counted from 1. In a directed graph it is ``forward + base * backward``, the colours of the
arcs u -> v and v -> u, with 0 for no arc. A plain graph has one colour, so its links are 1 if it is
undirected, and 1 (out), 2 (in) and 3 (mutual) if it is directed.

A node's *mask* holds its own colour in the low bits, and above it one field for each earlier node:
the link from that node to this one. A *code* is the masks of all k nodes packed into words.
"""

from functools import cache
from typing import Any, NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.jit import step
from nx_motifs.kernels.machine import lowest_bit

Record = Any  # one row of an array whose type `jit.record` made
MASK_BITS = 63


class Layout(NamedTuple):
    """The spelling of graphs of `k` nodes."""

    k: int
    n_colors: int  # of nodes
    color_bits: int
    link_bits: int
    base: int  # the number of edge colours, plus one for "no arc"
    reverse: Array  # link of (u, v) -> link of (v, u)
    field: Array  # bit of a mask -> the earlier node that it speaks of
    word: Array  # node -> the word of a code that holds its mask
    shift: Array  # node -> where in that word


def bits_needed(directed: bool, node_colors: int, edge_colors: int) -> tuple[int, int]:
    """Return the bits that a node's colour takes, and those that a link takes."""
    links = (edge_colors + 1) ** (2 if directed else 1)
    return (node_colors - 1).bit_length(), (links - 1).bit_length()


@cache
def make_layout(k: int, directed: bool, node_colors: int = 1, edge_colors: int = 1) -> Layout:
    """Return the layout for so many colours; ``k`` links and a colour must fit `MASK_BITS`."""
    color_bits, link_bits = bits_needed(directed, node_colors, edge_colors)
    base = edge_colors + 1
    links = np.arange(base * base if directed else base)
    reverse = links // base + links % base * base if directed else links
    word, shift = np.zeros(k, np.uint8), np.zeros(k, np.uint8)
    words = used = 0
    for node in range(k):
        width = color_bits + node * link_bits
        if used + width > MASK_BITS:
            words, used = words + 1, 0
        word[node], shift[node] = words, used
        used += width
    field = (np.maximum(np.arange(64) - color_bits, 0) // link_bits).astype(np.uint8)
    reverse = reverse.astype(np.uint16)
    return Layout(k, node_colors, color_bits, link_bits, base, reverse, field, word, shift)


def code_words(layout: Layout, size: int | None = None) -> int:
    """Return the length of the code of `size` nodes, by default all."""
    return int(layout.word[(size or layout.k) - 1]) + 1


def pack_all(layout: Layout, masks: Array) -> Array:
    """Return the code of each row of masks."""
    codes = np.zeros((len(masks), code_words(layout)), np.int64)
    for node in range(layout.k):
        codes[:, layout.word[node]] |= masks[:, node] << int(layout.shift[node])
    return codes


def unpack_all(layout: Layout, codes: Array) -> Array:
    """Return the masks of each row of codes."""
    widths = layout.color_bits + layout.link_bits * np.arange(layout.k)
    return np.ascontiguousarray(codes[:, layout.word] >> layout.shift & (1 << widths) - 1)


@step
def offset(layout: Layout, node: int) -> int:
    """Return where in a mask the link from `node` begins."""
    return layout.color_bits + node * layout.link_bits


@step
def link_from(layout: Layout, mask: int, node: int) -> int:
    """Return the link from `node` to the owner of a mask."""
    return mask >> offset(layout, node) & (1 << layout.link_bits) - 1


@step
def first_link(layout: Layout, links: int) -> tuple[int, int, int]:
    """Split a mask without a colour into its first linked node, that link, and the other links."""
    node = np.int64(layout.field[lowest_bit(links)])
    link = link_from(layout, links, node)
    return node, link, links ^ link << offset(layout, node)


@step
def color_of(layout: Layout, mask: int) -> int:
    """Return the colour of the owner of a mask."""
    return mask & (1 << layout.color_bits) - 1


@step
def pack(layout: Layout, masks: Array, size: int, code: Array) -> None:
    """Write the code of the first `size` masks."""
    word = 0
    for node in range(size):
        word = (word if layout.shift[node] else 0) | masks[node] << layout.shift[node]
        code[layout.word[node]] = word


@step
def unpack(layout: Layout, code: Array, size: int, masks: Array) -> None:
    """Write the first `size` masks of a code."""
    for node in range(size):
        masks[node] = (
            code[layout.word[node]] >> layout.shift[node] & (1 << offset(layout, node)) - 1
        )
