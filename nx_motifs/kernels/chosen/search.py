"""The occurrences of one pattern, by backtracking with marks.

A *route* takes the pattern's *core* in an order in which each role is linked to an earlier one. The
other roles are the *fringe*. They ask nothing of each other, so their choices are counted, by
inclusion and exclusion, from how many nodes would do for each set of their classes.

Each node of the graph has a word of *marks*, with a field for each role: the number of reasons why
it cannot play that role. To place a node is to add to the marks of its neighbours. What it means
to the nodes that are not its neighbours is the same for all, and is kept in a level's `offset`.
So one test of one word tells whether a candidate suits all nodes before it.

Roles that are alike are matched in rising or falling order, which leaves one match of each
(Grochow and Kellis, 2007). On a *ranked* route the root is the occurrence's node of highest degree,
so no hub's row is read for each of its leaves.
"""

from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.graph import Graph, degree, first_arc_from
from nx_motifs.kernels.hashing import draw, uniform
from nx_motifs.kernels.jit import SLICE, kernel, record, step
from nx_motifs.kernels.layout import Record
from nx_motifs.kernels.machine import lowest_bit, wrap_add, wrap_mul

MOST_CLASSES = 5  # The fringe has at most so many classes. Their fields come first in a word.
CLASS_BITS = 6  # five for the reasons, and one that a carry sets unless there are none
_ONES = sum(1 << CLASS_BITS * i for i in range(MOST_CLASSES))
_GATHER = sum(1 << (CLASS_BITS - 1) * i for i in range(MOST_CLASSES))
_GATHERED_AT = (CLASS_BITS - 1) * MOST_CLASSES
_VISIT = 12  # Placing a node costs as much as reading so many arcs.
LEVEL = record(
    "field",  # the bits of a word that speak of this role
    "offset",  # what the earlier levels add to every node's marks
    "own",  # what a node that is placed here adds to its own
    "anchors",  # a bit for each earlier level that it must be linked to
    "above",  # an earlier level whose node must have a smaller number, or -1
    "below",  # or a greater one
    "limit",  # the number of nodes whose degree is high enough
)
FACTOR = record("classes", "size", "weight")  # The last factor of each term has a weight.
STATE = record("depth", "low", "high", "steps", "is_too_large")


class Route(NamedTuple):
    """The tables of one route through one graph."""

    is_ranked: bool
    n_classes: int
    levels: Array
    changes: Array  # by level and link: what a neighbour's marks gain
    kept: Array  # by level and link: the classes for which that node may still do
    sizes: Array  # by class: its number of roles
    factors: Array
    binomials: Array  # modulo 2**64
    rough: Array  # the same as floats


class Searcher(NamedTuple):
    """Where a search stands. It takes every `stride`-th choice of the level `split`."""

    split: int
    stride: int
    part: int
    roots: Array
    marks: Array
    able: Array  # by level and set of classes: the nodes that would do for just those
    at: Array
    end: Array
    nodes: Array
    sums: Array  # by level: what was found below its node
    state: Array


class Outputs(NamedTuple):
    """Where a search puts what it finds, beside the total. Any of them may be empty."""

    columns: Array  # by two levels: where the arc between them is credited; by one, its node; or -1
    by_node: Array
    by_arc: Array
    matches: Array


def make_searcher(
    route: Route, roots: Array, marks: Array, able: Array, share: tuple[int, int, int]
) -> Searcher:
    """Return a search at its start. `share` is the split, the stride and the part."""
    split, _, part = share
    at, end, nodes, sums = np.zeros((4, len(route.levels)), np.int64)
    at[0], end[0] = 0 if split else part, len(roots)
    by_level = np.zeros((len(route.levels) + 1, len(able)), np.int64)
    by_level[0] = able
    return Searcher(*share, roots, marks, by_level, at, end, nodes, sums, np.zeros(1, STATE))


@step
def _classes_of(word: int) -> int:
    """Return a bit for each class whose field is 0. Those past the last class mean nothing."""
    is_zero = ~(word + (31 * _ONES)) & (32 * _ONES)
    return is_zero * _GATHER >> _GATHERED_AT & 31


@step
def _row(graph: Graph, route: Route, searcher: Searcher, node: int) -> tuple[int, int]:
    """Return the part of a node's row that can be in an occurrence."""
    begin = np.int64(graph.offsets[np.uint64(node)])
    if route.is_ranked:
        begin = first_arc_from(graph, node, searcher.nodes[0] + 1)
    return begin, np.int64(graph.offsets[np.uint64(node + 1)])


