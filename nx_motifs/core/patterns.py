"""Many patterns in arrays: what results are made of, and the catalogue of all patterns."""

from collections.abc import Sequence
from functools import cache, cached_property
from typing import Any

import numpy as np

from nx_motifs.base.arrays import Array, batches
from nx_motifs.base.checks import check_k
from nx_motifs.base.docstrings import explained
from nx_motifs.core import codes
from nx_motifs.core.motif import Motif, make_motif, motif_edges, node_motif, sketch
from nx_motifs.core.names import shape_name
from nx_motifs.core.sketch import Sketch
from nx_motifs.graphs.palette import Palette
from nx_motifs.kernels.hashing import digest_rows
from nx_motifs.kernels.layout import code_words, pack_all, unpack_all
from nx_motifs.kernels.table import Table, filled, make_table, number_keys, resized

_LARGEST_CATALOGUE = {False: 9, True: 6}  # The next sizes have 11.7 and 880 million patterns.


def row_numbers(table: Table, keys: Array, add: bool = True) -> tuple[Table, Array]:
    """Return the row of each key, and the table, which grows if it must."""
    numbers = np.empty(len(keys), np.int64)
    for part in batches(len(keys), 1 << 20):
        room_needed = int(table.used[0]) + part.stop - part.start
        if add and room_needed > len(table.rows):
            table = resized(table, max(room_needed, len(table.rows) * 3 // 2))
        number_keys(table, np.array(keys[part], order="C"), add, numbers[part])
    return table, numbers


class Patterns:
    """A list of distinct patterns of one size and palette. Objects are made only on demand.

    Whoever knows that the codes are `canonical` can say so, and spare the work of making them so.
    """

    def __init__(
        self, k: int, palette: Palette, spelled: Array | None = None, *, canonical: bool = False
    ) -> None:
        self.k = k
        self.sizes = [k]
        self.palette = palette
        self.layout = palette.layout(k)
        if spelled is None:
            spelled = np.zeros((0, code_words(self.layout)), np.int64)
        self.codes = spelled
        self._is_canonical = canonical

    def __reduce__(self) -> tuple[Any, ...]:
        return Patterns, (self.k, self.palette, self.codes)

    def __len__(self) -> int:
        return len(self.codes)

    def take(self, chosen: Any) -> "Patterns":
        """Return some of the patterns."""
        taken = Patterns(self.k, self.palette, self.codes[chosen], canonical=self._is_canonical)
        if "standard" in self.__dict__:
            taken.standard = codes.Standard(*(part[chosen] for part in self.standard))
        return taken

    def canonical(self) -> "Patterns":
        """Return the list with each pattern's nodes in canonical order."""
        if self._is_canonical:
            return self
        spelled = codes.canonical(self.layout, self.codes)[0]
        return Patterns(self.k, self.palette, spelled, canonical=True)

    @cached_property
    def standard(self) -> codes.Standard:
        """Each pattern's standard order."""
        return codes.standardize(self.palette, self.layout, self.codes)

    @cached_property
    def index(self) -> Table:
        """The table from canonical codes to positions in the list."""
        table = make_table(self.codes.shape[1], 0, len(self))
        return row_numbers(table, self.canonical().codes)[0]

    def ids(self) -> Array:
        """Return the patterns' ids."""
        return codes.ids(self.standard.rows)

    def motifs(self) -> list[Motif]:
        """Return the patterns as objects."""
        k = self.k
        if k == 1:  # A code is then the number of a colour.
            return [node_motif((self.palette.nodes or [None])[i]) for i in self.codes[:, 0]]
        directed = self.palette.directed
        ids = self.ids().tolist()
        if self.palette.colored:
            colors = codes.color_values(self.palette, self.layout, self.codes, self.standard.places)
            return [
                make_motif(k, directed, i, *pair, self.palette)
                for i, pair in zip(ids, colors, strict=True)
            ]
        palette = self.palette if self.palette.two_sided else None
        return [make_motif(k, directed, number, None, None, palette) for number in ids]

    def sketches(self) -> list[Sketch]:
        """Return the patterns in the form that `plot` draws."""
        return [sketch(motif, self.palette) for motif in self.motifs()]

    def names(self) -> list[str]:
        """Return the patterns' names."""
        if self.palette.colored:
            return [motif.name for motif in self.motifs()]
        return [shape_name(self.k, self.palette.directed, i) for i in self.ids().tolist()]

    def order(self, *keys: Array) -> Array:
        """Return the positions sorted by some keys, first key first, and then by id and colours."""
        ties = list(self.standard.rows.T)
        if self.palette.colored:
            nodes, arcs = codes.color_numbers(self.layout, self.codes, self.standard.places)
            ties += [*nodes.T, *arcs.reshape(len(self), self.k**2).T]
        return np.lexsort([*keys, *ties][::-1])

    def listing(self, *keys: Array) -> Array:
        """Return the order of a table whose rows are sorted by some keys."""
        return self.order(*keys)

    def row_keys(self) -> list[bytes]:
        """Return what tells each pattern from the others."""
        return [code.tobytes() for code in self.codes]

    def digests(self) -> Array:
        """Return a word that tells each pattern from all others of its palette, of any size."""
        digests = np.empty(len(self), np.int64)
        digest_rows(np.array(self.canonical().codes, order="C"), digests)
        return digests ^ self.k

    def queries(self) -> dict[str, Any]:
        """Return the queries by name, of which a whole census has none."""
        return {}

    def by_name(self) -> dict[str, Any] | None:
        """Return no list of all that was counted, since that is every pattern of the size."""
        return None

    def check_counted(self, thing: Any) -> None:
        """Accept a pattern that has no row: it does not occur."""

    def columns(self) -> dict[str, Array]:
        """Return what a table says of the patterns, beside their names and ids."""
        return {}

    def scope_words(self) -> str:
        """Say for a title how many nodes the patterns have."""
        return f"k = {self.k}"

    def joined(self, others: Sequence[Any]) -> tuple["Patterns", list[Array]]:
        """Return the distinct patterns of this list and others, and the positions of each list."""
        return distinct_patterns([self, *others])

    def positions(self, other: Any) -> Array:
        """Return where each pattern of another list with this palette is in this one, or -1."""
        return row_numbers(self.index, other.canonical().codes, False)[1]

    def find(self, motif: Any) -> int:
        """Return the position of a `Motif` that suits the size and the palette, or -1."""
        edges = motif_edges(motif, self.palette)
        if edges is None:
            return -1
        code = codes.code_of(self.layout, edges)
        return int(self.positions(Patterns(self.k, self.palette, code))[0])


def distinct_patterns(lists: Sequence[Patterns]) -> tuple[Patterns, list[Array]]:
    """Join lists of one size and palette. Return the distinct codes, and each list's positions."""
    first = lists[0]
    spelled = np.concatenate([patterns.codes for patterns in lists])
    table, numbers = row_numbers(make_table(spelled.shape[1], 0, 0), spelled)
    ends = np.cumsum([len(patterns) for patterns in lists])
    return Patterns(first.k, first.palette, filled(table)), np.split(numbers, ends[:-1])


def from_motifs(k: int, palette: Palette, motifs: Sequence[Motif]) -> Patterns:
    """Return distinct patterns as a list in arrays. The palette must hold their colours."""
    layout = palette.layout(k)
    each = (motif_edges(motif, palette) for motif in motifs)
    spelled = [codes.code_of(layout, edges) for edges in each if edges is not None]
    return Patterns(k, palette, np.concatenate(spelled) if spelled else None)


def catalogue(k: int, palette: Palette, most: float = np.inf) -> Patterns | None:
    """Return every pattern in a palette's colours, or None if there are more than `most`.

    Every connected graph is a smaller connected graph and one more node with at least one link.
    """
    masks = np.arange(len(palette.nodes or [0]), dtype=np.int64)[:, None]
    for size in range(2, k + 1):
        layout = palette.layout(size)
        n_links = len(layout.reverse)
        if layout.n_colors * (n_links ** (size - 1) - 1) > most * 720:
            return None  # Past 720 = 6!, symmetry cannot bring the number down far enough.
        digits = np.indices([layout.n_colors, *[n_links] * (size - 1)]).reshape(size, -1).T
        shifts = [0, *(layout.color_bits + layout.link_bits * np.arange(size - 1))]
        last = (digits << shifts).sum(axis=1)[digits[:, 1:].any(axis=1)]
        table = make_table(code_words(layout), 0, 0)
        for part in batches(len(masks), max(1, (1 << 17) // len(last))):
            some = masks[part]
            grown = np.column_stack([some.repeat(len(last), axis=0), np.tile(last, len(some))])
            table, _ = row_numbers(table, codes.canonical(layout, pack_all(layout, grown))[0])
            if table.used[0] > most:
                return None
        masks = unpack_all(layout, filled(table))
    return Patterns(k, palette, filled(table).copy())


@cache
def _small_catalogue(k: int, directed: bool, node_colors: int, edge_colors: int) -> Patterns | None:
    palette = Palette(directed, tuple(range(node_colors)), tuple(range(edge_colors)))
    return catalogue(k, palette, 999)


def small_catalogue(k: int, palette: Palette) -> Patterns | None:
    """Return every pattern in a palette's colours, if there are under 1,000."""
    whole = _small_catalogue(
        k, palette.directed, len(palette.nodes or [0]), len(palette.edges or [0])
    )
    return whole and Patterns(k, palette, whole.codes)


@explained
def all_motifs(k: int, *, directed: bool = False) -> list[Motif]:
    """Return every pattern of `k` nodes, by rising id.

    Parameters
    ----------
    k : int
        At most 9, or 6 if directed: larger catalogues pass two million patterns.
    directed : bool
        Whether the patterns have arcs, in place of edges.

    Examples
    --------
    >>> [motif.name for motif in nx_motifs.all_motifs(4)]
    ['star4', 'path4', 'paw', 'cycle4', 'diamond', 'clique4']
    """
    k = check_k(k)
    largest = _LARGEST_CATALOGUE[bool(directed)]
    patterns = catalogue(k, Palette(bool(directed))) if k <= largest else None
    if patterns is None:
        raise ValueError(
            f"there are over 2 million patterns of {k} nodes, so k must be at most {largest}; "
            "census(G, k) lists those that occur in a graph"
        )
    return patterns.take(patterns.order()).motifs()
