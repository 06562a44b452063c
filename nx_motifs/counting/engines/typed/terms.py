"""From the copies of typed skeletons to the counts of induced patterns.

By inclusion and exclusion, a copy adds to each connected graph that is left when some of its links
are taken away: 1 if their number is even, and -1 if it is odd. No coefficient is written down.
"""

from functools import cache, lru_cache
from itertools import combinations
from math import prod
from typing import NamedTuple

import networkx as nx
import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.core.codes import canonical, pair_orbits
from nx_motifs.core.patterns import row_numbers
from nx_motifs.counting.counts import By, Triples
from nx_motifs.graphs.network import Network
from nx_motifs.kernels.layout import Layout, code_words, make_layout, pack_all
from nx_motifs.kernels.table import filled, make_table
from nx_motifs.kernels.typed.cells import (
    EDGE_SKELETONS,
    ENTRY,
    MOST_TIMES,
    SKELETONS,
    Skeleton,
    Terms,
    apply_terms,
    make_sums,
    place_entries,
)
from nx_motifs.kernels.typed.types import Alphabet, make_alphabet
from nx_motifs.runtime.memory import Budget

FEW_CELLS = 4096  # The terms of so few are derived once for all graphs.
_FEW_LINKS = 3  # So few are all numbered, whether they occur or not.
_MOST_PARTS = 38  # A clique of four has the most connected parts.


class Space(NamedTuple):
    """All that fixes the meaning of the cells."""

    k: int
    directed: bool
    node_colors: int
    edge_colors: int
    links: tuple[int, ...]
    by: By

    @classmethod
    def of(cls, network: Network, k: int, by: By) -> "Space":
        """Return the space of a graph."""
        palette = network.palette
        reverse = palette.layout(k).reverse
        links = tuple(range(1, len(reverse)))
        if len(links) > _FEW_LINKS and len(network.edges.links):
            occurs = np.bincount(network.edges.links, minlength=len(reverse)) > 0
            links = tuple(np.flatnonzero(occurs | occurs[reverse]).tolist())
        sizes = len(palette.nodes or [0]), len(palette.edges or [0])
        return cls(k, palette.directed, *sizes, links, by)

    def layout(self) -> Layout:
        """Return the layout of the patterns."""
        return make_layout(self.k, self.directed, self.node_colors, self.edge_colors)

    def skeletons(self) -> list[Skeleton]:
        """Return the skeletons up to the last that is counted."""
        if self.by is By.EDGE:
            return EDGE_SKELETONS[self.k]
        counted = [i for i, shape in enumerate(SKELETONS[self.k]) if self.times(shape)]
        return SKELETONS[self.k][: counted[-1] + 1]

    def times(self, skeleton: Skeleton) -> int:
        """Return how many times the kernels count each copy of a skeleton."""
        return skeleton.in_totals if self.by is By.GRAPH else skeleton.at_root

    def root(self) -> str:
        """Return the digits that pick a block of cells."""
        return "0 01 1" if self.by is By.EDGE else "0"

    def bases(self, digits: str) -> list[int]:
        """Return the base of each of some digits."""
        return [len(self.links) if len(name) == 2 else self.node_colors for name in digits.split()]

    def blocks(self) -> int:
        """Return the number of blocks."""
        return prod(self.bases(self.root()))

    def size(self) -> int:
        """Return the number of cells."""
        return self.blocks() * sum(_sizes(self))


@lru_cache(16)
def _sizes(space: Space) -> list[int]:
    counted = ((shape, space.times(shape) > 0) for shape in space.skeletons())
    return [prod(space.bases(shape.digits)) * is_counted for shape, is_counted in counted]


@lru_cache(16)
def alphabet_of(space: Space) -> Alphabet:
    """Return the types that a space's graphs may have."""
    return make_alphabet(np.array(space.links), space.layout().reverse, space.node_colors)


@lru_cache(16)
def starts_of(space: Space, graphs: int = 1) -> Array:
    """Return `Cells.starts`, with blocks for so many graphs."""
    ends = np.cumsum([0, *_sizes(space)])
    return ends + ends[-1] * np.arange(graphs * space.blocks())[:, None]


@cache
def _connected_parts(root: str, skeleton: Skeleton) -> list[tuple[set[str], int]]:
    """Return the digits of the links that may be taken away together, each with its sign."""
    kept, loose = ([d for d in digits.split() if len(d) == 2] for digits in (root, skeleton.digits))
    links = kept + loose
    nodes = set("".join(links))
    parts = []
    for size in range(len(links) - len(nodes) + 2):
        for gone in combinations(loose, size):
            rest = nx.Graph(tuple(link) for link in links if link not in gone)
            if set(rest) == nodes and nx.is_connected(rest):
                parts.append((set(gone), (-1) ** size))
    return parts


def _spell(space: Space, digits: str, numbers: Array) -> dict[str, Array]:
    """Return what each digit of some numbers adds to their codes."""
    layout = space.layout()
    bits = {}
    by_digit = np.unravel_index(numbers, space.bases(digits))
    for name, values in zip(digits.split(), by_digit, strict=True):
        masks = np.zeros((len(numbers), space.k), np.int64)
        if len(name) == 2:
            links = np.array(space.links)[values]
            links = links if name[0] < name[1] else layout.reverse[links].astype(np.int64)
            values = links << layout.color_bits + int(min(name)) * layout.link_bits
        masks[:, int(max(name))] = values
        bits[name] = pack_all(layout, masks)
    return bits


