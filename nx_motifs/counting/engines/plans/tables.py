"""What a plan is made of: tables of homomorphism counts, each the sum of products of others.

A *prefix* is some of a pattern's nodes, each fixed by a loop. Its *scope* is the sources of those
loops, and a *slot* is the position of one, from 1. A table is computed anew for each prefix of its
scope, and so is never more than a flat array.
"""

from dataclasses import dataclass
from typing import Literal, NamedTuple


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
