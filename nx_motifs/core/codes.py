"""Batches of patterns as codes: their canonical form, and their standard order."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array, batches
from nx_motifs.graphs.palette import Color, Palette
from nx_motifs.kernels.forms.canonical import canonize_all, make_form
from nx_motifs.kernels.forms.standard import make_search, order_colors, order_shapes
from nx_motifs.kernels.graph import Edges
from nx_motifs.kernels.layout import MASK_BITS, Layout, make_layout, pack_all, unpack_all

Colors = tuple[Color, ...] | None


class Standard(NamedTuple):
    """Patterns in the order of nodes that spells their ids."""

    rows: Array  # of the adjacency matrix, as bits
    places: Array  # node of the code -> its position


def code_of(layout: Layout, edges: Edges) -> Array:
    """Return the code, as a batch of one, of a graph of `layout.k` nodes."""
    masks = edges.colors.astype(np.int64)
    for u, v, link in zip(*(column.tolist() for column in edges[:3]), strict=True):
        masks[v] |= link << layout.color_bits + u * layout.link_bits
    return pack_all(layout, masks[None])


def canonical(layout: Layout, codes: Array, with_nodes: bool = False) -> tuple[Array, Array, Array]:
    """Return canonical codes. `with_nodes` adds each node's place and its orbit's least node."""
    codes = np.array(codes, order="C")
    form = make_form()
    places, orbits = np.zeros((2, len(codes) * with_nodes, layout.k), np.uint8)
    for part in batches(len(codes), 1 << 16):
        canonize_all(layout, form, codes[part], places[part], orbits[part])
    return codes, places, orbits


def _with_marks(layout: Layout) -> Layout:
    """Return a layout in which each colour of a node may bear one of two marks."""
    directed = len(layout.reverse) > layout.base
    marked = make_layout(layout.k, directed, 3 * layout.n_colors, layout.base - 1)
    if marked.color_bits + layout.k * layout.link_bits > MASK_BITS:
        raise ValueError(
            f"there are too many colours for the orbits of edges at k = {layout.k}; "
            "merge colours or lower k"
        )
    return marked


def pair_orbits(layout: Layout, codes: Array) -> Array:
    """Return for each code and linked pair (u, v), as ``u * k + v``, the least pair of its orbit.

    Two pairs are of one orbit if marking their ends gives the same pattern.
    """
    k = layout.k
    least = np.tile(np.arange(k * k), (len(codes), 1))
    symmetric = np.flatnonzero((canonical(layout, codes, True)[2] != np.arange(k)).any(axis=1))
    colors, links = link_matrices(layout, codes[symmetric])
    which, u, v = links.nonzero()
    marked = _with_marks(layout)
    masks = unpack_all(layout, codes[symmetric]) >> layout.color_bits << marked.color_bits
    masks = (masks + colors)[which]
    masks[np.arange(len(which)), u] += layout.n_colors
    masks[np.arange(len(which)), v] += 2 * layout.n_colors
    keys = np.column_stack([which, canonical(marked, pack_all(marked, masks))[0]])
    _, first, orbit = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    least[symmetric[which], u * k + v] = (u * k + v)[first][orbit.ravel()]
    return least


def standardize(palette: Palette, layout: Layout, codes: Array) -> Standard:
    """Find the standard order of each pattern."""
    shape = (len(codes), layout.k)
    search = make_search()
    rows, places = np.zeros(shape, np.uint16), np.zeros(shape, np.uint8)
    for part in batches(len(codes), 1 << 19 - layout.k // 2 * 3 // 2):
        some = np.array(codes[part], order="C")
        order_shapes(layout, search, some, rows[part], places[part])
        if palette.colored:
            order_colors(layout, search, some, rows[part], places[part])
    return Standard(rows, places)


def ids(rows: Array) -> Array:
    """Return the numbers that rows spell: int64 up to k = 8, and Python integers past it."""
    k = rows.shape[1]
    numbers = np.zeros(len(rows), np.int64 if k <= 8 else object)
    for some in batches(k, 8 if k <= 8 else 63 // k):
        word = np.zeros(len(rows), np.int64)
        for row in rows.T[some]:
            word = word << k | row
        numbers = numbers << k * (some.stop - some.start) | word.astype(numbers.dtype)
    return numbers


def link_matrices(layout: Layout, codes: Array) -> tuple[Array, Array]:
    """Return each code's node colours, and its matrix of links."""
    masks = unpack_all(layout, codes)
    links = np.zeros((len(codes), layout.k, layout.k), np.uint16)
    for v in range(layout.k):
        for u in range(v):
            shifted = masks[:, v] >> layout.color_bits + u * layout.link_bits
            links[:, u, v] = shifted & (1 << layout.link_bits) - 1
            links[:, v, u] = layout.reverse[links[:, u, v]]
    return (masks & (1 << layout.color_bits) - 1).astype(np.uint8), links


def are_connected(layout: Layout, codes: Array) -> Array:
    """Tell for each code whether its graph is connected."""
    linked = link_matrices(layout, codes)[1] > 0
    reached = linked[:, :1] | (np.arange(layout.k) == 0)
    for _ in range(layout.k - 2):
        reached = reached | reached @ linked
    return np.asarray(reached.all(axis=(1, 2)))


def reordered(colors: Array, links: Array, order: Array) -> tuple[Array, Array]:
    """Return patterns' node colours and matrices of links, with each one's nodes in an order."""
    each = np.arange(len(order))[:, None]
    return colors[each, order], links[each[..., None], order[..., None], order[:, None]]


def color_numbers(layout: Layout, codes: Array, places: Array) -> tuple[Array, Array]:
    """Return node colours, and the matrix of arc colours plus one, with nodes at their places."""
    nodes, links = reordered(*link_matrices(layout, codes), np.argsort(places, axis=1))
    return nodes, (links % layout.base).astype(np.uint8)


def color_values(
    palette: Palette, layout: Layout, codes: Array, places: Array
) -> Iterator[tuple[Colors, Colors]]:
    """Yield each pattern's node colours, and its edge colours row by row."""
    nodes, arcs = color_numbers(layout, codes, places)
    arcs = (arcs if palette.directed else np.triu(arcs)).reshape(len(codes), layout.k**2)
    for node_colors, links in zip(nodes.tolist(), arcs.tolist(), strict=True):
        yield (
            None if palette.nodes is None else tuple(palette.nodes[c] for c in node_colors),
            None if palette.edges is None else tuple(palette.edges[c - 1] for c in links if c),
        )
