"""Drawing prefixes of the walk, each with a known chance that follows what hangs below it.

The chance wanted for a prefix is a guess at the occurrences below it, times a rate for its level. A
second rate multiplies the guess and a *boost* for cycles and for rare links and colours, which rare
patterns need. A branch is followed with the chance that leads from its parent's to its own. A poor
guess adds to the variance, and never to the bias.

The chances of a level's branches are laid end to end, and one point falls at random in each unit of
that line. So the sample is spread evenly over the graph. The first branch on a prefix's way that
was not certain is its *unit*; units are dealt in turn into groups, whose spread tells the error.
"""

from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.graph import Graph, degree, degrees
from nx_motifs.kernels.hashing import GOLDEN, draw, uniform
from nx_motifs.kernels.jit import SLICE, kernel, record, step
from nx_motifs.kernels.layout import Layout, color_of, first_link
from nx_motifs.kernels.machine import LANES, shift_down, wrap_mul
from nx_motifs.kernels.walk.esu import DONE, FULL, PAUSED, Walk, dead, pop, push
from nx_motifs.kernels.walk.tally import tally_steps

GROUPS = 32
CERTAIN = GROUPS  # the group of the prefixes that every sample holds
_MASK_BITS = 12
_LEVEL = record(
    "rate",  # of the branches at this level
    "boosted_rate",
    "mass",  # an estimate of the sum of their guesses
    "boosted_mass",
    "gap",  # from the last branch to the next point
    "rest",  # from that point to the end of its unit
    "chance",  # this and the next three: of the prefix above this level
    "weight",  # how many prefixes it stands for
    "boost",
    "group",
    "arcs",  # that lead on from the candidates which are left
    kind=np.float64,
)
DRAWN = np.dtype(
    [
        ("weight", np.float64),
        ("group", np.int64),
        ("steps", np.float64),  # that tallying it takes
    ]
)
_STATE = record(
    "used",  # rows of the result
    "units",  # so far
    "branches",  # below the roots, that have been weighed
    "stamp",  # of the last prefix that was measured
    "random_state",
    "arcs",  # the sum of the later nodes' `onward`
    "squares",  # and of its squares
)


class Tastes(NamedTuple):
    """The factors of a boost."""

    of_link: Array
    of_color: Array
    of_cycle: float


class Drawing(NamedTuple):
    """Where a draw stands, and the prefixes that it has not handed over yet."""

    tastes: Tastes
    onward: Array  # by node: its neighbours after the root
    stamps: Array  # by node, and then by the hash of a mask
    levels: Array
    paths: Array  # by prefix and level: a position in the walk's candidates
    drawn: Array
    state: Array


def make_drawing(graph: Graph, tastes: Tastes, rates: Array, seed: int, capacity: int) -> Drawing:
    """Return a draw at its start, of prefixes that have a node for each pair of `rates`."""
    onward = degrees(graph)
    levels = np.zeros(LANES + 1, _LEVEL)
    levels["rate"][: len(rates)], levels["boosted_rate"][: len(rates)] = rates.T
    levels["gap"] = np.random.default_rng(seed).random(len(levels))
    levels["rest"] = 1 - levels["gap"]
    for field, value in {"chance": 1, "weight": 1, "boost": 1, "group": CERTAIN}.items():
        levels[field][0] = value
    return Drawing(
        tastes,
        onward,
        stamps=np.zeros(len(onward) + (1 << _MASK_BITS), np.int64),
        levels=levels,
        paths=np.empty((capacity, len(rates)), np.uint32),
        drawn=np.empty(capacity, DRAWN),
        state=np.array([(0, 0, 0, 0, seed, onward.sum(), onward @ onward)], _STATE),
    )


@step
def _remove_root(graph: Graph, layout: Layout, walk: Walk, work: Drawing, root: int) -> None:
    state = work.state[0]
    walk.kinds[root] = dead(layout)
    state.arcs -= 2 * work.onward[root]
    state.squares -= work.onward[root] ** 2
    for arc in range(graph.offsets[root], graph.offsets[root + 1]):
        target = graph.targets[arc]
        state.squares -= (2 * work.onward[target] - 1) * (np.int64(target) > root)
        work.onward[target] -= 1


@step
def _below(candidates: float, arcs: float, usual: float, nodes: int) -> float:
    """Guess, up to a factor, the ways to add so many nodes. It is Lagrange's count for a tree.

    The candidates have so many onward `arcs`, and a node further off has the `usual` number.
    """
    branching = (arcs / max(candidates, 1.0) + (nodes - 2) * usual) / max(nodes - 1, 1)
    base = candidates + branching * nodes
    ways = candidates
    for _ in range(nodes - 1):
        ways *= base
    return ways


@step
def _boost(layout: Layout, tastes: Tastes, mask: int) -> tuple[float, int]:
    """Return the factor that a node adds to a boost, and its links to the prefix past the root."""
    color = color_of(layout, mask)
    factor = tastes.of_color[np.uint64(color)]
    rest = mask ^ color
    links = 0
    while rest:
        node, link, rest = first_link(layout, rest)
        factor *= tastes.of_link[np.uint64(link)] * (tastes.of_cycle if rest else 1.0)
        links += node > 0
    return factor, links


