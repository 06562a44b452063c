"""The signed, directed downloads of TRRUST and RegulonDB."""

import re
from collections.abc import Iterator
from typing import Any

from nx_motifs.core.checks import listed
from nx_motifs.core.signs import SIGNS, sign_of
from nx_motifs.io.collector import Collector
from nx_motifs.io.header_evidence import is_stranger
from nx_motifs.io.headers import drop_titles, take_header
from nx_motifs.io.rows import Row, Rows, simplified

_REGULONDB = "regulatorname", "regulatedname", "function"


def _signed(rows: Rows, columns: list[int]) -> Iterator[tuple[Row, str, str, dict[str, Any]]]:
    for row in rows.complete(columns[:2]):
        source, target, effect = map(row.cell, columns)
        sign = sign_of(effect or "?")
        if sign is None:
            raise rows.error(
                row.line,
                f"{effect!r} is none of the effects {listed(SIGNS)}; "
                "mend it, or set format='edgelist'",
            )
        yield row, source, target, {"sign": sign}


def _drop_additions(rows: Rows) -> None:
    """Drop a title and a header that someone added."""
    drop_titles(rows, 2)
    first, *body = rows.sample
    if body and not sign_of(first.cell(2) or "?") and is_stranger(first, body, 2):
        rows.skip(1, title=True)


def looks_like_trrust(body: list[Row]) -> bool:
    """Tell whether most rows have one of TRRUST's three modes, and then PubMed ids."""
    modes = [
        row.cell(2).lower() in ("activation", "repression", "unknown") and row.cell(3)[:1].isdigit()
        for row in body
    ]
    return min(len(row.cells) for row in body) == 4 and 2 * sum(modes) > len(modes)


def read_trrust(rows: Rows, out: Collector) -> None:
    """Read a regulator, a target and the mode of regulation."""
    out.format_is_directed()
    _drop_additions(rows)
    for _, source, target, data in _signed(rows, [0, 1, 2]):
        out.add(source, target, data)


def _as_current(names: list[str]) -> list[str]:
    return ["regulatedname" if name == "regulatedgenename" else name for name in names]


def is_regulondb(names: list[str]) -> bool:
    """Tell whether simplified names are the header of a RegulonDB file that has one."""
    return set(_REGULONDB) <= set(_as_current(names))


def looks_like_regulondb(rows: Rows, body: list[Row]) -> bool:
    """Tell whether a comment names RegulonDB, above rows with signs."""
    is_named = any("regulondb" in line.lower() for line in rows.comments.values())
    return is_named and all(sign_of(row.cell(2) or "?") for row in body)


def read_regulondb(rows: Rows, out: Collector) -> None:
    """Read a factor, a gene and the effect. The factor AcrR takes the name of its gene, acrR.

    Newer files name each factor's genes. A complex of several, or a metabolite, keeps its own name.
    """
    out.format_is_directed()
    names = _as_current([simplified(name) for name in take_header(rows, is_regulondb) or ()])
    if not names:
        _drop_additions(rows)
    columns = list(map(names.index, _REGULONDB)) if names else [0, 1, 2]
    of_genes = names.index("regulatorgenename") if "regulatorgenename" in names else None
    records = []
    for row, factor, gene, data in _signed(rows, columns):
        is_one_gene = re.fullmatch(r"[^;,]+", row.cell(of_genes))
        records.append((row.cell(of_genes) if is_one_gene else factor, gene, data))
    spelling = {factor.casefold(): factor for factor, _, _ in records}
    spelling |= {gene.casefold(): gene for _, gene, _ in records}
    for factor, gene, data in records:
        out.add(spelling[factor.casefold()], spelling[gene.casefold()], data)
