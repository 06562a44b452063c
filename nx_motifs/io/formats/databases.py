"""The downloads of STRING, BioGRID, SIGNOR, TRRUST and RegulonDB, and PSI-MITAB."""

import re
from collections.abc import Sequence

from nx_motifs.base.checks import option
from nx_motifs.base.words import listed
from nx_motifs.core.colors import SIGNS, sign_of
from nx_motifs.graphs.palette import combine
from nx_motifs.io.collector import Collector
from nx_motifs.io.columns import Column, Grid, Row, is_number, number_array
from nx_motifs.io.formats.edge_attributes import other_columns
from nx_motifs.io.formats.edge_lists import add_rows, data_rows
from nx_motifs.io.rows import Rows, drop_titles, is_stranger, simplified, take_columns, take_header

# In MITAB, a value with one of |():, or a tab, stands in quotes, and a quote in it is escaped.
_MITAB_ID = re.compile(
    r'(?P<database>[\w /.-]+):(?:"(?P<quoted>(?:[^"\\]|\\.)+)"|"?(?P<plain>[^|"(]+))|DIP-\d+N'
)
_MITAB_SCORE = re.compile(
    r'(?:^|\|)"?([\w-]*miscore|[\w-]*-score|score)"?:"?([\d.]+(?:[eE]-?\d+)?)"?(?=[|(]|$)'
)
_TYPES, _CONFIDENCE, _NEGATIVE = 11, 14, 35  # columns of MITAB
_REGULONDB = "regulatorname", "regulatedname", "function"
_SIGNOR = (
    "ENTITYA TYPEA IDA DATABASEA ENTITYB TYPEB IDB DATABASEB EFFECT MECHANISM RESIDUE SEQUENCE "
    "TAX_ID CELL_DATA TISSUE_DATA MODULATOR_COMPLEX TARGET_COMPLEX MODIFICATIONA MODASEQ "
    "MODIFICATIONB MODBSEQ PMID DIRECT NOTES ANNOTATOR SENTENCE SIGNOR_ID SCORE"
)


def _body(rows: Rows, names: list[str], ends: Sequence[int], *needed: int) -> Grid:
    """Return the rows of a download, in which the ends and some other columns are never empty."""
    cells, _ = data_rows(rows, names, lambda _: list(ends))
    for position in needed:
        if (gaps := cells.column(position).gaps()).any():
            problem = "the line is incomplete; mend it, or download the file again"
            raise rows.error(cells.first(gaps).line, problem)
    return cells


def is_string(names: list[str]) -> bool:
    """Tell whether simplified names are the header of a STRING file."""
    return names[:2] in (["protein1", "protein2"], ["node1", "node2"]) and "combinedscore" in names


def read_string(rows: Rows, out: Collector) -> None:
    """Read a download, with scores up to 1000, or a web export, with scores up to 1."""
    names, at = take_columns(rows, is_string, "STRING")
    cells = _body(rows, names, (0, 1), score := at["combinedscore"])
    scores = rows.numbers(cells, score)
    if out.min_score and out.needs_scores and out.min_score < 1 < scores.values.max(initial=0):
        raise ValueError(
            f"the scores of {rows.name} run to 1000; use "
            f"{option('min_score', out.min_score * 1000)}"
        )
    if out.repeats in (None, "max"):  # Most rows are usually too weak, so they go at once.
        cells = cells.where(out.high_enough(scores))
        scores = rows.numbers(cells, score)
    channels = other_columns(rows, cells, names, (0, 1, score))
    out.rules |= dict.fromkeys(channels, "max")
    out.evidence.stated = False
    out.add_columns(cells.column(0).texts(), cells.column(1).texts(), channels | {"score": scores})


def is_biogrid(names: list[str]) -> bool:
    """Tell whether simplified names are the header of a BioGRID tab2 or tab3 file."""
    needed = {f"{part}interactor{end}" for part in ("biogridid", "officialsymbol") for end in "ab"}
    return needed | {"experimentalsystemtype"} <= set(names)


