"""Reading a network from a file of any format that we know."""

from collections.abc import Callable, Iterable
from functools import partial
from itertools import chain, islice
from typing import Any, NamedTuple

from nx_motifs.core.checks import check_choice
from nx_motifs.core.docstrings import explained
from nx_motifs.core.signs import without_unknown
from nx_motifs.io.account import how_read
from nx_motifs.io.archives import choose_member
from nx_motifs.io.choosing import Choice, check_no_choice
from nx_motifs.io.collector import Collector
from nx_motifs.io.detection import detect_document, detect_table, stated_format
from nx_motifs.io.formats import (
    arrays,
    databases,
    edge_lists,
    json_graphs,
    konect,
    numbered,
    pajek,
    plain_graphs,
    regulation,
    sif,
    ucinet,
    xml_graphs,
)
from nx_motifs.io.formats.arrow_tables import arrow_format, read_arrow_table
from nx_motifs.io.formats.edge_headers import Columns
from nx_motifs.io.formats.listing import GraphListing
from nx_motifs.io.formats.matrices import SIDES
from nx_motifs.io.formats.text_matrices import read_matrix
from nx_motifs.io.long_cells import with_breaks
from nx_motifs.io.node_tables import add_node_table
from nx_motifs.io.renaming import Names, apply_names, as_names, warn_of_case
from nx_motifs.io.rows import Rows
from nx_motifs.io.sources import Content, Source, open_content, source_name
from nx_motifs.io.text import Piece, joined, read_pieces
from nx_motifs.io.workbooks import is_workbook, read_sheet

_PLAIN_TABLES = "edgelist", "mfinder"
_MATRICES = "matrix", "biadjacency"
_TABLES: dict[str, Callable[[Rows, Collector], None]] = {
    "fanmod": numbered.read_fanmod,
    "kavosh": numbered.read_kavosh,
    "orca": numbered.read_orca,
    "snap": edge_lists.read_snap,
    "konect": konect.read_konect,
    "cytoscape": edge_lists.read_cytoscape,
    "sif": sif.read_sif,
    "mitab": databases.read_mitab,
    "biogrid": databases.read_biogrid,
    "string": databases.read_string,
    "regulondb": regulation.read_regulondb,
    "trrust": regulation.read_trrust,
}
_LISTINGS: dict[str, Callable[[str, str, Choice], GraphListing]] = {
    "graphml": xml_graphs.read_graphml,
    "gexf": xml_graphs.read_gexf,
    "json": json_graphs.read_json,
    "pajek": pajek.read_pajek,
    "gml": plain_graphs.read_gml,
    "leda": plain_graphs.read_leda,
    "graph6": plain_graphs.read_graph6,
}
_DOCUMENTS = (*_LISTINGS, "dl", "mtx")
_SHEETS = "xlsx", "parquet", "feather"
_BINARY = *_SHEETS, "npy", "npz", "mat"
FORMATS = (*_PLAIN_TABLES, *_MATRICES, *_TABLES, *_DOCUMENTS, *_BINARY)


class _Options(NamedTuple):
    """The arguments of `read_network` that say how to parse."""

    format: str | None
    network: Choice
    columns: Columns
    header: bool | None
    delimiter: str | None
    decimal: str | None
    encoding: str | None

    def check(self) -> None:
        """Refuse arguments that are wrong whatever the file holds."""
        if self.format is not None:
            check_choice("format", self.format, FORMATS)
        if isinstance(self.network, bool) or not isinstance(self.network, str | int | None):
            raise TypeError(f"network must be a name or a number from 1, not {self.network!r}")
        columns = self.columns
        if columns is not None and (
            isinstance(columns, str)
            or not hasattr(columns, "__len__")
            or len(columns) not in (2, 3)
        ):
            raise ValueError(
                f"columns must be a source, a target and perhaps a score, not {columns!r}"
            )
        if columns is not None or self.header is not None:
            takers = (None, *_SHEETS, *_PLAIN_TABLES, *(_MATRICES if columns is None else ()))
            if self.format not in takers:
                raise ValueError(
                    f"columns and header are for plain tables, not for format={self.format!r}"
                )


