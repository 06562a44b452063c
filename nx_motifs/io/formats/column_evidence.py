"""Which two columns of a table hold the nodes, by their values.

Each pair of columns gets points for sharing names, and loses some for all that makes a column look
like something else. A pair that is far better than the usual one, and than all others, is taken.
Short of that, the user is asked if the usual pair cannot be right, and warned if it merely has a
rival: small whole numbers can be nodes or counts, and no evidence tells those apart for sure.

The points were set on generated tables, with the nodes first and with the nodes anywhere.
"""

import math
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from nx_motifs.io.formats.column_values import Ends, Values
from nx_motifs.io.header_evidence import are_twins

_FOR_SHARING = 3
_SOME_SHARING = 0.3
_BEYOND_DOUBT = 3.4  # With so many points, the usual pair is compared with no other.
_MARGIN_TO_WARN = -0.3  # A margin is the points by which another pair beats the usual one.
_MARGIN_TO_ASK = 0.6
_MARGIN_TO_FOLLOW = 2.5
_LEAD = 1.2  # To be followed, a pair also needs this lead over every other.
_LEAST_ROWS = 20  # Evidence from small numbers alone is followed only with so many rows.
_MOST_COMPARED = 40  # pairs
Pair = tuple[int, int]


def _column_points(values: Values) -> float:
    """Return 0 for a column that could hold any nodes, and less for one that looks otherwise."""
    flaws = [
        (values.has_gaps, 6),
        (values.is_constant, 2),
        (values.kind in ("measurements", "dates"), 2.5),
        (values.has_few_values, 1),
        (values.never_repeats, 0.7),
        (values.rises, 0.3),
        (values.counts_the_rows, 0.5),
    ]
    return -sum(points for applies, points in flaws if applies)


def _first_points(ends: Ends) -> float:
    """Return the points that take no pass over the rows."""
    columns = ends.first, ends.second
    mixed = ends.first.kind != ends.second.kind and not ends.shared
    flaws = mixed + 2 * ends.has_clock
    return _FOR_SHARING * ends.likeness + sum(map(_column_points, columns)) - flaws


def _points(ends: Ends) -> float:
    points = _first_points(ends) - 4 * ends.name_the_same
    by_chance = ends.loops_by_chance
    if not ends.n_loops:  # Edges avoid self-loops, which two unrelated columns do not.
        points += min(by_chance / 3, 1) * ends.likeness
    elif ends.n_loops > by_chance / 3:
        points -= min(ends.n_loops / 3, 1)
    return points - 0.8 * min(5 * (1 - ends.n_pairs / ends.n_rows), 1)


def _points_as_tree(ends: Ends) -> float:
    """Return the least points of the usual pair if it is a tree, whose columns look like ids."""
    columns = ends.first, ends.second
    is_plain = ends.first.kind == ends.second.kind in ("whole", "text")
    is_tree = is_plain and not any(one.has_gaps for one in columns) and ends.is_tree
    return 1 + 1.2 * ends.likeness if is_tree else -math.inf


def _is_suspect(ends: Ends) -> bool:
    """Tell whether two columns would make a strange network even of two sides."""
    columns = ends.first, ends.second
    is_mixed = ends.first.kind != ends.second.kind
    return (
        any(one.has_gaps or one.kind in ("measurements", "dates") for one in columns)
        or (is_mixed and any(one.never_repeats or one.is_constant for one in columns))
        or ends.has_clock
        or ends.name_the_same
        or ends.n_pairs < 0.8 * ends.n_rows
    )


def _is_same_graph(one: Ends, other: Ends) -> bool:
    """Tell whether two pairs of columns give the same graph, under other names."""
    return one.n_matches(other) <= 1.02 * min(one.n_nodes, other.n_nodes)


def _describes(ends: Ends, nodes: Ends) -> bool:
    """Tell whether two columns only give a class of the nodes in two others."""
    has_repeats = nodes.likeness >= 0.5 and nodes.n_nodes <= 2 * nodes.n_rows - 3
    is_coarser = ends.n_nodes <= 0.7 * nodes.n_nodes
    return has_repeats and is_coarser and ends.n_matches(nodes) == nodes.n_nodes


class Verdict(NamedTuple):
    """The columns to read, or None if the user must choose; and the others that they could be."""

    ends: Pair | None
    rivals: Sequence[Pair] = ()


def _best_two(own: Ends, others: dict[Pair, Ends], points: dict[Pair, float]) -> list[Pair]:
    """Return the two best pairs that give other graphs. Of pairs that are alike, the first wins."""
    taken = [own] * (not own.first.has_gaps and not own.second.has_gaps)
    rivals: list[Pair] = []
    for pair in sorted(points, key=lambda pair: (-round(points[pair], 1), pair)):
        ends = others[pair]
        is_class = ends.shared and any(_describes(ends, one) for one in [own, *others.values()])
        if not is_class and not any(_is_same_graph(ends, one) for one in taken):
            taken.append(ends)
            rivals.append(pair)
        if len(rivals) == 2:
            break
    return rivals


def weigh_columns(
    columns: Sequence[Values], names: Sequence[str], usual: Pair, is_named: bool
) -> Verdict:
    """Say which pair holds the nodes. If the `usual` one `is_named`, a rival needs like names."""
    own = Ends(columns[usual[0]], columns[usual[1]])

    def has_like_names(pair: Pair) -> bool:
        return max(pair) < len(names) and are_twins(names[pair[0]], names[pair[1]])

    by_values = _points(own) + has_like_names(usual) + is_named
    if by_values >= _BEYOND_DOUBT:
        return Verdict(usual)
    is_suspect = _is_suspect(own)
    whole = [i for i, values in enumerate(columns) if not values.has_gaps]
    pairs = (pair for pair in combinations(whole, 2) if set(pair) != set(usual))
    each = (
        (pair, Ends(columns[pair[0]], columns[pair[1]]))
        for pair in pairs
        if not is_named or has_like_names(pair)
    )
    possible = [(pair, ends) for pair, ends in each if is_suspect or ends.likeness >= _SOME_SHARING]
    others = dict(sorted(possible, key=lambda item: -_first_points(item[1]))[:_MOST_COMPARED])
    points = {pair: _points(ends) + has_like_names(pair) for pair, ends in others.items()}
    rivals = _best_two(own, others, points)
    if not rivals or points[rivals[0]] <= by_values + _MARGIN_TO_WARN:
        return Verdict(usual)
    best, *second = rivals
    margin = points[best] - max(by_values, _points_as_tree(own))
    is_firm = others[best].is_firm or own.n_rows >= _LEAST_ROWS
    is_ahead = all(points[best] >= points[pair] + _LEAD for pair in second)
    if margin >= _MARGIN_TO_FOLLOW and points[best] >= 0 and is_firm and is_ahead:
        return Verdict(best)
    if margin >= (_MARGIN_TO_ASK if is_suspect else _MARGIN_TO_FOLLOW + 1 - is_firm):
        return Verdict(
            None, [best, second[0] if second and points[second[0]] > by_values else usual]
        )
    return Verdict(usual, [best])