def read_biogrid(rows: Rows, out: Collector) -> None:
    """Read tab2 or tab3. Nodes are told apart by BioGRID's id, and named by their symbol."""
    names, at = take_columns(rows, is_biogrid, "BioGRID")
    ids, symbols = (
        [at[f"{part}interactor{end}"] for end in "ab"] for part in ("biogridid", "officialsymbol")
    )
    taxa = [at.get(f"organismidinteractor{e}", at.get(f"organisminteractor{e}")) for e in "ab"]
    cells = _body(rows, names, ids, kind := at["experimentalsystemtype"], *symbols)
    for columns in zip(ids, symbols, taxa, strict=True):
        number, *about = (cells.column(len(names) if i is None else i).texts() for i in columns)
        pairs = zip(*(column.cells() for column in about), strict=True)
        out.qualifiers.update(zip(number.cells(), pairs, strict=True))
    found = other_columns(rows, cells, names, (*ids, *symbols, kind, at.get("score", kind)))
    found["interaction_type"] = cells.column(kind)
    if "score" in at:
        found["score"] = rows.numbers(cells, at["score"])
    if not out.asked_types:
        out.keep_types("physical")
    out.evidence.stated = False
    out.add_columns(cells.column(ids[0]).texts(), cells.column(ids[1]).texts(), found)


def is_mitab(names: list[str]) -> bool:
    """Tell whether simplified names are the header of a PSI-MITAB file."""
    is_id = names and re.fullmatch(r"(ids?|uniqueidentifierfor)interactora", names[0])
    return bool(is_id) and len(names) > _TYPES


def looks_like_mitab(body: list[Row]) -> bool:
    """Tell whether rows are wide enough for MITAB, and begin with its ids."""
    return all(
        len(row.cells) > _TYPES and (_MITAB_ID.match(row.cells[0]) or row.cells[0] == "-")
        for row in body
    )


def _mitab_score(cell: str, only_miscore: bool) -> float | None:
    found = [pair for pair in _MITAB_SCORE.findall(cell) if is_number(pair[1])]
    miscores = [pair for pair in found if pair[0].endswith("miscore")]
    return next((float(text) for _, text in (miscores if only_miscore else miscores + found)), None)


def read_mitab(rows: Rows, out: Collector) -> None:
    """Read PSI-MITAB 2.5 to 2.8. A node is the first id of its cell, without the database."""
    names = take_header(rows, is_mitab) or []
    drop_titles(rows, 2)
    cells = _body(rows, names, (0, 1), _TYPES)
    is_blank = [cells.column(end).where("-".__eq__) for end in (0, 1)]
    is_none = cells.column(_NEGATIVE).texts().where(lambda cell: cell.lower() == "true")
    is_none |= is_blank[0] & is_blank[1]
    out.dropped["other_types"] += int(is_none.sum())
    cells = cells.where(~is_none)

    def node(cell: str) -> str:
        if not (match := _MITAB_ID.match(cell)):
            return ""
        name = (
            match["quoted"].replace('\\"', '"') if match["quoted"] else match["plain"] or match[0]
        )
        database = match["database"] or "dip"
        out.qualifiers[f"{database}:{name}"] = name, database
        return f"{database}:{name}"

    ends = [cells.column(end).texts().map(node).cells() for end in (0, 1)]
    for end, other in (0, 1), (1, 0):  # A molecule that acts on itself has a dash for its partner.
        ends[end][is_blank[end][~is_none]] = ends[other][is_blank[end][~is_none]]
    if (is_odd := (ends[0] == "") | (ends[1] == "")).any():
        row = cells.first(is_odd)
        problem = (
            f"expected ids such as uniprotkb:P12345, not {row.cells[:2]}; check {option('format')}"
        )
        raise rows.error(row.line, problem)
    # Authors' scores have scales of their own, so they must not mix with the MIscore.
    confidences = cells.column(_CONFIDENCE).texts()
    only_miscore = any("miscore" in cell for cell in confidences.values)
    scores = [_mitab_score(cell, only_miscore) for cell in confidences.values]
    found = other_columns(rows, cells, names, (0, 1, _TYPES))
    types = cells.column(_TYPES).texts()
    found["interaction_type"] = types.map(lambda cell: combine(re.findall(r"\(([^|]*)\)", cell)))
    if set(scores) - {None}:
        found["score"] = Column(number_array(scores), confidences.codes)
    out.evidence.stated = False
    out.add_columns(Column.of(ends[0]), Column.of(ends[1]), found)


