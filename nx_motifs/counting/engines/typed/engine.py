"""The engine for directed and coloured patterns of three and four nodes.

It counts the copies of each skeleton by the types on it, and then solves for the patterns.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.core.patterns import Patterns
from nx_motifs.counting.engines.interface import A_UNIONS_EDGES, Engine, Run
from nx_motifs.counting.engines.prepared import Prepared
from nx_motifs.counting.engines.typed.copies import BY_ROOT, count_copies, scan_steps
from nx_motifs.counting.engines.typed.terms import (
    FEW_CELLS,
    Solution,
    Space,
    in_order,
    joined,
)
from nx_motifs.counting.findings import By, Credits, Totals, credits_by_row, credits_of_graph
from nx_motifs.kernels.graph import pair_numbers
from nx_motifs.runtime.control import Control
from nx_motifs.runtime.memory import Budget

_AT_ALL = 2e5  # nanoseconds
_MOST_CELLS = 20_000_000
_MOST_STARS = 2.0**61  # Below this, no cell, and no count times `MOST_TIMES`, passes 2**63.
_EDGES_SOLVED_AT_ONCE = 1_000_000


def _solve(shared: tuple[Solution, Budget], listed: Array, control: Control) -> Array:
    control.check()
    return shared[0].apply(listed, shared[1])


class TypedFormulas(Engine):
    """Counts in a *space* of cells, which the links that occur in a graph fix."""

    def _space(self, graph: Prepared) -> Space:
        k, by = self.request[:2]
        by = by if by in BY_ROOT else By.GRAPH
        return graph.once((Space, k, by), lambda: Space.of(graph.network, k, by))

    def _cells(self, graph: Prepared) -> int:
        """Return the number of cells. Each component of a union has its own."""
        return self._space(graph).size() * (1 if self.request.by in BY_ROOT else graph.n_graphs)

    def refuses(self, graph: Prepared) -> str | None:
        """Refuse other sizes, too many types, and sums that could wrap."""
        k, by = self.request[:2]
        if k not in (3, 4) or by is By.PAIR:
            return "there are no such formulas"
        if self._cells(graph) > _MOST_CELLS:
            return "there are too many types"
        return "a sum could wrap" if graph.has_more_stars(k - 1, _MOST_STARS) else None

    def costs(self, graph: Prepared, control: Control) -> Iterator[float]:
        """Predict from the edges, and then from the scans and the cells."""
        yield _AT_ALL + 55 * graph.n_edges
        space = self._space(graph)
        size = space.size()
        arc_types = len(space.links) * space.node_colors
        apex_types = arc_types * len(space.links)
        steps = scan_steps(graph, space)
        cost = _AT_ALL + steps * (14 + apex_types / 4) + self._cells(graph)
        cost += graph.n_edges * (40 + 3 * arc_types ** (space.k - 2))
        if space.by in BY_ROOT:
            roots = graph.n_nodes if space.by is By.NODE else graph.n_edges
            cost += roots * size / space.blocks() / 30
            cost += graph.n_edges * arc_types * apex_types * (space.k == 4)
        if size > FEW_CELLS:
            cost += 3e6 + 9 * size + min(size, steps / 10) * (1800 if space.by in BY_ROOT else 300)
        yield cost

    def company(self, graph: Prepared) -> int:
        """Ask for enough to make a union, or for far more if their terms must be derived."""
        return A_UNIONS_EDGES if self._space(graph).size() <= FEW_CELLS else _EDGES_SOLVED_AT_ONCE

    def totals(self, graphs: Sequence[Prepared], run: Run) -> list[Totals]:
        """Count graph by graph. Those of one space share the work of solving."""
        found = []
        for space, alike in groupby(graphs, self._space):
            pieces = [joined(count_copies(graph, space, run.afresh())) for graph in alike]
            for owner, piece in enumerate(pieces):
                piece["owner"] = owner
            solution = Solution.of(space, False, pieces, run.budget)
            solved = solution.apply(joined(pieces), run.budget.unused())
            codes = solution.codes
            counts = np.zeros((len(pieces), len(codes)), np.int64)
            counts[solved["owner"], solved["key"]] = solved["amount"]
            patterns = Patterns(space.k, graphs[0].palette, codes, canonical=True)
            found.append(Totals(patterns, counts))
        return found

    def credits(self, graph: Prepared, run: Run) -> Credits:
        """Count by node, by edge or by component."""
        k, by, orbits = self.request[:3]
        space = self._space(graph)
        if space.size() <= FEW_CELLS:
            solution = Solution.of(space, orbits, [], run.budget)
            solved = count_copies(graph, space, run, solution)
        else:
            pieces = count_copies(graph, space, run)
            solution = Solution.of(space, orbits, pieces, run.budget)
            solved = list(run.runner.map(_solve, (solution, run.budget), pieces, local=True))
        owners, columns, amounts = in_order(solved)
        rows, number = graph.rows()
        owners = pair_numbers(rows)[owners].astype(np.int32) if by is By.EDGE else owners
        triples = owners, columns, amounts
        patterns = Patterns(k, graph.palette, solution.codes, canonical=True)
        if by is By.COMPONENT:
            return credits_by_row(patterns, triples, graph.n_graphs, by)
        return credits_of_graph(patterns, triples, graph.network, rows, number, by)
