"""The nodes of a network that was read: other names for them, and a table of their attributes."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from nx_motifs.base.checks import option, warn
from nx_motifs.base.words import listed, some
from nx_motifs.graphs.edge_table import EdgeTable
from nx_motifs.graphs.matrices import distinct
from nx_motifs.io.collector import frame_of
from nx_motifs.io.columns import Row, as_text, is_number
from nx_motifs.io.delimited import TextRows, open_rows
from nx_motifs.io.rows import drop_titles, take_header
from nx_motifs.io.sheets import read_sheet, sheet_format
from nx_motifs.io.sources import Source, open_content, read_pieces

Names = Mapping[Any, Any] | Source
_PROTEIN_INFO = ["stringproteinid", "preferredname"], ["proteinexternalid", "preferredname"]


def _read_names(path: Source, encoding: str | None) -> dict[str, str]:
    rows = open_rows(path, None, encoding)
    is_info = take_header(rows, lambda names: names[:2] in _PROTEIN_INFO) is not None
    if not is_info:
        drop_titles(rows, 2)  # An unknown header only renames a node that does not exist.
    names: dict[str, str] = {}
    for row in rows:
        old, new = row.cell(0), row.cell(1)
        if len(row.cells) > 2 and not is_info:
            raise rows.error(
                row.line,
                f"expected a node and its new name, not {row.cells[:6]}; "
                "keep two columns, with tabs or commas between them",
            )
        if old and new and names.setdefault(old, new) != new:
            raise rows.error(row.line, f"{old!r} is both {names[old]!r} and {new!r}; keep one")
    return names


def as_names(names: Names, encoding: str | None) -> dict[str, str]:
    """Return the new name of each old one, from a mapping, a Series or a file."""
    if not hasattr(names, "items"):
        return _read_names(names, encoding)
    return {str(old): str(new) for old, new in names.items() if not pd.isna(new)}


def _rename(table: EdgeTable, names: list[str]) -> None:
    table.nodes.index = pd.Index(names)
    for end in table.source, table.target:
        table.edges[end] = table.edges[end].cat.rename_categories(table.nodes.index)


def shorten_names(table: EdgeTable, qualifiers: Mapping[str, tuple[str, str]]) -> None:
    """Give nodes their short names. Where one is shared, all but the busiest get a qualifier."""
    ends = (table.edges[end].cat.codes for end in (table.source, table.target))
    degrees = np.bincount(np.append(*ends), minlength=len(table.nodes))
    sharing = defaultdict(list)
    for node in table.nodes.index[np.argsort(-degrees, kind="stable")]:
        sharing[qualifiers[node][0]].append(node)
    names = {}
    for short, nodes in sharing.items():
        tags = Counter(qualifiers[node][1] for node in nodes)
        for node in nodes:
            tag = qualifiers[node][1]
            names[node] = f"{short} ({tag if tag and tags[tag] == 1 else node})"
        names[nodes[0]] = short
    _rename(table, [names[node] for node in table.nodes.index])


def apply_names(table: EdgeTable, names: dict[str, str]) -> None:
    """Rename the nodes that have a new name. No two become one."""
    nodes = table.nodes.index.tolist()
    unnamed = [node for node in nodes if node not in names]
    if len(unnamed) == len(nodes):
        raise ValueError(
            f"{option('names')} renames no node: the network has {some(nodes)}, and the names are "
            f"for {some(names)}; put the network's names first, and the new ones second"
        )
    if unnamed:
        warn(f"{len(unnamed):,} nodes have no new name and keep theirs, such as {some(unnamed)}")
    wanted = [names.get(node, node) for node in nodes]
    given = distinct(wanted, nodes)
    if apart := [name for name, plain in zip(given, wanted, strict=True) if name != plain]:
        warn(f"{len(apart):,} nodes would share a name and are kept apart, such as {some(apart)}")
    _rename(table, given)


def _from_frame(frame: Any) -> tuple[dict[str, list[str]], Any]:
    if frame.index.name is not None or frame.index.dtype.kind not in "iu":
        frame = frame.reset_index()
    if not frame.columns.is_unique:
        raise ValueError(f"two columns of {option('nodes')} have the same name; rename one")
    frame = frame.rename(columns=str).reset_index(drop=True)
    return {name: list(map(as_text, cells.tolist())) for name, cells in frame.items()}, frame


def read_node_table(
    source: Any, encoding: str | None, nodes: set[str]
) -> tuple[dict[str, Any], Any]:
    """Return the columns as they are written, and as attributes. Without a header, they count."""
    with open_content(source) as content:
        if format := sheet_format(content):
            rows = read_sheet(content, format, None, None)
        else:
            rows = TextRows(content.name, read_pieces(content, encoding), None)
        drop_titles(rows, 2)
        if not rows.sample:
            raise ValueError(f"{rows.name} is empty")
        width = max(len(row.cells) for row in rows.sample)
        tops = [row.cells for row in rows.sample[:2]]
        has_groups = "" in tops[0][1:] and all(tops[-1]) and not any(map(is_number, tops[-1]))
        rows.skip(has_groups and all(map(nodes.isdisjoint, tops)))  # They stand above the header.
        commented = [row for row in rows.top_comments()[:1] if len(row.cells) == width]
        is_node = not nodes.isdisjoint(rows.sample[0].cells)
        header = (commented or [Row(0, [])])[0] if is_node else rows.sample[0]
        rows.skip(not is_node)
        cells = rows.cells()
    # A name may begin with #. A true comment names no node.
    is_comment = cells.column(0).texts().where(lambda one: rows.is_marked(one) and one not in nodes)
    cells = cells.where(~is_comment & (cells.widths() > 0))
    given = Row(0, [""] * (len(header.cells) == width - 1) + header.cells)  # R's rows have names.
    columns = cells.columns[: cells.widths().max(initial=width)]
    named = {given.cell(i) or f"column {i + 1}": column for i, column in enumerate(columns)}
    if len(named) < len(columns):
        raise rows.error(header.line, "two columns have the same name; rename one")
    typed = {name: column.typed(None) for name, column in named.items()}
    written = {name: column.texts().cells().tolist() for name, column in named.items()}
    return written, frame_of(typed, len(cells.lines))


def add_node_table(table: EdgeTable, given: Any, first: list[str], encoding: str | None) -> None:
    """Give nodes the attributes in their rows. The rows may use the names that they had `first`."""
    namings = table.nodes.index.tolist(), first
    if hasattr(given, "columns"):
        written, frame = _from_frame(given)
    else:
        written, frame = read_node_table(given, encoding, {*namings[0], *first})
    choices = [(name, nodes) for nodes in namings for name in written]
    key, nodes = max(choices, key=lambda pair: len(set(pair[1]).intersection(written[pair[0]])))
    is_ours = pd.Index(written[key]).isin(nodes)
    if not is_ours.any() or len(written) < 2:
        raise ValueError(
            f"{option('nodes')} needs a column with the network's nodes, such as {some(nodes)}, "
            f"and another beside it; it has {listed(written)}, and {key!r} begins with "
            f"{some(written[key])}"
        )
    table.graph["dropped_node_rows"] = int((~is_ours).sum())
    frame = frame.assign(**{key: written[key]})[is_ours]
    repeated = frame[frame[key].duplicated(keep=False)].astype(str).drop_duplicates()[key]
    if len(differing := repeated[repeated.duplicated()]):
        raise ValueError(
            f"{option('nodes')} has two rows for {differing.iloc[0]!r} that differ; keep one"
        )
    frame = frame.drop_duplicates(key).set_index(key)
    if missing := table.nodes.index[~pd.Index(nodes).isin(frame.index)].tolist():
        warn(
            f"{len(missing):,} nodes have no row in the column {key!r} of their table, such as "
            f"{some(missing)}"
        )
        frame = frame.astype(object)  # Whole numbers would become floats.
    for name, column in frame.reindex(nodes).set_axis(table.nodes.index).items():
        table.nodes[name] = (
            column.combine_first(table.nodes[name]) if name in table.nodes else column
        )
