"""Files with one gene on each row: alone, or beside its set or its colour."""

import re
from collections.abc import Iterator

from nx_motifs.core.checks import option
from nx_motifs.core.docstrings import explained
from nx_motifs.io.columns import Row, is_number
from nx_motifs.io.delimited import open_rows
from nx_motifs.io.headers import (
    drop_titles,
    find_name,
    first_row_is_header,
    take_header,
    usual_width,
)
from nx_motifs.io.rows import Rows, simplified
from nx_motifs.io.sources import Source

_AFTER = "s?(id|name|symbol)?s?"
_GENE = re.compile(
    rf"(essential)?(gene|protein|orf|member|node|subunit|locus|systematic|symbol|neuron){_AFTER}"
    "|essential|id|name"
)
_GROUP = re.compile(
    rf"(set|geneset|complex|module|pathway|category|cluster|group"
    rf"|term|class|(cell)?type|kind|colou?r|community|layer){_AFTER}"
)
_YES_AND_NO = (
    "yes no",
    "y n",
    "true false",
    "1 0",
    "e ne",
    "e n",
    "essential nonessential",
    "essential non-essential",
)


def take_pair_header(rows: Rows, header: bool | None) -> tuple[int, int] | None:
    """Drop a header that names a column of genes and one of groups, and return those columns."""
    width = usual_width(rows.sample[-3:])

    def find(names: list[str]) -> tuple[int, int] | None:
        genes = [i for i, name in enumerate(names) if _GENE.fullmatch(name)]
        group = find_name(names, _GROUP)
        return (genes[-1], group) if genes and group is not None and len(names) <= width else None

    names = None if header is False else take_header(rows, lambda names: find(names) is not None)
    return find([simplified(name) for name in names or ()])


def drop_unknown_header(rows: Rows, columns: int, header: bool | None) -> None:
    """Drop a title, and a header whose words we do not know."""
    drop_titles(rows, columns)
    rows.skip(first_row_is_header(rows, columns, header))


def read_pairs(
    rows: Rows,
    columns: tuple[int, int],
    *,
    only_two: bool,
    cure: str = f"mend it, or set {option('delimiter')}",
) -> Iterator[tuple[str, str, int]]:
    """Yield two cells of each row, and its line. Between spaces, a third is an error."""
    for row in rows:
        gene, group = map(row.cell, columns)
        too_many = len(row.cells) > max(columns) + 1 and (only_two or rows.delimiter == " ")
        if not gene or not group or too_many:
            raise rows.error(row.line, f"expected two cells, not {row.cells}; {cure}")
        yield gene, group, row.line


def _check_all_rows_count(rows: Rows, body: list[Row], columns: set[int]) -> None:
    for column in columns:
        flags = {row.cell(column).lower() for row in body}
        if any(flags == set(pair.split()) for pair in _YES_AND_NO):
            problem = f"column {column + 1} says which genes count ({', '.join(sorted(flags))})"
            raise rows.error(body[0].line, f"{problem}; keep only their rows")


@explained
def read_gene_list(
    path: Source,
    *,
    header: bool | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
) -> set[str]:
    r"""Read a list of genes: one a line, all on one line, or a table's column of genes.

    A table's column is the one whose header names genes, and else the first. A table that also
    holds genes to leave out must be filtered first.

    Examples
    --------
    >>> import io
    >>> sorted(nx_motifs.read_gene_list(io.StringIO("gene\nNA\n007\n")))
    ['007', 'NA']
    """
    rows = open_rows(path, delimiter, encoding)
    if len(rows.sample) == 1 and not header:
        return set(rows.sample[0].cells) - {""}
    width = usual_width(rows.sample)
    by_spaces = rows.delimiter == " "
    whole_line = by_spaces and width == 1  # A longer line is a name with spaces.

    def column(names: list[str]) -> int | None:
        return find_name(["".join(names)] if whole_line else names, _GENE)

    names = None if header is False else take_header(rows, lambda names: column(names) is not None)
    if names is None:
        drop_unknown_header(rows, 1, header)
    at = column([simplified(name) for name in names or ()]) or 0
    body = list(rows)
    if (
        names is None
        and by_spaces
        and width > 1
        and not rows.is_given
        and not is_number(body[0].cells[-1])
    ):
        cure = f"set {option('delimiter', 'tab')} for one, or 'space' for the first"
        raise rows.error(body[0].line, f"{body[0].cells} may be one name or several; {cure}")
    _check_all_rows_count(rows, body, set(range(width)) - {at})
    return {" ".join(row.cells) if whole_line else row.cell(at) for row in body} - {""}


def read_node_colors(path: Source, encoding: str | None = None) -> dict[str, str]:
    """Read a node and its colour or group from each row."""
    rows = open_rows(path, None, encoding)
    colors = dict[str, str]()
    named = take_pair_header(rows, None)
    if named is None:
        drop_titles(rows, 2)  # An unknown header only colours a node that does not exist.
    cure = "give each node and its label, between tabs or commas, or head them 'node' and 'group'"
    for node, color, line in read_pairs(rows, named or (0, 1), only_two=named is None, cure=cure):
        if colors.setdefault(node, color) != color:
            raise rows.error(line, f"{node!r} is both {colors[node]!r} and {color!r}; keep one")
    return colors