@step
def _hits(work: Drawing, depth: int, chance: float) -> int:
    """Lay a branch's chance on its level's line, and return how many points fall on it."""
    level = work.levels[np.uint64(depth)]
    level.gap -= chance
    hits = 0
    while level.gap < 0:
        work.state[0].random_state, word = draw(work.state[0].random_state)
        point = uniform(word)
        level.gap += level.rest + point
        level.rest = 1 - point
        hits += 1
    return hits


@step
def _is_followed(
    graph: Graph, layout: Layout, walk: Walk, work: Drawing, depth: int, node: int
) -> bool:
    """Decide on a branch. If it is followed, describe its prefix in the level below."""
    level, below = work.levels[np.uint64(depth)], work.levels[np.uint64(depth + 1)]
    state = work.state[0]
    factor, links = _boost(layout, work.tastes, walk.masks[np.uint64(node)])
    new = max(work.onward[np.uint64(node)] - links, 0) + (graph.copies[np.uint64(node)] > 1)
    branches = walk.levels[np.uint64(depth)]
    old = branches.end - branches.at - 1 if depth else 0
    level.arcs -= work.onward[np.uint64(node)]
    usual = max(state.squares / max(state.arcs, 1) - 1, 0.0)
    arcs = max(level.arcs, 0.0) + new * usual
    guess = _below(float(old + new), arcs, usual, layout.k - depth - 1)
    boost = level.boost * factor
    level.mass += level.weight * guess
    level.boosted_mass += level.weight * guess * boost
    chance = (level.rate + level.boosted_rate * boost) * guess / level.chance
    hits = 1 if chance >= 1 else _hits(work, depth, chance)
    if not hits:
        return False
    chance = min(chance, 1.0)
    below.chance = level.chance * chance
    below.weight = level.weight * hits / chance
    below.boost = boost
    below.group = level.group
    if level.group == CERTAIN and chance < 1:
        below.group = state.units % GROUPS
        state.units += 1
    return True


@step
def _onward_arcs(walk: Walk, work: Drawing, depth: int) -> int:
    arcs = 0
    for i in range(walk.levels[np.uint64(depth)].at, walk.levels[np.uint64(depth)].end):
        arcs += work.onward[walk.candidates[np.uint64(i)]]
    return arcs


@step
def _steps(graph: Graph, layout: Layout, walk: Walk, work: Drawing, size: int) -> float:
    """Return the steps that tallying the walk's prefix takes."""
    work.state[0].stamp = stamp = work.state[0].stamp + 1
    tallied = layout.k - size
    arcs = kinds = 0
    for i in range(walk.levels[np.uint64(size)].at, walk.levels[np.uint64(size)].end):
        node = walk.candidates[np.uint64(i)]
        slot = len(graph.colors) + shift_down(wrap_mul(walk.masks[node], GOLDEN), 64 - _MASK_BITS)
        kinds += work.stamps[np.uint64(slot)] != stamp
        work.stamps[np.uint64(slot)] = stamp
        arcs += degree(graph, np.int64(node))
        for arc in range(graph.offsets[node], graph.offsets[node + np.uint32(tallied == 3)]):
            target = graph.targets[arc]
            is_new = (np.int64(walk.kinds[target]) < dead(layout)) & (work.stamps[target] != stamp)
            work.stamps[target] = stamp
            arcs += degree(graph, np.int64(target)) * is_new
    return tally_steps(tallied, arcs, kinds)


@step
def _record(graph: Graph, layout: Layout, walk: Walk, work: Drawing, size: int) -> int:
    """Write down the walk's prefix. Return a bound on the steps that this took."""
    state, level = work.state[0], work.levels[np.uint64(size)]
    for depth in range(size):
        work.paths[state.used, depth] = walk.levels[np.uint64(depth)].at
    row = work.drawn[state.used]
    row.weight, row.group = level.weight, np.int64(level.group)
    row.steps = _steps(graph, layout, walk, work, size)
    state.used += 1
    return np.int64(min(row.steps, SLICE))


@kernel
def draw_prefixes(graph: Graph, layout: Layout, walk: Walk, work: Drawing) -> int:
    """Go on drawing for a while, and return why it stopped. `FULL` is of the rows of the result."""
    size = work.paths.shape[1]
    depth = walk.state[0].depth
    done = 0
    while done < SLICE and work.state[0].used < len(work.drawn):
        level = walk.levels[np.uint64(depth)]
        if depth == size or level.at >= level.end:
            if depth == 0:
                return DONE
            depth -= 1
            pop(graph, layout, walk, depth)
            walk.levels[np.uint64(depth)].at += 1
            continue
        node = np.int64(walk.candidates[np.uint64(level.at)])
        if depth == 0:
            _remove_root(graph, layout, walk, work, node)
        done += 8
        work.state[0].branches += depth > 0
        if not _is_followed(graph, layout, walk, work, depth, node):
            level.at += 1
            continue
        push(graph, layout, walk, depth, node)
        depth += 1
        work.levels[np.uint64(depth)].arcs = _onward_arcs(walk, work, depth)
        done += degree(graph, node)
        if depth == size:
            done += _record(graph, layout, walk, work, size)
    walk.state[0].depth = depth
    return PAUSED if done >= SLICE else FULL
