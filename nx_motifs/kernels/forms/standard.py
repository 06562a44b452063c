"""The standard order of a pattern's nodes: the one that spells mfinder's id.

The id is the least number that the adjacency matrix spells, row by row. The search keeps an ordered
partition of the nodes. It takes next a node with the least possible row, together with all that
have the same out-neighbours, splits every cell into their non-neighbours and neighbours, and
branches on ties. Of the orders that spell the id, a coloured pattern takes the one whose masks are
least. Both are defined by the pattern alone, so names built on them never change.
"""

from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.forms.canonical import Form, are_twins, fill_rows, make_form, read_edges
from nx_motifs.kernels.jit import kernel, step
from nx_motifs.kernels.layout import Layout, color_of, link_from, offset, unpack
from nx_motifs.kernels.machine import LANES, count_bits, lowest_bit

_UNSET = (1 << 63) - 1


class OrderSearch(NamedTuple):
    """Scratch space. Sets of nodes are bits."""

    form: Form
    out: Array  # node -> its out-neighbours
    into: Array
    cells: Array  # by depth and position: the cell that begins there
    position: Array  # by depth: how many rows are fixed
    choices: Array  # by depth: the nodes left to try
    least: Array  # by position: the least row, or mask, so far
    order: Array  # position -> node


def make_search() -> OrderSearch:
    """Return scratch space for one thread."""
    out, into, position, choices, least, order = np.zeros((6, LANES + 1), np.int64)
    cells = np.zeros((LANES + 1, LANES), np.int64)
    return OrderSearch(make_form(), out, into, cells, position, choices, least, order)


@step
def _read(layout: Layout, search: OrderSearch, code: Array) -> None:
    form = search.form
    unpack(layout, code, layout.k, form.masks)
    read_edges(layout, form, np.int64(0), layout.k)
    for node in range(layout.k):
        search.out[node], search.into[node], search.least[node] = 0, 0, _UNSET
    for i in range(form.edges_before[layout.k]):
        edge = form.edges[i]
        forward, backward = edge.link % layout.base > 0, edge.back % layout.base > 0
        search.out[edge.tail] |= forward << edge.head
        search.into[edge.head] |= forward << edge.tail
        search.out[edge.head] |= backward << edge.tail
        search.into[edge.tail] |= backward << edge.head


@step
def _keeps_up(least: Array, k: int, position: int, value: int) -> bool:
    """Tell whether a value is no worse than the best at its position, and record a better one."""
    if value < least[position]:
        least[position] = value
        for later in range(position + 1, k):
            least[later] = _UNSET
    return value == least[position]


@step
def _least_row(cells: Array, k: int, neighbours: int) -> int:
    """Return a node's row if its neighbours come last in every cell."""
    row = position = 0
    while position < k:
        cell = cells[position]
        position += count_bits(cell)
        row |= (1 << count_bits(cell & neighbours)) - 1 << k - position
    return row


@step
def _best_choices(search: OrderSearch, k: int, depth: int) -> int:
    rest, least, choices = search.cells[depth, search.position[depth]], _UNSET, 0
    while rest:
        node = lowest_bit(rest)
        row = _least_row(search.cells[depth], k, search.out[node])
        if row <= least:
            choices = (choices if row == least else 0) | rest & -rest
            least = row
        rest &= rest - 1
    return choices if _keeps_up(search.least, k, search.position[depth], least) else 0


@step
def _take_group(search: OrderSearch, k: int, depth: int) -> int:
    """Remove a node from the choices, with its like. Return those with its out-neighbours."""
    node = np.int64(lowest_bit(search.choices[depth]))
    group = 0
    out, into = search.out, search.into
    for other in range(k):
        both = 1 << node | 1 << other
        differ = out[node] ^ out[other] | into[node] ^ into[other]
        if out[node] == out[other]:
            group |= 1 << other
        elif differ == both and out[node] & into[node] & both:  # twins that are linked
            search.choices[depth] &= ~(1 << other)
    search.choices[depth] &= ~group
    return group & search.cells[depth, search.position[depth]]


