"""The colourings of a shape that a user has chosen, and the names of chosen patterns."""

from copy import copy
from math import prod

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.core.colors import sign_of_color
from nx_motifs.core.motif import Motif, PatternError
from nx_motifs.core.patterns import Patterns, distinct_patterns
from nx_motifs.core.queries.query import Pattern, Query
from nx_motifs.core.selection import Selection
from nx_motifs.counting.chosen.search import instance_batches
from nx_motifs.counting.counts import Counts
from nx_motifs.counting.engines.counter import count
from nx_motifs.counting.engines.walk.listing import Caster
from nx_motifs.graphs.network import Network
from nx_motifs.graphs.palette import Palette
from nx_motifs.kernels.layout import pack_all
from nx_motifs.runtime.runner import Runner

_MOST_COLORINGS = 1000  # If a shape has more colourings, only those that occur get a row.
LARGEST_CENSUS = 4  # Larger patterns' colourings are found by listing the shape.


def _n_assignments(shape: Motif, palette: Palette) -> int:
    """Return the ways to colour a shape's nodes and edges, some of which may be alike."""
    return int(len(palette.nodes or [0]) ** shape.k * palette.n_edge_colors ** len(shape.edges))


def _all_colorings(shape: Motif, palette: Palette) -> Patterns:
    layout = palette.layout(shape.k)
    choices = [layout.n_colors] * shape.k + [palette.n_edge_colors] * len(shape.edges)
    digits = np.arange(prod(choices))[:, None] // np.cumprod([1, *choices[:-1]]) % choices
    masks = digits[:, : shape.k].copy()
    for (u, v), colors in zip(shape.edges, digits.T[shape.k :], strict=True):
        link = (colors + 1) * (layout.base if u > v else 1)
        masks[:, max(u, v)] += link << layout.color_bits + min(u, v) * layout.link_bits
    return distinct_patterns([Patterns(shape.k, palette, pack_all(layout, masks)).canonical()])[0]


def listed_colorings(shape: Motif, network: Network, runner: Runner) -> Counts:
    """Count the colourings of a shape that occur, by listing its occurrences."""
    caster = Caster(network, shape.k)
    counts: Array
    patterns, counts = Patterns(shape.k, network.palette), np.zeros(0, np.int64)
    for batch in instance_batches(network.without_colors(), shape, copy(runner)):
        found = caster.cast(batch)
        patterns, (earlier, later) = distinct_patterns([patterns, found.patterns])
        rows = np.concatenate([earlier, later[found.which]])
        counts = np.bincount(rows, np.append(counts, np.ones(len(batch))), len(patterns))
    return Counts(patterns, counts.astype(np.int64))


def _occurring_colorings(shape: Motif, network: Network, runner: Runner) -> Patterns:
    if shape.k <= LARGEST_CENSUS:
        return count(network, shape.k, runner).patterns
    return listed_colorings(shape, network, runner).patterns


def _with_both_signs(palette: Palette) -> Palette:
    """Return a palette whose edges have just the two signs, as the graph spells them."""
    signs = [color for color in palette.edges or () if sign_of_color(color) in ("+", "-")]
    signs += sorted({"+", "-"} - set(map(sign_of_color, signs)))
    return Palette(True, palette.nodes, tuple(signs))


def _palette_of(selection: Selection, network: Network) -> Palette:
    return _with_both_signs(network.palette) if selection.only_signed else network.palette


def is_open(selection: Selection, network: Network) -> bool:
    """Tell whether a shape has so many colourings that only those which occur get a row."""
    return _n_assignments(selection.motif, _palette_of(selection, network)) > _MOST_COLORINGS


def colorings(selection: Selection, network: Network, runner: Runner) -> list[Motif]:
    """Return the colourings of a shape that get a row."""
    if is_open(selection, network):
        found = _occurring_colorings(selection.motif, network, runner)
    else:
        found = _all_colorings(selection.motif, _palette_of(selection, network))
    found = found.take(selection.among(found))
    motifs = found.take(found.order()).motifs()
    if selection.only_signed:
        motifs.sort(key=lambda motif: motif.description)
    return motifs


def distinct_names(named: dict[Pattern, str]) -> list[str]:
    """Return the names. Queries that share one are told apart by their descriptions."""
    given = list(named.values())
    names = [
        f"{name} ({one.description})" if isinstance(one, Query) and given.count(name) > 1 else name
        for one, name in named.items()
    ]
    if len(set(names)) < len(names):
        twice = next(name for name in names if names.count(name) > 1)
        raise PatternError(f"two patterns are called {twice!r}; give each Query its own name=")
    return names
