"""Which columns of a table hold the ends of its edges: by its header, or else by their values.

Two columns of nodes share names, and make few self-loops and repeats. The first two are read unless
they have a rival. A rival is read only if the first two cannot be right and no others can. In any
other case the user is asked.
"""

import math
import re
from collections import Counter
from collections.abc import Sequence
from itertools import combinations, pairwise, product
from operator import eq
from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.base.checks import check_int, option
from nx_motifs.base.words import listed, some
from nx_motifs.io.columns import MISSING, Column, Row, is_date, is_number, rough_value
from nx_motifs.io.rows import (
    Rows,
    drop_titles,
    first_row_is_header,
    judge_first_row,
    simplified,
    take_header,
    usual_width,
    words,
)

_FIRST_ROWS = 500
_SPREAD_ROWS = 1500  # from all over the table, since a sorted one may begin with a single hub
_MOST_COLUMNS = 40  # that are compared
_FEW = 8  # A column of types has at most so many values.
_LARGE = 1000  # Numbers from here up are seldom weights or counts.
_MANY_ROWS = 25  # In fewer, small numbers make a clean network by chance.
# How surely two columns name the same things. Small numbers of one range meet by chance.
_UNLIKE, _SAME_KIND, _SAME_RANGE, _SAME_NUMBERS, _SAME_WORDS = range(5)
Columns = Sequence[int | str] | None
# The kind of a header, and the words for the tail and the head of an arc. Earlier ones prevail.
_ROLES = [
    ("roles", "pre|presynaptic", "post|postsynaptic"),
    ("roles", "regulator|tf|transcriptionfactor|mirna|kinase", "target|regulated|substrate|gene"),
    ("roles", "sender|upstream", "receiver|recipient|downstream"),
    ("roles", "prey|resource|res", "predator|consumer|con"),
    ("ends", "source|src|from|tail|origin", "target|tgt|dst|to|head|destination"),
    ("ends", "start(?=.)", "end(?=.)"),  # Alone, these are as often times or places.
    ("alike", "bait", "prey|hit"),
    ("alike", "(?<=.)1", "(?<=.)2"),
    ("alike", "(?<=.)a", "(?<=.)b"),
]
# The words that may stand beside those, best first: a cell's root outranks the other ids it has.
_NAMING = [
    "root|body",
    "id|index",
    "node|vertex|gene|protein|prot|interactor|orf|name|symbol|item|cell|neuron|pt",
    "species|taxon|taxonomy|entity",
]
_NAMED = rf"((?:{'|'.join(_NAMING)}){{0,3}})"
_NUMBERED = re.compile(r"(v|x|var|col|column)\d+")  # what programs call columns that have no name
_NODE_TABLES = {"Gephi": {"id", "label"}, "Cytoscape": {"name", "sharedname", "selected"}}


class _Sample:
    """A sample of one column."""

    def __init__(self, column: Column, sample: Array) -> None:
        self.cells: list[str] = column.take(sample).texts().cells().tolist()
        self.distinct = {cell for cell in self.cells if cell.lower() not in MISSING}
        self.has_gaps = bool(column.gaps().any())
        self.never_repeats = len(column.values) == len(column.codes)
        self.has_few_values = len(self.distinct) <= min(_FEW, len(self.cells) / 2)
        self.kind = "dates" if all(map(is_date, self.distinct)) else "text"
        if self.distinct and all(map(is_number, self.distinct)):
            self.kind = "whole" if "".join(self.distinct).isdecimal() else "measurements"
        self.numbers = [min(rough_value(cell), 1e300) for cell in self.cells]
        firsts = self.numbers[:_FIRST_ROWS] if self.kind == "whole" else ()
        steps = {int(b - a) for a, b in pairwise(firsts)}
        self.counts_the_rows = steps == {1}
        self.is_clock = len(set(firsts)) > 3 and min(steps) >= 0 and math.gcd(*steps) >= 5
        self.size = abs(sum(self.numbers)) / len(self.cells) + 1


