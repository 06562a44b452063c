"""Tables with an edge on each row: plain ones, and those of Gephi, Cytoscape and SNAP."""

import ast
import re
from collections import Counter

import numpy as np

from nx_motifs.io.collector import Collector, with_score
from nx_motifs.io.columns import Block, block_of, cells_in, joined_block, read_blocks
from nx_motifs.io.formats.column_values import sample_columns
from nx_motifs.io.formats.edge_attributes import (
    Attribute,
    attribute_cells,
    named_attributes,
    unnamed_attributes,
    warn_of_counts,
)
from nx_motifs.io.formats.edge_headers import (
    Columns,
    given_columns,
    judge_columns,
    named_ends,
    take_names,
)
from nx_motifs.io.formats.stated_edges import add_stated, find_statement
from nx_motifs.io.headers import take_header, usual_width
from nx_motifs.io.marked_rows import take_marked_rows
from nx_motifs.io.rows import Row, Rows, is_number, simplified

_FEW_ROWS = 100_000
_CYTOSCAPE_NAME = re.compile(r"(.+?) \((.*)\) (.+)")


def _check_rows(rows: Rows, blocks: list[Block], ends: list[int]) -> None:
    for block in blocks:
        if row := block.first_gap(ends):
            raise rows.error(
                row.line,
                f"expected two nodes, not {row.cells}; complete the line, "
                "or set delimiter= or columns=",
            )


def _commonest_width(blocks: list[Block]) -> int:
    counts: Counter[int] = Counter()
    for block in blocks:
        counts.update(dict(enumerate(np.bincount(block.widths()).tolist())))
    return max(counts, key=lambda width: (counts[width], width), default=0)


def _check_widths(rows: Rows, blocks: list[Block], names: list[str]) -> None:
    """Refuse a row with text beyond the usual columns, since a name may have been split."""
    width = len(names) or _commonest_width(blocks)

    def is_extra(cell: str) -> bool:
        return bool(cell) and (bool(names) or not is_number(cell))

    for block in blocks:
        odd = [row for row in block.wider if any(map(is_extra, row.cells[width:]))]
        for column in block.columns[width:]:
            odd += map(block.row, np.flatnonzero(column.where(is_extra))[:1].tolist())
        if odd:
            row = min(odd, key=lambda row: row.line)
            raise rows.error(
                row.line,
                f"{len(row.cells)} cells where other lines have {width}: {row.cells[:6]}; "
                "quote names that hold the delimiter, or set delimiter= or columns=",
            )


def _read_data_dicts(rows: Rows, out: Collector) -> None:
    """Read what networkx's write_edgelist writes."""
    for row in rows:
        try:
            data = dict(ast.literal_eval(" ".join(row.cells[2:])))
        except (ValueError, TypeError, SyntaxError, RecursionError, MemoryError):
            raise rows.error(
                row.line, "expected two nodes and a dict; set columns=(0, 1) to ignore it"
            ) from None
        out.add(row.cells[0], row.cells[1], with_score(data))


def _all_blocks(rows: Rows, names: list[str], width: int, out: Collector) -> list[Block]:
    """Read all rows, but for those that repeat the header."""
    blocks = []
    for block in read_blocks(rows, width):
        blocks.append(block.without(names))
        out.dropped["title_lines"] += len(block.lines) - len(blocks[-1].lines)
    return blocks


def _with_marked_rows(rows: Rows, blocks: list[Block], ends: list[int], width: int) -> list[Block]:
    """Add the rows that only look like comments. In a small table they get their own places."""
    widths = {width, *(len(row.cells) for row in rows.sample)}
    taken = take_marked_rows(
        rows,
        lambda row: len(row.cells) in widths and all(map(row.cell, ends)),
        ends,
        lambda: {cell for end in ends for cell in cells_in(blocks, end)},
    )
    if not taken:
        return blocks
    blocks = [*blocks, block_of(taken, len(blocks[0].columns))]
    return (
        [joined_block(blocks)] if sum(len(block.lines) for block in blocks) < _FEW_ROWS else blocks
    )


def _column_words(names: list[str], columns: list[int]) -> list[str]:
    return [repr(names[i]) if i < len(names) and names[i] else str(i + 1) for i in columns]


