"""What sampling takes its work to cost, in rough nanoseconds.

These prices decide how a sample is made up, and whether the exact census is taken in its place. So
they are part of every estimate, and changing one changes the results of a seed. That is why they
are sampling's own, and not the engines' predictions, which may be tuned at any time.
"""

import numpy as np

from nx_motifs.counting.engines.cliques import sampled_cliques
from nx_motifs.counting.engines.counter import ENGINES
from nx_motifs.counting.engines.interface import Prepared, Request
from nx_motifs.counting.engines.walk.drawing import Drawer, steps_of_walk
from nx_motifs.counting.engines.walk.triples import keys_fit, keys_repeat
from nx_motifs.runtime.workers import Control

_STEP = 3.5  # This is for a step of a tally.
_BRANCH = 12  # This is for each branch that is weighed to draw a prefix.
_LEVEL = 200  # This is for each level of a drawn prefix.
_LISTED_NODE = 80  # Each branch that is passed over adds one, up to `_MOST_PASSED`.
_MOST_PASSED = 1000
# No walk is cheaper, so formulas below that need no pilot. Up to k = 4, none is much cheaper.
_WALKED_EDGE = 300
_REPEATS_FOR_TRIPLES = 100


def price_of_listing(k: int, growth: float) -> float:
    """Return the price of one sampled occurrence, where a prefix has so many ways to grow."""
    return k * (_LISTED_NODE + min(growth, _MOST_PASSED))


def price_of_drawing(drawer: Drawer, control: Control) -> float:
    """Return the price of drawing one prefix and tallying it."""
    prefixes, branches, steps = drawer.pilot(control)
    return float(_BRANCH * branches + _STEP * steps) / prefixes + _LEVEL * drawer.layout.k


def price_by_formulas(graph: Prepared, k: int) -> float:
    """Return the price of a census without a walk, which is infinite if there is none."""
    if all(kind.is_a_walk or kind(Request(k, many=True)).refuses(graph) for kind in ENGINES):
        return np.inf
    typed = graph.palette.typed
    if k == 4 and typed:
        return 70 * graph.n_edges + 16 * graph.shorter_rows()
    if k <= 4:
        return (80 if typed else 50) * graph.n_edges
    if k == 5:
        return 4e6 + 3000 * graph.n_nodes + 200 * graph.stars(2) if typed else 50 * graph.stars(2)
    triangles, _, fives = sampled_cliques(graph.rows()[0], 5)
    of_an_edge = 1800 + 900 * (triangles**2).mean() + 250 * fives.mean()
    return 1.3e6 + of_an_edge * graph.n_edges + 1000 * graph.stars(2) + 6.5 * graph.stars(3)


def price_of_census(graph: Prepared, k: int, control: Control) -> float:
    """Return the price of the exact census. That of a walk comes from a sample of its prefixes."""
    if k == 2:
        return 0
    layout = graph.palette.layout(k)
    by_formulas = price_by_formulas(graph, k)
    if by_formulas <= _WALKED_EDGE * graph.n_edges or (k <= 4 and by_formulas < np.inf):
        return by_formulas
    rows, _ = graph.rows(merged=True)
    by_triples = (
        k > 3 and keys_fit(layout) and keys_repeat(rows, layout, _REPEATS_FOR_TRIPLES, control)
    )
    return min(by_formulas, _STEP * steps_of_walk(rows, layout, 3 if by_triples else 2, control))
