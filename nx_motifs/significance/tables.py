"""The tables of tests by node and by weight: DataFrames that explain and draw themselves."""

from dataclasses import replace
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from nx_motifs.base.checks import check_int
from nx_motifs.base.words import counted, part_shown
from nx_motifs.core.pattern_list import PatternList
from nx_motifs.core.sketch import Sketch
from nx_motifs.results.frames import Pictured, sketchbook
from nx_motifs.significance import verdicts
from nx_motifs.significance.fdr import FDR, graphs_needed


class Testing(NamedTuple):
    """How a table's rows were tested."""

    null_model: str  # in a few words
    n_random: int
    seed: int | None


class ScoreTable(Pictured):
    """Rows with the columns ``expected`` to ``q``. A part of them is such a table again."""

    _TITLE: ClassVar[str]
    _MEASURED: ClassVar[str]  # the column that is tested
    _UNIT: ClassVar[str]
    _FINDINGS: ClassVar[tuple[str, str]]  # the words for a row above chance, and for one below
    _OPTIONS: ClassVar = ("top",)

    @property
    def _constructor(self) -> Any:
        return type(self)

    def _findings(self) -> Any:
        """Return each row's word, if it meets the false discovery rate."""
        is_found = (self["q"] < FDR).to_numpy()
        z = self["z"].to_numpy()
        return np.select([is_found & (z > 0), is_found & (z < 0)], self._FINDINGS, "")

    def _against(self) -> str:
        return f"against {self.attrs['n_random']:,} random graphs ({self.attrs['null_model']})"

    def _describing(self, testing: Testing, notes: list[str], patterns: PatternList) -> Self:
        """Put what a reader should know of the whole run into `attrs`, and return the table."""
        self.attrs.update(testing._asdict(), sketchbook=sketchbook(patterns))
        findings = self._findings()
        above, below = (f"{(findings == word).sum():,} {word}" for word in self._FINDINGS)
        summary = (
            f"{self._TITLE}, {self._against()}: of {counted(len(self), 'row')} in all, "
            f"{above} and {below} at a false discovery rate of {FDR:.0%}."
        )
        if (self["q"].isna() & self["p"].notna()).any():
            summary = f"{self._TITLE}, {self._against()}: no q, since the random graphs are faulty."
        elif testing.n_random < (needed := graphs_needed(FDR)):
            summary += f" That rate needs {needed} random graphs or more."
        self.attrs["notes"] = [summary, *notes]
        return self

    def _can_draw(self) -> bool:
        needed = {self._MEASURED, "expected", "std", "fold", "z", "p", "q"}
        return "sketchbook" in self.attrs and needed <= set(self.columns)

    def _rows(self) -> tuple[list[Sketch], list[Any]]:
        """Return each row's picture, and what tells it from the others."""
        raise NotImplementedError

    def _draw(self, ax: Any, legend: bool, top: int = 15) -> Any:
        from nx_motifs.plot.charts import Bars, plot_verdicts

        first = self.iloc[: check_int("top", top, 1)]
        names = "expected", "std", "fold", "p", "q"
        columns = {name: first[name].to_numpy(float) for name in names}
        columns |= {"count": first[self._MEASURED].to_numpy(), "verdict": first._findings()}
        shown = verdicts.shown_rows(columns, self.attrs["n_random"])
        sketches, keys = first._rows()
        bars = Bars(sketches, keys, columns, list(map(verdicts.bar_label, shown)))
        title = self._TITLE + part_shown(len(first), len(self), "rows")
        rate = f"Rows with q < {FDR} are marked."
        caption = [f"{self._UNIT}, {self._against()}", rate]
        return plot_verdicts(
            ax, title, caption, bars, legend, self._FINDINGS, is_log=self._MEASURED == "count"
        )


class NodeScores(ScoreTable):
    """What `node_zscores` returns."""

    _TITLE = "Nodes in their roles"
    _MEASURED = "count"
    _UNIT = "occurrences"
    _FINDINGS = "enriched", "depleted"

    def _can_draw(self) -> bool:
        return super()._can_draw() and {"node", "motif", "orbit", "role"} <= set(self.columns)

    def _rows(self) -> tuple[list[Sketch], list[Any]]:
        keys = list(zip(self["node"], self["motif"], self["orbit"], strict=True))
        sketches = []
        for (node, motif, orbit), role in zip(keys, self["role"], strict=True):
            whole, orbits = self._sketch(motif), self._orbits(motif)
            where = f"{role} of {motif}" if len(orbits) > 1 else f"in {motif}"
            sketches.append(
                replace(whole, name=str(node), description=where, role=tuple(orbits[orbit]))
            )
        return sketches, keys


class WeightScores(ScoreTable):
    """What `weight_zscores` returns."""

    _TITLE = "Weights of patterns"
    _MEASURED = "intensity"
    _UNIT = "mean intensity"
    _FINDINGS = "stronger", "weaker"

    def _rows(self) -> tuple[list[Sketch], list[Any]]:
        return list(map(self._sketch, self.index)), list(self.index)
