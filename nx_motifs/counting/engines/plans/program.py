"""A plan's tables of homomorphism counts, ordered into passes and written as instructions.

A *prefix* is some of a pattern's nodes, each fixed by a loop. Its *scope* is the sources of those
loops, and a *slot* is the position of one, from 1. A table is computed anew for each prefix of its
scope, and so is never more than a flat array.

Each table is filled as late as its readers allow, and tables with the same loop then share it.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.formulas import programs as code

SIZES = "none", "node", "arc"  # A place has one cell, or one for each node, or each arc and 1.
_SOURCES = {
    "node": code.NODE,
    "neighbours": code.NEIGHBOURS,
    "apexes": code.APEXES,
    "listed": code.LISTED,
}


class Source(NamedTuple):
    """Some nodes of the graph."""

    kind: Literal["all", "node", "neighbours", "apexes", "listed"]
    slot: int = 0  # of that node, of those neighbours, or of the arc's head
    table: "RuleTable | None" = None  # the arc's number, or the table whose list it is


class Weight(NamedTuple):
    """One cell of a table: its only one, that of a slot's node, or that of an arc."""

    table: "RuleTable"
    slot: int = 0
    arc: "RuleTable | None" = None


class Rule(NamedTuple):
    """How a table is filled: by adding a product for each node of a source, perhaps in a loop."""

    scope: tuple[Source, ...]
    key: Literal["none", "node", "arc"]
    loop: Source | None
    weights: tuple[Weight, ...]
    source: Source
    by_node: tuple["RuleTable", ...] = ()
    by_arc: tuple["RuleTable", ...] = ()

    def inputs(self) -> list["RuleTable"]:
        """Return the tables that it reads."""
        sources = [self.source, *([self.loop] if self.loop else [])]
        found = [*self.by_node, *self.by_arc, *(source.table for source in sources)]
        found += [table for weight in self.weights for table in (weight.table, weight.arc)]
        return [table for table in found if table is not None]


@dataclass(frozen=True, eq=False)
class RuleTable:
    """A rule and its cost. There is one for each rule, and its inputs have lower numbers."""

    rule: Rule
    number: int
    cost: float
    needs: frozenset["RuleTable"]  # all that it reads, directly or not

    @property
    def depth(self) -> int:
        """The number of loops around it."""
        return len(self.rule.scope)


ALL = Source("all")
ARC_NUMBERS = RuleTable(Rule((), "arc", None, (), ALL), 0, 0, frozenset())  # from 1; it is given


class Catalogue:
    """All tables that were thought of, and those that the plan has taken up."""

    def __init__(self) -> None:
        self._by_rule: dict[Rule, RuleTable] = {}
        self.chosen: set[RuleTable] = set()

    def table(self, rule: Rule, cost: float) -> RuleTable:
        """Return the table of a rule."""
        table = self._by_rule.get(rule)
        if table is None:
            inputs = rule.inputs()
            needs = frozenset(inputs).union(*(read.needs for read in inputs))
            table = self._by_rule[rule] = RuleTable(rule, len(self._by_rule) + 1, cost, needs)
        return table

    def price(self, table: RuleTable) -> float:
        """Return what taking up a table would add to the plan's cost."""
        if table in self.chosen:
            return 0
        # Whole numbers, whose sum does not depend on a set's order.
        return table.cost + sum(read.cost for read in table.needs - self.chosen)

    def choose(self, table: RuleTable) -> None:
        """Take up a table."""
        self.chosen |= {table, *table.needs}


class Pass(NamedTuple):
    """The body of one loop over all nodes. Where it should have cells, it has *places*."""

    instructions: Array
    factors: Array
    fills: Array  # the first of the places that it fills for later passes, and their end


class Program(NamedTuple):
    """Passes, and the places that they use.

    The first places are the cells of the loops. Then come the arcs' numbers, what each pass fills,
    and the scratch space.
    """

    passes: list[Pass]
    sizes: Array  # by place: a position in `SIZES`
    lists: int
    results: Array  # places


def _reads(table: RuleTable, depth: int) -> Iterator[RuleTable]:
    """Yield the tables of one depth that a table reads, itself or through deeper ones."""
    for read in table.rule.inputs():
        if read.depth > depth:
            yield from _reads(read, depth)
        elif read.depth == depth and read is not ARC_NUMBERS:
            yield read


def _stages(wanted: Iterable[RuleTable], depth: int) -> list[list[RuleTable]]:
    """Return the tables of one depth in stages, each of whose loops reads only earlier stages."""
    lead = dict.fromkeys(wanted, 0)  # the stages that must follow a table's own
    waiting = list(lead)
    while waiting:
        table = waiting.pop()
        for read in _reads(table, depth):
            if lead.get(read, -1) < (least := lead[table] + (table.rule.loop is not None)):
                lead[read] = least
                waiting.append(read)
    tables = sorted(lead, key=lambda table: table.number)
    stages = range(max(lead.values(), default=-1), -1, -1)
    return [[table for table in tables if lead[table] == stage] for stage in stages]


