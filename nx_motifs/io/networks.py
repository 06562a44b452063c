"""Reading a network from a file of any format that we know."""

import inspect
import re
from collections.abc import Callable, Collection, Iterable
from functools import partial
from itertools import chain, islice
from typing import Any, NamedTuple, ParamSpec

from nx_motifs.base.checks import check_choice, option
from nx_motifs.base.docstrings import explained
from nx_motifs.core.colors import without_unknown
from nx_motifs.graphs.edge_table import EdgeTable
from nx_motifs.io.account import how_read
from nx_motifs.io.collector import Collector
from nx_motifs.io.columns import Column
from nx_motifs.io.delimited import TextRows
from nx_motifs.io.detection import detect_document, detect_table, stated_format
from nx_motifs.io.formats import (
    arrays,
    databases,
    edge_lists,
    graph_files,
    numbered,
    pajek,
    sif,
    ucinet,
)
from nx_motifs.io.formats.edge_ends import Columns
from nx_motifs.io.formats.graph_files import GraphListing
from nx_motifs.io.formats.matrices import SIDES, read_matrix
from nx_motifs.io.nodes import Names, add_node_table, apply_names, as_names, shorten_names
from nx_motifs.io.rows import Rows
from nx_motifs.io.sheets import read_sheet, sheet_format
from nx_motifs.io.sources import (
    Choice,
    Content,
    Source,
    check_no_choice,
    choose_member,
    joined,
    open_content,
    read_pieces,
    source_name,
)

P = ParamSpec("P")
_PLAIN_TABLES = "edgelist", "mfinder"
_MATRICES = "matrix", "biadjacency"
_TABLES: dict[str, Callable[[Rows, Collector], None]] = {
    "fanmod": numbered.read_fanmod,
    "kavosh": numbered.read_kavosh,
    "orca": numbered.read_orca,
    "snap": edge_lists.read_snap,
    "konect": numbered.read_konect,
    "cytoscape": edge_lists.read_cytoscape,
    "sif": sif.read_sif,
    "mitab": databases.read_mitab,
    "biogrid": databases.read_biogrid,
    "string": databases.read_string,
    "signor": databases.read_signor,
    "regulondb": databases.read_regulondb,
    "trrust": databases.read_trrust,
}
_LISTINGS: dict[str, Callable[[str, str, Choice], GraphListing]] = {
    "graphml": graph_files.read_graphml,
    "gexf": graph_files.read_gexf,
    "json": graph_files.read_json,
    "pajek": pajek.read_pajek,
    "gml": graph_files.read_gml,
    "leda": graph_files.read_leda,
    "graph6": graph_files.read_graph6,
}
_DOCUMENTS = (*_LISTINGS, "dl", "mtx")
_SHEETS = "xlsx", "parquet", "feather"
_BINARY = *_SHEETS, "npy", "npz", "mat"
FORMATS = (*_PLAIN_TABLES, *_MATRICES, *_TABLES, *_DOCUMENTS, *_BINARY)
_DIRECTED_IF_NAMED = "mfinder", "kavosh", "fanmod"  # as in those programs
_OF_NODES = *_MATRICES, *_DOCUMENTS, *_BINARY, "kavosh", "orca", "konect"  # They need no edge.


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
        if self.decimal not in (None, ".", ","):
            raise ValueError(f"decimal must be '.' or ',', not {self.decimal!r}")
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
                    "columns and header are for plain tables, not for "
                    f"{option('format', self.format)}"
                )


def _read_table(rows: Rows, out: Collector, options: _Options) -> str:
    format = options.format
    if format is None:
        format = "edgelist" if options.columns is not None else detect_table(rows, options.header)
    if not rows.sample:
        return format
    if options.format in _DIRECTED_IF_NAMED:
        out.evidence.stated = True
    out.evidence.beginning = rows.beginning()
    if format in _MATRICES:
        two_sided = read_matrix(rows, out, options.header, SIDES.get(options.format))
        format = "biadjacency" if two_sided else "matrix"
    elif format in _PLAIN_TABLES:
        is_settled = options.format == "mfinder"
        ends = edge_lists.read_table(rows, out, options.columns, options.header, is_settled)
        format = format if ends == [0, 1] else "edgelist"
    else:
        _TABLES.get(format, numbered.read_bare_mtx)(rows, out)
    out.dropped["title_lines"] += rows.n_titles
    out.dropped["comments"] = len(rows.comment_lines)
    return format


