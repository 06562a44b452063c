"""Which columns of a table hold the ends of its edges, by its header."""

import re
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

from nx_motifs.base.words import listed, some
from nx_motifs.core.checks import check_int, option
from nx_motifs.io.columns import Row
from nx_motifs.io.headers import (
    drop_titles,
    first_row_is_header,
    judge_first_row,
    take_header,
    usual_width,
    words,
)
from nx_motifs.io.rows import Rows, simplified

Columns = Sequence[int | str] | None
# The kind of a header, and the words for the tail and the head of an arc. Earlier ones prevail.
_ROLES = [
    ("roles", "pre|presynaptic", "post|postsynaptic"),
    ("roles", "regulator|tf|transcriptionfactor|mirna|kinase", "target|regulated|substrate|gene"),
    ("roles", "sender|upstream", "receiver|recipient|downstream"),
    ("roles", "prey|resource|res", "predator|consumer|con"),
    ("ends", "source|src|from|tail|origin", "target|tgt|dst|to|head|destination"),
    ("ends", "start(?=.)", "end(?=.)"),  # Alone, these are as often times or places.
    ("alike", "bait", "prey|hit"),
    ("alike", "(?<=.)1", "(?<=.)2"),
    ("alike", "(?<=.)a", "(?<=.)b"),
]
# The words that may stand beside those, best first: a cell's root outranks the other ids it has.
_NAMING = [
    "root|body",
    "id|index",
    "node|vertex|gene|protein|prot|interactor|orf|name|symbol|item|cell|neuron|pt",
    "species|taxon|taxonomy|entity",
]
_NAMED = rf"((?:{'|'.join(_NAMING)}){{0,3}})"
_NUMBERED = re.compile(r"(v|x|var|col|column)\d+")  # what programs call columns that have no name
_NODE_TABLES = {"Gephi": {"id", "label"}, "Cytoscape": {"name", "sharedname", "selected"}}


class Heading(NamedTuple):
    """Two columns that a header names as ends."""

    tail: int
    head: int
    kind: str  # "roles", such as pre and post; "ends", such as from and to; "alike"; "numbered"


def _rank(beside: str) -> int:
    return next((i for i, naming in enumerate(_NAMING, 1) if re.search(naming, beside)), 0)


def _columns_with(role: str, names: Sequence[str]) -> list[tuple[int, str]]:
    """Return the columns that have a role's word, each with the words beside it."""
    matches = map(re.compile(f"{_NAMED}(?:{role}){_NAMED}").fullmatch, names)
    return [(i, match[1] + match[2]) for i, match in enumerate(matches) if match]


def named_ends(names: Sequence[str]) -> Heading | None:
    """Return the columns whose simplified names say that they hold the nodes."""
    found = []
    for turn, (kind, *roles) in enumerate(_ROLES):
        tails, heads = (_columns_with(role, names) for role in roles)
        for (tail, before), (head, after) in product(tails, heads):
            is_series = before + "3" in names or before + "c" in names
            if kind != "alike" or (before == after and not is_series):
                rank = max(_rank(before), _rank(after))
                order = rank == len(_NAMING), before != after, rank, turn
                found.append((order, Heading(tail, head, kind)))
    return min(found)[1] if found else None


def heading_of(names: Sequence[str], first: int, second: int) -> Heading | None:
    """Return what a header says of two columns, whatever other words stand beside the roles."""
    if max(first, second) >= len(names):
        return None
    simple = [simplified(names[i]) for i in (first, second)]
    if all(map(_NUMBERED.fullmatch, simple)):
        return Heading(first, second, "numbered")
    one, other = (set(words(names[i])) for i in (first, second))
    bare = [f"{'node' if one & other else ''}{''.join(own)}" for own in (one - other, other - one)]
    if found := named_ends(simple) or named_ends(bare):
        return Heading((first, second)[found.tail], (first, second)[found.head], found.kind)
    return None