class _Pair:
    """Two columns, taken as the ends of edges."""

    def __init__(self, at: tuple[int, int], first: _Sample, second: _Sample) -> None:
        self.at, self.columns = at, (first, second)
        self.cells = first.cells + second.cells
        self.n_rows, self.n_nodes = len(first.cells), len(set(self.cells))
        self.shared = first.distinct & second.distinct
        self.n_loops = sum(map(eq, first.cells, second.cells))
        n_edges = len(Counter(zip(first.cells, second.cells, strict=True)))
        self.n_flaws = self.n_loops + self.n_rows - n_edges
        self.n_counters = first.counts_the_rows + second.counts_the_rows
        self.kinship = self._kinship(first, second)
        fewest = min(len(first.distinct), len(second.distinct))
        is_alias = not self.shared and 1 < n_edges < self.n_rows - 1 and n_edges <= 1.02 * fewest
        is_measured = {first.kind, second.kind} & {"measurements", "dates"}
        is_unfit = is_alias or (is_measured and self.kinship < _SAME_NUMBERS)
        self.is_possible = not (first.has_gaps or second.has_gaps or is_unfit)

    def _kinship(self, first: _Sample, second: _Sample) -> int:
        if not all(map(is_number, self.shared)):
            are_flags = first.has_few_values and 5 * self.n_loops > self.n_rows
            return _SAME_KIND if are_flags or first.kind == "dates" else _SAME_WORDS
        if first.kind != second.kind or first.kind == "text":
            return _SAME_KIND if first.kind == second.kind else _UNLIKE
        least, low = sorted(min(one.numbers) for one in self.columns)
        high, most = sorted(max(one.numbers) for one in self.columns)
        within = (sum(low <= x <= high for x in set(one.numbers)) for one in self.columns)
        by_chance = math.prod(within) / max(high - low + 1, 1)
        if self.shared and (low >= _LARGE or len(self.shared) > 2 + 4 * by_chance):
            return _SAME_RANGE if first.is_clock != second.is_clock else _SAME_NUMBERS
        ratio = max(first.size, second.size) / min(first.size, second.size)
        if first.is_clock != second.is_clock or ratio > (30 if least >= _LARGE else 5):
            return _UNLIKE
        return _SAME_RANGE if self.shared and 4 * (high - low + 1) > most - least else _SAME_KIND

    def is_suspect(self) -> bool:
        """Tell whether the columns share no names, and would make a strange two-sided network."""
        is_odd = any(c.never_repeats or c.is_clock or len(c.distinct) == 1 for c in self.columns)
        is_strange = is_odd or 5 * self.n_flaws > self.n_rows
        return not self.is_possible or (self.kinship < _SAME_NUMBERS and is_strange)

    def is_firm(self) -> bool:
        """Tell whether the columns share names, and not by accident."""
        is_plain = not (self.n_flaws or self.n_counters) and self.n_rows >= _MANY_ROWS
        is_varied = not any(one.has_few_values or one.never_repeats for one in self.columns)
        return self.kinship >= (_SAME_RANGE if is_plain and is_varied else _SAME_NUMBERS)

    def describes(self, other: "_Pair") -> bool:
        """Tell whether the columns only give classes, or later names, to the nodes of others."""
        is_lesser = (self.n_nodes, other.at) < (other.n_nodes, self.at)
        is_telling = other.is_possible and other.shared and other.n_nodes <= 2 * self.n_rows - 3
        if not (is_lesser and is_telling) or set(self.at) & set(other.at):
            return False
        return len(set(zip(self.cells, other.cells, strict=True))) <= 1.02 * other.n_nodes

    def _outdoes(self, usual: "_Pair") -> bool:
        """Tell whether the column that the usual pair has in its place looks like no nodes."""
        (third,), (other,) = (
            {*a.columns} - {*b.columns} for a, b in ((self, usual), (usual, self))
        )
        is_count = min(other.numbers) == 1 and 1.5 * other.size < third.size and self.n_rows > 11
        is_parent = self.n_rows >= _MANY_ROWS and 3 * third.size > other.size
        is_counter = other.counts_the_rows and (not self.n_counters or is_parent)
        is_odd = (is_count or is_counter) and not third.counts_the_rows
        return 2 * usual.n_flaws >= self.n_rows or (is_odd and self.kinship == _SAME_RANGE)

    def rivals(self, usual: "_Pair", width: int) -> bool:
        """Tell whether the columns make as good a network as the usual ones."""
        if not usual.is_possible or self.kinship >= max(usual.kinship, _SAME_NUMBERS):
            return True
        if usual.kinship >= _SAME_NUMBERS or self.kinship == _UNLIKE:
            return False
        is_lost = usual.kinship == _UNLIKE or (usual.kinship < self.kinship and width > 3)
        if is_lost and usual.is_suspect() and self.kinship == _SAME_RANGE and not self.n_loops:
            return True  # Contacts repeat, and their times do not.
        if width > 3:
            is_equal = self.kinship >= usual.kinship or usual.n_counters or usual.n_flaws
            return bool(is_equal) and self.n_flaws <= usual.n_flaws
        # By custom, three columns are two nodes and a weight. So a rival must be better.
        if self.shared and not self.n_flaws and self.n_rows > 5 and self._outdoes(usual):
            return True
        is_better = (self.kinship, -self.n_flaws) > (usual.kinship, -usual.n_flaws)
        return is_better and 20 * self.n_flaws <= usual.n_flaws


