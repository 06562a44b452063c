"""What the other columns of a table of edges hold: the score, the sign, the type and the rest."""

import re
from typing import NamedTuple

import numpy as np

from nx_motifs.core.checks import warn
from nx_motifs.core.codes import sorted_with_positions
from nx_motifs.core.signs import sign_of
from nx_motifs.io.columns import Block, Column, cells_in, joined_block
from nx_motifs.io.formats.column_values import Ends, Values
from nx_motifs.io.formats.edge_headers import SCORE_NAMES
from nx_motifs.io.rows import MISSING, Rows, is_number, simplified

_TYPE_NAMES = "interactiontype", "interaction", "type"
# Numbers that are no scores: ids, dates, and those of which less is better.
_NO_SCORE = re.compile(r"s?u?id|.*(id|index)|no|year|(adj)?[pqe](adj|val|value)?|fdr|rank|distance")
_MOST_USUAL_COUNT = 200  # With a larger median, whole numbers are rather scores, years or ids.


class Attribute(NamedTuple):
    """A column that becomes an attribute of the edges."""

    name: str
    column: int
    kind: str  # "text", "number" or "sign"


def kind_of(blocks: list[Block], column: int, name: str) -> str:
    """Return the `Attribute.kind` of a column with this name."""
    if simplified(name) == "sign" and all(map(sign_of, cells_in(blocks, column))):
        return "sign"
    kind = "text"
    for cell in cells_in(blocks, column):
        if cell.lower() not in MISSING:
            if not is_number(cell) or re.match(r"0\d", cell):
                return "text"
            kind = "number"
    return kind


def _third_column(blocks: list[Block]) -> list[Attribute]:
    """Return what the third column of a table without a header holds."""
    first = next((block.columns[2] for block in blocks if any(block.columns[2].values)), None)
    if first is None:
        return []
    if kind_of(blocks, 2, "sign") == "sign":
        return [Attribute("sign", 2, "sign")]
    if 2 * first.where(is_number).sum() > first.where(bool).sum():
        return [Attribute("score", 2, "number")]
    return [Attribute("interaction_type", 2, "text")]


def unnamed_attributes(
    blocks: list[Block], columns: list[Values], ends: list[int]
) -> list[Attribute]:
    """Return what a table without a header has beside its ends, as far as that can be told."""
    if ends == [0, 1]:
        return _third_column(blocks)
    numeric = [
        i
        for i, values in enumerate(columns)
        if i not in ends
        and kind_of(blocks, i, "") == "number"
        and (values.kind == "measurements" or not _is_id_or_time(values, columns, ends))
    ]
    return [Attribute("score", i, "number") for i in numeric if len(numeric) == 1]


def _is_id_or_time(values: Values, columns: list[Values], ends: list[int]) -> bool:
    names_nodes = any(Ends(values, columns[end]).name_the_same for end in ends)
    return names_nodes or values.rises or len(values.counts) == len(values.cells)


def named_attributes(
    blocks: list[Block], names: list[str], chosen: list[int], needs_score: bool
) -> list[Attribute]:
    """Return the named columns beside the ends, and those that are the score and the type."""
    found = [
        Attribute(name, i, kind_of(blocks, i, name))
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
    named = [at[n] for n in SCORE_NAMES if n in at and any(map(is_number, cells_in(blocks, at[n])))]
    scores = chosen[2:] or named or (numeric if needs_score and len(numeric) == 1 else [])
    types = [at[name] for name in _TYPE_NAMES if name in at]
    found = [attribute for attribute in found if attribute.name != "score"] + [
        Attribute("score", i, "number") for i in scores[:1]
    ]
    return found + [Attribute("interaction_type", i, "text") for i in types[:1]]


def attribute_cells(rows: Rows, block: Block, attribute: Attribute) -> Column:
    """Return an attribute's value in each row of a block."""
    if attribute.kind == "number":
        return block.numbers(attribute.column, rows)
    column = block.columns[attribute.column]
    return column.map(sign_of if attribute.kind == "sign" else lambda cell: cell or None)


def warn_of_counts(
    rows: Rows, blocks: list[Block], ends: list[int], column: int, name: str
) -> None:
    """Warn if a column holds counts, and a pair has several rows that are not all the same."""
    first = max(blocks, key=lambda block: len(block.lines))
    counts = first.columns[column]
    if not "".join(counts.values).isdecimal() or set(counts.values) <= {"", "0", "1"}:
        return
    if (
        np.median([float(counts.values[code] or 0) for code in counts.codes[:999]])
        > _MOST_USUAL_COUNT
    ):
        return
    for block in [joined_block(blocks[:2]), *blocks[2:]]:  # The first is only the sample.
        sources, targets = (block.columns[end] for end in ends[:2])
        keys, order = sorted_with_positions(
            sources.codes * np.int64(len(targets.values)) + targets.codes
        )
        (again,) = (keys[1:] == keys[:-1]).nonzero()
        earlier, later = order[again], order[again + 1]
        differ = np.any([one.codes[earlier] != one.codes[later] for one in block.columns], axis=0)
        if differ.any():
            row = block.row(int(later[differ].min()))
            return warn(
                f"{rows.name} has several rows for some pairs, such as {row.cell(ends[0])!r} and "
                f"{row.cell(ends[1])!r}, and their counts in {name} are not added; set "
                "repeats='sum' to add them, or repeats='max' to keep them as they are"
            )
