"""What a person sees of a run's verdicts: in a terminal, a notebook, a plot and a report."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.base.words import counted, part_shown
from nx_motifs.core.chosen import PatternList
from nx_motifs.core.results import Columns
from nx_motifs.plot.charts import Bars, plot_verdicts
from nx_motifs.plot.report import (
    MOST_ROWS,
    examples_table,
    facts_list,
    page,
    paragraph,
    verdict_tables,
)
from nx_motifs.plot.sketch import Sketch
from nx_motifs.significance import provenance, wording
from nx_motifs.significance.verdicts import LEAST_GRAPHS, VERDICTS

_BRIEF = "verdict", "count", "expected", "fold", "p", "q", "z", "disjoint"


@dataclass(frozen=True)
class View:
    """A summary's patterns and columns, in its order, and how they came about."""

    patterns: PatternList
    columns: Columns
    n_random: int
    null_model: str
    groups: Any
    faults: Sequence[str]  # of the random graphs
    caveats: Sequence[str]  # of a result that an early release stored
    statistic: str
    is_selection: bool
    is_shrunk: Array | None  # if the random graphs were sampled
    run: dict[str, Any]
    examples: Mapping[bytes, list[list[str]]]

    def _first(self, top: int) -> tuple[list[Sketch], Columns, list[dict[str, Any]]]:
        """Return the first patterns, their columns, and their rows as a person reads them."""
        patterns = self.patterns.take(slice(top)).sketches()
        columns = {name: column[:top] for name, column in self.columns.items()}
        shown = list(wording.shown_rows(columns, self.n_random))
        for row in np.flatnonzero(self.is_shrunk[:top]) if self.is_shrunk is not None else ():
            shown[row]["z"] = wording.at_least_so_far_out(shown[row]["z"])
        return patterns, columns, shown

    def _tally(self) -> str:
        motifs, antimotifs, local, _ = (int((self.columns["verdict"] == v).sum()) for v in VERDICTS)
        both = f"{counted(motifs, 'motif')}, {counted(antimotifs, 'antimotif')}"
        return both + f", {local:,} local" * (local > 0) + " in the selection" * self.is_selection

    @property
    def _is_function(self) -> bool:
        return bool(self.run.get("is_function"))

    @property
    def model(self) -> str:
        """The null model in a few words."""
        return provenance.model_words(self.null_model, self._is_function, self.groups)

    @property
    def by_words(self) -> str:
        """What follows a description of the run, unless it is by count."""
        return "" if self.statistic == "count" else f", by {self.statistic}"

    def _against(self) -> str:
        return f"{self.n_random:,} random graphs ({self.model}){self.by_words}"

    def title(self) -> str:
        """Return the line above the table."""
        scope = self.patterns.scope_words()
        return f"Significance, {scope}: {self._tally()}, against {self._against()}"

    def _limits(self) -> list[str]:
        """Return what may keep a pattern from its verdict."""
        too_few = [wording.TOO_FEW] if self.n_random < LEAST_GRAPHS else []
        return too_few + ([wording.SAMPLED] if self.is_shrunk is not None else [])

    def _warnings(self) -> list[str]:
        return [f"Warning: {fault}." for fault in (*self.faults, *self.caveats)]

    def remarks(self) -> list[str]:
        """Return all that a reader should know, but for what the run has warned of."""
        about = self.null_model, self._is_function, self.patterns
        question = provenance.question_notes(self.run.get("remark"), *about)
        smaller = provenance.smaller_motifs_notes(*about)
        return [*question, *smaller, *self._limits(), *self.run.get("notes", ())]

    def notes(self) -> list[str]:
        """Return the remarks, after anything that is wrong with the run."""
        return [*self._warnings(), *self.remarks()]

    def table(self, top: int) -> tuple[list[Any], list[list[Any]]]:
        """Return a header and the first rows."""
        patterns, _, shown = self._first(top)
        rows = [[p, *map(row.get, _BRIEF)] for p, row in zip(patterns, shown, strict=True)]
        return ["pattern", *_BRIEF], rows

    def plot(self, ax: Any, top: int, legend: bool) -> Any:
        """Draw the first rows, and return the axes."""
        patterns, columns, shown = self._first(top)
        part = part_shown(len(shown), len(self.patterns), "patterns")
        title = f"{self._tally()}, {self.patterns.scope_words()}{part}"
        caption = [f"occurrences, against {self._against()}", *self._warnings(), *self._limits()]
        labels = list(map(wording.bar_label, shown))
        bars = Bars(patterns, [pattern.name for pattern in patterns], columns, labels)
        return plot_verdicts(ax, title, caption, bars, legend)

    def _examples(self, count: int) -> list[Any]:
        """Return a table of examples for each of the first rows, with the roles in its header."""
        first = self.patterns.take(slice(count))
        found = (self.examples.get(key, []) for key in first.row_keys())
        return [
            examples_table(tuple(map(str, m.roles)), rows)
            for m, rows in zip(first.motifs(), found, strict=True)
        ]

    def report(self, title: str, command: str | None = None) -> str:
        """Return a page of HTML: the motifs, the other patterns, and how they were found."""
        rows = np.argsort(self.columns["verdict"] != "motif", kind="stable")
        return replace(
            self,
            patterns=self.patterns.take(rows),
            columns={name: column[rows] for name, column in self.columns.items()},
            is_shrunk=None if self.is_shrunk is None else self.is_shrunk[rows],
        )._page(title, command)

    def _page(self, title: str, command: str | None) -> str:
        """Return the report, given that the motifs are the first rows."""
        patterns, columns, shown = self._first(MOST_ROWS)
        kind = "Directed" if self.patterns.palette.directed else "Undirected"
        lead = [
            f"{kind} patterns of {provenance.nodes_words(self.patterns)},",
            f"against {self._against()}:",
            f"{self._tally()}.",
            *self.notes(),
        ]
        if len(shown) < len(self.patterns):
            lead.append(f"This page has the first {len(shown)} of {len(self.patterns):,} patterns.")
        examples = self._examples(int((columns["verdict"] == "motif").sum()))
        motifs, others = verdict_tables(patterns, shown, columns["fold"], examples)
        facts = provenance.facts(
            self.run, self.patterns, self.n_random, self.null_model, self.statistic
        )
        methods = provenance.methods(
            self.run,
            self.patterns,
            self.n_random,
            self.null_model,
            self.groups,
            self.statistic,
            self.faults,
        )
        sections = {
            "Motifs": motifs or paragraph("No pattern is a motif."),
            "Other patterns": others,
            "This run": facts_list(facts | ({"Command": command} if command else {})),
            "Methods": paragraph(methods),
            "Reading the tables": paragraph(
                wording.legend(self.statistic, self.run["fdr"]), "note"
            ),
        }
        return page(title, " ".join(lead), sections)