@step
def _mark(graph: Graph, route: Route, searcher: Searcher, depth: int, sign: int) -> int:
    """Add or take back the marks of a level's node, and return the steps."""
    node = searcher.nodes[depth]
    begin, end = _row(graph, route, searcher, node)
    marks, changes = searcher.marks, route.changes[depth]
    for arc in range(np.uint64(begin), np.uint64(end)):
        marks[graph.targets[arc]] += sign * changes[graph.links[arc]]
    marks[node] += sign * route.levels[depth].own
    return end - begin


@step
def _narrow_classes(graph: Graph, route: Route, searcher: Searcher, depth: int) -> int:
    """Count the nodes that would do for the fringe once a level's node is placed."""
    node, offset = searcher.nodes[depth], route.levels[depth].offset
    begin, end = _row(graph, route, searcher, node)
    marks, kept = searcher.marks, route.kept[depth]
    before, after = searcher.able[depth], searcher.able[depth + 1]
    usual = np.int64(kept[0])
    if route.n_classes == 1:  # One count needs no table.
        count = (before[1] - (marks[node] + offset & 31 == 0)) * usual
        for arc in range(np.uint64(begin), np.uint64(end)):
            is_able = marks[graph.targets[arc]] + offset & 31 == 0
            count += is_able * (np.int64(kept[graph.links[arc]]) - usual)
        after[1] = count
        return end - begin
    for classes in range(len(after)):
        after[classes] = 0
    for classes in range(len(after)):
        after[classes & usual] += before[classes]
    after[_classes_of(marks[node] + offset) & usual] -= 1
    for arc in range(np.uint64(begin), np.uint64(end)):
        classes = _classes_of(marks[graph.targets[arc]] + offset)
        after[np.uint64(classes & usual)] -= 1
        after[np.uint64(classes & np.int64(kept[graph.links[arc]]))] += 1
    return 2 * (end - begin + len(after))


@step
def _choices_of_fringe(route: Route, able: Array) -> int:
    """Return the ways to choose distinct nodes for the fringe, or -1 if they may pass 2**63."""
    bound = 1.0
    for one in range(route.n_classes):
        bit = 1 << one
        for low in range(0, len(able), 2 * bit):  # From "just these classes" to "at least".
            for classes in range(np.uint64(low), np.uint64(low + bit)):
                able[classes] += able[classes + np.uint64(bit)]
    for one in range(route.n_classes):
        bound *= route.rough[np.uint64(able[1 << one]), np.uint64(route.sizes[one])]
    if bound == 0 or bound >= 1.8e19:
        return -1 if bound else 0
    total, product = 0, 1
    for factor in route.factors:
        nodes = np.uint64(able[np.uint64(factor.classes)])
        product = wrap_mul(product, route.binomials[nodes, np.uint64(factor.size)])
        total = wrap_add(total, wrap_mul(product, factor.weight))
        product = 1 if factor.weight else product
    return total


@step
def _open_level(graph: Graph, route: Route, searcher: Searcher, depth: int) -> int:
    """Take a level's candidates from the shortest row that holds them all. Return how many."""
    level, nodes = route.levels[depth], searcher.nodes
    anchor, anchors = -1, level.anchors
    while anchors:
        anchor = max(anchor, nodes[lowest_bit(anchors)])
        anchors &= anchors - 1
    least = nodes[0] + 1 if route.is_ranked else 0
    least = max(least, nodes[level.above] + 1) if level.above >= 0 else least
    limit = min(level.limit, nodes[level.below]) if level.below >= 0 else level.limit
    begin, end = np.int64(graph.offsets[anchor]), np.int64(graph.offsets[anchor + 1])
    if least:
        begin = first_arc_from(graph, anchor, least)
    if graph.targets[end - 1] >= limit:
        end = first_arc_from(graph, anchor, limit)
    searcher.at[depth], searcher.end[depth] = begin, end
    return max(end - begin, 0)


@step
def _suits(searcher: Searcher, level: Record, node: int) -> bool:
    return searcher.marks[np.uint64(node)] + level.offset & level.field == 0


@step
def _next_node(graph: Graph, route: Route, searcher: Searcher, depth: int) -> int:
    """Return a level's next candidate that suits it, or -1."""
    at, end = searcher.at[depth], searcher.end[depth]
    if not depth:
        searcher.at[0] += 1 if searcher.split else searcher.stride
        return np.int64(searcher.roots[at]) if at < end else -1
    level = route.levels[depth]
    while at < end:
        node = np.int64(graph.targets[np.uint64(at)])
        at += 1
        if _suits(searcher, level, node) and (
            depth != searcher.split or at % searcher.stride == searcher.part
        ):
            searcher.at[depth] = at
            return node
    return -1


