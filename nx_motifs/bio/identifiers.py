"""Matching a network's nodes with the ids of another source, which is where most mistakes are."""

import numbers
import re
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence, Set
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from nx_motifs.base.checks import warn
from nx_motifs.base.words import some

_SPECIES = re.compile(r"\A[0-9]{2,7}\.(?=[0-9]*[a-z])")
_FEW_IDS = 0.25  # A list is often of a whole genome, of which a network holds a part.


def fold(name: Any) -> str:
    """Return an id as it is compared: as text, in any letter case."""
    return str(name).strip().casefold()


def spellings(name: Any) -> list[str]:
    """Return an id folded, and then without the species that STRING puts first: ``4932.``."""
    folded = fold(name)
    return list(dict.fromkeys([folded, _SPECIES.sub("", folded)]))


def check_overlap(
    nodes: Sequence[Hashable],
    matched: int,
    theirs: Iterable[Any],
    what: str,
    *,
    expect_most: bool = True,
) -> None:
    """Insist that some nodes match, and warn if under half do."""
    if nodes and not matched:
        raise ValueError(
            f"no node of the graph is in {what}: the nodes look like {some(nodes)}, and the ids "
            f"there like {some(theirs)}; relabel one side, for example with nx.relabel_nodes"
        )
    if expect_most and matched < len(nodes) / 2:
        warn(
            f"only {matched / len(nodes):.0%} of the nodes ({matched:,} of {len(nodes):,}) are in "
            f"{what}"
        )


def _is_flag(value: Any) -> bool:
    return isinstance(value, numbers.Real | np.bool_) and value in (0, 1)


def _flagged(labels: Mapping[Any, Any], what: str) -> list[Any]:
    """Return the keys of a mapping that are members: those marked True, if it has such marks."""
    values = list(labels.values())
    if all(map(_is_flag, values)):
        return [key for key, value in labels.items() if value]
    distinct = dict.fromkeys(map(str, values))
    two_words = len(distinct) == 2 < len(values) and all(isinstance(v, str) for v in values)
    if two_words or any(isinstance(value, bool | np.bool_) for value in values):
        raise ValueError(
            f"{what} maps ids to {some(distinct)}, and we cannot tell which are members; "
            "map each id to True or False, or list the members alone"
        )
    if len(distinct) > 1:
        warn(f"every key of {what} counts, whatever its value; map to True or False to choose")
    return list(labels)


def _members(group: Any, what: str) -> list[Any]:
    """Return the ids of a collection, or of a mapping or Series from ids to True or False."""
    if isinstance(group, str | PathLike) or not isinstance(group, Iterable):
        raise TypeError(
            f"{what} must hold ids, not be {group!r}; "
            "read a file with nx_motifs.read_gene_sets or read_gene_list"
        )
    if isinstance(group, Mapping) and not isinstance(group, Set):  # G.nodes is both.
        return _flagged(group, what)
    members = list(group)
    if len(members) > 2 and all(map(_is_flag, members)):
        index = getattr(group, "index", None)
        if not isinstance(index, Iterable):
            raise TypeError(f"{what} must hold ids, not flags; map each id to its flag in a dict")
        return [key for key, flag in zip(index, members, strict=True) if flag]
    return members


def _finder(nodes: Sequence[Hashable]) -> Callable[[Any], list[int]]:
    """Return a function that gives the nodes of an id: as it stands, or else by `spellings`."""
    exact = {node: [i] for i, node in enumerate(nodes)}
    by_spelling: dict[str, list[int]] = {}
    for i, node in enumerate(nodes):
        for spelling in spellings(node):
            by_spelling.setdefault(spelling, []).append(i)

    def find(name: Any) -> list[int]:
        whole, *bare = spellings(name)
        if found := exact.get(name) or by_spelling.get(whole):
            return found
        # An id with a species matches a node without one, but none of another species.
        return [i for s in bare for i in by_spelling.get(s, []) if fold(nodes[i]) == s]

    return find


def set_matrix(nodes: Sequence[Hashable], sets: Any, what: str, *, expect_most: bool = True) -> Any:
    """Return a matrix of nodes by sets."""
    listed = _members(sets.values() if isinstance(sets, Mapping) else sets, what)
    groups = [_members(group, f"each set of {what}") for group in listed]
    find = _finder(nodes)
    cells = {
        (row, column)
        for column, group in enumerate(groups)
        for member in group
        for row in find(member)
    }
    rows, columns = np.array(list(cells), np.int32).reshape(-1, 2).T
    members = (member for group in groups for member in group)
    check_overlap(nodes, len(np.unique(rows)), members, what, expect_most=expect_most)
    return csr_array((np.ones(len(rows), bool), (rows, columns)), (len(nodes), len(groups)))


def in_set(nodes: Sequence[Hashable], ids: Any, what: str) -> Any:
    """Return for each node whether it is among some ids, and warn if few of those are nodes."""
    members = _members(ids, what)
    chosen = set_matrix(nodes, [members], what, expect_most=False).toarray()[:, 0]
    find = _finder(nodes)
    distinct = {fold(member): member for member in members}
    strangers = [member for member in distinct.values() if not find(member)]
    matched = len(distinct) - len(strangers)
    if matched < _FEW_IDS * len(distinct):
        warn(
            f"only {matched / len(distinct):.0%} of the ids in {what} ({matched:,} of "
            f"{len(distinct):,}) are nodes: the others look like {some(strangers)}, and the nodes "
            f"like {some(nodes)}; relabel one side if they are different kinds of id"
        )
    return chosen


def _is_missing(value: Any) -> bool:
    return bool(pd.api.types.is_scalar(value) and pd.isna(value))


def labels_of(nodes: Sequence[Hashable], labels: Any, what: str) -> tuple[Any, Any]:
    """Return for each node whether it is a member, and whether that is known.

    It is unknown if a mapping or a Series of flags gives it NaN, or has both flags and lacks it.
    """
    is_mapping = isinstance(labels, Mapping) and not isinstance(labels, Set)
    has_values = is_mapping or (isinstance(labels, pd.Series) and len(labels) > 2)
    items = list(labels.items()) if has_values else []
    flagged = [(key, value) for key, value in items if not _is_missing(value)]
    if not flagged or not all(_is_flag(value) for _, value in flagged):
        return in_set(nodes, labels, what), np.ones(len(nodes), bool)
    is_member = in_set(nodes, dict.fromkeys((key for key, value in flagged if value), True), what)
    has_both = not all(value for _, value in flagged)
    is_known = np.full(len(nodes), not has_both)
    find = _finder(nodes)
    is_known[[i for key, value in items if _is_missing(value) for i in find(key)]] = False
    is_known[[i for key, _ in flagged for i in find(key)]] = True
    return is_member, is_known
