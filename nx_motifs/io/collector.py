"""Building a simple graph from records, and keeping count of what is dropped."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from itertools import count
from pathlib import PurePath
from typing import Any

import networkx as nx
import numpy as np

from nx_motifs.core.checks import check_choice, check_number, listed, some, warn
from nx_motifs.core.networkx_internals import rename
from nx_motifs.io.columns import Column
from nx_motifs.io.linking import add_ends, link
from nx_motifs.io.merging import REPEATS, MergedEdges, Records, is_numeric, joined_records, merge
from nx_motifs.kernels.layout import Array

Data = dict[str, Any]
DROPPED = {
    "self_loops": "self-loops",
    "repeats": "repeated edges",
    "low_scores": "edges below the minimum score",
    "other_types": "edges of other interaction types",
    "removed_edges": "edges that the file removes again",
    "title_lines": "title lines",
    "comments": "comment lines",
    "margins": "banners, totals or empty columns",
    "unknown_signs": "unknown signs beside known ones",
    "node_rows": "rows of other nodes",
}


def with_score(data: Data) -> Data:
    """Let a numeric weight stand for a missing score, and drop a score that is no number."""
    score = data.get("score", data.get("weight"))
    rest = {key: value for key, value in data.items() if key != "score"}
    return {**rest, "score": score} if is_numeric(score) else rest


def _scores(values: Iterable[Any]) -> Array:
    """Return scores as numbers that can be compared. A missing one is below all others."""
    return np.fromiter((-math.inf if value is None else value for value in values), float)


class Collector:
    """Edges on their way into a graph. They wait as records, until `link_all` merges the repeats.

    Attributes
    ----------
    graph : networkx graph
        Readers may add nodes to it at any time.
    score_names : set
        The attributes that hold an edge's score or its weight, and so merge as `repeats` says.
    columns_read : str
        The two columns that held the nodes, if a table had more.
    """

    def __init__(
        self,
        name: str,
        directed: bool | None,
        min_score: Any,
        interaction_type: str | Iterable[str] | None,
        repeats: str | None = None,
        self_loops: bool = False,
    ) -> None:
        if directed not in (None, True, False):
            raise TypeError(f"directed must be None, True or False, not {directed!r}")
        if self_loops not in (True, False):
            raise TypeError(f"self_loops must be True or False, not {self_loops!r}")
        self.name = name
        self.asked_direction = directed
        self.asked_types = interaction_type is not None
        self.asked_repeats = repeats is not None
        self.repeats = "max" if repeats is None else check_choice("repeats", repeats, REPEATS)
        self.min_score = None if min_score is None else check_number("min_score", min_score)
        self.keeps_loops = self_loops
        self.graph: Any = nx.DiGraph() if directed else nx.Graph()
        self.final_names: dict[str, str] = {}  # if any, of all nodes. They get them at the end.
        self.dropped: Counter[str] = Counter()
        self.attributes: list[str] = []  # what the file's edges have, for messages
        self.score_names = {"score", "weight"}
        self.columns_read = ""
        self._filters_last = self.min_score is not None and self.repeats != "max"
        self._seen_types: set[str] = set()
        self._best_score: float = -math.inf
        self._zero_scores = 0
        self._numbers: defaultdict[str, int] = defaultdict(count().__next__)  # of the nodes
        self._single_records: list[tuple[int, int, Data]] = []
        self._parts: list[Records] = []
        self.keep_types(interaction_type)

    @property
    def needs_scores(self) -> bool:
        """Whether the user's arguments are about the records' scores."""
        return self.repeats in ("sum", "mean") or (
            self.min_score is not None and self.repeats == "max"
        )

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

    def _has_kept_type(self, given: Any) -> bool:
        members = given if isinstance(given, tuple) else [] if given is None else [given]
        types = {str(member).casefold() for member in members}
        self._seen_types |= types
        return self.kept_types is None or not types.isdisjoint(self.kept_types)

    def _reach_the_minimum(self, scores: Array) -> Array:
        kept = scores >= self.min_score
        self._best_score = max(scores.max().item() if scores.size else -math.inf, self._best_score)
        self.dropped["low_scores"] += int(kept.size - kept.sum())
        return kept

    def high_enough(self, scores: Array) -> Array:
        """Mark the records' scores that may stay, and count the others as dropped."""
        if self.min_score is None or self._filters_last:
            return np.ones(scores.shape, bool)
        return self._reach_the_minimum(scores)

    def add(self, u: str, v: str, data: Data, *, mutual: bool = False) -> None:
        """Add one record. One that is `mutual` gives a directed graph both arcs."""
        if self.kept_types is not None and not self._has_kept_type(data.get("interaction_type")):
            self.dropped["other_types"] += 1
            return
        if self.min_score is not None and not self._filters_last:
            self._best_score = max(score := data.get("score", -math.inf), self._best_score)
            if score < self.min_score:
                self.dropped["low_scores"] += 1
                return
        is_new = u not in self._numbers or v not in self._numbers
        if is_new and not self._filters_last:  # So the nodes keep their places among lone ones.
            self.graph.add_nodes_from((u, v))
        tail, head = self._numbers[u], self._numbers[v]
        self._single_records.append((tail, head, data))
        if mutual and u != v and self.graph.is_directed():
            self._single_records.append((head, tail, data))

    def add_columns(
        self,
        sources: Column,
        targets: Column,
        attributes: Mapping[str, Column],
        *,
        mutual: Array | bool = False,
    ) -> None:
        """Add a record for each row, as `add` would. A value of None is no attribute."""
        nothing = Column([None], np.zeros(len(sources.codes), np.int32))
        kept = np.ones(len(sources.codes), bool)
        if self.kept_types is not None:
            kept = attributes.get("interaction_type", nothing).where(self._has_kept_type)
            self.dropped["other_types"] += int(len(kept) - kept.sum())
        if self.min_score is not None and not self._filters_last:
            scores = attributes.get("score", nothing)
            kept[kept] = self._reach_the_minimum(_scores(scores.values)[scores.codes[kept]])
        if not kept.all():
            sources, targets = sources.take(kept), targets.take(kept)
            attributes = {name: column.take(kept) for name, column in attributes.items()}
        tails, heads = (
            np.fromiter(map(self._numbers.__getitem__, ends.values), np.int32)[ends.codes]
            for ends in (sources, targets)
        )
        self._parts.append(part := Records(tails, heads, dict(attributes)))
        if self.graph.is_directed() and np.any(mutual):
            back = part.take(np.broadcast_to(mutual, len(kept))[kept] & (tails != heads))
            self._parts.append(back._replace(tails=back.heads, heads=back.tails))

    def _take_records(self) -> Records:
        """Return all records that wait, and let go of them."""
        parts, singles = self._parts, self._single_records
        self._parts, self._single_records = [], []
        tails, heads = np.array([record[:2] for record in singles], np.int32).reshape(-1, 2).T
        names = dict.fromkeys(name for *_, data in singles for name in data)
        rows = np.arange(len(singles), dtype=np.int32)
        attributes = {
            name: Column([data.get(name) for *_, data in singles], rows) for name in names
        }
        return joined_records([*parts, Records(tails, heads, attributes)])

    def _merged(self) -> MergedEdges:
        records = self._take_records()
        scores = records.attributes.get("score") or Column([None], np.zeros(0, np.int32))
        if self.repeats in ("sum", "mean") and len(records.tails) and {*scores.values} <= {None}:
            raise ValueError(
                f"{self.name} has no scores for repeats={self.repeats!r}{self._has()}; in a table, "
                "name them with columns=, or count each pair's rows with repeats='count'"
            )
        if self.min_score is None:
            self._zero_scores += int(scores.where(lambda score: score == 0).sum())
        return merge(records, self.graph.is_directed(), self.repeats, self.score_names)

    def link_all(self) -> None:
        """Merge the records, and put their edges into the graph. No record may follow."""
        if not self._parts and not self._single_records:
            return
        edges = self._merged()
        if self._filters_last:
            edges = edges.take(self._reach_the_minimum(_scores(edges.cells["score"].tolist())))
        names = np.fromiter(self._numbers, object, len(self._numbers))
        add_ends(self.graph, names, edges)
        if not self.keeps_loops and (is_loop := edges.tails == edges.heads).any():
            self.dropped["self_loops"] += int(is_loop.sum())
            edges = edges.take(~is_loop)
        self.dropped["repeats"] += int(edges.n_records.sum() - len(edges.tails))
        link(self.graph, names, edges)
        if edges.is_opposed.any():
            ends = (names[ends[edges.is_opposed]] for ends in edges[:2])
            self._keep_signs([self.graph.edges[edge] for edge in zip(*ends, strict=True)])

    def _keep_signs(self, opposed: list[Data]) -> None:
        """Give edges the signs of their weights, since a weight must stay one number."""
        for data in opposed:
            data.setdefault("sign", ("+", "-"))
        for _, _, data in self.graph.edges(data=True):
            if is_numeric(weight := data.get("weight")):
                data.setdefault("sign", "+" if weight > 0 else "-" if weight < 0 else "?")
        warn(
            f"{self.name} gives {len(opposed):,} edges weights of both signs, and each keeps its "
            "highest weight; to colour by both signs, set edge_color='sign'"
        )

    def _has(self) -> str:
        return f"; its edges have {listed(self.attributes)}" if self.attributes else ""

    def _check_filters(self) -> None:
        has = self._has()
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
                raise ValueError(f"{none_kept}: its highest is {self._best_score:.15g}")

    def finish(self, format: str) -> Any:
        """Return the graph, with the format and the numbers dropped among its attributes."""
        self.link_all()
        self._check_filters()
        if not len(self.graph):
            raise ValueError(f"{self.name} holds no edge; expected two nodes on each line")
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
        if self.columns_read:
            self.graph.graph["columns"] = self.columns_read
        return self.graph
