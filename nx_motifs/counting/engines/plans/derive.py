"""Deriving a cheap way to count each pattern's homomorphisms. Run it to store the plans again.

Once some nodes are fixed, the rest fall into *pieces*, whose counts multiply. A piece is counted by
fixing one more node in a loop, or by sweeping over one while looking up what hangs from it. So the
plans are the pattern's tree decompositions, with parts of each separator fixed in outer loops, as
in SCOPE (Li and Yu, 2024). A table that another pattern already needs costs nothing.

Costs are steps on a typical network. They decide only how fast a plan is.
"""

from collections.abc import Iterable, Iterator
from functools import cache
from itertools import combinations
from math import prod
from typing import Any, NamedTuple

from nx_motifs.counting.counts import By
from nx_motifs.counting.engines.plans.plan import (
    PLANNED_SIZES,
    Plan,
    derive_equations,
    plan_path,
    save_plan,
)
from nx_motifs.counting.engines.plans.program import (
    ALL,
    ARC_NUMBERS,
    Catalogue,
    Rule,
    RuleTable,
    Source,
    Weight,
    write_program,
)

Nodes = frozenset[int]
# The sums of the powers of the degrees in the typical network, from the 0th.
_MOMENTS = 8e3, 1e5, 6.4e6, 1e9, 2.7e11, 9e13, 3.5e16, 1.5e19
_CLUSTERING = 2.2  # So many times more often than by chance does an edge close a cycle.
_INSTRUCTION = 8  # One instruction costs as much as so many steps.


class Prefix(NamedTuple):
    """The pattern's fixed nodes, and their loops."""

    nodes: tuple[int, ...] = ()
    scope: tuple[Source, ...] = ()
    distant: tuple[tuple[int, int], ...] = ()  # pairs whose second is two steps from the first

    def first(self, count: int) -> "Prefix":
        """Return the outermost loops."""
        nodes = self.nodes[:count]
        return Prefix(nodes, self.scope[:count], tuple(p for p in self.distant if p[1] in nodes))


class RuleEnd(NamedTuple):
    """The last part of a rule, and the number of nodes that it sweeps in all."""

    source: Source
    by_node: tuple[RuleTable, ...]
    by_arc: tuple[RuleTable, ...]
    steps: float


