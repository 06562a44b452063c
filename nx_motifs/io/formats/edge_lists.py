"""Tables with an edge on each row: plain ones, and those of Gephi, Cytoscape and SNAP."""

import ast
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from nx_motifs.core.checks import some, warn
from nx_motifs.core.signs import sign_of
from nx_motifs.io.collector import Collector, with_score
from nx_motifs.io.columns import Block, Column, read_blocks
from nx_motifs.io.formats.edge_headers import (
    SCORE_NAMES,
    Columns,
    choose_columns,
    named_ends,
    take_names,
)
from nx_motifs.io.headers import take_header, usual_width
from nx_motifs.io.rows import MISSING, Row, Rows, is_number, simplified

_TYPE_NAMES = "interactiontype", "interaction", "type"
# Numbers that are no scores: ids, dates, and those of which less is better.
_NO_SCORE = re.compile(r"s?u?id|.*(id|index)|no|year|(adj)?[pqe](adj|val|value)?|fdr|rank|distance")
_DIRECTIONS = {"directed", "undirected", "mutual"}
_CYTOSCAPE_NAME = re.compile(r"(.+?) \((.*)\) (.+)")


class _Attribute(NamedTuple):
    name: str
    column: int
    kind: str  # "text", "number" or "sign"


def _values(blocks: list[Block], column: int) -> Iterator[str]:
    """Yield the filled cells of a column, without most repeats."""
    return (cell for block in blocks for cell in block.columns[column].values if cell)


def _kind(blocks: list[Block], column: int, name: str) -> str:
    if simplified(name) == "sign" and all(map(sign_of, _values(blocks, column))):
        return "sign"
    kind = "text"
    for cell in _values(blocks, column):
        if cell.lower() not in MISSING:
            if not is_number(cell) or re.match(r"0\d", cell):
                return "text"
            kind = "number"
    return kind


def _third_column(blocks: list[Block]) -> list[_Attribute]:
    """Return what the third column of a table without a header holds."""
    first = next((block.columns[2] for block in blocks if any(block.columns[2].values)), None)
    if first is None:
        return []
    if _kind(blocks, 2, "sign") == "sign":
        return [_Attribute("sign", 2, "sign")]
    if 2 * first.where(is_number).sum() > first.where(bool).sum():
        return [_Attribute("score", 2, "number")]
    return [_Attribute("interaction_type", 2, "text")]


def _attributes(
    blocks: list[Block], names: list[str], chosen: list[int], needs_score: bool
) -> list[_Attribute]:
    """Return the named columns beside the ends, and those that are the score and the type."""
    found = [
        _Attribute(name, i, _kind(blocks, i, name))
        for i, name in enumerate(names)
        if name and i not in chosen[:2]
    ]
    at = {simplified(name): i for name, i, _ in found}
    numeric = [
        i
        for name, i, kind in found
        if kind == "number" and not _NO_SCORE.fullmatch(simplified(name))
    ]
    # A confidence of "high" is no score.
    named = [at[n] for n in SCORE_NAMES if n in at and any(map(is_number, _values(blocks, at[n])))]
    scores = chosen[2:] or named or (numeric if needs_score and len(numeric) == 1 else [])
    types = [at[name] for name in _TYPE_NAMES if name in at]
    found = [attribute for attribute in found if attribute.name != "score"] + [
        _Attribute("score", i, "number") for i in scores[:1]
    ]
    return found + [_Attribute("interaction_type", i, "text") for i in types[:1]]


def _cells(rows: Rows, block: Block, attribute: _Attribute) -> Column:
    if attribute.kind == "number":
        return block.numbers(attribute.column, rows)
    column = block.columns[attribute.column]
    return column.map(sign_of if attribute.kind == "sign" else lambda cell: cell or None)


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


def _direction_column(out: Collector, blocks: list[Block], names: list[str]) -> int | None:
    """Return the column in which Gephi says whether each edge is directed."""
    for i, name in enumerate(names):
        words = (
            {cell.lower() for cell in _values(blocks, i)} if simplified(name) == "type" else set()
        )
        if words and words <= _DIRECTIONS:
            return i
        if "directed" in words and out.asked_direction is None:
            warn(
                f"{out.name} is read as undirected, since its column {name!r} has "
                f"{some(sorted(words - _DIRECTIONS))} beside directions; mend it, or set directed="
            )
    return None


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


def read_table(
    rows: Rows, out: Collector, columns: Columns = None, header: bool | None = None
) -> None:
    """Read one edge from each row. Other columns become attributes."""
    names = take_names(rows, columns, header)
    chosen = choose_columns(rows, names, columns)
    if columns is None and rows.sample and rows.sample[0].cell(2).startswith("{"):
        return _read_data_dicts(rows, out)
    width = max(3, len(names), usual_width(rows.sample), max(chosen) + 1)
    blocks = [block.without(names) for block in read_blocks(rows, width)]
    _check_rows(rows, blocks, chosen[:2])
    if columns is None:
        _check_widths(rows, blocks, names)
    if names or columns is not None:
        attributes = _attributes(blocks, names, chosen, out.needs_scores)
    else:
        attributes = _third_column(blocks)
    out.attributes = [name for name in names if name]
    scores = [one.column for one in attributes if one.name == "score"]
    out.score_names |= {one.name for one in attributes if one.column in scores}
    direction = _direction_column(out, blocks, names)
    if direction is not None and "directed" in map(str.lower, _values(blocks, direction)):
        out.format_is_directed()
    for block in blocks:
        mutual: Any = direction is not None and block.columns[direction].where(
            lambda cell: cell.lower() in ("undirected", "mutual")
        )
        data = {attribute.name: _cells(rows, block, attribute) for attribute in attributes}
        out.add_columns(block.columns[chosen[0]], block.columns[chosen[1]], data, mutual=mutual)


def read_snap(rows: Rows, out: Collector) -> None:
    """Read SNAP's edge list, which is directed unless a comment says otherwise."""
    if not any("undirected" in line.lower() for line in rows.comments.values()):
        out.format_is_directed()
    read_table(rows, out)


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