def _is_header(rows: Rows, names: list[str]) -> bool:
    """Tell whether simplified names are a header's, and no nodes such as gene1 and gene2."""
    if rows.delimiter == " " and len(names) > usual_width(rows.sample) + 2:
        return False
    is_numbered = len(names) > 1 and all(map(_NUMBERED.fullmatch, names[not names[0] :]))
    if not (ends := Heading(1, len(names) - 1, "") if is_numbered else named_ends(names)):
        return False
    own = {names[ends.tail], names[ends.head]}
    stem = re.escape(re.sub(r"(\d+|.)$", "", names[ends.head]))
    series = re.compile(rf"{stem}(\d+|[a-z])" if ends.kind in ("", "alike") else "(?!)")
    others = (list(map(simplified, row.cells)) for row in rows.sample)
    cells = [cell for row in others if row != names for cell in row[: max(ends[:2]) + 1]]
    return not any(map(series.fullmatch, cells)) and not own <= set(cells)


def _refuse_nodes(rows: Rows, first: list[str]) -> None:
    names = [simplified(cell) for cell in first]
    for maker, marks in _NODE_TABLES.items():
        if marks <= set(names if maker == "Cytoscape" else names[:2]):
            raise ValueError(
                f"{rows.name} looks like {maker}'s table of nodes, with {listed(first)}; export "
                f"the table of edges, or set {option('columns')}"
            )


def _whole_header(rows: Rows, names: list[str]) -> list[str]:
    """Add a second row of a header, or the cell that R leaves out above the names of its rows."""
    if len(rows.sample) < 2:
        return names
    firsts = [row.cells[0] for row in rows.sample]
    if all(row.written == len(names) + 1 and row.cells[-1] for row in rows.sample):
        are_counted = firsts == [str(i + 1) for i in range(len(firsts))]
        is_quoted = any(line.startswith('"') for line in rows.first_lines[-1:])
        if are_counted or (is_quoted and len(set(firsts)) == len(firsts)):
            return ["", *names]
    upper, lower = Row(0, names), rows.sample[0].cells
    has_groups = "" in names[1:] or len(names) < len(lower)
    if has_groups and judge_first_row(rows, 2):
        rows.skip(1)
        return [f"{upper.cell(i)} {name}".strip() for i, name in enumerate(lower)]
    return names


def take_names(rows: Rows, columns: Columns, header: bool | None) -> list[str]:
    """Drop the title and the header, and return the columns' names, if they have any."""
    wanted = {simplified(column) for column in columns or () if isinstance(column, str)}

    def fits(names: list[str]) -> bool:
        return wanted <= set(names) if wanted else _is_header(rows, names)

    names = take_header(rows, fits) if header is not False else None
    if names is None:
        drop_titles(rows, 2)
        names = rows.sample[0].cells if rows.sample else []
        if wanted:
            raise ValueError(
                f"{rows.name} has no header with the columns {some(columns or ())}; "
                f"its first row has {listed(names)}"
            )
        if columns is None:
            _refuse_nodes(rows, names)
        has_corner = header is None and len(names) > 2 and not names[0]
        if not has_corner and not first_row_is_header(rows, 2, header):
            return []
        rows.skip(1)
    return (
        names if wanted and len(names) == usual_width(rows.sample) else _whole_header(rows, names)
    )


def given_columns(rows: Rows, names: list[str], columns: Sequence[int | str]) -> list[int]:
    """Return the positions of the source, the target and perhaps the score that the user names."""
    simple = [simplified(name) for name in names]
    width = max((len(row.cells) for row in rows.sample), default=1)
    chosen = []
    for column in columns:
        if not isinstance(column, str):
            chosen.append(check_int("a column", column, 0))
            continue
        alike = [i for i, name in enumerate(simple) if name == simplified(column)]
        if len(found := [i for i in alike if names[i] == column] or alike) != 1:
            raise ValueError(
                f"{column!r} names {len(found)} columns of {rows.name}, which has {listed(names)}; "
                f"give positions in {option('columns')}"
            )
        chosen += found
    if max(chosen) >= max(width, len(names)):
        first = names or (rows.sample[0].cells if rows.sample else [])
        raise ValueError(
            f"{rows.name} has only {width} columns, {listed(first)}; mend {option('columns')}"
        )
    if len(set(chosen)) < len(chosen):
        raise ValueError(f"columns must differ, unlike {columns!r}")
    return chosen
