"""The lists of the KONECT project, whose first line says what kind of network follows."""

import re
from itertools import chain

import numpy as np

from nx_motifs.io.collector import Collector
from nx_motifs.io.columns import Block, joined_block, read_blocks
from nx_motifs.io.rows import Rows
from nx_motifs.kernels.layout import Array

_KIND = re.compile(r'"?% *(sym|asym|bip)\b[\s,;]*([a-z_-]*)[\s,;"]*')


def konect_kind(rows: Rows) -> tuple[str, str] | None:
    """Return ``"sym"``, ``"asym"`` or ``"bip"``, and the kind of weights, from a comment."""
    found = (_KIND.fullmatch(comment) for comment in rows.comments.values())
    return next(((match[1], match[2]) for match in found if match), None)


def _final_state(rows: Rows, block: Block, is_symmetric: bool, out: Collector) -> Array:
    """Return the rows of a dynamic network whose edges are there in the end.

    The third column is +1 where an edge is added and -1 where it is removed; the fourth is a time.
    """
    sources, targets = (column.cells() for column in block.columns[:2])
    changes, times = (block.numbers(i, rows).cells() for i in (2, 3))
    latest = {}
    for row in sorted(range(len(times)), key=lambda row: times[row] or 0):
        if changes[row] not in (1, -1):
            raise rows.error(block.lines[row], "expected +1 or -1 in a dynamic network; mend it")
        pair = sources[row], targets[row]
        latest[frozenset(pair) if is_symmetric else pair] = row
    kept = sorted(row for row in latest.values() if changes[row] > 0)
    out.dropped["removed_edges"] = len(latest) - len(kept)
    return np.array(kept, np.int64)


def read_konect(rows: Rows, out: Collector) -> None:
    """Read two numbered nodes, and perhaps a weight. Each of two sides has numbers of its own."""
    if (stated := konect_kind(rows)) is None:
        raise ValueError(f"{rows.name} does not begin with % sym, % asym or % bip; check format=")
    kind, weights = stated
    if rows.delimiter == "\t" and not rows.is_given:  # Any white space separates the numbers.
        rows.split_by(" ")
    if kind == "asym":
        out.format_is_directed()
    blocks = read_blocks(rows, 4)  # The fourth column is a time.
    for block in [joined_block(list(blocks))] if weights == "dynamic" else blocks:
        if row := block.first_gap((0, 1)):
            raise rows.incomplete(row)
        sources, targets, *_ = block.columns
        if kind == "bip":
            sources = sources.map("row {}".format)
            targets = targets.map("column {}".format)
        data = {"score": block.numbers(2, rows)}
        if weights == "dynamic":
            out.graph.add_nodes_from(chain(*zip(sources.cells(), targets.cells(), strict=True)))
            kept = _final_state(rows, block, kind == "sym", out)
            sources, targets, data = sources.take(kept), targets.take(kept), {}
        out.add_columns(sources, targets, data, mutual=kind == "sym")
    if kind == "bip":
        out.link_all()
        for node, attributes in out.graph.nodes.items():
            attributes["bipartite"] = int(node.startswith("column"))