def _read_table(
    pieces: Iterable[Piece], out: Collector, options: _Options, has_header: bool = False
) -> str:
    rows = Rows(out.name, pieces, options.delimiter, options.decimal)
    format = options.format
    if has_header:
        format = format or (stated_format(rows) if options.columns is None else None)
        options = options._replace(header=True)
    if format is None:
        format = "edgelist" if options.columns is not None else detect_table(rows, options.header)
    if not rows.sample:
        return format
    if format in _MATRICES:
        two_sided = read_matrix(rows, out, options.header, SIDES.get(options.format))
        format = "biadjacency" if two_sided else "matrix"
    elif format in _PLAIN_TABLES:
        is_settled = options.format == "mfinder"
        ends = edge_lists.read_table(rows, out, options.columns, options.header, is_settled)
        format = format if ends == [0, 1] else "edgelist"
    else:
        _TABLES[format](rows, out)
    out.dropped["title_lines"] += len(rows.skipped)
    out.dropped["comments"] = rows.n_comments
    return format


def _read_document(text: str, format: str, out: Collector, options: _Options) -> None:
    if format == "dl":
        ucinet.read_dl(text, out, options.network)
    elif format == "mtx":
        check_no_choice(out.name, options.network)
        arrays.add_array(arrays.load_matrix_market(out.name, text), out, 1, options.format)
    else:
        _LISTINGS[format](out.name, text, options.network).pour(out)


def _read_text(content: Content, out: Collector, options: _Options) -> str:
    pieces = read_pieces(content, options.encoding, of_table=True)
    start = list(islice(pieces, 2))  # A last line without a break is a piece of its own.
    format = options.format
    if format is None:
        format = detect_document(out.name, joined(start))
    elif format in _MATRICES:  # It may say how to take a Matrix Market file.
        format = "mtx" if detect_document(out.name, joined(start)) == "mtx" else format
    if format in _DOCUMENTS:
        _read_document(with_breaks(joined(chain(start, pieces))), format, out, options)
        return format
    check_no_choice(out.name, options.network)
    return _read_table(chain(start, pieces), out, options)


def _read(content: Content, out: Collector, options: _Options) -> str:
    """Pass a file's nodes and edges to the collector, and return its format."""
    asked = options.format
    binary = (
        "xlsx" if is_workbook(content) else arrow_format(content) or arrays.array_format(content)
    )
    if binary is None and asked not in _BINARY:
        return _read_text(content, out, options)
    readings = (*_PLAIN_TABLES, *_TABLES) if binary in _SHEETS else ("edgelist",)
    if binary is None or asked not in (None, binary, *_MATRICES, *readings):
        raise ValueError(f"{out.name} is {binary or 'no binary file'}, not {asked}; check format=")
    if binary not in _SHEETS:
        array = arrays.load_array(content, binary, options.network)
        arrays.add_array(array, out, int(binary == "mat"), asked)
        return binary
    of_table = options._replace(format=None if asked == binary else asked, delimiter="\t")
    if binary != "xlsx":
        check_no_choice(out.name, options.network)
        if options.header is False or options.decimal == ",":
            raise ValueError(f"{out.name} names its columns and types; drop header= and decimal=")
        return _read_table(read_arrow_table(content, binary), out, of_table, has_header=True)
    sheet = read_sheet(content, options.network, options.decimal)
    format = _read_table([sheet.text], out, of_table)
    out.link_all()
    sheet.warn_of_dates(out.name, out.graph)
    return format


def _drop_unknown_signs(G: Any, name: str) -> None:
    signed = [data for *_, data in G.edges(data=True) if "sign" in data]
    if not signed:
        raise ValueError(f"the edges of {name} have no signs; drop known_signs=True")
    unsure = [data for data in signed if without_unknown(data["sign"]) != data["sign"]]
    for data in unsure:
        data["sign"] = without_unknown(data["sign"])
    G.graph["dropped_unknown_signs"] = len(unsure)


