"""Tables with an edge on each row: plain ones, and those of Cytoscape and SNAP."""

import ast
import re
from collections.abc import Callable
from functools import reduce

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.base.checks import option
from nx_motifs.base.words import listed, some
from nx_motifs.io.collector import Collector, taken
from nx_motifs.io.columns import Column, Grid, is_number, objects
from nx_motifs.io.formats.edge_attributes import SCORE_NAMES, Attributes
from nx_motifs.io.formats.edge_ends import (
    Columns,
    ends_by_values,
    given_columns,
    heading_of,
    named_ends,
    take_names,
)
from nx_motifs.io.rows import MARK, MARKED_NAME, Rows, simplified, take_header

_CYTOSCAPE_NAME = re.compile(r"(.+?) \((.*)\) (.+)")


def _marked_rows_to_take(rows: Rows, cells: Grid, is_marked: Array, ends: list[int]) -> Array:
    """Tell which rows only look like comments.

    Hashtags are names, and so is ``%20``. But people also switch a row off with a mark before it.
    """
    widths = cells.widths()
    has_ends = ~(cells.column(ends[0]).gaps() | cells.column(ends[1]).gaps())
    is_shaped = is_marked & has_ends & (np.isin(widths, widths[~is_marked]) | is_marked.all())
    known = {
        name
        for end in ends
        for name in cells.column(end).take(~is_marked | (is_shaped & (end > 0))).values
    }
    marks_in_names = {mark[0] for name in known if (mark := MARK.match(name))}

    def verdict(name: str) -> bool | None:
        mark = MARK.match(name)
        if name in rows.quoted or name in known or not mark:
            return True
        if 0 not in ends or not MARKED_NAME.match(name) or name[mark.end() :] in known:
            return False
        return True if mark[0] in marks_in_names else None

    verdicts = cells.columns[0].map(verdict)
    is_below = cells.lines > cells.lines[~is_marked].min(initial=cells.lines[-1])
    is_linked = cells.column(max(ends)).where(set(cells.column(min(ends)).values).__contains__)
    doubtful = is_shaped & verdicts.where(lambda one: one is None) & (is_below | is_linked)
    if doubtful.any():
        row = cells.first(doubtful)
        raise rows.error(
            row.line,
            f"{row.cells[:6]} may be an edge or a comment; put {row.cells[0]!r} in double quotes "
            "if it is a name, or else a space after its first mark",
        )
    return is_shaped & verdicts.where(bool)


def data_rows(
    rows: Rows, names: list[str], find_ends: Callable[[Grid], list[int]]
) -> tuple[Grid, list[int]]:
    """Return all rows but blank ones, comments and repeats of the header; and their ends."""
    cells = rows.cells()
    kept = ~reduce(np.logical_and, (column.gaps() for column in cells.columns))
    if not all(map(is_number, filter(None, names))):  # Files that were joined repeat the header.
        is_header = kept.copy()
        for name, column in zip(names, cells.columns, strict=False):
            is_header &= (column.values == name)[column.codes] if is_header.any() else False
        rows.n_titles += int(is_header.sum())
        kept &= ~is_header
    cells = cells.where(kept)
    first = cells.columns[0]
    is_marked = first.where(lambda cell: isinstance(cell, str) and rows.is_marked(cell))
    ends = find_ends(cells if is_marked.all() else cells.where(~is_marked))
    if is_marked.any():
        is_comment = is_marked & ~_marked_rows_to_take(rows, cells, is_marked, ends)
        rows.comment_lines.difference_update(cells.lines[is_marked].tolist())
        rows.comment_lines.update(cells.lines[is_comment].tolist())
        cells = cells.where(~is_comment)
    if (gaps := cells.column(ends[0]).gaps() | cells.column(ends[1]).gaps()).any():
        row = cells.first(gaps)
        raise rows.error(
            row.line,
            f"expected two nodes, not {row.cells[:6]}; complete the line, or set "
            f"{option('delimiter')} or {option('columns')}",
        )
    return cells, ends


def _check_widths(rows: Rows, cells: Grid, names: list[str]) -> int:
    """Return the usual width. Refuse text beyond it, since a name may have been split."""
    width = len(names)
    if not names:
        counts = np.bincount(cells.widths(), minlength=1)
        width = int(np.flatnonzero(counts == counts.max())[-1])
    for column in cells.columns[width:]:
        is_extra = column.texts().where(lambda cell: cell and (names or not is_number(cell)))
        if is_extra.any():
            row = cells.first(is_extra)
            raise rows.error(
                row.line,
                f"{len(row.cells)} cells where other lines have {width}: {row.cells[:6]}; quote "
                f"names that hold the delimiter, or set {option('delimiter')} or "
                f"{option('columns')}",
            )
    return width


def _read_data_dicts(rows: Rows, out: Collector) -> None:
    """Read what networkx's write_edgelist writes."""
    for row in rows:
        try:
            data = dict(ast.literal_eval(" ".join(row.cells[2:])))
        except (ValueError, TypeError, SyntaxError, RecursionError, MemoryError):
            raise rows.error(
                row.line,
                f"expected two nodes and a dict; set {option('columns', (0, 1))} to ignore it",
            ) from None
        out.add(row.cells[0], row.cells[1], data)


