"""What a person sees of a run's verdicts: in a terminal, a notebook, a plot and a report."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from nx_motifs.core.motif import sketch
from nx_motifs.core.patterns import Patterns
from nx_motifs.core.results import Columns
from nx_motifs.kernels.layout import Array
from nx_motifs.plot.charts import part_shown, plot_verdicts
from nx_motifs.plot.report import MOST_ROWS, page, verdicts_table
from nx_motifs.plot.sketch import Sketch
from nx_motifs.significance import wording
from nx_motifs.significance.family import Family
from nx_motifs.significance.verdicts import VERDICTS

_BRIEF = "verdict", "count", "expected", "fold", "p", "q", "z", "disjoint"


@dataclass(frozen=True)
class View:
    """A summary's patterns and columns, in its order, and how they came about."""

    patterns: Patterns
    columns: Columns
    n_random: int
    null_model: str
    groups: Any
    family: Family | None
    chance: float
    faults: Sequence[str]
    is_selection: bool
    is_shrunk: Array | None  # if the random graphs were sampled

    def _first(self, top: int) -> tuple[list[Sketch], Columns, list[dict[str, Any]]]:
        """Return the first patterns, their columns, and their rows as a person reads them."""
        patterns = [sketch(motif) for motif in self.patterns.take(slice(top)).motifs()]
        columns = {name: column[:top] for name, column in self.columns.items()}
        shown = list(wording.shown_rows(columns, self.n_random))
        for row in np.flatnonzero(self.is_shrunk[:top]) if self.is_shrunk is not None else ():
            shown[row]["z"] = wording.at_least_so_far_out(shown[row]["z"])
        return patterns, columns, shown

    def _tally(self) -> str:
        motifs, antimotifs, local, _ = (int((self.columns["verdict"] == v).sum()) for v in VERDICTS)
        both = f"{wording.counted(motifs, 'motif')}, {wording.counted(antimotifs, 'antimotif')}"
        return both + f", {local:,} local" * (local > 0) + " in the selection" * self.is_selection

    def _against(self) -> str:
        within = "" if self.groups is None else f", by {self.groups}"
        return f"{self.n_random:,} random graphs ({self.null_model}{within})"

    def title(self) -> str:
        """Return the line above the table."""
        return f"Significance, k = {self.patterns.k}: {self._tally()}, against {self._against()}"

    def remarks(self) -> list[str]:
        """Return what chance and a false discovery rate make of the motifs."""
        if self.family is None:
            return []
        q = self.columns["q"][self.columns["verdict"] == "motif"]
        return [
            wording.chance_note(self.family, self.chance, self.n_random),
            wording.fdr_note(self.family, len(q), int((q < wording.FDR).sum())),
            *[wording.SAMPLED] * (self.is_shrunk is not None),
        ]

    def notes(self) -> list[str]:
        """Return the remarks, after anything that is wrong with the run."""
        return [*(f"Warning: {fault}." for fault in self.faults), *self.remarks()]

    def table(self, top: int) -> tuple[list[Any], list[list[Any]]]:
        """Return a header and the first rows."""
        patterns, _, shown = self._first(top)
        rows = [[p, *map(row.get, _BRIEF)] for p, row in zip(patterns, shown, strict=True)]
        return ["pattern", *_BRIEF], rows

    def plot(self, ax: Any, top: int) -> Any:
        """Draw the first rows, and return the axes."""
        patterns, columns, shown = self._first(top)
        part = part_shown(len(shown), len(self.patterns), "patterns")
        title = f"{self._tally()}, k = {self.patterns.k}{part}"
        caption = [f"occurrences, against {self._against()}", *self.notes()]
        labels = list(map(wording.bar_label, shown))
        return plot_verdicts(ax, title, caption, patterns, columns, labels)

    def report(self, title: str) -> str:
        """Return a page of HTML."""
        patterns, columns, shown = self._first(MOST_ROWS)
        kind = "Directed" if self.patterns.palette.directed else "Undirected"
        lead = [
            f"{kind} patterns of {self.patterns.k} nodes, against {self._against()}:",
            f"{self._tally()}.",
            *self.notes(),
        ]
        if len(shown) < len(self.patterns):
            lead.append(f"The table has the first {len(shown)} of {len(self.patterns):,} patterns.")
        table = verdicts_table(patterns, shown, columns["fold"])
        return page(title, " ".join(lead), table, wording.LEGEND)