@step
def _credit(graph: Graph, searcher: Searcher, out: Outputs, depth: int, amount: int) -> None:
    """Give what was found below a level's node to that node, and to its arcs to earlier ones."""
    node = searcher.nodes[depth]
    if out.columns[depth, depth] >= 0:
        out.by_node[node, out.columns[depth, depth]] += amount
    for earlier in range(depth if len(out.by_arc) else 0):
        other = searcher.nodes[earlier]
        if out.columns[depth, earlier] >= 0:
            out.by_arc[first_arc_from(graph, node, other), out.columns[depth, earlier]] += amount
        if out.columns[earlier, depth] >= 0:
            out.by_arc[first_arc_from(graph, other, node), out.columns[earlier, depth]] += amount
    if depth:
        searcher.sums[depth - 1] += amount


@kernel
def search(graph: Graph, route: Route, searcher: Searcher, out: Outputs) -> int:
    """Go on for a while, or until the `matches` are full. Return how many of those it wrote.

    The count of this turn is ``state.low + 2**32 * state.high``. At depth -1 the search is done.
    """
    state = searcher.state[0]
    depth, last = state.depth, len(route.levels) - 1
    steps = low = high = found = 0
    while depth >= 0 and steps < SLICE and (found < len(out.matches) or not found):
        node = _next_node(graph, route, searcher, depth)
        steps += _VISIT
        if node < 0:
            depth -= 1
            if depth < 0:
                break
            steps += _mark(graph, route, searcher, depth, -1)
            amount = searcher.sums[depth]
        else:
            searcher.nodes[depth] = node
            if route.n_classes:
                steps += _narrow_classes(graph, route, searcher, depth)
            if depth < last:
                steps += _mark(graph, route, searcher, depth, 1)
                searcher.sums[depth] = 0
                depth += 1
                steps += _open_level(graph, route, searcher, depth)
                continue
            amount = _choices_of_fringe(route, searcher.able[last + 1]) if route.n_classes else 1
            steps += len(route.factors)
            state.is_too_large |= amount < 0
            low += amount & 0xFFFFFFFF
            high += amount >> 32
            if len(out.matches):
                for position in range(last + 1):
                    out.matches[found, position] = searcher.nodes[position]
                found += 1
        if amount and len(out.columns):
            _credit(graph, searcher, out, depth, amount)
    state.depth, state.low, state.high, state.steps = depth, low, high, steps
    return found


@kernel
def probe(graph: Graph, route: Route, searcher: Searcher, most_steps: int, out: Array) -> int:
    """Estimate the steps below each of the `roots`, until so many are spent. Return for how many.

    A probe follows one candidate at each level, drawn by degree, and stands for all (Knuth, 1975).
    """
    last = len(route.levels) - 1
    passes = min(route.n_classes, 2)  # over a row, to narrow the classes
    at_a_leaf = _VISIT + len(route.factors) + (passes == 2) * 2 * searcher.able.shape[1]
    state = spent = done = 0
    while done < len(out) and spent < most_steps:
        searcher.nodes[0] = searcher.roots[done]
        weight, depth = 1.0, 0
        if not last:
            out[done] = at_a_leaf + passes * degree(graph, searcher.nodes[0])
        while depth < last and weight:
            arcs = _mark(graph, route, searcher, depth, 1)
            depth += 1
            candidates = _open_level(graph, route, searcher, depth)
            out[done] += weight * (2 * _VISIT + (2 + passes) * arcs + candidates)
            spent += 4 * _VISIT + 2 * arcs + candidates
            degrees = suitable = 0
            for arc in range(searcher.at[depth], searcher.end[depth]):
                node = np.int64(graph.targets[arc])
                if _suits(searcher, route.levels[depth], node):
                    suitable += 1
                    degrees += degree(graph, node)
                    state, word = draw(state)
                    if uniform(word) * degrees <= degree(graph, node):
                        searcher.nodes[depth] = node
            spent += 3 * suitable
            if depth == last:
                out[done] += weight * (suitable * at_a_leaf + passes * degrees)
            weight *= degrees / degree(graph, searcher.nodes[depth]) if degrees else 0.0
        for level in range(depth):
            _mark(graph, route, searcher, level, -1)
        done += 1
    return done