def ends_by_values(rows: Rows, names: list[str], columns: Sequence[Column]) -> tuple[int, int]:
    """Return the columns of the source and the target, or ask."""
    has_row_numbers = len(names) > 2 and simplified(names[0]) in ("", "id", "index", "no", "row")
    at = (1, 2) if has_row_numbers else (0, 1)
    if len(columns) < 3 or (size := len(columns[0].codes)) < 2:
        return at
    spread = np.linspace(0, size - 1, min(size, _SPREAD_ROWS), dtype=int)
    sample = np.union1d(np.arange(min(size, _FIRST_ROWS)), spread)
    values = [_Sample(column, sample) for column in columns[:_MOST_COLUMNS]]
    pairs = [_Pair((i, j), values[i], values[j]) for i, j in combinations(range(len(values)), 2)]
    usual = next(pair for pair in pairs if pair.at == at)
    usual.is_possible = usual.is_possible and not any(map(usual.describes, pairs))
    rivals = [
        pair
        for pair in sorted(pairs, key=lambda pair: (-pair.kinship, pair.n_flaws))
        if pair is not usual and pair.is_possible and pair.rivals(usual, len(columns))
        if not any(map(pair.describes, pairs))
    ]
    if not rivals:
        return at
    best, *others = rivals
    is_alone = all(one.kinship < best.kinship for one in [*others, usual] if one.is_possible)
    if usual.is_suspect() and best.is_firm() and is_alone:
        return best.at
    choices = " or ".join(option("columns", pair.at) for pair in [*rivals, usual][:2])
    raise ValueError(
        f"the values of {rows.name} do not show which two columns hold the nodes; it begins with "
        f"{rows.beginning(names)}; set {choices}, or other columns"
    )


class Heading(NamedTuple):
    """Two columns that a header names as ends."""

    tail: int
    head: int
    kind: str  # "roles", such as pre and post; "ends", such as from and to; "alike"; "numbered"


def _rank(beside: str) -> int:
    return next((i for i, naming in enumerate(_NAMING, 1) if re.search(naming, beside)), 0)


def _columns_with(role: str, names: Sequence[str]) -> list[tuple[int, str]]:
    """Return the columns that have a role's word, each with the words beside it."""
    matches = map(re.compile(f"{_NAMED}(?:{role}){_NAMED}").fullmatch, names)
    return [(i, match[1] + match[2]) for i, match in enumerate(matches) if match]


def named_ends(names: Sequence[str]) -> Heading | None:
    """Return the columns whose simplified names say that they hold the nodes."""
    found = []
    for turn, (kind, *roles) in enumerate(_ROLES):
        tails, heads = (_columns_with(role, names) for role in roles)
        for (tail, before), (head, after) in product(tails, heads):
            is_series = before + "3" in names or before + "c" in names
            if kind != "alike" or (before == after and not is_series):
                rank = max(_rank(before), _rank(after))
                order = rank == len(_NAMING), before != after, rank, turn
                found.append((order, Heading(tail, head, kind)))
    return min(found)[1] if found else None


def heading_of(names: Sequence[str], first: int, second: int) -> Heading | None:
    """Return what a header says of two columns, whatever other words stand beside the roles."""
    if max(first, second) >= len(names):
        return None
    simple = [simplified(names[i]) for i in (first, second)]
    if all(map(_NUMBERED.fullmatch, simple)):
        return Heading(first, second, "numbered")
    one, other = (set(words(names[i])) for i in (first, second))
    bare = [f"{'node' if one & other else ''}{''.join(own)}" for own in (one - other, other - one)]
    if found := named_ends(simple) or named_ends(bare):
        return Heading((first, second)[found.tail], (first, second)[found.head], found.kind)
    return None