class _Writer:
    def __init__(self, lasting: list[RuleTable]) -> None:
        self.sizes = ["none"] * code.MOST_LOOPS + [table.rule.key for table in lasting]
        self.place = {table: code.MOST_LOOPS + i for i, table in enumerate(lasting)}
        self.list_of: dict[int, int] = {}  # by place
        self._free: dict[str, list[int]] = defaultdict(list)  # places, by size
        self._instructions: list[dict[str, int]] = []
        self._factors: list[tuple[int, int]] = []

    def _allot(self, table: RuleTable) -> None:
        key = table.rule.key
        if not self._free[key]:
            self._free[key].append(len(self.sizes))
            if key == "node":
                self.list_of[len(self.sizes)] = len(self.list_of)
            self.sizes.append(key)
        self.place[table] = self._free[key].pop()

    def _source(self, source: Source) -> dict[str, int]:
        operand = source.slot if source.table is None else self.place[source.table]
        is_list = source.kind == "listed"
        return {
            "source": _SOURCES[source.kind],
            "operand": self.list_of[operand] if is_list else operand,
        }

    def _target(self, table: RuleTable, clears: bool) -> dict[str, int]:
        place = self.place[table]
        return {"target": place, "target_list": self.list_of.get(place, -1), "clears": clears}

    def _add(self, table: RuleTable) -> None:
        rule = table.rule
        by_node = code.ADD_TO_LISTED if table.depth else code.ADD_TO_NODES
        action = {"none": code.ADD_TO_NUMBER, "node": by_node, "arc": code.ADD_TO_ARCS}[rule.key]
        fields = {
            "action": action,
            **self._source(rule.source),
            **self._target(table, not rule.loop),
        }
        factors = self._factors
        fields["weights"] = len(factors)
        for read, slot, arc in rule.weights:
            factors.append((self.place[read], slot if arc is None else self.place[arc]))
        fields["by_node"] = len(factors)
        factors += [(self.place[read], 0) for read in rule.by_node]
        fields["by_arc"] = len(factors)
        factors += [(self.place[read], 0) for read in rule.by_arc]
        self._instructions.append(fields | {"end": len(factors)})

    def _loop(self, source: Source, tables: list[RuleTable], depth: int) -> None:
        for table in tables:
            self._instructions.append({"action": code.NOTHING, **self._target(table, True)})
        begin = len(self._instructions)
        fields = {**self._source(source), "target": depth}
        self._instructions.append({"action": code.BEGIN, **fields})
        self._body(tables, depth)
        self._instructions[begin]["jump"] = len(self._instructions)
        self._instructions.append({"action": code.REPEAT, "jump": begin, **fields})

    def _body(self, outer: list[RuleTable], depth: int) -> None:
        """Write the inside of a loop that adds to some `outer` tables."""
        stages = _stages((read for table in outer for read in _reads(table, depth)), depth)
        for stage in stages:
            loops = defaultdict(list)
            for table in stage:
                self._allot(table)
                loops[table.rule.loop].append(table)
            at_once = loops.pop(None, [])
            for source, tables in loops.items():
                assert source is not None
                self._loop(source, tables, depth + 1)
            for table in at_once:
                self._add(table)
        for table in outer:
            self._add(table)
        for table in (table for stage in stages for table in stage):
            self._free[table.rule.key].append(self.place.pop(table))

    def write_pass(self, tables: list[RuleTable]) -> Pass:
        """Write the loop that fills some lasting tables."""
        self._instructions = []
        self._factors = []
        self._body(tables, 1)
        names = code.INSTRUCTION.names or ()
        rows = [tuple(fields.get(name, 0) for name in names) for fields in self._instructions]
        factors = np.array([*self._factors, (0, 0)], code.FACTOR)  # One is read beyond the last.
        fills = np.array([self.place[tables[0]], self.place[tables[-1]] + 1])
        return Pass(np.array(rows, code.INSTRUCTION), factors, fills)


def write_program(results: list[RuleTable]) -> Program:
    """Return the program that fills some tables that belong to no loop."""
    stages = _stages(results, 0)
    writer = _Writer([ARC_NUMBERS, *(table for stage in stages for table in stage)])
    passes = [writer.write_pass(stage) for stage in stages]
    sizes = np.array([SIZES.index(size) for size in writer.sizes])
    return Program(
        passes, sizes, len(writer.list_of), np.array([writer.place[table] for table in results])
    )
