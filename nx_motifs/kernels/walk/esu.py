"""ESU: a walk that meets each connected set of nodes once, and can list all of them or a sample.

The nodes on the stack are the *prefix*. Every node carries its mask, the links from the prefix to
it, which is kept up to date as nodes come and go. A node is *outer* until the prefix first touches
it. It then joins the list of candidates, and is `dead` to every deeper level that would add it
again. A node that stands for several twins stays the first candidate until all are taken, and a
prefix's weight is the number of node sets that it stands for.

All state is in arrays, so a kernel can return after any step and go on later. Several walks share
the work by taking turns among the branches at one level, however deep a hub's work lies. A walk
may also leave out branches at random, or visit only the prefixes that a list of paths leads to.
"""

from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.graph import Graph, degree, link_between
from nx_motifs.kernels.hashing import draw, failures, uniform
from nx_motifs.kernels.jit import SLICE, kernel, record, step
from nx_motifs.kernels.layout import Layout, code_words, offset, pack
from nx_motifs.kernels.machine import LANES, times, wrap_add

DONE, PAUSED, FULL, OVERFLOW = range(4)  # why a kernel returned
_LEVEL = record(
    "at",  # the position in `candidates` of the branch being followed
    "end",  # of this level's candidates
    "node",  # the prefix's node at this level
    "mask",  # that node's links to the earlier ones
    "copy_number",  # which of its twins it is, from 1
    "weight",  # how many node sets the prefix above this level stands for
    "random_state",  # of the stream that picks the sampled branches
)
_STATE = record(
    "depth",  # the size of the prefix
    "pending",  # whether the prefix is still to be tallied, once there is room
    "room_needed",  # in keys, for that prefix
    "unit",  # the number of the independent part of a sample
    "split",  # this and the next two: see `Share`
    "parts",
    "branches_to_skip",
    "sampled",  # the first level at which branches are left out
    "path",  # the row of the next prefix, if they are listed
    "steps",  # what its tallies have cost since the caller last set this to 0
)

_NO_PATHS = np.zeros((0, 0), np.uint32)
_NO_WEIGHTS = np.zeros(0, np.int64)


class Walk(NamedTuple):
    """Where a walk stands."""

    masks: Array  # by node
    kinds: Array  # by node: its colour while it is outer
    candidates: Array  # all nodes, as roots; then the root; then the others, in order of arrival
    levels: Array
    chances: Array  # by level: the probability of following a branch
    paths: Array  # by prefix, in the walk's order, and level: a position in `candidates`
    weights: Array  # by prefix: what its occurrences count for. If there is none, all are visited.
    state: Array


class Share(NamedTuple):
    """Every `parts`-th branch at level `split`, beginning with number `part`."""

    split: int = 0
    parts: int = 1
    part: int = 0


def make_walk(
    graph: Graph, layout: Layout, share: Share, chances: Array | None = None, seed: int = 0
) -> Walk:
    """Return a walk at its start. With `chances`, which must be 1 at level 0, it samples."""
    n = len(graph.colors)
    levels = np.zeros(LANES + 1, _LEVEL)
    state = np.zeros(1, _STATE)
    every = np.ones(LANES + 1)
    levels[0] = 0, n, 0, 0, 0, 1, seed
    state[0] = 0, 0, 0, 0, *share, len(every), 0, 0
    if chances is not None and chances.min() < 1:
        every[: len(chances)] = chances
        state["sampled"] = np.argmax(chances < 1)
    candidates = np.arange(2 * n + 2, dtype=np.uint32)
    masks, kinds = graph.colors.astype(np.int64), graph.colors.astype(np.uint32)
    return Walk(masks, kinds, candidates, levels, every, _NO_PATHS, _NO_WEIGHTS, state)


def walk_along(graph: Graph, layout: Layout, paths: Array, weights: Array) -> Walk:
    """Return a walk that visits one or more prefixes alone. Twins must not be merged."""
    walk = make_walk(graph, layout, Share())._replace(paths=paths, weights=weights)
    walk.levels["at"][0] = root = paths[0, 0]
    walk.kinds[:root] = layout.n_colors
    return walk