class RuleSearch:
    """The search for one pattern, whose nodes are given with their neighbours."""

    def __init__(self, neighbours: list[Nodes], catalogue: Catalogue) -> None:
        self._near = neighbours
        self._catalogue = catalogue
        for name in "_pieces", "_size", "_slots", "_mask", "_sum", "_weight", "_vector", "_factor":
            setattr(self, name, cache(getattr(self, name)))

    def total(self) -> RuleTable:
        """Return the table of the number of homomorphisms."""
        table = self._sum(Prefix(), frozenset(range(len(self._near))))
        assert table is not None
        return table

    def by_node(self, root: int) -> RuleTable:
        """Return the table of their number by the image of one node."""
        pieces = self._pieces(frozenset(range(len(self._near))) - {root})
        table = self._looping(Prefix(), "node", root, pieces, self._fix(Prefix(), root, ALL))
        assert table is not None
        return table

    def by_arc(self, tail: int, head: int) -> RuleTable | None:
        """Return the table of their number by the image of one arc, if there is a way to it."""
        prefix = self._fix(Prefix(), tail, ALL)
        pieces = self._pieces(frozenset(range(len(self._near))) - {tail, head})
        hanging = [piece for piece in pieces if piece & self._near[head]]
        weights = [self._weight(prefix, piece) for piece in pieces if piece not in hanging]
        return self._cheapest(
            self._table(Prefix(), prefix, "arc", filter(None, weights), sweep)
            for sweep in self._sweeps(prefix, head, (1,), hanging)
            if all(weights) and sweep.source.kind == "neighbours"
        )

    def _pieces(self, nodes: Nodes) -> tuple[Nodes, ...]:
        pieces: list[Nodes] = []
        for node in sorted(nodes):
            touching = [piece for piece in pieces if piece & self._near[node]]
            pieces = [piece for piece in pieces if piece not in touching]
            pieces.append(frozenset([node]).union(*touching))
        return tuple(pieces)

    def _slots(self, nodes: tuple[int, ...], piece: Nodes) -> tuple[int, ...]:
        """Return the slots of the fixed nodes that a piece is linked to."""
        return tuple(slot for slot, node in enumerate(nodes, 1) if self._near[node] & piece)

    def _size(
        self, prefix: Prefix, slots: tuple[int, ...] | None = None, through: int | None = None
    ) -> float:
        """Estimate the number of prefixes, by the model of Chung and Lu.

        With `slots`, each has one more node, which is linked to those and perhaps to the pattern's
        node `through`.
        """
        nodes = [*prefix.nodes, *([] if through is None else [through])]
        edges = [(u, v) for u, v in combinations(nodes, 2) if v in self._near[u]]
        if slots is not None:
            edges += [
                (node, -1)
                for node in (*(nodes[slot - 1] for slot in slots), *nodes[len(prefix.nodes) :])
            ]
            nodes.append(-1)
        for u, v in prefix.distant:
            ends = [{a if b == end else b for a, b in edges if end in (a, b)} for end in (u, v)]
            if not ends[0] & ends[1]:
                nodes.append(-2 - v)
                edges += [(u, nodes[-1]), (v, nodes[-1])]
        degrees = (sum(node in edge for edge in edges) for node in nodes)
        by_chance = prod(_MOMENTS[degree] for degree in degrees) / _MOMENTS[1] ** len(edges)
        return by_chance * _CLUSTERING ** max(0, len(edges) - len(nodes) + 1)

    def _cheapest(self, tables: Iterable[RuleTable | None]) -> RuleTable | None:
        return min(filter(None, tables), key=self._catalogue.price, default=None)

    def _table(
        self, outer: Prefix, inner: Prefix, key: Any, weights: Iterable[Weight], sweep: RuleEnd
    ) -> RuleTable:
        """Return the table that belongs to `outer`, and is added to for each `inner` prefix."""
        source, by_node, by_arc, steps = sweep
        rule = Rule(
            outer.scope,
            key,
            inner.scope[-1] if inner is not outer else None,
            tuple(sorted(weights, key=lambda weight: (weight.table.number, weight.slot))),
            source,
            tuple(sorted(by_node, key=lambda table: table.number)),
            tuple(sorted(by_arc, key=lambda table: table.number)),
        )
        each = 1 + len(by_node) + len(by_arc) + (0 if key == "none" else 2 if outer.nodes else 1)
        cost = self._size(inner) * (_INSTRUCTION + len(rule.weights)) + steps * each
        return self._catalogue.table(rule, round(cost))

    def _arc(self, prefix: Prefix, tail: int, head: int) -> RuleTable:
        """Return the number of the arc between two slots."""
        outer = prefix.first(tail)
        sweep = RuleEnd(Source("neighbours", tail), (), (ARC_NUMBERS,), self._size(outer, (tail,)))
        numbers = self._table(outer, outer, "node", (), sweep)
        inner = prefix.first(head)
        at_node = RuleEnd(Source("node", head), (), (), 0)
        return self._table(inner, inner, "none", [Weight(numbers, head)], at_node)

    def _are_linked(self, prefix: Prefix, slots: tuple[int, ...]) -> bool:
        return (
            len(slots) == 2 and prefix.nodes[slots[0] - 1] in self._near[prefix.nodes[slots[1] - 1]]
        )

    def _rows(
        self, prefix: Prefix, slots: tuple[int, ...]
    ) -> Iterator[tuple[Source, tuple[int, ...]]]:
        """Yield the graph's own lists of nodes linked to some of `slots`, and to which."""
        for pair in combinations(slots, 2):
            if self._are_linked(prefix, pair):
                yield Source("apexes", pair[1], self._arc(prefix, *pair)), pair
        for slot in slots:
            yield Source("neighbours", slot), (slot,)

    def _masks(self, prefix: Prefix, slots: Iterable[int]) -> tuple[RuleTable, ...]:
        """Return what to look up to keep only the nodes that are linked to some slots."""
        slots = tuple(slots)
        return (self._mask(prefix.first(slots[-1]), slots),) if slots else ()

    def _mask(self, prefix: Prefix, slots: tuple[int, ...]) -> RuleTable:
        """Return the table that is 1 for the nodes that are linked to some slots."""
        sweeps = (
            RuleEnd(
                source,
                self._masks(prefix, (s for s in slots if s not in done)),
                (),
                self._size(prefix, done),
            )
            for source, done in self._rows(prefix, slots)
            if slots[-1] in done
        )
        tables = [self._table(prefix, prefix, "node", (), sweep) for sweep in sweeps]
        return min(tables, key=self._catalogue.price)

    def _fix(self, prefix: Prefix, node: int, source: Source, near: int | None = None) -> Prefix:
        distant = prefix.distant + (() if near is None else ((near, node),))
        return Prefix((*prefix.nodes, node), (*prefix.scope, source), distant)

    def _loops(self, prefix: Prefix, node: int, piece: Nodes) -> Iterator[Prefix]:
        """Yield the ways to fix one more node. Its links to fixed nodes then hold."""
        slots = self._slots(prefix.nodes, frozenset([node]))
        if not prefix.nodes:
            yield self._fix(prefix, node, ALL)
        elif len(slots) == 1 or self._are_linked(prefix, slots):
            yield self._fix(prefix, node, next(self._rows(prefix, slots))[0])
        elif slots:
            yield self._fix(prefix, node, Source("listed", 0, *self._masks(prefix, slots)))
        elif len(prefix.nodes) == 1 and self._slots(prefix.nodes, piece & self._near[node]):
            middle = Prefix(
                (*prefix.nodes, min(piece & self._near[prefix.nodes[0]])),
                (ALL, Source("neighbours", 1)),
            )
            sweep = RuleEnd(Source("neighbours", 2), (), (), self._size(middle, (2,)))
            two_steps = self._table(prefix, middle, "node", (), sweep)
            yield self._fix(prefix, node, Source("listed", 0, two_steps), prefix.nodes[0])

    def _piece_by_arc(self, tail: int, head: int, piece: Nodes) -> RuleTable | None:
        """Return a piece's counts by arc, if it hangs from just the two ends of an edge."""
        prefix = self._fix(Prefix(), tail, ALL)
        counts = self._vector(prefix, head, piece, True)
        sweep = counts and RuleEnd(Source("neighbours", 1), (counts,), (), _MOMENTS[1])
        return sweep and self._table(Prefix(), prefix, "arc", (), sweep)

    def _factor(
        self, prefix: Prefix, node: int, piece: Nodes
    ) -> tuple[RuleTable, tuple[int, ...]] | None:
        """Return a piece's counts by one node, and the slots to which they say it is linked."""
        least = max(self._slots(prefix.nodes, piece), default=0)
        slots = self._slots(prefix.nodes, frozenset([node]))
        options = {self._vector(prefix.first(least), node, piece, False): tuple[int, ...]()}
        for depth in {max(slot, least) for slot in slots} if least else ():
            implied = tuple(slot for slot in slots if slot <= depth)
            options[self._vector(prefix.first(depth), node, piece, True)] = implied
        best = self._cheapest(options)
        return None if best is None else (best, options[best])

    def _sweeps(
        self, prefix: Prefix, node: int, slots: tuple[int, ...], pieces: list[Nodes]
    ) -> Iterator[RuleEnd]:
        """Yield ways to sweep a node that is linked to some slots, and has pieces hanging on it."""
        factors = [self._factor(prefix, node, piece) for piece in pieces]
        sources = [
            (source, done, self._size(prefix, done)) for source, done in self._rows(prefix, slots)
        ]
        if len(slots) > 1 + self._are_linked(prefix, slots):
            sources.append(
                (Source("listed", 0, *self._masks(prefix, slots)), slots, self._size(prefix, slots))
            )
        for piece, factor in zip(pieces, factors, strict=True):
            if factor and factor[0].depth:
                sizes = [self._size(prefix, factor[1], other) for other in piece & self._near[node]]
                steps = min(self._size(prefix) * _MOMENTS[0] / 3, *sizes)
                sources.append((Source("listed", 0, factor[0]), factor[1], steps))
        for source, done, steps in sources:
            by_node = []
            by_arc = []
            implied = set(done)
            for piece, factor in zip(pieces, factors, strict=True):
                of_arc = None
                if source.slot > 1 and self._slots(prefix.nodes, piece) == (source.slot,):
                    of_arc = self._piece_by_arc(prefix.nodes[source.slot - 1], node, piece)
                if of_arc and self._cheapest([of_arc, factor and factor[0]]) is of_arc:
                    by_arc.append(of_arc)
                elif factor:
                    by_node.append(factor[0])
                    implied.update(factor[1])
                else:
                    break
            else:
                masks = self._masks(prefix, (slot for slot in slots if slot not in implied))
                yield RuleEnd(source, (*by_node, *masks), tuple(by_arc), steps)

    def _weight(self, prefix: Prefix, piece: Nodes) -> Weight | None:
        """Return a piece's count, for a prefix that holds all that it is linked to."""
        slots = self._slots(prefix.nodes, piece)
        last = slots[-1]
        options: dict[RuleTable | None, Weight] = {}
        nodes = [prefix.nodes[slot - 1] for slot in slots]
        # Counts by the last node are worth trying if they can leave a loop, or are simple.
        is_worth = len(slots) == 1 or slots[-2] < last - 1 or len(piece) < 3
        if is_worth and (factor := self._factor(prefix.first(last - 1), nodes[-1], piece)):
            options[factor[0]] = Weight(factor[0], last)
        is_edge = last > 2 and self._are_linked(prefix, slots)
        if is_edge and (of_arc := self._piece_by_arc(nodes[0], nodes[1], piece)):
            options[of_arc] = Weight(of_arc, 0, self._arc(prefix, *slots))
        if (len(slots) > 1 or last == 1) and (own := self._sum(prefix.first(last), piece)):
            options[own] = Weight(own)
        best = self._cheapest(options)
        return None if best is None else options[best]

    def _looping(
        self, prefix: Prefix, key: str, node: int, pieces: Iterable[Nodes], inner: Prefix
    ) -> RuleTable | None:
        """Return the table that adds up the pieces' counts, in a loop over a node."""
        weights = [self._weight(inner, piece) for piece in pieces]
        at_node = RuleEnd(Source("node", len(inner.nodes)), (), (), 0)
        return (
            self._table(prefix, inner, key, filter(None, weights), at_node)
            if all(weights)
            else None
        )

    def _is_worth(self, inner: Prefix, found: list[RuleTable | None]) -> bool:
        """Tell whether a loop may yet beat what was found."""
        best = self._cheapest(found)
        return best is None or 2 * _INSTRUCTION * self._size(inner) < self._catalogue.price(best)

    def _sum(self, prefix: Prefix, piece: Nodes) -> RuleTable | None:
        """Return the table of a piece's one count."""
        found: list[RuleTable | None] = []
        for node in sorted(piece) if prefix.nodes else ():
            slots = self._slots(prefix.nodes, frozenset([node]))
            sweeps = self._sweeps(prefix, node, slots, list(self._pieces(piece - {node})))
            found += (self._table(prefix, prefix, "none", (), sweep) for sweep in sweeps)
        for node in sorted(piece) if len(piece) > 1 else ():
            for inner in self._loops(prefix, node, piece):
                if self._is_worth(inner, found):
                    found.append(
                        self._looping(prefix, "none", node, self._pieces(piece - {node}), inner)
                    )
        return self._cheapest(found)

    def _vector(self, prefix: Prefix, node: int, piece: Nodes, masked: bool) -> RuleTable | None:
        """Return a piece's counts by one node. If `masked`, its links to the prefix must hold."""
        found: list[RuleTable | None] = []
        own = self._slots(prefix.nodes, frozenset([node]))
        for other in sorted(piece):
            for inner in self._loops(prefix, other, piece):
                if not self._is_worth(inner, found):
                    continue
                pieces = self._pieces(piece - {other})
                hanging = [part for part in pieces if part & self._near[node]]
                weights = [self._weight(inner, part) for part in pieces if part not in hanging]
                slots = own * masked + (len(inner.nodes),) * (other in self._near[node])
                for sweep in self._sweeps(inner, node, slots, hanging) if all(weights) else ():
                    found.append(self._table(prefix, inner, "node", filter(None, weights), sweep))
        for inner in self._loops(prefix, node, piece) if masked or not own else ():
            if self._is_worth(inner, found) and (count := self._sum(inner, piece)):
                at_node = RuleEnd(Source("node", len(inner.nodes)), (), (), 0)
                found.append(self._table(prefix, inner, "node", [Weight(count)], at_node))
        return self._cheapest(found)


def _cheapest_table(search: RuleSearch, by: By, catalogue: Catalogue) -> RuleTable:
    if by is By.GRAPH:
        return search.total()
    if by is By.NODE:
        return search.by_node(0)
    # An edge's count is the sum over both its arcs, so either direction will do.
    return min(filter(None, [search.by_arc(0, 1), search.by_arc(1, 0)]), key=catalogue.price)


def derive_plan(k: int, by: By) -> Plan:
    """Search for each shape's tables in turn, so that it can use those of the smaller ones."""
    shapes, equations = derive_equations(k, by)
    catalogue = Catalogue()
    results = []
    for shape in shapes:
        search = RuleSearch([frozenset(row.nonzero()[0].tolist()) for row in shape], catalogue)
        results.append(_cheapest_table(search, by, catalogue))
        catalogue.choose(results[-1])
    return Plan(write_program(results), equations)


if __name__ == "__main__":
    for by, sizes in PLANNED_SIZES.items():
        for k in sizes:
            save_plan(derive_plan(k, by), plan_path(k, by))
