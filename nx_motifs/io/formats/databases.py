"""The downloads of STRING and BioGRID, and PSI-MITAB."""

import re
from collections import Counter, defaultdict
from typing import Any

from nx_motifs.core.colors import combine
from nx_motifs.io.collector import Collector
from nx_motifs.io.columns import read_blocks
from nx_motifs.io.headers import drop_titles, take_columns, take_header, usual_width
from nx_motifs.io.rows import Row, Rows, is_number

# In MITAB, a value with one of |():, or a tab, stands in quotes, and a quote in it is escaped.
_MITAB_ID = re.compile(
    r'(?P<database>[\w /.-]+):(?:"(?P<quoted>(?:[^"\\]|\\.)+)"|"?(?P<plain>[^|"(]+))|DIP-\d+N'
)
_MITAB_SCORE = re.compile(
    r'(?:^|\|)"?([\w-]*miscore|[\w-]*-score|score)"?:"?([\d.]+(?:[eE]-?\d+)?)"?(?=[|(]|$)'
)
_TYPES, _CONFIDENCE, _NEGATIVE = 11, 14, 35  # columns of MITAB


def is_string(names: list[str]) -> bool:
    """Tell whether simplified names are the header of a STRING file."""
    return names[:2] in (["protein1", "protein2"], ["node1", "node2"]) and "combinedscore" in names


def is_biogrid(names: list[str]) -> bool:
    """Tell whether simplified names are the header of a BioGRID tab2 or tab3 file."""
    needed = {f"{part}interactor{end}" for part in ("biogridid", "officialsymbol") for end in "ab"}
    return needed | {"experimentalsystemtype"} <= set(names)


def is_mitab(names: list[str]) -> bool:
    """Tell whether simplified names are the header of a PSI-MITAB file."""
    return (
        len(names) > _TYPES
        and re.fullmatch(r"(ids?|uniqueidentifierfor)interactora", names[0]) is not None
    )


def looks_like_mitab(body: list[Row]) -> bool:
    """Tell whether rows are wide enough for MITAB, and begin with its ids."""
    return all(
        len(row.cells) > _TYPES and (_MITAB_ID.match(row.cells[0]) or row.cells[0] == "-")
        for row in body
    )


def _scored(score: float | None, **data: Any) -> dict[str, Any]:
    return {key: value for key, value in {**data, "score": score}.items() if value is not None}


def _name_nodes(out: Collector, qualifiers: dict[Any, tuple[str, str]]) -> None:
    """Give nodes their short names. Where one is shared, all but the busiest get a qualifier."""
    out.link_all()
    sharing = defaultdict(list)
    names = {}
    for node in out.graph:
        sharing[qualifiers[node][0]].append(node)
    for short, nodes in sharing.items():
        busiest, *others = sorted(nodes, key=out.graph.degree, reverse=True)
        tags = Counter(qualifiers[node][1] for node in nodes)
        names[busiest] = short
        for node in others:
            tag = qualifiers[node][1]
            names[node] = f"{short} ({tag if tag and tags[tag] == 1 else node})"
    out.final_names = names


def read_string(rows: Rows, out: Collector) -> None:
    """Read a download, with scores up to 1000, or a web export, with scores up to 1."""
    score = take_columns(rows, is_string, "STRING")["combinedscore"]
    if (
        out.min_score
        and out.needs_scores
        and out.min_score < 1
        and any((rows.number(row, score) or 0) > 1 for row in rows.sample)
    ):
        raise ValueError(
            f"the scores of {rows.name} run to 1000; use min_score={out.min_score * 1000:g}"
        )
    for block in read_blocks(rows, max(score + 1, usual_width(rows.sample))):
        if row := block.first_gap((0, 1, score)):
            raise rows.incomplete(row)
        out.add_columns(block.columns[0], block.columns[1], {"score": block.numbers(score, rows)})


def read_biogrid(rows: Rows, out: Collector) -> None:
    """Read tab2 or tab3. Nodes are told apart by BioGRID's id, and named by their symbol."""
    at = take_columns(rows, is_biogrid, "BioGRID")
    if not out.asked_types:
        out.keep_types("physical")
    ids = [at[f"biogrididinteractor{end}"] for end in "ab"]
    symbols = [at[f"officialsymbolinteractor{end}"] for end in "ab"]
    taxa = [at.get(f"organismidinteractor{e}", at.get(f"organisminteractor{e}")) for e in "ab"]
    kind = at["experimentalsystemtype"]
    qualifiers = {}
    for row in rows.complete([kind, *ids, *symbols]):
        for number, symbol, taxon in zip(ids, symbols, taxa, strict=True):
            qualifiers[row.cell(number)] = row.cell(symbol), row.cell(taxon)
        data = _scored(rows.number(row, at.get("score")), interaction_type=row.cell(kind))
        out.add(row.cell(ids[0]), row.cell(ids[1]), data)
    _name_nodes(out, qualifiers)


def _mitab_id(rows: Rows, row: Row, cell: str) -> tuple[str, str]:
    """Return the first id of a cell, and its database."""
    match = _MITAB_ID.match(cell)
    if not match:
        raise rows.error(
            row.line, f"expected an id such as uniprotkb:P12345, not {cell!r}; check format="
        )
    if match["quoted"]:
        return match["quoted"].replace('\\"', '"'), match["database"]
    return match["plain"] or match[0], match["database"] or "dip"


def _mitab_score(row: Row, only_miscore: bool) -> float | None:
    found = [pair for pair in _MITAB_SCORE.findall(row.cell(_CONFIDENCE)) if is_number(pair[1])]
    miscores = [pair for pair in found if pair[0].endswith("miscore")]
    return next((float(text) for _, text in (miscores if only_miscore else miscores + found)), None)


def read_mitab(rows: Rows, out: Collector) -> None:
    """Read PSI-MITAB 2.5 to 2.8. A node is the first id of its cell, without the database."""
    take_header(rows, is_mitab)
    drop_titles(rows, 2)
    # Authors' scores have scales of their own, so they must not mix with the MIscore.
    only_miscore = any("miscore" in row.cell(_CONFIDENCE) for row in rows.sample)
    qualifiers = {}
    for row in rows.complete((0, 1, _TYPES)):
        ends = []
        for cell in (cell for cell in row.cells[:2] if cell != "-"):
            name, database = _mitab_id(rows, row, cell)
            ends.append(f"{database}:{name}")
            qualifiers[ends[-1]] = name, database
        if ends and row.cell(_NEGATIVE).lower() != "true":
            types = combine(re.findall(r"\(([^|]*)\)", row.cells[_TYPES]))
            data = _scored(_mitab_score(row, only_miscore), interaction_type=types)
            out.add(ends[0], ends[-1], data)
        else:
            out.dropped["other_types"] += 1
    _name_nodes(out, qualifiers)
