"""Other names for the nodes of a network that was read."""

from collections.abc import Mapping
from typing import Any

from nx_motifs.core.checks import some, warn
from nx_motifs.core.labels import distinct
from nx_motifs.core.networkx_internals import rename
from nx_motifs.io.gene_lists import open_rows
from nx_motifs.io.headers import drop_titles, take_header
from nx_motifs.io.sources import Source

Names = Mapping[Any, Any] | Source


def _is_protein_info(names: list[str]) -> bool:
    return names[:2] in (
        ["stringproteinid", "preferredname"],
        ["proteinexternalid", "preferredname"],
    )


def _read_names(path: Source, encoding: str | None) -> dict[str, str]:
    rows = open_rows(path, None, encoding)
    is_info = take_header(rows, _is_protein_info) is not None
    if not is_info:
        drop_titles(rows, 2)  # An unknown header only renames a node that does not exist.
    names: dict[str, str] = {}
    for row in rows:
        old = row.cell(0)
        new = row.cell(1)
        if len(row.cells) > 2 and not is_info:
            raise rows.error(
                row.line,
                f"expected a node and its new name, not {row.cells[:6]}; "
                "keep two columns, with tabs or commas between them",
            )
        if old and new and names.setdefault(old, new) != new:
            raise rows.error(row.line, f"{old!r} is both {names[old]!r} and {new!r}; keep one")
    return names


def as_names(names: Names, encoding: str | None) -> dict[str, str]:
    """Return the new name of each old one, from a mapping, a Series or a file."""
    if not hasattr(names, "items"):
        return _read_names(names, encoding)
    # None and NaN, which is not equal to itself, stand where a table has no name.
    return {str(old): str(new) for old, new in names.items() if new is not None and new == new}


def apply_names(G: Any, names: dict[str, str]) -> None:
    """Rename the nodes that have a new name. No two become one."""
    nodes = list(G)
    unnamed = [node for node in nodes if node not in names]
    if len(unnamed) == len(nodes):
        raise ValueError(
            f"names= renames no node: the network has {some(nodes)}, and the names are for "
            f"{some(names)}; put the network's names first, and the new ones second"
        )
    if unnamed:
        warn(f"{len(unnamed):,} nodes have no new name and keep theirs, such as {some(unnamed)}")
    wanted = [names.get(node, node) for node in nodes]
    given = distinct(wanted, nodes)
    if apart := [name for name, plain in zip(given, wanted, strict=True) if name != plain]:
        warn(f"{len(apart):,} nodes would share a name and are kept apart, such as {some(apart)}")
    rename(G, dict(zip(nodes, given, strict=True)))


def warn_of_case(G: Any) -> None:
    """Warn if two names differ only in case, as when a table mixes species or sources."""
    folded = {node.casefold(): node for node in G}
    if len(folded) < len(G):
        node = next(node for node in G if folded[node.casefold()] != node)
        warn(
            "names that differ only in case are different nodes, "
            f"such as {node!r} and {folded[node.casefold()]!r}"
        )