def add_rows(
    rows: Rows,
    cells: Grid,
    names: list[str],
    chosen: list[int],
    out: Collector,
    are_given: bool = False,
) -> None:
    """Pass on rows whose source, target and perhaps score are in the columns `chosen`."""
    sources, targets = (cells.column(end).texts() for end in chosen[:2])
    for names_of_end in (set(end.values) for end in (sources, targets) if rows.dates):
        if (dates := names_of_end & rows.dates) and dates != names_of_end:
            raise ValueError(
                f"{len(dates):,} nodes of {rows.name} are dates, such as {some(sorted(dates))}; "
                "Excel makes those of names like SEPT2, so format the cells as text and mend them"
            )
    attributes = Attributes(rows, cells, names, chosen[:2], are_given)
    zeros = attributes.add_scores(out, chosen[2] if len(chosen) > 2 else None)
    attributes.add_signs_and_types()
    attributes.state_direction(out)
    found = attributes.found
    if (arrows := attributes.arrows()) is not None:
        forwards, backwards = (np.flatnonzero(~signs.gaps()) for signs in arrows)
        each = np.append(forwards, backwards)
        names_of = objects([*sources.values, *targets.values])
        tails, heads = sources.codes, targets.codes + np.int64(len(sources.values))
        sources = Column(names_of, np.append(tails[forwards], heads[backwards]))
        targets = Column(names_of, np.append(heads[forwards], tails[backwards]))
        signs = np.append(arrows[0].codes[forwards], arrows[1].codes[backwards])
        found = taken(found, each) | {"sign": Column(arrows[0].values, signs)}
        zeros = None if zeros is None else zeros[each]
        out.evidence.stated, out.evidence.mutual = True, False
    out.add_columns(sources, targets, found, zeros)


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
    out.evidence.beginning = rows.beginning(names)
    if columns is None and rows.sample and rows.sample[0].cell(2).startswith("{"):
        _read_data_dicts(rows, out)
        return [0, 1]
    chosen = [] if columns is None else given_columns(rows, names, columns)

    def find_ends(cells: Grid) -> list[int]:
        if chosen:
            return chosen[:2]
        width = _check_widths(rows, cells, names)
        if heading := named_ends([simplified(name) for name in names]):
            return [heading.tail, heading.head]
        ends = (0, 1) if is_settled else ends_by_values(rows, names, cells.columns[:width])
        if any(simplified(name) in SCORE_NAMES for i, name in enumerate(names) if i in ends):
            raise ValueError(
                f"{rows.name} begins with a column of scores: it has {listed(names)}; set "
                f"{option('columns')}"
            )
        return list((heading_of(names, *ends) or ends)[:2])

    cells, ends = data_rows(rows, names, find_ends)
    if heading := heading_of(names, *ends):
        out.evidence.heading = heading.kind
    if len(names) > 2 or max(ends) > 1 or not cells.column(2).gaps().all():
        words = (repr(names[i]) if any(names[i : i + 1]) else str(i + 1) for i in ends)
        out.columns_read = " and ".join(words)
    is_numbered = out.evidence.heading == "numbered"
    add_rows(
        rows,
        cells,
        [] if is_numbered and len(names) == 3 else names,
        ends + chosen[2:],
        out,
        bool(chosen),
    )
    return ends


def read_snap(rows: Rows, out: Collector) -> None:
    """Read SNAP's edge list, which is directed unless a comment says otherwise."""
    out.evidence.stated = "undirected" not in rows.comments_text()
    read_table(rows, out, is_settled=True)


def is_cytoscape(names: list[str]) -> bool:
    """Tell whether simplified names head a table of Cytoscape's with no columns for the ends."""
    has_type = not {"interaction", "sharedinteraction"}.isdisjoint(names)
    has_name = not {"name", "sharedname"}.isdisjoint(names)
    return has_type and has_name and named_ends(names) is None


def read_cytoscape(rows: Rows, out: Collector) -> None:
    """Read Cytoscape's table of edges, whose names hold the ends: ``A (pp) B``."""
    names = take_header(rows, is_cytoscape)
    if names is None:
        raise ValueError(
            f"{rows.name} has no columns 'name' and 'interaction'; check {option('format')}"
        )
    at = {simplified(name): i for i, name in enumerate(names)}
    name = at.get("name", at.get("sharedname", 0))
    interaction = at.get("interaction", at.get("sharedinteraction", 0))
    out.evidence.beginning = rows.beginning(names)
    cells, _ = data_rows(rows, names, lambda _: [name, name])
    pairs = []
    kinds, titles = (cells.column(i).texts().cells() for i in (interaction, name))
    for line, kind, title in zip(cells.lines, kinds, titles, strict=True):
        ends = title.split(f" ({kind}) ")
        if title.count(" (") == 1 and (parts := _CYTOSCAPE_NAME.fullmatch(title)):
            ends = [parts[1], parts[3]]
        if len(ends) != 2 or not all(ends):
            raise rows.error(
                line,
                f"expected a name such as 'A (pp) B', not {title!r}; export the network from "
                f"Cytoscape as GraphML, or set {option('columns')}",
            )
        pairs.append(ends)
    added = [Column.of(pair[end] for pair in pairs) for end in (0, 1)]
    last = len(cells.columns)
    add_rows(rows, Grid(cells.lines, [*cells.columns, *added]), names, [last, last + 1], out)