def _read_document(text: str, format: str, out: Collector, options: _Options) -> None:
    if format == "dl":
        ucinet.read_dl(text, out, options.network)
    elif format == "mtx":
        check_no_choice(out.name, options.network)
        out.evidence.stated = True  # Its banner would say if it were half of a symmetric one.
        arrays.add_array(arrays.load_matrix_market(out.name, text), out, 1, options.format)
    else:
        _LISTINGS[format](out.name, text, options.network).pour(out)


def _read_text(content: Content, out: Collector, options: _Options) -> str:
    pieces = read_pieces(content, options.encoding)
    start = list(islice(pieces, 2))  # A last line without a break is a piece of its own.
    format = options.format
    if format is None:
        format = detect_document(out.name, joined(start))
    elif format in (*_MATRICES, "mtx"):  # The first two may say how to take a Matrix Market file.
        has_banner = detect_document(out.name, joined(start)) == "mtx"
        format = "mtx" if has_banner else None
    if format in _DOCUMENTS:
        _read_document(joined(chain(start, pieces)), format, out, options)
        return format
    check_no_choice(out.name, options.network)
    rows = TextRows(out.name, chain(start, pieces), options.delimiter, options.decimal)
    return _read_table(rows, out, options)


def _read(content: Content, out: Collector, options: _Options) -> str:
    """Pass a file's nodes and edges to the collector, and return its format."""
    asked = options.format
    binary = sheet_format(content) or arrays.array_format(content)
    if binary is None and asked not in _BINARY:
        return _read_text(content, out, options)
    readings = (*_PLAIN_TABLES, *_TABLES) if binary in _SHEETS else ("edgelist",)
    if binary is None or asked not in (None, binary, *_MATRICES, *readings):
        raise ValueError(
            f"{out.name} is {binary or 'no binary file'}, not {asked}; check {option('format')}"
        )
    if binary not in _SHEETS:
        array = arrays.load_array(content, binary, options.network)
        arrays.add_array(array, out, int(binary == "mat"), asked)
        return "edgelist" if asked == "edgelist" else binary
    rows = read_sheet(content, binary, options.network, options.decimal)
    format = None if asked == binary else asked
    if binary == "xlsx":
        return _read_table(rows, out, options._replace(format=format))
    if options.header is False or options.decimal == ",":
        raise ValueError(
            f"{out.name} names its columns and types; drop {option('header')} and "
            f"{option('decimal')}"
        )
    format = format or (stated_format(rows) if options.columns is None else None)
    return _read_table(rows, out, options._replace(format=format, header=True))


def _drop_unknown_signs(table: EdgeTable, name: str) -> None:
    if "sign" not in table.edges:
        raise ValueError(f"the edges of {name} have no signs; drop {option('known_signs', True)}")
    signs = Column.of(table.edges["sign"].astype(object))
    is_unsure = signs.where(lambda sign: without_unknown(sign) is not sign)
    table.edges["sign"] = signs.map(without_unknown).series()
    table.graph["dropped_unknown_signs"] = int(is_unsure.sum())