def _columns(space: Space, codes: Array, orbits: bool) -> tuple[Array, Array]:
    """Return the patterns among some codes, and each code's column: for orbits, its root's."""
    layout = space.layout()
    spellings, spelling_of = row_numbers(make_table(code_words(layout), 0, 0), codes)
    canon, places, least = canonical(layout, filled(spellings), orbits)
    patterns, columns = row_numbers(make_table(code_words(layout), 0, 0), canon)
    # Terms cancel only if all places of an orbit have one column.
    if orbits and space.by is By.EDGE:
        root = places[:, 0] * space.k + places[:, 1]
        columns = columns * space.k**2 + pair_orbits(layout, filled(patterns))[columns, root]
    elif orbits:
        columns = columns * space.k + np.where(least == 0, places, space.k).min(axis=1)
    return filled(patterns), columns[spelling_of]


def _derive(space: Space, cells: Array, orbits: bool) -> tuple[Array, Terms]:
    """Return the codes of the patterns that the columns mean, and the terms of some cells."""
    starts = starts_of(space)[0]
    blocks, numbers = np.divmod(cells, starts[-1])
    kind = np.zeros(space.size(), np.uint32)
    sizes = [0]  # of each kind's terms
    codes = []
    weights = []
    for i, skeleton in enumerate(space.skeletons()):
        if not space.times(skeleton):
            continue
        mine = np.flatnonzero((starts[i] <= numbers) & (numbers < starts[i + 1]))
        bits = _spell(space, space.root(), blocks[mine])
        bits |= _spell(space, skeleton.digits, numbers[mine] - starts[i])
        # A root edge is never taken away, so the terms depend on where in the graph it lies.
        rooted = orbits or space.by is By.EDGE
        _, whole = _columns(space, np.sum(list(bits.values()), axis=0), rooted)
        _, examples, kind_of = np.unique(whole, return_index=True, return_inverse=True)
        kind[cells[mine]] = len(sizes) - 1 + kind_of
        bits = {name: values[examples] for name, values in bits.items()}
        parts = _connected_parts(space.root(), skeleton)
        spelled = [np.sum([bits[name] for name in bits.keys() - gone], axis=0) for gone, _ in parts]
        scale = MOST_TIMES // space.times(skeleton)
        sizes += [len(parts)] * len(examples)
        codes.append(np.stack(spelled, axis=1).reshape(-1, code_words(space.layout())))
        weights += [scale * sign for _, sign in parts] * len(examples)
    patterns, columns = _columns(space, np.concatenate(codes), orbits)
    offsets = np.cumsum(sizes, dtype=np.uint32)
    return patterns, Terms(kind, offsets, columns.astype(np.uint32), np.array(weights, np.int8))


@lru_cache(16)
def _derive_all(space: Space, orbits: bool) -> tuple[Array, Terms]:
    return _derive(space, np.arange(space.size()), orbits)


def joined(pieces: list[Array]) -> Array:
    """Return some arrays of entries as one. numpy would copy them field by field."""
    words = [piece.view(np.int64) for piece in pieces]
    return np.concatenate([np.zeros(0, np.int64), *words]).view(ENTRY)


def _spans(entries: Array) -> Array:
    """Return where each run of one owner's entries begins and ends."""
    owners = entries["owner"]
    cuts = np.concatenate([[0], np.flatnonzero(owners[1:] != owners[:-1]) + 1, [len(owners)]])
    return np.column_stack([cuts[:-1], cuts[1:]])[: len(owners)]


def in_order(pieces: list[Array]) -> Triples:
    """Return the entries of some pieces by rising owner, which spares a matrix much sorting."""
    spans = list(map(_spans, pieces))
    owners = np.concatenate(
        [piece["owner"][s[:, 0]] for piece, s in zip(pieces, spans, strict=True)]
    )
    sizes = np.concatenate([s[:, 1] - s[:, 0] for s in spans])
    order = owners.argsort(kind="stable")
    places = np.empty_like(sizes)
    places[order] = sizes[order].cumsum() - sizes[order]
    size = int(sizes.sum())
    triples = np.empty(size, np.int32), np.empty(size, np.int32), np.empty(size, np.int64)
    ends = np.cumsum(list(map(len, spans)))
    for piece, some, first in zip(pieces, spans, np.split(places, ends[:-1]), strict=True):
        place_entries(piece, some, first, *triples)
    return triples


class Solution(NamedTuple):
    """The way from cells to columns: a pattern's number or, for orbits, as in `Credits`."""

    codes: Array  # of the patterns
    terms: Terms
    n_columns: int

    @classmethod
    def of(cls, space: Space, orbits: bool, pieces: list[Array], budget: Budget) -> "Solution":
        """Return it for the cells of some entries, or for all cells if they are few."""
        if space.size() <= FEW_CELLS:
            codes, terms = _derive_all(space, orbits)
        else:
            occurs = np.zeros(space.size(), bool)
            for piece in pieces:
                occurs[piece["key"]] = True
            cells = np.flatnonzero(occurs)
            budget.take(5 * space.size() + 1000 * len(cells))
            codes, terms = _derive(space, cells, orbits)
        return cls(codes, terms, len(codes) * (space.k**space.by.roots if orbits else 1))

    def apply(self, listed: Array, budget: Budget) -> Array:
        """Turn entries of cells into entries of columns. Each owner's must stand together."""
        spans = _spans(listed)
        room = np.minimum((spans[:, 1] - spans[:, 0]) * _MOST_PARTS, self.n_columns).sum()
        out = np.empty(room + 1, ENTRY)
        sums = make_sums(len(self.terms.offsets)), make_sums(self.n_columns)
        made = apply_terms(self.terms, listed, spans, *sums, out)
        budget.take(64 * made)  # with the copies that building a matrix makes
        out.resize(made, refcheck=False)
        return out
