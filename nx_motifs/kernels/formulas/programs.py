"""Running a program of nested loops that counts homomorphisms. `engines.plans` writes them.

All numbers are cells of one array. Cell 0 is 0, and cell i holds the node of the i-th loop. A
*table* is a run of cells: one, or one for each node or arc. A table by node inside a loop has a
list of the nodes at which it is not 0, so that it can be swept and cleared in that time.

The outermost loop takes every `stride`-th node from ``cursor[0]``.
"""

from typing import Any, NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.formulas.wedges import ArcTriangles
from nx_motifs.kernels.graph import Graph
from nx_motifs.kernels.jit import SLICE, kernel, record, step
from nx_motifs.kernels.layout import Record

# What an instruction does. The last four sweep their source, and add a product for each node.
BEGIN, REPEAT, NOTHING, ADD_TO_NUMBER, ADD_TO_LISTED, ADD_TO_NODES, ADD_TO_ARCS = range(7)
# The nodes that it takes: a loop's, its neighbours, the apexes of an arc, or those of a list.
NODE, NEIGHBOURS, APEXES, LISTED = range(4)
INSTRUCTION = record(
    "action",
    "source",
    "operand",  # of the source: the cell that holds its node or its arc plus one, or its list
    "target",  # the first cell of a table; or the cell of a loop's node
    "target_list",
    "clears",  # whether the target is first set to 0
    "jump",  # to the other end of a loop
    "weights",  # the first of its factors: those that are the same for all nodes,
    "by_node",  # then those that are looked up by node,
    "by_arc",  # and those by the arc that leads to the node
    "end",
)
FACTOR = record(
    "table",
    "index",  # for a weight, the cell that says where in the table it is
)
MOST_LOOPS = 8


class Machine(NamedTuple):
    """A program, and one thread's memory for it."""

    instructions: Array
    factors: Array
    cells: Array
    lists: Array  # a row for each
    lengths: Array
    arcs: Array  # each arc's own number
    loops: Array  # by the cell of a loop: its position in its source
    counter: Array  # one number: the next instruction


@step
def _source(
    graph: Graph, triangles: ArcTriangles, machine: Machine, order: Record
) -> tuple[Array, Array, int, int]:
    """Return nodes, the arcs that lead to them if there are any, and where both begin and end."""
    if order.source == LISTED:
        listed = np.uint64(order.operand)
        return machine.lists[listed], machine.arcs, 0, machine.lengths[listed]
    at = np.uint64(machine.cells[np.uint64(order.operand)])
    if order.source == APEXES:
        first = triangles.offsets[at - np.uint64(1)]
        return triangles.apex, triangles.onward, first, triangles.offsets[at]
    end = np.int64(graph.offsets[at + np.uint64(1)])
    return graph.targets, machine.arcs, np.int64(graph.offsets[at]), end


@step
def _clear(machine: Machine, order: Record) -> None:
    if order.target_list < 0:
        machine.cells[np.uint64(order.target)] = 0
        return
    listed = np.uint64(order.target_list)
    for i in range(machine.lengths[listed]):
        machine.cells[np.uint64(order.target + machine.lists[listed, np.uint64(i)])] = 0
    machine.lengths[listed] = 0


@step
def _weight(machine: Machine, order: Record) -> int:
    weight = 1
    for i in range(order.weights, order.by_node):
        factor = machine.factors[np.uint64(i)]
        weight *= machine.cells[np.uint64(factor.table + machine.cells[np.uint64(factor.index)])]
    return weight


@step
def _add_at_node(machine: Machine, order: Record, weight: int) -> None:
    node = 0 if order.action == ADD_TO_NUMBER else machine.cells[np.uint64(order.operand)]
    cell = np.uint64(order.target + node)
    if order.action == ADD_TO_LISTED and not machine.cells[cell]:
        machine.lists[order.target_list, machine.lengths[order.target_list]] = node
        machine.lengths[order.target_list] += 1
    machine.cells[cell] += weight


@step
def _sweep_as(
    machine: Machine,
    order: Record,
    weight: int,
    source: Any,
    action: int,
    looks_up: bool,
    has_more: bool,
) -> None:
    nodes, arcs, begin, end = source
    cells = machine.cells
    factors = machine.factors
    target, by_node, by_arc = order.target, order.by_node, order.by_arc
    first = factors[np.uint64(by_node)].table
    listed = machine.lists[np.uint64(max(order.target_list, 0))]
    total = machine.lengths[np.uint64(order.target_list)] if action == ADD_TO_LISTED else 0
    for i in range(np.uint64(begin), np.uint64(end)):
        node = np.int64(nodes[i])
        value = weight * cells[np.uint64(first + node)] if looks_up else weight
        if has_more:
            for j in range(by_node + 1, by_arc):
                value *= cells[np.uint64(factors[np.uint64(j)].table + node)]
            for j in range(by_arc, order.end):
                value *= cells[np.uint64(factors[np.uint64(j)].table + arcs[i] + 1)]
        if action == ADD_TO_NUMBER:
            total += value
        elif action == ADD_TO_LISTED:
            old = cells[np.uint64(target + node)]
            cells[np.uint64(target + node)] = old + value
            listed[np.uint64(total)] = node
            total += (old == 0) & (value != 0)
        else:
            cells[np.uint64(target + (node if action == ADD_TO_NODES else arcs[i] + 1))] += value
    if action == ADD_TO_NUMBER:
        cells[np.uint64(target)] += total
    elif action == ADD_TO_LISTED:
        machine.lengths[np.uint64(order.target_list)] = total


@step
def _sweep(machine: Machine, order: Record, weight: int, source: Any) -> None:
    """Sweep a source. The commonest kinds get constants, and so a loop without branches."""
    looks_up = order.by_arc > order.by_node
    has_more = order.end > order.by_node + looks_up
    if has_more or order.action > ADD_TO_LISTED:
        _sweep_as(machine, order, weight, source, order.action, looks_up, True)
    elif order.action == ADD_TO_NUMBER:
        _sweep_as(machine, order, weight, source, ADD_TO_NUMBER, looks_up, False)
    elif looks_up:
        _sweep_as(machine, order, weight, source, ADD_TO_LISTED, True, False)
    else:
        _sweep_as(machine, order, weight, source, ADD_TO_LISTED, False, False)


@kernel
def run_program(
    graph: Graph, triangles: ArcTriangles, machine: Machine, cursor: Array, stride: int
) -> None:
    """Go on for a while. The instructions are the body of the outermost loop."""
    counter = machine.counter[0]
    work = 0
    machine.cells[1] = cursor[0]
    while work < SLICE:
        if counter == len(machine.instructions):
            counter = 0
            cursor[0] += stride
            machine.cells[1] = cursor[0]
            if cursor[0] >= len(graph.colors):
                break
        order = machine.instructions[np.uint64(counter)]
        counter += 1
        work += 4
        if order.clears:
            _clear(machine, order)
        if order.action == NOTHING:
            continue
        weight = _weight(machine, order)
        if not weight:
            continue
        if order.source == NODE:
            _add_at_node(machine, order, weight)
            continue
        nodes, arcs, begin, end = _source(graph, triangles, machine, order)
        if order.action > REPEAT:
            _sweep(machine, order, weight, (nodes, arcs, begin, end))
            work += end - begin
            continue
        loop = np.uint64(order.target)
        position = begin if order.action == BEGIN else machine.loops[loop] + 1
        machine.loops[loop] = position
        if position < end:
            machine.cells[loop] = nodes[np.uint64(position)]
        if (position < end) == (order.action == REPEAT):
            counter = order.jump + 1
    machine.counter[0] = counter
