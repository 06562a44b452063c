"""What the other columns of a table of edges hold: scores, signs, types and directions."""

import re
from collections.abc import Collection

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.base.checks import option
from nx_motifs.base.words import some
from nx_motifs.core.colors import sign_of
from nx_motifs.graphs.matrices import distinct
from nx_motifs.io.collector import Collector, are_signs, signs_of
from nx_motifs.io.columns import MISSING, Column, Grid, is_number, objects
from nx_motifs.io.direction import ONE_WAY, TWO_WAY
from nx_motifs.io.rows import SAMPLE, Rows, simplified

SCORE_NAMES = "score", "combinedscore", "confidence", "weight"
_CONFIDENCE = re.compile(r".*(score|confidence|probability)")
_AMOUNT = re.compile(
    r".*(weight|count|strength|synapses|frequency)s?|n|freq|nsyn|syn|number|contacts|connections"
)
# Numbers that are no scores: ids, dates, and those of which less is better.
_NO_SCORE = re.compile(r"s?u?id|.*(id|index)|no|year|(adj)?[pqe](adj|val|value)?|fdr|rank|distance")
_TYPE_NAMES = "interactiontype", "interaction", "type"
_KNOWN_TYPE = re.compile(f"{ONE_WAY.pattern}|{TWO_WAY.pattern}")
_TRUTHS = {"1": True, "true": True, "0": False, "false": False}
# By a column's name: its words for an edge that goes one way, and for one that goes both.
_GEPHIS = {"directed": True, "undirected": False, "mutual": False}
_DIRECTIONS = {"type": _GEPHIS, "direction": _GEPHIS, "isdirected": _TRUTHS, "directed": _TRUTHS}
_ARROW = re.compile(r"([<|]?)-([>|]?)")


def other_columns(
    rows: Rows, cells: Grid, names: list[str], used: Collection[int]
) -> dict[str, Column]:
    """Return the columns that are not `used`, each under its header or its position."""
    positions = range(max(len(names), len(cells.columns)))
    titles = [name or f"column {i + 1}" for i, name in enumerate([*names, *[""] * len(positions)])]
    titles = distinct(titles[: len(positions)], range(1, len(positions) + 1))
    kept = [i for i in positions if i not in used and not cells.column(i).gaps().all()]
    return {titles[i]: cells.column(i).typed(rows.decimal) for i in kept}


def _has_fractions(numbers: Column) -> bool:
    return bool((numbers.values > np.floor(numbers.values)).any())


def _are_types(column: Column) -> bool:
    """Tell whether most of the first cells are types of interaction that we know."""
    firsts = column.values[column.codes[:SAMPLE]]
    return 2 * sum(bool(_KNOWN_TYPE.fullmatch(str(cell).lower())) for cell in firsts) > len(firsts)