def _is_header(rows: Rows, names: list[str]) -> bool:
    """Tell whether simplified names are a header's, and no nodes such as gene1 and gene2."""
    if rows.delimiter == " " and len(names) > usual_width(rows.sample) + 2:
        return False
    is_numbered = len(names) > 1 and all(map(_NUMBERED.fullmatch, names[not names[0] :]))
    if not (ends := Heading(1, len(names) - 1, "") if is_numbered else named_ends(names)):
        return False
    own = {names[ends.tail], names[ends.head]}
    stem = re.escape(re.sub(r"(\d+|.)$", "", names[ends.head]))
    series = re.compile(rf"{stem}(\d+|[a-z])" if ends.kind in ("", "alike") else "(?!)")
    others = (list(map(simplified, row.cells)) for row in rows.sample)
    cells = [cell for row in others if row != names for cell in row[: max(ends[:2]) + 1]]
    return not any(map(series.fullmatch, cells)) and not own <= set(cells)


def _refuse_nodes(rows: Rows, first: list[str]) -> None:
    names = [simplified(cell) for cell in first]
    for maker, marks in _NODE_TABLES.items():
        if marks <= set(names if maker == "Cytoscape" else names[:2]):
            raise ValueError(
                f"{rows.name} looks like {maker}'s table of nodes, with {listed(first)}; export "
                f"the table of edges, or set {option('columns')}"
            )


def _whole_header(rows: Rows, names: list[str]) -> list[str]:
    """Add a second row of a header, or the cell that R leaves out above the names of its rows."""
    if len(rows.sample) < 2:
        return names
    firsts = [row.cells[0] for row in rows.sample]
    if all(row.written == len(names) + 1 and row.cells[-1] for row in rows.sample):
        are_counted = firsts == [str(i + 1) for i in range(len(firsts))]
        is_quoted = any(line.startswith('"') for line in rows.first_lines[-1:])
        if are_counted or (is_quoted and len(set(firsts)) == len(firsts)):
            return ["", *names]
    upper, lower = Row(0, names), rows.sample[0].cells
    has_groups = "" in names[1:] or len(names) < len(lower)
    if has_groups and judge_first_row(rows, 2):
        rows.skip(1)
        return [f"{upper.cell(i)} {name}".strip() for i, name in enumerate(lower)]
    return names


def take_names(rows: Rows, columns: Columns, header: bool | None) -> list[str]:
    """Drop the title and the header, and return the columns' names, if they have any."""
    wanted = {simplified(column) for column in columns or () if isinstance(column, str)}

    def fits(names: list[str]) -> bool:
        return wanted <= set(names) if wanted else _is_header(rows, names)

    names = take_header(rows, fits) if header is not False else None
    if names is None:
        drop_titles(rows, 2)
        names = rows.sample[0].cells if rows.sample else []
        if wanted:
            raise ValueError(
                f"{rows.name} has no header with the columns {some(columns or ())}; "
                f"its first row has {listed(names)}"
            )
        if columns is None:
            _refuse_nodes(rows, names)
        has_corner = header is None and len(names) > 2 and not names[0]
        if not has_corner and not first_row_is_header(rows, 2, header):
            return []
        rows.skip(1)
    return (
        names if wanted and len(names) == usual_width(rows.sample) else _whole_header(rows, names)
    )


def given_columns(rows: Rows, names: list[str], columns: Sequence[int | str]) -> list[int]:
    """Return the positions of the source, the target and perhaps the score that the user names."""
    simple = [simplified(name) for name in names]
    width = max((len(row.cells) for row in rows.sample), default=1)
    chosen = []
    for column in columns:
        if not isinstance(column, str):
            chosen.append(check_int("a column", column, 0))
            continue
        alike = [i for i, name in enumerate(simple) if name == simplified(column)]
        if len(found := [i for i in alike if names[i] == column] or alike) != 1:
            raise ValueError(
                f"{column!r} names {len(found)} columns of {rows.name}, which has {listed(names)}; "
                f"give positions in {option('columns')}"
            )
        chosen += found
    if max(chosen) >= max(width, len(names)):
        first = names or (rows.sample[0].cells if rows.sample else [])
        raise ValueError(
            f"{rows.name} has only {width} columns, {listed(first)}; mend {option('columns')}"
        )
    if len(set(chosen)) < len(chosen):
        raise ValueError(f"columns must differ, unlike {columns!r}")
    return chosen
