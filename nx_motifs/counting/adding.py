"""The sum of two graphs' counts, which may have different colours."""

from typing import Any

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.base.words import some
from nx_motifs.core.chosen import Chosen, PatternList
from nx_motifs.core.colors import Palette, all_colors
from nx_motifs.core.patterns import Patterns, distinct_patterns, from_motifs
from nx_motifs.counting.findings import Counts, overflow_error


def _kind(patterns: PatternList) -> str:
    """Say in words all that two lists of patterns must share, to be added."""
    palette = patterns.palette
    words = ["chosen patterns" if isinstance(patterns, Chosen) else patterns.scope_words()]
    words.append("directed" if palette.directed else "undirected")
    words += ["node colours"] * (palette.nodes is not None)
    words += ["edge colours"] * (palette.edges is not None)
    return ", ".join(words)


def _joint_palette(first: Palette, second: Palette) -> Palette:
    return Palette(
        first.directed,
        None if first.nodes is None else all_colors([first.nodes, second.nodes]),
        None if first.edges is None else all_colors([first.edges, second.edges]),
        first.two_sided and second.two_sided,
    )


def _respelled(patterns: Patterns, palette: Palette) -> Patterns:
    """Return some patterns in canonical form, in a palette that has all their colours."""
    old = patterns.palette
    if repr((old.nodes, old.edges)) == repr((palette.nodes, palette.edges)):  # 1 is not True.
        return Patterns(patterns.k, palette, patterns.canonical().codes, canonical=True)
    return from_motifs(patterns.k, palette, patterns.motifs()).canonical()


def _same_choice(first: Chosen, second: Chosen, palette: Palette) -> tuple[Chosen, list[Array]]:
    """Return the patterns that two lists must share, and each list's positions among those."""
    for one, other in (first, second), (second, first):
        if alone := [name for name, pattern in one.by_name().items() if other.find(pattern) < 0]:
            raise ValueError(
                f"only one of the two censuses has counted {some(alone)}; choose the same patterns "
                "for both, or count all graphs at once with MotifFeatures"
            )
    places = [np.array([*map(first.find, one.motifs())], np.int64) for one in (first, second)]
    return Chosen(first.motifs(), first.names(), palette), places


def added(first: Counts, second: Counts) -> Counts:
    """Add two censuses. The errors of two estimates are taken to be independent."""
    lists: list[Any] = [first.patterns, second.patterns]
    if _kind(lists[0]) != _kind(lists[1]):
        raise ValueError(
            f"a census ({_kind(lists[0])}) cannot be added to one of another kind "
            f"({_kind(lists[1])}); count both graphs alike"
        )
    palette = _joint_palette(lists[0].palette, lists[1].palette)
    patterns: Any
    if isinstance(lists[0], Chosen):
        patterns, places = _same_choice(lists[0], lists[1], palette)
    else:
        patterns, places = distinct_patterns([_respelled(one, palette) for one in lists])
    is_exact = first.stderr is None and second.stderr is None
    values = np.zeros(len(patterns), np.int64 if is_exact else float)
    variances = np.zeros(len(patterns))
    for counts, rows in zip((first, second), places, strict=True):
        values[rows] += counts.values
        if counts.stderr is not None:
            variances[rows] += counts.stderr**2
    if (values < 0).any():
        raise overflow_error()
    return Counts(patterns, values, None if is_exact else np.sqrt(variances))