class Attributes:
    """The columns of a table beside its ends, which are `found` under the attributes' names."""

    def __init__(
        self, rows: Rows, cells: Grid, names: list[str], ends: list[int], are_given: bool
    ) -> None:
        self._rows, self._cells = rows, cells
        self.found = other_columns(rows, cells, names, ends)
        others = [i for i in range(len(cells.columns)) if i not in ends]
        filled = [i for i in others if not cells.columns[i].gaps().all()]
        self._position = dict(zip(self.found, filled, strict=True))
        self._title = {simplified(title): title for title in reversed(self.found)}
        # Without a header, the column after two first ones is by custom a weight, a sign or a type.
        is_third = ends in ([0, 1], [1, 0]) and not any(names[2:3]) and filled[:1] == [2]
        is_between = ends == [0, 2] and filled == [1] and not any(names)  # as in SIF
        first = next(iter(self.found), "")
        self._third = (
            first if is_third or (is_between and not self.found[first].is_numeric) else None
        )
        self._is_named, self._are_given = any(names), are_given

    def _texts(self, name: str) -> Column:
        """Return the column of a simplified name in lower case, or an empty one."""
        position = self._position.get(self._title.get(name, ""), len(self._cells.columns))
        return self._cells.column(position).texts().map(str.lower)

    def _words(self, name: str) -> set[str]:
        return set(self._texts(name).values) - {""} if name in self._title else set()

    def _is_mostly_numbers(self, title: str) -> bool:
        """Tell whether a column is of numbers, so that any other cell is a slip."""
        column = self._cells.columns[self._position[title]]
        if column.values.dtype != object or self.found[title].is_numeric:
            return True
        if self._are_given and title == self._third:  # That is how a user gets past such a slip.
            return False
        return bool(2 * column.where(is_number).sum() > (~column.gaps()).sum())

    def _amounts(self) -> list[str]:
        return [title for title in self._position if _AMOUNT.fullmatch(simplified(title))]

    def _score_title(self, is_needed: bool) -> str | None:
        numeric = [title for title, column in self.found.items() if column.is_numeric]
        stated = [self._title[name] for name in SCORE_NAMES if name in self._title]
        third = [self._third] if self._third else []
        if likely := list(filter(self._is_mostly_numbers, stated + self._amounts() + third)):
            return likely[0]
        if not self._is_named and not is_needed:  # Whole numbers may be anything.
            numeric = [title for title in numeric if _has_fractions(self.found[title])]
        elif not is_needed or "score" in self._title:
            return None
        unknown = [title for title in numeric if not _NO_SCORE.fullmatch(simplified(title))]
        return unknown[0] if len(unknown) == 1 else None

    def add_scores(self, out: Collector, given: int | None) -> Array | None:
        """Add `score` and `weight`, and say how they merge. Return which rows are no edges."""
        out.rules |= {one: "max" for one in self.found if _CONFIDENCE.fullmatch(simplified(one))}
        out.rules |= dict.fromkeys(self._amounts(), "sum")
        averages = [one for one in self.found if simplified(one).endswith(("avg", "mean"))]
        titles = {position: title for title, position in self._position.items()}
        chosen = self._score_title(out.needs_scores) if given is None else titles.get(given)
        if chosen is None:
            return None
        position = self._position[chosen]
        self.found[chosen] = scores = self._rows.numbers(self._cells, position)
        is_unnamed = chosen == f"column {position + 1}"
        out.scores_read = str(position + 1) if is_unnamed else repr(chosen)
        is_confidence = out.rules.get(chosen) == "max"
        known = scores.values[scores.values == scores.values]
        are_shares = ((known >= 0) & (known <= 1)).all() and _has_fractions(scores)
        is_amount = (is_unnamed or given is not None) and not are_shares
        rule = out.rules.setdefault(chosen, "sum" if is_amount else "max")
        out.rules = dict.fromkeys(averages, "average") | out.rules
        if is_unnamed:
            del self.found[chosen]
        if self.found.get("score", scores) is not scores:  # It holds letters, or another score.
            self.found[other := f"score ({self._position['score'] + 1})"] = self.found["score"]
            out.rules[other] = "max"
        self.found["score"], out.rules["score"] = scores, rule
        amounts = [self._title.get("weight"), *(self._amounts() if is_confidence else ())]
        if weights := [one for one in amounts if one in self.found and self.found[one].is_numeric]:
            self.found["weight"] = self.found[weights[0]]
        elif not is_confidence and "weight" not in self.found:
            self.found["weight"], out.rules["weight"] = scores, rule
        is_wanted = out.min_score is not None and out.min_score <= 0
        is_flag = np.isin(known, (0, 1)).all() and known.any()
        if is_wanted or (is_unnamed and given is None and not is_flag):
            return None
        return (scores.values == 0)[scores.codes]

    def _signs(self) -> Column | None:
        flags = "isstimulation", "isinhibition"  # OmniPath's
        if all(name in self._title and self._words(name) <= _TRUTHS.keys() for name in flags):
            up, down = (self._texts(name).where(_TRUTHS.get) for name in flags)
            return Column(objects(["?", "+", "-", ("+", "-")]), up + 2 * down)
        if self._has_effects():  # SIGNOR's "form complex" and "unknown" have no sign.
            signs = {"up": "+", "down": "-"}
            return self._texts("effect").map(lambda cell: signs.get(cell.split("-")[0], "?"))
        for title in sorted(self.found, key=lambda title: simplified(title) != "sign"):
            column = self.found[title]
            if "strand" in title.lower() or column.values.dtype == bool:
                continue
            if are_signs(column):
                return signs_of(column)
            words = (cell for cell in column.values if cell and cell.lower() not in MISSING - {"-"})
            if not column.is_numeric and all(map(sign_of, words)):
                signs_found = column.map(lambda cell: sign_of(cell or "?") or "?")
                is_meant = title == self._third or simplified(title) == "sign"
                if is_meant or set(signs_found.values) - {"-", "?"}:  # A dash may be a blank.
                    if title == self._third:
                        del self.found[title]
                    return signs_found
        return None

    def _has_effects(self) -> bool:
        return any(re.match("(up|down)-regulates", word) for word in self._words("effect"))

    def add_signs_and_types(self) -> None:
        """Add `sign` and `interaction_type`, where some column holds them."""
        own = self.found.get("sign")
        if (signs := self._signs()) is not None and (own is None or _is_spelling(own)):
            self.found["sign"] = signs
        titles = [self._title[name] for name in _TYPE_NAMES if name in self._title]
        titles += [title for title, column in self.found.items() if _are_types(column)]
        if self._third in self.found and not self.found[self._third].is_numeric:
            self.found["interaction_type"] = self.found.pop(self._third)
        elif titles:
            types = self._cells.columns[self._position[titles[0]]].texts()
            self.found["interaction_type"] = types.map(lambda cell: cell or None)

    def state_direction(self, out: Collector) -> None:
        """Tell the collector what a column of directions says, as Gephi's or OmniPath's does."""
        for name, meanings in _DIRECTIONS.items():
            words = self._words(name)
            if words and words <= meanings.keys():
                out.evidence.stated = any(map(meanings.get, words))
                two_way = {word for word in words if not meanings[word]}
                out.evidence.mutual = self._texts(name).where(two_way.__contains__)
                return
            if "directed" in words and out.asked_direction is None:
                raise ValueError(
                    f"{out.name} has {some(sorted(words - meanings.keys()))} beside directions in "
                    f"its column {self._title[name]!r}; mend it, or set {option('directed')}"
                )
        types = self.found.get(self._title.get("interaction", ""))
        is_carnivals = list(self._title) == ["interaction"] and types and are_signs(types)
        if self._has_effects() or is_carnivals:
            out.evidence.stated = True

    def arrows(self) -> tuple[Column, Column] | None:
        """Return the sign of each row's arc forwards and backwards, or None where it has none.

        Reactome's arrow ends in ``|`` for an inhibition, and in ``>`` for any other effect.
        """
        words = self._words("direction")
        if not words - {"-"} or not all(map(_ARROW.fullmatch, words)):
            return None
        arrows, notes = self._texts("direction"), self._texts("annotation")
        is_line = arrows.where(lambda arrow: len(arrow) < 2)

        def signs(tip: int, note: str) -> Column:
            tips = arrows.map(lambda arrow: (arrow or "-")[tip]).cells()
            activates = notes.where(lambda cell: note in re.split(r";\s*", cell))
            cases = [is_line, tips == "-", tips == "|", activates]
            return Column(objects(["?", None, "-", "+"]), np.select(cases, range(4)))

        return signs(-1, "activate"), signs(0, "activated by")


def _is_spelling(column: Column) -> bool:
    """Tell whether a column only spells signs, so that nothing is lost if they replace it."""
    if column.values.dtype != object:
        return are_signs(column)
    return all(not cell or cell.lower() in MISSING or sign_of(cell) for cell in column.values)
