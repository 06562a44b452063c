"""The lists of the KONECT project, whose first line says what kind of network follows."""

import re

from nx_motifs.io.collector import Collector
from nx_motifs.io.columns import read_blocks
from nx_motifs.io.rows import Rows

_KIND = re.compile(r'"?% *(sym|asym|bip)\b[\s,;]*[a-z_-]*[\s,;"]*')


def konect_kind(rows: Rows) -> str | None:
    """Return ``"sym"``, ``"asym"`` or ``"bip"``, if a comment at the top says so."""
    found = (_KIND.fullmatch(comment) for comment in rows.comments.values())
    return next((match[1] for match in found if match), None)


def read_konect(rows: Rows, out: Collector) -> None:
    """Read two numbered nodes, and perhaps a weight. Each of two sides has numbers of its own."""
    kind = konect_kind(rows)
    if kind is None:
        raise ValueError(f"{rows.name} does not begin with % sym, % asym or % bip; check format=")
    if kind == "asym":
        out.format_is_directed()
    for block in read_blocks(rows, 4):  # The fourth column is a time.
        if row := block.first_gap((0, 1)):
            raise rows.incomplete(row)
        sources, targets, *_ = block.columns
        if kind == "bip":
            sources = sources.map("row {}".format)
            targets = targets.map("column {}".format)
        scores = block.numbers(2, rows)
        out.add_columns(sources, targets, {"score": scores}, mutual=kind == "sym")
    if kind == "bip":
        out.link_all()
        for node, data in out.graph.nodes.items():
            data["bipartite"] = int(node.startswith("column"))
