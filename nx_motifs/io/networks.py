"""Reading a network from a file of any format that we know."""

import re
from collections.abc import Callable, Iterable
from itertools import chain, islice
from typing import Any

from nx_motifs.core.checks import check_choice
from nx_motifs.io.collector import Collector
from nx_motifs.io.formats import databases, edge_lists, numbered
from nx_motifs.io.formats.graph_files import GRAPH_FORMATS, detect_graph_format, read_graph_file
from nx_motifs.io.headers import possible_headers
from nx_motifs.io.rows import Rows
from nx_motifs.io.sources import Source, source_name
from nx_motifs.io.text import joined, read_text

_READERS: dict[str, Callable[[Rows, Collector], None]] = {
    "edgelist": edge_lists.read_table,
    "mfinder": edge_lists.read_table,
    "fanmod": numbered.read_fanmod,
    "kavosh": numbered.read_kavosh,
    "orca": numbered.read_orca,
    "snap": edge_lists.read_snap,
    "sif": databases.read_sif,
    "mitab": databases.read_mitab,
    "biogrid": databases.read_biogrid,
    "string": databases.read_string,
    "regulondb": databases.read_regulondb,
    "trrust": databases.read_trrust,
}
FORMATS = (*_READERS, *GRAPH_FORMATS)
_HEADERS = {
    "string": databases.is_string,
    "biogrid": databases.is_biogrid,
    "mitab": databases.is_mitab,
    "regulondb": databases.is_regulondb,
    "snap": lambda names: {"fromnodeid", "tonodeid"} <= set(names),
}


def _detect(rows: Rows) -> str:
    """Return a table's format, judged by its header and else by its first rows."""
    for _, names in possible_headers(rows):
        for format, fits in _HEADERS.items():
            if fits(names):
                return format
    if not rows.sample:
        return "edgelist"
    body = rows.sample[min(3, len(rows.sample) // 2) :]  # below any title and header
    effects = {row.cell(2) for row in body}
    width = min(len(row.cells) for row in body)
    if any("FromNodeId" in line for line in rows.comments.values()):
        return "snap"
    if width > 11 and all(
        databases.MITAB_ID.match(row.cells[0]) or row.cells[0] == "-" for row in body
    ):
        return "mitab"
    modes = [
        row.cell(2).lower() in ("activation", "repression", "unknown") and row.cell(3)[:1].isdigit()
        for row in body
    ]
    if width == 4 and 2 * sum(modes) > len(modes):
        return "trrust"
    if (
        any("regulondb" in line.lower() for line in rows.comments.values())
        and effects <= databases.SIGNS.keys()
    ):
        return "regulondb"
    if re.search(r"\.sif(\.\w+)?$", rows.name.lower()) or databases.looks_like_sif(body):
        return "sif"
    if not all(cell.isdecimal() for row in rows.sample for cell in row.cells):
        return "edgelist"
    if len(rows.sample[0].cells) == 1 and len(rows.sample[-1].cells) > 1:
        return "kavosh"
    if len(rows.sample) > 5 and numbered.fanmod_colors(rows.sample):
        return "fanmod"
    return "orca" if numbered.looks_like_orca(rows) else "mfinder" if width == 3 else "edgelist"


def read_network(
    path: Source,
    *,
    directed: bool | None = None,
    format: str | None = None,
    columns: edge_lists.Columns = None,
    min_score: float | None = None,
    interaction_type: str | Iterable[str] | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Any:
    r"""Read a network file, compressed or not, into a simple networkx graph.

    Nodes are strings, exactly as written. Self-loops are dropped and their nodes kept. Edges get
    the attributes ``score``, ``sign`` and ``interaction_type`` where the file has them. Repeated
    edges become one, with the highest score and a tuple of whatever else differs.

    Parameters
    ----------
    path : path, open file, or "-" for standard input
    directed : bool, optional
        By default as the format says, and undirected if it does not.
    format : str, optional
        ``"edgelist"``, ``"mfinder"``, ``"fanmod"``, ``"kavosh"``, ``"orca"``, ``"snap"``,
        ``"sif"``, ``"mitab"``, ``"biogrid"``, ``"string"``, ``"regulondb"``, ``"trrust"``,
        ``"graphml"``, ``"gml"``, ``"pajek"`` or ``"leda"``. By default it is detected.
    columns : sequence, optional
        The source, the target and perhaps the score: names, or positions from 0. The file is then
        read as a plain table.
    min_score : float, optional
        In the file's own units.
    interaction_type : str or strings, optional
        The types to keep, or ``"all"``. For BioGRID the default is ``"physical"``.
    header, delimiter, decimal, encoding : optional
        Needed only where an error or a warning names them.

    Returns
    -------
    networkx.Graph or networkx.DiGraph
        Its ``graph`` dict holds the ``format`` and counts such as ``dropped_self_loops``.

    Examples
    --------
    >>> import io
    >>> text = "source;target;score\nNA;007;0,9\n"
    >>> list(nx_motifs.read_network(io.StringIO(text)).edges(data=True))
    [('NA', '007', {'score': 0.9})]
    """
    if format is not None:
        format = check_choice(
            "format", format.lower() if isinstance(format, str) else format, FORMATS
        )
    if columns is not None and (
        isinstance(columns, str) or not hasattr(columns, "__len__") or len(columns) not in (2, 3)
    ):
        raise ValueError(f"columns must be a source, a target and perhaps a score, not {columns!r}")
    as_table = columns is not None or header is not None
    if as_table and format not in (None, "edgelist", "mfinder"):
        raise ValueError(f"columns and header are for plain tables, not for format={format!r}")
    name = source_name(path)
    out = Collector(directed, min_score, interaction_type)
    pieces = read_text(path, encoding)
    start = list(islice(pieces, 1))
    format = format or detect_graph_format(joined(start).split("\n")[:100])
    if format in GRAPH_FORMATS:
        read_graph_file(name, joined(chain(start, pieces)).split("\n"), format, out)
        return out.finish(name, format)
    rows = Rows(name, chain(start, pieces), delimiter, decimal)
    format = format or ("edgelist" if as_table else _detect(rows))
    if as_table:
        edge_lists.read_table(rows, out, columns, header)
    elif rows.sample:
        _READERS[format](rows, out)
    out.dropped["title_lines"] = len(rows.skipped)
    return out.finish(name, format)
