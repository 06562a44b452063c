"""From a file's rows to a table of distinct edges, with a count of all that is dropped."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from pathlib import PurePath
from typing import Any

import numpy as np
import pandas as pd

from nx_motifs.base.arrays import Array
from nx_motifs.base.checks import check_choice, check_number, option
from nx_motifs.base.words import listed, some
from nx_motifs.graphs.edge_table import EdgeTable
from nx_motifs.io.columns import Column, number_array, objects
from nx_motifs.io.direction import Direction, Evidence, all_types, check_directed, echoes, types_in
from nx_motifs.io.merging import REPEATS, Records, Runs

Data = dict[str, Any]
DROPPED = {
    "self_loops": "self-loops",
    "repeats": "repeated edges",
    "zeros": "rows of 0",
    "low_scores": "edges below the minimum score",
    "other_types": "edges of other interaction types",
    "removed_edges": "edges that the file removes again",
    "title_lines": "title lines",
    "comments": "comment lines",
    "margins": "banners, totals or empty columns",
    "unknown_signs": "unknown signs beside known ones",
    "node_rows": "rows of other nodes",
}
_ROUNDED = re.compile(r"(?mi)^\d([.,]\d+)?e\+(1[1-9]|[2-9]\d)$")
_WHOLE_FLOAT = re.compile(r"(?m)^(\d+)\.0$")


def columns_of(records: Iterable[Data]) -> dict[str, Column]:
    """Return the attributes of some nodes or edges as columns."""
    records = list(records)
    names = dict.fromkeys(name for data in records for name in data)
    return {name: Column.of(data.get(name) for data in records) for name in names}


def _once_each(function: Callable[[Column], Any], columns: Mapping[str, Column]) -> dict[str, Any]:
    """Apply a function to some columns. One that has several names stays one."""
    results = {
        key: function(one) for key, one in {id(one): one for one in columns.values()}.items()
    }
    return {name: results[id(column)] for name, column in columns.items()}


def taken(columns: Mapping[str, Column], rows: Array) -> dict[str, Column]:
    """Return some rows of some columns."""
    return _once_each(lambda column: column.take(rows), columns)


def frame_of(columns: Mapping[str, Column], size: int) -> Any:
    """Return a DataFrame of so many rows."""
    return pd.DataFrame(_once_each(Column.series, columns), pd.RangeIndex(size), copy=False)


def signs_of(numbers: Column) -> Column:
    """Return the sign of each of some numbers."""
    signs = np.sign(np.nan_to_num(numbers.values)).astype(np.int32)
    return Column(objects("-?+"), signs[numbers.codes] + 1)


def are_signs(column: Column) -> bool:
    """Tell whether a column has -1, and else only 1 and 0."""
    known = column.values[column.values == column.values] if column.is_numeric else np.zeros(0)
    return bool((known == -1).any() and np.isin(known, (-1, 0, 1)).all())


class Collector:
    """Rows on their way into an `EdgeTable`. A reader adds them one by one, or once as columns.

    Attributes
    ----------
    nodes : dict
        The attributes of the nodes that the file lists, which stay even if they have no edge.
    evidence : Evidence
        What the file says of its direction.
    rules : dict
        How a pair's numbers merge, by attribute: ``"sum"``, ``"max"``, or ``"average"`` by the
        rows' weights. Other values combine.
    qualifiers : dict
        If the nodes are ids: each one's short name, and what tells it from others of that name.
    columns_read, scores_read : str
        The two columns that held the nodes, if a table had more; and that of the scores.
    """

    def __init__(
        self,
        name: str,
        directed: Any,
        min_score: Any,
        interaction_type: str | Iterable[str] | None,
        repeats: str | None,
        self_loops: bool,
    ) -> None:
        if self_loops not in (True, False):
            raise TypeError(f"self_loops must be True or False, not {self_loops!r}")
        self.name = name
        self.asked_direction = check_directed(directed)
        self.asked_types = interaction_type is not None
        self.repeats = None if repeats is None else check_choice("repeats", repeats, REPEATS)
        self.min_score = None if min_score is None else check_number("min_score", min_score)
        self.keeps_loops = self_loops
        self.keep_types(interaction_type)
        self.nodes: dict[str, Data] = {}
        self.evidence = Evidence()
        self.rules = {"weight": "sum", "score": "max"}
        self.qualifiers: dict[str, tuple[str, str]] = {}
        self.columns_read = self.scores_read = ""
        self.dropped: Counter[str] = Counter()
        self.direction = Direction(False, "")
        self._singles: list[tuple[str, str, Data, bool]] = []
        self._best_score = -np.inf
        self.add_columns(Column.of([]), Column.of([]), {})

    @property
    def needs_scores(self) -> bool:
        """Whether the user's arguments are about the rows' scores."""
        is_filtered = self.min_score is not None and self.repeats != "count"
        return is_filtered or self.repeats in ("sum", "mean")

    def keep_types(self, types: str | Iterable[str] | None) -> None:
        """Keep only some interaction types; None and ``"all"`` keep all."""
        given = [types] if isinstance(types, str) else types
        self.kept_types = None if given is None or types == "all" else types_in(tuple(given))

    def high_enough(self, scores: Column) -> Array:
        """Mark the scores that reach any minimum, and count the others as dropped."""
        if self.min_score is None:
            return np.ones(len(scores.codes), bool)
        kept = (scores.values >= self.min_score)[scores.codes]
        self.dropped["low_scores"] += len(kept) - int(np.count_nonzero(kept))
        self._best_score = np.fmax.reduce(scores.values, dtype=float, initial=self._best_score)
        return kept

    def add(self, u: str, v: str, data: Data, *, mutual: bool = False) -> None:
        """Add one row. One that is `mutual` gives a directed graph both arcs."""
        self._singles.append((u, v, data, mutual))

    def add_columns(
        self,
        sources: Column,
        targets: Column,
        attributes: Mapping[str, Column],
        zeros: Array | None = None,
    ) -> None:
        """Add all rows. Those marked as `zeros` give nodes and no edge."""
        self._ends = sources, targets
        self._attributes = dict(attributes)
        self._zeros = zeros

    def _add_singles(self) -> None:
        sources, targets, records, mutual = zip(*self._singles, strict=True)
        attributes = columns_of(records)
        for name in attributes.keys() & self.rules:
            values, codes = attributes[name]
            if all(isinstance(value, int | float | None) for value in values):
                attributes[name] = Column(number_array(values.tolist()), codes)
        if "weight" in attributes and "score" not in attributes:
            attributes["score"], self.rules["score"] = attributes["weight"], "sum"
        self.add_columns(Column.of(sources), Column.of(targets), attributes)
        self.evidence.mutual = np.array(mutual)

    def _has(self) -> str:
        return f"; its edges have {listed(self._attributes)}" if self._attributes else ""

    def _settle_rules(self) -> None:
        """Give signed weights their signs, and let `repeats` overrule how scores merge."""
        attributes = self._attributes
        weight, score = attributes.get("weight"), attributes.get("score")
        if self.needs_scores and not (score and score.is_numeric) and len(self._ends[0].codes):
            raise ValueError(
                f"{self.name} has no scores for {option('min_score')} or "
                f"{option('repeats')}{self._has()}; in a table, name them with "
                f"{option('columns')}, or count each pair's rows with {option('repeats', 'count')}"
            )
        if weight and weight.is_numeric and (weight.values < 0).any():
            attributes.setdefault("sign", signs_of(weight))
        for name, column in attributes.items():
            if self.repeats in ("max", "sum", "mean") and (column is score or column is weight):
                self.rules[name] = self.repeats
            elif name in self.rules and are_signs(column):  # 1 and -1 make both signs, and not 0.
                self.rules[name] = "max" if name == "score" else ""

    def _of_kept_types(self, records: Records) -> Records:
        if (kept := self.kept_types) is None or not len(records.rows):
            return records
        present = all_types(self._attributes.get("interaction_type"))
        if absent := kept - present:
            has = f"its types include {listed(sorted(present))}" if present else "it has no types"
            raise ValueError(
                f"{self.name} has no interaction_type {some(sorted(absent))}: {has}"
                f"{'' if present else self._has()}; 'all' keeps every edge"
            )
        types = self._attributes["interaction_type"]
        found = records.where(types.where(lambda cell: types_in(cell) & kept)[records.rows])
        self.dropped["other_types"] += len(records.rows) - len(found.rows)
        return found

    def _merged(self, records: Records) -> tuple[Records, dict[str, Column]]:
        """Return the distinct edges that score enough, and their attributes."""
        attributes = self._attributes
        directed, _, mutual = self.direction
        filters_first = self.repeats != "count" and self.rules["score"] == "max"
        if self.min_score is not None and filters_first and len(records.rows):
            records = records.where(self.high_enough(attributes["score"].take(records.rows)))
        two_way = np.broadcast_to(mutual, len(self._ends[0].codes))[records.rows]
        two_way = (two_way | (not directed)) & (records.tails != records.heads)
        counted = np.ones(len(records.rows), bool)
        adds = {self.repeats, *map(self.rules.get, attributes)} & {"sum", "mean", "count"}
        if adds and two_way.any() and (directed or self.repeats is None):
            counted[two_way] = ~echoes(records.where(two_way), attributes)[0]
        if directed and two_way.any():
            tails, heads, rows = records.where(two_way)
            records = Records(*map(np.append, records, (heads, tails, rows)))
            counted = np.append(counted, counted[two_way])
        runs = Runs(records, directed)
        edges, merged = runs.firsts, runs.merge(attributes, self.rules, counted)
        is_loop = (records.tails == records.heads) & (not self.keeps_loops)
        sizes = runs.sizes(~is_loop)
        if self.repeats == "count":
            merged["score"] = Column(runs.sizes(counted), np.arange(len(edges.rows)))
            merged.setdefault("weight", merged["score"])
        if self.min_score is not None and not filters_first and len(edges.rows):
            kept = self.high_enough(merged["score"])
            edges, sizes, merged = edges.where(kept), sizes[kept], taken(merged, kept)
        self.dropped["repeats"] += int(sizes.sum() - np.count_nonzero(sizes))
        return edges, merged

    def _check_names(self, names: Array) -> None:
        """Refuse ids that were spoilt as floats, which would merge or split nodes."""
        text = "\n".join(names)
        split = set(_WHOLE_FLOAT.findall(text)).intersection(names)
        if (rounded := _ROUNDED.search(text)) or split:
            shown = rounded[0] if rounded else f"{min(split)}.0"
            raise ValueError(
                f"{self.name} has ids that were saved as floats, such as {shown!r}; that cuts off "
                "digits or splits a node in two, so save them as text or as integers"
            )

    def finish(self, format: str, may_be_empty: bool) -> EdgeTable:
        """Return the table, with the format and the numbers dropped among its attributes."""
        if self._singles:
            self._add_singles()
        self._settle_rules()
        sources, targets = self._ends
        numbers, names = pd.factorize(objects([*self.nodes, *sources.values, *targets.values]))
        self._check_names(names)
        cuts = np.cumsum([len(self.nodes), len(sources.values)])
        _, of_sources, of_targets = np.split(numbers.astype(np.int32), cuts)
        rows = np.arange(len(sources.codes), dtype=np.int32)
        records = Records(of_sources[sources.codes], of_targets[targets.codes], rows)
        records = self._of_kept_types(records)
        zeros = Records(rows[:0], rows[:0], rows[:0])
        if self._zeros is not None and self._zeros.any():
            is_zero = self._zeros[records.rows]
            zeros, records = records.where(is_zero), records.where(~is_zero)
        self.dropped["zeros"] += len(zeros.rows)
        self.direction = self.evidence.settle(
            self.name, self.asked_direction, records, zeros, self._attributes
        )
        edges, attributes = self._merged(records)
        order = _in_order_of_appearance(len(self.nodes), len(names), edges, zeros)
        if not self.keeps_loops and not (is_proper := edges.tails != edges.heads).all():
            self.dropped["self_loops"] += int(len(is_proper) - is_proper.sum())
            edges, attributes = edges.where(is_proper), taken(attributes, is_proper)
        if not len(edges.rows) and self.dropped["low_scores"]:
            raise ValueError(
                f"no edge of {self.name} reaches {option('min_score', self.min_score)}: its "
                f"highest is {self._best_score:.15g}"
            )
        if not len(edges.rows) and not (may_be_empty and len(order)):
            left_out = [f"{n:,} {DROPPED[key]}" for key, n in self.dropped.items() if n]
            only = f", only {' and '.join(left_out)}" if left_out else ""
            raise ValueError(f"{self.name} holds no edge{only}; expected two nodes on each line")
        table = self._table(names, order, edges, attributes)
        table.graph.update({f"dropped_{key}": self.dropped[key] for key in DROPPED})
        table.graph.update(format=format, source=PurePath(self.name).name)
        if self.columns_read:
            table.graph["columns"] = self.columns_read
        return table

    def _table(
        self, names: Array, order: Array, edges: Records, attributes: dict[str, Column]
    ) -> EdgeTable:
        unlisted: list[Data] = [{}] * (len(order) - len(self.nodes))
        nodes = frame_of(columns_of([*self.nodes.values(), *unlisted]), len(order))
        nodes.index = pd.Index(names[order])
        position = np.zeros(len(names), np.int32)
        position[order] = np.arange(len(order))
        frame = frame_of(attributes, len(edges.rows))
        source, target = (f"{end} node" if end in frame else end for end in ("source", "target"))
        for name, ends in (target, edges.heads), (source, edges.tails):
            frame.insert(0, name, pd.Categorical.from_codes(position[ends], nodes.index))
        directed = self.direction.directed
        return EdgeTable(frame, directed=directed, source=source, target=target, nodes=nodes)


def _in_order_of_appearance(n_listed: int, n_nodes: int, *parts: Records) -> Array:
    """Return the nodes that are listed, and then the others of some records."""
    never = np.iinfo(np.int64).max
    first_seen = np.full(n_nodes, never)
    first_seen[:n_listed] = np.arange(-n_listed, 0)
    for tails, heads, rows in parts:
        for side, ends in enumerate((tails, heads)):
            np.minimum.at(first_seen, ends, 2 * rows.astype(np.int64) + side)
    return first_seen.argsort(kind="stable")[: np.count_nonzero(first_seen < never)]