def read_table(
    rows: Rows,
    out: Collector,
    columns: Columns = None,
    header: bool | None = None,
    is_settled: bool = False,
) -> list[int]:
    """Read one edge from each row, and return the columns of its ends. Others become attributes.

    If the format `is_settled`, the ends are in the first two columns unless a header names others.
    """
    names = take_names(rows, columns, header)
    if columns is None and rows.sample and rows.sample[0].cell(2).startswith("{"):
        _read_data_dicts(rows, out)
        return [0, 1]
    chosen = [] if columns is None else given_columns(rows, names, columns)
    width = max(len(names), usual_width(rows.sample))
    blocks = _all_blocks(rows, names, max(3, width, max(chosen, default=0) + 1), out)
    sample = sample_columns(blocks)[:width] if width > 2 and not chosen else []
    if not chosen:
        _check_widths(rows, blocks, names)
        chosen = judge_columns(rows, names, sample, is_settled)
    ends = chosen[:2]
    blocks = _with_marked_rows(rows, blocks, ends, width)
    _check_rows(rows, blocks, ends)
    if width > 2:
        out.columns_read = " and ".join(_column_words(names, ends))

    def attributes_if(needs_score: bool) -> list[Attribute]:
        if names or columns is not None:
            return named_attributes(blocks, names, chosen, needs_score)
        return unnamed_attributes(blocks, sample, ends)

    attributes = attributes_if(out.needs_scores or not out.asked_repeats)
    scores = [one.column for one in attributes if one.name == "score"]
    if scores and not out.asked_repeats:
        warn_of_counts(rows, blocks, ends, scores[0], f"column {_column_words(names, scores)[0]}")
        attributes = attributes if out.needs_scores else attributes_if(False)
    out.attributes = [name for name in names if name]
    scores = [one.column for one in attributes if one.name == "score"]
    if out.repeats != "max":
        out.score_names |= {one.name for one in attributes if one.column in scores}
    statement = find_statement(out, blocks, names)
    if statement.is_directed:
        out.format_is_directed()
    while blocks:
        block = blocks.pop(0)
        data = {one.name: attribute_cells(rows, block, one) for one in attributes}
        add_stated(out, statement, block, [block.columns[end] for end in ends], data)
    return ends


def read_snap(rows: Rows, out: Collector) -> None:
    """Read SNAP's edge list, which is directed unless a comment says otherwise."""
    if not any("undirected" in line.lower() for line in rows.comments.values()):
        out.format_is_directed()
    read_table(rows, out, is_settled=True)


def is_cytoscape(names: list[str]) -> bool:
    """Tell whether simplified names head a table of Cytoscape's with no columns for the ends."""
    has_type = not {"interaction", "sharedinteraction"}.isdisjoint(names)
    has_name = not {"name", "sharedname"}.isdisjoint(names)
    return has_type and has_name and named_ends(names) is None


def _cytoscape_ends(rows: Rows, row: Row, name: int, interaction: int) -> list[str]:
    ends = row.cell(name).split(f" ({row.cell(interaction)}) ")
    if len(ends) == 2 and all(ends):
        return ends
    if row.cell(name).count(" (") == 1 and (parts := _CYTOSCAPE_NAME.fullmatch(row.cell(name))):
        return [parts[1], parts[3]]
    raise rows.error(
        row.line,
        f"expected a name such as 'A (pp) B', not {row.cell(name)!r}; "
        "export the network from Cytoscape as GraphML, or set columns=",
    )


def read_cytoscape(rows: Rows, out: Collector) -> None:
    """Read Cytoscape's table of edges, whose names hold the ends: ``A (pp) B``."""
    names = take_header(rows, is_cytoscape)
    if names is None:
        raise ValueError(f"{rows.name} has no columns 'name' and 'interaction'; check format=")
    at = {simplified(name): i for i, name in enumerate(names)}
    name = at.get("name", at.get("sharedname", 0))
    interaction = at.get("interaction", at.get("sharedinteraction", 0))
    body = [
        Row(row.line, _cytoscape_ends(rows, row, name, interaction) + row.cells) for row in rows
    ]
    rows.sample = [Row(0, ["source", "target", *names]), *body]
    read_table(rows, out, ("source", "target"))
    out.columns_read = ""  # Those two are our own.
