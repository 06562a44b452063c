"""Whether a file's edges have a direction: as the user or the file says, or else an error asks."""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.base.checks import option
from nx_motifs.base.words import listed, some
from nx_motifs.io.columns import Column
from nx_motifs.io.merging import Records

# The types of interaction of Cytoscape, of connectomes, of Pathway Commons, and of our own SIF.
ONE_WAY = re.compile(
    r"pd|pr|rc|cr|chemical|activates|inhibits|regulates|controls-.*|catalysis-precedes"
    r"|consumption-controlled-by|chemical-affects|used-to-produce|to"
)
TWO_WAY = re.compile(
    r"pp|gl|electrical|gap[ _]?junction|(in-complex|interacts|reacts)-with|neighbor-of|with"
)
ASSUMED = "since nothing gives a direction and no pair stands both ways; this was assumed"
Asked = bool | Collection[str] | None


def types_in(cell: Any) -> set[str]:
    """Return the types of interaction that an edge has, as they are compared."""
    members = cell if isinstance(cell, tuple) else [] if cell is None else [cell]
    return {str(member).casefold() for member in members}


def all_types(types: Column | None) -> set[str]:
    """Return the types of interaction that any edge has."""
    return set().union(*map(types_in, () if types is None else types.values))


def check_directed(directed: Any) -> Asked:
    """Return the argument `directed`, with any types as they are compared."""
    if directed is None or isinstance(directed, bool | np.bool_):
        return None if directed is None else bool(directed)
    if not isinstance(directed, set | frozenset | list | tuple) or not directed:
        raise TypeError(
            "directed must be True, False, or a set of the interaction types that are one-way, "
            f"not {directed!r}"
        )
    return types_in(tuple(directed))


def echoes(records: Records, attributes: Mapping[str, Column]) -> tuple[Array, bool]:
    """Mark the records that only mirror others, and tell whether every record has its mirror.

    A table that lists all pairs twice may number its rows, or describe each end in a column.
    """
    telling = "score", "sign", "interaction_type"
    others = [name for name in attributes if name.lower() not in ("column 1", "id", "index")]
    half = np.count_nonzero(records.tails != records.heads) / 2
    for names in [telling, others] if "score" in attributes else [others]:
        found = records.echoes(attributes[name] for name in names if name in attributes)
        if found.sum() in (0, half):
            break
    return found, bool(found.sum() == half > 0)


class Direction(NamedTuple):
    """How a file is read."""

    directed: bool
    reason: str
    mutual: Array | bool = False  # by row of the table: whether its edge goes both ways


@dataclass
class Evidence:
    """What a reader has found out about the direction."""

    stated: bool | None = None  # by the format, or by a column of directions
    mutual: Array | bool = False  # the rows that are stated to go both ways
    heading: str | None = None  # the kind of header, as `Heading` has it
    doubt: str = ""  # why nothing may be assumed
    beginning: str = ""  # the first rows, for a question

    def _question(self, name: str, cause: str, cure: str = "") -> ValueError:
        shown = f"; it begins with {self.beginning}" if self.beginning else ""
        cure = (
            cure or f"{option('directed', True)} if each row runs from its first node to its second"
        )
        return ValueError(f"{name} {cause}{shown}; set {cure}, or else {option('directed', False)}")

    def settle(
        self,
        name: str,
        asked: Asked,
        records: Records,
        zeros: Records,
        attributes: Mapping[str, Column],
    ) -> Direction:
        """Return the direction of some records. The rows `zeros` say that a pair has no edge."""
        types = attributes.get("interaction_type")

        def have(test: Callable[[set[str]], bool]) -> Array:
            if types is None:
                return np.zeros(len(records.rows) + len(zeros.rows), bool)
            return types.where(lambda cell: test(types_in(cell)))

        if asked is False or (asked is None and self.stated is False):
            return Direction(False, "as asked" if asked is False else "as the file states")
        if isinstance(asked, Collection):
            present = all_types(types)
            if absent := set(asked) - present:
                raise ValueError(
                    f"{option('directed')} names the types {some(sorted(absent))}, which {name} "
                    f"lacks; its types of interaction are {listed(sorted(present))}"
                )
            reason = f"with only the types {listed(sorted(asked))} going one way, as asked"
            return Direction(True, reason, have(lambda own: not own or not own <= set(asked)))
        if self.stated is not None:
            return Direction(True, "as asked" if asked else "as the file states", self.mutual)
        two_way = have(lambda own: any(map(TWO_WAY.fullmatch, own)))
        one_way = have(lambda own: any(map(ONE_WAY.fullmatch, own)))[records.rows]
        unknown = records.where(~one_way & ~two_way[records.rows])
        if asked:
            return Direction(True, "as asked", two_way)
        if not len(unknown.rows):
            return Direction(bool(one_way.any()), "by its types of interaction", two_way)
        if self.heading == "roles":
            return Direction(True, "by the roles in its header", two_way)
        if one_way.any() and types is not None:
            known = all_types(types.take(records.rows[one_way]))
            others = listed(sorted(all_types(types.take(unknown.rows))))
            cure = f"{option('directed', known)}, with any further types that are one-way"
            raise self._question(name, f"has one-way types beside {others}", cure)
        if self.heading == "alike":
            return Direction(False, "since its header names two alike")
        return self._by_pairs(name, unknown, zeros, attributes)._replace(mutual=two_way)

    def _by_pairs(
        self, name: str, records: Records, zeros: Records, attributes: Mapping[str, Column]
    ) -> Direction:
        both_ways = records.both_ways()
        if (both_ways | (records.tails == records.heads)).all() and echoes(records, attributes)[1]:
            return Direction(False, "since every pair stands both ways, with equal values")
        if both_ways.any() and self.heading == "ends":
            return Direction(True, "since some pairs stand both ways under source and target")
        if len(zeros.rows) and self.heading in (None, "ends"):
            denied = zeros.heads.astype(np.int64) << 32 | zeros.tails
            arcs = records.tails.astype(np.int64) << 32 | records.heads
            if np.isin(arcs[~both_ways], denied).all() and not both_ways.all():
                return Direction(True, "since it gives 0 for the way back of each one-way pair")
        if both_ways.any():
            cause = (
                f"has {both_ways.sum():,} of its {len(both_ways):,} rows in pairs that stand both "
                "ways, and does not say whether it is directed"
            )
            raise self._question(name, cause)
        if self.doubt:
            raise self._question(name, self.doubt)
        return Direction(False, ASSUMED)
