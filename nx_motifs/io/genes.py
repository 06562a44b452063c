"""Files of genes: one on each row, alone or beside its set or colour; GMT; and one set a line."""

import re
from collections.abc import Iterator

from nx_motifs.base.checks import check_choice, option
from nx_motifs.base.docstrings import explained
from nx_motifs.io.columns import MISSING, Row, is_number
from nx_motifs.io.delimited import open_rows
from nx_motifs.io.rows import (
    Rows,
    drop_titles,
    find_name,
    first_row_is_header,
    possible_headers,
    simplified,
    take_columns,
    take_header,
    usual_width,
)
from nx_motifs.io.sources import Source, source_name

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
_FORMATS = "gmt", "set-gene", "gene-set", "lines", "complex-portal"
_PORTAL_MEMBERS = "expandedparticipantlist", "identifiersandstoichiometryofmoleculesincomplex"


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


def _is_description(cell: str) -> bool:
    return cell.lower() in MISSING or " " in cell or "://" in cell


def _set_column(body: list[Row]) -> int | None:
    """Return a column that seems to name sets: its cells repeat, and stand in no other column."""
    width = usual_width(body)
    even = [row.cells for row in body if len(row.cells) == width]
    if width < 2 or len(even) < max(4, 0.75 * len(body)):
        return None
    columns = [set(column) - {""} for column in zip(*even, strict=True)]
    for i, cells in enumerate(columns):
        others = columns[:i] + columns[i + 1 :]
        if 1 < len(cells) <= len(even) / 2 and all(map(cells.isdisjoint, others)):
            return i
    return None


def _detect(rows: Rows) -> str:
    drop_titles(rows, ragged=True)
    body = rows.read_all()
    if {len(row.cells) for row in body} == {2}:
        first, second = (len({row.cell(column) for row in body}) for column in (0, 1))
        if first == second:
            problem = (
                f"either column may name the sets; set {option('format', 'set-gene')}, 'gene-set' "
                "or 'lines'"
            )
            raise rows.error(body[0].line, problem)
        return "set-gene" if first < second else "gene-set"
    described = sum(len(row.cells) > 2 and _is_description(row.cells[1]) for row in body)
    members = [cell for row in body for cell in row.cells[2:]]
    is_gmt = 2 * described > len(body) and 2 * sum(" " in m for m in members) < len(members)
    if not is_gmt and (column := _set_column(body)) is not None:
        raise ValueError(
            f"{rows.name} may have a set a line, but column {column + 1} looks like names of sets; "
            f"it begins with {rows.beginning()}; give each row two cells, or add a header with the "
            f"words gene and set, or else set {option('format', 'lines')}"
        )
    return "gmt" if is_gmt else "lines"


def _read_lines(rows: Rows, named: bool, header: bool | None) -> dict[str, set[str]]:
    """Read a set from each line. If they are `named`, the first two cells are no members."""
    drop_titles(rows, ragged=True)
    first = rows.sample[0]
    if named and rows.delimiter == " " and not rows.is_given:
        raise rows.error(
            first.line,
            f"GMT has tabs between its cells; set {option('delimiter', 'space')} or "
            f"{option('format')}",
        )
    if header is None:
        header = simplified(first.cell(1)) == "description" and len(first.cells) < 4
    rows.skip(header)
    sets: dict[str, set[str]] = {}
    for number, row in enumerate(rows, 1):
        name = row.cells[0] if named else str(number)
        if name in sets:
            raise rows.error(
                row.line,
                f"there is already a set named {name!r}; rename one, or set {option('format')}",
            )
        sets[name] = set(row.cells[2 * named :]) - {""}
    return sets


def _is_complex_portal(names: list[str]) -> bool:
    return "complexac" in names and not set(names).isdisjoint(_PORTAL_MEMBERS)


def _read_complex_portal(rows: Rows) -> dict[str, set[str]]:
    """Read the proteins of each complex, with those of the complexes inside it."""
    _, at = take_columns(rows, _is_complex_portal, "the Complex Portal")
    column = next(at[name] for name in _PORTAL_MEMBERS if name in at)
    parts: dict[str, list[str]] = {}
    for row in rows:
        if not row.cell(at["complexac"]) or not row.cell(column):
            raise rows.error(row.line, "the line is incomplete; mend it, or download it again")
        # A part is an id and its stoichiometry, P12345(2), or a choice of paralogues, [P1,P2](1).
        ids = re.findall(r"[^|,\[\]\s]+", re.sub(r"\([^()]*\)", "", row.cells[column]))
        name = row.cells[at["complexac"]]
        parts[name] = [part for part in ids if not re.match("CHEBI:|URS0|EBI-|-$", part)]
    sets = {}
    for name, own in parts.items():
        found = set(own)
        opened: set[str] = set()
        while inner := (found & parts.keys()) - opened:
            found.update(*(parts[part] for part in inner))
            opened |= inner
        # An isoform, P12345-2, or a chain, P12345-PRO_0000012345, counts as its protein.
        sets[name] = {part.split("-")[0] for part in found if not part.startswith("CPX-")}
    return sets


def _read_sets(rows: Rows, format: str | None, header: bool | None) -> dict[str, set[str]]:
    is_portal = any(_is_complex_portal(names) for _, names in possible_headers(rows))
    if format == "complex-portal" or (is_portal and format is None):
        return _read_complex_portal(rows)
    named = None if format in ("gmt", "lines") else take_pair_header(rows, header)
    if named is None:
        format = format or _detect(rows)
    if format in ("gmt", "lines"):
        return _read_lines(rows, format == "gmt", header)
    if named is None:
        drop_unknown_header(rows, 2, header)
    columns = named if named and format is None else (0, 1) if format == "gene-set" else (1, 0)
    sets: dict[str, set[str]] = {}
    for member, name, _ in read_pairs(rows, columns, only_two=named is None):
        sets.setdefault(name, set()).add(member)
    return sets


@explained
def read_gene_sets(
    path: Source,
    *,
    format: str | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
) -> dict[str, set[str]]:
    r"""Read complexes, modules or pathways.

    Parameters
    ----------
    format : {"gmt", "set-gene", "gene-set", "lines", "complex-portal"}, optional
        GMT has a name, a description and the members on each line. The next two are tables of two
        columns; with no header, the column with fewer distinct values is taken for the sets.
        ``"lines"`` is one set a line, and the sets are named ``"1"``, ``"2"`` and so on. The
        Complex Portal's table gives the UniProt accessions in each complex, under its ``CPX`` id.

    Examples
    --------
    >>> import io
    >>> sets = nx_motifs.read_gene_sets(io.StringIO("complex,gene\nRNA pol,RPB1\nRNA pol,RPB2\n"))
    >>> sorted(sets["RNA pol"])
    ['RPB1', 'RPB2']
    """
    if format is not None:
        check_choice("format", format, _FORMATS)
    elif re.search(r"\.gmt(\.\w+)?$", source_name(path).lower()):
        format = "gmt"
    rows = open_rows(path, delimiter, encoding)
    sets = _read_sets(rows, format, header)
    if not any(sets.values()):
        raise ValueError(
            f"{rows.name} has no set with a member; check the file, or set {option('format')}"
        )
    return sets
