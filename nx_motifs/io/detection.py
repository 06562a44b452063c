"""Which format a text has. It is an edge list only if nothing says otherwise."""

import re

from nx_motifs.base.checks import option
from nx_motifs.io.columns import Row
from nx_motifs.io.foreign import refuse_text, refuse_xml
from nx_motifs.io.formats import databases, edge_lists, numbered, sif
from nx_motifs.io.formats.graph_files import is_graph6
from nx_motifs.io.formats.matrix_layout import is_matrix
from nx_motifs.io.rows import Rows, possible_headers

_LOOKED_AT = 100_000  # characters
_XML = re.compile(r"\s*<(\?xml|!|(graphml|gexf|html)\b|[\w:]+\s+[\w:]+=)")
_MARKS = {
    "mtx": r"(?i)\A\s*%%?MatrixMarket\s",
    "json": r'\A\s*(\{\s*["}]|\[\s*[\[{])',
    "graph6": r"\A>>(graph|sparse|digraph)6<<",
    "dl": r"(?i)\A\s*dl[\s,]+((n[rcm]?)(\s*=|\s+\d+\s(?s:.*)data:)|format\s*=)",
    "leda": r"^[ \t]*LEDA\.GRAPH",
    "pajek": r"(?i)^[ \t]*\*(vertices\s+\d|(network|partition|vector)\b.*\n\s*[*%])",
    "gml": r"^[ \t]*graph\s*\[",
}
_HEADERS = {
    "string": databases.is_string,
    "biogrid": databases.is_biogrid,
    "mitab": databases.is_mitab,
    "regulondb": databases.is_regulondb,
    "cytoscape": edge_lists.is_cytoscape,
    "snap": lambda names: {"fromnodeid", "tonodeid"} <= set(names),
}


def detect_document(name: str, text: str) -> str | None:
    """Return the format whose mark is at the start of a text, or None for a table."""
    start = text[:_LOOKED_AT]
    if _XML.match(start):
        root = re.search(r"<(?:\w+:)?(\w+)", re.sub(r"(?s)<!--.*?(-->|\Z)", "", start))
        if root is not None and root[1] not in ("graphml", "gexf"):
            raise refuse_xml(name, root[1])
        return root[1] if root else "graphml"
    refuse_text(name, start)
    for format, mark in _MARKS.items():
        if re.search(mark, start, re.MULTILINE):
            return format
    lines = text.strip().split("\n", 3)
    return "graph6" if all(map(is_graph6, lines[:3])) else None


def stated_format(rows: Rows) -> str | None:
    """Return the format that a header or a comment gives away."""
    for _, names in possible_headers(rows):
        for format, fits in _HEADERS.items():
            if fits(names):
                return format
    if numbered.konect_kind(rows):
        return "konect"
    return "snap" if "fromnodeid" in rows.comments_text() else None


def _database_format(rows: Rows, body: list[Row]) -> str | None:
    """Return the format of a download that has no header."""
    if databases.looks_like_mitab(body):
        return "mitab"
    if databases.looks_like_trrust(body):
        return "trrust"
    if databases.looks_like_signor(body) and rows.sample[0].cell(8).lower() != "effect":
        return "signor"
    return "regulondb" if databases.looks_like_regulondb(rows, body) else None


def _counting_format(rows: Rows) -> str | None:
    """Return the format of a list of whole numbers that has a rule of its own."""
    sample = rows.sample
    widths = {len(row.cells) for row in sample[1:]}
    if len(sample[0].cells) == 1 and len(sample[-1].cells) > 1 and max(widths) <= 3:
        return "kavosh"
    pairs = {tuple(row.cells[:2]) for row in sample}
    if len(sample) > 5 and 2 * len(pairs) > len(sample) and numbered.looks_like_fanmod(sample):
        return "fanmod"
    return "orca" if numbered.looks_like_orca(rows) else None


def detect_table(rows: Rows, header: bool | None) -> str:
    """Return a table's format, judged by what it states and else by its first rows."""
    if header is not None:
        return "matrix" if rows.sample and is_matrix(rows, header) else "edgelist"
    if format := stated_format(rows):
        return format
    if not rows.sample:
        return "edgelist"
    body = rows.sample[min(3, len(rows.sample) // 2) :]  # below any title and header
    if format := _database_format(rows, body):
        return format
    if sif.looks_like_sif(rows):
        return "sif"
    are_counts = numbered.are_counts(rows.sample)
    if are_counts and (format := _counting_format(rows)):
        return format
    verdict = is_matrix(rows, header)
    if verdict:
        return "matrix"
    if numbered.looks_like_bare_mtx(rows):
        return "mtx"
    if are_counts:
        numbered.refuse_adjacency_lists(rows)
    if verdict is None:
        raise ValueError(
            f"{rows.name} may be a matrix, or a list of edges with more columns; it begins with "
            f"{rows.beginning()}; set {option('format', 'matrix')} or "
            f"{option('format', 'edgelist')}, or for two sides {option('format', 'biadjacency')}. "
            "A matrix may have text only in its labels"
        )
    return "mfinder" if are_counts and min(len(row.cells) for row in body) == 3 else "edgelist"