@explained
def read_network(
    path: Source,
    *,
    directed: bool | None = None,
    format: str | None = None,
    columns: Columns = None,
    min_score: float | None = None,
    interaction_type: str | Iterable[str] | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    network: Choice = None,
    names: Names | None = None,
    known_signs: bool = False,
    repeats: str | None = None,
    nodes: Any = None,
    self_loops: bool = False,
    progress: bool | None = None,
) -> Any:
    r"""Read a network file, compressed or not, into a simple networkx graph.

    Nodes are strings, exactly as written. Self-loops are dropped and their nodes kept. Edges get
    the attributes ``score``, ``sign`` and ``interaction_type`` where the file has them. Repeated
    edges become one, with the highest score and a tuple of whatever else differs.

    Parameters
    ----------
    directed : bool, optional
        By default as the file says, and undirected if it does not. A matrix is directed, from row
        to column, unless it is symmetric or two-sided.
    format : str, optional
        By default it is detected. Tables, in text or in a workbook: ``"edgelist"``, ``"matrix"``
        (of one kind of node), ``"biadjacency"`` (of two),
        ``"mfinder"``, ``"fanmod"``, ``"kavosh"``,
        ``"orca"``, ``"snap"``, ``"konect"``, ``"cytoscape"``, ``"sif"``, ``"mitab"``,
        ``"biogrid"``, ``"string"``, ``"regulondb"`` and ``"trrust"``. Others: ``"graphml"``,
        ``"gexf"``, ``"json"``, ``"pajek"``, ``"gml"``, ``"leda"``, ``"graph6"``, ``"dl"``,
        ``"mtx"``, ``"xlsx"``, ``"parquet"``, ``"feather"``, ``"npy"``,
        ``"npz"`` and ``"mat"``.
    columns : sequence, optional
        The source, the target and perhaps the score: names, or positions from 0. The file is then
        read as a plain table. By default a header or the values tell, or else an error asks.
    min_score : float, optional
        Edges that score less are dropped. It is in the file's own units.
    interaction_type : str or strings, optional
        The types to keep, or ``"all"``. For BioGRID the default is ``"physical"``.
    network : str or int, optional
        Which of the file's sheets, variables or networks to read, or of a zip's files: its name, a
        part of its name, or its number from 1. Without it, several give an error that lists them.
    names : mapping, path or open file, optional
        New names for the nodes. A file has two columns, old and new, or is STRING's
        ``protein.info``. Nodes without a new name keep theirs, and no two nodes are merged.
    known_signs : bool
        Where one record of an edge gives its sign and another says that it is unknown, keep only
        the known one: ``"+"`` in place of ``("+", "?")``, whose name in a pattern is ``+|?``.
    repeats : {"max", "sum", "mean", "count"}, optional
        What the rows of one pair give as its ``score``: their highest, their sum, their mean, or
        their number. With any but the first, `min_score` applies after that. By default it is the
        highest, with a warning if the scores look like counts.
    nodes : pandas.DataFrame, path or open file, optional
        A table with a row for each node. The column, or the index, that names the most nodes tells
        which; the others become their attributes. Rows of other nodes are counted and left out.
    self_loops : bool
        Keep them, as a `Query` about autoregulation needs.
    decimal : str, optional
        The decimal mark, ``"."`` or ``","``. It is needed only if a message asks for it.

    Returns
    -------
    networkx.Graph or networkx.DiGraph
        Its ``graph`` dict holds the ``format`` and counts such as ``dropped_self_loops``, and in
        ``how_read`` all that was done to the file, in words for a paper's methods. The nodes of a
        two-sided network have the attribute ``bipartite``, 0 or 1.

    Examples
    --------
    >>> import io
    >>> text = "source;target;score\nNA;007;0,9\n"
    >>> list(nx_motifs.read_network(io.StringIO(text)).edges(data=True))
    [('NA', '007', {'score': 0.9})]
    """
    format = format.lower() if isinstance(format, str) else format
    options = _Options(format, network, columns, header, delimiter, decimal, encoding)
    options.check()
    out = Collector(source_name(path), directed, min_score, interaction_type, repeats, self_loops)
    new_names = None if names is None else as_names(names, encoding)
    with open_content(path, progress, partial(choose_member, network=network)) as content:
        if content.name != out.name:  # It is one of an archive's files.
            out.name, options = content.name, options._replace(network=None)
        format = _read(content, out, options)
    G = out.finish(format)
    if known_signs:
        _drop_unknown_signs(G, out.name)
    first_names = list(G) if nodes is not None else []
    if new_names is not None:
        apply_names(G, new_names)
    if nodes is not None:
        add_node_table(G, nodes, first_names, encoding)
    if format != "biogrid":  # There, ids tell the nodes apart, and case tells the species.
        warn_of_case(G)
    G.graph["how_read"] = how_read(G, out, network, columns, new_names is not None)
    return G