def looks_like_signor(body: list[Row]) -> bool:
    """Tell whether rows have SIGNOR's effects in their ninth cell, and are about proteins."""
    has_effect = any(re.match("(up|down)-regulates", row.cell(8)) for row in body)
    return has_effect and any(row.cell(1) == "protein" or row.cell(5) == "protein" for row in body)


def read_signor(rows: Rows, out: Collector) -> None:
    """Read SIGNOR's table, which its web service sends without the header."""
    names = take_header(rows, lambda names: {"ida", "idb", "effect"} <= set(names))
    if names is None:
        drop_titles(rows, 2)
        names = _SIGNOR.split()
    ends = [list(map(simplified, names)).index(name) for name in ("ida", "idb")]
    out.evidence.stated = True
    add_rows(rows, _body(rows, names, ends), names, ends, out)


def _regulations(
    rows: Rows, names: list[str], columns: list[int]
) -> tuple[Grid, dict[str, Column]]:
    """Return rows of a regulator, a target and an effect in some `columns`, with attributes."""
    if not names:  # Someone may have added a title, or a header of their own.
        drop_titles(rows, 2)
        first, *body = rows.sample
        if body and not sign_of(first.cell(2) or "?") and is_stranger(first, body, 2):
            names = first.cells
            rows.skip(1)
    cells = _body(rows, names, columns[:2])
    signs = cells.column(columns[2]).texts().map(lambda effect: sign_of(effect or "?"))
    if (is_odd := signs.gaps()).any():
        row = cells.first(is_odd)
        raise rows.error(
            row.line,
            f"{row.cell(columns[2])!r} is none of the effects {listed(SIGNS)}; mend it, or set "
            f"{option('format', 'edgelist')}",
        )
    return cells, other_columns(rows, cells, names, columns) | {"sign": signs}


def looks_like_trrust(body: list[Row]) -> bool:
    """Tell whether most rows have one of TRRUST's three modes, and then PubMed ids."""
    modes = [
        row.cell(2).lower() in ("activation", "repression", "unknown") and row.cell(3)[:1].isdigit()
        for row in body
    ]
    return min(len(row.cells) for row in body) == 4 and 2 * sum(modes) > len(modes)


def read_trrust(rows: Rows, out: Collector) -> None:
    """Read a regulator, a target and the mode of regulation."""
    cells, found = _regulations(rows, [], [0, 1, 2])
    out.evidence.stated = True
    out.add_columns(cells.column(0).texts(), cells.column(1).texts(), found)


def _as_current(names: list[str]) -> list[str]:
    return ["regulatedname" if name == "regulatedgenename" else name for name in names]


def is_regulondb(names: list[str]) -> bool:
    """Tell whether simplified names are the header of a RegulonDB file that has one."""
    return set(_REGULONDB) <= set(_as_current(names))


def looks_like_regulondb(rows: Rows, body: list[Row]) -> bool:
    """Tell whether a comment names RegulonDB, above rows with signs."""
    return "regulondb" in rows.comments_text() and all(sign_of(row.cell(2) or "?") for row in body)


def read_regulondb(rows: Rows, out: Collector) -> None:
    """Read a factor, its target and the effect. The factor AcrR takes the name of its gene, acrR.

    Newer files name each factor's genes. A complex of several, or a metabolite, keeps its own name.
    A target that is itself a factor has that factor's id, and so gets the same name.
    """
    names = take_header(rows, is_regulondb) or []
    at = {name: i for i, name in enumerate(_as_current(list(map(simplified, names))))}
    columns = [at[name] for name in _REGULONDB] if names else [0, 1, 2]
    cells, found = _regulations(rows, names, columns)
    further = (
        at.get(one, len(cells.columns))
        for one in ("regulatorgenename", "regulatorid", "regulatedid")
    )
    factors, targets, genes, factor_ids, target_ids = (
        cells.column(i).texts().cells().tolist() for i in (*columns[:2], *further)
    )
    factors = [
        gene if re.fullmatch(r"[^;,]+", gene) else factor
        for factor, gene in zip(factors, genes, strict=True)
    ]
    by_id = {id: factor for id, factor in zip(factor_ids, factors, strict=True) if id}
    targets = list(map(by_id.get, target_ids, targets))
    spelling = {name.casefold(): name for name in factors + targets}
    sources, heads = (
        Column.of(spelling[one.casefold()] for one in end) for end in (factors, targets)
    )
    out.evidence.stated = True
    out.add_columns(sources, heads, found)
