"""Files of gene sets: GMT, tables of two columns, and one set a line."""

import re

from nx_motifs.core.checks import check_choice, option
from nx_motifs.core.docstrings import explained
from nx_motifs.io.columns import MISSING, Row
from nx_motifs.io.delimited import open_rows
from nx_motifs.io.gene_lists import drop_unknown_header, read_pairs, take_pair_header
from nx_motifs.io.headers import drop_titles, possible_headers, take_columns, usual_width
from nx_motifs.io.rows import Rows, simplified
from nx_motifs.io.sources import Source, source_name

_FORMATS = "gmt", "set-gene", "gene-set", "lines", "complex-portal"
_PORTAL_MEMBERS = "expandedparticipantlist", "identifiersandstoichiometryofmoleculesincomplex"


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
