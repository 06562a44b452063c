"""The directions and signs that a table's own columns state.

Gephi, OmniPath, SIGNOR and Reactome's functional interactions each have their way to say them.
"""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from nx_motifs.core.checks import some, warn
from nx_motifs.core.colors import combine
from nx_motifs.io.collector import Collector
from nx_motifs.io.columns import Block, Column, cells_in
from nx_motifs.io.rows import simplified

_GEPHIS = {"directed", "undirected", "mutual"}
_TRUTHS = {"1": True, "true": True, "0": False, "false": False}
# Reactome's arrows: the sign from the first gene to the second, and back. None is no arc.
_ARROWS = {
    "-": ("?", "?"),
    "->": ("+", None),
    "-|": ("-", None),
    "<-": (None, "+"),
    "|-": (None, "-"),
    "<->": ("+", "+"),
    "|-|": ("-", "-"),
    "|->": ("+", "-"),
    "<-|": ("-", "+"),
}
_BY_FLAGS = "?", "+", "-", ("+", "-")  # by whether an edge stimulates, and whether it inhibits


class Statement(NamedTuple):
    """What a table says of its edges. Each function takes a block of its rows."""

    is_directed: bool = False
    mutual: Callable[[Block], Any] = lambda block: False  # marks the rows that go both ways
    signs: Callable[[Block], Column] | None = None
    arrows: int | None = None  # the column of Reactome's


def _gephis(out: Collector, column: int, name: str, words: set[str]) -> Statement | None:
    if words <= _GEPHIS:
        return Statement(
            "directed" in words,
            lambda block: block.columns[column].where(
                lambda cell: cell.lower() in _GEPHIS - {"directed"}
            ),
        )
    if "directed" in words and out.asked_direction is None:
        warn(
            f"{out.name} is read as undirected, since its column {name!r} has "
            f"{some(sorted(words - _GEPHIS))} beside directions; mend it, or set directed="
        )
    return None


def _sign_of_effect(effect: str) -> str:
    """Return the sign of one of SIGNOR's effects. "form complex" and "unknown" have none."""
    return {"up": "+", "down": "-"}.get(effect.lower().partition("-regulates")[0], "?")


def _omnipaths(at: dict[str, int], words: Callable[[str], set[str]]) -> Statement:
    def is_set(block: Block, name: str) -> Any:
        return block.columns[at[name]].where(lambda cell: _TRUTHS.get(cell.lower(), False))

    def signs(block: Block) -> Column:
        codes = is_set(block, "isstimulation") + 2 * is_set(block, "isinhibition")
        return Column(list(_BY_FLAGS), codes)

    def is_flag(name: str) -> bool:
        return name in at and words(name) <= _TRUTHS.keys()

    found = Statement(signs=signs if is_flag("isstimulation") and is_flag("isinhibition") else None)
    if not is_flag("isdirected"):
        return found
    return found._replace(
        is_directed=any(map(_TRUTHS.get, words("isdirected"))),
        mutual=lambda block: ~is_set(block, "isdirected"),
    )


def find_statement(out: Collector, blocks: list[Block], names: list[str]) -> Statement:
    """Return what the named columns state, which may be nothing."""
    at = {simplified(name): i for i, name in enumerate(names)}

    def words(name: str) -> set[str]:
        return {cell.lower() for cell in cells_in(blocks, at[name])} if name in at else set()

    if words("direction") - {"-"} and words("direction") <= _ARROWS.keys():
        return Statement(True, arrows=at["direction"])
    if any(effect.startswith(("up-regulates", "down-regulates")) for effect in words("effect")):
        return Statement(True, signs=lambda block: block.columns[at["effect"]].map(_sign_of_effect))
    if list(at) == ["source", "interaction", "target"] and words("interaction") <= {"1", "-1"}:
        by_number = {"1": "+", "-1": "-", "": "?"}  # as OmniPath is written for CARNIVAL
        return Statement(True, signs=lambda block: block.columns[1].map(by_number.get))
    if words("type") and (found := _gephis(out, at["type"], names[at["type"]], words("type"))):
        return found
    return _omnipaths(at, words)


def _by_arrows(
    ends: list[Column], data: dict[str, Column], arrows: Column, directed: bool
) -> Iterator[tuple[list[Column], dict[str, Column]]]:
    """Yield the records that run forwards, and those that run backwards."""
    signs = arrows.map(lambda cell: _ARROWS[cell or "-"])
    if not directed:
        yield ends, data | {"sign": signs.map(lambda both: combine(filter(None, both)))}
        return
    for way in 0, 1:
        one_way = signs.map(lambda both, way=way: both[way])  # type: ignore[misc]
        rows = np.flatnonzero(one_way.where(bool))
        taken = {name: column.take(rows) for name, column in (data | {"sign": one_way}).items()}
        yield [column.take(rows) for column in ends[:: 1 - 2 * way]], taken


def add_stated(
    out: Collector, statement: Statement, block: Block, ends: list[Column], data: dict[str, Column]
) -> None:
    """Add a block's records, in the directions and with the signs that it states."""
    if statement.arrows is not None:
        arrows = block.columns[statement.arrows]
        for (sources, targets), taken in _by_arrows(ends, data, arrows, out.graph.is_directed()):
            out.add_columns(sources, targets, taken)
        return
    if statement.signs is not None and "sign" not in data:
        data = data | {"sign": statement.signs(block)}
    out.add_columns(ends[0], ends[1], data, mutual=statement.mutual(block))