@step
def _split(search: OrderSearch, k: int, depth: int, group: int) -> None:
    """Write the next partition: the group first in its cell, and its neighbours last in theirs."""
    neighbours = search.out[lowest_bit(group)]
    position = 0
    while position < k:
        cell = search.cells[depth, position]
        for part in (cell & group, cell & ~group & ~neighbours, cell & neighbours):
            if part:
                search.cells[depth + 1, position] = part
                position += count_bits(part)
    search.position[depth + 1] = search.position[depth] + count_bits(group)


@step
def _order_shape(search: OrderSearch, k: int, places: Array) -> None:
    search.cells[0, 0], search.position[0] = (1 << k) - 1, 0
    depth = np.int64(0)
    fresh = True
    while depth >= 0:
        if fresh:
            search.choices[depth], fresh = _best_choices(search, k, depth), False
        if not search.choices[depth]:
            depth -= 1
            continue
        _split(search, k, depth, _take_group(search, k, depth))
        begin, end = search.position[depth], search.position[depth + 1]
        for position in range(begin + 1, end):
            _keeps_up(search.least, k, position, search.least[begin])
        if end < k:
            depth, fresh = depth + 1, True
            continue
        position = 0
        while position < k:
            cell = search.cells[depth + 1, position]
            while cell:
                places[lowest_bit(cell)] = position
                position, cell = position + 1, cell & cell - 1


@kernel
def order_shapes(
    layout: Layout, search: OrderSearch, codes: Array, rows: Array, places: Array
) -> None:
    """Write each pattern's least adjacency rows, and where its nodes go to spell them."""
    for i in range(len(codes)):
        _read(layout, search, codes[i])
        _order_shape(search, layout.k, places[i])
        for position in range(layout.k):
            rows[i, position] = search.least[position]


@step
def _mask_at(layout: Layout, search: OrderSearch, rows: Array, position: int, node: int) -> int:
    """Return the mask that a node would have at a position, or -1 if it would change the shape."""
    k = layout.k
    mask = color_of(layout, search.form.rows[node])
    if count_bits(search.out[node]) != count_bits(np.int64(rows[position])):
        return -1
    for earlier in range(position):
        other = search.order[earlier]
        wanted = (
            np.int64(rows[position]) >> k - 1 - earlier,
            np.int64(rows[earlier]) >> k - 1 - position,
        )
        differ = wanted[0] ^ search.out[node] >> other | wanted[1] ^ search.into[node] >> other
        if other == node or differ & 1:
            return -1
        mask |= link_from(layout, search.form.rows[node], other) << offset(layout, earlier)
    return mask


@step
def _is_worse(trial: Array, least: Array, size: int) -> bool:
    for position in range(size):
        if trial[position] != least[position]:
            return trial[position] > least[position]
    return False


@kernel
def order_colors(
    layout: Layout, search: OrderSearch, codes: Array, rows: Array, places: Array
) -> None:
    """Of the orders that spell `rows`, write the one with the least masks."""
    k, form = layout.k, search.form
    for i in range(len(codes)):
        _read(layout, search, codes[i])
        fill_rows(layout, form, k)
        position, search.choices[0] = np.int64(0), (1 << k) - 1
        while position >= 0:
            if not search.choices[position]:
                position -= 1
                continue
            search.order[position] = node = np.int64(lowest_bit(search.choices[position]))
            search.choices[position] &= ~(1 << node)
            form.trial[position] = mask = _mask_at(layout, search, rows[i], position, node)
            if mask < 0 or _is_worse(form.trial, search.least, position + 1):
                continue
            for other in range(k):
                if are_twins(layout, form.rows, node, other):
                    search.choices[position] &= ~(1 << other)
            if position < k - 1:
                position += 1
                search.choices[position] = (1 << k) - 1
                continue
            for place in range(k):
                search.least[place], places[i, search.order[place]] = form.trial[place], place