@explained
def read_edges(
    path: Source,
    *,
    directed: bool | Collection[str] | None = None,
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
) -> EdgeTable:
    r"""Read a network file, compressed or not, into a table of distinct edges.

    A file that leaves its reading in doubt is refused, with the argument that settles it. Nodes are
    strings, exactly as written. Every other column becomes an attribute, and edges also get
    ``score``, ``weight``, ``sign`` and ``interaction_type`` where the file has those. The rows of
    one pair become one edge, with a tuple of whatever differs and is no score.

    Parameters
    ----------
    directed : bool or set of str, optional
        Whether edges have a direction, or the interaction types that do. By default the format, the
        header, the types and the pairs that stand both ways tell. In a directed network, a two-way
        edge such as a gap junction is two arcs.
    format : str, optional
        By default it is detected. Tables, in text or in a workbook: ``"edgelist"``, ``"matrix"``
        (of one kind of node), ``"biadjacency"`` (of two), ``"mfinder"``, ``"fanmod"``,
        ``"kavosh"``, ``"orca"``, ``"snap"``, ``"konect"``, ``"cytoscape"``, ``"sif"``, ``"mitab"``,
        ``"biogrid"``, ``"string"``, ``"signor"``, ``"regulondb"`` and ``"trrust"``. Others:
        ``"graphml"``, ``"gexf"``, ``"json"``, ``"pajek"``, ``"gml"``, ``"leda"``, ``"graph6"``,
        ``"dl"``, ``"mtx"``, ``"xlsx"``, ``"parquet"``, ``"feather"``, ``"npy"``, ``"npz"`` and
        ``"mat"``.
    columns : sequence, optional
        The source, the target and perhaps the score: names, or positions from 0. The file is then
        read as a plain table. By default a header or the values tell, or else an error asks.
    min_score : float, optional
        Edges that score less are dropped. It is in the file's own units. A row that scores 0 is no
        edge, unless this is 0 or less.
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
        their number. With any but the first, `min_score` applies after that. By default counts and
        weights add up, and confidences give their highest.
    nodes : pandas.DataFrame, path or open file, optional
        A table with a row for each node. The column, or the index, that names the most nodes tells
        which; the others become their attributes. Rows of other nodes are counted and left out.
    self_loops : bool
        Keep them, and not only their nodes, as a `Query` about autoregulation needs.
    decimal : str, optional
        The decimal mark, ``"."`` or ``","``. It is needed only if a message asks for it.

    Returns
    -------
    EdgeTable
        Its ``graph`` dict holds the ``format`` and counts such as ``dropped_self_loops``, and in
        ``how_read`` all that was done to the file, in words for a paper's methods. The nodes of a
        two-sided network have the attribute ``bipartite``, 0 or 1.

    Examples
    --------
    >>> import io
    >>> text = "pre,post,region,synapses\na,b,left,3\na,b,right,4\nb,c,left,1\n"
    >>> table = nx_motifs.read_edges(io.StringIO(text), min_score=5)
    >>> table.directed, table.edges[["source", "target", "region", "weight"]].values.tolist()
    (True, [['a', 'b', ('left', 'right'), 7]])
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
    table = out.finish(format, may_be_empty=format in _OF_NODES or options.format == "sif")
    if out.qualifiers:
        shorten_names(table, out.qualifiers)
    if known_signs:
        _drop_unknown_signs(table, out.name)
    first_names = table.nodes.index.tolist()
    if new_names is not None:
        apply_names(table, new_names)
    if nodes is not None:
        add_node_table(table, nodes, first_names, encoding)
    table.graph["how_read"] = how_read(table, out, network, new_names is not None)
    return table


def _with_arguments_of(
    reader: Callable[P, Any],
) -> Callable[[Callable[..., Any]], Callable[P, Any]]:
    """Give a function that passes on its arguments their signature and their description."""

    def complete(function: Any) -> Any:
        arguments = re.findall(r"(?s)Parameters\n.*?(?=Returns\n)", inspect.getdoc(reader) or "")
        doc = inspect.getdoc(function) or ""
        function.__doc__ = doc.replace("Examples\n", "".join([*arguments, "Examples\n"]))
        function.__signature__ = inspect.signature(reader).replace(return_annotation=Any)
        return function

    return complete


@_with_arguments_of(read_edges)
def read_network(path: Source, **options: Any) -> Any:
    r"""Read a network file into a networkx graph.

    This is ``read_edges(path, ...).to_networkx()``: see `read_edges` for how a file is read. For
    millions of edges, that table takes far less time and memory than the graph.

    Examples
    --------
    >>> import io
    >>> text = "source;target;score\nNA;007;0,9\n"
    >>> list(nx_motifs.read_network(io.StringIO(text)).edges(data=True))
    [('NA', '007', {'score': 0.9})]
    """
    return read_edges(path, **options).to_networkx()
