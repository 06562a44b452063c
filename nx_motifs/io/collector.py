"""Building a simple graph from records, and keeping count of what is dropped."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import PurePath
from typing import Any

import networkx as nx
import numpy as np

from nx_motifs.core.checks import check_number, listed, some, warn
from nx_motifs.core.colors import combine
from nx_motifs.core.networkx_internals import rename, rows_to_fill
from nx_motifs.io.columns import Column
from nx_motifs.kernels.layout import Array

Data = dict[str, Any]
_FILTERED = "interaction_type", "score"
_SPARE_KEYS = 30
DROPPED = {
    "self_loops": "self-loops",
    "repeats": "repeated edges",
    "low_scores": "edges below the minimum score",
    "other_types": "edges of other interaction types",
    "title_lines": "title lines",
    "unknown_signs": "unknown signs beside known ones",
}


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and value == value  # NaN is not equal to itself.


def with_score(data: Data) -> Data:
    """Let a numeric weight stand for a missing score, and drop a score that is no number."""
    score = data.get("score", data.get("weight"))
    rest = {key: value for key, value in data.items() if key != "score"}
    return {**rest, "score": score} if _is_number(score) else rest


def _records(attributes: Mapping[str, Column], count: int) -> Column:
    """Return each row's attributes as a dict. Rows that agree share one."""
    records = Column([{}], np.zeros(count, np.int64))
    for name, column in attributes.items():
        size = len(column.values)
        if len(records.values) == 1:
            pairs = np.arange(size)
            codes = column.codes
        else:
            keys = records.codes.astype(np.int64) * size + column.codes
            pairs, codes = np.unique(keys, return_inverse=True)
        dicts = []
        for pair in pairs.tolist():
            data = records.values[pair // size]
            value = column.values[pair % size]
            dicts.append(data if value is None else {**data, name: value})
        records = Column(dicts, codes)
    return records


def _compacted(records: Column) -> Column:
    """Return equal dicts that share their keys (PEP 412), so that a copy takes half the memory.

    The edges' dicts are most of a large graph. Only the dicts of one class's objects share keys.
    """
    holder = type("Holder", (), {})
    for _ in range(_SPARE_KEYS):  # Python leaves room for more keys, and less with each object.
        holder()

    def compact(data: Data) -> Data:
        shared = vars(holder())
        for key, value in data.items():
            shared[key] = value
        return shared

    return records.map(compact)


class Collector:
    """Edges on their way into a graph. A repeat keeps the highest score, and combines the rest."""

    def __init__(
        self,
        name: str,
        directed: bool | None,
        min_score: Any,
        interaction_type: str | Iterable[str] | None,
    ) -> None:
        if directed not in (None, True, False):
            raise TypeError(f"directed must be None, True or False, not {directed!r}")
        self.name = name
        self.asked_direction = directed
        self.asked_types = interaction_type is not None
        self.min_score = None if min_score is None else check_number("min_score", min_score)
        self.graph: Any = nx.DiGraph() if directed else nx.Graph()
        self.final_names: dict[str, str] = {}  # if any, of all nodes. They get them at the end.
        self.dropped: Counter[str] = Counter()
        self.attributes: list[str] = []  # what the file's edges have, for messages
        self._seen_types: set[str] = set()
        self._best_score: float = -math.inf
        self._zero_scores = 0
        # By the id of an edge's dict and an attribute: that dict, and the values of its repeats.
        self._differing: dict[tuple[int, str], tuple[Data, list[Any]]] = {}
        self.keep_types(interaction_type)

    def keep_types(self, types: str | Iterable[str] | None) -> None:
        """Keep only some interaction types; None and ``"all"`` keep all."""
        given = [types] if isinstance(types, str) else types
        self.kept_types = (
            None if given is None or types == "all" else {str(t).casefold() for t in given}
        )

    def format_is_directed(self) -> None:
        """Note, before any node, that the format has a direction. The user's choice comes first."""
        if self.asked_direction is None:
            self.graph = nx.DiGraph()

    def _passes(self, data: Data, count: int) -> bool:
        """Tell whether to keep `count` records with these attributes."""
        if self.kept_types is not None:
            given = data.get("interaction_type", ())
            types = {str(t).casefold() for t in (given if isinstance(given, tuple) else [given])}
            self._seen_types |= types
            if not types & self.kept_types:
                self.dropped["other_types"] += count
                return False
        score = data.get("score", -math.inf)
        if self.min_score is None:
            self._zero_scores += count * (score == 0)
            return True
        self._best_score = max(score, self._best_score)
        self.dropped["low_scores"] += count * (score < self.min_score)
        return score >= self.min_score

    def high_enough(self, scores: Array) -> Array:
        """Mark the scores that reach the minimum, and count the others as dropped."""
        if self.min_score is None or not scores.size:
            return np.ones(scores.shape, bool)
        kept = scores >= self.min_score
        self._best_score = max(scores.max().item(), self._best_score)
        self.dropped["low_scores"] += int(kept.size - kept.sum())
        return kept

    def add(self, u: str, v: str, data: Data, *, mutual: bool = False) -> None:
        """Add one record. One that is `mutual` gives a directed graph both arcs."""
        if self._passes(data, 1):
            self._link([(u, v, data)])
            if mutual and self.graph.is_directed() and u != v:
                self._link([(v, u, data)])

    def add_columns(
        self,
        sources: Column,
        targets: Column,
        attributes: Mapping[str, Column],
        *,
        mutual: Array | bool = False,
    ) -> None:
        """Add a record for each row, as `add` would. A value of None is no attribute."""
        size = len(sources.codes)
        judged = _records({key: attributes[key] for key in _FILTERED if key in attributes}, size)
        counts = np.bincount(judged.codes, minlength=len(judged.values)).tolist()
        kept = np.fromiter(map(self._passes, judged.values, counts), bool)[judged.codes]
        kept_attributes = {name: column.take(kept) for name, column in attributes.items()}
        records = _compacted(_records(kept_attributes, int(kept.sum()))).cells()
        tails = sources.take(kept).cells()
        heads = targets.take(kept).cells()
        self._link(zip(tails, heads, records, strict=True))
        if self.graph.is_directed():
            both_ways = np.flatnonzero(np.broadcast_to(mutual, size)[kept]).tolist()
            self._link((heads[i], tails[i], records[i]) for i in both_ways if heads[i] != tails[i])

    def _link(self, records: Iterable[tuple[str, str, Data]]) -> None:
        forward, backward = rows_to_fill(self.graph) or (self.graph.adj, None)
        repeats = 0
        for u, v, data in records:
            if u not in forward or v not in forward:
                self.graph.add_nodes_from((u, v))
            known = forward[u].get(v)
            if known is not None:
                repeats += 1
                if known != data:
                    self._merge(known, data)
            elif u == v:
                self.dropped["self_loops"] += 1
            elif backward is None:
                self.graph.add_edges_from([(u, v, data)])
            else:
                forward[u][v] = backward[v][u] = data.copy()
        self.dropped["repeats"] += repeats

    def _merge(self, known: Data, data: Data) -> None:
        for key, value in data.items():
            old: Any = known.setdefault(key, value)
            if key == "score":
                known[key] = max(old, value)
            elif old != value:
                self._differing.setdefault((id(known), key), (known, [old]))[1].append(value)

    def _combine_repeats(self) -> None:
        opposed = []
        for (_, key), (known, values) in self._differing.items():
            if key == "weight" and all(map(_is_number, values)):
                known[key] = max(values)
                opposed += [known] if min(values) < 0 < max(values) else []
            elif (combined := combine(values)) is not None:
                known[key] = combined
        if opposed:
            self._keep_signs(opposed)

    def _keep_signs(self, opposed: list[Data]) -> None:
        """Give edges the signs of their weights, since a weight must stay one number."""
        for data in opposed:
            data.setdefault("sign", ("+", "-"))
        for _, _, data in self.graph.edges(data=True):
            if _is_number(weight := data.get("weight")):
                data.setdefault("sign", "+" if weight > 0 else "-" if weight < 0 else "?")
        warn(
            f"{self.name} gives {len(opposed):,} edges weights of both signs, and each keeps its "
            "highest weight; to colour by both signs, set edge_color='sign'"
        )

    def _check_filters(self) -> None:
        has = f"; its edges have {listed(self.attributes)}" if self.attributes else ""
        absent = (self.kept_types or set()) - self._seen_types
        if absent and self.dropped["other_types"]:
            types = sorted(self._seen_types)
            present = f"its types include {listed(types)}" if types else f"it has no types{has}"
            raise ValueError(
                f"{self.name} has no interaction_type {some(sorted(absent))}: {present}; "
                "'all' keeps every edge"
            )
        if self.dropped["low_scores"]:
            none_kept = f"no edge of {self.name} reaches min_score={self.min_score:g}"
            if self._best_score == -math.inf:
                raise ValueError(
                    f"{none_kept}: it has no scores{has}; in a table, name them with columns="
                )
            if not len(self.graph):
                raise ValueError(f"{none_kept}: its highest is {self._best_score}")

    def finish(self, format: str) -> Any:
        """Return the graph, with the format and the numbers dropped among its attributes."""
        self._check_filters()
        if not len(self.graph):
            raise ValueError(f"{self.name} holds no edge; expected two nodes on each line")
        self._combine_repeats()
        if self.final_names:
            rename(self.graph, self.final_names)
        if self._zero_scores:
            warn(
                f"{self._zero_scores:,} rows of {self.name} score 0, and are edges like the rest; "
                "if 0 means no edge, set min_score= to a number above it"
            )
        self.graph.graph.update(
            {f"dropped_{key}": self.dropped[key] for key in DROPPED},
            format=format,
            source=PurePath(self.name).name,
        )
        return self.graph