@step
def dead(layout: Layout) -> int:
    """Return the kind of the nodes that can no longer join the prefix."""
    return layout.n_colors


@step
def one_more(weight: int, left: int, taken: int) -> int:
    """Turn a multiple of C(c, taken - 1) into the same multiple of C(c, taken)."""
    whole = times(weight // taken, left)
    return -1 if weight < 0 or whole < 0 else wrap_add(whole, weight % taken * left // taken)


@step
def skip_ahead(walk: Walk, depth: int) -> None:
    """Pass over the branches of a level that the sample leaves out."""
    if walk.chances[depth] < 1:
        walk.levels[depth].random_state, word = draw(walk.levels[depth].random_state)
        walk.levels[depth].at += failures(word, walk.chances[depth])


@step
def _stream_below(walk: Walk, depth: int, node: int) -> int:
    """Return the state of the stream that samples the branches below a node."""
    return draw(walk.levels[depth].random_state ^ draw(node)[1])[1]


@step
def _is_barren(graph: Graph, walk: Walk, depth: int, node: int) -> bool:
    """Tell, without reading a node's row, that the sample leaves out all branches below it."""
    if not depth or walk.chances[depth + 1] == 1:
        return False
    word = draw(_stream_below(walk, depth, node))[1]
    at_most = walk.levels[depth].end - walk.levels[depth].at + degree(graph, node)
    # Then there are at least so many `failures`, by Bernoulli's inequality.
    return uniform(word) < 1 - walk.chances[depth + 1] * at_most


@step
def _follow_path(layout: Layout, walk: Walk, depth: int) -> None:
    """Move a level on to the next listed prefix, or to its end if that is not below it."""
    level, row = walk.levels[np.uint64(depth)], walk.state[0].path
    if depth == walk.paths.shape[1]:
        level.weight = walk.weights[row]
        walk.state[0].path += 1
        return
    is_below = row < len(walk.weights)
    for above in range(depth * is_below):
        is_below &= walk.paths[row, above] == walk.levels[np.uint64(above)].at
    at = np.int64(walk.paths[row, depth]) if is_below else level.end
    for root in range(level.at, at if depth == 0 else 0):
        walk.kinds[np.uint64(root)] = dead(layout)
    level.at = at


@step
def begin_unit(walk: Walk, depth: int) -> None:
    """Count the branches at the first sampled level: they are independent of each other."""
    walk.state[0].unit += depth == walk.state[0].sampled


@step
def push(graph: Graph, layout: Layout, walk: Walk, depth: int, node: int) -> None:
    """Add a node to a prefix of `depth` nodes."""
    level, below = walk.levels[depth], walk.levels[depth + 1]
    at, end, copy = level.at, level.end, 1
    if depth == 0:
        at, end = end, end + 1
        walk.candidates[at] = node
    elif walk.levels[depth - 1].node == node:
        copy = walk.levels[depth - 1].copy_number + 1
    level.node, level.mask, level.copy_number = node, walk.masks[node], copy
    left = graph.copies[node] - copy + 1
    if copy == 1:
        below.weight = times(level.weight, left)
    else:
        below.weight = one_more(level.weight, left, copy)
    shift = offset(layout, depth)
    gone = dead(layout)
    for arc in range(graph.offsets[node], graph.offsets[node + 1]):
        target = graph.targets[arc]
        walk.candidates[np.uint64(end)] = target
        end += walk.kinds[target] < gone
        walk.kinds[target] = gone
        walk.masks[target] |= np.int64(graph.links[arc]) << shift
    below.at, below.end = at + (left == 1), end
    if walk.state[0].sampled <= LANES:
        begin_unit(walk, depth)
        below.random_state = _stream_below(walk, depth, node)
        skip_ahead(walk, depth + 1)


@step
def pop(graph: Graph, layout: Layout, walk: Walk, depth: int) -> None:
    """Take the last node off a prefix, which leaves it `depth` nodes."""
    node = walk.levels[depth].node
    keep = (1 << offset(layout, depth)) - 1
    for arc in range(graph.offsets[node], graph.offsets[node + 1]):
        walk.masks[graph.targets[arc]] &= keep
    for i in range(walk.levels[depth].end + (depth == 0), walk.levels[depth + 1].end):
        target = walk.candidates[np.uint64(i)]
        walk.kinds[target] = graph.colors[target]


@step
def advance(graph: Graph, layout: Layout, walk: Walk, size: int) -> int:
    """Go to the next prefix of at most `size` nodes. Return its size, or 0 at the end."""
    depth = walk.state[0].depth
    while True:
        if depth == size or walk.levels[depth].at >= walk.levels[depth].end:
            if depth == 0:
                break
            depth -= 1
            pop(graph, layout, walk, depth)
        else:
            node = np.int64(walk.candidates[walk.levels[depth].at])
            walk.kinds[node] = dead(layout)
            mine = True
            if depth == walk.state[0].split:
                mine = walk.state[0].branches_to_skip == 0
                walk.state[0].branches_to_skip += walk.state[0].parts * mine - 1
            if mine and not _is_barren(graph, walk, depth, node):
                push(graph, layout, walk, depth, node)
                depth += 1
                if len(walk.weights):
                    _follow_path(layout, walk, depth)
                break
        walk.levels[depth].at += 1
        skip_ahead(walk, depth)
        if len(walk.weights):
            _follow_path(layout, walk, depth)
    walk.state[0].depth = depth
    return depth


@step
def effort(graph: Graph, walk: Walk, depth: int) -> int:
    """Return about how much work the last step was, in arcs."""
    node = walk.levels[depth - 1].node
    return 16 + np.int64(graph.offsets[node + 1] - graph.offsets[node])


@kernel
def count_branches(graph: Graph, layout: Layout, walk: Walk, size: int, total: Array) -> int:
    """Add to `total` the number of prefixes of ``size + 1`` nodes below those that are met."""
    work = 0
    while work < SLICE:
        depth = advance(graph, layout, walk, size)
        if depth == 0:
            return DONE
        work += effort(graph, walk, depth)
        if depth == size:
            total[0] += walk.levels[depth].end - walk.levels[depth].at
    return PAUSED


class Listing(NamedTuple):
    """A batch of occurrences."""

    nodes: Array
    codes: Array  # with the nodes in the order of `nodes`
    units: Array  # equal for occurrences that were not sampled independently
    masks: Array  # scratch
    used: Array  # one number


def make_listing(layout: Layout, capacity: int) -> Listing:
    """Return an empty batch."""
    nodes = np.empty((capacity, layout.k), np.uint32)
    codes = np.empty((capacity, code_words(layout)), np.int64)
    units = np.empty(capacity, np.int64)
    masks = np.zeros(layout.k, np.int64)
    return Listing(nodes, codes, units, masks, np.zeros(1, np.int64))


@kernel
def list_occurrences(graph: Graph, layout: Layout, walk: Walk, out: Listing) -> int:
    """Add the walk's next occurrences to a batch. Twins must not be merged."""
    done, last = 0, layout.k - 1
    level = walk.levels[last]
    while done < SLICE:
        if walk.state[0].depth < last or level.at >= level.end:
            depth = advance(graph, layout, walk, last)
            if depth == 0:
                return DONE
            done += effort(graph, walk, depth)
            continue
        row = out.used[0]
        if row == len(out.nodes):
            return FULL
        level.node = walk.candidates[level.at]
        level.mask = walk.masks[level.node]
        for position in range(layout.k):
            out.nodes[row, position] = walk.levels[position].node
            out.masks[position] = walk.levels[position].mask
        pack(layout, out.masks, layout.k, out.codes[row])
        begin_unit(walk, last)
        out.units[row], out.used[0] = walk.state[0].unit, row + 1
        level.at += 1
        skip_ahead(walk, last)
    return PAUSED


@kernel
def spell_sets(graph: Graph, layout: Layout, nodes: Array, masks: Array, codes: Array) -> None:
    """Write the code of the subgraph that each row of nodes induces."""
    for row in range(len(nodes)):
        for v in range(layout.k):
            masks[v] = graph.colors[nodes[row, v]]
            for u in range(v):
                link = link_between(graph, np.int64(nodes[row, u]), np.int64(nodes[row, v]))
                masks[v] |= link << offset(layout, u)
        pack(layout, masks, layout.k, codes[row])
